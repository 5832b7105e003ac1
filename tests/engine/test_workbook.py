import math
import os
import re
import shutil
import subprocess
import zipfile

import pytest
from openpyxl.styles import Font

from engine import InputError
from engine.base.folders import PROPOSAL_TEMPLATE, RESOURCES
from engine.base.progress import Progress
from engine.base.schema import Invalid
from engine.project.extras import WhatIf
from engine.proposal.workbook import write_workbook
from engine.store.settings import Settings, logo_from
from engine.study import run_study, with_what_if
from engine.study.offer import offer_of
from engine.study.options import pin, with_options
from tests.sites import evaluator, office, project, sunshine, tou
from tests.workbooks import load_workbook

SOFFICE = shutil.which("soffice")  # on Windows the console one, which waits
needs_libreoffice = pytest.mark.skipif(
    not SOFFICE and not os.environ.get("SUNQUOTE_TEST_FORMULAS"), reason="LibreOffice is not installed"
)

EQUIPMENT = {
    "pv": {"kwp": 250, "cost_per_kwp": 17_321, "inverter_life_years": 8, "inverter_cost_per_kwp": 2113},
    "battery": {"kwh": 120, "kw": 40, "cost_per_kwh": 4567, "cost_per_kw": 3219, "replace_after_years": 7},
    "metering": {"scheme": "net_billing", "export_rate": 1.5, "export_years": 10, "credit": "cash"},
    "pricing": {"margin_fraction": 0.137, "discount": 1234.56},
    "control": {"strategy": "tou_arbitrage"},
}
FINANCE = {
    "years": 15,
    "tariff_escalation": 0.02,
    "om_escalation": 0.03,
    "loan_fraction": 0.6,
    "loan_years": 5,
    "tax_rate": 0.2,
    "grant": 150_000,
    "tax_deduction": 90_000,
    "vat_registered": False,
    "target_irr": 0.0713,
}
LINES = {
    "language": "th",
    "items": [
        {"name": "Cable", "quantity": 33.3, "unit_price": 55.55},
        {"name": "Labour", "per": "kwp", "unit_price": 777.77},
    ],
    "payments": [{"when": "Now", "share": 0.333}, {"when": "Later", "share": 0.667}],
}
DEALS = {
    "purchase": {"finance": FINANCE | {"loan_monthly": True}, "proposal": LINES},
    "ppa": {"finance": {**FINANCE, "ownership": "ppa"}, "ppa": {"years": 12, "pinned_discounts": {"off_peak": 0.03}}},
    "fixed_price": {
        "finance": {**FINANCE, "ownership": "ppa"},
        "ppa": {"contract": "fixed_price", "price_escalation": 0.01},
    },
}
CHANGES = {
    "discount_rate": 0.045,
    "om_fraction": 0.014,
    "tariff_escalation": 0.031,
    "om_escalation": 0.01,
    "tax_rate": 0.15,
    "loan_rate": 0.08,
}


@pytest.fixture(scope="module", params=DEALS)
def result(request):
    return run_study(
        project(
            office(), sunshine(), tou(5, 2.5, 150, vat_rate=0.07), name="Office", **EQUIPMENT, **DEALS[request.param]
        )
    )


@pytest.fixture(scope="module")
def simple():
    return run_study(project(office(), sunshine(), tou(vat_rate=0.07), pv={"kwp": 100}, finance={"years": 10}))


def named(book, name):
    ((sheet, cell),) = book.defined_names[name].destinations
    return book[sheet][cell.replace("$", "")]


