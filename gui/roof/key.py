"""Under the roof plan: what its solid and pale panels mean."""

from PySide6.QtWidgets import QLabel, QWidget

from engine.roof.drawing import FRAME, PANEL, SPARE, SPARE_FRAME
from gui.language import tr
from gui.widgets.basic import label, message, panel, row, tell


def _swatch(fill: str, frame: str) -> QLabel:
    swatch = QLabel()
    swatch.setFixedSize(12, 18)
    swatch.setStyleSheet(f"background: {fill}; border: 1px solid {frame}")
    return swatch


class QuotedKey(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._count, self._run_again = label(wrap=False), message("muted")
        self._run_again.setWordWrap(False)
        self._solid = panel(row(_swatch(PANEL, FRAME), self._count))
        self._pale = panel(row(_swatch(SPARE, SPARE_FRAME), label(tr("Would also fit"), wrap=False)))
        layout = row(self._solid, self._pale, self._run_again)
        layout.setContentsMargins(18, 0, 0, 0)
        layout.setSpacing(18)
        self.setLayout(layout)

    def show_count(self, quoted: int | None, fit: int, is_stale: bool) -> None:
        """`quoted` is None when there is no current quote."""
        self._solid.setVisible(quoted is not None)
        self._pale.setVisible(quoted is not None and quoted < fit)
        self._count.setText(tr("{quoted:,} of {fit:,} panels are quoted", quoted=quoted or 0, fit=fit))
        tell(self._run_again, fit and is_stale and tr("Run again (Done, then F5) to see which panels are quoted."))
