import pytest

from posteriors.mcmc import sampling
from posteriors.mcmc.sampling import MOST_DRAWS, Health, Plan, problems

GOOD = {"error": 0.005, "r_hat": 1.001, "slowest": "fmsy", "divergent": 0.0005}


def health(**changes):
    return Health(**GOOD | changes)


def test_good_draws_end_the_sampling():
    assert Plan().after(health(), 10_000) is None
    assert problems(health(error=0.02)) == ()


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
    assert len(problems(health(**fault))) == 1


@pytest.mark.stack
def test_an_untrusted_fit_exits_3_with_no_advice_unless_forced(cli, monkeypatch):
    monkeypatch.setattr(sampling, "MOST_DRAWS", 80)
    monkeypatch.setattr(sampling, "Plan", lambda **given: Plan(**{"length": 20} | given))
    refused = cli("advise flathead-sole --json")
    assert refused.status == 3
    assert "f_abc" not in refused.json
    assert refused.json["diagnostics"]["ess"] < 200
    assert "--force" in refused.err
    forced = cli("advise flathead-sole --json --force")
    assert forced.status == 0
    assert any("Not to be trusted" in warning for warning in forced.json["warnings"])
