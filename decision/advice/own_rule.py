"""A rule by its name, or a user's plain function made into one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from decision.advice.catalogue import RULES, ControlRule
from decision.advice.estimates import Estimates
from decision.limits.rules import STATUSES, Rates
from priors.errors import InputError, check_choice
from priors.findings import Finding

_LEAST_STATUS = 1e-6  # so that a rule may divide by it
_ABSURD = 10  # times F_MSY
_FORM = (
    "A rule is a function of (status, stock) that returns the target F, or a pair (limit, "
    "target), each 0 or more."
)

Chosen = Callable[[Estimates], ControlRule]


def chosen(given: Any) -> list[Chosen]:
    """From none, one or several. A wrong name is refused here, before any fit."""
    if given is None:
        return []
    listed = given if isinstance(given, list | tuple) else [given]
    return [_chosen(one) for one in listed]


def _chosen(given: Any) -> Chosen:
    if callable(given):
        return _OwnRule(given).for_stock
    if not isinstance(given, str):
        raise InputError(f"rule is {given!r}; give one of {', '.join(RULES)}, or a function.")
    check_choice("rule", given, RULES)
    return lambda _: RULES[given]


@dataclass(frozen=True)
class _OwnRule:
    """The function is called with one status at a time, so that it may use a plain `if`."""

    function: Callable[..., Any]

    @property
    def title(self) -> str:
        name = getattr(getattr(self.function, "func", self.function), "__name__", "")
        return name if name.isidentifier() else "your rule"

    def for_stock(self, stock: Estimates) -> ControlRule:
        """It is tried at every status now, so that every command finds the same faults."""
        limits, targets = np.array([self._rates(x, stock) for x in STATUSES.tolist()]).T
        full, today = self._rates(*stock.healthy), self._rates(stock.status, stock)
        for which, rates in {"a healthy stock": full, "today's stock": today}.items():
            if max(rates) > max(_ABSURD * stock.fmsy, 1):
                raise InputError(
                    f"{self.title} returned {max(rates):g} for {which}, whose F_MSY is "
                    f"{stock.fmsy:.3g}. Return a fishing rate, and not a catch or a percentage."
                )
        rule = ControlRule(self.title, self._catches, is_policy=True)
        if np.ptp(limits):
            shares = limits / (full.f_ofl or limits.max())
            rule = replace(rule, slope=lambda status: np.interp(status, STATUSES, shares))
        is_above = full.f_abc > full.f_ofl and targets.any()
        return replace(rule, findings=lambda _: (_above(full),)) if is_above else rule

    def _catches(self, status: Any, stock: Estimates) -> Rates:
        rates = [self._rates(x, stock) for x in np.ravel(status).tolist()]
        catches = np.array([[stock.catch_at(rate) for rate in pair] for pair in rates])
        return Rates(*catches.T.reshape(2, *np.shape(status)))

    def _rates(self, status: float, stock: Estimates) -> Rates:
        where = f"{self.title}, at a status of {status:.3g},"
        status = max(float(status), _LEAST_STATUS)
        # Or else a rule that reads stock.status would keep today's cut all through a closed loop.
        median = status * (stock.median_status / stock.status if stock.status else 1)
        try:
            found = self.function(status, replace(stock, status=status, median_status=median))
        except Exception as error:
            raise InputError(f"{where} raised {type(error).__name__}: {error}. {_FORM}") from error
        found = found.tolist() if isinstance(found, np.ndarray) else found  # as np.where gives
        is_pair = isinstance(found, tuple | list) and len(found) == 2
        limit, target = found if is_pair else (stock.fmsy, found)
        if not (_is_rate(limit) and _is_rate(target)):
            raise InputError(f"{where} returned {repr(found)[:60]}. {_FORM}")
        if is_pair and target > limit * (1 + 1e-9):
            raise InputError(
                f"{where} returned a target of {target:g}, above its limit of {limit:g}. {_FORM}"
            )
        return Rates(float(limit), float(target))


def _is_rate(value: Any) -> bool:
    value = value[()] if isinstance(value, np.ndarray) else value  # within a pair
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < math.inf


def _above(full: Rates) -> Finding:
    return Finding.warning(
        "above_limit",
        f"Its F for a healthy stock, {full.f_abc:.3g}, is above the median F_MSY, "
        f"{full.f_ofl:.3g}. If it is meant as a share of F_MSY, multiply it by stock.fmsy.",
    )
