import re
from datetime import date
from string import Formatter

from engine.base.text import say, text
from tests.phrases import english, thai


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name}


def test_every_phrase_has_thai_and_none_is_left_over():
    assert set(english()) ^ set(thai()) == set()


def test_each_translation_keeps_its_placeholders():
    assert [phrase for phrase, words in thai().items() if placeholders(phrase) != placeholders(words)] == []


def test_long_thai_has_places_to_break():
    assert [words for words in thai().values() if re.search("[ก-๛]{32}", words)] == []


def test_thai_dates_have_buddhist_years_and_users_text_is_left_alone():
    assert say(date(2024, 2, 29), "th") == "29 ก.พ. 2567"
    assert "Battery" in say(text("Remove {name}", name="Battery"), "th")
