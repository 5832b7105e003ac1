"""How soon the window answers: the quick quote's three choices, and a new price. `python -m benchmarks.answers`."""

import os
import tempfile
import time

from PySide6.QtWidgets import QApplication

from gui.app import application
from gui.selftest import settle, wait_until
from gui.window import MainWindow

BILLS = [
    ("home", "home_in_by_day", 4_000),
    ("home", "home_out_by_day", 15_000),
    ("business", "shop", 20_000),
    ("business", "office", 300_000),
    ("business", "factory_24_hour", 3_000_000),
]


def quick_quotes(window: MainWindow) -> None:
    quick = window.start.quick
    quick.draft.set("usual", 1_000)  # to warm up
    settle(window)
    for customer, kind, baht in BILLS:
        began = time.perf_counter()
        quick.draft.update({"customer": customer, "site_kind": kind, "usual": baht})
        wait_until(lambda: quick.cards["best"].choice, 60)
        print(f"{kind}, {baht:,} baht: three choices in {time.perf_counter() - began:.1f} s")


def new_price(window: MainWindow, example: str) -> None:
    window.document.history.setClean()
    window.files.open(f"example:{example}")
    settle(window)
    window.run()
    settle(window)
    view = window.results.view
    assert view is not None
    began = time.perf_counter()
    window.document.set("pricing.margin_fraction", 0.11)
    wait_until(view.cards.isEnabled, 60)
    figures = time.perf_counter() - began
    wait_until(lambda: not window.document.stale, 60)
    QApplication.processEvents()
    print(f"{example}: key figures in {figures:.2f} s, every page in {time.perf_counter() - began:.2f} s")


def main() -> None:
    application(needs_screen=False)
    window = MainWindow()
    window.show()
    quick_quotes(window)
    for example in ("home", "shop", "office", "factory"):
        new_price(window, example)
    window.document.history.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SUNQUOTE_HOME"] = folder
        main()
