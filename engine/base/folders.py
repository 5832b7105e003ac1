"""Where the program's own files, and each user's, live."""

import os
from pathlib import Path

import platformdirs

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"
TEMPLATES = ROOT / "templates"
PROPOSAL_TEMPLATE = TEMPLATES / "proposal.xlsx"


def user_folder() -> Path:
    """Tariffs, products, settings, logs and recovery files. Upgrades and uninstalling leave it alone."""
    return Path(os.environ.get("SUNQUOTE_HOME") or platformdirs.user_data_dir("SunQuote", False, roaming=True))


def cache_folder() -> Path:
    return platformdirs.user_cache_path("SunQuote", False)


def log_path() -> Path:
    return user_folder() / "sunquote.log"
