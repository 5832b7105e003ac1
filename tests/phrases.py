"""Every English phrase that needs translating. `python -m tests.phrases` lists those that Thai lacks."""

import ast
import json
import pkgutil
from importlib import import_module

import engine
from engine.base.folders import RESOURCES, ROOT
from engine.base.schema import MONEY, Model
from engine.base.text import LANGUAGES, MONTHS
from engine.project.extras import VARIABLES


def _models(base):
    return [base, *(each for child in base.__subclasses__() for each in _models(child))]


def english():
    phrases = list(MONTHS)
    for path in sorted([*ROOT.glob("engine/**/*.py"), *ROOT.glob("gui/**/*.py")]):
        calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
        phrases += [
            call.args[0].value
            for call in calls
            if getattr(call.func, "id", "") in ("text", "tr") and call.args and isinstance(call.args[0], ast.Constant)
        ]
    for module in pkgutil.walk_packages(engine.__path__, "engine."):
        import_module(module.name)
    for spec in [*(spec for model in _models(Model) for spec in model.inputs().values()), *VARIABLES.values()]:
        phrases += [spec.label, spec.help, spec.blank, spec.unit, *spec.choices.values()]
    symbols = {"", "%", "°", "W", "kW", "MW", "Wh", "kWh", "MWh", "kWp", "kvar", "LFP", "NMC", *LANGUAGES.values()}
    return [phrase for phrase in dict.fromkeys(phrases) if not set(phrase.removeprefix(MONEY).split("/")) <= symbols]


def thai():
    return json.loads((RESOURCES / "translations" / "th.json").read_text(encoding="utf-8"))


if __name__ == "__main__":
    print(*(json.dumps(phrase, ensure_ascii=False) for phrase in english() if phrase not in thai()), sep="\n")
