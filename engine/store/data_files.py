"""The data files that a project names, and which of them a project from elsewhere may read."""

import os
import re
import sys
from pathlib import Path, PureWindowsPath

from engine.base.text import InputError, text
from engine.project.site import LoadFile, MonthByHour, Site, SolarFile, TypicalDays

NETWORK_NAME = re.compile(r"\s*([\\/]{2}|[\\/]\?\?[\\/]|[A-Za-z][\w+.-]+://)")
REMOTE_DRIVE = 4  # from Windows' GetDriveType
MOST_LINKS = 40


def named_files(site: Site) -> list[str]:
    names: list[str] = []
    for source in (site.load, site.solar):
        if isinstance(source, LoadFile | SolarFile):
            is_a_file = source.mapping and source.mapping.lower().endswith(".json")
            names += [*source.paths, *([source.mapping] if source.mapping and is_a_file else [])]
        elif isinstance(source, TypicalDays | MonthByHour) and source.path:
            names.append(source.path)
    return names


def files_outside(site: Site, folder: Path) -> list[Path]:
    """Those that lie outside the project's folder. One on the network is refused without being touched."""
    folder = Path(os.path.realpath(folder))
    places = [_followed(folder, name) for name in named_files(site)]
    return [place for place in places if not place.is_relative_to(folder)]


def _followed(folder: Path, name: str) -> Path:
    """Where a name leads. Each link is read before it is followed, since even looking at a server sends it a password."""
    place, steps = folder, _steps(name, folder)
    links = 0
    while steps:
        step = steps.pop(0)
        place = place.parent if step == ".." else place / step
        if links < MOST_LINKS and (target := _link_target(place)):
            place, steps, links = place.parent, [*_steps(target, folder), *steps], links + 1
    if links == MOST_LINKS:
        raise InputError(text("{file} was not found. Check its name and folder.", file=name))
    return place


def _link_target(place: Path) -> str | None:
    """Of a link or a junction."""
    try:
        return re.sub(r"^\\\\\?\\(?=\w:)", "", str(place.readlink()))
    except (OSError, ValueError):
        return None


def _steps(name: str, folder: Path) -> list[str]:
    drive = PureWindowsPath(name).drive
    if NETWORK_NAME.match(name) or (drive and drive.lower() != folder.drive.lower() and _is_remote(drive)):
        raise InputError(
            text(
                "This project names {file}, which is on a network. Copy that file into the project's folder and name it "
                "there, or ask for the project as saved from the window, which holds its own data.",
                file=name,
            )
        )
    return list(Path(name.replace("\\", "/")).parts)


def _is_remote(drive: str) -> bool:
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(f"{drive}\\") == REMOTE_DRIVE)
    return False
