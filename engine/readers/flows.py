"""From sheets and a mapping to one run of readings: each flow is read, and they are put together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import InputError, number, text
from engine.project.reading import Channel, Flow, Mapping, Role
from engine.project.site_changes import ExistingSolar
from engine.readers.behaviour import follows_the_sun
from engine.readers.blanks import rows_where_blank_is_zero
from engine.readers.clock import date_order
from engine.readers.column_flows import ColumnFlows
from engine.readers.guess import propose
from engine.readers.headings import flow_named, named_columns
from engine.readers.layout import Sheet
from engine.readers.readings import Readings, joined_files, read_flow
from engine.readers.sample import Sample
from engine.readers.stamps import DAY_SECONDS, HOUR
from engine.readers.totals import Totals
from engine.readers.unused import Unused, unused_columns, warnings_of

LEADING: tuple[Flow, ...] = ("import", "net", "use")  # the first that a file has gives the times
BALANCED_WITHIN = 0.05
MEAN_KW_PER_KWP, PEAK_KW_PER_KWP = 0.155, 0.8  # in Thailand


def readings_of(
    sheets: Sequence[Sheet], mappings: Sequence[Mapping], role: Role, fixed_order: str | None, wants_use: bool = False
) -> Readings:
    """Each sheet has its mapping. With `wants_use`, a load is all that the site used, whatever supplied it."""
    likely = [sheet.stamps.likely_orders() for sheet in sheets]
    settled = {orders[0] for orders in likely if len(orders) == 1} - {"year_first"}
    judged = [
        ColumnFlows.of(sheet.columns, Sample.of(sheet, fixed_order or next(iter(orders), "year_first"), mapping))
        for sheet, mapping, orders in zip(sheets, mappings, likely, strict=True)
    ]
    has_own_supply = role == "load" and any(each.has_own_supply for each in judged)
    parts: dict[Flow, list[Readings]] = {}
    unused: dict[str, Unused] = {}
    for sheet, mapping, orders, columns in zip(sheets, mappings, likely, judged, strict=True):
        channels, notes = propose(sheet, mapping, role, columns, has_own_supply)
        order = fixed_order or date_order(sheet, orders, mapping.date_order, settled)
        for flow, readings in _read_sheet(sheet, channels, mapping, order, role, columns.sample).items():
            parts.setdefault(flow, []).append(replace(readings, notes=[*notes, *readings.notes]))
        read = [each for each in channels if role == "load" or each.flow == "solar"]
        for each in unused_columns(sheet, read, columns.sample):
            is_news = role == "load" and not (
                mapping.channels or mapping.column or any(f"'{each.column}'" in note for note in notes)
            )
            if each.column not in unused or each.warning:
                unused[each.column] = each if is_news else each._replace(warning="")
    flows = {flow: each[0] if len(each) == 1 else joined_files(each) for flow, each in parts.items()}
    is_one_flow = role == "solar" or set(flows) in ({"use"}, {"import"})
    whole = next(iter(flows.values())) if is_one_flow else _together(flows, wants_use)
    notes = [
        *whole.notes,
        *warnings_of(list(unused.values())),
        *(_solar_as_load(whole) if set(flows) == {"use"} else []),
    ]
    return replace(whole, notes=notes, unused=list(unused.values()))


def _solar_as_load(load: Readings) -> list[str]:
    if not follows_the_sun((load.starts + load.seconds / 2) % DAY_SECONDS / HOUR, load.kw):
        return []
    return [text("This load rises and sets with the sun. If it is solar output, import it as that.")]


def _read_sheet(
    sheet: Sheet, channels: list[Channel], mapping: Mapping, order: str, role: Role, sample: Sample
) -> dict[Flow, Readings]:
    present = list(dict.fromkeys(channel.flow for channel in channels))
    leading = [flow for flow in (LEADING if role == "load" else ["solar"]) if flow in present]
    if not leading:
        message = (
            text("No column of {file} is the site's use, or what it bought. Say which is.", file=sheet.name)
            if role == "load"
            else text("No column of {file} is solar output. Say which is.", file=sheet.name)
        )
        raise InputError(message, "channels")
    flows: dict[Flow, Readings] = {}
    sums: list[Totals] = []
    for flow in dict.fromkeys([*leading, *(present if role == "load" else [])]):
        own = [each for each in channels if each.flow == flow]
        its_mapping = mapping.but(cumulative=_is_cumulative(sheet, own, mapping, sample, is_alone=len(present) == 1))
        try:
            flows[flow] = read_flow(
                sheet, own, its_mapping, order, rows_where_blank_is_zero(sheet, flow, channels, sample)
            )
        except Totals as totals:
            sums += [totals] if flow in leading else []
        else:
            if not flows[flow].understood.cumulative:  # whose stamps mark neither end
                mapping = mapping.but(stamp=mapping.stamp or flows[flow].understood.stamp)
    if sums:
        first_sum, *others = sorted(sums, key=lambda each: not each.total_kwh)  # a flow of nothing says little
        for other in others:
            first_sum.mention(other)
        raise first_sum
    return flows


def _is_cumulative(
    sheet: Sheet, channels: list[Channel], mapping: Mapping, sample: Sample, is_alone: bool
) -> bool | None:
    """None leaves it to the flow's own readings. One that hardly moves is a register if it stands beside another."""
    columns = [named_columns(sheet, [each.column])[0] for each in channels]
    units = [channel.unit or mapping.unit or column.unit for channel, column in zip(channels, columns, strict=True)]
    is_power = any(unit and not unit.endswith("h") for unit in units)
    counts_up = all(each.name in sample.registers for each in columns)
    if mapping.cumulative is None:
        # Of a lone column, nothing shows that a steady one is not simply a steady load.
        is_energy = all(unit and unit.endswith("h") for unit in units)
        is_flow = not is_alone or flow_named(columns[0]) == "import"
        return True if counts_up and is_energy and is_flow and sample.is_profile else None
    if mapping.cumulative and not is_alone and (is_power or (sample.registers and not counts_up)):
        return None
    return mapping.cumulative


