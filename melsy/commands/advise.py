"""`melsy advise`: the Tier 1 limit, the target, and the buffer between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from decision.tier_one import Tier1, tier1
from melsy.options import Options
from melsy.output.digits import number, percent, plus_minus
from melsy.output.result import NOT_IN_JSON, Grid, Result, Summary
from melsy.provenance import prior_grids, source_note
from melsy.sources import Source, load
from melsy.sources.trust import describe
from posteriors.diagnostics import Diagnostics, diagnose
from posteriors.draws import Draws, Rate
from posteriors.fitting import Progress, quiet

_RATE_NOTES = {
    "fraction": "F is the fraction of start-of-year biomass caught.",
    "instantaneous": "F is an instantaneous rate.",
    None: "The source does not say whether F is a fraction or instantaneous.",
}
_LABELS = {
    "f_ofl": "F_OFL (limit)",
    "f_abc": "max F_ABC (target)",
    "buffer": "Buffer",
    "ofl": "OFL",
    "max_abc": "max ABC",
    "biomass": "Biomass",
    "status": "Status (B/B_MSY)",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Advice(Result, Tier1):
    """Tier 1 advice for one stock, with what it rests on."""

    stock: str | None
    year: int | None
    rate: Rate | None
    diagnostics: Diagnostics
    source: Mapping[str, Any]
    draws: Draws = field(metadata=NOT_IN_JSON)

    def shown(self, name: str) -> str:
        """One figure, to the digits that its error supports."""
        style = percent if name == "buffer" else number
        return style(getattr(self, name), self.mcse[name])

    def summary(self) -> Summary:
        rows = [
            (label, self.shown(name), plus_minus(self.mcse[name], unit="%" * (name == "buffer")))
            for name, label in _LABELS.items()
            if getattr(self, name) is not None
        ]
        units = " Catch and biomass are in the source's units." * (self.ofl is not None)
        year = f" for {self.year}" if self.year else ""
        return Summary(
            f"{self.stock or 'Stock'}: Tier {self.tier} advice{year}",
            self._sentence(),
            [Grid("", ("", "Value", "Monte Carlo error"), rows), *prior_grids(self.source)],
            [source_note(self.source), describe(self.diagnostics), _RATE_NOTES[self.rate] + units],
        )

    def _sentence(self) -> str:
        if self.tier == "1c":
            return f"At a status of {self.shown('status')} the rule allows no fishing."
        rates = f"The target F of {self.shown('f_abc')} is {self.shown('buffer')} below the limit"
        if self.ofl is None:
            return f"{rates} of {self.shown('f_ofl')}."
        abc, ofl = self.shown("max_abc"), self.shown("ofl")
        return f"{rates}: catch at most {abc}, against an OFL of {ofl}."


def advise(source: Source = None, *, progress: Progress = quiet, **options: Any) -> Advice:
    """Tier 1 rates, buffer and tonnes for `source`.

    `options` are the command line's flags, such as `engine="exact"` or `status=0.8`.
    """
    draws = load(source, Options.of(options), progress)
    rule = tier1(draws)
    figures: dict[str, Any] = vars(rule) | {"warnings": draws.warnings + rule.warnings}
    return Advice(
        **figures,
        stock=draws.stock,
        year=draws.year,
        rate=draws.rate,
        diagnostics=diagnose(draws),
        source=draws.origin,
        draws=draws,
    )
