from PySide6.QtWidgets import QLabel

from tests.gui.driving import open_small, page, run, words_in


def test_a_wrong_tariff_and_a_missed_grant_head_the_summary(window, tmp_path):
    finance = {"years": 3, "incentives": ["th-home-grant"]}
    open_small(window, tmp_path, tariff={"id": "th-2.1-lv"}, finance=finance)
    run(window)
    summary = page(window, "Summary")
    first, second = (each.text() for each in summary.findChildren(QLabel)[:2])
    assert "too large for 2.1" in first and "Home solar grant is not counted" in second
    assert words_in(summary).count(first) == 1
