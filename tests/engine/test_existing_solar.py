"""Sites that already have solar, and planned loads."""

import numpy as np
import pytest

from engine.base.folders import ROOT
from engine.base.schema import validated
from engine.base.text import InputError
from engine.profiles.outlook import TESTING, Outlook
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.project.site import LoadFile, LoadSeries
from engine.proposal.sections.offer import glance
from engine.report.output.figures import as_json
from engine.report.quote.money import sample_invoice
from engine.search.scoring import Scorer
from engine.store.projects import load_project, read_source
from engine.study.check import Readings, check
from engine.study.offer import offer_of
from tests.sites import FLAT, IDEAL, as_quoted, as_source, office, project, sunshine, tou, under_rule, year

BATTERY = {"kwh": 4, "kw": 4, **IDEAL}
SELLS = {"scheme": "net_billing", "export_rate": 1, "credit": "cash"}
CAR = {"car_km_per_day": 40, "car_kwh_per_km": 0.2}


def square_sun():
    """1 kW per kWp from 10:00 to 14:00."""
    sun = year(0)
    sun[(sun.index.hour >= 10) & (sun.index.hour < 14)] = 1
    return sun


def home(load_is="use", **sections):
    """It uses 1 kW and has 3 kWp: each day it buys 20 kWh at 4, and has 8 kWh over."""
    net = year(1) - 3 * square_sun()
    load = {"use": year(1), "net": net, "import": net.clip(lower=0)}[load_is]
    site = {"existing_solar": {"kwp": 3, "load_is": load_is}, **sections.pop("site", {})}
    return project(load, square_sun(), FLAT, site=site, **sections)


def priced(of, sizes):
    return offer_of(*under_rule(of, "self_consumption", sizes))


def test_a_battery_stores_the_export_in_net_readings():
    of = load_project(ROOT / "tests" / "faults" / "existing-solar-net.json")
    out = as_json(as_quoted(of, [0, 10, 5], "self_consumption"))
    assert out["year1"]["battery_saving"] == pytest.approx(14_954, abs=1)
    assert out["finance"]["capex"] == pytest.approx(140_000 * 1.07)


@pytest.mark.parametrize("load_is", ["use", "net", "import"])
def test_a_battery_gives_up_export_income_until_the_term_ends(load_is):
    offer = priced(home(load_is, battery=BATTERY, metering=SELLS | {"export_years": 2}), [0, 4, 4])
    savings = offer.life.savings
    assert offer.life.before.total[0].sum() == pytest.approx(365 * (20 * 4 - 8))
    assert savings.export_income[0, :3] == pytest.approx([-4 * 365, -4 * 365, 0])
    assert offer.system_saving == pytest.approx(365 * 4 * (4 - 1))
    assert offer.co2_tonnes[0] == pytest.approx(0, abs=1e-9)


def test_new_panels_share_the_export_limit_and_claim_only_their_own():
    of = home(metering=SELLS | {"export_limit_kw": 2.5}, pv={"kwp": 2, "degradation_per_year": 0})
    offer = priced(of, [2, 0, 0])
    assert offer.system_saving == pytest.approx(365 * 4 * 0.5)
    assert offer.solar_lost_kwh == pytest.approx(365 * 4 * 1.5)


@pytest.mark.parametrize("basis", ["study_year", "expected"])
def test_no_system_saves_nothing(basis):
    metering = {"scheme": "net_metering", "export_limit_kw": 1, "export_years": 3}
    judge, nothing = under_rule(home(metering=metering, search={"basis": basis}), "self_consumption", [0, 0, 0])
    offer = offer_of(judge, nothing)
    assert offer.owner.cash_flow == pytest.approx(0, abs=1e-6)
    assert offer.solar_lost_kwh == pytest.approx(0, abs=1e-6)
    assert Scorer(judge).quick(nothing) == pytest.approx(0, abs=1)


@pytest.mark.parametrize("basis", ["study_year", "expected"])
def test_net_readings_and_gross_use_give_the_same_quote(basis):
    sections = {
        "battery": {"kwh": 100, "kw": 50},
        "metering": SELLS,
        "search": {"basis": basis},
        "finance": {"years": 3},
    }
    gross = project(office(), sunshine(), site={"existing_solar": {"kwp": 200, "load_is": "use"}}, **sections)
    net = project(office() - 200 * sunshine(), sunshine(), **sections)
    first, second = (priced(each, [50, 100, 50]).owner.cash_flow for each in (gross, net))
    assert first == pytest.approx(second)


def test_a_busier_year_has_less_surplus():
    of = home(search={"basis": "expected"})
    loads = Outlook(of, site_year(of)).years(24, TESTING).load_kw
    bought, surplus = np.maximum(loads, 0).sum(axis=1), np.maximum(-loads, 0).sum(axis=1)
    assert np.corrcoef(bought, surplus)[0, 1] < -0.9
    assert (bought.mean(), surplus.mean()) == pytest.approx((20 * 365, 8 * 365), rel=0.01)


