"""`melsy value` for a quota file: the rule, and what a noisy estimate of the stock costs."""

from collections.abc import Sequence
from pathlib import Path

from decision.information.quota_rule import QuotaRule
from melsy.disk.provenance import fingerprints
from melsy.results.value_quota import QuotaValue
from melsy.sources.readers.quota_file import read_quota_file
from priors.errors import check_range
from priors.findings import Finding


def value_quota(
    path: Path,
    *,
    horizon: int | None,
    biomass: float | None,
    stock_sd: float | None,
    findings: Sequence[Finding],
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
        findings=(*findings, *_cautions(rule, size)),
        rule=rule,
    )


def _cautions(rule: QuotaRule, size: float) -> list[Finding]:
    found = []
    if rule.quota(size) == 0:
        found.append(
            Finding.warning(
                "closed",
                f"At a stock of {size:,g} the rule asks for no catch or less: the quota is 0.",
            )
        )
    if (rest := rule.resting_stock) is None:
        found.append(
            Finding.warning("model_strained", "Under this rule the stock never comes to rest.")
        )
    elif rest < 0:
        found.append(
            Finding.warning(
                "model_strained",
                f"The stock would rest at {rest:,g}, below 0; check the coefficients.",
            )
        )
    return found
