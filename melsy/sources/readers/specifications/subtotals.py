"""Finding the rows of one year that sum others, by their label or by their figures."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, combinations, takewhile

from melsy.sources.readers.specifications.rows import TOTAL_WORD, Specification
from melsy.text.digits import as_given
from priors.errors import some_of
from priors.findings import Finding

Rows = Sequence[Specification]
_REMARK = re.compile(r"\([^()]*\S \w+ \S[^()]*\)")  # three words or more
_MEND = "write {} beside it in a column 'is_total'"
_ALL_AREAS = re.compile(r"all( areas)?$|overall$|.*\bcombined\b", re.IGNORECASE)
_MOST_AREAS = 8  # of one stock, for every set of them to be tried
_MOST_SHARES = 30
_CLOSE = 0.005  # no rounding takes a sum further off than this share


@lru_cache(maxsize=4096)
def family_of(stock: str) -> str:
    """A stock's name, which its areas and their total share."""
    return " ".join(re.findall(r"[^\W_]+", TOTAL_WORD.sub("", stock))).casefold()


def families(rows: Iterable[Specification]) -> list[list[Specification]]:
    found = defaultdict(list)
    for one in rows:
        found[family_of(one.stock)].append(one)
    return list(found.values())


def adds_up(total: float | None, parts: Sequence[float | None]) -> bool:
    return total is not None and _is_near(total, sum(filter(None, parts)), len(parts))


def is_labelled(one: Specification) -> bool:
    """Inside a remark in brackets, as in "(with total discards)", the word is no label."""
    label = _REMARK.sub("", f"{one.stock} {one.area}")
    return bool(TOTAL_WORD.search(label) or _ALL_AREAS.match(one.area or ""))


def with_totals_marked(
    rows: Rows, groupings: Sequence[Sequence[str]]
) -> tuple[list[Specification], list[Finding]]:
    """And what the user should know. `groupings` are the texts of the table's other columns."""
    rows = _with_shares_named(rows)
    search = _Search([one for one in rows if one.ratio is not None])
    search.by_label(rows)
    search.within_stocks()
    for texts in groupings:
        search.within_groups(texts, groupings)
    search.by_place()
    marked = [replace(one, is_total=True) if one.row in search.totals else one for one in rows]
    return marked, list(search.remarks())


def _with_shares_named(rows: Rows) -> list[Specification]:
    """Rows with no OFL, whose ABCs sum to that of the row beside them, are that stock's areas.

    Where the stock's own row says only Total, it takes their name.
    """
    named = list(rows)
    owners = {family_of(one.stock) for one in rows if one.ofl}
    for i, one in enumerate(rows):
        for step in (-1, 1) if one.ofl and one.abc else ():
            run = _shares_beside(rows, i, step)
            if run and not family_of(one.stock) and len({rows[j].stock for j in run}) == 1:
                area = one.area or one.stock
                named[i] = replace(one, stock=rows[run[0]].stock, area=area)
            elif not any(family_of(rows[j].stock) in owners for j in run):
                for j in run:
                    named[j] = replace(rows[j], stock=one.stock, area=rows[j].label)
    return named


def _shares_beside(rows: Rows, start: int, step: int) -> list[int]:
    run, place = list[int](), start + step
    while 0 <= place < len(rows) and rows[place].lacks == "OFL" and len(run) < _MOST_SHARES:
        run.append(place)
        if len(run) > 1 and adds_up(rows[start].abc, [rows[j].abc for j in run]):
            return run
        place += step
    return []


