"""Sentences that once said other than the tables beside them."""

import json
import re
import zipfile
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from cli.main import main
from engine.base.schema import validated
from engine.base.text import InputError, say
from engine.new_quotes.quick import QuickQuote, ResolvedBill
from engine.project import Project
from engine.project.site import LoadSeries, SolarSeries
from engine.proposal.blocks import Cards
from engine.proposal.doubts import doubts
from engine.proposal.workbook import write_workbook
from engine.report.quote.bills import monthly_comparison
from engine.report.quote.money import key_figures
from engine.report.shapes.amount_words import in_words
from engine.store.projects import load_project, save_project
from engine.store.settings import Settings
from engine.study.check import Readings, check
from engine.study.missed_incentives import missed_incentives
from engine.study.offer import offer_of
from engine.tariffs.renewal import FtWarning
from tests.books import book
from tests.proposals import Printed
from tests.sites import FLAT, as_quoted, as_source, evaluator, office, project, sunshine, system, under_rule, year

FAULTS = Path(__file__).parents[1] / "faults" / "reading"
SHORT = {"years": 5}


@cache
def fault(name):
    inputs = load_project(FAULTS / f"{name}.json")
    return as_quoted(inputs, [inputs.pv.kwp, 0, 0])


def test_the_floor_is_true_of_the_years_after_the_buy_back_too():
    read = Printed(fault("nine-years-in-ten"))
    first, later = re.search(
        r"least ([\d,]+) baht in year 1\..* year 25, that floor is ([\d,]+)", read.words("caveats")
    ).groups()
    savings = read.column("Cash flow", "Savings")[1:-1]
    assert first == "24,000" and max(savings[10:]) < 19_500
    assert 0.7 * min(savings) < int(later.replace(",", "")) < min(savings)
    assert "nine years" not in read.words("caveats")


def test_the_gain_is_after_the_loans_interest():
    read = Printed(fault("gain-ignores-loan"))
    interest = 120 * 1700.65 - 140_170
    assert read.column("Cash flow", "Net")[-1] - interest == pytest.approx(236_029, abs=1)
    assert read.column("Cash flow", "After the loan")[-1] == 236_029
    assert "Your gain over 25 years: about 240,000 baht; after all its costs, and the loan's" in read.words("offer")


def test_the_payback_is_one_figure_and_ft_has_its_currency():
    read = Printed(fault("gain-ignores-loan"))
    # 15,102 is still to come after seven years, and the eighth brings 17,753.
    assert "Pays for itself in: about 7.9 years" in read.words("offer")
    assert read.row("Side by side", "Payback") == [7.9]
    assert "0.1623 baht per kWh" in read.words("caveats")


def test_a_quote_dated_after_the_grant_does_not_count_it():
    result = fault("dated-after-grant")
    assert result.offer.owner.cash_flow[0] == -140_170
    assert any(isinstance(warning, FtWarning) for warning in result.warnings)
    assert "Home solar grant is not counted: it ended on 31 Jan 2027." in Printed(result).words("caveats")


def packaged(panel_kwp, counts):
    """A home that ticked the grant, and is sold the first of some packages."""
    prices = book({"panels.0.kwp": panel_kwp}).dump()
    packages = [{"name": f"P{count}", "panel": "N 620", "panels": count, "price": 20_000 * count} for count in counts]
    return project(
        year(1.5),
        sunshine(),
        {"id": "th-1.1.2-lv"},
        pv={"kwp": round(counts[0] * panel_kwp, 2), "module": prices["panels"][0], "packages": packages},
        finance={**SHORT, "incentives": ["th-home-grant"]},
        proposal={"issued": "2026-12-01"},
    )


@pytest.mark.parametrize(
    ("panel", "counts", "said"),
    [
        (0.62, [8], "5 kW or more, and these panels are 0.04 kWp short. 9 panels (5.58 kWp) would earn it. No package"),
        (0.62, [8, 16, 10], "would earn it. The nearest package that does is 6.2 kWp."),
        (0.63, [16, 8], "10 kW at most, and these panels are 0.08 kWp over. 15 panels (9.45 kWp) would earn it."),
    ],
)
def test_a_grant_that_is_just_missed_says_by_how_much_and_what_would_earn_it(panel, counts, said):
    inputs = packaged(panel, counts)
    (note,) = missed_incentives(inputs, system(inputs, inputs.pv.kwp))
    assert said in note


def test_a_missed_grant_is_told_before_export_and_to_the_customer():
    result = as_quoted(packaged(0.62, [8]), [4.96, 0, 0])
    told = Printed(result).words("caveats")
    assert "0.04 kWp short. 9 panels" in told and "price it by the panel" not in told
    assert any("0.04 kWp short" in doubt.words for doubt in doubts(result, Settings()))


