"""A quotation as it is edited: what each cell shows, and which inputs a change to it sets."""

from dataclasses import dataclass
from typing import Any, Literal

from engine.base.text import text
from engine.finance.quotation import QuotedLine, quotation
from engine.project import Project
from engine.project.products import Inverter, Item, Panel, Product
from engine.report.quote.prices import price_totals
from engine.report.shapes.table import Cell, Figure, exact

Column = Literal["name", "quantity", "unit", "price", "amount"]


@dataclass(frozen=True)
class Row:
    project: Project
    line: QuotedLine

    @property
    def source(self) -> object:
        return self.line.entered and self.line.entered.source

    def cell(self, column: Column) -> Cell:
        """The quantity and the price are as they were entered, and the amount is what the customer pays."""
        line, entered = self.line, self.line.entered
        quantity = float(entered.quantity[0]) if entered else line.quantity
        cells: dict[Column, Cell] = {
            "name": line.name,
            "quantity": exact(quantity),
            "unit": line.unit if quantity == line.quantity else "",
            "price": Figure(line.cost / quantity if entered else None, 2),
            "amount": Figure(line.amount, 2),
        }
        return cells[column]

    def may_edit(self, column: Column) -> bool:
        """The numbers of panels, inverters and batteries are the design's."""
        is_in_a_package = bool(self.project.pv.packages) and isinstance(self.source, Panel | Inverter)
        return {
            "name": self.source is not None,
            "price": self.line.entered is not None and not is_in_a_package,
            "amount": False,
        }.get(column, isinstance(self.source, Item))

    def changes(self, column: Column, value: Any) -> dict[str, Any]:
        """By dotted key. A line's other size bands keep its name."""
        entered, source = self.line.entered, self.source
        assert entered is not None
        place = entered.key.rpartition(".")[0]
        if column == "price":
            return {entered.key: value}
        if column == "name" and isinstance(source, Product):
            return {f"{place}.brand": "", f"{place}.name": value.split(": ", 1)[-1]}
        if column == "name":
            places = [f"proposal.items.{at}" for at in self._bands()] or [place]
            return {f"{each}.{key}": words for each in places for key, words in (("name", value), ("name_th", ""))}
        if column == "quantity" and isinstance(source, Item) and isinstance(value, float):
            value = value * source.quantity / float(entered.quantity[0])
        return {f"{place}.{column}": value}

    def _bands(self) -> list[int]:
        items, source = self.project.proposal.items, self.source
        if not isinstance(source, Item):
            return []
        is_banded = (source.above_kwp, source.up_to_kwp) != (None, None)
        return [at for at, item in enumerate(items) if item is source or (is_banded and item.name == source.name)]

    def removal(self) -> dict[str, Any]:
        gone = self._bands()
        return {
            "proposal.items": [item.dump() for at, item in enumerate(self.project.proposal.items) if at not in gone]
        }


def headings(project: Project) -> dict[Column, str]:
    return {
        "name": text("Description"),
        "quantity": text("Quantity"),
        "unit": text("Unit"),
        "price": text("Unit price") if project.markup == 1 else text("Your cost for each"),
        "amount": text("Amount"),
    }


def editable(project: Project, sizes: tuple[float, float, float]) -> tuple[list[Row], list[tuple[str, Figure]]]:
    """The rows, and the totals under them."""
    quoted = quotation(project, sizes)
    return [Row(project, line) for line in quoted.lines], list(price_totals(quoted).values())
