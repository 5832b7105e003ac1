"""The recommendation, in sentences."""

import math

from engine.base.text import joined, number, text
from engine.project import Project
from engine.study.offer import Offer, Returns
from engine.study.result import Result
from engine.tariffs.model import period_label


def system_words(offer: Offer) -> str:
    pv, kwh, kw = number(offer.pv_kwp), number(offer.battery_kwh), number(offer.battery_kw)
    if offer.is_empty:
        return text("no system")
    if not offer.battery_kwh:
        return text("{pv} kWp of solar", pv=pv)
    if not offer.pv_kwp:
        return text("a {kwh} kWh, {kw} kW battery", kwh=kwh, kw=kw)
    return text("{pv} kWp of solar with a {kwh} kWh, {kw} kW battery", pv=pv, kwh=kwh, kw=kw)


def cash(project: Project, value: float, decimals: int = 0) -> str:
    return f"{round(value, decimals) + 0.0:,.{decimals}f} {project.tariff.currency}"


def terms_words(project: Project, offer: Offer) -> str:
    if offer.discounts is None:
        return text("{price} per kWh", price=cash(project, offer.price_per_kwh or 0, 4))
    shown = {name: f"{discount:.2%}" for name, discount in offer.discounts.items()}
    if len(set(shown.values())) == 1:
        return text("a discount of {discount}", discount=next(iter(shown.values())))
    parts = [joined([period_label(name), discount]) for name, discount in shown.items()]
    return text("discounts of {parts}", parts=joined(parts, ", "))


def is_good(result: Result) -> bool:
    offer = result.offer
    gain = min(offer.customer_saving_year1, offer.in_contract.npv) if result.project.is_ppa else offer.owner.npv
    return offer.meets_target and round(gain) >= 0


def headline(result: Result) -> str:
    return joined([_recommendation(result), text("(Estimated.)") if result.site.estimated else ""])


def _recommendation(result: Result) -> str:
    project, offer = result.project, result.offer
    system, saving = system_words(offer), cash(project, offer.customer_saving_year1)
    if not project.pv.span[1] and not project.battery:
        return text("There is nothing to price. Give a solar size or a battery.")
    if offer.is_empty:
        return text("Install nothing: no system in the sizes allowed pays at these prices.")
    if project.is_ppa:
        if not offer.meets_target:
            return text("No PPA on {system} meets the investor's target at these prices.", system=system)
        if not is_good(result):
            return text(
                "At {terms}, {system} makes the customer pay more than before, at least in some years.",
                system=system,
                terms=terms_words(project, offer),
            )
        return text(
            "Offer {system} at {terms}. The customer pays nothing up front and saves {saving} in year 1.",
            system=system,
            terms=terms_words(project, offer),
            saving=saving,
        )
    values = {"system": system, "price": cash(project, offer.capex), "saving": saving}
    if offer.owner.npv < 0 or offer.owner.payback_years is None:
        return text("At these prices, {system} does not pay. It costs {price} and saves {saving} in year 1.", **values)
    return text(
        "Install {system}. It costs {price}, saves {saving} in year 1 and pays back in {years:.1f} years.",
        years=offer.owner.payback_years,
        **values,
    )


def concerns(result: Result) -> list[str]:
    """What stands in the way of the deal. For the installer: under a PPA these give away the investor's side."""
    return [*_quote_concerns(result), *option_concerns(result)]


def option_concerns(result: Result) -> list[str]:
    return [
        joined([name, _missed_target(project, offer)], ": ")
        for name, project, offer in result.named_options
        if not offer.meets_target and not offer.is_empty
    ]


def _quote_concerns(result: Result) -> list[str]:
    offer = result.passed_over if result.offer.is_empty and result.passed_over else result.offer
    if offer.is_empty:
        return []
    notes = (
        []
        if offer is result.offer
        else [
            text(
                "For comparison, {system} would have an NPV of {npv}.",
                system=system_words(offer),
                npv=cash(result.project, offer.owner.npv),
            )
        ]
    )
    if not offer.meets_target:
        notes.append(joined([_missed_target(result.project, offer), _cure(result, offer)]))
    if result.project.markup < 1:
        notes.append(text("The selling price is below your cost."))
    notes += irr_notes(offer.owner)
    if offer.loan and offer.loan.equity.other_irrs:
        notes.append(
            text("The equity IRR is one of several rates that fit the cash flow after the loan. Do not rely on it.")
        )
    return notes


def _missed_target(project: Project, offer: Offer) -> str:
    target, irr = project.finance.target_irr, offer.owner.irr
    if irr is None:
        return text("The target IRR of {target:.1%} is not met.", target=target)
    if project.is_ppa:
        return text(
            "The target IRR of {target:.1%} is not met: at {terms} the investor gets {irr:.2%}.",
            target=target,
            terms=terms_words(project, offer),
            irr=irr,
        )
    return text("The target IRR of {target:.1%} is not met: the IRR is {irr:.2%}.", target=target, irr=irr)


def _cure(result: Result, offer: Offer) -> str:
    project, found = result.project, result.break_even
    if found.selling_price:
        prices = text("a selling price of {price}", price=_at_most(project, found.selling_price))
    elif share := found.price_share:
        pv = text("{price} per kWp", price=_at_most(project, project.pv.price_per_kwp * share))
        prices = joined([pv if offer.pv_kwp else "", battery_prices(project, share) if offer.battery_kwh else ""], ", ")
    else:
        return text("No lower equipment price would meet it.")
    if found.ppa_years:
        return text(
            "It would be met at {prices}, or with a contract of {years} years.", prices=prices, years=found.ppa_years
        )
    return text("It would be met at {prices}.", prices=prices)


def _at_most(project: Project, price: float) -> str:
    """Rounded down, so that the price shown does what is said of it."""
    return cash(project, math.floor(price))


def battery_prices(project: Project, share: float) -> str:
    battery = project.battery
    assert battery is not None
    per_kwh = _at_most(project, battery.price_per_kwh * share)
    if not battery.price_per_kw:
        return text("{per_kwh} per kWh", per_kwh=per_kwh)
    return text(
        "{per_kwh} per kWh and {per_kw} per kW", per_kwh=per_kwh, per_kw=_at_most(project, battery.price_per_kw * share)
    )


def irr_notes(returns: Returns) -> list[str]:
    if returns.irr is None:
        if (returns.cash_flow >= 0).all():
            return [text("There is no IRR, because nothing is invested.")]
        return [text("There is no IRR, because the cash flow loses money at every rate.")]
    if returns.other_irrs:
        others = ", ".join(f"{rate:.2%}" for rate in returns.other_irrs)
        return [
            text(
                "The cash flow changes sign more than once and has more than one IRR (also {others}). Judge it by its NPV.",
                others=others,
            )
        ]
    return []
