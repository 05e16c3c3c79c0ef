"""Warnings and notes: their codes, and the text that releases gave in their place."""

import ast
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

import decision
import melsy
import posteriors
from melsy.options.spelling import with_flags
from melsy.sources import saved
from priors.findings import Code, Finding, from_record, worst_first

ROOT = Path(__file__).parents[2]
TYPED = "advise --fmsy 0.2 --fmsy-cv 0.5 --column x"
MIXED = Finding.note("as_read", "a"), Finding.warning("guess", "b"), Finding.serious("misfit", "c")


def test_the_json_and_python_give_the_same_findings_as_the_warnings(cli):
    found = cli(TYPED, "--json").json
    assert [one["text"] for one in found["findings"]] == found["warnings"]
    assert {tuple(one) for one in found["findings"]} == {("code", "severity", "text")}
    codes = {one["code"]: one for one in found["findings"]}
    assert codes["no_status"]["severity"] == codes["no_tonnes"]["severity"] == "warning"
    assert "with --status" in codes["no_status"]["text"]
    advice = melsy.advise(fmsy=0.2, fmsy_cv=0.5, column="x")
    assert [one.code for one in advice.findings] == [one["code"] for one in found["findings"]]
    assert list(advice.warnings) == found["warnings"]
    assert {type(text) for text in advice.warnings} == {str}


def test_a_row_that_has_no_answer_is_a_finding(cli):
    Path("a.csv").write_text("stock,ofl,abc,cv\nA,10,8,0.3\nB,10,x,0.3\n", "utf-8")
    first = cli("implied a.csv --json").json["findings"][0]
    assert (first["code"], first["text"][:2]) == ("unanswered", "B:")


def test_the_serious_come_first_and_each_once():
    assert [one.text for one in worst_first([*MIXED, *MIXED])] == ["c", "b", "a"]


def test_warnings_may_still_be_given_and_taken_away_as_text():
    draws = posteriors.Draws.from_arrays([0.1, 0.2]).with_warnings(*MIXED, "mine")
    assert draws.warnings == ("a", "b", "c", "mine")
    assert draws.findings == (*MIXED, Finding("other", "warning", "mine"))
    assert replace(draws, warnings=("c",)).findings == MIXED[2:]
    assert draws.replace(warnings=()).findings == ()
    made = decision.Implied(model="m", includes=(), warnings=("mine",))
    assert made.findings[0].code == "other"


def test_a_result_and_its_rows_keep_warnings_as_a_field_with_flags_in_it():
    found = melsy.compare(fmsy=0.2, fmsy_cv=0.5, biomass=100)
    ices = next(row for row in asdict(found)["rows"] if row["rule"].startswith("ICES"))
    assert "--policy ices" in ices["warnings"][0]
    assert vars(found)["warnings"] == tuple(one.text for one in found.findings) != ()
    assert replace(found, warnings=("Mine.",)).to_dict()["warnings"] == ["Mine."]


def test_a_user_s_model_may_still_add_its_cautions_as_text(flathead):
    @dataclass(frozen=True, eq=False)
    class Mine(posteriors.ConstantRate):
        def cautions(self, draws):
            return [*super().cautions(draws), "Mine."]

    model = Mine(flathead.fit.model.series)
    assert "Mine." in posteriors.fit(model, engine="exact").warnings


def test_codes_outlast_saving_and_arviz(tmp_path):
    draws = posteriors.Draws.from_arrays(np.linspace(0.1, 0.3, 400)).with_warnings(*MIXED)
    saved.save(draws, tmp_path / "a.nc")
    assert saved.load(tmp_path / "a.nc").findings == MIXED
    assert set(MIXED) <= set(melsy.advise(draws.to_arviz()).findings)


def test_an_earlier_format_keeps_its_severities():
    found = from_record({"warnings": ["a", "b", "c"], "kinds": ["Note", "str", "Grave"]})
    assert found == [replace(one, code="other") for one in MIXED]


def test_the_manual_explains_every_code_and_no_other():
    table = (ROOT / "docs" / "findings.md").read_text("utf-8")
    cells = " ".join(re.findall(r"^\| (`.*?) \|", table, re.MULTILINE))
    assert sorted(re.findall(r"`(\w+)`", cells)) == sorted(get_args(Code))


@pytest.mark.parametrize("package", ["decision", "posteriors", "priors"])
def test_nothing_below_melsy_names_a_flag(package):
    for path in (ROOT / package).rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        words = " ".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
        assert re.findall(r"--[a-z][\w-]*", words) == [], path


def test_a_user_s_own_backticks_stay():
    assert with_flags("`cod` has no `status`") == "`cod` has no --status"


def test_an_untrusted_fit_names_its_options_as_flags():
    draws = posteriors.Draws.from_arrays([0.1, 0.2]).replace(problems=("Raise `max_seconds`.",))
    with pytest.raises(melsy.UntrustedFit, match="Raise --max-seconds") as failure:
        melsy.advise(draws)
    (found,) = failure.value.to_dict()["findings"]
    assert (found["code"], found["text"]) == ("untrusted", "Raise --max-seconds.")
