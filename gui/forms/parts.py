"""Fixing the package or the inverters, where the installer does not want the search to choose."""

from typing import Any

from PySide6.QtWidgets import QWidget

from engine.base.text import number, restored
from engine.project.parts import FixedInverter, Parts
from gui.document import Document
from gui.forms.editors import Editor, TextEditor
from gui.forms.form import Form
from gui.forms.products import title_of
from gui.language import shown, tr
from gui.widgets.basic import Choice, row

SEVERAL = "\0several"  # stands for two or more models, which only a found system or a file can fix


class _PackageEditor(Editor):
    wide = True

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.choice = document, Choice().on_pick(self.edited.emit)
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        packages = self._document.get("pv.packages") or []
        names = {each["name"]: shown(restored({"en": each["name"], "th": each["name_th"]})) for each in packages}
        self.choice.offer({None: tr("The best"), **({value: value} if value else {}), **names})
        self.choice.select(value)


class _InvertersEditor(Editor):
    wide = True

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.choice = document, Choice().on_pick(lambda _: self._emit())
        self.count = TextEditor("number", FixedInverter.inputs()["count"])
        self.count.setFixedWidth(80)
        self.count.line.setAccessibleName(tr("How many"))
        self.count.edited.connect(lambda _: self._emit())
        layout = row(self.choice, self.count)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        fixed, models = value or [], self._document.get("pv.inverters") or []
        names = {each["name"]: f"{title_of(each)} ({number(each['kw'])} kW)" for each in models}
        if len(fixed) > 1:
            names[SEVERAL] = " + ".join(f"{each['count'] or 1} × {each['name']}" for each in fixed)
        chosen = SEVERAL if len(fixed) > 1 else fixed[0]["name"] if fixed else None
        self.choice.offer({None: tr("The best"), **({chosen: chosen} if chosen else {}), **names})
        self.choice.select(chosen)
        self.count.setVisible(len(fixed) == 1)
        self.count.show_value(fixed[0]["count"] if len(fixed) == 1 else None)

    def _emit(self) -> None:
        if (name := self.choice.value) != SEVERAL:
            self.edited.emit([] if name is None else [{"name": name, "count": self.count.value}])


def parts_form(document: Document, **options: Any) -> QWidget:
    editors = {"package": _PackageEditor(document), "inverters": _InvertersEditor(document)}
    return Form(document, Parts, "parts", names=list(editors), editors=editors, **options)
