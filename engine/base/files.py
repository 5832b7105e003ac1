"""Reading and writing whole files, with messages for what can go wrong."""

import errno
import json
import os
import re
import stat
import time
import uuid
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine.base.folders import STAND_INS, user_folder
from engine.base.text import InputError, joined, text

MAX_JSON_BYTES = 50 * 2**20
MAX_JSON_DEPTH = 20
MAX_JSON_VALUES, MAX_JSON_GROUPS = 5_000_000, 1_000_000  # a year of minutes is 525,600 values
MAX_JSON_ENTRIES = 20_000  # of one list or group, unless they are numbers
RETRY_SECONDS = (0.02, 0.05, 0.1, 0.25, 0.5)
_NO_SUCH_FILE = (errno.ENOENT, errno.ENOTDIR, errno.ELOOP, errno.ENAMETOOLONG)

_unread: set[Path] = set()  # the files whose latest read failed


class Unreadable(InputError):
    """A lock, a permission or the disk kept a file from being read. Nothing is known against its content."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            text("{file} cannot be opened. Close it in other programs and check that you may read it.", file=str(path))
        )


def is_unread(path: Path) -> bool:
    """True from a read that failed until one that succeeds."""
    return path in _unread


def read_bytes(path: Path, limit: int) -> bytes:
    """OneDrive and virus scanners hold a file for a moment, so it is waited for: once, and not at every later read."""
    pauses = [] if path in _unread else list(RETRY_SECONDS)
    while True:
        try:
            return _read_once(path, limit)
        except OSError:
            if not pauses:
                _unread.add(path)
                raise Unreadable(path) from None
            time.sleep(pauses.pop(0))


def _read_once(path: Path, limit: int) -> bytes:
    try:
        status = path.stat()
        data = path.read_bytes() if stat.S_ISREG(status.st_mode) and status.st_size <= limit else None
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and error.errno not in _NO_SUCH_FILE:
            raise
        _unread.discard(path)
        raise InputError(text("{file} was not found. Check its name and folder.", file=str(path))) from None
    _unread.discard(path)
    if not stat.S_ISREG(status.st_mode):
        raise InputError(text("{file} is not a file. Choose a file.", file=str(path)))
    if data is None:
        raise InputError(text("{file} is larger than {mb} MB. Use a smaller file.", file=path.name, mb=limit // 2**20))
    return data


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16, Thai Windows (cp874) or Latin-1, told apart by content."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", errors="replace")
    head = data[:2000]
    if head.count(0) > len(head) // 8:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data":
            return data.decode("utf-8-sig", errors="replace")
    # Thai words are runs of high bytes; Western accents come singly.
    return data.decode("cp874" if re.search(rb"[\xa1-\xfb]{3}", data) else "cp1252", errors="replace")


def read_json(path: Path) -> dict[str, Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                raise InputError(text("{file} gives '{key}' twice. Remove one.", file=path.name, key=key))
        return dict(pairs)

    too_deep = text(
        "{file} is nested more than {depth} deep. Check that it is the right file.",
        file=path.name,
        depth=MAX_JSON_DEPTH,
    )
    content = decode(read_bytes(path, MAX_JSON_BYTES))
    if content.count(",") > MAX_JSON_VALUES or content.count("{") + content.count("[") > MAX_JSON_GROUPS:
        raise InputError(
            text("{file} holds far more than any SunQuote file. Check that it is the right file.", file=path.name)
        )
    try:
        data = json.loads(content, object_pairs_hook=unique)
    except RecursionError:
        raise InputError(too_deep) from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            text(
                "{file} is damaged or is not a SunQuote file (line {line}). Mend it or use an earlier copy.",
                file=path.name,
                line=getattr(error, "lineno", 1),
            )
        ) from None
    if not isinstance(data, dict):
        raise InputError(text("{file} is not a SunQuote file. Choose another.", file=path.name))
    level: list[tuple[str, Any]] = [("", data)]
    for _ in range(MAX_JSON_DEPTH):
        for key, group in level:
            _check_length(path, key, group)
        level = [
            (f"{key}.{name}".lstrip(".")[:80], child)
            for key, group in level
            for name, child in (group.items() if isinstance(group, dict) else enumerate(group))
            if isinstance(child, dict | list)
        ]
    if level:
        raise InputError(too_deep)
    return data


def _check_length(path: Path, key: str, group: list[Any] | dict[str, Any]) -> None:
    """Before each entry is validated, and whether or not its model has a limit of its own."""
    if len(group) > MAX_JSON_ENTRIES and not set(map(type, group)) <= {int, float, type(None)}:
        too_long = text("There are {count:,} entries here, which is far too many. Shorten the list.", count=len(group))
        raise InputError(joined([path.name, key, too_long], ": "))


def write_json(path: Path, data: object, make_folder: bool = False) -> None:
    """Write indented JSON, keeping each list of plain values on one line."""

    def dump(value: object, indent: str) -> str:
        inner = indent + "  "
        if isinstance(value, dict) and value:
            lines = [f"{inner}{dump(key, inner)}: {dump(item, inner)}" for key, item in value.items()]
            return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return "[\n" + ",\n".join(inner + dump(item, inner) for item in value) + f"\n{indent}]"
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    write_atomically(path, (dump(data, "") + "\n").encode("utf-8", errors="replace"), make_folder)


def write_atomically(path: Path, data: bytes, make_folder: bool = False) -> None:
    """Replace a file all at once, so that a crash or a full disk leaves the earlier one whole."""
    for real, stand_in in STAND_INS.items():
        if path.is_relative_to(stand_in):
            raise InputError(
                text(
                    "Settings, products and tariffs cannot be saved until {folder} can be read and changed. Check its permissions, then start SunQuote again.",
                    folder=str(real),
                )
            )
    if is_unread(path) and path.is_relative_to(user_folder()) and os.path.lexists(path):
        raise InputError(
            text(
                "Nothing was saved, because {file} could not be read and what it holds would be lost. Close it in "
                "other programs, check that you may read it, and save again.",
                file=str(path),
            )
        )
    draft = path.parent / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_char_device() or path.is_fifo():
            with suppress(BrokenPipeError):  # its reader has had enough
                path.write_bytes(data)
            return
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except FileNotFoundError:
        raise InputError(text("The folder of {file} does not exist. Choose another folder.", file=str(path))) from None
    except PermissionError:
        raise InputError(
            text(
                "{file} cannot be written: it is open in another program such as Excel, or it or its folder is "
                "read-only. Close it, or choose another name or folder.",
                file=str(path),
            )
        ) from None
    except OSError as error:
        raise InputError(
            text(
                "{file} cannot be written ({cause}). Choose another name or folder.",
                file=str(path),
                cause=error.strerror,
            )
        ) from None


def _replace(draft: Path, path: Path) -> None:
    """OneDrive and virus scanners hold a new or changed file for a moment."""
    for pause in RETRY_SECONDS:
        try:
            draft.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    draft.replace(path)
