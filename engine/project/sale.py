"""The record of a sale: each revision that was issued, and how it ended. A revision never changes."""

import hashlib
from datetime import date, timedelta
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.base.schema import Model, Phrase
from engine.base.text import InputError, text

MOST_REVISIONS = 200
EXPIRING_WITHIN = timedelta(days=7)
Outcome = Literal["won", "lost"]
Status = Literal["draft", "sent", "expiring", "expired", "won", "lost"]
Attachment = Annotated[list[str], Field(max_length=2000)]  # the keys of its parts in `Sale.parts`, in order
Months = Annotated[list[float], Field(min_length=12, max_length=12)]


class Figures(Model):
    """The headline figures of a quote, as they were worked out on the day."""

    pv_kwp: float
    battery_kwh: float
    total: float | None  # with VAT; a PPA has none
    saving: float  # the system's own, in year 1
    payback_years: float | None
    npv: float  # the customer's


class Revision(Model):
    number: str  # the quote's
    issued: date
    valid_until: date
    is_dated_by_hand: bool = False
    customer: str
    figures: Figures
    first_year: Annotated[dict[str, Months], Field(max_length=20)]  # by month, for the yearly check
    changes: Annotated[list[Phrase], Field(max_length=50)] = []  # since the revision before
    letterhead: str  # a digest of the firm's details
    project: Attachment  # the inputs that gave it, as a whole project file with its result
    pdf: Attachment


class Sale(Model):
    revisions: Annotated[list[Revision], Field(max_length=MOST_REVISIONS)] = []
    outcome: Outcome | None = None
    accepted: int | None = None  # the revision that was signed, counted from 1
    parts: dict[str, Annotated[str, Field(max_length=40_000_000)]] = {}  # which the attachments share

    @model_validator(mode="after")
    def _accepted_exists(self) -> Self:
        if self.accepted is not None:
            try:
                self.revision(self.accepted)
            except InputError as error:
                raise InputError(error.message, "accepted") from None
        return self

    @property
    def latest(self) -> Revision | None:
        return self.revisions[-1] if self.revisions else None

    @property
    def mark(self) -> str:
        """The same in every copy of a quote that has been issued, and in no other."""
        return hashlib.sha256("".join(self.revisions[0].project).encode()).hexdigest()[:16] if self.revisions else ""

    def revision(self, number: int) -> Revision:
        """Counted from 1."""
        if not self.revisions:
            raise InputError(text("This quote has not been issued. Write its PDF in the window, or use 'issue'."))
        if not 1 <= number <= len(self.revisions):
            raise InputError(
                text("There is no revision {number}. Choose 1 to {last}.", number=number, last=len(self.revisions))
            )
        return self.revisions[number - 1]

    def ended(self, outcome: Outcome | None, accepted: int | None = None) -> "Sale":
        """None opens it again. By default, a sale is won on the revision that was accepted, or else its latest."""
        return self.but(
            outcome=outcome,
            accepted=(accepted or self.accepted or len(self.revisions) or None) if outcome == "won" else None,
        )


def status_of(outcome: Outcome | None, valid_until: date | None, today: date) -> Status:
    """`valid_until` is the latest revision's, if there is one."""
    if outcome:
        return outcome
    if valid_until is None:
        return "draft"
    if valid_until < today:
        return "expired"
    return "expiring" if valid_until - today <= EXPIRING_WITHIN else "sent"
