"""Figures that are allowed, but are probably slips: watts for kilowatts, a lost nought, two columns swapped."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from engine.base.schema import Model
from engine.base.text import joined, number, text
from engine.project.products import BatteryModule, Inverter, Package, Panel


@dataclass(frozen=True)
class Query:
    field: str  # of the product
    message: str  # it does not name the product


@dataclass(frozen=True)
class Usual:
    """Wide bounds, and a common value between them."""

    low: float
    common: float
    high: float

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def times(self, size: float) -> "Usual":
        return Usual(self.low * size, self.common * size, self.high * size)

    def likely(self, value: float) -> float:
        """The same digits, with the decimal point where it comes nearest to the common value."""
        return value * 10.0 ** round(math.log10(self.common / value))


PANEL_KWP = Usual(0.09, 0.55, 1)
PANEL_THB_PER_KWP = Usual(1_000, 7_000, 60_000)  # the top leaves room for a price that includes the whole job
INVERTER_THB_PER_KW = Usual(600, 4_500, 30_000)
BATTERY_THB_PER_KWH = Usual(2_000, 9_000, 45_000)
PACKAGE_THB_PER_PANEL = Usual(4_000, 16_000, 70_000)
PACKAGE_WITH_BATTERY_THB_PER_PANEL = Usual(6_000, 30_000, 200_000)
LOSS_PER_DEGREE = Usual(0.0005, 0.003, 0.01)
VMP_ISC_OVER_RATING = Usual(0.9, 1.06, 1.3)
LARGEST_INVERTER_KW = 500
MOST_PV_PER_AC_KW = 2.5
MOST_KW_PER_KWH = 3


def queries(product: Model, currency: str = "THB") -> list[Query]:
    """Prices are judged only in THB. A wrong rating is queried once, and not again in what follows from it."""
    match product:
        case Panel():
            found = list(_of_panel(product))
        case Inverter():
            found = list(_of_inverter(product))
        case BatteryModule():
            found = list(_of_battery(product))
        case Package():
            found = list(_of_package(product))
        case _:
            found = []
    return [each for each in found if currency == "THB" or "price" not in each.field]


def _of_panel(panel: Panel) -> Iterator[Query]:
    if PANEL_KWP.holds(panel.kwp):
        yield from _price("price", panel.price, panel.kwp, "kWp", PANEL_THB_PER_KWP)
        yield from _panel_power(panel)
    else:
        doubt = text("One panel is seldom {kwp} kWp.", kwp=number(panel.kwp))
        yield _suggest("kwp", doubt, PANEL_KWP.likely(panel.kwp))
    if panel.vmp_v and panel.voc_v and panel.vmp_v > panel.voc_v:
        yield Query(
            "vmp_v",
            text(
                "Vmp is above Voc. Did you mean Voc {voc} and Vmp {vmp}?",
                voc=number(panel.vmp_v),
                vmp=number(panel.voc_v),
            ),
        )
    for field, change in (("voc_per_degree", panel.voc_per_degree), ("vmp_per_degree", panel.vmp_per_degree)):
        if change and not LOSS_PER_DEGREE.holds(-change):
            yield _suggest(field, text("A panel loses about 0.3% a degree."), -100 * LOSS_PER_DEGREE.likely(-change))


def _panel_power(panel: Panel) -> Iterator[Query]:
    if not panel.vmp_v or not panel.isc_a or (panel.voc_v and panel.vmp_v > panel.voc_v):
        return
    watts, rated = panel.vmp_v * panel.isc_a, panel.kwp * 1000
    if not VMP_ISC_OVER_RATING.holds(watts / rated):
        yield Query(
            "isc_a",
            text(
                "Vmp × Isc is {watts} W, but the panel is rated {rated} W. Check both: at this Vmp, Isc would be about {amps} A.",
                watts=number(watts),
                rated=number(rated),
                amps=number(round(rated * VMP_ISC_OVER_RATING.common / panel.vmp_v, 1)),
            ),
        )


def _of_inverter(inverter: Inverter) -> Iterator[Query]:
    kw = inverter.kw
    if kw > LARGEST_INVERTER_KW:
        yield _in_watts("kw", kw)
        kw /= 1000
    else:
        yield from _price("price", inverter.price, kw, "kW", INVERTER_THB_PER_KW)
        yield from _most_panels(inverter)
    if inverter.mppt_min_v and inverter.max_dc_v and inverter.mppt_min_v > inverter.max_dc_v:
        yield Query(
            "mppt_min_v",
            text(
                "The lowest MPPT voltage is above the highest DC voltage. Did you mean {low} V to {high} V?",
                low=number(inverter.max_dc_v),
                high=number(inverter.mppt_min_v),
            ),
        )
    if inverter.battery_kw and inverter.battery_kw > 100 * kw:
        yield _in_watts("battery_kw", inverter.battery_kw)
    if inverter.battery_family and not inverter.hybrid:
        yield Query("hybrid", text("It has a battery family, but is not a hybrid. Did you mean Yes?"))
    yield from _standby(inverter.standby_kw, kw)


def _most_panels(inverter: Inverter) -> Iterator[Query]:
    kw, most = inverter.kw, inverter.max_pv_kwp
    usual = Usual(1, 1.5, MOST_PV_PER_AC_KW).times(kw)
    if most is None or usual.holds(most):
        return
    doubt = text(
        "An inverter of {kw} kW usually takes {kw} to {high} kWp, not {most}.",
        kw=number(kw),
        high=number(usual.high),
        most=number(most),
    )
    likely = usual.likely(most)
    yield _suggest("max_pv_kwp", doubt, likely if usual.holds(likely) else usual.common)


def _of_battery(battery: BatteryModule) -> Iterator[Query]:
    kwh, kw = battery.kwh, battery.kw
    if kwh >= 1000 and (kwh > 100 * kw or 0 < battery.price < 100 * kwh):
        yield _suggest("kwh", text("{kwh} kWh looks like watt-hours.", kwh=number(kwh)), kwh / 1000)
        kwh /= 1000
    else:
        yield from _price("price", battery.price, kwh, "kWh", BATTERY_THB_PER_KWH)
    if kw > 100 * kwh:
        yield _in_watts("kw", kw)
        kw /= 1000
    elif kw > MOST_KW_PER_KWH * kwh:
        yield Query(
            "kw",
            text(
                "{kw} kW would empty it in under 20 minutes. A battery of this size usually gives about {likely} kW.",
                kw=number(kw),
                likely=number(kwh / 2),
            ),
        )
    yield from _standby(battery.standby_kw, kw)


def _of_package(package: Package) -> Iterator[Query]:
    usual = PACKAGE_WITH_BATTERY_THB_PER_PANEL if package.battery else PACKAGE_THB_PER_PANEL
    advertised, cost = package.selling_price_with_vat, package.price
    slips = [
        *_price("selling_price_with_vat", advertised, package.panels, text("panel"), usual),
        *_price("price", cost, package.panels, text("panel"), usual),
    ]
    yield from slips
    if not slips and advertised and cost and advertised < cost:
        yield Query(
            "selling_price_with_vat",
            text("The advertised price is below your cost of {cost}. Are the two swapped?", cost=number(cost)),
        )


def _price(field: str, price: float | None, size: float, unit: str, usual: Usual) -> Iterator[Query]:
    """A price of nothing is left alone: the product is included in another."""
    if price and not usual.holds(price / size):
        doubt = text(
            "{price} is {rate} THB per {unit}, far from the usual.",
            price=number(price),
            rate=number(price / size),
            unit=unit,
        )
        yield _suggest(field, doubt, usual.times(size).likely(price))


def _standby(standby_kw: float | None, rated_kw: float) -> Iterator[Query]:
    if standby_kw and standby_kw > max(0.5, 0.05 * rated_kw):
        doubt = text("{kw} kW is a great deal to draw all the time.", kw=number(standby_kw))
        yield _suggest("standby_kw", doubt, standby_kw / (1000 if standby_kw >= 5 else 10))


def _in_watts(field: str, kw: float) -> Query:
    return _suggest(field, text("{kw} kW looks like watts.", kw=number(kw)), kw / 1000)


def _suggest(field: str, doubt: str, likely: float) -> Query:
    written = f"{likely:.3g}" if abs(likely) < 1 else number(likely)
    return Query(field, joined([doubt, text("Did you mean {value}?", value=written)]))
