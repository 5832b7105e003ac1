"""What real inverters can be told, as data. docs/controllers.md explains the fields, and where the figures come from."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import Model, Phrase, read_model, unknown, validated
from engine.base.text import InputError, restored, text

GENERIC = "generic"
SITE_CONTROLLER = "site_controller"
Share = Annotated[float, Field(ge=0, le=1)]
Column = Literal["days", "months", "from", "to", "action", "grid_charge", "level", "power", "kw"]
Condition = Literal["always", "windows", "limit", "limit_and_export", "limit_and_no_charging", "reserve"]


class Abilities(Model):
    """The defaults are the generic controller's."""

    windows: Annotated[int, Field(ge=1, le=200)] | None = None
    counted: Literal["day", "week"] = "day"  # all of a day's, or the week's different ones that are not at rest
    days: Literal["any", "weekday", "working", "working_or_all", "one"] = "any"  # only "any" knows holidays and seasons
    floors: Literal["each", "one"] = "each"
    ceilings: Literal["each", "one"] = "each"
    highest_floor: Share = 1.0
    lowest_ceiling: Share = 0.0
    stands_by: bool = True  # at rest; otherwise it serves the load
    charge_holds: bool = False  # a charge window also discharges down to its level
    sells: bool = True
    limit: Literal["timed", "all_day", "exclusive", "none"] = "timed"  # exclusive: in a mode that has no windows
    limit_in: Literal["any_window", "discharge_windows"] = "any_window"
    limit_floor: Literal["battery", "window"] = "battery"
    limit_by_month: bool = True
    limit_with_several: bool = True  # False if the limit is only for a site with one inverter
    limit_caps_export: bool = False  # the same figure also limits export
    ratchet: bool = False  # a limit that breaks rises to the month's peak

    @property
    def limits_with_windows(self) -> bool:
        return self.limit in ("timed", "all_day")


class Doubt(Model):
    """A behaviour that is not verified. It is taken to be absent until the installer confirms it."""

    id: str
    question: Phrase
    if_so: dict[str, Any]  # the abilities that change


class Note(Model):
    """A sentence that is printed under a screen's settings."""

    words: Phrase
    when: Condition = "always"


class Screen(Model):
    """One screen of the device, in its own words. A setting's value may be a name in braces, such as {floor}."""

    title: str
    settings: dict[str, str] = {}
    table: Literal["windows", "slots", "limits"] | None = None
    columns: dict[Column, str] = {}
    when: Condition = "always"
    notes: list[Note] = []


class Controller(Model):
    id: str = ""
    name: Phrase
    standby_kw: Annotated[float, Field(ge=0, le=1e4)] = 0.0  # typical hardware, which the window fills in
    hybrid: bool = False
    inverter_sizes_kw: list[Annotated[float, Field(gt=0)]] = []
    can: Abilities = Abilities()
    doubts: Annotated[list[Doubt], Field(max_length=100)] = []
    screens: list[Screen] = []

    @model_validator(mode="after")
    def _doubts_are_abilities(self) -> Self:
        self.abilities([doubt.id for doubt in self.doubts])
        return self

    @property
    def title(self) -> str:
        return restored(self.name)

    def abilities(self, confirmed: list[str]) -> Abilities:
        changes = {key: value for doubt in self.doubts if doubt.id in confirmed for key, value in doubt.if_so.items()}
        return validated(Abilities, dict(self.can) | changes) if changes else self.can


def _paths() -> dict[str, Path]:
    """The user's own replace those that are shipped."""
    folders = (RESOURCES / "controllers", user_folder() / "controllers")
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.json"))}


def library_controller(name: str) -> Controller:
    paths = _paths()
    if name not in paths:
        raise InputError(unknown(name, [GENERIC, *paths]), "controller")
    return read_model(Controller, paths[name]).but(id=name)


def controller_titles() -> dict[str, str]:
    titles = {GENERIC: text("Generic: not yet chosen")}
    for name, path in _paths().items():
        try:
            titles[name] = library_controller(name).title
        except InputError:
            titles[name] = path.name  # choosing it reports what is wrong
    return titles
