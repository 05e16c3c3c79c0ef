"""Signs that a fit's advice may be far out, which need no further fit to see.

The tests and their thresholds are melsy's own. docs/track-record.md says how often each sign
appears on real stocks, and how large the errors then are.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from decision.limits.odd_data import odd_catch, odd_index
from decision.limits.size_error import log_sd
from posteriors.checks.misfit import fit_checks, misfit_warning
from posteriors.checks.reweighting import HARDLY, share_from_data
from posteriors.draws import Draws
from posteriors.history import history
from posteriors.models import Model, catches
from posteriors.models.contrast import flatness
from posteriors.series import Series
from priors.families import Lognormal
from priors.findings import Finding

SEVERAL = 3  # times the recent catch
WIDEST_STATUS = 10  # the top of the 90% interval over its foot
MOST_DEPLETION = 1.2  # of carrying capacity
FALLEN = 0.2  # of the peak catch
FLAT = 0.5  # as `flatness` has it
TIGHT = 0.22  # a log sd of F_MSY that gives a buffer under 5%
_PATHS = 500
RECENT = 5  # years before the last catch
UNSEEN = 4  # last years with no index; most surveys come round sooner

_STATE_STATUS = "a prior on a recent year's status ([priors.status] in a stock file)"
_CHECK_STATUS = "check the stated prior on its recent status"


def doubts(
    draws: Draws, max_abc: float | None, abc_at: Callable[[float], float] = lambda log: np.nan
) -> list[Finding]:
    """There are none for draws that come with no catches.

    `abc_at` gives the max ABC for a stock that is larger by this log.
    """
    model, catch = draws.fit.model if draws.fit else None, draws.past_catches
    if not catch.size:
        return []
    has_scale = model is not None and any(isinstance(x, Lognormal) for x in model.index_ratios)
    is_stated = model is not None and _has_recent(model.series, model.priors.dated_years)
    on_status = _CHECK_STATUS if is_stated else f"state {_STATE_STATUS}"
    found = [*_of_catch(catch, max_abc or 0.0, on_status, has_scale=has_scale)]
    if draws.varies("status"):
        found += _of_status(draws, catch, on_status)
    if model is None:
        return found
    found += _of_a_tight_prior(draws, model)
    if not is_stated and (draws.varies("status") or draws.varies("biomass")):
        found += _of_indices(model)
    odd = list(odd_catch(model.series))
    if "biomass_by_year" in draws:
        odd += odd_index(history(draws, _PATHS), abc_at)
        if draws.varies("biomass") and not (has_scale or is_stated):
            found += _of_contrast(model.series)
    if "biomass_by_year" in draws or model.keeps_its_rate:  # or else the draws lost their past
        found += misfit_warning(fit_checks(draws)[0])
    return [*odd, *found, *_of_learning(draws)]


def _of_a_tight_prior(draws: Draws, model: Model) -> Iterator[Finding]:
    """Tier 1's buffer for a lognormal F_MSY is 1 − exp(−sd²), so its prior can all but set it."""
    prior = model.priors.fmsy
    if not (isinstance(prior, Lognormal) and draws.varies("fmsy")):
        return
    if max(prior.log_sd, log_sd(draws, draws["fmsy"])) < TIGHT:
        yield Finding.serious(
            "tight_prior",
            f"The stated prior on F_MSY, or on r, gives F_MSY a log sd of only {prior.log_sd:.2g}. "
            "That nearly removes Tier 1's buffer, which rests on F_MSY's error alone. If the prior "
            "was made tight only to help a fit converge, widen it to what is really known.",
        )


def _has_recent(series: Series, years: Iterable[int]) -> bool:
    return any(year >= series.years[-1] - RECENT for year in years)


def _of_indices(model: Model) -> Iterator[Finding]:
    """An index of two values shows no more than one change, unless its catchability is stated."""
    series = model.series
    each = zip(series.abundance, model.index_ratios, strict=True)
    telling = [x for x, q in each if len(set(x.years)) > 2 or isinstance(q, Lognormal)]
    telling = telling or [*series.abundance]
    last = max(int(index.years[-1]) for index in telling)
    if (unseen := series.years[-1] - last) > 1:
        but = "" if len(telling) == len(series.indices) else " of three values or more"
        kind = Finding.serious if unseen >= UNSEEN else Finding.note
        yield kind(
            "old_index",
            f"No index{but} is later than {last}, though the catches run to "
            f"{series.years[-1]}. So the last {unseen} years rest on catch alone, and today's "
            f"stock may be outside its interval. Add a later index, or {_STATE_STATUS}.",
        )


