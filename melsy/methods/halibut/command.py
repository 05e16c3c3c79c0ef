"""`melsy halibut`: the stock and its variance from fishery data, and what that variance costs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from decision.information.quota_rule import QuotaRule
from melsy.calling import command
from melsy.methods.halibut.control import quota_rule
from melsy.methods.halibut.fitting import FilterFit, fit
from melsy.methods.halibut.model import Fishery
from melsy.methods.halibut.reader import NEEDED, read_fishery
from melsy.methods.halibut.result import Coefficient, FilteredStock, FilteredYear
from melsy.options.methods import HalibutOptions
from melsy.report.parts import Section
from melsy.sources.tables import TableSource, open_table
from melsy.sources.trust import NoDraws, untrusted
from melsy.text.digits import percent
from melsy.text.plain import JSON_FORMAT, findings_in_json
from priors.errors import InputError, check_range
from priors.findings import Finding

_WIDEST_SCALE_CV = 0.5
_MEND = (
    "Fishery data say little of the stock's scale. Add surveys of absolute biomass in columns "
    "'biomass' and 'cv', or more years, or fix catch's exponent on stock with --elasticity."
)


class NoEstimate(NoDraws):
    """A maximum-likelihood fit that failed."""

    def to_dict(self) -> dict[str, Any]:
        return {"format": JSON_FORMAT, "biomass": None, **findings_in_json(untrusted([str(self)]))}


def _sections(result: FilteredStock) -> list[Section]:
    from melsy.methods.halibut.chart import sections  # charts are slow to import

    return sections(result)


@command(HalibutOptions, _sections)
def halibut(table: TableSource, *, asked: HalibutOptions) -> FilteredStock:
    _check_flags(asked.elasticity, asked.cv, asked.discount_rate)
    opened, source = open_table(table, sheet=asked.sheet, expect=("year", *NEEDED))
    fishery = read_fishery(opened, asked.cv)
    fixed = {} if asked.elasticity is None else {"catch.stock": asked.elasticity}
    fitted = _trusted(fit(fishery, fixed), opened.name)
    rule, problems = _rule(fishery, fitted, asked.discount_rate)
    rows = tuple(_rows(fishery, fitted))
    return FilteredStock(
        biomass=rows[-1].predicted,
        biomass_sd=rows[-1].predicted_sd,
        scale_cv=fitted.scale_cv,
        scale_from=_scale_from(fishery, asked.elasticity),
        loss=rule.loss(rows[-1].predicted_sd ** 2) if rule else None,
        loss_per_variance=rule.loss_per_variance if rule else None,
        rule=rule,
        log_likelihood=fitted.log_likelihood,
        rows=rows,
        parameters=tuple(
            Coefficient(k, x, fitted.errors.get(k)) for k, x in fitted.parameters.items()
        ),
        source=source,
        findings=(*opened.notes, *_cautions(fishery, fitted), *problems),
    )


def _check_flags(elasticity: float | None, cv: float | None, discount_rate: float) -> None:
    check_range("--discount-rate", discount_rate, at_least=1e-6, below=1)
    if elasticity is not None:
        check_range("--elasticity", elasticity, above=0, at_most=5)
    if cv is not None:
        check_range("--cv", cv, above=0, at_most=2)


def _trusted(fitted: FilterFit | None, name: str) -> FilterFit:
    if fitted is None:
        problem = "the fit did not converge"
    elif fitted.parameters["catch.stock"] <= 0:
        problem = "the fitted catch falls as the stock rises"
    elif not fitted.scale_cv <= _WIDEST_SCALE_CV:
        problem = f"the stock's scale has a CV of {percent(fitted.scale_cv, places=0)}"
    else:
        return fitted
    raise NoEstimate(f"{name}: {problem}, so there is no estimate. {_MEND}")


def _rule(
    fishery: Fishery, fitted: FilterFit, rate: float
) -> tuple[QuotaRule | None, list[Finding]]:
    at = fishery.year(-1) | {"stock": fitted.filtered.updated.mean[-1]}
    try:
        with np.errstate(invalid="ignore"):  # a catch above the stock, which is refused
            rule = quota_rule(fitted.parameters, at, rate)
        rule.loss(1.0)  # solves the rule, which can fail
    except InputError as error:
        return None, [
            Finding.warning("no_answer", f"There is no quota rule, and so no loss: {error}")
        ]
    return rule, []


def _rows(fishery: Fishery, fitted: FilterFit) -> Iterator[FilteredYear]:
    before, after = fitted.filtered.predicted, fitted.filtered.updated
    surveys = {t: float(fishery.series["biomass"][t]) for t in fishery.surveyed.tolist()}
    years = [*fishery.years.tolist(), int(fishery.years[-1]) + 1]
    predicted = zip(before.mean.tolist(), np.sqrt(before.variance).tolist(), strict=True)
    updated = [*zip(after.mean.tolist(), np.sqrt(after.variance).tolist(), strict=True)]
    for t, (mean, sd) in enumerate(predicted):
        now, now_sd = updated[t] if t < len(updated) else (None, None)
        yield FilteredYear(
            years[t], mean, sd, now, now_sd, float(fitted.parameter_sd[t]), surveys.get(t)
        )


def _scale_from(fishery: Fishery, elasticity: float | None) -> str:
    count = fishery.surveyed.size
    anchors = [f"{count} survey{('s' if count > 1 else '')}"] if count else []
    anchors += [] if elasticity is None else [f"an elasticity of {elasticity:g}"]
    return " and ".join(anchors) or "the curvature of the equations alone"


def _cautions(fishery: Fishery, fitted: FilterFit) -> Iterator[Finding]:
    if not fishery.surveyed.size:
        yield Finding.warning(
            "error_too_small",
            "With no survey, the stock's scale and the loss can be far off, by more than the "
            "CV suggests. Add surveys of absolute biomass before you rely on them.",
        )
    if fitted.parameters["price.supply"] >= 0:
        yield Finding.warning(
            "misfit", "The fitted price rises with supply. Check the price and what else moves it."
        )
    for name, value in fitted.parameters.items():
        if name.endswith(".sd") and value < 0.1 * fitted.errors[name]:
            yield Finding.warning(
                "error_too_small",
                f"{name} is fitted as about 0, so the filter's sd and the loss may be too small.",
            )
