"""Keeps compiled code between runs. Whatever state the cache is in, the worst that follows is compiling again.

numba's own cache fails on a damaged or read-only file, and is keyed on the executable, of which a build has two.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from engine.base.files import read_bytes, write_atomically
from engine.base.folders import cache_folder

SOURCES = ("kernel.py", "lanes.py", "modes.py")  # all that is compiled; build.spec ships them as source
MAX_BYTES = 100 * 2**20
CHECKSUM_BYTES = 32


def cached(dispatcher: Any) -> Any:
    """Goes above `@njit`, in place of its `cache=True`."""
    dispatcher._cache = _Cache(dispatcher.py_func)
    return dispatcher


class _Cache(NullCache):
    """One file for each signature, led by a checksum, since damaged machine code would crash the program."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        self._folder = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "compiled")
        sources = [path.read_bytes() for name in SOURCES if (path := Path(__file__).with_name(name)).exists()]
        self._edition = hashlib.sha256(repr((sources, numba.__version__, sys.version)).encode()).digest()

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that compiled code needs; numba's own cache loads the whole compiler here
        with suppress(Exception):
            kept = read_bytes(self._path(signature, context), MAX_BYTES)
            checksum, code = kept[:CHECKSUM_BYTES], kept[CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(code).digest():
                return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses, which hold only in this process
            return
        with suppress(Exception):
            code = dumps(compiled._reduce())
            path = self._path(signature, compiled.target_context)
            write_atomically(path, hashlib.sha256(code).digest() + code, make_folder=True)

    def _path(self, signature: Any, context: Any) -> Path:
        processor = context.codegen().magic_tuple()
        key = hashlib.sha256(repr((self._edition, signature, processor)).encode()).hexdigest()
        return self._folder / f"{self._name}-{key[:24]}.bin"
