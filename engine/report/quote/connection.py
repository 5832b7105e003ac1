"""What connecting a system takes, from the inverters that are quoted and those that are on site."""

from engine.base.text import number, text
from engine.project import Project
from engine.project.connection import ConnectionRules, connection_rules
from engine.project.estimates import FromPlace, province_row
from engine.project.system import System
from engine.report.shapes.table import Table
from engine.study.result import Result
from engine.system.fit import old_inverter_kw
from engine.system.parts import inverter_kw, inverters_in

MEA_PROVINCES = ("Bangkok", "Nonthaburi", "Samut Prakan")


def connection_notes(result: Result) -> list[str]:
    """On a Thai tariff."""
    project, system, rules = result.project, result.offer.system, connection_rules()
    if system.is_empty or not (project.billed_tariff.library_id or "").startswith("th-"):
        return []
    old_kw = 0.0 if system.old_kwp else old_inverter_kw(project)
    solar_kw = inverter_kw(project, system) + old_kw
    kva = solar_kw + (0.0 if system.is_hybrid else system.kw)
    notes = [
        old_kw and text("With the old inverter, the site has {kw} kW of inverters.", kw=number(kva)),
        _phases(project, system, solar_kw, rules),
        *_export(project, solar_kw, rules),
        system.inverters and text("Each inverter must be on the utility's list."),
        kva >= rules.dede_licence_kva
        and text("From {kva} kVA, a DEDE licence is needed.", kva=number(rules.dede_licence_kva)),
        kva >= rules.erc_licence_kva
        and text("From {kva} kVA, an ERC licence is needed.", kva=number(rules.erc_licence_kva)),
        system.kwp
        and text(
            "Panels of up to {kg} kg/m², with their mounting, need no building permit.",
            kg=number(rules.permit_above_kg_per_m2),
        ),
        _fees(project, system, rules),
    ]
    return [note for note in notes if isinstance(note, str) and note]


def _phases(project: Project, system: System, kw: float, rules: ConnectionRules) -> str:
    """Where the supply is known, the system has been held to it."""
    if project.phases == 3 or (project.phases == 1 and project.simulates_its_inverters):
        return ""
    if kw > rules.one_phase_inverter_kw + 1e-9:
        return text("Inverters above {kw} kW in all need a three-phase supply.", kw=number(rules.one_phase_inverter_kw))
    if any(each.phases == 3 for each, _ in inverters_in(project, system)):
        return text("This inverter needs a three-phase supply.")
    return ""


def _export(project: Project, kw: float, rules: ConnectionRules) -> list[str]:
    if not project.metering.exports:
        return [text("A site that does not sell needs a zero-export controller or a reverse-power relay.")]
    on_three = project.phases == 3
    above = rules.limiter_above_kw_three_phase if on_three else rules.limiter_above_kw_one_phase
    return [
        text("Requests to sell are taken until {day}.", day=rules.buy_back_until),
        text("A seller needs an export limiter above {kw} kW.", kw=number(above)) if kw > above else "",
    ]


def _fees(project: Project, system: System, rules: ConnectionRules) -> str:
    solar, sign_off = project.site.solar, rules.sign_off_fee(system.kwp)
    at_pea = rules.fee_pea_seller if project.metering.exports else rules.fee_pea
    if not isinstance(solar, FromPlace) or not solar.province:
        return text(
            "Connecting costs {mea:,.0f} THB at MEA or {pea:,.0f} at PEA, and an engineer's sign-off about {fee:,.0f}.",
            mea=rules.fee_mea,
            pea=at_pea,
            fee=sign_off,
        )
    is_mea = province_row(solar.province)["name"] in MEA_PROVINCES
    return text(
        "Connecting costs {cost:,.0f} THB at {utility}, and an engineer's sign-off about {fee:,.0f}.",
        cost=rules.fee_mea if is_mea else at_pea,
        utility=text("MEA") if is_mea else text("PEA"),
        fee=sign_off,
    )


def connection_table(result: Result) -> Table | None:
    if not (notes := connection_notes(result)):
        return None
    caveat = text(
        "These are second-hand, as known on {day}. Check them with the utility.", day=connection_rules().as_of
    )
    return Table(text("Connecting"), [], [[note] for note in notes], caveat)
