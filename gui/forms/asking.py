"""Asking for a few declared inputs in a dialog of their own."""

from typing import Any, Generic

from PySide6.QtWidgets import QWidget

from engine.base.schema import M
from gui.dialogs.prompts import Dialog
from gui.draft import Draft
from gui.forms.form import Form


class InputsDialog(Dialog, Generic[M]):
    def __init__(
        self, parent: QWidget, model: type[M], title: str, data: dict[str, Any], names: list[str] | None
    ) -> None:
        super().__init__(parent, title)
        defaults = {name: info.default for name, info in model.model_fields.items() if not info.is_required()}
        self.draft = Draft(model, defaults | data, self)
        self.form = Form(self.draft, model, names=names)
        self.ok.setDefault(True)
        self.ok.setEnabled(False)
        self.draft.changed.connect(lambda: self.ok.setEnabled(self.draft.value is not None))
        self.lay_out(self.form, size=(460, 0))


def ask_for(
    parent: QWidget, model: type[M], title: str, data: dict[str, Any] | None = None, names: list[str] | None = None
) -> M | None:
    dialog = InputsDialog(parent, model, title, data or {}, names)
    return dialog.draft.value if dialog.run() else None
