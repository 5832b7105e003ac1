"""How fast the search and the readers are, and how near the search comes to the bound."""

import os
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import command, show, timed
from benchmarks.peers import best_possible_npv, gene_per_hour
from benchmarks.sam import PEAK_SHAVING, RETAIL_RATES, run_sam
from benchmarks.sites import SIZING, office_data, series, sites
from engine.base.files import write_json
from engine.base.progress import Cancelled, Progress
from engine.profiles.calendar import restep
from engine.profiles.site_year import site_year
from engine.project.variants import on_expected_basis
from engine.store.projects import save_project
from engine.study import prepare, run_study, with_bound
from engine.valuation.life import life_of

AGEING = {"end_of_life_capacity": 0.8, "calendar_fade_per_year": 0.005, "self_discharge_per_month": 0.01}


def controllers(office: Path | None, _folder: Path) -> None:
    rows = []
    for name, project in sites(office).items():
        prepare(project, Progress())
        found, seconds = timed(partial(run_study, project))
        result = with_bound(found)
        bound = result.battery_saving_bound or 1
        six = run_study(project.changed(control={"max_windows": 6})).battery_saving
        sam = [run_sam(result, controller) for controller in (RETAIL_RATES, PEAK_SHAVING)]
        rows.append(
            [
                name,
                f"{bound:,.0f}",
                f"{result.battery_saving / bound:.1%} in {seconds:.1f} s",
                f"{six / bound:.1%}",
                *(f"{run.saving / bound:.0%} in {run.seconds:.2f} s" for run in sam),
                f"{sam[0].round_trip:.2f}",
                f"{gene_per_hour(result, 20) / bound:.0%}",
            ]
        )
    headings = [
        "Site",
        "Bound (THB)",
        "SunQuote",
        "With six windows",
        "SAM retail rates",
        "SAM peak shaving",
        "SAM's round trip",
        "A gene per hour, 20 s",
    ]
    show("Share of the bound, with a fixed battery", headings, rows)


def sizing(office: Path | None, folder: Path) -> None:
    rows = []
    for name, fixed in sites(office).items():
        if name != "home":  # its blocks are beyond the sizing programme, and no battery pays there
            project = fixed.changed(**SIZING)
            best, lp_seconds = timed(partial(best_possible_npv, project))
            runs = [timed(partial(run_study, project.changed(search={"seed": seed}))) for seed in range(1, 11)]
            npvs, seconds = (
                np.array([result.offer.owner.npv for result, _ in runs]),
                np.median([each for _, each in runs]),
            )
            rows.append(
                [
                    name,
                    f"{best:,.0f} in {lp_seconds:.1f} s",
                    f"{npvs[0] / best:.2%}",
                    f"{npvs.min() / best:.2%}",
                    f"{np.ptp(npvs) / npvs.mean():.2%}",
                    f"{seconds:.1f} s",
                    f"{lp_seconds / seconds:.1f}x",
                ]
            )
    show(
        "Sizing, against a cold HiGHS programme",
        ["Site", "Best possible NPV", "Seed 1", "Worst of ten seeds", "Spread", "Search", "Speed"],
        rows,
    )


def against_sam(office: Path | None, folder: Path) -> None:
    if office is None:
        return
    data = office_data(office) | {"format": 2}
    write_json(folder / "sizing.json", data | {key: data[key] | sizes for key, sizes in SIZING.items()})
    seconds, megabytes = command("run", folder / "sizing.json", "--no-bound", repeats=5)
    project = sites(office)["office"]
    result = run_study(project)
    retail, shaving = (
        run_sam(result, RETAIL_RATES, 15, (True,)).seconds,
        run_sam(result, PEAK_SHAVING, 25, (True,)).seconds,
    )
    evaluator = prepare(
        project.changed(battery=AGEING, pv={"degradation_per_year": 0.005}, finance={"years": 25}), Progress()
    )
    life, solving = timed(lambda: life_of(evaluator, result.offer.design), 5)
    _, one = timed(lambda: life_of(evaluator, result.offer.design, life.limits), 5)
    show(
        "The office, against SAM",
        ["What", "SunQuote", "SAM", "Speed"],
        [
            [
                "The whole sizing command; one retail-rate run of 15 years",
                f"{seconds:.1f} s, {megabytes:.0f} MB",
                f"{retail:.1f} s",
                f"{retail / seconds:.1f}x",
            ],
            [
                "One design over 25 years, billed; a peak-shaving run",
                f"{one * 1000:.0f} ms",
                f"{shaving:.1f} s",
                f"{shaving / one:.0f}x",
            ],
            [
                "The same, also solving each year's import limits",
                f"{solving * 1000:.0f} ms",
                f"{shaving:.1f} s",
                f"{shaving / solving:.0f}x",
            ],
        ],
    )


