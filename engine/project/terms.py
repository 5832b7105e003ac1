"""Who pays, on what terms, and what the search aims for."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Input, Model
from engine.base.text import InputError, text
from engine.project.incentives import Incentive, spelled_out

Objective = Literal["max_npv", "max_saving_at_target_irr", "min_annual_cost"]
NO_TAX_RATE = text("A deduction saves nothing without a tax rate. Enter the owner's.")
Discount = Annotated[float, Input("Discount", "", PERCENT, 0, 1)]


class Finance(Model):
    ownership: Annotated[
        Literal["customer", "ppa"],
        Input(
            "Deal",
            "Under a PPA an investor pays for the system and sells its output at a discount.",
            choices={"customer": "The customer buys", "ppa": "Power purchase agreement (PPA)"},
        ),
    ] = "customer"
    years: Annotated[int, Input("System life", "The years that the cash flow covers.", "years", 1, 50)] = 25
    discount_rate: Annotated[
        float, Input("Discount rate", "What money costs the owner each year.", PERCENT, 0, 0.5)
    ] = 0.07
    target_irr: Annotated[float, Input("Target IRR", "The least return that the owner accepts.", PERCENT, 0, 1)] = 0.08
    tariff_escalation: Annotated[
        float, Input("Tariff growth", "Each year, on every charge of the bill.", PERCENT, -0.1, 0.25)
    ] = 0.0
    long_run_ft: Annotated[
        float | None,
        Input(
            "Ft after the first year",
            "Ft is set for four months at a time. By default it is today's, or the last five years' mean if that is lower.",
            unit=f"{MONEY}/kWh",
            low=-5,
            high=10,
            rare=True,
            blank="the lower",
        ),
    ] = None
    mean_ft: float | None = None  # the project's own copy of the library's five-year mean; None holds today's for good
    om_fraction: Annotated[float, Input("Yearly upkeep (O&M)", "As a share of the price.", PERCENT, 0, 0.25)] = 0.01
    fixed_cost: Annotated[
        float, Input("Fixed project cost", "Permits, design and the like, whatever the size.", MONEY, 0, MAX_MONEY)
    ] = 0.0
    vat_registered: Annotated[
        bool, Input("The customer reclaims VAT", "Most businesses do, and their figures exclude VAT. Homes do not.")
    ] = True
    meter_cost: Annotated[
        float,
        Input(
            "New meter",
            "What a change of tariff costs the customer. PEA is said to ask 3,300 to 19,000 for a TOU meter, before VAT.",
            unit=MONEY,
            low=0,
            high=MAX_MONEY,
        ),
    ] = 0.0
    incentives: Annotated[list[Annotated[Incentive, BeforeValidator(spelled_out)]], Field(max_length=8)] = []
    taxable_income: Annotated[
        float | None,
        Input(
            "Owner's taxable income",
            "For a year, after other allowances. A deduction is worth the tax on this, less the tax on what is left.",
            unit=MONEY,
            low=0,
            high=MAX_MONEY,
        ),
    ] = None
    loan_fraction: Annotated[
        float,
        Input(
            "Loan",
            "The share of the total, with VAT, that is borrowed. The rest is the deposit. In a file, months or a deposit make it 1.",
            PERCENT,
            0,
            1,
        ),
    ] = 0.0
    loan_deposit: Annotated[
        float, Input("Deposit", "As a sum, with VAT. All the rest is borrowed.", MONEY, 0, MAX_MONEY)
    ] = 0.0
    loan_rate: Annotated[float, Input("Loan interest", "A year. It may be 0%.", PERCENT, 0, 0.5)] = 0.06
    loan_rate_is: Annotated[
        Literal["reducing", "flat"],
        Input(
            "Kind of rate",
            "A reducing rate is charged on what is still owed, and a flat one on the whole loan throughout.",
            choices={"reducing": "Reducing", "flat": "Flat"},
        ),
    ] = "reducing"
    loan_months: Annotated[
        int | None,
        Input(
            "Instalments",
            "So many monthly instalments, in place of a term in years. They take the place of the quotation's payments.",
            "months",
            1,
            600,
        ),
    ] = None
    loan_years: Annotated[int, Input("Loan term", "No longer than the owner's cash flow.", "years", 1, 50)] = 7
    loan_monthly: Annotated[
        bool, Input("Repaid monthly", "In equal instalments, as banks lend. Otherwise they are yearly.")
    ] = False
    loan_keeps_payments: Annotated[
        bool,
        Input(
            "Keep the payments by stage", "For a bank's loan in months, from which you are still paid stage by stage."
        ),
    ] = False
    loan_is_net: bool = (
        False  # a loan in years is a share of year 0's outlay: less any grant, and VAT that is reclaimed
    )
    om_escalation: Annotated[float, Input("Upkeep growth", "Each year.", PERCENT, -0.1, 0.25, True)] = 0.0
    tax_rate: Annotated[
        float,
        Input(
            "Corporate tax", "20% in Thailand. A loss is set against the owner's other profit.", PERCENT, 0, 0.7, True
        ),
    ] = 0.0
    depreciation_years: Annotated[
        int, Input("Depreciation period", "Straight line. It matters only with corporate tax.", "years", 1, 50, True)
    ] = 5
    grant: Annotated[float, Input("Grant", "Received at the start, up to the price.", MONEY, 0, MAX_MONEY, True)] = 0.0
    tax_deduction: Annotated[
        float,
        Input(
            "Tax deduction",
            "Taken off taxable income in year 1, up to the price. On a home tariff, the home deduction's conditions apply.",
            MONEY,
            0,
            MAX_MONEY,
            True,
        ),
    ] = 0.0
    deduction_tax_rate: Annotated[
        float | None,
        Input("Tax rate for the deduction", "The owner's top income-tax rate.", PERCENT, 0, 0.7, True, "corporate tax"),
    ] = None
    co2_kg_per_kwh: Annotated[
        float, Input("Grid emissions", "Thailand's figure is 0.475 (TGO, 2026).", "kg CO₂e/kWh", 0, 3, True)
    ] = 0.475

    @model_validator(mode="before")
    @classmethod
    def _instalments_are_for_the_whole(cls, data: Any) -> Any:
        has_terms = isinstance(data, dict) and (data.get("loan_months") or data.get("loan_deposit"))
        return {"loan_fraction": 1.0} | data if has_terms else data

    @model_validator(mode="after")
    def _one_deposit(self) -> Self:
        if self.loan_deposit and 0 < self.loan_fraction < 1:
            raise InputError(
                text("The deposit is given both as a share and as a sum. Clear it, or make the loan 100%."),
                "loan_deposit",
            )
        return self

    @model_validator(mode="after")
    def _deduction_has_a_rate(self) -> Self:
        deducts = any(each.kind == "deduction" for each in self.incentives)
        if deducts and self.taxable_income is None and self.deduction_tax_rate is None:
            raise InputError(text("What a deduction saves depends on the owner's income. Enter it."), "taxable_income")
        if len({each.title for each in self.incentives}) < len(self.incentives):
            raise InputError(text("An incentive is listed twice. Remove one."), "incentives")
        if self.tax_deduction and self.taxable_income is None and self.deduction_tax_rate is None and not self.tax_rate:
            raise InputError(NO_TAX_RATE, "deduction_tax_rate")
        return self

    @property
    def instalments_a_year(self) -> int:
        return 12 if self.loan_months or self.loan_monthly else 1

    @property
    def instalment_count(self) -> int:
        return self.loan_months or self.loan_years * self.instalments_a_year


class Ppa(Model):
    contract: Annotated[
        Literal["discount", "fixed_price"],
        Input(
            "Contract",
            "The discount or price is solved for the target IRR.",
            choices={"discount": "Discount on the utility's rates", "fixed_price": "Fixed price per kWh"},
        ),
    ] = "discount"
    years: Annotated[
        int | None,
        Input("Contract term", "Afterwards the customer owns the system.", "years", 1, 50, blank="whole life"),
    ] = None
    pinned_discounts: Annotated[
        dict[str, Discount],
        Input(
            "Pinned discounts", "By period name, and demand. The rest are solved, all equal.", PERCENT, blank="solved"
        ),
    ] = {}
    max_discounts: Annotated[
        dict[str, Discount], Input("Highest discounts", "Caps on the solved discounts.", PERCENT, blank="no limit")
    ] = {}
    price_per_kwh: Annotated[
        float | None,
        Input(
            "Price in year 1",
            "For each kWh that the system takes off the meter.",
            f"{MONEY}/kWh",
            0,
            1e7,
            blank="solved",
        ),
    ] = None
    price_escalation: Annotated[float, Input("Price growth", "Each year.", PERCENT, -0.1, 0.25)] = 0.0
    rounds_terms: Annotated[
        bool,
        Input(
            "Round the solved terms",
            "A discount down to a tenth of a percent, and a price up to the satang, so that the target is still met.",
            rare=True,
        ),
    ] = True
    hands_over_new: Annotated[
        bool,
        Input(
            "Renew equipment at handover",
            "The investor pays for a replacement that falls due as the contract ends. Otherwise the customer does, a year later.",
            rare=True,
        ),
    ] = False
    demand_measure: Annotated[
        Literal["avoided_charge", "output_at_peak"],
        Input(
            "Demand is billed on",
            "The second needs no estimate of the bill without solar, and never bills more.",
            rare=True,
            choices={"avoided_charge": "The fall in the demand charge", "output_at_peak": "Output at the grid's peak"},
        ),
    ] = "avoided_charge"


class Search(Model):
    basis: Annotated[
        Literal["expected", "study_year"],
        Input(
            "Basis",
            "Quote what next year is expected to bring. The study year alone is for comparing with research: it overstates a battery.",
            rare=True,
            choices={"expected": "Expected in the years ahead", "study_year": "The study year, with hindsight"},
        ),
    ] = "expected"
    objective: Annotated[
        Objective | None,
        Input(
            "Aim",
            "The usual aim is the best NPV for a purchase, and the biggest saving for a PPA.",
            blank="The usual aim",
            choices={
                "max_npv": "Best net present value",
                "max_saving_at_target_irr": "Biggest saving at the target IRR",
                "min_annual_cost": "Lowest annual cost",
            },
        ),
    ] = None
    cautious: Annotated[
        bool,
        Input(
            "Cautious", "Tune for other years like this one, so that one surprise peak does not lose the month. Slower."
        ),
    ] = False
    seed: Annotated[int, Input("Random seed", "The same seed gives the same answer.", "", 0, 2**32 - 1, True)] = 1
