"""What the installer should know beside the recommendation, in sentences."""

from engine.base.schema import Range, ends
from engine.base.text import joined, number, text
from engine.report.quote.backup import backup_words
from engine.report.quote.energy import YearlyEnergy
from engine.report.quote.installer import controller_words
from engine.report.quote.roof import roof_needed
from engine.report.quote.verdict import battery_prices, cash, system_words, terms_words
from engine.study.result import Result
from engine.study.verdict import Finding
from engine.system.fit import old_inverter_kw
from engine.system.parts import inverter_kw
from engine.system.wiring import Wiring

FAR_FEWER_PANELS = 0.7  # of the best solar alone; the difference in worth is then not the battery's own


def advice(result: Result) -> list[str]:
    return [*plain_advice(result), *technical_advice(result)]


def technical_advice(result: Result) -> list[str]:
    return [note for note in (controller_words(result), _bound_words(result)) if note]


def plain_advice(result: Result) -> list[str]:
    notes = [
        _switch_words(result),
        _battery_words(result),
        backup_words(result),
        _backup_hint(result),
        _solar_words(result),
        *_range_notes(result),
        *_input_notes(result),
    ]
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
    if (unused := YearlyEnergy.of(result).unused_share) > 0.1:
        notes.append(
            text(
                "{share:.0%} of the solar output is surplus that cannot be used or sold. The figures count nothing for it.",
                share=unused,
            )
        )
    return [note for note in notes if note]


def _bound_words(result: Result) -> str:
    if result.share_of_bound is None:
        return ""
    saving = cash(result.project, result.as_counted(float(result.study_year.battery_saving.sum())))
    if result.project.basis.knows_the_peaks:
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
    project, switch = result.project, result.offer.switch
    if switch is None:
        return ""
    values = {"tariff": switch.tariff.title, "amount": cash(project, abs(switch.saving))}
    change = (
        text(
            "The quote moves to {tariff}. By itself that costs {amount} more a year, which is not charged to the system.",
            **values,
        )
        if switch.saving < 0
        else text(
            "The quote moves to {tariff}. By itself that saves {amount} a year, which is not credited to the system.",
            **values,
        )
    )
    meter = (
        text("The new meter costs {amount}.", amount=cash(project, switch.meter_cost))
        if switch.meter_cost
        else text("No cost is entered for the new meter.")
    )
    return joined([change, meter])


def _solar_words(result: Result) -> str:
    """Where the installer's own size is not the best."""
    project, offer, solar = result.project, result.offer, result.ladder.solar
    if offer.battery_kwh or offer.is_empty or solar.is_empty or solar.pv_kwp == offer.pv_kwp:
        return ""
    if project.is_ppa and not offer.meets_target:
        return ""
    amount = cash(project, solar.worth - offer.worth)
    return text("By comparison, {system} would be worth {amount} more.", system=system_words(solar), amount=amount)


def _battery_words(result: Result) -> str:
    """The battery is judged against the best design without one."""
    project, offer, solar, finding = result.project, result.ladder.battery, result.ladder.solar, result.verdict.finding
    if offer is None or finding is Finding.NO_KWH_TO_SELL or result.verdict.is_about_backup:
        return ""
    gain = offer.worth - solar.worth
    values = {"kwh": number(offer.battery_kwh), "kw": number(offer.battery_kw), "amount": cash(project, abs(gain))}
    if project.is_ppa and not solar.is_empty and not offer.meets_target:
        # One side's worth is then a saving and the other's a shortfall, so their difference means nothing.
        return text(
            "A battery does not pay here: with {kwh} kWh and {kw} kW the investor misses the target. Solar alone meets it at {terms}.",
            kwh=values["kwh"],
            kw=values["kw"],
            terms=terms_words(project, solar),
        )
    if gain < 0 and 0 < offer.pv_kwp < FAR_FEWER_PANELS * solar.pv_kwp:
        return text(
            "A battery does not pay here: the best system with one, {system}, is worth {amount} less than solar alone.",
            system=system_words(offer),
            amount=values["amount"],
        )
    if gain < 0:
        loses = text(
            "A battery does not pay here: one of {kwh} kWh and {kw} kW costs {amount} more than it is worth over its life.",
            **values,
        )
        if not offer.pv_kwp and solar.is_empty and project.pv.span[1]:
            loses = joined([loses, text("That is with no panels, since they do not pay either.")])
        share = result.cures.battery_price_share
        return joined(
            [loses, share and text("It would break even at {prices}.", prices=battery_prices(project, offer, share))]
        )
    if not result.offer.battery_kwh and result.found.kept_sizes:
        return text(
            "At these prices a {kwh} kWh, {kw} kW battery would be worth {amount}. Run again to size it.", **values
        )
    if not result.offer.battery_kwh:
        return text(
            "A {kwh} kWh, {kw} kW battery would be worth {amount}, but it does not serve the aim that was chosen.",
            **values,
        )
    if offer is not result.offer:
        return text(
            "The panels are too many for this battery: {system} would be worth {amount} more than the best solar alone.",
            system=system_words(offer),
            amount=values["amount"],
        )
    if finding is Finding.PAYS_ONLY_WITH_HINDSIGHT:
        return text(
            "The battery pays only in this very year, by {amount} over its life. If most years are middling it loses {loss}, so consider solar alone.",
            amount=values["amount"],
            loss=cash(project, result.verdict.hindsight_loss),
        )
    if finding in (Finding.KEEP_THE_TARIFF, Finding.CUSTOMER_PAYS_MORE):
        return ""
    return text(
        "The battery pays for itself: over its life it is worth {amount} more than it costs.", amount=values["amount"]
    )


