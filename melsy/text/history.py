"""What a user is told of past assessments: what was left out, and what had no history."""

from collections.abc import Iterator, Mapping, Sequence

from posteriors.assessments import revisions
from posteriors.assessments.fit import ErrorFit
from posteriors.assessments.records import Remark
from posteriors.assessments.revisions import Record
from posteriors.diagnostics import Diagnostics
from priors.assessment_error import LOW_PERSISTENCE, LOW_SIGMA
from priors.errors import some_of
from priors.findings import Finding

_MOST_DETAILS = 4
# A reason with something to do about it is a warning, and the rest are notes.
_REMEDIES = {
    revisions.UNLABELLED_CHANGE: (
        "If only the unit differs, convert those figures, or name their unit in a column, units."
    ),
    revisions.FAULTY: "The rest were used.",
    revisions.LARGE: (
        "If the measure changed, as from females to both sexes, sigma is too high: name each "
        "series' measure in a column, description."
    ),
}
_OF_CHANGES = {
    revisions.CONVERTED: "Converted the unit of {}",
    revisions.LARGE: "Counted as error a revision of more than twofold in {}",
}


def reading_remarks(records: Sequence[Record]) -> Iterator[Finding]:
    """One sentence for each reason to leave out, and for each kind of change."""
    for reason, found in _by_reason([x for one in records for x in one.left_out]).items():
        yield _sentence(f"Left out {{}} ({reason})", reason, found)
    for reason, found in _by_reason([x for one in records for x in one.changes]).items():
        opening = _OF_CHANGES.get(reason, f"Did not compare {{}} with earlier ones ({reason})")
        yield _sentence(opening, reason, found)


def fit_remarks(fit: ErrorFit) -> Iterator[Finding]:
    alone = [stock for stock in fit.group_of if stock not in fit.fitted]
    if not fit.fitted:
        yield (
            Finding.warning(
                "no_history",
                "No stock has two assessments that overlap and can be compared, so nothing was "
                "measured: sigma is the default for the stock's group, from past US assessments. "
                "Add earlier assessments of the same years.",
            )
        )
    elif alone:
        yield (
            Finding.warning(
                "no_history",
                f"With one assessment alone, or no overlap that can be compared, {len(alone):,} of "
                f"{len(fit.group_of):,} stocks got the group's figure: {some_of(alone)}.",
            )
        )
    sigmas = {stock: fit.sigma(stock).median for stock in fit.group_of}
    yield from doubts_of(sigmas, fit.estimate("persistence").median)


def doubts_of(by_stock: Mapping[str, float], persistence: float) -> Iterator[Finding]:
    """What makes a fit's sigmas doubtful, wherever they are used."""
    if low := [stock for stock, sigma in by_stock.items() if sigma < LOW_SIGMA]:
        yield (
            Finding.warning(
                "error_too_small",
                f"Sigma is under {LOW_SIGMA}, far less than in US assessments, for {some_of(low)}. "
                "Updates or retrospective peels of one model share its error, and so hide it. If "
                "these are such, use the region's default.",
            )
        )
    if persistence < LOW_PERSISTENCE:
        yield (
            Finding.warning(
                "prior_at_odds",
                f"These errors persist less than the prior expects ({persistence:.2f} after a "
                "year, and lower still without it). So sigma is likely to be too high.",
            )
        )


def describe_sampling(found: Diagnostics) -> str:
    if found.draws is None:
        return "Nothing was fitted: the figures are the priors'."
    return (
        f"{found.draws:,} draws; least effective sample size {found.ess:,.0f}; "
        f"worst R-hat {found.r_hat:.3f}; {found.divergences:,} divergent."
    )


def _by_reason(remarks: Sequence[Remark]) -> dict[str, list[Remark]]:
    found: dict[str, list[Remark]] = {}
    for remark in remarks:
        found.setdefault(remark.reason, []).append(remark)
    return found


def _sentence(opening: str, reason: str, found: Sequence[Remark]) -> Finding:
    text = f"{opening.format(f'{len(found):,} series')}: {_listed(found)}."
    if reason in _REMEDIES:
        return Finding.warning("left_out", f"{text} {_REMEDIES[reason]}")
    return Finding.note("left_out", text)


def _listed(found: Sequence[Remark]) -> str:
    if len(found) <= _MOST_DETAILS:
        return "; ".join(f"{x.stock}, {x.assessment_year} ({x.detail.rstrip('.')})" for x in found)
    years: dict[str, list[int]] = {}
    for remark in found:
        years.setdefault(remark.stock, []).append(remark.assessment_year)
    listed = some_of([f"{stock} ({_years(own)})" for stock, own in years.items()])
    return f"{listed}. --json and --out list each"


def _years(years: Sequence[int]) -> str:
    if len(years) > _MOST_DETAILS:
        return f"{len(years)} from {min(years)} to {max(years)}"
    return ", ".join(map(str, years))
