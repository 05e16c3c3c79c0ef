"""A council's table of specifications: an OFL and an ABC for each stock, area and year."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs.names import is_fmsy
from melsy.tables import Table, cells, names
from melsy.tables.years import parse_season, parse_year
from priors.errors import InputError, some_of, suggestion

_ALIASES = {
    "stock": (
        *("stock", "stock_name", "stock_or_complex", "stock_complex", "species", "species_name"),
        *("species_group", "species_group_label", "species_or_complex", "common_name", "name"),
    ),
    "area": ("area", "area_label", "area_name", "region"),
    "tier": ("tier",),
    "ofl": ("ofl", "overfishing_level", "overfishing_limit"),
    "abc": (
        *("abc", "acceptable_biological_catch", "acceptable_bio_catch"),
        *("max_abc", "max_permissible_abc"),
    ),
    "ratio": ("ratio", "abc_ofl", "abc_over_ofl"),
    "buffer": ("buffer", "abc_buffer", "abc_buffer_fraction"),
    "cv": ("cv", "ofl_cv", "cv_ofl", "cv_of_ofl"),
    "sigma": ("sigma", "σ", "log_sd", "ofl_sigma"),
}
SPECIFICATION_COLUMNS = ("stock", "species", "ofl", "abc", "overfishing_level", "overfishing_limit")
_MOST = {"ofl": 1e18, "abc": 1e18, "ratio": 2, "buffer": 1, "cv": 9, "sigma": 2.1}
_A_YEAR = re.compile(r".*(year|yr|season)s?")
_OF_ASSESSMENT = re.compile(r"ass(es+)?(ment|mt)?(year|yr)|last.*")
_DATED = re.compile(r"x?((?:19|20)\d\d)(ofl|abc)|(ofl|abc)((?:19|20)\d\d)")
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)
_FEWEST_DRAWS = 30


class CouncilOptions(Options):
    """With these, a table with an OFL and an ABC is a council's, whatever else it holds."""


@dataclass(frozen=True)
class Specifications:
    """A table that is known for what it is, and not yet read."""

    table: Table
    inputs: Sequence[Mapping[str, str]] = ()


@dataclass(frozen=True)
class Specification:
    """One row. With no `ratio`, either it `lacks` a figure or `error` says what is wrong."""

    row: int
    stock: str
    area: str | None = None
    year: int | None = None
    tier: str | None = None
    ofl: float | None = None
    abc: float | None = None
    ratio: float | None = None
    cv: float | None = None
    lacks: str | None = None
    error: str | None = None

    @property
    def label(self) -> str:
        return f"{self.stock} ({self.area})" if self.area else self.stock


def could_be_specifications(columns: Sequence[str]) -> bool:
    """From the names alone, before a long table is read."""
    found = _by_role(columns).keys()
    return {"ofl", "abc"} <= found or ("stock" in found and bool(found & {"ratio", "buffer"}))


def is_specifications(table: Table, options: Options) -> bool:
    """Draws may have an OFL and an ABC too, but never for several stocks or years."""
    found, is_asked = _columns(table), isinstance(options, CouncilOptions)
    has_pair = {"ofl", "abc"} <= found.keys() or bool(_dated(table))
    has_fmsy = any(map(is_fmsy, table.columns))
    if not (has_pair or ("stock" in found and found.keys() & {"ofl", "abc", "ratio", "buffer"})):
        return False
    if not (is_asked and has_pair) and (options.index is not None or _is_series(table)):
        return False
    labels = [*_year_columns(table), *([found["stock"]] if "stock" in found else [])]
    if any(len(set(table.texts_under(column))) > 1 for column in labels):
        return True
    return is_asked and (len(table) < _FEWEST_DRAWS or not has_fmsy)


