"""Starting the window."""

import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gui.theme import apply_theme


def application(arguments: list[str] | None = None) -> QApplication:
    app = QApplication.instance() or QApplication([sys.argv[0], *(arguments or [])])
    assert isinstance(app, QApplication)
    app.setApplicationName("SunQuote")
    apply_theme(app)
    return app


def start(project: str | None) -> int:
    app = application()
    from gui.window import MainWindow

    window = MainWindow()
    window.show()
    if project:
        QTimer.singleShot(0, lambda: window.open(project))
    QTimer.singleShot(200, window.runner.warm_up)
    return app.exec()
