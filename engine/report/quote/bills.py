"""The bills before and after: the mean month at a glance, and each month beside the customer's own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import joined, month_name, number, text
from engine.profiles.loads import load_of
from engine.project import Project
from engine.report.quote.headline_figures import HeadlineFigures
from engine.report.quote.money import in_money, month_label, vat_note
from engine.report.quote.plainly import about, exactly
from engine.report.shapes.glance import Bar, Comparison
from engine.report.shapes.table import Cell, Table, money
from engine.study.offer import Offer
from engine.study.result import Result

NOTICEABLE = 0.1  # of a month's kWh

Column = tuple[str, Floats, Callable[[Floats], float]]  # a heading, the months, and what makes the year of them


def monthly_comparison(project: Project, offer: Offer) -> Comparison:
    figures = HeadlineFigures.of(project, offer)
    before, after = figures.monthly_bills
    now = Bar(
        text("Without the system") if project.site.planned_loads else text("Now"), before, about(project, before, 1)
    )
    title = text("Electricity in an average month")
    if project.finance.vat_registered and project.billed_tariff.vat_rate:
        title = text("Electricity in an average month, before VAT")
        if typed := figures.typed_bill:
            now = replace(now, label=text("Now ({amount} with VAT)", amount=exactly(project, typed)))
    after_words = about(project, after, 1)
    if after < 0:
        after_words = text("nothing, and you are paid {amount}", amount=about(project, -after, 1))
    after_label = text("With the system")
    if project.is_ppa:
        after_label = text("With the system, PPA payments included")
    elif offer.life.savings.export_income[0, 0] > 0:
        after_label = text("With the system, less what you sell")
    return Comparison(title, now, Bar(after_label, after, after_words))


def panels_alone_label(offer: Offer) -> str:
    """With their size, since the best solar alone may have another."""
    return text("{kwp} kWp, no battery", kwp=number(offer.pv_kwp))


def monthly_bills(result: Result) -> Table:
    project, offer, before, after = result.project, result.offer, result.before, result.offer.life.after
    expected_kwh, own_kwh = before.usage.import_kwh.sum(axis=-1), _own_kwh(result)
    columns: list[Column] = [(text("Bill before"), before.total, np.sum)]
    if offer.battery_kwh and offer.pv_kwp:
        columns.append((panels_alone_label(offer), result.pv_only.monthly_bills, np.sum))
    columns += [
        (text("Bill after"), offer.monthly_bills, np.sum),
        (text("Reduction"), before.total - offer.monthly_bills, np.sum),
    ]
    if differs := bool((np.abs(own_kwh - expected_kwh) >= 1).any()):
        columns.append((load_of(project.site.load).own_kwh_heading, own_kwh, np.sum))
    columns += [
        (text("kWh before"), expected_kwh, np.sum),
        (text("kWh after"), after.usage.import_kwh[0, 0].sum(axis=-1), np.sum),
    ]
    if before.billed_kw.size and after.billed_kw.size and not project.switch_tariff:
        columns += [
            (text("Billed kW before"), before.billed_kw[:, 0], np.max),
            (text("Billed kW after"), after.billed_kw[0, 0, :, 0], np.max),
        ]
    credits, earlier = after.credits, offer.life.before.credits
    optional = [
        (text("Export credit before"), (earlier.used + earlier.paid)[0]),
        (text("Export credit"), (credits.used + credits.paid)[0, 0]),
        (text("Credit expired"), credits.expired[0, 0]),
    ]
    columns += [(label, values, np.sum) for label, values in optional if values.any()]
    rows: list[list[Cell]] = [
        [month_label(project, month), *(_known(values[index]) for _, values, _ in columns)]
        for index, month in enumerate(result.site.calendar.months)
    ]
    rows.append([text("Year"), *(_known(total(values)) for _, values, total in columns)])
    notes = [
        _why_not_their_own(result),
        _furthest_month(result, own_kwh, expected_kwh) if differs else "",
        text("The bill after is net of export credit.") if credits.earned.any() else "",
        text("The bill after is the utility's; the PPA invoice comes on top.") if project.is_ppa else "",
        vat_note(project),
    ]
    headings = [text("Month"), *(label for label, _, _ in columns)]
    return Table(in_money(text("Utility bills in year 1"), project), headings, rows, joined(notes), has_total=True)


def _known(value: float) -> Cell:
    return money(None if np.isnan(value) else value)


def _own_kwh(result: Result) -> Floats:
    """[12] what the customer's bills or readings say was bought; NaN where they do not say."""
    site, calendar = result.project.site, result.site.calendar
    if site.existing_solar and site.existing_solar.load_is == "use":
        return np.full(12, np.nan)
    return load_of(site.load).own_kwh(calendar)


def _why_not_their_own(result: Result) -> str:
    site = result.project.site
    load = load_of(site.load)
    as_given = text("The months are those of the load data, at today's rates.")
    is_use = site.existing_solar and site.existing_solar.load_is == "use"
    return joined(
        [
            load.bills_note() if result.project.basis.is_lifelike else as_given,
            load.gaps_note(),
            is_use and text("They are for all that you use, less what the existing panels should make."),
            site.planned_loads and text("They include the planned loads."),
        ]
    )


def _furthest_month(result: Result, own_kwh: Floats, expected_kwh: Floats) -> str:
    month = int(np.nanargmax(np.abs(own_kwh - expected_kwh)))
    if abs(own_kwh[month] - expected_kwh[month]) < NOTICEABLE * own_kwh[month]:
        return ""
    return text(
        "{month} differs most: {expected} kWh, where you had {own}.",
        month=month_name(result.site.calendar.months[month].month),
        expected=str(money(expected_kwh[month])),
        own=str(money(own_kwh[month])),
    )
