"""What SPiCT's list states of its parameters: by a prior, or by fixing one at its start.

check.inp fills in a default for whatever the user left out. Those are not statements.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from melsy.sources.readers.programs.r.objects import number, numbers, part
from priors.errors import InputError, located
from priors.families import WIDEST_LOG_SD, Lognormal

_DEFAULT_PRIORS = {"logn": (math.log(2), 2), "logalpha": (0, 2), "logbeta": (0, 2)}
_DEFAULT_STARTS = {"logn": math.log(2)} | {f"logsd{x}": math.log(0.2) for x in "bfice"}
# Not logr: check.inp moves its phase to logm, so it fixes an MSY that hangs on the start for K.
_FIXABLE = (*_DEFAULT_STARTS, "logm", "logK", "logq", "logqf")
_DATED = ("logB", "logF", "logBBmsy", "logFFmsy")
_NOT_LOGNORMAL = ("mu", "BmsyB0", "logngamma")


@dataclass
class Stated:
    """`priors` has one for each series, or one for all; None where it is turned off.

    `times` are those of the priors on a state. `others` are priors of a form that we lack.
    Each is taken out as it is used, so that what is left can be warned of.
    """

    priors: dict[str, list[Lognormal | None]] = field(default_factory=dict)
    times: dict[str, float] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        found = cls()
        for name, given in _named(settings, "priors").items():
            with located(f"priors${name}"):
                found._add(name, given)
        for name, phase in _named(settings, "phases").items():
            is_fixed = numbers(phase) == -1
            if not is_fixed.any() or _is_idle(name, settings):
                continue
            if name in _FIXABLE and is_fixed.all():
                with located(f"ini${name}"):
                    found._fix(name, numbers(part(settings, "ini", name)))
            else:
                found.others.append(f"{name} (fixed by its phase)")
        return found

    def take(self, name: str) -> Lognormal | None:
        return self.take_each(name, 1)[0]

    def take_each(self, name: str, count: int) -> list[Lognormal | None]:
        """One for each of `count` indices. Any other number of them is left to be warned of."""
        if not count or len(self.priors.get(name, ())) not in (1, count):
            return [None] * count
        found = self.priors.pop(name)
        return found * (count // len(found))

    def _add(self, name: str, given: Any) -> None:
        parts = list(given.values()) if isinstance(given, Mapping) else given
        vectors = [_full(name, x) for x in (parts if isinstance(parts, list) else [parts])]
        if not any(vector[2] == 1 for vector in vectors):
            return
        if name in _NOT_LOGNORMAL or name.endswith("gamma"):
            self.others.append(name)
        elif not np.allclose(vectors[0][:2], _DEFAULT_PRIORS.get(name, np.nan)):
            self.priors[name] = [_prior(*x[:2]) if x[2] == 1 else None for x in vectors]
            if name in _DATED:
                self.times[name] = vectors[0][3]

    def _fix(self, name: str, starts: np.ndarray) -> None:
        values = starts.tolist() or ([_DEFAULT_STARTS[name]] if name in _DEFAULT_STARTS else [])
        if values:
            self.priors[name] = [Lognormal(value, 0.0) for value in values]
        else:
            self.others.append(name)


def is_checked(settings: Mapping[str, Any]) -> bool:
    """Whether the list has been through check.inp."""
    return "nobsC" in settings and "nseries" in settings


def _named(settings: Mapping[str, Any], name: str) -> dict[str, Any]:
    found = settings.get(name)
    if isinstance(found, Mapping):
        return {str(label): item for label, item in found.items() if item is not None}
    if found is not None and len(found):
        raise InputError(f"{name} is not a named list. Write inp${name}$logn <- ..., and so on.")
    return {}


def _is_idle(name: str, settings: Mapping[str, Any]) -> bool:
    """check.inp fixes each parameter that the fit has no use for."""
    return is_checked(settings) and (
        name not in _FIXABLE
        or (name in ("logqf", "logsde") and not numbers(settings.get("nobsE")).any())
        or (name in ("logq", "logsdi") and not numbers(settings.get("nobsI")).any())
        or (name in ("logsdf", "logsdc") and number(settings.get("simple")) == 1)
    )


def _full(name: str, given: Any) -> list[float]:
    """The log mean, the log sd and the flag for use; then the time, for a state."""
    vector, least = numbers(given).tolist(), 3 if name in _DATED else 2
    if len(vector) == least:
        vector.insert(2, 1)
    if not least < len(vector) <= 2 * least - 1 or vector[2] not in (0, 1):
        form = "c(log(median), log sd, 1, year)" if name in _DATED else "c(log(median), log sd, 1)"
        raise InputError(f"it is {numbers(given).tolist() or 'not numbers'}; write {form}.")
    return vector


def _prior(log_mean: float, log_sd: float) -> Lognormal:
    if log_sd <= 0:
        raise InputError(f"its sd is {log_sd:g}, so SPiCT would ignore it. To fix it, write 1e-3.")
    return Lognormal(log_mean, min(log_sd, WIDEST_LOG_SD))
