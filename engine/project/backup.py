"""What the battery must carry when the grid fails."""

from typing import Annotated, Self

from pydantic import model_validator

from engine.base.schema import PERCENT, Input, Model
from engine.base.text import InputError, text
from engine.project.equipment import MAX_SIZE

LONGEST_OUTAGE_HOURS = 72


class Backup(Model):
    load_kw: Annotated[
        float | None,
        Input(
            "Load to back up",
            "A steady load. With neither this nor a share, the whole load is backed up.",
            unit="kW",
            low=0.01,
            high=MAX_SIZE,
            blank="not given",
        ),
    ] = None
    load_share: Annotated[
        float | None,
        Input(
            "Or a share of the load",
            "Of what the site uses at each moment.",
            unit=PERCENT,
            low=0.01,
            high=1,
            blank="not given",
        ),
    ] = None
    hours: Annotated[
        float | None,
        Input(
            "Hours of backup wanted",
            "The search finds the cheapest sizes and reserve that last this long in nine outages of ten.",
            unit="hours",
            low=0.25,
            high=LONGEST_OUTAGE_HOURS,
            blank="not given",
        ),
    ] = None

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        if self.load_kw is not None and self.load_share is not None:
            raise InputError(text("The load to back up is given both in kW and as a share. Clear one."), "load_share")
        return self
