"""Each doubt, on made-up draws just to either side of its threshold."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from decision import tier1
from decision.information.perfect import median_msy
from decision.limits.doubts import doubts
from decision.limits.standing import standing
from posteriors import CatchDriven, Draws, Index, Series
from posteriors.fitting import Fit
from priors import Lognormal, Priors

SCORES = norm.ppf((np.arange(4000) + 0.5) / 4000)
STATED = {"median": 0.4, "cv": 0.8}


def fitted(*, recent=50, status=1.2, status_sd=0.2, fmsy_sd=0.3, msy_sd=0.3, seen=10, **priors):
    """The peak catch is 100. The priors' log sds are 0.833 for F_MSY and 1 for MSY."""
    years, rng = np.arange(2000, 2010), np.random.default_rng(0)
    index = Index("cpue", np.arange(seen - 10, seen) + 2000, np.ones(10))
    series = Series(years, np.r_[[100.0] * 5, 45, 25, [recent] * 3], (index,))
    fmsy, msy, status = (
        median * np.exp(sd * rng.permutation(SCORES))
        for median, sd in ((0.2, fmsy_sd), (60, msy_sd), (status, status_sd))
    )
    bmsy = msy / fmsy
    draws = Draws.from_arrays(
        fmsy, msy=msy, status=status, biomass=status * bmsy, capacity=np.e * bmsy
    )
    return replace(draws, fit=Fit(CatchDriven(series, priors=Priors(**priors)), "pymc"))


@pytest.mark.parametrize(
    ("kind", "quiet", "loud", "words"),
    [
        ("above_past_catch", {"abc": 99}, {"abc": 150}, "1.5 times the largest"),
        ("above_recent_catch", {"recent": 27}, {"recent": 25}, "3.2 times the mean catch"),
        (
            "above_recent_catch",
            {"recent": 0, "abc": 0, "status": 0.04},
            {"recent": 0, "status": 0.9},
            "far above",
        ),
        (
            "fallen_catch",
            {"recent": 19, "abc": 9, "status": 0.9},
            {"recent": 19, "abc": 9},
            "19%",
        ),
        ("old_index", {"seen": 9}, {"seen": 8}, "last 2 years rest on catch alone"),
        ("old_index", {"seen": 9}, {"seen": 6}, "No index is later than 2005"),
        (
            "old_index",
            {"seen": 4, "depletion": {2004: STATED}},
            {"seen": 4, "depletion": {2003: STATED}},
            "run to 2009",
        ),
        ("vague_status", {"status_sd": 0.69}, {"status_sd": 0.71}, "0.37 to 3.9"),
        ("above_capacity", {"status": 3.2}, {"status": 3.5}, "1.3 times its carrying"),
        ("size_from_prior", {"msy_sd": 0.8}, {"msy_sd": 0.9}, "1.8 times the ABC"),
        ("fmsy_from_prior", {"fmsy_sd": 0.69}, {"fmsy_sd": 0.71}, "remove 27%"),
    ],
)
def test_a_doubt_is_raised_only_past_its_threshold(kind, quiet, loud, words):
    def raised(abc=80, **settings):
        return {found.code: found.text for found in doubts(fitted(**settings), abc)}

    assert raised(**quiet) == {}
    assert list(raised(**loud)) == [kind]
    assert words in raised(**loud)[kind]


def test_a_doubt_does_not_ask_for_a_prior_that_was_stated():
    bare, stated = (
        {x.code: x.text for x in doubts(fitted(recent=19, fmsy_sd=0.71, **priors), 80)}
        for priors in ({}, {"depletion": {2009: STATED}, "fmsy": STATED})
    )
    assert bare.keys() == stated.keys() == {"above_recent_catch", "fallen_catch", "fmsy_from_prior"}
    assert all("in a stock file" in warning for warning in bare.values())
    assert not any("in a stock file" in warning for warning in stated.values())


def test_an_estimated_shape_is_given_with_its_peak():
    draws = Draws.from_arrays(np.full(4000, 0.2), shape=2 * np.exp(0.3 * SCORES))
    found = standing(draws, tier1(draws)).estimated_shape
    ends = 2 * np.exp(0.3 * norm.ppf([0.05, 0.95]))
    assert (found.n, *found.n_interval) == approx((2, *ends), rel=1e-3)
    assert found.bmsy_over_k_interval == approx(ends ** (1 / (1 - ends)), rel=1e-3)
    fixed = draws.assign(shape=2)
    assert standing(fixed, tier1(fixed)).estimated_shape is None


