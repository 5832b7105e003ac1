"""What users stored keeps opening, and the manual keeps up with the product."""

import re
import shutil
import tomllib
from datetime import date
from hashlib import sha256

import pytest

from engine.base.credits import LIBRARIES
from engine.base.folders import ROOT, user_folder
from engine.project.digest import digest_of
from engine.project.variants import by_todays_rules
from engine.report.quote.advice import advice
from engine.report.quote.roof import panels_by_face
from engine.store.price_book import load_price_book
from engine.store.projects import load_project, save_project
from engine.store.quote_list import load_quote_list
from engine.store.revisions import pdf_of
from engine.store.settings import load_settings
from engine.study import reopen, run_study
from engine.system.options import as_option
from engine.tariffs.library import library_tariff
from gui.dialogs.guide import anchor_of
from tools import reference

SAVED = ROOT / "tests" / "saved"


def test_a_format_1_project_opens_whole_with_its_quote():
    project = load_project(SAVED / "format-1.sunquote")
    result = reopen(project)
    assert result.offer.owner.npv == pytest.approx(project.result.npv, abs=1)
    assert (result.offer.pv_kwp, result.offer.battery_kwh, project.proposal.customer) == (372, 100, "โรงงานตัวอย่าง")
    assert project.ppa.hands_over_new and "renews equipment" in " ".join(advice(result))
    assert project.options[0].inputs_digest == digest_of(as_option(project, project.options[0]))
    assert result.offer.design.trims.any() and len(result.options) == len(result.sweeps) == 1


def test_a_format_2_project_opens_whole_with_its_quote():
    project = load_project(SAVED / "format-2.sunquote")
    result = reopen(project)
    assert result.offer.owner.npv == pytest.approx(project.result.npv, abs=1)
    assert project.search.basis == "expected" and len(result.options) == 1
    assert result.sheet().limits[:, 0].tolist() == [row[0] for row in project.result.design.limits_kw]


def test_a_format_2_project_keeps_its_roof_and_its_prices():
    project = load_project(SAVED / "format-2-roof.sunquote")
    result = reopen(project)
    assert result.offer.owner.npv == pytest.approx(project.result.npv, abs=1)
    assert result.quotation.total == pytest.approx((139_000 - 2000) * 1.07, abs=0.001)
    assert [face.count for face in project.pv.layout()] == [13, 15] and panels_by_face(result) == [10, 0]
    assert project.roof_picture


def test_a_format_2_quote_keeps_its_three_inverters_and_is_offered_a_new_one(tmp_path):
    """The figures are those that format 2's release gave. Saved again, in format 3, it is still the same."""
    save_project(load_project(SAVED / "format-2-three-inverters.sunquote"), tmp_path / "again.sunquote")
    for path in (SAVED / "format-2-three-inverters.sunquote", tmp_path / "again.sunquote"):
        result = reopen(load_project(path))
        lines = [(line.quantity, line.amount) for line in result.quotation.lines]
        assert lines == [(1, 229_000), (18, 0), (3, 84_000), (2, 140_000), (1, 12_000)]
        figures = result.offer.owner.npv, result.pv_only.owner.npv, result.offer.customer_saving_year1
        assert figures == pytest.approx((51_289.04, 179_713.86, 45_938.99), abs=0.01)
        assert "too hopeful" in result.why_outdated and "a new quote" in result.why_outdated
    assert run_study(by_todays_rules(result.project)).quotation.total == 439_770


def test_a_format_3_project_opens_whole_and_reprints_each_revision():
    project = load_project(SAVED / "format-3.sunquote")
    result = reopen(project)
    assert (result.offer.owner.npv, result.offer.system_saving) == pytest.approx((62_804.71, 30_098.73), abs=1)
    assert (result.quotation.total, project.finance.loan_months) == (210_000, 10)
    assert [each.figures.total for each in project.sale.revisions] == [219_000, 210_000]
    assert [sha256(pdf_of(project.sale, number)).hexdigest()[:8] for number in (1, 2)] == ["7110a610", "81145573"]


def test_a_format_3_user_folder_opens():
    shutil.copytree(SAVED / "user-folder-3", user_folder())
    assert load_settings().firm_name == "Example Solar" and all(each.phases for each in load_price_book().inverters)
    assert [(quote.number, quote.revisions) for quote in load_quote_list([]).quotes] == [("Q-0001", 2)]


def test_a_format_2_user_folder_opens():
    shutil.copytree(SAVED / "user-folder-2", user_folder())
    settings = load_settings()
    assert (settings.last_quote_number, len(settings.conditions.payments)) == ("Q-0001", 3)
    assert len(load_price_book().packages) == 3
    assert [(quote.customer, quote.price) for quote in load_quote_list([]).quotes] == [("บ้านตัวอย่าง", 146_590)]


def test_a_format_1_user_folder_opens():
    shutil.copytree(SAVED / "user-folder-1", user_folder())
    assert (load_settings().firm_name, load_price_book().panels[0].kwp) == ("Example Solar", 0.6)
    assert library_tariff("my-estate").periods[0].energy_rate == 4.5
    assert library_tariff("th-2.2-lv", date(2027, 2, 1)).ft_rate == 0.2


def test_the_reference_page_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run python -m tools.reference"


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            assert anchor in map(anchor_of, re.findall(r"(?m)^#+ (.+)", target.read_text(encoding="utf-8"))), anchor


def test_every_dependency_is_credited():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    assert {re.split("[<>=]", need)[0] for need in needs} == set(LIBRARIES)