def read_specifications(table: Table, where: Sequence[str]) -> tuple[Table, list[Specification]]:
    """The table with a row for each year, and those of its rows that `where` keeps."""
    table, year_column = _long(table)
    columns = _columns(table)
    _check_columns(table, columns)
    kept = _where(table, where)
    texts = {key: table.texts(columns[key]) for key in ("stock", "area", "tier") if key in columns}
    years = table.texts(year_column) if year_column else None
    rows = []
    for row in kept:
        labels = {k: None if cells.is_missing(x[row]) else x[row] for k, x in texts.items()}
        stock = labels.get("stock") or ("Stock" if "stock" not in texts and years else None)
        if stock and _TOTAL.fullmatch(stock):
            table.note(f"left out the rows named {stock!r}, which sum other stocks.")
            continue
        place = table.where(row).removeprefix(f"{table.name}, ")
        one = Specification(row, stock or place, labels.get("area"), None, labels.get("tier"))
        try:
            if years and year_column:
                one = replace(one, year=_year(table, year_column, row, years[row]))
            rows.append(_with_figures(one, table, columns))
        except InputError as error:
            rows.append(replace(one, error=f"{one.label}: {error}"))
    return table, rows


def telling_apart(table: Table, groups: Sequence[Sequence[int]]) -> str | None:
    """A --where, on the plainest column in which each group's rows differ from each other."""
    used = {column for key, column in _columns(table).items() if key != "tier"}
    others = [c for c in table.columns if c not in used and table.columns.count(c) == 1]
    for column in sorted(others, key=lambda column: len(set(table.texts(column)))):
        texts = table.texts(column)
        if all(len({texts[row] for row in group}) == len(group) for group in groups):
            values = sorted({texts[row] for group in groups for row in group})
            if len(values) <= 2 * max(map(len, groups)):
                choice = f"{column}={values[0]}"
                typed = choice if re.fullmatch(r"[\w.=-]+", choice) else f'"{choice}"'
                return (
                    f"The column {column!r} tells them apart ({some_of(values)}): keep one with "
                    f"--where {typed}."
                )
    return None


def _columns(table: Table) -> dict[str, str]:
    return _by_role(table.columns)


def _by_role(columns: Sequence[str]) -> dict[str, str]:
    """Each role's column. An earlier alias is the better one."""
    found = {}
    for key, aliases in _ALIASES.items():
        matches = (c for alias in aliases for c in columns if names.matches(c, alias))
        if column := next(matches, None):
            found[key] = column
    return found


def _is_series(table: Table) -> bool:
    keys = set(map(names.key, table.columns))
    return "catch" in keys and bool(keys & {"index", "biomass", "survey", "cpue", "logindex"})


def _year_columns(table: Table) -> list[str]:
    return [column for column in table.columns if _A_YEAR.fullmatch(names.key(column))]


def _dated(table: Table) -> dict[int, dict[str, str]]:
    """Columns such as `2025 OFL`, for each year that has both figures."""
    found: dict[int, dict[str, str]] = {}
    for column in table.columns:
        if match := _DATED.fullmatch(re.sub(r"\W|_", "", names.key(column))):
            found.setdefault(int(match[1] or match[4]), {})[match[2] or match[3]] = column
    return {year: pair for year, pair in found.items() if len(pair) == 2}


def _long(table: Table) -> tuple[Table, str | None]:
    """The table with one row a year, and the column of the year that a row is set for."""
    if (dated := _dated(table)) and "ofl" not in _columns(table):
        paired = {column for pair in dated.values() for column in pair.values()}
        same = {c: c for c in table.columns if c not in paired and c not in _year_columns(table)}
        for pair in dated.values():
            _check_units(table, pair)
        long = table.stack([(same | pair, np.arange(len(table))) for pair in dated.values()])
        return long.with_column(
            "year", [str(year) for year in dated for _ in range(len(table))]
        ), "year"
    every = _year_columns(table)
    own = [column for column in every if not _OF_ASSESSMENT.fullmatch(names.key(column))]
    plain = [column for column in own if names.key(column) == "year"]
    if len(chosen := plain or own) > 1:
        raise InputError(
            f"{table.name}: the columns {some_of([repr(c) for c in chosen])} could each be the "
            "year that the OFL is set for. Rename that one 'year'."
        )
    if len(every) > 1 and chosen:
        table.note(f"took {chosen[0]!r} for the year that each OFL is set for.")
    return table, chosen[0] if chosen else None


