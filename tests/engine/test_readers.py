import io
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.base.folders import TEMPLATES
from engine.project.reading import Reading
from engine.readers import containers
from engine.readers.day_tables import read_month_by_hour, read_typical_days
from engine.readers.sources import open_files
from engine.report.inputs.inspection import Inspection
from tests.meter_files import LAYOUTS, Style, as_text, as_xlsx, readings

styles = st.builds(
    Style,
    container=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp874", "latin-1", "html", "xlsx", "xls"]),
    separator=st.sampled_from(",;\t|"),
    dates=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d/%m/BE", "%d-%b-%Y", "excel"]),
    unit=st.sampled_from(["W", "kW", "MW", "Wh", "kWh"]),
    **dict.fromkeys(
        ["decimal_comma", "thousands", "thai_digits", "stamp_ends", "split_time", "utc", "title", "unit_row", "footer"],
        st.booleans(),
    ),
)


@pytest.fixture
def inspect(tmp_path):
    def read(*contents, **reading):
        paths = [tmp_path / f"file{index}.csv" for index in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else as_text(content).encode())
        return Inspection.of(open_files(paths), Reading(**reading))

    return read


def table(kw, heading="Load (kW)", form="%Y-%m-%d %H:%M"):
    return [["Time", heading], *([at.strftime(form), value] for at, value in kw.items())]


def assert_reads_as(found, kw):
    assert found.readings.starts.tolist() == kw.index.as_unit("s").asi8.tolist()
    assert found.readings.kw == pytest.approx(kw.to_numpy(), rel=1e-5)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("days", [1, 14])
def test_every_layout_gives_the_readings_that_went_in(inspect, layout, days):
    kw = readings(days=days)
    assert_reads_as(inspect(LAYOUTS[layout](kw)), kw)


@settings(max_examples=60)
@given(styles, st.sampled_from([5, 15, 30, 60]), st.dates(date(2023, 12, 25), date(2024, 3, 5)))
def test_the_same_readings_saved_any_way_read_the_same(inspect, style, step, start):
    kw = readings(start, days=3, step=step)
    assert_reads_as(inspect(style.write(kw)), kw)


@settings(max_examples=80)
@given(
    st.one_of(styles.map(lambda style: style.write), st.sampled_from(list(LAYOUTS.values()))),
    st.floats(0, 1),
    st.binary(max_size=6),
    st.booleans(),
)
def test_a_damaged_or_cut_off_file_is_read_or_refused_by_name(inspect, write, place, junk, cut):
    whole = write(readings(days=1))
    at = int(place * len(whole))
    try:
        found = inspect(whole[:at] + junk + (b"" if cut else whole[at + 9 :]))
    except InputError as error:
        assert "file0.csv" in str(error)
    else:
        assert 0 < found.as_json()["readings"] <= 97


@pytest.mark.parametrize(("heading", "value"), [("kWh", 25), ("kW", 100)])
def test_kw_and_kwh_are_told_apart(inspect, heading, value):
    found = inspect(table(readings("2025-01-01", 365) * 0 + value, heading)).as_json()
    assert (found["total_kwh"], found["peak_kw"], found["step_minutes"]) == (876_000, 100, 15)


def test_the_29th_of_february_2567_is_a_real_day(inspect):
    assert (
        inspect([["Time", "kW"], ["29/02/2567 00:00", 1], ["29/02/2567 01:00", 1]]).as_json()["first"]
        == "2024-02-29T00:00:00"
    )


@pytest.mark.parametrize(
    ("rows", "field", "answer"),
    [
        (table(readings("2025-06-01", 1), form="%d/%m/%Y %H:%M"), "date_order", "day_first"),
        (table(readings("2025-06-01", 1), "Power"), "unit", "kW"),
        (
            [[*row, "Chiller (kW)" if at == 0 else 1] for at, row in enumerate(table(readings(days=1), "Pump (kW)"))],
            "column",
            "Pump",
        ),
        (table(readings(days=1).map(lambda _: "1,250")), "decimal", "comma"),
        (table(readings(days=1).map(lambda kw: "1.250" if kw > 999 else "950")), "decimal", "comma"),
    ],
)
def test_a_truly_ambiguous_file_asks_and_takes_an_answer(inspect, rows, field, answer):
    with pytest.raises(InputError) as error:
        inspect(rows)
    assert error.value.field == field
    assert inspect(rows, **{field: answer}).as_json()["first"] == "2025-06-01T00:00:00"


