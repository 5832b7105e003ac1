"""Data credits, and the licences of the libraries that SunQuote runs on."""

import re
from importlib import metadata

from engine.base.folders import RESOURCES

QT_COPYRIGHT = "Copyright (C) The Qt Company Ltd. and other contributors."
GATHERED = RESOURCES / "THIRD-PARTY.txt"  # written by the build, which leaves out the packages' own records
LIBRARIES = (
    "PySide6-Essentials", "pyqtgraph", "numpy", "pandas", "scipy", "numba", "highspy", "pydantic", "openpyxl", "pillow",
    "platformdirs", "pvlib", "holidays", "lxml", "python-calamine", "typst", "shapely", "pypdfium2",
)  # fmt: skip


def credits_text() -> str:
    files = [
        RESOURCES / "CREDITS.txt",
        RESOURCES / "fonts" / "OFL.txt",
        *sorted((RESOURCES / "licences").glob("*.txt")),
    ]
    libraries = GATHERED.read_text(encoding="utf-8") if GATHERED.exists() else library_licences()
    return "\n\n".join([*(file.read_text(encoding="utf-8") for file in files), libraries])


def library_licences() -> str:
    """Of the libraries installed here, and of all that they need in turn."""
    found: dict[str, metadata.Distribution] = {}
    wanted = list(LIBRARIES)
    while wanted:
        try:
            package = metadata.distribution(wanted.pop())
        except metadata.PackageNotFoundError:  # needed on another platform only
            continue
        if found.setdefault(package.name.lower(), package) is package:
            wanted += [re.split(r"[^\w.-]", need)[0] for need in package.requires or [] if "extra" not in need]
    return "\n\n".join(_licence(found[name]) for name in sorted(found))


def _licence(package: metadata.Distribution) -> str:
    files = [
        file
        for file in package.files or []
        if ".dist-info" in file.parts[0] and re.search("licen[cs]e|copying|notice", str(file), re.IGNORECASE)
    ]
    texts = [file.read_binary().decode("utf-8", errors="replace") for file in files]
    stated = (
        package.metadata.json.get("license_expression")
        or str(package.metadata.json.get("license", "")).partition("\n")[0]
    )
    return "\n\n".join([f"{'=' * 70}\n{package.name} {package.version}: {stated}", *texts])
