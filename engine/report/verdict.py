"""The recommendation, in sentences."""

import math

from engine.project import Project
from engine.schema import Range
from engine.study.offer import Offer, Returns
from engine.study.result import Result
from engine.tariffs.model import period_label
from engine.text import joined, number, text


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
        joined(
            [each.option.name or text("Option {number}", number=index), _missed_target(each.project, each.offer)], ": "
        )
        for index, each in enumerate(result.options, 1)
        if not each.offer.meets_target and not each.offer.is_empty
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


def advice(result: Result) -> list[str]:
    """The battery's own worth, and how good the search was."""
    notes = [_switch_words(result), _battery_words(result), *_range_notes(result), *_input_notes(result)]
    credits = result.offer.life.after.credits
    if (expired := float(credits.expired[0, 0].sum())) > max(0.05 * float(credits.earned[0, 0].sum()), 1):
        notes.append(
            text(
                "Export credit of {amount} expires unused in year 1. If the utility pays for export, change 'Export credit'.",
                amount=cash(result.project, expired),
            )
        )
    if result.offer.incentives:
        notes.append(
            text(
                "The returns count {amount} of grant and tax relief. Check that the owner qualifies.",
                amount=cash(result.project, result.offer.incentives),
            )
        )
    if result.solar_lost_kwh > 0.1 * result.solar_kwh:
        notes.append(
            text(
                "{share:.0%} of the solar output is surplus that cannot be used or sold. The figures count nothing for it.",
                share=result.solar_lost_kwh / result.solar_kwh,
            )
        )
    if result.share_of_bound is not None:
        notes.append(
            text(
                "The schedule saves {saving} in year 1, which is {share:.1%} of what a controller with perfect foresight could.",
                saving=cash(result.project, result.as_counted(result.battery_saving)),
                share=result.share_of_bound,
            )
        )
    return [note for note in notes if note]


def _switch_words(result: Result) -> str:
    project = result.project
    if project.switch_tariff is None:
        return ""
    values = {"tariff": project.switch_tariff.title, "amount": cash(project, abs(result.switch_saving))}
    if result.switch_saving < 0:
        return text(
            "The quote moves to {tariff}. Without the system that would cost {amount} more a year, which is counted.",
            **values,
        )
    return text(
        "The quote moves to {tariff}. Of the saving, {amount} a year comes from that alone and needs no system.",
        **values,
    )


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
        prices = joined(
            [pv if offer.pv_kwp else "", _battery_prices(project, share) if offer.battery_kwh else ""], ", "
        )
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


def _battery_prices(project: Project, share: float) -> str:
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


def _battery_words(result: Result) -> str:
    project, offer = result.project, result.with_battery
    if offer is None:
        return ""
    gain = offer.worth - result.pv_only.worth
    values = {"kwh": number(offer.battery_kwh), "kw": number(offer.battery_kw), "amount": cash(project, abs(gain))}
    if project.is_ppa and not result.pv_only.is_empty and offer.meets_target != result.pv_only.meets_target:
        # One side's worth is then a saving and the other's a shortfall, so their difference means nothing.
        if offer.meets_target:
            return text("The investor's target is met with the battery, and would be missed without it.")
        return text(
            "A battery does not pay here: with {kwh} kWh and {kw} kW the investor misses the target. Solar alone meets it at {terms}.",
            kwh=values["kwh"],
            kw=values["kw"],
            terms=terms_words(project, result.pv_only),
        )
    if gain >= 0 and offer is not result.offer:
        return text(
            "A {kwh} kWh, {kw} kW battery would be worth {amount}, but it does not serve the aim that was chosen.",
            **values,
        )
    if gain >= 0 > (usually := result.battery_worth_p50 or 0):
        return text(
            "The battery pays only in this very year, by {amount} over its life. If most years are middling it loses {loss}, so consider solar alone.",
            amount=values["amount"],
            loss=cash(project, -usually),
        )
    if gain >= 0:
        return text(
            "The battery pays for itself: over its life it is worth {amount} more than it costs.",
            amount=values["amount"],
        )
    verdict = text(
        "A battery does not pay here: one of {kwh} kWh and {kw} kW costs {amount} more than it is worth over its life.",
        **values,
    )
    share = result.break_even.battery_price_share
    if share is None:
        return verdict
    return joined([verdict, text("It would break even at {prices}.", prices=_battery_prices(project, share))])


def _range_notes(result: Result) -> list[str]:
    project, offer = result.project, result.offer
    pv, battery = project.pv, project.battery
    notes: list[str] = []
    if isinstance(pv.kwp, Range) and 0 < pv.span[1] < offer.pv_kwp + (pv.module.kwp if pv.module else 1e-6):
        on_roof = pv.span[1] < pv.kwp.max
        notes.append(
            text("The solar size is held down by the roof limit.")
            if on_roof
            else text("The solar size is at the top of its range. A larger one may be better.")
        )
    sizes = [(battery.kwh, offer.battery_kwh), (battery.kw, offer.battery_kw)] if battery else []
    if any(isinstance(size, Range) and size.min < size.max == chosen for size, chosen in sizes):
        notes.append(text("The battery is at the top of its range. A larger one may be better."))
    return notes


def _input_notes(result: Result) -> list[str]:
    """Inputs that the quote does not follow as they were given."""
    project, offer = result.project, result.offer
    pv, battery, ppa = project.pv, project.battery, project.ppa
    asked = [(pv.kwp, offer.pv_kwp)] if pv.module else []
    if battery and battery.module:
        asked.append((battery.kwh, offer.battery_kwh))
    notes: list[str] = []
    if any(not isinstance(size, Range) and abs(size - quoted) > 1e-6 for size, quoted in asked):
        notes.append(text("In whole modules, the sizes given come to {system}.", system=system_words(offer)))
    if not project.is_ppa and (ppa.price_per_kwh or ppa.pinned_discounts):
        notes.append(text("The PPA's terms are not used, because the deal is a purchase."))
    elif ppa.contract == "discount" and ppa.price_per_kwh:
        notes.append(text("The PPA's price per kWh is not used, because the contract is a discount."))
    elif ppa.contract == "fixed_price" and ppa.pinned_discounts:
        notes.append(text("The pinned discounts are not used, because the contract is a fixed price."))
    return notes
