"""The products that a firm sells. The shipped list is generic; the firm's own replaces it."""

from pathlib import Path

from engine.base.files import write_json
from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import Model, read_model
from engine.project.equipment import BatteryModule, Panel


class Catalogue(Model):
    panels: list[Panel] = []
    batteries: list[BatteryModule] = []


def _own() -> Path:
    return user_folder() / "products.json"


def load_catalogue() -> Catalogue:
    return read_model(Catalogue, _own() if _own().exists() else RESOURCES / "products.json")


def save_catalogue(catalogue: Catalogue) -> None:
    write_json(_own(), catalogue.dump(), make_folder=True)
