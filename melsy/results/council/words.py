"""A council's finding, in sentences that a council member can follow."""

import math
from collections.abc import Sequence

from decision.advice.council_totals import STAKE, price_of_certainty
from decision.advice.councils import Reading
from melsy.results.budget import RESTS_ON
from melsy.results.council.figures import (
    Basis,
    CouncilFigures,
    CouncilRow,
    OfCouncil,
    Sharing,
    reading_of,
)
from melsy.text.digits import amount, as_given, number, percent
from priors.errors import some_of

MEANING = (
    "P* is the chance that the ABC exceeds a lognormal true OFL. The ara is the absolute risk "
    "aversion at which that ABC is the best catch: 0 is neutral, and below 0 seeks risk."
)
_OWN = {
    "table": "the row's CV or sigma",
    "--cv": "the one that was typed",
    "source": "that in the assessment's file",
    "max ABC": "F_MSY's error, as Tier 1's max ABC gives it",
}
_NO_CHANGE = 5e-7  # of the figure that changes


def ara_text(reading: Reading | CouncilRow) -> str:
    if reading.ara_beyond:
        return f"{'>' if reading.ara_beyond > 0 else '<'}{math.trunc(reading.ara_beyond)}"
    return number(reading.ara, 0.01, digits=3) if abs(reading.ara or 1) >= 0.01 else "0.00"


def catch_text(value: float | None) -> str:
    if value is None:
        return ""
    return as_given(value) if value >= 0.001 or not value else number(value, digits=2)


def change_text(change: float | None, of: float | None) -> str:
    """With a sign, and to no finer a place than the figure that it is a change `of`."""
    if change is None:
        return ""
    places = 0 if (of or 0) >= 100 else 3 - math.floor(math.log10(of or 1))
    return f"{change:+,.{places}f}" if round(change, places) else "0"


def across(readings: Sequence[Reading]) -> str:
    low, *_, high = readings
    return (
        f"anything from ara {ara_text(low)}, if the OFL's CV is {low.cv:g}, to {ara_text(high)}, "
        f"if it is {high.cv:g}"
    )


def shared_name(one: Sharing) -> str:
    names = {
        "ara": f"ara {ara_text(Reading(None, None, one.value, None))}",
        "p_star": f"P* {one.value:.2f}" if one.is_median else f"P* {one.value:g}",
        "buffer": f"buffer {percent(one.value)}",
    }
    return names[one.basis] if one.is_median or one.basis != "ara" else f"ara {one.value:g}"


def ara_in_words(ara: float | None) -> str:
    """A bet small enough to mean something at an ara of 20, as well as at 1."""
    bet = f"even odds of a long-run yield {STAKE:.0%} higher or {STAKE:.0%} lower"
    scale = (
        f"To be rid of {bet}, a manager with ara 1 would give up {percent(price_of_certainty(1))} "
        f"of the yield, and one with ara 20, {percent(price_of_certainty(20))}."
    )
    if ara is None or round(ara) in (1, 20):
        return scale
    at, price = ara_text(Reading(None, None, ara, None)), percent(abs(price_of_certainty(ara)))
    would = f"give up {price}" if ara >= 0 else f"rather give up {price} to take the bet"
    return f"{scale} At this council's median, {at}, one would {would}."


def bases_note(bases: Sequence[Basis]) -> list[str]:
    """What each word in the column "CV from" means, and the row of the budget that it gives."""

    def one(basis: Basis) -> str:
        parts = [_OWN.get(word) or basis.sigma or word for word in basis.cv_from.split(" + ")]
        count = f"{basis.stocks} stock{'s' if basis.stocks > 1 else ''}"
        row = f"; {RESTS_ON[basis.uncertainty]}" if len(rows) > 1 else ""
        return f'CV from "{basis.cv_from}" ({count}): {", with ".join(parts)}{row}.'

    rows = {basis.uncertainty for basis in bases}
    said = [*map(one, bases)]
    if any(x.sigma and x.cv_from != "category" and " + " not in x.cv_from for x in bases):
        said.append(
            "Alone, a σ measured on biomass lacks the error in the fishing rate. So it is a floor "
            "for the OFL's, and the true ara may be lower."
        )
    return [" ".join(said)] if said else []


def rests_on(bases: Sequence[Basis]) -> str:
    """No ara stands without the uncertainty that it rests on."""
    rows = dict.fromkeys(basis.uncertainty for basis in bases)
    return f"{' or '.join(RESTS_ON[row] for row in rows)} ({_cvs(bases)})"


def _cvs(bases: Sequence[Basis]) -> str:
    ends = [cv for basis in bases for cv in basis.cv_range]
    low, high = number(min(ends), digits=2), number(max(ends), digits=2)
    return f"a CV of {low}" if low == high else f"CVs of {low} to {high}"


