"""Estimates with standard errors, read as Alaska's assessments read them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from melsy.sources.readers.programs import names
from priors.errors import InputError, located
from priors.families import Lognormal
from priors.findings import Finding

_NO_ERROR = 1e-9  # a log sd that is only rounding
_LITTLE_ERROR = 0.03  # Tier 1's buffer is then under 0.1%


@dataclass(frozen=True)
class ReportedEstimate:
    """One row of a file. Its numbers stay text until they are wanted: most never are."""

    name: str
    line: int
    cells: tuple[str, ...]

    @property
    def value(self) -> float:
        return self._number(0, "value")

    @property
    def sd(self) -> float:
        return self._number(1, "standard error")

    @property
    def place(self) -> str:
        return f"row {self.name}"

    def positive(self) -> float:
        if self.value <= 0:
            raise self.fault(
                f"is {self.value:g}, and must be above 0. Check that the run converged."
            )
        return self.value

    def by_median(self) -> Lognormal:
        """A log row is normal. Any other has its value as median, and sd/value as log sd."""
        if names.is_logged(self.name):
            return self._lognormal(self.value, self.sd)
        return self._lognormal(math.log(self.positive()), self.sd / self.value)

    def by_mean(self) -> Lognormal:
        cv = self.sd / self.positive()
        return self._lognormal(math.log(self.value) - cv * cv / 2, cv)

    def as_uncertain(self) -> Lognormal:
        if self.sd == 0:
            raise self.fault(
                "has a standard error of 0, which would give no buffer. The model was run without "
                "a Hessian (-nohess), or does not estimate it. Run it again with the Hessian."
            )
        if (belief := self.by_median()).log_sd < _NO_ERROR:
            raise self.fault(
                f"has a standard error of {self.sd:g}, which would give no buffer. It was fixed, "
                "or is at a bound. Give your own belief, with --fmsy and --fmsy-cv."
            )
        return belief

    def as_stated(self) -> Lognormal:
        """With or without an error, for a rule that may bring its own."""
        return self.by_median() if len(self.cells) > 1 else Lognormal.fixed(self.positive())

    def if_too_certain(self) -> list[Finding]:
        if (cv := self.by_median().log_sd) >= _LITTLE_ERROR:
            return []
        return [
            Finding.serious(
                "error_too_small",
                f"{self.name} has a CV of only {cv:.2g}, which gives almost no buffer. Steepness "
                "or M may have been fixed. Tier 1 needs a reliable distribution of F_MSY; without "
                "one, use melsy tier 3.",
            )
        ]

    def fault(self, message: str) -> InputError:
        return InputError(self.at_its_line(f"{self.name} {message}"))

    def at_its_line(self, message: str) -> str:
        return f"line {self.line}: {message}"

    def _lognormal(self, log_mean: float, log_sd: float) -> Lognormal:
        with located(self.at_its_line(f"{self.name} ({' '.join(self.cells)}) is not usable")):
            return Lognormal(log_mean, log_sd)

    def _number(self, position: int, what: str) -> float:
        if position >= len(self.cells):
            raise self.fault(
                f"has no {what}: the file is cut off, or the run had no Hessian. Run it again."
            )
        try:
            if math.isfinite(number := float(self.cells[position])):
                return number
        except ValueError:
            pass
        raise self.fault(f"has the {what} {self.cells[position]!r}. Check that the run converged.")


EstimatesByName = dict[str, ReportedEstimate]


def by_name(rows: Iterable[ReportedEstimate]) -> dict[str, ReportedEstimate]:
    """A name that repeats is a vector, whose elements become name[1], name[2] and so on."""
    listed = list(rows)
    counts, seen = Counter(row.name for row in listed), Counter[str]()
    found = {}
    for row in listed:
        seen[row.name] += 1
        name = f"{row.name}[{seen[row.name]}]" if counts[row.name] > 1 else row.name
        found[name] = replace(row, name=name)
    return found


def refuse_cut_row(number: int, line: str, whole: bool) -> None:
    if not whole:
        raise InputError(
            f"line {number} ({line.strip()[:60]!r}) is cut short, as when a file is cut off in the "
            "middle of a row. Copy it again, or run the model again."
        )
