import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from cli.main import main
from engine.base import folders
from engine.base.folders import ROOT, user_folder
from gui import system_libraries
from tests.meter_files import as_text, readings
from tests.sites import office, project, sunshine

BILL = ["bill", "th-1.1.2-lv", "--month", "2025-06", "--kwh", "300"]


@pytest.mark.parametrize(
    "arguments",
    [
        "run p.json --series meter.csv",
        "run p.json --json program/../meter.csv",
        "run p.json --template given.xlsx --pdf given.xlsx",
        "run p.json --json usual.xlsx",
        "run p.json --save home/settings.json",
        "run p.json --json program/templates/out.json",
        "check p.json --load later.csv --json meter.csv",
    ],
)
def test_no_command_writes_over_an_input_or_the_program(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(folders, "ROOT", tmp_path / "program")
    (tmp_path / "program" / "templates").mkdir(parents=True)
    user_folder().mkdir()
    data = project(office(), sunshine(), pv={"kwp": 10}).dump()
    data["site"]["load"] = {"kind": "file", "path": "meter.csv"}
    rows = [["time", "kW"], *([str(at), kw] for at, kw in readings(days=60, step=60).items())]
    Path("meter.csv").write_bytes(as_text(rows).encode())
    Path("p.json").write_text(json.dumps(data), encoding="utf-8")
    Path("home/settings.json").write_text('{"template": "usual.xlsx"}', encoding="utf-8")
    assert main(arguments.split()) == 2
    assert "Choose another" in capsys.readouterr().err.partition(arguments.rpartition("/")[2].split()[-1])[2]


def test_a_damaged_file_of_the_users_is_located(capsys):
    path = user_folder() / "tariffs" / "ft-and-vat.json"
    path.parent.mkdir(parents=True)
    path.write_text("{", encoding="utf-8")
    assert main(BILL) == 2 and str(path) in capsys.readouterr().err


def test_a_folder_that_may_not_be_read_is_named(monkeypatch, capsys):
    def refuse():
        raise PermissionError(13, "Permission denied", "theirs")

    monkeypatch.setattr("engine.tariffs.library.user_folder", refuse)
    assert main(BILL) == 2 and "theirs cannot be used" in capsys.readouterr().err


def test_a_closed_pipe_stops_only_the_printing(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "main.py", *BILL, "--json", tmp_path / "bill.json"]
    done = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"") and (tmp_path / "bill.json").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="about Linux's libraries")
def test_qt_failing_to_start_gives_a_remedy(monkeypatch):
    environment = os.environ | {"QT_QPA_PLATFORM": "absent"}
    done = subprocess.run([sys.executable, "main.py"], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 2 and "sunquote: Qt cannot start" in done.stderr
    monkeypatch.setattr(system_libraries, "X11_LIBRARIES", {"libabsent.so.0": "libabsent0"})
    assert "apt-get install libabsent0" in system_libraries.why_qt_cannot_start()
