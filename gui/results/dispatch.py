"""Year 1 step by step: power above state of charge, on one time axis."""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtWidgets import QButtonGroup, QGraphicsRectItem, QWidget

from engine.base.text import month_name, month_text, number
from engine.report.quote.dispatch import DispatchView
from engine.report.shapes.chart import FLOW_COLOURS, GREEN
from engine.study.result import Result
from gui import theme
from gui.language import shown, tr
from gui.widgets.basic import Choice, button, column, label, row
from gui.widgets.plots import Canvas

DAY = 86400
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


class DispatchPage(QWidget):
    def __init__(self, result: Result) -> None:
        super().__init__()
        self.view = view = DispatchView.of(result)
        self.canvas = Canvas(280, zooms=True)
        keys = [(shown(name), FLOW_COLOURS[key]) for key, (name, _) in view.power.items()]
        self.canvas.add_caption(tr("Power in year 1"), keys + [(tr("On-peak"), "C5CCD6")] * bool(view.on_peak.any()))
        self.power = self._plot(1, "kW")
        self._curves = [
            self.power.plot(view.edges, kw, stepMode="center", pen=pg.mkPen(f"#{FLOW_COLOURS[key]}"))
            for key, (_, kw) in view.power.items()
        ]
        self.charge = None
        if view.charge_percent is not None:
            self.charge = self._plot(2, tr("Charge (%)"))
            self._curves.append(self.charge.plot(view.edges, view.charge_percent, pen=pg.mkPen(f"#{GREEN}")))
            self.charge.setXLink(self.power)
            self.charge.setYRange(-10, 110)  # room for the labels at 0 and 100
            self.canvas.ci.layout.setRowStretchFactor(1, 5)
            self.canvas.ci.layout.setRowStretchFactor(2, 2)
        self.power.sigXRangeChanged.connect(self._set_pens)
        self.canvas.scene().sigMouseMoved.connect(self._point)

        self.day = label("", "heading", wrap=False)
        self.power.sigXRangeChanged.connect(lambda: self.day.setText(shown(clock(self._left + 1).date())))
        self.spans = QButtonGroup(self)
        for days, name in ((1, tr("Day")), (7, tr("Week")), (366, tr("Year"))):
            self.spans.addButton(each := button(name, lambda: self.show_from(self._left)), days)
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
        layout = column(
            row(*self.spans.buttons(), *moves, self.peaks, None, self.day), self.canvas, self.readout, margin=10
        )
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.show_from(view.edges[view.typical_week.start])

    def _plot(self, at: int, unit: str) -> pg.PlotItem:
        edges, plot = self.view.edges, self.canvas.add_plot(at, TimeAxis())
        plot.setLabel("left", unit)
        plot.getAxis("left").setWidth(62)
        plot.setLimits(xMin=edges[0], xMax=edges[-1], minXRange=DAY / 8)
        plot.setAutoVisible(y=True)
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

    def _set_pens(self) -> None:
        """Wide lines read better, but Qt draws a year of them too slowly."""
        left, right = self.power.viewRange()[0]
        width = 2 if right - left < 15 * DAY else 1
        for curve in self._curves:
            if curve.opts["pen"].width() != width:
                curve.opts["antialias"] = False
                curve.setPen(pg.mkPen(curve.opts["pen"].color(), width=width))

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
        for plot in filter(None, (self.power, self.charge)):
            plot.cursor_line.setValue(view.edges[step : step + 2].mean())
