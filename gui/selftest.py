"""Uses once every part of the program that packaging can break."""

import io
import os
import re
import tempfile
import time
import traceback
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QObject, QTimer
from PySide6.QtGui import QColor, QFontInfo, QImage

from engine.base.credits import credits_text
from engine.base.folders import MANUAL, RESOURCES
from engine.base.progress import Progress
from engine.base.schema import validated
from engine.base.text import LANGUAGES
from engine.project.digest import digest_of
from engine.report.shapes.chart import ORANGE
from engine.store.projects import DEFAULT_EXAMPLE, EXAMPLE_PREFIX, example_names, load_project, save_project
from engine.tariffs.holidays import thai_holidays
from gui import theme
from gui.dialogs.guide import GUIDES, ManualView
from gui.window import MainWindow
from gui.worker import Worker


def require(condition: object, failure: str) -> None:
    if not condition:
        raise RuntimeError(failure)


def wait_until(done: Callable[[], object], seconds: float = 300) -> None:
    deadline, loop = time.monotonic() + seconds, QEventLoop()
    while True:
        QTimer.singleShot(20, loop.quit)
        loop.exec()
        if done():
            return
        require(time.monotonic() < deadline, "timed out")


def settle(parent: QObject) -> None:
    wait_until(lambda: not any(worker.busy for worker in parent.findChildren(Worker)))


def pixels_of(image: QImage, colour: str) -> int:
    rgb = image.convertToFormat(QImage.Format.Format_RGB32)
    return bytes(rgb.constBits()).count(QColor(f"#{colour}").rgb().to_bytes(4, "little"))


def _example(name: str, _folder: Path) -> str:
    from engine.report.quote.verdict import headline
    from engine.study import run_study

    return headline(run_study(load_project(EXAMPLE_PREFIX + name)))


def _window(folder: Path) -> str:
    """The opening example in the worker, with its bound; every page in each language; and every export."""
    from openpyxl import load_workbook

    from engine.proposal.pdf import write_pdf
    from engine.proposal.workbook import write_workbook
    from engine.store.settings import logo_from

    window, failures = MainWindow(), list[Exception]()
    window.runner.on_error = failures.append  # in place of a dialog that nobody would close
    window.show()
    try:
        window.show_project()
        window.run()
        settle(window)
        if failures:
            raise failures[0]
        result = window.document.result
        assert result is not None
        require(0.5 < (result.share_of_bound or 0) <= 1, "the bound is missing or wrong")
        require(QFontInfo(window.font()).family() == theme.FONT, "the bundled font did not load")
        settings, headlines = window.preferences.settings.but(logo_png=logo_from(RESOURCES / "icon.png")), set()
        for language in LANGUAGES:
            window.change_language(language)
            view = window.results.view
            assert view is not None
            for page in (*range(view.tabs.count()), 1):
                view.tabs.setCurrentIndex(page)
                settle(window)
            require(pixels_of(view.grab().toImage(), ORANGE) > 100, "the solar curve was not drawn")
            headlines.add(view.headline.text())
            for internal in (False, True):
                write_workbook(result, folder / "proposal.xlsx", settings, internal=internal, language=language)
                book = load_workbook(io.BytesIO((folder / "proposal.xlsx").read_bytes()), read_only=True)
                require(len(book.sheetnames) > 7, "the workbook lacks sheets")
            write_pdf(result, folder / "proposal.pdf", settings, language)
            require((folder / "proposal.pdf").stat().st_size > 50_000, "the PDF is nearly empty")
        require(len(headlines) == len(LANGUAGES), "a translation is missing")
        save_project(result.project.but(result=result.to_save()), folder / "ใบเสนอราคา.sunquote")
        require(
            digest_of(load_project(folder / "ใบเสนอราคา.sunquote")) == digest_of(result.project),
            "a saved project changed",
        )
    finally:
        window.close()
    return f"NPV {result.offer.owner.npv:,.0f}; {result.share_of_bound:.1%} of the bound"