def totals_sentence(council: OfCouncil) -> str:
    totals = council.totals
    if totals.ofl is None or totals.abc is None:
        return ""
    ofl, abc, tac = (weight(x, council) for x in (totals.ofl, totals.abc, totals.tac))
    figures = f"{ofl}, ABC of {abc} and {council.tac_name} of {tac}"
    figures = f"{ofl} and ABC of {abc}" if totals.tac is None else figures
    who = (
        "The one stock has an" if totals.stocks == 1 else f"The {totals.stocks} stocks have a total"
    )
    rows = "1 row" if totals.unread == 1 else f"{totals.unread} rows"
    short = f" That leaves out {rows} that could not be read." if totals.unread else ""
    return f"{who} OFL of {figures}.{short}"


def weight(value: float | None, council: OfCouncil) -> str:
    return amount(catch_text(value), council.units)


def finding(council: CouncilFigures) -> str:
    """The bottom line, and then what the buffers imply."""
    first = totals_sentence(council), _sharing(council), _cap(council)
    second = _buffers(council), _implied(council), _standing_out(council)
    return "\n".join(" ".join(filter(None, parts)) for parts in (first, second)).strip()


def parts_sentence(council: CouncilFigures) -> str:
    """The rule's part of the buffers, and the committee's."""
    parts = [(x.ofl or 0, x.at_max_abc.committee_buffer) for x in council.rows if x.at_max_abc]
    if not parts:
        return ""
    below = [ofl * buffer for ofl, buffer in parts if buffer > _NO_CHANGE]
    by = f", by {weight(sum(below), council)} in all" if sum(below) else ""
    return (
        f"The max ABC is known for {len(parts)} of the {council.totals.stocks} stocks. The "
        f"committee went below it for {len(below) or 'none'}{by}."
    )


def _sharing(council: CouncilFigures) -> str:
    abc = council.totals.abc
    if not abc or (council.totals.stocks == 1 and all(x.is_median for x in council.sharing)):
        return ""

    def named(one: Sharing) -> str:
        return f"the median {shared_name(one)}" if one.is_median else shared_name(one)

    def moves(one: Sharing) -> str:
        change = one.change or 0
        size = change_text(abs(change), abc).lstrip("+")
        way = "rise" if change > 0 else "fall"
        by = f"{way} by {amount(size, council.units)} ({percent(abs(change) / abc)})"
        return "not change" if size == "0" else by

    first, *others = council.shown_sharing
    more = "".join(f"; at {named(one)}, it would {moves(one)}" for one in others)
    on = f" (on {_cvs(council.bases)})" if council.bases and first.basis != "buffer" else ""
    return f"If all shared {named(first)}{on}, the total ABC would {moves(first)}{more}."


def _cap(council: CouncilFigures) -> str:
    cap, abc = council.totals.cap, council.totals.abc
    if cap is None or abc is None:
        return ""
    named, each = f"the cap of {weight(cap, council)}", council.shown_sharing
    totals = [abc, *(one.abc or 0 for one in each)]
    if min(totals) >= cap:
        return f"The total that can be caught would not change: the ABCs would still pass {named}."
    if max(totals) <= cap:
        return f"The ABCs would stay within {named}, so every change can be caught."
    catches = " and ".join(f"{weight(x.catch, council)} at {shared_name(x)}" for x in each)
    return f"Under {named}, {weight(min(abc, cap), council)} can be caught today, and {catches}."


def _buffers(council: CouncilFigures) -> str:
    rows = sorted((x for x in council.rows if x.has_buffer), key=lambda row: row.buffer or 0)
    if len(rows) == 1:
        return f"The buffer is {percent(rows[0].buffer)}."
    ends = " to ".join(f"{percent(row.buffer)}, for {row.label}," for row in (rows[0], rows[-1]))
    median = percent(council.medians[-1]["buffer"])
    return f"The {len(rows)} buffers run from {ends} with a median of {median}."


def _implied(council: CouncilFigures) -> str:
    overall = council.medians[-1]
    if overall["cv"] is None:
        return f"No CV is given, so that implies {across(overall['across_cvs'])}."
    rows = [row for row in council.rows if row.has_buffer and row.cv]
    rows.sort(key=lambda row: row.ara_beyond or row.ara or 0)
    which = f"For the {len(rows)} with a CV, on" if overall["unanswered"] else "On"
    on = f"{which} {rests_on(council.bases)}"
    middle = ara_text(reading_of(overall))
    if len(rows) == 1:
        return f"{on}, that implies ara {middle} and a P* of {overall['p_star']:.2f}."
    median = "" if middle == number(None) else f", with a median of {middle}"
    return (
        f"{on}, they imply aras from {ara_text(rows[0])} to {ara_text(rows[-1])}{median}. "
        "Consistent buffers would share one."
    )


def _standing_out(council: CouncilFigures) -> str:
    labels = [row.label for row in council.rows if row.stands_out]
    if len(labels) > 4:
        return f"{len(labels)} stocks stand out from the rest, and are marked."
    return f"Standing out from the rest: {some_of(labels)}." if labels else ""
