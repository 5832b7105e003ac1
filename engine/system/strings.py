"""Wiring panels into strings that suit their inverters' voltage, current and trackers.

A string lies on one roof face. The strings on one tracker are equal, and share a face.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from engine.project.products import Inverter, Panel

COLDEST_C, HOTTEST_CELL_C, RATED_C = 10, 70, 25
# Where a datasheet's are not entered. Few panels sold today are worse.
USUAL_VOC_PER_DEGREE, USUAL_VMP_PER_DEGREE = -0.003, -0.004
MOST_INVERTERS = 200  # beyond this, strings are left to the designer
MOST_TRIES = 3000


class DcInputs(NamedTuple):
    """What one inverter takes of one panel. A figure that is not stated sets no limit."""

    shortest: int  # panels in a string
    longest: int
    in_parallel: int  # strings on a tracker
    trackers: int
    most_panels: int
    kw: float
    may_be_empty: bool = False  # a hybrid that is there for its battery


class Feed(NamedTuple):
    """The panels of one face that go to one inverter."""

    inverter: int
    face: int
    panels: int


class String(NamedTuple):
    inverter: int
    tracker: int
    face: int
    panels: int


def cold_volts(panel: Panel) -> float | None:
    """Open-circuit, on the coldest morning."""
    slope = USUAL_VOC_PER_DEGREE if panel.voc_per_degree is None else panel.voc_per_degree
    return panel.voc_v and panel.voc_v * (1 + slope * (COLDEST_C - RATED_C))


def hot_volts(panel: Panel) -> float | None:
    """Working, on the hottest afternoon."""
    slope = USUAL_VMP_PER_DEGREE if panel.vmp_per_degree is None else panel.vmp_per_degree
    return panel.vmp_v and panel.vmp_v * (1 + slope * (HOTTEST_CELL_C - RATED_C))


def dc_inputs(panel: Panel, inverter: Inverter, dc_ac_ratio: float) -> DcInputs:
    by_ratio = math.ceil(inverter.kw * dc_ac_ratio / panel.kwp - 1e-9)  # rounded up, as it binds only the whole system
    most = math.floor(inverter.max_pv_kwp / panel.kwp + 1e-9) if inverter.max_pv_kwp else by_ratio
    cold, hot = cold_volts(panel), hot_volts(panel)
    in_parallel = inverter.strings_per_tracker or 1
    if panel.isc_a and inverter.max_isc_a:
        by_current = math.floor(inverter.max_isc_a / panel.isc_a + 1e-9)
        in_parallel = min(inverter.strings_per_tracker or by_current, by_current)
    return DcInputs(
        shortest=math.ceil(inverter.mppt_min_v / hot) if hot and inverter.mppt_min_v else 1,
        longest=min(math.floor(inverter.max_dc_v / cold), most) if cold and inverter.max_dc_v else most,
        in_parallel=in_parallel,
        trackers=inverter.trackers or most,
        most_panels=most,
        kw=inverter.kw,
    )


def can_be_wired(inverters: tuple[DcInputs, ...], faces: tuple[int, ...]) -> bool:
    """On one face, it is enough that each inverter can take its share, rounded either way. That is quick to see."""
    panels, kw = sum(faces), sum(each.kw for each in inverters)
    if panels and panels in faces:
        shares = {each: panels * each.kw / kw for each in set(inverters)}
        counts = [(each, round_to(share)) for each, share in shares.items() for round_to in (math.floor, math.ceil)]
        if all(count and _trackers_needed(each, count) <= each.trackers for each, count in counts):
            return True
    return feeds(inverters, faces) is not None


def feeds(inverters: tuple[DcInputs, ...], faces: tuple[int, ...]) -> list[Feed] | None:
    """The faces' panels shared out, as nearly as may be in proportion to the inverters' power. None if they cannot be."""
    used = [face for face, count in enumerate(faces) if count]
    if not used:
        return [] if all(each.may_be_empty for each in inverters) else None
    room_from = list(accumulate(each.most_panels for each in reversed(inverters)))[::-1]
    kw_from = list(accumulate(each.kw for each in reversed(inverters)))[::-1]
    dead_ends: set[tuple[int, ...]] = set()

    def next_inverter(at: int, step: int, on_face: int) -> list[Feed] | None:
        return wire(at + 1, inverters[at + 1].trackers, 0, step, on_face) if at + 1 < len(inverters) else None

    def wire(at: int, trackers: int, taken: int, step: int, on_face: int) -> list[Feed] | None:
        """Inverter `at` has some trackers free and some panels already. `on_face` are left of face `used[step]`."""
        state, inputs = (at, trackers, taken, step, on_face), inverters[at]
        if state in dead_ends or len(dead_ends) > MOST_TRIES:
            return None
        left = on_face + sum(faces[face] for face in used[step + 1 :])
        its_share = round((left + taken) * inputs.kw / kw_from[at]) - taken
        fewest, most = (
            min(max(left - (room_from[at] - inputs.most_panels), 1), on_face),
            min(on_face, inputs.most_panels - taken),
        )
        for count in _nearest_first(its_share, fewest, most):
            if (needed := _trackers_needed(inputs, count)) > trackers:
                continue
            if count == left:
                rest: list[Feed] | None = [] if all(each.may_be_empty for each in inverters[at + 1 :]) else None
            elif count < on_face:
                rest = next_inverter(at, step, on_face - count)
            else:
                following = step + 1, faces[used[step + 1]]
                rest = wire(at, trackers - needed, taken + count, *following) or next_inverter(at, *following)
            if rest is not None:
                return [Feed(at, used[step], count), *rest]
        dead_ends.add(state)
        return None

    return wire(0, inverters[0].trackers, 0, 0, faces[used[0]]) if inverters else None


def strings(inverters: tuple[DcInputs, ...], wired: list[Feed]) -> list[String]:
    """Long and nearly equal strings, spread over the trackers."""
    found: list[String] = []
    for number, inputs in enumerate(inverters):
        its_feeds = [feed for feed in wired if feed.inverter == number]
        spare = inputs.trackers - sum(_trackers_needed(inputs, feed.panels) for feed in its_feeds)
        tracker = 0
        for feed in its_feeds:
            needed = _trackers_needed(inputs, feed.panels)
            loads = _nearly_equal(inputs, needed + spare, feed.panels) or list(_uneven(inputs, needed, feed.panels))
            spare -= len(loads) - needed
            for in_parallel, length in loads:
                found += [String(number, tracker, feed.face, length)] * in_parallel
                tracker += 1
    return found


def _nearly_equal(inputs: DcInputs, trackers: int, panels: int) -> list[tuple[int, int]]:
    """Each tracker's number of strings and their length: as few as will do, which differ by at most one panel."""
    for count in range(math.ceil(panels / inputs.longest), panels // inputs.shortest + 1):
        length, longer = divmod(panels, count)
        by_length = {length + 1: longer, length: count - longer}
        used = {each: math.ceil(number / inputs.in_parallel) for each, number in by_length.items() if number}
        if sum(used.values()) > trackers:
            continue
        while sum(used.values()) < min(trackers, count):
            used[max(used, key=lambda each: by_length[each] / used[each])] += 1
        return [
            (by_length[each] // its + (tracker < by_length[each] % its), each)
            for each, its in used.items()
            for tracker in range(its)
        ]
    return []


def _uneven(inputs: DcInputs, trackers: int, panels: int) -> Iterator[tuple[int, int]]:
    """The same, where the trackers are too few for that."""
    for left in range(trackers, 0, -1):
        ways = [way for way in _tracker_loads(inputs) if _holds(inputs, left - 1, panels - way[0] * way[1])]
        even = panels / left
        in_parallel, length = min(ways, key=lambda way: (abs(way[0] * way[1] - even), way[0], -way[1]))
        yield in_parallel, length
        panels -= in_parallel * length


def _tracker_loads(inputs: DcInputs) -> list[tuple[int, int]]:
    lengths = range(inputs.shortest, inputs.longest + 1)
    return [(in_parallel, length) for in_parallel in range(1, inputs.in_parallel + 1) for length in lengths]


@lru_cache(maxsize=256)
def _reach(inputs: DcInputs) -> list[int]:
    """For each number of trackers in use, an integer whose bit n is set if they can hold exactly n panels."""
    loads = {in_parallel * length for in_parallel, length in _tracker_loads(inputs)}
    reach, within = [1], (1 << inputs.most_panels + 1) - 1
    while len(reach) <= inputs.trackers and reach[-1]:
        more = 0
        for load in loads:
            more |= reach[-1] << load
        reach.append(more & within)
    return reach


def _holds(inputs: DcInputs, trackers: int, panels: int) -> bool:
    reach = _reach(inputs)
    return panels >= 0 and trackers < len(reach) and bool(reach[trackers] >> panels & 1)


@lru_cache(maxsize=8192)
def _trackers_needed(inputs: DcInputs, panels: int) -> int:
    """More than it has, if no number will do."""
    return next((count for count, bits in enumerate(_reach(inputs)) if bits >> panels & 1), inputs.trackers + 1)


def _nearest_first(wanted: int, low: int, high: int) -> Iterator[int]:
    wanted = min(max(wanted, low), high)
    for distance in range(max(wanted - low, high - wanted) + 1):
        yield from (each for each in dict.fromkeys((wanted + distance, wanted - distance)) if low <= each <= high)
