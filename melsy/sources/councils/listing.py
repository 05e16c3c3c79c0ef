"""The rows of one or more tables: which year is answered, and what is said of the other rows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from melsy.sources.readers.specifications.columns import (
    Specifications,
    column_for,
    columns_of,
    is_acl,
    telling_apart,
    unit_of,
    with_a_row_a_year,
)
from melsy.sources.readers.specifications.rows import Specification, read_rows
from melsy.sources.readers.specifications.shares import with_merged_rows_joined, with_tacs_gathered
from melsy.sources.readers.specifications.subtotals import Rows, family_of, with_totals_marked
from melsy.tables import Table, names
from priors.errors import InputError, some_of
from priors.findings import Finding


@dataclass(frozen=True)
class CouncilTable:
    table: Table
    columns: Mapping[str, str]
    year_column: str | None
    folder: Path
    rows: Rows

    @property
    def unit(self) -> str | None:
        units = (unit_of(self.columns[key]) for key in ("ofl", "abc") if key in self.columns)
        return next((unit for unit in units if unit and names.tonnes_in(unit)), None)

    @property
    def years(self) -> set[int | None]:
        return {one.year for one in self.rows if one.has_buffer}


@dataclass
class Listing:
    """Every year's `rows`, with the totals marked. `other_tac` is of no one stock, by year."""

    tables: Sequence[CouncilTable]
    year: int | None
    rows: list[Specification] = field(default_factory=list)
    other_tac: dict[int | None, float] = field(default_factory=lambda: defaultdict(float))
    findings: list[Finding] = field(default_factory=list)

    @property
    def name(self) -> str:
        return " and ".join(one.table.name for one in self.tables)

    @property
    def now(self) -> list[Specification]:
        """With any row whose year could not be read."""
        return [one for one in self.rows if one.year in (self.year, None)]

    @property
    def unit(self) -> str | None:
        return next((one.unit for one in self.tables if one.unit), None)

    @property
    def tac_name(self) -> str:
        kinds = {is_acl(one.columns["tac"]) for one in self.tables if "tac" in one.columns}
        if len(kinds) > 1:
            return "TAC or ACL"
        return "ACL" if any(kinds) else "TAC"

    @property
    def notes(self) -> list[Finding]:
        return [note for one in self.tables for note in one.table.notes]


def read_listing(found: Specifications, where: Sequence[str], year: int | None) -> Listing:
    given = [found, *found.others]
    long = [with_a_row_a_year(one.table) for one in given]
    tables = []
    for one, (table, year_column) in zip(given, long, strict=True):
        # Among several tables, a condition is for those that have its column.
        own = [
            x for x in where if column_for(table, x) or not any(column_for(t, x) for t, _ in long)
        ]
        columns = columns_of(table)
        rows = with_merged_rows_joined(table, columns, read_rows(table, columns, year_column, own))
        tables.append(CouncilTable(table, columns, year_column, one.folder, rows))
    _refuse_mixed_units(tables)
    listing = Listing(tables, _year(tables, year))
    for place in range(len(tables)):
        _add(listing, place)
    if tables[1:]:
        _join(listing)
    listing.findings += _passed_over(listing.rows, listing.year)
    if not any(one.has_buffer for one in listing.now):
        raise InputError(f"{listing.name}: every row is a total. Give the stocks' own rows.")
    return listing


def _add(listing: Listing, place: int) -> None:
    own, by_year = listing.tables[place], defaultdict(list)
    table, is_undated = own.table, own.years == {None}
    for one in own.rows:
        if place or (is_undated and listing.year):
            one = replace(one, table=place, year=listing.year if is_undated else one.year)
        by_year[one.year].append(one)
    if is_undated and listing.year:
        listing.findings.append(
            Finding.warning(
                "guess", f"{table.name} has no years, and was taken for {listing.year}."
            )
        )
    rows, groupings = list[Specification](), _groupings(own)
    for year, some in by_year.items():
        marked, remarks = with_totals_marked(some, groupings)
        counted = with_tacs_gathered(marked)
        rows += counted.rows
        listing.other_tac[year] += counted.other_tac
        if year == listing.year:
            for remark in (*remarks, *counted.remarks):
                listing.findings.append(remark.about(table.name) if listing.tables[1:] else remark)
    listing.findings += _repeats(table, rows, listing.year)
    listing.rows += sorted(rows, key=lambda one: one.row)


def _groupings(own: CouncilTable) -> list[list[str]]:
    """The columns that might say which stocks make up a complex."""
    table, used = own.table, {c for role, c in own.columns.items() if role != "area"}
    others = [c for c in table.columns if c not in used and table.columns.count(c) == 1]
    return [table.texts(column) for column in others if column != own.year_column]


