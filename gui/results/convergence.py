"""The search's progress, generation by generation."""

from collections.abc import Sequence

import pyqtgraph as pg

from engine.report.shapes.chart import BLUE
from gui.language import tr
from gui.widgets.plots import Canvas


class ConvergencePlot(Canvas):
    def __init__(self, history: Sequence[float] = ()) -> None:
        super().__init__(200)
        self.add_caption(tr("Best design so far, by the search's aim"))
        plot = self.add_plot(1)
        plot.setLabel("bottom", tr("Generation"))
        self.history = list(history)
        self._curve = plot.plot(self.history, pen=pg.mkPen(f"#{BLUE}", width=2))

    def add(self, best: float) -> None:
        self.history.append(best)
        self._curve.setData(self.history)