def _together(flows: dict[Flow, Readings], wants_use: bool) -> Readings:
    main = next(flows[flow] for flow in LEADING if flow in flows)
    kw = {flow: _on_times_of(main, readings) for flow, readings in flows.items()}
    nothing = np.zeros(len(main.kw))
    solar, sold = np.abs(kw.get("solar", nothing)), np.abs(kw.get("export", nothing))
    battery = np.abs(kw.get("discharge", nothing)) - np.abs(kw.get("charge", nothing)) + kw.get("battery", nothing)
    notes = list(dict.fromkeys(note for readings in flows.values() for note in readings.notes))

    if "import" in kw and ("export" in kw or "use" not in kw):
        net = kw["import"] - sold
    elif "net" in kw:
        net = kw["net"]
    elif "import" in kw:
        net = np.where(kw["import"] > 0, kw["import"], np.minimum(kw["use"] - solar - battery, 0))
    elif "solar" in kw:
        net = kw["use"] - solar - battery
    else:
        raise InputError(
            text("Use and export need solar output too. If that column is what was bought, say so."), "channels"
        )
    bought = kw.get("import", np.maximum(net, 0))
    use = kw.get("use", net + solar + battery)

    def kwh(power: Floats) -> float:
        return float(power @ main.seconds) / HOUR

    totals = {"import_kwh": kwh(bought), "export_kwh": kwh(sold if "export" in kw else np.maximum(-net, 0))}
    knows_use = "use" in kw or ("solar" in kw and ("export" in kw or "net" in kw))
    totals |= ({"use_kwh": kwh(use)} if knows_use else {}) | ({"solar_kwh": kwh(solar)} if "solar" in kw else {})
    supplied = kwh(net + solar + battery)
    if "use" in kw and "solar" in kw and abs(kwh(use) - supplied) > BALANCED_WITHIN * max(kwh(use), supplied):
        notes.append(
            text(
                "The flows do not balance: the site used {use} kWh, but solar, battery and grid come to {supplied}. "
                "Check each column's flow and unit.",
                use=number(kwh(use)),
                supplied=number(supplied),
            )
        )
    channels = [channel for readings in flows.values() for channel in readings.understood.channels]
    is_mixed = len({readings.understood.cumulative for readings in flows.values()}) > 1
    understood = main.understood.but(channels=channels, cumulative=None if is_mixed else main.understood.cumulative)
    whole = replace(main, understood=understood, flows_kwh=totals, notes=notes)
    if wants_use:
        if not knows_use:
            raise InputError(
                text(
                    "{file} shows what was bought, not all that the site used. Choose a file that has the load.",
                    file=main.source,
                ),
                "channels",
            )
        return replace(whole, kw=use, repeated_kwh=0.0)
    if not solar.any() and not (net < 0).any():
        return replace(whole, kw=bought)
    notes.append(
        text(
            "The site already has solar. It bought {bought} kWh and exported {sold} kWh, and a quote is against that.",
            bought=number(totals["import_kwh"]),
            sold=number(totals["export_kwh"]),
        )
    )
    repeated = main.repeated_kwh if "import" in kw else 0.0
    return replace(
        whole, kw=bought, net_kw=net, existing_solar=_panels(solar, net, main.seconds), repeated_kwh=repeated
    )


def _on_times_of(main: Readings, other: Readings) -> Floats:
    """Another flow's mean kW in each of the main one's intervals; zero where it has no reading."""
    if len(main.starts) == len(other.starts) and (main.starts == other.starts).all():
        return other.kw
    knots = np.column_stack([other.starts, other.starts + other.seconds]).ravel()
    energy = np.repeat(np.append(0, np.cumsum(other.kw * other.seconds)), 2)[1:-1]
    within = np.interp(main.starts + main.seconds, knots, energy) - np.interp(main.starts, knots, energy)
    return (within / main.seconds).round(9)


def _panels(solar_kw: Floats, net_kw: Floats, seconds: Floats) -> ExistingSolar:
    """A site that never exports holds its panels back, so their size is judged by their best hours too."""
    mean, peak = float(np.average(solar_kw, weights=seconds)), float(np.quantile(solar_kw, 0.999))
    exports = bool(net_kw[net_kw < 0].sum() < -0.01 * solar_kw.sum())
    kwp = round(mean / MEAN_KW_PER_KWP if exports else max(mean / MEAN_KW_PER_KWP, peak / PEAK_KW_PER_KWP), 2)
    known = kwp if 0.01 <= kwp <= 1e6 else None
    return ExistingSolar(kwp=known, load_is="net" if exports or not known or (net_kw < 0).any() else "import")
