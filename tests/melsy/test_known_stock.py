"""Whole fits of one simulated, overfished stock: as it is, and with one value spoilt."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import melsy
from posteriors.mcmc import sampling

YEARS, FMSY, BMSY = np.arange(1991, 2026), 0.2, 5000


def simulate(rng):
    """Schaefer's stock. Fishing rises to twice F_MSY, then eases. The last year has no catch."""
    rates = FMSY * np.r_[np.linspace(0.2, 2, 16), np.linspace(1.9, 0.8, 18)]
    biomass = [1.8 * BMSY]
    for rate in rates:
        now = biomass[-1]
        growth = 2 * FMSY * now * (1 - now / (2 * BMSY))
        biomass.append((now + growth - rate * now) * rng.lognormal(0, 0.05))
    fished = np.array(biomass[:-1])
    index = 0.001 * fished * rng.lognormal(0, 0.1, fished.size)
    return pd.DataFrame({"year": YEARS[:-1], "catch": rates * fished, "index": index}), biomass[-1]


TABLE, BIOMASS = simulate(np.random.default_rng(0))


def cut(status):
    return np.clip((status - 0.05) / 0.95, 0, 1)


def warned(advice):
    return {x.code: x.text for x in advice.findings if not x.is_note}


@pytest.fixture(autouse=True)
def no_nuts(monkeypatch):
    monkeypatch.setattr(sampling, "Runner", lambda *given: pytest.fail("it fell back on NUTS"))


@pytest.fixture(scope="module")
def as_in_jabba():
    """JABBA's three tables, with the manual's recipe for its default priors."""
    priors = {
        "catchability": "uniform",
        "fmsy": {"log_mean": -1.609, "log_sd": 0.5},
        "msy": {"median": 0.589 * TABLE["catch"].max(), "cv": 1.25},
        "initial_depletion": {"median": 0.9, "cv": 0.25},
        "process_sd": {"median": 0.053, "cv": 0.27},
    }
    catch, index = (TABLE[["year", name]] for name in ("catch", "index"))
    tables = {"index": index, "se": index.assign(index=0.1)}
    return melsy.fit(catch, model="catch-driven", shape="schaefer", priors=priors, **tables)


def test_jabba_s_tables_and_priors_recover_the_truth(as_in_jabba):
    truth = {"fmsy": FMSY, "msy": FMSY * BMSY, "biomass": BIOMASS, "status": BIOMASS / BMSY}
    for name, value in truth.items():
        assert 0.005 < as_in_jabba.chance_below(as_in_jabba[name], value) < 0.995, name
    low, high = as_in_jabba.interval(as_in_jabba["msy"])
    assert high / low < 2, "the prior's 90% interval spans a factor of 24"


def test_below_bmsy_each_draw_s_own_cut_enters_p_star(as_in_jabba):
    draws, advice = as_in_jabba, melsy.advise(as_in_jabba)
    true_ofl = draws["fmsy"] * cut(draws["status"]) * draws["biomass"]
    assert advice.tier == "1b"
    assert advice.optimum.f_after_cut == approx(advice.optimum.f_target * cut(advice.status))
    assert advice.p_star_ofl == approx(draws.weights @ (true_ofl < advice.max_abc))
    abc = melsy.pstar(draws, p_star=0.4).abc
    assert draws.weights @ (true_ofl < abc) == approx(0.4, abs=1e-3)


def test_the_fit_serves_a_closed_loop_and_the_value_of_surveys(as_in_jabba):
    loop = melsy.simulate(as_in_jabba, draws=20, years=10)
    weights, fmsy = as_in_jabba.weights, as_in_jabba["fmsy"]
    assert loop.f_rule == approx(weights @ fmsy)
    assert loop.f_rule * loop.at_target.multiplier == approx(1 / (weights @ (1 / fmsy)))
    worth = melsy.value(as_in_jabba, surveys=5)
    assert 0 < worth.surveys[0].gain < worth.perfect_information


def test_a_catch_ten_times_its_neighbours_is_the_first_warning():
    advice = melsy.advise(TABLE.assign(catch=TABLE["catch"] * np.where(YEARS[:-1] == 2015, 10, 1)))
    assert next(iter(warned(advice).values())).startswith("The catch in 2015")
    assert "fallen_catch" not in warned(advice)


@pytest.mark.parametrize("share", [0.2, 0.02])
def test_a_lost_survey_needs_no_nuts_and_comes_with_the_advice_if_it_is_believed(share):
    last = TABLE.tail(1)
    lost = last.assign(year=2025, index=share * last["index"])
    advice = melsy.advise(pd.concat([TABLE, lost]))
    draws, said = advice.draws, warned(advice)["odd_index"]
    assert advice.diagnostics.pareto_k <= 0.7
    assert " in 2025:" in said
    expected = draws["catchability"][:, 0] * draws.data["biomass_by_year"].sel(year=2025).to_numpy()
    times = lost["index"].item() / draws.geometric_mean(expected)
    abc = advice.fmsy.harmonic * cut(times * advice.status) * times * advice.biomass
    believed = float(said.split("max ABC near ")[1].rstrip(".").replace(",", ""))
    assert believed == approx(abc, rel=0.05), "it is given to two digits"
