"""A load or a year of sun at a glance, worked out in the worker as its inputs change."""

from collections.abc import Callable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from engine.base.text import InputError
from engine.profiles.profile import Profile
from engine.report.inputs.previews import Preview, preview
from gui.dialogs.prompts import show_error
from gui.widgets.basic import Slot, column, label, row
from gui.worker import Worker


class PreviewBox(QWidget):
    settled = Signal(bool)  # whether the inputs make a profile

    def __init__(self, is_sun: bool = False, wide: bool = False, has_notes: bool = True) -> None:
        super().__init__()
        self._is_sun, self._wide, self._slot = is_sun, wide, Slot()
        self._has_notes = has_notes
        self._inputs: object = None
        self._make: Callable[[], Profile] | None = None
        self.worker = Worker(self, self._failed)
        self.setLayout(column(self._slot))

    def follow(self, inputs: object, make: Callable[[], Profile]) -> None:
        """Work it out again if the inputs have changed, as soon as the box can be seen."""
        if inputs != self._inputs:
            self._inputs, self._make = inputs, make
            self._start()

    def clear(self) -> None:
        self._inputs = self._make = None
        self.worker.cancel()
        self._slot.put(None)

    def showEvent(self, event: object) -> None:
        QTimer.singleShot(0, self, self._start)

    def _start(self) -> None:
        if (make := self._make) and self.isVisible():
            self._make, is_sun = None, self._is_sun
            self.worker.start(lambda _: preview(make(), is_sun), self._show)

    def _show(self, found: Preview) -> None:
        from gui.widgets.plots import ChartView

        charts = [
            ChartView(chart, 170)
            for chart in (found.monthly, found.daily)[: 1 if self._is_sun and not self._wide else 2]
        ]
        notes = [label(note, "muted") for note in found.notes if self._has_notes]
        self._slot.stack(label(found.totals), (row if self._wide else column)(*charts), *notes)
        self.settled.emit(True)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._slot.stack(label(error.message, "error"))
        else:
            show_error(self, error)
        self.settled.emit(False)
