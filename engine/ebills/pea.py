"""PEA's Smart Invoice. It is read by its English labels, the form of its numbers, and its arithmetic.

Nothing depends on where lines end, since tables that sit side by side may come out one after the other or interleaved.
"""

import re
from dataclasses import dataclass
from datetime import date

from engine.base.schema import validated
from engine.base.text import InputError, text
from engine.ebills.model import BilledMonth, EBill, Printed
from engine.ebills.words import AMOUNT, QUANTITY, RATE, START, amount_after, customer_in, day_of, figure
from engine.project.estimates import month_after
from engine.tariffs.library import tariff_titles

HEADER = re.compile(r"#\s?\d{12}\s*\*?\s*Document Date", re.IGNORECASE)
BASE_LABEL = r"Total\s+Based?\s+Amount\s*\)?"
FULL_DATE = r"(\d\d)/(\d\d)/(2[05]\d\d)"
HISTORY = re.compile(rf"(?<![\d/])(\d\d)/(\d\d)/(\d\d)(?![\d/])\s*({QUANTITY})(?!/)")
CHARGE = re.compile(rf"({QUANTITY})([^\d=]{{0,40}}?)\s*({RATE})\s*({AMOUNT})")
PERIOD_LABEL = re.compile(r"(Off|Partial)?[\s-]*Peak\s*$", re.IGNORECASE)
READING = rf"{START}\d{{1,9}}\.\d{{3}}(?!\d)"
LOW_SIDE = r"\+\s?2\s?%"
# Its label, if it has one; two readings, or a dash where they were estimated; and the quantity that is billed.
USAGE_ROW = re.compile(
    rf"(?:(?<![A-Za-z])(PP|OP|P|H)\s+)?(?:({READING})\s+({READING})|[^\s\d]{{0,16}}\s+-(?=\s))"
    rf"\s+(?:\(?{LOW_SIDE}\)?\s+)?({AMOUNT})"
)
LEAST_DEMAND_RATE = 15  # per kW; every rate per kWh is far lower
LEVELS = {"5": "lv", "4": "mv", "3": "mv", "2": "hv", "1": "hv"}  # by the type's last digit


@dataclass(frozen=True)
class _Charge:
    period: str  # "peak", "off", "partial", or "" for a block or the whole month
    quantity: float
    rate: float
    amount: float

    @property
    def is_demand(self) -> bool:
        return not 0 < self.rate < LEAST_DEMAND_RATE

    def comes_to(self, quantity: float) -> bool:
        return abs(quantity * self.rate - self.amount) < 0.011


@dataclass(frozen=True)
class _Usage:
    kw: dict[str, float]  # by P, PP, OP and H
    kwh: dict[str, float]
    unlabelled: list[float]
    is_estimated: bool


def is_pea(words: str) -> bool:
    return bool(re.search(r"Smart\s+Invoice", words, re.IGNORECASE) and re.search(BASE_LABEL, words, re.IGNORECASE))


