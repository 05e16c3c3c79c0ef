"""Revisions between assessments, and the model of their errors, with no sampling."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import logsumexp

from posteriors.assessments import fit, model, revisions
from posteriors.assessments.records import OFL, Assessment, Measure, Unit
from posteriors.assessments.revisions import record_of
from posteriors.diagnostics import Diagnostics
from posteriors.problem import Trace
from priors import assessment_error as prior
from priors.errors import InputError
from priors.regions import REGIONS

SSB, TOTAL, TONNES = Measure("spawning stock"), Measure("total"), Unit("weight", 1, "t")


def assessed(year, error=0.0, *, measure=SSB, unit=TONNES, years=None):
    years = np.arange(1990, year + 1) if years is None else np.array(years)
    values = np.exp(9 + np.sin(years) + error) / unit.size
    return Assessment("cod", year, years, values, measure.kind, measure, unit)


def reasons(remarks):
    return [(remark.assessment_year, remark.reason) for remark in remarks]


def test_a_revision_is_of_the_last_year_that_is_no_forecast():
    earlier = assessed(2010, years=range(2000, 2013))
    later = assessed(2015, 0.01 * np.arange(16), years=range(2000, 2016))
    assert revisions.revision(earlier, later) == approx(0.10)


def test_a_repeat_is_left_out_and_the_gap_counts_from_the_original():
    record = record_of("cod", [assessed(2010), assessed(2011, 1e-4), assessed(2013, 0.2)])
    assert reasons(record.left_out) == [(2011, revisions.REPEAT)]
    data = model.Revisions.of([record])
    assert (data.gap.tolist(), data.change.tolist()) == ([3], [approx(0.2)])


def test_an_assessment_that_revises_only_its_last_year_is_no_repeat():
    later = assessed(2011, np.where(np.arange(1990, 2012) == 2010, -0.02, 0))
    assert record_of("cod", [assessed(2010), later]).runs[0].revisions == [approx(-0.02)]


@pytest.mark.parametrize(
    ("odd", "reason"),
    [
        (assessed(2012, 0.7, measure=TOTAL), revisions.MEASURE_CHANGE),
        (assessed(2012, 0.7, unit=Unit("number", 1, "eggs")), revisions.UNIT_CHANGE),
        (assessed(2012, math.log(1000)), revisions.UNLABELLED_CHANGE),
        (assessed(2012, -math.log(10)), revisions.UNLABELLED_CHANGE),
        (assessed(2012, 0.3, years=range(1990, 2000)), revisions.NO_OVERLAP),
    ],
)
def test_an_odd_assessment_is_stepped_over(odd, reason):
    record = record_of("cod", [assessed(2010), odd, assessed(2014, 0.1)])
    assert reasons(record.left_out) == [(2012, reason)]
    assert [run.revisions for run in record.compared] == [[approx(0.1)]]


def test_a_lasting_change_of_unit_costs_one_revision():
    errors = {2010: 0, 2012: 0.1, 2014: 6.9, 2016: 7.1}
    record = record_of("cod", [assessed(*one) for one in errors.items()])
    assert [run.revisions for run in record.compared] == [[approx(0.1)], [approx(0.2)]]
    assert (record.left_out, reasons(record.changes)) == ([], [(2014, revisions.UNLABELLED_CHANGE)])


def test_the_ofls_own_history_is_preferred_but_not_its_forecasts():
    biomass = [assessed(2010), assessed(2011, 0.1)]

    def with_ofls(first, second):
        ofls = [(2010, 0, first), (2011, 0.3, second)]
        own = [assessed(y, e, measure=Measure(OFL), years=years) for y, e, years in ofls]
        record = record_of("cod", biomass + own)
        return record.is_of_ofl, record.runs[0].revisions, len(record.left_out)

    assert with_ofls([2009, 2010], [2010, 2011]) == (True, [approx(0.3)], 2)
    assert with_ofls([2011, 2012], [2011, 2012, 2013]) == (True, [approx(0.3)], 2)
    assert with_ofls([2011, 2012], [2012, 2013]) == (False, [approx(0.1)], 2)


@given(
    st.lists(
        st.tuples(
            st.integers(2000, 2012),
            st.sampled_from([0, 0.1, -0.4, 1, 7]),
            st.sampled_from([SSB, TOTAL, Measure(OFL)]),
            st.sampled_from([1e-3, 1, 1e3]),
        ),
        min_size=2,
        max_size=12,
    )
)
def test_each_assessment_is_accounted_for_and_labelled_units_change_nothing(specs):
    plain = record_of("cod", [assessed(y, e, measure=m) for y, e, m, _ in specs])
    mixed = [assessed(y, e, measure=m, unit=Unit("weight", size)) for y, e, m, size in specs]
    record = record_of("cod", mixed)
    assert [run.revisions for run in record.runs] == [approx(run.revisions) for run in plain.runs]
    used = sum(len(run.assessments) for run in record.compared)
    is_alone = len(record.runs) == 1 and not used
    assert used + is_alone + len(record.left_out) == len(specs)
    for run in record.compared:
        drawn = [
            one.values[0] * k for one, k in zip(run.assessments, run.conversions(), strict=True)
        ]
        assert np.diff(np.log(drawn)) == approx(run.revisions)


@pytest.mark.stack
def test_with_light_tails_the_likelihood_is_that_of_a_joint_normal():
    """The first error is integrated out, and the reference is built from the errors' covariance."""
    years, errors = np.array([2000, 2001, 2004, 2010]), np.array([0.1, 0.3, -0.2, 0.25])
    record = record_of("cod", [assessed(*one) for one in zip(years, errors, strict=True)])
    priors = model.GroupPriors(lambda group: (0.3, 0.1))
    built = model.build(model.Revisions.of([record]), ["all"], np.array([0]), priors)
    density = built.compile_fn(
        built.logp([built["first"], built["revision"]]),
        inputs=built.value_vars,
        on_unused_input="ignore",
        mode="FAST_COMPILE",
    )
    point = {x.name: np.zeros(x.type.shape) for x in built.value_vars} | {
        "extra_degrees_log__": math.log(1e7),
        "persistence_share_logodds__": math.log(0.8 / (prior.MOST_PERSISTENCE - 0.8)),
    }
    grid = np.arange(-8, 8, 0.25)
    found = logsumexp([density(point | {"first": np.array([x])}) for x in grid], b=0.25)
    differences = np.diff(np.eye(4), axis=0)
    covariance = differences @ (0.3**2 * 0.8 ** np.abs(years[:, None] - years)) @ differences.T
    assert found == approx(
        stats.multivariate_normal(cov=covariance).logpdf(np.diff(errors)), abs=1e-4
    )


