"""What must be written into a quote that was saved in format 1 or 2, for it to stay as it was signed.

`engine.project.formats` has already written down the inputs that the file implied.
"""

import hashlib
import json
import math
from dataclasses import replace
from typing import Any

from engine.project import Project
from engine.project.digest import FIELDS_NOT_IN_DIGEST, digest_of
from engine.project.estimates import FromPlace, RoofFace
from engine.project.extras import Option
from engine.project.formats import FORMAT, FORMAT_1
from engine.project.saved import SavedDesign
from engine.project.system import Inverters, System
from engine.system.catalogue import study_system
from engine.system.options import as_option


def migrated(project: Project, version: int) -> Project:
    """`version` is the format of the file that it was read from."""
    saved = project.result
    if version == FORMAT or (saved is None and not project.options):
        return project
    is_current = saved is not None and saved.inputs_digest == _old_digest(project)
    is_contracted = version == 1 and is_current
    kept = _as_contracted(project) if is_contracted else project
    options = [_with_the_discount(each, project) if is_current else each for each in project.options]
    kept = kept.but(options=[_option(each, project, kept, is_contracted) for each in options])
    if saved is None or not is_current:
        return kept
    designs = {key: _with_system(kept, getattr(saved, key)) for key in ("design", "passed_over", "optimised")}
    return kept.but(result=saved.but(inputs_digest=digest_of(kept), **designs))


def _with_the_discount(option: Option, project: Project) -> Option:
    """An option then had the quote's discount too, and a customer may hold that price."""
    return option if option.pricing else option.but(discount=project.pricing.discount)


def _option(option: Option, project: Project, kept: Project, is_contracted: bool) -> Option:
    if option.design is None and not (is_contracted and option.ppa):
        return option
    try:
        before = as_option(project, option)
    except ValueError:  # it no longer fits, which is said when it is priced
        return option
    is_pinned = option.inputs_digest == _old_digest(before)
    if is_contracted and option.ppa:
        option = option.but(ppa=_as_contracted(before).ppa)
    if not is_pinned:
        return option
    option = option.but(design=_with_system(before, option.design))
    return option.but(inputs_digest=digest_of(as_option(kept, option)))


def _old_digest(project: Project) -> str:
    """As formats 1 and 2 made it: without what was then a default, and with all that was not."""
    inputs: dict[str, Any] = project.model_dump(mode="json", exclude=FIELDS_NOT_IN_DIGEST, exclude_defaults=True)
    for key, old_defaults in FORMAT_1.items():
        section = inputs.pop(key, {}) | {name: getattr(getattr(project, key), name) for name in old_defaults}
        section.pop("from_products", None)
        if section := {name: value for name, value in section.items() if (name, value) not in old_defaults.items()}:
            inputs[key] = section
    inputs["site"]["load"].pop("fills_in_periods", None)
    solar = inputs["site"].get("solar", {})
    if isinstance(project.site.solar, FromPlace):
        solar.pop("as_real_roofs", None)
        if project.site.solar.faces == [RoofFace()]:
            del solar["faces"]
    if project.proposal.items:
        inputs["items"] = [(item.per, item.quantity, item.unit_price, item.band) for item in project.proposal.items]
    if not project.basis.is_lifelike:
        inputs["site"]["load"].pop("other_year", None)
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:16]


def _as_contracted(project: Project) -> Project:
    """Format 1 had an investor pay for a replacement on the contract's last day."""
    battery, term = project.battery, project.owner_years
    lives = [
        project.pv.inverter_life_years,
        *([battery.inverter_life_years, battery.replace_after_years] if battery else []),
    ]
    may_fall_due = any(life and term % life == 0 for life in lives) or bool(battery and battery.replace_at_health)
    if term < project.finance.years and may_fall_due and "hands_over_new" not in project.ppa.model_fields_set:
        return project.but(ppa=project.ppa.but(hands_over_new=True))
    return project


def _with_system(project: Project, design: SavedDesign | None) -> SavedDesign | None:
    if design is None:
        return None
    system = _as_quoted(project.but(old_system=System()), design.pv_kwp, design.battery_kwh, design.battery_kw)
    return design.but(system=system)


def _as_quoted(project: Project, kwp: float, kwh: float = 0.0, kw: float = 0.0) -> System:
    """It was simulated as a study, and priced with parts that were guessed from its sizes."""
    pv, battery = project.pv, project.battery
    package = None
    if pv.module and pv.packages and kwp:
        panels = kwp / pv.module.kwp
        package = min(range(len(pv.packages)), key=lambda row: abs(pv.packages[row].panels - panels))
    return replace(
        study_system(project, kwp, kwh, kw),
        inverters=_guessed_inverters(project, kwp, kwh, kw),
        battery=0 if kwh and battery and battery.module else None,
        package=package,
        solar_alone=_as_quoted(project, kwp) if kwh else None,
    )


def _guessed_inverters(project: Project, kwp: float, kwh: float, kw: float) -> Inverters:
    """The cheapest number of one model that reached the study's rating."""
    models, battery, needed = list(enumerate(project.pv.inverters)), project.battery, kwp / project.dc_ac_ratio
    hybrids = [(row, each) for row, each in models if each.hybrid]
    if kwh and battery and battery.hybrid and battery.module and hybrids:
        models, needed = hybrids, battery.hybrid_rating(needed, kw)
    sets = [(math.ceil(needed / each.kw - 1e-9), each.price, row) for row, each in models]
    if not sets or not needed:
        return ()
    count, _, row = min(sets, key=lambda each: each[0] * (each[1] + 1e-4))
    return ((row, count),)
