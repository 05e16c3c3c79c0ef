"""The PyMC models, and how the default engine uses them. Graphs run in Python, not compiled."""

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pymc as pm
import pytest
import xarray as xr
from pytensor.compile import Mode
from pytest import approx
from scipy import stats

from posteriors import CatchDriven, ConstantRate, Index, Series, VaryingRate, pymc_model
from posteriors.mcmc import density
from posteriors.mcmc.target import TargetDensity
from posteriors.models.growth import expected_step, process_variance
from priors import Priors
from priors.densities import pair_log_density

pytestmark = pytest.mark.stack

IN_PYTHON = {"mode": "FAST_COMPILE"}
YEARS = np.arange(2000, 2010)
CATCH = np.array([1, 5, 9, 12, 0, 7, 8, 6.0])  # a fishery that develops, and one closure
A = Index("a", YEARS[[0, 3, 5, 9]], [5.0, 4.0, 4.4, 3.0], [0.1, np.nan, 0.3, 0.2], timing=0.25)
B = Index("b", YEARS[3:], np.linspace(900, 500, 7))
LATE = Index("catch", np.arange(2006, 2012), np.linspace(3, 2, 6), timing=0.5)
SPREAD = {"median": 0.5, "cv": 0.3}


def stock(kind, *indices, priors=None, **settings):
    return kind(Series(YEARS[2:], CATCH, indices), priors=Priors(**priors or {}), **settings)


PRODUCTION = {
    "defaults, early years and a closure": stock(VaryingRate, A, B),
    "catch-driven, with its skewed start": stock(CatchDriven, B, shape="schaefer"),
    "an estimated shape and year priors": stock(
        VaryingRate,
        A,
        B,
        shape="estimate",
        priors={
            "status": {2004: SPREAD},
            "depletion": {2000: SPREAD, 2008: SPREAD},
            "fmsy_process_sd_correlation": -0.6,
            "index_catchability": {"a": "uniform", "b": {"median": 9, "cv": 0.3}},
            "rate_persistence": 0.5,
            "rate_response": 1,
        },
    ),
    "all that can be fixed": stock(
        VaryingRate,
        A,
        B,
        shape=0.6,
        priors={
            **dict.fromkeys(("fmsy", "process_sd", "observation_sd", "rate_sd"), 0.3),
            **dict.fromkeys(("initial_depletion", "early_rate", "rate_level"), 0.7),
            "msy": 11,
            "process_persistence": 0,
            "index_catchability": {"a": SPREAD, "b": 9},
        },
    ),
    "many indices": stock(CatchDriven, *(replace(B, name=f"b{i}") for i in range(16))),
    "a survey's area, and a later year": stock(
        VaryingRate,
        B,
        year=2013,
        priors={"catchability": SPREAD, "area": SPREAD, "catchability_area_correlation": 0.4},
    ),
    "a late index, and awkward names": stock(
        CatchDriven,
        replace(B, name="kg/ha"),
        LATE,
        year=2011,
        interim_catch=(3, 4),
        priors={"index_catchability": {"kg/ha": "uniform", "catch": 0.05}},
    ),
}
SURVEY = Index("s", YEARS[[0, 1, 4, 5, 8]], [5.0, 4.0, 4.4, 3.0, 3.5], [0.1, 0.2, 0.3, 0.2, 0.1])
SCALED = {"catchability": SPREAD, "area": {"median": 40, "cv": 0.2}}


def constant_rate(timing=0.0, priors=SCALED, **settings):
    series = Series(YEARS[[0, 2, 3, 4, 6]], [4.0, 5, 9, 7, 6], (replace(SURVEY, timing=timing),))
    return ConstantRate(series, priors=Priors(**priors), **settings)


def evaluator(built, *names):
    """From the free variables' values to the log density, and the variables named."""
    outputs = [
        sum(x.sum() for x in built.logp(sum=False)),
        *built.replace_rvs_by_values([built[name] for name in names]),
    ]
    function = built.compile_fn(
        outputs,
        inputs=built.value_vars,
        on_unused_input="ignore",
        point_fn=False,
        mode=Mode("py", None),
    )

    def evaluate(point):
        log_density, *values = function(*(point[variable.name] for variable in built.value_vars))
        return float(log_density), dict(zip(names, values, strict=True))

    return evaluate


