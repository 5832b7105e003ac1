"""A quotation as it is edited: what each cell shows, and which inputs a change to it sets."""

from dataclasses import dataclass
from typing import Any, Literal

from engine.base.text import text
from engine.finance.payments import is_paid_by_instalments
from engine.finance.quotation import QuotedLine, quotation
from engine.project import Project
from engine.project.products import BatteryModule, Inverter, Item, Package, Product
from engine.project.system import System
from engine.report.quote.haggle import payments_problem
from engine.report.quote.prices import payments_table, price_totals
from engine.report.shapes.table import Cell, Figure, exact
from engine.system.pricing import usual_markup
from engine.system.vat import before_vat, with_vat

Column = Literal["name", "quantity", "unit", "price", "amount"]


@dataclass(frozen=True)
class Row:
    project: Project
    line: QuotedLine
    adds_vat: bool = False  # its price is shown and typed with VAT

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
            "unit": text("with VAT")
            if entered and entered.advertised
            else line.unit
            if quantity == line.quantity
            else "",
            "price": Figure(self._price_entered(quantity), 2),
            "amount": Figure(line.amount, 2),
        }
        return cells[column]

    def _price_entered(self, quantity: float) -> float | None:
        if isinstance(self.source, Package) and self.source.selling_price_with_vat:
            return self.source.selling_price_with_vat
        if self.line.entered is None:
            return None
        return with_vat(self.line.cost / quantity, self._vat_rate)

    @property
    def _vat_rate(self) -> float:
        """An advertised price has VAT in it already."""
        is_advertised = isinstance(self.source, Package) and self.source.selling_price_with_vat
        return self.project.billed_tariff.vat_rate if self.adds_vat and not is_advertised else 0.0

    def may_edit(self, column: Column) -> bool:
        """The numbers of panels, inverters and batteries are the design's."""
        entered = self.line.entered
        is_in_a_package = entered and (entered.is_included or entered.is_upgrade) and isinstance(self.source, Product)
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
            value = before_vat(value, self._vat_rate) if isinstance(value, float) else value
            return {entered.key: value} | ({f"{place}.in_packages": False} if entered.is_included else {})
        if column == "name" and isinstance(source, Product):
            name = value.split(": ", 1)[-1]
            return {f"{place}.brand": "", f"{place}.name": name} | self._renamed(source, name)
        if column == "name":
            places = [f"proposal.items.{at}" for at in self._bands()] or [place]
            names = {f"{each}.{key}": words for each in places for key, words in (("name", value), ("name_th", ""))}
            return names | self._renamed(source, value)
        if column == "quantity" and isinstance(source, Item) and isinstance(value, float):
            value = value * source.quantity / float(entered.quantity[0])
        return {f"{place}.{column}": value}

    def _renamed(self, source: object, name: str) -> dict[str, Any]:
        """The inputs that refer to a product or a package by its name."""
        parts, packages = self.project.parts, list(enumerate(self.project.pv.packages))
        if isinstance(source, Inverter):
            places = {f"pv.packages.{row}.inverter": each.inverter for row, each in packages}
            places |= {f"parts.inverters.{row}.name": each.name for row, each in enumerate(parts.inverters)}
        elif isinstance(source, BatteryModule):
            places = {f"pv.packages.{row}.battery": each.battery for row, each in packages}
            places |= {"parts.battery": parts.battery or ""}
        elif isinstance(source, Package):
            places = {"parts.package": parts.package or ""}
        else:
            return {}
        return {key: name for key, old in places.items() if old and old == source.name}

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
        "price": text("Unit price") if usual_markup(project) == 1 else text("Your cost for each"),
        "amount": text("Amount"),
    }


def editable(project: Project, system: System, adds_vat: bool = False) -> tuple[list[Row], list[tuple[str, Figure]]]:
    """The rows, and the totals under them."""
    quoted = quotation(project, system)
    return [Row(project, line, adds_vat) for line in quoted.lines], list(price_totals(quoted).values())


def payment_amounts(project: Project, system: System) -> tuple[str, str]:
    """What the payments come to; or nothing, and why they do not fit the total."""
    total = quotation(project, system).total
    if problem := payments_problem(project, total):
        return "", problem
    amounts = " + ".join(str(row[-1]) for row in payments_table(project, total).rows)
    if is_paid_by_instalments(project):
        return text("This quote is paid by instalments, which are printed in place of these."), ""
    return amounts and f"{amounts} = {Figure(total, 2)}", ""
