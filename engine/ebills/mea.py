"""MEA's e-bill. No real one has been seen: its layout is known from what other programs look for in it."""

import re

from engine.base.schema import validated
from engine.base.text import InputError, text
from engine.ebills.model import BilledMonth, EBill, Printed
from engine.ebills.words import AMOUNT, QUANTITY, RATE, bare, customer_in, day_of, figure
from engine.tariffs.library import tariff_titles

# The invoice's number, the reading's date, the last and the previous reading, the kWh, the type, any multiplier, and Ft.
ROW = re.compile(
    rf"(?<!\d)\d{{11}}\s+(\d\d)/(\d\d)/(\d\d|\d{{4}})\s+(?:([\d,.]{{1,14}})\s+([\d,.]{{1,14}})\s+)?({QUANTITY})\s+"
    rf"([1-8](?:\.\d){{1,2}})\s+(?:([\d,.]{{1,8}})\s+)??(-?{RATE})"
)
BY_PERIOD = re.compile(rf"(On|Off)[\s-]*Peak\s*({QUANTITY})", re.IGNORECASE)
AMOUNT_DUE = "รวมเงินที่ต้องชำระทั้งสิ้น"
HOMES = {"1.1": "th-1.1.1-lv", "1.2": "th-1.1.2-lv", "1.3.1": "th-1.2-mv", "1.3.2": "th-1.2-lv"}


def is_mea(words: str) -> bool:
    return bool(re.search(r"Installation|CA\s?/\s?Ref\.?\s?No", words) and ROW.search(words))


def read_mea(words: str) -> EBill:
    row = ROW.search(words)
    assert row is not None
    read_on, kwh, kind = day_of(*row.groups()[:3]), figure(row[6]), row[7]
    if read_on is None:
        raise InputError(text("Its month could not be found."))
    by_period, faults = _by_period(words, kwh)
    account = re.search(r"(?<![\d.,/-])\d{9}(?![\d.,/-])", words)
    return EBill(
        "MEA",
        account[0] if account else "",
        validated(BilledMonth, {"month": f"{read_on:%Y-%m}", "kwh": kwh, **by_period, "amount": _total(words)}),
        _likely_tariffs(kind),
        Printed(ft_rate=figure(row[9])),
        customer_in(words),
        written_on=read_on,
        faults=tuple(faults),
    )


def _by_period(words: str, kwh: float) -> tuple[dict[str, float], list[str]]:
    """The pair that adds up to the month's kWh. Any other pair is the kW."""
    found = [(period.lower(), figure(quantity)) for period, quantity in BY_PERIOD.findall(words)[:12]]
    on, off = ([quantity for period, quantity in found if period == wanted] for wanted in ("on", "off"))
    if not on or not off:
        return {}, []
    pair = next(((peak, rest) for peak in on for rest in off if abs(peak + rest - kwh) < 0.5), None)
    if pair is None:
        return {}, [text("Its on-peak and off-peak kWh do not add up to its {kwh:,.0f}.", kwh=kwh)]
    kw = {
        name: others[0]
        for name, figures, energy in (("peak_kw", on, pair[0]), ("off_peak_kw", off, pair[1]))
        if (others := [each for each in figures if each != energy and each < energy])
    }
    return {"on_peak_kwh": pair[0], "off_peak_kwh": pair[1], **kw}, []


def _total(words: str) -> float | None:
    """After its Thai label. Where that is garbled: the last sum that is two others with 7% of VAT between them."""
    amounts = list(re.finditer(AMOUNT, words))[:400]
    for each in amounts:
        if bare(AMOUNT_DUE) in bare(words[max(each.start() - 60, 0) : each.start()]):
            return figure(each[0])
    stated = [figure(each[0]) for each in amounts]
    with_vat = {round(each + vat, 2) for each in stated for vat in stated if vat and abs(each * 0.07 - vat) < 0.011}
    return next((each for each in reversed(stated) if each in with_vat), None)


def _likely_tariffs(kind: str) -> tuple[str, ...]:
    """MEA numbers its homes' tariffs in its own way. Elsewhere its last digit is the voltage."""
    schedule, last = kind[:3], kind[4:]
    levels = {"1": "mv", "2": "lv"} if kind[0] == "2" else {"1": "hv", "2": "mv", "3": "lv"}
    likeliest = HOMES.get(kind) or f"th-{schedule}-{levels.get(last, 'lv')}"
    in_schedule = [name for name in tariff_titles() if name.startswith(f"th-{kind[0]}")]
    if not in_schedule:
        raise InputError(text("Its type of tariff could not be found."))
    return tuple(sorted(in_schedule, key=lambda name: name != likeliest))
