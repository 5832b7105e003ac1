"""What a new quote starts with."""

from typing import Any, Literal

from engine.base.schema import Range, with_values
from engine.base.text import InputError
from engine.project import FORMAT, Project
from engine.project.control import Control
from engine.project.controllers import GENERIC, library_controller
from engine.project.equipment import Battery, Pv
from engine.project.estimates import FromPlace
from engine.project.proposal import Language, Pricing, Proposal
from engine.project.terms import Finance, Search
from engine.store.price_book import PriceBook, Way, load_price_book, price_book_path
from engine.store.settings import Settings
from engine.tariffs.library import library_tariff

Customer = Literal["home", "business"]
HOME_BATTERY_KWH = 40


def new_battery(settings: Settings, is_home: bool) -> Battery:
    kwh, kw = (HOME_BATTERY_KWH, 20) if is_home else (4000, 1500)
    return Battery(
        kwh=Range(max=kwh),
        kw=Range(max=kw),
        chemistry="lfp",
        cost_per_kwh=settings.cost_per_kwh,
        cost_per_kw=settings.cost_per_kw,
    )


def new_quote(settings: Settings, customer: Customer, window_language: Language) -> dict[str, Any]:
    """A project at the firm's prices that lacks only its load, so that no example's can be quoted by mistake."""
    home = customer == "home"
    pv = Pv(
        kwp=Range(max=20 if home else 5000),
        cost_per_kwp=settings.home_cost_per_kwp if home else settings.business_cost_per_kwp,
        inverter_life_years=13,
        inverter_cost_per_kwp=5000 if home else 2500,
    )
    device = library_controller("deye" if home else "huawei_ci")  # a real one, since the generic promises too much
    sections = {
        "format": FORMAT,
        "tariff": library_tariff("th-1.1.2-lv" if home else "th-3.2-mv"),
        "pv": pv,
        "battery": new_battery(settings, home).but(standby_kw=device.standby_kw, hybrid=device.hybrid),
        "control": Control(controller=device.id, monthly_levels=False),
        "search": Search(basis="expected"),
        "finance": Finance(vat_registered=not home, meter_cost=3300 if home else 19000, loan_monthly=True),
        "pricing": Pricing(margin_fraction=settings.margin_fraction, marks_up_defaults=False),
        "proposal": Proposal(language=settings.proposal_language or window_language, **dict(settings.conditions)),
    }
    data = Project.model_construct(None, **sections).model_dump(mode="json", by_alias=True, exclude={"result"})  # type: ignore[arg-type]
    sun = FromPlace(province=settings.province).dump()
    data["site"] = {"load": None, "solar": sun, "year": None, "power_factor": 1.0, "keep_class": True}
    book = load_price_book()
    way = _usual_way(book, settings, home)
    return with_values(data, way.inputs([]) | (_home_battery(book) if home else {})) if way else data


def _usual_way(book: PriceBook, settings: Settings, home: bool) -> Way | None:
    """From the price book, unless the firm has entered its prices per kWp and no book. Homes are sold packages."""
    has_own_book = price_book_path().exists()
    per_kwp = "home_cost_per_kwp" if home else "business_cost_per_kwp"
    has_own_price = getattr(settings, per_kwp) != getattr(Settings(), per_kwp)
    if not (book.lines or book.inverters or book.packages) or (has_own_price and not has_own_book):
        return None
    ways = book.ways_to_price()
    packaged = [way for way in ways if way.in_packages]
    by_the_panel = [way for way in ways if not way.in_packages]
    if home:
        return next(iter(packaged or by_the_panel), None)
    return max(by_the_panel, key=lambda way: way.panel.kwp, default=None)


def _home_battery(book: PriceBook) -> dict[str, Any]:
    """The book's smallest, on its own inverter."""
    module = min(book.batteries, key=lambda each: each.kwh, default=None)
    if module is None or module.kwh > HOME_BATTERY_KWH:
        return {}
    return {"battery.module": module.dump(), **(with_controller(module.controller) if module.controller else {})}


def with_controller(name: str) -> dict[str, Any]:
    """The inputs that change with it: its latest description, and its usual hardware."""
    changes: dict[str, Any] = {"control.controller": name, "control.device": None, "control.confirmed": []}
    try:
        device = None if name == GENERIC else library_controller(name)
    except InputError:
        return changes  # the field then says what is wrong
    if device is None or not device.screens:
        return changes | {"control.device": device and device.dump()}
    hardware = {f"battery.{key}": getattr(device, key) for key in ("standby_kw", "hybrid", "inverter_sizes_kw")}
    return changes | hardware | {"control.device": device.dump(), "control.max_windows": None}
