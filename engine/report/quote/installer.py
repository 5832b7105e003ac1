"""For the installer alone: what a better controller would add, and what connecting the system takes."""

from engine.base.text import number, restored, text
from engine.report.quote.money import in_money
from engine.report.shapes.table import Cell, Table, money
from engine.study.result import Result
from engine.tariffs.library import is_home

PANEL_M2_PER_KWP = 4.5
SINGLE_PHASE_KW, PERMIT_M2, DEDE_KVA, ERC_KVA = 5, 160, 200, 1000
SIGN_OFF = ((10, 5000), (100, 10000), (float("inf"), 15000))  # up to so many kWp, in THB


def upgrades_table(result: Result) -> Table | None:
    device = result.project.control.device
    if device is None or not result.upgrades:
        return None
    labels = {doubt.id: text("If confirmed: {question}", question=restored(doubt.question)) for doubt in device.doubts}
    rows: list[list[Cell]] = [
        [labels.get(each.doubt or "", text("With a site controller in charge")), money(each.extra_saving)]
        for each in result.upgrades
    ]
    note = text(
        "For the same battery, before the cost of any controller. Tick what you have confirmed on the Battery tab."
    )
    return Table(in_money(text("What a better controller would add in year 1"), result.project), [], rows, note)


def controller_words(result: Result) -> str:
    project, battery = result.project, result.project.battery
    if project.has_hindsight or battery is None or not result.offer.battery_kwh:
        return ""
    if project.control.device is None:
        return text(
            "No inverter is chosen, and real ones save less than the generic controller. Choose one on the Battery tab."
        )
    if project.control.device.standby_kw and not battery.standby_kw:
        return text(
            "No standby draw is entered. About {kw} kW is usual for this inverter.",
            kw=number(project.control.device.standby_kw),
        )
    return ""


def connection_notes(result: Result) -> list[str]:
    """Those that apply to the size, on a Thai tariff. All are second-hand, so none limits the design."""
    project, offer = result.project, result.offer
    if offer.is_empty or not (project.billed_tariff.library_id or "").startswith("th-"):
        return []
    sheet = result.sheet()
    for_panels = offer.pv_kwp / project.dc_ac_ratio
    kva = (sheet and sheet.ac_rating_kw) or for_panels + offer.battery_kw
    home, low_voltage = is_home(project.tariff), (project.billed_tariff.library_id or "").endswith("-lv")
    sign_off = next(fee for kwp, fee in SIGN_OFF if offer.pv_kwp <= kwp)
    notes = {
        text("An inverter above 5 kW needs a three-phase supply."): low_voltage and kva > SINGLE_PHASE_KW,
        text("At low voltage, inverters may total 15% of the utility's transformer."): low_voltage
        and kva > SINGLE_PHASE_KW,
        text("A business needs a zero-export controller or a reverse-power relay."): not home
        and not project.metering.exports,
        text("Above 160 m² of panels, a building permit is needed."): offer.pv_kwp * PANEL_M2_PER_KWP > PERMIT_M2,
        text("From 200 kVA, a DEDE licence is needed."): kva >= DEDE_KVA,
        text("From 1,000 kVA, an ERC licence is needed."): kva >= ERC_KVA,
        text(
            "Connecting costs 2,140 THB at MEA or 3,745 at PEA, and an engineer's sign-off about {fee:,}.", fee=sign_off
        ): True,
    }
    return [note for note, applies in notes.items() if applies]


def connection_table(result: Result) -> Table | None:
    notes = connection_notes(result)
    caveat = text("These are second-hand. Check them with the utility.")
    return Table(text("Connecting"), [], [[note] for note in notes], caveat) if notes else None