def test_the_homes_use_counts_what_its_old_panels_supply():
    read = Printed(fault("home-use-in-chart"))
    assert read.row("Energy in", "Your home") == [1.5 * 8760]
    assert "Energy of Your home: 13,100 kWh" in read.lines("offer")
    assert "Energy of The existing panels" in read.words("offer")


@pytest.mark.parametrize(
    ("amount", "thai"),
    [
        (1, "หนึ่งบาทถ้วน"),
        (101.01, "หนึ่งร้อยเอ็ดบาทหนึ่งสตางค์"),
        (1_000_001, "หนึ่งล้านเอ็ดบาทถ้วน"),
        (201_000_000, "สองร้อยเอ็ดล้านบาทถ้วน"),
    ],
)
def test_a_last_one_is_et_in_thai(amount, thai):
    assert say(in_words(amount, "THB"), "th") == thai


def test_150_001_baht_in_thai():
    assert say(in_words(fault("thai-words").quotation.total, "THB"), "th") == "หนึ่งแสนห้าหมื่นเอ็ดบาทถ้วน"


@pytest.mark.parametrize(("kwh", "lasts"), [(10, "4 hours"), (1.4, "34 minutes")])
def test_a_backup_for_a_shop_leads_with_its_hours_and_its_price(kwh, lasts):
    """The battery is kept 99% full, and gives all but its lowest tenth to 2.2 kW."""
    battery = {"kwh": kwh, "kw": 5, "backup_reserve": 0.99, "soc_min": 0.1, "round_trip_efficiency": 1}
    backup = {"load_kw": 2.2}
    inputs = project(year(3), None, FLAT, pv={"kwp": 0}, battery=battery, backup=backup, finance=SHORT)
    read = Printed(as_quoted(inputs, [0, kwh, 5]))
    cards = read.first(Cards).cards
    assert [(card.label, card.figure) for card in cards] == [
        ("Backup", lasts),
        ("Price", f"{read.totals['total']:,.0f} baht"),
    ]
    assert not re.search(r"None|Never|Net cost|0\.\d+ hours", read.words("offer") + read.words("backup"))
    assert "backup adds about" in read.words("offer")


def test_a_ppa_has_one_npv_and_no_assumptions_about_a_battery_that_it_lacks():
    inputs = project(
        office(),
        sunshine(),
        pv={"kwp": 100, "cost_per_kwp": 20_000},
        battery={"kwh": {"min": 0, "max": 100}, "kw": 50},
        finance={"ownership": "ppa", "years": 25},
        ppa={"years": 15},
        options=[{"name": "Buy", "finance": {"ownership": "customer"}, "battery": {"kwh": 0, "kw": 0}}],
    )
    result = as_quoted(inputs, [100, 0, 0])
    read = Printed(result)
    in_the_contract = read.column("Customer's cash flow", "Net")[:-1] @ 1.07 ** -np.arange(16)
    on_screen = dict(key_figures(inputs, result.offer))["Customer's NPV, 15 years (THB)"].value
    assert [on_screen, *read.row("What you gain", "Its value")] == pytest.approx([in_the_contract] * 2, abs=5)
    assert result.options and not [each for each in read.sections["assumptions"] if "Battery" in each.title]


def test_a_metered_site_sees_its_own_kwh_and_why_the_expected_ones_differ():
    load = year(2)
    load[load.index.month == 8] = 0.5
    inputs = project(load, sunshine(), FLAT, format=3, pv={"kwp": 3}, finance=SHORT)
    read = Printed(as_quoted(inputs, [3, 0, 0]))
    own, expected = (read.column("Utility bills", heading) for heading in ("kWh in your readings", "kWh before"))
    assert own[6:9] == [2 * 744, 0.5 * 744, 2 * 720] and expected[7] > 1.5 * own[7]
    note = read.table("Utility bills").note
    assert f"Aug differs most: {expected[7]:,.0f} kWh, where you had 372." in note and "a little" not in note


def test_the_bill_with_panels_alone_names_their_size():
    inputs = project(year(2), sunshine(), FLAT, pv={"kwp": 6}, battery={"kwh": 5, "kw": 3}, finance=SHORT)
    assert "6 kWp, no battery" in Printed(as_quoted(inputs, [6, 5, 3])).table("Utility bills").headings


def quick(**asked):
    data = ResolvedBill.of(QuickQuote(**asked)).project_data(Settings(), "en")
    return validated(Project, data).changed(battery=None, finance=SHORT)


