"""What a price list would do to the book."""

from collections import Counter
from collections.abc import Sequence

from engine.base.text import joined, text
from engine.report.shapes.table import Cell, Figure, Table
from engine.store.book_merge import ADDED, CHANGED, PASSED_OVER, REMOVED, SAME, Change
from engine.store.price_book import PRICE_BOOK_LISTS

ORDER = (CHANGED, ADDED, REMOVED, PASSED_OVER, SAME)


def count_changes(changes: Sequence[Change]) -> str:
    counts = Counter(each.what for each in changes)
    return joined([joined([what, ": ", str(counts[what]), "."], "") for what in ORDER if counts[what]])


def changes_table(changes: Sequence[Change]) -> Table:
    headings = [
        "",
        text("Row"),
        text("List"),
        text("Model"),
        text("Rating"),
        text("Old price"),
        text("Price before VAT"),
        text("Remarks"),
    ]
    rows: list[list[Cell]] = [
        [
            each.what,
            str(each.row or ""),
            PRICE_BOOK_LISTS[each.shelf][0] if each.shelf else "",
            each.title[:60],
            each.rating,
            Figure(each.old_price, 2),
            Figure(each.price, 2),
            each.remark,
        ]
        for each in sorted(changes, key=lambda each: ORDER.index(each.what))
    ]
    return Table("", headings, rows)
