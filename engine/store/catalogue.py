"""The products that a firm sells. The shipped list is generic; the firm's own replaces it."""

from pathlib import Path

from engine.base.files import write_json
from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import Model, read_model
from engine.project.equipment import BatteryModule, Panel
from engine.store.merging import with_changes


class Catalogue(Model):
    panels: list[Panel] = []
    batteries: list[BatteryModule] = []


def catalogue_path() -> Path:
    return user_folder() / "products.json"


def load_catalogue() -> Catalogue:
    return read_model(Catalogue, catalogue_path() if catalogue_path().exists() else RESOURCES / "products.json")


def save_catalogue(before: Catalogue, after: Catalogue) -> None:
    """Only what was changed, since another window may have changed the rest."""
    write_json(catalogue_path(), with_changes(before, after, load_catalogue()).dump(), make_folder=True)
