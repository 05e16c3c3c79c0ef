"""`melsy history`, and its answer as other commands take it. One fit serves nearly all of these."""

import json
import runpy
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import melsy
from melsy.sources import history as source
from melsy.sources.history import read_sigmas
from priors.assessment_error import default_sigma
from priors.findings import texts

ROOT = Path(__file__).parents[3]
SAVED = ROOT / "tests" / "melsy" / "formats" / "history1_simulated.json"
simulate = runpy.run_path(str(ROOT / "benchmarks" / "simulated_history.py"))["simulate"]
TRUE_SIGMA = 0.25  # half the default, so that the prior cannot supply it
ONCE = "assessment_year,year,biomass\n2020,2018,50\n2020,2019,60\n2020,2020,65\n"


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("history"), np.random.default_rng(0)
    clean = simulate(rng, {f"s{i}": TRUE_SIGMA for i in range(40)}, years=8).assign(region="north")
    slip = (clean.stock == "s0") & (clean.assessment_year == 2024)
    table = clean.assign(biomass=clean.biomass * np.where(slip, 1000, 1))
    lone = clean.query("stock == 's1' and assessment_year == 2024")
    lones = [lone.assign(stock="lone"), lone.assign(stock="crab", region="NPFMC")]
    pd.concat([table, *lones]).to_csv(file := folder / "past.csv", index=False)
    fits, fit_errors = [], source.fit_errors

    def keep(*arguments, **options):
        fits.append(fit_errors(*arguments, **options))
        return fits[0]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "fit_errors", keep)
        result = melsy.history(file, output=folder / "saved.json")
    return SimpleNamespace(
        table=clean, file=file, saved=folder / "saved.json", result=result, fit=fits[0]
    )


@pytest.fixture
def refit(fitted, monkeypatch):
    """Answer with the same draws, and any problems, in place of sampling them again."""

    def use(*problems):
        again = replace(fitted.fit, problems=problems)
        monkeypatch.setattr(source, "fit_errors", lambda *_, **__: again)

    return use


@pytest.mark.stack
@pytest.mark.long
def test_a_known_sigma_is_recovered(fitted):
    """The reference is generalised least squares, with the true persistence."""
    squares = []
    for _, rows in fitted.table.groupby("stock"):
        first = rows[rows.year == rows.year.min()]
        made, changes = first.assessment_year.to_numpy(), np.diff(np.log(first.biomass))
        contrast = np.diff(np.eye(len(made)), axis=0)
        covariance = contrast @ 0.84 ** np.abs(made[:, None] - made) @ contrast.T
        squares.append(changes @ np.linalg.solve(covariance, changes) / len(changes))
    pooled = fitted.result.pooled
    assert pooled.sigma == approx(np.sqrt(np.mean(squares)), rel=0.1)
    assert pooled.sigma_interval[0] < TRUE_SIGMA < pooled.sigma_interval[1]
    assert pooled.degrees_of_freedom > 8
    exact = stats.norm.ppf(0.95) * TRUE_SIGMA * np.sqrt(2 * (1 - 0.84**5))
    limits = [row.revision_interval[1] for row in fitted.result.rows if row.revisions]
    assert np.mean(limits) == approx(exact, rel=0.15)


def test_a_lone_assessment_gets_its_groups_figure_and_a_slip_of_unit_is_named(fitted):
    result = fitted.result
    rows, groups = {x.stock: x for x in result.rows}, {x.group: x for x in result.groups}
    assert (rows["lone"].assessments, rows["lone"].sigma) == (1, groups["north"].sigma)
    assert rows["lone"].sigma_interval[1] > groups["north"].sigma_interval[1]
    assert rows["crab"].sigma == groups["alaska"].sigma != groups["north"].sigma
    assert rows["s0"].assessments == 7
    assert any("group's figure: lone, crab" in warning for warning in result.warnings)
    assert any("unlabelled" in x and "s0, 2024" in x for x in result.warnings)


def test_every_form_of_the_answer_gives_the_same_sigmas(fitted, refit, cli):
    refit()
    Path("printed.json").write_text(cli("history", fitted.file, "--json").out, "utf-16")
    forms = (fitted.file, fitted.saved, "printed.json", fitted.result)
    first, *others = (replace(read_sigmas(form), name="") for form in forms)
    assert others == [first] * 3
    assert first.by_stock == {row.stock: row.sigma for row in fitted.result.rows}
    assert (first.pooled, first.unmeasured) == (fitted.result.pooled.sigma, {"lone", "crab"})
    assert read_sigmas(fitted.saved, region="Alaska").pooled == first.by_stock["crab"]
    assert read_sigmas(fitted.saved).name == "saved.json"


