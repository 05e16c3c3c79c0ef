"""One stock's figures, as a council's specifications need them."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import melsy
from decision.aversion.lotteries import Outcomes
from decision.aversion.utility import CARA, MOST_AVERSION
from priors import InputError


@pytest.fixture
def std(tmp_path):
    """A simulated .std file, with these rows of ABC_biom."""

    def write(*biomass, more=()):
        rows = ["logFmsyr -2.0e+00 3.0e-01", *(f"ABC_biom {x:.4e} 1.0e+02" for x in biomass), *more]
        lines = [f"{number} {row}" for number, row in enumerate(rows, start=1)]
        (path := tmp_path / "simulated.std").write_text(
            "\n".join([" index name value std.dev", *lines, ""])
        )
        return path

    return write


def test_years_ahead_reads_a_later_row_and_a_year_alone_says_that_it_is_a_label(std):
    path = std(1000, 2000, 3000)
    later = melsy.advise(path, years_ahead=1, year=2026)
    assert later.biomass == approx(2000 * math.exp(-(0.05**2) / 2))
    assert not any("label" in warning or "not used" in warning for warning in later.warnings)
    labelled = melsy.advise(path, year=2026)
    assert "2026" not in labelled.summary().title + labelled.summary().sentence
    assert labelled.max_abc == melsy.advise(path).max_abc
    assert any("3 rows of ABC_biom have no dates" in warning for warning in labelled.warnings)


@pytest.mark.parametrize(
    ("biomass", "cause"),
    [((9, 9, 9), "all the same"), ((900,), "one row"), ((800, 900), "give up to 1")],
)
def test_a_year_that_the_file_does_not_forecast_is_refused(std, biomass, cause):
    with pytest.raises(InputError, match=cause):
        melsy.advise(std(*biomass), years_ahead=2)


def test_years_ahead_is_never_passed_over_in_silence(std):
    for advice in (
        melsy.advise(fmsy=0.2, fmsy_cv=0.3, years_ahead=1),
        melsy.advise(std(800, 900), years_ahead=1, biomass=50),
    ):
        assert any("--years-ahead was not used" in warning for warning in advice.warnings)


def test_a_typed_status_gives_no_msy_in_silence(std):
    own = melsy.advise(std(1000, more=["msy 4.5e+02 1.0e+02"]), status=1.5)
    assert (own.msy, own.bmsy) == (approx(450), None)
    derived = melsy.advise(std(1000), status=1.5)
    assert derived.bmsy == approx(derived.biomass / 1.5)
    assert any("follow from --status" in warning for warning in derived.warnings)


def test_yellowfin_s_second_year_is_the_published_one(real_data):
    path = real_data / "admb" / "yellowfin_2024_fm.std"
    advice = melsy.advise(path, years_ahead=1, status=1.56)
    assert (advice.max_abc, advice.ofl) == approx((267.639, 305.039), rel=1e-4)
    assert (advice.msy, advice.bmsy) == (approx(453.73), None)


def test_a_buffer_beside_catches_is_in_catch(real_data):
    found = melsy.tier(3, real_data / "projection" / "pollock.prj", cv=0.17)
    assert found.buffer_from_own_ofl == approx(1 - 2313 / 2838, abs=5e-4)
    assert found.summary().grids[1].rows[:2] == [("Buffer", "18.5%"), ("Buffer in F", "21.8%")]


def test_so_is_that_of_an_instantaneous_rate_on_the_sheet():
    flags = {"rate": "instantaneous", "natural_mortality": 0.3, "biomass": 1000}
    advice = melsy.advise(fmsy=0.8, fmsy_cv=0.5, **flags)
    assert advice.summary().grids[1].rows[1][-2] == f"{1 - advice.max_abc / advice.ofl:.1%}"
    assert "in F" in advice.buffer_note()


@given(st.floats(-MOST_AVERSION, MOST_AVERSION))
def test_any_ara_is_put_as_a_fair_bet_at_odds_that_a_person_can_judge(ara):
    bet = melsy.elicit(ara=ara)
    chance, outcomes = bet.chance_at_stake, (1 + bet.stake, 1 - bet.stake)
    assert 0.09 < chance < 0.91
    sure = CARA(ara).certainty_equivalent(Outcomes.of(outcomes, [chance, 1 - chance]))
    assert sure == approx(1)


def test_the_word_total_in_a_remark_makes_no_total():
    names = ["Tilefish (incl. total discards)", "Scup", "Bluefish", "All three (total)"]
    table = {"stock": names, "ofl": [100, 230, 410, 740], "abc": [80, 200, 300, 580]}
    assert melsy.implied(table, cv=0.5).to_dict()["totals"]["stocks"] == 3
