"""The years that a quote is tuned and priced on. A project chooses one basis, and all else only reads its fields."""

from dataclasses import dataclass

from engine.base.text import text

THE_STUDY_YEAR = 0  # as a number of made-up years


@dataclass(frozen=True)
class Basis:
    # How many made-up years: to price on; to tune on, while evolving and while polishing; and for P50 and P90.
    quoted_years: int
    tuning_years: tuple[int, int]
    spread_years: int
    # Those years drift, and have clouds and a real site's ups and downs. Otherwise they are the study year's days, shuffled.
    is_lifelike: bool
    # Each month's import limit may be solved with that month's peaks known. Otherwise it is set ahead, and may break.
    knows_the_peaks: bool
    # A score is exact, so the search simulates the whole life in full precision. Otherwise it is an estimate.
    is_exact: bool
    bill_before_label: str
    limits_note: str
    rules_note: str


EXPECTED = Basis(
    quoted_years=100,
    tuning_years=(10, 48),
    spread_years=100,
    is_lifelike=True,
    knows_the_peaks=False,
    is_exact=False,
    bill_before_label=text("Expected utility bill for a year, without the system"),
    limits_note=text("A busy month may break its limit. The quote allows for that."),
    rules_note=text("The surplus and the cycles are those of the load data's own year."),
)
STUDY_YEAR = Basis(
    quoted_years=THE_STUDY_YEAR,
    tuning_years=(THE_STUDY_YEAR, THE_STUDY_YEAR),
    spread_years=40,
    is_lifelike=False,
    knows_the_peaks=True,
    is_exact=True,
    bill_before_label=text("Utility bill today, for a year"),
    limits_note=text("Re-set the limits each year as the system ages."),
    rules_note="",
)
BASES = {"expected": EXPECTED, "study_year": STUDY_YEAR}