@pytest.mark.parametrize("trickle", [0, 0.03])
def test_lost_surplus_is_estimated_and_marked(trickle):
    net = year(1) - 5 * sunshine()
    site = site_year(
        project(net.clip(lower=trickle), sunshine(), site={"existing_solar": {"kwp": 5, "load_is": "import"}})
    )
    assert -site.load_kw.clip(max=0).sum() == pytest.approx(-net.clip(upper=0).sum(), rel=0.01)
    assert site.estimated and "not measured" in site.premises[1]


def test_with_bills_the_import_is_what_was_billed():
    bills = [
        {"month": f"2025-{month:02}", "on_peak_kwh": 9000, "off_peak_kwh": 8000, "peak_kw": 70} for month in (1, 12)
    ]
    site = {
        "load": {"kind": "bills", "site_kind": "office", "bills": bills},
        "solar": as_source(sunshine(), rated_kwp=1),
        "existing_solar": {"kwp": 60, "load_is": "import"},
    }
    of = validated(Project, {"format": 2, "site": site, "tariff": tou()})
    study = site_year(of)
    assert study.usage().import_kwh[0] == pytest.approx([9000, 8000], rel=1e-3)
    assert study.usage().peak_kw[0, 0] == pytest.approx(70, rel=1e-3)
    assert study.load_kw.min() < -10
    assert Outlook(of, study).years(10, TESTING).usage.import_kwh[:, 0].sum(axis=1).mean() == pytest.approx(
        17_000, 0.03
    )


def test_a_ppa_invoice_leaves_the_customer_the_old_export_income():
    of = home(metering=SELLS, pv={"kwp": 1}, finance={"ownership": "ppa", "years": 2})
    rows = {str(row[0]): row[-1].value for row in sample_invoice(as_quoted(of, [1, 0, 0])).rows}
    assert rows["Export credit passed on"] == pytest.approx(31 * 4)


def test_the_reader_keeps_export_and_zeroes_strays(tmp_path):
    def read(load):
        load.rename("Load (kW)").rename_axis("Time").to_csv(tmp_path / "meter.csv")
        return np.array(read_source(LoadFile(path="meter.csv"), tmp_path, home().tariff).kw)

    net, strays = year(1) - 3 * square_sun(), year(1)
    net.iloc[[2, 11]] = -1, -9999
    strays.iloc[::101] = -1
    assert read(net)[[2, 10, 11]].tolist() == [0, -2, 0]
    assert read(strays).min() == 0


@pytest.mark.parametrize(
    ("load", "site", "field"),
    [
        (year(1), {"existing_solar": {"load_is": "use"}}, "site.existing_solar.kwp"),
        (year(1), {"existing_solar": {"kwp": 3}}, "site.existing_solar.load_is"),
        (year(1), {"existing_solar": {"kwp": 3, "load_is": "use"}}, "site.solar"),
        (3 * square_sun() - 1, {}, "site.load"),
        (
            1 - 3 * square_sun(),
            {"planned_loads": {"use_change_fraction": 0.1}},
            "site.planned_loads.use_change_fraction",
        ),
        (year(1), {"planned_loads": {"car_charges_to": "22:00"}}, "site.planned_loads.car_charges_to"),
    ],
)
def test_what_cannot_be_known_is_asked_for(load, site, field):
    with pytest.raises(InputError) as refusal:
        site_year(project(load, site=site))
    assert refusal.value.field == field


@pytest.mark.parametrize("load_is", ["use", "net", "import"])
def test_more_use_scales_the_use_and_not_the_surplus_or_the_car(load_is):
    site = site_year(home(load_is, site={"planned_loads": CAR | {"use_change_fraction": 0.5}}))
    # 8 kWh over the eight hours from 22:00
    assert site.load_kw[[5, 6, 12, 21, 22]] == pytest.approx([2.5, 1.5, -1.5, 1.5, 2.5])


def test_planned_loads_are_in_the_years_made_from_bills():
    load = {"kind": "bills", "site_kind": "shop", "bills": [{"month": "2025-01", "kwh": 1000}]}
    planned = CAR | {"use_change_fraction": -0.1}
    of = validated(Project, {"format": 2, "site": {"load": load, "planned_loads": planned}, "tariff": FLAT})
    january = Outlook(of, site_year(of)).years(10, TESTING).usage.import_kwh[:, -1]
    assert january.mean() == pytest.approx(900 + 31 * 8, rel=0.01)


def test_planned_loads_are_in_the_bill_before_and_are_not_added_to_new_readings():
    of = project(year(1), square_sun(), FLAT, site={"planned_loads": CAR}, pv={"kwp": 1}, finance={"years": 2})
    result = as_quoted(of, [1, 0, 0])
    assert result.bill_before == pytest.approx(365 * (24 + 8) * 4)
    assert any("not against today's bill" in str(getattr(block, "text", "")) for block in glance(result))
    later = Readings(validated(LoadSeries, as_source(year(2, 2026))), np.ones(8760, dtype=bool))
    assert check(result, later).delivered.load_kwh.sum() == pytest.approx(2 * 8760)
