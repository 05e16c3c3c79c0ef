"""Flathead sole, from Thompson (1996), Appendix B, and an independent computation of it."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from decision import estimate_order_mean, tier1
from posteriors import fit
from priors import Priors


@pytest.mark.parametrize(
    ("nuisance", "expected", "status"),
    [
        ("profile", (0.10804, 0.15423, 0.5692, 0.12792), 1.58),
        ("integrate", (0.06616, 0.11287, 0.6936, 0.14602), 0.91),
    ],
)
def test_the_posterior(flathead, nuisance, expected, status):
    draws = fit(replace(flathead.fit.model, nuisance=nuisance), engine="exact")
    advice, process_sd = tier1(draws), estimate_order_mean(draws, 2, of="process_sd").value
    means = advice.fmsy
    assert (means.harmonic, means.arithmetic, means.cv, process_sd) == approx(expected, rel=1e-3)
    assert advice.status == approx(status, abs=0.005)


def test_the_likelihood_at_one_point(flathead):
    model = flathead.fit.model
    found = model.log_likelihood(0.1, 0.13), *model.best_offsets(0.1, 0.13)
    assert found == approx((-3.092497, 6.702454, 3.069360), abs=1e-6)


def test_capacity_and_biomass_at_the_risk_averse_point(flathead):
    model = replace(flathead.fit.model, priors=Priors(area=46_338))
    stock = model.derive(np.array(0.10804), np.array(0.12792), np.zeros(5), time=1995)
    assert (stock["capacity"], stock["biomass"]) == approx((1_108_400, 640_250), rel=1e-3)
