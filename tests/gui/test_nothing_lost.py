import json
import os
from pathlib import Path

import pytest
from PySide6.QtGui import QDesktopServices

from engine import InputError
from engine.base import folders
from engine.base.folders import TEMPLATES, user_folder
from engine.store.price_book import load_price_book
from engine.store.projects import load_project, save_project
from engine.store.settings import load_settings
from engine.tariffs.library import library_tariff, tariff_titles
from gui.blank_files import copy_blank_files
from gui.dialogs import prompts
from gui.dialogs.about import AboutDialog
from gui.dialogs.company import CompanyDialog
from gui.dialogs.price_book import PriceBookDialog
from gui.preferences import Preferences
from gui.window import MainWindow
from tests.gui.driving import click, fill, open_small, page, run, words_in


def put(name, content):
    path = user_folder() / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content, encoding="utf-8")
    return path


def test_the_window_opens_on_a_ruined_folder_and_keeps_every_file(person):
    ruined = {
        "settings.json": json.dumps({"firm_name": "Ours", "logo_png": "abc"}),
        "settings.damaged.json": "an earlier copy",
        "products.json/inside.txt": "a folder in its place",
        "tariffs/ft-and-vat.json": '{"ft": [{"fro',
        "tariffs/my-estate.json": "[]",
        "recovery/cut.json": '{"path"',
        "recovery/hollow.json": json.dumps({"path": None, "result": None, "project": {"format": 1}}),
        "sunquote.log/inside.txt": "another folder",
    }
    for name, content in ruined.items():
        put(name, content)
    window = MainWindow()
    window.files.begin(None)
    kept = {path.read_text(encoding="utf-8") for path in user_folder().rglob("*") if path.is_file()}
    assert kept >= set(ruined.values())
    told = " ".join(person.told)
    assert "settings.damaged-2.json" in told
    assert all(
        f"{name}.damaged" in told for name in ("products", "ft-and-vat", "my-estate", "cut", "hollow", "sunquote")
    )
    assert window.preferences.settings.firm_name == "Ours" and load_price_book().panels
    assert not any(name.startswith("my-") for name in tariff_titles())
    assert not Preferences(window).notices


def test_files_where_folders_belong_are_set_aside(qapp):
    put("tariffs", "one"), put("recovery", "two")
    assert len(Preferences(qapp).notices) == 2
    assert (user_folder() / "tariffs.damaged").read_text(encoding="utf-8") == "one"


def test_a_damaged_file_in_a_read_only_folder_is_done_without(qapp, monkeypatch):
    def refuse(*_):
        raise PermissionError

    damaged = put("tariffs/ft-and-vat.json", "{")
    put("settings.json", '{"firm_name": "Ours"}')
    monkeypatch.setattr(Path, "rename", refuse)
    preferences = Preferences(qapp)
    assert str(damaged) in preferences.notices[0] and damaged.exists()
    assert preferences.settings.firm_name == "Ours" and library_tariff("th-3.2-mv")
    with pytest.raises(InputError, match="cannot be saved"):
        preferences.save(preferences.settings.but(firm_name="Lost at exit"))


def test_two_windows_keep_each_others_settings_and_products(window):
    other = Preferences(window)
    dialog = CompanyDialog(window, window.preferences)
    other.save(other.settings.but(firm_name="Ours", margin_fraction=0.2))
    window.preferences.save(window.preferences.settings.but(language="en"))
    dialog.draft.set("firm_tax_id", "123")
    dialog.accept()
    saved = load_settings()
    assert (saved.firm_name, saved.margin_fraction, saved.language, saved.firm_tax_id) == ("Ours", 0.2, "en", "123")

    one, two = PriceBookDialog(window, "THB"), PriceBookDialog(window, "THB")
    first, *rest = one.draft.get("panels")
    one.draft.set("panels", [first | {"price": 4001}, *rest, first | {"name": "New"}])
    two.draft.update({"panels": [first | {"kwp": 0.7}, *rest], "batteries": [], "packages": []})
    one.accept(), two.accept()
    products = load_price_book()
    assert (products.panels[0].price, products.panels[0].kwp, products.panels[-1].name) == (4001, 0.7, "New")
    assert not products.batteries


def test_a_project_saved_elsewhere_is_not_replaced_unasked(window, person, tmp_path):
    open_small(window, tmp_path)
    path = window.document.path
    save_project(load_project(path).but(name="Theirs"), path)
    os.utime(path, (1, 1))
    fill(window, "name", "Mine")
    assert not window.files.save() and load_project(path).name == "Theirs"
    person.answers = ["Replace"]
    assert window.files.save() and window.files.save() and len(person.told) == 2


def test_nothing_is_saved_in_the_programs_folder(window, person, tmp_path, monkeypatch):
    program = tmp_path / "program"
    program.mkdir()
    monkeypatch.setattr(folders, "ROOT", program)
    open_small(window, program)
    person.path = program / "quote"
    assert not window.files.save() and "upgrade" in person.told[0]
    assert Path(prompts._folder) != program

    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: True)
    (tmp_path / "load-intervals.csv").write_bytes(b"filled in")
    for person.path in (program, tmp_path):
        copy_blank_files(window)
    assert [path.name for path in program.iterdir()] == ["small.sunquote"]
    assert (tmp_path / "load-intervals.csv").read_bytes() == b"filled in"
    assert (tmp_path / "load-intervals-2.csv").read_bytes() == (TEMPLATES / "load-intervals.csv").read_bytes()


def test_an_endless_option_name_is_cut_short(window, tmp_path):
    open_small(window, tmp_path)
    run(window)
    options = page(window, "Options")
    options.name.setText("x" * 2001)
    click(options, "Pin this design")
    assert window.document.value.options


def test_about_gives_qts_copyright_and_offers_its_source(person):
    about = AboutDialog(None)
    assert "Copyright (C) The Qt Company" in words_in(about) and "Written offer" in about.credits.toPlainText()
