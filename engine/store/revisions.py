"""A project's revisions: what each was made from, its PDF, and what the next one will be."""

import json
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from engine.base.files import read_json, write_json
from engine.base.schema import naming, validated
from engine.base.text import InputError, text
from engine.project import Project
from engine.project.sale import Outcome, Sale
from engine.store.attachments import LONG_JSON_VALUE, packed, unpacked
from engine.store.data_files import named_files

NOT_SENT = {"sale", "what_ifs"}


def packed_inputs(project: Project) -> tuple[list[str], dict[str, str]]:
    data = project.model_dump(mode="json", by_alias=True, exclude=NOT_SENT)
    return packed(json.dumps(data, separators=(",", ":")).encode(), LONG_JSON_VALUE)


def inputs_of(sale: Sale, number: int) -> Project:
    """With the result that was quoted, and with no sale of its own."""
    content = unpacked(sale.revision(number).project, sale.parts)
    damaged = InputError(text("This revision is damaged. Use an earlier copy of the project file."))
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        raise damaged from None
    project = validated(Project, data)
    if named_files(project.site) or project.result is None:
        raise damaged
    return project


def latest_inputs(sale: Sale) -> Project | None:
    """None too if they are damaged, so that the next revision can still be issued."""
    with suppress(InputError):
        return inputs_of(sale, len(sale.revisions))
    return None


def pdf_of(sale: Sale, number: int) -> bytes:
    return unpacked(sale.revision(number).pdf, sale.parts)


def signed_revision(sale: Sale) -> int | None:
    """The one that was accepted; or else the latest."""
    return sale.accepted or len(sale.revisions) or None


def is_as_sent(project: Project, sent: Project | None) -> bool:
    """True if nothing that could reach the customer differs. A quote with no date is dated today."""
    if sent is None or project.result is None or sent.result is None:
        return False
    details = project.proposal.but(issued=project.day, revision=sent.proposal.revision)
    others = (key for key, _ in project if key not in {*NOT_SENT, "proposal", "result"})
    return (
        details == sent.proposal
        and project.result.design == sent.result.design
        and all(getattr(project, key) == getattr(sent, key) for key in others)
    )


def is_dated_by_hand(project: Project) -> bool:
    """Otherwise it has no date, or today's, or the one that its last revision was given."""
    day, last = project.proposal.issued, project.sale.latest
    is_left_over = last is not None and day == last.issued and not last.is_dated_by_hand
    return day not in (None, date.today()) and not is_left_over


def as_next_revision(project: Project) -> Project:
    day = project.day if is_dated_by_hand(project) else date.today()
    return project.but(proposal=project.proposal.but(issued=day, revision=len(project.sale.revisions) + 1))


def sale_in(path: Path) -> Sale:
    """An empty one, if there is no such file or it is no project."""
    with suppress(InputError):
        return validated(Sale, (path.is_file() and read_json(path).get("sale")) or {})
    return Sale()


def would_lose_revisions(path: Path, sale: Sale) -> bool:
    """True if the file has a revision that the sale lacks."""
    kept = sale_in(path).revisions
    return kept != sale.revisions[: len(kept)]


def record_outcome(path: Path, outcome: Outcome | None, accepted: int | None = None) -> Sale:
    """All else in the file stays as it is."""
    data: dict[str, Any] = read_json(path)
    with naming(path):
        sale = validated(Sale, data.get("sale") or {}).ended(outcome, accepted)
    write_json(path, data | {"sale": sale.dump()})
    return sale
