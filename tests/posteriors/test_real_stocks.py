"""The default engine on real stocks, of which some once sent it to NUTS for minutes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import melsy
from posteriors import Index, Series, VaryingRate, diagnose
from posteriors.mcmc import sampling

HARD = ("ram_PANCHCSCH", "wc_big_skate")


@pytest.fixture(autouse=True)
def no_nuts(monkeypatch):
    monkeypatch.setattr(sampling, "Runner", lambda *given: pytest.fail("it fell back on NUTS"))


@pytest.fixture
def stocks(real_data):
    tables = (pd.read_csv(real_data / name / "series.csv") for name in ("panel", "panel_world"))
    return {name: rows.drop(columns="stock") for x in tables for name, rows in x.groupby("stock")}


def test_a_sample_of_the_panels_stocks_does_not_fall_back(stocks):
    """benchmarks/track_record.py fits them all, and counts any that do."""
    assert len(stocks) == 92
    for name in sorted({*sorted(stocks)[::8], *HARD}):
        advice = melsy.advise(stocks[name])
        assert advice.diagnostics.pareto_k <= 0.7, name
        assert advice.max_abc is not None, name


def test_nor_does_a_survey_at_a_fiftieth_of_the_last(stocks):
    model = melsy.fit(stocks["bsai_pop"]).fit.model
    series, (survey, other) = model.series, model.series.indices
    year = series.years[-1] + 1
    values = np.append(survey.values, 0.02 * survey.values[-1])
    indices = Index(survey.name, np.append(survey.years, year), values), other
    longer = Series(
        np.append(series.years, year), np.append(series.catch, series.catch[-1]), indices
    )
    assert diagnose(melsy.fit(replace(model, series=longer), seed=2)).pareto_k <= 0.7


def test_nor_does_a_simulated_stock_fished_near_its_msy_for_decades_unseen():
    catch = np.r_[np.linspace(10, 430, 30), np.full(45, 450), np.linspace(400, 250, 25)]
    years = 1920 + np.arange(100)
    survey = Index("survey", years[80:], np.linspace(1, 2, 20), np.full(20, 0.15))
    model = VaryingRate(Series(years, catch, (survey,)), natural_mortality=0.45)
    assert diagnose(melsy.fit(model)).pareto_k <= 0.7
