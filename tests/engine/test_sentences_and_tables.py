"""Each figure on the cover and in "Good to know" is derived again from the tables of the same proposal."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.schema import validated
from engine.project import Project
from engine.report.quote.money import key_figures
from tests.books import book
from tests.proposals import NUMBER, Printed, value
from tests.sites import as_quoted, as_source, sunshine, year

BILLS, CASH, ENERGY, FLOOR, GAINS = "Utility bills", "(Customer's c|C)ash flow", "Energy in", "How low", "What you gain"
BUY_BACK = {"scheme": "net_billing", "export_rate": 2.2, "credit": "cash", "export_limit_kw": 5}
CLAIMS = {}


@st.composite
def quotes(draw):
    chance = draw(st.randoms(use_true_random=True))  # so that a few quotes differ in many ways at once

    def pick(*choices):
        return chance.choice(choices)

    is_home, is_ppa, life = pick(True, True, False), pick(False, False, False, True), pick(8, 12, 15)
    kwh = chance.randint(300, 2500)
    load = {
        "kind": "bills",
        "site_kind": "home_in_by_day" if is_home else "shop",
        "bills": [{"month": "2026-10", "kwh": kwh}],
    }
    metered = year(kwh / 730) * np.random.default_rng(kwh).uniform(0.3, 1.7, 8760)
    site = {
        "load": pick(load, load | {"is_usual": True}, as_source(metered)),
        "solar": as_source(sunshine(), rated_kwp=1),
    }
    site["existing_solar"] = pick(None, None, {"kwp": 2, "load_is": "use"}, {"kwp": 3, "load_is": "import"})
    finance = {
        "years": life,
        "vat_registered": not is_home,
        "ownership": "ppa" if is_ppa else "customer",
        "target_irr": 0.02,
        "discount_rate": pick(0.02, 0.07),
        "tariff_escalation": pick(0, 0, 0.03, -0.02),
        "om_escalation": pick(0, 0.02),
        "long_run_ft": pick(None, 0.05),
        "tax_rate": 0 if is_home else pick(0, 0.2),
        "meter_cost": 3300,
        "incentives": pick([], ["th-home-grant"], ["th-home-grant", "th-home-deduction"]),
        "taxable_income": 900_000,
    }
    loan = {"loan_fraction": pick(0.6, 1), "loan_rate": pick(0.08, 0), "loan_rate_is": pick("reducing", "flat")}
    finance |= pick({}, loan | {"loan_years": 5, "loan_monthly": True}, loan | {"loan_months": pick(10, 30)})
    data = {
        "format": 3,
        "site": site,
        "tariff": {"id": "th-1.1.2-lv" if is_home else "th-2.1-lv"},
        "switch_tariff": pick(None, None, {"id": "th-1.2-lv" if is_home else "th-2.2-lv"}),
        "metering": pick({}, BUY_BACK | {"export_years": pick(5, 10)}) if is_home else {},
        "finance": finance,
        "ppa": {"years": pick(7, life), "contract": pick("discount", "fixed_price")} if is_ppa else {},
        "search": {"basis": pick("expected", "expected", "study_year")},
        "proposal": {"issued": "2026-12-01"},
    }
    prices, has_battery = book().dump(), pick(False, False, True)
    if pick(True, False):
        sizes = [6.2, 10.24, 5] if has_battery else [4.96, 0, 0]
        data["pv"] = {"module": prices["panels"][0], "inverters": prices["inverters"], "packages": prices["packages"]}
        battery = {"kwh": sizes[1], "products": prices["batteries"][:1]}
    else:
        sizes = [chance.randint(15, 110) / 10, 5 * has_battery, 3 * has_battery]
        data["pv"] = {"cost_per_kwp": pick(12_000, 25_000), "inverter_cost_per_kwp": 5000}
        battery = {"kwh": 5, "kw": 3, "cost_per_kwh": 6000, "standby_kw": pick(0, 0.05)}
    data["pv"] |= {"kwp": sizes[0], "inverter_life_years": pick(None, 6)}
    if has_battery:
        data |= {
            "battery": battery | {"backup_reserve": pick(0, 0.3)},
            "backup": pick(None, {"load_kw": pick(0.4, 2.9)}),
        }
    return Printed.whole(validated(Project, data)), sizes


def claim(pattern):
    """Each # is a figure, which the function is given as it was written."""
    return lambda check: CLAIMS.setdefault(pattern.replace("#", f"({NUMBER})"), check)


