"""A table with a row for each year of each assessment: a user's own, Stock SMART's or ICES's."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from melsy.sources.readers.history.labels import is_another_quantity
from melsy.tables import Table
from melsy.tables.cells import is_missing
from melsy.tables.columns import labels, note_unused, refuse_lookalikes
from melsy.tables.names import key
from melsy.tables.years import YEAR, parse_season, parse_year
from posteriors.arrays import Floats, Ints
from priors.errors import InputError, some_of

# Each role's names, with the preferred first.
_NAMES = {
    "stock": ("stock", "stock_name", "FishStock", "StockKeyLabel", "stock_code", "species", "name"),
    "component": ("AssessmentComponent",),
    "group": ("region", "group", "jurisdiction", "council"),
    "assessed": (
        *("assessment_year", "assess_year", "assessment_yr", "asmt_year", "year_assessed"),
        *("year_of_assessment", "assessed", "assessment", "vintage"),
    ),
    "number": ("assessment_id", "AssessmentKey"),
    "year": YEAR,
    "biomass": (
        *("ssb", "spawning_biomass", "spawning_stock_biomass", "StockSize", "biomass"),
        *("total_biomass", "spawning_output", "value", "estimate"),
    ),
    "ofl": ("ofl", "overfishing_limit"),
    "metric": ("metric", "parameter"),
    "description": ("StockSizeDescription", "description", "measure", "quantity", "variable"),
    "unit": ("StockSizeUnits", "units", "unit"),  # ICES's `units` are those of its catches
    "purpose": ("purpose",),
}
_LABELS = ("stock", "component", "group", "number", "metric", "description", "unit", "purpose")
_UNSPECIFIC = ("value", "estimate", "stocksize")
_LONGEST_FORECAST = 2
COLUMNS = tuple(name for role in ("stock", "assessed", "biomass", "ofl") for name in _NAMES[role])


@dataclass(frozen=True)
class ReportedSeries:
    """One series as the file has it. `rows` are its rows in `column` of the table."""

    stock: str
    group: str
    year: int
    number: str
    description: str
    unit: str
    purpose: str
    column: str
    rows: Ints
    years: Ints
    values: Floats


class LongTable:
    """`is_export` is for a database's table, whose slips the user cannot be asked to mend."""

    def __init__(self, table: Table, unnamed_stock: str) -> None:
        self.table = table
        self.found = {role: _column(table, names) for role, names in _NAMES.items()}
        self._check_columns()
        self.is_export = any(self.found[role] for role in ("number", "purpose", "description"))
        self.labels = {role: self._texts(role) for role in _LABELS}
        self.labels["stock"] = self._stocks(unnamed_stock)
        note_unused(table, *self.found.values())

    def series(self) -> Iterator[ReportedSeries]:
        wanted = self._rows_of_biomass()
        for role in ("biomass", "ofl"):
            if column := self.found[role]:
                values = self.table.numbers(column)
                yield from self._split(role, column, values, wanted & ~np.isnan(values))

    def _split(
        self, role: str, column: str, values: Floats, used: Floats
    ) -> Iterator[ReportedSeries]:
        rows = np.flatnonzero(used)
        assessed, years = (years_in(self.table, self.found[x], rows) for x in ("assessed", "year"))
        self._check_order(assessed, years)
        places: dict[tuple[object, ...], list[int]] = {}
        for place, row in enumerate(rows.tolist()):
            own = (int(assessed[place]), *(texts[row] for texts in self.labels.values()))
            places.setdefault(own, []).append(place)
        for at in places.values():
            label = {name: texts[rows[at[0]]] for name, texts in self.labels.items()}
            description, unit = self._described(role, column, label)
            yield ReportedSeries(
                stock=label["stock"],
                group=label["group"],
                year=int(assessed[at[0]]),
                number=label["number"],
                description=description,
                unit=unit,
                purpose=label["purpose"],
                column=column,
                rows=rows[at],
                years=years[at],
                values=values[rows[at]],
            )

    def _described(self, role: str, column: str, label: dict[str, str]) -> tuple[str, str]:
        """A series' description and unit. Beside a biomass, those columns are not the OFL's."""
        in_name = self.table.unit(column) or ""
        if role == "ofl":
            return "OFL", in_name if self.found["biomass"] else label["unit"] or in_name
        stated = label["description"] or label["metric"]
        is_named = not self.found["description"] and key(column) not in _UNSPECIFIC
        return stated or (column if is_named else ""), label["unit"] or in_name

    def _check_columns(self) -> None:
        needed = {"assessment_year": ["assessed"], "year": ["year"], "biomass": ["biomass", "ofl"]}
        for name, roles in needed.items():
            if not any(self.found[role] for role in roles):
                raise InputError(
                    f"{self.table.name}: no column is named {name!r}. The columns are "
                    f"{self.table.listing()}. Past assessments need a row for each year of each "
                    "assessment, with assessment_year, year, and biomass or ofl; and stock, if "
                    "there are several. `melsy example simulated-history` gives such a table."
                )

    def _check_order(self, assessed: Ints, years: Ints) -> None:
        is_forecast = years > assessed + _LONGEST_FORECAST
        if 2 * is_forecast.sum() > years.size:
            raise InputError(
                f"{self.table.name}: in most rows {self.found['year']!r} is well after "
                f"{self.found['assessed']!r}, such as {years[is_forecast][0]} and "
                f"{assessed[is_forecast][0]}. If the columns are swapped, rename them. If these "
                "are forecasts, give each assessment's past years in their place."
            )

    def _texts(self, role: str) -> list[str]:
        if (column := self.found[role]) is None:
            return [""] * len(self.table)
        texts = self.table.texts(column)
        tidy, spellings = {}, dict[str, str]()
        for text in dict.fromkeys(texts):  # a slip of case in one row must not split a series
            bare = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")
            spelling = spellings.setdefault(bare, " ".join(text.split()))
            tidy[text] = "" if is_missing(text) else spelling
        return [tidy[text] for text in texts]

    def _stocks(self, unnamed: str) -> list[str]:
        """One name in two regions, or with two of ICES's components, is two stocks."""
        names = [unnamed] * len(self.table)
        if column := self.found["stock"]:
            names = labels(self.table, column)
            first_rows = dict(zip(reversed(names), range(len(names) - 1, -1, -1), strict=True))
            refuse_lookalikes(self.table, column, sorted(first_rows.values()))
        for role in ("component", "group"):
            if key(self.found[role] or "") not in ("", "jurisdiction", "council"):
                names = self._told_apart(names, role)
        return names

    def _told_apart(self, names: list[str], role: str) -> list[str]:
        pairs = list(zip(names, self.labels[role], strict=True))
        parts: dict[str, set[str]] = {}
        for name, part in set(pairs):
            parts.setdefault(name, set()).update([part] if part else [])
        if shared := sorted(name for name, own in parts.items() if len(own) > 1):
            column = self.found[role]
            self.table.note(f"took each {column!r} of {some_of(shared)} for a stock of its own.")
        return [f"{name} ({x})" if x and len(parts[name]) > 1 else name for name, x in pairs]

    def _rows_of_biomass(self) -> Floats:
        metrics = self.labels["metric"]
        others = other_quantities(self.table, metrics)
        return np.array([metric not in others for metric in metrics])


def other_quantities(table: Table, metrics: list[str]) -> set[str]:
    """Which of these are not biomass, with a note to say that they were passed over."""
    others = set(filter(is_another_quantity, set(metrics)))
    if others:
        table.note(f"did not use the series of {some_of(sorted(others))}.", "left_out")
    return others


def years_in(table: Table, column: str | None, rows: Ints) -> Ints:
    """The years of these rows alone, since an export has rows with neither year nor value."""
    assert column is not None
    texts = table.texts(column)
    known = {text: parse_year(text) or parse_season(text) or 0 for text in set(texts)}
    years = np.array([known[texts[row]] for row in rows], dtype=np.int64)
    if (bad := rows[years < 1000]).size:
        raise table.fault(column, bad[0], "which is not a year. Write a whole year, such as 1998.")
    if seasons := sorted(filter(parse_season, known)):
        table.note(f"took each season for its first year: {seasons[0]} for {known[seasons[0]]}.")
    return years


def _column(table: Table, names: tuple[str, ...]) -> str | None:
    return next(filter(None, map(table.find, names)), None)