def _join(listing: Listing) -> None:
    """A stock that two councils share stands in both tables. Only its TACs are added."""
    rows, first = list[Specification](), dict[tuple[object, ...], int]()
    for one in listing.rows:
        key = (family_of(one.stock), one.year, one.ofl, one.abc)
        at = first.setdefault(key, len(rows)) if one.is_stock and one.ofl else len(rows)
        if at == len(rows) or rows[at].table == one.table:
            rows.append(one)
            continue
        if one.tac and one.tac != rows[at].tac:
            rows[at] = replace(rows[at], tac=(rows[at].tac or 0) + one.tac)
        if one.year == listing.year:
            said = "has the same OFL and ABC in two tables, and was counted once"
            listing.findings.append(Finding.warning("guess", f"{one.label} {said}."))
    homes = defaultdict(set)
    for one in rows:
        homes[one.label].add(one.table)
    stems = [Path(one.table.name.partition(", sheet")[0]).stem for one in listing.tables]
    if len(set(stems)) < len(stems):
        stems = [f"table {place + 1}" for place in range(len(stems))]
    listing.rows = [
        replace(one, area=", ".join(filter(None, (one.area, stems[one.table]))))
        if len(homes[one.label]) > 1
        else one
        for one in rows
    ]


def _refuse_mixed_units(tables: Sequence[CouncilTable]) -> None:
    sizes = {names.tonnes_in(x.unit): x for x in tables if x.unit}
    if len(sizes) > 1:
        listed = " and ".join(f"{one.table.name} is in {one.unit}" for one in sizes.values())
        raise InputError(f"{listed}; convert them to one unit.")
    if (bare := [one for one in tables if not one.unit]) and sizes.keys() - {1.0}:
        (other,) = sizes.values()
        bare[0].table.warn(f"it has no unit, and was taken to be in {other.unit}.")


def _year(tables: Sequence[CouncilTable], asked: int | None) -> int | None:
    """The one that was asked for, or else the latest that every table has."""
    if empty := [one for one in tables if not one.years]:
        raise InputError(
            next((row.error for row in empty[0].rows if row.error), None)
            or f"{empty[0].table.name}: no row has an OFL above 0 and an ABC at or below it. Check "
            "that the two columns are not swapped."
        )
    dated = {one: sorted(filter(None, tables[one].years)) for one in range(len(tables))}
    dated = {place: years for place, years in dated.items() if years} or {0: []}
    for place, has in dated.items():
        if asked is not None and asked not in has:
            span = f"It has {has[0]} to {has[-1]}" if has else "It has no column of years"
            name = tables[place].table.name
            raise InputError(f"{name}: there is no OFL and ABC for --year {asked}. {span}.")
    common = set.intersection(*map(set, dated.values()))
    if not common and len(dated) > 1:
        spans = (f"{tables[i].table.name} has {x[0]} to {x[-1]}" for i, x in dated.items())
        raise InputError(f"the tables have no year in common: {', and '.join(spans)}.")
    return asked or max(common, default=None)


def _repeats(table: Table, listed: Rows, year: int | None) -> Iterator[Finding]:
    """A table that is doubled throughout is refused, since its medians would mix two things."""
    groups = defaultdict[tuple[str, int | None], list[int]](list)
    for one in (one for one in listed if one.is_stock):
        groups[one.label, one.year].append(one.row)
    repeated = {key: rows for key, rows in groups.items() if len(rows) > 1}
    now = {label: rows for (label, when), rows in repeated.items() if when == year}
    if now:
        hint = telling_apart(table, list(now.values()))
        said = f"{len(now)} stocks have more than one row" + (f" for {year}" if year else "")
        if hint and 2 * len(now) > sum(when == year for _, when in groups):
            raise InputError(f"{table.name}: {said}. {hint}")
        remedy = hint or "No column tells them apart: check them."
        yield Finding.warning(
            "totals", f"{said}, and each row was counted: {some_of(list(now))}. {remedy}"
        )
    if others := sorted({when or 0 for _, when in repeated if when != year}):
        hint = telling_apart(table, [x for (_, when), x in repeated.items() if when != year])
        years = some_of([str(when) for when in others])
        said = f"Some stocks have more than one row in {years}, and each was counted."
        yield Finding.note("totals", f"{said} {hint}" if hint else said)


def _passed_over(listed: Rows, year: int | None) -> Iterator[Finding]:
    now = [one for one in listed if one.year == year]
    for one in (one for one in now if one.is_stock and not one.has_buffer):
        yield Finding.warning(
            "above_limit",
            f"{one.label}: its ABC is above its OFL, by {(one.ratio or 0) - 1:.1%}, so it has "
            "no buffer and is left out of the medians. Check that row.",
        )
    for what in ("OFL", "ABC", "ratio"):
        if labels := [one.label for one in now if one.lacks == what]:
            count = "1 row has" if len(labels) == 1 else f"{len(labels)} rows have"
            yield Finding.note(
                "no_answer", f"{count} no {what}, and so no buffer: {', '.join(labels)}."
            )
    faults = [x for x in listed if x.year not in (year, None) and (x.error or (x.ratio or 0) > 1)]
    if faults:
        years = some_of(sorted({str(one.year) for one in faults}))
        yield Finding.warning(
            "left_out",
            "Rows of other years that cannot be read, or have an ABC above the OFL, are left "
            f"out of their medians: {len(faults)}, in {years}. See them with --year.",
        )
