"""The advice under other priors and another form of model."""

from dataclasses import dataclass, replace

from decision.checks.refits import Fitter, refit, step
from decision.limits.tier_one import Tier1, tier1_figures
from posteriors.biomass_model import Variant
from posteriors.checks.reweighting import reweight
from posteriors.checks.variants import variants
from posteriors.draws import Draws
from posteriors.fitting import Progress
from posteriors.origin import typed_over_fit
from posteriors.settings import OutOfTime
from priors.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Case:
    """`effect` is the relative change in the `measure`. With a `problem` it is not ranked."""

    setting: str
    change: str
    value: str
    method: str = "refit"
    pareto_k: float | None = None
    f_abc: float | None = None
    max_abc: float | None = None
    buffer: float | None = None
    status: float | None = None
    effect: float | None = None
    effect_mcse: float | None = None
    problem: str | None = None

    @property
    def label(self) -> str:
        return f"{self.setting} {self.change}"


def measure(advice: Tier1) -> str:
    """The figure by which advice is compared: tonnes, where there are any."""
    return "f_abc" if advice.max_abc is None else "max_abc"


def sensitivity(draws: Draws, fitter: Fitter, progress: Progress) -> list[Case]:
    """Every variant of the fitted model, the largest effect first."""
    assert draws.fit is not None
    base, others = tier1_figures(draws), variants(draws.fit.model)
    cases = [
        _case(draws, base, variant, fitter, step(progress, "Sensitivity", done, len(others)))
        for done, variant in enumerate(others)
    ]
    return sorted(cases, key=lambda case: (bool(case.problem), -abs(case.effect or 0)))


def _case(draws: Draws, base: Tier1, variant: Variant, fitter: Fitter, progress: Progress) -> Case:
    assert draws.fit is not None
    case = Case(setting=variant.setting, change=variant.change, value=variant.value)
    # A grid is fitted to one posterior, and solving for another takes no time.
    if variant.reweighable and not draws.is_exact:
        moved = reweight(draws, variant.model)
        case = replace(case, pareto_k=moved.pareto_k)
        if moved.is_reliable:
            return _advised(replace(case, method="reweighted"), base, moved.draws)
    try:
        fitted = refit(draws.fit, variant.model, fitter, progress)
    except (InputError, OutOfTime) as error:
        return replace(case, problem=str(error))
    return _advised(case, base, _as_typed(fitted, draws))


def _as_typed(fitted: Draws, source: Draws) -> Draws:
    """A biomass or status that the user typed holds for every variant."""
    typed = [name for name in ("biomass", "status") if name in typed_over_fit(source.origin)]
    return fitted.assign(**{name: source[name][0] for name in typed})


def _advised(case: Case, base: Tier1, draws: Draws) -> Case:
    rule, name = tier1_figures(draws), measure(base)
    figures = {key: getattr(rule, key) for key in ("f_abc", "max_abc", "buffer", "status")}
    if figures[name] is not None and (before := getattr(base, name)):
        ratio = figures[name] / before
        # As if independent. Reweighted draws share the base's error, so they usually err less.
        error = ((rule.mcse[name] or 0) ** 2 + (ratio * (base.mcse[name] or 0)) ** 2) ** 0.5
        figures |= {"effect": ratio - 1, "effect_mcse": error / before}
    return replace(case, problem=" ".join(draws.problems) or None, **figures)