def rounds_to(written, exact, slack=1.0):
    """To its last digit that is not a zero, and never coarser than two figures or tens. The tables are rounded too."""
    digits = written.replace(",", "").lstrip("+-")
    last_place = (
        10 ** (len(digits) - len(digits.rstrip("0"))) if "." not in digits else 0.1 ** len(digits.split(".")[1])
    )
    coarsest = 10 ** (math.floor(math.log10(max(abs(exact), 100))) - 1)
    assert abs(value(written) - exact) <= min(last_place, coarsest) / 2 + slack, (written, exact)


def yearly(read, heading):
    """A column of the cash flow from year 0, which must add up to its own total."""
    *years, total = read.column(CASH, heading)
    assert total is None or total == pytest.approx(sum(years), abs=len(years) / 2)
    return np.array(years)


def without_vat(read, heading):
    """A year's bills on the footing of the cash flow."""
    return read.column(BILLS, heading)[-1] / (1.07 if "exclude it" in read.table(BILLS).note else 1)


def stated(read, title, label):
    return read.row(title, label)[0]


def quoted(read, label):
    """From the quote's own column of the comparison."""
    headings, *rows = read.table("Side by side").written("en")
    column = next((at for at, heading in enumerate(headings) if "(quoted)" in heading), -1)
    return value(next(row[column] for row in rows if row[0].startswith(label)))


@claim(r"(?:propose|is for) # kWp of solar(?: with a # kWh, # kW battery)?")
def _system(read, kwp, kwh, kw):
    assert value(kwp) == quoted(read, "Solar (kWp)")
    assert kwh is None or (value(kwh), value(kw)) == (quoted(read, "Battery (kWh)"), quoted(read, "Battery (kW)"))


@claim(r"better value from (?:# kWp of solar|.*?) alone, with money at #% a year")
def _better(read, kwp, rate):
    assert value(rate) == stated(read, "Finance", "Discount rate")
    assert kwp is None or value(kwp) in read.row("Side by side", r"Solar \(kWp")


@claim(r"(?:save you|a saving of) about # baht a (month|year)")
def _saving(read, saving, period):
    rounds_to(saving, yearly(read, "Savings")[1] / (12 if period == "month" else 1))


@claim(r"^Now(?: \(# baht with VAT\))?: about # baht\. With the system.*?: (nothing, and you are paid )?about # baht")
def _bills(read, with_vat, before, is_paid, after):
    payments = sum(read.row(GAINS, "PPA payments"))
    rounds_to(before, without_vat(read, "Bill before") / 12)
    rounds_to(after, (without_vat(read, "Bill after") + payments) / 12 * (-1 if is_paid else 1))
    assert with_vat is None or value(with_vat) == pytest.approx(read.column(BILLS, "Bill before")[-1] / 12, abs=0.6)
    switch = sum(read.row("Changing to", "Saving in year 1")) * ("includes a change" in read.words("offer"))
    saving = without_vat(read, "Reduction") - payments - switch
    assert saving == pytest.approx(yearly(read, "Savings")[1], abs=3)


@claim(r"a change to .*?, which by itself (saves|costs) about # baht a month")
def _switch(read, verb, amount):
    rounds_to(amount, stated(read, "Changing to", "Saving in year 1") / (12 if verb == "saves" else -12))


