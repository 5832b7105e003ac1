"""Which negative readings of a load are a site's solar export, and which are strays."""

import numpy as np

from engine.base.arrays import Flags
from engine.profiles.net_load import MOST_EXPORT_AT_NIGHT, is_daylight
from engine.readers.readings import Readings
from engine.readers.stamps import DAY_SECONDS, HOUR

FEWEST_DAYS = 10  # with export; or a third of the days of a short file
DEEPEST = 3.0  # times the depth that 95% of negative readings stay within


def exported(readings: Readings) -> Flags:
    """Export comes by day, and on many days. None of the readings is export unless it does."""
    negative = readings.kw < 0
    if not negative.any():
        return negative
    depth = np.maximum(-readings.kw, 0)
    believable = negative & (depth <= DEEPEST * np.quantile(depth[negative], 0.95))
    by_day = believable & is_daylight(readings.starts % DAY_SECONDS / HOUR)
    day = readings.starts // DAY_SECONDS
    is_regular = len(np.unique(day[by_day])) >= min(FEWEST_DAYS, len(np.unique(day)) / 3)
    follows_the_sun = depth[by_day].sum() >= (1 - MOST_EXPORT_AT_NIGHT) * depth[believable].sum()
    return by_day & is_regular & follows_the_sun
