"""The shipped Thai tariffs, and the user's own."""

import hashlib
import re
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from engine.base.files import read_json, write_json
from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import read_model, unknown, validated
from engine.base.text import InputError, joined, restored, stored, text
from engine.tariffs.adjustments import Adjustments, add_adjustments, adjustment_inputs
from engine.tariffs.model import Tariff
from engine.tariffs.renewal import lapsed

LEVELS = {"lv": text("low voltage"), "mv": text("12–33 kV"), "hv": text("69 kV and over")}
OWN_PREFIX = "my-"
THAI_RULES = {"currency": "THB", "round_lines": True, "holiday_calendar": "thailand"}


@cache
def _schedules() -> dict[str, dict[str, Any]]:
    return {
        path.stem: read_json(path)
        for path in sorted((RESOURCES / "tariffs").glob("th-*.json"), key=lambda path: path.stem)
    }


def _own_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted((user_folder() / "tariffs").glob(f"{OWN_PREFIX}*.json"))}


def _shipped_titles() -> dict[str, str]:
    return {
        f"{stem}-{level}": joined([restored(schedule["name"]), words], ", ")
        for stem, schedule in _schedules().items()
        for level, words in LEVELS.items()
        if level in schedule["levels"]
    }


def tariff_titles() -> dict[str, str]:
    """Every tariff's id and name, the user's own first."""
    own = {}
    for name, path in _own_paths().items():
        try:
            own[name] = read_model(Tariff, path).title
        except InputError:
            own[name] = path.name  # choosing it reports what is wrong
    return own | _shipped_titles()


def schedule_titles() -> dict[str, str]:
    """Each shipped schedule's number and name."""
    return {stem.removeprefix("th-"): restored(schedule["name"]) for stem, schedule in _schedules().items()}


def is_home(tariff: Tariff) -> bool:
    return (tariff.library_id or "").startswith("th-1.")


def library_tariff(name: str, month: date | None = None) -> Tariff:
    """As it stood in a month; by default, the latest."""
    if name in _own_paths():
        return read_model(Tariff, _own_paths()[name]).but(library_id=name)
    titles = _shipped_titles()
    if name not in titles:
        raise InputError(unknown(name, [*titles, *_own_paths()]), "id")
    stem, _, level = name.rpartition("-")
    schedule = _schedules()[stem]
    data = THAI_RULES | schedule["every_level"] | schedule["levels"][level]
    for start, change in sorted(schedule.get("changes", {}).items()):
        if month is None or date.fromisoformat(start) <= month:
            data |= change.get(level, {})
    data |= {"name": stored(titles[name]), "rates_date": schedule["rates_date"], "library_id": name}
    return validated(Tariff, data | adjustment_inputs(month, stem.removeprefix("th-")))


def latest(tariff: Tariff) -> Tariff:
    """The library's present version of a tariff that was copied from it; otherwise the tariff itself."""
    if not tariff.library_id or tariff.library_id not in tariff_titles():
        return tariff
    present = library_tariff(tariff.library_id)
    if tariff.library_id.startswith(OWN_PREFIX):  # its file keeps the Ft and VAT that it was stored with
        if tariff.ft_until and present.ft_until and tariff.ft_until > present.ft_until:
            present = present.but(ft_rate=tariff.ft_rate, ft_until=tariff.ft_until)
        if tariff.vat_until and present.vat_until and tariff.vat_until > present.vat_until:
            present = present.but(vat_rate=tariff.vat_rate, vat_until=tariff.vat_until)
    return present


def as_in_month(tariff: Tariff, month: date) -> Tariff:
    return (
        library_tariff(tariff.library_id, month)
        if tariff.library_id in _shipped_titles() and tariff.library_id
        else tariff
    )


def spelled_out(data: Any, day: date | None = None) -> Any:
    """A project's `{"id": ...}` as a whole tariff, by default the latest. Other keys beside the id replace the library's."""
    if not isinstance(data, dict) or "id" not in data:
        return data
    return library_tariff(str(data["id"]), day).dump() | {key: value for key, value in data.items() if key != "id"}


def alternatives(tariff: Tariff) -> list[Tariff]:
    """The other tariffs open to a customer: the same class and voltage, and not closed to newcomers."""
    stem, _, level = (tariff.library_id or "").rpartition("-")
    names = [f"th-{other}-{level}" for other in _schedules().get(stem, {}).get("may_switch_to", [])]
    return [library_tariff(name) for name in names if name in _shipped_titles()]


def save_own(tariff: Tariff) -> Tariff:
    """Keep a tariff in the user's folder, under its name."""
    path = user_folder() / "tariffs" / f"{own_id(tariff)}.json"
    write_json(path, tariff.but(library_id=None).dump(), make_folder=True)
    return tariff.but(library_id=path.stem)


def own_id(tariff: Tariff) -> str:
    name = str(restored(tariff.name)).strip()
    if not name:
        raise InputError(text("Give the tariff a name first."), "name")
    slug = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:40]
    exact = re.fullmatch(r"[A-Za-z0-9]+( [A-Za-z0-9]+)*", name) and len(name) <= 40
    return OWN_PREFIX + (slug if exact else f"{slug}-{hashlib.sha256(name.encode()).hexdigest()[:6]}".lstrip("-"))


def delete_own(name: str) -> None:
    _own_paths()[name].unlink()


def read_shared(path: Path) -> Tariff | None:
    """A colleague's file. A tariff is returned; Ft and VAT updates are merged into the user's own."""
    if "ft" not in read_json(path):
        return read_model(Tariff, path)
    add_adjustments(read_model(Adjustments, path))
    return None


def tariff_notes(tariff: Tariff, on: date) -> list[str]:
    """Doubts about a tariff, and whether its Ft or VAT has run out by a date."""
    notes = [restored(doubt) for doubt in tariff.doubts]
    for index in sorted(set(range(len(tariff.names))) - set(tariff.week().ravel().tolist())):
        notes.insert(
            0,
            text(
                "The period '{name}' never applies, because those above it take all its times. Move it up.",
                name=tariff.names[index],
            ),
        )
    if abs(tariff.ft_rate) > max(block.rate for period in tariff.periods for block in period.steps):
        notes.insert(
            0,
            text(
                "An Ft of {ft:g} is more than any energy rate. If it is in satang, divide it by 100.", ft=tariff.ft_rate
            ),
        )
    return [*lapsed(tariff, on), *notes]


def date_note(tariff: Tariff) -> str:
    if tariff.rates_date is None:
        return ""
    return text("The rates are as known on {day}. Check them against a recent bill.", day=tariff.rates_date)
