"""The catch-driven model on real stocks, against an independent implementation of it."""

import numpy as np
import pytest
from pytest import approx

import melsy
from posteriors import CatchDriven
from priors import Priors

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
    advice = melsy.advise(catch, index=index, se=se if se.exists() else None, shape=shape)
    assert figures(advice) == approx(expected, rel=0.04)


def test_flathead_sole(flathead):
    paper = flathead.fit.model
    model = CatchDriven(
        paper.series, priors=Priors(catchability=paper.priors.catchability, area=46_338)
    )
    assert figures(melsy.advise(model)) == approx((0.135, 0.166, 47_050, 2.21), rel=0.04)
