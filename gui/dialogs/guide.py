"""The manual, read from the program's own folder."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from engine.base.folders import MANUAL
from gui.dialogs.prompts import Dialog
from gui.language import language, tr
from gui.widgets.basic import button

GUIDES = {"en": MANUAL / "guide.md", "th": MANUAL / "guide.th.md"}
PICTURE_WIDTH = 860


def anchor_of(heading: str) -> str:
    """As a link to it is written in Markdown."""
    return re.sub(r"[^\w\u0e00-\u0e7f -]", "", heading.lower()).replace(" ", "-")


class ManualView(QTextBrowser):
    """It follows links to the manual's own pages, and no others."""

    def __init__(self, page: Path) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.anchorClicked.connect(self.follow)
        self._earlier: list[tuple[Path, int]] = []
        self._show(page)

    def follow(self, link: QUrl) -> None:
        page = MANUAL / link.path() if link.path() else self.page
        if link.isRelative() and page in MANUAL.glob("*.md"):
            self._earlier.append((self.page, self.verticalScrollBar().value()))
            self._show(page)
            self._scroll_to(link.fragment(QUrl.ComponentFormattingOption.FullyDecoded))

    def go_back(self) -> None:
        if self._earlier:
            page, place = self._earlier.pop()
            self._show(page)
            self.verticalScrollBar().setValue(place)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Only pictures are asked for."""
        picture, ratio = QImage(str(MANUAL / QUrl(name).path())), self.devicePixelRatioF()
        width = round(min(picture.width(), PICTURE_WIDTH) * ratio)
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def _show(self, page: Path) -> None:
        self.page = page
        document = QTextDocument(self)
        document.setDefaultFont(self.font())
        document.setMarkdown(page.read_text(encoding="utf-8"))
        _space_out(document)  # once it is shown, Qt would leave some paragraphs blank
        self.setDocument(document)
        self.verticalScrollBar().setValue(0)

    def _scroll_to(self, anchor: str) -> None:
        for block in _blocks(self.document()):
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))


def _blocks(document: QTextDocument) -> list[QTextBlock]:
    return [document.findBlockByNumber(number) for number in range(document.blockCount())]


def _space_out(document: QTextDocument) -> None:
    """Qt sets Markdown with no room over a heading or round a cell."""
    document.setDocumentMargin(24)
    for block in _blocks(document):
        if (style := block.blockFormat()).headingLevel():
            style.setTopMargin(20)
            style.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(style)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            cells = frame.format()
            cells.setCellPadding(5)
            frame.setFormat(cells)


class GuideDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("Guide"), tr("Close"))
        self.view = ManualView(GUIDES[language()])
        self.lay_out(
            self.view, extra=[button(tr("Previous page"), self.view.go_back)], size=(1020, 720), can_cancel=False
        )


def show_guide(window: QWidget) -> None:
    """It stays open beside the window, so that its steps can be followed."""
    for earlier in window.findChildren(GuideDialog):
        earlier.close()
    guide = GuideDialog(window)
    guide.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    guide.show()