def read_pea(words: str) -> EBill:
    kind, read_on, month = _type_and_dates(words)
    history, rest = _history(words, read_on, month), HISTORY.sub(" ", words)
    charges, usage = _charges(rest), _usage(rest)
    energy, demand = ([each for each in charges if each.is_demand == wanted] for wanted in (False, True))
    if not energy:
        raise InputError(text("Its charges for energy could not be found."))
    kwh, faults = _kwh(energy, usage)
    kw, charged_kw = _kw(demand, usage)
    faults += [_does_not_multiply(each) for each in charges if not each.comes_to(each.quantity)]
    base, service = amount_after(BASE_LABEL, rest), amount_after(r"Service\s+Charge\s*\)?", rest)
    lines = sum(each.amount for each in charges) + (service or 0.0)
    if base is not None and abs(lines - base) > 0.011:
        faults.append(text("Its charges add up to {sum:,.2f}, and it states {base:,.2f}.", sum=lines, base=base))
    figures = {"month": month, **kwh, **kw, "kvar": _kvar(usage, kwh["kwh"], kw), "amount": _total(rest)}
    ft = re.search(rf"(?:Ft[^=]{{0,80}})?=\s*(-?\s?{RATE})", rest)
    ft_rate, discount = figure(ft[1]) if ft else None, amount_after(r"\(Discount\)", rest) or 0.0
    subtotal, power_factor = amount_after(r"Sub\s*Total\s*\)?", rest), None
    if subtotal is not None and base is not None and ft_rate is not None:
        power_factor = round(subtotal + discount - base - round(kwh["kwh"] * ft_rate, 2), 2)
    account, written = re.search(r"(?<![\d#])02\d{10}(?!\d)", words), re.search(rf"Document Date\W*{FULL_DATE}", words)
    return EBill(
        "PEA",
        account[0] if account else "",
        validated(BilledMonth, figures),
        _likely_tariffs(kind, words, "on_peak_kwh" in kwh and "partial_peak_kw" not in kw),
        Printed(
            tuple(each.rate for each in charges if each.rate), service, ft_rate, charged_kw, power_factor, discount
        ),
        customer_in(words),
        history,
        day_of(*written.groups()) if written else None,
        usage.is_estimated,
        bool(re.search(LOW_SIDE, words)),
        tuple(faults),
    )


def _type_and_dates(words: str) -> tuple[str, date | None, str]:
    """The type, the reading's date and the bill's period stand in that order."""
    period = re.search(r"(?<![\d/])(0[1-9]|1[0-2])/(25\d\d)(?![\d/])", words)
    if period is None or not (first := day_of("01", *period.groups())):
        raise InputError(text("Its month could not be found."))
    row = re.search(rf"(?:(?<![\d/])(\d{{4}})\s+)?{FULL_DATE}\s+$", words[max(period.start() - 40, 0) : period.start()])
    return (row[1] or "", day_of(*row.groups()[1:]), f"{first:%Y-%m}") if row else ("", None, f"{first:%Y-%m}")


def _history(words: str, read_on: date | None, month: str) -> dict[str, float]:
    """By the day of each reading. They are billed as many months apart as they were read, give or take some days."""
    history = {}
    for *day, kwh in HISTORY.findall(words):
        if earlier := day_of(*day):
            months = round((read_on - earlier).days / 30.44) if read_on else 0
            history[month_after(month, -months) if read_on else f"{earlier:%Y-%m}"] = figure(kwh)
    return {each: kwh for each, kwh in history.items() if month_after(month, -24) <= each < month}


def _charges(words: str) -> list[_Charge]:
    """Each row has a quantity, a rate to four places, and an amount."""
    charges = []
    for row in CHARGE.finditer(words):
        before = words[max(row.start() - 20, 0) : row.start()]
        if "Ft" in before + row[2] or row[2].rstrip().endswith("-"):
            continue
        label = PERIOD_LABEL.search(before)
        period = (label[1] or "peak").lower() if label else ""
        charges.append(_Charge(period, figure(row[1]), figure(row[3]), figure(row[4])))
    return charges


def _usage(words: str) -> _Usage:
    """Where a label comes twice, the first is kW and the second kWh."""
    rows = [(row[1], figure(row[4]), row[2] is None) for row in USAGE_ROW.finditer(words)]
    kw, kwh = dict[str, float](), dict[str, float]()
    for label, quantity, _ in reversed(rows):
        if label:
            (kw if label in kwh else kwh).setdefault(label, quantity)
    return _Usage(kw, kwh, [quantity for label, quantity, _ in rows if not label], any(each[2] for each in rows))


