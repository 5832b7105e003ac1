"""How long work reports to its caller, and learns that it should stop."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from threading import Event
from typing import TypeVar

T = TypeVar("T")


class Cancelled(Exception):
    """The user stopped the work. Not an error."""


@dataclass(frozen=True)
class Update:
    share: float
    stage: str
    best: float | None = None  # the search's best score so far, once per generation


@dataclass(frozen=True)
class Progress:
    listener: Callable[[Update], None] = lambda update: None
    stop: Event = field(default_factory=Event)
    start: float = 0.0
    end: float = 1.0

    def check(self) -> None:
        if self.stop.is_set():
            raise Cancelled

    def pause(self, seconds: float) -> None:
        """So that work which follows typing is not begun for every key."""
        self.stop.wait(seconds)
        self.check()

    def report(self, share: float, stage: str, best: float | None = None) -> None:
        self.check()
        self.listener(Update(self._overall(share), stage, best))

    def part(self, start: float, end: float) -> "Progress":
        """Progress for one stage, which fills this stretch of the whole."""
        return replace(self, start=self._overall(start), end=self._overall(end))

    def silent(self) -> "Progress":
        """Progress that can be cancelled but reports nothing."""
        return Progress(stop=self.stop)

    def wait_for(self, work: Callable[[], T]) -> T:
        """Run a call that cannot be interrupted at once, walking away from it on cancel."""
        return self.outcome(self.begin(work))

    def begin(self, work: Callable[[], T]) -> Future[T]:
        """On a thread of its own, for other work to be done meanwhile."""
        pool = ThreadPoolExecutor(1, thread_name_prefix="sunquote-wait")
        future = pool.submit(work)
        pool.shutdown(wait=False)
        return future

    def outcome(self, future: Future[T]) -> T:
        """Wait for work that was begun, walking away from it on cancel."""
        while not wait([future], timeout=0.05).done:
            self.check()
        self.check()
        return future.result()

    def _overall(self, share: float) -> float:
        return self.start + (self.end - self.start) * share
