"""The value of more surveys: simulate them from the posterior, reweight it, and choose again.

    gain = E over surveys [max over f of E[u(f) | surveys]] − max over f of E[u(f)]

That is the expected value of sample information, and its use here is melsy's own. A rate chosen
and judged on the same finite sample looks too good, by about 1/(effective size). So the draws are
dealt into groups, and leaving out each in turn (the jackknife) removes that bias, and measures the
error that the finite sample adds.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from decision.information.choices import Choices
from decision.information.forecasts import SurveyForecast
from decision.information.perfect import perfect_information
from decision.information.plans import Plan
from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from posteriors.fitting import DEFAULT_SEED
from priors.errors import InputError, check_range
from priors.findings import Finding, WithFindings

MOST_SURVEYS = 30
SIMULATIONS = 2000
FEWEST_EFFECTIVE = 50  # for the median series; below it the jackknife cannot be relied on
FEW_EFFECTIVE = 10  # for the worst tenth of the series
_GROUPS, _CHUNK = 8, 100


@dataclass(frozen=True, kw_only=True)
class SurveyValue(WithFindings):
    """`gain` is a share of MSY, net of `bias`; `narrowing` is the expected fall in the buffer.

    `ess` is the effective sample size after the median simulated series, and `ess_low` its tenth
    percentile. The figures are None where it is too small.
    """

    surveys: int
    cv: float
    gain: float | None = None
    gain_mcse: float | None = None
    bias: float | None = None
    narrowing: float | None = None
    narrowing_mcse: float | None = None
    ess: float
    ess_low: float
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class Updates:
    """Series along the last axis. Row 0 uses every draw, and each later row leaves a group out.

    `drift` is the part of the narrowing that is linear in the means, and so has expectation 0.
    """

    regret: Floats
    narrowing: Floats
    drift: Floats
    ess: Floats


def check_design(count: float, cv: float) -> None:
    if check_range("`surveys`", count, at_least=1, at_most=MOST_SURVEYS) % 1:
        raise InputError(f"`surveys` is {count:g}; it must be a whole number.")
    check_range("`survey_cv` (a fraction: 0.2 for 20%)", cv, at_least=0.01, at_most=3)


class SurveyStudy:
    """The same draws and random numbers serve every number of surveys and every CV."""

    def __init__(
        self, plan: Plan, choices: Choices, *, size: int = SIMULATIONS, seed: int = DEFAULT_SEED
    ) -> None:
        self.plan, self.choices = plan, choices
        draws, rng = plan.draws, np.random.default_rng(seed)
        each = plan.particles // _GROUPS
        picks = np.concatenate([_pick(weights, each, rng) for weights in _groups(draws)])
        self._picks = draws.originals[picks]
        self._truths = draws.originals[rng.choice(len(draws), size, p=draws.weights)]
        self._scores = rng.standard_normal((size, MOST_SURVEYS))
        self._seeds = rng.integers(2**62, size=2).tolist()
        fmsy = draws["fmsy"][self._picks]
        terms = np.c_[np.ones(fmsy.size), fmsy, 1 / fmsy, choices.utilities(self._picks)]
        self._terms = terms.reshape(_GROUPS, each, -1)

    def simulate(self, count: int, cv: float) -> Floats:
        """Series of log surveys, one a row."""
        check_design(count, cv)
        truths = self.plan.forecast(self._truths, count, np.log1p(cv**2), self._seeds[0])
        return truths.simulate(self._scores[:, :count])

    def update(self, count: int, cv: float) -> Updates:
        """What each simulated series would change."""
        logs = self.simulate(count, cv)
        forecast = self.plan.forecast(self._picks, count, np.log1p(cv**2), self._seeds[1])
        before, parts = self._means(np.ones((1, self._picks.size))), []
        for rows in np.array_split(np.arange(len(logs)), math.ceil(len(logs) / _CHUNK)):
            weights = self._weights(forecast, logs[rows], self._truths[rows])
            changes = self._changes(before, self._means(weights))
            parts.append((*changes, self._effective_size(weights)))
        return Updates(*(np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)))

    def value(self, count: int, cv: float) -> SurveyValue:
        found = self.update(count, cv)
        low, ess = np.quantile(found.ess, [0.1, 0.5]).tolist()
        design = f"{count} more surveys at CV {cv:g}"
        refusal = self._refusal(design, ess)
        figures: dict[str, Any] = {} if refusal else self._figures(found)
        warnings = (Finding.warning("no_answer", refusal),) if refusal else _cautions(design, low)
        return SurveyValue(surveys=count, cv=cv, ess=ess, ess_low=low, findings=warnings, **figures)

    def _refusal(self, design: str, ess: float) -> str | None:
        if self.choices.share_that_counts * self._truths.size < FEWEST_EFFECTIVE:
            return (
                f"No value for {design}: at {self.choices.utility} it hangs on outcomes too rare "
                "to simulate. Ask for an aversion nearer 0."
            )
        if ess < FEWEST_EFFECTIVE:
            return (
                f"No value for {design}: reweighting leaves {ess:.0f} effective draws, and needs "
                f"{FEWEST_EFFECTIVE}. Ask for fewer surveys or a larger CV."
            )
        return None

    def _changes(self, before: Floats, after: Floats) -> tuple[Floats, Floats, Floats]:
        """From the sample's own start, so that a survey that tells nothing is worth just 0."""
        regret = self.choices.regret(after[..., 2:]) - self.choices.regret(before[..., 2:])
        drift = np.sum(after[..., :2] / before[..., :2] - 1, axis=-1)
        return regret, _buffer(before) - _buffer(after), drift

    def _figures(self, found: Updates) -> dict[str, float]:
        as_yield = self.choices.as_yield
        regret, error = _jackknife(found.regret)
        narrowing = _jackknife(_controlled(found.narrowing, found.drift))
        most = perfect_information(self.choices, self.choices.utility).value
        return {
            # The true gain lies within these bounds, so holding to them can only cut the error.
            "gain": min(max(as_yield(regret), 0.0), most),
            "gain_mcse": (as_yield(regret + error) - as_yield(regret - error)) / 2,
            "bias": as_yield(found.regret[0].mean()) - as_yield(regret),
            "narrowing": narrowing[0],
            "narrowing_mcse": narrowing[1],
        }

    def _weights(self, forecast: SurveyForecast, logs: Floats, truths: Ints) -> Floats:
        fit = forecast.log_likelihood(logs)
        if self.choices.is_sampled:  # a real survey's true state is never among the draws
            fit[truths[:, np.newaxis] == self._picks] = -np.inf
        fit -= fit.max(axis=1, keepdims=True)
        return np.exp(np.maximum(fit, -300, out=fit), out=fit)  # so that no group's sum is 0

    def _means(self, weights: Floats) -> Floats:
        """Of F_MSY, its inverse and the utilities: from all groups, then without each."""
        sums = weights.reshape(len(weights), _GROUPS, -1).swapaxes(0, 1) @ self._terms
        kept = np.tensordot(1 - np.eye(_GROUPS + 1, _GROUPS, -1), sums, 1)
        return kept[..., 1:] / kept[..., :1]

    def _effective_size(self, weights: Floats) -> Floats:
        if self.choices.is_sampled:  # copies of one draw count once
            firsts = np.flatnonzero(np.diff(self._picks, prepend=-1))
            weights = np.add.reduceat(weights, firsts, axis=1)
        return weights.sum(axis=1) ** 2 / np.einsum("sd,sd->s", weights, weights)


