"""Moves whatever cannot be used out of the way in the user's folder, keeps it, and says so.

A file that cannot be opened may be sound, so it stays where it is.
"""

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from engine.base.files import Unreadable, is_unread, read_json
from engine.base.folders import STAND_INS, log_path, real_user_folder, recovery_folder, user_folder
from engine.base.schema import read_model, validated
from engine.base.text import InputError, joined, text
from engine.project.connection import ConnectionRules, own_rules_path
from engine.store.price_book import PriceBook, price_book_path
from engine.store.quote_list import QuoteList, quote_list_path
from engine.store.settings import Settings, save_settings, settings_path
from engine.tariffs.adjustments import own_path
from engine.tariffs.library import OWN_PREFIX, library_tariff
from engine.tariffs.model import Tariff

_told_of: dict[Path, set[Path]] = {}  # by folder, the files that cannot be opened: they are not told of at every save


def user_files() -> dict[Path, Callable[[], object]]:
    """Each file that the user may have, and how it is read."""
    readers: dict[Path, Callable[[], object]] = {
        settings_path(): partial(read_model, Settings, settings_path()),
        price_book_path(): partial(read_model, PriceBook, price_book_path()),
        quote_list_path(): partial(read_model, QuoteList, quote_list_path()),
        own_rules_path(): partial(read_model, ConnectionRules, own_rules_path()),
        own_path(): partial(library_tariff, "th-3.2-mv"),  # which takes its Ft and VAT from that file
    }
    with suppress(OSError):
        for path in sorted(own_path().parent.glob(f"{OWN_PREFIX}*.json")):
            readers[path] = partial(read_model, Tariff, path)
    return readers


def damaged_files() -> dict[Path, str]:
    """With what is wrong with each."""
    return {path: problem.message for path, problem in _problems().items() if not isinstance(problem, Unreadable)}


def set_aside_damaged() -> list[str]:
    """What to tell the user. Afterwards, everything in `user_folder()` that can be opened can be used."""
    if user_folder() != real_user_folder():
        return []
    notices = _clear_the_way()
    problems = _problems()
    locked = {path for path, problem in problems.items() if isinstance(problem, Unreadable)}
    damaged = {path: problem.message for path, problem in problems.items() if path not in locked}
    is_starting = user_folder() not in _told_of
    notices += [_left_alone(path) for path in sorted(locked - _told_of.get(user_folder(), set()))]
    _told_of[user_folder()] = locked
    for path, problem in damaged.items():
        notices.append(_mend_settings(problem) if path == settings_path() else set_aside(path, problem))
    stuck = damaged_files() if damaged else {}
    cannot_start = is_starting and locked & {own_path(), own_rules_path()}  # every project is made with these
    if stuck or cannot_start or not _can_look_in(own_path().parent):
        usable = [path for path in user_files() if os.path.lexists(path) and path not in {*stuck, *locked}]
        notices.append(_use_stand_in(usable))
    return notices


def _left_alone(path: Path) -> str:
    return joined([Unreadable(path).message, text("It was left as it is.")])


def set_aside(path: Path, problem: str) -> str:
    """Move it to the top of the user's folder, under a name that no earlier copy has. Returns what to say."""
    if is_unread(path):
        return _left_alone(path)
    marks = ("damaged" if number == 1 else f"damaged-{number}" for number in count(1))
    names = (real_user_folder() / f"{path.stem}.{mark}{path.suffix}" for mark in marks)
    kept = next(name for name in names if not os.path.lexists(name))
    try:
        path.rename(kept)
    except OSError:
        return joined([problem, text("{file} was left as it is, and is not in use.", file=str(path))])
    return joined([problem, text("It was set aside as {file}.", file=str(kept))])


def _clear_the_way() -> list[str]:
    """Of files where folders belong, and the reverse."""
    notices = []
    for folder in (own_path().parent, recovery_folder()):
        if os.path.lexists(folder) and not os.path.isdir(folder):  # noqa: PTH112 (this one never raises)
            notices.append(set_aside(folder, text("{file} should be a folder.", file=folder.name)))
    if os.path.isdir(log_path()):  # noqa: PTH112
        notices.append(set_aside(log_path(), text("{file} should be a file.", file=log_path().name)))
    return notices


def _can_look_in(folder: Path) -> bool:
    try:
        (folder / "anything").stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError)
    return True


def _problems() -> dict[Path, InputError]:
    problems = {path: _problem(path, read) for path, read in user_files().items() if os.path.lexists(path)}
    return {path: problem for path, problem in problems.items() if problem}


def _problem(path: Path, read: Callable[[], object]) -> InputError | None:
    try:
        read()
    except InputError as error:
        return error
    except (OSError, MemoryError):
        return Unreadable(path)
    except Exception:  # no content whatever may keep the window shut
        return InputError(text("{file} is damaged.", file=path.name))
    return None


def _mend_settings(problem: str) -> str:
    """One bad value does not cost the firm its name and prices."""
    try:
        given = read_json(settings_path())
    except InputError:
        given = {}
    sound = {
        key: value
        for key, value in given.items()
        if _problem(settings_path(), partial(validated, Settings, {key: value})) is None
    }
    notice = set_aside(settings_path(), problem)
    if sound and not os.path.lexists(settings_path()):
        with suppress(InputError):
            save_settings(validated(Settings, sound))
            return joined([notice, text("Your other settings are still in use.")])
    return notice


def _use_stand_in(usable: list[Path]) -> str:
    """Read from a copy that lacks what could not be moved. Nothing is saved there, as it would not last."""
    real = real_user_folder()
    stand_in = Path(os.devnull) / "nothing"  # holds no files, for when no copy can be made
    with suppress(OSError):
        stand_in = Path(tempfile.mkdtemp(prefix="sunquote-"))
        atexit.register(shutil.rmtree, stand_in, ignore_errors=True)
        for path in usable:
            copy = stand_in / path.relative_to(real)
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(path, copy)
    STAND_INS[real] = stand_in
    return text(
        "Settings, products and tariffs cannot be saved until {folder} can be read and changed. Check its permissions, then start SunQuote again.",
        folder=str(real),
    )
