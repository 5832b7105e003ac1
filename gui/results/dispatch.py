"""Year 1 step by step: where the power comes from and the sun goes, above the state of charge; or as a heat map."""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtWidgets import QButtonGroup, QGraphicsRectItem, QWidget

from engine.base.arrays import Floats
from engine.base.text import month_name, month_text, number
from engine.report.quote.dispatch import LONGEST_IN_DETAIL, DispatchView, Layer, day_by_hour, piled, stacks
from engine.report.shapes.chart import GREEN
from engine.study.result import Result
from gui import theme
from gui.language import shown, tr
from gui.widgets.basic import Choice, Slot, button, column, label, panel, row
from gui.widgets.plots import Canvas, HeatMap

DAY = 86400
HEAT_MAP = 0  # in place of a number of days
SHADE = "E4E8EE"


def clock(seconds: float) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=float(seconds))


class TimeAxis(pg.DateAxisItem):
    """The site's own clock, whatever the computer's time zone, in the window's language."""

    def __init__(self) -> None:
        super().__init__("bottom", utcOffset=0)

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        def words(moment: datetime) -> str:
            if spacing > 20 * DAY:
                return shown(month_name(moment.month))
            return (
                f"{moment:%H:%M}" if moment.hour or moment.minute else f"{moment.day} {shown(month_name(moment.month))}"
            )

        return [words(clock(value)) for value in values]


def year_map(title: str, values: Floats, result: Result) -> HeatMap:
    calendar = result.site.calendar
    months = [((month - calendar.months[0]).days + 15.0, shown(month_name(month.month))) for month in calendar.months]
    hours = [(hour * calendar.steps_per_day / 24, f"{hour:02}:00") for hour in range(0, 25, 3)]
    return HeatMap(shown(title), values, months, hours)


