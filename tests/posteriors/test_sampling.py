from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import melsy
from decision import tier1
from melsy.text import terminal
from posteriors import Draws, diagnose
from posteriors.mcmc import nuts
from posteriors.mcmc.health import MOST_DRAWS, Health
from posteriors.mcmc.importance import proposal, sampling
from posteriors.mcmc.nuts import Plan
from posteriors.problem import Trace
from posteriors.settings import OutOfTime
from priors import Priors

GOOD = {"error": 0.005, "r_hat": 1.001, "slowest": "fmsy", "divergent": 0.0005}


def health(**changes):
    return Health(**GOOD | changes)


def test_good_draws_end_the_sampling():
    assert Plan().after(health(), 10_000) is None
    assert health(error=0.02).problems() == ()


def test_each_fault_has_its_remedy():
    plan = Plan()
    assert plan.after(health(divergent=0.01), 10_000).accept > plan.accept
    assert plan.after(health(r_hat=1.05), 10_000).length > plan.length
    more = plan.after(health(error=0.02), 10_000)
    assert more.extends
    assert more.chains * more.length >= 30_000


@pytest.mark.parametrize("fault", [{"error": 0.5}, {"r_hat": 2}, {"divergent": 0.5}])
def test_a_fault_that_lasts_stops_at_the_cap_and_is_reported(fault):
    plan, drawn = Plan(), 0
    for _ in range(10):
        drawn = drawn * plan.extends + plan.chains * plan.length
        if (plan := plan.after(health(**fault), drawn)) is None:
            break
    assert plan is None
    assert drawn <= MOST_DRAWS
    assert len(health(**fault).problems()) == 1


@pytest.mark.stack
def test_an_untrusted_fit_exits_3_with_no_advice_unless_forced(cli, monkeypatch):
    monkeypatch.setattr(nuts, "MOST_DRAWS", 80)
    monkeypatch.setattr(nuts, "Plan", lambda **given: Plan(**{"length": 20} | given))
    refused = cli("advise flathead-sole --engine nuts --json")
    assert refused.status == 3
    assert "f_abc" not in refused.json
    assert refused.json["diagnostics"]["ess"] < 200
    assert "--force" in refused.err
    forced = cli("advise flathead-sole --engine nuts --json --force")
    assert forced.status == 0
    assert any("Not to be trusted" in warning for warning in forced.json["warnings"])


def spoil_the_proposal(monkeypatch, *, shift=0.0, width=1.0):
    right = proposal.Proposal.refitted

    def spoilt(*arguments):
        found = right(*arguments)
        moved = replace(found.fitted, centres=found.fitted.centres + shift)
        return replace(found, guarded=moved.widened(width))

    monkeypatch.setattr(proposal.Proposal, "refitted", spoilt)


def is_near(draws, exact):
    found = tier1(draws).fmsy
    return found.harmonic == approx(tier1(exact).fmsy.harmonic, abs=4 * found.harmonic_mcse)


@pytest.mark.stack
def test_a_proposal_in_the_wrong_place_costs_only_time(flathead, monkeypatch):
    spoil_the_proposal(monkeypatch, shift=0.6, width=2)
    draws = melsy.fit(flathead.fit.model)
    assert diagnose(draws).pareto_k is not None
    assert is_near(draws, flathead)


@pytest.mark.stack
@pytest.mark.long
def test_nuts_takes_over_from_a_proposal_that_misses_the_tails(flathead, monkeypatch):
    spoil_the_proposal(monkeypatch, width=0.1)
    draws = melsy.fit(flathead.fit.model, max_seconds=1e4)
    assert (draws.fit.engine, diagnose(draws).pareto_k, draws.problems) == ("pymc", None, ())
    assert is_near(draws, flathead)


@pytest.mark.stack
def test_importance_sampling_that_stays_imprecise_is_not_trusted(flathead, monkeypatch):
    monkeypatch.setattr(sampling, "MOST_DRAWS", 10_000)
    model = replace(flathead.fit.model, priors=Priors(fmsy={"log_mean": -4, "log_sd": 2.5}))
    with pytest.raises(melsy.UntrustedFit, match="Monte Carlo error of the harmonic mean"):
        melsy.fit(model)


def test_a_sample_that_must_grow_keeps_to_the_posterior(flathead, monkeypatch):
    monkeypatch.setattr(sampling, "FIRST_POINTS", 2_000)
    monkeypatch.setattr(sampling, "LEAST_EFFECTIVE", 30_000)
    draws = melsy.fit(flathead.fit.model)
    assert len(draws) >= 30_000
    assert diagnose(draws).pareto_k is not None
    assert is_near(draws, flathead)


def test_the_stated_error_is_the_real_error(flathead):
    exact = tier1(flathead).fmsy.harmonic
    found = [tier1(melsy.fit(flathead.fit.model, seed=seed)).fmsy for seed in range(40)]
    scores = np.array([(means.harmonic - exact) / means.harmonic_mcse for means in found])
    assert scores.mean() == approx(0, abs=3.5 / 40**0.5)
    assert scores.std() == approx(1, abs=3.5 / 80**0.5)


@pytest.mark.stack
@pytest.mark.long
def test_a_fallback_says_so_on_a_pipe_and_stops_at_its_limit_with_the_cause(cli, monkeypatch):
    monkeypatch.setattr(sampling, "STANDARDS", ())
    stopped = cli("advise simulated-stock --json --force --max-seconds 0.001")
    announced, *_, error = stopped.err.replace("\n  ", " ").splitlines()
    assert stopped.status == 3
    assert announced.startswith("Sampling by NUTS, since the importance weights stayed uneven")
    assert "0.001 s (--max-seconds)" in announced
    assert "--max-seconds" in error
    assert "weights stayed uneven, and did not finish" in stopped.json["warnings"][0]


@pytest.mark.parametrize(("apart", "is_trusted"), [(1, False), (0, True)])
def test_nuts_that_runs_out_of_time_keeps_what_it_has_drawn(apart, is_trusted, rng):
    """These draws are too few for the target error, but enough for the largest allowed."""
    runs = [Trace({"fmsy": rng.lognormal(apart * np.arange(4)[:, None], 0.6, (4, 250))})]

    def run(plan, rng):
        if not runs:
            raise OutOfTime("No time is left.")
        return runs.pop()

    draws, *_ = nuts.until_trusted(run, lambda x, _: Draws.from_arrays(**x.recorded), Plan(), 0)
    assert len(draws) == 1000
    assert draws.problems[-1:] == (() if is_trusted else ("No time is left.",))


def test_a_long_wait_shows_on_a_pipe(capsys, monkeypatch):
    clock = iter([0, 1, 11, 11, 12])
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    with terminal.progress_bar() as progress:
        for done in (0.1, 0.4, 0.5):
            progress("Sampling", done)
    assert capsys.readouterr().err == "Sampling: 40%.\n"