def _kwh(energy: list[_Charge], usage: _Usage) -> tuple[dict[str, float], list[str]]:
    """A quantity that does not give its own amount yields to the usage table's, if that does."""
    off_peak = round(sum(usage.kwh.values()) - usage.kwh.get("P", 0.0), 2)
    in_the_table = {
        "peak": [usage.kwh.get("P", 0.0)],
        "off": [off_peak],
        "": [sum(usage.kwh.values()), *usage.unlabelled],
    }

    def quantity(charge: _Charge) -> float:
        others = in_the_table.get(charge.period, [])
        return next((each for each in (charge.quantity, *others) if charge.comes_to(each)), charge.quantity)

    total = round(sum(map(quantity, energy)), 2)
    stated = [round(sum(usage.kwh.values()), 2)] if usage.kwh else usage.unlabelled
    faults = []
    if stated and not any(abs(each - total) < 0.021 for each in stated):
        faults.append(text("Its charges are for {kwh:,.2f} kWh, which is not what its meter readings give.", kwh=total))
    on_peak = [quantity(each) for each in energy if each.period == "peak"]
    on_peak = on_peak or ([usage.kwh["P"]] if "P" in usage.kwh and not faults else [])
    if not on_peak:
        return {"kwh": total}, faults
    return {"kwh": total, "on_peak_kwh": on_peak[0], "off_peak_kwh": round(total - on_peak[0], 2)}, faults


def _kw(demand: list[_Charge], usage: _Usage) -> tuple[dict[str, float], float | None]:
    """As they were read; and the on-peak kW that was charged, if that is another."""
    charged = {each.period or "peak": each for each in reversed(demand)}
    kw, peak = {}, charged.get("peak")
    if peak:
        read = usage.kw.get("P", peak.quantity)
        kw["peak_kw"] = read if peak.comes_to(read) or peak.comes_to(peak.quantity) else peak.quantity
    if "PP" in usage.kw or "partial" in charged:
        above = charged["partial"].quantity if "partial" in charged else 0.0
        kw["partial_peak_kw"] = usage.kw.get("PP", kw.get("peak_kw", 0.0) + above)
    off_peak = [usage.kw[label] for label in ("OP", "H") if label in usage.kw]
    if peak and (off_peak or "off" in charged):
        kw["off_peak_kw"] = max(off_peak) if off_peak else charged["off"].quantity
    return kw, peak.quantity if peak and not peak.comes_to(kw["peak_kw"]) else None


def _kvar(usage: _Usage, kwh: float, kw: dict[str, float]) -> float | None:
    """It is the usage table's last row, which has no English label. Without periods, the kW and the kWh come first."""
    rows = usage.unlabelled
    if not kw or not rows:
        return None
    return rows[-1] if usage.kwh or len(rows) > 2 or rows[-1] not in (kwh, *kw.values()) else None


def _total(words: str) -> float | None:
    """The month's own. The grand total is net of interest on the deposit."""
    subtotal, vat = amount_after(r"Sub\s*Total\s*\)?", words), amount_after(r"\(VAT\)", words)
    added = None if subtotal is None or vat is None else round(subtotal + vat, 2)
    return amount_after(r"\(Total\)", words) or added


def _does_not_multiply(charge: _Charge) -> str:
    return text(
        "It has {quantity:,.2f} at {rate:.4f}, which is not the {amount:,.2f} beside it.",
        quantity=charge.quantity,
        rate=charge.rate,
        amount=charge.amount,
    )


def _likely_tariffs(kind: str, words: str, has_periods: bool) -> tuple[str, ...]:
    """Only the type's first digit is sure. No official table of the others is known."""
    in_schedule = [name for name in tariff_titles() if name.startswith(f"th-{kind[:1]}")]
    if not kind or not in_schedule:
        raise InputError(text("Its type of tariff could not be found."))
    level = LEVELS.get(kind[3:]) or ("mv" if re.search(r"22\s?-\s?33\s?KV", words, re.IGNORECASE) else "lv")
    number = (
        f"{kind[:1]}.2"
        if has_periods
        else "1.1.1"
        if kind[:3] == "111"
        else "1.1.2"
        if kind[:1] == "1"
        else f"{kind[:1]}.1"
    )
    return tuple(sorted(in_schedule, key=lambda name: (f"-{number}-" not in name, not name.endswith(level))))
