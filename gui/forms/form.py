"""A form made from a model's declared inputs, with each error beside its field."""

import html
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from engine.base.schema import Input, Model
from engine.base.text import text
from engine.report.inputs.listing import unit_text
from gui.draft import Draft
from gui.forms.editors import NUMBER_WIDTH, UNIT_WIDTH, Editor, FlagEditor, editor_for
from gui.forms.entry import kind_of
from gui.language import shown, tr
from gui.widgets.basic import column, label, message, panel, row, tell

LABEL_WIDTH = 130


class Field(QWidget):
    def __init__(self, draft: Draft[Any], key: str, spec: Input, editor: Editor) -> None:
        super().__init__()
        self.draft, self.key, self.spec, self.editor = draft, key, spec, editor
        self.implies: Callable[[Any], dict[str, Any]] = lambda value: {}  # other inputs that change with this one
        self.help = shown(text(spec.help)) if spec.help else ""
        self.error, self._unit = message("error"), label("", "muted", wrap=False)
        name = label(text(spec.label))
        name.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        if isinstance(editor, FlagEditor):
            line = row(editor)
        elif editor.tall:
            line = row(column(name, editor))
        elif editor.wide:
            name.setFixedWidth(LABEL_WIDTH - 30 * bool(spec.unit))
            line = row(name, editor, *([self._unit] if spec.unit else []))
            line.setStretch(1, 1)
        else:
            editor.setFixedWidth(NUMBER_WIDTH)
            self._unit.setFixedWidth(UNIT_WIDTH)
            line = row(name, editor, self._unit)
        layout = column(line, self.error)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.setToolTip(f"<p>{html.escape(self.help)}</p>" if self.help else "")
        (editor.focusProxy() or editor).setAccessibleName(name.text())
        editor.edited.connect(self._store)

    def _store(self, value: Any) -> None:
        self.draft.update({self.key: value, **self.implies(value)})

    def refresh(self, currency: str) -> None:
        self.editor.show_value(self.draft.get(self.key))
        self._unit.setText(shown(unit_text(self.spec, currency)))
        problem = self.draft.problem(self.key)
        tell(self.error, problem and problem.message)


class Form(QWidget):
    """The inputs of the model at `prefix` in a draft. Rare ones fold away, and those that do not apply are hidden."""

    def __init__(
        self,
        draft: Draft[Any],
        model: type[Model],
        prefix: str = "",
        *,
        names: Sequence[str] | None = None,
        editors: Mapping[str, Editor] | None = None,
        hidden: Callable[[dict[str, Any]], Collection[str]] = lambda data: (),
        currency: str = "",
    ) -> None:
        super().__init__()
        self.draft, self._prefix, self._hidden, self._currency = draft, prefix, hidden, currency
        self.fields: dict[str, Field] = {}
        inputs = model.inputs()
        for name in names or inputs:
            editor = (editors or {}).get(name) or editor_for(kind_of(model, name), inputs[name])
            key = f"{prefix}.{name}" if prefix else name
            self.fields[key] = Field(draft, key, inputs[name], editor)
        self._rare = panel(column(*(field for field in self.fields.values() if field.spec.rare)))
        self.fold = QToolButton()
        self.fold.setText(tr("More settings"))
        self.fold.setProperty("role", "fold")
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._unfold)
        self.setLayout(column(*(field for field in self.fields.values() if not field.spec.rare), self.fold, self._rare))
        self._unfold(False)
        draft.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        draft, hidden = self.draft, self._hidden(self.draft.data)
        currency = self._currency or draft.get("tariff.currency") or draft.get("currency") or ""
        absent = bool(self._prefix) and draft.get(self._prefix) is None
        for key, field in self.fields.items():
            field.refresh(currency)
            wrong = draft.problem(key) is not None
            field.setHidden(absent or (not wrong and (key in hidden or self._prefix in hidden)))
            if wrong and field.spec.rare:
                self.fold.setChecked(True)
        self.fold.setHidden(not any(field.spec.rare and not field.isHidden() for field in self.fields.values()))

    def _unfold(self, opened: bool) -> None:
        self._rare.setVisible(opened)
        self.fold.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
