"""Real assessments' output, against their published advice or means worked out apart."""

import pytest
from pytest import approx

import melsy


@pytest.mark.parametrize(
    ("file", "max_abc", "ofl", "ara"),
    [
        ("pollock_2023_pm.std", 2836.82, 3162.05, 1.312),
        ("yellowfin_2024_fm.std", 262.557, 299.247, 1.384),
        ("yellowfin_2024_fm.cor", 262.557, 299.247, 1.384),
    ],
)
def test_published_tier_1_advice(real_data, file, max_abc, ofl, ara):
    advice = melsy.advise(real_data / "admb" / file)
    assert (advice.max_abc, advice.ofl) == approx((max_abc, ofl), rel=1e-4)
    assert advice.implied.ara == approx(ara, abs=5e-4)


@pytest.mark.parametrize(
    ("file", "means", "warning"),
    [
        ("stock_synthesis/hake_2015_derived_posteriors.sso", (0.315315, 0.346827), "No tonnes"),
        ("draws/atka_mceval.dat", (0.767771, 0.802809), "Monte Carlo error of"),
        ("draws/hake_2011_iscam.mcmc", (0.128765, 0.156667), "Monte Carlo error of"),
        ("draws/albacore_jabba_refpts.csv", (0.196326, 0.217571), "lower bound"),
    ],
)
def test_means_of_draws(real_data, file, means, warning):
    advice = melsy.advise(real_data / file)
    assert (advice.fmsy.harmonic, advice.fmsy.arithmetic) == approx(means, abs=1e-6)
    assert warning in " ".join(advice.warnings)


def test_hake(real_data):
    folder = real_data / "stock_synthesis"
    report = melsy.advise(folder / "hake_2015_Report.sso")
    assert (report.fmsy.geometric, report.rate) == (approx(0.365754), "fraction")
    catch = melsy.advise(folder / "hake_2015_derived_posteriors.sso", column="ForeCatch_2015")
    assert catch.fmsy.harmonic == approx(6249, abs=1)
    assert "too heavy" in " ".join(catch.warnings)


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("admb/atka_amak.std", ("Fmsy, lnFmsy", "--column")),
        ("stock_synthesis/petrale_ss_summary.sso", ("standard error of 0", "Hessian")),
        ("not_draws/appended_runs_derived_posteriors.sso", ("appended",)),
        ("not_draws/unlabelled_evalout.rep", ("no column names",)),
    ],
)
def test_refusals(real_data, cli, file, words):
    assert cli("advise", real_data / file).refused(*words)
