"""What becomes of files that are dropped on the window: a project, bills, a picture, prices or readings."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from engine.base.text import InputError, joined, text
from engine.new_quotes.blank import USUAL_TARIFFS, customer_on
from engine.store.projects import SUFFIX
from engine.tariffs.library import library_tariff, tariff_titles
from gui.dialogs.bills import enter_bills
from gui.dialogs.prompts import Dialog, ask, ask_for_files, ask_for_password, reporting_errors, show_error
from gui.forms.files import import_files
from gui.forms.products import edit_price_book
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.widgets.basic import Choice, label
from gui.worker import Worker

if TYPE_CHECKING:
    from engine.ebills.files import Read

PICTURES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp", ".tif", ".tiff", ".heic")
A_PHOTO = text("SunQuote cannot read a photo of a bill. Ask for the e-bill, which is a PDF, or type the figures.")


@dataclass(frozen=True)
class DropActions:
    """What only the window can do."""

    shows_a_quote: Callable[[], bool]
    have_a_quote: Callable[[], bool]  # on the start page, it begins one; False if the user thought better of it
    draw_roof: Callable[[Path], None]
    run: Callable[[], None]


class Dropped(QObject):
    def __init__(self, window: QWidget, does: DropActions, files: ProjectFiles, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._does, self._files, self._preferences = window, does, files, preferences
        self._document, self._reader = files.document, Worker(self, lambda error: show_error(window, error))

    def take(self, paths: list[Path]) -> None:
        suffix = paths[0].suffix.lower()
        if suffix in (SUFFIX, ".json"):
            self._files.open(paths[0])
        elif any(path.suffix.lower() == ".pdf" for path in paths):
            self.read_bills(paths)
        elif suffix in PICTURES:
            self._take_picture(paths[0])
        else:
            self._take_tables(paths)

    def _take_tables(self, paths: list[Path]) -> None:
        from engine.report.inputs.bill_table import is_bill_file
        from engine.store.price_sheets import is_price_file

        if len(paths) == 1 and is_price_file(paths[0]):
            edit_price_book(self._window, paths[0])
        elif len(paths) == 1 and not self._does.shows_a_quote() and is_bill_file(paths[0], None):
            if self._start_on_a_tariff():
                import_files(self._window, self._document, paths)
        elif self._does.have_a_quote():
            import_files(self._window, self._document, paths)

    def _start_on_a_tariff(self) -> bool:
        """A table of bills, unlike an e-bill, does not say which they are on."""
        dialog, tariffs = Dialog(self._window, tr("Load from bills")), Choice(tariff_titles())
        tariffs.select(USUAL_TARIFFS["home"])
        dialog.lay_out(label(tr("Which tariff is printed on these bills?")), tariffs)
        if not dialog.run():
            return False
        tariff = library_tariff(tariffs.value)
        return self._files.new(customer_on(tariff), tariff)

    def pick_bills(self) -> None:
        if paths := ask_for_files(self._window, tr("Read e-bills"), tr("PDF document"), "*.pdf", many=True):
            self.read_bills(paths)

    def read_bills(self, paths: list[Path], passwords: tuple[str, ...] = ()) -> None:
        """Each password is tried on every file that is locked."""
        from engine.ebills.files import read_files

        def then(read: "Read") -> None:
            if read.locked:
                again = tr("That password did not open {file}. Try again.", file=read.locked[0].name)
                question = again if passwords else tr("{file} is locked. Enter its password.", file=read.locked[0].name)
                if (password := ask_for_password(self._window, question)) is not None:
                    self.read_bills(paths, (*passwords, password))
                    return
            self._show(read)

        self._reader.start(lambda progress: read_files(paths, passwords, progress), then)

    def _show(self, read: "Read") -> None:
        from engine.new_quotes.from_ebills import inputs_from, new_quote_from, why_not_for
        from gui.dialogs.ebills import EBillsDialog

        if not read.accounts:
            self._offer_typing(joined(read.problems, "\n\n"))
            return
        if read.problems:
            show_error(self._window, InputError(joined(read.problems, "\n\n")))
        dialog = EBillsDialog(self._window, read.accounts, read.sources, self._does.shows_a_quote())
        if not dialog.run() or (asked := dialog.draft.value) is None:
            return
        with reporting_errors(self._window):
            if dialog.is_for_the_open_quote and self._insists(why_not_for(asked, self._document.data)):
                self._document.step(inputs_from(asked, dialog.account, self._document.data))
            else:
                data = new_quote_from(asked, dialog.account, self._preferences.settings, self._preferences.language)
                if not self._files.start(data, None, unsaved=True):
                    return
            self._does.run()

    def _insists(self, doubt: str) -> bool:
        """On putting bills into the open quote."""
        return (
            not doubt
            or ask(self._window, shown(doubt), [tr("Use in the open quote"), tr("Make a new quote")], default=1) == 0
        )

    def _take_picture(self, path: Path) -> None:
        question = tr("What is {file} a picture of?", file=path.name)
        answer = ask(self._window, question, [tr("The roof"), tr("A bill"), tr("Cancel")])
        if answer == 0 and self._does.have_a_quote():
            self._does.draw_roof(path)
        elif answer == 1:
            self._offer_typing(A_PHOTO)

    def _offer_typing(self, why: str) -> None:
        if ask(self._window, shown(why), [tr("Type the figures"), tr("Cancel")]) == 0 and self._does.have_a_quote():
            enter_bills(self._window, self._document, self._document.get("site.load"))
