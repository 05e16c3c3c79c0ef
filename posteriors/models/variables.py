"""The kinds of PyMC variable from which the models are built."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np

from posteriors.lazy_pymc import pm, pt, pytensor
from posteriors.problem import Parameter
from priors.families import Lognormal


class Prior(NamedTuple):
    """A lognormal. `log_sd` is None where the value is fixed."""

    log_mean: Any
    log_sd: Any
    median: Any

    @classmethod
    def of(cls, prior: Lognormal) -> Self:
        log_sd = None if prior.is_fixed else float(prior.log_sd)
        return cls(float(prior.log_mean), log_sd, float(prior.median))

    def parameter(self, *shape: int) -> Parameter:
        return Parameter(self.log_mean, self.log_sd or 0.0, shape, is_prior=True)


def data(name: str, value: Any, dims: str | None = None) -> Any:
    """Numbers that `pm.set_data` and `pm.do` can change; or the symbol that stands for them."""
    if isinstance(value, pt.TensorVariable):
        pm.modelcontext(None).add_named_variable(value.copy(name))
        return value
    return pm.Data(name, value, dims=dims)


def lognormal(name: str, prior: Prior, dims: str | None = None) -> Any:
    shape = () if dims is None else (len(pm.modelcontext(None).coords[dims]),)
    if prior.log_sd is None:
        return data(name, prior.median * np.ones(shape), dims)
    return pm.LogNormal(name, prior.log_mean, prior.log_sd, dims=dims, shape=shape or None)


def lognormal_pair(
    names: tuple[str, ...], first: Prior, second: Prior, correlation: Any
) -> tuple[Any, Any]:
    """The second is drawn given the first, unless the `correlation` of their logs is None."""
    drawn = lognormal(names[0], first)
    if correlation is None:
        return drawn, lognormal(names[1], second)
    score = (pt.log(drawn) - first.log_mean) / first.log_sd
    log_mean = second.log_mean + correlation * second.log_sd * score
    return drawn, pm.LogNormal(names[1], log_mean, second.log_sd * pt.sqrt(1 - correlation**2))


def improper(name: str, term: Any, logp: Callable[[Any, Any], Any], **options: Any) -> Any:
    """Like `pm.Flat`, but a draw is 0 and no error: PyMC draws every variable to plot a graph."""

    def held_at_zero(term: Any, rng: Any, size: Any) -> Any:
        warnings.warn(
            f"{name} has an improper prior, so a prior draw holds it at 0, the level of the data. "
            "That does not affect a graph of the model, or its posterior.",
            stacklevel=1,
        )
        return np.zeros(size or ())

    def start(value: Any, *inputs: Any) -> Any:
        return pt.zeros_like(value)

    return pm.CustomDist(name, term, logp=logp, random=held_at_zero, support_point=start, **options)


def facts_for_advice(natural_mortality: float | None) -> None:
    """What advice needs beside the draws. As data, it stays with any copy that `pm.do` makes."""
    pm.Data("rate_is_fraction", 1.0)
    if natural_mortality is not None:
        pm.Data("natural_mortality", float(natural_mortality))


def autoregression_logp(errors: Any, sd: Any, links: Any) -> Any:
    """Errors of this sd, each with the correlation `links` to the last. The first link is 0.

    With ρ the link, e[t] is normal about ρ·e[t−1], with variance sd²·(1 − ρ²).
    """
    before = joined(0.0, errors)[:-1]
    return pm.logp(pm.Normal.dist(links * before, sd * pt.sqrt(1 - links**2)), errors).sum()


def autoregression_draw(sd: Any, links: Any) -> Any:
    def step(fresh: Any, link: Any, before: Any) -> Any:
        return link * before + fresh

    fresh = pm.Normal.dist(0, sd * pt.sqrt(1 - links**2))
    return pytensor.scan(step, [fresh, links], [np.float64(0)], return_updates=False)


def joined(first: Any, rest: Any) -> Any:
    """A number and then a vector. PyTensor joins many at once only if both parts vary."""
    return pt.concatenate([first + 0 * rest[:1], rest])
