"""Users' text in a file: always text, and only what the file can hold."""

import re
from typing import Any

_CONTROLS = "\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"


def clean(words: str, keep_breaks: bool = False) -> str:
    """Excel finds Thai word breaks by itself."""
    return re.sub(f"[{_CONTROLS}]" if keep_breaks else f"[{_CONTROLS}\u200b]", "", words)


def put_text(cell: Any, words: str) -> None:
    """Into a worksheet's cell, even if it starts with '='."""
    cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", clean(words))
    cell.data_type = "s"
    if words[:1] in tuple("=+-@"):
        cell.quotePrefix = True
