"""Inputs being edited: plain data that may be invalid for a while, and the model that it makes when it is not."""

from typing import Any, Generic

from PySide6.QtCore import QObject, Signal

from engine.base.schema import Invalid, M, validated, with_values
from engine.base.text import InputError


def _touched_by(field: str) -> str:
    row = field.rpartition(".")[0]
    return row if row.rpartition(".")[2].isdecimal() else field


class Draft(QObject, Generic[M]):
    changed = Signal()

    def __init__(self, model: type[M], data: dict[str, Any], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = model
        self.data: dict[str, Any] = {}
        self.value: M | None = None
        self.problems: list[InputError] = []
        self._overlooked: dict[str, Any] = {}  # what is still to be filled in, and so not yet wrong
        self._validate(data)
        self.overlook()
        self.mark_kept()

    def mark_kept(self) -> None:
        """As it now stands, it can be dropped without loss."""
        self._kept_data, self._kept_value = self.data, self.value

    @property
    def is_edited(self) -> bool:
        """An edit that was typed back to what it was does not count."""
        return self.data != self._kept_data and (self.value is None or self.value != self._kept_value)

    def start_from(self, data: dict[str, Any]) -> None:
        """Other data, which is no edit."""
        self.restore(data)
        self._kept_data, self._kept_value = self.data, self.value

    def overlook(self) -> None:
        """Say nothing of the present problems until their fields, or their rows, are touched."""
        self._overlooked = {(key := _touched_by(each.field)): self.get(key) for each in self.problems}

    def overlook_new(self, key: str, row: dict[str, Any]) -> None:
        """A row that is about to be added."""
        self._overlooked[key] = row

    def insist(self) -> None:
        self._overlooked = {}
        self.changed.emit()

    @property
    def problems_to_show(self) -> list[InputError]:
        return [each for each in self.problems if _touched_by(each.field) not in self._overlooked]

    def get(self, key: str) -> Any:
        value: Any = self.data
        for part in key.split("."):
            if isinstance(value, list) and part.isdecimal():
                value = value[int(part)] if int(part) < len(value) else None
            else:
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
        return next((each for each in self.problems_to_show if f"{each.field}.".startswith(f"{key}.")), None)

    def _commit(self, data: dict[str, Any], keys: tuple[str, ...]) -> None:
        self.restore(data)

    def _validate(self, data: dict[str, Any]) -> None:
        self.data = data
        self._overlooked = {key: value for key, value in self._overlooked.items() if self.get(key) == value}
        try:
            self.value, self.problems = validated(self.model, data), []
        except Invalid as error:
            self.value, self.problems = None, error.problems
