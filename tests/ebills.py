"""Made-up e-bills, in PEA's and MEA's layouts. Their sums are done here, in decimals, from the published rates."""

import json
import random
import re
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

import typst

from engine.base.folders import RESOURCES

FT = {"2023-02": "1.5492", "2026-01": "0.0972", "2026-02": "0.0972", "2026-07": "0.1623", "2026-10": "0.1623"}
OLD_BLOCKS, NEW_BLOCKS = (
    [(150, "3.2484"), (400, "4.2218"), (None, "4.4217")],
    [(200, "3.0000"), (400, "4.1584"), (None, "4.3583")],
)
# PEA's type and MEA's, the service charge, the rates per kWh, and those per kW.
TARIFFS = {
    "th-1.1.2-lv": ("1125", "1.2", "24.62", OLD_BLOCKS, {}),
    "th-1.2-lv": ("1225", "1.3.2", "24.62", {"Peak": "5.7982", "Off Peak": "2.6369"}, {}),
    "th-2.1-lv": ("2125", "2.1.2", "33.29", OLD_BLOCKS, {}),
    "th-3.1-mv": ("3124", "3.1.2", "312.24", {"": "3.1471"}, {"": "196.2600"}),
    "th-3.2-lv": (
        "3225",
        "3.2.3",
        "312.24",
        {"Peak": "4.3297", "Off Peak": "2.6369"},
        {"Peak": "210.0000", "Off Peak": "0.0000"},
    ),
    "th-3.2-mv": (
        "3224",
        "3.2.2",
        "312.24",
        {"Peak": "4.1839", "Off Peak": "2.6037"},
        {"Peak": "132.9300", "Off Peak": "0.0000"},
    ),
    "th-4.1-mv": (
        "4124",
        "4.1.2",
        "312.24",
        {"": "3.1471"},
        {"Peak": "285.0500", "Partial Peak": "58.8800", "Off Peak": "0.0000"},
    ),
    "th-4.2-mv": (
        "4224",
        "4.2.2",
        "312.24",
        {"Peak": "4.1839", "Off Peak": "2.6037"},
        {"Peak": "132.9300", "Off Peak": "0.0000"},
    ),
}


def satang(value, places="0.01"):
    return Decimal(str(value)).quantize(Decimal(places), ROUND_HALF_UP)


@dataclass(frozen=True)
class Bill:
    """Three figures each: on-peak, off-peak and holiday; or under TOD on-peak, partial peak and off-peak."""

    tariff: str = "th-4.2-mv"
    month: str = "2026-02"
    kwh: tuple = (120_000, 80_000, 40_000)
    kw: tuple = (700, 500, 450)
    kvar: float = 300
    history: dict = field(default_factory=dict)
    account: str = "020000000123"
    multiplier: int = 3000
    ft: str = ""
    interest: str = ""
    charged_kw: float | None = None
    is_estimated: bool = False
    adds_two_percent: bool = False
    written: str = "05"

    @property
    def total_kwh(self):
        return sum(map(satang, self.kwh))

    @property
    def ft_rate(self):
        return self.ft or FT[self.month]

    def rows(self):
        """Each charge's words, quantity, rate and amount."""
        _, _, _, energy, demand = TARIFFS[self.tariff]
        (on, second, third), rows = map(satang, self.kw), []
        kw = {"": max(on, second, third), "Peak": satang(self.charged_kw or on), "Partial Peak": max(second - on, 0)}
        kw["Off Peak"] = third if "Partial Peak" in demand else max(second, third)
        rows += [(f"{name} {kw[name]:.2f} กว.".strip(), kw[name], rate) for name, rate in demand.items()]
        if isinstance(energy, dict):
            kwh = {"": self.total_kwh, "Peak": satang(self.kwh[0]), "Off Peak": self.total_kwh - satang(self.kwh[0])}
            rows += [(f"{name} {kwh[name]:.2f} หน่วย".strip(), kwh[name], rate) for name, rate in energy.items()]
        start, blocks = 0, NEW_BLOCKS if self.tariff == "th-1.1.2-lv" and self.month >= "2026-09" else energy
        for end, rate in blocks if isinstance(blocks, list) else []:
            if (within := min(self.total_kwh, end or self.total_kwh) - start) > 0:
                span = f"{start + 1}-{end}" if end else f"{start + 1} เป็นต้นไป"
                rows.append((f"(หน่วยที่ {span}) {within:.2f} หน่วย", within, rate))
            start = end
        return [(words, rate, satang(quantity * Decimal(rate))) for words, quantity, rate in rows]

    def sums(self):
        """The base, Ft, power factor charge, subtotal, VAT and total."""
        base = sum(amount for *_, amount in self.rows()) + Decimal(TARIFFS[self.tariff][2])
        ft, spare = (
            satang(self.total_kwh * Decimal(self.ft_rate)),
            satang(self.kvar) - Decimal("0.6197") * satang(max(self.kw)),
        )
        charged = satang(max(spare, 0), "1") * Decimal("56.07") if TARIFFS[self.tariff][4] else Decimal(0)
        vat = satang((base + ft + charged) * Decimal("0.07"))
        return base, ft, charged, base + ft + charged, vat, base + ft + charged + vat

    @property
    def total(self):
        return self.sums()[-1]


