"""Thompson (2009), as printed and as computed independently."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import logit

import melsy
from decision import CARA, CRRA, AgeStructured, Equilibrium, LifeHistory, best_rate
from decision.age_structured import regression
from decision.age_structured.variance import stationary_parts
from decision.aversion.aversions import implied_by_tier1
from melsy import examples

ARAS = (0.25, 0.5, 0.75, 1.0)
STOCKS = pd.read_csv(examples.main_file("groundfish-2009"))
TIER_3 = STOCKS[STOCKS["tier"] == 3]


@pytest.mark.parametrize(
    ("case", "rates", "ara"),
    [
        ("with process error", (0.12074, 0.11950, 0.11708, 0.11218, 0.10096), 2.757),
        ("without", (0.12074, 0.11900, 0.11620, 0.11108, 0.09987), 2.558),
        ("fox", (0.182696, 0.181881, 0.180568, 0.178128, 0.172312), 1.7032),
        ("schaefer", (0.157478, 0.154895, 0.150850, 0.143742, 0.129569), -4.968),
    ],
)
def test_optima_over_draws(flathead, case, rates, ara):
    draws = flathead if "with" in case else melsy.fit(fmsy=0.2, fmsy_cv=0.5, shape=case)
    model = Equilibrium(draws, process_error=case != "without")
    assert [best_rate(model, CARA(x)) for x in (0, 0.4, 1, 2, 4)] == approx(rates, rel=1e-3)
    assert implied_by_tier1(model).ara == approx(ara, rel=0.01)


def test_flathead_sole_at_rra_one_half(flathead):
    rates = [best_rate(Equilibrium(flathead, process_error=x), CRRA(0.5)) for x in (True, False)]
    assert rates == approx([0.11642, 0.11603], rel=1e-3)


@pytest.mark.parametrize(("ara", "expected"), [(0.75, (0.383, 0.743)), (0.25, (0.762, 0.975))])
def test_double_or_nothing(ara, expected):
    bet = melsy.elicit(ara=ara, chance=0.55)
    assert (bet.expected_utility, bet.certainty_equivalent) == approx(expected, abs=1e-3)


@pytest.fixture(scope="module")
def cases():
    """The paper's 729 life histories, and their ratios at each of four ara."""
    names = list(regression.FITTED_RANGES)[:-1]
    levels = [np.linspace(*regression.FITTED_RANGES[name], 3) for name in names]
    lives = [LifeHistory.at_position(**dict(zip(names, x, strict=True))) for x in product(*levels)]
    models = map(AgeStructured, lives)
    return lives, np.array([[best_rate(m, CARA(a)) / m.limit for a in ARAS] for m in models])


def test_the_729_cases(cases):
    _, ratios = cases
    assert ratios.min(axis=0) == approx([0.3416, 0.2666, 0.2287, 0.2043], abs=1e-4)
    assert ratios.mean(axis=0) == approx([0.6497, 0.5572, 0.5026, 0.4644], abs=1e-4)
    assert ratios.max(axis=0) == approx([0.9431, 0.8988, 0.8626, 0.8321], abs=1e-4)


def test_refitting_returns_the_printed_coefficients(cases):
    lives, ratios = cases
    x = np.array([regression.predictors(life) for life in lives])
    for column, ara in enumerate(ARAS):
        found = np.linalg.lstsq(x, logit(ratios[:, column]))[0]
        assert found == approx(regression.BY_ARA[ara], rel=0.006, abs=0.001)
    design = np.vstack([np.c_[x, x[:, 1:] * np.log(ara)] for ara in ARAS])
    found = np.linalg.lstsq(design, logit(ratios.T.ravel()))[0]
    assert found == approx(np.r_[regression.GAMMA, regression.DELTA[1:]], rel=0.006, abs=0.001)


def test_the_24_stocks():
    found = melsy.implied("groundfish-2009")
    median = next(m for m in found.medians if m["tier"] == "3")
    assert (median["stocks"], median["ara"]) == (21, approx(0.170, abs=5e-4))
    assert median["ara_regression"] == approx(0.40, abs=5e-3)
    rows = {row.stock: row for row in found.rows}
    for stock, by_regression, exact in [
        ("BS walleye pollock", 0.257, 0.0706),
        ("BSAI/GOA sablefish", 0.270, 0.1309),
        ("BSAI flathead sole", 0.271, 0.2707),
        ("BSAI Pacific ocean perch", 0.745, 0.1537),
    ]:
        assert rows[stock].ara == approx(exact, abs=1e-4)
        assert rows[stock].ara_regression == approx(by_regression, abs=1e-3)
    outside = [name for row in found.rows if row.tier == "3" for name in row.outside_regression]
    inputs = ("fmsy_position", "cv_recruitment", "cv_management", "death_fraction")
    assert [outside.count(name) for name in inputs] == [21, 19, 14, 9]


def test_the_24_stocks_at_ara_04():
    found = melsy.tradeoff("groundfish-2009", ara=0.4)
    ratios = [1 - row.buffer_regression for row in found.rows]
    assert ratios == approx(STOCKS["printed_ratio_at_ara_0.4"].tolist(), abs=0.011)
    median = next(m for m in found.medians if m["tier"] == "3")
    assert (median["buffer"], median["buffer_regression"]) == approx((0.304, 0.202), abs=1e-3)


@pytest.mark.parametrize(("position", "ara"), [(1e-4, 0.24), (0.25, 0.098), (0.5, 0.033)])
def test_the_median_moves_with_the_position_of_fmsy(position, ara):
    assert melsy.implied(TIER_3, fmsy_position=position).medians[0]["ara"] == approx(ara, rel=0.03)


def test_the_median_moves_if_errors_scale_with_abundance():
    def moments(life, f):
        stock = replace(life.dynamics)
        abundance = (stock.numbers(f) / stock.numbers(life.fmsy)) ** 2
        vars(stock)["error_scales"] = stock.error_scales * abundance
        cvs = np.array([life.cv_management, life.cv_process, life.cv_recruitment])
        return np.array([stock.mean_yield(f), stationary_parts(stock, f) @ cvs**2])

    aras = []
    for row in TIER_3.to_dict("records"):
        life = LifeHistory.at_position(**{k: row[k] for k in list(regression.FITTED_RANGES)[:-1]})
        f = row["ratio"] * life.fmsy
        mean, variance = moments(life, f * 1.0001) - moments(life, f * 0.9999)
        aras.append(2 * mean / variance)
    assert np.median(aras) == approx(0.455, abs=1e-3)


def test_the_median_moves_little_within_the_rounding_of_the_inputs(rng):
    rounded = ["cv_management", "cv_recruitment", "death_fraction", "ratio"]
    medians = []
    for _ in range(12):
        shaken = TIER_3.copy()
        shaken[rounded] += rng.uniform(-0.005, 0.005, (len(shaken), len(rounded)))
        medians.append(melsy.implied(shaken).medians[0]["ara"])
    assert 0.155 <= min(medians) < max(medians) <= 0.185
