"""How real Thai roofs fall short of an ideal one, and differ. The figures are fitted to metered commercial rooftops, which
resources/CREDITS.txt credits. Those for homes are judgements."""

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.draws import even_exponentials, even_normals
from engine.project.estimates import RoofFace


def _faces(tilt: float, shares: dict[float, float]) -> list[RoofFace]:
    return [RoofFace(share=share, tilt_degrees=tilt, azimuth_degrees=azimuth) for azimuth, share in shares.items()]


# Where no roof is given. A business's is nearly flat and faces any way; a home's is steep, and its north side is not used.
LIKELY_FOR_A_BUSINESS = _faces(8, {180: 0.35, 90: 0.25, 270: 0.25, 0: 0.15})
LIKELY_FOR_A_HOME = _faces(25, {180: 0.5, 90: 0.25, 270: 0.25})

DUST = np.array([0.045, 0.04, 0.03, 0.015, 0, 0, 0, 0, 0, 0.005, 0.025, 0.04])  # lost beyond the rains', January first
NO_DRY_WINTER_BELOW, DRY_WINTER_ABOVE = 9.0, 12.0  # °N
MEAN_DOWNTIME = 0.008  # a median of 0.5% a year, and 2% at one roof in ten

# Standard deviations of the logarithm of the yield. Even a roof that is known has its own dirt, shade and workmanship.
UNKNOWN_ROOF_SPREAD, KNOWN_ROOF_SPREAD, OWN_YIELD_SPREAD = 0.07, 0.05, 0.04


def kept_by_month(latitude: float) -> Floats:
    """[12] the share of the output that dust and downtime leave."""
    dryness = np.interp(latitude, [NO_DRY_WINTER_BELOW, DRY_WINTER_ABOVE], [0, 1])
    return (1 - dryness * DUST) * (1 - MEAN_DOWNTIME)


def roof_factors(count: int, spread: float, rng: np.random.Generator) -> Floats:
    """[count, 1] with a mean of 1: what each of some roofs yields."""
    factors = np.exp(spread * even_normals(count, 1, rng)) * (1 - MEAN_DOWNTIME * even_exponentials(count, 1, rng))
    return factors / factors.mean()
