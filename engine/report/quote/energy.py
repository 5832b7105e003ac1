"""Where year 1's energy comes from and goes, as a picture and as the table that bears it out."""

from dataclasses import dataclass

from engine.base.text import text
from engine.profiles.net_load import existing_kwp
from engine.report.shapes.chart import BLUE, GREEN, GREY, ORANGE, PURPLE
from engine.report.shapes.glance import EnergyFlows, Stream
from engine.report.shapes.table import Cell, Table, money
from engine.study.result import Result
from engine.tariffs.library import is_home

HOURS_A_YEAR = 8760
LEAST_KWH = 0.5  # to be shown


@dataclass(frozen=True)
class YearlyEnergy:
    """In kWh. What existing panels do today stays theirs, so what is sold and unused is the new system's part."""

    made: float  # by the new panels
    bought: float
    delivered: float  # the fall in what is bought
    sold: float
    unused: float
    standby: float
    existing_made: float  # 0 where the size of existing panels is not known
    existing_used: float

    @classmethod
    def of(cls, result: Result) -> "YearlyEnergy":
        site, life = result.site, result.offer.life
        bought, delivered = float(life.after.usage.import_kwh[0, 0].sum()), float(life.savings.delivered_kwh[0, 0])
        existing = existing_kwp(result.project.site) * float(site.pv_kw_per_kwp.sum()) * site.calendar.step_hours
        all_use = float(site.load_kw.sum()) * site.calendar.step_hours + existing
        return cls(
            made=result.expected_solar_kwh,
            bought=bought,
            delivered=delivered,
            sold=float(life.savings.exported_kwh[0, 0]),
            unused=result.solar_lost_kwh,
            standby=result.offer.system.standby_kw * HOURS_A_YEAR,
            existing_made=existing,
            existing_used=min(max(all_use - bought - delivered, 0.0), existing),
        )

    @property
    def used(self) -> float:
        return self.bought + self.delivered + self.existing_used

    @property
    def existing_surplus(self) -> float:
        return self.existing_made - self.existing_used

    @property
    def lost(self) -> float:
        """In the battery and its inverter, standby apart."""
        return self.made - self.delivered - self.sold - self.unused - self.standby

    @property
    def unused_share(self) -> float:
        return self.unused / self.made if self.made else 0.0


def _site_label(result: Result, energy: YearlyEnergy) -> str:
    if result.site.has_solar and not energy.existing_made:
        return text("Your use, beyond what the existing panels supply")
    return text("Your home") if is_home(result.project.tariff) else text("Your site")


def _panels_label(result: Result) -> str:
    return text("The new panels") if result.site.has_solar else text("Your solar")


def energy_flows(result: Result) -> EnergyFlows | None:
    """There is none where the battery blurs what came from the sun."""
    energy = YearlyEnergy.of(result)
    rest = energy.made - energy.delivered - energy.sold
    if not energy.made or energy.delivered <= 0 or min(energy.sold, rest) < -LEAST_KWH:
        return None
    sun, site, existing = _panels_label(result), _site_label(result, energy), text("The existing panels")
    streams = [
        Stream(sun, text("Sold to the utility"), energy.sold, GREEN),
        Stream(sun, text("Unused or lost") if result.offer.battery_kwh else text("Unused"), rest, GREY),
        Stream(sun, site, energy.delivered, ORANGE),
        Stream(text("The grid"), site, energy.bought, BLUE),
        Stream(existing, site, energy.existing_used, PURPLE),
        Stream(existing, text("Their surplus today"), energy.existing_surplus, GREY),
    ]
    return EnergyFlows(text("Where the energy goes in a year"), [each for each in streams if each.kwh > LEAST_KWH])


def energy_table(result: Result) -> Table | None:
    """The two columns have the same total."""
    if result.offer.is_empty:
        return None
    energy, has_solar = YearlyEnergy.of(result), result.site.has_solar
    sources = [
        (_panels_label(result), energy.made),
        (text("The existing panels"), energy.existing_made),
        (text("The grid"), energy.bought),
    ]
    uses = [
        (_site_label(result, energy), energy.used),
        (text("The existing panels' surplus today"), energy.existing_surplus),
        (text("Change in what is sold") if has_solar else text("Sold to the utility"), energy.sold),
        (text("Change in what is unused") if has_solar else text("Unused"), energy.unused),
        (text("Lost in the battery") if result.offer.battery_kwh else text("Lost in the inverter"), energy.lost),
        (text("The battery's equipment"), energy.standby),
    ]
    rows: list[list[Cell]] = [[label, money(kwh), ""] for label, kwh in sources if kwh > LEAST_KWH]
    rows += [[label, "", money(kwh)] for label, kwh in uses if abs(kwh) > LEAST_KWH]
    return Table(text("Energy in year 1 (kWh)"), ["", text("Comes from"), text("Goes to")], rows)