def _backup_hint(result: Result) -> str:
    outages, backup = result.outages, result.project.backup
    if outages is None and backup and not backup.hours and result.project.battery:
        return text("Enter the hours of backup wanted, and the search will size a battery for them.")
    if outages and not outages.wanted_hours and not outages.p90_hours:
        return text(
            "In over one outage of ten the battery is empty or has too little power. Enter the hours of backup wanted, "
            "and the search will size it for them."
        )
    return ""


def _supply_notes(result: Result) -> list[str]:
    """Where the supply, and not the money, decided."""
    project, system = result.as_built, result.offer.system
    if not project.simulates_its_inverters:
        return []
    limit_kw, staying_kw = project.site.supply.inverter_limit_kw, 0.0 if system.old_kwp else old_inverter_kw(project)
    notes = []
    if system.is_empty and staying_kw + min(each.kw for each in project.pv.inverters) > limit_kw:
        notes.append(_no_room_words(limit_kw, staying_kw))
    elif isinstance(project.pv.kwp, Range) and abs(inverter_kw(project, system) + staying_kw - limit_kw) < 1e-6:
        notes.append(text("The inverters are all that this supply may take: {kw} kW.", kw=number(limit_kw)))
    if project.battery and ends(project.battery.kwh)[1] and not result.with_battery and not system.is_empty:
        notes.append(
            text(
                "No battery in this quote's prices suits this supply and a system of this size. Add one that does to the "
                "price book: a large site needs a cabinet with its own converter."
            )
        )
    return notes


def _no_room_words(limit_kw: float, staying_kw: float) -> str:
    if staying_kw:
        return text(
            "This supply may take {kw} kW of inverters, which leaves no room for another. On the Site tab, replace the "
            "old inverter or change the supply.",
            kw=number(limit_kw),
        )
    return text(
        "This supply may take {kw} kW of inverters, and the smallest in this quote is larger. Add a smaller one to the "
        "price book, or change the supply on the Site tab.",
        kw=number(limit_kw),
    )


def _range_notes(result: Result) -> list[str]:
    project, offer = result.project, result.offer
    pv, battery = project.pv, project.battery
    notes, sizes_sold = _supply_notes(result), result.evaluator.catalogue.package_sizes
    if project.parts.package:
        return notes
    if isinstance(pv.kwp, Range) and 0 < pv.span[1] < offer.pv_kwp + (pv.module.kwp if pv.module else 1e-6):
        on_roof = pv.span[1] < pv.kwp.max
        notes.append(
            text("The solar size is held down by the roof limit.")
            if on_roof
            else text("The solar size is at the top of its range. A larger one may be better.")
        )
    elif isinstance(pv.kwp, Range) and sizes_sold and offer.pv_kwp == sizes_sold[-1] and not notes:
        notes.append(text("This is the largest package. A larger system, priced by the panel, may be better."))
    if isinstance(pv.kwp, Range) and offer.pv_kwp and not pv.has_plan and pv.roof_limit_kwp is None:
        notes.append(joined([text("No roof was drawn, and no roof limit given."), roof_needed(offer.pv_kwp)]))
    sizes = [(battery.kwh, offer.battery_kwh), (battery.kw, offer.battery_kw)] if battery else []
    if any(isinstance(size, Range) and size.min < size.max == chosen for size, chosen in sizes):
        notes.append(text("The battery is at the top of its range. A larger one may be better."))
    return notes


def _input_notes(result: Result) -> list[str]:
    """Inputs that the quote does not follow as they were given."""
    project, offer = result.project, result.offer
    pv, battery, ppa = project.pv, project.battery, project.ppa
    asked = [(pv.kwp, offer.pv_kwp)] if pv.module and not project.parts.package else []
    if battery and battery.choices:
        asked.append((battery.kwh, offer.battery_kwh))
    notes: list[str] = []
    if (
        asked
        and pv.packages
        and not project.parts.package
        and not isinstance(pv.kwp, Range)
        and abs(pv.kwp - offer.pv_kwp) > 1e-6
    ):
        notes.append(
            text(
                "No package is {asked} kWp, so {quoted} kWp is quoted. For that size, change 'Priced from' on the Solar tab.",
                asked=number(pv.kwp),
                quoted=number(offer.pv_kwp),
            )
        )
    elif any(not isinstance(size, Range) and abs(size - quoted) > 1e-6 for size, quoted in asked):
        notes.append(text("In whole modules, the sizes given come to {system}.", system=system_words(offer)))
    faces = offer.system.faces
    if (shared := Wiring(project).as_shared(sum(faces))) and faces and faces != shared:
        notes.append(
            text(
                "So that every string can start, the faces have {counts} panels. The sunshine follows the shares as typed.",
                counts=" + ".join(map(str, faces)),
            )
        )
    if ppa.hands_over_new and offer.life.deal.costs.replacements[0, project.owner_years]:
        notes.append(
            text(
                "The investor renews equipment as the contract ends. If the contract need not promise that, the terms improve."
            )
        )
    if not project.is_ppa and (ppa.price_per_kwh or ppa.pinned_discounts):
        notes.append(text("The PPA's terms are not used, because the deal is a purchase."))
    elif ppa.contract == "discount" and ppa.price_per_kwh:
        notes.append(text("The PPA's price per kWh is not used, because the contract is a discount."))
    elif ppa.contract == "fixed_price" and ppa.pinned_discounts:
        notes.append(text("The pinned discounts are not used, because the contract is a fixed price."))
    return notes
