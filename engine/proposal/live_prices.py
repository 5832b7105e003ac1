"""The quotation's lines on a worksheet, as formulas that the cash flow follows."""

from openpyxl.utils import get_column_letter

from engine.finance.costs import to_satang
from engine.finance.payments import balancing_row
from engine.finance.quotation import QuotedLine
from engine.proposal.blocks import Payments, Prices
from engine.proposal.sheet import Formula, SheetWriter
from engine.report.quote.prices import INCLUDED, PaymentsTable, price_headings, price_totals
from engine.report.shapes.amount_words import in_words
from engine.report.shapes.table import Figure, exact

SUBTOTAL, TOTAL = "quote_subtotal", "quote_total"
LEAST_COLUMNS = 5


def write_prices(writer: SheetWriter, prices: Prices, markup: float | None) -> None:
    """With a `markup`, which is for the internal edition, the unit prices follow the cells named cost and margin."""
    quoted, wide = prices.quotation, writer.columns - 4
    spans, right = [wide, 1, 1, 1, 1], [False, True, False, True, True]
    quantities, unit_prices, amounts = (get_column_letter(wide + offset) for offset in (1, 3, 4))
    writer.line(price_headings(prices.currency)[1:], "SQ Header", spans, right)
    top = writer.row
    for line in quoted.lines:
        unit_price = _from_the_margin(line, quoted.cost, markup) if markup else Figure(line.unit_price, 2)
        amount = Formula(f"ROUND({quantities}{writer.row}*{unit_prices}{writer.row},2)", Figure(line.amount, 2))
        writer.line([line.name, exact(line.quantity), line.unit, unit_price, amount], "SQ Cell", spans, right)
        if not line.amount:  # the cells stay numbers, so that a price can be typed in
            for column, for_zero in ((unit_prices, ""), (amounts, writer.say(INCLUDED))):
                cell = writer.sheet[f"{column}{writer.row - 1}"]
                cell.number_format = f'{cell.number_format};-{cell.number_format};"{for_zero}"'

    totals = price_totals(quoted)
    cells = {key: f"{amounts}{writer.row + offset}" for offset, key in enumerate(totals)}
    listed = f"ROUND(SUM({amounts}{top}:{amounts}{max(writer.row - 1, top)}),2)" if quoted.lines else "0"
    subtotal = f"ROUND(MAX({cells['listed']}-{cells['discount']},0),2)" if quoted.discount else listed
    formulas = {
        "listed": listed,
        "subtotal": subtotal,
        "vat": f"ROUND({SUBTOTAL}*{quoted.vat_rate!r},2)",
        "total": subtotal,
    }
    if quoted.vat != float(to_satang(quoted.subtotal * quoted.vat_rate)):  # a price that was set with VAT in it
        formulas["vat"] = f"IF(ABS({SUBTOTAL}-{quoted.subtotal!r})<0.005,{quoted.vat!r},{formulas['vat']})"
    if "vat" in cells:
        formulas["total"] = f"ROUND({SUBTOTAL}+{cells['vat']},2)"
    for key, (label, figure) in totals.items():
        value = Formula(formulas[key], figure) if key in formulas else figure
        writer.line([label, value], "SQ Total" if key == "total" else "SQ Cell", [writer.columns - 1, 1], [True, True])
    writer.name(SUBTOTAL, cells.get("subtotal", cells["total"]))
    writer.name(TOTAL, cells["total"])

    words = writer.say(in_words(quoted.total, prices.currency))
    literal = words.replace('"', '""')  # LibreOffice does not read BAHTTEXT from a workbook
    said = f'IF(ABS({TOTAL}-{quoted.total!r})<0.005,"{literal}","")'
    writer.line([Formula(said, words)], "SQ Total", [writer.columns], [True])
    writer.gap()


def _from_the_margin(line: QuotedLine, cost: float, markup: float) -> Formula | Figure:
    if not line.cost or line.is_advertised:
        return Figure(line.unit_price, 2)
    unit_cost = line.cost / line.quantity
    rounding = round(line.unit_price - float(to_satang(unit_cost * markup)), 2)
    formula = f"ROUND({unit_cost!r}*cost/{cost!r}/(1-margin),2)" + (f"{rounding:+}" if rounding else "")
    return Formula(formula, Figure(line.unit_price, 2))


def write_payments(writer: SheetWriter, payments: Payments) -> None:
    """A sum stays as it is. The others follow the total, and add up to it."""
    table, spans = payments.table, [writer.columns - 2, 1, 1]
    assert isinstance(table, PaymentsTable)
    shares, amounts = get_column_letter(writer.columns - 1), get_column_letter(writer.columns)
    writer.sentence(table.title, "SQ Heading")
    terms, rows = [due.terms for due in table.dues], []
    for when, share, amount in table.rows:
        assert isinstance(amount, Figure)
        rows.append(writer.row)
        is_a_sum = terms[len(rows) - 1].amount is not None
        writer.line([when, share, amount if is_a_sum else Formula(TOTAL, amount)], "SQ Cell", spans)

    given = "".join(f"-{amounts}{row}" for row, each in zip(rows, terms, strict=True) if not each.takes_the_rest)
    equal_parts, last = sum(each.takes_the_rest for each in terms), rows[balancing_row(terms)]
    for row, each in zip(rows, terms, strict=True):
        if each.amount is not None:
            continue
        if row == last:
            formula = TOTAL + "".join(f"-{amounts}{other}" for other in rows if other != row)
        else:
            formula = f"({TOTAL}{given})/{equal_parts}" if each.takes_the_rest else f"{TOTAL}*{shares}{row}"
        writer.sheet[f"{amounts}{row}"].value = f"=ROUND({formula},2)"
    writer.sentence(table.note, "SQ Note")
    writer.gap()
