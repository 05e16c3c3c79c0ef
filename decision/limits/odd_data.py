"""Single values that are far out of line: a catch, or an index that the fit does not believe.

The tests and their thresholds are melsy's own.
"""

from collections.abc import Callable, Iterator

import numpy as np

from posteriors.history import History
from posteriors.models import catches
from posteriors.series import Series
from priors.errors import rounded
from priors.findings import Finding

ODD_CATCH = 5  # times the catches on either side
ODD_SCORE = 4  # standard deviations of the index's other values
FEWEST_VALUES = 5  # for the others to judge one by
LEAST_EXTRA_SD = 0.05
RECENT = 3  # last years, in which a value still speaks of today's stock
GROSS = 5  # times what the fit expects: a likely slip, in any year


def odd_catch(series: Series) -> Iterator[Finding]:
    """The latest catch that is far from all, or all but one, of those within three years.

    In the last years any such catch moves the advice. Before them it must be large for the fishery.
    A last catch of 0, straight after a going fishery, may only be holding a place.
    """
    catch, peak = series.catch, catches.peak_catch(series.catch)
    if catch[-1] == 0 and catch[-1 - RECENT : -1].min() > peak / 20:
        said = (
            f"The last catch, in {series.years[-1]}, is 0, and is fitted as a closure. If that "
            "year's catch is only not known yet, leave its cell empty."
        )
        yield Finding.serious("odd_catch", said)
        return
    for place in reversed(range(catch.size)):
        around = np.sort(np.r_[catch[max(place - 3, 0) : place], catch[place + 1 : place + 4]])
        if around.size < 3 or not (catch[place] and around.all()):  # a closure is no slip
            continue
        large = 0 if place >= catch.size - RECENT else peak / 4
        is_spike = catch[place] > max(ODD_CATCH * around[-2], 2 * large)
        # A fishery's first catches are often small.
        is_dip = place > 1 and around[1] > max(ODD_CATCH * catch[place], large)
        if is_spike or is_dip:
            is_exact = series.catch_log_se is None or not series.catch_log_se[place]
            taken = "as given" if is_exact else "as true within its CV"
            yield Finding.serious(
                "odd_catch",
                f"The catch in {series.years[place]}, {catch[place]:,.6g}, is "
                f"{catch[place] / np.median(around):.2g} times those of the years around it. "
                f"The fit takes it {taken}, and it can move the advice a long way. Check it.",
            )
            return


def odd_index(past: History, abc_at: Callable[[float], float]) -> Iterator[Finding]:
    """`abc_at` gives the max ABC for a stock that is larger by this log.

    One such value widens its index's estimated error. So it is judged by the other values'.
    """
    found = []
    latest = max(index.years[-1] for index in past.series.abundance)
    for index in past.series.abundance:
        gaps = np.log(index.at_most) - past.expected_log[index.name].mean(axis=0)
        if (index := index.where(kept := ~index.is_zero | (gaps < 0))).years.size < FEWEST_VALUES:
            continue  # a zero is odd only where the fit expects more than the least that was seen
        gaps, stated = gaps[kept], np.nan_to_num(index.log_se) ** 2
        excess = (gaps - np.median(gaps)) ** 2 - stated
        of_others = (excess.sum() - excess) / (excess.size - 1)
        scores = np.abs(gaps) / np.sqrt(stated + np.maximum(of_others, LEAST_EXTRA_SD**2))
        matters = (index.years > latest - RECENT) | (np.abs(gaps) > np.log(GROSS))
        for place in np.flatnonzero((scores > ODD_SCORE) & matters):
            found.append((index.years[place], index.name, index.values[place], gaps[place]))
    if not found:
        return
    year, name, value, gap = max(found)
    believed = abc_at(gap) if year > latest - RECENT else np.nan
    is_effort = past.series.indices[past.series.index_names.index(name)].is_effort
    what = f"the catch per unit of {name!r}" if is_effort else f"index {name!r}"
    size = f"{value:,.6g} is" if value else "0 stands for under"
    said = (
        f"The fit does not believe {what} in {year}: {size} {np.exp(gap):.2g} "
        "times what it expects. It may have moved the advice even so: check that value, and fit "
        "again without it."
    )
    if not np.isnan(believed):
        abc = rounded(believed, 2)
        said += f" Taken at its word, over all else, it gives a max ABC near {abc}."
    yield Finding.serious("odd_index", said)
