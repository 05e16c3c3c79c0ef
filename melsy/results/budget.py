"""The uncertainty budget in words, the same wherever it is shown."""

from collections.abc import Sequence

import numpy as np

from decision.advice.budget import BudgetRow
from decision.limits.rules import ramp
from decision.limits.size_error import row_of
from decision.limits.true_ofl import true_status
from melsy.text.digits import number, percent
from melsy.text.summary import Grid
from posteriors.draws import Draws

LABELS = {
    "fmsy": "fmsy: in F_MSY",
    "assessment": "assessment: and in size",
    "whole": "whole: and between assessments",
}
RESTS_ON = {
    "fmsy": "F_MSY's error alone",
    "assessment": "the assessment's own errors",
    "whole": "the whole error",
}
_HEADER = ("Error", "Log sd", "P*", "ara", "Best buffer at ara 0", "Yield given up")
_ALIKE = 0.005  # two figures that are printed much the same


def budget_grid(rows: Sequence[BudgetRow]) -> Grid:
    cells = [
        (
            *(LABELS[x.row], f"{x.log_sd:.2f}", f"{x.p_star:.2f}"),
            number(x.ara, x.ara_mcse, digits=3),
            *(percent(x.neutral_buffer), percent(x.yield_given_up, places=2)),
        )
        for x in rows
    ]
    return Grid("The uncertainty budget", _HEADER, cells)


def budget_sentence(rows: Sequence[BudgetRow], buffer: float) -> str:
    """`buffer` is in F, from Tier 1's limit."""
    last, gap = rows[-1], buffer - rows[-1].neutral_buffer
    way = "about" if abs(gap) < _ALIKE else "wider than" if gap > 0 else "narrower than"
    cost = percent(last.yield_given_up) if last.yield_given_up >= 5e-4 else "under 0.1%"
    return (
        f"With all the error counted, a buffer of {percent(buffer)} has a P* of "
        f"{last.p_star:.2f} and implies {ara_words(last.ara, last.ara_mcse)}: it is {way} "
        f"the {percent(last.neutral_buffer)} that is best with no aversion, at a cost of {cost} of "
        "long-run yield."
    )


def budget_note(rows: Sequence[BudgetRow], draws: Draws) -> str:
    first, own, last = rows[0], rows[1], rows[-1]
    said = ["Log sd is that of the true OFL. --uncertainty picks the row for the other figures."]
    if row_of(draws) == "fmsy" and f"{first.p_star:.2f}" != f"{own.p_star:.2f}":
        said.append("The P* of a catch still counts the second row's errors.")
    if any(row.ara is None for row in rows):
        said.append("A dash marks a buffer that no ara explains.")
    if np.ptp(ramp(true_status(draws))) > 0:
        said.append("After the first row, P* also counts the error in the cut for status.")
    if own.log_sd == first.log_sd:
        said.append("The source gives no error in biomass.")
    elif own.log_sd < first.log_sd - _ALIKE:
        said.append("The errors in F_MSY and in size partly cancel.")
    if last.sigma is None:
        said.append("The fit's model error holds that between assessments, so it needs no row.")
    else:
        use = "is no larger than" if last.log_sd == own.log_sd else "takes the place of"
        said.append(
            f"The error between assessments, σ {last.sigma:.2f} from {last.sigma_from}, {use} the "
            "source's own in size. Tier 1's OFL and max ABC do not move."
        )
    return " ".join(said)


def ara_words(ara: float | None, error: float | None) -> str:
    return "no ara" if ara is None else f"ara {number(ara, error, digits=3)}"
