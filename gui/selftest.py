"""Uses every part of the program once, to show that an installation is whole."""

import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QColor, QImage

from engine.report.charts import ORANGE
from gui.window import MainWindow


def require(condition: object, failure: str) -> None:
    if not condition:
        raise RuntimeError(failure)


def wait_until(done: Callable[[], object], seconds: float = 300) -> None:
    deadline, loop = time.monotonic() + seconds, QEventLoop()
    while not done():
        require(time.monotonic() < deadline, "timed out")
        QTimer.singleShot(20, loop.quit)
        loop.exec()


def pixels_of(image: QImage, colour: str) -> int:
    rgb = image.convertToFormat(QImage.Format.Format_RGB32)
    return bytes(rgb.constBits()).count(QColor(f"#{colour}").rgb().to_bytes(4, "little"))


def _window(folder: Path) -> str:
    from engine.proposal.workbook import write_workbook

    window = MainWindow()
    window.show()
    window.run()
    wait_until(lambda: not window.runner.worker.busy)
    view, result = window.results.view, window.document.result
    assert view is not None and result is not None
    view.tabs.setCurrentIndex(1)
    require(pixels_of(view.grab().toImage(), ORANGE) > 100, "the solar curve was not drawn")
    write_workbook(result, folder / "proposal.xlsx", window.preferences.settings)
    window.close()
    return view.headline.text()


def run_checks() -> list[dict[str, Any]]:
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        for name, check in {"window": _window}.items():
            try:
                outcomes.append({"name": name, "ok": True, "detail": check(Path(folder))})
            except Exception:
                outcomes.append({"name": name, "ok": False, "detail": traceback.format_exc()})
    return outcomes
