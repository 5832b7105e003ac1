"""Inputs being edited: plain data that may be invalid for a while, and the model that it makes when it is not."""

from typing import Any, Generic

from PySide6.QtCore import QObject, Signal

from engine.base.schema import Invalid, M, validated, with_values
from engine.base.text import InputError


class Draft(QObject, Generic[M]):
    changed = Signal()

    def __init__(self, model: type[M], data: dict[str, Any], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = model
        self.data: dict[str, Any] = {}
        self.value: M | None = None
        self.problems: list[InputError] = []
        self._validate(data)

    def get(self, key: str) -> Any:
        value: Any = self.data
        for part in key.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        return value

    def set(self, key: str, value: Any) -> None:
        self.update({key: value})

    def update(self, changes: dict[str, Any]) -> None:
        data = with_values(self.data, changes)
        if data != self.data:
            self._commit(data, tuple(changes))

    def restore(self, data: dict[str, Any]) -> None:
        self._validate(data)
        self.changed.emit()

    def problem(self, key: str) -> InputError | None:
        """The first at or below a key."""
        return next((each for each in self.problems if f"{each.field}.".startswith(f"{key}.")), None)

    def _commit(self, data: dict[str, Any], keys: tuple[str, ...]) -> None:
        self.restore(data)

    def _validate(self, data: dict[str, Any]) -> None:
        self.data = data
        try:
            self.value, self.problems = validated(self.model, data), []
        except Invalid as error:
            self.value, self.problems = None, error.problems
