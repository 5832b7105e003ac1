"""The import dialog reads the files of meter-expected.json as the command does."""

import pytest

from gui.dialogs.importing import ImportDialog
from gui.selftest import settle
from gui.widgets.tables import TableView
from tests.engine.test_every_column import EXPECTED, FILES
from tests.gui.driving import pick, words_in


def opened(window, name):
    dialog = ImportDialog(window, [FILES / name], None, window.document.value.tariff, [])
    settle(dialog)
    return dialog


def test_each_file_shows_its_true_total(window):
    for name, true in EXPECTED.items():
        dialog = opened(window, name)
        if flags := true.get("flags"):
            pick(dialog.form.fields["unit"].editor.choice, flags.split()[-1])
            settle(dialog)
        if true["total_kwh"] is None:
            pick(dialog.flows.lines["Reading Start (m3)"][0], "use")
            settle(dialog)
            assert not dialog.ok.isEnabled() and "not electricity" in dialog.status.text()
        else:
            facts = dialog.tabs.widget(0).findChild(TableView)
            shown = {facts.cell(row, 0): facts.cell(row, 1) for row in range(facts.rowCount())}
            total = float(shown["Total"].removesuffix(" kWh").replace(",", ""))
            assert total == pytest.approx(true["total_kwh"], abs=0.1), name
            assert true.get("must_not_warn", "do not balance") not in words_in(dialog)
        dialog.deleteLater()


def test_signs_and_unused_columns_are_shown(window):
    dialog = opened(window, "hybrid_signed_grid_reversed.xlsx")
    flow, _, multiplier = dialog.flows.lines["Grid(W)"]
    assert (flow.value, multiplier.value) == ("net", -1)
    assert "SOC(%): not power or energy" in words_in(dialog)
