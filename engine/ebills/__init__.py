"""PEA's and MEA's e-bills: from a PDF's text to a month's figures, checked by pricing them."""
