"""A project in, a result out."""

from dataclasses import replace
from functools import partial

from engine.base.progress import Progress
from engine.base.text import InputError, text
from engine.dispatch.designs import MISFIT
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.project.digest import digest_of
from engine.project.extras import WhatIf
from engine.project.variants import with_a_searched_schedule, with_chosen_parts, with_the_total_for
from engine.search.bound import lowest_bill
from engine.search.programme import Unsolved
from engine.search.space import Space
from engine.study.backup import outages
from engine.study.cautions import cautions
from engine.study.cures import cures, cures_with_backup
from engine.study.deals import other_deals
from engine.study.ladder import climb
from engine.study.offer import Offer, offer_of, price_quote, whole_returns
from engine.study.operation import Operation, compare_rules
from engine.study.options import with_options
from engine.study.replay import replay
from engine.study.result import Result, SearchResult
from engine.study.risk import assess
from engine.study.searching import search
from engine.study.tariff_advice import tariff_advice
from engine.study.upgrades import upgrades
from engine.study.verdict import decide
from engine.study.what_if import sweep
from engine.system.parts import belongs_to
from engine.system.pricing import total_not_used
from engine.valuation.evaluator import Evaluator
from engine.valuation.life import study_year_flows
from engine.valuation.saved_designs import restored_design

OTHER_FACES = 0.02  # with this share of the panels on other faces than were searched on, the search is made again


def run_study(project: Project, progress: Progress | None = None, earlier: Result | None = None) -> Result:
    """The search starts from an `earlier` result's design, if that was for the same site and tariff."""
    progress = progress or Progress()
    evaluator, found = search(prepare(project, progress), progress.part(0.02, 0.97), _start_from(earlier, project))
    if _on_other_faces(evaluator, found) > OTHER_FACES:
        evaluator, found = search(prepare(project, progress.silent(), found.kwp), progress.part(0.5, 0.97), found)
    if _on_other_faces(evaluator, found) > 1e-9:
        evaluator = prepare(evaluator.project, progress.silent(), found.kwp)
    return with_options(result_of(project, evaluator, found), project, progress)


def _start_from(earlier: Result | None, project: Project) -> SearchResult | None:
    keys = ("site", "billed_tariff", "control", "basis")
    is_alike = earlier and all(getattr(earlier.project, key) == getattr(project, key) for key in keys)
    return earlier.found if earlier and is_alike else None


def _on_other_faces(evaluator: Evaluator, found: SearchResult) -> float:
    """The share of the panels that lie on other faces than those whose shape of day was simulated."""
    return evaluator.site.on_roof.differs_from(found.kwp) if evaluator.site.on_roof else 0.0


def with_bound(result: Result, progress: Progress | None = None) -> Result:
    """Add the other deals, what a better controller would save, and the most that any could in the study year.

    These are slow, so they come after the result, and side by side.
    """
    progress = progress or Progress()
    progress.report(1, text("Trying the other deals"))
    if not result.offer.battery_kwh:
        return replace(result, bound_sought=True, deals=other_deals(result, progress), battery_saving_bound=0.0)
    solving = progress.begin(partial(lowest_bill, result.evaluator.simulator, result.offer.design, progress))
    dealing = progress.begin(partial(other_deals, result, progress.silent()))
    result = replace(result, bound_sought=True, upgrades=upgrades(result, progress), deals=progress.outcome(dealing))
    progress.report(1, text("Checking against perfect foresight"))
    try:
        lowest = progress.outcome(solving)
    except Unsolved as status:
        note = text(
            "The perfect-foresight check did not finish (the solver says: {status}). The quote does not depend on it.",
            status=str(status),
        )
        return replace(result, warnings=[*result.warnings, note])
    if lowest is None:
        note = text("There is no perfect-foresight check for this tariff, because it is not convex.")
        return replace(result, warnings=[*result.warnings, note])
    return replace(result, battery_saving_bound=max(float(result.study_year.pv_only.sum()) - lowest, 0.0))


def with_what_if(result: Result, what_if: WhatIf, progress: Progress | None = None) -> Result:
    """It replaces an earlier sweep of the same variable."""
    others = [each for each in result.sweeps if each.variable != what_if.variable]
    return replace(result, sweeps=[*others, sweep(result, what_if, progress or Progress())])


