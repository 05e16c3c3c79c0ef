"""One typed ABC and OFL, with a lognormal true OFL. A council's table is many of these."""

from collections.abc import Iterator, Sequence

from decision.advice.councils import USUAL_CVS
from decision.aversion.utility import MOST_AVERSION
from melsy.commands.implied.stocks import bases_of, buffers_of, labels_of, on_other_rows
from melsy.options import Options, SourceKind, unused_by
from melsy.options.advice import ImpliedOptions
from melsy.results.council.figures import CouncilRow
from melsy.results.council.implied import ImpliedByPair
from melsy.sources.councils.uncertainty import RowErrors
from melsy.sources.readers.specifications.rows import Specification
from priors.errors import some_of
from priors.findings import Finding

READINGS = ("median", "mean", "neutral")


def for_pair(ratio: float, asked: ImpliedOptions, options: Options) -> ImpliedByPair:
    limit = "median" if asked.limit == "ofl" else asked.limit
    one = Specification(0, options.name or "this pair", ratio=ratio)
    error = (finder := RowErrors(options, asked.cv))(one)
    buffers = {name: buffers_of([one], [error], name, options) for name in READINGS}
    readings = {name: x.meanings().each()[0] for name, x in buffers.items()}
    chosen = buffers[limit]
    across = [chosen.with_cv(cv).meanings().each()[0] for cv in USUAL_CVS if error.cv is None]
    row = CouncilRow(
        **vars(readings[limit]) | labels_of(chosen),
        stock=options.name,
        ratio=ratio,
        buffer=1 - ratio,
        limit=limit,
        ofl=asked.ofl,
        abc=asked.abc,
        cv_from=error.cv_from,
        uncertainty=error.uncertainty,
        across_cvs=tuple(across),
        ara_from=None if across else {key: one.ara for key, one in readings.items()},
    )
    warnings = [*finder.remarks(), *on_other_rows([(one, error)], options), *reasons([row])]
    warnings += unused_by(options, SourceKind.TYPED_PAIR)
    if across:
        said = Finding.warning(
            "no_cv", "No CV is given, so P* and ara are given across CVs. Give --cv, or --region."
        )
        warnings.insert(0, said)
    return ImpliedByPair(
        rows=(row,),
        buffers=chosen,
        bases=bases_of([error], finder),
        findings=tuple(warnings),
        source={"description": "a typed pair"},
    )


def reasons(rows: Sequence[CouncilRow]) -> Iterator[Finding]:
    """Why an ara or an rra is missing."""
    readings = [(row.label or "this pair", x) for row in rows for x in row.across_cvs or [row]]
    if beyond := list(dict.fromkeys(label for label, x in readings if x.ara_beyond)):
        yield Finding.note(
            "no_answer",
            f"No ara between −{MOST_AVERSION} and {MOST_AVERSION} explains the buffer of "
            f"{some_of(beyond)}{', at some CVs' if any(row.across_cvs for row in rows) else ''}. "
            "Where the OFL is precise, there is little risk for a buffer to avoid.",
        )
    if any(x.rra is None for _, x in readings):
        yield Finding.note(
            "no_answer",
            "No relative aversion fits where the JSON's rra is null. At rra 1 the best rate is the "
            "harmonic mean, and no higher rra has a best rate.",
        )