def assert_the_engine_weighs_by_the_model(model, rng):
    problem, built = model.problem(), pymc_model(model)
    target = TargetDensity(problem)
    evaluate = evaluator(built, *problem.recorded)
    points = 0.4 * rng.standard_normal((4, target.size))
    found, recorded, expected = target.log_density(points), target.record(points), []
    for i, row in enumerate(points):
        point, idle = {"future_scores": np.zeros(model.sampler_inputs.years_ahead)}, 0
        for name, (centre, spread, shape, _) in problem.parameters.items():
            scores = row[target.columns[name]].reshape(shape)
            if spread:
                point[built.rvs_to_values[built[name]].name] = centre + spread * scores
            else:
                idle += scores**2 / 2
        log_density, values = evaluate(point)
        expected.append(log_density - idle - stats.norm.logpdf(point["future_scores"]).sum())
        for name, value in values.items():
            assert recorded[name][i] == approx(value), name
    assert np.ptp(found) > 1
    assert found == approx(expected)
    assert built.coords["year"][-1] == model.advice_year


@pytest.mark.parametrize("model", PRODUCTION.values(), ids=PRODUCTION)
def test_the_default_engine_weighs_by_the_pymc_model_s_own_density(model, rng):
    assert_the_engine_weighs_by_the_model(model, rng)


def test_one_density_serves_two_stocks_of_a_structure_and_is_right_for_both(rng):
    first = stock(VaryingRate, A, B)
    years = np.arange(1990, 2015)
    indices = Index("x", years[:9], np.arange(9) + 3.0), Index("y", years, 50.0 - np.arange(25))
    series = Series(years[1:], 100 + 9.0 * np.arange(24), indices)
    second = VaryingRate(series, shape=2, natural_mortality=0.1, priors=Priors(rate_response=0))
    assert density.functions(first.problem(), None) is density.functions(second.problem(), None)
    for model in (first, second):
        assert_the_engine_weighs_by_the_model(model, rng)


def test_the_density_has_no_loop_over_points_and_holds_no_stock_s_numbers():
    for function in density.functions(stock(VaryingRate, A, B).problem(), None):
        assert not function.get_shared()
        assert not [x for x in function.maker.fgraph.apply_nodes if "Blockwise" in str(x.op)]


def test_threads_that_share_a_density_keep_their_own_numbers():
    targets = [TargetDensity(stock(VaryingRate, A, B, shape=n).problem()) for n in (1, 2, 3)] * 10
    points = np.zeros((2000, targets[0].size))
    with ThreadPoolExecutor(3) as threads:
        found = list(threads.map(lambda target: target.log_density(points)[0], targets))
    assert found == [target.log_density(points)[0] for target in targets[:3]] * 10


def test_a_model_built_inside_a_user_s_own_adds_nothing_to_it():
    with pm.Model() as theirs:
        pymc_model(stock(VaryingRate, B))
    assert not theirs.named_vars


def test_a_point_that_overflows_spoils_no_other():
    target = TargetDensity(stock(VaryingRate, A, B).problem())
    points = np.zeros((3, target.size))
    points[1], points[2] = 1e4, np.nan
    with np.errstate(all="ignore"):
        assert np.isfinite(target.log_density(points)).tolist() == [True, False, False]