class _Search:
    """`totals` holds the rows found so far, by their place in the table."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.totals = {one.row for one in rows if one.marked}
        self._labelled: list[Specification] = []
        self._doubts: list[str] = []

    def by_label(self, every: Rows) -> None:
        """A row named Total is the stock itself, where the areas that it sums have no OFL."""
        places = {one.row: i for i, one in enumerate(every)}
        for family in families(every):
            own = sorted((x for x in family if x.ratio is not None), key=lambda x: x.ofl or 0)
            is_named = bool(family_of(family[0].stock))
            has_own_total = is_named and own[2:] and _is_sum(own[-1], own[:-1])
            for one in own[-1:] if has_own_total else own:
                if one.marked is not None or not is_labelled(one):
                    continue
                if is_named and not has_own_total and _shares_beside(every, places[one.row], -1):
                    continue
                has_parts = not all(map(is_labelled, own)) or one.label != own[0].label
                stands_alone = TOTAL_WORD.search(one.stock) and all(map(is_labelled, family))
                if has_parts or stands_alone or not is_named:
                    self.totals.add(one.row)
                    self._labelled.append(one)

    def within_stocks(self) -> None:
        """Such as a stock in two areas, and in both together."""
        for family in (family for family in families(self._stocks()) if family[1:]):
            smaller, so_far = list[Specification](), 0.0
            for one in sorted(family, key=lambda one: one.ofl or 0):
                if _is_near(one.ofl or 0, so_far, len(smaller)) and self._sums(one, smaller):
                    self._take(one, smaller, is_sure=_is_no_chance(one, smaller))
                elif parts := self._some_that_sum(one, smaller):
                    self._judge(one, parts)
                elif one.marked is None and _is_nearly_sum(one, smaller, so_far):
                    self._doubts.append(
                        f"{one.label} has about the OFL of its stock's other rows together, but "
                        f"was counted too. If it is their total, {_MEND.format('yes')}."
                    )
                if one.row not in self.totals:
                    smaller.append(one)
                    so_far += one.ofl or 0

    def within_groups(self, texts: Sequence[str], every: Sequence[Sequence[str]]) -> None:
        """Such as the stocks of a complex, which share a code with it or name it."""
        groups, stocks, names = defaultdict(list), self._stocks(), set(texts)
        for one in stocks:
            if key := one.stock if one.stock in names else texts[one.row]:
                groups[key].append(one)
        ranked = [sorted(x, key=lambda one: -(one.ofl or 0)) for x in groups.values() if x[1:]]
        exact = [x for x in ranked if self._sums(x[0], x[1:]) and _is_no_chance(x[0], x[1:])]
        for top, *parts in exact:
            self._take(top, parts, is_sure=len(exact) > 1)
        # Once a column is seen to hold complexes, one whose stocks are not all listed shows too.
        blank = [column for column in every if not any(column[x[0].row] for x in exact)]
        for top, *parts in ranked if exact[1:] else ():
            is_like = any(not x[top.row] and all(x[y.row] for y in parts) for x in blank)
            is_larger = (top.ofl or 0) > sum(x.ofl or 0 for x in parts)
            is_open = top.row not in self.totals and top.marked is None
            if is_open and is_larger and (is_like or _is_bare(top, parts)):
                self.totals.add(top.row)
                self._doubts.append(_short(top, parts))

    def by_place(self) -> None:
        """A sum of the rows just above or just below, or of all the others."""
        for from_below in (False, True):
            seen, sums = list[Specification](), [0.0]
            for one in reversed(self._stocks()) if from_below else self._stocks():
                parts = _last_that_sum(one, seen, sums)
                if not (self._sums(one, parts) and self._judge(one, parts)):
                    seen.append(one)
                    sums.append(sums[-1] + (one.ofl or 0))
        if stocks := sorted(self._stocks(), key=lambda one: one.ofl or 0):
            *others, largest = stocks
            if self._sums(largest, others):
                self._judge(largest, others)

    def remarks(self) -> Iterator[Finding]:
        if found := [one.label for one in self.rows if one.row in self.totals]:
            yield Finding.note(
                "as_read", f"These rows sum others, and are not counted: {some_of(found)}."
            )
        yield from (Finding.warning("guess", x) for x in dict.fromkeys(self._doubts))
        stocks = self._stocks()
        for one in (one for one in self._labelled if one.ofl and not _is_explained(one, stocks)):
            yield Finding.warning(
                "guess",
                f"{one.label} is taken as a total by its name, but no rows beside it sum to "
                f"its OFL of {as_given(one.ofl or 0)} and ABC of {as_given(one.abc or 0)}. All "
                f"the stocks come to {_sum(stocks, 'ofl')} and {_sum(stocks, 'abc')}. Check "
                f"for a missing row. If it is a stock, {_MEND.format('no')}.",
            )

    def _stocks(self) -> list[Specification]:
        return [one for one in self.rows if one.row not in self.totals]

    def _sums(self, one: Specification, parts: Rows) -> bool:
        return one.marked is None and len(parts) > 1 and _is_sum(one, parts)

    def _some_that_sum(self, one: Specification, rows: Rows) -> Rows:
        sizes = range(2, len(rows)) if len(rows) <= _MOST_AREAS else ()
        each = (parts for size in sizes for parts in combinations(rows, size))
        return next((parts for parts in each if self._sums(one, parts)), ())

    def _judge(self, one: Specification, parts: Rows) -> bool:
        """With only its figures to go by, the user is told either way."""
        if _is_no_chance(one, parts):
            self._take(one, parts, is_sure=False)
            return True
        self._doubts.append(
            f"{_equal(one, parts)}. That may be chance, so it was counted as a stock. If it is "
            f"their total, {_MEND.format('yes')}."
        )
        return False

    def _take(self, one: Specification, parts: Rows, *, is_sure: bool) -> None:
        self.totals.add(one.row)
        if not is_sure:
            self._doubts.append(
                f"{_equal(one, parts)}, so it was not counted. If it is a stock of its own, "
                f"{_MEND.format('no')}."
            )


def _is_near(total: float, found: float, count: int) -> bool:
    """Each figure may have been rounded as far as the total was."""
    step = 10.0 ** -len(f"{total:.6f}".rstrip("0").partition(".")[2])
    return abs(total - found) <= min(step * (count + 1) / 2, _CLOSE * total) + 1e-9 * total


def _is_sum(one: Specification, parts: Rows) -> bool:
    if not (one.ofl and adds_up(one.ofl, [x.ofl for x in parts])):
        return False
    return one.abc is None or adds_up(one.abc, [x.abc for x in parts])


def _is_nearly_sum(one: Specification, parts: Rows, total: float) -> bool:
    """Or, beside one other area, the very same. A stock's repeated rows are another matter."""
    if not (one.ofl and parts) or abs(one.ofl - total) > 0.02 * one.ofl:
        return False
    is_same = (one.ofl, one.abc) == (parts[0].ofl, parts[0].abc)
    return all(x.label != one.label for x in parts) and (len(parts) > 1 or is_same)


