import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import melsy
from melsy import examples
from melsy.commands.batch.files import find_files
from melsy.commands.batch.workers import Local
from melsy.tables import read_table

EXACT = {"model": "constant-rate", "engine": "exact"}
FLAGS = "--model constant-rate --engine exact --out out"
SAMPLE = Path(__file__).parent / "readers" / "samples" / "simulated.std"
NAME = "=1+1 </script><b>../cod"


def region(*names):
    """Flathead sole's data under each name, with errors that differ a little."""
    one = pd.read_csv(examples.files("flathead-sole")[1], comment="#")
    parts = [one.assign(stock=n, log_se=one["log_se"] * (1 + len(n) / 20)) for n in names]
    pd.concat(parts).to_csv("region.csv", index=False)


def answers(folder):
    found = (json.loads(path.read_text("utf-8")) for path in Path(folder).glob("*/advice.json"))
    return {answer["stock"]: answer for answer in found}


def wait_for(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.1)
    pytest.fail("it never happened")


@pytest.fixture(scope="module")
def started():
    with closing(Local(1)) as workers:
        yield workers


@pytest.fixture
def shared_workers(started, monkeypatch):
    """Real worker processes, kept from run to run: a start takes longer than these stocks do."""
    run = Local.run
    monkeypatch.setattr(
        Local, "run", lambda _, job, stock, folder: run(started, job, stock, folder.resolve())
    )


def test_a_bad_stock_comes_first_and_stops_no_other(cli):
    region("a", NAME)
    with Path("region.csv").open("a", encoding="utf-8") as file:
        file.write(
            Path("region.csv").read_text("utf-8").splitlines()[1].replace(",a", ",short") + "\n"
        )
    run = cli("batch region.csv", FLAGS, "--json")
    assert (run.status, [row["stock"] for row in run.json["rows"]]) == (2, ["short", NAME, "a"])
    assert "short: region.csv: too few observations" in run.err
    with Path("out/summary.csv").open(encoding="utf-8-sig") as file:
        assert [row["stock"] for row in csv.DictReader(file)] == ["short", f"'{NAME}", "a"]
    assert "<b>" not in Path("out/summary.html").read_text("utf-8")
    assert sorted(path.name for path in Path().iterdir()) == ["out", "region.csv"]
    assert len(list(Path("out").glob("*/report.html"))) == 2
    assert not list(Path("out").glob("*/figures"))


@pytest.mark.usefixtures("shared_workers")
def test_a_second_run_does_only_what_changed(cli):
    def redone(**more):
        rows = melsy.batch("region.csv", out="out", workers=1, **EXACT, **more).rows
        return {row.stock for row in rows if not row.reused}

    region("a", "bb")
    assert redone() == {"a", "bb"}
    region("bb", "a")
    assert redone() == set()
    next(Path("out").glob("a-*/posterior.nc")).unlink()
    assert redone() == {"a"}
    region("a")
    assert redone(ara=1) == {"a"}
    Path("region.csv").write_text(
        Path("region.csv").read_text("utf-8").replace("1983", "1982"), "utf-8"
    )
    assert redone(ara=1) == {"a"}
    assert "a" not in answers("out"), "outdated advice was left behind"
    (warning,) = melsy.batch("region.csv", out="out", **EXACT).warnings
    assert f"may be outdated: {next(Path('out').glob('bb-*')).name}." in warning


@pytest.mark.usefixtures("shared_workers")
def test_a_folder_gives_each_stock_once_and_twins_keep_apart(cli):
    for folder in ("east", "west"):
        Path(folder).mkdir()
        shutil.copy(SAMPLE, f"{folder}/cod.std")
    melsy.example("flathead-sole", "east")
    Path("east/notes.md").write_text("mine", "utf-8")
    sources = ["east", "west", "west/cod.std", "*/*.std"]  # Windows leaves a pattern to melsy
    found = melsy.batch(sources, out="out", engine="exact", workers=1)
    assert [row.stock[:3] for row in found.rows] == ["cod", "cod", "Fla"]
    assert len(list(Path("out").glob("*/advice.json"))) == 3
    assert "notes.md" in found.warnings[0]
    assert "2 stocks are named 'cod'" in found.warnings[1]


