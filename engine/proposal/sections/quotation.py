"""The quotation, which both parties sign."""

from engine.base.text import joined, text
from engine.finance.quotation import Quotation
from engine.project.products import Product
from engine.proposal.blocks import Beside, Block, Payments, Prices, Signatures, Words
from engine.proposal.sections.kind import SectionKind, Shown
from engine.report.quote import money as money_tables
from engine.report.quote.loan import funding_words, loan_words
from engine.report.quote.ppa_rates import rates_table
from engine.report.quote.prices import payments_table, price_headings, price_rows
from engine.report.quote.verdict import system_words
from engine.report.shapes.table import Cell, Table, exact, money, share, without_spare_zeros
from engine.store.settings import Settings
from engine.study.result import Result


def to_sign(result: Result, settings: Settings, internal: bool) -> list[Block | None]:
    """Under a PPA the equipment's prices are the investor's, so the customer's copy lists it without them."""
    project, quoted = result.project, result.quotation
    if result.offer.is_empty:
        return []
    shows_prices = internal or not project.is_ppa
    account = "" if project.is_ppa else _account_words(settings)
    payments = None if project.is_ppa else _payments(result, quoted, account)
    beside = [payments, _warranties(result, quoted)]
    clauses = [line.strip() for line in project.proposal.terms.splitlines() if line.strip()]
    sentences = [
        project.switch_tariff and text("On the tariff {tariff}", tariff=project.switch_tariff.title),
        joined([loan_words(project, result.offer), funding_words(project, result.offer)]),
        None if payments else account,
    ]
    return [
        Words(text("To supply and install {system}", system=system_words(result.offer)), "Heading"),
        Prices(quoted, project.tariff.currency) if shows_prices else _equipment(quoted),
        _ppa_terms(result) if project.is_ppa else None,
        rates_table(project, result.offer) if project.is_ppa else None,
        Beside([block for block in beside if block]) if any(beside) else None,
        *(Words(sentence) for sentence in sentences if sentence),
        Words(text("Terms"), "Heading") if clauses else None,
        *map(Words, clauses),
        Signatures(
            joined([text("Offered by"), settings.firm_title]), joined([text("Accepted by"), project.proposal.customer])
        ),
    ]


def _equipment(quoted: Quotation) -> Table:
    return Table("", price_headings("")[1:4], [row[1:4] for row in price_rows(quoted)])


def _account_words(settings: Settings) -> str:
    return text("Pay to: {account}", account=settings.bank_account) if settings.bank_account.strip() else ""


def _payments(result: Result, quoted: Quotation, account: str) -> Payments | None:
    table = payments_table(result.project, quoted.total, account)
    return Payments(table) if table.rows else None


def _warranties(result: Result, quoted: Quotation) -> Table | None:
    details = result.project.proposal
    products = [line.entered.source for line in quoted.lines if line.entered]
    years = {each.kind: each.warranty_years for each in products if isinstance(each, Product)}
    years |= {text("Workmanship"): details.workmanship_years, text("Free panel cleaning"): details.cleaning_years}
    rows: list[list[Cell]] = [[label, exact(count)] for label, count in years.items() if count]
    return Table(text("Warranties (years)"), [], rows) if rows else None


def _ppa_terms(result: Result) -> Table:
    project = result.project
    terms = money_tables.terms_rows(project, result.offer, each_line=True, decimals=4)
    rows: list[list[Cell]] = [[label, without_spare_zeros(figure)] for label, figure in terms]
    if result.offer.discounts is None:
        rows.append([text("Price growth"), share(project.ppa.price_escalation, 2)])
    rows.append([text("Contract term (years)"), money(project.owner_years)])
    export = text("You also pass on, in full, what exported power earns. The PPA payments include it.")
    if result.site.has_solar:
        export = text("You keep what your export earns today. The PPA payments pass on any rise or fall in it.")
    notes = [
        text("You pay for the charges that the system takes off your utility bill, less these discounts.")
        if result.offer.discounts
        else text("You pay this price for each kWh that the system takes off your meter."),
        export if result.offer.life.savings.export_income[0, 0] else "",
        text("During the contract, you do not own the system, and pay nothing for its upkeep or replacements."),
        text("After the contract, the system and all that it saves are yours, and so is its upkeep.")
        if project.owner_years < project.finance.years
        else "",
    ]
    return Table(text("Power purchase agreement"), [], rows, joined(notes))


SECTION = SectionKind(
    key="quotation",
    title=text("Quotation"),
    shown=Shown.BY_DEFAULT,
    blocks=lambda edition: to_sign(edition.result, edition.settings, edition.internal),
    applies=lambda result: not result.offer.is_empty,
)
