"""Sets SunQuote up in .venv, using nothing but Python itself, and then uses it.

python bootstrap.py          open the window; with no display, design the example and write its workbook
python bootstrap.py test     run the tests (further arguments go to pytest)
python bootstrap.py lint     run ruff, mypy and the import contracts
python bootstrap.py build    build the program for this system into dist/, with its zip and, on Windows, its installer
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from gui.system_libraries import QT_LIBRARIES, X11_LIBRARIES, missing_packages

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def call(*command: str | Path) -> None:
    if status := subprocess.call([str(part) for part in command], cwd=ROOT):
        sys.exit(status)


def install_debian(packages: list[str]) -> None:
    """As root or with password-free sudo. Otherwise stop, with the line to run."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    sudo = [] if is_root else ["sudo", "-n"]
    may = is_root or (shutil.which("sudo") and subprocess.call([*sudo, "true"], stderr=subprocess.DEVNULL) == 0)
    if may and shutil.which("apt-get"):
        print("Installing", *packages, flush=True)
        subprocess.call([*sudo, "apt-get", "update", "-qq"])
        install = [
            "env",
            "DEBIAN_FRONTEND=noninteractive",
            "apt-get",
            "install",
            "-y",
            "-qq",
            "--no-install-recommends",
        ]
        if subprocess.call([*sudo, *install, *packages], stdout=subprocess.DEVNULL) == 0:
            return
    sys.exit(
        f"Some system packages are missing. Run this line, then try again:\n  sudo apt-get install {' '.join(packages)}"
    )


def install_libraries(libraries: dict[str, str]) -> None:
    if missing := missing_packages(libraries):
        install_debian(missing)


def install_venv() -> None:
    if subprocess.call([sys.executable, "-c", "import ensurepip"], stderr=subprocess.DEVNULL):
        install_debian([f"python3.{sys.version_info.minor}-venv"])


def install_packages(lock: str) -> None:
    """Does nothing when this lock file is already installed."""
    install_venv()
    stamp = VENV / f"installed-{hashlib.sha256((ROOT / lock).read_bytes()).hexdigest()[:12]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting up .venv. This takes a minute or two, once.", flush=True)
    if not PYTHON.exists() or not any(VENV.glob("installed-*")):
        call(sys.executable, "-m", "venv", "--clear", VENV)
    call(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", lock)
    stamp.touch()


def main(arguments: list[str]) -> None:
    if not (3, 11) <= sys.version_info[:2] <= (3, 13):
        sys.exit("SunQuote needs Python 3.11, 3.12 or 3.13. Install one of them and run this with it.")
    if arguments[:1] == ["test"]:
        install_libraries(QT_LIBRARIES)
        install_packages("requirements/dev.lock")
        call(PYTHON, "-m", "tests.warm_up")
        call(PYTHON, "-m", "pytest", *(arguments[1:] or ["-q", "-n", "2", "--dist", "loadfile"]))
    elif arguments == ["lint"]:
        install_packages("requirements/dev.lock")
        call(PYTHON, "-m", "ruff", "check", ".")
        call(PYTHON, "-m", "ruff", "format", "--check", ".")
        call(PYTHON, "-m", "mypy")
        call(SCRIPTS / "lint-imports")
    elif arguments == ["build"]:
        install_libraries(QT_LIBRARIES | X11_LIBRARIES)
        install_packages("requirements/build.lock")
        system = "windows" if os.name == "nt" else "linux"
        call(
            PYTHON,
            "-m",
            "PyInstaller",
            "--noconfirm",
            "--workpath",
            f"build/{system}",
            "--distpath",
            f"dist/{system}",
            "build.spec",
        )
        call(PYTHON, "packaging/bundle.py", f"dist/{system}/SunQuote")
    elif arguments:
        sys.exit(__doc__)
    elif sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        install_libraries(QT_LIBRARIES | X11_LIBRARIES)
        install_packages("requirements/app.lock")
        call(PYTHON, "main.py")
    else:
        install_packages("requirements/app.lock")
        call(PYTHON, "main.py", "run", "example:office", "--xlsx", "example-proposal.xlsx")
        print("\nThere is no display, so the example was designed instead. See example-proposal.xlsx.")


if __name__ == "__main__":
    main(sys.argv[1:])
