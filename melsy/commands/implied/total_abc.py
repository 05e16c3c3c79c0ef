"""`melsy tradeoff` on a council's table: its total ABC, if every stock shared each ara."""

import statistics
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from decision.advice.councils import USUAL_CVS, Buffers
from melsy.commands import aversion
from melsy.commands.implied.stocks import Council, labels_of
from melsy.options import Options
from melsy.options.advice import TradeoffOptions
from melsy.results.council.tradeoff import CouncilTradeoff, Today, TotalRow
from melsy.sources.readers.specifications import Specifications
from posteriors.arrays import Floats
from posteriors.fitting import Progress
from priors.errors import InputError, check_range, some_of
from priors.findings import Finding

_ARAS = (0, 1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64)


def council_tradeoff(
    found: Specifications, asked: TradeoffOptions, options: Options, progress: Progress
) -> CouncilTradeoff:
    if asked.rra is not None or asked.years is not None:
        flag = "--years" if asked.rra is None else "--rra"
        raise InputError(f"{flag} does not apply to a council's table; use --ara, and --year.")
    if asked.cv is not None:
        check_range("--cv", asked.cv, at_least=0.001, at_most=9)
    council = Council(found, asked, options, progress)
    if council.catches.today().abc is None:
        raise InputError(f"{council.listing.name}: a total needs every row's OFL. Add them.")
    own = council.buffers.part(council.now)
    curves: dict[float | None, Buffers] = {None: own}
    if np.isnan(own.cv).all():
        low, middle, high = min(USUAL_CVS), statistics.median(USUAL_CVS), max(USUAL_CVS)
        curves = {cv: own.with_cv(cv) for cv in (low, middle, high)}
    today = [
        Today(cv, council.catches.ara_of_today(partial(_wanted, council, buffers)))
        for cv, buffers in curves.items()
    ]
    aras = [one.aversion for one in aversion.utilities(asked.ara, None, _span(today))]
    return CouncilTradeoff(
        **council.common(),
        rows=tuple(row for cv, x in curves.items() for row in _rows(council, x, cv, aras)),
        today=tuple(today),
        findings=(*_without_cvs(council, own), *council.findings()),
    )


def _wanted(council: Council, buffers: Buffers, ara: float) -> Floats:
    return council.wanted(buffers.ratio_at_ara(ara))


def _span(today: Sequence[Today]) -> list[float]:
    """From 0, but always past today's."""
    found = [one.ara for one in today if one.ara is not None]
    below = [ara for ara in (-100, -32, -16, -8, -4, -2, -1) if ara >= 2 * min([0, *found]) - 1]
    beyond = [100] if max([0, *found]) > _ARAS[-1] else []
    return [*(below if min([0, *found]) < 0 else ()), *_ARAS, *beyond]


def _rows(
    council: Council, buffers: Buffers, cv: float | None, aras: Sequence[float]
) -> Iterator[TotalRow]:
    neutral = council.catches.total(_wanted(council, buffers, 0))
    for ara in aras:
        total = council.catches.total(_wanted(council, buffers, ara))
        yield TotalRow(
            **{key: value for key, value in vars(total).items() if key != "buffer"},
            buffer=total.buffer_from(neutral),
            **labels_of(buffers),
            stock=council.options.name or council.listing.name,
            ara=ara,
            cv=cv,
            buffer_from_ofl=total.buffer,
        )


def _without_cvs(council: Council, own: Buffers) -> Iterator[Finding]:
    lacking = [council.counted[i].label for i in np.flatnonzero(np.isnan(own.cv))]
    remedy = "Give --region or --history, or add a column 'cv' or 'source'."
    if len(lacking) == own.cv.size:
        yield Finding.warning("no_cv", f"No row has a CV, so the total is given at three. {remedy}")
    elif lacking:
        yield Finding.warning(
            "no_cv",
            f"These have no CV, and keep today's ABC at every ara: {some_of(lacking)}. {remedy}",
        )
