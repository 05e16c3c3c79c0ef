"""A quota rule, and what a noisy estimate of the stock costs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from decision.information.quota_rule import QuotaRule
from melsy.results.base import Result
from melsy.text.digits import number
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from priors.findings import Finding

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
    findings: tuple[Finding, ...]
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

    def _sentence(self) -> str:
        if self.loss is None:
            unit = number(self.loss_per_variance, digits=3)
            return f"Each unit of estimation variance costs {unit}. Give --stock-sd for the total."
        return (
            f"Estimating the stock with a standard deviation of {number(self.stock_sd, digits=5)} "
            f"costs {number(self.loss, digits=3)} in present value."
        )
