"""One typed ABC and OFL, with a lognormal true OFL. A council's table is many of these."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from decision.councils import USUAL_CVS, Buffers
from decision.size_error import extra_error
from decision.utility import MOST_AVERSION
from melsy.options import Options
from melsy.options.advice import ImpliedOptions
from melsy.results.council import CouncilRow, ImpliedByPair
from posteriors.shapes import FOX, parse_shape, shape_name
from priors.errors import Note, some_of

READINGS = ("median", "mean", "neutral")
_READ = ("name", "shape", "extra_cv")


def for_pair(ratio: float, asked: ImpliedOptions, options: Options) -> ImpliedByPair:
    limit = "median" if asked.limit == "ofl" else asked.limit
    buffers = buffers_of([ratio] * len(READINGS), [asked.cv] * len(READINGS), READINGS, options)
    readings = dict(zip(READINGS, buffers.meanings().each(), strict=True))
    chosen = buffers.part(np.array([READINGS.index(limit)]))
    across = [chosen.with_cv(cv).meanings().each()[0] for cv in USUAL_CVS if asked.cv is None]
    row = CouncilRow(
        **vars(readings[limit]) | labels_of(buffers),
        stock=options.name,
        ratio=ratio,
        buffer=1 - ratio,
        limit=limit,
        ofl=asked.ofl,
        abc=asked.abc,
        across_cvs=tuple(across),
        ara_from=None if across else {key: one.ara for key, one in readings.items()},
    )
    unread = sorted(set(options.stated()) - set(_READ))
    warnings = [*reasons([row]), *options.unused(*unread, because="there is no SOURCE")]
    if across:
        warnings.insert(0, "No CV is given, so P* and ara are given across CVs. Give --cv.")
    return ImpliedByPair(
        rows=(row,),
        buffers=chosen,
        warnings=tuple(warnings),
        source={"description": "a typed pair"},
    )


def buffers_of(
    ratios: Sequence[float | None],
    cvs: Sequence[float | None],
    limits: Sequence[str],
    options: Options,
) -> Buffers:
    shape = FOX if options.shape is None else parse_shape(options.shape)
    columns = np.array(ratios, dtype=float), np.array(cvs, dtype=float), np.array(limits)
    return Buffers(*columns, shape, options.extra_cv or 0.0)


def labels_of(buffers: Buffers) -> dict[str, Any]:
    extra = (extra_error(buffers.extra_cv),) if buffers.extra_cv else ()
    model = f"equilibrium {shape_name(buffers.shape)} curve"
    return {"model": model, "includes": ("the OFL, lognormal", *extra)}


def reasons(rows: Sequence[CouncilRow]) -> Iterator[str]:
    """Why an ara or an rra is missing."""
    readings = [(row.label or "this pair", x) for row in rows for x in row.across_cvs or [row]]
    if beyond := list(dict.fromkeys(label for label, x in readings if x.ara_beyond)):
        yield Note(
            f"No ara between −{MOST_AVERSION} and {MOST_AVERSION} explains the buffer of "
            f"{some_of(beyond)}{', at some CVs' if any(row.across_cvs for row in rows) else ''}. "
            "Where the OFL is precise, there is little risk for a buffer to avoid."
        )
    if any(x.rra is None for _, x in readings):
        yield Note(
            "Where no rra is given, none fits. At rra 1 the best rate is the harmonic mean, and no "
            "higher rra has a best rate."
        )
