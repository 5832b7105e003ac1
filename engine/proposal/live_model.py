"""The cash flow as spreadsheet formulas on named inputs. It mirrors engine.finance, and a test holds the two together.

In a formula, {key} is that column's cell in the same year, [key] is the column from year 1, and [key0] from year 0.
Every entry also carries the engine's own value.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.schema import Model
from engine.base.text import text
from engine.finance.deal import Ledger, vat_factor
from engine.finance.incentives import claims
from engine.finance.loan import repayments
from engine.finance.measures import npv
from engine.finance.ppa import DISCOUNT_DECIMALS, PRICE_DECIMALS
from engine.proposal import live_loan
from engine.proposal.live_prices import SUBTOTAL, TOTAL
from engine.report.quote.money import in_money
from engine.report.shapes.table import Figure, money, share
from engine.study.offer import Loan, Returns
from engine.study.result import Result
from engine.tariffs.model import period_label

GROWN = "(1+tariff_escalation)^({year}-1)"


@dataclass(frozen=True)
class Named:
    name: str
    label: str
    figure: Figure
    formula: str = ""  # none for an input


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    values: Floats  # year 0 first
    formula: str = ""  # from year 1; none for figures from the simulation
    at_start: str = ""  # in year 0


@dataclass
class Flow:
    title: str
    key: str
    columns: list[Column] = field(default_factory=list)
    results: list[Named] = field(default_factory=list)


class LiveModel:
    def __init__(self, result: Result, internal: bool, has_quotation: bool) -> None:
        self._quotation, self._has_quotation = result.quotation, has_quotation
        self.project, self.offer, self._internal = result.project, result.offer, internal
        self.inputs: list[Named] = []
        self.simulated: list[Column] = []
        self._life, self._finance = result.offer.life, result.project.finance
        self._year = np.arange(self._finance.years + 1)
        self._growth = (1 + self._finance.tariff_escalation) ** (self._year - 1.0)
        self._export = np.append(0, self._life.savings.export_income[0])
        self._flat_export = self.project.metering.flat_rate is not None
        self._rates(self._finance, "discount_rate", "tariff_escalation")
        deal = self._life.deal
        if not self.project.is_ppa:
            self._price_inputs(vat_factor(self.project))
            income = self._saving(deal.owner.income[0], self._export)
            self.flows = [self._owner(Flow(text("Cash flow"), ""), text("Savings"), income)]
            return
        if internal:
            self._price_inputs(1.0)
        payments = self._payments()
        self.flows = [self._customer(payments)]
        if internal:
            self.flows.append(
                self._owner(Flow(text("Investor's cash flow"), "investor_"), text("Revenue"), payments + self._credit)
            )

    def _rates(self, model: Model, *names: str) -> None:
        for name in names:
            spec, value = model.inputs()[name], getattr(model, name)
            self.inputs.append(Named(name, text(spec.label), share(value, 2) if spec.unit == "%" else money(value)))

    def _from_simulation(self, key: str, heading: str, values: Floats, grows: bool = True) -> str:
        """A term to add to a formula, or nothing if the column is all zeros."""
        if not np.abs(values).max() > 1e-9:
            return ""
        self.simulated.append(Column(key, heading, values / (self._growth[: len(values)] if grows else 1)))
        return f"+{{{key}}}" + f"*{GROWN}" * grows

    def _saving(self, total: Floats, export: Floats) -> str:
        flat = export * self._flat_export
        return (
            self._from_simulation("saved", text("Saving at today's rates"), total - flat)
            + self._from_simulation("flat", text("Export at a flat rate"), flat, False)
        ) or "0"

    def _price_inputs(self, vat: float) -> None:
        """The price is the quotation's. In the customer's edition neither cost nor margin appears."""
        project, costs, finance = self.project, self._life.deal.costs, self._finance
        quoted = (SUBTOTAL if vat == 1 else TOTAL) if self._has_quotation else ""
        self._new_parts, parts = "{parts}", costs.replacements[0] * vat
        if self._internal:
            self.inputs += [
                Named("cost", text("Your cost"), money(self._quotation.cost)),
                Named("margin", text("Your margin"), share(1 - 1 / self.offer.markup, 2)),
            ]
            self._new_parts += f"/(1-margin)*{vat!r}".removesuffix("*1.0")
            parts = costs.replacements[0] / self.offer.markup
        self.inputs.append(Named("price", text("Price"), money(self.offer.capex), quoted))
        self.simulated.append(Column("parts", text("Replacements"), parts))
        self._rates(finance, "om_fraction", "om_escalation")
        self._upkeep = "price*om_fraction"
        if project.battery and project.battery.yearly_cost and self.offer.battery_kwh:
            yearly = money(project.battery.yearly_cost * self.offer.markup * vat)
            self.inputs.append(Named("battery_upkeep", text("The battery's yearly cost"), yearly))
            self._upkeep = "(price*om_fraction+battery_upkeep)"
        self._upkeep += "*(1+om_escalation)^({year}-1)"
        if finance.tax_rate:
            self._rates(finance, "tax_rate", "depreciation_years")
        self._incentive_inputs()
        if self.offer.loan:
            self._loan_inputs(self.offer.loan)

    def _loan_inputs(self, loan: Loan) -> None:
        project, finance, total = self.project, self._finance, TOTAL
        if not self._has_quotation:
            vat = float(self._life.deal.costs.vat[0])
            total = f"(price+{vat!r})" if finance.vat_registered else "price"
        principal = live_loan.principal_formula(project, total, f"(price-{self._grant})")
        each = repayments(finance, loan.principal, project.owner_years).each
        self._rates(finance, *live_loan.input_names(finance))
        self.inputs += [
            Named("borrowed", text("Borrowed"), Figure(loan.principal, 2), principal),
            Named("instalment", text("Loan instalment"), Figure(each, 2), live_loan.instalment_formula(finance)),
        ]

    def _incentive_inputs(self) -> None:
        """Those that have conditions are given as they were counted."""
        finance, (grant, relief) = self._finance, self._life.deal.owner.incentives[0, :2]
        self._grant, self._relief = "MIN(grant,price)" if grant else "0", "0"
        if claims(self.project):
            self.inputs += [Named("grant", text("Grant"), money(grant))] if grant else []
            self.inputs.append(Named("tax_relief", text("Tax saved by the deduction"), money(relief)))
            self._relief = "IF({year}=1,tax_relief,0)"
            return
        if grant:
            self._rates(finance, "grant")
        if finance.tax_deduction:
            rate = "tax_rate" if finance.deduction_tax_rate is None else "deduction_tax_rate"
            self._rates(finance, "tax_deduction", *([rate] if rate != "tax_rate" else []))
            self._relief = f"IF({{year}}=1,MIN(tax_deduction,price)*{rate},0)"

    def _owner(self, flow: Flow, income_heading: str, income: str) -> Flow:
        finance, ledger, years, k = self._finance, self._life.deal.owner, self.project.owner_years, flow.key
        grant, deduction = self._grant, self._relief
        flow.columns = [
            Column(k + "price", text("Price"), -ledger.purchase[0], "", "-price"),
            *[Column(k + "incentives", text("Grant and deduction"), ledger.incentives[0], deduction, grant)]
            * bool(ledger.incentives.any()),
            Column(k + "income", income_heading, ledger.income[0], income.lstrip("+")),
            Column(k + "upkeep", text("Upkeep"), -ledger.upkeep[0], "-" + self._upkeep),
            Column(k + "replaced", text("Replacements"), -ledger.replacements[0], "-" + self._new_parts),
        ]
        if finance.tax_rate:
            written_off = f"(price-{grant})*(IF({{year}}={years},1,MIN({{year}}/depreciation_years,1))-MIN(({{year}}-1)/depreciation_years,1))"
            self.simulated.append(Column("depreciation", text("Depreciation"), ledger.depreciation[0], written_off))
            flow.columns.append(
                Column(
                    k + "tax",
                    text("Tax"),
                    -ledger.tax[0],
                    f"-tax_rate*({{{k}income}}+{{{k}upkeep}}+{{{k}replaced}}-{{depreciation}})",
                )
            )
        self._total(flow, self.offer.owner, with_irr=True)
        if loan := self.offer.loan:
            shield = f"+tax_rate*{live_loan.interest_formula(finance)}" * bool(finance.tax_rate)
            flow.columns += [
                Column(
                    k + "loan",
                    text("Loan"),
                    np.append(loan.principal, -loan.instalments[1:]),
                    f"-{live_loan.repaid_formula(finance)}",
                    "borrowed",
                ),
                Column(
                    k + "equity",
                    text("After the loan"),
                    loan.equity.cash_flow,
                    f"{{{k}net}}+{{{k}loan}}{shield}",
                    f"{{{k}net}}+{{{k}loan}}",
                ),
            ]
            flow.results.append(_irr(k + "equity_irr", text("Equity IRR"), k + "equity", loan.equity))
        return flow

    def _total(self, flow: Flow, returns: Returns, with_irr: bool) -> None:
        k, total = flow.key, "+".join(f"{{{column.key}}}" for column in flow.columns)
        running = f'SUMIF([{k}year0],"<="&{{year}},[{k}net0])'
        flow.columns += [
            Column(k + "net", text("Net"), returns.cash_flow, total, total),
            Column(k + "running", text("Running total"), returns.cumulative, running, running),
        ]
        flow.results.append(
            Named(
                k + "net_present_value",
                in_money(text("NPV"), self.project),
                money(returns.npv),
                f"INDEX([{k}net0],1)+NPV(discount_rate,[{k}net])",
            )
        )
        if with_irr:
            behind = f"SUMPRODUCT(MAX(([{k}running0]<0)*[{k}year0]))"
            payback = f'IFERROR({behind}-INDEX([{k}running0],{behind}+1)/INDEX([{k}net0],{behind}+2),"–")'
            flow.results += [
                _irr(k + "rate_of_return", text("IRR"), k + "net", returns),
                Named(k + "payback_years", text("Payback (years)"), Figure(returns.payback_years, 1), payback),
            ]

    def _payments(self) -> str:
        """What the customer pays under the contract. In the internal edition, solved terms are solved live."""
        project, offer, savings = self.project, self.offer, self._life.savings
        term = slice(project.owner_years)

        def in_contract(values: Floats) -> Floats:
            return np.append(0, values[term])

        if self._internal:
            self._rates(self._finance, "target_irr")
            self._credit = self._from_simulation(
                "credit", text("Export credit"), self._export[: project.owner_years + 1], not self._flat_export
            )
        if offer.discounts is None:
            self._rates(project.ppa, "price_escalation")
            self.simulated.append(Column("kwh", text("kWh supplied"), in_contract(savings.delivered_kwh[0])))
            solved = self._internal and project.ppa.price_per_kwh is None and offer.meets_target
            formula = (
                f"{self._needed()}/SUMPRODUCT([kwh]*(1+price_escalation)^([investor_year]-1)/(1+target_irr)^[investor_year])"
                if solved
                else ""
            )
            price = offer.price_per_kwh or 0.0
            if solved and project.ppa.rounds_terms and price == round(price, PRICE_DECIMALS):
                formula = f"ROUNDUP({formula}-1E-10,{PRICE_DECIMALS})"
            self.inputs.append(Named("price_per_kwh", text("Price per kWh"), Figure(offer.price_per_kwh, 4), formula))
            return "{kwh}*price_per_kwh*(1+price_escalation)^({year}-1)"

        lines = dict(enumerate(offer.discounts, 1))
        for at, name in lines.items():
            avoided = in_contract(savings.avoided[0, :, at - 1])
            self.simulated.append(
                Column(
                    f"line{at}",
                    text("Avoided: {line}", line=period_label(name)),
                    avoided / self._growth[: len(avoided)],
                )
            )
        refunds = self._from_simulation("refunds", text("Refunds"), in_contract(savings.refunds[0]))
        free = [
            at
            for at, name in lines.items()
            if name not in project.ppa.pinned_discounts
            and 0 < offer.discounts[name] < project.ppa.max_discounts.get(name, 1)
        ]
        formula = ""
        if self._internal and free:
            worth = "SUMPRODUCT(({})*(1+tariff_escalation)^([investor_year]-1)/(1+target_irr)^[investor_year])".format
            billed = "+".join(
                [
                    *(f"[line{at}]" + f"*(1-discount_{at})" * (at not in free) for at in lines),
                    *["[refunds]"] * bool(refunds),
                ]
            )
            formula = (
                f"MAX(0,MIN(1,({worth(billed)}-{self._needed()})/{worth('+'.join(f'[line{at}]' for at in free))}))"
            )
            formula = f"ROUNDDOWN({formula}+1E-11,{DISCOUNT_DECIMALS})" if project.ppa.rounds_terms else formula
        for at, name in lines.items():
            solved_by = (formula if at == free[0] else f"discount_{free[0]}") if formula and at in free else ""
            self.inputs.append(
                Named(
                    f"discount_{at}",
                    text("Discount: {line}", line=period_label(name)),
                    share(offer.discounts[name], 2),
                    solved_by,
                )
            )
        return "(" + "+".join(f"{{line{at}}}*(1-discount_{at})" for at in lines) + f")*{GROWN}{refunds}"

    def _needed(self) -> str:
        """The present value, at the target IRR, that the payments must have."""
        ledger, terms, rate = self._life.deal.owner, self._life.deal.terms, self._finance.tax_rate
        assert terms is not None
        paid = np.append(0, terms.payments[0, : self.project.owner_years])
        kept, shield = ("*(1-tax_rate)", "+tax_rate*{depreciation}") if rate else ("", "")
        incentives = "+{investor_incentives}" * bool(ledger.incentives.any())
        formula = f"({{investor_upkeep}}+{{investor_replaced}}{self._credit}){kept}{shield}{incentives}"
        before = ledger.flows[0] - paid * (1 - rate)
        self.simulated.append(
            Column("unpaid", text("Investor's flow before payments"), before, formula, "-price" + incentives)
        )
        needed = money(-float(npv(before, self._finance.target_irr)) / (1 - rate))
        self.inputs.append(
            Named(
                "payments_needed",
                text("Payments needed, at present value"),
                needed,
                "-(INDEX([unpaid0],1)+NPV(target_irr,[unpaid]))" + kept.replace("*", "/"),
            )
        )
        return "payments_needed"

    def _customer(self, payments: str) -> Flow:
        ledger: Ledger = self._life.deal.customer
        terms, vat, years = self._life.deal.terms, vat_factor(self.project), self.project.owner_years
        assert terms is not None
        paid, afterwards, with_vat = np.append(0, terms.payments[0]) * vat, self._year > years, f"*{vat!r}" * (vat != 1)
        flow = Flow(text("Customer's cash flow"), "")
        flow.columns = [
            Column(
                "income",
                text("Lower utility bills"),
                ledger.income[0] + paid,
                self._saving(ledger.income[0] + paid, self._export * afterwards * self._internal).lstrip("+"),
            ),
            Column("paid", text("PPA payments"), -paid, f"IF({{year}}<={years},-({payments}){with_vat},0)"),
        ]
        if not self._internal:
            flow.columns, self.simulated = (
                [replace(each, values=each.values[: years + 1]) for each in columns]
                for columns in (flow.columns, self.simulated)
            )
        elif afterwards.any():
            formulas = [f"IF({{year}}>{years},-{each}{with_vat},0)" for each in (self._upkeep, self._new_parts)]
            flow.columns += [
                Column("upkeep", text("Upkeep"), -ledger.upkeep[0], formulas[0]),
                Column("replaced", text("Replacements"), -ledger.replacements[0], formulas[1]),
            ]
        self._total(flow, self.offer.customer if self._internal else self.offer.in_contract, with_irr=False)
        return flow


def _irr(name: str, label: str, key: str, returns: Returns) -> Named:
    """The engine's answer is the first guess, so that the spreadsheet finds the same root."""
    formula = f'IF(INDEX([{key}0],1)>0.005,"–",IFERROR(IRR([{key}0],{round(returns.irr or 0.1, 3)}),"–"))'
    return Named(name, label, share(returns.irr, 2), formula)
