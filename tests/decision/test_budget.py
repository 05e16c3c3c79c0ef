"""The uncertainty budget: against worked figures, brute force, and every command that uses it."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize_scalar
from scipy.stats import norm

import melsy
from decision import Equilibrium
from decision.advice.budget import log_sds
from decision.aversion.aversions import implied_by_tier1
from melsy.sources import load
from melsy.sources.history import Sigmas
from posteriors import Draws
from posteriors.estimates import from_estimate
from posteriors.uncertainty import ROWS, Uncertainty
from priors import InputError, Lognormal
from priors.assessment_error import SIGMA_ELSEWHERE, SIGMAS

# Worked independently for a stock like Bering Sea pollock, with sigma 0.37: the log sd; then P* and
# ara at the max ABC; and at an ABC of 2,313.
WORKED = {
    "fmsy": (0.3295, 0.4346, 1.312, 0.2164, 19.74),
    "assessment": (0.3722, 0.4420, -1.238, 0.2438, 15.28),
    "whole": (0.4954, 0.4564, -5.371, 0.3010, 8.093),
}


@pytest.fixture
def std(tmp_path):
    """Simulated: a .std file with that stock's two figures."""
    path = tmp_path / "simulated.std"
    rows = ["1 lnFmsy2 -9.1697e-01 3.2945e-01", "2 ABC_biom 7.6059e+03 1.3173e+03"]
    path.write_text("\n".join([" index name value std.dev", *rows, ""]))
    return path


def test_the_three_rows_are_the_worked_ones(std):
    advice = melsy.advise(std, history_sd=0.37)
    adopted = melsy.implied(std, abc=2313, history_sd=0.37)
    assert [row.row for row in advice.uncertainty] == list(WORKED)
    step = advice.draws.weights.max()  # a chance moves by one node's weight at a time
    assert step < 0.002
    for most, set_at in zip(advice.uncertainty, adopted.uncertainty, strict=True):
        log_sd, *figures = WORKED[most.row]
        assert most.log_sd == approx(log_sd, abs=1e-4)
        assert [most.p_star, set_at.p_star] == approx(figures[::2], abs=step)
        assert [most.ara, set_at.ara] == approx(figures[1::2], abs=6e-3)


def test_the_best_buffer_and_the_yield_given_up_are_those_of_brute_force(std):
    advice, scores = melsy.advise(std, history_sd=0.37), norm.ppf((np.arange(20_000) + 0.5) / 2e4)
    for row in advice.uncertainty:
        limits = np.sqrt(advice.ofl * advice.max_abc) * np.exp(row.log_sd * scores)

        def expected(catch, limits=limits):
            return np.mean(catch / limits * np.exp(1 - catch / limits))

        best = minimize_scalar(lambda x: -expected(x), bounds=(1000, 5000))
        assert row.neutral_buffer == approx(1 - best.x / advice.ofl, abs=2e-4)
        assert row.yield_given_up == approx(1 + expected(advice.max_abc) / best.fun, abs=1e-5)


@pytest.mark.parametrize("row", ROWS)
def test_every_command_gives_one_ara_on_each_row(std, row):
    flags = {"history_sd": 0.37, "uncertainty": row}
    advice, plain = melsy.advise(std, **flags), melsy.advise(std)
    (own,) = (x for x in advice.uncertainty if x.row == row)
    (tier1,) = (x for x in melsy.tradeoff(std, **flags).rows if x.is_tier1)
    by_p_star = melsy.pstar(std, abc=advice.max_abc, **flags)
    compared = melsy.compare(std, **flags).rows[0]
    aras = [advice.implied.ara, melsy.implied(std, **flags).rows[0].ara, tier1.ara]
    aras += [by_p_star.ara, compared.ara, melsy.tier(1, std, **flags).implied.ara]
    assert aras == approx([own.ara] * 6, abs=1e-3)
    assert tier1.catch == approx(advice.max_abc, rel=1e-4)
    assert advice.p_star == approx(own.p_star, abs=1e-4)
    if row != "fmsy":  # where P* has always counted the error in size
        assert [advice.p_star_ofl, by_p_star.p_star, compared.p_star_ofl] == approx(
            [own.p_star] * 3
        )
    assert (advice.ofl, advice.max_abc) == (plain.ofl, plain.max_abc)