def scaling(office: Path | None, folder: Path) -> None:
    fine = on_expected_basis(
        sites(None)["factory"]
        .changed(**SIZING)
        .changed(battery=AGEING, pv={"degradation_per_year": 0.005}, finance={"years": 25})
    )
    hourly = fine.changed(site={"load": series(restep(site_year(fine).load_kw, 15, 60), 60)})
    times, rows = [], []
    for name, project in (("hourly", hourly.changed(finance={"years": 10})), ("hourly", hourly), ("15-minute", fine)):
        steps = len(site_year(project).load_kw) * project.finance.years
        save_project(project, folder / "site.json")
        seconds, megabytes = command("run", folder / "site.json", "--no-bound")
        times.append(seconds)
        rows.append(
            [
                f"The factory sized over {project.finance.years} years with ageing, {name}: {steps:,} steps",
                f"{seconds:.1f} s, {megabytes:.0f} MB",
                f"{seconds / times[0]:.1f}x the first",
            ]
        )
    threaded = {"15-minute factory": fine} | (
        {"office": on_expected_basis(sites(office)["office"].changed(**SIZING))} if office else {}
    )
    for name, project in threaded.items():
        runs = []
        for threads in "12":
            os.environ["SUNQUOTE_THREADS"] = threads
            runs.append(timed(partial(run_study, project)))
        del os.environ["SUNQUOTE_THREADS"]
        same = "the same answer" if runs[0][0].to_save() == runs[1][0].to_save() else "DIFFERENT ANSWERS"
        rows.append(
            [
                f"Sizing the {name} on one thread and two",
                f"{runs[0][1]:.1f} s and {runs[1][1]:.1f} s",
                f"{runs[0][1] / runs[1][1]:.2f}x, {same}",
            ]
        )
    result, whole = timed(partial(run_study, fine))
    delays = [_cancel_delay(partial(run_study, fine), whole * share) for share in np.linspace(0.01, 0.97, 7)]
    delays += [_cancel_delay(partial(with_bound, result), after) for after in (0.02, 0.3, 1)]
    rows.append([f"Cancel at {len(delays)} moments of that search and its bound", f"{max(delays):.2f} s at worst", ""])
    show("Scaling and cancel", ["What", "Measured", "Ratio"], rows)


def _cancel_delay(work: Callable[[Progress], object], after: float) -> float:
    progress, start = Progress(), time.perf_counter()
    threading.Timer(after, progress.stop.set).start()
    try:
        work(progress)
    except Cancelled:
        return time.perf_counter() - start - after
    return 0.0


def reading(_office: Path | None, folder: Path) -> None:
    rows = []
    for count in (52_560, 262_800, 525_600):
        times = pd.date_range("2025-01-01", periods=count, freq="min").strftime("%d/%m/%Y %H:%M")
        table = pd.DataFrame({"Time": times, "Load (kW)": np.random.default_rng(0).uniform(0, 500, count)})
        table.to_csv(folder / "minutes.csv", index=False, float_format="%.3f")
        seconds, megabytes = command("inspect", folder / "minutes.csv")
        _, peer = timed(lambda: pd.to_datetime(pd.read_csv(folder / "minutes.csv")["Time"], format="%d/%m/%Y %H:%M"))
        rows.append([f"{count:,}", f"{seconds:.1f} s", f"{megabytes:.0f} MB", f"{peer:.1f} s"])
    show("The whole inspect command, on one-minute data", ["Rows", "Time", "Memory", "pandas, told the format"], rows)
