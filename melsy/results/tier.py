"""What a tier answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision.aversion.aversions import Implied
from decision.limits.tiers.crab import MonteCarlo
from melsy.results.base import Result
from melsy.text.digits import amount, number, percent
from melsy.text.summary import Grid, Summary, titled
from priors.findings import Finding

_LABELS = {
    "f_ofl": "F_OFL (limit)",
    "f_abc": "max F_ABC (target)",
    "ofl": "OFL",
    "max_abc": "max ABC",
    "allowable_incidental_catch": "Allowable incidental catch",
    "f40": "F40%",
    "f35": "F35%",
    "f30": "F30%",
    "b40": "B40%",
    "bmsy": "B_MSY, or its proxy",
    "biomass": "Biomass",
    "spawning_biomass": "Spawning biomass",
    "status": "Status",
    "depletion": "Share of unfished",
    "process_sd": "Process sd",
    "cv": "CV, before any slope",
}
_RULES = {"current": "", "1996": ", as proposed in 1996", "1990": ", by the 1990 rule"}


@dataclass(frozen=True, kw_only=True, repr=False)
class TierAdvice(Result):
    """One tier's limit and target. What does not apply to the tier is None.

    `ratio`, `buffer`, `p_star` and `implied` speak of the rule before any closure. `year` is that
    of Tier 5's biomass. `buffer` lies between the rates, and `buffer_from_own_ofl` the catches.
    """

    stock: str | None
    tier: str
    rule: str
    f_ofl: float | None = None
    f_abc: float | None = None
    ofl: float | None = None
    max_abc: float | None = None
    ratio: float | None = None
    buffer: float | None = None
    buffer_from_own_ofl: float | None = field(default=None, init=False)
    p_star: float | None = None
    implied: Implied = field(default_factory=lambda: Implied(model="none", includes=()))
    cv: float | None = None
    f40: float | None = None
    f35: float | None = None
    f30: float | None = None
    b40: float | None = None
    bmsy: float | None = None
    year: int | None = None
    biomass: float | None = None
    spawning_biomass: float | None = None
    status: float | None = None
    depletion: float | None = None
    sea_lion_closure: bool | None = None
    process_sd: float | None = None
    smoothed: Sequence[Mapping[str, Any]] | None = None
    allowable_incidental_catch: float | None = None
    review_due: bool | None = None
    monte_carlo: MonteCarlo | None = None
    units: str | None = None
    advice_year: int | None = None
    source: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.ofl and self.max_abc:
            vars(self)["buffer_from_own_ofl"] = 1 - self.max_abc / self.ofl

    def summary(self) -> Summary:
        known = {label: getattr(self, name) for name, label in _LABELS.items()}
        rows = [(label, number(value)) for label, value in known.items() if value is not None]
        in_catch, in_f = percent(self.buffer_from_own_ofl), percent(self.buffer)
        differs = self.buffer_from_own_ofl is not None and in_catch != in_f
        scale = [
            *([("Buffer", in_catch)] if differs else []),
            ("Buffer in F" if differs else "Buffer", in_f),
            ("Ratio in F" if differs else "Ratio", number(self.ratio, digits=3)),
            ("P*", number(self.p_star, digits=2)),
            ("Implied ara", number(self.implied.ara, digits=3)),
        ]
        heading = f"Value (catch and biomass in {self.units})" if self.units else "Value"
        grids = [Grid("", ("", heading), rows), Grid("On one scale", ("", "Value"), scale)]
        what = f"Tier {self.tier}{_RULES.get(self.rule, ', for crab')}"
        title = titled(self.stock or "Stock", what, self.advice_year)
        grids += [_monte_carlo_grid(self.monte_carlo)] if self.monte_carlo else []
        return Summary(title, self._sentence(), grids, self.notes)

    def _sentence(self) -> str:
        if self.sea_lion_closure or 0 in (self.f_ofl, self.ofl):
            return "The rule allows no directed fishing."
        if self.ofl is None and self.f_abc is None:
            return f"The limit is an F of {number(self.f_ofl)}."
        if self.ofl is None:
            return f"The target F is {number(self.f_abc)}, against a limit of {number(self.f_ofl)}."
        abc, ofl = (amount(number(x), self.units) for x in (self.max_abc, self.ofl))
        if self.max_abc is None:
            return f"The OFL is {ofl}."
        return f"Catch at most {abc}, against an OFL of {ofl}."


def _monte_carlo_grid(found: MonteCarlo) -> Grid:
    rows = [
        ("Mean", number(found.mean, found.mean_mcse)),
        ("CV", number(found.cv, digits=2)),
        *((f"Quantile {p}", number(x, 3 * found.mean_mcse)) for p, x in found.quantiles.items()),
        ("Draws at 0", percent(found.share_zero)),
        ("ABC over the mean", number(found.abc_over_mean, digits=2)),
    ]
    return Grid(f"The OFL in {found.draws:,} draws", ("", "Value"), rows)
