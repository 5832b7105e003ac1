"""What the project file accepts and what has a module must be the same, for loads and for sections."""

from typing import get_args

import pytest

from engine.profiles.loads import KINDS
from engine.project.proposal import SectionKey
from engine.project.site import Load, LoadFile
from engine.proposal.outline import SECTIONS, TITLES, chosen_sections
from engine.store.projects import load_project


def test_every_kind_of_load_that_a_project_accepts_has_a_module():
    accepted = set(get_args(get_args(Load)[0]))
    assert set(KINDS) == accepted - {LoadFile}  # a file becomes readings when it is opened


def test_a_project_can_name_each_optional_section_and_no_other():
    assert set(get_args(SectionKey)) == set(TITLES)


def test_no_two_sections_share_a_key():
    assert len({each.key for each in SECTIONS}) == len(SECTIONS)


@pytest.mark.parametrize(("example", "more"), [("home", []), ("shop", ["week", "battery", "assumptions", "settings"])])
def test_a_business_starts_with_more_sections_than_a_home(example, more):
    for_all = ["quotation", "roof", "backup", "options", "bills", "cash"]
    assert chosen_sections(load_project(f"example:{example}")) == [*for_all, *more]
