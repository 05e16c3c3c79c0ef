"""Writes the simulated files in samples/ and text_samples/, one for each program's format."""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent / "samples"
TEXT_FOLDER = FOLDER.with_name("text_samples")
rng = np.random.default_rng(4)
FMSY = (0.2 * np.exp(0.3 * rng.standard_normal(120))).round(5)
SIZE = (900 * np.exp(0.2 * rng.standard_normal(120))).round(1)

ESTIMATES = [
    ("log_rec", 5.1, 0.2),
    ("log_rec", 5.4, 0.3),
    ("Fmsy", 0.5, 0.2),
    ("lnFmsy2", -1.5, 0.4),
    ("Fmsy2", 0.22313, 0.089252),
    ("ABC_biom", 1000, 200),
    ("ABC_biom", 1200, 300),
]
REPORT = """#V3.30.21;_Stock_Synthesis; a simulated stock
DERIVED_QUANTITIES report:6
SPR_ratio_basis: 1-SPR
F_report_basis: _abs_F;_with_F=Exploit(bio)
B_ratio_denominator: 100%*Virgin_Biomass

Label Value StdDev (Val-1.0)/Stddev CumNorm
SSB_2029 500 50
SSB_2030 400 60
Bratio_2030 0.2 0.02
SSB_MSY 800 70
annF_MSY 0.25 0.05
Dead_Catch_MSY 210 20
ForeCatch_2030 90 10
OFLCatch_2030 100 20

MGparm_By_Year_after_adjustments report:7
annF_MSY 9 9
"""
SUMMARY = """#V3.30.21;_Stock_Synthesis; a simulated stock
#_PARAMETERS
#_Label Value SE Active? Range
NatM 0.2 0.01 Act 0.5
#_Derived_Quantities
SSB_2030 400 60
SSB_MSY 800 70
annF_MSY 0.25 0.05
OFLCatch_2030 100 20
#_survey_stdev
"""


AMAK = [
    ("ABCBiom", 5000, 1000),
    ("MSYL", 0.2, 0.01),
    ("Fmsy", 25, 5),
    ("lnFmsy", -2, 0.3),
    ("Bcur_Bmsy", 0.7, 0.1),
]
ASAP = [("MSY", 900, 30), ("Fmsy_report", 0.4, 0.02), ("SSBmsy_ratio", 1.2, 0.1)]
FORECAST = """#V3.30.23;_Stock_Synthesis; a simulated stock with one interim year and two areas
DERIVED_QUANTITIES report:6
F_std_report_basis: _abs_F;_with_F=sum(full_Fs)
Label Value StdDev
SSB_Virgin 2000 90
SSB_2030 400 60
SSB_2031 600 80
SSB_unfished 2000 90
annF_Btgt 0.17 0.002
annF_SPR 0.15 0.001
SSB_MSY 800 70
annF_MSY 0.25 0.05
ForeCatch_2030 70 0
ForeCatch_2031 130 25
ForeCatch_2032 180 35
OFLCatch_2030 100 20
OFLCatch_2031 150 30
OFLCatch_2032 200 40

TIME_SERIES report:16
Area Yr Era Seas Bio_all Bio_smry SpawnBio Recruit_0
1 2031 FORE 1 900 800 400 50
1 2032 FORE 1 950 850 500 50
1 2032 FORE 2 940 840 _ 0
2 2031 FORE 1 500 400 200 30
2 2032 FORE 1 550 450 220 30
2 2032 FORE 2 540 440 _ 0

Kobe_Plot report:18
MSY_basis:_calculate_FMSY
"""
GMACS = """## GMACS VERSION 2; a simulated stock
#Parameter_name Estimate Standard_error Estimated_quantity_count
BMSY : 3000.0 100.0 1
Bcurr/BMSY : 0.8 0.05 2
OFL(tot) : 50.0 10.0 3
Fmsy (1) : 0.18 0.0 4
Ofl (1) : 45.0 9.0 5
"""
RANDOM_EFFECTS = """# a simulated stock
yrs_srv
 2027 2029 2030
srv_est
 900 1300 1000
srv_sd
 0.2 0.25 0.3
yrs
 2027 2028 2029 2030
biomA
 980 1050 1120 1080
biomsd.sd
 0.17 0.19 0.16 0.2
"""
WIDE_SURVEYS = """# a simulated stock
year,north,north_cv,south,south_var
2026,1000,0.1,400,6400
2027,1500,0.2,,
2028,900,0.1,700,4900
2030,1400,0.15,500,10000
"""
FEMALE_RECRUITS = [500, 300, 900, 400, 1200, 350, 800, 450]