def test_monthly_files_overlap_and_come_in_any_order(inspect):
    kw = readings("2025-05-25", 14)
    found = inspect(LAYOUTS["pea_kwh.xls"](kw["2025-05-31":]), LAYOUTS["pea_kw.xls"](kw[:"2025-05-31"]))
    assert_reads_as(found, kw)
    assert "96" in found.warnings[-1]


def test_two_meters_are_not_mistaken_for_an_overlap(inspect):
    with pytest.raises(InputError, match="several meters"):
        inspect(table(readings(seed=1)), table(readings(seed=2)))


def test_unordered_rows_with_duplicates_and_two_steps_count_once(inspect):
    coarse, fine = readings("2025-06-01", 8, 10) * 0 + 100, readings("2025-06-09", 1, 1)[:120] * 0 + 10
    found = inspect(table(pd.concat([fine, coarse["2025-06-04":], coarse[:"2025-06-04"]]), "Wh"))
    assert found.readings.total_kwh == pytest.approx(115.2 + 1.2)
    assert found.readings.kw == pytest.approx(0.6)
    assert all(words in " ".join(found.warnings) for words in ("out of order", "144", "step changes"))


def test_a_clock_changes_repeated_hour_is_real_energy(inspect):
    kw = readings("2025-10-20", 10, 60) * 0 + 1
    found = inspect(table(pd.concat([kw[:"2025-10-26 02:00"], kw["2025-10-26 02:00":]])))
    assert found.readings.total_kwh == 241 and "clock goes back" in found.warnings[0]


@pytest.mark.parametrize(
    "headings",
    [
        range(24),
        range(1, 25),
        [f"{hour:02}:00" for hour in range(24)],
        [f"{hour}:00-{hour + 1}:00" for hour in range(24)],
    ],
)
def test_a_row_for_each_day(inspect, headings):
    kw = readings("2025-06-10", 9, 60)
    rows = [
        ["Date", *headings, "Total"],
        *([f"{day:%d/%m/%Y}", *values, 999] for day, values in kw.groupby(kw.index.date)),
    ]
    assert_reads_as(inspect(rows), kw)


def test_a_clamp_logger_with_spot_readings_every_few_seconds(inspect):
    times = pd.Timestamp("2025-06-13") + pd.to_timedelta(np.cumsum([0, *np.tile([5, 5, 6, 4], 180)])[:-1], unit="s")
    rows = [["Model", "PW-1"], ["Start", "13/06/2025", "00:00:00"], [], ["Date", "Time", "U1 (V)", "P (W)"]]
    found = inspect(rows + [[f"{at:%d/%m/%Y}", f"{at:%H:%M:%S}", 230, 2000] for at in times])
    assert found.readings.total_kwh == pytest.approx(2, rel=1e-3) and found.readings.step_seconds == 5


def test_a_running_total_is_differenced(inspect):
    kw = readings(days=2)
    assert_reads_as(inspect(table(((kw / 4).cumsum() - kw / 4 + 50_000).round(3), "kWh")), kw[:-1])


def test_negative_values_spikes_gaps_and_bad_cells_are_reported(inspect):
    kw = readings().astype(object)
    kw.iloc[[5, 6, 700]] = -3, "n/a", 90_000
    warnings = " ".join(inspect(table(kw.drop(kw.index[100:108]))).warnings)
    assert all(words in warnings for words in ("Negative readings: 1", "90,000 kW", "2.25 hours", "no number: 1"))


def test_daily_totals_are_no_profile(inspect):
    with pytest.raises(InputError, match=r"daily totals \(30.0 kWh in all.*\), not an interval profile"):
        inspect([["Time", "Load(kWh)"], *([f"2025-06-{day}", 10] for day in (13, 14, 15))])


