"""Tier 1: the limit is the arithmetic mean of F_MSY, and the target its harmonic mean.

The rule is that of Thompson (1996), whose Eq. 50 gives the reason: on the Fox curve, the harmonic
mean is the rate that maximises the expected log of stationary yield (MELSY).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from decision.limits.catch import share_caught, why_no_tonnes
from decision.limits.doubts import doubts
from decision.limits.means import Means, fmsy_means
from decision.limits.rules import Ramp, ramp, sub_tier
from decision.limits.true_ofl import starts_from_own_ofl
from posteriors.draws import Draws
from priors.errors import rounded, some_of
from priors.findings import Finding, Warned, texts

_FIGURES = ("f_ofl", "f_abc", "buffer", "biomass", "status", "ofl", "max_abc")
_AT_ODDS = 1.25  # times, between two OFLs of one stock
_NOTABLE = 0.03  # a gap between two OFLs, as a share


@dataclass(frozen=True, kw_only=True)
class Tier1(Warned):
    """Tier 1's rates, buffer and catches.

    Parameters
    ----------
    tier
        "1a", "1b" or "1c", by status. With no status it is "1a".
    f_ofl, f_abc
        The limit and the target rate, after the cut for a low status.
    buffer
        1 − the harmonic mean of F_MSY over its arithmetic mean.
    biomass, status
        The geometric means of biomass and of B/B_MSY; None where the draws lack them.
    ofl, max_abc
        The catches at those two rates; None where the draws give no tonnes.
    fmsy
        The harmonic, geometric and arithmetic means of F_MSY, and its CV.
    mcse
        The Monte Carlo error of each figure, by name.
    warnings
        Doubts about the advice, and what was assumed.
    fmsy_warnings
        Those of the warnings that concern the means of F_MSY.
    cut
        ζ, the share of the full rates that the status allows. It follows from `status`.
    pooled_ofl
        For pooled runs, the weighted mean of each run's own OFL.
    doubts
        Those of the warnings that hold for any advice from these draws.
    """

    tier: str
    f_ofl: float
    f_abc: float
    buffer: float
    biomass: float | None
    status: float | None
    ofl: float | None
    max_abc: float | None
    fmsy: Means
    mcse: Mapping[str, float | None]
    warnings: tuple[str, ...]
    fmsy_warnings: tuple[str, ...] = field(metadata={"json": False})
    cut: float = 1.0
    pooled_ofl: float | None = None
    doubts: tuple[str, ...] = field(default=(), metadata={"json": False})

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["cut"] = 1.0 if self.status is None else float(ramp(self.status))

    @property
    def rule(self) -> Ramp:
        return Ramp(self.fmsy.arithmetic, self.fmsy.harmonic)

    @property
    def lasting_findings(self) -> tuple[Finding, ...]:
        """`doubts`, with their codes."""
        return tuple(finding for finding in self.findings if finding.text in self.doubts)

    def catch_at(self, draws: Draws, rate: float | None) -> float | None:
        """The catch if another `rate` stood in for the harmonic mean, under the same ζ."""
        if rate is None or self.biomass is None:
            return None
        cut = rate * self.cut
        return None if why_no_tonnes(draws, cut) else float(share_caught(draws, cut) * self.biomass)


def tier1(draws: Draws) -> Tier1:
    """Tier 1 advice (Thompson 1996).

        F_OFL = ζ·E[F_MSY]        max F_ABC = ζ / E[1/F_MSY]

    ζ is 1 above B_MSY, and (status − 0.05)/0.95 below, down to 0. Each catch is the share of
    biomass that its rate takes, times biomass. Biomass and status are the geometric means of their
    draws, as in Alaska's assessments.

    Parameters
    ----------
    draws
        Weighted draws of one stock, as `melsy.fit` returns them. Catches need biomass among them.

    Examples
    --------
    F_MSY is 0.1 or 0.4, so its arithmetic mean is 0.25, and its harmonic mean 2/(10 + 2.5) = 0.16.

    >>> from posteriors import Draws
    >>> draws = Draws.from_arrays([0.1, 0.4], biomass=1000, status=1.2)
    >>> advice = tier1(draws)
    >>> print(f"{advice.tier}: OFL {advice.ofl:g}, max ABC {advice.max_abc:g}")
    1a: OFL 250, max ABC 160

    At a status of 0.525, ζ is a half.

    >>> advice = tier1(draws.assign(status=0.525))
    >>> print(f"{advice.tier}: OFL {advice.ofl:g}, max ABC {advice.max_abc:g}")
    1b: OFL 125, max ABC 80
    """
    return _advice(draws, with_doubts=True)


def tier1_figures(draws: Draws) -> Tier1:
    """`tier1` without the doubts about a fit, which take most of its time."""
    return _advice(draws, with_doubts=False)


def _advice(draws: Draws, *, with_doubts: bool) -> Tier1:
    means, fmsy_warnings = fmsy_means(draws)
    with np.errstate(divide="ignore"):
        logs = [np.log(draws[name]) if name in draws else None for name in ("biomass", "status")]
    terms = [1 / draws["fmsy"], draws["fmsy"]]
    terms += [np.zeros(len(draws)) if x is None else x for x in logs]

    def figures(inverse: float, mean: float, log_biomass: float, log_status: float) -> list[float]:
        biomass, status = np.exp([log_biomass, log_status])
        ratio = min(1 / (inverse * mean), 1.0)
        f_ofl, f_abc = Ramp(mean, mean * ratio)(status)
        known = why_no_tonnes(draws, f_ofl) is None
        catches = [share_caught(draws, f) * biomass if known else np.nan for f in (f_ofl, f_abc)]
        return [f_ofl, f_abc, 1 - ratio, biomass, status, *catches]

    def by_name(values: Any) -> dict[str, Any]:
        unknown = {name for name in ("biomass", "status") if name not in draws}
        pairs = zip(_FIGURES, values, strict=True)
        return {k: None if k in unknown or np.isnan(x) else float(x) for k, x in pairs}

    centres = np.array([draws.mean(term) for term in terms])
    found = by_name(figures(*centres))
    for name in ("biomass", "status"):
        if name in draws and np.ptp(draws[name]) == 0:
            found[name] = float(draws[name][0])  # a typed status of 1 must not round up to 1a

    def abc_at(log: float) -> float:
        return figures(*(centres + np.array([0, 0, log, log])))[-1] if found["max_abc"] else np.nan

    of_fit = doubts(draws, found["max_abc"], abc_at) if with_doubts else []
    warnings = (*of_fit, *fmsy_warnings)
    found["doubts"] = texts(warnings)
    if found["status"] is None:
        warnings += (
            Finding.warning(
                "no_status",
                "No status is known, so Tier 1a is assumed. Give B/B_MSY with `status`.",
            ),
        )
    if reason := why_no_tonnes(draws, found["f_ofl"]):
        warnings += (Finding.warning("no_tonnes", reason),)
    if found["ofl"] and starts_from_own_ofl(draws):
        warnings += _at_odds_with_own_ofl(draws, found["ofl"], found["f_ofl"] / means.arithmetic)
    if found["ofl"] is not None and draws["run"].any():
        found["pooled_ofl"], doubt = _pooled(draws, found["ofl"])
        warnings += doubt
    return Tier1(
        tier="1" + sub_tier(found["status"]),
        fmsy=means,
        mcse=by_name(draws.mcse_of(figures, *terms)),
        warnings=texts(warnings),
        findings=warnings,
        fmsy_warnings=texts(fmsy_warnings),
        **found,
    )


def _at_odds_with_own_ofl(draws: Draws, ofl: float, cut: float) -> tuple[Finding, ...]:
    """The tonnes come from one figure and P* from another, so the two had better agree."""
    own = cut * draws.mean(draws["ofl"])
    if own / _AT_ODDS <= ofl <= own * _AT_ODDS:
        return ()
    is_cut = cut < 1 - 1e-9
    warning = (
        f"Tier 1's OFL is {rounded(ofl)}, but P* is judged against the source's own, which is "
        f"{rounded(own)}{' after the cut for status' if is_cut else ''}. Check that the biomass "
        "is the one that the rate applies to, and in the same units."
    )
    mend = " If the source's OFL holds a cut already, remove that column."
    return (Finding.warning("ofl_differs", warning + mend if is_cut else warning),)


def _pooled(draws: Draws, ofl: float) -> tuple[float, tuple[Finding, ...]]:
    """The rule takes rate and biomass apart, though runs with a high rate have a small stock."""
    shares, runs = zip(*draws.each_run(), strict=True)
    own = np.array([_ofl(run) for run in runs])
    pooled = float(own @ shares)
    if abs(ofl - pooled) <= _NOTABLE * pooled:
        return pooled, ()
    warning = Finding.warning(
        "ofl_differs",
        f"The runs' own OFLs are {some_of([rounded(x) for x in own])}, with a weighted mean of "
        f"{rounded(pooled)}, yet Tier 1 gives the pool {rounded(ofl)}. It takes the mean rate, "
        "biomass and status apart, though they go together in each run. Consider the weighted "
        "mean, or melsy pstar, which keeps each draw whole.",
    )
    return pooled, (warning,)


def _ofl(draws: Draws) -> float:
    """One run's own OFL, as `tier1` would give it."""
    rate = draws.mean(draws["fmsy"]) * ramp(draws.geometric_mean(draws.get("status", 1)))
    return float(share_caught(draws, rate) * draws.geometric_mean(draws["biomass"]))
