"""What `melsy halibut` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from decision.information.quota_rule import QuotaRule
from melsy.results.base import Result
from melsy.text.digits import number, percent
from melsy.text.summary import Grid, Summary
from priors.findings import Finding

_SHOWN_YEARS = 5
_MEANING = (
    "A predicted stock uses the years before; an updated one, its own year too. The filter's sd "
    "takes the parameters as known. The last column is the further error from estimating them, "
    "which the loss leaves out. --json and --out give every year."
)


@dataclass(frozen=True)
class FilteredYear:
    """The year after the data has only a prediction."""

    year: int
    predicted: float
    predicted_sd: float
    updated: float | None
    updated_sd: float | None
    parameter_sd: float
    survey: float | None


@dataclass(frozen=True)
class Coefficient:
    """`se` is None for a parameter that was fixed."""

    name: str
    estimate: float
    se: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class FilteredStock(Result):
    """`biomass` is next year's. `loss` is a present value, in units of price × catch."""

    biomass: float
    biomass_sd: float
    scale_cv: float
    scale_from: str
    loss: float | None
    loss_per_variance: float | None
    rule: QuotaRule | None
    log_likelihood: float
    rows: tuple[FilteredYear, ...]
    parameters: tuple[Coefficient, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]

    def summary(self) -> Summary:
        header = ("Year", "Predicted", "sd", "Updated", "sd", "sd from parameters")
        years = Grid("", header, [_cells(row) for row in self.rows[-_SHOWN_YEARS:]])
        estimates = [
            (
                one.name,
                number(one.estimate),
                "fixed" if one.se is None else number(one.se, digits=2),
            )
            for one in self.parameters
        ]
        grids = [years, Grid("", ("Parameter", "Estimate", "Standard error"), estimates)]
        title = f"{self.source['description']}: stock by extended Kalman filter"
        return Summary(title, self._sentence(), grids, [_MEANING])

    def _sentence(self) -> str:
        text = (
            f"The stock in {self.rows[-1].year} is {number(self.biomass, digits=3)}, with a filter "
            f"sd of {number(self.biomass_sd, digits=3)}. Its scale rests on {self.scale_from}, and "
            f"has a CV of {percent(self.scale_cv, places=0)}."
        )
        cost = (
            f" Setting quotas with that sd costs {number(self.loss, digits=2)} in present value. "
            "Like the paper's, that loss omits the stock × quota term of revenue, which about "
            "doubles it."
        )
        return text if self.loss is None else text + cost


def _cells(row: FilteredYear) -> list[str]:
    values = (row.predicted, row.predicted_sd, row.updated, row.updated_sd, row.parameter_sd)
    return [str(row.year), *(number(value, digits=3) for value in values)]