def reopen(project: Project, progress: Progress | None = None) -> Result | None:
    """The quote that was saved with a project, or None if it has none for these inputs."""
    saved = project.result
    if saved is None or saved.inputs_digest != digest_of(project):
        return None
    systems = [each.system for each in (saved.design, saved.passed_over) if each and each.system]
    if not systems or not all(belongs_to(project, each) for each in systems):
        raise InputError(MISFIT, "result")
    built = with_chosen_parts(project, next((each for each in systems if each.kwh), systems[0]), saved.device)
    evaluator = prepare(built, progress or Progress(), saved.design.pv_kwp or None)
    found = SearchResult(
        restored_design(evaluator, saved.design),
        restored_design(evaluator, saved.passed_over) if saved.passed_over else None,
        restored_design(evaluator.under(with_a_searched_schedule(built)), saved.optimised) if saved.optimised else None,
        saved.convergence,
        saved.backup_reserve,
        saved.kept_sizes,
        saved.device,
    )
    result = with_options(result_of(project, evaluator, found), project, evaluator.progress)
    result = replace(
        result,
        battery_saving_bound=saved.battery_saving_bound,
        sweeps=saved.sweeps,
        upgrades=saved.upgrades,
        deals=saved.deals,
        bound_sought=saved.battery_saving_bound is not None,
    )
    if abs(whole_returns(project, result.offer).npv - saved.npv) > 1:
        note = text(
            "This version of SunQuote prices the saved design differently. Check it against the earlier proposal."
        )
        return replace(result, warnings=[note, *result.warnings])
    return result


def on_other_terms(result: Result, project: Project, progress: Progress | None = None) -> Result:
    """The same design and schedule, under a project that differs in its prices or terms."""
    found = result.found
    if found.passed_over and not belongs_to(project, found.passed_over.system):
        found = replace(found, passed_over=None)
    evaluator = result.evaluator.under(found.as_built(project), progress or Progress())
    space = Space.of(evaluator)
    found = replace(found, kept_sizes=bool(space.free.any() or (space.battery_optional and space.has_battery)))
    if found.passed_over and not space.holds(found.passed_over.system):
        found = replace(found, passed_over=None)
    again = with_options(result_of(project, evaluator, found), project, evaluator.progress)
    earlier = result.project
    if (earlier.metering, earlier.finance.vat_registered) != (project.metering, project.finance.vat_registered):
        return again
    if result.deals:  # which depend on the prices
        return again
    return replace(
        again,
        battery_saving_bound=result.battery_saving_bound,
        bound_sought=result.bound_sought,
        upgrades=result.upgrades,
    )


def offer_on_other_terms(result: Result, project: Project, progress: Progress) -> Offer:
    """The quote's own figures alone, which take a fraction of the time."""
    built = replace(result.found, passed_over=None).as_built(project)
    return price_quote(
        result.evaluator.under(with_the_total_for(built, result.offer.system), progress), result.found.design
    )


def prepare(project: Project, progress: Progress, kwp: float | None = None) -> Evaluator:
    progress.report(0, text("Getting ready"))

    def load_and_compile() -> Evaluator:
        evaluator = Evaluator.of(project, site_year(project, kwp=kwp), progress)
        evaluator.simulator.warm_up(evaluator.blank)
        return evaluator

    return progress.wait_for(load_and_compile)


def result_of(as_entered: Project, evaluator: Evaluator, found: SearchResult) -> Result:
    """All that follows from a search's choice. The evaluator is on the calendar of the controller that was chosen."""
    quoting = with_the_total_for(as_entered, found.design.system)
    evaluator = evaluator.under(found.as_built(quoting))
    project, site = evaluator.project, evaluator.site
    offer = price_quote(evaluator, found.design)
    pv_only = offer_of(evaluator, found.design.without_battery()) if offer.battery_kwh else offer
    passed_over = offer_of(evaluator, found.passed_over) if found.passed_over else None
    with_battery = next((each for each in (offer, passed_over) if each and each.battery_kwh), None)
    flows = study_year_flows(evaluator, offer.life)
    tariffs = tariff_advice(evaluator, pv_only.system)
    risk = None if offer.is_empty else assess(evaluator, offer)
    ladder = climb(evaluator, offer, pv_only, with_battery, tariffs, found.kept_sizes)
    optimised = found.with_battery if project.control.strategy == "optimised" else found.optimised
    carried = outages(evaluator, offer, flows)
    verdict = decide(quoting, offer, pv_only, ladder, risk, carried)
    if verdict.is_about_backup:
        remedies = cures_with_backup(evaluator, offer)
    else:
        remedies = cures(evaluator, passed_over if offer.is_empty and passed_over else offer, ladder)
    return Result(
        as_entered,
        evaluator,
        found,
        evaluator.bills_today().mean(),
        offer,
        pv_only,
        passed_over,
        replay(replace(evaluator, years=evaluator.outlook.study_year), offer, offer.life.settings),
        flows,
        operation=Operation.of(flows, site.calendar, offer.battery_kw),
        rules=compare_rules(evaluator, optimised, with_battery) if with_battery else [],
        ladder=ladder,
        verdict=verdict,
        cures=remedies,
        warnings=[*filter(None, [total_not_used(project, offer.system)]), *cautions(project, site, offer, flows)],
        risk=risk,
        tariff_advice=tariffs,
        outages=carried,
    )
