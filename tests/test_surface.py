import runpy
from pathlib import Path

import pytest

from melsy.cli import app

SURFACE = runpy.run_path(str(Path(__file__).with_name("surface.py")))
COMMANDS = [name for name in app if not name.startswith("-")]


@pytest.mark.parametrize("part", SURFACE["PARTS"])
def test_what_was_released_is_still_there_and_what_is_new_is_recorded(part):
    recorded = set(SURFACE["recorded"]()[part])
    recorded -= {old for old, new in SURFACE["CORRECTED"].items() if new in recorded}
    found = set(SURFACE["PARTS"][part]())
    assert sorted(recorded - found) == [], "this breaks programs written for an earlier release"
    assert sorted(found - recorded) == [], "add these to the record: python tests/surface.py"


def test_a_new_member_is_public_only_when_it_is_listed():
    member = "posteriors.Draws.with_origin"
    assert member not in set(SURFACE["names"]())
    assert {member, f"{member}(keys)"} <= set(SURFACE["names"](member))


def test_every_command_has_its_keys_recorded():
    assert {run.split()[0] for run in SURFACE["RUNS"]} == set(COMMANDS)
