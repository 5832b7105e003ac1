"""A price book being edited, in which the packages follow a model that is renamed."""

from typing import Any

from PySide6.QtCore import QObject

from engine.store.book_columns import PACKAGE_PARTS
from engine.store.price_book import PriceBook
from gui.draft import Draft

Rows = list[dict[str, Any]]


class BookDraft(Draft[PriceBook]):
    def __init__(self, book: PriceBook, parent: QObject) -> None:
        super().__init__(PriceBook, book.dump(), parent)
        # By list and row: what the packages call a model whose name is for the moment empty, or another's.
        self._former_names: dict[tuple[str, int], str] = {}

    def _commit(self, data: dict[str, Any], keys: tuple[str, ...]) -> None:
        for part, shelf in PACKAGE_PARTS.items():
            renamed = self._renamed(shelf, self.data[shelf], data[shelf])
            packages = [
                package | {part: renamed[package[part]]} if package.get(part) in renamed else package
                for package in data["packages"]
            ]
            data = data | {"packages": packages}
        super()._commit(data, keys)

    def _renamed(self, shelf: str, before: Rows, after: Rows) -> dict[str, str]:
        """New names by old. A row whose other cells changed too is another product, pasted over it."""
        if len(before) != len(after):
            self._former_names = {place: name for place, name in self._former_names.items() if place[0] != shelf}
            return {}
        names, renamed = [row.get("name", "") for row in after], {}
        for index, (old, new) in enumerate(zip(before, after, strict=True)):
            if old.get("name", "") == names[index] or old | {"name": ""} != new | {"name": ""}:
                continue
            former = self._former_names.pop((shelf, index), old.get("name", ""))
            if not former or former in names:
                continue
            if names[index] and names.count(names[index]) == 1:
                renamed[former] = names[index]
            else:
                self._former_names[shelf, index] = former
        return renamed
