"""Opening and saving projects. An opened project holds all its data and needs no other file."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine.base.files import read_json, write_json
from engine.base.folders import RESOURCES
from engine.base.schema import naming, read_model, under_key, unknown, validated
from engine.base.text import InputError, joined, text
from engine.project import Project
from engine.project.formats import format_of, in_todays_format
from engine.project.parts import Parts
from engine.project.saved import SavedQuote
from engine.project.site import LoadFile, LoadSeries, MonthByHour, SolarFile, TypicalDays
from engine.project.site_changes import ExistingSolar
from engine.project.supply import Supply
from engine.readers.day_tables import DAY_HEADINGS, read_month_by_hour, read_typical_days
from engine.readers.sources import load_readings, load_series, open_files, solar_readings, solar_series
from engine.store.data_files import files_outside, named_files
from engine.store.migration import migrated
from engine.store.revisions import would_lose_revisions
from engine.tariffs.model import Tariff

EXAMPLES = RESOURCES / "examples"
EXAMPLE_PREFIX = "example:"
DEFAULT_EXAMPLE = "example:office"
SUFFIX = ".sunquote"


def example_names() -> list[str]:
    return sorted(path.stem for path in EXAMPLES.glob("*.json"))


def example_titles() -> dict[str, str]:
    return {
        "home": text("A home, from six bills"),
        "shop": text("A shop with a loan, on two roof faces"),
        "office": text("An office with a battery"),
        "factory": text("A factory under a PPA"),
        "dissertation": text("The dissertation's large site, at 2020 prices"),
    }


def project_path(source: str | Path) -> Path:
    name = str(source).removeprefix(EXAMPLE_PREFIX)
    if name == str(source):
        return Path(source)
    if name not in example_names():
        raise InputError(unknown(name, example_names()), "example")
    return EXAMPLES / f"{name}.json"


class NamesOtherFolders(InputError):
    """A project from elsewhere names files that it may not read unasked."""

    def __init__(self, project: Path, files: list[Path]) -> None:
        words = text(
            "{project} asks for files outside its own folder. Saving the quote would copy their readings into it.",
            project=project.name,
        )
        super().__init__(joined([words, *map(str, files)], "\n"))
        self.files = files


def load_project(source: str | Path, may_read: Collection[Path] | None = None) -> Project:
    """A project file, or `example:NAME`. If `may_read` is given, no other file outside the project's folder is read."""
    path = project_path(source)
    data = read_json(path)
    with naming(path):
        project = validated(Project, data)
        outside = [] if may_read is None else files_outside(project.site, path.parent)
    if any(each not in (may_read or ()) for each in outside):
        raise NamesOtherFolders(path, outside)
    with naming(path):
        return migrated(with_data(project, path.parent), format_of(data))


def recovered(data: dict[str, Any], result: Any) -> tuple[dict[str, Any], SavedQuote | None]:
    """Unsaved inputs, which may be unfinished or of an earlier format, and their quote if that can be kept."""
    try:
        version = format_of(data)
    except InputError:
        return data, None
    for saved in (result, None):
        with suppress(InputError):
            project = migrated(validated(Project, data | {"result": saved}), version)
            return project.model_dump(mode="json", by_alias=True, exclude={"result", "sale"}), project.result
    site = {"supply": Supply().dump()} | (data.get("site") or {})
    unfinished = in_todays_format({"parts": Parts().dump()} | data | {"site": site})
    with suppress(InputError):
        return unfinished, validated(SavedQuote, result)
    return unfinished, None


def project_files(source: str | Path) -> list[Path]:
    """A project's own file, and the data files that it names."""
    path = project_path(source)
    names = named_files(read_model(Project, path).site)
    return [path, *(path.parent / name.replace("\\", "/") for name in names)]


def save_project(project: Project, path: Path) -> None:
    """Every input is written out, so none depends on the format's defaults."""
    if would_lose_revisions(path, project.sale):
        raise InputError(
            text("{file} holds revisions that were sent, which this would erase. Choose another name.", file=path.name)
        )
    write_json(path, project.dump())


def with_data(project: Project, folder: Path) -> Project:
    """Read the files that a project names into it."""
    site = project.site
    with under_key("site.load"):
        load = read_source(site.load, folder, project.tariff)
    with under_key("site.solar"):
        solar = read_source(site.solar, folder, project.tariff)
    existing = site.existing_solar
    if isinstance(site.load, LoadFile):
        existing = existing_solar_of(load, existing, has_sun=solar is not None)
    return project.but(site=site.but(load=load, solar=solar, existing_solar=existing))


def existing_solar_of(load: LoadSeries, entered: ExistingSolar | None, has_sun: bool) -> ExistingSolar | None:
    """What a file's flows show outranks what was entered, but for the panels' size."""
    shown = load.existing_solar
    if shown is None:
        return entered
    return (entered or shown).but(
        kwp=(entered and entered.kwp) or shown.kwp, load_is=shown.load_is if has_sun else "net"
    )


def read_source(source: Any, folder: Path, tariff: Tariff) -> Any:
    """A load or solar source with its data inside it."""
    if isinstance(source, LoadFile | SolarFile):
        opened = open_files([folder / path.replace("\\", "/") for path in source.paths])
        if source.mapping and source.mapping.lower().endswith(".json"):
            source = source.but(mapping=str(folder / source.mapping.replace("\\", "/")))
        if isinstance(source, SolarFile):
            return solar_series(opened, solar_readings(opened, source), source)[0]
        return load_series(load_readings(opened, source), source, tariff)[0]
    if not isinstance(source, TypicalDays | MonthByHour) or source.path is None:
        return source
    path = folder / source.path.replace("\\", "/")
    if isinstance(source, TypicalDays):
        table = dict(zip(DAY_HEADINGS, read_typical_days(path).tolist(), strict=True))
    else:
        table = {"kw": read_month_by_hour(path).tolist()}
    return validated(type(source), {**dict(source), **table, "path": None, "source": path.name})