def test_the_last_row_names_its_sigma(std, tmp_path):
    def whole(source=std, **flags):
        last = melsy.advise(source, **flags).uncertainty[-1]
        return last.sigma, last.sigma_from

    assert whole() == (SIGMA_ELSEWHERE, "past US assessments, of all regions")
    assert whole(region="Alaska") == (SIGMAS["alaska"], "past assessments in alaska")
    assert whole(region="alaska", history_sd=0.6) == (0.6, "--history-sd")
    (stock := tmp_path / "stock.toml").write_text(f'data = "{std.name}"\nhistory_sd = 0.6')
    assert whole(stock, uncertainty="whole")[0] == 0.6
    assert whole(stock, history_sd=0.2)[0] == 0.2


def test_a_saved_history_gives_the_named_stock_s_sigma_and_never_a_near_one_s(std, formats):
    saved = formats / "history1_simulated.json"
    answer = json.loads(saved.read_text())
    name, sigma = answer["rows"][0]["stock"], answer["rows"][0]["sigma"]
    assert melsy.advise(std, history=saved, name=name).uncertainty[-1].sigma == sigma
    near = melsy.advise(std, history=saved, name=name + "s")
    assert near.uncertainty[-1].sigma == answer["pooled"]["sigma"]
    assert any(f"The nearest: {name!r}" in warning for warning in near.warnings)


def test_a_stock_file_s_history_follows_the_flags(std, formats):
    saved = formats / "history1_simulated.json"
    row = json.loads(saved.read_text())["rows"][0]
    stock = std.with_suffix(".toml")
    stock.write_text(f'data = "{std.name}"\nhistory = "{saved.as_posix()}"')
    found = load(stock, melsy.Options(name=row["stock"], region="alaska", uncertainty="whole"))
    assert found.uncertainty.sigma == row["sigma"]
    said = " ".join(found.warnings)
    assert "--region did not set σ" in said
    assert "counts only in the whole" not in said
    assert "no stock named" not in " ".join(load(stock, melsy.Options(history_sd=0.2)).warnings)


def test_the_only_stock_of_a_history_is_not_taken_in_silence(std):
    found = melsy.implied(std, history=Sigmas({"Cod": 0.6}, 0.5, "past"), name="Dab")
    assert found.uncertainty[-1].sigma == 0.6
    assert "'Cod', the only stock in past, was taken for Dab." in found.warnings
    assert "still counts the second row's" in " ".join(found.summary().notes)


def test_scenarios_and_value_say_what_the_whole_covers():
    stock = {"fmsy": 0.3, "fmsy_cv": 0.3, "biomass": 1000, "status": 1.2}
    for row, is_whole in (("fmsy", False), ("whole", True)):
        found = melsy.scenarios(**stock, process_sd=0.1, years=1, uncertainty=row)
        assert ("later years' status does not" in " ".join(found.warnings)) == is_whole
        assert ("σ 0.48" in " ".join(found.summary().notes)) == is_whole
        assert ("the stock's size" in str(melsy.value(**stock, uncertainty=row))) == is_whole


@pytest.fixture
def formats(request):
    return request.config.rootpath / "tests" / "melsy" / "formats"


@settings(max_examples=15)
@given(*[st.floats(0.05, 0.8)] * 3, st.floats(0, 0.5), st.booleans())
def test_sigma_takes_the_place_of_a_smaller_error(in_fmsy, in_size, sigma, extra_cv, is_of_ofl):
    draws = from_estimate(Lognormal(-1, in_fmsy), biomass=Lognormal(5, in_size))
    whole = Uncertainty("fmsy", sigma, "a test", is_of_ofl)
    found = log_sds(draws.replace(extra_cv=extra_cv, uncertainty=whole))
    own = np.hypot(in_fmsy, in_size)
    expected = in_fmsy, own, max(own, sigma if is_of_ofl else np.hypot(in_fmsy, sigma))
    assert list(found.values()) == approx(
        np.hypot(expected, np.log1p(extra_cv**2) ** 0.5), rel=1e-2
    )


