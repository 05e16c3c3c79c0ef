"""What the commands about risk aversion share: their flags, and tables of many stocks."""

import statistics
from collections.abc import Iterable, Sequence
from typing import Any

from decision.aversion.utility import CARA, CRRA, DEFAULT_ARA, Utility
from melsy.options import Numbers, numbers
from priors.errors import InputError


def utilities(ara: Numbers, rra: Numbers, default: Numbers = DEFAULT_ARA) -> list[Utility]:
    if ara is not None and rra is not None:
        raise InputError(f"--ara is {ara} and --rra is {rra}; give one kind of aversion, not both.")
    if rra is not None:
        return [CRRA(value) for value in numbers("--rra", rra)]
    return [CARA(value) for value in numbers("--ara", default if ara is None else ara)]


def one_utility(ara: float | None, rra: float | None) -> Utility:
    first, *others = utilities(ara, rra)
    if others:
        raise InputError("give one aversion here; melsy tradeoff takes a list.")
    return first


def medians(rows: Iterable[Any], by: Sequence[str], of: Sequence[str]) -> list[dict[str, Any]]:
    """For each group of rows, the median of each figure that they have, and how many had none."""
    groups: dict[tuple[Any, ...], list[Any]] = {}
    for row in rows:
        groups.setdefault(tuple(getattr(row, name) for name in by), []).append(row)
    found = []
    for key, group in groups.items():
        known = {name: [x for row in group if (x := getattr(row, name)) is not None] for name in of}
        found.append(
            dict(zip(by, key, strict=True))
            | {"stocks": len(group), "unanswered": len(group) - len(known[of[0]])}
            | {
                name: statistics.median(values) if values else None
                for name, values in known.items()
            }
        )
    return found