class DispatchPage(QWidget):
    def __init__(self, result: Result) -> None:
        super().__init__()
        self.view = view = DispatchView.of(result)
        self._result, self._stacks = result, stacks(result)
        self.canvas = Canvas(230, zooms=True)
        self.plots: list[pg.PlotItem] = []
        self._areas = [self._add_stack(title, layers) for title, layers in self._stacks.items()]
        self.power = self.plots[0]
        self._charge_curve = None
        if view.charge_percent is not None:
            charge = self._plot(tr("Charge (%)"), [], stretch=2)
            self._charge_curve = charge.plot(view.edges, view.charge_percent, antialias=False)
            charge.setYRange(-10, 110)  # room for the labels at 0 and 100
        for plot in self.plots[:-1]:
            plot.getAxis("bottom").setStyle(showValues=False)
        self.power.sigXRangeChanged.connect(self._draw)
        self.canvas.scene().sigMouseMoved.connect(self._point)

        self.day = label("", "heading", wrap=False)
        self.spans = QButtonGroup(self)
        for days, name in ((1, tr("Day")), (7, tr("Week")), (366, tr("Year")), (HEAT_MAP, tr("Heat map"))):
            self.spans.addButton(each := button(name, self._change_span), days)
            each.setCheckable(True)
        self.spans.button(7).setChecked(True)
        months = {
            step: month_text(month) for step, month in zip(view.monthly_peaks, result.site.calendar.months, strict=True)
        }
        self.peaks = Choice(months).fit().on_pick(self.show_peak)
        self.peaks.setPlaceholderText(tr("Jump to a month's peak"))
        self.peaks.setMinimumWidth(190)
        self.peaks.select(None)
        self.readout = label(tr("Point at the plot to read it. Drag to move, and scroll to zoom."), "muted")
        moves = [button(tr("Earlier"), lambda: self._move(-1)), button(tr("Later"), lambda: self._move(1))]
        self._moves = panel(row(*moves, self.peaks, None, self.day))
        self._maps = day_by_hour(result)
        self.mapped = Choice({title: title for title in self._maps}).fit().on_pick(lambda _: self._change_span())
        self.mapped.hide()
        self.heat_map = Slot()
        self.heat_map.hide()
        controls = row(*self.spans.buttons(), self.mapped, self._moves, None)
        controls.setStretchFactor(self._moves, 100)
        layout = column(controls, self.canvas, self.heat_map, self.readout, margin=6)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.show_from(view.edges[view.typical_week.start])

    def _add_stack(self, title: str, layers: list[Layer]) -> list[pg.PlotCurveItem]:
        """Each layer is filled from the axis to its top, behind the one below it."""
        keys = [(shown(layer.label), layer.colour) for layer in layers]
        if not self.plots and self.view.on_peak.any():
            keys.append((tr("On-peak"), "C5CCD6"))
        plot = self._plot(shown(title), keys, stretch=3 if self.plots else 4)
        areas = [pg.PlotCurveItem(pen=None, brush=f"#{each.colour}", fillLevel=0, antialias=False) for each in layers]
        for area in reversed(areas):
            plot.addItem(area)
        return areas

    def _plot(self, title: str, keys: list[tuple[str, str]], stretch: int) -> pg.PlotItem:
        at = 2 * len(self.plots)
        self.canvas.add_caption(title, keys, at)
        edges, plot = self.view.edges, self.canvas.add_plot(at + 1, TimeAxis())
        self.canvas.ci.layout.setRowStretchFactor(at + 1, stretch)
        plot.getAxis("left").setWidth(48)
        plot.setLimits(xMin=edges[0], xMax=edges[-1], minXRange=DAY / 8)
        plot.setAutoVisible(y=True)
        if self.plots:
            plot.setXLink(self.plots[0])
        self.plots.append(plot)
        for start, end in edges[np.flatnonzero(np.diff(self.view.on_peak, prepend=0, append=0))].reshape(-1, 2):
            shade = QGraphicsRectItem(QRectF(start, -1e7, end - start, 2e7))
            shade.setBrush(pg.mkBrush(f"#{SHADE}90"))
            shade.setPen(pg.mkPen(None))
            shade.setZValue(-100)
            shade.setParentItem(plot.getViewBox().childGroup)
        plot.cursor_line = pg.InfiniteLine(0, pen=theme.MUTED)
        plot.addItem(plot.cursor_line, ignoreBounds=True)
        return plot

    @property
    def _span(self) -> float:
        return min(self.spans.checkedId() * DAY, self.view.edges[-1] - self.view.edges[0])

    @property
    def _left(self) -> float:
        return self.power.viewRange()[0][0]

    def show_from(self, start: float) -> None:
        start = min(max(round(start / DAY) * DAY, self.view.edges[0]), self.view.edges[-1] - self._span)
        self.power.setXRange(start, start + self._span, padding=0)

    def show_peak(self, step: int) -> None:
        self.spans.button(1).setChecked(True)
        self.show_from(self.view.edges[step] // DAY * DAY)
        self.read_out(step)

    def _move(self, direction: int) -> None:
        self.show_from(self._left + direction * self._span)

    def _change_span(self) -> None:
        is_map = self.spans.checkedId() == HEAT_MAP
        for part in (self.canvas, self._moves, self.readout):
            part.setHidden(is_map)
        for each in (self.heat_map, self.mapped):
            each.setVisible(is_map)
        if is_map:
            self.heat_map.put(year_map(self.mapped.value, self._maps[self.mapped.value], self._result))
        else:
            self.show_from(self._left)

    def _draw(self) -> None:
        """Only what is in view, since Qt fills a year of steps too slowly."""
        left, right = self.power.viewRange()[0]
        for layers, areas in zip(self._stacks.values(), self._areas, strict=True):
            edges, tops = piled(self.view.edges, [layer.kw for layer in layers], left, right)
            for area, top in zip(areas, tops, strict=True):
                area.setData(edges, top, stepMode="center")
        in_detail = right - left <= LONGEST_IN_DETAIL
        self.day.setText(shown(clock(left + 1).date()) if in_detail else tr("Each day's mean"))
        if self._charge_curve:
            self._charge_curve.setPen(pg.mkPen(f"#{GREEN}", width=2 if right - left < 15 * DAY else 1))

    def _point(self, position: QPointF) -> None:
        seconds = self.power.getViewBox().mapSceneToView(position).x()
        step = int(np.searchsorted(self.view.edges, seconds, side="right")) - 1
        if 0 <= step < len(self.view.on_peak):
            self.read_out(step)

    def read_out(self, step: int) -> None:
        view = self.view
        parts = [
            shown(clock(view.edges[step])),
            *(f"{shown(name)} {number(kw[step])} kW" for name, kw in view.power.values()),
        ]
        if view.charge_percent is not None:
            parts.append(tr("Charge {percent:.0f}%", percent=view.charge_percent[step + 1]))
        self.readout.setText("    ".join(parts))
        for plot in self.plots:
            plot.cursor_line.setValue(view.edges[step : step + 2].mean())
