"""The figures in the answer for a council's table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import numpy as np

from decision.advice.council_totals import Shared, SharedTotal
from decision.advice.councils import Reading
from melsy.results.implied import ImpliedAversion, ImpliedRow
from melsy.text.plain import NOT_IN_JSON

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class RulesPart(Reading):
    """What the max ABC means. The committee's part of the buffer is the rest of it."""

    abc: float | None
    buffer: float
    committee_buffer: float

    @classmethod
    def at(cls, most: float, ratio: float, ofl: float | None, reading: Reading) -> Self:
        """`most` and `ratio` are the max ABC and the ABC, over the OFL."""
        abc = most * ofl if ofl else None
        return cls(**vars(reading), abc=abc, buffer=1 - most, committee_buffer=most - ratio)


@dataclass(frozen=True, kw_only=True)
class CouncilRow(ImpliedRow):
    """`uncertainty` is the row of the budget that its `cv` is. With none, it has `across_cvs`."""

    area: str | None = None
    year: int | None = None
    ofl: float | None = None
    abc: float | None = None
    max_abc: float | None = None
    tac: float | None = None
    is_total: bool = False
    cv_from: str | None = None
    uncertainty: str | None = None
    ara_beyond: float | None = None
    across_cvs: tuple[Reading, ...] = ()
    stands_out: bool = False
    at_max_abc: RulesPart | None = None
    at_shared_ara: Shared | None = None
    at_shared_p_star: Shared | None = None
    at_median_buffer: Shared | None = None

    @property
    def label(self) -> str:
        return f"{self.stock} ({self.area})" if self.area else self.stock or ""

    @property
    def has_buffer(self) -> bool:
        return not self.is_total and self.buffer is not None and self.buffer >= 0

    def at_shared(self, basis: str) -> Shared | None:
        each = {"ara": self.at_shared_ara, "p_star": self.at_shared_p_star}
        return each.get(basis, self.at_median_buffer)


@dataclass(frozen=True, kw_only=True)
class Totals:
    """Each stock counted once, but for any that are `unread`. The `at_` figures are total ABCs.

    `other_tac` is the part of `tac` that belongs to no one of the stocks.
    """

    stocks: int
    ofl: float | None
    abc: float | None
    tac: float | None
    at_shared_ara: float | None = None
    at_shared_p_star: float | None = None
    at_median_buffer: float | None = None
    cap: float | None
    other_tac: float
    unread: int


@dataclass(frozen=True, kw_only=True)
class Sharing(SharedTotal):
    """`basis` is what all the stocks share: "ara", "p_star" or "buffer"."""

    basis: str
    value: float
    is_median: bool


@dataclass(frozen=True)
class Basis:
    """How many `stocks` have their CV from one place. `sigma` says which it was, in words."""

    cv_from: str
    uncertainty: str
    stocks: int
    cv_range: tuple[float, float]
    sigma: str | None


@dataclass(frozen=True, kw_only=True, repr=False)
class OfCouncil:
    """What every answer for a council's table holds. `tac_name` may be ACL."""

    name: str
    year: int | None
    units: str | None
    tac_name: str
    totals: Totals
    bases: tuple[Basis, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class CouncilFigures(OfCouncil, ImpliedAversion):
    """One year's `rows`. `medians` has one for each tier, and last that of all the stocks.

    `years` holds that last median for every year, with its totals, and `listed` every year's rows.
    `shared` is what the `at_shared` figures share, and `sharing` what each comes to in all.
    """

    rows: tuple[CouncilRow, ...]
    subtotals: tuple[CouncilRow, ...]
    limit: str
    without_ofl: tuple[str, ...]
    shared: Mapping[str, float | None]
    sharing: tuple[Sharing, ...]
    years: Sequence[Mapping[str, Any]]
    listed: tuple[CouncilRow, ...] = field(metadata=NOT_IN_JSON)

    @property
    def stocks(self) -> list[CouncilRow]:
        """Those that the totals count."""
        return [row for row in self.rows if not row.is_total and row.ratio is not None]

    @property
    def usual_sharing(self) -> Sequence[Sharing]:
        """One buffer for all is what is left to share where no stock has a CV."""
        return self.sharing[:-1] or self.sharing

    @property
    def shown_sharing(self) -> Sequence[Sharing]:
        """Where the stocks have one CV, the median P* only repeats the median ara."""
        each = self.usual_sharing
        return [*each[:1], *(one for one in each[1:] if not self._repeats(one, each[0]))]

    def _repeats(self, one: Sharing, first: Sharing) -> bool:
        def buffers(basis: str) -> list[float]:
            return [(x.buffer or 0) if (x := row.at_shared(basis)) else -1 for row in self.stocks]

        return one.is_median and np.allclose(buffers(one.basis), buffers(first.basis), atol=1e-5)

    def of_year(self, year: int | None) -> list[CouncilRow]:
        """With every total, in the table's order."""
        return [row for row in self.listed if row.year == year]


def at_shown_cvs(at_usual_cvs: Sequence[T]) -> Sequence[T]:
    """Of figures at each of the five usual CVs: those at the lowest, middle and highest."""
    return at_usual_cvs[::2]


def reading_of(median: Mapping[str, Any]) -> Reading:
    return Reading(*(median[key] for key in ("cv", "p_star", "ara", "rra", "ara_beyond")))
