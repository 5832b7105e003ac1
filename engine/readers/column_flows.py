"""Which flow each column of a site's file is: by its heading, and then by its readings."""

from dataclasses import dataclass, field

import numpy as np

from engine.base.arrays import Floats
from engine.project.reading import Flow
from engine.readers import behaviour
from engine.readers.balance import BATTERY_FLOWS, GRID_FLOWS, Label, balanced_flows
from engine.readers.headings import APPLIANCE, GRID, PANELS, RATE, flow_named, is_extreme, may_be_a_flow, may_be_power
from engine.readers.long_rows import Column
from engine.readers.sample import Sample

LEAST_SOLAR = 0.005  # of the other flows; less is a meter's noise


@dataclass
class ColumnFlows:
    columns: list[Column]
    sample: Sample
    labels: dict[str, Label] = field(default_factory=dict)  # by heading
    balanced: set[str] = field(default_factory=set)  # those that add up as a site does, and so share a scale

    @classmethod
    def of(cls, columns: list[Column], sample: Sample) -> "ColumnFlows":
        named = {each.name: flow for each in columns if (flow := flow_named(each)) and not _is_misnamed(each, sample)}
        flows = cls(columns, sample, {name: Label(flow) for name, flow in named.items()})
        if sample.is_profile:
            balance = balanced_flows(columns, named, sample)
            flows.labels |= balance
            flows.balanced = set(balance)
            for judge in (_find_signed_grid, _find_solar, _find_import, _find_export, _find_use, _find_battery):
                judge(flows)
        else:
            flows.labels = {name: label for name, label in flows.labels.items() if label.flow != "battery"}
        return flows

    def having(self, *flows: Flow | None) -> list[Column]:
        return [each for each in self.columns if each.name in self.labels and self.labels[each.name].flow in flows]

    def kw(self, *flows: Flow) -> Floats:
        """Of the largest column, since the others may be its parts."""
        signed = [self.labels[each.name].sign * self.sample.kw(each) for each in self.having(*flows)]
        return max(signed, key=lambda kw: np.abs(kw).sum(), default=self.sample.kw())

    def unnamed(self) -> list[Column]:
        """Those that may be a flow. One with no unit, where others have one, could be anything."""
        return [
            each
            for each in self.columns
            if each.name not in self.labels
            and may_be_a_flow(each)
            and not (is_extreme(each) or RATE.search(each.name))
            and (each.unit or not self.sample.usual_unit)
            and self.sample.kw(each).any()
        ]

    @property
    def has_own_supply(self) -> bool:
        """Solar or export that is more than nothing beside some other column, or a grid flow that is not the use."""
        made = self.having("solar", "export")
        others = [each for each in self.columns if each not in made and may_be_power(each)]
        alike = self.having("use", "import") or others
        exports = bool(self.having("use")) and behaviour.runs_both_ways(self.kw("net"))
        buys_less = behaviour.is_net_of_solar(self.sample.hours, self.kw("import", "net"), self.kw("use"))
        shows_solar = bool(others) and any(self._counts_beside(each, other) for each in made for other in alike)
        return shows_solar or exports or buys_less or bool(self.balanced) or bool(self.having(None))

    def _counts_beside(self, column: Column, other: Column) -> bool:
        """More than a meter's noise. In unlike units, any amount counts."""
        least = LEAST_SOLAR * abs(self.sample.mean(other)) if column.unit == other.unit else 0
        return abs(self.sample.mean(column)) > least


def _is_misnamed(column: Column, sample: Sample) -> bool:
    """A production line or a generator."""
    may_be_either = flow_named(column) == "solar" and not PANELS.search(column.name)
    return may_be_either and sample.is_profile and behaviour.never_rests(sample.hours, sample.kw(column))


def _find_signed_grid(flows: ColumnFlows) -> None:
    """The grid supplies the site at night and takes from it by day, which shows its sign."""
    sample, night = flows.sample, behaviour.at_night(flows.sample.hours)
    if flows.balanced & {each.name for each in flows.having(None, *GRID_FLOWS)}:
        return
    has_both = flows.having("import") and flows.having("export")
    for column in [*flows.having("net"), *([] if has_both else [*flows.having("import", "export"), *flows.unnamed()])]:
        kw = sample.kw(column)
        if not behaviour.runs_both_ways(kw):
            continue
        sign = _sign_of_import(flows, kw)
        returns = sign * kw < -0.05 * behaviour.peak(kw)
        returns_by_day = behaviour.mean_of(1.0 * night, returns) < 0.1
        if column.name in flows.labels or GRID.search(column.name):
            if returns_by_day or flow_named(column) is None:
                flows.labels[column.name] = Label("net", sign if returns_by_day else 1)
        elif returns_by_day and column.unit and (flows.having("use", "solar") or len(flows.unnamed()) > 1):
            if _supplies_the_night(flows, sign * kw):
                flows.labels[column.name] = Label("net", sign)
            elif not flows.having(*GRID_FLOWS) and not any(GRID.search(each.name) for each in flows.unnamed()):
                flows.labels[column.name] = Label(None)