def projection():
    """Two sexes and two fisheries. The youngest cohort is left out of the female recruits."""
    ages = np.arange(8)
    selectivity = [np.minimum(ages / top, 1) for top in (6, 4, 7, 5)]
    weight = [scale * (1 + ages) for scale in (0.3, 0.25, 0.2, 0.15)]
    numbers = []
    for mortality, (one, other) in ((0.2, selectivity[:2]), (0.25, selectivity[2:])):
        deaths = mortality + 0.1 * (0.7 * one + 0.3 * other)
        numbers.append([600, *FEMALE_RECRUITS[:0:-1]] * np.exp(deaths - deaths.cumsum()))
    rows = [[0.2] * 8, [0.25] * 8, *[np.minimum(ages / 4, 1)] * 2, weight[0]]
    rows += [*weight, *selectivity, *numbers, [8], FEMALE_RECRUITS, [1000] * 8]
    settings = ["Simulated_stock", "0", "0", "2", "2", "0.1", "1", "0.4", "0.35", "1", "8"]
    return [*settings, "0.7 0.3", *(" ".join(f"{x:.5g}" for x in row) for row in rows)]


def admb(correlations, estimates=ESTIMATES):
    lines = [" The logarithm of the determinant of the hessian = 12.5"] * correlations
    lines.append(" index   name   value      std.dev   " + "   1   2   3" * correlations)
    for i, (name, value, sd) in enumerate(estimates, 1):
        tail = (" 0.0100" * (i - 1) + " 1.0000") * correlations
        lines.append(f"{i:6}   {name:10} {value: .4e} {sd:.4e}{tail}")
    return lines


def derived_posteriors():
    names = "Iter Objective_function SPB_2029 SPB_2030 Bratio_2030 SSB_MSY Fstd_MSY OFLCatch_2030"
    rows = (
        f"{i + 1} 50.1 7e+002 {size:g} 0.3 6e+002 {fmsy:g} {fmsy * size:g} "
        for i, (fmsy, size) in enumerate(zip(FMSY, SIZE, strict=True))
    )
    return [names, *rows]


def stan(fmsy):
    settings = ["model = simulated_model", "method = sample (Default)", "  num_warmup = 5"]
    return [
        *(f"# {line}" for line in [*settings, "  save_warmup = true", "  thin = 1 (Default)"]),
        "lp__,accept_stat__,divergent__,Fmsy,B.1,B.2",
        *["-90.5,0.1,0,0.00001,1,2"] * 5,
        "# Adaptation terminated",
        "# Step size = 0.3",
        *(f"-7.5,0.9,0,{value:g},1,2" for value in fmsy),
        "# ",
        "#  Elapsed Time: 0.1 seconds (Warm-up)",
    ]


def main():
    pairs = list(enumerate(zip(FMSY, SIZE, strict=True), 1))
    files = {
        "simulated.std": admb(False),
        "simulated.cor": admb(True),
        "simulated_mceval.dat": ["model Fmsy Bmsy", *(f"base {f:g} {b:g}" for _, (f, b) in pairs)],
        "simulated_Report.sso": REPORT.splitlines(),
        "simulated_ss_summary.sso": SUMMARY.splitlines(),
        "simulated_derived_posteriors.sso": derived_posteriors(),
        "simulated_stan_1.csv": stan(FMSY[:60]),
        "simulated_stan_2.csv": stan(FMSY[60:]),
        "simulated_jabba.csv": [
            '"","K","Fmsy","MSY","BmsyK"',
            *(f'"{i}",{2 * b:g},{f:g},{f * b:g},0.5' for i, (f, b) in pairs),
        ],
        "simulated_draws.csv": [
            "chain,draw,fmsy,biomass",
            *(f"{1 + (i > 60)},{(i - 1) % 60},{f:g},{b:g}" for i, (f, b) in pairs),
        ],
    }
    others = {
        "simulated_amak.std": admb(False, AMAK),
        "simulated_asap.std": admb(False, ASAP),
        "simulated_forecast_Report.sso": FORECAST.splitlines(),
        "simulated_Gmacsall.out": GMACS.splitlines(),
        "simulated_rwout.rep": RANDOM_EFFECTS.splitlines(),
        "simulated_wide_surveys.csv": WIDE_SURVEYS.splitlines(),
        "simulated_two_sexes.prj": projection(),
    }
    for folder, contents in ((FOLDER, files), (TEXT_FOLDER, others)):
        folder.mkdir(exist_ok=True)
        for name, lines in contents.items():
            (folder / name).write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
