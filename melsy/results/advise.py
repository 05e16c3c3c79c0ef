"""Tier 1 advice for one stock."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from decision.aversions import Implied
from decision.targets import BufferParts, Target
from decision.standing import Standing
from decision.tier_one import Tier1
from melsy.results.base import Result
from melsy.text.digits import as_given, number, percent, plus_minus
from melsy.text.notes import describe, model_note, prior_grids, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.diagnostics import Diagnostics
from posteriors.draws import Draws, Rate

_RATE_NOTES = {
    "fraction": "F is the fraction of start-of-year biomass caught.",
    "instantaneous": "F is an instantaneous rate.",
    None: "The source does not say whether F is a fraction or instantaneous.",
}
_HEADER = ("", "Value", "90% interval", "Monte Carlo error")
_LABELS = {
    "f_ofl": "F_OFL (limit)",
    "f_abc": "max F_ABC (target)",
    "buffer": "Buffer",
    "ofl": "OFL",
    "max_abc": "max ABC",
    "last_catch": "Last catch",
    "biomass": "Biomass",
    "status": "Status (B/B_MSY)",
    "msy": "MSY",
    "bmsy": "B_MSY",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Advice(Result, Standing, Tier1):
    """Tier 1 advice for one stock, with what it rests on.

    `p_star`, `optimum` and `implied` speak of the rates before any cut for a status below 1.
    """

    stock: str | None
    year: int | None
    rate: Rate | None
    units: str | None
    extra_cv: float | None
    buffer_parts: BufferParts
    p_star: float
    p_star_ofl: float
    optimum: Target
    implied: Implied
    point_estimates: Mapping[str, float]
    diagnostics: Diagnostics
    source: Mapping[str, Any]
    draws: Draws = field(metadata=NOT_IN_JSON)
    shows_optimum: bool = field(default=False, metadata=NOT_IN_JSON)
    is_closed: bool = field(default=False, metadata=NOT_IN_JSON)

    def shown(self, name: str) -> str:
        """One figure, to the digits that its error supports."""
        if name == "last_catch" and self.last_catch is not None:
            return as_given(self.last_catch)
        if name in ("msy", "bmsy"):
            return number(getattr(self, name), digits=3)
        style = percent if name == "buffer" else number
        return style(getattr(self, name), self.mcse.get(name))

    def summary(self) -> Summary:
        rows = [self._row(name) for name in _LABELS if getattr(self, name) is not None]
        rows.append(("P* of the harmonic mean", number(self.p_star, digits=2), "", ""))
        year = f" for {self.year}" if self.year else ""
        return Summary(
            f"{self.stock or 'Stock'}: Tier {self.tier} advice{year}",
            self._sentence(),
            [
                Grid("", _HEADER, rows),
                *prior_grids(self.source),
            ],
            [
                self.aversion_note(),
                source_note(self.source),
                describe(self.diagnostics),
                self._rate_note(),
            ],
        )

    def headline(self) -> Summary:
        """Priors, risk aversion and sampling have their own places further down the report."""
        whole = self.summary()
        return replace(
            whole, grids=whole.grids[:1], notes=[source_note(self.source), self._rate_note()]
        )

    def aversion_note(self) -> str:
        best, implied = self.optimum, self.implied
        ara = number(implied.ara, implied.ara_mcse, digits=3)
        sentences = [
            f"Tier 1's buffer implies {'no ara' if implied.ara is None else f'ara {ara}'}."
        ]
        if best.f_target is not None:
            asked = f"rra {best.rra:g}" if best.ara is None else f"ara {best.ara:g}"
            sentences.append(
                f"At {asked} the best F is {number(best.f_target, best.f_target_mcse)}, a buffer "
                f"of {percent(best.buffer, best.buffer_mcse)} from the best F at ara 0."
            )
        if best.bound_by:
            bound = "binds" if best.bound_by == "p_star" else "does not bind: the aversion decides"
            sentences.append(f"The cap on P* {bound}.")
        return " ".join([*sentences, model_note(best.model, best.includes)])

    def _rate_note(self) -> str:
        units = "" if self.ofl is None else " Catch and biomass are in the source's units."
        return _RATE_NOTES[self.rate] + units

    def _row(self, name: str) -> tuple[str, str, str, str]:
        ends = [number(end, digits=2) for end in self.intervals.get(name) or ()]
        error = plus_minus(self.mcse.get(name), unit="%" if name == "buffer" else "")
        return _LABELS[name], self.shown(name), " to ".join(ends), error

    def _sentence(self) -> str:
        if self.tier == "1c":
            return f"At a status of {self.shown('status')} the rule allows no fishing."
        rates = f"The target F of {self.shown('f_abc')} is {self.shown('buffer')} below the limit"
        if self.ofl is None:
            return f"{rates} of {self.shown('f_ofl')}."
        abc, ofl = self.shown("max_abc"), self.shown("ofl")
        last = "" if self.last_catch is None else f" The last catch was {self.shown('last_catch')}."
        return f"{rates}: catch at most {abc}, against an OFL of {ofl}.{last}"
