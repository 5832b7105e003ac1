"""The guide, as Help opens it."""

import json
import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction

from engine.base.folders import RESOURCES
from gui.dialogs.guide import GUIDES, GuideDialog
from gui.selftest import settle


def open_guide(window):
    (action,) = [each for each in window.findChildren(QAction) if each.shortcut().toString() == "F1"]
    action.trigger()
    return window.findChildren(GuideDialog)[-1]


def test_help_opens_the_guide_in_the_windows_language_and_follows_only_its_own_links(window):
    view = open_guide(window).view
    assert view.toPlainText().startswith("From a bill to a signed quotation")
    settle(window)
    document = view.document()
    assert document.pageCount() == 1  # which finishes its layout
    paragraphs = [document.findBlockByNumber(number) for number in range(document.blockCount())]
    assert all(each.layout().lineCount() for each in paragraphs if each.text())
    view.follow(QUrl("sale.md#quote-numbers"))
    assert view.page.name == "sale.md" and view.verticalScrollBar().value() > 0
    for elsewhere in ("../README.md", "https://example.invalid/guide.md", "images/start.png"):
        view.follow(QUrl(elsewhere))
    view.go_back()
    assert view.page == GUIDES["en"]
    window.change_language("th")
    assert "จากบิลค่าไฟ" in GuideDialog(window).view.toPlainText()


@pytest.mark.parametrize("language", GUIDES)
def test_the_words_in_bold_are_the_windows_own(language):
    thai = json.loads((RESOURCES / "translations" / "th.json").read_text(encoding="utf-8"))
    known = {re.sub("[|\u200b]", "", each).rstrip("…:") for each in (thai.values() if language == "th" else thai)}
    bold = re.findall(r"\*\*(.+?)\*\*", " ".join(GUIDES[language].read_text(encoding="utf-8").split()))
    assert {word for each in bold for word in each.split(" > ")} - known == {"Language / ภาษา"}
