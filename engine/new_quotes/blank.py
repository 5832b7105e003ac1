"""What a new quote starts with."""

from collections.abc import Sequence
from typing import Any, Literal

from engine.base.schema import Model, Range, with_values
from engine.base.text import InputError
from engine.project import Project
from engine.project.controllers import GENERIC, library_controller
from engine.project.equipment import Battery, Pv
from engine.project.estimates import FromPlace
from engine.project.pricing import Pricing
from engine.project.proposal import Language, Proposal
from engine.project.supply import Supply
from engine.project.terms import Finance
from engine.store.price_book import PriceBook, PricingMethod, is_an_example, load_price_book
from engine.store.settings import Settings
from engine.system.fit import USUAL_FOR_A_CABINET, USUAL_FOR_A_HYBRID
from engine.tariffs.adjustments import mean_ft
from engine.tariffs.library import is_home, library_tariff
from engine.tariffs.model import Tariff

Customer = Literal["home", "business"]
HOME_BATTERY_KWH = 40
USUAL_TARIFFS: dict[Customer, str] = {"home": "th-1.1.2-lv", "business": "th-3.2-mv"}
USUAL_PHASES: dict[Customer, Literal[1, 3]] = {"home": 1, "business": 3}


def new_battery(settings: Settings, is_home: bool) -> Battery:
    kwh, kw = (HOME_BATTERY_KWH, 20) if is_home else (4000, 1500)
    return Battery(
        kwh=Range(max=kwh),
        kw=Range(max=kw),
        chemistry="lfp",
        cost_per_kwh=settings.cost_per_kwh,
        cost_per_kw=settings.cost_per_kw,
    )


def customer_on(tariff: Tariff) -> Customer:
    return "home" if is_home(tariff) else "business"


def new_quote(
    settings: Settings,
    customer: Customer,
    window_language: Language,
    tariff: Tariff | None = None,
    phases: Literal[1, 3] | None = None,
    book: PriceBook | None = None,
) -> dict[str, Any]:
    """A project at the firm's prices that lacks only its load, so that no example's can be quoted by mistake."""
    home, phases = customer == "home", phases or USUAL_PHASES[customer]
    tariff = tariff or library_tariff(USUAL_TARIFFS[customer])
    pv = Pv(
        kwp=Range(max=40 if home else 5000),
        cost_per_kwp=settings.home_cost_per_kwp if home else settings.business_cost_per_kwp,
        inverter_life_years=13,
        inverter_cost_per_kwp=5000 if home else 2500,
    )
    sections = {
        "tariff": tariff,
        "pv": pv,
        "battery": new_battery(settings, home),
        "finance": Finance(
            vat_registered=not home,
            target_irr=Finance().discount_rate if home else Finance().target_irr,  # a home asks only that it pays
            meter_cost=3300 if home else 19000,
            loan_monthly=True,
            mean_ft=mean_ft(tariff.library_id),
        ),
        "pricing": Pricing(margin_fraction=settings.margin_fraction),
        "proposal": Proposal(
            language=settings.proposal_language or window_language,
            salesperson=settings.salesperson,
            **dict(settings.conditions),
        ),
    }
    data = Project.model_construct(None, **sections).model_dump(mode="json", by_alias=True, exclude={"result"})  # type: ignore[arg-type]
    data["site"] = {
        "load": None,
        "solar": FromPlace(province=settings.province).dump(),
        "supply": Supply(phases=phases).dump(),
        "year": None,
        "power_factor": 1.0,
        "keep_class": True,
    }
    keeps_own_price = book is None and _has_own_price(settings, home)
    book = book or load_price_book()
    solar = [*book.panels, *book.inverters, *book.lines, *book.packages]
    method = None if keeps_own_price and _are_examples(solar) else _usual_method(book, home, phases)
    data = with_values(data, method.inputs([])) if method else data
    if book.batteries and (method or not (keeps_own_price and _are_examples(book.batteries))):
        return with_values(data, book.battery_inputs())
    is_small = (tariff.library_id or "").endswith("-lv")  # a real controller, since the generic one promises too much
    return with_values(data, with_controller(USUAL_FOR_A_HYBRID if is_small else USUAL_FOR_A_CABINET))


def _has_own_price(settings: Settings, home: bool) -> bool:
    per_kwp = "home_cost_per_kwp" if home else "business_cost_per_kwp"
    return bool(getattr(settings, per_kwp) != getattr(Settings(), per_kwp))


def _are_examples(products: Sequence[Model]) -> bool:
    """Saving the example book does not make its prices the firm's."""
    return all(map(is_an_example, products))


def _usual_method(book: PriceBook, home: bool, phases: int) -> PricingMethod | None:
    """Homes are sold the packages that suit their supply, if there are any. Otherwise it is the largest panel."""
    if not (book.lines or book.inverters or book.packages):
        return None
    methods = book.pricing_methods()
    packaged = max(methods, key=lambda each: len(each.packages_for(phases)), default=None)
    if home and packaged and packaged.packages_for(phases):
        return packaged
    return max((each for each in methods if not each.in_packages), key=lambda each: each.panel.kwp, default=None)


def with_controller(name: str | None) -> dict[str, Any]:
    """The inputs that change with it: its latest description, and its usual hardware. None is the products' own."""
    changes: dict[str, Any] = {
        "control.controller": name or GENERIC,
        "control.from_products": name is None,
        "control.device": None,
        "control.confirmed": [],
    }
    try:
        device = None if name is None or name == GENERIC else library_controller(name)
    except InputError:
        return changes  # the field then says what is wrong
    if device is None or not device.screens:
        return changes | {"control.device": device and device.dump()}
    hardware = {f"battery.{key}": getattr(device, key) for key in ("standby_kw", "hybrid", "inverter_sizes_kw")}
    return changes | hardware | {"control.device": device.dump(), "control.max_windows": None}
