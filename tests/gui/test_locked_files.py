"""A file of the user's folder that cannot be opened is waited for, and then told of. It is never moved or replaced."""

import errno
import shutil
from pathlib import Path

import pytest

from engine import InputError
from engine.base import files
from engine.base.files import write_json
from engine.base.folders import recovery_folder, user_folder
from engine.project.connection import own_rules_path, shipped_rules
from engine.project.reading import Mapping, Reading
from engine.readers.mappings import own_mapping, save_mapping
from engine.store.damaged import set_aside_damaged, user_files
from engine.store.price_book import load_price_book, price_book_path, save_price_book
from engine.store.quote_list import quote_list_path
from engine.store.settings import Settings, load_settings, save_settings, settings_path
from engine.tariffs.adjustments import adjustments, own_path
from engine.tariffs.library import library_tariff, save_own
from gui.preferences import Preferences
from gui.window import MainWindow
from tests.books import book
from tests.gui.driving import fill

FOR_EVER = 10**6


@pytest.fixture
def locks(monkeypatch):
    """How many more reads of each path fail."""
    failures, read = {}, Path.read_bytes

    def read_unless_locked(path):
        if failures.get(path):
            failures[path] -= 1
            raise OSError(errno.EACCES if failures[path] % 2 else errno.EIO, "Locked")
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", read_unless_locked)
    monkeypatch.setattr(files, "RETRY_SECONDS", (0, 0, 0))
    return failures


@pytest.fixture
def sound():
    """Every kind of file that the folder may hold."""
    save_settings(Settings(firm_name="Ours"))
    save_own(library_tariff("th-3.2-mv").but(name="Estate"))
    contents = {
        price_book_path(): book().dump(),
        own_rules_path(): shipped_rules().dump(),
        own_path(): adjustments().dump(),
        quote_list_path(): {"quotes": []},
    }
    for path, content in contents.items():
        write_json(path, content, make_folder=True)
    return {path: path.read_text(encoding="utf-8") for path in user_files() if path.exists()}


def assert_untouched(sound):
    assert {path: path.read_text(encoding="utf-8") for path in sound} == sound
    assert not list(user_folder().rglob("*damaged*"))


def test_a_moments_lock_is_waited_out(sound, locks):
    locks.update(dict.fromkeys(sound, 2))
    assert set_aside_damaged() == [] and load_price_book() == book()
    assert_untouched(sound)


def test_a_longer_lock_is_told_of_once_and_the_file_is_used_when_it_ends(sound, locks):
    assert set_aside_damaged() == []
    for path in sound:
        locks[path] = FOR_EVER
        [notice] = set_aside_damaged()
        assert f"{path} cannot be opened" in notice and set_aside_damaged() == []
        with pytest.raises(InputError, match="Nothing was saved"):
            write_json(path, {})
        locks.clear()
        assert set_aside_damaged() == []
    assert_untouched(sound)
    save_price_book(book(), book({"panels.0.price": 1}))
    assert load_price_book().panels[0].price == 1


@pytest.mark.parametrize("has_rates_locked", [True, False])
def test_the_window_opens_on_a_locked_folder(sound, locks, person, has_rates_locked):
    locked = [path for path in sound if has_rates_locked or path not in (own_path(), own_rules_path())]
    locks.update(dict.fromkeys(locked, FOR_EVER))
    window = MainWindow()
    window.begin(None)
    window.preferences.remember(province="Phuket")
    assert all(str(path) in person.told[0] for path in locked)
    assert ("cannot be saved" in person.told[0]) == has_rates_locked
    assert_untouched(sound)


def test_settings_that_were_locked_at_the_start_are_not_replaced_by_the_defaults(sound, locks, qapp):
    locks[settings_path()] = FOR_EVER
    preferences = Preferences(qapp)
    with pytest.raises(InputError):
        preferences.save(preferences.settings.but(firm_tax_id="123"))
    locks.clear()
    preferences.remember(province="Phuket")
    saved = load_settings()
    assert (saved.firm_name, saved.firm_tax_id, saved.province) == ("Ours", "123", "Phuket")


def test_locked_unsaved_changes_are_offered_the_next_time(window, locks, person):
    fill(window, "name", "Half done")
    window.files.autosave.write()
    left = Path(shutil.copy(next(recovery_folder().glob("*.json")), recovery_folder() / "left.json"))
    locks[left], notices = FOR_EVER, []
    assert not list(window.files.autosave.leftovers(notices)) and "cannot be opened" in notices[0]
    locks.clear()
    assert [each.data["name"] for each in window.files.autosave.leftovers([])] == ["Half done"]


def test_a_locked_mapping_is_not_replaced_by_a_guess(locks):
    save_mapping(Mapping(name="Ours", headings=["when", "kW"]))
    locks[next((user_folder() / "mappings").iterdir())] = FOR_EVER
    with pytest.raises(InputError, match="cannot be opened"):
        own_mapping(Reading(), [["when", "kW"]])
