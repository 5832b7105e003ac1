"""Opening and saving projects. An opened project holds all its data and needs no other file."""

from datetime import date
from pathlib import Path
from typing import Any

from engine.files import write_json
from engine.folders import RESOURCES
from engine.project import Project
from engine.project.site import FileSource, MonthByHour, SolarFile, SolarSeries, TypicalDays
from engine.readers.day_tables import DAY_HEADINGS, read_month_by_hour, read_typical_days
from engine.schema import naming, read_model, under_key, unknown, validated
from engine.text import InputError

EXAMPLES = RESOURCES / "examples"
EXAMPLE_PREFIX = "example:"
DEFAULT_EXAMPLE = "example:office"
SUFFIX = ".sunquote"


def example_names() -> list[str]:
    return sorted(path.stem for path in EXAMPLES.glob("*.json"))


def project_path(source: str | Path) -> Path:
    name = str(source).removeprefix(EXAMPLE_PREFIX)
    if name == str(source):
        return Path(source)
    if name not in example_names():
        raise InputError(unknown(name, example_names()), "example")
    return EXAMPLES / f"{name}.json"


def load_project(source: str | Path) -> Project:
    """A project file, or `example:NAME`."""
    path = project_path(source)
    project = read_model(Project, path)
    with naming(path):
        return with_data(project, path.parent)


def save_project(project: Project, path: Path) -> None:
    write_json(path, project.dump())


def with_data(project: Project, folder: Path) -> Project:
    """Read the files that a project names into it, and pin what would otherwise change with the date."""
    site = project.site
    with under_key("site.load"):
        load = _read_source(site.load, folder)
    with under_key("site.solar"):
        solar = _read_source(site.solar, folder)
    return project.but(site=site.but(load=load, solar=solar, year=site.year or date.today().year - 1))


def _read_source(source: Any, folder: Path) -> Any:
    if isinstance(source, FileSource):
        from engine.readers.intervals import read_series

        series = read_series(folder / source.paths[0], source)
        if isinstance(source, SolarFile):
            return validated(SolarSeries, {**dict(series), "rated_kwp": source.rated_kwp, "ac": source.ac})
        return series
    if not isinstance(source, TypicalDays | MonthByHour) or source.path is None:
        return source
    path = folder / source.path.replace("\\", "/")
    if isinstance(source, TypicalDays):
        table = dict(zip(DAY_HEADINGS, read_typical_days(path).tolist(), strict=True))
    else:
        table = {"kw": read_month_by_hour(path).tolist()}
    return validated(type(source), {**dict(source), **table, "path": None, "source": path.name})
