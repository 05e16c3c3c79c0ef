"""Whether each series strays from the fit as the model says that it should."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb

import numpy as np
from scipy.special import chdtrc, log_ndtr, ndtr, ndtri_exp, stdtr

from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from posteriors.history import history

FALSE_ALARMS = 0.05  # the chance of any flag at all, where the model is right
FEWEST_TO_TEST = 4


@dataclass(frozen=True, eq=False)
class Residuals:
    """ln(observed/expected) and its sd, by (draw, year). `fitted` levels were taken out.

    The residuals of any `zeros`, which are places among the years, are drawn and not observed.
    """

    name: str
    years: Ints
    logs: Floats
    sd: Floats
    fitted: int = 0
    zeros: tuple[int, ...] = ()

    @property
    def scores(self) -> Floats:
        return self.logs / self.sd

    @property
    def variance(self) -> Floats:
        return np.mean(self.sd**2, axis=0)

    def yearly(self) -> tuple[Ints, Floats, Floats]:
        """Each year in which something was seen, with its mean residual and that one's variance."""
        seen = np.delete(np.arange(self.years.size), list(self.zeros))
        means, weights = self.logs.mean(axis=0)[seen], 1 / self.variance[seen]
        years, places = np.unique(self.years[seen], return_inverse=True)
        precision = np.bincount(places, weights)
        return years, np.bincount(places, weights * means) / precision, 1 / precision

    def p_values(self) -> dict[str, float]:
        """The runs test, and two posterior predictive checks of the scores z = residual/sd.

            trend: Σ t·z/√(Σ t²), with t the year less its mean, is standard normal
            spread: Σ z² is χ², on as many degrees as values less `fitted`

        Each p is two-sided, from the tail area averaged over draws. Nothing is simulated.
        """
        if np.unique(self.years).size < FEWEST_TO_TEST:
            return {}
        time = self.years - self.years.mean()
        trend = ndtr(self.scores @ time / np.linalg.norm(time))
        spread = chdtrc(self.years.size - self.fitted, np.sum(self.scores**2, axis=1))
        runs = runs_test(self.yearly()[1])
        return {"runs": runs, "trend": _two_sided(trend), "spread": _two_sided(spread)}


def residuals(draws: Draws) -> Iterator[Residuals]:
    """Those of each index, and of the catch where the model takes it as an observation."""
    past = history(draws)
    for index in past.series.abundance:
        logs, sd = np.log(index.at_most) - past.expected_log[index.name], past.log_sd[index.name]
        zeros = np.flatnonzero(index.is_zero)
        logs[:, zeros] = drawn_below(logs[:, zeros], sd[:, zeros])
        yield Residuals(index.name, index.years, logs, sd, zeros=tuple(zeros.tolist()))
    if draws.fit and (of_catch := draws.fit.model.catch_residuals(past)):
        logs, log_sd = of_catch
        yield Residuals("catch", past.series.years, logs, np.full(logs.shape, log_sd), fitted=1)


def drawn_below(limit: Floats, sd: Floats) -> Floats:
    """Normal errors, given that they were under a limit.

    Where the model is right these are as the others are, so the same tests hold (Dunn and Smyth
    1996). Leaving them out would keep only the lucky years of a scarce stock.
    """
    shares = 1 - np.random.default_rng(0).random(limit.shape)
    return sd * ndtri_exp(np.log(shares) + log_ndtr(limit / sd))


def drift_test(one: Residuals, others: Sequence[Residuals]) -> float | None:
    """The p-value of a trend in one series against the rest, in the years that they share.

    A fit hides drift by bending the biomass and widening the errors. Biomass cancels from this
    contrast, and its scatter is measured about the trend, so neither can hide it here.
    """
    years, means, variance = one.yearly()
    precision, total = np.zeros((2, years.size))
    for its_years, its_means, its_variance in (other.yearly() for other in others):
        _, here, there = np.intersect1d(years, its_years, return_indices=True)
        precision[here] += 1 / its_variance[there]
        total[here] += its_means[there] / its_variance[there]
    if (shared := precision > 0).sum() < FEWEST_TO_TEST:
        return None
    gaps = means[shared] - total[shared] / precision[shared]
    return _slope_test(years[shared], gaps, 1 / (variance[shared] + 1 / precision[shared]))


def runs_test(values: Floats) -> float:
    """The exact chance of so few runs of one sign, were the signs in random order.

    Of the C(m + n, m) orders of m and n signs, those with r runs number
    C(m − 1, i)·C(n − 1, j) + C(m − 1, j)·C(n − 1, i), where i = ⌊(r − 1)/2⌋ and j = ⌊r/2⌋ − 1.
    """
    above = values > 0
    m, n, runs = int(above.sum()), int((~above).sum()), 1 + np.count_nonzero(np.diff(above))
    if not (m and n):
        return 1.0

    def orders(count: int) -> int:
        more, fewer = (count - 1) // 2, count // 2 - 1
        return comb(m - 1, more) * comb(n - 1, fewer) + comb(m - 1, fewer) * comb(n - 1, more)

    return sum(map(orders, range(2, int(runs) + 1))) / comb(m + n, m)


def holm_cutoff(p_values: Sequence[float], level: float = FALSE_ALARMS) -> float:
    """Holm's method rejects exactly the p-values below this.

    It is level/(n − k), at the first of n sorted p-values that is no smaller, with k before it.
    """
    for passed, p in enumerate(sorted(p_values)):
        if p >= (cutoff := level / (len(p_values) - passed)):
            return cutoff
    return level


def _slope_test(years: Ints, values: Floats, weights: Floats) -> float:
    """Student's two-sided test of a weighted least-squares slope."""
    x, y = (column - np.average(column, weights=weights) for column in (years, values))
    slope, freedom = weights @ (x * y) / (weights @ x**2), years.size - 2
    error = np.sqrt(weights @ (y - slope * x) ** 2 / freedom / (weights @ x**2))
    return float(2 * stdtr(freedom, -abs(slope) / np.fmax(error, 1e-9)))  # copies have no error


def _two_sided(tails: Floats) -> float:
    return float(2 * min(tails.mean(), 1 - tails.mean()))