def test_dates_that_excel_half_swapped_are_refused(inspect):
    rows = table(readings("2025-06-10", 6, 60), form="%d/%m/%Y %H:%M")
    swapped = [[pd.Timestamp(at).to_pydatetime() if at[:2] in ("10", "11", "12") else at, value] for at, value in rows]
    with pytest.raises(InputError, match="swapped day and month"):
        inspect(as_xlsx(swapped))


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_FILE_BYTES", "larger than"), ("MAX_ROWS", "rows"), ("MAX_UNPACKED_BYTES", "unpacks")]
)
def test_past_a_limit_comes_a_refusal(inspect, monkeypatch, limit, message):
    monkeypatch.setattr(containers, limit, 50)
    with pytest.raises(InputError, match=message):
        inspect(as_xlsx(table(readings(days=1))))


def test_a_tiny_workbook_that_spans_a_vast_area_is_refused(inspect):
    source, target = zipfile.ZipFile(io.BytesIO(as_xlsx([[1, 2], [3, 4]]))), io.BytesIO()
    with zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b'r="B2"', b'r="XFD1048576"'))
    with pytest.raises(InputError, match="reaches to XFD1048576"):
        inspect(target.getvalue())


def test_the_templates_read_once_they_are_filled_in(inspect, tmp_path):
    def filled(name):
        lines = (TEMPLATES / name).read_text(encoding="utf-8").splitlines()
        (tmp_path / name).write_text(
            "\n".join([lines[0], *(line.replace(",", ",7") for line in lines[1:])]), encoding="utf-8"
        )
        return tmp_path / name

    assert (read_typical_days(filled("load-typical-days.csv")) == np.full((3, 24), 7)).all()
    assert (read_month_by_hour(filled("solar-month-by-hour.csv")) == np.full((12, 24), 7)).all()
    assert inspect(filled("load-intervals.csv").read_bytes()).readings.total_kwh == 7 * 168
    with pytest.raises(InputError, match="row 2: '' is not a number"):
        read_typical_days(TEMPLATES / "load-typical-days.csv")


@pytest.mark.parametrize(
    ("headings", "chosen"),
    [
        (["Power factor", "Factory (kW)"], "Factory (kW)"),
        (["Campus", "Voltage"], "Campus"),
        (["kvar", "Feeder (kW)"], "Feeder (kW)"),
        (["Self-consumption (kWh)", "Consumption (kWh)"], "Consumption (kWh)"),
        (["Consumption A (kW)", "Total consumption (kW)"], "Total consumption (kW)"),
    ],
)
def test_the_load_is_picked_out_by_its_heading(inspect, headings, chosen):
    rows = [["Time", *headings], *([at, 1, 2] for at in readings(days=1, step=60).index)]
    assert inspect(rows).as_json()["columns"] == [chosen]


def columns(**series):
    frame = pd.DataFrame({name.replace("_", " "): values for name, values in series.items()})
    return [["Time", *frame.columns], *map(list, frame.itertuples())]


