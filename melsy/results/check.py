"""Advice with its checks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from decision.checks.retrospective import Peel, Skill
from decision.checks.sensitivity import Case
from melsy.results.advise import Advice
from melsy.results.base import Result
from melsy.text.digits import UNKNOWN, number, percent, plus_minus
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.checks.misfit import FitCheck, Residual
from posteriors.checks.peels import Hindcast, mohns_rho
from posteriors.checks.reweighting import HARDLY
from posteriors.draws import Draws
from priors.findings import Finding

CASES_SHOWN = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class Check(Result):
    """Advice with its checks. `measure` names the figure by which `sensitivity` is ranked."""

    advice: Advice
    measure: str
    share_from_data: float | None
    sensitivity: Sequence[Case]
    fit_checks: Sequence[FitCheck]
    residuals: Sequence[Residual]
    peels: Sequence[Peel]
    rho: Mapping[str, float | None]
    hindcasts: Sequence[Hindcast]
    skill: Sequence[Skill]
    findings: tuple[Finding, ...] = ()
    tracks: Mapping[int, Mapping[int, float]] = field(metadata=NOT_IN_JSON)

    @property
    def draws(self) -> Draws:
        return self.advice.draws

    def _records(self) -> Sequence[Any]:
        return self.sensitivity

    def summary(self) -> Summary:
        cases = sensitivity_grid(self, CASES_SHOWN)
        share = self.share_from_data
        is_warned_of = share is not None and share < LEAST_FROM_DATA
        notes = [
            *([] if is_warned_of else [learning_sentence(share)]),
            "A series fails a test only if its p is small for the number of tests made.",
            "MASE below 1 beats a forecast of no change; in brackets is the number of forecasts.",
        ]
        return Summary(
            f"{self.advice.stock or 'Stock'}: checks",
            range_sentence(self),
            [cases, fit_grid(self), peel_grid(self)],
            notes if self.hindcasts else notes[:-1],
        )

    def headline(self) -> Summary:
        top = self.advice.headline()
        return replace(top, sentence=f"{top.sentence}\n{range_sentence(self)}")


MEASURES = {"max_abc": "max ABC", "f_abc": "max F_ABC"}
LEAST_FROM_DATA = 0.5  # below this, the prior supplies most of the precision
USUAL_RHO = (-0.15, 0.20)  # a rule of thumb for biomass, in long-lived stocks


def range_sentence(check: Check) -> str:
    name, advice = MEASURES[check.measure], check.advice
    ranked = [case for case in check.sensitivity if case.effect is not None and not case.problem]
    if not ranked:
        return f"The {name} is {advice.shown(check.measure)}, and no relative effect can be given."
    effects = [0.0, *(case.effect or 0 for case in ranked)]
    return (
        f"Other priors and model forms move the {name} of {advice.shown(check.measure)} by "
        f"{signed(min(effects))} to {signed(max(effects))}, against a buffer of "
        f"{advice.shown('buffer')}. The largest effect is that of {ranked[0].label}."
    )


def learning_sentence(share: float | None) -> str:
    if share is None:
        return "F_MSY is fixed by its prior, so the data cannot inform it."
    removed = f"remove {percent(max(share, 0), places=0)} of the prior's variance of ln F_MSY"
    if share < LEAST_FROM_DATA:
        verdict = "hardly inform F_MSY" if share < HARDLY else "say less of F_MSY than its prior"
        return f"The data {verdict}: they {removed}, so the buffer is mostly the prior's."
    return f"The data {removed}."


def findings(check: Check) -> Iterator[Finding]:
    """What a reviewer must not miss, beyond the advice's own warnings."""
    share = check.share_from_data
    if share is not None and HARDLY <= share < LEAST_FROM_DATA:  # the advice warns of any less
        yield Finding.warning("fmsy_from_prior", learning_sentence(share))
    if (rho := check.rho["biomass"]) is not None and not USUAL_RHO[0] <= rho <= USUAL_RHO[1]:
        yield (
            Finding.warning(
                "retrospective",
                f"Mohn's rho for biomass is {rho:+.2f}, outside {USUAL_RHO[0]} to {USUAL_RHO[1]}: "
                f"more data have tended to revise biomass {'down' if rho > 0 else 'up'}.",
            )
        )
    yield from _peeled_priors(check)
    for case in (case for case in check.sensitivity if case.problem):
        yield Finding.warning("no_answer", f"The case {case.label} is not ranked: {case.problem}")
    for peel in (peel for peel in check.peels if peel.problem):
        yield Finding.warning(
            "no_answer", f"The peel to {peel.last_year} is left out of rho and MASE: {peel.problem}"
        )


