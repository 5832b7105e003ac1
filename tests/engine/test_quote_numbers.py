from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.store.quote_numbers import number_after

DECEMBER, JANUARY = date(2026, 12, 24), date(2027, 1, 4)
PATTERNS = [
    ("", "Q-0001", "Q-0001"),
    ("draft", "Q-0001", "Q-0001"),
    ("Q-0099", "Q-0100", "Q-0100"),
    ("Q-2569", "Q-2570", "Q-2570"),
    ("007A", "008A", "008A"),
    ("B2-26", "B2-27", "B2-27"),
    ("015/2569", "016/2569", "001/2570"),
    ("004/2570", "005/2570", "005/2570"),
    ("QT7001-004", "QT7001-005", "QT7001-005"),
    ("015/69", "016/69", "001/70"),
    ("๐๑๕/๒๕๖๙", "๐๑๖/๒๕๖๙", "๐๐๑/๒๕๗๐"),
    ("QT69-041", "QT69-042", "QT70-001"),
    ("QT2569/12-9", "QT2569/12-10", "QT2570/01-1"),
    ("QT6912-001", "QT6912-002", "QT7001-001"),
    ("QT2612-69", "QT2612-70", "QT2701-01"),
    ("QT256912001", "QT256912002", "QT257001001"),
    ("INV-2026-001", "INV-2026-002", "INV-2027-001"),
]


@pytest.mark.parametrize(("last", "this_month", "next_year"), PATTERNS)
def test_numbers_follow_the_firms_pattern_and_start_again_with_its_year(last, this_month, next_year):
    assert (number_after(last, today=DECEMBER), number_after(last, today=JANUARY)) == (this_month, next_year)


def test_going_back_to_an_earlier_number_does_not_set_the_count_back():
    assert number_after("Q-0001", ["Q-0002", "Q-0004", "X-9"]) == "Q-0005"


@given(st.sampled_from([each[0] for each in PATTERNS]) | st.text("QT-/0125679", max_size=12), st.integers(0, 20))
def test_no_number_is_given_twice(last, new_year_at):
    used = {last}
    for count in range(20):
        last = number_after(last, used, DECEMBER if count < new_year_at else JANUARY)
        assert last not in used
        used.add(last)
