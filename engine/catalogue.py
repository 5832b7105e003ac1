"""The products that a firm sells. The shipped list is generic; the firm's own replaces it."""

from pathlib import Path

from engine.files import write_json
from engine.folders import RESOURCES, user_folder
from engine.project.equipment import BatteryModule, Panel
from engine.schema import Model, read_model


class Catalogue(Model):
    panels: list[Panel] = []
    batteries: list[BatteryModule] = []


def _own() -> Path:
    return user_folder() / "products.json"


def load_catalogue() -> Catalogue:
    return read_model(Catalogue, _own() if _own().exists() else RESOURCES / "products.json")


def save_catalogue(catalogue: Catalogue) -> None:
    write_json(_own(), catalogue.dump(), make_folder=True)
