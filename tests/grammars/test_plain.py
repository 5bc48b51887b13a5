"""Plain sentences get their root, subject and object, in each language that has a suite of them."""

import runpy
from pathlib import Path

import pytest

import arcloom

plain = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "plain.py"))
pytestmark = pytest.mark.parametrize("language", plain["languages"]())


def test_the_suite_is_well_formed(language):
    rows, _ = plain["read_suite"](language)
    assert len({row["sentence"] for row in rows}) == len(rows) >= 100
    assert [sum(row["half"] == half for row in rows) for half in ("work", "held")] == [len(rows) / 2] * 2
    assert [row for row in rows if any(row[role] not in row["sentence"] + "_" for role in plain["ROLES"])] == []


def test_the_held_half_stays_above_its_floor(language):
    rows, floor = plain["read_suite"](language)
    held = [row for row in rows if row["half"] == "held"]
    # Only the count is shown, so that a failure gives away no sentence.
    wrong = len(list(plain["errors"](arcloom.load(language), held)))
    assert 100 * (len(held) - wrong) >= floor * len(held)
