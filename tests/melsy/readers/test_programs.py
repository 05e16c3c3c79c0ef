"""Other programs' output, on the simulated files that make_samples.py writes."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata
import xarray as xr
from pytest import approx
from scipy.stats import gmean, hmean

import melsy
from melsy.sources import kinds
from melsy.tables import limits, stream

SAMPLES = Path(__file__).parent / "samples"
TABLE = pd.read_csv(SAMPLES / "simulated_draws.csv")
FMSY, SIZE = TABLE["fmsy"].to_numpy(), TABLE["biomass"].to_numpy()


def sample(name):
    return SAMPLES / f"simulated{name}"


def edited(name, old, new):
    text = sample(name).read_text("utf-8")
    assert old in text
    Path("edited.txt").write_text(text.replace(old, new), "utf-8")
    return "edited.txt"


def has_the_samples_means(advice):
    assert (advice.fmsy.harmonic, advice.fmsy.arithmetic) == approx((hmean(FMSY), FMSY.mean()))
    return True


@pytest.fixture(params=["whole", "streamed", "wide"])
def either_way(request, monkeypatch):
    if request.param == "wide":
        monkeypatch.setattr(stream, "_WIDE", 0)
    if request.param != "whole":
        monkeypatch.setattr(limits, "STREAM_FROM_BYTES", 0)


@pytest.mark.parametrize("name", [".std", ".cor"])
def test_admb_takes_the_yield_ratio_and_the_first_biomass(name):
    advice = melsy.advise(sample(name))
    biomass = 1000 * np.exp(-(0.2**2) / 2)
    assert advice.max_abc == approx(np.exp(-1.5 - 0.08) * biomass, rel=1e-5)
    assert advice.ofl == approx(np.exp(-1.5 + 0.08) * biomass, rel=1e-5)
    assert advice.source["taken"] == {"fmsy": "row lnFmsy2", "biomass": "row ABC_biom[1]"}


def test_another_rate_is_never_multiplied_by_the_yield_ratios_biomass():
    advice = melsy.advise(sample(".std"), column="Fmsy")
    assert (advice.fmsy.geometric, advice.rate, advice.ofl) == (approx(0.5), None, None)


@pytest.mark.parametrize(("name", "rate"), [("_Report.sso", "fraction"), ("_ss_summary.sso", None)])
def test_stock_synthesis_status_is_over_ssb_msy_and_gives_no_tonnes(name, rate):
    advice = melsy.advise(sample(name))
    assert (advice.status, advice.tier, advice.rate, advice.ofl) == (0.5, "1b", rate, None)
    assert advice.buffer == approx(1 - np.exp(-(0.2**2)))


@pytest.mark.parametrize("name", ["_mceval.dat", "_derived_posteriors.sso", "_jabba.csv"])
def test_tables_of_draws_give_their_means_and_no_tonnes(either_way, name):
    advice = melsy.advise(sample(name))
    assert has_the_samples_means(advice)
    assert advice.biomass is None


def test_iscam_numbers_its_fleets_and_a_short_chain_is_warned_of(tmp_path):
    table = pd.DataFrame({"log.ro": np.log(SIZE), "bmsy": SIZE / 2, "msy1": 90.0, "fmsy1": FMSY})
    (path := tmp_path / "iscam.mcmc").write_text(table.to_string(index=False) + "\n", "utf-8")
    advice = melsy.advise(path)
    assert has_the_samples_means(advice)
    assert "Monte Carlo error of" in " ".join(advice.warnings)


def test_a_forecast_catch_may_be_named_and_its_draws_near_0_are_warned_of():
    catch = 1000 * ((np.arange(120) + 0.5) / 120) ** 2  # its inverse has no mean
    table = pd.DataFrame({"Iter": range(120), "annF_MSY": FMSY, "ForeCatch_2030": catch})
    advice = melsy.advise(table.sample(frac=1, random_state=0), column="ForeCatch_2030")
    assert advice.fmsy.harmonic == approx(hmean(catch))
    assert "too heavy" in " ".join(advice.warnings)


def test_draws_with_no_names_are_refused(cli):
    np.savetxt("evalout.rep", np.c_[SIZE, FMSY], fmt=" %g")
    assert cli("advise evalout.rep").refused("evalout.rep", "no column names")


def test_derived_posteriors_give_status_and_the_ofl(either_way):
    draws = melsy.fit(sample("_derived_posteriors.sso"))
    assert draws["status"] == approx(SIZE / 600)
    assert draws["ofl"] == approx(FMSY * SIZE, rel=1e-5)


def test_jabba_gives_its_shape_and_says_that_its_error_is_a_lower_bound():
    draws = melsy.fit(sample("_jabba.csv"))
    assert (draws.shape, draws.rate) == (2, "fraction")
    assert any("lower bound" in warning for warning in draws.warnings)


def test_tonnes_need_the_kind_of_rate(either_way):
    assert melsy.advise(sample("_draws.csv")).max_abc is None
    advice = melsy.advise(sample("_draws.csv"), rate="fraction")
    assert advice.max_abc == approx(hmean(FMSY) * gmean(SIZE))
    assert not any("lower bound" in warning for warning in advice.warnings)


def test_stan_chains_lose_their_warm_up(cli):
    advice = melsy.advise([sample("_stan_1.csv"), sample("_stan_2.csv")])
    assert has_the_samples_means(advice)
    assert advice.diagnostics.chains == 2
    unmarked = edited("_stan_1.csv", "# Adaptation terminated\n", "")
    assert melsy.fit(unmarked)["fmsy"] == approx(FMSY[:60])
    assert melsy.fit(edited("_stan_1.csv", ",", ";"))["fmsy"] == approx(FMSY[:60])
    assert cli("advise", sample("_stan_1.csv"), sample("_stan_1.csv")).refused("same draws")


def test_burn_in_drops_the_start_of_each_chain_whatever_the_order_of_rows():
    draws = melsy.fit(TABLE.sample(frac=1, random_state=0), burn_in=10)
    assert draws["fmsy"] == approx(FMSY.reshape(2, 60)[:, 10:].ravel())


def test_weights_count_as_repeated_rows():
    counts = 1 + np.arange(120) % 3
    advice = melsy.advise(pd.DataFrame({"fmsy": FMSY, "weight": counts}))
    assert advice.fmsy.harmonic == approx(hmean(np.repeat(FMSY, counts)))


def test_chains_that_disagree_get_a_warning():
    advice = melsy.advise(FMSY.reshape(2, 60) * [[1], [2]])
    assert any("disagree" in warning and "--burn-in" in warning for warning in advice.warnings)


@pytest.mark.stack
def test_arviz_files_and_objects_from_this_stack(tmp_path):
    import arviz

    posterior = xr.Dataset({"F_MSY": (("chain", "draw"), FMSY.reshape(2, 60))})
    tree = xr.DataTree.from_dict({"posterior": posterior, "warmup_posterior": posterior / 100})
    tree.to_netcdf(tmp_path / "run.dat", engine="h5netcdf")
    native = arviz.from_netcdf(tmp_path / "run.dat")
    native.to_netcdf(str(tmp_path / "native.nc"), engine="h5netcdf")
    for source in (tmp_path / "run.dat", tmp_path / "native.nc", native, tree, posterior):
        advice = melsy.advise(source)
        assert has_the_samples_means(advice)
        assert advice.diagnostics.chains == 2


@pytest.mark.parametrize("source", [FMSY, list(FMSY), TABLE, TABLE["fmsy"], {"Fmsy": FMSY}])
def test_python_objects(source):
    assert has_the_samples_means(melsy.advise(source))


def test_a_long_frame_which_skips_the_reading_of_text_gives_the_same_draws():
    draws = melsy.fit(pd.DataFrame({"Fmsy": np.tile(FMSY, 9), "biomass": np.tile(SIZE, 9)}))
    assert draws["fmsy"] == approx(np.tile(FMSY, 9))
    assert draws["biomass"] == approx(np.tile(SIZE, 9))


def test_r_files(tmp_path):
    frame = pd.DataFrame({"Fmsy": FMSY, "K": SIZE})
    rdata.write_rds(tmp_path / "a.rds", frame)
    fit = {"refpts_posterior": frame, "estimates": frame[:3]}
    rdata.write_rda(tmp_path / "b.rda", {"fit": fit}, compression="xz")
    rdata.write_rda(tmp_path / "c.rda", {"base": frame, "other": frame * 2})
    assert has_the_samples_means(melsy.advise(tmp_path / "a.rds"))
    assert has_the_samples_means(melsy.advise(tmp_path / "b.rda"))
    assert has_the_samples_means(melsy.advise(tmp_path / "c.rda", column="base$Fmsy"))
    with pytest.raises(melsy.InputError, match=r"base\$Fmsy, other\$Fmsy.*--column"):
        melsy.advise(tmp_path / "c.rda")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        (".std", "4.0000e-01", "0.0000e+00", ("line 5", "standard error of 0", "Hessian")),
        (".std", " 3.0000e+02\n", " 3.00", ("line 8", "cut off")),
        ("_Report.sso", "0.25 0.05", "0.25 0", ("annF_MSY", "Hessian")),
        ("_mceval.dat", "Bmsy", "Umsy", ("Fmsy, Umsy", "--column")),
        ("_mceval.dat", "Fmsy", "rate", ("Bmsy", "--column")),
        ("_draws.csv", "\n2,0,", "\nchain,draw,fmsy,other\n2,0,", ("line 62", "appended")),
        ("_draws.csv", f",{SIZE[-1]:g}\n", "", ("line 121", "cut")),
        ("_draws.csv", f",{FMSY[3]:g},", ",-0.1,", ("1 of 120", "draw 4")),
        ("_draws.csv", f",{FMSY[3]:g},", ",NA,", ("line 5", "fmsy")),
        ("_draws.csv", "biomass", "Status (%)", ("per cent",)),
        ("_draws.csv", "chain,", "stock,", ("2 different values", "melsy batch")),
        ("_stan_1.csv", "method = sample", "method = variational", ("variational",)),
    ],
)
def test_refusals_name_the_place_and_the_cause(cli, either_way, name, old, new, words):
    assert cli("advise", edited(name, old, new)).refused("edited.txt", *words)


def test_a_cut_inside_the_last_number_gets_a_warning(cli, either_way):
    Path("cut.csv").write_text("fmsy\n" + "\n".join(f"{x:.5f}" for x in FMSY)[:-4], "utf-8")
    assert "cut short" in cli("advise cut.csv").err


def test_limits_refuse_before_the_memory_fills(cli, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    Path("big.rds").write_bytes(gzip.compress(b"X\n\0\0\0" + bytes(5000)))
    assert cli("advise big.rds").refused("1,000 bytes when unpacked")
    monkeypatch.setattr(limits, "STREAM_FROM_BYTES", 0)
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    assert cli("advise", sample("_mceval.dat")).refused("100 rows")


def mutated(content, rng):
    start = rng.integers(len(content))
    end = start + rng.integers(1, 30)
    junk = [b"", b"nan", b"1e999", b'"', b"\n", b"-", b",", b"\0", rng.bytes(4), content[:60]]
    tail = content[end:] if rng.random() < 0.85 else b""
    return content[:start] + junk[rng.integers(len(junk))] + tail


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", [*sorted(p.name for p in SAMPLES.iterdir()), "R", "NetCDF"])
def test_damaged_files_give_draws_or_an_input_error(either_way, name, rng, tmp_path):
    path = tmp_path / "damaged"
    if name == "R":
        rdata.write_rds(path, TABLE, compression=None)
    elif name == "NetCDF":
        xr.Dataset({"fmsy": ("draw", FMSY)}).to_netcdf(path, engine="h5netcdf")
    else:
        path.write_bytes((SAMPLES / name).read_bytes())
    content, refused = path.read_bytes(), 0
    for _ in range(25):
        path.write_bytes(mutated(content, rng))
        try:
            assert np.all(kinds.from_file(path, kinds.Options())["fmsy"] > 0)
        except melsy.InputError as error:
            refused += "damaged" in str(error)
    assert refused
