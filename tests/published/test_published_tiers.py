"""The tiers against assessments' own figures, and Turnock's (2009)."""

import math
from statistics import NormalDist

import pytest
from pytest import approx

import melsy
from melsy.options import Options
from melsy.sources.kinds import from_file

TANNER = {"rule": "crab", "natural_mortality": 0.23, "bmsy": 189.9, "cv": 0.15, "p_star": 0.12}


@pytest.mark.parametrize(
    ("file", "f40", "f35", "b40", "cv_recruitment", "factor"),
    [
        ("atka.prj", 0.60874, 0.762079, 112_182, 0.663, 2.213),
        ("pollock.prj", 0.390436, 0.499506, 2365.04, 0.671, 1.871),
        ("plaice.dat", 0.140028, 0.170414, 114_635, 0.367, 3.890),
    ],
)
def test_projection_files(real_data, file, f40, f35, b40, cv_recruitment, factor):
    path = real_data / "projection" / file
    found = melsy.tier(3, path)
    assert (found.f40, found.f35, found.b40) == approx((f40, f35, b40), rel=1e-5)
    assert ("declares 45 recruitments and lists 46" in str(found.warnings)) == ("pollock" in file)
    life = from_file(path, Options(cv_process=0.1, cv_abundance=0.1)).stocks[0].life
    expected = (cv_recruitment, factor)
    assert (life.cv_recruitment, 10 * life.cv_management) == approx(expected, abs=5e-4)


def test_other_rockfish(real_data):
    path = real_data / "surveys" / "other_rockfish.csv"
    found = melsy.tier(5, path, group="non-SST", natural_mortality=0.09)
    figures = (found.process_sd, found.biomass, found.ofl, found.max_abc)
    assert figures == approx((0.759840, 3151.084, 283.598, 212.698), rel=1e-5)


def test_tanner_crab():
    found = melsy.tier(4, biomass=143, draws=1_000_000, **TANNER).monte_carlo
    assert found.mean == approx(19.18, abs=0.005 + 3 * found.mean_mcse)
    assert found.abc_over_mean == approx(0.681, abs=0.0015)


def test_well_above_b_ref_the_ratio_is_the_lognormal_s_and_not_the_printed_0_84():
    sd = math.sqrt(math.log(1 + 0.15**2))
    exact = math.exp(sd * NormalDist().inv_cdf(0.12) - sd**2 / 2)
    assert exact == approx(0.830, abs=5e-4)
    assert melsy.tier(4, biomass=1000, **TANNER).monte_carlo.abc_over_mean == approx(exact, 2e-3)
