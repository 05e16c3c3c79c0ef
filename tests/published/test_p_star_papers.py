"""The tables are those printed by Hanselman (NPFMC 2009) and Rago (2021)."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import melsy
from decision.limits.p_star import LognormalOFL

TABLES = Path(__file__).parent / "tables"
RAGO = {"fmsy": 0.422, "natural_mortality": 0.2}


def test_hanselmans_ratios_reproduce_but_for_two_kalman_rows():
    missed = [
        (row.stock, row.cv_method)
        for row in pd.read_csv(TABLES / "survey_cv_2009.csv").itertuples()
        if abs(LognormalOFL(1, row.cv).abc(0.25) - row[-1])
        > (0.005 if row.cv_method == "kalman" else 0.001)
    ]
    assert missed == [("red grouper", "kalman"), ("GOA northern rockfish", "kalman")]


def test_the_p_star_of_alaskas_buffers():
    for row in pd.read_csv(TABLES / "pstar_groundfish_2009.csv").itertuples():
        ofl = LognormalOFL(1, row.survey_cv)
        assert (ofl.p_star(row.ratio), ofl.abc(0.12)) == approx(row[-2:], abs=0.012)


def test_the_pacific_councils_ratios():
    ratios = [melsy.pstar(policy="pacific", years_since=year).ratio for year in (2, 3, 4, 5)]
    assert ratios == approx([0.935, 0.930, 0.926, 0.922], abs=5e-4)


def test_ragos_example():
    stock = {"biomass": 500, "bmsy": 250, "growth": 1.25, **RAGO}
    printed = melsy.multiyear(cv=[0.6, 1, 1], **stock)
    plan = melsy.multiyear(cv=0.6, abc=printed.average_abc, **stock)
    assert [row.abc for row in plan.rows] == approx([154.94, 122.59, 94.35], abs=0.005)
    assert [row.p_star_constant for row in plan.rows] == approx([0.330, 0.438, 0.586], abs=5e-4)
    assert plan.constant_catch == approx(114.7303, abs=1e-4)
    longer = melsy.multiyear(cv=0.6, abc=printed.average_abc, years=4, **stock).rows[1:]
    assert [row.biomass_constant for row in longer] == approx([427.41, 347.49, 259.49], abs=0.005)
    assert [row.abc for row in printed.rows] == approx([154.94, 121.74, 92.71], abs=0.005)


@pytest.mark.parametrize(("cv", "agreeing"), [("0.6,1,1", 144), ("0.6", 137)])
def test_ragos_table_of_violations(cv, agreeing):
    table = pd.read_csv(TABLES / "multiyear_violations_2021.csv")
    found = melsy.multiyear(
        status=table.status.unique(), growth=table.growth.unique(), cv=cv, **RAGO
    )
    assert sum(table.printed_years_above_half == [row.violations for row in found.rows]) == agreeing


def test_hakes_published_ofl(real_data):
    found = melsy.pstar(real_data / "stock_synthesis/hake_2015_derived_posteriors.sso", p_star=0.45)
    assert (found.ofl, found.abc) == approx((804_576, 763_024), rel=1e-4)