def _quick_quote(_folder: Path) -> str:
    """From a bill to a project, a new price for it, and its pages as the preview shows them."""
    from engine.proposal.outline import proposal
    from engine.proposal.pdf import typeset

    window, failures = MainWindow(), list[Exception]()
    window.runner.on_error = window.start.quick.worker.on_error = failures.append
    try:
        require(not theme.icon("save").pixmap(18).isNull(), "the icons did not load")
        quick = window.start.quick
        quick.draft.set("usual", 4000)
        settle(window)
        require(all(card.choice for card in quick.cards.values()), f"a choice is missing: {failures}")
        quick.cards["battery"].open.click()
        settle(window)
        window.document.set("pricing.discount", 1000)
        result = window.runner.current_result()
        assert result is not None, failures
        pages = typeset(proposal(result, window.preferences.settings), Progress()).pictures(30)
        require(len(pages) > 1 and not QImage.fromData(pages[0]).isNull(), "the preview has no pages")
    finally:
        window.document.history.setClean()
        window.close()
    return f"{result.quotation.total:,.2f} on {len(pages)} pages"


def _ebills(_folder: Path) -> str:
    from engine.ebills.files import picture_of, read_files
    from engine.new_quotes.from_ebills import checks

    read = read_files([RESOURCES / "selftest.pdf"])
    require(len(read.accounts) == 1, f"the bills were not read: {read.problems}")
    account = read.accounts[0]
    priced = checks(account, account.months, account.tariff.library_id or "")
    require([each.matches for each in priced.values()] == [True, True], "the bills do not add up")
    require(not QImage.fromData(picture_of(RESOURCES / "selftest.pdf", 0, 30)).isNull(), "the page was not drawn")
    return f"{len(account.months)} months, through PDFium"


def _tables(folder: Path) -> str:
    from engine.report.inputs.bill_table import read_bill_file

    (folder / "bills.tsv").write_text("ค่าไฟ (บาท)\tเดือน\tหน่วย\n2,782.39\tม.ค.-69\t620", encoding="utf-8")
    (bill,) = read_bill_file(folder / "bills.tsv", None).bills
    require((bill.month, bill.kwh) == ("2026-01", 620), f"a table of bills was read as {bill}")
    return "bills, by their Thai headings"


def _revision(folder: Path) -> str:
    from engine.proposal.issuing import issue, to_send
    from engine.store.revisions import pdf_of, sale_in
    from engine.store.settings import Settings
    from engine.study import run_study

    sending = to_send(run_study(load_project(EXAMPLE_PREFIX + "home")), Settings())
    sale, pdf = issue(sending, Settings())
    save_project(sending.result.project.but(sale=sale), folder / "issued.sunquote")
    require(pdf_of(sale_in(folder / "issued.sunquote"), 1) == pdf, "the reprint is not what was issued")
    return f"{len(pdf):,} bytes, issued and reprinted"


def _guide(_folder: Path) -> str:
    for page in GUIDES.values():
        view = ManualView(page)
        pictures = re.findall(r"images/[\w.-]+", page.read_text(encoding="utf-8"))
        require(len(view.toPlainText()) > 5000 and pictures, f"{page.name} is nearly empty")
        require(not any(QImage(str(MANUAL / each)).isNull() for each in pictures), f"{page.name} lacks a picture")
    return ", ".join(GUIDES)


def _price_book(folder: Path) -> str:
    from engine.store.price_book import PriceBook, example_book
    from engine.store.price_sheets import read_price_sheets, write_price_sheets

    write_price_sheets(example_book(), folder / "prices.xlsx", "th")
    require(read_price_sheets(folder / "prices.xlsx", PriceBook()) == example_book(), "the prices changed in Excel")
    return "to Excel and back"


def _roof(_folder: Path) -> str:
    from engine.roof.drawing import roof_jpeg
    from engine.roof.layout import fill
    from engine.roof.plan import Roof

    face = {"corners": [(0, 6), (10, 6), (10, 0), (0, 0)], "tilt_degrees": 0}
    roof = validated(Roof, {"metres_per_unit": 1, "faces": [face], "clearance_m": 0, "gap_m": 0})
    (filled,) = fill(roof, 2, 1)
    require(filled.count == 30, f"10 m by 6 m held {filled.count} panels of 2 m by 1 m")
    require(not QImage.fromData(roof_jpeg(roof, "", [filled.first(30)])).isNull(), "the plan was not drawn")
    return "30 panels, through shapely"


