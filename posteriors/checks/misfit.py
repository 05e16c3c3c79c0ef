"""Each series' residuals, and the tests that they fail."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from posteriors.checks.residuals import Residuals, drift_test, holm_cutoff, residuals
from posteriors.draws import Draws
from priors.errors import some_of
from priors.families import Z_95
from priors.findings import Finding

_FAULTS = {
    "runs": "stay on one side of the fit for too long",
    "drift": "drift against the other series",
    "trend": "have a trend",
    "spread": "are not of the size that the errors imply",
}


@dataclass(frozen=True)
class Residual:
    """ln(observed/expected), and the 95% limit that the model puts on it."""

    series: str
    year: int
    residual: float
    limit: float


@dataclass(frozen=True)
class FitCheck:
    """`trend` is the residuals' slope a year. `failed` allows for the number of tests."""

    series: str
    observations: int
    rmse: float
    trend: float | None
    runs_p: float | None
    drift_p: float | None
    trend_p: float | None
    spread_p: float | None
    failed: tuple[str, ...]


def fit_checks(draws: Draws) -> tuple[list[FitCheck], list[Residual]]:
    found = list(residuals(draws))
    tests = [_p_values(one, found) for one in found]
    cutoff = holm_cutoff([p for by_name in tests for p in by_name.values()])
    checks = [_check(one, by_name, cutoff) for one, by_name in zip(found, tests, strict=True)]
    return checks, [row for one in found for row in _rows(one)]


def misfit_warning(checks: Sequence[FitCheck]) -> list[Finding]:
    """One warning for all the series that fail a test, or none."""
    failing = [one for one in checks if one.failed]
    if not failing:
        return []
    by_test = {test: [repr(x.series) for x in failing if test in x.failed] for test in _FAULTS}
    faults = (f"of {some_of(names)} {_FAULTS[test]}" for test, names in by_test.items() if names)
    remedies = dict.fromkeys(_remedy(one, is_alone=len(checks) == 1) for one in failing)
    text = f"The residuals {'; those '.join(faults)}. {' '.join(remedies)}"
    return [Finding.warning("misfit", text)]


def _remedy(one: FitCheck, *, is_alone: bool) -> str:
    if one.failed == ("spread",):
        return "Check the stated errors, and look for outliers."
    if one.series == "catch":
        return "The fishing rate or catchability may be changing: try `model=varying-rate`."
    if is_alone:
        return "Catchability or productivity may have changed: try splitting the index there."
    return "An index's catchability may be changing: fit again without each, and compare."


def _p_values(one: Residuals, every: list[Residuals]) -> dict[str, float]:
    drift = drift_test(one, [other for other in every if other is not one])
    return one.p_values() | ({} if drift is None else {"drift": drift})


def _check(one: Residuals, p_values: dict[str, float], cutoff: float) -> FitCheck:
    means = one.logs.mean(axis=0)
    return FitCheck(
        series=one.name,
        observations=means.size,
        rmse=float(np.sqrt(np.mean(means**2))),
        trend=float(np.polyfit(one.years - one.years[0], means, 1)[0]) if p_values else None,
        runs_p=p_values.get("runs"),
        drift_p=p_values.get("drift"),
        trend_p=p_values.get("trend"),
        spread_p=p_values.get("spread"),
        failed=tuple(name for name, p in p_values.items() if p < cutoff),
    )


def _rows(one: Residuals) -> list[Residual]:
    columns = one.years, one.logs.mean(axis=0), Z_95 * np.sqrt(one.variance)
    return [Residual(one.name, *row) for row in zip(*(x.tolist() for x in columns), strict=True)]
