"""Threads that each do some work in Python, and then some in compiled code, over and over."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock


class Turns:
    """Lets one thread at a time do its Python. Left to themselves, they would pass the GIL back and forth at every
    array operation, and lose an eighth of their time to waking each other."""

    def __init__(self) -> None:
        self.taken = Lock()

    @contextmanager
    def given_up(self) -> Iterator[None]:
        """By the thread whose turn it is, while it runs compiled code."""
        self.taken.release()
        try:
            yield
        finally:
            self.taken.acquire()
