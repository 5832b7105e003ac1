"""Charts and pictures as plain shapes for the PDF's template. Every place is a share of the drawing, from 0 to 1."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from engine.report.quote.headline_figures import kwh_words
from engine.report.shapes.chart import Chart
from engine.report.shapes.glance import EnergyFlows

Say = Callable[[object], str]
NODE_GAP = 0.12
LEAST_NODE = 0.1  # of the height: the room that a label needs


def _ticks(low: float, high: float, most: int) -> list[float]:
    """Round numbers that span a range."""
    least = (high - low or abs(high) or 1) / most
    decade = 10 ** math.floor(math.log10(least))
    step = next(decade * each for each in (1, 2, 5, 10) if decade * each >= least)
    first = math.floor(low / step + 1e-9)
    return [step * count for count in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def _tick_words(value: float) -> str:
    return f"{round(value, 6) + 0.0:,.12g}"


def chart_shapes(chart: Chart, say: Say) -> dict[str, Any]:
    values = [np.array(trace.values, dtype=float) for trace in chart.traces]
    known = np.concatenate([*values, [0.0] if chart.kind == "bars" or chart.from_zero else []])
    ticks = _ticks(float(np.nanmin(known)), float(np.nanmax(known)), 7)

    def up(value: float) -> float:
        return round(float(value - ticks[0]) / (ticks[-1] - ticks[0]), 4)

    shapes: dict[str, Any] = {
        "title": say(chart.title),
        "x_label": say(chart.x_label),
        "keys": [[say(trace.label), trace.colour] for trace in chart.traces if trace.label and len(values) > 1],
        "y_ticks": [[up(tick), _tick_words(tick), abs(tick) < 1e-9] for tick in ticks],
    }
    if chart.kind == "bars":
        slot = 1 / len(chart.x)
        width = 0.8 * slot / len(values)
        bars = [
            [(at + 0.1) * slot + index * width, width * 0.92, *sorted((up(0), up(value))), trace.colour]
            for index, trace in enumerate(chart.traces)
            for at, value in enumerate(np.nan_to_num(values[index]))
        ]
        names = [[(at + 0.5) * slot, say(name)] for at, name in enumerate(chart.x)]
        return shapes | {"x_ticks": names, "bars": bars, "lines": [], "marks": []}

    x = np.array(chart.x, dtype=float)

    def along(value: float) -> float:
        return round(float((value - x[0]) / (x[-1] - x[0] or 1)), 4)

    named = chart.x_ticks or [(tick, _tick_words(tick)) for tick in _ticks(x[0], x[-1], 10)]
    lines = [
        [[[along(at), up(value)] for at, value in zip(x, each, strict=False) if np.isfinite(value)], trace.colour]
        for trace, each in zip(chart.traces, values, strict=True)
    ]
    return shapes | {
        "x_ticks": [[along(at), say(name)] for at, name in named if x[0] <= at <= x[-1]],
        "bars": [],
        "lines": [line for line in lines if line[0]],
        "marks": [[along(at), say(name)] for at, name in chart.marks if x[0] <= at <= x[-1]],
    }


def flow_shapes(flows: EnergyFlows, say: Say) -> dict[str, Any]:
    """A band for each stream, as thick as its energy, from its source on the left to its use on the right."""
    streams, total = flows.streams, sum(stream.kwh for stream in flows.streams)
    sides = [[stream.source for stream in streams], [stream.use for stream in streams]]
    gaps = [NODE_GAP * (len(set(names)) - 1) for names in sides]
    thickness = [stream.kwh / total * (1 - LEAST_NODE - max(gaps)) for stream in streams]
    tops, labels = [], list[list[Any]]()
    for names, gap in zip(sides, gaps, strict=True):
        nodes = list(dict.fromkeys(names))
        start = (1 - sum(thickness) - gap) / 2
        side = [start + sum(thickness[:at]) + NODE_GAP * nodes.index(name) for at, name in enumerate(names)]
        tops.append(side)
        labels.append([])
        for node in nodes:
            own = [at for at, name in enumerate(names) if name == node]
            kwh = kwh_words(sum(streams[at].kwh for at in own))
            labels[-1].append([side[own[0]], sum(thickness[at] for at in own), say(node), f"{kwh} kWh"])
    bands = []
    for stream, left, right, thick in zip(streams, tops[0], tops[1], thickness, strict=True):
        of_its_use = stream.kwh / sum(other.kwh for other in streams if other.use == stream.use)
        bands.append([left, right, thick, stream.colour, f"{of_its_use:.0%}" if of_its_use < 1 else ""])
    return {"title": say(flows.title), "bands": bands, "sources": labels[0], "uses": labels[1]}
