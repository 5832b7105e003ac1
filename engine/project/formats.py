"""The model is today's. What a file of an earlier format left unsaid is written down here, before it is validated."""

from typing import Any

from engine.base.text import InputError, text

FORMAT = 3
Sections = dict[str, dict[str, Any]]
FORMAT_2: Sections = {
    "pv": {"mixes_inverters": False},
    "site": {"as_a_home": False},
    "finance": {"mean_ft": None, "loan_is_net": True},
    "ppa": {"rounds_terms": False},
    "pricing": {"marks_up_examples": True},
}
OLD_ARRAY = {"faces": [{"share": 1.0, "tilt_degrees": 15.0, "azimuth_degrees": 180.0}], "as_real_roofs": False}
FORMAT_1: Sections = FORMAT_2 | {
    "search": {"basis": "study_year"},
    "control": {"monthly_levels": None},
    "pricing": {"marks_up_examples": True, "marks_up_defaults": True},
    "site": {"as_a_home": False, "keep_class": False},
}


def format_of(data: dict[str, Any]) -> int:
    version = data.get("format", 1)
    if type(version) is not int or version < 1:
        raise InputError(text("Enter a whole number."), "format")
    if version > FORMAT:
        raise InputError(
            text(
                "This project was saved by a newer SunQuote (format {version}). Update SunQuote to open it.",
                version=version,
            ),
            "format",
        )
    return version


def in_todays_format(data: dict[str, Any]) -> dict[str, Any]:
    version = format_of(data)
    if version == FORMAT:
        return data
    implied = FORMAT_1 if version == 1 else FORMAT_2
    data = {key: {} for key in implied if key != "site"} | data | {"format": FORMAT}
    data = _with_implied(data, implied)
    solar = data["site"].get("solar") if isinstance(data.get("site"), dict) else None
    if isinstance(solar, dict) and solar.get("kind") in ("place", "file"):
        data["site"] = data["site"] | {"solar": OLD_ARRAY | solar}
    load = data["site"].get("load") if isinstance(data.get("site"), dict) else None
    if isinstance(load, dict) and load.get("kind") == "bills":
        data["site"] = data["site"] | {"load": {"fills_in_periods": False} | load}
    if isinstance(proposal := data.get("proposal"), dict):
        data["proposal"] = _with_included_lines(proposal)
    if isinstance(data.get("options"), list):
        data["options"] = [_option(each) if isinstance(each, dict) else each for each in data["options"]]
    return data


def _with_implied(data: dict[str, Any], implied: Sections) -> dict[str, Any]:
    return data | {key: inputs | data[key] for key, inputs in implied.items() if isinstance(data.get(key), dict)}


def _option(option: dict[str, Any]) -> dict[str, Any]:
    """One that was pinned inherits nothing from its project, and had format 1's defaults in either format.

    Any other inherits all but its own pricing.
    """
    implied = FORMAT_1 if option.get("design") else {"pricing": FORMAT_2["pricing"]}
    return _with_included_lines(_with_implied(option, implied))


def _with_included_lines(section: dict[str, Any]) -> dict[str, Any]:
    """The lines that a package included were copied from the price book at no price. Any other was charged."""
    if not isinstance(section.get("items"), list):
        return section

    def marked(item: Any) -> Any:
        if not isinstance(item, dict) or not item.get("from_book"):
            return item
        return {"in_packages": item.get("unit_price") == 0} | item

    return section | {"items": [marked(item) for item in section["items"]]}
