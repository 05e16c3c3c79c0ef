import numpy as np
import pytest
from pytest import approx

import melsy
from decision import tier1
from posteriors import Draws

HARMONIC, ARITHMETIC = 0.2 / 1.25**0.5, 0.2 * 1.25**0.5  # of median 0.2, CV 0.5


def advice(**flags):
    return melsy.advise(**{"fmsy": 0.2, "fmsy_cv": 0.5} | flags)


@pytest.mark.parametrize(
    ("status", "tier", "share"),
    [(2, "1a", 1), (1, "1b", 1), (0.525, "1b", 0.5), (0.05, "1c", 0), (0, "1c", 0)],
)
def test_the_rates_follow_the_ramp(status, tier, share):
    found = advice(status=status, biomass=1000)
    assert found.tier == tier
    assert (found.f_abc, found.f_ofl) == approx((share * HARMONIC, share * ARITHMETIC))
    assert (found.max_abc, found.ofl) == approx((1000 * found.f_abc, 1000 * found.f_ofl))
    assert found.buffer == approx(0.2)


def test_without_a_status_1a_is_assumed_aloud():
    assert advice().tier == "1a"
    assert any("1a is assumed" in warning for warning in advice().warnings)


def test_an_instantaneous_rate_goes_through_baranov_last():
    found = advice(rate="instantaneous", natural_mortality=0.3, biomass=1000, status=0.525)
    f = HARMONIC / 2
    assert found.max_abc == approx(1000 * f / (f + 0.3) * (1 - np.exp(-f - 0.3)))
    assert advice(rate="instantaneous", biomass=1000).ofl is None


def test_a_fraction_over_one_gives_no_tonnes():
    assert advice(fmsy=1.2, biomass=1000).ofl is None


def test_biomass_and_status_are_geometric_means():
    found = tier1(Draws.from_arrays([0.1, 0.3], biomass=[100, 400], status=[0.25, 1]))
    assert (found.biomass, found.status) == approx((200, 0.5))


def test_the_error_in_tonnes_matches_repeated_runs(rng):
    runs = [
        tier1(Draws.from_arrays(0.2 * x, biomass=100 / x * y, status=0.6 * y))
        for x, y in rng.lognormal(0, 0.3, (150, 2, 400))
    ]
    spread = np.std([run.max_abc for run in runs])
    assert np.mean([run.mcse["max_abc"] for run in runs]) == approx(spread, rel=0.15)
