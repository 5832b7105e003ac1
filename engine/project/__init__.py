"""The validated inputs of a quote: the project file."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from engine.base.schema import Input, Model, Range, unknown, validated
from engine.base.text import InputError, joined, text
from engine.project.backup import Backup
from engine.project.basis import BASES, Basis
from engine.project.control import Control
from engine.project.equipment import Battery, Pv
from engine.project.estimates import Array, is_a_home
from engine.project.extras import MAX_OPTIONS, Option, WhatIf
from engine.project.file_defaults import with_defaults
from engine.project.incentives import Incentive
from engine.project.parts import Parts
from engine.project.pricing import Pricing
from engine.project.products import Package, Product
from engine.project.proposal import Proposal
from engine.project.sale import Sale
from engine.project.saved import SavedQuote
from engine.project.site import Site
from engine.project.system import System
from engine.project.terms import NO_TAX_RATE, Finance, Objective, Ppa, Search
from engine.tariffs.library import is_home, spelled_out
from engine.tariffs.metering import Metering
from engine.tariffs.model import DEMAND, Tariff

NEEDS_FIXED_SIZES = text("A selling price needs fixed sizes that have a cost. Run, then press 'Fix these sizes'.")


class Project(Model):
    format: Literal[3] = 3  # a file that names none is of format 1
    name: Annotated[str, Input("Project name", "Shown in the proposal.")] = ""
    site: Site
    tariff: Annotated[Tariff, BeforeValidator(lambda data: spelled_out(data))]
    switch_tariff: Annotated[Tariff | None, BeforeValidator(lambda data: spelled_out(data))] = None
    metering: Metering = Metering()
    pv: Pv = Pv()
    battery: Battery | None = None
    parts: Parts = Parts()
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
    sale: Sale = Sale()
    old_system: Annotated[System | None, Field(exclude=True)] = None  # while a quote saved in format 1 or 2 is priced

    @model_validator(mode="before")
    @classmethod
    def _filled_in(cls, data: Any) -> Any:
        return with_defaults(data) if isinstance(data, dict) else data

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
        finance = self.finance
        if finance.loan_fraction and finance.instalment_count > self.owner_years * finance.instalments_a_year:
            raise InputError(
                text("The loan outlasts the owner's {years} years of cash flow. Shorten it.", years=self.owner_years),
                "finance.loan_months" if finance.loan_months else "finance.loan_years",
            )
        if (
            finance.tax_deduction
            and finance.deduction_tax_rate is None
            and not finance.tax_rate
            and not is_home(self.tariff)
        ):
            raise InputError(NO_TAX_RATE, "finance.deduction_tax_rate")
        if self.pricing.selling_price and not self.has_fixed_sizes:
            raise InputError(NEEDS_FIXED_SIZES, "pricing.selling_price")
        self._check_items()
        self._check_parts()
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

    def _check_parts(self) -> None:
        pv, parts = self.pv, self.parts
        batteries = self.battery.choices if self.battery else []
        named: list[tuple[str, str | None, Sequence[Product | Package]]] = [
            ("parts.package", parts.package, pv.packages),
            ("parts.battery", parts.battery if self.battery else None, batteries),
            *(("parts.inverters", each.name, pv.inverters) for each in parts.inverters),
            *((f"pv.packages.{row}.inverter", each.inverter, pv.inverters) for row, each in enumerate(pv.packages)),
        ]
        for key, name, products in named:
            if name and name not in (names := [each.name for each in products]):
                none = text("This quote's prices have no '{name}'. Choose again, or price it from the book.", name=name)
                raise InputError(unknown(name, names) if names else none, key)
        package = next((each for each in pv.packages if each.name == parts.package), None)
        if package and package.battery and package.battery not in [each.name for each in batteries]:
            raise InputError(
                text(
                    "This package has the battery {name}. Tick 'Consider a battery', and take the price book's.",
                    name=package.battery,
                ),
                "parts.package",
            )

    @property
    def day(self) -> date:
        """The quote's date, which its warnings go by."""
        return self.proposal.issued or date.today()

    @property
    def valid_until(self) -> date:
        return self.day + timedelta(min(self.proposal.valid_days, (date.max - self.day).days))

    @property
    def number_as_printed(self) -> str:
        """The first revision has the quote's number alone."""
        number, revision = self.proposal.quote_number, self.proposal.revision
        return joined([number, text("Rev. {number}", number=revision)]) if revision > 1 else number

    def has_ended(self, incentive: Incentive) -> bool:
        """By the quote's date. One that has no date yet goes by the day on which the incentive was ticked."""
        day = self.proposal.issued or incentive.claimed_on
        return day is not None and day > incentive.until

    @property
    def has_fixed_sizes(self) -> bool:
        """There is a system, and no size of it is left to the search."""
        pv, battery = self.pv, self.battery
        sizes = [] if self.parts.package else [pv.kwp]
        if battery:
            sizes += [battery.kwh, *([battery.kw] if battery.kwh and not battery.choices else [])]
        return not any(isinstance(size, Range) for size in sizes) and bool(self.parts.package or any(sizes))

    @property
    def is_itemised(self) -> bool:
        """Its price may jump from one size to the next."""
        return bool(self.proposal.items or self.pv.inverters or self.pv.packages)

    @property
    def predates_parts(self) -> bool:
        return self.old_system is not None

    @property
    def simulates_its_inverters(self) -> bool:
        """Otherwise it is a study, whose inverters follow from the DC/AC ratio."""
        return bool(self.pv.inverters) and not self.predates_parts

    @property
    def clips_in_the_simulator(self) -> bool:
        """Otherwise the sunshine data is clipped, at the DC/AC ratio."""
        return self.simulates_its_inverters or bool(self.battery and self.battery.hybrid)

    @property
    def dc_ac_ratio(self) -> float:
        return getattr(self.site.solar, "dc_ac_ratio", None) or Array.model_fields["dc_ac_ratio"].default

    @property
    def phases(self) -> int | None:
        """Of the supply, where that is known. Medium and high voltage always have three."""
        above_low_voltage = (self.tariff.library_id or "").endswith(("-mv", "-hv"))
        return self.site.supply.phases or (3 if above_low_voltage else None)

    @property
    def is_a_home(self) -> bool:
        return self.site.as_a_home or is_a_home(self.site.load, self.tariff)

    @property
    def uses_power_as_a_home(self) -> bool:
        """In bursts. The study year basis takes its one year as it is."""
        return self.is_a_home and self.site.as_a_home is not False and self.basis.is_lifelike

    def long_run_ft(self, tariff: Tariff) -> float:
        """Per kWh, after the first year."""
        finance = self.finance
        if finance.long_run_ft is not None:
            return finance.long_run_ft
        return tariff.ft_rate if finance.mean_ft is None else min(tariff.ft_rate, finance.mean_ft)

    def export_limit_kw(self, year: int = 1) -> float:
        """The contract's or the supply's, whichever is lower."""
        supply_kw = math.inf if self.predates_parts else self.site.supply_kw
        return min(self.metering.limit_kw(year), supply_kw)

    @property
    def is_ppa(self) -> bool:
        return self.finance.ownership == "ppa"

    @property
    def basis(self) -> Basis:
        return BASES[self.search.basis]

    @property
    def solves_limits(self) -> bool:
        """Each month's import limit is the lowest that holds, which only the generic controller is given."""
        return self.basis.knows_the_peaks and self.control.device is None

    @property
    def is_cautious(self) -> bool:
        return self.basis.knows_the_peaks and self.search.cautious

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

    def changed(self, **sections: dict[str, Any] | None) -> "Project":
        """A validated copy with some inputs of some sections changed. None removes a section."""
        merged = {
            key: None if inputs is None else {**dict(getattr(self, key) or {}), **inputs}
            for key, inputs in sections.items()
        }
        return validated(Project, {**dict(self), **merged})