def test_the_years_past_the_data_carry_on_the_run_of_errors(rng):
    model = stock(VaryingRate, B, year=2012, interim_catch=(2, 1e6), shape=2, model_error=False)
    built = pymc_model(model)
    point = {
        x.name: 0.2 * rng.standard_normal(x.type.shape) for x in built.value_vars if not x.ndim
    }
    point |= {"log_index": 0.1 * rng.standard_normal(8), "observation_sd_log__": [0.0]}
    point |= {"msy_log__": 3.0, "future_scores": [1.0, -0.5]}
    names = "biomass", "status", "capacity", "fmsy", "process_sd", "process_score"
    biomass, status, capacity, fmsy, sd, score = evaluator(built, *names)(point)[1].values()
    path = np.log(biomass[-4:] / capacity)
    rates = np.array([CATCH[-1] / biomass[-4], 2 / biomass[-3], 1])
    expected = expected_step(path[:-1], rates, fmsy, 2.0)
    left = biomass[-3] + fmsy * biomass[-3] * max(2 * (1 - biomass[-3] / capacity), 0) - 2
    expected[1:] = min(expected[1], np.log(left / capacity)), np.log(1e-3)  # the last takes all
    errors = path[1:] - expected
    score = float(score)
    second = 0.6 * score + 0.8
    assert errors / process_variance(fmsy, sd) ** 0.5 == approx([score, second, 0.6 * second - 0.4])
    assert status == approx(2 * biomass / capacity)


@pytest.mark.parametrize(
    "model",
    [
        constant_rate(priors={"fmsy_process_sd_correlation": 0.5}),
        constant_rate(0.5, nuisance="integrate", catch_log_sd=0.2),
        constant_rate(1.0, SCALED | {"catchability_area_correlation": 0.7, "process_sd": 0.2}),
    ],
    ids=["no scale", "integrated", "year's end"],
)
def test_the_constant_rate_model_has_the_engines_density_and_stock(model, rng):
    built = pymc_model(model)
    names = ("biomass", "status", "msy") if model.has_scale else ()
    evaluate, gaps = evaluator(built, *names), []
    for _ in range(5):
        fmsy, sd = rng.uniform(0.1, 0.5, (2, 1))
        sd = np.array([0.2]) if model.priors.process_sd else sd
        scores = rng.standard_normal((5, 1))
        derived = model.derive(fmsy, sd, scores) | {"fmsy": fmsy}
        point = {f"{name}_log__": np.log(value[0]) for name, value in derived.items()}
        path_scores = np.append(np.zeros(built["path_scores"].type.shape[0] - 1), scores[4])
        log_density, values = evaluate(
            point | {"level_scores": scores[2:4, 0], "path_scores": path_scores}
        )
        normals = scores[2:] if model.nuisance == "integrate" else scores[4]
        engine = model.problem().marginal({"fmsy": np.log(fmsy), "process_sd": np.log(sd)})
        expected = engine - np.sum(normals**2) / 2
        if model.has_scale:
            scale = derived["catchability"], derived["area"]
            expected += pair_log_density(model.pair("catchability", "area"), *scale)
        gaps.append(log_density - expected[0])
        for name in names:
            assert np.ravel(values[name])[-1] == approx(derived[name][0])
    assert gaps == approx([gaps[0]] * 5, abs=1e-6)


def test_the_constant_rate_model_s_past_is_the_history_s():
    model, size = constant_rate(0.5, {}), 40_000
    built = pymc_model(model)
    evaluate, count = evaluator(built, "true_index"), built["path_scores"].type.shape[0]
    point = {"fmsy_log__": np.log(0.2), "process_sd_log__": np.log(0.3)}
    # The path is linear in its scores: none gives its mean, and each a column of its spread.
    mean, *moved = (
        np.log(evaluate(point | {"path_scores": scores})[1]["true_index"])
        for scores in np.eye(count + 1, count, -1)
    )
    columns = np.array(moved) - mean
    same = {"fmsy": ("draw", np.full(size, 0.2)), "process_sd": ("draw", np.full(size, 0.3))}
    past = np.log(model.history(xr.Dataset(same)).biomass)
    sd = past.std(axis=0).max()
    assert past.mean(axis=0) == approx(mean, abs=4 * sd / size**0.5)
    assert np.cov(past.T) == approx(columns.T @ columns, abs=4 * sd**2 * (2 / size) ** 0.5)


def is_standard_normal(values):
    return stats.kstest(np.ravel(values), "norm").pvalue > 1e-4


