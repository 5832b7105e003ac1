"""Drawing the roof. Every change goes straight into the project, so it is kept and undone like any other."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QMimeData, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import QButtonGroup, QWidget

from engine.base.text import InputError, text
from engine.report.inputs.roof import capacity_words, filled_in, panel_for_a_plan, quoted_panels
from engine.roof import editing, picture
from engine.roof.plan import Point, Roof, Spacing
from gui.dialogs.prompts import Dialog, ask, ask_for_files, reporting_errors
from gui.document import Document
from gui.forms.asking import ask_for
from gui.forms.products import price_book
from gui.language import shown, tr
from gui.roof.canvas import PlanCanvas, Tool
from gui.roof.key import QuotedKey
from gui.roof.side import SidePanel
from gui.roof.view import Shape
from gui.widgets.basic import button, column, label, message, row, tell

BLANK = Roof(metres_per_unit=1.0)


def _tools() -> dict[Tool, tuple[str, str]]:
    """Each one's name and hint."""
    corners = tr("Click each corner and then the first again, or drag a rectangle. Esc gives up.")
    return {
        "choose": (
            tr("Choose"),
            tr(
                "Click a face to choose it, then click a panel to take it out. Drag a corner to move it. Scroll to zoom."
            ),
        ),
        "scale": (tr("Set the scale"), tr("Click both ends of a length that you know, such as the map's scale bar.")),
        "north": (tr("Set north"), tr("Click a point, and then one due north of it.")),
        "faces": (tr("Draw a face"), corners),
        "obstacles": (tr("Mark an obstacle"), corners),
    }


class RoofDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, tr("Roof plan"), tr("Done"))
        self.document, self._first_step = document, document.history.index()
        self.setAcceptDrops(True)
        self.canvas, self.side = PlanCanvas(), SidePanel(document, self._turn, self._delete)
        self.hint, self.error, self.capacity = label("", "notice"), message("error"), label("", "heading", wrap=False)
        self.key = QuotedKey()
        self._buttons = {tool: button(name, partial(self.use, tool)) for tool, (name, _) in _tools().items()}
        group = QButtonGroup(self)
        for each in self._buttons.values():
            each.setCheckable(True)
            group.addButton(each)
        self._undo, self._redo = button(tr("Undo"), self.undo), button(tr("Redo"), document.history.redo)
        starts = [
            button(tr("Picture…"), self._pick),
            button(tr("Paste"), self.paste),
            button(tr("Type lengths…"), self._type),
        ]
        looks = [button("+", lambda: self.canvas.zoom(1.4)), button("−", lambda: self.canvas.zoom(1 / 1.4))]
        tools = row(
            *starts,
            None,
            *self._buttons.values(),
            None,
            self._undo,
            self._redo,
            *looks,
            button(tr("Fit"), self.canvas.fit),
        )
        for each in looks:
            each.setFixedWidth(36)
        drawing = column(self.hint, self.canvas, self.error)
        drawing.setStretch(1, 1)
        extra = [button(tr("Remove the plan"), self._remove), self.capacity, self.key]
        self.lay_out(tools, row(drawing, self.side), extra=extra, size=(1320, 860), can_cancel=False)
        keys = {"Ctrl+Z": self.undo, "Ctrl+Y": document.history.redo, "Ctrl+V": self.paste}
        for key, act in keys.items():
            QShortcut(QKeySequence(key), self, act)
        QShortcut(QKeySequence.StandardKey.Delete, self.canvas, self._delete, context=Qt.ShortcutContext.WidgetShortcut)
        self.canvas.drawn.connect(self._drawn)
        self.canvas.moved.connect(self._moved)
        self.canvas.clicked.connect(self._clicked)
        self.canvas.left_the_tool.connect(partial(self.use, "choose"))
        document.changed.connect(self._refresh)
        document.result_changed.connect(self._refresh)
        document.history.indexChanged.connect(self._allow_undo)
        document.history.canRedoChanged.connect(self._redo.setEnabled)
        self._undo.setEnabled(False)
        self._redo.setEnabled(document.history.canRedo())
        self._refresh()
        self._choose(("faces", 0) if self.roof["faces"] else None)
        self.use("choose")

    @property
    def roof(self) -> dict[str, Any]:
        return self.document.get("pv.roof") or BLANK.dump()

    def accept(self) -> None:
        if self._may_drop_outline():
            super().accept()

    def reject(self) -> None:
        if self._may_drop_outline():
            super().reject()

    def _may_drop_outline(self) -> bool:
        """It is all that closing can lose."""
        question = tr("The outline that you are drawing is not finished. Close without it?")
        return not self.canvas.is_drawing or ask(self, question, [tr("Don't save"), tr("Keep editing")], default=1) == 0

    def use(self, tool: Tool) -> None:
        self.canvas.use(tool)
        self._buttons[tool].setChecked(True)
        start = tr("Paste (Ctrl+V) or drop a map screenshot or a drone photo. Or type the lengths of a face.")
        self.hint.setText(start if tool == "choose" and not self.document.get("pv.roof") else _tools()[tool][1])

    def undo(self) -> None:
        if self.document.history.index() > self._first_step:
            self.document.history.undo()

    def paste(self) -> None:
        self._take(QGuiApplication.clipboard().mimeData())

    def use_file(self, path: Path) -> None:
        with reporting_errors(self):
            self._use_picture(picture.picture_from(path))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasImage() or event.mimeData().hasUrls())

    def dropEvent(self, event: QDropEvent) -> None:
        """Acts after the drop returns, as the file manager waits for that."""
        kept = QMimeData()
        kept.setUrls(event.mimeData().urls())
        kept.setImageData(event.mimeData().imageData())
        QTimer.singleShot(0, self, lambda: self._take(kept))

    def _take(self, data: QMimeData | None) -> None:
        files = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
        if files:
            self.use_file(files[0])
            return
        image, file = data.imageData() if data else None, QBuffer()
        with reporting_errors(self):
            if not isinstance(image, QImage) or image.isNull():
                raise InputError(text("There is no picture to paste. Take a screenshot of the map, and try again."))
            if image.width() * image.height() > picture.MOST_PIXELS:
                raise InputError(picture.TOO_LARGE)
            image.save(file, "BMP")  # type: ignore[call-overload]
            self._use_picture(picture.scaled_down(bytes(file.data().data()), tr("Picture")))

    def _pick(self) -> None:
        for path in ask_for_files(self, tr("Roof plan"), tr("Picture"), "*.png *.jpg *.jpeg *.bmp *.gif *.webp *.tif"):
            self.use_file(path)

    def _use_picture(self, encoded: str) -> None:
        """Another picture has another scale, unless it is the same view again."""
        fresh, answer = Roof().dump() | {name: self.roof[name] for name in Spacing.inputs()}, 0
        if self.roof["faces"]:
            answers = [tr("Start again"), tr("It is the same view: keep them"), tr("Cancel")]
            answer = ask(self, tr("What of the faces that are already drawn?"), answers)
        if answer < 2:
            self._change(self.roof if answer else fresh, roof_picture=encoded)
            self.canvas.fit()
            self.use("choose" if answer else "scale")

    def _type(self) -> None:
        if self.roof["metres_per_unit"] is None:
            self.use("scale")
        elif typed := ask_for(self, editing.TypedFace, tr("A face from its lengths")):
            self._add("faces", typed.added_to(self.roof))
            self.canvas.fit()

    def _drawn(self, tool: Tool, points: list[Point]) -> None:
        roof = self.roof
        if tool == "faces":
            self._add(tool, editing.with_face(roof, points))
        elif tool == "obstacles":
            self._add(tool, roof | {"obstacles": [*roof["obstacles"], {"corners": points}]})
        elif tool == "north":
            self._change(roof | {"north_degrees": editing.north_towards(*points)})
            self.use("choose")
        elif known := ask_for(self, editing.KnownLength, tr("Set the scale")):
            self._change(roof | {"metres_per_unit": known.scale(*points)})
            self.use("choose" if roof["faces"] else "faces")

    def _add(self, kind: str, roof: dict[str, Any]) -> None:
        self._change(roof)
        self._choose((kind, len(roof[kind]) - 1))
        self.use("choose")

    def _moved(self, shape: Shape, corners: list[Point]) -> None:
        self.document.step({f"pv.roof.{shape[0]}.{shape[1]}.corners": corners})
        self._choose(shape)

    def _clicked(self, shape: Shape | None, point: Point) -> None:
        if shape and shape == self.canvas.chosen and shape[0] == "faces" and self.canvas.filled:
            self._change(editing.with_panel_toggled(self.roof, self.canvas.filled[shape[1]], point) or self.roof)
        self._choose(shape)

    def _turn(self) -> None:
        if chosen := self.canvas.chosen:
            self.document.step({f"pv.roof.faces.{chosen[1]}": editing.with_next_eave(self.roof["faces"][chosen[1]])})

    def _delete(self) -> None:
        if chosen := self.canvas.chosen:
            kind, at = chosen
            self._choose(None)
            self._change(self.roof | {kind: [*self.roof[kind][:at], *self.roof[kind][at + 1 :]]})

    def _remove(self) -> None:
        """The panel goes too, if it came only for the plan."""
        came_for_it = self.document.get("pv.module.price") is None and not self.document.get("pv.packages")
        self.document.step({"pv.roof": None, "roof_picture": "", **({"pv.module": None} if came_for_it else {})})
        self.canvas.fit()
        self.use("choose")

    def _change(self, roof: dict[str, Any], **more: str) -> None:
        panel = self.document.get("pv.module") or (panel_for_a_plan(price_book()) if roof["faces"] else None)
        self.document.step({"pv.roof": roof, "pv.module": panel, **more})

    def _choose(self, shape: Shape | None) -> None:
        self.canvas.chosen = shape
        self.side.show_shape(shape, self.canvas.filled)
        self.canvas.update()

    def _refresh(self) -> None:
        document, encoded = self.document, self.document.get("roof_picture") or ""
        filled, damaged = filled_in(document.get("pv")), picture.picture_problem(encoded)
        quoted = quoted_panels(document.result, filled) if filled and document.result and not document.stale else None
        self.canvas.show_plan(self.roof, "" if damaged else encoded, filled, quoted)
        count = None if quoted is None else sum(len(face) for face in quoted)
        self.key.show_count(count, sum(face.count for face in filled), document.stale)
        self._choose(self.canvas.chosen if self.canvas.chosen in self.canvas.shapes() else None)
        problem = document.problem("pv")
        tell(self.error, problem.message if problem else damaged)
        self.capacity.setText(shown(capacity_words(document.get("pv"))))

    def _allow_undo(self, step: int) -> None:
        self._undo.setEnabled(step > self._first_step)
