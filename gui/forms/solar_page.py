"""The panels, and the sunshine that falls on them."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QWidget

from engine.project.equipment import Pv
from engine.project.estimates import FromPlace, RoofFace, province_row
from engine.report.inputs.listing import source_words
from engine.report.inputs.relevance import irrelevant_in
from engine.report.inputs.roof import capacity_words
from gui.document import Document
from gui.forms.files import pick_files
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.forms.pages import section, without
from gui.forms.parts import parts_form
from gui.forms.previews import SunPreview
from gui.forms.products import PricingEditor
from gui.forms.special_editors import ProvinceEditor
from gui.language import shown, tr
from gui.widgets.basic import button, column, label, panel, row


class SolarPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.summary, self.preview = document, label(), SunPreview(document)
        where = Form(
            document,
            FromPlace,
            "site.solar",
            names=["province", "latitude", "longitude"],
            editors={"province": ProvinceEditor(or_coordinates=True)},
            hidden=lambda _: (
                ["site.solar.latitude", "site.solar.longitude"] * bool(document.get("site.solar.province"))
            ),
        )
        where.fields["site.solar.province"].implies = self._coordinates
        self.faces = ListEditor(
            document, "site.solar.faces", RoofFace, lambda: RoofFace(share=0).dump(), rows=3, fixed=True
        )
        details = section(
            document, FromPlace, "site.solar", names=without(FromPlace, "province", "latitude", "longitude", "faces")
        )
        directions = label(tr("Roof faces. Direction: north 0, east 90, south 180, west 270."), "muted")
        self.knows_roof = QCheckBox(tr("I know the roof's tilt and direction"))
        self.knows_roof.clicked.connect(
            lambda known: document.set("site.solar.faces", [RoofFace().dump()] if known else None)
        )
        self._faces = panel(column(directions, self.faces))
        self._unknown_roof = label(tr("Until then, the quote is the mean of likely roofs, and P90 is wider."), "muted")
        self._typed_faces = panel(column(self.knows_roof, self._unknown_roof, self._faces))
        self._place = panel(column(where, self._typed_faces, details))
        self.capacity = label("", "muted")
        roof = row(button(tr("Draw the roof…"), self.draw_roof), self.capacity)
        roof.setStretch(1, 1)
        self._by_place = button(
            tr("From a province"), lambda: document.set("site.solar", FromPlace(province="Bangkok").dump())
        )
        self.setLayout(
            column(
                label(tr("Solar panels"), "heading"),
                roof,
                section(document, Pv, "pv", names=["module"], editors={"module": PricingEditor(document)}),
                parts_form(document, hidden=irrelevant_in),
                section(document, Pv, "pv", names=without(Pv, "module")),
                label(tr("Sunshine"), "heading"),
                self._place,
                self.summary,
                row(
                    self._by_place,
                    button(tr("From a solar or weather file…"), lambda: pick_files(self, document, "solar")),
                    None,
                ),
                self.preview,
            )
        )
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        by_place = self.document.get("site.solar.kind") == "place"
        self._place.setVisible(by_place)
        self._by_place.setHidden(by_place)
        self.summary.setHidden(by_place)
        self._typed_faces.setHidden(bool(self.document.get("pv.roof.faces")))
        is_known = self.document.get("site.solar.faces") is not None
        self.knows_roof.setChecked(is_known)
        self._faces.setVisible(is_known)
        self._unknown_roof.setHidden(is_known)
        self.capacity.setText(shown(capacity_words(self.document.get("pv"))))
        if project := self.document.value:
            self.summary.setText(shown(source_words(project.site.solar)))

    def draw_roof(self, picture: Path | None = None) -> None:
        from gui.roof.dialog import RoofDialog

        dialog = RoofDialog(self, self.document)
        if picture:
            QTimer.singleShot(0, dialog, lambda: dialog.use_file(picture))
        dialog.run()

    def _coordinates(self, province: str | None) -> dict[str, Any]:
        """Going over to coordinates starts from the province's own."""
        start = province_row(self.document.get("site.solar.province") or "Bangkok")
        return {f"site.solar.{key}": None if province else float(start[key]) for key in ("latitude", "longitude")}
