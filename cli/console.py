"""Printing that outlives its reader, so that `sunquote run ... | head` still writes its files."""

import errno
import os
from typing import Any, TextIO

from engine import InputError


class Console:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, words: str) -> int:
        try:
            self._stream.write(words)
            self._stream.flush()
        except OSError as error:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())  # or Python would fail again as it exits
            os.close(nowhere)
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # a closed pipe, on Unix and on Windows
                raise InputError(f"The output cannot be written ({error.strerror}). Send it elsewhere.") from None
        return len(words)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
