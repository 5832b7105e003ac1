"""What a received project, book or tariff may ask for."""

import json
import math

import pytest

from engine import InputError
from engine.base import files
from engine.base.files import read_json
from engine.base.schema import validated, with_values
from engine.readers.sources import open_files
from engine.roof.layout import fill
from engine.roof.plan import Roof
from engine.store.price_book import PriceBook
from engine.tariffs.library import library_tariff
from engine.tariffs.model import Tariff
from tests.books import DATA


def box(side):
    return {"corners": [(0, side), (side, side), (side, 0), (0, 0)], "tilt_degrees": 0}


def star(x, y):
    """Its 100 corners reach 0.45 m from its middle."""
    reaches = [(0.45 if at % 2 else 0.3, math.tau * at / 100) for at in range(100)]
    return [(x + reach * math.cos(angle), y + reach * math.sin(angle)) for reach, angle in reaches]


def comb(at, length, upright):
    corners = [*((length * (tooth % 2), at + tooth * 0.007) for tooth in range(98)), (-1, at + 0.679), (-1, at)]
    return [(y, x) for x, y in corners] if upright else corners


def panels(side, obstacles):
    plan = {"metres_per_unit": 1, "clearance_m": 0, "gap_m": 0, "faces": [box(side) | {"orientation": "portrait"}]}
    return fill(validated(Roof, plan | {"obstacles": [{"corners": each} for each in obstacles]}), 2, 1)[0].count


def test_400_obstacles_of_100_corners_are_laid_around():
    # 200 m holds 200 by 100 panels, and each star is within the place of one.
    stars = [star(10 * across + 5.5, 10 * down + 5) for across in range(20) for down in range(20)]
    assert panels(200, stars) == 20_000 - 400


@pytest.mark.parametrize("crossed", [True, False])
def test_obstacles_that_cross_each_other_or_the_rows_millions_of_times_are_refused(crossed):
    combs = [comb(0.7 * (at // 2 if crossed else at), 340, at % 2 or not crossed) for at in range(400)]
    with pytest.raises(InputError, match="too intricate"):
        panels(340, combs)


def test_any_endless_list_is_refused_by_its_key_and_a_year_of_minutes_is_not(tmp_path):
    path = tmp_path / "received.json"
    path.write_text(json.dumps({"kw": [1] * 525_600, "result": {"sweeps": [{}] * 20_001}}), encoding="utf-8")
    with pytest.raises(InputError, match=r"received\.json: result\.sweeps: There are 20,001 entries"):
        read_json(path)


@pytest.mark.parametrize("entry", ["0,", "[", "{"])
def test_a_vast_file_is_refused_unparsed(tmp_path, monkeypatch, entry):
    (path := tmp_path / "received.json").write_text(entry * 5_000_001, encoding="utf-8")
    monkeypatch.setattr(files, "json", None)
    with pytest.raises(InputError, match="holds far more"):
        read_json(path)


@pytest.mark.parametrize(("key", "entry"), [("periods.0.months", 1), ("periods.0.days", "mon"), ("doubts", "?")])
def test_a_tariffs_lists_have_an_end(key, entry):
    with pytest.raises(InputError, match=f"{key}: This is too long"):
        validated(Tariff, with_values(library_tariff("th-3.2-mv").dump(), {key: [entry] * 101}))


def test_a_books_panels_have_an_end():
    with pytest.raises(InputError, match="panels: This is too long"):
        validated(PriceBook, {"panels": DATA["panels"] * 5001})


def test_a_file_named_many_times_is_read_once(tmp_path):
    (tmp_path / "meter.csv").write_text("time,kW\n2025-01-01 00:00,1\n", encoding="utf-8")
    (tmp_path / "a").mkdir()
    assert len(open_files([tmp_path / "meter.csv", tmp_path / "a/../meter.csv"] * 200).tables) == 1
