"""The search's progress, generation by generation."""

from collections.abc import Sequence

import pyqtgraph as pg

from engine.project import Project
from engine.report.inputs.search import search_plot
from engine.report.shapes.chart import BLUE
from gui.language import shown, tr
from gui.widgets.plots import Canvas


class ConvergencePlot(Canvas):
    def __init__(self, project: Project, history: Sequence[float] = ()) -> None:
        super().__init__(200)
        title, self._sign = search_plot(project)
        self.add_caption(shown(title))
        plot = self.add_plot(1)
        plot.setLabel("bottom", tr("Rounds of the search"))
        self.history = [self._sign * best for best in history]
        self._curve = plot.plot(self.history, pen=pg.mkPen(f"#{BLUE}", width=2))

    def add(self, best: float) -> None:
        self.history.append(self._sign * best)
        self._curve.setData(self.history)
