"""The recommendation, in sentences."""

import math

from engine.base.text import joined, number, text
from engine.project import Project
from engine.report.quote.backup import price_words, promise_words, shortfall_words
from engine.report.quote.headline_figures import HeadlineFigures
from engine.study.cautions import may_not_sell
from engine.study.offer import Offer, Returns
from engine.study.result import Result
from engine.study.verdict import Choice, Finding, pays_more
from engine.system.pricing import price_per_kwp
from engine.system.rules import broken_rules
from engine.tariffs.model import period_label

PAYS_MORE = text("The customer would pay more than before.")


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


def headline(result: Result) -> str:
    return joined([_recommendation(result), text("(Estimated.)") if result.site.estimated else ""])


def _recommendation(result: Result) -> str:
    project, offer, verdict = result.project, result.offer, result.verdict
    system, figures = system_words(offer), HeadlineFigures.of(project, offer)
    values = {"system": system, "price": cash(project, figures.price), "saving": cash(project, figures.saving)}
    if verdict.is_about_backup and verdict.finding is not Finding.MISSES_TARGET:
        return _for_backup(result)
    if verdict.better and verdict.finding is not Finding.DOES_NOT_PAY:
        return _something_else(result, verdict.better.offer)
    match verdict.finding:
        case Finding.NOTHING_TO_PRICE:
            return text("There is nothing to price. Give a solar size or a battery.")
        case Finding.CANNOT_BE_BUILT:
            return joined([text("This system cannot be built."), *broken_rules(project, offer.system)])
        case Finding.INSTALL_NOTHING:
            return text("Install nothing: no system in the sizes allowed pays at these prices.")
        case Finding.CHANGE_TARIFF_ONLY:
            assert result.ladder.switch is not None
            return text(
                "Change tariff and buy nothing: {tariff} saves {saving} a year with no equipment.",
                tariff=result.ladder.switch.tariff.title,
                saving=cash(project, result.ladder.switch.saving),
            )
        case Finding.NO_KWH_TO_SELL:
            return text(
                "A price per kWh cannot sell a battery alone, which supplies no energy. Offer a discount instead."
            )
        case Finding.DOES_NOT_PAY:
            return text(
                "At these prices, {system} does not pay. It costs {price} and saves {saving} in year 1.", **values
            )
        case Finding.MISSES_TARGET if project.is_ppa:
            return text("No PPA on {system} meets the investor's target at these prices.", system=system)
        case Finding.MISSES_TARGET:
            return text(
                "At these prices, {system} misses the target IRR. It costs {price} and saves {saving} in year 1.",
                **values,
            )
        case Finding.CUSTOMER_PAYS_MORE if project.is_ppa:
            return text(
                "At {terms}, {system} makes the customer pay more than before, at least in some years.",
                system=system,
                terms=terms_words(project, offer),
            )
        case Finding.CUSTOMER_PAYS_MORE:
            return text("With {system} and all that comes with it, the customer pays more than before.", system=system)
        case Finding.PAYS_ONLY_WITH_HINDSIGHT:
            return text("With hindsight, {system} pays. In a middling year its battery does not.", system=system)
    if project.is_ppa:
        return text(
            "Offer {system} at {terms}. The customer pays nothing up front and saves {saving} in year 1.",
            system=system,
            terms=terms_words(project, offer),
            saving=values["saving"],
        )
    return text(
        "Install {system}. It costs {price}, saves {saving} in year 1 and pays back in {years:.1f} years.",
        years=figures.payback.value,
        **values,
    )


def _for_backup(result: Result) -> str:
    project, offer, finding = result.project, result.offer, result.verdict.finding
    system = system_words(offer)
    if finding is Finding.KEEP_THE_TARIFF:
        return text("The change of tariff loses. Quote the backup on today's tariff.")
    if finding is Finding.BACKUP_FALLS_SHORT:
        nearest = joined([text("The nearest is {system}.", system=system), promise_words(result)])
        gives_some = result.outages is not None and result.outages.p90_hours > 0
        remedy = text("Allow more capacity or power, or back up less.")
        return joined([shortfall_words(result), nearest if gives_some else "", remedy])
    if project.is_ppa:
        lead = text("Offer {system} at {terms}, for backup.", system=system, terms=terms_words(project, offer))
    else:
        lead = text("Install {system}, for backup. It costs {price}.", system=system, price=cash(project, offer.capex))
    return joined([lead, promise_words(result), price_words(result)])


def _something_else(result: Result, better: Offer) -> str:
    project, offer, finding = result.project, result.offer, result.verdict.finding
    values = {"better": system_words(better), "amount": cash(project, better.whole_worth - offer.whole_worth)}
    if finding is Finding.KEEP_THE_TARIFF:
        return text(
            "The solar pays, but the change of tariff loses. Quote {better} on today's tariff.", better=values["better"]
        )
    if finding is Finding.NOTHING_SERVES_THE_AIM:
        return text("No system serves the aim that was chosen, though {better} would be worth {amount}.", **values)
    if project.is_ppa and not offer.meets_target:  # its worth is then a shortfall, and no saving to compare with
        return text("This system misses the investor's target, which {better} alone meets.", better=values["better"])
    if finding is Finding.BATTERY_ALONE_IS_BETTER:
        return text("The panels do not pay. Without them, {better} is worth {amount} more.", **values)
    return text("Solar alone is better: {better} is worth {amount} more than this system with its battery.", **values)


