"""Warnings of single values that are far out of line, and of last years with no index."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import melsy
from decision.limits.odd_data import odd_catch
from posteriors import Index, Series
from posteriors.models.contrast import contrast, flatness
from priors.findings import texts


def warnings_of(source):
    return [x.text for x in melsy.advise(source).findings if not x.is_note]


@pytest.mark.parametrize(("place", "factor"), [(7, 10), (7, 0.1), (1, 10), (14, 10), (0, 1000)])
def test_a_slip_in_one_catch_is_named(place, factor):
    catch = np.linspace(100, 150, 15)
    assert not list(odd_catch(Series(2000 + np.arange(15), catch, ())))
    catch[place] *= factor
    (warning,) = texts(odd_catch(Series(2000 + np.arange(15), catch, ())))
    assert f"The catch in {2000 + place}," in warning


@pytest.mark.parametrize(
    "catch", [[90, 100, 0, 95, 100], [0.1, 0.1, 2, 0.1, 0.1, 50, 80, 100], [100, 100, 100, 5, 4, 5]]
)
def test_a_closure_a_fishery_s_first_steps_and_a_lasting_cut_are_no_slips(catch):
    assert not list(odd_catch(Series(np.arange(len(catch)), catch, ())))


def test_a_last_catch_of_0_may_only_hold_a_place():
    (warning,) = texts(odd_catch(Series(2000 + np.arange(5), [90, 100, 95, 100, 0], ())))
    assert "The last catch, in 2004, is 0" in warning
    assert not list(odd_catch(Series(2000 + np.arange(5), [90, 100, 95, 0, 0], ())))


@pytest.mark.parametrize(("place", "factor"), [(-1, 0.1), (-1, 4), (10, 0.05)])
def test_an_index_value_that_the_fit_does_not_believe_is_named(simulated, place, factor):
    series = simulated.fit.model.series
    index = series.indices[0]
    values = index.values.copy()
    values[place] *= factor
    (warning,) = (
        x
        for x in warnings_of(replace(series, indices=(replace(index, values=values),)))
        if "believe" in x
    )
    assert f"index 'cpue' in {index.years[place]}" in warning
    assert ("Taken at its word" in warning) == (place == -1)


def test_two_slips_in_a_row_and_one_in_a_shrunken_fishery_are_named():
    for catch in ([100] * 10 + [1000] * 2, [5000] * 6 + [900, 300, 200, 130, 1370]):
        (warning,) = texts(odd_catch(Series(np.arange(len(catch)), catch, ())))
        assert f"The catch in {len(catch) - 1}," in warning


def test_last_years_with_no_index_are_said_to_rest_on_catch(simulated):
    series = simulated.fit.model.series
    assert not warnings_of(simulated)
    shorter = replace(series, indices=series.until(series.years[-6]).indices)
    assert any("last 5 years rest on catch alone" in x for x in warnings_of(shorter))
    new = Index("new", series.years[-2:], [1.0, 1.1])
    unlinked = replace(shorter, indices=(*shorter.indices, new))
    assert any("last 5 years rest on catch alone" in x for x in warnings_of(unlinked))


def test_a_stock_that_never_moved_is_warned_of_unless_a_survey_gives_its_size(rng):
    years = np.arange(1990, 2020)
    survey = Index("survey", years, 5000 * rng.lognormal(0, 0.1, 30), np.full(30, 0.1))
    series = Series(years, 50 * rng.lognormal(0, 0.1, 30), (survey,))
    assert any("cannot tell light fishing from heavy" in x for x in warnings_of(series))
    draws = melsy.fit(series)
    low, high = draws.interval(50 / (draws["fmsy"] * draws["biomass"]))
    assert low < 0.1 < 1 < high  # F/F_MSY: the interval says so too
    known = melsy.advise(series, priors={"catchability": {"median": 1, "cv": 0.2}})
    assert not any("light fishing" in x for x in known.warnings)


@pytest.fixture
def panel(real_data):
    table = pd.read_csv(real_data / "panel/series.csv")
    return lambda name: table[table["stock"] == name].drop(columns="stock")


@pytest.mark.parametrize("share", [0.1, 0.02])
def test_dover_sole_s_lost_survey(panel, share):
    rows = panel("wc_dover")
    last = rows.dropna(subset="index").sort_values("year").tail(1)
    year = rows["year"].max() + 1
    advice = melsy.advise(pd.concat([rows, last.assign(year=year, index=share * last["index"])]))
    (warning,) = (x for x in advice.warnings if "believe" in x)
    believed = float(warning.split("max ABC near ")[1].rstrip(".").replace(",", ""))
    assert f" in {year}:" in warning
    assert believed < 2 * share * advice.max_abc


def test_red_porgy_without_its_last_indices(panel):
    rows = panel("sa_red_porgy")
    rows.loc[rows["year"] > rows["year"].max() - 5, ["series", "index", "cv"]] = None
    assert any("rest on catch alone" in x for x in warnings_of(rows.drop_duplicates()))


def test_a_catch_ten_times_its_neighbours(real_file):
    assert "The catch in 2015" in warnings_of(real_file("../cases/catch_outlier.csv"))[0]


def test_flatness_sees_through_noise_and_asks_whether_the_large_catches_were_seen(rng):
    years, catch = np.arange(1000, 2000), np.ones(1000)
    noise, cycle = rng.normal(0, 0.2, 1000), 0.3 * 2**0.5 * np.sin(years / 20)

    def series(logs, catch=catch):
        return Series(years, catch, (Index("survey", years[500:], np.exp(logs[500:])),))

    assert contrast(series(cycle + noise)) == pytest.approx(0.3, abs=0.03)
    assert (flatness(series(cycle + noise)), flatness(series(noise))) == (0, 1)
    stray = np.where(cycle > 0.42, -np.inf, cycle + noise)  # zeros, where the stock is largest
    assert flatness(series(stray)) == 0
    assert flatness(series(noise, np.where(years < 1100, 5.0, 1.0))) == pytest.approx(0.2)
