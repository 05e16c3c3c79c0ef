"""Writes the simulated files in samples/, one for each program's format."""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent / "samples"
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


def admb(correlations):
    lines = [" The logarithm of the determinant of the hessian = 12.5"] * correlations
    lines.append(" index   name   value      std.dev   " + "   1   2   3" * correlations)
    for i, (name, value, sd) in enumerate(ESTIMATES, 1):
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
    for name, lines in files.items():
        (FOLDER / name).write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
