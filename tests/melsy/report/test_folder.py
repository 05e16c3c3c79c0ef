import csv
import json
import shlex
from html import unescape
from pathlib import Path

import pytest

import melsy
from melsy.disk import folders

TYPED = "--fmsy 0.2 --fmsy-cv 0.5 --biomass 1000"


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


def write(folder, **files):
    with folders.whole_folder(folder, "advice") as scratch:
        for name, text in files.items():
            (scratch / name).write_text(text, "utf-8")


@pytest.mark.stack
def test_the_folder_repeats_the_advice(cli):
    answer = cli("advise", TYPED, "--out out --json").json
    assert json.loads(Path("out/advice.json").read_text("utf-8")) == answer
    assert cli("advise out/posterior.nc --json").json == answer
    page = Path("out/report.html").read_text("utf-8")
    command = shlex.split(unescape(page.partition("<pre>")[2].partition("</pre>")[0]))
    assert cli(*command[1:], "--json").json == answer
    assert page.index("Tier 1a is assumed") < page.index("<h2>")
    assert "kobe" not in page
    for name in ("fmsy", "tradeoff", "control_rule"):
        assert Path(f"out/figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert Path(f"out/figures/{name}.pdf").read_bytes().startswith(b"%PDF")
    assert cli("advise out/posterior.nc --out out").refused("input would be replaced")
    assert cli("tradeoff", TYPED, "--out out").refused("report.html", "another --out")


@pytest.mark.parametrize("command", ["tradeoff", "implied"])
@pytest.mark.parametrize("source", ["groundfish-2009", TYPED])
def test_other_commands_write_their_rows(cli, command, source):
    rows = cli(command, source, "--out out --json").json["rows"]
    with Path("out/tables/rows.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["f_target"]) for row in csv.DictReader(file)] == [
            row["f_target"] for row in rows
        ]
    assert Path(f"out/figures/{command}.png").is_file()


def test_a_second_run_replaces_only_its_own_untouched_files(tmp_path):
    write(tmp_path, a="1", stale="1", edited="1")
    (tmp_path / "edited").write_text("mine", "utf-8")
    (tmp_path / "notes").write_text("mine", "utf-8")
    write(tmp_path, a="2")
    found = {str(name): text for name, text in contents(tmp_path).items() if name.stem[0] != "."}
    assert found == {"a": b"2", "edited": b"mine", "notes": b"mine"}
    before = contents(tmp_path)
    with pytest.raises(melsy.InputError, match="edited: this file is yours"):
        write(tmp_path, a="3", edited="3")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("failing", range(6))
def test_a_failure_at_any_move_leaves_the_folder_as_it_was(tmp_path, monkeypatch, failing):
    write(tmp_path, a="1", b="1")
    before, rename, calls = contents(tmp_path), Path.rename, iter(range(99))

    def unreliable(source, target):
        if next(calls) == failing:
            raise OSError(28, "No space left on device")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", unreliable)
    with pytest.raises(melsy.InputError, match="No space"):
        write(tmp_path, a="2", b="2")
    assert contents(tmp_path) == before


def test_a_failed_run_leaves_no_folder(cli):
    assert cli("advise --fmsy 0.2 --fmsy-cv 0 --out out").status == 2
    assert not any(Path().iterdir())


def test_a_manifest_cannot_claim_files_outside_its_folder(tmp_path):
    (tmp_path / "mine").write_text("mine", "utf-8")
    (folder := tmp_path / "out").mkdir()
    record = {"result": "advice", "files": {"../mine": folders.digest(tmp_path / "mine")}}
    (folder / folders.MANIFEST).write_text(json.dumps(record), "utf-8")
    write(folder, a="1")
    assert (tmp_path / "mine").exists()
