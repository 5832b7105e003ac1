"""What is wrong with a system whose parts or sizes the installer fixed, and what would mend it."""

import math
from collections.abc import Iterator

from engine.base.text import joined, number, text
from engine.project import Project
from engine.project.products import BatteryModule, Inverter, Panel
from engine.project.system import System
from engine.system import fit
from engine.system.parts import batteries_in, inverter_kw, inverters_in, package_of, panels_in
from engine.system.strings import dc_inputs
from engine.system.wiring import Wiring


def broken_rules(project: Project, system: System) -> list[str]:
    """Nothing, for any system that the search chose freely."""
    if not system.inverters or system.predates_parts:
        return []
    return [
        *_roof(project, system),
        *_supply(project, system),
        *_panels(project, system),
        *_battery(project, system),
    ]


def _roof(project: Project, system: System) -> Iterator[str]:
    """Only a package that was chosen by name can be too large."""
    limit = project.pv.limit_kwp
    if limit is not None and system.kwp > limit + 1e-9:
        yield text(
            "The package has {kwp} kWp, and the roof takes {most} kWp. Choose a smaller package.",
            kwp=number(system.kwp),
            most=number(limit),
        )


def _supply(project: Project, system: System) -> Iterator[str]:
    inverters, battery = [each for each, _ in inverters_in(project, system)], batteries_in(project, system)
    products: list[Inverter | BatteryModule] = [*inverters, *([battery[0]] if battery else [])]
    for product in products:
        if not fit.suits_the_supply(project, product):
            yield text(
                "{product} needs three phases, and the supply has one. Choose a one-phase model, or have the supply changed.",
                product=product.title,
            )
    kw, limit = inverter_kw(project, system), project.site.supply.inverter_limit_kw
    staying_kw = 0.0 if system.old_kwp else fit.old_inverter_kw(project)
    one_phase_kw = sum(each.kw * count for each, count in inverters_in(project, system) if each.phases == 1)
    if staying_kw and kw + staying_kw > limit + 1e-9:
        yield text(
            "With the old inverter's {old} kW, the site would have {kw} kW, and its supply may take {limit} kW. "
            "Replace the old inverter, or have the supply changed.",
            old=number(staying_kw),
            kw=number(kw + staying_kw),
            limit=number(limit),
        )
    elif kw > limit + 1e-9:
        yield text(
            "The inverters total {kw} kW, and this supply may take {limit} kW. Quote a smaller system, or have the supply changed.",
            kw=number(kw),
            limit=number(limit),
        )
    elif one_phase_kw > (most := fit.one_phase_limit_kw(project)) + 1e-9:
        yield text(
            "One-phase inverters may total {limit} kW, and these total {kw} kW. Choose a three-phase model.",
            kw=number(one_phase_kw),
            limit=number(most),
        )


def _panels(project: Project, system: System) -> Iterator[str]:
    inverters, package = inverters_in(project, system), package_of(project, system)
    is_as_listed = package and [(each.name, each.max_pv_kwp) for each, _ in inverters] == [(package.inverter, None)]
    capacity = sum(fit.capacity_kwp(project, each) * count for each, count in inverters)
    if system.kwp + system.old_kwp > capacity + 1e-9 and not is_as_listed:
        problem = text(
            "{kwp} kWp is more than the {most} kWp that {inverters} can take.",
            kwp=number(system.kwp + system.old_kwp),
            most=number(capacity),
            inverters=joined([f"{count} × {each.title}" for each, count in inverters], " + "),
        )
        remedy = (
            text("Quote fewer panels, or more inverter.")
            if inverter_kw(project, system) < project.site.supply.inverter_limit_kw - 1e-9
            else text("Quote fewer panels, since the supply allows no more inverter.")
        )
        yield joined([problem, remedy])
    elif (panels := panels_in(project, system)) and system.strings_fail and not any(_roof(project, system)):
        yield why_no_strings(*panels, inverters[0][0], project.dc_ac_ratio)
        if len(counts := Wiring(project).as_shared(panels[1])) > 1:
            yield text("The roof's faces share them as {counts}.", counts=" + ".join(map(str, counts)))


