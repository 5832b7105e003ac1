"""A small home whose prices are easy to add up by hand, and its quote on other terms."""

from functools import cache

from engine.study import on_other_terms
from tests.sites import IDEAL, as_quoted, office, project, sunshine, tou

PANEL = {"name": "P500", "kwp": 0.5, "price": 3000}
INVERTERS = [
    {"name": "S3", "kw": 3, "price": 20_000},
    {"name": "S5", "kw": 5, "price": 26_000},
    {"name": "H5", "kw": 5, "price": 41_000, "hybrid": True},
]
ITEMS = [{"name": "Labour", "per": "kwp", "unit_price": 10_000}, {"name": "Permits", "unit_price": 25_000}]
PACKAGES = [
    {"name": "3 kW", "panels": 6, "inverter": "S3", "selling_price_with_vat": 98_000},
    {"name": "5 kW", "panels": 10, "inverter": "S5", "selling_price_with_vat": 139_000},
]
BATTERY = {"kwh": 5, "module": {"name": "B5", "kwh": 5, "kw": 2.5, "price": 39_500}, "hybrid": True, **IDEAL}


def home(pv=(), finance=(), proposal=(), **sections):
    """5 kWp is 30,000 + 26,000 + 50,000 + 25,000 = 131,000, and 140,170 with VAT."""
    return project(
        office() / 40,
        sunshine(),
        tou(6, 3, 0, vat_rate=0.07),
        pv={"kwp": 5, "module": PANEL, "inverters": INVERTERS, **dict(pv)},
        finance={"years": 12, "vat_registered": False, **dict(finance)},
        proposal={"items": ITEMS, **dict(proposal)},
        **{"format": 3, "search": {"basis": "study_year"}, **sections},
    )


def packaged(pv=(), **sections):
    return home({"packages": PACKAGES, **dict(pv)}, proposal={"items": []}, **sections)


@cache
def _quote():
    return as_quoted(home(), [5, 0, 0])


def on_terms(**sections):
    return on_other_terms(_quote(), home(**sections))
