"""Real assessments' output, against their published advice or means worked out apart."""

import pytest
from pytest import approx

import melsy
from priors.findings import worst_first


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
        ("admb/atka_amak.std", ("Fmsy, lnFmsy", "--column", "MSY over total biomass", "ABCBiom")),
        ("admb/aleutian_pollock_amak.std", ("25.7, which is no fishing rate",)),
        ("admb/asap3.std", ("Fmsy_report", "instantaneous", "top of that search")),
        ("stock_synthesis/proxy_Report.sso", ("SPR proxy", "Tier 3")),
        ("stock_synthesis/proxy_ss_summary.sso", ("SPR proxy", "Tier 3")),
        ("other/blue_king_crab_Gmacsall.out", ("GMACS", "melsy pstar")),
        ("surveys/shortraker_rwout.rep", ("random-effects", "melsy tier 5")),
        ("projection/one_number_a_line.dat", ("projection-model file", "melsy tier 3")),
        ("stock_synthesis/petrale_ss_summary.sso", ("standard error of 0", "Hessian")),
        ("not_draws/appended_runs_derived_posteriors.sso", ("appended",)),
        ("not_draws/unlabelled_evalout.rep", ("no column names",)),
    ],
)
def test_refusals(real_file, cli, file, words):
    assert cli("advise", real_file(file)).refused(*words)


def test_an_f_of_25_is_no_fishing_rate(real_data):
    advice = melsy.advise(real_data / "admb/aleutian_pollock_amak.std", column="Fmsy")
    assert "no fishing rate" in worst_first(advice.findings)[0].text


def test_hakes_own_ofl_is_for_its_first_year(real_data):
    found = melsy.pstar(real_data / "stock_synthesis/hake_2015_derived_posteriors.sso", p_star=0.45)
    assert (found.year, found.ofl, found.abc) == approx((2015, 804_576, 763_024), rel=1e-3)
    assert "fixed beforehand" not in str(found.warnings)


def test_the_kind_of_rate_in_each_spelling(real_data, cli):
    hake = real_data / "stock_synthesis/hake_2018_ss_summary.sso"
    advice = melsy.advise(hake, biomass=3e6)
    assert advice.ofl == approx(advice.fmsy.arithmetic * 3e6)
    assert cli("advise", hake, "--rate instantaneous").refused("'fraction'")
    small = real_data / "stock_synthesis/small_3_30_Report.sso"
    assert melsy.advise(small, biomass=1e4, natural_mortality=0.1).max_abc == approx(1221, abs=0.5)


def test_petrales_advice_year_follows_two_interim_years(real_data):
    path = real_data / "stock_synthesis/petrale_2023_ss_summary.sso"
    assert "--year 2025" in str(melsy.pstar(path, policy="pacific").warnings)
    found = melsy.pstar(path, policy="pacific", rule="25-5", year=2025, years_since=2)
    assert (found.year, found.ofl) == approx((2025, 2569.76))
    assert found.ratio == approx(0.935, abs=5e-4)  # the council rounds it, which gives 2,403
    assert found.draws["status"] == approx(6.15567 / 5.51571)
    assert found.draws["depletion"] == approx(6.15567 / 22.9065)


@pytest.mark.parametrize(
    ("file", "ofl"), [("petrale_ss_summary.sso", 3357.16), ("proxy_Report.sso", 409_737)]
)
def test_the_ofl_of_a_run_that_cannot_serve_tier_1(real_data, file, ofl):
    assert melsy.pstar(real_data / "stock_synthesis" / file, policy="pacific").ofl == approx(ofl)


def test_flatheads_status_is_from_its_time_series(real_data):
    advice = melsy.advise(real_data / "stock_synthesis/flathead_2020_Report.sso")
    assert advice.status == approx(151_992 / 39_874.2)


@pytest.mark.parametrize(
    ("file", "figures", "words"),
    [
        ("projection/plaice.dat", {"b40": 114_635}, "do not settle it"),
        ("projection/flathead_2024.dat", {"b40": 97_315}, "of both sexes, as the same cohorts"),
        (
            "projection/rock_sole_female_recruits.prj",
            {"b40": 307.3, "max_abc": 46.60},
            "female, as",
        ),
        ("projection/sablefish.dat", {}, "of both sexes, as the same cohorts"),
        ("projection/mixed_units.dat", {"status": 1446}, "different units"),
        ("projection/one_number_a_line.dat", {}, "Dorn's buffer is 1"),
    ],
)
def test_projection_files(real_file, file, figures, words):
    found = melsy.tier(3, real_file(file))
    assert {name: getattr(found, name) for name in figures} == approx(figures, rel=5e-4)
    assert words in " ".join(found.warnings)


def test_halving_rock_soles_recruits_is_warned_of(real_data):
    found = melsy.tier(3, real_data / "projection/rock_sole_female_recruits.prj", recruits="both")
    assert (found.tier, found.max_abc) == ("3a", approx(55.09, abs=0.005))
    assert "show them to be female" in found.warnings[0]


def test_shortraker_and_blue_king_crab(real_data):
    found = melsy.tier(5, real_data / "surveys/shortraker_rwout.rep", natural_mortality=0.03)
    assert (found.biomass, found.ofl) == approx((15_677, 470.3), rel=1e-4)
    crab = melsy.pstar(real_data / "other/blue_king_crab_Gmacsall.out", p_star=0.49)
    assert (crab.ofl, crab.abc) == approx((49.289, 48.99), abs=0.005)


def test_spicts_reference_points_are_not_three_draws(real_data, cli):
    path = real_data / "r_fits/spict_albacore_refpoints.csv"
    assert cli("advise", path, "--column estimate").refused("not draws", "Name a row")
