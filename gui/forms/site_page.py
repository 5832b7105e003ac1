"""The site and its load."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.project import Project
from engine.project.site import Site
from engine.report.inputs import source_words
from gui.dialogs.prompts import ask_for_files, show_error
from gui.document import Document
from gui.forms.form import Form
from gui.language import shown, tr
from gui.widgets.basic import button, column, label, row
from gui.worker import Worker


class SitePage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.worker = document, Worker(self, lambda error: show_error(self, error))
        self.summary = label()
        self.setLayout(
            column(
                Form(document, Project, names=["name"]),
                label(tr("Electricity use"), "heading"),
                self.summary,
                row(button(tr("Meter file…"), self.pick_file), None),
                Form(document, Site, "site"),
            )
        )
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        if project := self.document.value:
            self.summary.setText(shown(source_words(project.site.load)))

    def pick_file(self) -> None:
        if paths := ask_for_files(self, tr("Meter file"), tr("Tables"), "*.csv *.txt *.xlsx *.xls"):
            self.import_files(paths)

    def import_files(self, paths: list[Path]) -> None:
        from engine.project.site import Reading
        from engine.readers.intervals import read_series

        self.worker.start(
            lambda _: read_series(paths[0], Reading()), lambda series: self.document.set("site.load", series.dump())
        )
