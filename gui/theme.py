"""One light look, whatever the system's theme, so that a customer sees the same window on every laptop."""

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from engine.base.folders import RESOURCES

FONT = "Sarabun"
INK, MUTED, LINE, PAPER, PANEL, ACCENT, ERROR = (
    "#1d2733",
    "#566270",
    "#d5dbe2",
    "#ffffff",
    "#f3f5f8",
    "#0b62a4",
    "#b3261e",
)
NOTICE = "#fff4d6"

STYLE = f"""
/* Windows gives these a font of its own, whatever the application's. */
QMenuBar, QMenu, QAbstractItemView, QMessageBox, QMessageBox *, QToolTip {{ font-family: {FONT}; font-size: 10pt; }}
QToolBar {{ background: {PAPER}; border: 0; border-bottom: 1px solid {LINE}; padding: 3px 6px; spacing: 4px; }}
QToolButton {{ padding: 1px 8px; }}
QPushButton {{ padding: 2px 12px; }}
*[role="primary"] {{ background: {ACCENT}; color: white; font-weight: bold; border: 0; border-radius: 4px; padding: 3px 18px; }}
*[role="primary"]:hover, *[role="primary"]:focus {{ background: #084b7e; }}
*[role="primary"]:disabled {{ background: #a9bccb; }}
QPushButton[role="link"] {{ border: 0; color: {ACCENT}; text-align: left; padding: 1px 0; }}
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus {{ text-decoration: underline; }}
QToolButton::menu-indicator {{ image: none; }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {LINE}; }}
QTabBar::tab {{ padding: 4px 9px; border: 0; border-bottom: 3px solid transparent; color: {MUTED}; }}
QTabBar::tab:selected {{ border-bottom-color: {ACCENT}; color: {INK}; }}
QTabBar::tab:hover {{ color: {ACCENT}; }}
QScrollArea {{ border: 0; }}
QLineEdit {{ border: 1px solid #aeb7c2; border-radius: 3px; padding: 0 4px; background: {PAPER}; }}
QLineEdit:focus {{ border-color: {ACCENT}; }}
QLineEdit:disabled {{ background: {PANEL}; }}
QTableView {{ border: 1px solid {LINE}; gridline-color: #e8ecf0; }}
QHeaderView::section {{ background: #e9eef3; border: 0; border-right: 1px solid {LINE}; padding: 1px 6px; }}
QLabel[role="title"] {{ font-size: 22pt; font-weight: bold; }}
QLabel[role="heading"] {{ font-size: 11pt; font-weight: bold; color: {ACCENT}; }}
QLabel[role="figure"] {{ font-size: 15pt; font-weight: bold; }}
QLabel[role="strong"] {{ font-size: 12pt; font-weight: bold; }}
QLabel[role="muted"] {{ color: {MUTED}; }}
QLabel[role="error"] {{ color: {ERROR}; }}
QLabel[role="good"], QLabel[role="bad"] {{ font-size: 12pt; font-weight: bold; padding: 4px 12px; border-radius: 4px; }}
QLabel[role="good"] {{ background: #e2f2ec; }}
QLabel[role="bad"] {{ background: #fbe9df; }}
QLabel[role="notice"] {{ background: {NOTICE}; padding: 3px 10px; border-radius: 4px; }}
QListWidget[role="notice"] {{ background: {NOTICE}; border: 1px solid #e0b84f; padding: 2px 6px; border-radius: 4px; }}
QFrame[role="card"] {{ background: {PAPER}; border: 1px solid {LINE}; border-radius: 4px; }}
QFrame[role="desk"] {{ background: #b9c2cc; }}
QToolButton[role="fold"] {{ border: 1px solid transparent; color: {ACCENT}; padding: 2px 0; }}
QToolButton[role="fold"]:focus {{ border-color: {ACCENT}; }}
"""


def icon(name: str) -> QIcon:
    return QIcon(str(RESOURCES / "icons" / f"{name}.svg"))


def apply_theme(app: QApplication) -> None:
    if app.property("themed"):
        return
    app.setProperty("themed", True)
    QLocale.setDefault(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))  # never Thai digits
    for path in sorted((RESOURCES / "fonts").glob("*.ttf")):
        QFontDatabase.addApplicationFontFromData(path.read_bytes())
    app.styleHints().setColorScheme(Qt.ColorScheme.Light)
    app.setStyle("Fusion")
    font = QFont(FONT, 10)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    app.setFont(font)
    role, palette = QPalette.ColorRole, QPalette(QColor("#f6f7f9"), QColor(PANEL))
    colours = {
        role.WindowText: INK, role.Text: INK, role.ButtonText: INK, role.ToolTipText: INK, role.Base: PAPER,
        role.AlternateBase: "#f8fafc", role.ToolTipBase: PAPER, role.Highlight: ACCENT, role.HighlightedText: PAPER,
        role.PlaceholderText: "#76818d", role.Link: ACCENT,
    }  # fmt: skip
    for each, colour in colours.items():
        palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#98a2ad"))
    app.setPalette(palette)
    app.setStyleSheet(STYLE)
