import pytest

from engine.project.digest import digest_of
from engine.store.projects import load_project
from gui.selftest import settle
from tests.gui.driving import fill, open_quoted, open_small, page, run, words_in


@pytest.fixture
def no_more_searches(monkeypatch):
    return lambda: monkeypatch.setattr("engine.study.run_study", lambda *_: pytest.fail("it searched again"))


def test_a_new_price_needs_no_run_and_undo_brings_back_the_search(window, person, tmp_path, no_more_searches):
    open_small(window, tmp_path, pv={"kwp": {"max": 400}}, finance={"years": 20})
    searched = run(window)
    assert window.files.save()
    no_more_searches()
    fill(window, "pv.cost_per_kwp", "19,000")
    assert not window.results.view.cards.isEnabled() and window.results.stale.isHidden()
    settle(window)
    priced = window.document.result
    assert priced.offer.sizes == searched.offer.sizes and not window.document.stale
    assert priced.quotation.subtotal == pytest.approx(19_000 * searched.offer.pv_kwp, abs=0.01)
    assert f"{priced.offer.capex:,.0f}" in words_in(window.results.view.cards)
    assert "may find better ones" in words_in(page(window, "Summary"))
    window.document.history.undo()
    assert window.document.result is searched and not window.document.unsaved and not person.told


def test_a_save_waits_for_the_price_that_was_just_typed(window, tmp_path, no_more_searches):
    before = open_quoted(window, tmp_path)
    no_more_searches()
    fill(window, "pricing.margin_fraction", "20")
    assert window.files.save()
    saved = load_project(window.document.path)
    assert saved.result.inputs_digest == digest_of(saved)
    assert window.document.result.offer.capex == pytest.approx(before.offer.capex / 0.8)
    assert window.document.result.battery_saving_bound == before.battery_saving_bound


def test_a_price_typed_during_a_search_is_taken_in_after_it(window, tmp_path):
    open_small(window, tmp_path)
    window.run()
    fill(window, "pv.cost_per_kwp", "19,000")
    settle(window)
    assert window.document.result.quotation.subtotal == 200 * 19_000 and not window.document.stale


def test_another_projects_design_is_never_priced(window, tmp_path):
    open_small(window, tmp_path)
    run(window)
    fill(window, "pv.cost_per_kwp", "19,000")
    open_small(window, tmp_path)
    fill(window, "pv.cost_per_kwp", "18,000")
    settle(window)
    assert window.document.result is None