@pytest.mark.parametrize(
    ("asked", "shown"),
    [
        ({"usual": 5500}, "Now: about 5,500 baht"),
        ({"usual": 837}, "Now: about 837 baht"),
        ({"usual": 12_350, "tariff": "th-1.2-lv"}, "Now: about 12,350 baht"),
        (
            {"usual": 85_000, "customer": "business", "site_kind": "hotel", "tariff": "th-3.2-mv"},
            "Now (85,000 baht with",
        ),
    ],
)
def test_a_typed_bill_is_the_models_and_is_printed_as_typed(asked, shown):
    inputs = quick(**asked)
    judge, design = under_rule(inputs, "self_consumption", [5.04, 0, 0])
    assert judge.bills_today().total.mean() == pytest.approx(asked["usual"], abs=0.1)
    bar = monthly_comparison(inputs, offer_of(judge, design)).before
    assert f"{bar.label}: {bar.words}".startswith(shown)


def test_each_months_bill_is_met_whatever_tariff_is_quoted():
    bills = [{"month": "2026-09", "kwh": 210}, {"month": "2026-10", "kwh": 500}]
    inputs = quick(usual=2000).changed(site={"load": {"kind": "bills", "site_kind": "home_in_by_day", "bills": bills}})
    by_hand = [
        (200 * 3 + 10 * 4.1584 + 210 * 0.1623 + 24.62),
        (200 * 3 + 200 * 4.1584 + 100 * 4.3583 + 500 * 0.1623 + 24.62),
    ]
    dated = dict(inputs) | {"tariff": {"id": "th-1.1.2-lv"}, "proposal": {"issued": "2026-11-01"}}
    for switch in (None, {"id": "th-1.2-lv"}):
        today = evaluator(validated(Project, dated | {"switch_tariff": switch})).bills_today()
        assert today.total.mean(axis=0)[-2:] == pytest.approx(1.07 * np.array(by_hand), abs=0.05)


def test_a_format_2_quote_keeps_the_bill_that_it_was_signed_on():
    assert fault("gain-ignores-loan").bill_before == pytest.approx(48_525, abs=0.5)


@pytest.mark.parametrize(("kw", "tariff", "said"), [(5, "th-4.2-mv", "too small"), (80, "th-2.1-lv", "too large")])
def test_a_load_in_the_wrong_class_is_asked_about_before_export(kw, tariff, said):
    result = as_quoted(project(year(kw), sunshine(), {"id": tariff}, pv={"kwp": 5}, finance=SHORT), [5, 0, 0])
    assert any(doubt.is_grave and said in doubt.words for doubt in doubts(result, Settings()))


def test_check_leaves_out_the_months_that_have_no_solar_readings():
    result = as_quoted(project(year(10), sunshine(), FLAT, pv={"kwp": 5}, finance=SHORT), [5, 0, 0])
    sun = sunshine(2026, step=30)
    load, solar = LoadSeries(**as_source(year(10, 2026))), SolarSeries(**as_source(sun, rated_kwp=1))
    everything, months = np.ones(8760, dtype=bool), sun.index.month
    found = check(result, Readings(load, everything, solar, ~months.isin([7, 8])))
    assert found.months == [date(2026, month, 1) for month in (1, 2, 3, 4, 5, 6, 9, 10, 11, 12)]
    assert found.delivered.customer_saving.sum() == pytest.approx(4 * 5 * sun[~months.isin([7, 8])].sum() / 2)
    assert "Solar readings are lacking for Jul 2026, Aug 2026." in found.notes
    with pytest.raises(InputError, match="same months"):
        check(result, Readings(load, year(0, 2026).index.month == 1, solar, months == 2))


@pytest.mark.parametrize("months", [[1, 2, 3, 4, 5, 6, 9, 10, 11, 12], [3, 4]])
def test_the_check_command_takes_part_of_a_years_solar(months, tmp_path, monkeypatch):
    inputs = project(year(10), sunshine(), FLAT, pv={"kwp": 5}, finance=SHORT)
    monkeypatch.chdir(tmp_path)
    save_project(inputs.but(result=as_quoted(inputs, [5, 0, 0]).to_save()), tmp_path / "quote.sunquote")
    sun = 5 * sunshine(2026)
    sun = sun[sun.index.month.isin(months)]
    year(10, 2026).rename("Load kW").to_csv("load.csv", index_label="time")
    sun.rename("Solar kW").to_csv("sun.csv", index_label="time")
    assert main(["check", "quote.sunquote", "--load", "load.csv", "--solar", "sun.csv", "--json", "out.json"]) == 0
    found = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert found["months"] == [f"2026-{month:02}" for month in months]
    assert found["delivered"]["customer_saving"] == pytest.approx(4 * sun.sum(), rel=1e-4)


def test_no_legend_lies_over_its_chart(tmp_path):
    write_workbook(fault("gain-ignores-loan"), tmp_path / "quote.xlsx", Settings())
    with zipfile.ZipFile(tmp_path / "quote.xlsx") as archive:
        charts = "".join(archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name)
    legends = re.findall(r"<(?:c:)?legend>.*?legend>", charts)
    assert legends and all('overlay val="0"' in legend for legend in legends)
