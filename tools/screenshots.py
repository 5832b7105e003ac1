"""Takes the pictures in docs/images: `python -m tools.screenshots`, on a display. Poppler draws the proposal's."""

import os
import subprocess
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QWidget

from engine.base.folders import ROOT
from gui.app import application
from gui.dialogs.bills import BillsDialog
from gui.pdf import write_pdf
from gui.selftest import settle
from gui.window import MainWindow

IMAGES = ROOT / "docs" / "images"


def _shrink(path: Path) -> None:
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MEDIANCUT).save(path, optimize=True)


def _take(widget: QWidget, name: str) -> None:
    for _ in range(3):
        settle(widget)
    widget.grab().save(str(IMAGES / f"{name}.png"))
    _shrink(IMAGES / f"{name}.png")


def main(folder: Path) -> None:
    os.environ["SUNQUOTE_HOME"] = str(folder)
    application()
    window = MainWindow()
    window.show()
    _take(window, "start")
    project = window.document.value
    assert project is not None
    bills = BillsDialog(window, project.site.load.dump(), project.tariff, "office")
    bills.show()
    _take(bills, "bills")
    bills.reject()
    window.run()
    settle(window)
    view, result = window.results.view, window.document.result
    assert view is not None and result is not None
    for name, form, page in (("summary", 2, 0), ("dispatch", 3, 1)):
        window.inputs.tabs.setCurrentIndex(form)
        view.tabs.setCurrentIndex(page)
        _take(window, name)
    write_pdf(result, folder / "offer.pdf", window.preferences.settings.but(firm_name="Your firm"))
    subprocess.run(["pdftoppm", "-r", "70", "-png", "-singlefile", folder / "offer.pdf", IMAGES / "offer"], check=True)
    _shrink(IMAGES / "offer.png")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
