"""Columns that are the parts of a whole, and columns that are the sum of others."""

import re

from engine.readers.behaviour import MOST_TERMS, mismatch, runs_both_ways, ways_to_add_up
from engine.readers.headings import PART, stem
from engine.readers.long_rows import Column
from engine.readers.sample import Sample

ADDS_UP_WITHIN = 0.03
MOST_TOTALS = 6  # of the largest columns are tried as totals
_PHASE = re.compile(r"(?<![a-z])(l[123]|p[123abc]|phase|[abc])(?![a-z\d])|เฟส", re.IGNORECASE)


def are_parts(columns: list[Column], sample: Sample) -> bool:
    """Their names differ only in a number, a phase or a tariff register. One with none may be their total."""
    stems = {stem(each) for each in columns}
    bare = [each for each in columns if not PART.search(each.name.replace("_", " "))]
    may_be_total = len(columns) > 2 and len(bare) == 1 and sample.mean(*bare) > 0.45 * sample.mean(*columns)
    return len(stems) == 1 and "#" not in stems and not may_be_total


def parts_of(total: Column, columns: list[Column], sample: Sample) -> list[Column]:
    """Those of `columns` that add up to `total`, if any do."""
    others = [each for each in columns if each is not total and sample.kw(each).any()]
    groups = [others]
    if len(others) > MOST_TERMS:
        groups += [[each for each in others if stem(each) == name] for name in dict.fromkeys(map(stem, others))]
    for group in groups:
        for signs in ways_to_add_up(sample.kw(total), [sample.kw(each) for each in group], (1,), ADDS_UP_WITHIN):
            parts = [each for each, sign in zip(group, signs, strict=True) if sign]
            if not _happens_to_carry_half(total, parts, sample):
                return parts
    return []


def _happens_to_carry_half(total: Column, parts: list[Column], sample: Sample) -> bool:
    """One of three phases or numbered meters may, where they keep to about the same shares."""
    three = [total, *parts]
    if len(parts) != 2:
        return False
    one, other = (sample.kw(each) for each in parts)
    keep_shares = mismatch(one * other.sum(), other * one.sum()) < 0.15
    are_numbered = len({stem(each) for each in three}) == 1 and all(PART.search(each.name) for each in three)
    return keep_shares and (are_numbered or all(_PHASE.search(each.name) for each in three))


def with_totals_for_parts(chosen: list[Column], columns: list[Column], sample: Sample) -> list[Column]:
    """`chosen`, with any that are parts of one of `columns` replaced by that total."""
    largest = sorted(columns, key=lambda each: -abs(sample.kw(each)).sum())[:MOST_TOTALS]
    for total in reversed(largest):
        parts = parts_of(total, columns, sample)
        is_net_of_a_source = any(runs_both_ways(sample.kw(each)) for each in parts) and not runs_both_ways(
            sample.kw(total)
        )
        names = {each.name for each in parts}
        if not is_net_of_a_source and any(each.name in names for each in chosen):
            chosen = [total, *(each for each in chosen if each.name not in names and each is not total)]
    return chosen
