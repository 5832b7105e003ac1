"""Which days a tariff treats as holidays."""

from collections.abc import Iterable
from datetime import date
from functools import cache

from engine.tariffs.model import Tariff

_FIXED = ((1, 1), (4, 6), (4, 13), (4, 14), (4, 15), (5, 1), (8, 12), (10, 23), (12, 5), (12, 10), (12, 31))
_ADDED = {(7, 28): 2017, (10, 13): 2017, (6, 3): 2019, (5, 4): 2020}  # (month, day): first year
_LUNAR = ("Makha Bucha", "Visakha Bucha", "Asarnha Bucha", "Buddhist Lent Day")


@cache
def thai_holidays(year: int) -> frozenset[date]:
    """Labour Day and the ordinary government holidays.

    The utilities bill substitution days, Royal Ploughing Day and special cabinet holidays as ordinary days. The
    `holidays` package lists those too, so only the lunar dates are taken from it.
    """
    from holidays.countries.thailand import Thailand

    calendar = Thailand(years=year, observed=False, language="en_US")
    lunar = {day for day in calendar if any(name in _LUNAR for name in calendar.get_list(day))}
    fixed = [*_FIXED, *(day for day, since in _ADDED.items() if year >= since)]
    return frozenset(lunar | {date(year, month, day) for month, day in fixed})


def holidays_of(tariff: Tariff, years: Iterable[int]) -> frozenset[date]:
    days = set(tariff.holidays)
    if tariff.holiday_calendar == "thailand":
        days.update(*(thai_holidays(year) for year in years))
    return frozenset(days - set(tariff.not_holidays))
