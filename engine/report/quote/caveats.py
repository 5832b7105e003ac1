"""What a customer should know before signing, in plain words. The installer's own doubts are not among them."""

import numpy as np

from engine.base.text import joined, text
from engine.finance.incentives import claims, why_not
from engine.project.estimates import FromBills, FromPlace
from engine.report.quote.parts import retrofit_words
from engine.report.quote.plainly import about, roughly, rounded_down
from engine.report.quote.risk import battery_doubt, upkeep_words
from engine.study.cautions import for_the_customer
from engine.study.result import Result


def caveats(result: Result) -> list[str]:
    if result.offer.is_empty:
        return []
    notes = [
        _spread(result),
        _estimate(result),
        _roof(result),
        joined([_rates(result), _ft(result)]),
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
    risk = result.risk
    if risk is None or risk.p90.saving <= 0:
        return text("Your saving depends on the weather, and on how much you use and when.")
    return text(
        "Your saving depends on the weather, and on how much you use and when. In nine years of ten we expect {amount} a year or more.",
        amount=about(result.project, rounded_down(risk.p90.saving)),
    )


def _estimate(result: Result) -> str:
    if not result.site.estimated:
        return ""
    if isinstance(result.project.site.load, FromBills):
        return text(
            "We estimated your day from your bills. If you use less by day than we assumed, you will save less."
        )
    return text("Part of your use is estimated, since the readings did not cover it.")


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
            "We assume that the utility's rates change by {growth:+g}% a year from today's. Lower rates mean a lower saving.",
            growth=round(growth * 100, 4),
        )
    return text("We assume that the utility's rates do not rise. Lower rates mean a lower saving.")


def _ft(result: Result) -> str:
    project, tariff = result.project, result.project.billed_tariff
    today, later = tariff.ft_rate, project.long_run_ft(tariff)
    if not today and not later:
        return ""
    if later == today:
        return text("Ft is set every four months. We count today's, {today:.4f} a kWh, in every year.", today=today)
    return text(
        "Ft is set every four months. We count today's, {today:.4f} a kWh, in the first year, and {later:.4f} after it.",
        today=today,
        later=later,
    )


def _surplus(result: Result) -> list[str]:
    project, income = result.project, float(result.offer.life.savings.export_income[0, 0])
    notes = []
    if income > 0.5:
        years = project.metering.export_years
        notes.append(
            joined(
                [
                    text(
                        "Selling spare power is counted at {amount} a year. It needs a contract with the utility.",
                        amount=about(project, income),
                    ),
                    years and text("We count it for {years} years.", years=years),
                ]
            )
        )
    if result.solar_kwh and (unused := result.solar_lost_kwh / result.solar_kwh) > 0.1:
        notes.append(
            text(
                "About {share:.0f}% of the panels' output cannot be used or sold. We count nothing for it.",
                share=unused * 100,
            )
        )
    return notes


def _standby(result: Result) -> str:
    if not (standby_kw := result.offer.system.standby_kw):
        return ""
    kwh = roughly(standby_kw * 8760)
    return text("The battery's equipment itself uses about {kwh:,.0f} kWh a year. We have counted that.", kwh=kwh)


def _second_dip(result: Result) -> str:
    owner = result.offer.owner
    ahead = np.flatnonzero(owner.cumulative >= 0)
    if result.project.is_ppa or not len(ahead) or (owner.cumulative[ahead[0] :] >= 0).all():
        return ""
    return text(
        "You are first ahead in year {year}, and behind again after a replacement. The payback is when you stay ahead.",
        year=int(ahead[0]),
    )


def _upkeep(result: Result) -> str:
    """Under a PPA these are the investor's."""
    ledger = result.offer.life.deal.owner
    if result.project.is_ppa:
        return ""
    years = np.flatnonzero(ledger.replacements[0])
    return joined(
        [
            text("We allow {amount} a year for upkeep.", amount=about(result.project, ledger.upkeep[0, 1]))
            if ledger.upkeep[0, 1]
            else text("Nothing is allowed for upkeep."),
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
        "The payback counts {amount} of grant and tax relief. You must claim it yourself, so check that you qualify.",
        amount=about(project, offer.incentives),
    )
    return joined([counted, names and joined(["(", joined(names, "; "), ")"], "")])
