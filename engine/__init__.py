"""SunQuote's calculations. The names in `__all__` are the public API; every submodule is private."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from engine.base.text import InputError

__version__ = "1.0.0"
__all__ = ["InputError", "__version__", "quote"]


def quote(project: str | Path, *, bound: bool = True) -> dict[str, Any]:
    """Design a project file, or `example:NAME`, and return what `sunquote run --json` writes.

    Raises `InputError` when the project or one of its data files cannot be used.
    """
    from engine.report.output.figures import as_json
    from engine.store.projects import load_project
    from engine.study import run_study, with_bound, with_what_if

    result = run_study(load_project(project))
    for what_if in result.project.what_ifs:
        result = with_what_if(result, what_if)
    return as_json(with_bound(result) if bound else result)
