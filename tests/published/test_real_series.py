"""Both production models on real stocks, against independent implementations of them."""

import numpy as np
import pytest
from pytest import approx

import melsy
from melsy.options import Options
from melsy.sources.loading import identify
from posteriors import CatchDriven, VaryingRate
from priors import Lognormal, Priors

pytestmark = pytest.mark.stack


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
    assert figures(melsy.advise(VaryingRate(series, priors=priors))) == approx(expected, rel=0.04)


def test_flathead_sole(flathead):
    paper = flathead.fit.model
    model = CatchDriven(
        paper.series, priors=Priors(catchability=paper.priors.catchability, area=46_338)
    )
    assert figures(melsy.advise(model)) == approx((0.135, 0.166, 47_050, 2.21), rel=0.04)
