"""How the figures stand up on the metered office: on weeks that the search never saw, and from its bills alone."""

from pathlib import Path

import numpy as np

from benchmarks.measure import show
from benchmarks.sites import SIZING, series, sites
from engine.base.progress import Progress
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.study import prepare, run_study, with_bound
from engine.study.offer import price


def _alternate_weeks(project: Project, parity: int) -> Project:
    """A year made of the even or the odd weeks alone: each also stands in for its neighbour."""
    site = site_year(project)
    days = np.arange(len(site.calendar.days))
    taken = np.where(days // 7 % 2 == parity, days, days + (7 if parity else -7))
    taken = np.where(taken > days[-1], taken - 14, taken)
    return project.changed(
        site={"load": series(site.load_kw.reshape(len(days), -1)[taken].ravel(), 60, str(site.calendar.months[0]))}
    )


def held_out(office: Path | None, _folder: Path) -> None:
    if office is None:
        return
    settings: dict[str, dict[str, dict[str, object]]] = {
        "Levels by month": {},
        "Six windows": {"control": {"max_windows": 6}},
        "Levels by month, cautious": {"search": {"cautious": True}},
        "Six windows, cautious": {"control": {"max_windows": 6}, "search": {"cautious": True}},
    }
    halves = [_alternate_weeks(sites(office)["office"], parity) for parity in (0, 1)]
    bound = np.mean([with_bound(run_study(half)).battery_saving_bound or 0 for half in halves])
    rows = []
    for name, changes in settings.items():
        figures = []
        for seen, unseen in (halves, halves[::-1]):
            tuned, judge = run_study(seen.changed(**changes)), prepare(unseen, Progress())
            design, limits = tuned.offer.design, tuned.offer.life.limits
            replayed = price(judge, design, limits)
            breaks = (replayed.life.after.usage.peak_kw[0, 0] > limits[0, 0] + 1e-4).any(axis=1).mean()
            assert tuned.risk and tuned.risk.battery_saving_p50
            figures.append(
                [
                    tuned.battery_saving,
                    tuned.risk.battery_saving_p50,
                    price(judge, design.without_battery()).bill - replayed.bill,
                    tuned.risk.limit_breaks or 0,
                    breaks,
                ]
            )
        means = np.mean(figures, axis=0)
        rows.append(
            [
                name,
                *(f"{saving:,.0f} ({saving / bound:.0%})" for saving in means[:3]),
                *(f"{share:.0%}" for share in means[3:]),
            ]
        )
    headings = ["Schedule", "Quoted", "Forecast P50", "On the other weeks", "Forecast breaks", "Breaks seen"]
    show("The battery's saving in THB (and share of the bound), tuned on alternate weeks", headings, rows)


def from_bills(office: Path | None, _folder: Path) -> None:
    if office is None:
        return
    project = sites(office)["office"]
    metered, sized, usage = run_study(project), run_study(project.changed(**SIZING)).offer, site_year(project).usage()
    rows = []
    for name, keys in {
        "On-peak, off-peak and kW": ("on_peak_kwh", "off_peak_kwh", "peak_kw"),
        "Total kWh only": ("kwh",),
    }.items():
        figures = {
            "kwh": usage.import_kwh.sum(axis=1),
            "on_peak_kwh": usage.import_kwh[:, 0],
            "off_peak_kwh": usage.import_kwh[:, 1],
            "peak_kw": usage.peak_kw[:, 0],
        }
        bills = [
            {"month": f"{month:%Y-%m}", **{key: figures[key][at] for key in keys}}
            for at, month in enumerate(metered.site.calendar.months)
        ]
        errors = []
        for seed in range(1, 6):
            guess = project.changed(
                site={"load": {"kind": "bills", "site_kind": "office", "bills": bills, "seed": seed}}
            )
            result, offer = run_study(guess), run_study(guess.changed(**SIZING)).offer
            solar = (result.bill_before - result.pv_only.bill) / (metered.bill_before - metered.pv_only.bill)
            errors.append(
                np.array(
                    [
                        solar,
                        result.battery_saving / metered.battery_saving,
                        offer.pv_kwp / sized.pv_kwp,
                        offer.battery_kwh / sized.battery_kwh,
                    ]
                )
                - 1
            )
        rows.append(
            [name, *(f"{each[0]:+.1%} ({each.min():+.1%} to {each.max():+.1%})" for each in np.array(errors).T)]
        )
    show(
        "Error from twelve bills, at seed 1 (and over five seeds)",
        ["Bills give", "Saving of 300 kWp", "Saving of 300 kWh, 150 kW", "Best kWp", "Best kWh"],
        rows,
    )
