import re
import subprocess
import sys
from dataclasses import replace

import pytest

from engine.base.folders import RESOURCES, ROOT
from engine.proposal.outline import proposal
from engine.proposal.pdf import typeset
from engine.report.quote.energy import energy_flows
from engine.report.quote.plainly import roughly
from engine.store.settings import Settings, logo_from
from engine.study import on_other_terms
from tests.pdfs import inked, needs_poppler, pages_of
from tests.sites import as_quoted, example

pytestmark = needs_poppler
FIRM = Settings(firm_name="Our Solar", firm_tax_id="0105500000001", logo_png=logo_from(RESOURCES / "icon.png"))
PPA = {"ownership": "ppa", "loan_fraction": 0}


def worded(result, **words):
    return replace(result, project=result.project.changed(proposal=words))


def pages(result, settings=FIRM, language=None):
    return pages_of(typeset(proposal(result, settings, language=language)).pdf())


def test_a_home_gets_a_plain_first_page_then_the_quotation_and_no_doubts_of_ours():
    result = worded(example("home"), customer="Mali", customer_tax_id="1100000000002")
    first, second, *rest = pages(result)
    total = f"{result.offer.capex:,.2f}".removesuffix(".00")
    assert len(rest) <= 2 and first.index("average month") < first.index(total) < first.index("energy goes")
    assert f"about {round(result.offer.system_saving / 12, -2):,.0f} baht a month" in first
    for words in ("0105500000001", "1100000000002", "Example N-type 630", total, "On signing 30%", "Accepted by Mali"):
        assert words in second
    assert not re.search("P50|P90|hindsight|satellite|metered|NPV|IRR", " ".join([first, second, *rest]))


def test_a_home_with_backup_a_loan_and_a_battery_still_has_four_pages():
    changes = {"backup": {"load_kw": 0.5}, "battery": {"backup_reserve": 0.3}, "finance": {"loan_fraction": 0.8}}
    result = as_quoted(example("home").project.changed(**changes), [5.5, 10, 5], "self_consumption")
    assert [len(pages(result, language=language)) for language in ("en", "th")] == [4, 4]
    assert "Inverter settings" in pages(worded(result, sections=["settings"]))[-1]


def test_a_business_reads_its_return_first_and_its_loan_against_its_saving():
    offer = example("shop").offer
    first = pages(example("shop"))[0]
    instalment = 0.7 * offer.capex * 1.07 * (0.065 / 12) / (1 - (1 + 0.065 / 12) ** -84)
    assert first.index("IRR") < first.index("average month")
    assert f"costs {instalment:,.2f} baht a month, against a saving of about" in first


def test_a_ppa_leads_with_its_discount_and_prints_no_price():
    result = on_other_terms(example("shop"), example("shop").project.changed(finance=PPA))
    first, second, *rest = pages(result)
    assert first.index("Your discount") < first.index("average month") and "Example N-type 630" in second
    amounts = [f"{line.amount:,.0f}" for line in result.quotation.lines if line.amount > 10_000]
    assert not [each for each in (*amounts, f"{result.offer.capex:,.0f}") if f" {each}." in " ".join([second, *rest])]


def test_the_installer_chooses_the_sections():
    chosen = " ".join(pages(worded(example("shop"), sections=["quotation", "week"])))
    assert "Typical week" in chosen and "Good to know" in chosen and "Monthly bills" not in chosen


@pytest.mark.parametrize("language", ["en", "th"])
@pytest.mark.parametrize(("name", "finance"), [("home", {}), ("shop", {}), ("shop", PPA)])
def test_a_long_name_40_lines_and_40_clauses_all_fit(name, finance, language):
    project = example(name).project
    lines = [{"name": f"Extra{at}x " + "and more " * (at % 12), "unit_price": 99.5} for at in range(31)]
    words = {
        "customer": "Long Name " * 15 + "W" * 90,
        "terms": "\n".join(f"Clause{at}x " + "ลูกค้าต้องดูแลแผง" * (at % 9) for at in range(40)),
        "items": [*project.proposal.items, *lines],
    }
    result = on_other_terms(example(name), project.changed(proposal=words, finance=finance))
    laid_out = typeset(proposal(result, FIRM, language=language))
    everything = " ".join(pages_of(laid_out.pdf()))
    assert (len(re.findall(r"Extra\d+x", everything)), len(re.findall(r"Clause\d+x", everything))) == (31, 40)
    for left, right, down in map(inked, laid_out.pictures(30)):
        assert left > 0.06 and right < 0.94 and down > 0.3


@pytest.mark.parametrize("name", ['#read("x") $a$ *b* _c_ <d> @e \\ // f', '#import "@preview/x:1.0.0"', '"); panic("'])
def test_a_users_text_stays_text(name):
    project = example("home").project
    items = [project.proposal.items[0].but(name=name), *project.proposal.items[1:]]
    result = worded(example("home"), customer=name, terms=name + "\x07", items=items)
    assert pages(result, FIRM.but(firm_address=name))[1].count(name) == 5


def test_charts_are_vectors_and_no_qt_is_loaded(tmp_path):
    assert b"/Image" not in typeset(proposal(example("home"), Settings())).pdf().replace(b"/ImageC", b"").replace(
        b"/ImageB", b""
    )
    script = "import sys, engine.proposal.pdf; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_forecasts_are_rounded_and_the_energy_adds_up():
    assert [roughly(value) for value in (2463, 12_345, 87.4, 468_570)] == [2500, 12_300, 87, 470_000]
    result = example("home")
    streams = energy_flows(result).streams
    used = sum(each.kwh for each in streams if each.use == "Your home")
    assert used == pytest.approx(result.before.usage.import_kwh.sum())
    assert sum(each.kwh for each in streams if each.source == "Your solar") == pytest.approx(result.solar_kwh, rel=0.02)