def _groups(draws: Draws) -> Floats:
    """Each group's weights. A run is cut into stretches, which keeps correlated draws together."""
    shares = np.full((_GROUPS, len(draws)), 1 / _GROUPS)  # quadrature nodes serve every group
    for run in map(np.concatenate, draws.sampled_runs):
        shares[:, run] = np.arange(run.size) * _GROUPS // run.size == np.c_[:_GROUPS]
    weights = shares * draws.weights
    if not weights.any(axis=1).all():
        raise InputError(
            f"the {np.count_nonzero(draws.weights):,} draws with weight are too few to reweight; "
            "give some thousands."
        )
    return weights


def _pick(weights: Floats, size: int, rng: np.random.Generator) -> Ints:
    """Systematic resampling in a random order, sorted so that copies stand together."""
    order = rng.permutation(np.flatnonzero(weights))
    mass = weights[order].cumsum()
    return np.sort(order[np.searchsorted(mass, (np.arange(size) + rng.random()) / size * mass[-1])])


def _buffer(means: Floats) -> Floats:
    """Tier 1's, 1 − m_H/m_A, from the means of F_MSY and of its inverse."""
    return 1 - 1 / (means[..., 0] * means[..., 1])


def _controlled(values: Floats, control: Floats) -> Floats:
    """Less the noise that a control variate, of expectation 0, explains."""
    (spread, shared), _ = np.cov(control[0], values[0])
    return values - shared / max(spread, 1e-20) * control


def _jackknife(values: Floats) -> tuple[float, float]:
    """The mean over series, less its bias; and its error, from the series and from the draws.

    With G groups, that mean is G × the whole's − (G − 1) × the mean of those that leave one out.
    """
    whole, partial = values[0], values[1:]
    corrected = _GROUPS * whole - (_GROUPS - 1) * partial.mean(axis=0)
    variance = corrected.var(ddof=1) / corrected.size + (_GROUPS - 1) * partial.mean(axis=1).var()
    return float(corrected.mean()), float(np.sqrt(variance))


def _cautions(design: str, low: float) -> tuple[Finding, ...]:
    if low < FEW_EFFECTIVE:
        return (
            Finding.warning(
                "sampling",
                f"For {design}, a tenth of the simulations leave under {FEW_EFFECTIVE} effective "
                "draws, so the value may be too high by more than its error.",
            ),
        )
    return ()