def test_a_longer_horizon_widens_the_revision_alone(fitted, refit):
    refit()
    near, far = fitted.result.rows[0], melsy.history(fitted.file, horizon=20).rows[0]
    rho = fitted.result.pooled.persistence
    growth = far.revision_interval[1] / near.revision_interval[1]
    assert (far.sigma, growth) == (near.sigma, approx(((1 - rho**20) / (1 - rho**5)) ** 0.5, 0.03))


def test_an_untrusted_fit_gives_no_sigma_unless_forced(fitted, refit, cli):
    refit("The chains disagree.")
    run = cli("history", fitted.file, "--json -o saved.json")
    assert (run.status, "rows" in run.json, Path("saved.json").exists()) == (3, False, False)
    forced = cli("history", fitted.file, "--force -o saved.json")
    assert (forced.status, "Not to be trusted" in forced.err) == (0, True)
    for given in (fitted.file, "saved.json"):
        with pytest.raises(melsy.UntrustedFit, match="chains disagree"):
            read_sigmas(given)
        assert "Not to be trusted" in texts(read_sigmas(given, force=True).findings)[0]


@pytest.mark.parametrize("region", [None, "alaska", "japan"])
def test_with_nothing_to_compare_it_gives_the_default_and_says_so(cli, region):
    Path("cod.csv").write_text(ONCE + "2010,2009,30\n2010,2010,35\n")
    run = cli("history cod.csv --json", f"--region {region}" if region else "")
    sigma = default_sigma(region)[0]
    assert (run.json["pooled"]["sigma"], run.json["rows"][0]["sigma"]) == approx((sigma, sigma))
    assert "nothing was measured" in run.err
    assert [one["reason"] for one in run.json["left_out"]] == ["no overlap"] * 2
    assert "only the default" in texts(read_sigmas("cod.csv", region=region).findings)[0]


def test_the_report_draws_each_assessment_in_one_unit(cli, monkeypatch):
    from melsy.charts import assessments

    fit_errors = source.fit_errors
    monkeypatch.setattr(source, "fit_errors", lambda _, groups, **__: fit_errors([], groups))
    assert cli("history simulated-history --out report").status == 0
    drawn = {path.name for path in Path("report/figures").glob("*.png")}
    assert drawn == {"assessments.png", "sigma.png"}
    assert list(pd.read_csv("report/tables/left_out.csv").stock) == ["Sole", "Skate", "Skate"]
    assert read_sigmas("report/history.json").by_stock.keys() >= {"Cod", "Skate"}
    (hake,) = (x for x in melsy.history("simulated-history").records if x.stock == "Hake")
    points = pd.DataFrame(assessments.series(hake.runs).data["values"])
    assert (points.assessed.nunique(), points["last"].sum()) == (8, 8)
    assert points.y.max() / points.y.min() < 10


def test_doubts_go_with_a_saved_answer(tmp_path):
    assert texts(read_sigmas(SAVED).findings) == ()
    answer = json.loads(SAVED.read_text("utf-8"))
    answer["rows"][0]["sigma"], answer["pooled"]["persistence"] = 0.05, 0.6
    (path := tmp_path / "saved.json").write_text(json.dumps(answer), "utf-8")
    low, brief = texts(read_sigmas(path).findings)
    assert ("for Cod. Updates" in low, "persist less" in brief) == (True, True)


def test_a_saved_answer_of_each_format_opens_without_pymc():
    code = (
        "import sys; from melsy.sources.history import read_sigmas; "
        "print(read_sigmas(sys.argv[1]).by_stock['Cod'], 'pymc' in sys.modules)"
    )
    out = subprocess.run([sys.executable, "-c", code, SAVED], capture_output=True, text=True).stdout
    assert out.split() == [str(json.loads(SAVED.read_text("utf-8"))["rows"][0]["sigma"]), "False"]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:300], "damaged or cut short"),
        (lambda text: '{"format": 1, "ofl": 5}', "not an answer of melsy history"),
        (lambda text: text.replace('"history_format": 1', '"history_format": 99'), "Upgrade"),
        (lambda text: text.replace('"sigma": 0', '"sigma": -0'), "above 0"),
        (lambda text: text.replace('"rows"', '"lines"'), "lacks 'rows'"),
    ],
)
def test_a_spoilt_saved_answer_is_refused(tmp_path, spoil, words):
    (path := tmp_path / "saved.json").write_text(spoil(SAVED.read_text("utf-8")), "utf-8")
    with pytest.raises(melsy.InputError, match=f"saved.json: .*{words}"):
        read_sigmas(path)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--horizon 0", "--horizon is 0"),
        ("--region atlantis", "unknown region"),
        ("-o cod.csv", "one of the inputs"),
        ("--out report -o report/a.json", "--out replaces that folder"),
    ],
)
def test_bad_flags_are_refused(cli, flags, words):
    Path("cod.csv").write_text(ONCE)
    Path("report").mkdir()
    assert cli("history cod.csv", flags).refused(words)
