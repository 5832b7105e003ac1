"""The validated inputs of a quote: the project file."""

import hashlib
import json
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from engine.base.schema import Input, Model, Range, ends, unknown, validated
from engine.base.text import InputError, text
from engine.project.backup import Backup
from engine.project.control import Control
from engine.project.equipment import Battery, Pv, whole_modules
from engine.project.estimates import Array, FromPlace
from engine.project.extras import MAX_OPTIONS, OPTION_SECTIONS, Option, WhatIf
from engine.project.lines import cost_of, lines_of
from engine.project.proposal import Pricing, Proposal
from engine.project.saved import SavedQuote
from engine.project.site import Site
from engine.project.terms import NO_TAX_RATE, Finance, Objective, Ppa, Search
from engine.tariffs.library import is_home, spelled_out
from engine.tariffs.metering import Metering
from engine.tariffs.model import DEMAND, Tariff

FORMAT = 2
# The fields' own defaults are format 1's. These take their place in a file of format 2.
FORMAT_2_DEFAULTS: dict[str, dict[str, Any]] = {
    "search": {"basis": "expected"},
    "control": {"monthly_levels": False},
    "pricing": {"marks_up_defaults": False},
    "site": {"keep_class": True},
}
BESIDE_THE_QUOTE = {"format", "name", "proposal", "roof_picture", "what_ifs", "options", "result"}


