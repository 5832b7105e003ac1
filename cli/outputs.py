"""What the commands share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from engine import InputError
from engine.project import Project

if TYPE_CHECKING:
    from engine.study.result import Result

_OPTIONS = {
    "id": "TARIFF",
    "solar.column": "--solar-column",
    "solar.unit": "--solar-unit",
    "solar.rated_kwp": "--solar-kwp",
}


def saved_result(project: Project) -> "Result":
    from engine.study import reopen

    if project.result is None:
        raise InputError("This project has no saved design. Run it and save it in the window, or use 'run --save F'.")
    result = reopen(project)
    if result is None:
        raise InputError("The inputs have changed since the design was saved. Undo the change, or run and save again.")
    return result


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Refuse, before any work, to write over an input or to write one file twice."""
    taken = {path.resolve() for path in inputs}
    for path in filter(None, outputs):
        if path.resolve() in taken and path.resolve().parent != Path("/dev"):
            raise InputError(f"{path} is already an input or another output. Choose another name.")
        if not path.resolve().parent.is_dir() and not path.exists():
            raise InputError(f"The folder of {path} does not exist. Make it, or choose another.")
        taken.add(path.resolve())


@contextmanager
def as_option() -> Iterator[None]:
    """Name the option that would mend a problem, in place of the project key."""
    try:
        yield
    except InputError as error:
        option = _OPTIONS.get(error.field) or "--" + error.field.partition(".")[0].replace("_", "-")
        raise InputError(error.message, error.field and option) from None
