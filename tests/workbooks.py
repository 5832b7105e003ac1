from unittest.mock import patch

import openpyxl
from openpyxl.worksheet.merge import MergedCellRange


def load_workbook(path, **options):
    """Without copying borders around merged cells, which takes most of the time."""
    with patch.object(MergedCellRange, "format"):
        return openpyxl.load_workbook(path, **options)
