"""E-bills are read right or refused. The figures of FEBRUARY and JULY, and of MEA's bills, are those of real ones."""

import json
import re
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfWriter

from cli.main import main
from engine.base.schema import validated
from engine.base.text import InputError
from engine.ebills.account import accounts_of
from engine.ebills.files import bills_in, bills_in_text
from engine.new_quotes.from_ebills import BillQuote, as_read, checks, new_quote_from
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.store.settings import Settings
from engine.study import run_study
from engine.tariffs.bill import bill as price_bills
from tests.ebills import FEBRUARY, FT, JULY, TARIFFS, Bill, as_pdf, mea_text, pea_text, with_thai


def read(*texts):
    (account,) = accounts_of([bill for words in texts for bill in bills_in_text([words], "bill.pdf")])
    return account, checks(account, account.months, account.tariff.library_id)


def command(tmp_path, *arguments):
    out = tmp_path / "out.json"
    assert main(["read-bills", *map(str, arguments), "--json", str(out)]) == 0
    return json.loads(out.read_text(encoding="utf-8"))


def test_a_factorys_two_real_bills_give_its_year_and_match_their_totals(tmp_path):
    files = [as_pdf(tmp_path / f"{bill.month}.pdf", pea_text(bill)) for bill in (FEBRUARY, JULY)]
    found = command(tmp_path, *files)
    assert (found["tariff"], found["province"], found["matches"]) == ("th-4.2-mv", "Khon Kaen", True)
    assert [each["priced"] for each in found["checks"]] == [1_941_337.18, 2_621_193.24]
    assert [each["kwh"] for each in found["bills"]] == [
        *(554_730, 521_460, 568_620, 551_280, 532_380, 499_380, 542_850, 591_120, 635_190, 702_360, 658_140, 699_720)
    ]
    february = {"on_peak_kwh": 159_780, "off_peak_kwh": 383_070, "peak_kw": 684, "off_peak_kw": 1248, "kvar": 852}
    assert found["bills"][6] == {"month": "2026-02", "kwh": 542_850, **february}
    assert found["power_factor"] == pytest.approx(2520 / (2520**2 + 1716**2) ** 0.5, abs=1e-4)
    assert "estimated Jul 2026" in " ".join(found["warnings"])


def test_a_new_supplys_real_bill_is_read_and_its_part_month_is_named():
    new = Bill(
        "th-3.2-mv",
        "2026-01",
        (1268.06, 217.26, 581.71),
        (47.67, 5.42, 36.41),
        0,
        charged_kw=38.44,
        adds_two_percent=True,
    )
    account, priced = read(pea_text(new))
    assert (account.months[0].amount, account.months[0].peak_kw, account.is_metered_on_the_low_side) == (
        13_919.32,
        47.67,
        True,
    )
    assert not priced["2026-01"].matches and "38.44 kW, less than was read" in priced["2026-01"].words


@pytest.mark.parametrize(
    ("tariff", "month", "kwh", "kw", "ft", "total"),
    [
        ("th-3.2-lv", "2026-04", (4943, 2319), 33, "0.0972", 37_947.33),
        ("th-3.2-lv", "2026-01", (3291, 1334), 25, "0.0972", 25_442.94),
        ("th-3.2-lv", "2025-12", (3724, 1453), 28, "0.1572", 28_848.57),
        ("th-3.2-lv", "2025-11", (842, 459), 25, "0.1572", 11_366.30),
        ("th-3.2-lv", "2025-10", (1247, 673), 22, "0.1572", 13_276.38),
        ("th-2.1-lv", "2026-04", (1066, 0), None, "0.0972", 4948.18),
        ("th-2.1-lv", "2025-09", (1132, 0), None, "0.1572", 5339.97),
        ("th-2.1-lv", "2025-06", (581, 0), None, "0.1972", 2665.26),
    ],
)
def test_meas_real_bills_match_and_their_kw_follows_from_the_total(tariff, month, kwh, kw, ft, total):
    account, priced = read(mea_text(Bill(tariff, month, (*kwh, 0), (kw or 0, 0, 0), 0, ft=ft)))
    assert (account.tariff.library_id, account.province, account.months[0].peak_kw) == (tariff, "Nonthaburi", kw)
    assert priced[month].matches and priced[month].bill.total == total


def test_the_real_mea_bill_that_is_444_baht_short_is_not_taken_in_silence():
    bill = Bill("th-3.2-lv", "2026-02", (4263, 1628, 0), (30, 0, 0), 0)
    _, priced = read(mea_text(bill, shows_kw=True).replace(f"{bill.total:,.2f}", "31,586.34"))
    assert not priced["2026-02"].matches and "32,030.70, and the bill says 31,586.34" in priced["2026-02"].words


