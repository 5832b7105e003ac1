"""For the installer alone: what a better controller would add."""

from engine.base.text import number, restored, text
from engine.report.quote.money import in_money
from engine.report.shapes.table import Cell, Table, money
from engine.study.result import Result
from engine.system.parts import batteries_in, inverters_in


def upgrades_table(result: Result) -> Table | None:
    device = result.as_built.control.device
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
    project, system = result.as_built, result.offer.system
    device, batteries = project.control.device, batteries_in(project, system)
    if project.basis.knows_the_peaks or not system.kwh:
        return ""
    if device is None:
        return text(
            "No controller is chosen, and real ones save less than the generic one. Choose one on the Battery tab."
        )
    if device.standby_kw and not system.standby_kw:
        return text(
            "No standby draw is entered. About {kw} kW is usual for this inverter.", kw=number(device.standby_kw)
        )
    hybrids = [each for each, _ in inverters_in(project, system)[: bool(system.hybrids)]]
    is_stated = any(each.controller for each in hybrids) or (batteries and batteries[0].controller)
    if batteries and project.control.from_products and not is_stated:
        return text(
            "The price book names no controller for this battery, so {controller} stands in.", controller=device.title
        )
    return ""
