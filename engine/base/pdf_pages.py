"""Opening a PDF with PDFium, which only one thread may use at a time."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

from engine.base.text import InputError, text

MOST_PAGES = 60
MOST_PIXELS = 4000  # along a page's longer side
_lock = RLock()


@contextmanager
def opened_pdf(data: bytes, password: str | None = None) -> Iterator[Any]:
    import pypdfium2

    with _lock:
        document = pypdfium2.PdfDocument(data, password)
        try:
            yield document
        finally:
            document.close()


def page_pictures(data: bytes, ppi: float) -> list[bytes]:
    """Each page as a PNG."""
    import pypdfium2

    try:
        with opened_pdf(data) as document:
            return [page_picture(document[index], ppi) for index in range(min(len(document), MOST_PAGES))]
    except pypdfium2.PdfiumError:
        raise InputError(text("This PDF is damaged, and cannot be shown.")) from None


def page_picture(page: Any, ppi: float) -> bytes:
    picture = io.BytesIO()
    bitmap = page.render(scale=min(ppi / 72, MOST_PIXELS / max(*page.get_size(), 1)))
    bitmap.to_pil().save(picture, "PNG", compress_level=1)
    bitmap.close()
    return picture.getvalue()
