"""The manual's examples run, and its links and the README's lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

from melsy import examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIAL = sorted((ROOT / "docs").glob("[123]-*.md"))
SAMPLES = ROOT / "tests" / "melsy" / "readers" / "samples"
COPIES = {
    "pm.std": SAMPLES / "simulated.std",
    "stock.prj": ROOT / "tests" / "melsy" / "tiers" / "simulated.prj",
    "run_1.csv": SAMPLES / "simulated_stan_1.csv",
    "run_2.csv": SAMPLES / "simulated_stan_2.csv",
    "cod.csv": examples.files("simulated-stock")[1],
    **{path.name.removeprefix("simulated_"): path for path in SAMPLES.glob("simulated_*")},
}
_BLOCK = re.compile(
    r"```(\w*)\n(.*?)```|^\| [^|]+ \| `(melsy advise [^`]+)`", re.DOTALL | re.MULTILINE
)


@pytest.fixture
def users_files(cli):
    """Simulated stand-ins for the files that the manual supposes its reader has."""
    for name, path in COPIES.items():
        shutil.copy(path, name)
    table = pd.read_csv("cod.csv")
    table[["year", "catch"]].drop_duplicates().dropna().to_csv("catch.csv", index=False)
    survey = table.query("series == 'survey'").rename(columns={"index": "biomass"})
    cpue = table.query("series == 'cpue'")[["year", "index"]]
    cpue.to_csv("cpue.csv", index=False)
    cpue.assign(index=0.05).to_csv("se.csv", index=False)
    survey[["year", "biomass", "cv"]].assign(group="non-SST").to_csv("surveys.csv", index=False)
    draws = pd.read_csv("jabba.csv", usecols=["Fmsy"])
    xr.Dataset({"Fmsy": ("draw", draws["Fmsy"])}).to_netcdf("trace.nc", engine="h5netcdf")


def test_the_tutorial_runs_in_order_on_the_bundled_examples(cli):
    for page in TUTORIAL:
        _run_examples(page, cli)
    assert Path("memo/report.html").exists()


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES[1:] if p not in TUTORIAL and _BLOCK.search(p.read_text("utf-8"))],
    ids=lambda p: p.stem,
)
def test_examples_run(page, cli, users_files):
    _run_examples(page, cli)


def _run_examples(page, cli):
    """A page's Python is one session. A `text` block quotes the command before it."""
    session, printed = {}, ""
    for kind, block, inline in _BLOCK.findall(page.read_text("utf-8")):
        if kind == "python":
            exec(block, session)
        elif kind == "text":
            assert [line for line in block.splitlines() if line not in printed] == [], printed
        elif kind == "toml":
            Path("stock.toml").write_text(block, "utf-8")
            _run("melsy advise stock.toml", cli)
        else:
            for line in (inline or block).splitlines():
                printed = _run(line, cli)


def _run(line, cli):
    program, *words = shlex.split(line, comments=True)
    assert program == "melsy", line
    run = cli(*map(_Word, words))
    assert run.status == 0, f"{line}\n{run.err}"
    assert "--json" in words or max(map(len, run.out.splitlines())) <= 80
    assert "…" not in run.out, "a table was cut to fit"
    return run.out


class _Word:
    """The `cli` fixture would split a string at its spaces."""

    def __init__(self, text):
        self.text = text

    def __str__(self):
        return self.text


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_readme_leads_to_every_page():
    text = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in text] == []
