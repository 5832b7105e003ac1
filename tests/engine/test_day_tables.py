"""Typical days, and solar by month and hour, under the headings and hours that people write."""

from pathlib import Path

import numpy as np
import pytest

from engine import InputError
from engine.readers.day_tables import DAY_HEADINGS, MONTH_HEADINGS, is_day_table, read_month_by_hour, read_typical_days

FILES = Path(__file__).parents[1] / "faults" / "files"
ENGLISH = "hour,workday,saturday,sunday"


def days(steps):
    return np.arange(steps) + np.array([[10.5], [200.5], [400.5]])


def written(folder, headings, hours, values):
    rows = [",".join(map(str, [hour, *figures])) for hour, figures in zip(hours, values.T, strict=True)]
    (path := folder / "days.csv").write_text("\n".join(filter(None, [headings, *rows])), encoding="utf-8")
    return path


def clock(minutes, mark=":"):
    return f"{minutes // 60:02}{mark}{minutes % 60:02}"


@pytest.mark.parametrize(("name", "kwh"), [("watts", 598.087), ("thai", 598.087), ("ending", 613.65)])
def test_the_reported_files_give_a_workdays_kwh(name, kwh):
    assert 24 * read_typical_days(FILES / f"typical_days_{name}.csv")[0].mean() == pytest.approx(kwh, abs=0.001)


@pytest.mark.parametrize(
    "hours",
    [
        range(1, 25),
        [f"{hour}-{hour + 1}" for hour in range(24)],
        [f"{clock(at, '.')} - {clock(at + 60, '.')} น." for at in range(0, 1440, 60)],
        [f"{clock(at)}–{clock((at + 30) % 1440)}" for at in range(0, 1440, 30)],
        [clock((at + 15) % 1440) for at in range(0, 1440, 15)],
        [clock(at, ".") for at in range(0, 1440, 30)],
        [f"{(hour - 1) % 12 + 1} {'AM' if hour < 12 else 'PM'}" for hour in range(24)],
        [at / 4 for at in range(96)],
        [round(at / 24, 6) for at in range(24)],
    ],
)
def test_hours_may_be_starts_ends_or_ranges(tmp_path, hours):
    assert (read_typical_days(written(tmp_path, ENGLISH, hours, days(len(hours)))) == days(len(hours))).all()


@pytest.mark.parametrize(
    ("headings", "scale"),
    [
        ("เวลา,จันทร์-ศุกร์,เสาร์,อาทิตย์/วันหยุด", 1),
        ("Time,Weekday_W,Sat_W,Sun_W", 1000),
        ("ช่วงเวลา,วันธรรมดา (วัตต์),วันเสาร์,วันอาทิตย์", 1000),
        (",Mon-Fri [MW],Sat [MW],Sun [MW]", 0.001),
        ("hour,workday (kWh),saturday (kWh),sunday (kWh)", 0.5),
        (f"{ENGLISH}\n,Wh,Wh,Wh", 500),
        (f"Load profile (W)\n{ENGLISH}", 1000),
        (f"หน่วย: วัตต์\n{ENGLISH}", 1000),
        (f"Site with 620 W panels\n{ENGLISH}", 1),
    ],
)
def test_headings_give_the_day_and_the_unit(tmp_path, headings, scale):
    path = written(tmp_path, headings, [at / 2 for at in range(48)], days(48) * scale)
    assert is_day_table(path, DAY_HEADINGS) and read_typical_days(path) == pytest.approx(days(48))


def test_columns_may_be_in_any_order_and_one_may_be_the_weekend(tmp_path):
    path = written(tmp_path, "hour,Weekend,Peak day,Weekday", range(24), days(24))
    assert (read_typical_days(path) == days(24)[[2, 0, 0]]).all()


@pytest.mark.parametrize(
    ("headings", "message"),
    [("", "needs the headings"), ("hour,workday (%),saturday,sunday", "needs the headings"),
     ("hour,workday (W),saturday (kW),sunday", "several units")],
)  # fmt: skip
def test_a_table_in_doubt_is_refused_but_offered_to_the_user(tmp_path, headings, message):
    path = written(tmp_path, headings, range(24), days(24))
    assert is_day_table(path, DAY_HEADINGS)
    with pytest.raises(InputError, match=message):
        read_typical_days(path)


def test_solar_may_have_thai_months_down_the_side(tmp_path):
    months = ["ม.ค.", "ก.พ.", "มี.ค.", "เม.ย.", "พ.ค.", "มิ.ย.", "ก.ค.", "ส.ค.", "ก.ย.", "ต.ค.", "พ.ย.", "ธ.ค."]
    kw = np.arange(288.0).reshape(12, 24)
    assert (read_month_by_hour(written(tmp_path, ",".join(["เวลา", *months]), range(24), kw)) == kw).all()
    assert (read_month_by_hour(written(tmp_path, ",".join(["", *map(str, range(24))]), months, kw.T)) == kw).all()
    assert not is_day_table(written(tmp_path, "Month,kWh", months, kw.T[:1]), MONTH_HEADINGS)
