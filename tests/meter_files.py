"""Writes the same readings in many ways. The Thai utility layouts are made up from descriptions of them."""

import io
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pandas as pd
import xlwt
from openpyxl import Workbook

QUARTER = timedelta(minutes=15)
THAI_DIGITS = str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")


def readings(start="2025-06-01", days=14, step=15, seed=0):
    times = pd.date_range(start, periods=days * 1440 // step, freq=f"{step}min")
    return pd.Series(np.random.default_rng(seed).integers(2000, 30_000, len(times)) * 0.08, times).round(2)


def as_xlsx(*sheets):
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_html(*tables, span=1):
    def cells(row):
        return "".join(
            f'<td colspan="{span if 0 < at < 4 else 1}">{cell or "&nbsp;"}</td>' for at, cell in enumerate(row)
        )

    return (
        "<html><body>"
        + "".join("<table>" + "".join(f"<tr>{cells(row)}</tr>" for row in rows) + "</table>" for rows in tables)
        + "</body></html>"
    )


def as_text(rows, separator=","):
    return "".join(
        separator.join(f'"{cell}"' if separator in str(cell) else str(cell) for cell in row) + "\r\n" for row in rows
    )


def thai_stamp(start, buddhist=False, mark="."):
    """The interval's end, with the day's last as 24.00."""
    end = start + QUARTER
    return f"{start:%d/%m}/{start.year + 543 * buddhist} {end.hour or 24 * (end.minute == 0):02}{mark}{end.minute:02}"


def by_rate(start, value):
    rate = 2 if start.weekday() >= 5 else 0 if 9 <= start.hour < 22 else 1
    return [f"{value:,.2f}" if at == rate else "" for at in range(3)]


def _pea_tables(kw, energy):
    title = f"รายงานข้อมูลกิโลวัตต์{'ชั่วโมง' * energy}แบบช่วงเวลา"
    values = kw / 4 if energy else kw
    data = [["", "RATE A", "RATE B", "RATE C", *["ผลรวม"] * energy]]
    data += [
        ["\xa0" + thai_stamp(at), *by_rate(at, value), *[f"{value:,.2f}"] * energy] for at, value in values.items()
    ]
    data += [["ผลรวมทั้งหมด", "", "", "", f"{values.sum():,.2f}"]] * energy
    footer = [["กิโลวัตต์สูงสุด"], [thai_stamp(kw.idxmax()), "99,999.00"], ["พิมพ์โดย", "01/07/2025 10.00", "7"]]
    return [[title], ["ช่วงเวลา", thai_stamp(kw.index[0]), "1"]], data, footer


def _pea_resaved(kw, energy):
    header, data, footer = _pea_tables(kw, energy)
    doubled = [[row[0], *(cell for cell in row[1:4] for _ in range(2)), *row[4:]] for row in data]
    return as_xlsx(*([list(range(len(rows[-1]))), *rows] for rows in (header, doubled, footer)))


def _mea_stamp(start):
    return f"{start + QUARTER:%m/%d/%Y %H:%M}"


def _mea_long(kw):
    rows = [["MEA No.", "UI ID.", "Rate Category", "Measuring Compoenent", "TOU/TOD", "Date Time", "Value"]]
    for at, value in kw.items():
        rows += [
            [9512345, 77, "3.2.2", name, "ON", _mea_stamp(at), each]
            for name, each in (("E-MAX-KVAR-IMP", 3.5), ("E-MAX-KW-IMP", value))
        ]
    return as_text(rows).encode()


LAYOUTS = {
    "pea_kw.xls": lambda kw: as_html(*_pea_tables(kw, False), span=2).encode("cp874"),
    "pea_kwh.xls": lambda kw: as_html(*_pea_tables(kw, True), span=2).encode("utf-16"),
    "pea_kw_resaved.xlsx": lambda kw: _pea_resaved(kw, False),
    "pea_kwh_resaved.xlsx": lambda kw: _pea_resaved(kw, True),
    "pea_ami.xlsx": lambda kw: as_xlsx(
        [
            ["รายงานการใช้ไฟฟ้ารายเดือน (kW)"],
            ["พลังงานรวม", "12,345 kWh"],
            *[[]] * 25,
            ["เวลา", "Rate A", "Rate B", "Rate C"],
        ]
        + [[thai_stamp(at, buddhist=True), *by_rate(at, value)] for at, value in kw.items()]
    ),
    "pea_custom.xlsx": lambda kw: as_xlsx(
        [["Custom kW Report"], [], ["Time", "kW"], *([thai_stamp(at), value] for at, value in kw.items())]
    ),
    "pea_monthly.xls": lambda kw: as_xls(
        [["วันที่/เวลา", "kW (On-Peak)", "kW (Off-Peak)"]]
        + [
            [thai_stamp(at, True, ":"), *([value, 0] if by_rate(at, value)[0] else [0, value])]
            for at, value in kw.items()
        ]
    ),
    "mea_long.csv": _mea_long,
    "mea_wide.xlsx": lambda kw: as_xlsx(
        [
            ["Load Profile"],
            ["MEA No.", 9512345],
            [],
            ["Date Time", "TOU/TOD", "E-MAX-KW-IMP", "E-MAX-KVAR-IMP", "E-KWH-TOTAL-IMP"],
        ]
        + [[_mea_stamp(at), "OFF", value, 3.5, value / 4] for at, value in kw.items()]
    ),
    "sungrow.csv": lambda kw: as_text(
        [
            ["Time", "PV(W)", "Purchased Energy(W)", "Feed-in(W)", "Load(W)"],
            *([at, "--", 5, "--", round(value * 1000)] for at, value in kw.items()),
        ]
    ).encode("utf-8-sig"),
    "huawei.xlsx": lambda kw: as_xlsx(
        [
            ["Plant report"],
            ["Statistical Period", "PV Yield (kWh)", "Import (kWh)"],
            *([str(at), 1.5, value / 4] for at, value in kw.items()),
        ]
    ),
}


@dataclass
class Style:
    """One way of saving a plain table of readings."""

    container: str
    separator: str
    dates: str
    unit: str
    decimal_comma: bool
    thousands: bool
    thai_digits: bool
    stamp_ends: bool
    split_time: bool
    utc: bool
    title: bool
    unit_row: bool
    footer: bool

    def write(self, kw):
        step = kw.index[1] - kw.index[0]
        values = (
            kw
            * {"W": 1000, "k": 1, "M": 0.001}[self.unit[0]]
            * (step / timedelta(hours=1) if self.unit.endswith("h") else 1)
        )
        time = ["Date", "Time"] if self.split_time else ["Time"]
        time[-1] += " (UTC)" * self.utc + " ending" * self.stamp_ends
        rows = [["Site report"], []] * self.title
        rows += (
            [[*time, "Load", "Temp"], [""] * len(time) + [self.unit, "C"]]
            if self.unit_row
            else [[*time, f"Load ({self.unit})", "Temp"]]
        )
        rows += [
            [*self._stamp(at + step * int(self.stamp_ends) - timedelta(hours=7 * self.utc)), self._number(value), 30]
            for at, value in values.items()
        ]
        rows += [[], ["Total", *[""] * (len(time) - 1), self._number(values.sum())]] * self.footer
        if self.container in ("xlsx", "xls"):
            return as_xlsx(rows) if self.container == "xlsx" else as_xls(rows)
        written = as_html(rows) if self.container == "html" else as_text(rows, self.separator)
        thai = self.thai_digits and self.container != "latin-1"
        return (written.translate(THAI_DIGITS) if thai and self.container != "html" else written).encode(
            self.container.replace("html", "utf-8")
        )

    def _stamp(self, at):
        if self.dates == "excel":
            serial = (at - pd.Timestamp("1899-12-30")) / timedelta(days=1)
            if self.container == "xlsx":
                return [at.date(), at.time()] if self.split_time else [at.to_pydatetime()]
            return [int(serial), f"{at:%H:%M}"] if self.split_time else [serial]
        day = at.strftime(self.dates.replace("BE", str(at.year + 543)))
        clock = at.strftime("%I:%M %p" if self.dates.startswith("%m") else "%H:%M:%S")
        return [day, clock] if self.split_time else [f"{day} {clock}"]

    def _number(self, value):
        if self.container in ("xlsx", "xls"):
            return value
        written = f"{value:{',' * self.thousands}.8f}"
        return written.translate(str.maketrans(",.", ".,")) if self.decimal_comma else written


def solar_site(step=15, days=8, kwp=5.0, battery_kwh=0.0, seed=0):
    """A home's flows in kW. Its battery takes any surplus and meets any shortfall, and gives back 90%."""
    rng = np.random.default_rng(seed)
    times = pd.date_range("2025-03-15", periods=days * 1440 // step, freq=f"{step}min")
    hour = (times.hour + (times.minute + step / 2) / 60).to_numpy()
    clouds = np.repeat(rng.uniform(0.5, 1, days), 1440 // step) * rng.uniform(0.7, 1, len(times))
    solar = (0.8 * kwp * np.maximum(np.sin((hour - 6.2) / 12 * np.pi), 0) ** 1.3 * clouds).round(3)
    use = (
        (0.8 + 1.4 * np.exp(-((hour - 20) ** 2) / 6) + 0.4 * (abs(hour - 13) < 4)) * rng.uniform(0.7, 1.3, len(hour))
    ).round(3)
    battery, stored, hours = np.zeros(len(times)), 0.0, step / 60
    for at, short in enumerate(use - solar):
        battery[at] = round(
            np.clip(short, max(-2.5, (stored - battery_kwh) / hours / 0.9), min(2.5, stored / hours)), 3
        )
        stored -= battery[at] * hours * (0.9 if battery[at] < 0 else 1)
    net = use - solar - battery
    flows = {"use": use, "solar": solar, "net": net, "battery": battery}
    flows |= {
        "import": net.clip(0),
        "export": (-net).clip(0),
        "discharge": battery.clip(0),
        "charge": (-battery).clip(0),
    }
    return pd.DataFrame(flows, times).round(3) + 0.0


def bystanders(use, seed=0):
    """Columns that a logger writes beside a load, by heading. None is a flow of the site."""
    rng, hour = np.random.default_rng(seed), (use.index.hour + use.index.minute / 60).to_numpy()
    sun, noise = np.maximum(np.sin((hour - 6) / 12 * np.pi), 0), rng.uniform(0.8, 1.2, len(use))
    at_work = (hour >= 8) & (hour < 17) & (use.index.day_of_week < 5)
    columns = {
        "Voltage (V)": 230 + 5 * noise,
        "I1 (A)": use / 0.23,
        "Ambient (°C)": 26 + 8 * sun,
        "GHI (W/m²)": 900 * sun * noise,
        "cos phi": 0.75 * noise,
        "Q (kvar)": use * (sun - 0.4),
        "Amount (฿)": use * 4.2,
        "SOC (%)": 20 + 70 * sun,
        "Feeder 7 (kW)": use * 0.3 * noise,
        "Office (kW)": use * 0.5 * at_work,
        "Zone B (kW)": use * (0.1 + 0.6 * sun),
    }
    return pd.DataFrame(columns, use.index).round(3)


def as_csv(columns, separator=",", latest_first=False):
    """From series by heading. Semicolons come with decimal commas."""
    table = pd.DataFrame(columns).rename_axis("Time").round(6)[:: -1 if latest_first else 1]
    return table.to_csv(sep=separator, decimal="," if separator == ";" else ".", float_format="%.5f").encode()
