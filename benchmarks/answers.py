"""How soon the window answers: the quick quote's three choices, and a new price. `python -m benchmarks.answers`."""

import os
import statistics
import tempfile
import time

from PySide6.QtWidgets import QApplication

from benchmarks.measure import show
from gui.app import application
from gui.selftest import settle, wait_until
from gui.window import MainWindow

BILLS = [
    ("home", "home_in_by_day", 500),
    ("home", "home_in_by_day", 4_000),
    ("home", "home_out_by_day", 15_000),
    ("business", "shop", 800),
    ("business", "shop", 20_000),
    ("business", "office", 300_000),
    ("business", "factory_24_hour", 3_000_000),
]
MARGINS = (0.11, 0.12, 0.13)


def quick_quote(window: MainWindow, customer: str, kind: str, baht: int) -> list[str]:
    """Each run's bill is a baht higher, so that nothing is remembered from the last."""
    quick, times = window.start.quick, []
    quick.draft.update({"customer": customer, **quick.form.fields["customer"].implies(customer)})
    for run in range(3):
        began = time.perf_counter()
        quick.draft.update({"site_kind": kind, "usual": baht + run})
        wait_until(lambda: quick.cards["best"].choice, 60)
        times.append(time.perf_counter() - began)
    best = quick.cards["best"].choice
    assert best is not None
    pays = "no" if best.offer.is_empty else "yes"
    return [f"{kind}, {baht:,}", pays, f"{statistics.median(times):.1f} s"]


def new_price(window: MainWindow, example: str) -> list[str]:
    window.document.history.setClean()
    window.files.open(f"example:{example}")
    settle(window)
    window.run()
    settle(window)
    view, figures, pages = window.results.view, [], []
    assert view is not None
    for margin in MARGINS:
        began = time.perf_counter()
        window.document.set("pricing.margin_fraction", margin)
        wait_until(view.cards.isEnabled, 60)
        figures.append(time.perf_counter() - began)
        wait_until(lambda: not window.document.stale, 60)
        QApplication.processEvents()
        pages.append(time.perf_counter() - began)
        settle(window)
    return [example, f"{statistics.median(figures):.2f} s", f"{statistics.median(pages):.1f} s"]


def main() -> None:
    application(needs_screen=False)
    window = MainWindow()
    window.show()
    window.runner.warm_up()
    settle(window)
    rows = [quick_quote(window, *each) for each in BILLS]
    show("The quick quote, from the last key", ["A month's bill, THB", "Something pays", "Three choices"], rows)
    rows = [new_price(window, example) for example in ("home", "shop", "office", "factory")]
    show("After a new margin", ["Example", "The key figures", "Every page"], rows)
    window.document.history.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SUNQUOTE_HOME"] = folder
        main()
