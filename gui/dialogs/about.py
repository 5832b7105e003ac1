"""The version, the data credits and the third-party licences."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from engine import __version__
from engine.base.credits import QT_COPYRIGHT, credits_text
from engine.base.folders import real_user_folder
from gui.dialogs.prompts import Dialog
from gui.language import tr
from gui.widgets.basic import label


class AboutDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("About SunQuote"), tr("Close"))
        self.credits = QPlainTextEdit(credits_text())
        self.credits.setReadOnly(True)
        self.cancel.hide()
        self.lay_out(
            label(f"SunQuote {__version__}", "figure"),
            label(tr("It works offline. The Thai text is model-translated.")),
            label(
                tr("Your tariffs, products, settings and log are in {folder}", folder=str(real_user_folder())), "muted"
            ),
            label(tr("It uses Qt under the LGPL, version 3. An offer of Qt's source is below."), "muted"),
            label(QT_COPYRIGHT, "muted"),
            label(tr("Credits and licences"), "heading"),
            self.credits,
            size=(760, 580),
        )
