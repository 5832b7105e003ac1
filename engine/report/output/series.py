"""The study year, step by step."""

import csv
import io
from dataclasses import fields

import numpy as np

from engine.study.result import Result


def series_columns(result: Result) -> dict[str, np.ndarray]:
    return {item.name: getattr(result.flows, item.name) for item in fields(result.flows)}


def series_csv(result: Result) -> bytes:
    columns = series_columns(result)
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["time", *columns])
    times = np.datetime_as_string(result.site.calendar.times, unit="s")
    writer.writerows(zip(times, *((values.round(9) + 0.0).tolist() for values in columns.values()), strict=True))
    return file.getvalue().encode()
