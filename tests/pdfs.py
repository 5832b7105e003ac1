"""Reading a PDF as its reader would."""

import io
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler is not installed")


def pages_of(pdf):
    """The words on each page, from a file's bytes."""
    words = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in words.decode().replace("\u200b", "").split("\f")[:-1]]


def inked(picture):
    """How far left, right and down a page's ink goes, as shares of the page. The footer is left out."""
    ink = np.array(Image.open(io.BytesIO(picture)).convert("L")) < 240
    rows, columns = np.nonzero(ink[: int(len(ink) * 0.945)])
    return columns.min() / ink.shape[1], columns.max() / ink.shape[1], rows.max() / len(ink)