@pytest.mark.usefixtures("shared_workers")
def test_each_stock_gets_its_own_rows_of_a_separate_index(cli):
    region("a", "bb")
    table = pd.read_csv("region.csv")
    table[["stock", "year", "log_catch"]].to_csv("catch.csv", index=False)
    index = table.assign(index=np.exp(table["log_index"]))
    index[["stock", "year", "index"]].to_csv("i.csv", index=False)
    index[["stock", "year"]].assign(index=index["log_se"]).to_csv("se.csv", index=False)
    apart = cli("batch catch.csv --index i.csv --se se.csv", FLAGS, "--json").json["rows"]
    whole = [melsy.advise(t, **EXACT).f_abc for _, t in pd.read_csv("region.csv").groupby("stock")]
    assert [row["f_abc"] for row in apart] == pytest.approx(whole)
    index[["year", "index"]].to_csv("i.csv", index=False)
    assert cli("batch catch.csv --index i.csv", FLAGS).refused("column 'stock'")
    assert cli("batch region.csv --biomass 5", FLAGS).refused("all 2 stocks")
    assert cli("advise region.csv").refused("melsy batch")


@pytest.mark.parametrize("separator", [";", "\t"])
def test_another_stock_s_rows_never_settle_a_decimal_mark(separator, tmp_path):
    def catch_beside(other):
        rows = [("stock", "catch"), ("cod", "1.400"), ("sole", other)]
        (path := tmp_path / "t.csv").write_text("\n".join(map(separator.join, rows)), "utf-8")
        return read_table(path).split("stock")["cod"].numbers("catch")[0]

    with pytest.raises(melsy.InputError, match=r"could be 1400 or 1\.400"):
        catch_beside("2,5")
    if separator == ";":
        with pytest.raises(melsy.InputError, match=r"could be 1400 or 1\.400"):
            catch_beside("2.5")
    else:
        assert catch_beside("2.5") == catch_beside("2") == 1.4


@pytest.mark.usefixtures("shared_workers")
def test_a_series_cut_short_by_a_misspelt_name_is_pointed_out(cli):
    region("cod", "sole")
    Path("region.csv").write_text(
        Path("region.csv").read_text("utf-8").removesuffix("sole\n") + "sol\n", "utf-8"
    )
    run = cli("batch region.csv", FLAGS, "--json")
    assert {row["stock"]: row["year"] for row in run.json["rows"]} == {
        "sol": None,
        "sole": 1995,
        "cod": 1996,
    }
    assert "a year before 1996: sole (1995)." in run.err
    assert "3 of 3 stocks" in run.err
    assert "--engine=exact" in Path("out/summary.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("", ""), ("model =", "modle ="), ("data =", "dta ="), ('"', "\u201d")],
)
def test_a_stock_file_s_table_is_never_a_stock_even_if_the_file_is_broken(right, wrong, tmp_path):
    melsy.example("flathead-sole", tmp_path)
    stock, table = (str(tmp_path / f"flathead_sole.{suffix}") for suffix in ("toml", "csv"))
    Path(stock).write_text(Path(stock).read_text("utf-8").replace(right, wrong), "utf-8")
    assert find_files([str(tmp_path)]) == ([stock], [])
    files, (note,) = find_files([table, stock])
    assert files == [stock]
    assert table in note.text


def test_stan_s_chains_are_not_taken_for_stocks_unseen():
    files, (note,) = find_files([str(path) for path in SAMPLE.parent.glob("simulated_stan_?.csv")])
    assert len(files) == 2
    assert "melsy fit" in note.text


@pytest.mark.usefixtures("shared_workers")
def test_doubts_of_the_answer_come_before_remarks_on_a_table(cli, rng):
    Path("in").mkdir()
    region("a")
    pd.read_csv("region.csv").assign(remark="x").to_csv("in/a.csv", index=False)
    for name, gap in {"b": 0, "c": 1}.items():
        chain = np.repeat([0, 1], 2000)
        fmsy = rng.lognormal(gap * chain - 2, 0.2)
        pd.DataFrame({"chain": chain, "fmsy": fmsy}).to_csv(f"in/{name}.csv", index=False)
    rows = cli("batch in", FLAGS, "--json").json["rows"]
    assert [(row["stock"], row["outcome"]) for row in rows] == [(x, "warnings") for x in "cba"]
    assert rows[0]["r_hat"] > 1.5


