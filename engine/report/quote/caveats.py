"""What a customer should know before signing, in plain words. The installer's own doubts are not among them."""

import numpy as np

from engine.base.text import joined, text
from engine.finance.incentives import claims, why_not
from engine.profiles.loads import load_of
from engine.project import Project
from engine.project.estimates import FromPlace
from engine.report.quote.energy import YearlyEnergy
from engine.report.quote.headline_figures import kwh_words, saving_floors
from engine.report.quote.parts import retrofit_words
from engine.report.quote.plainly import about, exactly, with_currency
from engine.report.quote.risk import battery_doubt, upkeep_words
from engine.study.cautions import for_the_customer
from engine.study.result import Result


def caveats(result: Result) -> list[str]:
    if result.offer.is_empty:
        return []
    saves = result.offer.system_saving > 0
    notes = [
        *([_spread(result), _estimate(result)] if saves else []),
        _roof(result),
        joined([_rates(result), saves and text("Lower rates mean a lower saving."), _ft(result)]),
        *_surplus(result),
        retrofit_words(result.project, result.offer.system),
        _standby(result),
        _upkeep(result),
        _second_dip(result),
        upkeep_words(result),
        battery_doubt(result),
        _incentives(result),
        *for_the_customer(result.project, result.offer),
    ]
    return [note for note in notes if note]


def _spread(result: Result) -> str:
    """The chances are among sites and roofs as well as years, so nothing is said of how many years reach the floor."""
    project, floors = result.project, [each for each in saving_floors(result) if each.promised > 0]
    depends = text("Your saving depends on the weather, and on how much you use and when.")
    if not floors:
        return depends
    first, lowest = (exactly(project, each.promised) for each in (floors[0], floors[-1]))
    floor = text("There are nine chances in ten that it is at least {first} in year 1.", first=first)
    if len(floors) == len(saving_floors(result)) and project.owner_years > 1:
        floor = text(
            "There are nine chances in ten that it is at least {first} in year 1. For any one later year up to year "
            "{years}, that floor is {lowest} or more.",
            first=first,
            lowest=lowest,
            years=project.owner_years,
        )
    return joined(
        [depends, floor, text("What lowers it in one year, such as shade or your habits, may do so every year.")]
    )


def _estimate(result: Result) -> str:
    return load_of(result.project.site.load).caveat() if result.site.estimated else ""


def _roof(result: Result) -> str:
    solar = result.project.site.solar
    if not result.offer.pv_kwp or not isinstance(solar, FromPlace):
        return ""
    if result.site.on_roof:
        return text("The roof plan is drawn from above, and shade is our estimate. Both need checking on the roof.")
    if solar.faces is None and not solar.yearly_kwh_per_kwp:
        return text(
            "We have not seen your roof, so we took an average one. Its direction and shade will change the saving."
        )
    return text("Shade from trees or buildings, beyond a small allowance, would lower the saving.")


def _rates(result: Result) -> str:
    growth = result.project.finance.tariff_escalation
    if growth:
        return text(
            "We assume that the utility's rates change by {growth:+g}% a year from today's.",
            growth=round(growth * 100, 4),
        )
    return text("We assume that the utility's rates do not rise.")


def _ft(result: Result) -> str:
    project, tariff = result.project, result.project.billed_tariff
    today, later = tariff.ft_rate, project.long_run_ft(tariff)
    if not today and not later:
        return ""
    first, after = (_per_kwh(project, rate) for rate in (today, later))
    counted = text("Ft is set every four months. We count today's, {today}, in every year.", today=first)
    if later != today:
        counted = text(
            "Ft is set every four months. We count today's, {today}, in the first year, and {later} after it.",
            today=first,
            later=after,
        )
    return joined([counted, project.finance.tariff_escalation and text("The yearly change applies to it too.")])


def _per_kwh(project: Project, rate: float) -> str:
    return text("{price} per kWh", price=with_currency(project, f"{rate:.4f}"))


def _surplus(result: Result) -> list[str]:
    project, income = result.project, float(result.offer.life.savings.export_income[0, 0])
    notes = []
    if income > 0.5:
        years = project.metering.export_years
        selling = [
            text(
                "Selling spare power is counted at {amount} in year 1. It needs a contract with the utility.",
                amount=about(project, income),
            ),
            years and years < project.owner_years and text("We count it for {years} years.", years=years),
            project.is_ppa and text("It is passed on in the PPA payments, so it is no part of your saving."),
        ]
        notes.append(joined(selling))
    if (unused := YearlyEnergy.of(result).unused_share) > 0.1:
        notes.append(
            text(
                "About {share:.0f}% of the panels' output cannot be used or sold. We count nothing for it.",
                share=unused * 100,
            )
        )
    return notes


def _standby(result: Result) -> str:
    if not (kwh := YearlyEnergy.of(result).standby):
        return ""
    return text("The battery's equipment itself uses about {kwh} kWh a year. We have counted that.", kwh=kwh_words(kwh))


def _second_dip(result: Result) -> str:
    owner = result.offer.owner
    ahead = np.flatnonzero(owner.cumulative >= 0)
    if result.project.is_ppa or not len(ahead) or (owner.cumulative[ahead[0] :] >= 0).all():
        return ""
    first = int(ahead[0])
    dip = text(
        "The running total is first above zero in year {first}, and below it again in year {again}.",
        first=first,
        again=first + int((owner.cumulative[first:] < 0).argmax()),
    )
    return joined([dip, owner.payback_years is not None and text("The payback is when it stays above.")])


def _upkeep(result: Result) -> str:
    """Under a PPA these are the investor's."""
    ledger = result.offer.life.deal.owner
    if result.project.is_ppa:
        return ""
    years, growth = np.flatnonzero(ledger.replacements[0]), result.project.finance.om_escalation
    return joined(
        [
            text("We allow {amount} a year for upkeep.", amount=about(result.project, ledger.upkeep[0, 1]))
            if ledger.upkeep[0, 1]
            else text("Nothing is allowed for upkeep."),
            text("That is in year 1, and changes by {growth:+g}% a year.", growth=round(growth * 100, 4))
            if growth and ledger.upkeep[0, 1]
            else "",
            text(
                "We allow {amount} in all for replacing equipment, first in year {year}.",
                amount=about(result.project, ledger.replacements[0].sum()),
                year=int(years[0]),
            )
            if len(years)
            else text("Nothing is allowed for replacing equipment."),
        ]
    )


def _incentives(result: Result) -> str:
    project, offer = result.project, result.offer
    if project.is_ppa or not offer.incentives:
        return ""
    names = [each.title for each in claims(project) if not why_not(project, each, offer.pv_kwp)]
    counted = text(
        "These figures count {amount} of grant and tax relief. You must claim it yourself, so check that you qualify.",
        amount=about(project, offer.incentives),
    )
    return joined([counted, names and joined(["(", joined(names, "; "), ")"], "")])
