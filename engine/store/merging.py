"""Puts one window's changes onto what is on disk, so that two windows never undo each other."""

from collections import Counter
from typing import Any

from engine.base.schema import M, validated

_ABSENT: Any = object()


def with_changes(before: M, after: M, stored: M) -> M:
    """`stored`, changed as `before` was changed into `after`. Where both changed one value, `after` wins."""
    return validated(type(after), _merged(before.dump(), after.dump(), stored.dump()))


def _merged(before: Any, after: Any, stored: Any) -> Any:
    if after == before:
        return stored
    versions = (before, after, stored)
    if all(isinstance(version, dict) for version in versions):
        values = {key: _merged(*(version.get(key, _ABSENT) for version in versions)) for key in after | stored}
        return {key: value for key, value in values.items() if value is not _ABSENT}
    if all(_is_table(version) for version in versions):
        return list(_merged(*map(_by_name, versions)).values()) if stored != before else after
    return after


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _by_name(rows: list[dict[str, Any]]) -> dict[tuple[str, int], dict[str, Any]]:
    """A product is known by its name, and an Ft by its first day. Namesakes are counted off."""
    seen: Counter[str] = Counter()
    named = {}
    for row in rows:
        name = str(row.get("name") or row.get("from"))
        seen[name] += 1
        named[name, seen[name]] = row
    return named