@st.composite
def bills(draw, whole=False):
    tariff, month = draw(st.sampled_from(list(TARIFFS))), draw(st.sampled_from(["2026-01", "2026-07", "2026-10"]))
    scale = 1 if whole else draw(st.sampled_from([1, 1.02]))
    kw = tuple(round(draw(st.integers(20, 2000)) * scale, 2) for _ in range(3))
    kwh = tuple(
        round((draw(st.integers(30, 150)) * each if TARIFFS[tariff][4] else each / 4) // 1 * scale, 2) for each in kw
    )
    return Bill(
        tariff, month, kwh, kw, 0 if whole else draw(st.integers(0, 2000)),
        history={f"2025-{number:02}": 1000 + number for number in draw(st.sampled_from([(), range(12, 10, -1)]))},
        interest=draw(st.sampled_from(["", "12.50"])), is_estimated=draw(st.booleans()), adds_two_percent=scale > 1,
    )  # fmt: skip


STATES = st.sampled_from(["clean", "damaged", "garbled"])
SPELLINGS = st.sampled_from(["Consumption", "Comsumption", "Consuption"])


def assert_is_read_right(bill, account, priced):
    figures, (_, _, _, energy, demand) = account.months[0], TARIFFS[bill.tariff]
    assert (account.tariff.library_id, figures.month, figures.amount) == (bill.tariff, bill.month, float(bill.total))
    assert figures.kwh == float(bill.total_kwh) and priced[bill.month].matches
    assert "Peak" not in energy or figures.on_peak_kwh == bill.kwh[0]
    assert figures.peak_kw == (None if not demand else bill.kw[0] if "Peak" in demand else max(bill.kw))


@settings(max_examples=80)
@given(bills(), st.booleans(), SPELLINGS, STATES, st.integers(0, 999))
@example(Bill(month="2027-01", ft="-0.1532"), True, "Consumption", "garbled", 0)
def test_peas_bills_are_read_in_every_layout_and_state_of_their_thai(bill, side_by_side, spelling, state, seed):
    account, priced = read(with_thai(pea_text(bill, side_by_side, spelling), state, seed))
    assert_is_read_right(bill, account, priced)
    assert {each.month: each.kwh for each in account.months[1:]} == bill.history
    assert (account.number, account.province) == (bill.account, "Khon Kaen")
    assert account.is_metered_on_the_low_side == bill.adds_two_percent
    assert (account.customer.name == "บริษัท น้ำแข็งดี จำกัด") == (not account.customer.is_garbled) == (state == "clean")


@given(bills(whole=True).filter(lambda bill: bill.tariff != "th-4.1-mv"), st.booleans(), STATES)
def test_meas_bills_are_read_likewise(bill, shows_kw, state):
    assert_is_read_right(bill, *read(with_thai(mea_text(bill, shows_kw), state)))


@settings(max_examples=120)
@given(bills(), st.booleans(), st.data())
def test_a_bill_with_a_wrong_or_lost_figure_never_passes_with_wrong_kwh_or_kw(bill, side_by_side, data):
    words = pea_text(bill, side_by_side)
    figure = data.draw(st.sampled_from(list(re.finditer(r"[\d,]+\.\d+", words))))
    wrong = data.draw(
        st.sampled_from(["", "7" + figure[0], figure[0][1:], figure[0].replace(".", ""), f"{figure[0]} 3"])
    )
    with suppress(InputError):
        account, priced = read(words[: figure.start()] + wrong + words[figure.end() :])
        if priced[bill.month].matches:
            assert_is_read_right(bill, account, priced)


@settings(max_examples=80)
@given(st.sampled_from([pea_text(FEBRUARY), mea_text(Bill(kvar=0))]), st.data())
def test_any_text_is_read_or_refused_with_a_message(words, data):
    pieces = words.split("\n")
    for _ in range(data.draw(st.integers(1, 6))):
        at = data.draw(st.integers(0, len(pieces) - 1))
        pieces[at : at + data.draw(st.integers(0, 3))] = [
            data.draw(st.sampled_from(pieces) | st.text("0129.,/-= P\n๑", max_size=24))
        ]
    with suppress(InputError):
        assert accounts_of(bills_in_text(["\n".join(pieces)], "bill.pdf"))


@settings(max_examples=25)
@given(st.data())
def test_a_damaged_pdf_is_read_or_refused_with_a_message(tmp_path, data):
    path = tmp_path / "whole.pdf"
    content = bytearray((path if path.exists() else as_pdf(path, pea_text(FEBRUARY))).read_bytes())
    for _ in range(data.draw(st.integers(1, 20))):
        content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    (tmp_path / "damaged.pdf").write_bytes(content[: data.draw(st.sampled_from([None, 3000]))])
    with suppress(InputError):
        assert bills_in(tmp_path / "damaged.pdf")[0].figures.month == "2026-02"


def test_a_reissued_bill_replaces_the_first_and_a_newer_ft_goes_into_the_quote():
    first = Bill(month="2027-02", ft="0.9500")
    account, priced = read(pea_text(replace(first, kwh=(100_000, 80_000, 40_000), written="20")), pea_text(first))
    assert account.months[0].kwh == 220_000 and priced["2027-02"].matches and "two bills" in account.notes[0]
    quote = validated(Project, new_quote_from(validated(BillQuote, as_read(account)), account, Settings(), "th"))
    assert (quote.tariff.ft_rate, str(quote.tariff.ft_until)) == (0.95, "2027-04-30")


def test_an_ft_that_is_not_that_months_is_the_likely_cause():
    _, priced = read(pea_text(Bill(ft=FT["2026-07"])))
    assert not priced["2026-02"].matches and "Its Ft is 0.1623, and that month's was 0.0972" in priced["2026-02"].words


def test_accounts_are_not_mixed_and_a_cover_letter_is_passed_over(tmp_path, capsys):
    pages = [
        "Your Smart Invoice for two accounts follows.",
        pea_text(FEBRUARY),
        pea_text(replace(JULY, account="020000000999")),
    ]
    path = as_pdf(tmp_path / "both.pdf", *pages)
    assert main(["read-bills", str(path)]) == 2 and "020000000123, 020000000999" in capsys.readouterr().err
    assert command(tmp_path, path, "--account", "020000000999")["bills"][-1]["month"] == "2026-07"


def test_a_password_a_scan_and_another_document_are_each_explained(tmp_path, capsys):
    locked = PdfWriter(as_pdf(tmp_path / "bill.pdf", pea_text(FEBRUARY)))
    locked.encrypt("0123", algorithm="RC4-128")
    locked.write(tmp_path / "locked.pdf")
    Image.new("L", (200, 300), 255).save(tmp_path / "scan.pdf")
    as_pdf(tmp_path / "receipt.pdf", "e-Receipt / e-Tax Invoice 020000000123 Total 1,938,139.34")
    as_pdf(tmp_path / "long.pdf", *["A page of a long report"] * 61)
    for name, words in {
        "locked": "Enter its password",
        "scan": "is a scan",
        "receipt": "not a PEA",
        "long": "far longer",
    }.items():
        assert main(["read-bills", str(tmp_path / f"{name}.pdf")]) == 2 and words in capsys.readouterr().err
    assert command(tmp_path, tmp_path / "locked.pdf", "--password", "0123")["matches"]


def a_quote_from(*bills):
    account, _ = read(*map(pea_text, bills))
    data = new_quote_from(validated(BillQuote, as_read(account)), account, Settings(), "en")
    return validated(Project, data | {"battery": None})


def test_each_possible_year_is_charged_for_its_own_reactive_power_with_solar_as_without():
    """10 kWp make about 14,000 kWh at 2.8 to 4.3 baht, however large the factory's year turns out."""
    project = a_quote_from(FEBRUARY, JULY)
    savings = run_study(project.but(pv=project.pv.but(kwp=10.08))).risk.savings
    assert 35_000 < savings.min() < savings.max() < 70_000


def test_a_quote_gives_back_its_bills_and_the_months_of_their_history_follow_them():
    site = site_year(a_quote_from(FEBRUARY, JULY))
    usage, priced = site.usage(), price_bills(site.rates, site.usage())
    assert priced.total[-1] == pytest.approx(2_621_193.24, abs=300)  # July, whose Ft is today's
    assert usage.peak_kw[6] == pytest.approx([684, 1248]) and priced.power_factor.min() > 3000
    shares = usage.import_kwh[:, 0] / usage.import_kwh.sum(axis=1)
    assert shares.mean() == pytest.approx((159_780 + 233_730) / (542_850 + 699_720), abs=0.01)


def test_on_the_low_side_the_bill_is_as_printed_and_each_kwh_saved_counts_two_percent_more():
    printed = Bill("th-3.2-mv", "2026-10", (61_200, 20_400, 10_200), (306, 204, 204), 250, adds_two_percent=True)
    site = site_year(a_quote_from(printed))
    usage = site.usage()
    assert usage.import_kwh[-1] == pytest.approx([60_000, 30_000])
    before = price_bills(site.rates, usage).total[-1]
    assert before == pytest.approx(float(printed.total), abs=61)  # a kvar
    less = replace(usage, import_kwh=usage.import_kwh - [1000, 0])
    assert before - price_bills(site.rates, less).total[-1] == pytest.approx(1020 * (4.1839 + 0.1623) * 1.07, abs=0.03)