def _day(month, day="28", digits=4):
    return f"{day}/{month[5:]}/{str(int(month[:4]) + 543)[-digits:]}"


def _usage(bill):
    def row(label, quantity):
        rise = Decimal(str(quantity)) / bill.multiplier
        readings = ["เฉลี่ย", "-"] if bill.is_estimated else [f"{rise + 41:.3f}", "41.000"]
        return [label, *readings, f"{quantity:.2f}"]

    _, _, _, energy, demand = TARIFFS[bill.tariff]
    labels = ("P", "PP", "OP") if "Partial Peak" in demand else ("P", "OP", "H")
    if len(demand) < 2 and "Peak" not in energy:
        rows = [*([row("พลังไฟฟ้าสูงสุด", max(bill.kw))] if demand else []), row("พลังงานไฟฟ้า", bill.total_kwh)]
    else:
        rows = [row(f"พลังไฟฟ้าสูงสุด {label}", kw) for label, kw in zip(labels, bill.kw, strict=True) if demand]
        rows += [row(f"พลังงานไฟฟ้า {label}", kwh) for label, kwh in zip(labels, bill.kwh, strict=True)]
        rows.append(["รวม", f"{bill.total_kwh:.2f}"])
    return [*rows, *([row("กิโลวาร์", bill.kvar)] if demand else []), *([["+2%"]] if bill.adds_two_percent else [])]


def pea_text(bill, side_by_side=False, spelling="Consumption"):
    kind, _, service, *_ = TARIFFS[bill.tariff]
    base, ft, power_factor, subtotal, vat, total = bill.sums()
    due, written = total - Decimal(bill.interest or 0), _day(bill.month, bill.written)
    head = [
        f"#000000004567 *Document Date : {written} *Printed : {written.replace('/', '-')} 09:00:00",
        "ใบแจ้งค่าไฟฟ้า", "Smart Invoice", "การไฟฟ้าส่วนภูมิภาค โทร. 0-4300-0000",
        "ชื่อผู้ใช้ไฟฟ้า บริษัท น้ำแข็งดี จำกัด", "Name", "สถานที่ใช้ไฟฟ้า 99/9 ม.3 ต.ศิลา อ.เมือง จ.ขอนแก่น 40000", "Address",
        "CA/Ref.No.1", "Invoice no.", "Total (Baht)", "Due Date", bill.account, "000000004567", f"{due:,.2f}", "20 มีนาคม 2569",
        "PEA Code", "MRU", "PEA No.", "Type", "Meter Reading Date", "Bill Period", "Voltage Level", "Multi",
        "D01101", "DKKN0012", "27654321", kind, _day(bill.month), _day(bill.month)[3:],
        f"22-33 KV {bill.multiplier}" if kind[3] == "4" else "220 V",
    ]  # fmt: skip
    charges = [
        ["Tariff", "Baht/Unit", "Amount (Baht)"],
        *([words, rate, f"{amount:,.2f}"] for words, rate, amount in bill.rows()),
    ]
    charges += [["ค่าบริการรายเดือน (Service Charge)", service], ["รวมเงินค่าไฟฟ้าฐาน (Total Based Amount)", f"{base:,.2f}"]]
    history = [
        ["Usage History", f"{spelling} Unit"],
        *([_day(month, digits=2), f"{kwh:.2f}"] for month, kwh in bill.history.items()),
    ]
    usage = [["Recent Reading", "Previous Reading", f"{spelling} Unit"], *_usage(bill)]
    totals = [
        ["เงินค่าไฟฟ้าฐาน (Based Amount)", f"{base:,.2f}"],
        [f"ค่า Ft ม.ค.69-เม.ย.69={bill.ft_rate} บาท/หน่วย", f"{ft:,.2f}"],
        *([["ค่าเพาเวอร์แฟคเตอร์", f"{power_factor:,.2f}"]] if power_factor else []),
        ["*ส่วนลด (Discount)"],
        ["รวมเงินค่าไฟฟ้า (Sub Total)", f"{subtotal:,.2f}"],
        ["ภาษีมูลค่าเพิ่ม 7.00 % (VAT)", f"{vat:,.2f}"],
        ["รวมเงินค่าไฟฟ้าเดือนปัจจุบัน (Total)", f"{total:,.2f}"],
        *([["ผลประโยชน์เงินประกัน", bill.interest]] if bill.interest else []),
        ["รวมเงินทั้งสิ้น (Grand Total)", f"{due:,.2f}"],
    ]
    barcode = f"|099400016550100 {bill.account} 690320 {due * 100:.0f}"
    if not side_by_side:
        return "\n".join([*head, *(cell for row in (*charges, *history, [barcode], *usage, *totals) for cell in row)])
    lines = [
        " ".join(cell for table in pair for row in table[at : at + 1] for cell in row)
        for pair in ((usage, charges), (totals, history))
        for at in range(max(map(len, pair)))
    ]
    return "\n".join([*head, *lines, barcode])


