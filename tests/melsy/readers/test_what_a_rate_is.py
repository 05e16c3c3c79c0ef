"""Files whose F_MSY is another quantity, or another year's. The small ones are simulated."""

import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import rdata
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

import melsy
from decision import tier1
from melsy.sources import load
from melsy.sources.readers.projection import read_projection

HERE = Path(__file__).parent
ROWS = {
    "SSB_2025": (600, 60),
    "SSB_2029": (700, 70),
    "SSB_MSY": (500, 40),
    "annF_MSY": (0.3, 0.06),
    **{f"{name}Catch_{year}": (300, 60) for name in ("Fore", "OFL") for year in (2025, 2029)},
}
FULL_F = "_abs_F;_with_F=sum(full_Fs)"
SPICT = {"logBp": (6.7, 0.2), "logBpBmsy": (-0.2, 0.25), "logFp": (-1, 0.3), "logCp": (5.5, 0.2)}


def read(source, **flags):
    """Tier 1 alone, which is far quicker than `advise`."""
    draws = load(source, melsy.Options(**flags).checked())
    found = vars(tier1(draws)) | {"draws": draws, "rate": draws.rate, "year": draws.year}
    return SimpleNamespace(**found | {"warnings": draws.warnings})


def report(folder, *lines, basis=FULL_F):
    rows = [f"{name} {value} {sd}" for name, (value, sd) in ROWS.items()]
    text = ["#V3.30.21", f"F_report_basis: {basis}", *lines, "DERIVED_QUANTITIES", *rows, ""]
    (path := folder / "Report.sso").write_text("\n".join(text), "utf-8")
    return path


def r4ss(folder, **parts):
    values, errors = np.array(list(ROWS.values())).T
    table = pd.DataFrame({"Label": list(ROWS), "Value": values, "StdDev": errors})
    table["Label"] = table["Label"].astype(object)
    rdata.write_rds(
        path := folder / "r4ss.rds", {"derived_quants": table, "F_std_basis": FULL_F, **parts}
    )
    return path


def spict(folder, rows):
    lines = [f"{name},{value},{sd}" for name, (value, sd) in [*SPICT.items(), *rows]]
    (path := folder / "spict.csv").write_text("\n".join([",Estimate,Std. Error", *lines, ""]))
    return path


def test_pope_s_rate_is_a_fraction(tmp_path):
    expected = approx(1000 * 0.3 * math.exp(-0.02), rel=1e-4)
    for line in ("F_Method: 1  Pope's_approx", "Info: F_Method:=1;.Pope's", "NOTE: F_Method:=1;"):
        advice = read(report(tmp_path, line), biomass=1000, natural_mortality=0.2)
        assert advice.max_abc == expected
        assert any("mid-season" in warning for warning in advice.warnings)
    assert read(r4ss(tmp_path, F_method=1.0), biomass=1000).max_abc == expected
    assert read(report(tmp_path), biomass=1000, rate="fraction").max_abc == expected
    assert read(report(tmp_path, "Info: F_Method:=3;")).rate == "instantaneous"
    by_age = report(tmp_path, "F_Method: 1", basis="_abs_F;_with_F=Z-M")
    assert read(by_age).rate == "instantaneous"


def test_fmey_is_named(tmp_path):
    basis = "MSY_basis:_find_Fmey_to_maximize_profits"
    for path in (report(tmp_path, basis), r4ss(tmp_path, Kobe_MSY_basis=basis)):
        assert any("F_MEY" in warning for warning in read(path).warnings)


@pytest.mark.parametrize("more", [{}, {"mcmc": pd.DataFrame({"annF_MSY": np.linspace(0.2, 0.4)})}])
def test_r4ss_s_fmsy_that_was_set_is_refused(tmp_path, more):
    path = r4ss(tmp_path, Kobe_MSY_basis="MSY_basis:_set_Fmsy_using_input_Fmult", **more)
    with pytest.raises(melsy.InputError, match=r"rds: F_MSY was not estimated.*tier 3"):
        read(path)


def test_the_pacific_s_sigma_grows_with_the_file_s_years(tmp_path):
    path, asked = report(tmp_path), {"policy": "pacific", "depletion": 1}
    first, fourth = (math.exp(x * norm.ppf(0.45)) for x in (0.5, 0.5 * (1 + 0.075 * 3)))
    assert melsy.pstar(path, year=2029, **asked).ratio == approx(fourth)
    assert melsy.pstar(path, year=2029, years_since=1, **asked).ratio == approx(first)
    assert melsy.compare(path, year=2029).rows[-2].buffer_from_own_ofl == approx(1 - fourth)
    catches = np.linspace(200, 400, 200)
    draws = pd.DataFrame(
        {"annF_MSY": catches / 1e3, "OFLCatch_2025": catches, "OFLCatch_2029": catches}
    )
    assert melsy.pstar(draws, column="OFLCatch_2029", **asked).ratio == approx(fourth)


