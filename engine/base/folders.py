"""Where the program's own files, and each user's, live."""

import os
import sys
from pathlib import Path

import platformdirs

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"
MANUAL = ROOT / "docs"
TEMPLATES = ROOT / "templates"
PROPOSAL_TEMPLATE = TEMPLATES / "proposal.xlsx"

STAND_INS: dict[Path, Path] = {}  # for a user's folder that cannot be mended, a copy of what can be read in it


def real_user_folder() -> Path:
    return Path(os.environ.get("SUNQUOTE_HOME") or platformdirs.user_data_dir("SunQuote", False, roaming=True))


def user_folder() -> Path:
    """Tariffs, products and settings. Upgrades and uninstalling leave it alone."""
    return STAND_INS.get(real_user_folder(), real_user_folder())


def cache_folder() -> Path:
    return platformdirs.user_cache_path("SunQuote", False)


def log_path() -> Path:
    return real_user_folder() / "sunquote.log"


def recovery_folder() -> Path:
    return real_user_folder() / "recovery"


def is_inside(path: Path, folder: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def in_program_folder(path: Path) -> bool:
    return is_inside(path, Path(sys.executable).parent if getattr(sys, "frozen", False) else ROOT)


def replaced_by_upgrade(path: Path) -> bool:
    """The part of the program's folder that holds the program. A command may still write beside it."""
    if getattr(sys, "frozen", False):
        return is_inside(path, ROOT)
    return any(is_inside(path, ROOT / name) for name in ("cli", "engine", "gui", "resources", "templates"))