def _peeled_priors(check: Check) -> Iterator[Finding]:
    assert check.draws.fit is not None
    dated = check.draws.fit.model.priors.dated_years
    if dated and any(peel.last_year < dated[-1] for peel in check.peels):
        yield (
            Finding.warning(
                "assumption",
                f"Peels that end before {dated[-1]} lack the stated prior on that year's stock, "
                "and hindsight has it. So they, and Mohn's rho, show the effect of that prior as "
                "well as any retrospective pattern. Run check without it to see the pattern alone.",
            )
        )


def sensitivity_grid(check: Check, most: int | None = None) -> Grid:
    header = ("Case", "By", "max F_ABC", "max ABC", "Buffer", "Effect", "Error")
    advice, cases = check.advice, check.sensitivity[:most]
    base = ("as fitted", "", *_figures(advice, advice), "", "")
    part = (
        f" (the largest {most} of {len(check.sensitivity)})" if cases != check.sensitivity else ""
    )
    title = f"Sensitivity of {MEASURES[check.measure]}{part}"
    return Grid(title, header, [base, *(_case_row(case, advice) for case in cases)], labels=2)


def fit_grid(check: Check) -> Grid:
    header = ("Series", "Fails", "Values", "RMSE", "Runs", "Drift", "Trend", "Spread", "MASE")
    skill = {one.index: f"{one.mase:.2f} ({one.forecasts})" for one in check.skill if one.mase}
    rows = [(*_fit_row(one), skill.get(one.series, "")) for one in check.fit_checks]
    return Grid("Fit, with the p-value of each test", header, rows, labels=2)


def peel_grid(check: Check) -> Grid:
    names = ["biomass", "f_abc"] + ([] if check.rho["max_abc"] is None else ["max_abc"])
    rows = [_peel_row(peel, names) for peel in check.peels]
    rho = ("Mohn's rho", "", *(_rho(check.rho[name]) for name in names))
    header = ("Data to", "", "Biomass", "max F_ABC", "max ABC")[: len(rho)]
    return Grid("Peels against hindsight", header, [*rows, rho] if rows else [], labels=2)


def signed(share: float | None) -> str:
    return UNKNOWN if share is None else f"{round(100 * share):+d}%".replace("+0%", "0%")


def _case_row(case: Case, advice: Advice) -> tuple[str, ...]:
    if case.problem:
        return (case.label, "failed", UNKNOWN, "", UNKNOWN, UNKNOWN, "")
    return (
        case.label,
        "weights" if case.method == "reweighted" else "refit",
        *_figures(case, advice),
        signed(case.effect),
        plus_minus(case.effect_mcse, unit="%"),
    )


def _figures(one: Case | Advice, advice: Advice) -> tuple[str, str, str]:
    """To the digits that the advice itself is shown with."""
    errors = advice.mcse
    tonnes = "" if one.max_abc is None else number(one.max_abc, errors["max_abc"])
    return number(one.f_abc, errors["f_abc"]), tonnes, percent(one.buffer, errors["buffer"])


def _fit_row(one: FitCheck) -> tuple[str, ...]:
    chances = (_chance(p) for p in (one.runs_p, one.drift_p, one.trend_p, one.spread_p))
    return (one.series, ", ".join(one.failed), str(one.observations), f"{one.rmse:.2f}", *chances)


def _peel_row(peel: Peel, names: Sequence[str]) -> tuple[str, ...]:
    errors = (signed(mohns_rho([peel.pair(name)])) for name in names)
    return (str(peel.last_year), "left out" if peel.problem else "", *errors)


def _rho(value: float | None) -> str:
    return UNKNOWN if value is None else f"{round(value, 2) + 0.0:+.2f}"


def _chance(p: float | None) -> str:
    return UNKNOWN if p is None else "<0.001" if p < 0.001 else f"{p:.3f}"
