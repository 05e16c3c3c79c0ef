import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, linalg, signal

import melsy
from melsy import examples
from melsy.methods.prices.demand import Demand, Landing, fit_demand
from melsy.methods.prices.regression import PriceRegression, fit_system

# Model A's intercept, slope and third coefficient; then mean landings, which are made up.
TRUE = {
    "cod": (-55.117, -2.49e-9, 0.028123, 50e6),
    "haddock": (0.833, -1.1e-8, 0.501, 20e6),
    "yellowtail": (0.785, -6.18e-9, 0.4921, 25e6),
    "composite": (0.702, -3.33e-9, 0.4409, 70e6),
    "redfish": (-11.939, -5.81e-9, 0.00625, 15e6),
}
PAPER = {"lead": "cod", "independent": "redfish"}


def simulate(seed, years=25, shared=0.0, sd=0.03):
    """AR(1) errors at 0.5. `shared` is the correlation of cod's shocks with the others'."""
    rng, year, parts = np.random.default_rng(seed), 1977 + np.arange(years), {}
    common, among = rng.normal(size=(2, years))
    for name, (intercept, slope, third, mean) in TRUE.items():
        own = 0.6 * among + 0.8 * rng.normal(size=years)
        shocks = common if name == "cod" else shared * common + (1 - shared**2) ** 0.5 * own
        landings = (mean * rng.uniform(0.3, 1.7, years)).round(-3)
        other = year if name in ("cod", "redfish") else parts["cod"].price
        error = sd * signal.lfilter([1], [1, -0.5], shocks)
        price = intercept + slope * landings + third * other + error
        columns = {"year": year, "species": name, "landings (lb)": landings, "price": price}
        parts[name] = pd.DataFrame(columns)
    return pd.concat(parts.values(), ignore_index=True)


def example():
    plans = [
        {"year": 2002, "species": name, "landings (lb)": share * terms[3], "scenario": scenario}
        for scenario, share in (("low", 0.75), ("high", 1.25))
        for name, terms in TRUE.items()
    ]
    return pd.concat([simulate(0).round(3), pd.DataFrame(plans)], ignore_index=True)


def test_the_example_is_the_simulation():
    bundled = pd.read_csv(examples.main_file("simulated-market"))
    pd.testing.assert_frame_equal(bundled, example(), check_dtype=False)


@pytest.mark.parametrize("instrument", [False, True])
def test_recovers_simulated_coefficients_within_their_standard_errors(instrument):
    def scores(one):
        terms = ("intercept", "slope", "lead_slope" if one.lead else "trend")
        pairs = zip(terms, TRUE[one.species], strict=False)
        return [(getattr(one, term) - x) / getattr(one, f"{term}_se") for term, x in pairs]

    leads = {name: None if name in PAPER.values() else "cod" for name in TRUE}
    markets = ([Landing("", *row) for row in simulate(seed, 400).values] for seed in range(25))
    fits = [fit_demand(market, leads, instrument=instrument) for market in markets]
    z = np.array([[scores(one) for one in fit] for fit in fits])
    assert abs(z.mean(axis=0)).max() < 3.5 / 25**0.5
    assert z.std() == approx(1, abs=0.15)
    assert all(one.slope_se < 0.05 * -one.slope for fit in fits for one in fit)
    assert np.mean([one.autocorrelation for fit in fits for one in fit]) == approx(0.5, abs=0.04)


def test_agrees_with_statsmodels():
    from statsmodels.regression.linear_model import GLS, OLS
    from statsmodels.tsa.stattools import acf

    frame, xs, ys = simulate(2), [], []
    found = melsy.prices(frame, **PAPER).coefficients
    for one in found:
        own = frame[frame.species == one.species]
        third = frame.price[:25] if one.lead else own.year - 1989
        x, y = np.column_stack([np.ones(25), own["landings (lb)"] / 1e6, third]), own.price.values
        rho = acf(OLS(y, x).fit().resid, nlags=1)[1]
        assert one.autocorrelation == approx(rho)
        white = GLS(y, x, sigma=linalg.toeplitz(rho ** np.arange(25)) / (1 - rho**2))
        xs.append(white.wexog)
        ys.append(white.wendog)
    residuals = np.array([OLS(y, x).fit().resid for x, y in zip(xs, ys, strict=True)])
    sigma = np.kron(residuals @ residuals.T / 22, np.eye(25))
    theirs = GLS(np.concatenate(ys), linalg.block_diag(*xs), sigma=sigma).fit()
    errors = np.diag(theirs.normalized_cov_params) ** 0.5
    assert [1e6 * one.slope for one in found] == approx(theirs.params[1::3], rel=1e-8)
    assert [one.trend + one.lead_slope for one in found] == approx(theirs.params[2::3], rel=1e-8)
    assert [1e6 * one.slope_se for one in found] == approx(errors[1::3], rel=1e-8)


