"""Wraps a built program folder as a portable zip and, if it is for Windows, an installer. Both go into dist/."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
DIST = HERE.parent / "dist"


def main(program: Path) -> None:
    source = (HERE.parent / "engine" / "__init__.py").read_text(encoding="utf-8")
    version = re.findall(r'__version__ = "(.+)"', source)[0]
    for_windows = (program / "SunQuote.exe").exists()
    name = f"SunQuote-{version}-{'windows' if for_windows else 'linux'}-portable"
    made = [Path(shutil.make_archive(str(DIST / name), "zip", program.parent, program.name))]
    if for_windows:
        makensis = shutil.which("makensis") or shutil.which(
            "makensis", path=os.path.expandvars(r"%ProgramFiles(x86)%\NSIS")
        )
        if makensis is None:
            sys.exit(
                "The zip is in dist/, but the installer needs NSIS. Install it (winget install NSIS.NSIS) and run this again."
            )
        made.append(DIST / f"SunQuote-{version}-setup.exe")
        # Wine here is 64-bit only, and NSIS for Windows ships only a 32-bit stub.
        target = "x86-unicode" if sys.platform == "win32" else "amd64-unicode"
        defines = {"VERSION": version, "PROGRAM": program, "OUTPUT": made[-1], "TARGET": target}
        subprocess.run(
            [
                makensis,
                "-V2",
                "-INPUTCHARSET",
                "UTF8",
                *(f"-D{key}={value}" for key, value in defines.items()),
                str(HERE / "installer.nsi"),
            ],
            check=True,
        )
    print(f"{program}: {sum(file.lstat().st_size for file in program.rglob('*')) / 2**20:.0f} MiB")
    for file in made:
        print(f"{file}: {file.stat().st_size / 2**20:.0f} MiB")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
