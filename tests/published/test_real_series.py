"""Both production models on real stocks, against independent implementations of them."""

import numpy as np
import pytest
from pytest import approx

import melsy
from melsy.options import Options
from melsy.sources.loading import identify
from posteriors import CatchDriven, VaryingRate
from priors import Lognormal, Priors

pytestmark = [pytest.mark.stack, pytest.mark.long]


def figures(advice):
    means = advice.fmsy
    return means.harmonic, means.arithmetic, np.median(advice.draws["msy"]), advice.status


@pytest.mark.parametrize(
    ("stock", "shape", "expected"),
    [
        ("polacheck_albacore", "fox", (0.143, 0.209, 20.35, 0.788)),
        ("polacheck_albacore", "schaefer", (0.0999, 0.138, 19.41, 0.598)),
        ("polacheck_hake", "fox", (0.129, 0.200, 266.9, 1.25)),
        ("iccat_bet", "fox", (0.117, 0.152, 78_080, 0.747)),
        ("iccat_whm", "fox", (0.0341, 0.0463, 1512, 0.569)),
    ],
)
def test_jabbas_tables(real_data, stock, shape, expected):
    catch, index, se = (real_data / f"series/{stock}_{x}.csv" for x in ("catch", "cpue", "se"))
    se = se if se.exists() else None
    advice = melsy.advise(catch, index=index, se=se, shape=shape, model="catch-driven")
    assert figures(advice) == approx(expected, rel=0.04)
    assert any("poor record" in w for w in advice.warnings)


@pytest.mark.parametrize(
    ("stock", "expected"),
    [("albacore", (0.178, 0.230, 20.95, 0.845)), ("hake", (0.234, 0.277, 283, 1.75))],
)
def test_the_varying_rate_model_in_its_plainest_form(real_data, stock, expected):
    """The reference is NUTS on centred states, with exactly these priors."""
    catch, index = (real_data / f"series/polacheck_{stock}_{x}.csv" for x in ("catch", "cpue"))
    series = identify(catch, Options(index=index)).model.series
    priors = Priors(
        fmsy=Lognormal(np.log(0.14), 0.8),
        msy=Lognormal(np.log(1.47 * series.catch.mean()), 0.7),
        process_sd=Lognormal(np.log(0.1), 0.6),
        initial_depletion=Lognormal(-0.8, 0.7),
        rate_level=Lognormal(-0.6, 0.6),
        rate_sd=Lognormal(np.log(0.4), 0.6),
        rate_persistence=0.85,
        rate_start=0.05,
        rate_response=0,
        process_persistence=0,
    )
    model = VaryingRate(series, priors=priors, model_error=False)
    assert figures(melsy.advise(model)) == approx(expected, rel=0.04)


def test_flathead_sole(flathead):
    paper = flathead.fit.model
    model = CatchDriven(
        paper.series, priors=Priors(catchability=paper.priors.catchability, area=46_338)
    )
    assert figures(melsy.advise(model)) == approx((0.135, 0.166, 47_050, 2.21), rel=0.04)


@pytest.mark.parametrize(
    ("stock", "msy", "status"),
    [
        ("polacheck_albacore", 21.2, 0.88),
        ("polacheck_hake", 266, 1.48),
        ("iccat_bet", 80_600, 0.74),
        ("iccat_whm", 1_370, 0.61),
    ],
)
def test_the_manual_s_recipe_repeats_jabba(real_data, stock, msy, status):
    """The two step through a year differently, so they cannot agree exactly."""
    catch, index, se = (real_data / f"series/{stock}_{x}.csv" for x in ("catch", "cpue", "se"))
    largest = identify(catch, Options(index=index)).model.series.catch.max()
    priors = {
        "catchability": "uniform",
        "fmsy": {"log_mean": -1.609, "log_sd": 0.5},
        "msy": {"median": 0.589 * largest, "cv": 1.25},
        "initial_depletion": {"median": 0.9, "cv": 0.25},
        "process_sd": {"median": 0.053, "cv": 0.27},
    }
    tables = {"index": index, "se": se if se.exists() else None}
    advice = melsy.advise(catch, model="catch-driven", priors=priors, **tables)
    assert np.median(advice.draws["msy"]) == approx(msy, rel=0.08)
    assert advice.last_year.status == approx(status, rel=0.15)
