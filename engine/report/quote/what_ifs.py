"""What-ifs, as tables and charts."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.schema import PERCENT
from engine.base.text import number, text
from engine.project import Project
from engine.project.extras import VARIABLES
from engine.project.saved import Sweep, SweepPoint
from engine.report.inputs.listing import unit_text
from engine.report.quote.money import in_money
from engine.report.shapes.chart import BLUE, GREEN, ORANGE, PURPLE, SKY, Chart, Trace, with_unit
from engine.report.shapes.table import Cell, Figure, Table, amount, money, share
from engine.tariffs.model import period_label


def _axis(sweep: Sweep, project: Project) -> str:
    spec = VARIABLES["battery_kwh" if sweep.variable == "battery_map" else sweep.variable]
    return (
        with_unit(text(spec.label), unit_text(spec, project.tariff.currency)) if spec.unit else text("Battery ageing")
    )


def _value(sweep: Sweep, point: SweepPoint) -> Cell:
    if sweep.variable == "ageing":
        return text("On") if point.value else text("Off")
    return amount(point.value * (100 if VARIABLES[sweep.variable].unit == PERCENT else 1))


def npv_label(project: Project) -> str:
    return in_money(text("Customer's NPV") if project.is_ppa else text("NPV"), project)


def sweep_table(sweep: Sweep, project: Project) -> Table:
    lines = list(sweep.points[0].discounts or {})
    if all(len(set((point.discounts or {}).values())) == 1 for point in sweep.points):
        lines = lines[:1]
    headings = [_axis(sweep, project), text("Solar (kWp)"), text("Battery (kWh)"), text("Battery (kW)")]
    headings += (
        [text("Discount: {line}", line=period_label(line)) for line in lines] if len(lines) != 1 else [text("Discount")]
    )
    priced = sweep.points[0].price_per_kwh is not None
    headings += [text("Price per kWh")] * priced + [npv_label(project)] + [text("Investor's NPV")] * project.is_ppa
    headings += [text("IRR"), text("Meets the target"), text("Operating time")]
    rows = [
        [
            _value(sweep, point),
            amount(point.pv_kwp),
            amount(point.battery_kwh),
            amount(point.battery_kw),
            *(share((point.discounts or {})[line], 2) for line in lines),
            *[Figure(point.price_per_kwh, 4)] * priced,
            money(point.customer_npv),
            *[money(point.npv)] * project.is_ppa,
            share(point.irr),
            text("Yes") if point.meets_target else text("No"),
            share(point.operating_fraction),
        ]
        for point in sweep.points
    ]
    roof = project.pv.limit_kwp
    too_large = roof is not None and any(point.pv_kwp > roof for point in sweep.points)
    note = text("Sizes above {kwp} kWp do not fit the roof.", kwp=number(roof or 0)) if too_large else ""
    return Table(text("What if: {variable}", variable=text(VARIABLES[sweep.variable].label)), headings, rows, note)


def sweep_charts(sweep: Sweep, project: Project) -> list[Chart]:
    points = sweep.points
    if sweep.variable == "battery_map":
        kwh, kw, npv = npv_map(sweep)
        traces = [
            Trace(f"{number(each)} kW", npv[:, index], (BLUE, ORANGE, GREEN, PURPLE, SKY)[index % 5])
            for index, each in enumerate(kw)
        ]
        return [Chart(npv_label(project), "lines", _axis(sweep, project), kwh, traces)]
    values = [_value(sweep, point) for point in points]

    def chart(title: str, *traces: Trace) -> Chart:
        if sweep.variable == "ageing":
            return Chart(
                title, "bars", _axis(sweep, project), [value for value in values if isinstance(value, str)], traces
            )
        return Chart(
            title,
            "lines",
            _axis(sweep, project),
            [value.value or 0.0 for value in values if isinstance(value, Figure)],
            traces,
        )

    shares = [Trace(text("IRR"), [point.irr and point.irr * 100 for point in points], BLUE)]
    if points[0].discounts:
        shares.append(
            Trace(text("Discount"), [max((point.discounts or {}).values()) * 100 for point in points], ORANGE)
        )
    sizes = [Trace("kWp", [point.pv_kwp for point in points], ORANGE)]
    if any(point.battery_kwh for point in points):
        shares.append(Trace(text("Operating time"), [point.operating_fraction * 100 for point in points], GREEN))
        sizes.append(Trace("kWh", [point.battery_kwh for point in points], GREEN))
        sizes.append(Trace("kW", [point.battery_kw for point in points], PURPLE))
    return [
        chart(npv_label(project), Trace("", [point.customer_npv for point in points], BLUE)),
        chart(text("Sizes"), *sizes),
        chart("%", *shares),
    ]


def npv_map(sweep: Sweep) -> tuple[list[float], list[float], Floats]:
    """kWh values, kW values, and the customer's [kWh, kW] NPV."""
    kwh, kw = sorted({point.value for point in sweep.points}), sorted({point.kw_value or 0.0 for point in sweep.points})
    return kwh, kw, np.array([point.customer_npv for point in sweep.points]).reshape(len(kwh), len(kw))
