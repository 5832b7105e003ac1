"""What differs between two revisions, in the window's own words. It is for the installer."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from engine.base.schema import Input, Model, Range
from engine.base.text import joined, number, text
from engine.project import Project
from engine.project.sale import Figures
from engine.report.inputs.listing import value_text
from engine.report.inputs.relevance import irrelevant

MOST_CHANGES = 12
LONGEST_VALUE = 40  # letters
# Parts of a project that are named whole.
TITLES = {
    "site.load": text("Electricity use"),
    "site.solar": text("Sunshine"),
    "site.existing_solar": text("Existing solar"),
    "site.planned_loads": text("Planned loads"),
    "tariff": text("Tariff"),
    "switch_tariff": text("Tariff"),
    "pv.roof": text("Roof plan"),
    "roof_picture": text("Roof plan"),
    "pv.inverters": text("Inverters"),
    "pv.packages": text("Packages"),
    "battery": text("Battery"),
    "battery.products": text("Batteries"),
    "backup": text("Backup"),
    "control": text("Battery control"),
    "finance.incentives": text("Grant and deduction"),
    "proposal.items": text("Other lines"),
    "proposal.payments": text("Payments"),
    "proposal.sections": text("Sections"),
}
# Shown by the figures, or by the list of revisions.
LEFT_OUT = {
    "result", "sale", "options", "what_ifs", "parts", "pv.kwp", "battery.kwh", "battery.kw", "proposal.revision", "proposal.issued",
}  # fmt: skip


def sizes_words(pv_kwp: float | None, battery_kwh: float) -> str:
    return joined([pv_kwp and f"{number(pv_kwp)} kWp", battery_kwh and f"{number(battery_kwh)} kWh"], " + ")


def total_words(total: float | None) -> str:
    return text("PPA") if total is None else f"{total:,.2f}".removesuffix(".00")


def figure_changes(before: Figures, after: Figures) -> list[str]:
    def shown(figures: Figures) -> dict[str, str]:
        return {
            text("System"): sizes_words(figures.pv_kwp, figures.battery_kwh),
            text("Price, with VAT"): total_words(figures.total),
            text("Saving in year 1"): f"{figures.saving:,.0f}",
        }

    was = shown(before)
    return [_changed(label, was[label], now) for label, now in shown(after).items() if now != was[label]]


def input_changes(before: Project, after: Project) -> list[str]:
    changed = dict(_differences(before, after, ""))
    were_unused, are_unused = _unused(before), _unused(after)
    found = list(
        dict.fromkeys(
            _words(key, *change, key in were_unused, after.tariff.currency)
            for key, change in changed.items()
            if not {key, key.partition(".")[0]} & are_unused
        )
    )
    found += _option_changes(before, after)
    if before.result and after.result and before.result.design.system != after.result.design.system:
        found += [text("Parts")] if before.result.design.pv_kwp == after.result.design.pv_kwp else []
    more = len(found) - MOST_CHANGES
    return found if more <= 0 else [*found[:MOST_CHANGES], text("and {count} more", count=more)]


def _unused(project: Project) -> set[str]:
    has_battery = project.result is not None and project.result.design.battery_kwh
    return irrelevant(project) | (set() if has_battery else {"battery", "control"})


def _differences(before: Model, after: Model, prefix: str) -> Iterator[tuple[str, tuple[Input | None, Any, Any]]]:
    """By dotted key: its input, where it is one, and its two values."""
    inputs = after.inputs()
    for name, now in after:
        key, was = prefix + name, getattr(before, name)
        if now == was or key in LEFT_OUT:
            continue
        is_a_section = isinstance(was, Model) and type(was) is type(now) and not isinstance(now, Range)
        if is_a_section and name not in inputs and (key not in TITLES or key == "battery"):
            yield from _differences(was, now, f"{key}.")
        elif key in TITLES or name in inputs:
            yield key, (inputs.get(name), was, now)


def _words(key: str, spec: Input | None, was: Any, now: Any, was_unused: bool, currency: str) -> str:
    if key in TITLES or spec is None:
        return TITLES[key]
    label = text(spec.label)
    if not all(isinstance(each, str | int | float | date | None) for each in (was, now)):
        return label
    before, after = (value_text(spec, each, currency) for each in (was, now))
    if max(len(before), len(after)) > LONGEST_VALUE:
        return label
    return joined([label, after], ": ") if was_unused else _changed(label, before, after)


def _option_changes(before: Project, after: Project) -> list[str]:
    were, are = ([each.name for each in project.options] for project in (before, after))
    added, gone = [name for name in are if name not in were], [name for name in were if name not in are]
    changes = [text("Option added: {name}", name=name) for name in added]
    changes += [text("Option removed: {name}", name=name) for name in gone]
    return changes or ([text("Options")] if before.options != after.options else [])


def _changed(label: str, before: str, after: str) -> str:
    return text("{label}: {before} to {after}", label=label, before=before or "–", after=after or "–")
