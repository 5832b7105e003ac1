"""What the commands share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from engine import InputError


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
        option = "TARIFF" if error.field == "id" else "--" + error.field.partition(".")[0].replace("_", "-")
        raise InputError(error.message, error.field and option) from None
