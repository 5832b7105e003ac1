"""The PV array and the battery."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Input, Model, Range, Size, ends
from engine.base.text import InputError, number, text
from engine.project.products import BatteryModule, Inverter, Package, Panel
from engine.roof.plan import Roof

if TYPE_CHECKING:
    from engine.roof.layout import Filled

MAX_SIZE = 1e6
MOST_INVERTERS = 200
# The prices that come with the program, here and in a new quote. Anyone can look them up.
PUBLISHED_PRICES = {
    "cost_per_kwp": (22000, 30000),
    "inverter_cost_per_kwp": (2500, 5000),
    "cost_per_kwh": (10000,),
    "cost_per_kw": (5000,),
}


def whole_modules(low: float, high: float, each: float) -> tuple[int, int]:
    """The fewest and most modules in a range. A fixed size takes the most that fit within it."""
    most = math.floor(high / each + 1e-9)
    return most if low == high else math.ceil(low / each - 1e-9), most


def has_room(low: float, high: float, each: float) -> bool:
    fewest, most = whole_modules(low, high, each)
    return fewest <= most and (most > 0 or low == 0)


def no_whole_number(each: float) -> str:
    return text(
        "No whole number of modules of {each} fits this size. Widen it or choose another product.", each=number(each)
    )


def span_of_packages(sizes: list[float], low: float, high: float) -> tuple[float, float]:
    """The least and the most of some rising kWp, or nothing, in a range. A fixed size takes the most within it."""
    fitting = [kwp for kwp in (0.0, *sizes) if kwp <= high + 1e-9]
    return min((kwp for kwp in fitting if kwp >= low - 1e-9), default=fitting[-1]), fitting[-1]


class Pv(Model):
    kwp: Annotated[
        Size, Input("Solar size", "A fixed size, or a range for the search to choose from.", "kWp", 0, MAX_SIZE)
    ] = 0.0
    roof_limit_kwp: Annotated[
        float | None,
        Input(
            "Roof limit", "The most that fits. Allow about 6.5 m² for each kWp.", "kWp", 0, MAX_SIZE, blank="no limit"
        ),
    ] = None
    module: Annotated[
        Panel | None,
        Input("Priced from", "A price per kWp is for a quick study. The price book gives a quotation in whole panels."),
    ] = None
    inverters: Annotated[list[Inverter], Field(max_length=100)] = []  # for the search to choose from
    packages: Annotated[list[Package], Field(max_length=40)] = []  # if there are any, no other size is sold
    roof: Roof | None = None  # a plan with faces takes the place of the roof limit, and of the sunshine's faces
    cost_per_kwp: Annotated[
        float,
        Input(
            "Installed price",
            "Thai factories pay 14,000 to 26,000 before VAT, and homes 23,000 to 47,000.",
            f"{MONEY}/kWp",
            0,
            MAX_MONEY,
        ),
    ] = 22000.0
    mixes_inverters: Annotated[
        bool,
        Input("Mix models of inverter", "A smaller model may take the panels that the others leave.", rare=True),
    ] = True
    degradation_per_year: Annotated[
        float, Input("Output lost each year", "From the panel's warranty.", PERCENT, 0, 0.1, True)
    ] = 0.005
    inverter_efficiency: Annotated[
        float, Input("Inverter efficiency", "Not applied to solar data that is already AC.", PERCENT, 0.5, 1, True)
    ] = 0.96
    inverter_life_years: Annotated[
        int | None, Input("Replace the inverter every", "Often 10 to 15 years.", "years", 1, 50, True, "never")
    ] = None
    inverter_cost_per_kwp: Annotated[
        float,
        Input(
            "New inverter price",
            "Paid at each replacement. The default takes no margin.",
            f"{MONEY}/kWp",
            0,
            MAX_MONEY,
            True,
        ),
    ] = 2500.0

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.has_plan:
            self._check_plan()
        low, high = self.span
        if low > high + 1e-9:
            raise InputError(text("This is more than the roof limit. Lower it, or raise the limit."), "kwp")
        if self.packages:
            self._check_packages(low, high)
        elif self.module and not has_room(low, high, self.module.kwp):
            raise InputError(no_whole_number(self.module.kwp), "kwp")
        return self

    def _check_plan(self) -> None:
        if self.module is None or not (self.module.length_m and self.module.width_m):
            raise InputError(
                text("The roof plan needs a panel with a length and a width. Choose or enter one."), "roof"
            )
        count, wanted = sum(face.count for face in self.layout()), ends(self.kwp)[0]
        if not count:
            raise InputError(text("No panel fits on the roof plan. Check its scale and the clearance."), "roof")
        if wanted > count * self.module.kwp + 1e-9:
            raise InputError(
                text(
                    "The roof plan holds {count} panels, or {kwp} kWp. Lower the size, or let the search find it.",
                    count=count,
                    kwp=number(count * self.module.kwp),
                ),
                "kwp",
            )

    def _check_packages(self, low: float, high: float) -> None:
        if self.module is None:
            raise InputError(text("A package is so many panels. Choose the panel."), "module")
        largest = self.offered[1]
        if high and (not largest or largest < low - 1e-9 < high - 1e-9):
            raise InputError(
                text(
                    "No package fits this size. They are of {sizes} kWp. Allow one, or price by the panel.",
                    sizes=", ".join(map(number, self.package_sizes)),
                ),
                "kwp",
            )

    @property
    def span(self) -> tuple[float, float]:
        low, high = ends(self.kwp)
        return low, high if (limit := self.limit_kwp) is None else min(high, limit)

    @property
    def has_plan(self) -> bool:
        return bool(self.roof and self.roof.faces)

    def layout(self) -> list["Filled"]:
        from engine.roof.layout import fill  # shapely loads only for a project with a plan

        assert self.roof and self.module and self.module.length_m and self.module.width_m
        return fill(self.roof, self.module.length_m, self.module.width_m)

    @property
    def limit_kwp(self) -> float | None:
        if self.has_plan and self.module:
            return round(sum(face.count for face in self.layout()) * self.module.kwp, 9)
        return self.roof_limit_kwp

    @property
    def package_sizes(self) -> list[float]:
        """In kWp, rising."""
        return sorted(round(each.panels * self.module.kwp, 9) for each in self.packages) if self.module else []

    @property
    def offered(self) -> tuple[float, float]:
        """The least and the most kWp in the span that can be bought."""
        low, high = self.span
        if self.packages:
            return span_of_packages(self.package_sizes, low, high)
        if self.module:
            fewest, most = whole_modules(low, high, self.module.kwp)
            return round(fewest * self.module.kwp, 9), round(most * self.module.kwp, 9)
        return low, high

    @property
    def is_priced_by_the_kwp(self) -> bool:
        return not self.packages and (self.module is None or self.module.price is None)


_CHEMISTRY_INPUTS = (
    "round_trip_efficiency",
    "soc_min",
    "cycle_life",
    "end_of_life_capacity",
    "calendar_fade_per_year",
    "self_discharge_per_month",
    "replace_at_health",
    "replace_after_years",
)
# Typical of each kind, as a start. A product's data sheet is better.
CHEMISTRIES = {
    name: dict(zip(_CHEMISTRY_INPUTS, values, strict=True))
    for name, values in {
        "lfp": (0.90, 0.1, 6000, 0.8, 0.005, 0.01, 0.6, 15),
        "nmc": (0.90, 0.1, 4000, 0.8, 0.01, 0.02, 0.6, 13),
        "lead_acid": (0.78, 0.5, 750, 0.8, 0.02, 0.04, 0.8, 7),
    }.items()
}


class Battery(Model):
    kwh: Annotated[Size, Input("Capacity", "Nameplate. Start a range at 0 to allow no battery.", "kWh", 0, MAX_SIZE)]
    kw: Annotated[Size, Input("Power", "The AC limit for charging and discharging.", "kW", 0, MAX_SIZE)] = Range(
        max=MAX_SIZE
    )
    module: Annotated[
        BatteryModule | None, Input("Product", "Quote whole modules, at the product's price and power.")
    ] = None
    products: Annotated[
        list[BatteryModule], Field(max_length=1000)
    ] = []  # for the search to choose from, with no `module`
    chemistry: Annotated[
        Literal["lfp", "nmc", "lead_acid"] | None,
        Input(
            "Type",
            "Fills in typical losses, ageing and replacement. Prices stay as they are.",
            blank="Own figures",
            choices={"lfp": "LFP", "nmc": "NMC", "lead_acid": "Lead-acid"},
        ),
    ] = None
    cost_per_kwh: Annotated[
        float,
        Input(
            "Price of capacity",
            "LFP is advertised at 11,000 to 15,000 per kWh, power included.",
            f"{MONEY}/kWh",
            0,
            MAX_MONEY,
        ),
    ] = 10000.0
    cost_per_kw: Annotated[float, Input("Price of power", "The battery's inverter.", f"{MONEY}/kW", 0, MAX_MONEY)] = (
        5000.0
    )
    fixed_cost: Annotated[
        float,
        Input(
            "Fixed cost",
            "Only with a battery, whatever its size: a base, cabling, a controller.",
            unit=MONEY,
            low=0,
            high=MAX_MONEY,
        ),
    ] = 0.0
    yearly_cost: Annotated[
        float,
        Input(
            "Yearly cost",
            "Only with a battery, beside the usual upkeep: a service visit, a licence.",
            unit=MONEY,
            low=0,
            high=MAX_MONEY,
            rare=True,
        ),
    ] = 0.0
    hybrid: Annotated[
        bool,
        Input(
            "Hybrid inverter",
            "Panels and battery share one AC rating, and sun that would be clipped is stored.",
            rare=True,
        ),
    ] = False
    hybrid_kw: Annotated[
        float | None,
        Input("Its AC rating", "", unit="kW", low=0.1, high=MAX_SIZE, rare=True, blank="to suit"),
    ] = None
    inverter_sizes_kw: Annotated[
        list[float],
        Field(max_length=40),
        Input(
            "Inverter sizes",
            "Those that you can buy, such as 5; 8; 12. Beyond them, several of the largest are used.",
            unit="kW",
            low=0.1,
            high=MAX_SIZE,
            rare=True,
        ),
    ] = []
    backup_reserve: Annotated[
        float,
        Input(
            "Kept for outages",
            "Everyday use stops at this charge, or at the lowest charge if that is higher.",
            unit=PERCENT,
            low=0,
            high=0.99,
        ),
    ] = 0.0
    replace_at_health: Annotated[
        float | None,
        Input(
            "Replace at health",
            "At the end of the year in which capacity falls to this.",
            PERCENT,
            0.1,
            0.99,
            blank="never",
        ),
    ] = None
    replace_after_years: Annotated[
        int | None,
        Input(
            "Or at age", "Whichever comes first. Nothing is replaced in the last year.", "years", 1, 50, blank="never"
        ),
    ] = None
    replacement_cost_per_kwh: Annotated[
        float | None, Input("Replacement price", "Of the new cells.", f"{MONEY}/kWh", 0, MAX_MONEY, True, "as when new")
    ] = None
    inverter_life_years: Annotated[
        int | None, Input("Replace the inverter every", "At the price of power.", "years", 1, 50, True, "never")
    ] = None
    round_trip_efficiency: Annotated[float, Input("Round-trip efficiency", "AC to AC.", PERCENT, 0.3, 1, True)] = 0.9
    soc_min: Annotated[
        float, Input("Lowest charge", "The battery is never drawn below this.", PERCENT, 0, 0.99, True)
    ] = 0.1
    soc_max: Annotated[
        float, Input("Highest charge", "The battery is never filled above this.", PERCENT, 0.01, 1, True)
    ] = 1.0
    cycle_life: Annotated[
        float, Input("Cycle life", "Full cycles until the end-of-life capacity.", "cycles", 100, 1e7, True)
    ] = 6000.0
    end_of_life_capacity: Annotated[
        float, Input("End-of-life capacity", "What is left after the cycle life.", PERCENT, 0, 1, True)
    ] = 0.8
    calendar_fade_per_year: Annotated[
        float, Input("Capacity lost each year", "With age alone.", PERCENT, 0, 0.2, True)
    ] = 0.005
    self_discharge_per_month: Annotated[
        float, Input("Self-discharge each month", "As a share of the stored energy.", PERCENT, 0, 0.5, True)
    ] = 0.01
    standby_kw: Annotated[
        float,
        Input("Standby draw", "What the battery's inverter and cooling use all the time.", "kW", 0, 1e4, rare=True),
    ] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _typical_figures(cls, data: Any) -> Any:
        return {**CHEMISTRIES.get(str(data.get("chemistry")), {}), **data} if isinstance(data, dict) else data

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.soc_min >= self.soc_max:
            raise InputError(text("The highest charge must be above the lowest."), "soc_max")
        if self.searches_inverters and not self.inverters_between(*ends(self.kw)):
            raise InputError(
                text("None of these sizes is in the range of power. Widen it, or add a size."), "inverter_sizes_kw"
            )
        if self.backup_reserve >= self.soc_max:
            raise InputError(text("The reserve must be below the highest charge. Lower it."), "backup_reserve")
        names = [each.name for each in self.products]
        if len(set(names)) < len(names):
            raise InputError(text("Two batteries have the same model name. Rename one."), "products")
        if self.choices:
            if not any(has_room(*ends(self.kwh), each.kwh) for each in self.choices):
                raise InputError(no_whole_number(min(each.kwh for each in self.choices)), "kwh")
        elif ends(self.kwh)[0] > 0 and ends(self.kw)[1] == 0:
            raise InputError(
                text("A battery with no power does nothing. Enter its kW, or leave the battery out."), "kw"
            )
        elif ends(self.kw)[0] > 0 and ends(self.kwh)[1] == 0:
            raise InputError(
                text("A battery with no capacity does nothing. Enter its kWh, or leave the battery out."), "kwh"
            )
        return self

    @property
    def choices(self) -> list[BatteryModule]:
        """Nothing, for a battery that is priced by the kWh."""
        return [self.module] if self.module else self.products

    @property
    def searches_inverters(self) -> bool:
        return bool(self.inverter_sizes_kw) and isinstance(self.kw, Range) and not self.choices

    def inverters_between(self, low: float, high: float) -> list[float]:
        """The ratings that can be bought, rising."""
        largest = max(self.inverter_sizes_kw)
        several = [largest * count for count in range(2, MOST_INVERTERS + 1)]
        return [kw for kw in (*sorted(set(self.inverter_sizes_kw)), *several) if low <= kw <= high]

    def hybrid_rating(self, for_panels: float, kw: float) -> float:
        """Of the one inverter that panels and battery share, in a study."""
        shared = max(for_panels, kw)
        if self.hybrid_kw or not self.inverter_sizes_kw:
            return self.hybrid_kw or shared
        ratings = self.inverters_between(0, math.inf)
        return next((rating for rating in ratings if rating >= shared - 1e-9), ratings[-1])

    @property
    def everyday_floor(self) -> float:
        """The charge below which only an outage draws."""
        return max(self.soc_min, self.backup_reserve)

    def price_per_kwh(self, row: int | None) -> float:
        """Of the product in that row, or of a battery that is priced by the kWh."""
        return self.cost_per_kwh if row is None else self.choices[row].price / self.choices[row].kwh

    @property
    def price_per_kw(self) -> float:
        return 0.0 if self.choices else self.cost_per_kw

    @property
    def wear_per_cycle(self) -> float:
        return (1 - self.end_of_life_capacity) / self.cycle_life
