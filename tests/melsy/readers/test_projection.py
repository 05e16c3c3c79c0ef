"""Projection-model files: whose recruits they list, and how they may be laid out."""

import textwrap
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import melsy
from melsy.sources.readers.projection import is_projection, read_projection
from melsy.sources.readers.recruits import shown_by_cohorts

FILE = Path(__file__).parent / "text_samples" / "simulated_two_sexes.prj"
LINES = FILE.read_text("utf-8").splitlines()
RECRUITS = np.array(LINES[-2].split(), dtype=float)
CVS = "--cv-process 0.1 --cv-abundance 0.1"
SIMULATE = "simulate --draws 10 --years 5 --multipliers 0.5,1"


@pytest.fixture
def written(tmp_path):
    def written(lines=LINES, recruits=None):
        if recruits is not None:
            lines = [*lines[:-2], " ".join(map(str, recruits)), lines[-1]]
        (path := tmp_path / "stock.dat").write_text("\n".join(lines) + "\n", "utf-8")
        return path

    return written


def test_two_sexes_and_two_fisheries_against_a_direct_sum():
    found = melsy.tier(3, FILE)
    rows = np.array([line.split() for line in LINES[12:27]], dtype=float)
    alive = np.exp(-0.2 * np.arange(8)) / np.r_[np.ones(7), 1 - np.exp(-0.2)]
    assert found.b40 == approx(0.4 * RECRUITS.mean() * alive @ (rows[2] * rows[4]))
    catch = 0
    for sex in (0, 1):
        fishing = found.f_abc * np.array([[0.7], [0.3]]) * rows[9 + 2 * sex : 11 + 2 * sex]
        deaths = rows[sex] + sum(fishing)
        dying = rows[13 + sex] * (1 - np.exp(-deaths)) / deaths
        catch += sum(dying * fishing[i] @ rows[5 + 2 * sex + i] for i in (0, 1))
    assert found.max_abc == approx(catch)


def test_the_cohorts_settle_whose_recruits_they_are(written):
    female, both = melsy.tier(3, FILE), melsy.tier(3, written(recruits=2 * RECRUITS))
    assert (both.b40, both.max_abc) == approx((female.b40, female.max_abc))
    assert "female, as the same cohorts" in " ".join(female.warnings)
    assert "of both sexes, as the same cohorts" in " ".join(both.warnings)
    against = melsy.tier(3, FILE, recruits="both")
    assert against.b40 == approx(female.b40 / 2)
    assert "check the flag" in against.warnings[0]


def test_where_they_do_not_the_warning_gives_the_other_abc(cli, written):
    path = written(recruits=3 * np.sort(RECRUITS))
    assumed, female = melsy.tier(3, path), melsy.tier(3, path, recruits="female")
    assert assumed.b40 == approx(female.b40 / 2)
    assert f"max ABC is {female.max_abc:,.6g}, not {assumed.max_abc:,.6g}" in assumed.warnings[0]
    old = melsy.tier(3, path, f40=0.1, recruits="female").max_abc
    assert f"max ABC is {old:,.6g}" in melsy.tier(3, path, f40=0.1).warnings[0]
    for command in (f"implied {CVS}", f"tradeoff --ara 0.4 {CVS}", SIMULATE):
        assert f"{female.max_abc:,.6g}" in str(cli(command, path, "--json").json["warnings"])
        said = str(cli(command, path, "--recruits female --json").json["warnings"])
        assert ("female, as --recruits says" in said, "not used" in said) == (True, False)


def test_unrelated_recruitments_seldom_settle_it(rng):
    data = read_projection(FILE)
    trials = (replace(data, recruitments=rng.lognormal(6.7, 0.6, 30)) for _ in range(1000))
    assert sum(shown_by_cohorts(trial) is not None for trial in trials) < 10


@pytest.mark.parametrize(
    "command",
    [
        "advise --fmsy 0.2 --fmsy-cv 0.3",
        "tier 5 --biomass 9 --natural-mortality 0.1",
        "tradeoff groundfish-2009 --ara 0.4",
    ],
)
def test_the_flag_is_unused_elsewhere(cli, command):
    assert "--recruits was not used" in cli(command, "--recruits female").err


@pytest.mark.parametrize("width", [1, 25, 60, 10_000])
def test_line_breaks_do_not_matter(cli, written, width):
    path = written(textwrap.wrap(" ".join(LINES), width, break_long_words=False))
    assert melsy.tier(3, path).max_abc == approx(melsy.tier(3, FILE).max_abc)
    assert cli("implied", path, CVS, "--json").json["rows"][0]["tier"] is None


def test_an_extra_recruitment_and_dorn_s_buffer_are_left_out_aloud(written):
    count, expected = RECRUITS.size, melsy.tier(3, FILE).max_abc
    longer = melsy.tier(3, written(recruits=[*RECRUITS, 9999]))
    assert f"declares {count} recruitments and lists {count + 1}" in " ".join(longer.warnings)
    buffered = melsy.tier(3, written([*LINES[:2], "1", *LINES[3:]]))
    assert "Dorn's buffer is 1, which was not used" in " ".join(buffered.warnings)
    assert (longer.max_abc, buffered.max_abc) == approx((expected, expected))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([*LINES[:-1], "1000 1000"], "spawning biomasses are short"),
        ([LINES[0], *" ".join(LINES[1:]).split(), "1000"], "9 numbers follow its 8 recruitments"),
    ],
)
def test_too_few_or_too_many_numbers_at_the_end_are_warned_of(written, lines, words):
    found = melsy.tier(3, written(lines))
    assert words in " ".join(found.warnings)
    assert found.max_abc == approx(melsy.tier(3, FILE).max_abc)


def test_advise_points_to_the_tier_that_the_file_serves(cli):
    assert cli("advise", FILE).refused("projection-model file", "melsy tier 3")


def test_a_column_of_draws_or_of_flags_is_no_projection_file(rng):
    for values in (rng.lognormal(-1, 0.3, 50), [1] * 50, [0, 1, 1, 2] * 20):
        assert not is_projection("\n".join(map(str, ["fmsy", *values])))


def test_only_the_males_maturity_may_be_missing(cli, written):
    for row in range(12, 27):
        run = cli("tier 3 --json", written([*LINES[:row], *LINES[row + 1 :]]))
        if row in (14, 15):
            assert run.json["max_abc"] == approx(melsy.tier(3, FILE).max_abc)
        else:
            assert run.refused("stock.dat")
    assert cli("tier 3", written([*LINES[:17], *LINES[16:]])).refused("males' spawning weights")


def test_a_number_on_the_wrong_row_is_refused(cli, written):
    *short, moved = LINES[17].split()
    lines = [*LINES[:17], " ".join(short), *LINES[18:21], f"{moved} {LINES[21]}"]
    assert cli("tier 3", written([*lines, *LINES[22:]])).refused("partway through")


@pytest.mark.parametrize(
    "command", ["tier 3", "tier 4", f"implied {CVS}", f"tradeoff {CVS}", SIMULATE]
)
def test_recruits_in_other_units_are_named_by_every_command(cli, written, command):
    said = str(cli(command, written(recruits=RECRUITS / 1000), "--json").json["warnings"])
    assert said.count("hardly possible") == said.count("different units") == 1