@claim(r"The new meter costs # baht")
def _meter(read, amount):
    assert value(amount) == -stated(read, "Changing to", "New meter")


@claim(r"^Price: # baht; (?:before VAT; # baht with it)?")
def _price(read, price, with_vat):
    assert value(price) == read.totals["subtotal" if with_vat else "total"]
    assert value(with_vat or price) == read.totals["total"]
    assert value(price) == pytest.approx(-yearly(read, "Price")[0], abs=0.5)


@claim(r"Pays for itself in: (?:about # years|Never)")
def _payback(read, years):
    running, net = yearly(read, "Running total"), yearly(read, "Net")
    assert (years is None) == (running[-1] < 0)
    if years is not None:
        last = max(np.flatnonzero(running < 0), default=0)
        assert value(years) == pytest.approx(last - min(running[last], 0) / net[last + 1], abs=0.051)
        assert value(years) == quoted(read, "Payback")


@claim(r"\(IRR\): about #%")
def _irr(read, rate):
    net = yearly(read, "Net")
    below, above = (net @ (1 + (value(rate) + step) / 100) ** -np.arange(len(net)) for step in (-0.06, 0.06))
    assert below > 0 > above and value(rate) == stated(read, GAINS, "IRR")


@claim(r"(Your gain|Net cost) over # years: about # baht")
def _gain(read, label, years, amount):
    parts = (
        "Price",
        "Grant and deduction",
        "Savings",
        "Upkeep",
        "Replacements",
        "Tax",
        "Loan",
        "Tax saved on interest",
    )
    flows = sum(yearly(read, heading) for heading in parts)
    assert value(years) == len(flows) - 1
    rounds_to(amount, flows.sum() * (1 if label == "Your gain" else -1), slack=len(flows))
    (also,) = read.row(GAINS, "Your net gain") or [quoted(read, "Gain over")]
    assert also == pytest.approx(flows.sum(), abs=2 * len(flows))
    if "After the loan" in read.table(CASH).headings:
        assert flows == pytest.approx(yearly(read, "After the loan"), abs=4)


@claim(r"(?:worth|the NPV before the loan is) about # baht")
def _npv(read, amount):
    net = yearly(read, "Net")
    rounds_to(amount, net @ (1 + stated(read, "Finance", "Discount rate") / 100) ** -np.arange(len(net)), slack=5)


@claim(r"A loan of # baht at #% over # years costs # baht a month")
def _loan(read, principal, rate, years, monthly):
    loan = yearly(read, "Loan")
    assert (value(principal), value(monthly) * 12) == pytest.approx((loan[0], -loan[1]), abs=0.6)
    assert (value(rate), value(years)) == (stated(read, "Finance", "Loan interest"), (loan < 0).sum())


def total_of(read):
    return next(block.quotation.total for block in read.sections["quotation"] if hasattr(block, "quotation"))


@claim(r"You pay (?:a deposit of # baht, and then )?# monthly instalments of # baht(?: \(the last is # baht\))?")
def _instalments(read, deposit, count, each, last):
    loan = yearly(read, "Loan")
    assert (value(count) - 1) * value(each) + value(last or each) == pytest.approx(-loan[1:].sum(), abs=2)
    assert -loan[1] == pytest.approx(min(value(count), 12) * value(each), abs=1)
    assert value(deposit or "0") + loan[0] == pytest.approx(total_of(read), abs=0.6)


@claim(r"Interest on # baht at (?:a flat )?#% a year(?: on what is still owed)? comes to # baht, so you pay # baht")
def _interest(read, principal, rate, interest, in_all):
    loan = yearly(read, "Loan")
    assert (value(principal), value(interest)) == pytest.approx((loan[0], -loan.sum()), abs=2)
    assert value(rate) == stated(read, "Finance", "Loan interest")
    assert value(in_all) - value(interest) == pytest.approx(total_of(read))