def test_instruments_remove_the_bias_of_shared_shocks(rng):
    outside, shock, own = rng.normal(size=(3, 4000))
    lead, ones = outside + shock, np.ones(4000)
    z, x, y = np.c_[ones, outside], np.c_[ones, lead], 0.5 * lead + 0.8 * shock + 0.6 * own
    plain, instrumented = (
        fit_system([PriceRegression(lead, z), PriceRegression(y, x, i)])[1] for i in (None, z)
    )
    assert plain.coefficients[1] > 0.6
    assert instrumented.coefficients[1] == approx(0.5, abs=3 * instrumented.errors[1])
    assert instrumented.errors[1] == approx(4000**-0.5, rel=0.1)


def test_the_papers_coefficients_price_cod_first():
    frame = pd.DataFrame({"year": 2001, "species": ["haddock", "cod"], "landings": [1e7, 33e6]})
    found = melsy.prices(frame, coefficients="nefmc-demand-a")
    haddock, cod = found.rows
    assert cod.price == approx(1.07495, abs=5e-6)
    assert haddock.price == approx(0.833 - 0.11 + 0.501 * cod.price)
    assert (haddock.revenue, haddock.consumer_surplus) == approx((1e7 * haddock.price, 550_000))
    assert "to be in lb" in found.warnings[0]
    other = melsy.prices(frame, coefficients="nefmc-demand-b").rows[1]
    assert other.price == approx(-54.603 - 0.08547 + 0.02787 * 2001)


def test_prices_are_rescaled_to_the_base_year(cli):
    rows = cli("prices simulated-market --lead cod --base-year 1990 --json").json["rows"]
    base = {row["species"]: row for row in rows if row["year"] == 1990}
    for row in rows:
        then = base[row["species"]]
        assert row["price"] == approx(
            then["observed_price"] * row["model_price"] / then["model_price"]
        )


@given(st.floats(-5, -0.01), st.floats(0, 100))
def test_surplus_is_the_area_under_demand_less_revenue(slope, landings):
    demand = Demand("cod", 600, slope, 0.01)
    area = integrate.quad(demand.price, 0, landings, args=(2000,))[0]
    paid = landings * demand.price(landings, 2000)
    assert demand.surplus(landings) == approx(area - paid, abs=1e-8)


@given(st.floats(1e-6, 1e3), st.integers(0, 1000))
def test_units_and_row_order_change_no_price(unit, seed):
    frame = simulate(3, 12, sd=0.005)
    other = frame.assign(**{"landings (lb)": frame["landings (lb)"] * unit})
    other = other.sample(frac=1, random_state=seed)
    before, after = (melsy.prices(one, **PAPER).rows for one in (frame, other))
    assert [row.price for row in after] == approx([before[i].price for i in other.index])


def test_a_table_written_by_r_gives_the_same_rows(cli):
    example().to_csv("r.csv", index=False, na_rep="NA")
    ours, theirs = (cli("prices --json", name).json for name in ("simulated-market", "r.csv"))
    assert ours["rows"] == theirs["rows"]


def test_the_table_fits_a_terminal(cli):
    run = cli("prices simulated-market --lead cod --independent redfish,haddock")
    assert (run.status, "2002 high" in run.out) == (0, True)
    assert max(map(len, run.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("change", "flags", "words"),
    [
        (lambda f: f[f.year > 1995], "", "6 years"),
        (lambda f: f.drop(index=30), "", "'haddock' has no price in 1982"),
        (lambda f: pd.concat([f, f[:1]]), "", "repeats"),
        (lambda f: f.assign(species=f.species.mask(f.index == 3, "Cod.")), "", "looks like"),
        (lambda f: f.assign(price=3 - f.price), "", "no demand curve"),
        (lambda f: f.assign(**{"landings (lb)": 5}), "", "constant"),
        (lambda f: f.replace(15e6 * 1.25, 9e9), "", "straight line"),
        (lambda f: f.drop(index=125), "--lead cod", "no landings in 2002 of 'low'"),
        (lambda f: f.drop(columns="price"), "", "--coefficients"),
        (lambda f: f, "--lead cud", "Did you mean 'cod'"),
        (lambda f: f, "--base-year 1900", "base year, 1900"),
        (lambda f: f, "--instrument", "need a --lead"),
        (lambda f: f, "--lead cod --coefficients nefmc-demand-a", "Leave them out"),
        (
            lambda f: f.rename(columns={"landings (lb)": "landings (t)"}),
            "--coefficients nefmc-demand-a",
            "are for lb",
        ),
    ],
)
def test_bad_input_is_refused(cli, change, flags, words):
    change(example()).to_csv("bad.csv", index=False)
    assert cli("prices bad.csv", flags).refused(words)
