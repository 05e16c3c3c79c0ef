"""Rows with no OFL, which share a stock's catch among areas: counting each TAC once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from melsy.sources.readers.specifications.columns import AMOUNTS
from melsy.sources.readers.specifications.rows import TOTAL_WORD, Specification, top_of
from melsy.sources.readers.specifications.subtotals import (
    Rows,
    adds_up,
    families,
    is_labelled,
)
from melsy.tables import Table
from melsy.text.digits import as_given
from priors.errors import some_of
from priors.findings import Finding


@dataclass
class Counted:
    """One year's rows, each stock with its TAC. `other_tac` belongs to no one of the stocks."""

    rows: list[Specification]
    other_tac: float = 0.0
    remarks: list[Finding] = field(default_factory=list)


def with_merged_rows_joined(
    table: Table, columns: Mapping[str, str], rows: Rows
) -> list[Specification]:
    """Rows that share one merged cell of OFL, or of ABC, are one stock."""
    groups, shared = defaultdict(list), [columns[key] for key in ("ofl", "abc") if key in columns]
    for one in rows:
        groups[min((top_of(table, x, one.row) for x in shared), default=one.row)].append(one)
    if len(groups) < len(rows):
        table.note("took the rows that share a merged OFL or ABC for one stock.")
    return [_joined(group) if group[1:] else group[0] for group in groups.values()]


def _joined(group: Rows) -> Specification:
    sums: dict[str, Any] = {key: _once([getattr(one, key) for one in group]) for key in AMOUNTS}
    error = next((one.error for one in group if one.error), None)
    ratio = sums["abc"] / sums["ofl"] if sums["ofl"] and sums["abc"] and not error else None
    labels: dict[str, Any] = {
        key: " + ".join(dict.fromkeys(filter(None, (getattr(x, key) for x in group)))) or None
        for key in ("stock", "area")
    }
    lacks = None if ratio or error else group[0].lacks
    return replace(group[0], **sums, **labels, ratio=ratio, lacks=lacks, error=error)


def _once(values: Sequence[float | None]) -> float | None:
    """The sum of these, of which one may be the total of the others."""
    given = sorted(value for value in values if value)
    is_total = len(given) > 2 and adds_up(given[-1], given[:-1])
    return given[-1] if is_total else sum(given) or None


def with_tacs_gathered(rows: Sequence[Specification]) -> Counted:
    counted, tacs, uncounted = Counted([]), dict[int, float](), list[Specification]()
    for family in families(rows):
        if all(TOTAL_WORD.search(one.stock) and not one.is_stock for one in family):
            continue
        stocks, shares = [one for one in family if one.is_stock], _shares(family)
        lacking = [one for one in stocks if one.tac is None]
        if not stocks and not any(one.error for one in family):
            uncounted += [one for one in shares if one.abc or one.tac]
            counted.other_tac += _tac(shares)
        elif lacking and (tac := _unclaimed(family, stocks, shares)):
            if lacking[1:]:
                counted.other_tac += tac
            else:
                tacs[lacking[0].row] = tac
                counted.remarks.append(
                    Finding.note("as_read", f"The TAC of {lacking[0].label} is that of its areas.")
                )
        if len(stocks) == 1 and _is_shared(stocks[0], shares):
            counted.remarks.append(
                Finding.warning(
                    "totals",
                    f"{stocks[0].label} counts whole in the total OFL and ABC, though its areas in "
                    f"this table hold only {as_given(_abc(shares))} of its ABC of "
                    f"{as_given(stocks[0].abc or 0)}.",
                )
            )
    if uncounted:
        counted.remarks.append(
            Finding.warning(
                "totals",
                "The totals of OFL and ABC leave out what lacks one of them, though any TAC "
                f"counts: {some_of([one.label for one in uncounted])}.",
            )
        )
    counted.rows = [replace(x, tac=tacs[x.row]) if x.row in tacs else x for x in rows]
    return counted


def _shares(family: Rows) -> list[Specification]:
    """Without their own sums. Beside ABCs, a TAC alone is another fishery's, such as a state's."""
    shares = [one for one in family if one.lacks and not one.marked]
    shares = [one for one in shares if one.abc] or shares
    shares = [one for one in shares if not is_labelled(one)] or shares[-1:]
    kept: list[Specification] = []
    for one in sorted(shares, key=lambda one: (one.abc or 0, one.tac or 0)):
        sums = (
            adds_up(getattr(one, k) or 0, [getattr(x, k) for x in kept]) for k in ("abc", "tac")
        )
        if not (kept[1:] and all(sums)):
            kept.append(one)
    return kept


def _unclaimed(family: Rows, stocks: Rows, shares: Rows) -> float:
    """The TAC that stands on a stock's total or its areas, and on none of its own rows."""
    if totals := [one.tac for one in family if one.is_total and one.tac]:
        return max(max(totals) - _tac(stocks), 0)
    is_claimed = any(x.tac is not None and adds_up(x.abc, [_abc(shares)]) for x in stocks)
    return 0 if is_claimed else _tac(shares)


def _is_shared(stock: Specification, shares: Rows) -> bool:
    """As Alaska's sablefish is, between the Bering Sea's table and the Gulf's."""
    return 0 < _abc(shares) < 0.95 * (stock.abc or 0)


def _abc(rows: Rows) -> float:
    return sum(one.abc or 0 for one in rows)


def _tac(rows: Rows) -> float:
    return sum(one.tac or 0 for one in rows)
