"""A small price book with nothing to query, and the books that earlier releases left."""

from pathlib import Path

from engine.base.schema import read_model, validated, with_values
from engine.store.price_book import PriceBook

SAVED = Path(__file__).parent / "saved"
STRINGS = {"max_dc_v": 600, "mppt_min_v": 90, "trackers": 2, "strings_per_tracker": 1, "max_isc_a": 20}
DATA = {
    "panels": [
        {"brand": "Acme", "name": "N 620", "kwp": 0.62, "price": 3000, "voc_v": 49, "vmp_v": 41, "isc_a": 16,
         "voc_per_degree": -0.0025},
    ],
    "inverters": [
        {"brand": "Acme", "name": "S5", "kw": 5, "price": 25_000, "phases": 1, "max_pv_kwp": 7.5, **STRINGS},
        {"brand": "Acme", "name": "H5", "kw": 5, "price": 33_000, "phases": 1, "max_pv_kwp": 8, **STRINGS,
         "hybrid": True, "battery_family": "48 V", "controller": "deye", "standby_kw": 0.06},
        {"brand": "Acme", "name": "S100", "kw": 100, "price": 170_000, "phases": 3, **STRINGS},
    ],
    "batteries": [
        {"brand": "Acme", "name": "Rack 5", "kwh": 5.12, "kw": 2.5, "price": 36_000, "family": "48 V"},
        {"brand": "Acme", "name": "Cabinet", "kwh": 215, "kw": 100, "price": 1_900_000, "own_converter": True,
         "phases": 3, "controller": "huawei_ci", "standby_kw": 1},
    ],
    "lines": [
        {"name": "Permits", "per": "solar", "unit_price": 22_000},
        {"name": "Labour", "per": "kwp", "unit_price": 5000, "up_to_kwp": 20},
        {"name": "Labour", "per": "kwp", "unit_price": 4000, "above_kwp": 20},
    ],
    "packages": [
        {"name": "5 kW", "panel": "N 620", "panels": 8, "inverter": "S5", "selling_price_with_vat": 139_000},
        {"name": "Backup", "panel": "N 620", "panels": 10, "inverter": "H5", "battery": "Rack 5", "batteries": 2,
         "selling_price_with_vat": 249_000},
    ],
}  # fmt: skip


def book(changes=None):
    """With some dotted keys changed."""
    return validated(PriceBook, with_values(DATA, changes or {}))


def old_book(number=2):
    return read_model(PriceBook, SAVED / f"user-folder-{number}" / "products.json")
