"""The main window: it joins the document, the forms, the results and the commands."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QWidget

from engine.base.schema import validated
from engine.base.text import InputError, restored, text
from engine.project.digest import changes_between
from engine.project.equipment import Battery
from engine.project.variants import by_todays_rules, on_expected_basis
from engine.store.book_gaps import gaps_in_own_book
from engine.store.projects import DEFAULT_EXAMPLE, load_project
from gui.commands import Commands, WindowActions
from gui.dialogs.company import CompanyDialog
from gui.dialogs.prompts import ask, reporting_errors, show_error
from gui.document import Document, as_data
from gui.dropped import DropActions, Dropped
from gui.exporter import Exporter
from gui.forms.panel import InputsPanel
from gui.forms.products import battery_to_consider, edit_price_book
from gui.forms.proposal_page import ProposalPage
from gui.language import set_language, shown, tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.results.panel import ResultsPanel
from gui.results.sale_bar import SaleBar
from gui.runner import Runner
from gui.start.page import StartPage
from gui.worker import Worker, wait_for_all

if TYPE_CHECKING:
    from engine.study.result import Result

LATER = restored({"en": "Later", "th": "ไว้ภายหลัง"})  # the translations have this word in the sense of "next"
SIZE = (1360, 700)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences(self)
        set_language(self.preferences.language)
        self.document = Document(self.preferences.localised(load_project(DEFAULT_EXAMPLE)), self)
        self.runner = Runner(self.document, self, self._report)
        self.files = ProjectFiles(self, self.runner, self.preferences)
        self.exporter = Exporter(self, self.runner, self.preferences, self.files)
        on_a_drop = DropActions(
            shows_a_quote=lambda: self.shows_project,
            have_a_quote=lambda: self.shows_project or self.files.new(self.start.quick.draft.get("customer")),
            draw_roof=lambda path: self.inputs.solar.draw_roof(path),
            run=self.run,
        )
        self.dropped = Dropped(self, on_a_drop, self.files, self.preferences)
        self._opener = Worker(self, self._report)
        self.files.refused.connect(self._report)
        self.document.state_changed.connect(self._show_title)
        self.document.changed.connect(self._show_title)
        self.document.opened.connect(self._show_opened)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setAcceptDrops(True)
        self.resize(*SIZE)
        self._has_project = False  # until then, an example holds its place
        self._build()
        self.show_start()

    def _build(self) -> None:
        last_page = ProposalPage(self.runner, self.exporter.export, self.preferences)
        self.inputs = InputsPanel(self.document, self.preferences, last_page, self.run)
        self.results = ResultsPanel(self.runner, self.quote_again, self.quote_afresh, self._usual_battery)
        self.results.put_on_top(SaleBar(self.runner, self.files))
        self.results.enlarged.connect(self.inputs.setHidden)
        self.start = StartPage(
            self.files, self.preferences, partial(self.exporter.export, "pdf"), self.dropped.pick_bills
        )
        self._pages, splitter = QStackedWidget(), QSplitter()
        self.setCentralWidget(self._pages)  # from the outside in, since each move restyles all that is moved
        self._pages.addWidget(self.start)
        self._pages.addWidget(splitter)
        splitter.addWidget(self.inputs)
        splitter.addWidget(self.results)
        splitter.setChildrenCollapsible(False)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([460, 900])
        does = WindowActions(
            show_start=self.show_start,
            show_project=self.show_project,
            run=self.run,
            read_bills=self.dropped.pick_bills,
            check_quote=self.check_quote,
            edit_price_book=self.edit_price_book,
            edit_company=self.edit_company,
            change_language=self.change_language,
            show_tab=self.inputs.tabs.setCurrentIndex,
            tabs=self.inputs.titles,
        )
        self.commands = Commands(self, does, self.files, self.runner, self.exporter)
        self.addToolBar(self.commands)

    def show_fitted(self) -> None:
        room = self.screen().availableSize()
        self.resize(min(SIZE[0], room.width() - 16), min(SIZE[1], room.height() - 44))  # less the frame
        self.show()

    def begin(self, project: str | None) -> None:
        """What happens once the window is up."""
        self.files.begin(project)
        self._tell_of_book_gaps()

    def _tell_of_book_gaps(self) -> None:
        if self.preferences.settings.told_of_book_gaps or not (gaps := gaps_in_own_book()):
            return
        self.preferences.remember(told_of_book_gaps=True)
        paragraphs = [
            tr("SunQuote checks that the parts of a quote work together. Your price book lacks some of what it needs."),
            *map(shown, gaps),
            tr("Your prices are unchanged, and you can quote as it is. To fill these in later, use File > Price book."),
        ]
        if ask(self, "\n\n".join(paragraphs), [tr("Open the price book"), shown(LATER)]) == 0:
            self.edit_price_book()

    @property
    def shows_project(self) -> bool:
        return self._pages.currentWidget() is not self.start

    def show_start(self) -> None:
        self._turn_to(self.start)
        self.start.refresh()
        self.start.setFocus()

    def show_project(self) -> None:
        self._has_project = True
        self._turn_to(self._pages.widget(1))

    def _turn_to(self, page: QWidget) -> None:
        self._pages.setCurrentWidget(page)
        self.commands.follow_page(self.shows_project, self._has_project)
        self._show_title()

    def _show_opened(self) -> None:
        self.show_project()
        self.inputs.show_next_step()

    def run(self) -> None:
        if self.document.value is None:
            self._report(self.document.problems[0])
        else:
            self.files.autosave.write()
            self.runner.run(self.document.value)

    def quote_again(self) -> None:
        """On the expected basis. Undo brings back the earlier inputs."""
        if project := self.document.value:
            self.runner.take(changes_between(project, on_expected_basis(project)))
        else:
            self._report(self.document.problems[0])

    def quote_afresh(self) -> None:
        """By today's rules, and under a new number, so that the earlier quote stays as it was."""
        if (project := self.document.value) is None:
            self._report(self.document.problems[0])
        elif self.files.start(as_data(by_todays_rules(project)), None, unsaved=True):
            self.run()

    def _usual_battery(self) -> Battery:
        return validated(Battery, battery_to_consider(self.document, self.preferences.settings))

    def check_quote(self) -> None:
        """Against the revision that was accepted, if the quote was issued."""
        from engine.study.signed import signed_result
        from gui.dialogs.check_quote import CheckQuoteDialog

        def show(result: "Result | None") -> None:
            if result is None:
                show_error(self, InputError(text("Open the quote that was signed, or run this one first.")))
            else:
                CheckQuoteDialog(self, result, self.preferences.settings).run()

        if (sale := self.document.sale).revisions:
            self._opener.start(lambda progress: signed_result(sale, progress), show)
        else:
            show(self.runner.current_result())

    def edit_company(self) -> None:
        CompanyDialog(self, self.preferences).run()
        self.start.refresh()

    def edit_price_book(self) -> None:
        edit_price_book(self)
        self.start.refresh()

    def change_language(self, code: str) -> None:
        tab, shows_project, asked = self.inputs.tabs.currentIndex(), self.shows_project, self.start.quick.draft.data
        set_language(code)
        with reporting_errors(self):
            self.preferences.save(self.preferences.settings.but(language=code))
        self.start.quick.worker.cancel()
        self.menuBar().clear()
        self.removeToolBar(self.commands)
        self.commands.deleteLater()
        self._build()
        self.inputs.tabs.setCurrentIndex(tab)
        self.start.quick.draft.restore(asked)
        if shows_project:
            self.show_project()
        else:
            self.show_start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.preferences.refresh()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        """Acts after the drop returns, as the file manager waits for that."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            QTimer.singleShot(0, self, lambda: self.dropped.take(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.files.autosave.discard()
        for worker in self.findChildren(Worker):
            worker.cancel()
        wait_for_all()

    def _report(self, error: Exception) -> None:
        if isinstance(error, InputError) and error.field:
            self.show_project()
            error = self.inputs.reveal(error)
        show_error(self, error)

    def _show_title(self) -> None:
        name = self.document.path.name if self.document.path else self.document.name or tr("New project")
        self.setWindowTitle(f"{name}[*] – SunQuote" if self._has_project else "SunQuote[*]")
        self.setWindowModified(self.document.unsaved)
