"""Takes the pictures in docs/images: `python -m tools.screenshots`, on a display. Poppler draws the proposal's."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtWidgets import QWidget

from engine.base.folders import ROOT
from engine.profiles.lifelike import likely_load
from engine.project.estimates import FromBills
from engine.project.site import LoadSeries
from engine.proposal.pdf import write_pdf
from gui.app import application
from gui.dialogs.bills import BillsDialog
from gui.dialogs.check_quote import CheckQuoteDialog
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
    window.start.quick.draft.set("usual", 9000)
    _take(window, "start")
    project = window.document.value
    assert project is not None and isinstance(project.site.load, FromBills)
    bills = BillsDialog(window, project.site.load.dump(), project.tariff)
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
    visit = CheckQuoteDialog(window, result, window.preferences.settings)
    later = likely_load(project.site.load.but(seed=2), project.tariff)
    load = LoadSeries(
        start=later.start, step_minutes=later.step_minutes, kw=(later.kw * 0.95).tolist(), source="example"
    )
    visit.show()
    visit.use(load, np.ones(len(load.kw), dtype=bool))
    _take(visit, "check")
    visit.reject()
    write_pdf(result, folder / "offer.pdf", window.preferences.settings.but(firm_name="Your firm"))
    subprocess.run(["pdftoppm", "-r", "70", "-png", "-singlefile", folder / "offer.pdf", IMAGES / "offer"], check=True)
    _shrink(IMAGES / "offer.png")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
