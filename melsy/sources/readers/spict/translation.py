"""SPiCT's priors and shape, in our terms. The user's flags and stock file win over them.

The two models share a production curve, so F_MSY, MSY, catchability and the process sd mean the
same in both. The parameters are as in spict.cpp (Pedersen and Berg 2017).
"""

import math
from dataclasses import dataclass, field
from typing import Any

from melsy.sources.readers.spict.stated import Stated
from melsy.tables import Table
from posteriors.series import Series
from posteriors.shapes import FOX, SCHAEFER, is_estimate, parse_shape, shape_name, shape_prior
from priors.errors import located
from priors.families import Lognormal
from priors.growth_rate import fmsy_from_r
from priors.statements import Priors

_ALIKE = {
    "logbkfrac": "initial_depletion",
    "logm": "msy",
    "logsdb": "process_sd",
    "logsdf": "rate_sd",
}
_INSTEAD = {
    "logK": "msy",
    "logB": "an index's catchability",
    "logBBmsy": "status.YEAR, for the start of a fitted year,",
    "logalpha": "observation_sd and process_sd",
    "logsdi": "observation_sd",
    "logq": "index_catchability",
    "BmsyB0": "shape",
    "logngamma": "shape",
}
# Medians beyond these are likelier to be of a log that was not taken.
_USUAL_MOST = {"logbkfrac": 1.05, "logr": 1.05, "logn": 4, "logsdb": 1}
_TIGHT = 0.01  # SPiCT's users fix n with a log sd of 0.001
_NEAR_FOX = 0.0101  # SPiCT cannot take n = 1, so they write 1.001 or 1.01


@dataclass
class Translation:
    """`priors` and `shape` start as the user's own, and gain whatever the list adds."""

    table: Table
    stated: Stated
    series: Series
    priors: dict[str, Any]
    shape: str | float | None
    own: Priors = field(init=False)

    def __post_init__(self) -> None:
        self.own = Priors.from_statements(self.priors)

    def add_all(self, index_names: list[str], observation_sd: Lognormal | None) -> None:
        """`index_names` are in the list's order."""
        n = self.stated.take("logn")
        self._add_r(n)
        self._add_shape(n)
        has_start = "initial_depletion" if self._first_year in self.own.dated_years else None
        for name, ours in _ALIKE.items():
            self._add(name, ours, self.stated.take(name), is_overruled=ours == has_start)
        self._add("logsdi", "observation_sd", observation_sd)
        self._add_catchabilities(index_names)
        self._add_status()
        self._warn_of_the_rest()

    @property
    def _first_year(self) -> int:
        return int(min(self.series.years[0], *(x.years[0] for x in self.series.indices)))

    def _add(
        self,
        name: str,
        ours: str,
        prior: Lognormal | None,
        *,
        item: str | int | None = None,
        is_overruled: bool = False,
    ) -> None:
        """`item` is the index or the year, for a prior that is one of several."""
        if prior is None:
            return
        held, shown = getattr(self.own, ours), ours if item is None else f"{ours}.{item}"
        if is_overruled or (held if item is None else item in held):
            self.table.note(f"your own prior takes the place of SPiCT's {name}.", "replaced")
            return
        entry: Any = prior if item is None else {**self.priors.get(ours, {}), item: prior}
        with located(f"{self.table.name}, priors${name}"):
            Priors(**{ours: entry})
        self.priors[ours] = entry
        self.table.note(f"SPiCT's {name} gives the prior on {shown}: {prior}.")
        self._doubt_the_log(name, prior)

    def _doubt_the_log(self, name: str, prior: Lognormal) -> None:
        """c(0.5, 0.2, 1) for c(log(0.5), 0.2, 1) is an easy slip, and SPiCT does not catch it."""
        if prior.median > _USUAL_MOST.get(name, math.inf):
            self.table.warn(
                f"SPiCT's {name} is {prior.log_mean:.3g}, which makes {name[3:]} "
                f"{prior.median:.3g}, and was used so. That is unusually high. If you meant "
                f"{prior.log_mean:.3g} itself, write log({prior.log_mean:.3g}).",
                "odd_input",
            )

    def _add_r(self, n: Lognormal | None) -> None:
        """The list's r goes with the list's n, even if another shape is to be fitted."""
        if (r := self.stated.take("logr")) is None:
            return
        if self.own.fmsy or self.own.r:
            self.table.note("your own prior takes the place of SPiCT's logr.", "replaced")
            return
        shape = _as_shape(n) if n else self._own_shape()
        if shape is None:
            shape = Lognormal.fixed(SCHAEFER)
            self.table.warn(
                "SPiCT's logr is stated and its n is not, so r was taken to be for n = 2, where "
                "SPiCT starts. For the Fox shape, F_MSY would be twice as high. Give --shape."
            )
        with located(f"{self.table.name}, priors$logr"):
            self.priors["fmsy"], how = fmsy_from_r(r, shape)
        self.table.note(f"used SPiCT's logr. {how}")
        self._doubt_the_log("logr", r)

    def _own_shape(self) -> Lognormal | None:
        return self.own.shape if self.shape is None else shape_prior(self.shape, self.own.shape)

    def _add_shape(self, n: Lognormal | None) -> None:
        if n is None:
            return
        n = _as_shape(n)
        if self.own.shape or (
            self.shape is not None and (n.is_fixed or not is_estimate(self.shape))
        ):
            self.table.note(
                f"your own shape, or model, takes the place of SPiCT's n ({n}).", "replaced"
            )
        elif n.is_fixed:
            with located(f"{self.table.name}, logn"):
                self.shape = parse_shape(round(n.median, 6))
            self.table.note(f"SPiCT's n is fixed, so the shape is {shape_name(self.shape)}.")
            self._doubt_the_log("logn", n)
        else:
            self._add("logn", "shape", n)

    def _add_catchabilities(self, names: list[str]) -> None:
        is_overruled = bool(self.own.catchability or self.own.area)
        for name, prior in zip(names, self.stated.take_each("logq", len(names)), strict=True):
            if name in self.series.index_names:
                self._add("logq", "index_catchability", prior, item=name, is_overruled=is_overruled)
            elif prior:
                self.table.warn(
                    f"did not use SPiCT's logq for {name!r}, which is not fitted.", "left_out"
                )

    def _add_status(self) -> None:
        time = self.stated.times.get("logBBmsy", 0.0)
        if float(time).is_integer() and self._first_year <= time <= self.series.years[-1] + 1:
            self._add("logBBmsy", "status", self.stated.take("logBBmsy"), item=int(time))

    def _warn_of_the_rest(self) -> None:
        for name in (*self.stated.priors, *self.stated.others):
            instead = _INSTEAD.get(name)
            mend = f" State {instead} under [priors] in a stock file." if instead else ""
            self.table.warn(
                f"did not use what the list states of {name}, which has no match.{mend}", "left_out"
            )


def _as_shape(n: Lognormal) -> Lognormal:
    if n.log_sd > _TIGHT:
        return n
    return Lognormal.fixed(FOX if abs(n.median - FOX) < _NEAR_FOX else n.median)
