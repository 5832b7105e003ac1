"""A year of interval readings, from a table with a time column."""

from pathlib import Path

import numpy as np
import pandas as pd

from engine.project.site import Reading, Series
from engine.readers.containers import read_rows
from engine.readers.numbers import parse_numbers
from engine.schema import unknown, validated
from engine.text import InputError, text


def read_series(path: Path, reading: Reading) -> Series:
    headings, *rows = read_rows(path)
    column = reading.column or headings[1]
    if column not in headings:
        raise InputError(unknown(column, headings[1:]), "column")
    cells = [row[0] for row in rows]
    orders = [reading.date_order == "day_first"] if reading.date_order else [False, True]
    for day_first in orders:
        times = pd.to_datetime(pd.Series(cells), format="mixed", dayfirst=day_first, errors="coerce")
        steps = times.diff().dt.total_seconds().to_numpy()[1:] / 60
        if len(steps) and (steps == steps[0]).all():
            break
    else:
        raise InputError(text("The times in {file} are not evenly spaced. Mend the gaps.", file=path.name))
    unit = reading.unit or "kW"
    scale = {"W": 1e-3, "k": 1.0, "M": 1e3}[unit[0]] * (60 / steps[0] if unit.endswith("h") else 1)
    kw = parse_numbers([row[headings.index(str(column))] for row in rows], "point") * scale
    fields = {
        "source": path.name,
        "start": times[0].date(),
        "step_minutes": int(steps[0]),
        "kw": np.asarray(kw).tolist(),
    }
    return validated(Series, fields)
