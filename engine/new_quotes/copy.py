"""A quote for a new customer, with the same system as an earlier one.

It starts as any new quote does, at today's prices and on the firm's terms, and takes only what is listed here.
"""

from typing import Any

from engine.base.schema import with_values
from engine.base.text import text
from engine.new_quotes.blank import Customer, new_quote
from engine.project import Project
from engine.project.proposal import Language
from engine.project.system import System
from engine.store.price_book import PriceBook, load_price_book, without_the_book
from engine.store.settings import Settings
from engine.system.parts import batteries_in, belongs_to, inverters_in, package_of

MAY_BE_COPIED = (
    "finance.ownership",
    "finance.years",
    "ppa.contract",
    "ppa.years",
    "proposal.language",
    "proposal.sections",
)


def copy_for_a_new_customer(project: Project, settings: Settings, language: Language) -> tuple[dict[str, Any], str]:
    """The inputs, which lack the new customer's load; and what to tell the installer, if a part is no longer sold."""
    book, saved = load_price_book(), project.result
    customer: Customer = "home" if project.is_a_home else "business"
    data = new_quote(settings, customer, language, phases=project.site.supply.phases)
    for key in MAY_BE_COPIED:
        section, name = key.split(".")
        data = with_values(data, {key: getattr(getattr(project, section), name)})
    system = saved.design.system if saved else None
    if system is None or system.is_empty or not belongs_to(project, system):
        return data, ""
    missing: list[str] = []
    data = with_values(data, _solar(project, system, book, missing))
    data = with_values(data, _battery(project, system, data, missing))
    if not missing:
        return data, ""
    return data, text(
        "Your price book no longer has {parts}. The copy keeps the size, and the search will choose other parts.",
        parts=", ".join(missing),
    )


def _solar(project: Project, system: System, book: PriceBook, missing: list[str]) -> dict[str, Any]:
    inputs: dict[str, Any] = {"pv.kwp": system.kwp}
    panel, package = project.pv.module, package_of(project, system)
    if panel is None or not project.is_itemised:
        return inputs | without_the_book([])
    methods = [each for each in book.pricing_methods() if each.panel.name == panel.name]
    packaged = next((each for each in methods if package and package.name in [one.name for one in each.packages]), None)
    if package and packaged:
        inputs["parts.package"] = package.name
    elif package or not methods:
        missing.append(package.title if package else panel.title)
    by_the_panel = [each for each in methods or book.pricing_methods() if not each.in_packages]
    if method := packaged or next(iter(by_the_panel), None):
        inputs |= method.inputs([])
    inverters, sold = inverters_in(project, system), [each.name for each in book.inverters]
    missing += [each.title for each, _ in inverters if each.name not in sold]
    if method and not missing and project.parts.inverters:
        inputs["parts.inverters"] = [{"name": each.name, "count": count} for each, count in inverters]
    return inputs


def _battery(project: Project, system: System, data: dict[str, Any], missing: list[str]) -> dict[str, Any]:
    if not system.kwh:
        return {"battery": None}
    inputs: dict[str, Any] = {"battery.kwh": system.kwh, "battery.kw": system.kw}
    quoted = batteries_in(project, system)
    if quoted is None:
        return inputs | {"battery.products": []}
    if quoted[0].name in [each["name"] for each in data["battery"]["products"]]:
        return inputs | {"parts.battery": quoted[0].name}
    missing.append(quoted[0].title)
    return inputs
