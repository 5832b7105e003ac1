import numpy as np
import pytest

from engine.base.progress import Progress
from engine.project.changes import keeps_the_design
from engine.report.quote.dispatch import DispatchView, piled, stacks
from engine.study import offer_on_other_terms, on_other_terms, reopen, run_study
from tests.sites import as_quoted, office, project, sunshine

SIZES = (200.0, 150.0, 50.0)


@pytest.fixture(scope="module")
def quoted():
    inputs = project(
        office(), sunshine(), pv={"kwp": {"max": 400}}, battery={"kwh": 150, "kw": 50}, finance={"years": 8}
    )
    return as_quoted(inputs, SIZES)


@pytest.mark.parametrize(
    ("changes", "keeps"),
    [
        ({"pv": {"cost_per_kwp": 1}}, True),
        ({"pv": {"kwp": 200}}, True),
        ({"finance": {"ownership": "ppa", "years": 20}}, True),
        ({"battery": {"cost_per_kwh": 1}}, True),
        ({"pv": {"kwp": 210}}, False),
        ({"pv": {"kwp": {"max": 500}}}, False),
        ({"pv": {"degradation_per_year": 0.02}}, False),
        ({"battery": None}, False),
        ({"site": {"power_factor": 0.8}}, False),
        ({"control": {"strategy": "self_consumption"}}, False),
    ],
)
def test_only_prices_and_terms_keep_a_design(quoted, changes, keeps):
    assert keeps_the_design(quoted.project, quoted.project.changed(**changes), quoted.offer.system) is keeps


def test_a_new_price_gives_what_the_saved_design_gives_when_it_is_opened_afresh(quoted):
    changed = quoted.project.changed(pv={"cost_per_kwp": 18_000}, finance={"years": 15, "vat_registered": False})
    priced = on_other_terms(quoted, changed)
    afresh = reopen(changed.but(result=priced.to_save()))
    assert (
        priced.offer.owner.npv == afresh.offer.owner.npv == offer_on_other_terms(quoted, changed, Progress()).owner.npv
    )
    assert afresh.found.kept_sizes and priced.offer.owner.npv != quoted.offer.owner.npv


def test_a_search_from_the_last_result_starts_ahead_and_ends_alike(quoted):
    fixed = quoted.project.changed(pv={"kwp": 200})
    first = run_study(fixed)
    again = run_study(fixed, earlier=first)
    assert again.found.convergence[0] > first.found.convergence[0]
    assert again.offer.system_saving == pytest.approx(first.offer.system_saving, rel=0.001)


def test_the_stacks_add_up_to_the_load_and_the_sun(quoted):
    flows = quoted.flows
    sources, uses = ({layer.label: layer.kw for layer in layers} for layers in stacks(quoted).values())
    assert min(kw.min() for kw in (*sources.values(), *uses.values())) > -1e-6
    charged = sources.pop("Grid, into the battery")
    assert sum(sources.values()) == pytest.approx(flows.load_kw)
    assert sources["Grid"] + charged == pytest.approx(np.maximum(flows.grid_kw, 0), abs=1e-6)
    assert sum(uses.values()) == pytest.approx(flows.pv_kw)
    edges = DispatchView.of(quoted).edges
    days, tops = piled(edges, list(sources.values()), edges[0], edges[-1])
    assert len(days) == 366 and tops[-1].mean() == pytest.approx(flows.load_kw.mean())
