"""What Qt needs of a Linux system. bootstrap.py imports this before anything is installed."""

import ctypes
import sys

# What Qt's wheel expects of a Linux system: library, and its Debian package.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libX11-xcb.so.1": "libx11-xcb1",
}


def missing_packages(libraries: dict[str, str]) -> list[str]:
    missing = []
    for library, package in libraries.items() if sys.platform == "linux" else ():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return missing


def why_qt_cannot_start() -> str:
    """In English only, for the console."""
    if missing := missing_packages(QT_LIBRARIES | X11_LIBRARIES):
        return f"Qt cannot start, and some system packages are missing. On Debian or Ubuntu, run: sudo apt-get install {' '.join(missing)}"
    return "Qt cannot start on this display. Check DISPLAY and QT_QPA_PLATFORM, or use 'sunquote run PROJECT'."
