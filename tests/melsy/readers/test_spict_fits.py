"""SPiCT's rate as a catch, and its stock with the errors that go together."""

from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import melsy
from decision.limits.catch import continuous_share, rate_for_share, rate_ratio, share_caught
from decision.limits.true_ofl import level, true_ofl

FIT = Path(__file__).parent / "r_samples" / "simulated_spict.rds"
SUMMARY = FIT.with_suffix(".csv")


def integrated(rate, fmsy, status, shape):
    """The catch over the first biomass, by brute force, in Fletcher's form with K = 1."""
    bmsy = shape ** (1 / (1 - shape))
    growth = shape ** (shape / (shape - 1)) / (shape - 1) * fmsy * bmsy

    def change(_, state):
        return [growth * (state[0] - state[0] ** shape) - rate * state[0], rate * state[0]]

    start = status * bmsy
    return solve_ivp(change, (0, 1), [start, 0], rtol=1e-10, atol=1e-14).y[1, -1] / start


def log_sd(draws, values):
    logs = np.log(values)
    return np.sqrt(draws.mean((logs - draws.mean(logs)) ** 2))


@pytest.mark.parametrize("shape", [0.4, 1.0001, 2, 5])
@pytest.mark.parametrize(("rate", "status"), [(0.05, 0.2), (0.4, 1.7), (3, 0.9)])
def test_the_share_is_the_integral(rate, status, shape):
    expected = integrated(rate, 0.3, status, shape)
    assert continuous_share(rate, 0.3, status, shape) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("shape", [0.5, 1, 2])
def test_fmsy_at_bmsy_takes_msy(shape):
    assert continuous_share(1.4, 1.4, 1, shape) == pytest.approx(1.4)


@pytest.mark.parametrize(("path", "year"), [(FIT, 2022), (SUMMARY, None)])
def test_tonnes(path, year):
    advice = melsy.advise(path)
    assert (advice.year, advice.draws.shape) == (year, 2)
    assert (advice.biomass, advice.status) == pytest.approx((800, 0.8), rel=1e-5)
    f_abc = 0.3 * np.exp(-0.08) * (0.8 - 0.05) / 0.95
    assert advice.max_abc == pytest.approx(800 * integrated(f_abc, 0.3, 0.8, 2), rel=1e-5)
    assert melsy.advise(path, natural_mortality=0.5).max_abc == advice.max_abc


def test_both_ways_to_the_management_interval_agree():
    dated, typed = melsy.advise(FIT, year=2021), melsy.advise(SUMMARY, biomass=700, status=0.7)
    assert dated.year == 2021
    assert dated.max_abc == pytest.approx(typed.max_abc, rel=1e-5)
    assert melsy.advise(FIT, year=2025, biomass=700, status=0.7).year == 2025


def test_biomass_and_status_keep_their_own_errors():
    draws = melsy.advise(FIT).draws
    found = [log_sd(draws, draws[name]) for name in ("fmsy", "biomass", "status")]
    assert found == pytest.approx([0.4, 0.2, 0.25], rel=1e-4)


def test_each_true_ofl_grows_by_its_own_curve():
    draws = melsy.advise(FIT).draws
    at = len(draws) // 3
    fmsy, biomass, status = (draws[name][at] for name in ("fmsy", "biomass", "status"))
    expected = biomass * integrated(fmsy, fmsy, status, 2)
    assert true_ofl(draws, level).values[at] == pytest.approx(expected, rel=1e-6)


def test_a_catch_leads_back_to_its_rate():
    draws = melsy.advise(FIT).draws
    assert rate_for_share(draws, share_caught(draws, 0.7)) == pytest.approx(0.7)
    assert rate_for_share(draws, 5) == np.inf
    catches = integrated(0.2, 0.3, 0.8, 2) / integrated(0.4, 0.3, 0.8, 2)
    assert rate_ratio(draws, catches, 0.4)[0] == pytest.approx(0.5, rel=1e-5)


@pytest.mark.parametrize("name", ["spict_albacore.rds", "spict_albacore_sdreport.csv"])
def test_the_real_stock(real_data, name):
    draws = melsy.advise(real_data / "r_fits" / name).draws
    stock = [draws.geometric_mean(draws[x]) for x in ("biomass", "status")]
    assert stock == pytest.approx(np.exp([3.994633, -0.111911]), rel=1e-5)
    assert draws.shape == 0.6875
    bmsy = draws["biomass"] / draws["status"]
    assert log_sd(draws, bmsy) == pytest.approx(0.699985, rel=1e-3)
    assert log_sd(draws, bmsy * draws["fmsy"]) == pytest.approx(0.142961, rel=0.01)


def test_spicts_own_predicted_catch_comes_back(real_data):
    """Its logCp is 1990's catch at logFp. It takes 16 Euler steps, which add about 0.1%."""
    advice = melsy.advise(real_data / "r_fits" / "spict_albacore.rds", year=1990)
    catch = share_caught(advice.draws, np.exp(-0.80642692)) * advice.biomass
    assert catch == pytest.approx(np.exp(3.20825946), rel=0.002)


def test_no_flag_is_offered_that_would_not_project_it():
    (said,) = (x for x in melsy.scenarios(FIT).warnings if "later years" in x)
    assert "fit$inp" in said
    assert "--process-sd" not in said
