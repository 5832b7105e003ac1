"""Whether the quote comes true: each site is quoted on its first year of readings, and checked on its second."""

from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import show
from benchmarks.sites import describe
from engine.base.schema import validated
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.project.site import LoadFile, LoadSeries
from engine.store.projects import read_source
from engine.study import run_study
from engine.study.check import Readings, check
from engine.tariffs.library import library_tariff

MEAN_KW = 200


def _two_years(path: Path) -> tuple[LoadSeries, LoadSeries]:
    """Scaled so that the first has the usual mean."""
    later = read_source(LoadFile(path=path.name), path.parent, library_tariff("th-3.2-mv"))
    scale = MEAN_KW / np.mean(later.other_year.kw)
    first, second = (
        LoadSeries(start=year.start, step_minutes=year.step_minutes, kw=(np.array(year.kw) * scale).tolist())
        for year in (later.other_year, later)
    )
    return first, second


def _as_bills(project: Project, site_kind: str) -> dict[str, Any]:
    site = site_year(project)
    usage = site.usage()
    bills = [
        {"month": f"{month:%Y-%m}", "on_peak_kwh": kwh[0], "off_peak_kwh": kwh[1], "peak_kw": peaks[0]}
        for month, kwh, peaks in zip(site.calendar.months, usage.import_kwh, usage.peak_kw, strict=True)
    ]
    return {"kind": "bills", "site_kind": site_kind, "bills": bills}


def _delivered(project: Project, second: LoadSeries) -> tuple[float, bool]:
    """The share of the quote that came, the battery's if there is one, and whether P90 held."""
    result = run_study(project)
    unmeasured = second.but(estimated=True)  # so that no time goes on fresh settings
    found = check(result, Readings(unmeasured, np.ones(len(second.kw), dtype=bool)))
    saving = "battery_saving" if project.battery else "customer_saving"
    assert result.risk is not None
    share = getattr(found.delivered, saving).sum() / getattr(found.quoted, saving).sum()
    return share, found.delivered.customer_saving.sum() >= result.risk.p90.saving


def year_ahead(files: list[Path]) -> None:
    rows = []
    for path in files:
        first, second = _two_years(path)
        data: dict[str, Any] = describe(first.dump(), 300, 200, 100) | {"format": 2, "control": {"max_windows": 6}}
        data["site"]["solar"] = {"kind": "place", "province": "Bangkok"}
        project = validated(Project, data)
        load = _as_bills(project, "factory_one_shift" if "factory" in path.name else "office")
        quotes = [
            project,
            project.changed(search={"basis": "study_year"}),
            project.changed(site={"load": load}, pv={"kwp": 500}, battery=None),
        ]
        outcomes = [_delivered(each, second) for each in quotes]
        rows.append([path.stem, *(f"{share:.2f}, P90 {'held' if held else 'missed'}" for share, held in outcomes)])
    show("Delivered over quoted", ["Site", "Battery, expected", "Battery, study year", "Solar, from bills"], rows)