def test_prior_draws_come_from_the_priors_and_the_two_processes():
    priors = {"catchability": SPREAD, "msy": {"median": 500, "cv": 0.1}}  # too large to collapse
    model = stock(
        VaryingRate, B, priors=priors | {"fmsy_process_sd_correlation": 0.8}, model_error=False
    )
    drawn = pm.sample_prior_predictive(
        400, model=pymc_model(model), random_seed=0, compile_kwargs=IN_PYTHON
    )
    prior = {name: x.to_numpy()[0].T for name, x in drawn["prior"].data_vars.items()}
    for name in ("fmsy", "process_sd", "msy", "initial_depletion", "rate_sd", "catchability[b]"):
        stated = model.priors_used[name].prior
        logs = np.log(prior[name.removesuffix("[b]")])
        assert is_standard_normal((logs - stated.log_mean) / stated.log_sd), name
    assert np.corrcoef(np.log([prior["fmsy"], prior["process_sd"]]))[0, 1] == approx(0.8, abs=0.07)

    fmsy, path, rate = prior["fmsy"], prior["log_depletion"], CATCH[:, None] / prior["biomass"][:-1]
    errors = path[1:] - expected_step(path[:-1], rate, fmsy, 1.0)
    errors /= process_variance(fmsy, prior["process_sd"]) ** 0.5
    assert is_standard_normal([errors[0], *(errors[1:] - 0.6 * errors[:-1]) / 0.8])

    places = [1, 2, 3, 5, 6, 7]
    catch = drawn["prior_predictive"]["observed_catch"].to_numpy()[0].T
    usual = prior["rate_level"] * prior["msy"] * prior["status"][places] ** 1.4
    departure = np.log(catch / usual) / prior["rate_sd"]
    assert is_standard_normal(departure[[1, 2, 4, 5]] - 0.9 * departure[[0, 1, 3, 4]])
    assert is_standard_normal(departure[[0, 3]] * (1 - 0.9**2) ** 0.5)


def test_a_prior_draw_that_cannot_bear_the_catches_collapses_and_stays_finite():
    built = pymc_model(stock(CatchDriven, B, priors={"catchability": 9, "msy": 0.5}))
    status = pm.draw(built["status"], 20, random_seed=0, **IN_PYTHON)
    assert np.all((status[:, -1] > 0) & (status[:, -1] < 1e-9))


@pytest.mark.parametrize(
    "model",
    [
        stock(CatchDriven, B),
        stock(CatchDriven, B, priors={"catchability": "uniform"}),
        constant_rate(nuisance="integrate"),
    ],
    ids=["flat", "uniform", "integrated levels"],
)
def test_prior_draws_warn_of_an_improper_prior(model):
    with pytest.warns(UserWarning, match="improper prior"):
        pm.sample_prior_predictive(2, model=pymc_model(model), compile_kwargs=IN_PYTHON)


def test_prior_draws_warn_that_they_ignore_a_year_s_prior():
    model = stock(CatchDriven, B, priors={"catchability": SPREAD, "status": {2005: SPREAD}})
    with pytest.warns(UserWarning, match="Potentials"):
        pm.sample_prior_predictive(2, model=pymc_model(model), compile_kwargs=IN_PYTHON)


@pytest.mark.parametrize(
    ("model", "observed"),
    [
        (stock(VaryingRate, A, B), {"observed_a": 4, "observed_b": 7, "observed_catch": 6}),
        (constant_rate(nuisance="integrate"), {"observed_index": 4, "observed_catch": 4}),
    ],
    ids=["varying-rate", "constant-rate"],
)
@pytest.mark.long
def test_pymc_samples_predicts_and_draws_the_graph(model, observed, caplog):
    caplog.set_level(logging.ERROR, "pymc")
    quick = {"random_seed": 0, "progressbar": False, "compile_kwargs": IN_PYTHON}
    with pymc_model(model) as built:
        trace = pm.sample(
            3, tune=3, chains=1, nuts={"max_treedepth": 2, "early_max_treedepth": 2}, **quick
        )
        predicted = pm.sample_posterior_predictive(trace, **quick)["posterior_predictive"]
    assert trace["posterior"]["biomass"]["year"].to_numpy()[-1] == model.advice_year
    assert {name: x.shape[-1] for name, x in predicted.data_vars.items()} == observed
    assert all((x > 0).all() for x in predicted.data_vars.values())
    assert "fmsy -> " in pm.model_to_graphviz(built).source
