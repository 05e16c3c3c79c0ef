"""The risk aversion behind a council's buffers, and behind one typed pair."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from decision.councils import Buffers, Reading
from melsy.results.implied import LIMITS, ImpliedAversion, ImpliedRow, readings_grid
from melsy.text.digits import as_given, number, percent
from melsy.text.notes import model_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from priors.errors import some_of

MOST_ROWS, MOST_YEARS = 150, 8  # on a screen
_TAKEN = {
    "ofl": "A Tier 1 OFL is taken as the mean of the true one, and any other as its median.",
    **{limit: f"Each OFL is taken as {LIMITS[limit]}." for limit in ("mean", "median", "neutral")},
}
_MEANING = (
    "P* is the chance that the ABC exceeds a lognormal true OFL. The ara is the absolute risk "
    "aversion at which that ABC is the best catch: 0 is neutral, and below 0 seeks risk."
)


@dataclass(frozen=True)
class Shared:
    """What a stock would get if all shared one thing."""

    buffer: float | None = None
    abc: float | None = None


@dataclass(frozen=True, kw_only=True)
class CouncilRow(ImpliedRow):
    """With no CV of its own, a row has its readings `across_cvs`."""

    area: str | None = None
    year: int | None = None
    ofl: float | None = None
    abc: float | None = None
    ara_beyond: float | None = None
    across_cvs: tuple[Reading, ...] = ()
    stands_out: bool = False
    at_shared_ara: Shared | None = None
    at_shared_p_star: Shared | None = None
    at_median_buffer: Shared | None = None

    @property
    def label(self) -> str:
        return f"{self.stock} ({self.area})" if self.area else self.stock or ""


@dataclass(frozen=True, kw_only=True, repr=False)
class ImpliedByPair(ImpliedAversion):
    rows: tuple[CouncilRow, ...]
    buffers: Buffers = field(metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        (row,) = self.rows
        said = f"With the OFL as {LIMITS[row.limit]}, a buffer of {percent(row.buffer)} implies"
        if row.cv is None:
            sentence = f"{said} {_across(row.across_cvs)}. Give the OFL's own CV with --cv."
        else:
            sentence = f"{said} ara {ara_text(row)} and a P* of {number(row.p_star, digits=2)}."
        grids = [_reading_grid("", row.across_cvs or [row]), *readings_grid(row)]
        notes = [_MEANING, model_note(row.model, row.includes)]
        return Summary("Implied risk aversion", sentence, grids, notes)


@dataclass(frozen=True, kw_only=True, repr=False)
class ImpliedByCouncil(ImpliedAversion):
    """One year's `rows`. `medians` has one for each tier, and last that of all the stocks.

    `years` holds that last median for every year. `shared` is what the `at_shared` figures share.
    """

    rows: tuple[CouncilRow, ...]
    name: str
    year: int | None
    limit: str
    without_ofl: tuple[str, ...]
    shared: Mapping[str, float | None]
    years: Sequence[Mapping[str, Any]]

    def headline(self) -> Summary:
        year = f" in {self.year}" if self.year else ""
        overall, first = self.medians[-1], self.rows[0]
        medians = [(x["tier"] or "All", *_median_cells(x)) for x in self.medians]
        return Summary(
            f"{self.name}: buffers{year}",
            " ".join(filter(None, (self._buffers(), self._implied(), self._standing_out()))),
            [
                Grid("Medians", ("Tier", *_MEDIAN_HEADER), medians),
                _reading_grid("Medians at each CV", overall["across_cvs"]),
            ],
            [_MEANING, _TAKEN[self.limit], model_note(first.model, first.includes)],
        )

    def summary(self) -> Summary:
        top, is_long = self.headline(), len(self.rows) > MOST_ROWS
        step = -(-len(self.years) // MOST_YEARS) or 1
        grids = [*top.grids, *([] if is_long else self.stock_grids()), self.year_grid(step)]
        more = ["--out and --json have every stock and year."] if is_long or step > 1 else []
        return replace(top, grids=grids, notes=[*top.notes, *more])

    def stock_grids(self) -> list[Grid]:
        own = [row for row in self.rows if not row.across_cvs]
        others = [row for row in self.rows if row.across_cvs]
        cvs = [f"ara at CV {x.cv:g}" for x in others[0].across_cvs[::2]] if others else []
        ara, p_star = (number(self.shared[key], digits=3) for key in ("ara", "p_star"))
        return [
            Grid(
                "Each stock",
                ("Stock", "Tier", "Buffer", "CV", "P*", "ara", "rra"),
                [(x.label, x.tier or "", percent(x.buffer), *_reading_cells(x)) for x in own],
                labels=2,
            ),
            Grid(
                "Each stock with no CV",
                ("Stock", "Buffer", *cvs, "ABC", "ABC at the median buffer"),
                [
                    (
                        x.label,
                        percent(x.buffer),
                        *map(ara_text, x.across_cvs[::2]),
                        _amount(x.abc),
                        _shared_cells(x.at_median_buffer)[1],
                    )
                    for x in others
                ],
            ),
            Grid(
                "If all shared one ara, or one P*",
                (
                    "Stock",
                    "ABC now",
                    f"Buffer at ara {ara}",
                    "ABC",
                    f"Buffer at P* {p_star}",
                    "ABC",
                ),
                [
                    (
                        x.label,
                        _amount(x.abc),
                        *_shared_cells(x.at_shared_ara),
                        *_shared_cells(x.at_shared_p_star),
                    )
                    for x in own
                    if x.p_star is not None
                ],
            ),
        ]

    def year_grid(self, step: int = 1) -> Grid:
        years = list(self.years[::-1][::step][::-1]) if len(self.years) > 1 else []
        cvs: Sequence[Reading] = next((x["across_cvs"][::2] for x in years if x["across_cvs"]), [])
        rows = [
            (
                str(x["year"]),
                *_median_cells(x),
                *(map(ara_text, x["across_cvs"][::2]) if x["across_cvs"] else [""] * len(cvs)),
            )
            for x in years
        ]
        return Grid(
            "Medians by year",
            ("Year", *_MEDIAN_HEADER, *(f"ara at CV {x.cv:g}" for x in cvs)),
            rows,
        )

    def _buffers(self) -> str:
        rows = sorted(self._sound(), key=lambda row: row.buffer or 0)
        if len(rows) == 1:
            return f"The buffer is {percent(rows[0].buffer)}."
        ends = " to ".join(
            f"{percent(row.buffer)}, for {row.label}," for row in (rows[0], rows[-1])
        )
        return (
            f"The {len(rows)} buffers run from {ends} with a median of "
            f"{percent(self.medians[-1]['buffer'])}."
        )

    def _implied(self) -> str:
        overall = self.medians[-1]
        if overall["cv"] is None:
            return f"No CV is given, so that implies {_across(overall['across_cvs'])}."
        rows = [row for row in self._sound() if row.cv]
        rows.sort(key=lambda row: row.ara_beyond or row.ara or 0)
        p_stars = sorted(row.p_star or 0 for row in rows)
        middle = f"ara {ara_text(_reading(overall))} and a P* of {overall['p_star']:.2f}"
        if len(rows) == 1:
            return f"Where the CV is known, that implies {middle}."
        return (
            f"The median is {middle}. Consistent buffers would share one; these run from ara "
            f"{ara_text(rows[0])} to {ara_text(rows[-1])}, and from P* {p_stars[0]:.2f} to "
            f"{p_stars[-1]:.2f}."
        )

    def _standing_out(self) -> str:
        labels = [row.label for row in self.rows if row.stands_out]
        return f"Standing out from the rest: {some_of(labels)}." if labels else ""

    def _sound(self) -> list[CouncilRow]:
        return [row for row in self.rows if row.buffer is not None and row.buffer >= 0]


_MEDIAN_HEADER = ("Stocks", "Buffer", "P*", "ara")


def ara_text(reading: Reading | CouncilRow) -> str:
    if reading.ara_beyond:
        return f"{'>' if reading.ara_beyond > 0 else '<'}{reading.ara_beyond:g}"
    return number(reading.ara, 0.01, digits=3) if abs(reading.ara or 1) >= 0.01 else "0.00"


def _across(readings: Sequence[Reading]) -> str:
    low, *_, high = readings
    return (
        f"anything from ara {ara_text(low)}, if the OFL's CV is {low.cv:g}, to {ara_text(high)}, "
        f"if it is {high.cv:g}"
    )


def _reading(median: Mapping[str, Any]) -> Reading:
    return Reading(*(median[key] for key in ("cv", "p_star", "ara", "rra", "ara_beyond")))


def _median_cells(median: Mapping[str, Any]) -> list[str]:
    meant = _reading_cells(_reading(median))[1:3] if median["cv"] else ["", ""]
    return [str(median["stocks"]), percent(median["buffer"]), *meant]


def _reading_grid(title: str, readings: Sequence[Reading | CouncilRow]) -> Grid:
    return Grid(title, ("CV", "P*", "ara", "rra"), [_reading_cells(x) for x in readings], labels=0)


def _reading_cells(reading: Reading | CouncilRow) -> list[str]:
    p_star = number(None) if reading.p_star is None else f"{reading.p_star:.2f}"
    return [number(reading.cv, digits=2), p_star, ara_text(reading), number(reading.rra, digits=2)]


def _shared_cells(shared: Shared | None) -> list[str]:
    if shared is None:
        return ["", ""]
    return [percent(shared.buffer), "" if shared.abc is None else number(shared.abc)]


def _amount(value: float | None) -> str:
    return "" if value is None else as_given(value)