def _readers(folder: Path) -> str:
    from openpyxl import Workbook

    from engine.project.reading import Reading
    from engine.readers.sources import open_files
    from engine.report.inputs.inspection import Inspection

    rows = [
        ["เวลา", "โหลด (kW)"],
        *([f"{datetime(2025, 6, 13) + timedelta(hours=hour):%d/%m/2568 %H.%M}", "5"] for hour in range(48)),
    ]
    lines, book = "\n".join(";".join(row) for row in rows), Workbook()
    for row in rows:
        book.active.append(row)
    book.save(xlsx := io.BytesIO())
    page = "<table>" + "".join(f"<tr><td>{when}</td><td>{kw}</td></tr>" for when, kw in rows) + "</table>"
    files = {
        "UTF-16": lines.encode("utf-16"),
        "cp874": lines.encode("cp874"),
        "HTML": page.encode(),
        "xlsx": xlsx.getvalue(),
    }
    files["xls"] = (RESOURCES / "selftest.xls").read_bytes()
    for kind, content in files.items():
        (folder / "meter").write_bytes(content)
        require(
            Inspection.of(open_files([folder / "meter"]), Reading()).readings.total_kwh == 240, f"{kind} was misread"
        )
    return ", ".join(files)


def _weather(folder: Path) -> str:
    from engine.project.site import SolarFile
    from engine.readers.sources import open_files, solar_readings

    hours = [
        (at, 600 * (9 <= at.hour < 15)) for at in (datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(8760))
    ]
    epw = ["LOCATION,Test,-,THA,-,0,13.7,100.6,7,5", *["COMMENTS,0"] * 6, "DATA PERIODS,1,1,Data,Sunday,1/1,12/31"]
    epw += [
        f"{at:%Y,%m,%d},{at.hour + 1},0,?,30,20,70,101000,0,0,0,{sun},0,{sun / 2},0,0,0,0,0,2{',0' * 13}"
        for at, sun in hours
    ]
    pvgis = ["Latitude: 13.7", "Longitude: 100.6", "time(UTC),T2m,G(h),Gd(h),WS10m"]
    pvgis += [f"{at - timedelta(hours=7):%Y%m%d:%H}30,30,{sun},{sun / 2},2" for at, sun in hours]
    yields = []
    for lines in (epw, pvgis):
        (folder / "weather").write_text("\n".join(lines), encoding="utf-8")
        yields.append(solar_readings(open_files([folder / "weather"]), SolarFile(path="weather")).total_kwh)
    require(all(900 < each < 1200 for each in yields), f"1,314 kWh/m2 gave {yields} kWh/kWp")
    return "EPW and PVGIS, through pvlib"


def _holidays(_folder: Path) -> str:
    require(date(2025, 2, 12) in thai_holidays(2025), "Makha Bucha is missing")
    return f"{len(thai_holidays(2025))} in 2025"


def _licences(_folder: Path) -> str:
    require(
        all(name in credits_text() for name in ("Copernicus", "LESSER GENERAL", "numba", "pvlib")),
        "a notice is missing",
    )
    return f"{len(credits_text()):,} characters"


def run_checks() -> list[dict[str, Any]]:
    checks: dict[str, Callable[[Path], str]] = {
        "holidays": _holidays,
        "readers": _readers,
        "weather": _weather,
        "licences": _licences,
        "price book": _price_book,
        "roof": _roof,
        "e-bills": _ebills,
        "tables": _tables,
        "revision": _revision,
        "guide": _guide,
    }
    others = [name for name in example_names() if EXAMPLE_PREFIX + name != DEFAULT_EXAMPLE]  # the window runs that one
    checks |= {f"example:{name}": partial(_example, name) for name in others} | {"window": _window}
    checks["quick quote"] = _quick_quote
    outcomes = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["SUNQUOTE_HOME"] = folder  # the user's own settings are neither used nor changed
        for name, check in checks.items():
            try:
                outcomes.append({"name": name, "ok": True, "detail": str(check(Path(folder)))})
            except Exception:
                outcomes.append({"name": name, "ok": False, "detail": traceback.format_exc()})
    return outcomes