def _check_columns(table: Table, columns: Mapping[str, str]) -> None:
    if not ({"ofl", "abc"} <= columns.keys() or columns.keys() & {"ratio", "buffer"}):
        raise InputError(
            f"{table.name}: a table of specifications needs columns 'OFL' and 'ABC', or else a "
            f"'ratio' or a 'buffer'. The columns are {table.listing()}. Rename or add them."
        )
    for column in columns.values():
        table.find(names.key(column))  # refuses two of one name
    if {"ofl", "abc"} <= columns.keys():
        _check_units(table, columns)
    if {"cv", "sigma"} <= columns.keys():
        table.note(f"took {columns['sigma']!r} only where {columns['cv']!r} is empty.")


def _check_units(table: Table, columns: Mapping[str, str]) -> None:
    units = [table.unit(columns[key]) for key in ("ofl", "abc")]
    if len({names.tonnes_in(unit) or unit.casefold() for unit in units if unit}) > 1:
        raise InputError(
            f"{table.name}: {columns['ofl']!r} and {columns['abc']!r} are in different units; "
            "convert one of them."
        )


def _where(table: Table, conditions: Sequence[str]) -> list[int]:
    """Conditions on one column are alternatives; those on different columns must all hold."""
    wanted: dict[str, set[int]] = {}
    for condition in conditions:
        name, equals, value = (part.strip() for part in condition.partition("="))
        if not (name and equals):
            raise InputError(f"--where is {condition!r}; write COLUMN=VALUE, such as lag=1.")
        if (column := name if name in table.columns else table.find(name)) is None:
            raise InputError(
                f"{table.name}: --where names no column, {name!r}. "
                f"{suggestion(name, table.columns)}"
            )
        texts = table.texts(column)
        if not (rows := {i for i, text in enumerate(texts) if _plain(text) == _plain(value)}):
            has = some_of(sorted(set(texts)))
            raise InputError(f"{table.name}: no row has {value!r} in {column!r}, which has {has}.")
        wanted[column] = wanted.get(column, set()) | rows
    if not (kept := set(range(len(table))).intersection(*wanted.values())):
        raise InputError(f"{table.name}: no row meets every --where; leave one out.")
    return sorted(kept)


def _plain(text: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", text).casefold()


def _year(table: Table, column: str, row: int, text: str) -> int:
    year = parse_year(text) or parse_season(text)
    if year is None or not 1900 < year < 2200:
        raise table.fault(column, row, "which is not a year. Write one such as 2025.")
    return year


def _with_figures(one: Specification, table: Table, columns: Mapping[str, str]) -> Specification:
    found = {key: _figure(table, columns[key], one.row, key) for key in _MOST if key in columns}
    ofl, abc, ratio, buffer, cv, sigma = map(found.get, _MOST)
    stated = ratio if ratio is not None or buffer is None else 1 - buffer
    lacks_ofl = {"ofl", "abc"} <= found.keys() and not ofl
    ratio = abc / ofl if ofl and abc is not None else None if lacks_ofl else stated
    if ratio is not None and stated is not None and abs(ratio - stated) > 0.01:
        table.note("took ABC over OFL in each row, though the table's own ratio or buffer differs.")
    if cv is None and sigma is not None:
        cv = math.sqrt(math.expm1(sigma**2))
    lacks = None if ratio is not None else "ABC" if ofl else "OFL" if "ofl" in found else "ratio"
    return replace(one, ofl=ofl, abc=abc, ratio=ratio, cv=cv, lacks=lacks)


def _figure(table: Table, column: str, row: int, key: str) -> float | None:
    if math.isnan(value := table.number(column, row)):
        return None
    is_share = key not in ("ofl", "abc")
    if (
        is_share
        and table.unit(column) in ("%", "percent", "pct")
        and "%" not in table.text(column, row)
    ):
        value /= 100
    if key in ("cv", "sigma") and value < 0.001:
        raise table.fault(column, row, "but it must be above 0. Correct it, or leave it empty.")
    if value < (-1 if key == "buffer" else 0):
        raise table.fault(column, row, "but it must be 0 or more. Correct it.")
    if value > _MOST[key]:
        mend = "Write 25% as 0.25." if is_share else "Correct it."
        raise table.fault(column, row, f"which is too large. {mend}")
    return value