def _sign_of_import(flows: ColumnFlows, kw: Floats) -> int:
    """A site seldom buys more than it uses. Failing that, it buys at night, or at least more than at noon."""
    use, hours = flows.kw("use"), flows.sample.hours
    as_written, reversed_ = (float(np.maximum(sign * kw - use, 0).sum()) for sign in (1, -1))
    if use.any() and min(as_written, reversed_) < 0.1 * max(as_written, reversed_):
        return 1 if as_written < reversed_ else -1
    by_night, by_day = (behaviour.mean_of(kw, when(hours)) for when in (behaviour.at_night, behaviour.at_noon))
    if abs(by_night) > 0.02 * behaviour.peak(kw) or not (solar := np.abs(flows.kw("solar"))).any():
        return -1 if (by_night or -by_day) < 0 else 1
    return -1 if behaviour.response(hours, solar, kw) > 0 else 1


def _supplies_the_night(flows: ColumnFlows, kw: Floats) -> bool:
    """All of it, as the grid does. A battery runs out."""
    night = behaviour.at_night(flows.sample.hours)
    if flows.having("use"):
        return behaviour.mismatch(flows.kw("use")[night], kw[night]) < 0.05
    return behaviour.is_always_on(kw[night])


def _find_solar(flows: ColumnFlows) -> None:
    sample, hours = flows.sample, flows.sample.hours
    if flows.kw("solar").any():
        return
    loads = [each for each in flows.unnamed() if not behaviour.is_daytime_only(hours, sample.kw(each))]
    whole = flows.kw("use", "import", "net") if flows.having("use", "import", "net") else sample.kw(*loads)
    largest = max([whole, *map(sample.kw, loads)], key=lambda kw: kw.sum())
    wholes = [whole] if flows.having("use", "import", "net") else [largest, *map(sample.kw, loads)]
    for column in flows.unnamed():
        kw = sample.kw(column)
        if not column.unit or APPLIANCE.search(column.name) or GRID.search(column.name):
            continue
        if behaviour.take_turns(kw, flows.kw("import")) or any(behaviour.is_within(hours, kw, each) for each in wholes):
            continue
        if behaviour.follows_the_sun(hours, kw):
            flows.labels[column.name] = Label("solar")


def _find_import(flows: ColumnFlows) -> None:
    """A column named for the grid that runs one way, and rests while the sun gives more than the site uses."""
    sample, use = flows.sample, flows.kw("use")
    if flows.having("import", "net"):
        return
    surplus = (np.abs(flows.kw("solar")) > 1.2 * use) & (use > 0)
    for column in flows.unnamed():
        kw = sample.kw(column)
        buys_in_surplus = behaviour.mean_of(np.abs(kw), surplus) > 0.2 * np.abs(kw).mean()
        if GRID.search(column.name) and not behaviour.is_daytime_only(sample.hours, kw) and not buys_in_surplus:
            sign = -1 if kw.sum() < 0 else 1
            flows.labels[column.name] = Label("net" if (sign * kw < 0).any() else "import", sign)


def _find_export(flows: ColumnFlows) -> None:
    """It runs by day, and only while nothing is bought."""
    sample, hours = flows.sample, flows.sample.hours
    if flows.having("export", "net"):
        return
    by_day = [each for each in flows.unnamed() if behaviour.is_daytime_only(hours, sample.kw(each))]
    turns = [each for each in by_day if behaviour.take_turns(sample.kw(each), flows.kw("import"))]
    if len(turns) == 1 and (flows.having("solar") or behaviour.peaks_at_noon(hours, sample.kw(*turns))):
        flows.labels[turns[0].name] = Label(
            "export" if flows.kw("solar").any() and not flows.having("battery") else None
        )
    elif len(flows.unnamed()) == 2 and len(by_day) == 1 and not flows.having("use", "import"):
        one, other = map(sample.kw, flows.unnamed())
        if behaviour.take_turns(one, other) and behaviour.peaks_at_noon(hours, sample.kw(*by_day)):
            flows.labels |= {each.name: Label(None) for each in flows.unnamed()}


def _find_use(flows: ColumnFlows) -> None:
    """The one column beside solar is the use if it takes no notice of a sun that outdoes it, and would stop an import."""
    sample, solar = flows.sample, np.abs(flows.kw("solar"))
    if flows.having(None, "use", *GRID_FLOWS) or len(flows.unnamed()) != 1:
        return
    (column,) = flows.unnamed()
    kw = sample.kw(column)
    outdone = solar > 1.5 * kw
    is_unmoved = (
        abs(behaviour.response(sample.hours, solar, kw)) < 0.15 and behaviour.mean_of(kw, outdone) > 0.6 * kw.mean()
    )
    if column.unit and behaviour.is_always_on(kw) and outdone.mean() > 0.05 and is_unmoved:
        flows.labels[column.name] = Label("use")


def _find_battery(flows: ColumnFlows) -> None:
    """With no balance to show its sign, a battery is taken to charge from the sun, if it plainly does."""
    sample, solar = flows.sample, np.abs(flows.kw("solar"))
    for column in flows.having(*BATTERY_FLOWS):
        kw, is_signed = sample.kw(column), flows.labels[column.name].flow == "battery"
        if column.name in flows.balanced or not (is_signed or behaviour.runs_both_ways(kw)):
            continue
        by_day, by_night = (
            behaviour.mean_of(kw, where)
            for where in (solar > 0.2 * behaviour.peak(solar), solar <= 0.04 * behaviour.peak(solar))
        )
        is_power = column.unit or not sample.usual_unit
        if is_power and behaviour.runs_both_ways(kw) and by_day * by_night < 0:
            flows.labels[column.name] = Label("battery", 1 if by_night > 0 else -1)
        elif is_power and behaviour.runs_both_ways(kw) and solar.any() and not flows.having(*GRID_FLOWS):
            flows.labels[column.name] = Label(None)
        else:
            del flows.labels[column.name]
