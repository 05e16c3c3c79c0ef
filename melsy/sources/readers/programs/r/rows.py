"""Named estimates with standard errors, as TMB reports them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from melsy.sources.readers.programs.estimates import EstimatesByName, ReportedEstimate, by_name
from priors.errors import located
from priors.families import Lognormal


@dataclass(frozen=True)
class NamedEstimate(ReportedEstimate):
    """An R object has no lines, so a fault is placed by the row's name."""

    def at_its_line(self, message: str) -> str:
        return message


def rows_of(
    names: Iterable[str], values: Iterable[float], errors: Iterable[float]
) -> EstimatesByName:
    listed = enumerate(zip(names, values, errors, strict=True), start=1)
    return by_name(NamedEstimate(name, i, (str(value), str(sd))) for i, (name, value, sd) in listed)


def is_log(name: str) -> bool:
    """TMB's models write logssb as readily as log_SSB."""
    return name.lower().startswith(("log", "ln"))


def belief(row: ReportedEstimate) -> Lognormal:
    """A log row is normal. Any other has its value as median, and sd/value as log sd."""
    if re.match(r"logit|log10", row.name, re.IGNORECASE):
        raise row.fault("is neither a plain value nor a natural log. Report one of those.")
    if row.sd <= 0:
        raise row.fault(
            f"has a standard error of {row.sd:g}, which would give no buffer: it was fixed, or "
            "hangs only on what was. Estimate it, or give --fmsy with --fmsy-cv in place of the "
            "file."
        )
    centre, spread = (
        (row.value, row.sd) if is_log(row.name) else (math.log(row.positive()), row.sd / row.value)
    )
    if spread < 1e-12:
        raise row.fault(f"has a standard error of {row.sd:g}, which is as good as 0. Estimate it.")
    with located(f"{row.name} ({row.value:g} ± {row.sd:g}) is not usable"):
        return Lognormal(centre, spread)


def natural(row: ReportedEstimate) -> float:
    """The estimate alone, out of logs."""
    if not is_log(row.name):
        return row.positive()
    if abs(row.value) > 100:
        raise row.fault(f"is {row.value:g}, which is no log. Check that the run converged.")
    return math.exp(row.value)
