"""Beside the roof plan: the chosen face, the panel and the spacing."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.project.equipment import Pv
from engine.project.products import Panel
from engine.report.inputs.roof import face_words, spacing_not_used
from engine.roof.layout import Filled
from engine.roof.plan import Face, Roof
from gui.document import Document
from gui.forms.form import Form
from gui.forms.products import PricingEditor
from gui.language import shown, tr
from gui.roof.view import Shape
from gui.widgets.basic import Slot, button, column, label, row, scrolling


class SidePanel(QWidget):
    def __init__(self, document: Document, turn: Callable[[], None], delete: Callable[[], None]) -> None:
        super().__init__()
        self._document, self._turn, self._delete = document, turn, delete
        self._shape: Shape | None = None
        self._chosen, self.heading = Slot(), label("", "heading")
        self.face: Form | None = None
        self.spacing = Form(document, Roof, "pv.roof", hidden=spacing_not_used)
        area = scrolling(
            self.heading,
            self._chosen,
            label(tr("Solar panels"), "heading"),
            Form(document, Pv, "pv", names=["module"], editors={"module": PricingEditor(document)}),
            Form(document, Panel, "pv.module", names=["kwp", "length_m", "width_m"]),
            self.spacing,
        )
        self.setLayout(column(area))
        self.setFixedWidth(420)

    def show_shape(self, shape: Shape | None, filled: list[Filled]) -> None:
        self.heading.setVisible(shape is not None)
        if shape and shape[0] == "faces":
            self.heading.setText(shown(face_words(shape[1], filled)))
        elif shape:
            self.heading.setText(tr("Obstacle {number}", number=shape[1] + 1))
        if shape == self._shape:
            return
        self._shape, self.face = shape, None
        if shape is None:
            self._chosen.put(None)
        elif shape[0] == "faces":
            self.face = Form(self._document, Face, f"pv.roof.faces.{shape[1]}")
            buttons = row(button(tr("Slope to the next edge"), self._turn), button(tr("Delete"), self._delete), None)
            self._chosen.stack(label(tr("The arrow points down the slope."), "muted"), buttons, self.face)
        else:
            self._chosen.stack(row(button(tr("Delete"), self._delete), None))
