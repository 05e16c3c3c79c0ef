from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, optimize, stats

import melsy
from decision.information.quota_rule import QuotaRule
from melsy import examples
from melsy.methods.halibut import control, fitting, kalman, model
from melsy.methods.halibut.kalman import Belief, Measurement

# Table 3 of Berck and Johns (1985). The paper gives no measurement errors: those are chosen here.
TERMS = {
    "stock": {"first": 50_000, "constant": 7.551, "escapement": 0.842, "sd": 3605},
    "catch": {"constant": 0.012, "stock": 0.81, "effort": 0.663, "sd": 600},
    "effort": {"constant": 0.017, "stock": 0.111, "price": 0.378, "quota": 0.879, "sd": 150},
    "season": {"constant": 209.3, "stock": -0.01, "effort": -0.0222, "quota": 0.0308, "sd": 25},
    "price": {
        "constant": 415.92,
        "supply": -0.0101,
        "income": 0.3897,
        "holdings": -0.1555,
        "sd": 25,
    },
}
TRUE = {f"{name}.{term}": x for name, terms in TERMS.items() for term, x in terms.items()}


def errors(stock, catch, effort, price, quota, other_catch, income, holdings):
    """Those of catch, effort and price, written apart from the package's equations."""
    return np.array([
        catch - 0.012 * stock**0.81 * effort**0.663,
        effort - 0.017 * stock**0.111 * price**0.378 * quota**0.879,
        price - (415.92 - 0.0101 * (catch + other_catch) + 0.3897 * income - 0.1555 * holdings),
    ])  # fmt: skip


def solve(stock, outside, shocks=0):
    return optimize.fsolve(lambda z: errors(stock, *z, *outside) - shocks, [15e3, 3e3, 500])


def simulate(seed, years=47):
    """Each quota is a varying share of the stock that last year's catch and effort imply."""
    rng, rows = np.random.default_rng(seed), []
    stock, believed = rng.normal(50_000, 3605), 50_000
    for t in range(years):
        quota = believed * (0.37 + 0.05 * np.sin(t / 4) + rng.uniform(-0.03, 0.03))
        market = rng.normal([14_000, 1000 + 600 * t / years, 700], [2500, 60, 200])
        catch, effort, price = solve(stock, (quota, *market), rng.normal(0, [600, 150, 25]))
        season = rng.normal(209.3 - 0.01 * stock - 0.0222 * effort + 0.0308 * quota, 25)
        survey = [stock * rng.lognormal(0, np.log1p(0.15**2) ** 0.5), 0.15]
        survey = survey if t % 8 == 6 else [np.nan] * 2
        rows.append([1936 + t, catch, effort, season, price, quota, *market, *survey, stock])
        believed = 7.551 * ((catch / 0.012 / effort**0.663) ** (1 / 0.81) - catch) ** 0.842
        stock = rng.normal(7.551 * (stock - catch) ** 0.842, 3605)
    names = "year catch effort season price quota other_catch income holdings biomass cv stock"
    return pd.DataFrame(rows, columns=names.split())


def fishery(frame):
    series = {name: frame[name].to_numpy() for name in frame if name not in ("year", "stock")}
    return model.Fishery(frame.year.to_numpy(), series)


def example():
    frame = simulate(0).drop(columns="stock")
    return frame.round(dict.fromkeys(frame.columns[:-1], 0))


@pytest.fixture(scope="module")
def result():
    return melsy.halibut("simulated-halibut")


def test_the_example_is_the_simulation():
    bundled = pd.read_csv(examples.main_file("simulated-halibut"))
    pd.testing.assert_frame_equal(bundled, example(), check_dtype=False)


def test_equals_the_linear_filter_on_a_linear_model(rng):
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    data, slopes, noise = rng.normal(size=(30, 3)), np.array([1, -0.5, 0]), np.array([0.3, 2, 1])
    linear = KalmanFilter(3, 1, tolerance=0, design=slopes[:, None], obs_cov=np.diag(noise))
    linear["transition"], linear["state_intercept"] = [[0.8]], [0.4]
    linear["selection"], linear["state_cov"] = [[1]], [[0.5]]
    linear.bind(data)
    linear.initialize_known(np.array([1.0]), np.array([[2.0]]))
    theirs = linear.filter()
    ours = kalman.run(
        Belief(1.0, 2.0),
        30,
        lambda t, x: map(Measurement, data[t] - slopes * x, slopes, noise),
        lambda t, x: (0.4 + 0.8 * x, 0.8, 0.5),
    )
    assert ours.log_likelihood == approx(theirs.llf, rel=1e-10)
    assert ours.updated.mean == approx(theirs.filtered_state[0], rel=1e-10)
    assert ours.updated.variance == approx(theirs.filtered_state_cov[0, 0], rel=1e-10)
    assert ours.predicted.variance == approx(theirs.predicted_state_cov[0, 0], rel=1e-10)


@given(st.lists(st.tuples(st.floats(-5, 5), st.floats(-5, 5), st.floats(0.1, 5)), max_size=5))
def test_an_update_adds_precision_in_any_order(measurements):
    one, density = kalman.update(Belief(1.0, 2.0), measurements)
    other, same = kalman.update(Belief(1.0, 2.0), measurements[::-1])
    assert (*one, density) == approx((*other, same), abs=1e-9)
    assert 1 / one.variance == approx(0.5 + sum(h**2 / r for _, h, r in measurements))