def mea_text(bill, shows_kw=False):
    _, kind, _, energy, demand = TARIFFS[bill.tariff]
    *_, subtotal, vat, total = bill.sums()
    kwh, on_peak = int(bill.total_kwh), int(bill.kwh[0])
    account = ["CA/Ref No.1", "Installation", bill.account[-9:], "87654321"]
    lines = [
        "การไฟฟ้านครหลวง", "ชื่อผู้ใช้ไฟฟ้า นายสมชาย ใจดี", "สถานที่ใช้ไฟฟ้า 12 ถ.ติวานนท์ อ.เมือง จ.นนทบุรี 11000", *account,
        f"12345678901 {_day(bill.month, '15', 2)} {kwh + 5000} 5000 {kwh:,} {kind} {bill.ft_rate}",
    ]  # fmt: skip
    if "Peak" in energy:
        lines += [f"On Peak {on_peak:,} หน่วย", f"Off Peak {kwh - on_peak:,} หน่วย"]
    if shows_kw and demand:
        lines += [f"On Peak {bill.kw[0]:.0f} กิโลวัตต์", f"Off Peak {max(bill.kw[1:]):.0f} กิโลวัตต์"]
    lines += [f"รวมค่าไฟฟ้าก่อนภาษี {subtotal:,.2f}", f"ภาษีมูลค่าเพิ่ม 7% {vat:,.2f}", f"รวมเงินที่ต้องชำระทั้งสิ้น {total:,.2f} บาท"]
    return "\n".join([*lines, *account])


def with_thai(words, state, seed=0):
    """Clean; with marks lost and letters swapped; or garbled, as from a font with no Unicode map."""
    rng = random.Random(seed)
    if state == "damaged":
        return re.sub("[\u0e48-\u0e4c]", lambda _: rng.choice(["", "", "อ"]), words).replace("หนวย", "หบวย")
    junk = "ÃÒ¹¤èä¿Ñ§·Õ¡Í´ªÁ!&'<>?@[]^_abcdefgPHO"
    return re.sub("[\u0e00-\u0e7f]", lambda _: rng.choice(junk), words) if state == "garbled" else words


@cache
def _fonts():
    return typst.Fonts(include_system_fonts=False, font_paths=[str(RESOURCES / "fonts")])


def as_pdf(path, *pages):
    source = b"""#set page(height: auto); #set text(font: "Sarabun", size: 7pt, ligatures: false)
    #json(bytes(sys.inputs.pages)).map(page => page.split("\\n").join(linebreak())).join(pagebreak())"""
    path.write_bytes(typst.compile(source, font_paths=_fonts(), sys_inputs={"pages": json.dumps(pages)}))
    return path


FEBRUARY = Bill(
    kwh=(159_780, 200_550, 182_520), kw=(684, 1248, 1236), kvar=852, interest="3197.84",
    history={"2026-01": 499_380, "2025-12": 532_380, "2025-11": 551_280, "2025-10": 568_620, "2025-09": 521_460, "2025-08": 554_730},
)  # fmt: skip
JULY = replace(
    FEBRUARY, month="2026-07", kwh=(233_730, 229_500, 236_490), kw=(1056, 1266, 1272), kvar=864, interest="", is_estimated=True,
    history={"2026-06": 658_140, "2026-05": 702_360, "2026-04": 635_190, "2026-03": 591_120, "2026-02": 542_850, "2026-01": 499_380},
)  # fmt: skip