def _of_contrast(series: Series) -> Iterator[Finding]:
    """A stock's size shows in how it answers to its catches. One that never moved shows none."""
    if flatness(series) > FLAT:
        yield Finding.serious(
            "flat_stock",
            "The indices have moved little, beyond their noise, so the data cannot tell light "
            "fishing from heavy. If the stock is hardly fished, its OFL may be many times this "
            "one. State a prior on a survey's catchability.",
        )


def _of_catch(
    catch: np.ndarray, max_abc: float, on_status: str, *, has_scale: bool
) -> Iterator[Finding]:
    recent = catches.recent_catch(catch)
    if max_abc > catch.max():
        times = f"{max_abc / catch.max():.1f} times the largest"
        mend = "No data show how the stock would bear that, so raise the catch in steps. " + (
            "The figure rests on the survey's scale: check the prior on its catchability."
            if has_scale
            else "A prior on a survey's catchability would test the figure."
        )
        yield Finding.serious(
            "above_past_catch", f"The max ABC is above every past catch: {times}. {mend}"
        )
    elif max_abc > SEVERAL * recent:
        size = f"{max_abc / recent:.1f} times" if recent else "far above"
        said = f"The max ABC is {size} the mean catch of the last {catches.FEW_YEARS} years."
        mend = f"Ask why catches are low. If it is because the stock is, {on_status}."
        yield Finding.serious("above_recent_catch", f"{said} {mend}")


def _of_status(draws: Draws, catch: np.ndarray, on_status: str) -> Iterator[Finding]:
    fallen = catches.recent_catch(catch) / catches.peak_catch(catch)
    if fallen < FALLEN and draws.geometric_mean(draws["status"]) > 1:
        yield Finding.serious(
            "fallen_catch",
            f"Catches have fallen to {fallen:.0%} of their peak, yet the fit puts the stock above "
            "B_MSY. It cannot tell a cut in quota from a collapse that no index saw. Add an index "
            f"that reaches back to the peak, or {on_status}.",
        )
    low, high = draws.interval(draws["status"])
    if high > WIDEST_STATUS * low:
        yield Finding.serious(
            "vague_status",
            f"Status is hardly known: its 90% interval runs from {low:.2g} to {high:.2g}, more "
            f"than tenfold. Add a longer index, or {on_status}.",
        )
    if not (draws.varies("biomass") and "capacity" in draws):
        return
    if (depletion := draws.geometric_mean(draws["biomass"] / draws["capacity"])) > MOST_DEPLETION:
        yield Finding.serious(
            "above_capacity",
            f"The stock ends at {depletion:.1f} times its carrying capacity, so the ABC draws on "
            "a surplus that would not last. Check whether an index's catchability has risen, and "
            "split it there if so.",
        )


def _of_learning(draws: Draws) -> Iterator[Finding]:
    assert draws.fit is not None
    share = draws.fit.model.size_from_data(draws) if draws.varies("biomass") else None
    if share is not None and share < HARDLY:
        yield Finding.note(
            "size_from_prior",
            "The data hardly inform the stock's size, so the tonnes are mostly the priors': a "
            f"stock twice as large in the priors would have {2 ** (1 - share):.1f} times the ABC. "
            "A prior on a survey's catchability would help most.",
        )
    if (share := share_from_data(draws)) is not None and share < HARDLY:
        mend = (
            "Check the grounds for the prior that was stated"
            if draws.fit.model.priors.fmsy
            else "State that prior from the stock's life history (priors.fmsy in a stock file)"
        )
        yield Finding.note(
            "fmsy_from_prior",
            f"The data hardly inform F_MSY: they remove {max(share, 0):.0%} of the prior's "
            f"variance of its log, so the buffer is mostly the prior's. {mend}, and see "
            "melsy check.",
        )