@claim(r"We expect the system to save about # baht a month")
def _saving_beside_instalments(read, amount):
    rounds_to(amount, yearly(read, "Savings")[1] / 12)


@claim(r"(?:counting|count) about # baht of grant and tax relief")
def _incentives(read, amount):
    rounds_to(amount, yearly(read, "Grant and deduction").sum())


@claim(r"it is for # kW (?:or more|at most), and these panels are # kWp (short|over)\. (?:# panels \()?# kWp")
def _missed(read, limit, gap, side, _panels, earns):
    sign = 1 if side == "short" else -1
    assert quoted(read, "Solar (kWp)") + sign * value(gap) == pytest.approx(value(limit))
    assert 0 <= sign * (value(earns) - value(limit)) < 0.62


@claim(r"(?:a discount of|Your discount:) #%")
def _discount(read, discount):
    rounds_to(discount, stated(read, "Power purchase", "Discount"), slack=0.0001)


@claim(r"(?:front and|^Price per kWh:) # THB(?: per kWh|; in year 1)")
def _price_per_kwh(read, price):
    assert value(price) == stated(read, "Power purchase", "Price per kWh")


@claim(r"for a contract of # years")
def _contract(read, years):
    assert value(years) == stated(read, "Power purchase", "Contract term") == len(yearly(read, "Net")) - 1


@claim(r"(?:^Backup: |at least )# (hour|minute)s?(?:; or more| in nine outages)")
def _backup(read, length, unit):
    assert value(length) == stated(read, "Backup", f"({unit.title()}|Hour)s in nine")


@claim(r"a load of # kW")
def _backed_up(read, kw):
    assert f"a load of {kw} kW" in read.words("backup")


@claim(r"backup adds about # baht in today's money: as much as a #-year loan at about # baht a month")
def _price_of_backup(read, total, years, monthly):
    rounds_to(total, stated(read, "Backup", "The price of backup, in all"))
    rounds_to(monthly, stated(read, "Backup", "The price of backup, a month"))
    assert value(years) == len(yearly(read, "Net")) - 1


@claim(r"Over # years, backup adds nothing")
def _free_backup(read, years):
    assert (value(years), stated(read, "Backup", "The price of backup, in all")) == (len(yearly(read, "Net")) - 1, 0)


@claim(r"^Energy of (.*): # kWh")
def _energy(read, name, kwh):
    rows = {
        "Unused": "Unused|Change in what is unused|Lost in the inverter",
        "Unused or lost": "Unused|Change in what is unused|Lost in|The battery's",
        "Sold to the utility": "Sold|Change in what is sold",
        "Their surplus today": "The existing panels' surplus",
    }.get(name, f"{name}$")
    table = read.table(ENERGY).written("en")
    rounds_to(kwh, sum(value(row[1] or row[2]) for row in table if re.match(rows, row[0])), slack=2)


@claim(r"panels make about # kWh")
def _made(read, kwh):
    rounds_to(kwh, stated(read, ENERGY, "Your solar|The new panels"))


@claim(r"About #% of the (?:new )?panels' output cannot be used")
def _unused(read, percent):
    unused, made = (stated(read, ENERGY, label) for label in ("Unused|Change in what is unused", "Your solar|The new"))
    assert value(percent) == pytest.approx(100 * unused / made, abs=0.55)


@claim(r"equipment itself uses about # kWh")
def _standby(read, kwh):
    rounds_to(kwh, stated(read, ENERGY, "The battery's equipment"))


@claim(r"at least # baht in year 1\.(?: For any one later year up to year #, that floor is # baht)?")
def _floor(read, first, last_year, later):
    savings, floors = yearly(read, "Savings")[1:], read.column(FLOOR, "At least")
    assert 0.94 * floors[0] - 1 <= value(first) <= floors[0] <= savings[0]
    for label, expected, _ in read.table(FLOOR).written("en")[1:]:
        assert value(expected) == savings[int(re.search(r"\d+", label)[0]) - 1]
    if later:
        assert value(last_year) == len(savings)
        assert 0.94 * min(floors) - 1 <= value(later) <= min(floors) <= savings.min()


