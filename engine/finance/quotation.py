"""One design's price, line by line, as it is printed and signed. It adds up to the price in the cash flow."""

from dataclasses import dataclass, replace

from engine.base.text import joined, number, text
from engine.finance.costs import costs_of
from engine.project import Project
from engine.project.products import BatteryModule, Inverter, Item, Package, Panel
from engine.project.system import System
from engine.project.variants import with_the_total_for
from engine.system.lines import Line

SET, JOB = text("set"), text("job")
UNITS = {"job": JOB, "solar": JOB, "battery": JOB, "kwp": "kWp", "kwh": "kWh", "panel": SET}


@dataclass(frozen=True)
class QuotedLine:
    name: str
    quantity: float
    unit: str
    unit_price: float
    amount: float
    entered: Line | None = None  # what it was priced from

    @property
    def is_advertised(self) -> bool:
        """It is sold at a price that no margin changes."""
        advertised = self.entered.advertised if self.entered else None
        return advertised is not None and abs(advertised - self.unit_price) < 0.02  # it may take the rounding

    @property
    def cost(self) -> float:
        """Of the whole line, at the price entered."""
        return float((self.entered.quantity * self.entered.unit_cost)[0]) if self.entered else 0.0


@dataclass(frozen=True)
class Quotation:
    lines: list[QuotedLine]
    discount: float
    subtotal: float  # after the discount
    vat_rate: float
    vat: float
    total: float
    markup: float  # what turned the prices entered into those charged

    @property
    def listed(self) -> float:
        """Before the discount."""
        return round(self.subtotal + self.discount, 2)

    @property
    def cost(self) -> float:
        return sum(line.cost for line in self.lines)

    @property
    def knows_its_cost(self) -> bool:
        """With no margin the prices entered are selling prices, but for a package's cost beside its advertised price."""
        entered = (line.entered for line in self.lines if line.entered)
        return self.markup != 1 or any(each.advertised not in (None, each.unit_cost) for each in entered)

    @property
    def margin(self) -> float:
        """What is left after any discount, before VAT."""
        return self.subtotal - self.cost

    @property
    def is_below_cost(self) -> bool:
        return self.knows_its_cost and self.margin < -0.005


def quotation(project: Project, system: System) -> Quotation:
    """Of the system that is quoted."""
    costs, lines = costs_of(with_the_total_for(project, system), [system]), []
    for sold in costs.lines:
        line = sold.line
        quantity, unit_price, amount = (float(each[0]) for each in (sold.quantity, sold.unit_price, sold.amount))
        if quantity and (amount or line.source):
            name, unit = _words(line, system)
            lines.append(
                QuotedLine(name, quantity, unit if quantity == line.quantity[0] else SET, unit_price, amount, line)
            )
    listed, subtotal, vat, markup = (float(each[0]) for each in (costs.listed, costs.price, costs.vat, costs.markup))
    return Quotation(
        _adding_up(lines, listed),
        discount=round(listed - subtotal, 2),
        subtotal=subtotal,
        vat_rate=project.billed_tariff.vat_rate,
        vat=vat,
        total=round(subtotal + vat, 2),
        markup=markup,
    )


def _adding_up(lines: list[QuotedLine], price: float) -> list[QuotedLine]:
    """To a price that was set as a whole, or with VAT. The satang that rounding leaves over go to the dearest line that is bought once."""
    left = round(price - sum(line.amount for line in lines), 2)
    if not left:
        return lines
    single = max((line for line in lines if line.quantity == 1), key=lambda line: line.amount, default=None)
    if single is None or single.amount + left <= 0:
        return [*lines, QuotedLine(text("Rounding"), 1.0, JOB, left, left)]
    amount = round(single.amount + left, 2)
    return [replace(line, unit_price=amount, amount=amount) if line is single else line for line in lines]


def _words(line: Line, system: System) -> tuple[str, str]:
    """The line's name, and its unit."""
    source, (kwp, kwh, kw) = line.source, map(number, system.sizes)
    if isinstance(source, Panel):
        panel = text("Solar panel, {watts} W", watts=number(source.kwp * 1000))
        return joined([panel, source.title], ": "), text("panel")
    if isinstance(source, Inverter):
        rating = number(source.kw)
        kind = text("Hybrid inverter, {kw} kW", kw=rating) if source.hybrid else text("Inverter, {kw} kW", kw=rating)
        name = joined([kind, source.title], ": ")
        if line.is_upgrade and not line.is_included:
            name = text("{inverter} (in place of the package's)", inverter=name)
        return name, text("unit")
    if isinstance(source, BatteryModule):
        return joined([text("Battery, {kwh} kWh", kwh=number(source.kwh)), source.title], ": "), text("unit")
    if isinstance(source, Package):
        return source.title, SET
    if isinstance(source, Item):
        return source.title, source.unit or UNITS[source.per]
    return {
        "pv.cost_per_kwp": (text("Solar system of {kwp} kWp, installed", kwp=kwp), "kWp"),
        "battery.cost_per_kwh": (text("Battery, {kwh} kWh", kwh=kwh), "kWh"),
        "battery.cost_per_kw": (text("Battery inverter, {kw} kW", kw=kw), "kW"),
        "battery.fixed_cost": (text("Battery installation"), JOB),
        "finance.fixed_cost": (text("Design, permits and other project work"), JOB),
    }[line.key]