@pytest.mark.parametrize(("degrees", "years"), [(4, 1), (4, 5), (1e6, 100)])
def test_the_revision_interval_with_known_parameters_is_students(degrees, years):
    known = {"log_sigma": [math.log(0.4)], "persistence": 0.84, "degrees": degrees}
    draws = {name: np.array([x] * 6000) for name, x in known.items()}
    found = fit.ErrorFit(draws, {"cod": "all"}, {"all": 0}, {"cod": 0}, 1, Diagnostics())
    errors = stats.t(degrees)
    expected = math.sqrt(2 * 0.4**2 * (1 - 0.84**years)) * errors.ppf(0.95) / errors.std()
    assert found.revision_limit("cod", years) == approx(expected, rel=0.02)


def test_chains_that_disagree_stick_or_diverge_are_not_trusted(rng):
    good = rng.normal(size=(4, 500, 3))
    apart, stuck = good.copy(), good.copy()
    apart[0, :, 2] += 1
    stuck[..., 1] = 0

    def problems(values, divergences=0):
        return " ".join(fit.problems(fit.diagnose(Trace({"log_sigma": values}, divergences))))

    assert problems(good, 10) == ""
    assert "R-hat" in problems(apart)
    assert "R-hat" in problems(stuck)
    assert "effective" in problems(np.repeat(good[:, :50], 10, axis=1))
    assert "2.0% of the draws diverged" in problems(good, 40)


def test_every_region_has_a_default():
    assert set(prior.SIGMAS) < set(REGIONS)
    assert prior.default_sigma("US Northeast")[0] == prior.SIGMAS["us-northeast"]
    assert prior.default_sigma("alaska")[1] == "past assessments in alaska"
    elsewhere = {prior.default_sigma(region) for region in (None, "world", "japan")}
    assert [sigma for sigma, _ in elsewhere] == [prior.SIGMA_ELSEWHERE]
    with pytest.raises(InputError, match="unknown region"):
        prior.default_sigma("atlantis")


def test_the_prior_on_persistence_is_as_its_comments_say():
    a, b = prior.PERSISTENCE_BETA
    assert prior.MOST_PERSISTENCE * (a - 1) / (a + b - 2) == approx(0.84)
    first = prior.MOST_PERSISTENCE * stats.beta(a, b).ppf(0.01)
    assert first == approx(prior.LOW_PERSISTENCE, abs=0.005)
