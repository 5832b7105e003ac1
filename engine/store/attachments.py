"""Files that are kept inside a project, byte for byte.

Each is cut into parts, which are compressed and stored under their digest. So the readings, pictures and fonts that
several revisions have in common are stored once.
"""

import base64
import hashlib
import re
import zlib
from collections.abc import Iterator

from engine.base.files import MAX_JSON_BYTES
from engine.base.text import InputError, text

LEAST_PART = 4096  # bytes
PDF_STREAM = re.compile(rb"(?<=\nstream\n).*?(?=\nendstream)", re.DOTALL)
LONG_JSON_VALUE = re.compile(rb"[\w.,+/=-]+")  # a series of numbers, or base64


def packed(data: bytes, shared: re.Pattern[bytes]) -> tuple[list[str], dict[str, str]]:
    """The keys of its parts, and each part by key. `shared` finds what other files may have too."""
    parts = [(_key(part), part) for part in _cut(data, shared) if part]
    return [key for key, _ in parts], {key: base64.b64encode(zlib.compress(part)).decode() for key, part in parts}


def unpacked(keys: list[str], parts: dict[str, str]) -> bytes:
    damaged = InputError(text("This revision is damaged. Use an earlier copy of the project file."))
    data = bytearray()
    for key in keys:
        try:
            room = MAX_JSON_BYTES - len(data)
            part = zlib.decompressobj().decompress(base64.b64decode(parts[key]), max(room, 1))
        except (KeyError, ValueError, zlib.error):
            raise damaged from None
        if _key(part) != key:
            raise damaged
        data += part
    return bytes(data)


def _cut(data: bytes, shared: re.Pattern[bytes]) -> Iterator[bytes]:
    start = 0
    for found in shared.finditer(data):
        if found.end() - found.start() >= LEAST_PART:
            yield data[start : found.start()]
            yield found[0]
            start = found.end()
    yield data[start:]


def _key(part: bytes) -> str:
    return hashlib.sha256(part).hexdigest()[:24]
