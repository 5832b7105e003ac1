"""The tariff, and what becomes of surplus solar."""

from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from engine.base.schema import validated
from engine.base.text import InputError
from engine.report.inputs.listing import charges_note, periods_table
from engine.tariffs import library
from engine.tariffs.metering import THAI_HOME_BUY_BACK, Metering
from engine.tariffs.model import Tariff
from gui.dialogs.check_bill import CheckBillDialog
from gui.dialogs.prompts import ask, ask_for_files, reporting_errors, share_as_file
from gui.dialogs.tariff_editor import TariffEditor, keep_as_own
from gui.document import Document
from gui.forms.pages import section
from gui.forms.rate_notice import edit_adjustments, expiry_warnings, rate_notices
from gui.language import shown, tr
from gui.widgets.basic import Choice, Slot, button, column, label, row
from gui.widgets.tables import TableView


class TariffPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self._rates = document, Slot()
        self._shown: Any = None
        self.choice = Choice().on_pick(lambda name: self._use("tariff", name))
        self.switch = Choice().on_pick(lambda name: self._use("switch_tariff", name))
        self._update = button(tr("Update to the latest rates"), self._update_rates)
        self._buy_back = button(
            tr("Use the Thai home buy-back"), lambda: document.set("metering", THAI_HOME_BUY_BACK.dump())
        )
        more, menu = QPushButton(tr("More")), QMenu(self)
        menu.addAction(tr("Ft and VAT…"), self.edit_adjustments)
        menu.addAction(
            tr("Save as a file for a colleague…"),
            lambda: share_as_file(self, self.tariff.but(library_id=None), shown(self.tariff.title)),
        )
        menu.addAction(tr("Add a colleague's file…"), self.add_shared)
        self._delete = menu.addAction(tr("Delete from my tariffs"), self._delete_own)
        more.setMenu(menu)
        self.setLayout(
            column(
                label(tr("The customer's tariff today"), "heading"),
                self.choice,
                self._rates,
                row(self._update, None),
                row(
                    button(tr("Check a bill…"), lambda: CheckBillDialog(self, self.tariff).run()),
                    button(tr("Edit…"), self.edit),
                    more,
                    None,
                ),
                label(tr("Once the system runs"), "heading"),
                self.switch,
                section(document, Metering, "metering"),
                row(self._buy_back, None),
            )
        )
        document.changed.connect(self.refresh)
        self.refresh()

    @property
    def tariff(self) -> Tariff:
        return validated(Tariff, self.document.get("tariff"))

    def refresh(self, force: bool = False) -> None:
        expiring = expiry_warnings(self.document)
        data = self.document.get("tariff"), self.document.get("switch_tariff"), expiring
        if data == self._shown and not force:
            return
        self._shown, tariff, titles = data, self.tariff, library.tariff_titles()
        switch = data[1] and validated(Tariff, data[1])
        self.choice.offer({tariff.library_id: tariff.title} | titles)
        self.choice.select(tariff.library_id)
        self._delete.setEnabled(str(tariff.library_id).startswith(library.OWN_PREFIX) and tariff.library_id in titles)
        try:
            others = {each.library_id: each.title for each in library.alternatives(tariff)}
            outdated = any(library.latest(each) != each for each in (tariff, switch) if each)
        except InputError:
            others, outdated = {}, False  # choosing a tariff reports which of the user's files is damaged
        others |= {
            name: title
            for name, title in titles.items()
            if name.startswith(library.OWN_PREFIX) and name != tariff.library_id
        }
        others |= {switch.library_id or "": switch.title} if switch else {}
        self.switch.offer(
            {None: tr("Stay on this tariff")}
            | {name: tr("Switch to {tariff}", tariff=title) for name, title in others.items()}
        )
        self.switch.select((switch.library_id or "") if switch else None)
        self._update.setVisible(outdated)
        self._buy_back.setVisible(library.is_home(tariff) or not str(tariff.library_id).startswith("th-"))
        notes = [charges_note(tariff), library.date_note(tariff)]
        warnings = dict.fromkeys([*expiring, *library.tariff_notes(tariff, self.document.day)])
        self._rates.stack(
            TableView(periods_table(tariff, brief=True)),
            *(label(note, "muted") for note in notes if note),
            *rate_notices(self.document, warnings),
        )

    def edit(self) -> None:
        editor = TariffEditor(self, self.tariff)
        if editor.run():
            self.document.set("tariff", editor.tariff.dump())
        self.refresh(force=True)

    def edit_adjustments(self) -> None:
        edit_adjustments(self, self.document)
        self.refresh(force=True)

    def add_shared(self) -> None:
        for path in ask_for_files(self, tr("Add a colleague's file"), tr("Tariff files"), "*.json"):
            with reporting_errors(self):
                tariff = library.read_shared(path)
                if tariff and (kept := keep_as_own(self, tariff)):
                    self.document.set("tariff", kept.dump())
            self.refresh(force=True)

    def _use(self, key: str, name: str | None) -> None:
        with reporting_errors(self):
            if key == "switch_tariff" and name is None:
                self.document.set(key, None)
            elif name in library.tariff_titles():
                tariff = library.library_tariff(name or "")
                changes: dict[str, Any] = {"switch_tariff": None, key: tariff.dump()}
                if library.is_home(tariff) != library.is_home(self.tariff):
                    changes["finance.vat_registered"] = not library.is_home(tariff)
                self.document.update(changes)
        self.refresh(force=True)

    def _update_rates(self) -> None:
        present = [key for key in ("tariff", "switch_tariff") if self.document.get(key)]
        self.document.update({key: library.latest(validated(Tariff, self.document.get(key))).dump() for key in present})

    def _delete_own(self) -> None:
        question = tr(
            "Delete {tariff} from your tariffs? Projects that use it keep their own copy.", tariff=self.tariff.title
        )
        if ask(self, question, [tr("Delete"), tr("Cancel")]) == 0:
            library.delete_own(self.tariff.library_id or "")
            self.refresh(force=True)
