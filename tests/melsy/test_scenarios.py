import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import melsy
from decision.projections.projection import Projection
from posteriors.fitting import DEFAULT_SEED

TYPED = "--fmsy 0.2 --fmsy-cv 0.3 --biomass 1000 --status 0.9"
RISKS = (
    *("p_star", "chance_below_bmsy", "chance_below_half_bmsy"),
    *("chance_below_bmsy_later", "chance_below_half_bmsy_later", "chance_collapsed_later"),
)

RATES = ("F_MSY", "present F")


def by_basis(found):
    return {row.basis: row for row in found.rows}


@pytest.mark.parametrize("catch", [8000, 30_000])
def test_a_plain_loop_over_the_draws_agrees(simulated, rng, catch):
    names = "fmsy", "process_sd", "biomass", "status", "process_score"
    paths = []
    for a, sd, biomass, status, luck in zip(*(simulated[x].tolist() for x in names), strict=True):
        at_msy, path = biomass / status, []
        for _ in range(3):
            if biomass > catch:
                growth, k = 1 - math.log(biomass / at_msy), 1 - math.exp(-a)
                fitted = biomass * math.exp(k * (growth - catch / biomass / a))
                luck = 0.6 * luck + 0.8 * rng.standard_normal()
                error = luck * sd * math.sqrt((1 - math.exp(-2 * a)) / (2 * a))
                biomass = min(fitted, biomass * (1 + a * max(growth, 0)) - catch) * math.exp(error)
            else:
                biomass = 0
            path.append(biomass / at_msy)
        paths.append(path)
    first, _, last = np.array(paths).T
    row = melsy.scenarios(simulated, catch=catch, years=3).rows[-1]
    expected = [np.mean(x) for x in (first < 1, first < 0.5, last < 1, last < 0.5, last == 0)]
    assert [getattr(row, name) for name in RISKS[1:]] == approx(expected, abs=0.015)
    assert row.status_next == approx(np.exp(np.log(first.clip(min=1e-3)).mean()), rel=0.01)
    assert row.status_next_interval == approx(np.quantile(first, [0.05, 0.95]), rel=0.03)
    assert row.change == approx(catch / simulated.fit.model.series.catch[-1] - 1)


@pytest.mark.parametrize("options", [{}, {"year": 2027, "interim_catch": 14_000}])
def test_the_rows_are_the_advice_s(simulated, options):
    advice, found = (f(simulated, ara=1, **options) for f in (melsy.advise, melsy.scenarios))
    rows = by_basis(found)
    assert list(rows) == ["no catch", "last catch", "max ABC", "OFL", "best at ara 1", *RATES]
    assert [row.catch for row in found.rows[:5]] == [
        0,
        advice.last_catch,
        advice.max_abc,
        advice.ofl,
        advice.optimum.catch,
    ]
    assert rows["max ABC"].p_star == approx(advice.p_star_ofl)
    assert (found.rows[:5], found.year) == (advice.scenarios, advice.year)


def test_next_year_is_what_an_interim_catch_gives(simulated):
    row = melsy.scenarios(simulated, catch=20_000).rows[-1]
    later = melsy.advise(simulated, year=simulated.year + 1, interim_catch=20_000)
    assert row.status_next == approx(later.status, rel=0.01)
    assert row.chance_below_bmsy == approx(later.chance_below_bmsy, abs=0.015)


@settings(max_examples=10)
@given(
    st.lists(st.floats(0, 1500), min_size=2, max_size=5),
    st.floats(0.1, 3),
    st.sampled_from(["fox", "schaefer"]),
)
def test_more_catch_never_lowers_a_risk(catches, status, shape):
    stock = {"fmsy": 0.2, "fmsy_cv": 0.3, "biomass": 1000, "status": status, "shape": shape}
    found = melsy.scenarios(**stock, process_sd=0.2, catch=catches)
    for less, more in pairwise(sorted(found.rows, key=lambda row: row.catch)):
        assert all(getattr(less, name) <= getattr(more, name) + 1e-12 for name in RISKS)
        assert less.status_next >= more.status_next - 1e-12


@given(st.floats(0, 2))
def test_no_catch_leaves_more_than_the_mass_balance(simulated, share):
    projection = Projection.of(simulated, 1, DEFAULT_SEED, process_sd=0)
    stock = projection.dynamics
    before, catch = stock.biomass(stock.start), share * 60_000
    after = stock.biomass(projection.after(stock.start, catch, 0)[0])
    assert np.all(after <= np.maximum(before + stock.fmsy * stock.at_msy - catch, 0) + 1e-6)


