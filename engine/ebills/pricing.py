"""A bill that was read, priced again: which tariff it is on, and whether it comes to its own total."""

from contextlib import suppress
from dataclasses import dataclass, replace

from engine.base.schema import first_day
from engine.base.text import InputError, joined, number, text
from engine.ebills.model import BilledMonth, EBill, Printed
from engine.tariffs.library import as_in_month, library_tariff
from engine.tariffs.model import Tariff
from engine.tariffs.one_bill import MeterReadings, OneBill, one_bill, periods_read
from engine.tariffs.rates import ANY_TIME, Rates


@dataclass(frozen=True)
class Priced:
    matches: bool  # to the satang, and with nothing else amiss
    words: str
    bill: OneBill | None = None


def price_again(figures: BilledMonth, tariff: Tariff, read: EBill | None = None) -> Priced:
    """`read` is the bill as it was read. Its faults stand until the figures have been corrected."""
    printed, faults = (read.printed, read.faults if figures == read.figures else ()) if read else (Printed(), ())
    try:
        priced = one_bill(_in_its_month(tariff, figures.month, printed), _readings(figures, tariff))
    except InputError as error:
        return Priced(False, joined([*faults, error.message]))
    if figures.amount is None:
        return Priced(
            False, joined([*faults, text("Its total was not found, so it is not checked. Enter it.")]), priced
        )
    if abs(priced.total - figures.amount) < 0.005:
        matching = text("It comes to its own total, {total:,.2f}.", total=figures.amount)
        return Priced(not faults, joined(faults) or matching, priced)
    differs = text("It comes to {ours:,.2f}, and the bill says {total:,.2f}.", ours=priced.total, total=figures.amount)
    return Priced(False, joined([differs, joined(faults) or _likely_cause(figures, printed, priced)]), priced)


def tariff_of(bill: EBill) -> Tariff:
    """The likeliest that gives its total; or else the likeliest that has its rates."""
    tariffs = [library_tariff(name) for name in bill.likely_tariffs]
    fitting = (
        each for each in tariffs if price_again(with_its_kw(bill, each).figures, each, replace(bill, faults=())).matches
    )
    with_its_rates = (
        each for each in tariffs if bill.printed.rates and not _other_rates(bill.printed, each, bill.figures.month)
    )
    return next(fitting, None) or next(with_its_rates, tariffs[0])


def with_its_kw(bill: EBill, tariff: Tariff) -> EBill:
    """MEA bills whole kW. Where they were not found, only one number of them can give the total to the satang."""
    figures = bill.figures
    if bill.utility != "MEA" or figures.peak_kw is not None or figures.amount is None:
        return bill
    none, one = (price_again(figures.but(peak_kw=kw), tariff, bill).bill for kw in (0.0, 1.0))
    if none is None or one is None or one.total <= none.total:
        return bill
    worked_out = figures.but(peak_kw=float(max(round((figures.amount - none.total) / (one.total - none.total)), 0)))
    return replace(bill, figures=worked_out) if price_again(worked_out, tariff, bill).matches else bill


def has_a_later_ft(tariff: Tariff, month: str, printed: Printed) -> bool:
    """True if the bill is for a month whose Ft the library lacks."""
    return printed.ft_rate is not None and tariff.ft_until is not None and first_day(month) > tariff.ft_until


def _in_its_month(tariff: Tariff, month: str, printed: Printed) -> Tariff:
    with suppress(InputError):
        then = as_in_month(tariff, first_day(month))
        if not has_a_later_ft(then, month, printed):
            return then
    return tariff if printed.ft_rate is None else tariff.but(ft_rate=printed.ft_rate)


def _readings(figures: BilledMonth, tariff: Tariff) -> MeterReadings:
    names = tariff.names
    kwh = {ANY_TIME: figures.total}
    if len(names) == 2:
        if figures.on_peak is None:
            raise InputError(text("Its on-peak and off-peak kWh were not found. Enter them."))
        kwh = {names[0]: figures.on_peak, names[1]: figures.total - figures.on_peak}
    by_name = {names[-1]: figures.off_peak_kw, "partial": figures.partial_peak_kw, names[0]: figures.peak_kw}
    kw = {name: value for name, value in by_name.items() if value is not None and name in names}
    if not set(periods_read(tariff, first_day(figures.month).month)[1]) <= set(kw):
        raise InputError(text("Its billed kW was not found. Enter it."))
    return MeterReadings(month=figures.month, kwh=kwh, kw=kw, kvar=figures.kvar or 0.0)


def _other_rates(printed: Printed, tariff: Tariff, month: str) -> list[float]:
    then = _in_its_month(tariff, month, printed)
    ours = {block.rate for period in then.periods for block in period.steps}
    ours |= set(Rates.of(then, [first_day(month).month]).demand_rate.ravel().tolist())
    return [rate for rate in printed.rates if rate not in ours]


def _likely_cause(figures: BilledMonth, printed: Printed, priced: OneBill) -> str:
    tariff, lines = priced.tariff, {line.name: line.amount for line in priced.lines}
    if others := _other_rates(printed, tariff, figures.month):
        return text("It has a rate of {rate:.4f}, which this tariff lacks. Check the tariff.", rate=others[0])
    if printed.charged_kw is not None and figures.peak_kw is not None:
        if printed.charged_kw < figures.peak_kw:
            cause = text(
                "It charges {kw} kW, less than was read, as for part of a month.", kw=number(printed.charged_kw)
            )
        else:
            cause = text(
                "It charges {kw} kW, more than was read, as under a minimum charge.", kw=number(printed.charged_kw)
            )
        return cause
    if printed.ft_rate is not None and abs(printed.ft_rate - tariff.ft_rate) > 1e-6:
        return text("Its Ft is {its:.4f}, and that month's was {ours:.4f}.", its=printed.ft_rate, ours=tariff.ft_rate)
    if printed.discount:
        return text("It has a discount of {discount:,.2f}, before VAT.", discount=printed.discount)
    if printed.service_charge not in (None, tariff.service_charge):
        return text("Its service charge is {its:,.2f}, which is not this tariff's.", its=printed.service_charge)
    charged = printed.power_factor_charge
    if charged is not None and abs(charged - lines.get("power_factor", 0.0)) > 0.02:
        return text("It seems to charge {its:,.2f} for the power factor. Check the kvar and the kW.", its=charged)
    return text(
        "A figure may be misread, or it may hold a discount, arrears or a minimum charge. Check it against the page."
    )
