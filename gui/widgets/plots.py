"""Plots with plain axes, that save as pictures."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QFont, QGuiApplication, QImage, QPainter, QWheelEvent
from PySide6.QtWidgets import QMenu

from engine.base.arrays import Floats
from engine.base.files import write_atomically
from engine.report.shapes.chart import Chart
from gui import theme
from gui.dialogs.prompts import ask_where_to_save, reporting_errors
from gui.language import shown, tr

pg.setConfigOptions(background=theme.PAPER, foreground=theme.MUTED, antialias=True)
DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


class NumberAxis(pg.AxisItem):
    """Thousands separators, and no SI prefix that would turn kW into kkW."""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickAlpha=45, hideOverlappingLabels=False)  # or those at the ends go missing

    def boundingRect(self) -> QRectF:
        """With a grid, pyqtgraph leaves no room for a label at either end, and drops it."""
        room: QRectF = super().boundingRect()
        return room.adjusted(0, -15, 0, 15) if self.grid else room

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        least = (high - low) * (20 if self.orientation != "bottom" else 70) / max(size, 1)
        if not least > 0:
            return []
        decade = 10 ** np.floor(np.log10(least))
        return [(next(decade * step for step in (1, 2, 5, 10, 20) if decade * step >= least), 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [f"{round(value, 9) + 0.0:,.10g}" if abs(value) < 1e10 else f"{value:,.0f}" for value in values]


class Canvas(pg.GraphicsLayoutWidget):
    def __init__(self, height: int = 260, zooms: bool = False) -> None:
        super().__init__()
        self._zooms = zooms
        self.setMinimumSize(200, height)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ci.layout.setVerticalSpacing(0)
        self.ci.layout.setContentsMargins(6, 2, 14, 10)

    def sizeHint(self) -> Any:
        return self.minimumSize()

    def add_plot(self, row: int, bottom: Any = None) -> Any:
        axes = {"left": NumberAxis("left"), "bottom": bottom or NumberAxis("bottom")}
        plot = self.addPlot(row=row, col=0, axisItems=axes, enableMenu=False)
        plot.setMouseEnabled(x=self._zooms, y=False)
        plot.hideButtons()
        plot.showGrid(y=True)
        for axis in axes.values():
            axis.setTickFont(QFont(theme.FONT, 9))
            axis.setZValue(-1000)
        return plot

    def add_caption(self, title: str, keys: Sequence[tuple[str, str]] = (), row: int = 0) -> None:
        """The title, and a (label, colour) key, above the plots."""
        parts = [f"<b style='color:{theme.INK}'>{html.escape(title)}</b>"] if title else []
        parts += [f"<span style='color:#{colour}'>■</span>&nbsp;{html.escape(name)}" for name, colour in keys if name]
        caption = self.addLabel(
            " &nbsp; &nbsp; ".join(parts), row=row, col=0, size="10pt", justify="left", color=theme.INK
        )
        caption.setMinimumWidth(1)

    def picture(self, scale: int = 2) -> QImage:
        image = QImage(self.viewport().size() * scale, QImage.Format.Format_RGB32)
        image.fill(theme.PAPER)
        painter = QPainter(image)
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.scene().prepareForPaint()
        pens = {
            item: item.opts["pen"]
            for item in self.scene().items()
            if isinstance(item, pg.PlotCurveItem) and item.opts["pen"]
        }
        for curve, pen in pens.items():  # a pen's width is in pixels, so it does not grow with the picture
            curve.setPen(pg.mkPen(pen.color(), width=pen.widthF() * max(scale * 0.8, 1), style=pen.style()))
        self.scene().render(painter, QRectF(image.rect()), QRectF(self.viewport().rect()))
        painter.end()
        for curve, pen in pens.items():
            curve.setPen(pen)
        return image

    def save_picture(self) -> None:
        if path := ask_where_to_save(self, tr("Save picture"), "plot", tr("Picture"), ".png"):
            buffer = QBuffer()
            self.picture().save(buffer, "PNG")  # type: ignore[call-overload]
            with reporting_errors(self):
                write_atomically(path, bytes(buffer.data().data()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addAction(tr("Save picture…"), self.save_picture)
        menu.addAction(tr("Copy picture"), lambda: QGuiApplication.clipboard().setImage(self.picture()))
        menu.popup(event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._zooms:
            super().wheelEvent(event)
        else:
            event.ignore()


class ChartView(Canvas):
    def __init__(self, chart: Chart, height: int = 260) -> None:
        super().__init__(height)
        self.setAccessibleName(shown(chart.title))
        self.add_caption(shown(chart.title), [(shown(trace.label), trace.colour) for trace in chart.traces])
        self.plot = self.add_plot(1)
        if chart.x_label:
            self.plot.setLabel("bottom", html.escape(shown(chart.x_label)))
        (self._bars if chart.kind == "bars" else self._lines)(chart)
        for index, (x, words) in enumerate(chart.marks):
            options = {"position": 0.92 - 0.1 * index, "color": theme.INK, "fill": theme.PAPER}
            name = shown(words).replace("{", "{{").replace("}", "}}")
            self.plot.addItem(
                pg.InfiniteLine(x, pen=pg.mkPen(theme.MUTED, style=DASHES[1]), label=name, labelOpts=options)
            )

    def _bars(self, chart: Chart) -> None:
        width = 0.8 / len(chart.traces)
        for index, trace in enumerate(chart.traces):
            left = np.arange(len(chart.x)) - 0.4 + index * width
            heights = np.nan_to_num(np.array(trace.values, dtype=float))
            self.plot.addItem(
                pg.BarGraphItem(
                    x0=left, width=width * 0.94, height=heights, brush=f"#{trace.colour}", pen=pg.mkPen(None)
                )
            )
        self.plot.getAxis("bottom").setTicks([[(index, shown(name)) for index, name in enumerate(chart.x)]])

    def _lines(self, chart: Chart) -> None:
        self.plot.addItem(pg.InfiniteLine(0, angle=0, pen=theme.MUTED), ignoreBounds=not chart.from_zero)
        if chart.x_ticks:
            self.plot.getAxis("bottom").setTicks([[(x, shown(name)) for x, name in chart.x_ticks]])
        few = len(chart.x) <= 15
        for index, trace in enumerate(chart.traces):
            values, colour = np.array(trace.values, dtype=float), f"#{trace.colour}"
            pen = pg.mkPen(colour, width=2, style=DASHES[index % len(DASHES)] if len(chart.x) < 100 else DASHES[0])
            dots = {"symbol": "o", "symbolSize": 6, "symbolBrush": colour, "symbolPen": None} if few else {}
            if np.isfinite(values).any():
                self.plot.plot(np.array(chart.x[: len(values)], dtype=float), values, pen=pen, connect="finite", **dots)


class HeatMap(Canvas):
    """[x, y] values as colours. Ticks are (index, label)."""

    def __init__(
        self,
        title: str,
        values: Floats,
        x_ticks: Sequence[tuple[float, str]],
        y_ticks: Sequence[tuple[float, str]],
        height: int = 220,
    ) -> None:
        super().__init__(height)
        self.add_caption(title)
        self.plot = self.add_plot(1)
        self.plot.showGrid(y=False)
        image = pg.ImageItem(np.asarray(values, dtype=float))
        self.plot.addItem(image)
        self.plot.getViewBox().setDefaultPadding(0)
        self.plot.getAxis("bottom").setTicks([list(x_ticks)])
        self.plot.getAxis("left").setTicks([list(y_ticks)])
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        bar = pg.ColorBarItem(
            values=(low, max(high, low + 1e-6)), colorMap=pg.colormap.get("viridis"), interactive=False, width=12
        )
        bar.axis.enableAutoSIPrefix(False)
        bar.axis.tickStrings = NumberAxis.tickStrings.__get__(bar.axis)
        bar.axis.setWidth(80 if max(abs(low), abs(high)) > 1e4 else 45)
        bar.setImageItem(image, insert_in=self.plot)
