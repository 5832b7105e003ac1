import gc
import os
import threading
from datetime import UTC, datetime

import pytest
from hypothesis import HealthCheck, Phase, settings

from engine.search import optimise

os.environ["QT_QPA_PLATFORM"] = os.environ.get("SUNQUOTE_TEST_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("unshrunk", settings.get_profile("seeded"), phases=[Phase.explicit, Phase.generate])
settings.load_profile("unshrunk")  # shrinking a failure takes minutes; ask for it with --hypothesis-profile seeded
HASTY = {"PATIENCE": 9, "EXPECTED_PATIENCE": 6, "MONTH_ROUNDS": 4, "ISLANDS": 1}


def pytest_collection_finish():
    """The imported libraries never become garbage, so the collector need not walk them again and again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """No test reads or writes the real user's settings."""
    monkeypatch.setenv("SUNQUOTE_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True, scope="session")
def hasty_search():
    """Most tests are about what follows from a search, so it gives up early. Those about its quality ask for `patience`."""
    usual = {name: getattr(optimise, name) for name in HASTY}
    vars(optimise).update(HASTY)
    return usual


@pytest.fixture
def patience(hasty_search, monkeypatch):
    for name, value in hasty_search.items():
        monkeypatch.setattr(optimise, name, value)


@pytest.fixture(autouse=True)
def no_leaked_threads():
    yield
    for thread in threading.enumerate():
        if thread.name.startswith("sunquote-wait"):
            thread.join(60)
            assert not thread.is_alive()


@pytest.fixture
def today(time_machine):
    """Sets the day, which starts as 21 December 2026."""

    def set_to(*day):
        time_machine.move_to(datetime(*day, 12, tzinfo=UTC))

    set_to(2026, 12, 21)
    return set_to
