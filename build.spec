# A onedir build for Windows or Linux: the windowed SunQuote and the console sunquote-cli, sharing one set of libraries.
# Run it through `python bootstrap.py build` or `packaging/wine.sh`.
import re
import sys
import sysconfig
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

ROOT = Path(SPECPATH)
sys.path.insert(0, str(ROOT))

from engine import __version__
from engine.base.credits import GATHERED, library_licences

WINDOWS = sys.platform == "win32"

# Unused, or GPL-only (Qt's virtual keyboard, Lottie and Timeline), or Windows' own.
LEFT_OUT = re.compile(
    r"virtualkeyboard|lottie|bodymovin|timeline|qt6(quick|qml|pdf|network|designer|wayland|wlshell|eglfs)|opengl32sw"
    r"|pyside6/(qt/)?translations/|/plugins/(tls|networkinformation|generic|egldeviceintegrations|wayland[^/]*|platformthemes)/"
    r"|/platforms/(lib)?q(direct2d|eglfs|linuxfb|minimal|vnc|vkkhr|wayland)|/imageformats/(lib)?q(icns|pdf|tga|tiff|wbmp)"
    r"|^(ucrtbase|api-ms-win-[^/]*)\.dll$|^pvlib/data/|^pil/_avif|libavif|^holidays/locale/(?!(th|en_us)/lc_messages/th\.)"
    r"|^lxml/(includes|isoschematron)/|/tests/|\.(pyi|pxd|pyx|lib)$"
)

licences = Path(workpath) / GATHERED.name
beside_python = (Path(sys.base_prefix), Path(sysconfig.get_path("stdlib")))
python_licence = next((folder / "LICENSE.txt" for folder in beside_python if (folder / "LICENSE.txt").exists()), None)
licences.parent.mkdir(parents=True, exist_ok=True)
licences.write_text(
    f"Python {sys.version.split()[0]}\n\n{python_licence.read_text(encoding='utf-8') if python_licence else 'PSF License'}\n\n"
    + library_licences(),
    encoding="utf-8",
)

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "resources"),
        (str(ROOT / "docs"), "docs"),
        (str(ROOT / "templates"), "templates"),
        (str(licences), "resources"),
        *collect_data_files("holidays"),
    ],
    hiddenimports=[module for package in ("cli", "engine", "gui") for module in collect_submodules(package)],
    excludes=[
        "tkinter", "matplotlib", "IPython", "pytest", "hypothesis", "mypy", "pydantic.mypy", "PySAM",
        "setuptools", "pygments", "rich", "xlrd", "xlwt", "pyqtgraph.opengl", "pyqtgraph.examples", "PySide6.QtNetwork",
        "PySide6.QtTest", "scipy.stats", "scipy.signal", "scipy.ndimage", "scipy.special.cython_special", "lxml.objectify",
        "lxml.html", "sqlite3", "_ssl", "_hashlib",
    ],
    optimize=2,  # docstrings would be stored twice, once in each program
    # The compiled cache is keyed on these sources, so they must exist as files.
    module_collection_mode={f"engine.dispatch.{name}": "py" for name in ("kernel", "lanes", "modes")},
)


def kept(entries):
    return [entry for entry in entries if not LEFT_OUT.search(entry[0].replace("\\", "/").lower())]


def version_details(name):
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    words = {
        "ProductName": "SunQuote", "FileDescription": "SunQuote", "CompanyName": "SunQuote",
        "OriginalFilename": f"{name}.exe", "FileVersion": __version__, "ProductVersion": __version__,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in words.items()])
    parts = [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x0409, 1200])])]
    return info.VSVersionInfo(info.FixedFileInfo(filevers=numbers, prodvers=numbers), parts)


archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive, analysis.scripts, name=name, console=console, exclude_binaries=True, upx=False,  # UPX corrupts Qt's plugins
        icon=str(ROOT / "packaging" / "icon.ico") if WINDOWS else None, version=version_details(name) if WINDOWS else None,
    )
    # Windows ignores case, so the two names must differ by more than that.
    for name, console in (("SunQuote", False), ("sunquote-cli", True))
]
COLLECT(*programs, kept(analysis.binaries), kept(analysis.datas), name="SunQuote", upx=False)
