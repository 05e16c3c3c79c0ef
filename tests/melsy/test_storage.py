import json
import warnings
from pathlib import Path

import h5py
import pytest
import xarray as xr
from pytest import approx

import melsy
from melsy.options import Options
from melsy.sources import saved
from melsy.sources.loading import identify

pytestmark = pytest.mark.stack
FORMATS = Path(__file__).parent / "formats"


@pytest.mark.parametrize("posterior", ["flathead", "simulated"])
def test_a_saved_posterior_gives_the_same_advice_and_opens_in_arviz(posterior, request, tmp_path):
    draws, path = request.getfixturevalue(posterior), tmp_path / "saved.nc"
    melsy.fit(draws, path)
    again = melsy.advise(path)
    assert again.to_dict() == melsy.advise(draws).to_dict()
    xr.testing.assert_allclose(again.draws.data, draws.data)
    assert again.draws.fit.model.priors == draws.fit.model.priors
    with warnings.catch_warnings(action="ignore"):
        import arviz

        opened = arviz.from_netcdf(path)["posterior"]["fmsy"]
    assert opened.dims == ("chain", "draw")
    assert float(opened.mean()) == approx(again.fmsy.arithmetic, rel=0.02)


@pytest.mark.parametrize("name", json.loads((FORMATS / "expected.json").read_text("utf-8")))
def test_every_format_version_from_either_stack_still_opens(name):
    expected = json.loads((FORMATS / "expected.json").read_text("utf-8"))[name]
    advice = melsy.advise(FORMATS / name)
    assert {key: getattr(advice, key) for key in expected} == approx(expected)
    assert advice.draws.fit.model.series.years.size > 10


def test_stock_files_of_every_format_version_still_open_whole():
    advice = melsy.advise(FORMATS / "format1_constant_rate.toml")
    assert (advice.max_abc, advice.ofl) == approx((50.16094, 112.91755), rel=1e-4)
    job = identify(FORMATS / "format1_catch_driven.toml", Options())
    model, priors = job.model, job.model.priors
    assert (job.stock, job.seed, model.shape, model.natural_mortality) == ("Simulated", 7, 2, 0.25)
    assert model.series.indices[0].timing == 0.5
    lognormals = (priors.fmsy, priors.msy, priors.process_sd, priors.observation_sd)
    assert [prior.median for prior in lognormals] == approx([0.15, 100, 0.1353353, 0.1])
    assert (priors.initial_depletion.skew, priors.fmsy_process_sd_correlation) == (-4, 0.2)
    assert model.index_ratios == ["uniform"]


def test_a_later_format_or_a_cut_file_is_refused(cli):
    cli("fit --fmsy 0.2 --fmsy-cv 0.3 -o new.nc")
    Path("cut.nc").write_bytes(Path("new.nc").read_bytes()[:5000])
    with h5py.File("new.nc", "r+") as file:
        file.attrs["melsy_format"] = saved.FORMAT + 1
    assert cli("advise new.nc").refused("new.nc", "upgrade melsy")
    assert cli("advise cut.nc").refused("cut.nc", "damaged")


def test_an_interrupted_save_harms_nothing(cli, monkeypatch):
    def interrupted(path, content):
        path.write_text("half", "utf-8")
        raise KeyboardInterrupt

    Path("earlier.nc").write_bytes(b"earlier")
    monkeypatch.setattr(Path, "write_bytes", interrupted)
    assert cli("fit --fmsy 0.2 --fmsy-cv 0.3 -o earlier.nc").status == 130
    assert {file.name: file.read_bytes() for file in Path().iterdir()} == {"earlier.nc": b"earlier"}


def test_a_fit_is_never_written_over_an_input(cli):
    cli("example flathead-sole")
    assert cli("fit flathead_sole.toml -o flathead_sole.csv").refused("one of the inputs")


def test_the_sampler_s_diagnostics_are_kept_in_each_format():
    old, new = (melsy.advise(FORMATS / f"format{n}_pymc6_simulated.nc").diagnostics for n in (1, 2))
    assert old.pareto_k is None
    assert 0 < new.pareto_k < 0.7


def test_a_posterior_from_before_model_error_keeps_its_model():
    advice = melsy.advise(FORMATS / "format3_pymc6_simulated.nc")
    assert (advice.draws.fit.model.model_error, advice.region) == (False, None)
    grounds = advice.summary().notes[-1]
    assert "leave out model error" in grounds
    assert "with the region" not in grounds


def test_what_format_4_added_opens_whole():
    advice = melsy.advise(FORMATS / "format4_pymc6_simulated.nc")
    assert (advice.region.name, advice.draws.fit.model.region.log_pressure) == ("alaska", -0.82)
    assert advice.draws["pressure_error"].std() > 0.3
    job = identify(FORMATS / "format4_no_model_error.toml", Options())
    assert (job.model.model_error, job.model.region.name, job.max_seconds) == (False, "japan", 300)


def test_what_format_3_added_opens_whole():
    draws = melsy.fit(FORMATS / "format3_pymc6_simulated.nc")
    model = draws.fit.model
    assert (draws.units, draws.extra_cv, draws.year) == ("t", 0.3, 2027)
    assert (model.name, model.shape, model.interim_catch) == ("varying-rate", "estimate", (11000,))
    assert model.priors.status[2010].median == approx(0.7)
    assert {finding.severity for finding in draws.findings} == {"note", "warning"}
    job = identify(FORMATS / "format3_varying_rate.toml", Options())
    assert (job.labels.units, job.labels.extra_cv, job.model.interim_catch) == ("kt", 0.3, (70, 65))
    assert (list(job.model.priors.status), job.model.priors.rate_response) == ([2003], 0.2)
