"""Runs mutmut over the code that makes prices, bills and cash flows: `python -m tools.mutants [COMMAND ...]`.

The arguments are mutmut's own, and `run` by default. Its settings are in pyproject.toml.
"""

import ast
import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib

from engine.base.folders import ROOT

COPY = ROOT / "build" / "mutation"


def with_plain_properties(source: str) -> str:
    """mutmut passes over decorated functions, so each `@property` becomes `name = property(name)`."""
    lines = source.splitlines()
    functions = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    for function in functions:
        if [ast.unparse(each) for each in function.decorator_list] == ["property"] and function.end_lineno:
            lines[function.decorator_list[0].lineno - 1] = ""
            lines[function.end_lineno - 1] += (
                f"\n{' ' * function.col_offset}{function.name} = property({function.name})"
            )
    return "\n".join(lines) + "\n"


def copy_the_project() -> None:
    """mutmut's results stay, so that it tries again only what has changed."""
    for folder in ("engine", "resources", "tests"):
        shutil.rmtree(COPY / folder, ignore_errors=True)
        shutil.copytree(ROOT / folder, COPY / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy2(ROOT / "pyproject.toml", COPY)
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["mutmut"]
    for pattern in settings["only_mutate"]:
        for path in COPY.glob(pattern):
            path.write_text(with_plain_properties(path.read_text(encoding="utf-8")), encoding="utf-8")
            shutil.copystat(ROOT / path.relative_to(COPY), path)


def main(arguments: list[str]) -> int:
    if importlib.util.find_spec("mutmut") is None:
        sys.exit("mutmut is not installed. Run: python -m pip install mutmut==3.10.0")
    if arguments[0] == "run":
        copy_the_project()
    elif not COPY.exists():
        sys.exit("There are no results yet. Run: python -m tools.mutants")
    environment = os.environ | {
        "OPENBLAS_NUM_THREADS": "1",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "SUNQUOTE_HOME": str(COPY / "home"),  # in place of conftest.py's
    }
    return subprocess.run([sys.executable, "-m", "mutmut", *arguments], cwd=COPY, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["run"]))