@pytest.mark.parametrize(("step", "first"), [(30, 1), (15, 1), (15, 0)])
def test_a_days_intervals_may_be_numbered_and_totalled_in_another_unit(inspect, step, first):
    kw = readings("2025-06-10", 9, step)
    days = [[day, *values, 999] for day, values in kw.groupby(kw.index.date)]
    headings = ["Date", *range(first, first + 1440 // step), "Total (kWh)"]
    assert_reads_as(inspect([["Load (kW)"], headings, *days]), kw)
    with pytest.raises(InputError, match="do not divide a day"):
        inspect([row[:41] for row in (headings, *days)])


def test_a_column_of_units_belongs_to_the_usage_and_not_to_the_cost(inspect):
    kw = readings(days=2)
    assert_reads_as(inspect(columns(Usage=kw / 4, Units="kWh", Cost=kw)), kw)


def test_flags_and_running_peaks_are_not_the_load(inspect):
    kw = readings(days=2, step=60)
    assert_reads_as(inspect(columns(Load=kw, Holiday=(kw.index.day == kw.index.day[0]) * 1)), kw)
    assert_reads_as(inspect(columns(kW=kw, Peak_demand_this_month_kW=kw.cummax())), kw)


def test_a_sub_meter_called_load_is_not_taken_for_the_site(inspect):
    kw = readings(days=2)
    with pytest.raises(InputError, match="Chiller load kW, Main kW"):
        inspect(columns(Main_kW=kw, Chiller_load_kW=kw * 0.4))


def test_a_total_that_restarts_each_midnight(inspect):
    kw = readings(days=3)
    today = (kw / 4).groupby(kw.index.date).cumsum().shift(freq="15min")
    assert_reads_as(inspect(table(today.round(4), "Consumption today (kWh)")), kw[1:])


def test_a_coarse_register_that_mostly_stands_still(inspect):
    minutes = pd.date_range("2025-06-01", periods=2881, freq="min")
    register = pd.Series(8000 + np.arange(2881) // 12 / 10, minutes)  # 0.1 kWh every 12 minutes
    assert inspect(table(register, "kWh")).readings.total_kwh == pytest.approx(24)


@pytest.mark.parametrize("fault", [0, 17])
def test_a_registers_dropout_is_a_gap_and_not_a_spike(inspect, fault):
    kw = readings(days=4)
    register = ((kw / 4).cumsum() - kw / 4 + 50_000).round(3)
    register.iloc[150] = fault
    assert_reads_as(inspect(table(register, "kWh")), kw[:-1].drop(kw.index[149:151]))


def test_a_register_with_no_unit_is_not_assumed_to_be_kw(inspect):
    with pytest.raises(InputError, match="counts up"):
        inspect(table(readings(days=4, step=60).cumsum().round(2), "Meter reading"))


@pytest.mark.parametrize("heading", ["kW", "kWh"])
def test_a_load_that_climbs_evenly_each_day_is_no_register(inspect, heading):
    kw = readings(days=5, step=60)
    kw[:] = kw.index.hour + 1
    assert_reads_as(inspect(table(kw, heading)), kw)


def test_a_clock_stated_in_the_title_or_by_the_first_heading_is_followed(inspect):
    kw = readings(days=2)
    assert_reads_as(inspect([["Time zone: UTC"], *table(kw.shift(freq="-7h"))]), kw)
    rows = [[at + pd.Timedelta("15min"), at, value] for at, value in kw.items()]
    assert_reads_as(inspect([["Interval end", "Interval start", "kW"], *rows]), kw)


def test_a_dead_meter_and_a_multiplier_are_reported(inspect):
    kw = readings("2025-06-01", 14)
    kw["2025-06-03":"2025-06-07"] = 0
    warnings = " ".join(inspect([["CT ratio: 100"], *table(kw)]).warnings)
    assert "zero for 5 days from 3 Jun 2025" in warnings and "multiplier" in warnings
    assert not inspect([["Multiplier: 1"], *table(readings())]).warnings


@pytest.mark.parametrize("heading", ["Energy (K Wh)", "kilo-watt hours", "energy_k_wh"])
def test_a_prefix_set_apart_still_counts(inspect, heading):
    assert inspect(table(readings(days=1), heading)).as_json()["unit"] == "kWh"


def test_a_total_above_the_headings_does_not_give_the_unit(inspect):
    with pytest.raises(InputError) as error:
        inspect(as_xlsx([["Total energy (kWh)", "53,425"], [], *table(readings(days=1), "Meter")]))
    assert error.value.field == "unit"


def test_tables_in_one_file_must_share_a_unit(inspect):
    kw = readings("2025-06-13", 2)
    first, second = table(kw[:96], "kW"), kw[96:]
    assert_reads_as(inspect([*first, *table(second, "kW")]), kw)
    with pytest.raises(InputError, match="in kW and another in kWh"):
        inspect([*first, *table(second / 4, "kWh")])


def test_a_stamp_may_give_the_hour_alone(inspect):
    kw = readings(days=2, step=60)
    assert_reads_as(inspect(table(kw, form="%Y-%m-%d %H")), kw)
