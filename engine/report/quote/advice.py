"""What the installer should know beside the recommendation, in sentences."""

from engine.base.schema import Range
from engine.base.text import joined, number, text
from engine.report.quote.verdict import battery_prices, cash, system_words, terms_words
from engine.study.result import Result


def advice(result: Result) -> list[str]:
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
    return [note for note in [*notes, _bound_words(result)] if note]


def _bound_words(result: Result) -> str:
    if result.share_of_bound is None:
        return ""
    saving = cash(result.project, result.as_counted(float(result.study_year.battery_saving.sum())))
    if result.project.has_hindsight:
        return text(
            "The schedule saves {saving} in year 1, which is {share:.1%} of what a controller with perfect foresight could.",
            saving=saving,
            share=result.share_of_bound,
        )
    return text(
        "As a check: on the load data's own year, the schedule saves {saving}, which is {share:.0%} of what a controller "
        "with perfect foresight could.",
        saving=saving,
        share=result.share_of_bound,
    )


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
    return joined([verdict, text("It would break even at {prices}.", prices=battery_prices(project, share))])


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
