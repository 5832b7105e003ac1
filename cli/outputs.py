"""What the commands share."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from engine import InputError
from engine.base.folders import replaced_by_upgrade
from engine.project import Project
from engine.store.damaged import user_files
from engine.store.settings import load_settings

if TYPE_CHECKING:
    from engine.study.result import Result

_OPTIONS = {
    "id": "TARIFF",
    "channels": "--flow",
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


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work, to write over an input, the user's own files or the program, or to write a file twice."""
    taken = [*filter(None, inputs), *user_files()]
    with suppress(InputError, OSError):  # a command that needs the settings reports what is wrong with them
        if template := load_settings().template:
            taken.append(Path(template))
    for path in filter(None, outputs):
        if path.is_char_device():
            continue
        if any(same_file(path, other) for other in taken):
            raise InputError(f"{path} is already an input or another output. Choose another name.")
        if replaced_by_upgrade(path):
            raise InputError(f"{path} is in SunQuote's own folder, which an upgrade replaces. Choose another folder.")
        if not Path(os.path.realpath(path)).parent.is_dir() and not path.exists():
            raise InputError(f"The folder of {path} does not exist. Make it, or choose another.")
        taken.append(path)


def same_file(path: Path, other: Path) -> bool:
    """By any name: a link, another drive letter, or other capitals."""
    try:
        return path.samefile(other)
    except OSError:
        return Path(os.path.realpath(path)) == Path(os.path.realpath(other))
    except ValueError:  # not a name that a file could have
        return False


@contextmanager
def as_option() -> Iterator[None]:
    """Name the option that would mend a problem, in place of the project key."""
    try:
        yield
    except InputError as error:
        key = error.field.partition(".")[0]
        option = _OPTIONS.get(error.field) or _OPTIONS.get(key) or "--" + key.replace("_", "-")
        raise InputError(error.message, error.field and option) from None


def kept_secret(result: "Result", allow_leaks: bool, is_saved: bool) -> "Result":
    """A saved quote keeps its figures, so it is not changed unasked. Any other is priced again so as not to leak."""
    from engine.proposal.secrets import leaks, without_leaks
    from engine.study import on_other_terms

    found = [] if allow_leaks else leaks(result)
    stoppable = [leak.words for leak in found if leak.can_be_stopped]
    if stoppable and is_saved:
        raise InputError(f"{stoppable[0]} Run it again without --saved, or add --allow-leaks.")
    for leak in found:
        mended = " The customer's files are priced again without this." if leak.can_be_stopped else ""
        print(f"Warning: {leak.words}{mended}", file=sys.stderr)
    return on_other_terms(result, without_leaks(result.project)) if stoppable else result