def test_the_prediction_step_turns_table_2_into_table_1():
    printed = pd.read_csv(Path(__file__).with_name("berck_johns_stocks.csv"), comment="#")
    escapement = (printed.predicted.to_numpy()[1:] / 7.551) ** (1 / 0.842)
    updated = Belief(printed.updated.to_numpy()[:-1], printed.updated_sd.to_numpy()[:-1] ** 2)
    sd = kalman.predict(updated, *model.advance(TRUE, escapement)).variance ** 0.5
    off = abs(sd / printed.predicted_sd[1:] - 1)
    assert printed.year[1:][off > 0.001].tolist() == [1961, 1963]


def test_the_likelihood_is_the_density_of_simultaneous_data():
    year = simulate(1, 1).drop(columns="season")
    seen = year.loc[0, ["catch", "effort", "price"]].to_numpy(float)
    outside = year.loc[0, ["quota", "other_catch", "income", "holdings"]].to_numpy(float)

    def density(stock):
        here = errors(stock, *seen, *outside)
        slopes = [(errors(stock, *(seen + d), *outside) - here) / 1e-3 for d in 1e-3 * np.eye(3)]
        given = stats.norm.pdf(here, 0, [600, 150, 25]).prod() * abs(np.linalg.det(slopes))
        return given * stats.norm.pdf(stock, 50_000, 3605)

    exact = np.log(integrate.quad(density, 30_000, 70_000, epsabs=0, epsrel=1e-6)[0])
    assert model.log_likelihood(fishery(year), TRUE) == approx(exact, abs=0.02)
    assert abs(model.track(fishery(year), TRUE).log_likelihood - exact) > 0.05  # no Jacobian


def test_recovers_simulated_parameters_and_stock():
    frame = simulate(1, 700)
    found = fitting.fit(fishery(frame), {})
    assert max(abs(found.parameters[k] - x) / found.errors[k] for k, x in TRUE.items()) < 3.5
    assert found.errors["catch.effort"] < 0.03
    assert np.corrcoef(found.filtered.updated.mean, frame.stock)[0, 1] > 0.95


def test_the_filters_variance_is_that_of_its_errors():
    frame = simulate(2, 1000)
    mean, variance = model.track(fishery(frame), TRUE).predicted
    assert np.std((frame.stock - mean[:-1]) / variance[:-1] ** 0.5) == approx(1, abs=0.07)


def test_the_rule_is_the_taylor_series_of_the_fishery():
    at = {"stock": 4e4, "quota": 12e3, "other_catch": 14e3, "income": 1200, "holdings": 700}
    rule = control.quota_rule(TRUE, at | {"price": 500}, 0.07)

    def year(x, u):
        catch, _, price = solve(4e4 + x, (12e3 + u, 14e3, 1200, 700))
        return np.array([catch * price, 7.551 * (4e4 + x - catch) ** 0.842])

    for x, u in ((400, 0), (0, 100)):
        revenue = rule.stock_value * x - rule.stock_curvature * x**2
        revenue += rule.quota_value * u - rule.quota_curvature * u**2
        gained, grown = year(x, u) - year(0, 0)
        assert revenue == approx(gained, rel=1e-4)
        assert rule.growth * x + rule.quota_effect * u == approx(grown, rel=5e-3)


def test_the_variance_feeds_the_loss(result):
    rule = QuotaRule(**result.to_dict()["rule"])
    assert result.loss == approx(rule.loss_per_variance * result.rows[-1].predicted_sd ** 2)
    assert result.loss > 0
    assert max(map(len, repr(result).splitlines())) <= 80


def test_units_and_row_order_change_nothing(result):
    frame = example()[::-1].drop(columns="cv")
    frame[["catch", "other_catch", "biomass", "quota"]] *= 1000
    other = melsy.halibut(frame, cv=0.15)
    assert (other.biomass, other.loss) == approx(
        (1000 * result.biomass, 1000 * result.loss), rel=1e-3
    )


def test_an_elasticity_stands_in_for_surveys():
    found = melsy.halibut(example().drop(columns=["biomass", "cv"]), elasticity=0.81)
    fixed = {one.name: one.estimate for one in found.parameters if one.se is None}
    assert fixed == {"catch.stock": 0.81}
    assert "no survey" in found.warnings[0]


def test_a_fit_that_does_not_converge_gives_no_estimate(cli, monkeypatch):
    monkeypatch.setattr("melsy.methods.halibut.maximum._MOST_STEPS", 2)
    run = cli("halibut simulated-halibut --json --out report")
    assert (run.status, run.json["biomass"], Path("report").exists()) == (3, None, False)
    assert "did not converge" in run.err


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f[:12], "12 years"),
        (lambda f: f.drop(index=5), "1941 is missing"),
        (lambda f: pd.concat([f, f[:1]]), "comes twice"),
        (lambda f: f.assign(effort=f.effort.mask(f.year == 1940)), "line 6: 'effort' is empty"),
        (lambda f: f.assign(price=-f.price), "must be above 0"),
        (lambda f: f.assign(quota=9000), "cannot be fitted"),
        (lambda f: f.drop(columns=["income", "holdings", "other_catch"]), "depend on each other"),
        (lambda f: f.drop(columns="cv"), "--cv"),
        (lambda f: f.assign(cv=f.cv * 100), "such as 0.2"),
        (lambda f: f.rename(columns={"catch": "catch (t)", "biomass": "biomass (kt)"}), "unit"),
    ],
)
def test_bad_tables_are_refused(cli, change, words):
    change(example()).to_csv("bad.csv", index=False)
    assert cli("halibut bad.csv").refused("bad.csv", words)
