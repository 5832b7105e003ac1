"""The proposal: its sections, the PDF and the workbook that set them, and issuing a revision."""