def recalculated(book, folder):
    """Saving with openpyxl drops the stored values, so whatever comes back is LibreOffice's own work."""
    book.save(folder / "bare.xlsx")
    profile = f"-env:UserInstallation={(folder.parent / 'libreoffice').as_uri()}"  # shared, as it is slow to make
    subprocess.run(
        [SOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", folder / "bare.xlsx"],
        check=True,
        capture_output=True,
    )
    return load_workbook(folder / "out" / "bare.xlsx", data_only=True)


def all_text(path):
    with zipfile.ZipFile(path) as archive:
        return "".join(archive.read(name).decode(errors="ignore") for name in archive.namelist() if "theme" not in name)


@needs_libreoffice
@pytest.mark.parametrize("internal", [False, True])
def test_every_formula_recalculates_to_the_engines_figure(result, internal, tmp_path):
    write_workbook(result, tmp_path / "q.xlsx", Settings(), internal=internal)
    book, stored = load_workbook(tmp_path / "q.xlsx"), load_workbook(tmp_path / "q.xlsx", data_only=True)
    again = recalculated(book, tmp_path)
    formulas = [
        (sheet.title, cell.coordinate)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    assert len(formulas) > 45
    for sheet, cell in formulas:
        value = stored[sheet][cell].value
        assert again[sheet][cell].value == (
            value if isinstance(value, str) else pytest.approx(value, rel=1e-6, abs=1e-5)
        )
    if internal or not result.project.is_ppa:
        assert named(again, "quote_total").value == pytest.approx(result.quotation.total, abs=0.001)
    assert (
        named(stored, "net_present_value").value
        == (result.offer.customer if internal else result.offer.in_contract).npv
    )


@needs_libreoffice
def test_changing_named_inputs_moves_the_npv_as_in_the_engine(result, tmp_path):
    write_workbook(result, tmp_path / "q.xlsx", Settings(), internal=True)
    book = load_workbook(tmp_path / "q.xlsx")
    for name, value in {**CHANGES, "margin": 0.08}.items():
        named(book, name).value = value
    again = recalculated(book, tmp_path)
    offer = offer_of(
        evaluator(result.project.changed(finance=CHANGES, pricing={"margin_fraction": 0.08})), result.offer.design
    )
    owner = "investor_" * result.project.is_ppa
    assert named(again, "price").value == pytest.approx(offer.capex, abs=0.001)
    assert offer.customer.npv != pytest.approx(result.offer.customer.npv, rel=0.01)
    assert named(again, "net_present_value").value == pytest.approx(offer.customer.npv, abs=1)
    assert named(again, owner + "net_present_value").value == pytest.approx(offer.owner.npv, abs=1)
    assert named(again, owner + "equity_irr").value == pytest.approx(offer.loan.equity.irr, abs=1e-6)


def test_the_customers_edition_holds_no_trace_of_cost_margin_or_investor(result, tmp_path):
    full = with_what_if(result, WhatIf(variable="battery_kwh", values=[0]))
    full = with_options(full, full.project.but(options=[pin(full, "A")]), Progress())
    offer = result.offer
    cost = 250 * 17_321 + 120 * 4567 + 40 * 3219 + (33.3 * 55.55 + 250 * 777.77) * (not result.project.is_ppa)
    secrets = [cost, cost / 0.863 - cost, 17_321, 4567, 3219, 2113, 0.137]
    secrets += [
        offer.capex,
        offer.owner.npv,
        offer.owner.irr,
        offer.loan.equity.irr,
        offer.lcoe,
        *offer.life.deal.costs.upkeep[0, 1:],
    ] * result.project.is_ppa

    def leaks(internal):
        write_workbook(full, tmp_path / "q.xlsx", Settings(), internal=internal, language="en")
        content = re.sub(r"<pageMargins[^>]*>", "", all_text(tmp_path / "q.xlsx"))
        numbers = [
            float(each.replace(",", "")) for each in re.findall(r"(?<=[> ])-?(\d[\d,]*\.?\d*)(?=[< %])", content)
        ]
        words = re.findall("margin|your cost|investor|investment|target irr|break even", content, re.IGNORECASE)
        return {
            secret for secret in secrets if any(math.isclose(number, secret, rel_tol=1e-7) for number in numbers)
        } | set(words)

    assert leaks(internal=True) >= {cost, 17_321, "margin"}
    assert leaks(internal=False) == set()


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>", "@SUM(A1) {{date}} & _x0041_"])
def test_a_users_text_stays_text(simple, name, tmp_path):
    inputs = simple.project.changed(proposal={"customer": name, "terms": name + "\x07"}).but(
        name=name, options=[pin(simple, name).but(follows_the_quote=False, discount=1)]
    )
    write_workbook(with_options(simple, inputs, Progress()), tmp_path / "q.xlsx", Settings(firm_name=name))
    cells = [cell for sheet in load_workbook(tmp_path / "q.xlsx") for row in sheet.iter_rows() for cell in row]
    typed = [cell for cell in cells if str(cell.value).replace("_x005F_", "_") == name]
    assert len(typed) == 8 and {cell.data_type for cell in typed} == {"s"}


def test_the_quotation_is_one_a4_page_with_logo_price_and_signatures(simple, tmp_path):
    write_workbook(simple, tmp_path / "q.xlsx", Settings(logo_png=logo_from(RESOURCES / "icon.png")))
    book = load_workbook(tmp_path / "q.xlsx", data_only=True)
    values = [cell.value for row in book["Quotation"].iter_rows() for cell in row]
    assert {2_200_000, 154_000, 2_354_000, "Accepted by"} <= set(values)
    assert all(len(sheet._images) == sheet.page_setup.fitToHeight == 1 for sheet in book.worksheets[:2])
    visible = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert all(sheet.page_setup.paperSize == 9 and sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in visible)
    assert sum(len(sheet._charts) for sheet in visible) == 6


def test_a_selling_price_sets_the_price_and_needs_fixed_sizes(simple):
    sold = simple.project.changed(pricing={"selling_price": 2_500_000})
    assert run_study(sold).offer.capex == pytest.approx(2_500_000)
    with pytest.raises(Invalid, match="needs fixed sizes"):
        sold.changed(pv={"kwp": {"max": 200}})


def test_the_internal_edition_can_hold_the_intervals(simple, tmp_path):
    write_workbook(simple, tmp_path / "q.xlsx", Settings(), internal=True, intervals=True)
    assert load_workbook(tmp_path / "q.xlsx", read_only=True)["Intervals"].max_row == 8761


def test_a_firm_can_restyle_the_template_and_add_its_own_sheet(simple, tmp_path):
    template = load_workbook(PROPOSAL_TEMPLATE)
    template._named_styles["SQ Header"].font = Font(name="Angsana New", color="AA0000")
    template.create_sheet("Warranty")["A1"] = "For {{customer}}"
    template.save(tmp_path / "ours.xlsx")
    result = with_options(simple, simple.project.changed(proposal={"customer": "Mali"}), Progress())
    write_workbook(result, tmp_path / "q.xlsx", Settings(template=str(tmp_path / "ours.xlsx")))
    book = load_workbook(tmp_path / "q.xlsx")
    assert book["Monthly bills"]["A3"].font.name == "Angsana New"
    assert book["Warranty"]["A1"].value == "For Mali"


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [(None, None, "not an Excel workbook"), ("B6", "{{custmer}}", "Did you mean 'customer'"), ("A10", None, "content")],
)
def test_a_broken_template_is_explained_and_harms_no_earlier_file(simple, tmp_path, cell, value, message):
    (tmp_path / "q.xlsx").write_bytes(b"earlier")
    (tmp_path / "ours.xlsx").write_bytes(b"PK not really")
    if cell:
        template = load_workbook(PROPOSAL_TEMPLATE)
        template.active[cell] = value
        template.save(tmp_path / "ours.xlsx")
    with pytest.raises(InputError, match=f"ours.xlsx.*{message}"):
        write_workbook(simple, tmp_path / "q.xlsx", Settings(template=str(tmp_path / "ours.xlsx")))
    assert (tmp_path / "q.xlsx").read_bytes() == b"earlier"


@pytest.mark.parametrize("refused", ["open", "replace"])
def test_a_read_only_folder_or_a_file_open_in_excel(simple, tmp_path, monkeypatch, refused):
    (tmp_path / "q.xlsx").write_bytes(b"earlier")
    allowed = getattr(type(tmp_path), refused)

    def refuse(path, *arguments, **options):
        if path.suffix == ".tmp":
            raise PermissionError(13, "Access is denied")
        return allowed(path, *arguments, **options)

    monkeypatch.setattr(type(tmp_path), refused, refuse)
    with pytest.raises(InputError, match="open in another program such as Excel"):
        write_workbook(simple, tmp_path / "q.xlsx", Settings())
    assert [(path.name, path.read_bytes()) for path in tmp_path.glob("*.*")] == [("q.xlsx", b"earlier")]
