"""Whether two sets of inputs give the same figures."""

import hashlib
import json
from typing import Any

from engine.project import Project

FIELDS_NOT_IN_DIGEST = {"format", "name", "proposal", "roof_picture", "what_ifs", "options", "result", "sale"}


def changes_between(project: Project, other: Project) -> dict[str, Any]:
    """The other's sections, as plain data, where they would give other figures."""
    keys = {key for key, section in other if key not in FIELDS_NOT_IN_DIGEST and section != getattr(project, key)}
    changes = other.model_dump(mode="json", by_alias=True, include=keys)
    if other.proposal.items != project.proposal.items:
        changes["proposal.items"] = [item.dump() for item in other.proposal.items]
    return changes


def digest_of(project: Project) -> str:
    """Changes when an input that affects the figures does. Defaults are left out, so new keys do not alter it."""
    inputs = project.model_dump(mode="json", exclude=FIELDS_NOT_IN_DIGEST, exclude_defaults=True)
    if project.proposal.items:
        inputs["items"] = [
            (each.per, each.quantity, each.unit_price, each.band, each.in_packages) for each in project.proposal.items
        ]
    if ended := [each.library_id for each in project.finance.incentives if project.has_ended(each)]:
        inputs["ended"] = ended
    if not project.basis.is_lifelike:  # which has no use for a second year
        inputs["site"]["load"].pop("other_year", None)
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:16]
