"""SPiCT's rate as a catch, and its stock with the errors that go together."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.stats import norm

import melsy
from decision.limits.catch import continuous_share, rate_for_share, rate_ratio, share_caught
from decision.limits.true_ofl import level, true_ofl
from melsy.sources.readers.programs.r import fits
from melsy.sources.readers.programs.r_data import RFile, read_r_file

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


@pytest.fixture(scope="module")
def managed():
    """A simulated fit, as of 2021. Its F_MSY and B_MSY have a correlation of −0.9."""
    rows = {
        "logFmsy": (0.3, 0.4),
        "logBmsy": (1000, 0.5),
        "logMSY": (300, np.sqrt(0.4**2 + 0.5**2 - 2 * 0.9 * 0.4 * 0.5)),
        "logBmBmsy": (0.9, 0.2),
        "logBm": (900, np.hypot(0.5, 0.2)),
        "logFmFmsy": (1.2, 0.3),
        "logBpBmsy": (0.85, 0.25),
        "logBp": (850, np.hypot(0.5, 0.25)),
        "logCp": (310, 0.25),
        "logn": (0.7, 0.5),
    }
    medians, sds = np.array(list(rows.values())).T
    fit = read_r_file(FIT).content
    fit |= {"value": xr.DataArray(np.log(medians), {"dim_0": list(rows)}), "sd": sds}
    return fits.Held.of(RFile(fit, {}), "a.rds").read(melsy.Options(year=2021))


def test_bmsy_and_msy_keep_their_errors_too(managed):
    bmsy = managed["biomass"] / managed["status"]
    found = [log_sd(managed, x) for x in (bmsy, bmsy * managed["fmsy"])]
    assert (managed.shape, found) == (0.7, pytest.approx([0.5, 0.05**0.5], rel=1e-3))


def test_ices_s_advice_is_a_percentile_of_the_catch_at_fmsy(managed):
    found = melsy.scenarios(managed, rule="ices")
    rows = {row.basis: row.catch for row in found.rows}
    median = managed.quantile(managed["fmsy"], 0.5)  # of a lattice, so only near 0.3
    assert median == pytest.approx(0.3, rel=0.01)
    at_fmsy, at_present = (900 * integrated(x * median, 0.3, 0.9, 0.7) for x in (1, 1.2))
    expected = at_fmsy, at_fmsy * np.exp(0.25 * norm.ppf(0.35)), at_present
    assert (rows["F_MSY"], rows["ICES 35%"], rows["present F"]) == pytest.approx(expected, rel=1e-5)
    assert not any("advice lower" in warning for warning in found.warnings)


def test_aras_rise_with_the_buffers_beside_them(managed):
    rows = melsy.compare(managed).rows[-3:]
    aras = [row.ara_of_buffer for row in sorted(rows, key=lambda row: row.buffer_from_own_ofl)]
    assert aras[0] < aras[1] < aras[2]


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
