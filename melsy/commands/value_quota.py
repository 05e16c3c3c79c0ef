"""`melsy value` for a quota file: the rule, and what a noisy estimate of the stock costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from decision.information.quota_rule import QuotaRule
from melsy.output.digits import number
from melsy.output.result import NOT_IN_JSON, Figure, Grid, Result, Section, Summary
from melsy.provenance import fingerprints
from melsy.readers.quota_file import read_quota_file
from priors.errors import check_range

_LABELS = {
    "intercept": "Intercept",
    "slope": "Slope",
    "stock_size": "Stock now",
    "quota": "Quota now",
    "resting_stock": "Stock at rest",
    "resting_deviation": "x at rest",
    "loss_per_variance": "Loss per unit of estimation variance",
    "stock_sd": "Standard deviation of the estimate",
    "loss": "Loss at that standard deviation",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class QuotaValue(Result):
    """The first year's rule, u = intercept + slope·x. Losses are present values."""

    stock: str
    horizon: int | None
    intercept: float
    slope: float
    stock_size: float
    quota: float
    resting_stock: float | None
    resting_deviation: float | None
    loss_per_variance: float
    stock_sd: float | None
    loss: float | None
    source: Mapping[str, Any]
    warnings: tuple[str, ...]
    rule: QuotaRule = field(metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        known = {label: getattr(self, name) for name, label in _LABELS.items()}
        rows = [(label, number(x, digits=5)) for label, x in known.items() if x is not None]
        span = "an infinite horizon" if self.horizon is None else f"year 1 of {self.horizon}"
        note = (
            f"The quota is {self.rule.reference_quota:,g} + intercept + slope × x, and at least 0, "
            f"where x is the stock less {self.rule.reference_stock:,g}. Losses are present values "
            "in the revenue's units, and allow the quota to fall below 0."
        )
        title = f"{self.stock}: quota rule for {span}"
        return Summary(title, self._sentence(), [Grid("", ("", "Value"), rows)], [note])

    def sections(self) -> Sequence[Section]:
        from melsy.charts.information import quota_rule

        figure = Figure("quota_rule", "The first year's quota at each stock.", quota_rule(self))
        return [Section("The rule", figures=[figure])]

    def _sentence(self) -> str:
        if self.loss is None:
            unit = number(self.loss_per_variance, digits=3)
            return f"Each unit of estimation variance costs {unit}. Give --stock-sd for the total."
        return (
            f"Estimating the stock with a standard deviation of {number(self.stock_sd, digits=5)} "
            f"costs {number(self.loss, digits=3)} in present value."
        )


def value_quota(
    path: Path,
    *,
    horizon: int | None,
    biomass: float | None,
    stock_sd: float | None,
    warnings: Sequence[str],
) -> QuotaValue:
    for name, given in (("--biomass", biomass), ("--stock-sd", stock_sd)):
        if given is not None:
            check_range(name, given, at_least=0, below=1e30)
    found = read_quota_file(path, horizon)
    rule, sd = found.rule, found.stock_sd if stock_sd is None else stock_sd
    size, rest = rule.reference_stock if biomass is None else biomass, rule.resting_stock
    return QuotaValue(
        stock=found.name,
        horizon=rule.horizon,
        intercept=rule.feedback[0].intercept,
        slope=rule.feedback[0].slope,
        stock_size=size,
        quota=rule.quota(size),
        resting_stock=rest,
        resting_deviation=None if rest is None else rest - rule.reference_stock,
        loss_per_variance=rule.loss_per_variance,
        stock_sd=sd,
        loss=None if sd is None else rule.loss(sd**2),
        source={"inputs": fingerprints([path])},
        warnings=(*warnings, *_cautions(rule, size)),
        rule=rule,
    )


def _cautions(rule: QuotaRule, size: float) -> list[str]:
    found = []
    if rule.quota(size) == 0:
        found.append(f"At a stock of {size:,g} the rule asks for no catch or less: the quota is 0.")
    if (rest := rule.resting_stock) is None:
        found.append("Under this rule the stock never comes to rest.")
    elif rest < 0:
        found.append(f"The stock would rest at {rest:,g}, below 0; check the coefficients.")
    return found
