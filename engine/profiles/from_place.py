"""A made-up year of sunshine, with clear and cloudy days, that matches a place's monthly figures."""

from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

import numpy as np

from engine.base.arrays import Floats, Ints, ratio
from engine.base.text import InputError, restored, text
from engine.profiles.calendar import month_numbers, year_of_days
from engine.profiles.profile import Profile
from engine.profiles.pv_model import Sky, ac_per_kwp
from engine.profiles.real_roofs import LIKELY_FOR_A_BUSINESS, kept_by_month
from engine.project.estimates import FromPlace, table

SATELLITE_BIAS = 1.075  # the median by which the table reads above ground stations
# Each site's own comparison is noisy, so a place takes the mean of those around it, with the median counted as two more.
BIAS_REACH_KM, BIAS_PRIOR_SITES = 200, 2
FARTHEST_KM = 300
START = date(2023, 1, 1)  # the year that the table is for
STEP_MINUTES = 15
UTC_OFFSET_HOURS = 7
WIND = 2.0  # m/s
DAILY_SWING_C = 4.0
STEADINESS = 7.0  # of the Beta distribution of daily clearness: about 0.15 between one day and another


def _distances_km(latitude: float, longitude: float) -> Floats:
    places = np.array([[float(site["latitude"]), float(site["longitude"])] for site in table("thai-sun-monthly.csv")])
    return 111.2 * np.hypot(places[:, 0] - latitude, (places[:, 1] - longitude) * np.cos(np.radians(latitude)))


def regional_bias(latitude: float, longitude: float) -> float:
    """How far the table reads above ground stations around a place."""
    biases = [float(site["cams_over_ground"]) for site in table("thai-sun-monthly.csv")]
    weights = np.exp(-0.5 * (_distances_km(latitude, longitude) / BIAS_REACH_KM) ** 2)
    return float((weights @ biases + BIAS_PRIOR_SITES * SATELLITE_BIAS) / (weights.sum() + BIAS_PRIOR_SITES))


def nearest_site(latitude: float, longitude: float) -> tuple[dict[str, str], float]:
    """Its row of the table, and its distance in km."""
    sites, km = table("thai-sun-monthly.csv"), _distances_km(latitude, longitude)
    if km.min() > FARTHEST_KM:
        raise InputError(
            text("The nearest measured site is {km:,.0f} km away. Use a weather file instead.", km=km.min()), "latitude"
        )
    return sites[int(km.argmin())], float(km.min())


def place_name(row: dict[str, str]) -> str:
    return restored({"en": row["name"], "th": row["name_th"]})


@dataclass(frozen=True)
class _Weather:
    sky: Sky
    ghi: Floats
    dhi: Floats
    air_c: Floats
    note: str


def sun_from_place(source: FromPlace) -> Profile:
    """AC kW per kWp."""
    return _sun(source.model_dump_json())


@lru_cache(maxsize=64)
def _sun(source_json: str) -> Profile:
    source = FromPlace.model_validate_json(source_json)
    latitude, longitude = source.coordinates
    weather = _weather(
        latitude, longitude, source.seed, regional_bias(latitude, longitude) if source.as_real_roofs else SATELLITE_BIAS
    )
    faces = source.faces or LIKELY_FOR_A_BUSINESS
    kw = ac_per_kwp(
        weather.sky, weather.ghi, weather.dhi, weather.air_c, WIND, faces, source.losses, source.dc_ac_ratio
    )
    if source.as_real_roofs:
        kw = kw * np.repeat(kept_by_month(latitude)[month_numbers(year_of_days(START)) - 1], 1440 // STEP_MINUTES)
    if source.yearly_kwh_per_kwp is None:
        return Profile(START, STEP_MINUTES, kw, [weather.note])
    return scaled_to_own_yield(Profile(START, STEP_MINUTES, kw, [weather.note]), kw, source.yearly_kwh_per_kwp)


def scaled_to_own_yield(sun: Profile, measure: Floats, kwh: float) -> Profile:
    """By as much as gives `measure` that yearly yield."""
    scaled = text("The yearly yield is set by the installer, at {kwh:,.0f} kWh per kWp.", kwh=kwh)
    return replace(sun, kw=sun.kw * kwh / (measure.sum() * STEP_MINUTES / 60), notes=[*sun.notes, scaled])


@lru_cache(maxsize=4)
def _weather(latitude: float, longitude: float, seed: int, bias: float) -> _Weather:
    from pvlib import irradiance

    site, km = nearest_site(latitude, longitude)
    days, per_day = year_of_days(START), 1440 // STEP_MINUTES
    month = np.repeat(month_numbers(days) - 1, per_day)
    minutes = (np.arange(len(month)) + 0.5) * STEP_MINUTES
    utc = days[0] + ((minutes - UTC_OFFSET_HOURS * 60) * 60).astype("timedelta64[s]")
    sky = Sky.at(utc, latitude, longitude)

    def monthly(column: str) -> Floats:
        return np.array([float(site[f"{column}_{number:02}"]) for number in range(1, 13)])

    mean_ghi, mean_dhi = (monthly(f"{part}_kwh_m2_day") * 1000 / 24 / bias for part in ("ghi", "dhi"))
    height = np.maximum(np.cos(np.radians(sky.zenith)), 0)
    clear = 1098 * height * np.exp(-0.059 / np.maximum(height, 0.01))  # Haurwitz
    clouded = clear * _clearness(mean_ghi / _means(clear, month), month, per_day, seed)
    ghi = _matched(clouded, mean_ghi, month, 1.05 * clear)
    dhi = _matched(irradiance.erbs(ghi, sky.zenith, np.arange(len(ghi)) // per_day + 1)["dhi"], mean_dhi, month, ghi)
    air_c = monthly("t2m_c")[month] + DAILY_SWING_C * np.cos((minutes / 60 - 14.5) * np.pi / 12)
    note = text(
        "Sunshine is estimated from 2023 satellite figures for {site}, {km:,.0f} km away, less the {bias:.1%} by which "
        "they read above ground stations.",
        site=place_name(site),
        km=km,
        bias=bias - 1,
    )
    return _Weather(sky, ghi, dhi, air_c, note)


def _means(values: Floats, month: Ints) -> Floats:
    return np.bincount(month, values) / np.bincount(month)


def _matched(values: Floats, wanted: Floats, month: Ints, most: Floats) -> Floats:
    """Scaled to each month's wanted mean, without passing a ceiling."""
    for _ in range(12):
        values = np.minimum(values * ratio(wanted, _means(values, month))[month], most)
    return values


def _clearness(mean: Floats, month: Ints, per_day: int, seed: int) -> Floats:
    """Every month gets the whole spread of days, in a seeded order. Clouds come and go within the duller ones."""
    from scipy.special import betaincinv

    rng, day_month = np.random.default_rng(seed), month[::per_day]
    rank = np.concatenate([(rng.permutation(count) + 0.5) / count for count in np.bincount(day_month)])
    centre = np.clip(mean, 0.1, 0.95)[day_month]
    daily = np.repeat(betaincinv(centre * STEADINESS, (1 - centre) * STEADINESS, rank), per_day)
    drift = np.convolve(rng.normal(size=len(month)), np.ones(5) / np.sqrt(5), "same")
    return np.clip(daily + 0.9 * daily * (1 - daily) * drift, 0.05, 1.05)