def test_a_huge_catch_of_flathead_leaves_little(flathead):
    first, second = melsy.multiyear(flathead, abc=550_000, years=2).rows
    assert first.biomass == approx(653_000, rel=0.02)
    assert second.biomass_constant < 200_000
    found = melsy.scenarios(flathead, catch=5e6)
    assert (found.rows[-1].chance_below_half_bmsy, found.rows[-1].chance_collapsed_later) == approx(
        (1, 1), abs=1e-3
    )
    assert "may take all of it" in " ".join(found.warnings)


def test_a_cap_on_the_change_adds_rows(cli):
    def run(last):
        return cli(
            "scenarios", TYPED, f"--process-sd 0.1 --max-change 0.2 --json --last-catch {last}"
        )

    assert [row["catch"] for row in run(100).json["rows"] if "capped" in row["basis"]] == [120, 120]
    assert "adds no row" in run(170).err
    assert "above the OFL" in run(400).err
    assert cli("scenarios", TYPED, "--max-change 0.2").refused("--last-catch")
    assert cli("scenarios", TYPED, "--max-change 20").refused("20% as 0.2")
    assert cli("scenarios", TYPED, "--catch 12,500").refused("two ways")


def test_a_source_gets_the_columns_that_it_supports(cli):
    run = cli("scenarios", TYPED, "--catch 50 --json")
    assert all(row["p_star"] is not None and row["status_next"] is None for row in run.json["rows"])
    assert "--process-sd" in run.err
    rates = cli("scenarios --fmsy 0.2 --fmsy-cv 0.3 --catch 50 --json")
    assert [row["f"] is None for row in rates.json["rows"]] == [False] * 5 + [True]
    assert "--biomass" in rates.err
    assert cli("scenarios --fmsy 0.2 --fmsy-cv 0.3 --out out").status == 0


@pytest.mark.parametrize(
    "command",
    [
        f"advise {TYPED}",
        f"scenarios {TYPED}",
        f"multiyear {TYPED} --process-sd 0.1",
        "pstar --ofl 100 --cv 0.4 --p-star 0.4",
        "tier 5 --biomass 100 --natural-mortality 0.2",
        f"tier 1 {TYPED}",
    ],
)
def test_name_units_and_year_reach_the_screen_and_the_page(cli, command):
    run = cli(command, "--name <i>Cod --units <b>kt --year 2031 --out out")
    page = Path("out/report.html").read_text("utf-8")
    assert "not used" not in run.err
    assert all(word in run.out for word in ("<i>Cod", "<b>kt", "2031"))
    assert "&lt;i&gt;Cod" in page
    assert "<i>Cod" not in page
    assert "<b>kt" not in page


def test_a_stock_file_may_name_another_program_s_output(cli):
    sample = Path(__file__).parent / "readers" / "samples" / "simulated.std"
    Path("pm.std").write_bytes(sample.read_bytes())
    lines = 'name = "Pollock"', 'units = "kt"', "year = 2024", 'data = "pm.std"', 'status = "0.8"'
    Path("p.toml").write_text("\n".join(lines), "utf-8")
    found, direct = cli("advise p.toml --json").json, cli("advise pm.std --status 0.8 --json").json
    assert [found[key] for key in ("stock", "units", "year", "max_abc")] == [
        "Pollock",
        "kt",
        2024,
        direct["max_abc"],
    ]
    assert [one["file"] for one in found["source"]["inputs"]] == ["p.toml", "pm.std"]
    assert cli("advise p.toml --status 2 --year 2025 --json").json["tier"] == "1a"
    Path("self.toml").write_text('data = "self.toml"', "utf-8")
    assert cli("advise self.toml").refused("another stock file")


def test_the_unit_in_the_catch_s_header_is_used(flathead):
    series = flathead.fit.model.series
    table = {
        "year": series.years,
        "Catch (kt)": series.catch / 1000,
        "biomass": 46 * series.indices[0].values,
        "cv": [0.1] * 14,
    }
    options = {"model": "constant-rate", "engine": "exact"}
    assert melsy.advise(table, **options).units == "kt"
    assert melsy.advise(table, units="thousand t", **options).units == "thousand t"
    assert melsy.advise(replace(flathead, units=None)).units is None


def test_a_status_that_collapsed_draws_drag_down_is_explained(simulated):
    def notes(catch):
        return " ".join(melsy.scenarios(simulated, catch=catch).summary().notes)

    assert "lose the whole stock" not in notes(1)
    assert "lose the whole stock at once" in notes(2 * np.median(simulated["biomass"]))
