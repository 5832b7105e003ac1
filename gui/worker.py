"""Long work, off the window's thread."""

import gc
import weakref
from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, QThread, QTimer, Signal

from engine.base.progress import Cancelled, Progress, Update

Job = Callable[[Progress], Any]


class _Task(QThread):
    updated = Signal(object, object)

    def __init__(self, job: Job, on_done: Callable[[Any], object], on_error: Callable[[Exception], None]) -> None:
        super().__init__()
        self.job, self.on_done, self.on_error = job, on_done, on_error
        self.stop = Event()
        self.value: Any = None
        self.error: Exception | None = None
        self.setStackSize(16 * 2**20)  # the compiler recurses deeply

    def run(self) -> None:
        try:
            self.value = self.job(Progress(partial(_report, weakref.ref(self)), self.stop))
        except Cancelled:
            pass
        except Exception as error:
            self.error = error


def _report(to: weakref.ref[_Task], update: Update) -> None:
    """Weakly, since a result keeps its progress: through the job, each would hold all the results before it."""
    if task := to():
        task.updated.emit(task.stop, update)


_tasks: list[_Task] = []  # kept here, so that a dialog can close while its last job winds down


def wait_for_all() -> None:
    """Stop every job. Qt aborts if the program ends with one running."""
    for task in _tasks:
        task.stop.set()
    for task in _tasks:
        task.wait()


class Worker(QObject):
    """Runs one job at a time. A new job cancels the last, whose result then never arrives. Cancelling is silent."""

    progressed = Signal(object)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject, on_error: Callable[[Exception], None]) -> None:
        super().__init__(parent)
        self.on_error = on_error
        self._current: _Task | None = None
        _collect_garbage_on_this_thread()

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(
        self, job: Job, on_done: Callable[[Any], object], on_error: Callable[[Exception], None] | None = None
    ) -> None:
        if self._current:
            self._current.stop.set()
        task = self._current = _Task(job, on_done, on_error or self.on_error)
        task.updated.connect(self._update)
        task.finished.connect(self._reap)
        _tasks[:] = [*(each for each in _tasks if not each.isFinished()), task]
        task.start()
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._current:
            self._current.stop.set()
            self._current = None
            self.busy_changed.emit(False)

    def finish(self) -> None:
        """Wait here for a short job, and for any that it leads to."""
        while task := self._current:
            task.wait()
            self._deliver(task)

    def _update(self, stop: Event, update: Update) -> None:
        if not stop.is_set():
            self.progressed.emit(update)

    def _reap(self) -> None:
        if (task := self._current) and task is self.sender():
            self._deliver(task)

    def _deliver(self, task: _Task) -> None:
        self._current = None
        self.busy_changed.emit(False)
        if task.error:
            task.on_error(task.error)
        elif not task.stop.is_set():
            task.on_done(task.value)


def _collect_garbage_on_this_thread() -> None:
    """Python's collector may otherwise run in a worker and destroy a widget there, which crashes Qt."""
    if not gc.isenabled():
        return
    gc.disable()

    def collect() -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if all(due) else int(due[1]))

    timer = QTimer(QCoreApplication.instance())
    timer.timeout.connect(collect)
    timer.start(1000)
