"""A 5,000-panel factory roof: filling it, and dragging a corner of it. `python -m benchmarks.roof`."""

import os
import statistics
import tempfile
import time
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from engine.base.schema import validated
from engine.roof.layout import fill
from engine.roof.plan import Roof
from engine.store.price_book import example_book
from gui.app import application
from gui.roof.dialog import RoofDialog
from gui.window import MainWindow


def factory() -> dict[str, Any]:
    """Two faces, 200 m long and one of them an L, with 60 skylights."""
    faces = [
        {"corners": [(0, 80), (204, 80), (204, 40), (0, 40)], "tilt_degrees": 8},
        {"corners": [(0, 0), (150, 0), (150, 12), (200, 12), (200, 40), (0, 40)], "tilt_degrees": 8},
    ]
    places = [(8 + 13 * column, 15 + 16 * row) for column in range(15) for row in range(4)]
    skylights = [{"corners": [(x, y), (x + 1, y), (x + 1, y + 3), (x, y + 3)]} for x, y in places]
    return {"metres_per_unit": 1, "faces": faces, "obstacles": skylights, "rows_between_walkways": 4}


def main() -> None:
    roof, panel = validated(Roof, factory()), example_book().panels[0]
    start = time.perf_counter()
    count = sum(face.count for face in fill(roof, panel.length_m or 0, panel.width_m or 0))
    print(f"{count:,} panels laid out in {time.perf_counter() - start:.2f} s")

    application(needs_screen=False)
    window = MainWindow()
    window.document.update({"pv.roof": roof.dump(), "pv.module": panel.dump()})
    dialog = RoofDialog(window, window.document)
    dialog.show()
    canvas, left = dialog.canvas, Qt.MouseButton.LeftButton
    QTest.qWait(100)
    for name, place in (("a corner", canvas.on_screen((204, 80)).toPoint()), ("the view", QPoint(5, 5))):
        QTest.mousePress(canvas, left, pos=place)
        frames = []
        for step in range(10, 40):
            start = time.perf_counter()
            QTest.mouseMove(canvas, place + QPoint(step, step))
            canvas.repaint()
            frames.append(time.perf_counter() - start)
        start = time.perf_counter()
        QTest.mouseRelease(canvas, left, pos=place + QPoint(40, 40))
        canvas.repaint()
        print(
            f"Dragging {name}: {statistics.median(frames) * 1000:.0f} ms a frame, then {time.perf_counter() - start:.2f} s"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SUNQUOTE_HOME"] = folder
        main()
