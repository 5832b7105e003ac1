import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtTest import QTest

from engine.base.folders import ROOT
from gui.forms.asking import InputsDialog
from gui.roof.dialog import RoofDialog
from gui.selftest import settle
from tests.gui.driving import click, open_project, open_small, run, type_into, when_open, words_in

LEFT = Qt.MouseButton.LeftButton


def tap(canvas, *points):
    for point in points:
        QTest.mouseClick(canvas, LEFT, pos=canvas.on_screen(point).toPoint())


def drag(canvas, start, end):
    QTest.mousePress(canvas, LEFT, pos=canvas.on_screen(start).toPoint())
    QTest.mouseMove(canvas, canvas.on_screen(end).toPoint())
    QTest.mouseRelease(canvas, LEFT, pos=canvas.on_screen(end).toPoint())


def answer(monkeypatch, **typed):
    def fill_in(dialog):
        assert all(field.error.isHidden() for field in dialog.form.fields.values())
        for key, words in typed.items():
            type_into(dialog.form.fields[key].editor.line, words)

    when_open(monkeypatch, InputsDialog, fill_in)


@pytest.fixture
def dialog(window, tmp_path):
    open_small(window, tmp_path, pv={"kwp": {"max": 300}, "cost_per_kwp": 9000})
    opened = RoofDialog(window, window.document)
    opened.show()
    settle(window)
    yield opened
    opened.close()


def count(dialog):
    return sum(face.count for face in dialog.canvas.filled)


def test_from_a_picture_to_a_proposal_saved_and_reopened(window, dialog, person, monkeypatch, tmp_path):
    canvas, photo = dialog.canvas, QImage(800, 500, QImage.Format.Format_RGB32)
    photo.fill("darkgreen")
    QGuiApplication.clipboard().setImage(photo)
    click(dialog, "Paste")
    answer(monkeypatch, metres="20")
    tap(canvas, (100, 450), (500, 450))
    assert dialog.roof["metres_per_unit"] == pytest.approx(0.05, rel=0.01)
    tap(canvas, (100, 100), (340, 100), (340, 250), (100, 250), (100, 100))
    assert count(dialog) == 24  # 11.4 by 7.16 m clear holds four by six, in landscape
    tap(canvas, (200, 180))
    assert count(dialog) == 23 and "23 panels" in dialog.capacity.text()
    click(dialog, "Mark an obstacle")
    drag(canvas, (280, 200), (320, 230))
    assert count(dialog) < 23
    click(dialog, "Undo")
    click(dialog, "Set north")
    tap(canvas, (600, 300), (700, 300))
    assert count(dialog) == 23 and canvas.filled[0].azimuth == pytest.approx(90, abs=1)
    click(dialog, "Done")

    result = run(window)
    assert (result.offer.pv_kwp, result.offer.capex) == pytest.approx((23 * 0.63, 23 * 0.63 * 9000))
    person.path, person.answers = tmp_path / "offer.xlsx", ["Write it"]
    window.exporter.export("customer")
    settle(window)
    assert b"xl/media/image1.jpeg" in person.path.read_bytes()
    drawn = window.document.data
    window.files.save()
    open_project(window, "example:shop")
    open_project(window, tmp_path / "small.sunquote")
    assert window.document.data == drawn and window.document.result.offer.pv_kwp == result.offer.pv_kwp


def test_mistakes_are_explained_and_lose_nothing(window, dialog, person, monkeypatch, tmp_path):
    canvas = dialog.canvas
    answer(monkeypatch, length_m="10", depth_m="6")
    click(dialog, "Type lengths…")
    typed, corners = window.document.data, dialog.roof["faces"][0]["corners"]
    assert count(dialog) == 16
    drag(canvas, corners[0], (11, 3))
    assert "Face 1 of the roof plan crosses itself" in dialog.error.text() and len(dialog.roof["faces"]) == 1
    click(dialog, "Undo")
    assert window.document.data == typed and dialog.error.isHidden()

    person.path = tmp_path / "roof.png"
    person.path.write_bytes(b"\x89PNG half")
    click(dialog, "Picture…")
    assert "roof.png is not a picture" in person.told[0] and window.document.data == typed

    Image.new("RGB", (600, 400), "grey").save(person.path)
    person.answers = ["Start again"]
    click(dialog, "Picture…")
    click(dialog, "Draw a face")
    drag(canvas, (100, 100), (300, 200))
    assert "no scale" in dialog.error.text() and len(dialog.roof["faces"]) == 1
    click(dialog, "Remove the plan")
    assert window.document.data == window.document.as_opened


def quote_on_two_faces(window, folder, kwp):
    """Each 10 by 6 m face holds eight by two panels. The first is shaded, so the second fills first."""
    faces = [{"corners": [[x, 6], [x + 10, 6], [x + 10, 0], [x, 0]], "tilt_degrees": 15} for x in (0, 12)]
    roof = {"metres_per_unit": 1, "faces": [faces[0] | {"shading": 0.2}, faces[1]]}
    module = {"kwp": 0.5, "length_m": 2.278, "width_m": 1.134}
    open_small(window, folder, pv={"kwp": kwp, "cost_per_kwp": 9000, "module": module, "roof": roof})
    opened = RoofDialog(window, window.document)
    opened.show()
    settle(window)
    assert solid_by_face(opened.canvas) == [16, 16] and not words_in(opened.key)
    run(window)
    return opened


def solid_by_face(canvas):
    """How many panels are dark on the screen, a little way in from a corner."""
    image = canvas.grab().toImage()

    def is_dark(corners):
        spots = 0.5 * corners + 0.5 * corners.mean(axis=0)
        return np.median([image.pixelColor(canvas.on_screen(spot).toPoint()).lightness() for spot in spots]) < 100

    return [sum(is_dark(corners) for corners in face.corners) for face in canvas.filled]


def test_the_quoted_panels_are_solid_until_the_plan_is_edited(window, tmp_path):
    dialog = quote_on_two_faces(window, tmp_path, kwp=10)
    canvas, view = dialog.canvas, dialog.canvas.to_screen
    assert solid_by_face(canvas) == [4, 16] and "20 of 32 panels are quoted" in words_in(dialog.key)
    tap(canvas, canvas.filled[0].corners[0].mean(axis=0))
    settle(window)
    assert solid_by_face(canvas) == [15, 16] and words_in(dialog.key).startswith("Run again")
    assert canvas.to_screen == view
    click(dialog, "Undo")
    assert solid_by_face(canvas) == [4, 16] and "Run again" not in words_in(dialog.key)
    dialog.close()


@pytest.mark.parametrize(("kwp", "solid", "has_spare"), [(0, [0, 0], True), (16, [16, 16], False)])
def test_a_quote_for_none_of_the_panels_or_for_all(window, tmp_path, kwp, solid, has_spare):
    dialog = quote_on_two_faces(window, tmp_path, kwp)
    assert solid_by_face(dialog.canvas) == solid and f"{sum(solid)} of 32" in words_in(dialog.key)
    assert ("Would also fit" in words_in(dialog.key)) == has_spare
    dialog.close()


def test_the_window_and_the_editor_load_without_numba():
    code = "import sys, gui.window, gui.roof.dialog; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