def choices(result: Result) -> list[tuple[str, Choice]]:
    """What one click can take in place of the quote, each with its button's words."""
    project, better, found = result.project, result.verdict.better, result.cures
    if result.verdict.finding is Finding.CANNOT_BE_BUILT:
        return []
    offered = []
    if better and result.verdict.finding is Finding.KEEP_THE_TARIFF:
        offered.append((text("Keep today's tariff"), better))
    elif better:
        offered.append((text("Quote {system}", system=system_words(better.offer)), better))
    if found.size and not (better and better.offer.system == found.size.offer.system):
        offered.append((text("Quote {system}", system=system_words(found.size.offer)), found.size))
    if found.term:
        offered.append((text("Make the contract {years} years", years=found.term.project.owner_years), found.term))
    if found.price and not (project.pricing.selling_price or found.price.project.pricing.total_with_vat):
        offered.append((text("Try the lower price"), found.price))
    elif found.price:
        offered.append((text("Lower the selling price"), found.price))
    return offered


def concerns(result: Result) -> list[str]:
    """What stands in the way of the deal. For the installer: under a PPA these give away the investor's side."""
    return [*_quote_concerns(result), *option_concerns(result)]


def option_concerns(result: Result) -> list[str]:
    return [
        joined([name, PAYS_MORE if offer.meets_target else _missed_target(project, offer)], ": ")
        for name, project, offer in result.named_options
        if not offer.is_empty and (not offer.meets_target or pays_more(project, offer))
    ]


def _quote_concerns(result: Result) -> list[str]:
    offer = result.passed_over if result.offer.is_empty and result.passed_over else result.offer
    if offer.is_empty:
        return []
    if result.verdict.finding is Finding.NO_KWH_TO_SELL:
        return [_recommendation(result)]
    if result.verdict.finding is Finding.CANNOT_BE_BUILT:
        return broken_rules(result.project, offer.system)
    notes = [*filter(None, [may_not_sell(result.project)])]
    if offer is not result.offer:
        npv = cash(result.project, offer.owner.npv)
        notes.append(text("For comparison, {system} would have an NPV of {npv}.", system=system_words(offer), npv=npv))
    buys_backup = result.verdict.is_about_backup and not result.project.is_ppa  # which is not judged by its return
    if not offer.meets_target and not buys_backup:
        notes.append(joined([_missed_target(result.project, offer), _cure(result, offer)]))
    if result.is_below_cost:
        notes.append(text("The selling price is below your cost."))
    notes += [] if buys_backup else irr_notes(offer.owner)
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
    project, found = result.project, result.cures
    years = found.term and found.term.project.owner_years
    words = [_size_cure(project, offer, found.size.offer) if found.size else ""]
    if found.price is None:
        words.append(text("It would be met with a contract of {years} years.", years=years) if years else "")
        return joined(words) or text("No lower equipment price would meet it, at any size allowed.")
    prices = _prices(found.price)
    if found.price.offer.sizes != offer.sizes:
        words.append(
            text("At {prices}, {system} would meet it.", prices=prices, system=system_words(found.price.offer))
        )
        words.append(text("It would be met with a contract of {years} years.", years=years) if years else "")
    elif years:
        words.append(
            text("It would be met at {prices}, or with a contract of {years} years.", prices=prices, years=years)
        )
    else:
        words.append(text("It would be met at {prices}.", prices=prices))
    return joined(words)


def _size_cure(project: Project, offer: Offer, other: Offer) -> str:
    if 0 < other.worth < offer.worth:
        less = 1 - other.worth / offer.worth
        return text(
            "At today's prices, {system} meets it, for {less:.0%} less NPV.", system=system_words(other), less=less
        )
    return text("At today's prices, {system} meets it.", system=system_words(other))


def _prices(cure: Choice) -> str:
    project, offer = cure.project, cure.offer
    if project.pricing.has_total_for(offer.system):
        return text("a total of {price} with VAT", price=_at_most(project, offer.total))
    if project.pricing.selling_price:
        return text("a selling price of {price}", price=_at_most(project, project.pricing.selling_price))
    pv = text("{price} per kWp", price=_at_most(project, price_per_kwp(project, offer.system) + 1e-6))
    return joined([pv if offer.pv_kwp else "", battery_prices(project, offer, 1) if offer.battery_kwh else ""], ", ")


def _at_most(project: Project, price: float) -> str:
    """Rounded down, so that the price shown does what is said of it."""
    return cash(project, math.floor(price + 1e-6))


def battery_prices(project: Project, offer: Offer, share: float) -> str:
    battery = project.battery
    assert battery is not None
    per_kwh = _at_most(project, battery.price_per_kwh(offer.system.battery) * share)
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
