"""What a manager knows of a stock, which is all that a control rule may use."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

from decision.advice import ices
from decision.advice.targets import Targets
from decision.limits import policies
from decision.limits.p_star import OFL
from decision.limits.true_ofl import level, true_ofl
from posteriors.draws import Draws


@dataclass(frozen=True, kw_only=True)
class Estimates:
    """`fmsy` is the median. `f_ofl` and `f_abc` are the tier's, before its cut for a low status.

    `status` is B/B_MSY, as a geometric mean. Status times `depletion_at_msy` is depletion, and
    times `tier_scale` the status that the tier looks at. `ofl` is the belief about the catch at
    F_MSY, and `catch_at` turns a rate into those units. A stock by age has no `draws`.
    """

    fmsy: float
    f_ofl: float
    f_abc: float
    ofl: OFL
    catch_at: Callable[[float], float]
    forecaster: Callable[[], ices.Forecast]
    status: float = 1.0
    median_status: float = 1.0
    depletion_at_msy: float = 1.0
    tier_scale: float = 1.0
    years_since_assessment: int = 1
    natural_mortality: float | None = None
    draws: Draws | None = None
    _made: list[ices.Forecast] = field(default_factory=list, repr=False)

    @classmethod
    def of(cls, stock: Targets) -> Self:
        """With no status the stock is taken to be at B_MSY, and no rule cuts its catch."""
        draws, means = stock.draws, stock.rule.fmsy
        status = 1.0 if stock.rule.status is None else stock.rule.status
        depletion = policies.depletion(draws)
        return cls(
            fmsy=float(draws.quantile(draws["fmsy"], 0.5)),
            f_ofl=means.arithmetic,
            f_abc=means.harmonic,
            ofl=true_ofl(draws, level),
            catch_at=stock.amount,
            forecaster=partial(ices.forecast, stock),
            status=status,
            median_status=float(draws.quantile(draws.get("status", 1), 0.5)),
            depletion_at_msy=depletion / status if depletion and status else 1.0,
            years_since_assessment=policies.years_since_assessment(draws),
            natural_mortality=draws.natural_mortality,
            draws=draws,
        )

    @property
    def forecast(self) -> ices.Forecast:
        """Made on need, since it goes through a fit's past; and only once, among all copies."""
        if not self._made:
            self._made.append(self.forecaster())
        return self._made[0]

    @property
    def healthy(self) -> tuple[float, Self]:
        """A status and a stock at which no rule of ours makes a cut."""
        return max(self.status, 1), replace(self, depletion_at_msy=1.0, tier_scale=1.0)