def test_errors_that_cancel_are_taken_draw_by_draw(rng):
    fmsy, ofl = rng.lognormal([[-1.5], [5]], [[0.5], [0.2]], (2, 20_000))
    for draws in (Draws.from_arrays(fmsy, biomass=ofl / fmsy), Draws.from_arrays(fmsy, ofl=ofl)):
        advice = melsy.advise(draws, history_sd=0)
        assert [row.log_sd for row in advice.uncertainty] == approx([0.5, 0.2, 0.2], abs=0.01)
        assert "partly cancel" in " ".join(advice.summary().notes)


def test_sigma_is_an_error_of_scale_which_leaves_status_alone(std):
    advice = melsy.advise(std, status=0.6, history_sd=0.5)
    rng = np.random.default_rng(1)
    fmsy, size, rest = rng.lognormal(0, [[0.32945], [0.1732], [0.469]], (3, 400_000))
    cut = np.clip((0.6 * size - 0.05) / 0.95, 0, 1)
    true = np.exp(-0.91697) * advice.biomass * fmsy * size * rest * cut
    assert advice.uncertainty[-1].p_star == approx(np.mean(true < advice.max_abc), abs=0.003)


def test_the_monte_carlo_error_of_an_ara_with_size_in_it_is_that_between_samples(rng):
    def sample():
        fmsy, size = rng.lognormal(0, [[0.6], [0.5]], (2, 3000))
        draws = Draws.from_arrays(0.2 * fmsy, biomass=size / fmsy**0.5)
        found = implied_by_tier1(Equilibrium(draws.replace(uncertainty=Uncertainty("assessment"))))
        return found.ara, found.ara_mcse

    aras, errors = np.transpose([sample() for _ in range(25)])
    assert 0.6 < errors.mean() / aras.std(ddof=1) < 1.7


def test_a_fit_with_model_error_has_no_third_row(simulated):
    advice = melsy.advise(simulated, uncertainty="whole", history_sd=0.9)
    assert [row.row for row in advice.uncertainty] == ["fmsy", "assessment"]
    assert advice.implied.ara == advice.uncertainty[-1].ara
    for limit in ("mean", "median", "neutral"):
        rows = melsy.implied(simulated, ratio=0.8, limit=limit).uncertainty
        assert any(row.ara_mcse for row in rows)
    assert any("--history-sd was not used" in warning for warning in advice.warnings)


def test_a_typed_cv_is_raised_to_sigma_and_never_lowered():
    whole = {"uncertainty": "whole", "history_sd": 0.4}
    for cv, log_sd in ((0.1, 0.4), (0.8, np.log1p(0.64) ** 0.5), (None, 0.4)):
        found = melsy.pstar(ofl=100, abc=80, cv=cv, **whole)
        assert found.p_star == approx(norm.cdf(np.log(0.8) / log_sd))
    tier5 = melsy.tier(5, biomass=1000, natural_mortality=0.1, cv=0.1, **whole)
    assert tier5.p_star == approx(norm.cdf(np.log(0.75) / 0.4))


def test_a_saved_posterior_holds_no_row_and_no_sigma(std, tmp_path):
    draws = melsy.fit(std, output=tmp_path / "saved.nc", uncertainty="whole", history_sd=0.9)
    assert any("--history-sd was not used: a saved" in warning for warning in draws.warnings)
    assert melsy.advise(tmp_path / "saved.nc").implied.ara == approx(WORKED["fmsy"][2], abs=2e-3)


def test_an_abc_above_the_source_s_own_ofl_is_refused(std):
    with pytest.raises(InputError, match=r"above this source's OFL of 3,162"):
        melsy.implied(std, abc=2_313_000)