def test_what_the_user_typed_is_not_doubted_but_the_catch_still_is():
    draws = fitted(recent=5, status_sd=1, msy_sd=1)
    typed = {"biomass": ("draw", np.full(4000, 9e3)), "status": ("draw", np.full(4000, 2.0))}
    found = tier1(replace(draws, data=draws.data.assign(typed))).warnings
    assert [warning[:37] for warning in found] == ["The max ABC is above every past catch"]


def test_standing_matches_the_closed_forms_of_lognormals(rng):
    fmsy, status = 0.2 * np.exp(0.3 * SCORES), 0.8 * np.exp(0.4 * rng.permutation(SCORES))
    draws = Draws.from_arrays(fmsy, status=status, biomass=1000 * status)
    found = standing(draws, tier1(draws))
    assert (tier1(draws).cut, found.bmsy, found.msy) == approx((0.75 / 0.95, 1000, 200))
    assert found.chance_below_bmsy == approx(norm.cdf(np.log(1 / 0.8) / 0.4), abs=1e-3)
    assert found.intervals["msy"] == approx(200 * np.exp(0.3 * norm.ppf([0.05, 0.95])), rel=1e-3)
    each = [f * min(1, (b - 0.05) / 0.95) * 1000 * b for f, b in zip(fmsy, status, strict=True)]
    assert found.intervals["ofl"] == approx(np.quantile(each, [0.05, 0.95]), rel=0.01)
    assert (found.last_catch, found.last_year) == (None, None)


@pytest.mark.parametrize("typed", [{}, {"biomass": 100}, {"biomass": 100, "status": 0}])
def test_what_is_unknown_or_typed_has_no_interval(typed):
    draws = Draws.from_arrays(0.2 * np.exp(0.3 * SCORES), **typed)
    found = standing(draws, tier1(draws))
    assert (found.msy, found.chance_below_bmsy, found.intervals["biomass"]) == (None, None, None)
    assert tier1(draws).cut == (0 if "status" in typed else 1)


@pytest.mark.parametrize(
    ("kind", "own", "expected"),
    [
        ({"rate": "fraction"}, {}, 400),
        ({"rate": "fraction"}, {"msy": 350}, 350),  # its status may be of another biomass
        ({"rate": "continuous"}, {}, 400),  # a stock at B_MSY stays there all year
        ({"rate": "instantaneous", "natural_mortality": 0.3}, {}, 800 * -np.expm1(-0.5)),
        ({"rate": "instantaneous", "natural_mortality": 0.3}, {"msy": 350}, 350),
        ({"rate": "instantaneous"}, {}, None),
    ],
)
def test_advice_and_value_have_one_msy(kind, own, expected):
    draws = Draws.from_arrays([0.2, 0.2], biomass=1000, status=0.5, **own).replace(**kind)
    assert [standing(draws, tier1(draws)).msy, median_msy(draws)] == approx([expected] * 2)


@pytest.mark.parametrize(
    ("status", "own", "said"),
    [
        (0.525, 1, None),
        (0.525, 0.5, "holds a cut already"),
        (1.2, 0.85, None),
        (1.2, 0.75, "same units."),
        (1.2, 1000, "same units."),
    ],
)
def test_a_source_s_own_ofl_must_agree_with_the_rule_s(status, own, said):
    fmsy = 0.2 * np.exp(0.3 * SCORES)
    draws = Draws.from_arrays(fmsy, biomass=1000, status=status, ofl=own * 1000 * fmsy)
    found = [warning for warning in tier1(draws).warnings if "source's own" in warning]
    assert [said in warning for warning in found] == ([True] if said else [])


def test_a_tight_prior_is_said_to_remove_the_buffer():
    def said(prior_sd, fmsy_sd):
        stated = {"fmsy": Lognormal.from_median(0.2, prior_sd)} if prior_sd else {}
        found = doubts(fitted(fmsy_sd=fmsy_sd, **stated), 80)
        return next((one for one in found if one.code == "tight_prior"), None)

    assert "nearly removes Tier 1's buffer" in said(0.1, 0.1).text
    assert not said(0.1, 0.1).is_note
    assert said(0.5, 0.1) is said(None, 0.1) is said(0.1, 0.3) is None
