from engine.base.folders import ROOT
from gui.selftest import settle
from tests.gui.driving import click, open_project, open_small, page, pick, run, type_into, words_in


def test_the_supply_decides_the_parts_and_a_fixed_one_is_told_what_it_breaks(window, tmp_path):
    open_small(window, tmp_path, pv={"kwp": {"max": 12}}, finance={"years": 20})
    fields = window.inputs.fields
    pick(fields["pv.module"].editor.choice, 1)
    pick(fields["site.supply.phases"].editor.choice, 1)
    assert run(window).quotation.total == 135_000
    assert "Strings" in words_in(page(window, "Summary")) and "Parts" in words_in(page(window, "Summary"))

    pick(fields["parts.package"].editor.choice, "10 kW home package, three phases")
    assert fields["pv.kwp"].isHidden() and window.document.stale
    run(window)
    assert "String 10 needs three phases" in window.results.view.headline.text()

    pick(fields["site.supply.phases"].editor.choice, 3)
    pick(fields["pv.module"].editor.choice, 2)
    pick(fields["parts.inverters"].editor.choice, "String 5, three phases")
    type_into(fields["parts.inverters"].editor.count.line, "2")
    assert run(window).offer.system.inverters == ((2, 2),)


def test_an_earlier_quote_is_offered_a_new_one(window):
    open_project(window, ROOT / "tests" / "saved" / "format-2-three-inverters.sunquote")
    assert window.document.result.quotation.total == 497_550 and not window.document.unsaved
    click(window.results, "Make a new quote")
    settle(window)
    assert window.document.result.quotation.total == 439_770 and window.results.outdated.isHidden()
    assert window.document.path is None and window.document.unsaved
