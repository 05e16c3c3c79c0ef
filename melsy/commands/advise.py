"""`melsy advise`: the Tier 1 limit, the target, and the buffer between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from decision.aversions import Implied, implied_by_tier1
from decision.equilibrium import Equilibrium
from decision.horizon import point_estimates
from decision.optima import Optimum, capped, optimum
from decision.p_star import MOST_P_STAR, SampledOFL
from decision.standing import Standing, standing
from decision.tier_one import Tier1, tier1
from melsy.commands import aversion
from melsy.options import Options
from melsy.output.digits import as_given, number, percent, plus_minus
from melsy.output.result import NOT_IN_JSON, Grid, Result, Section, Summary
from melsy.provenance import prior_grids, source_note
from melsy.report.destination import Destination, Folder
from melsy.sources import Source, load
from melsy.sources.trust import describe
from posteriors.diagnostics import Diagnostics, diagnose
from posteriors.draws import Draws, Rate
from posteriors.fitting import Progress, quiet
from priors.errors import check_range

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
    p_star: float
    optimum: Optimum
    implied: Implied
    point_estimates: Mapping[str, float]
    diagnostics: Diagnostics
    source: Mapping[str, Any]
    draws: Draws = field(metadata=NOT_IN_JSON)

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
        units = " Catch and biomass are in the source's units." * (self.ofl is not None)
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
                _RATE_NOTES[self.rate] + units,
            ],
        )

    def headline(self) -> Summary:
        """Priors, risk aversion and sampling have their own places further down the report."""
        whole = self.summary()
        return replace(whole, grids=whole.grids[:1], notes=whole.notes[1::2])

    def sections(self) -> Sequence[Section]:
        from melsy.report.advice import advice_sections

        return advice_sections(self)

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
        return " ".join([*sentences, aversion.model_note(best.model, best.includes)])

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


def advise(
    source: Source = None,
    *,
    ara: float | None = None,
    rra: float | None = None,
    p_star: float | None = None,
    out: Folder = None,
    progress: Progress = quiet,
    **options: Any,
) -> Advice:
    """Tier 1 rates, buffer and tonnes for `source`, and the best rate at `ara` (0.4) or `rra`.

    `p_star` caps that best rate.
    `options` are the command line's flags, such as `engine="exact"` or `status=0.8`.
    `out` is a folder for the report, its figures and tables, and the posterior.
    """
    destination = Destination.of("advise", locals())
    utility, chosen = aversion.one_utility(ara, rra), Options.of(options)
    if p_star is not None:
        check_range("--p-star", p_star, above=0, at_most=MOST_P_STAR)
    draws = load(source, chosen, progress)
    rule, model = tier1(draws), Equilibrium(draws, process_error=not chosen.no_process_error)
    best, implied = optimum(model, utility), implied_by_tier1(model)
    if p_star is not None:
        rates = SampledOFL(draws, draws["fmsy"])
        best = capped(model, utility, best, float(rates.abc(p_star)), rates.abc_mcse(p_star))
    warnings = (*draws.warnings, *rule.warnings, *best.warnings, *implied.warnings)
    figures: dict[str, Any] = vars(rule) | vars(standing(draws, rule)) | {"warnings": warnings}
    advice = Advice(
        **figures,
        stock=draws.stock,
        year=draws.year,
        rate=draws.rate,
        p_star=model.p_star(model.harmonic),
        optimum=best,
        implied=implied,
        point_estimates=point_estimates(draws),
        diagnostics=diagnose(draws),
        source=draws.origin,
        draws=draws,
    )
    return destination.write(advice)
