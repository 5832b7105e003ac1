"""Starting the window."""

import logging
import os
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from engine.base.folders import RESOURCES, log_path
from gui.system_libraries import why_qt_cannot_start
from gui.theme import apply_theme


def application(needs_screen: bool = True) -> QApplication:
    hidden = not needs_screen and sys.platform == "linux" and "QT_QPA_PLATFORM" not in os.environ
    app = QApplication.instance() or _start_qt([sys.argv[0], *["-platform", "offscreen"] * hidden])
    assert isinstance(app, QApplication)
    app.setApplicationName("SunQuote")
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
    apply_theme(app)
    return app


def _start_qt(arguments: list[str]) -> QApplication:
    """Qt aborts when it cannot reach a display, so its last message is the only chance to give a remedy."""

    def hear(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(f"sunquote: {why_qt_cannot_start()}", file=sys.stderr, flush=True)
            os._exit(2)
        print(message, file=sys.stderr)

    if sys.platform != "linux":
        return QApplication(arguments)
    qInstallMessageHandler(hear)
    try:
        return QApplication(arguments)
    finally:
        qInstallMessageHandler(None)


def catch_bugs() -> None:
    """Send what nothing else caught to the log and a dialog, and carry on."""
    from gui.dialogs.prompts import show_error

    with suppress(OSError):  # a log that cannot be written must not stop the program
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True)
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        logging.getLogger("sunquote").handlers = [handler]
    showing = False

    def report(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
        nonlocal showing
        if showing:  # a bug in painting would otherwise open dialogs without end
            return
        showing = True
        try:
            show_error(QApplication.activeWindow(), error)
        finally:
            showing = False

    sys.excepthook = report


def start(project: str | None) -> int:
    app = application()
    from gui.window import MainWindow

    catch_bugs()
    window = MainWindow()
    window.show_fitted()
    QTimer.singleShot(0, lambda: window.begin(project))
    QTimer.singleShot(300, window.runner.warm_up)
    return app.exec()
