"""Takes the pictures in docs/images: `python -m tools.screenshots`, on a display."""

import io
import os
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from PySide6.QtWidgets import QWidget

from engine.base.folders import MANUAL, RESOURCES
from engine.base.schema import validated
from engine.ebills.files import read_files
from engine.profiles.lifelike import likely_load
from engine.project import Project
from engine.project.estimates import FromBills
from engine.project.site import LoadSeries
from engine.proposal.outline import proposal
from engine.proposal.pdf import typeset
from engine.roof.picture import picture_from
from engine.roof.plan import Roof
from engine.study.result import Result
from gui.app import application
from gui.dialogs.bills import BillsDialog
from gui.dialogs.check_quote import CheckQuoteDialog
from gui.dialogs.ebills import EBillsDialog
from gui.roof.dialog import RoofDialog
from gui.selftest import settle
from gui.window import MainWindow

IMAGES = MANUAL / "images"


def _shrink(path: Path) -> None:
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MEDIANCUT).save(path, optimize=True)


def _take(widget: QWidget, name: str) -> None:
    for _ in range(3):
        settle(widget)
    widget.grab().save(str(IMAGES / f"{name}.png"))
    _shrink(IMAGES / f"{name}.png")


def _aerial_picture(path: Path) -> Path:
    """A made-up view of a house from above, at 40 pixels a metre."""
    picture = Image.new("RGB", (1000, 640), "#7d9a62")
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, 560, 1000, 640), "#77797c")
    draw.rectangle((240, 130, 760, 300), "#9c4a33")
    draw.rectangle((240, 300, 760, 470), "#b85c40")
    draw.rectangle((600, 360, 640, 400), "#d8d8d8")
    for x, y in ((90, 120), (880, 420), (130, 400)):
        draw.ellipse((x - 55, y - 55, x + 55, y + 55), "#48683a")
    picture.save(path)
    return path


def _open(window: MainWindow, example: str) -> Project:
    window.document.history.setClean()
    window.files.open(f"example:{example}")
    settle(window)
    assert window.document.value is not None
    return window.document.value


def _run(window: MainWindow) -> Result:
    window.run()
    settle(window)
    assert window.document.result is not None
    return window.document.result


def _bills(window: MainWindow) -> None:
    project = _open(window, "home")
    bills = BillsDialog(window, project.site.load.dump(), project.tariff)
    bills.show()
    _take(bills, "bills")
    bills.reject()


def _roof_and_offer(window: MainWindow, folder: Path) -> None:
    """Of the quote that is open."""
    faces = [[(240, 470), (760, 470), (760, 300), (240, 300)], [(760, 130), (240, 130), (240, 300), (760, 300)]]
    plan = {
        "metres_per_unit": 0.025,
        "faces": [{"corners": corners, "tilt_degrees": 20} for corners in faces],
        "obstacles": [{"corners": [(600, 360), (640, 360), (640, 400), (600, 400)]}],
    }
    picture = picture_from(_aerial_picture(folder / "roof.png"))
    window.document.update({"pv.roof": validated(Roof, plan).dump(), "roof_picture": picture})
    roof = RoofDialog(window, window.document)
    roof.show()
    _take(roof, "roof")
    roof.reject()

    window.document.update({"proposal.customer": "The customer", "proposal.quote_number": "Q-0001"})
    settings = window.preferences.settings.but(firm_name="Your firm")
    result = _run(window)
    first, second = (Image.open(io.BytesIO(page)) for page in typeset(proposal(result, settings)).pictures(75)[:2])
    spread = Image.new("RGB", (2 * first.width + 8, first.height), "#b9c2cc")
    spread.paste(first)
    spread.paste(second, (first.width + 8, 0))
    spread.save(IMAGES / "offer.png")
    _shrink(IMAGES / "offer.png")


def _office(window: MainWindow) -> None:
    project, result = _open(window, "office"), _run(window)
    assert window.results.view is not None and isinstance(project.site.load, FromBills)
    window.inputs.tabs.setCurrentIndex(3)
    window.results.view.tabs.setCurrentIndex(1)
    _take(window, "dispatch")
    visit = CheckQuoteDialog(window, result, window.preferences.settings)
    later = likely_load(project.site.load.but(seed=2), project.tariff)
    load = LoadSeries(
        start=later.start, step_minutes=later.step_minutes, kw=(later.kw * 0.95).tolist(), source="example"
    )
    visit.show()
    visit.use(load, np.ones(len(load.kw), dtype=bool))
    _take(visit, "check")
    visit.reject()


def _ebills(window: MainWindow, name: str) -> None:
    read = read_files([RESOURCES / "selftest.pdf"])
    dialog = EBillsDialog(window, read.accounts, read.sources, has_a_quote=False)
    dialog.show()
    _take(dialog, name)
    dialog.done(0)


def _first_steps(window: MainWindow, language: str, suffix: str) -> None:
    """The guide's pictures, which it has in each language."""
    window.change_language(language)
    window.show_start()
    window.start.quick.draft.set("usual", 4000)
    _take(window, f"start{suffix}")
    _ebills(window, f"e-bills{suffix}")
    window.start.quick.cards["best"].open.click()
    settle(window)
    window.inputs.tabs.setCurrentIndex(5)
    _take(window, f"summary{suffix}")
    window.document.history.setClean()


def main(folder: Path) -> None:
    os.environ["SUNQUOTE_HOME"] = str(folder)
    application()
    window = MainWindow()
    window.show()
    _first_steps(window, "th", ".th")
    _first_steps(window, "en", "")
    _roof_and_offer(window, folder)
    _bills(window)
    _office(window)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
