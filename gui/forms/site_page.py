"""The site and its load."""

from PySide6.QtWidgets import QWidget

from engine.project import Project
from engine.project.site import Site
from engine.project.site_changes import ExistingSolar, PlannedLoads
from engine.project.supply import Supply, UsualLimits
from engine.report.inputs.listing import source_words
from gui.dialogs.bills import enter_bills
from gui.document import Document
from gui.forms.files import pick_files
from gui.forms.form import Form
from gui.forms.optional_section import OptionalSection
from gui.forms.pages import section
from gui.forms.previews import LoadPreview
from gui.language import shown, tr
from gui.widgets.basic import button, column, label, row


class LoadSources(QWidget):
    def __init__(self, document: Document, role: str = "") -> None:
        super().__init__()
        bills = button(tr("From bills…"), lambda: enter_bills(self, document, document.get("site.load")), role)
        meter = button(tr("From a meter file…"), lambda: pick_files(self, document, "load"), role)
        self.setLayout(row(bills, meter, None))


class SitePage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.summary, self.preview = label(), LoadPreview(document)
        self.existing = OptionalSection(
            document,
            ExistingSolar,
            "site.existing_solar",
            tr("The site already has solar"),
            {"kwp": None, "load_is": None},
        )
        self.planned = OptionalSection(
            document, PlannedLoads, "site.planned_loads", tr("Add planned loads"), PlannedLoads().dump()
        )
        supply = section(document, Supply, "site.supply")
        supply.fields["site.supply.phases"].implies = lambda phases: {
            "site.supply.limits": UsualLimits.today().dump() if phases else None
        }
        self.setLayout(
            column(
                Form(document, Project, names=["name"]),
                label(tr("Electricity use"), "heading"),
                LoadSources(document),
                self.summary,
                self.existing,
                self.planned,
                self.preview,
                label(tr("Supply"), "heading"),
                supply,
                section(document, Site, "site"),
            )
        )
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        if project := self.document.value:
            self.summary.setText(shown(source_words(project.site.load)))
        elif self.document.get("site.load") is None:
            self.summary.setText(tr("Enter a few bills, or drop a meter file on this window."))
