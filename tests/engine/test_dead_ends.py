import sys
import tempfile
import tracemalloc
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from numba import njit
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

from engine.base.files import write_atomically
from engine.base.folders import PROPOSAL_TEMPLATE
from engine.base.progress import Progress
from engine.dispatch.compiled import cached
from engine.project.reading import Reading
from engine.proposal.workbook import write_workbook
from engine.readers import containers, packed
from engine.readers.layout import find_sheet
from engine.readers.sources import open_files
from engine.search.programme import Programme
from engine.store.settings import Settings
from engine.study import run_study, with_bound
from tests.meter_files import LAYOUTS, readings
from tests.sites import office, project, sunshine

CLAUSES = [f"{number}. A short clause." for number in range(1, 41)]


@pytest.fixture(scope="module")
def result():
    terms = {"terms": "\n".join(CLAUSES)}
    return run_study(project(office(), sunshine(), pv={"kwp": 100}, finance={"years": 5}, proposal=terms))


@pytest.fixture(scope="module")
def book(result, tmp_path_factory):
    """From an awkward template, and with no temporary folder."""
    folder = tmp_path_factory.mktemp("book")
    template = load_workbook(PROPOSAL_TEMPLATE)
    first = template.active
    first.print_area, first["XFD1"].font, first.sheet_view.tabSelected = "A1:F10", Font(b=True), False
    template.active = template.create_sheet("Warranty")
    template.active.sheet_view.tabSelected = True
    template.save(folder / "ours.xlsx")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(folder / "absent"))
        write_workbook(result, folder / "q.xlsx", Settings(template=str(folder / "ours.xlsx")))
    return load_workbook(folder / "q.xlsx")


def test_long_terms_are_all_in_view(book):
    cells = [cell for cell in book["Quotation"]["A"] if "short clause" in str(cell.value)]
    assert "\n".join(cell.value for cell in cells).split("\n") == CLAUSES
    assert all(book["Quotation"].row_dimensions[cell.row].height >= 14 * len(cell.value.split("\n")) for cell in cells)


def test_the_whole_offer_prints_and_opens_alone(book):
    for sheet in book.worksheets[:2]:
        assert int(sheet.print_area.partition("$F$")[2]) >= max(cell.row for cell in sheet["A"] if cell.value)
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["Offer"]


def test_charts_carry_their_values(book, result):
    drawn = [series for sheet in book for chart in sheet._charts for series in chart.series]
    caches = [(series.val or series.yVal).numRef.numCache for series in drawn]
    assert caches and all(cache and len(cache.pt) == cache.ptCount for cache in caches)
    assert any(float(cache.pt[0].v) == pytest.approx(-result.offer.capex) for cache in caches)
    assert any(series.cat and series.cat.strRef.strCache.pt[0].v.startswith("Jan") for series in drawn)


def test_formatted_empty_cells_do_not_make_a_workbook_large(tmp_path):
    meter = Workbook()
    for row in range(3000):
        meter.active.append([row, 1])
    meter.active["XFD1"].font = meter.active["B1048576"].font = Font(b=True)
    meter.save(tmp_path / "meter.xlsx")
    assert len(containers.read_rows(tmp_path / "meter.xlsx")) == 3000


@pytest.fixture
def all_files_are_large(monkeypatch):
    monkeypatch.setattr(packed, "PLAIN_CELLS", 10)
    monkeypatch.setattr(packed, "BLOCK_ROWS", 50)
    monkeypatch.setattr(containers, "PIECE_LETTERS", 999)


def test_a_large_file_is_held_in_a_few_times_its_size(tmp_path, all_files_are_large):
    lines = [f"{at}," + ",".join(f"{kw + n:.2f}" for n in range(20)) for at, kw in readings(days=10).items()]
    (tmp_path / "meter.csv").write_text("\n".join(lines), encoding="utf-8")
    tracemalloc.start()
    rows = containers.read_rows(tmp_path / "meter.csv")
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 3 * (tmp_path / "meter.csv").stat().st_size
    assert [type(column.cells) for column in find_sheet(rows, "").columns] == [packed.PackedCells] * 20


def test_packing_changes_no_reading(tmp_path, request):
    def read():
        sheets = [open_files([tmp_path / name]).laid_out(Reading())[0][0] for name in layouts]
        return [(sheet.notes, [(each.name, list(each.cells)) for each in sheet.columns]) for sheet in sheets]

    layouts = dict(list(LAYOUTS.items())[::3])
    for name, write in layouts.items():
        (tmp_path / name).write_bytes(write(readings(days=2)))
    plain = read()
    request.getfixturevalue("all_files_are_large")
    assert read() == plain


def doubled(value):
    return value * 2


def test_no_state_of_the_compiled_cache_stops_a_run(tmp_path, monkeypatch):
    def was_loaded():
        function = cached(njit(doubled))
        assert function(4) == 8
        return bool(function.stats.cache_hits)

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert not was_loaded()
    monkeypatch.setattr(sys, "executable", "the other program")
    assert was_loaded()
    (file,) = (tmp_path / "cache").iterdir()
    for damaged in (b"", file.read_bytes().replace(b"test_dead_ends.py", b"test_dead_ends.pz")):
        file.write_bytes(damaged)
        assert not was_loaded() and was_loaded()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(file / "unwritable"))
    assert not was_loaded()


def test_a_brief_lock_does_not_stop_a_save(tmp_path, monkeypatch):
    refusals, allowed = [PermissionError(), PermissionError()], Path.replace

    def locked(path, target):
        if refusals:
            raise refusals.pop()
        return allowed(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    write_atomically(tmp_path / "quote", b"saved")
    assert (tmp_path / "quote").read_bytes() == b"saved"


def test_the_solvers_own_status_is_reported(result, monkeypatch):
    impossible = Programme()
    impossible.add(impossible.rows(1, low=2.0), impossible.variables(1, high=1.0))
    monkeypatch.setattr("engine.study.lowest_bill", lambda *_: impossible.minimise(Progress()))
    offer = SimpleNamespace(battery_kwh=1, design=None)
    note = with_bound(replace(result, offer=offer, warnings=[])).warnings[0]
    assert "Infeasible" in note and "convex" not in note