def _last_that_sum(one: Specification, seen: Rows, sums: Sequence[float]) -> Rows:
    """The last rows seen whose OFLs come nearest to this one's. `sums` are their running sums."""
    start = sums[-1] - (one.ofl or 0)
    near = bisect_left(sums, start)
    first = min((max(near - 1, 0), min(near, len(seen))), key=lambda i: abs(sums[i] - start))
    return seen[first:] if abs(sums[first] - start) <= _CLOSE * (one.ofl or 0) else []


def _is_no_chance(one: Specification, parts: Rows) -> bool:
    """Round OFLs with one buffer, such as 100, 200 and 300, add up by chance all the time."""
    ratios = [x.ratio or 0 for x in parts]
    digits = len(f"{one.ofl:.6f}".replace(".", "").strip("0"))
    is_pair_of_sums = max(ratios) - min(ratios) > 0.01 and digits > 1
    return digits > 3 or is_pair_of_sums or _is_bare(one, parts)


def _is_bare(one: Specification, parts: Rows) -> bool:
    """Whether it lacks what only a stock can have, and all its parts do have."""
    keys = ("tier", "cv", "category")
    return any(getattr(one, k) is None and all(getattr(x, k) for x in parts) for k in keys)


def _is_explained(total: Specification, stocks: Rows) -> bool:
    """Whether its own stock's areas, or some rows next to it, or all of them, come to it."""
    above = [one for one in reversed(stocks) if one.row < total.row]
    below = [one for one in stocks if one.row > total.row]
    own = [one for one in stocks if family_of(one.stock) == family_of(total.stock)]
    area = [one for one in stocks if one.area == total.area]
    for run in (above, below, own, area, stocks):
        sums = takewhile(lambda x: x < 2 * (total.ofl or 0), accumulate(x.ofl or 0 for x in run))
        counts = (i for i, x in enumerate(sums, start=1) if _is_near(total.ofl or 0, x, i))
        if any(_is_sum(total, run[:count]) for count in counts):
            return True
    return False


def _equal(one: Specification, parts: Rows) -> str:
    labels = [x.label for x in sorted(parts, key=lambda x: x.row)]
    return f"{one.label} has the OFL and ABC of {some_of(labels)} together"


def _short(total: Specification, parts: Rows) -> str:
    return (
        f"{total.label} is taken as the total of a complex. Its ABC is {as_given(total.abc or 0)}, "
        f"but its listed stocks have only {_sum(parts, 'abc')}: the totals lack the rest."
    )


def _sum(rows: Rows, key: str) -> str:
    return as_given(sum(getattr(one, key) or 0 for one in rows))