@pytest.mark.usefixtures("shared_workers")
def test_a_changed_file_is_reported_and_kept_until_it_is_deleted(cli):
    region("a")
    cli("batch region.csv", FLAGS)
    (page := next(Path("out").glob("a-*/report.html"))).write_text("", "utf-8")
    (row,) = cli("batch region.csv", FLAGS, "--json").json["rows"]
    assert (row["outcome"], page.read_text("utf-8")) == ("warnings", "")
    assert "Changed since melsy wrote it: report.html" in row["message"]
    page.unlink()
    (row,) = cli("batch region.csv", FLAGS, "--json").json["rows"]
    assert "Changed" not in row["message"]
    assert "Tier 1" in page.read_text("utf-8")


def test_a_lost_local_worker_is_replaced_but_not_for_ever(tmp_path):
    def function(marker, folder):
        (folder / "half-written").touch(exist_ok=False)
        if marker.name == "always" or not marker.exists():
            marker.touch()
            os._exit(1)
        return True

    workers = Local(1)
    assert workers.run(function, tmp_path / "once", tmp_path / "a") is True
    with pytest.raises(melsy.InputError, match="worker died"):
        workers.run(function, tmp_path / "always", tmp_path / "b")
    workers.close()


@pytest.mark.usefixtures("shared_workers")
def test_a_killed_run_keeps_what_it_finished(cli):
    region("earlier")
    cli("batch region.csv", FLAGS)
    shutil.rmtree(next(Path("out").glob("earlier-*")))
    region("a", "bb", "ccc")
    command = [sys.executable, "-m", "melsy", "batch", "region.csv", *FLAGS.split(), "--workers=1"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as run:
        wait_for(lambda: list(Path("out").glob("[!.]*/advice.json")))
        run.send_signal(signal.SIGSTOP)
        second = cli("batch region.csv", FLAGS)
        run.kill()
    assert second.refused("another run is writing here")
    assert not list(Path("out").glob("summary.*")), "an earlier run's summary was left behind"
    rows = cli("batch region.csv", FLAGS, "--json").json["rows"]
    assert (rows[0]["reused"], rows[2]["reused"], len(answers("out"))) == (True, False, 3)


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers on loopback, in a folder that holds none of the inputs."""
    distributed = pytest.importorskip("distributed")
    home = tmp_path_factory.mktemp("cluster")

    def start(role, *flags):
        module = f"distributed.cli.dask_{role}"
        local = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
        command = [sys.executable, "-m", module, "--scheduler-file=address.json", *local, *flags]
        return subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)

    started = [start("scheduler", "--port=0")]
    started += [start("worker", "--no-nanny", "--nthreads=1") for _ in range(2)]
    try:
        with distributed.Client(scheduler_file=str(home / "address.json"), timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            client.processes = started
            yield client
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_answers(cli, cluster, simulated):
    region("a", "bb")
    Path("region.toml").write_text(
        'data = "one.csv"\nmodel = "constant-rate"\nengine = "exact"\n', "utf-8"
    )
    pd.read_csv("region.csv").query("stock == 'a'").drop(columns="stock").to_csv(
        "one.csv", index=False
    )
    sources = ["simulated-stock", "region.toml", str(SAMPLE)]
    pids = cluster.run(os.getpid)
    command = [sys.executable, "-m", "melsy", "batch", *sources, "--out=far"]
    with subprocess.Popen([*command, "--scheduler", cluster.scheduler.address]) as run:
        wait_for(lambda: all(cluster.processing().values()))
        os.kill(next(iter(pids.values())), signal.SIGKILL)
    assert run.returncode == 0
    melsy.batch(sources[::-1], out="near", workers=2)
    assert answers("far") == answers("near")
    assert answers("far")[simulated.stock]["max_abc"] == pytest.approx(
        melsy.advise(simulated).max_abc
    )


@pytest.mark.parametrize(
    ("lost", "words"), [(slice(1), "was lost"), (slice(1, 3), "had no workers for 2 s")]
)
def test_a_run_outlives_its_cluster_and_says_what_happened(cli, cluster, monkeypatch, lost, words):
    def progress(stage, done):
        if stage.startswith("1 of"):
            for process in cluster.processes[lost]:
                process.kill()

    monkeypatch.setattr("melsy.commands.batch.workers.PATIENCE", 2)
    region(*"abcd")
    far = {"scheduler": cluster.scheduler.address, "workers": 1, "progress": progress}
    rows = melsy.batch("region.csv", out="out", **far, **EXACT).rows
    assert (rows[-1].stock, rows[-1].has_advice) in [("a", True), ("b", True)]
    assert all(words in row.message for row in rows[:2])
    assert words in Path("out/summary.csv").read_text("utf-8")