def why_no_strings(panel: Panel, count: int, inverter: Inverter, dc_ac_ratio: float) -> str:
    inputs = dc_inputs(panel, inverter, dc_ac_ratio)
    if not inputs.in_parallel:
        return text(
            "{panel} gives more current than a tracker of {inverter} can take. Choose another panel or inverter.",
            panel=panel.title,
            inverter=inverter.title,
        )
    return text(
        "{count:,} panels cannot be strung on {inverter}. It has {trackers} trackers, and each string must be of {shortest} "
        "to {longest} panels on one face. Change the number of panels, or the inverter.",
        count=count,
        inverter=inverter.title,
        trackers=inputs.trackers,
        shortest=inputs.shortest,
        longest=inputs.longest,
    )


def _battery(project: Project, system: System) -> Iterator[str]:
    quoted = batteries_in(project, system)
    if quoted is None or fit.has_own_converter(project, quoted[0]):
        return
    (battery, count), (hybrid, hybrids) = quoted, inverters_in(project, system)[0]
    if not fit.can_run(hybrid, battery):
        able = [project.pv.inverters[row].title for row in fit.hybrids_for(project, battery)]
        remedy = (
            text("Choose {hybrids}.", hybrids=joined(able, " / "))
            if able
            else text("The price book has no hybrid for it on this supply. Add one, or choose another battery.")
        )
        yield joined([text("{inverter} cannot run {battery}.", inverter=hybrid.title, battery=battery.title), remedy])
    elif hybrids < fit.hybrids_needed(battery, count):
        yield text(
            "One hybrid takes {most} of {battery}, and this system has {each}. Quote fewer, or more hybrids.",
            most=battery.most_per_hybrid or fit.USUAL_MOST_PER_HYBRID,
            battery=battery.title,
            each=math.ceil(count / hybrids),
        )


def skipped_checks(project: Project, system: System) -> list[str]:
    """Each rule that lacks its figures, with the product that lacks them."""
    quoted = batteries_in(project, system)
    if quoted and quoted[0].family and not project.pv.inverters:
        unlisted = text(
            "{battery} needs a hybrid, and this quote lists no inverters. Make sure that its price includes one.",
            battery=quoted[0].title,
        )
        return [unlisted]
    if not system.inverters or system.predates_parts:
        return []
    inverters = [each for each, _ in inverters_in(project, system)]
    panel = project.pv.module if system.kwp else None
    battery = quoted[0] if quoted and system.hybrids else None

    def lacking(products: list[Inverter] | list[Panel], *names: str) -> list[str]:
        return [each.title for each in products if not all(getattr(each, name) for name in names)]

    checks = {text("the phases"): lacking(inverters, "phases")}
    if panel:
        checks |= {
            text("the most panels (the DC/AC ratio stands in)"): lacking(inverters, "max_pv_kwp"),
            text("the strings' voltage"): lacking([panel], "voc_v", "vmp_v")
            + lacking(inverters, "max_dc_v", "mppt_min_v"),
            text("the strings' current"): lacking([panel], "isc_a") + lacking(inverters, "max_isc_a"),
            text("the trackers"): lacking(inverters, "trackers"),
        }
    if battery:
        checks[text("the battery family")] = lacking(inverters[:1], "battery_family") + [battery.title] * (
            not battery.family
        )
    skipped = [check for check, products in checks.items() if products]
    if not skipped:
        return []
    return [
        text(
            "Not checked, for want of datasheet figures: {checks}. Enter them in the price book for {products}.",
            checks=joined(skipped, "; "),
            products=joined(dict.fromkeys(name for products in checks.values() for name in products), ", "),
        )
    ]


def has_string_figures(project: Project, system: System) -> bool:
    """Enough for its strings to be printed."""
    panel, inverters = project.pv.module, inverters_in(project, system)
    return bool(panel and panel.voc_v and all(each.max_dc_v and each.trackers for each, _ in inverters))