@claim(r"the battery saves # THB, not # THB")
def _hindsight(read, middling, as_quoted):
    assert [value(as_quoted), value(middling)] == read.row("How it may turn out", "Battery's saving")
    assert value(middling) < value(as_quoted)


@claim(r"rates change by #% a year")
def _growth(read, percent):
    assert value(percent) == stated(read, "Finance", "Tariff growth")


@claim(r"We count today's, # baht per kWh, in (?:every year|the first year, and # baht per kWh after it)")
def _ft(read, today, later):
    assert value(today) == stated(read, "Other charges", "Fuel adjustment")
    assert value(later or today) == stated(read, "Finance", "Ft after")


@claim(r"Selling spare power is counted at about # baht in year 1\.[^\d]*(?:# years)?")
def _selling(read, amount, years):
    rounds_to(amount, read.column(BILLS, "Export credit")[-1] - read.column(BILLS, "Export credit before")[-1])
    life = len(yearly(read, "Net")) - 1
    term = next(value(cell) for _, cell in read.table("Surplus solar").written("en") if cell.endswith("years"))
    assert (value(years) if years else life) == min(term, life)


@claim(r"about # baht a year for upkeep\.(?: That is in year 1, and changes by #% a year)?")
def _upkeep(read, amount, growth):
    upkeep = -yearly(read, "Upkeep")[1:]
    rounds_to(amount, upkeep[0])
    assert upkeep == pytest.approx(upkeep[0] * (1 + value(growth or "0") / 100) ** np.arange(len(upkeep)), abs=1.5)


@claim(r"about # baht in all for replacing equipment, first in year #")
def _replacements(read, amount, first):
    replaced = -yearly(read, "Replacements")
    rounds_to(amount, replaced.sum())
    assert value(first) == np.flatnonzero(replaced)[0]


@claim(r"first above zero in year #, and below it again in year #")
def _second_dip(read, first, again):
    turns = np.flatnonzero(np.diff(yearly(read, "Running total") >= 0, prepend=False))
    assert [value(first), value(again)] == turns[:2].tolist()


@claim(r"pays more than before in year #")
def _dearer(read, first):
    switch = sum(read.row("Changing to", "Saving in year 1"))
    assert yearly(read, "Net")[int(first)] + min(2 * switch, 0) < 0


@claim(r"it is for tariff schedule #")
def _schedule(read, schedule):
    assert not any(getattr(block, "title", "").startswith(f"{schedule}.") for block in read.sections["assumptions"])


@settings(max_examples=14)
@given(quotes())
def test_every_figure_on_the_cover_and_in_good_to_know_follows_from_the_tables(quote):
    result = as_quoted(*quote, "self_consumption")
    read = Printed(result)
    for line in read.lines("offer") + read.lines("caveats"):
        unexplained = list(line)
        for pattern, check in CLAIMS.items():
            for found in re.finditer(pattern, line):
                check(read, *found.groups())
                unexplained[found.start() : found.end()] = " " * len(found[0])
        assert not re.search(r"\d", "".join(unexplained)), line

    comes, goes = (sum(filter(None, read.column(ENERGY, heading))) for heading in ("Comes from", "Goes to"))
    assert comes == pytest.approx(goes, abs=4) and sum(read.row(ENERGY, "Lost in")) >= 0
    assert sum(read.row(ENERGY, "The grid")) == read.column(BILLS, "kWh after")[-1]

    window = {
        label.partition(" (")[0]: value(str(figure)) for label, figure in key_figures(result.project, result.offer)
    }
    assert window["Saving in year 1"] == yearly(read, "Savings")[1]
    for npv in read.row(GAINS, "NPV|Its value"):
        assert npv == next(figure for label, figure in window.items() if "NPV" in label)