class Project(Model):
    format: Literal[1, 2] = 1
    name: Annotated[str, Input("Project name", "Shown in the proposal.")] = ""
    site: Site
    tariff: Annotated[Tariff, BeforeValidator(spelled_out)]
    switch_tariff: Annotated[Tariff | None, BeforeValidator(spelled_out)] = None
    metering: Metering = Metering()
    pv: Pv = Pv()
    battery: Battery | None = None
    backup: Backup | None = None
    control: Control = Control()
    finance: Finance = Finance()
    ppa: Ppa = Ppa()
    search: Search = Search()
    pricing: Pricing = Pricing()
    proposal: Proposal = Proposal()
    roof_picture: Annotated[str, Field(max_length=8_000_000)] = ""  # under `pv.roof`: a JPEG in base64
    what_ifs: Annotated[list[WhatIf], Field(max_length=16)] = []
    options: Annotated[list[Option], Field(max_length=MAX_OPTIONS)] = []
    result: SavedQuote | None = None

    @model_validator(mode="before")
    @classmethod
    def _not_from_the_future(cls, data: Any) -> Any:
        version = data.get("format") if isinstance(data, dict) else None
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                text(
                    "This project was saved by a newer SunQuote (format {version}). Update SunQuote to open it.",
                    version=version,
                ),
                "format",
            )
        if version is not None and (type(version) is not int or version < 1):
            raise InputError(text("Enter a whole number."), "format")
        return data

    @model_validator(mode="before")
    @classmethod
    def _filled_in(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        for step in (cls._with_defaults, cls._priced_by_its_items, cls._with_products_controller, cls._options_inherit):
            data = step(data)
        return data

    @staticmethod
    def _with_defaults(data: dict[str, Any]) -> dict[str, Any]:
        if data.get("format") != 2:
            return data
        return data | {
            key: defaults | section
            for key, defaults in FORMAT_2_DEFAULTS.items()
            if isinstance(section := data.get(key, None if key == "site" else {}), dict)
        }

    @staticmethod
    def _priced_by_its_items(data: dict[str, Any]) -> dict[str, Any]:
        """The default price per kWp is for a study that has no lines, and is not added to them unasked."""
        proposal, pv = data.get("proposal"), data.get("pv")
        if isinstance(proposal, dict) and proposal.get("items") and isinstance(pv, dict):
            return data | {"pv": {"cost_per_kwp": 0} | pv}
        return data

    @staticmethod
    def _with_products_controller(data: dict[str, Any]) -> dict[str, Any]:
        battery, control = data.get("battery"), data.get("control", {})
        module = battery.get("module") if isinstance(battery, dict) else None
        if isinstance(module, dict) and module.get("controller") and isinstance(control, dict):
            return data | {"control": {"controller": module["controller"]} | control}
        return data

    @staticmethod
    def _options_inherit(data: dict[str, Any]) -> dict[str, Any]:
        """A key that an option leaves out is the project's own, and not the default."""
        if not isinstance(data.get("options"), list):
            return data

        def filled(option: Any) -> Any:
            if not isinstance(option, dict) or option.get("design"):  # one that was pinned stands alone
                return option
            return option | {
                key: data[key] | option[key]
                for key in OPTION_SECTIONS
                if key != "pricing" and isinstance(data.get(key), dict) and isinstance(option.get(key), dict)
                if option[key].get("kwh") != 0  # which means no battery, whatever the project's power
            }

        return data | {"options": [filled(option) for option in data["options"]]}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.site.solar is None and self.pv.span[1] > 0:
            raise InputError(text("Solar panels need sunshine data. Choose a place or a file."), "site.solar")
        if self.billed_tariff.currency != self.tariff.currency:
            raise InputError(
                text("The two tariffs are in different currencies. Choose another to switch to."), "switch_tariff"
            )
        if self.owner_years > self.finance.years:
            raise InputError(text("The contract is longer than the system's life. Shorten it."), "ppa.years")
        if self.finance.loan_fraction and self.finance.loan_years > self.owner_years:
            raise InputError(
                text("The loan outlasts the owner's {years} years of cash flow. Shorten it.", years=self.owner_years),
                "finance.loan_years",
            )
        finance = self.finance
        if (
            finance.tax_deduction
            and finance.deduction_tax_rate is None
            and not finance.tax_rate
            and not is_home(self.tariff)
        ):
            raise InputError(NO_TAX_RATE, "finance.deduction_tax_rate")
        if self.pricing.selling_price and not self._fixed_cost():
            raise InputError(
                text("A selling price needs fixed sizes that have a cost. Run, then press 'Fix these sizes'."),
                "pricing.selling_price",
            )
        self._check_items()
        for group in ("pinned_discounts", "max_discounts") if self.is_ppa else ():
            for name in getattr(self.ppa, group):
                if name not in self.line_names:
                    raise InputError(unknown(name, self.line_names), f"ppa.{group}")
        return self

    def _check_items(self) -> None:
        pv, items = self.pv, self.proposal.items
        for row, item in enumerate(items):
            if item.per == "panel" and pv.module is None:
                raise InputError(
                    text("A price per panel needs a panel. Choose one on the Solar tab, or price this line per kWp."),
                    f"proposal.items.{row}.per",
                )
        grows = any(item.unit_price and item.per in ("kwp", "panel") for item in items)
        if items and not grows and pv.is_priced_by_the_kwp and not pv.cost_per_kwp and pv.span[0] < pv.span[1]:
            raise InputError(
                text("No price grows with the solar size, so more panels would seem free. Enter one, or fix the size."),
                "pv.cost_per_kwp",
            )

    @property
    def is_itemised(self) -> bool:
        """Its price may jump from one size to the next."""
        return bool(self.proposal.items or self.pv.inverters or self.pv.packages)

    @property
    def dc_ac_ratio(self) -> float:
        solar = self.site.solar
        return (solar if isinstance(solar, FromPlace) else Array()).dc_ac_ratio

    @property
    def is_ppa(self) -> bool:
        return self.finance.ownership == "ppa"

    @property
    def has_hindsight(self) -> bool:
        """The quote is tuned on the study year and priced on that same year."""
        return self.search.basis == "study_year"

    @property
    def solves_limits(self) -> bool:
        """Each month's import limit is the lowest that holds, which only the generic controller is given."""
        return self.has_hindsight and self.control.device is None

    @property
    def is_cautious(self) -> bool:
        return self.has_hindsight and self.search.cautious

    @property
    def owner_years(self) -> int:
        """How long the one who pays for the system keeps it."""
        return (self.is_ppa and self.ppa.years) or self.finance.years

    @property
    def objective(self) -> Objective:
        return self.search.objective or ("max_saving_at_target_irr" if self.is_ppa else "max_npv")

    @property
    def billed_tariff(self) -> Tariff:
        """The tariff in force once the system runs."""
        return self.switch_tariff or self.tariff

    @property
    def line_names(self) -> list[str]:
        """The bill lines that a PPA discounts."""
        return [*self.billed_tariff.names, DEMAND]

    @property
    def markup(self) -> float:
        """What turns the prices that were entered into the prices that are charged."""
        price = self.pricing.selling_price
        return price / self._fixed_cost() if price else 1 / (1 - self.pricing.margin_fraction)

    def _fixed_cost(self) -> float:
        """Of the whole system at the prices entered; 0 while any size is still to be searched."""
        pv, battery = self.pv, self.battery
        sizes = [
            pv.kwp,
            *([battery.kwh] if battery else []),
            *([battery.kw] if battery and not battery.module and battery.kwh else []),
        ]
        if any(isinstance(size, Range) for size in sizes):
            return 0.0
        kwh, kw = (ends(battery.kwh)[1], ends(battery.kw)[1]) if battery and battery.kwh else (0.0, 0.0)
        if battery and battery.module:
            count = whole_modules(kwh, kwh, battery.module.kwh)[1]
            kwh, kw = count * battery.module.kwh, count * battery.module.kw
        return self.cost_at(pv.offered[1], kwh, kw)

    def cost_at(self, kwp: float, kwh: float = 0.0, kw: float = 0.0) -> float:
        """Of a whole system, at the prices entered."""
        return float(cost_of(lines_of(self, np.array([[kwp, kwh, kw]], dtype=float)))[0])

    def price_per_kwp(self, kwp: float) -> float:
        """Of the solar alone at some size, as entered, without the fixed project cost."""
        size = kwp if kwp and self.is_itemised else self.pv.offered[1] or 1.0
        return (self.cost_at(size) - self.finance.fixed_cost) / size

    def changed(self, **sections: dict[str, Any] | None) -> "Project":
        """A validated copy with some inputs of some sections changed. None removes a section."""
        merged = {
            key: None if inputs is None else {**dict(getattr(self, key) or {}), **inputs}
            for key, inputs in sections.items()
        }
        return validated(Project, {**dict(self), **merged})

    def on_expected_basis(self) -> "Project":
        levels = self.control.monthly_levels or False
        return self.changed(search={"basis": "expected", "cautious": False}, control={"monthly_levels": levels})

    def optimised(self) -> "Project":
        """With a searched schedule in place of any fixed rule."""
        return self.but(control=self.control.but(strategy="optimised"))

    def with_reserve(self, reserve: float | None) -> "Project":
        """With the backup reserve that a search chose, if it chose one."""
        if reserve is None or self.battery is None:
            return self
        return self.but(battery=self.battery.but(backup_reserve=reserve))

    def at_its_margin(self) -> "Project":
        """A selling price is for these sizes alone. Other sizes take the margin that it implies."""
        if not self.pricing.selling_price:
            return self
        return self.but(pricing=self.pricing.but(selling_price=None, margin_fraction=1 - 1 / self.markup))

    def at_sizes(self, kwp: float, kwh: float = 0.0, kw: float = 0.0) -> "Project":
        return self.at_its_margin().changed(pv={"kwp": kwp}, battery={"kwh": kwh, "kw": kw} if kwh else None)

    def at_prices(self, pv_share: float = 1.0, battery_share: float = 1.0) -> "Project":
        """With the prices of the solar and its lines, and all of the battery's own, scaled."""
        pv, battery = self.pv, self.battery
        pv = pv.but(
            cost_per_kwp=pv.cost_per_kwp * pv_share,
            module=pv.module and pv.module.but(price=pv.module.price and pv.module.price * pv_share),
            inverters=[each.but(price=each.price * pv_share) for each in pv.inverters],
            packages=[each.but(price=each.price and each.price * pv_share) for each in pv.packages],
        )
        items = [
            item if item.is_for_a_battery else item.but(unit_price=item.unit_price * pv_share)
            for item in self.proposal.items
        ]
        project = self.but(pv=pv, proposal=self.proposal.but(items=items))
        if battery is None:
            return project
        prices = {name: getattr(battery, name) for name in ("cost_per_kwh", "cost_per_kw", "replacement_cost_per_kwh")}
        module = battery.module and battery.module.but(price=battery.module.price * battery_share)
        scaled = {name: price and price * battery_share for name, price in prices.items()}
        return project.but(battery=battery.but(module=module, **scaled))

    def differing(self, other: "Project") -> dict[str, Any]:
        """The other's sections, as plain data, where they would give other figures."""
        keys = {key for key, section in other if key not in BESIDE_THE_QUOTE and section != getattr(self, key)}
        changes = other.model_dump(mode="json", by_alias=True, include=keys)
        if other.proposal.items != self.proposal.items:
            changes["proposal.items"] = [item.dump() for item in other.proposal.items]
        return changes

    def as_option(self, option: Option) -> "Project":
        sections = {key: section for key in OPTION_SECTIONS if (section := getattr(option, key)) is not None}
        if option.pricing:
            sections["pricing"] = option.pricing.but(marks_up_defaults=self.pricing.marks_up_defaults)
        if option.items is not None or option.design:
            sections["proposal"] = self.proposal.but(items=option.items or [])
        sections["search"] = (option.search or self.search).but(
            basis=self.search.basis
        )  # or they could not be compared
        return validated(Project, {**dict(self.at_its_margin()), **sections, "options": []})

    def digest(self) -> str:
        """Changes when an input that affects the figures does. Defaults are left out, so new keys do not alter it."""
        inputs = self.model_dump(mode="json", exclude=BESIDE_THE_QUOTE, exclude_defaults=True)
        if self.proposal.items:
            inputs["items"] = [(item.per, item.quantity, item.unit_price, item.band) for item in self.proposal.items]
        if self.has_hindsight:
            inputs["site"]["load"].pop("other_year", None)
        return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:16]