@pytest.mark.parametrize(
    ("rows", "sd"),
    [
        ([("logFmsy", (-1.27, 0.4))], 0.4),
        (
            [("logFmsy", (-1.27, 0.4)), ("logFmsyvec", (-1.3, 0.2)), ("logFmsyvec", (-1.2, 0.5))],
            0.5,
        ),
        ([("logFmsy", (-1.6, 0.2)), ("logFmsy", (-1.2, 0.3)), ("logFmsy", (-0.9, 0.4))], 0.3),
    ],
)
def test_spict_s_fmsy_is_the_advice_year_s(tmp_path, rows, sd):
    advice = read(spict(tmp_path, [("logFpFmsy", (0.2, 0.3)), *rows]))
    assert advice.fmsy.harmonic == approx(math.exp(-1.2 - sd**2 / 2), rel=1e-4)
    assert any("Productivity varies" in warning for warning in advice.warnings)


def test_spict_s_steady_fmsy_and_present_f(tmp_path):
    path = spict(tmp_path, [("logFpFmsy", (0.2, 0.3)), ("logFmsy", (-1.2, 0.4))])
    found = melsy.pstar(path, policy="ices")
    assert found.ratio == approx(math.exp(0.2 * norm.ppf(0.35)))
    assert any("advice lower" in warning for warning in found.warnings)  # it has no dates
    assert not any("Productivity" in warning for warning in found.warnings)
    assert melsy.scenarios(path).rows[-1].f == approx(math.exp(-1), rel=1e-3)  # a lattice's median


def test_a_regime_that_cannot_be_told_must_be_named(tmp_path):
    path = spict(tmp_path, [("logFmsy", (-1.6, 0.2)), ("logFmsy", (-1.2, 0.3))])
    with pytest.raises(melsy.InputError, match=r"--column 'logFmsy\[2\]'"):
        read(path)
    assert read(path, column="logFmsy[2]").fmsy.geometric == approx(math.exp(-1.2))


def test_jabba_s_stock_is_status():
    fmsy, status = np.random.default_rng(0).lognormal([-1.5, -0.2], 0.2, (200, 2)).T
    paths = pd.concat(
        pd.DataFrame(
            {"year": year, "run": run, "type": kind, "iter": np.arange(200), "H": rate}
            | {"stock": status * growth, "harvest": rate / fmsy, "B": 1000 * status * growth}
            | {"BB0": status * growth / 2}
        )
        for run, after in (("C0", 1.3), ("C100", 1.2))
        for year, kind, growth, rate in (
            (2020, "fit", 1, 0.2),
            (2021, "prj", 1.1, 0.0),
            (2022, "prj", after, 0.0),
        )
    )
    advice, middle = read(paths), np.exp(np.log(status).mean())
    assert read(paths.rename(columns=str.upper)).max_abc == advice.max_abc
    assert (advice.year, advice.draws.shape) == (2021, 2)
    assert (advice.status, advice.fmsy.arithmetic) == approx((1.1 * middle, fmsy.mean()))
    assert read(paths, year=2022, column="C100").biomass == approx(1200 * middle)
    with pytest.raises(melsy.InputError, match="--column 'C0'"):
        read(paths, year=2022)
    with pytest.raises(melsy.InputError, match="stock is the status"):
        read(paths[["year", "stock", "harvest"]])


def test_gmacs_in_its_other_forms(cli):
    heading = "# TheHeader\n## GMACS Version 2.20.16; Compiled 2024-07-23\n"
    Path("a.out").write_text(f"{heading}BMSY 300 10\n")
    assert cli("advise a.out").refused("GMACS", "proxy")
    assert cli("pstar a.out --p-star 0.4").refused("GMACS", "OFL(tot)", "--ofl")
    Path("b.out").write_text(f"{heading}OFL(tot)   50.0 10.0 156\n")
    found = melsy.pstar("b.out", p_star=0.4)
    assert found.abc == approx(50 * math.exp(0.2 * norm.ppf(0.4)), rel=1e-4)


def test_the_limit_has_its_own_status():
    path = HERE.parent / "tiers" / "simulated.prj"
    ages = read_projection(path).schedule
    b40 = 1.5 * ages.spawning_biomass(0)
    found = melsy.tier(3, path, b40=b40)

    def allowed(full):
        return brentq(lambda f: full * (ages.spawning_biomass(f) / b40 - 0.05) / 0.95 - f, 0, full)

    assert (found.f_ofl, found.f_abc) == approx((allowed(found.f35), allowed(found.f40)))
    assert found.f_ofl / found.f_abc < found.f35 / found.f40 - 1e-3


def test_the_real_files(real_data):
    atka = melsy.tier(3, real_data / "projection" / "atka_depleted.prj")
    assert (atka.f_ofl, atka.ofl) == (approx(0.603, abs=5e-4), approx(71_242, rel=2e-4))
    path = real_data / "stock_synthesis" / "petrale_2023_ss_summary.sso"
    found = melsy.pstar(path, policy="pacific", rule="25-5", year=2034)
    assert found.abc == approx(2396.03, rel=5e-4)  # the file's buffer has three digits
    with pytest.raises(melsy.InputError, match="set_Fmsy"):
        read(real_data / "r_fits" / "r4ss_fmsy_set.rds")
    paths = real_data / "r_fits" / "jabba_forecast.rds"
    first, last = (read(paths, year=year) for year in (2018, 2020))
    assert first.fmsy.harmonic == approx(last.fmsy.harmonic)


def test_a_space_does_not_hide_that_fmsy_was_set(tmp_path):
    with pytest.raises(melsy.InputError, match="not estimated"):
        read(report(tmp_path, "MSY_basis: set_Fmsy_using_input_Fmult"))
