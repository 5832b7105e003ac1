"""The window's language."""

from engine.base.text import say, text

_current = "en"


def language() -> str:
    return _current


def set_language(code: str) -> None:
    global _current
    _current = code


def shown(value: object) -> str:
    """Something from the engine, in the window's language."""
    return str(say(value, _current))


def tr(template: str, /, **values: object) -> str:
    return shown(text(template, **values))
