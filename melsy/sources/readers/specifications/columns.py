"""Knowing a council's table, what each of its columns is, and which rows were asked for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs.names import is_fmsy
from melsy.tables import Table, names
from priors.errors import InputError, some_of, suggestion

_MAX_ABC = (
    *("max_abc", "max_permissible_abc", "maximum_abc", "maximum_permissible_abc", "abc_max"),
    *("max_perm_abc", "max_acceptable_biological_catch"),
)
_NEEDED = {
    "stock": (
        *("stock", "stock_name", "stock_or_complex", "stock_complex", "species", "species_name"),
        *("species_group", "species_group_label", "species_or_complex", "common_name", "name"),
    ),
    "area": ("area", "area_label", "area_name", "region"),
    "tier": ("tier",),
    "ofl": ("ofl", "overfishing_level", "overfishing_limit"),
    "abc": (
        *("abc", "acceptable_biological_catch", "acceptable_bio_catch"),
        *("adopted_abc", "final_abc", "ssc_abc", "recommended_abc", *_MAX_ABC),
    ),
    "ratio": ("ratio", "abc_ofl", "abc_over_ofl"),
    "buffer": ("buffer", "abc_buffer", "abc_buffer_fraction"),
    "cv": ("cv", "ofl_cv", "cv_ofl", "cv_of_ofl"),
    "sigma": ("sigma", "σ", "log_sd", "ofl_sigma"),
}
# A fault in one of these costs that column or cell, and never the row's answer.
OPTIONAL = {
    "max_abc": _MAX_ABC,
    "tac": ("tac", "total_allowable_catch", "acl", "annual_catch_limit"),
    "source": ("source", "source_file", "assessment_file"),
    "category": ("uncertainty_category", "stock_category", "category"),
    "assessed": ("assess_year", "assessment_year", "assess_yr", "last_assessment", "last_assessed"),
    "p_star": ("p_star", "p", "probability"),
    "history": ("history", "history_name", "history_stock"),
    "is_total": ("is_total",),
}
AMOUNTS = ("ofl", "abc", "max_abc", "tac")
SPECIFICATION_COLUMNS = ("stock", "species", "ofl", "abc", "overfishing_level", "overfishing_limit")
_A_YEAR = re.compile(r".*(year|yr|season)s?")
_OF_ASSESSMENT = re.compile(r"ass(es+)?(ment|mt)?(year|yr)|last.*")
_DATED = re.compile(r"(?:^x|(?<!\d))((?:19|20)\d\d)(?!\d)", re.IGNORECASE)  # R puts an X first
_STAGE = re.compile(r"\b(final|proposed|specifications?|specs)\b", re.IGNORECASE)
_FEWEST_DRAWS = 30


class CouncilOptions(Options):
    """With these, a table with an OFL and an ABC is a council's, whatever else it holds."""


@dataclass(frozen=True)
class Specifications:
    """A table that is known for what it is, and not yet read, with any `others` given beside it.

    The paths in its cells start from `folder`.
    """

    table: Table
    inputs: Sequence[Mapping[str, str]] = ()
    folder: Path = Path()
    others: Sequence["Specifications"] = ()


def could_be_specifications(columns: Sequence[str]) -> bool:
    """From the names alone, before a long table is read."""
    found = _by_role(columns).keys()
    return {"ofl", "abc"} <= found or ("stock" in found and bool(found & {"ratio", "buffer"}))


def is_specifications(table: Table, options: Options) -> bool:
    """Draws may have an OFL and an ABC too, but never for several stocks or years."""
    found, is_asked = _by_role(table.columns), isinstance(options, CouncilOptions)
    has_pair = {"ofl", "abc"} <= found.keys() or bool(_dated(table))
    has_fmsy = any(map(is_fmsy, table.columns))
    if not (has_pair or ("stock" in found and found.keys() & {"ofl", "abc", "ratio", "buffer"})):
        return False
    if not (is_asked and has_pair) and (options.index is not None or _is_series(table)):
        return False
    labels = [*_year_columns(table), *([found["stock"]] if "stock" in found else [])]
    if any(len(set(table.texts_under(column))) > 1 for column in labels):
        return True
    if len(table) == 1 and has_pair and "stock" in found and not has_fmsy:
        return True
    return is_asked and (len(table) < _FEWEST_DRAWS or not has_fmsy)


def columns_of(table: Table) -> dict[str, str]:
    """Each role's column, once those that are needed are seen to be there."""
    columns = _by_role(table.columns)
    if not ({"ofl", "abc"} <= columns.keys() or columns.keys() & {"ratio", "buffer"}):
        raise InputError(
            f"{table.name}: a table of specifications needs columns 'OFL' and 'ABC', or else a "
            f"'ratio' or a 'buffer'. The columns are {table.listing()}. Rename or add them."
        )
    for column in columns.values():
        table.find(names.key(column))  # refuses two of one name
    if {"cv", "sigma"} <= columns.keys():
        table.note(f"took {columns['sigma']!r} only where {columns['cv']!r} is empty.")
    columns |= _optional(table)
    others = (
        c for c in table.columns if names.key(c).endswith("abc") and c not in columns.values()
    )
    if names.key(columns.get("abc", "abc")) != "abc" and (other := next(others, None)):
        table.warn(
            f"took {columns['abc']!r} for the ABC that was set, and not {other!r}. If that is "
            "wrong, name the right one 'ABC'."
        )
    return _in_one_unit(table, columns)


def with_a_row_a_year(table: Table) -> tuple[Table, str | None]:
    """The table with one row a year, and the column of the year that a row is set for."""
    undated = [column for column in table.columns if not _DATED.search(column)]
    if (dated := _dated(table)) and "ofl" not in _by_role(undated):
        return _stacked(table, dated), "year"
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


def telling_apart(table: Table, groups: Sequence[Sequence[int]]) -> str | None:
    """A --where, on the plainest column in which each group's rows differ from each other."""
    used = {column for key, column in _by_role(table.columns).items() if key != "tier"}
    used |= {column for key, column in _by_role(table.columns, OPTIONAL).items() if key in AMOUNTS}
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


def rows_where(table: Table, conditions: Sequence[str]) -> list[int]:
    """Conditions on one column are alternatives; those on different columns must all hold."""
    wanted: dict[str, set[int]] = {}
    for condition in conditions:
        name, equals, value = (part.strip() for part in condition.partition("="))
        if not (name and equals):
            raise InputError(f"--where is {condition!r}; write COLUMN=VALUE, such as lag=1.")
        if (column := column_for(table, condition)) is None:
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


def column_for(table: Table, condition: str) -> str | None:
    name = condition.partition("=")[0].strip()
    return name if name in table.columns else table.find(name)


def _by_role(
    columns: Sequence[str], roles: Mapping[str, Sequence[str]] = _NEEDED
) -> dict[str, str]:
    """Each role's column. An earlier alias is the better one."""
    found = {}
    for key, aliases in roles.items():
        matches = (c for alias in aliases for c in columns if names.matches(c, alias))
        if column := next(matches, None):
            found[key] = column
    return found


def _optional(table: Table) -> dict[str, str]:
    found, keys = _by_role(table.columns, OPTIONAL), list(map(names.key, table.columns))
    for role, column in list(found.items()):
        if keys.count(names.key(column)) > 1:
            table.warn(
                f"several columns are named {column!r}, so none was used. Keep one.", "left_out"
            )
            del found[role]
    return found


def _is_series(table: Table) -> bool:
    keys = set(map(names.key, table.columns))
    return "catch" in keys and bool(keys & {"index", "biomass", "survey", "cpue", "logindex"})


def _year_columns(table: Table) -> list[str]:
    return [column for column in table.columns if _A_YEAR.fullmatch(names.key(column))]


def _dated(table: Table) -> dict[int, dict[str, list[str]]]:
    """Columns such as `2025 OFL`, by role, for each year that has an OFL and an ABC."""
    found: dict[int, dict[str, list[str]]] = {}
    for column in table.columns:
        if match := _DATED.search(column):
            for role in _by_role([_undated(column)], _NEEDED | OPTIONAL):
                found.setdefault(int(match[1]), {}).setdefault(role, []).append(column)
    return {year: roles for year, roles in found.items() if {"ofl", "abc"} <= roles.keys()}


def _undated(column: str) -> str:
    return _STAGE.sub("", _DATED.sub("", column)).replace("()", "")


def _stacked(table: Table, dated: Mapping[int, Mapping[str, list[str]]]) -> Table:
    """A column with no year holds for every year, unless it is a catch."""
    same = {c: c for c in table.columns if not _DATED.search(c) and c not in _year_columns(table)}
    undated = [column for column in table.columns if not _DATED.search(column)]
    for role, column in _by_role(undated, OPTIONAL).items():
        if role == "assessed":
            same[column] = column
        elif role in AMOUNTS and len(dated) > 1 and column in same:
            del same[column]
            table.warn(
                f"{column!r} has no year, so it was not used. Put the year in its name, as in "
                f"'{min(dated)} {column}'.",
                "left_out",
            )
    years = [_in_one_unit(table, _one_each(table, roles)) for roles in dated.values()]
    units = {unit_of(own["ofl"]) or unit_of(own["abc"]) for own in years}
    if len(units - {None}) > 1:
        raise InputError(f"{table.name}: its years are in different units; convert them to one.")
    blocks, new_names = [], dict[str, str]()
    for own in years:
        for role, column in own.items():
            unit = unit_of(column)
            name = "acl" if role == "tac" and is_acl(_undated(column)) else role
            new_names.setdefault(role, f"{name} ({unit})" if unit else name)
        blocks.append((same | {new_names[k]: c for k, c in own.items()}, np.arange(len(table))))
    each = [str(year) for year in dated for _ in range(len(table))]
    return table.stack(blocks).with_column("year", each)


def unit_of(column: str) -> str | None:
    return names.parse_name(_undated(column)).unit


def is_acl(column: str) -> bool:
    return names.key(column) in ("acl", "annualcatchlimit")


def _one_each(table: Table, roles: Mapping[str, list[str]]) -> dict[str, str]:
    """The best column for each role in one year."""
    found = {}
    for role, columns in roles.items():
        bare = [_undated(column) for column in columns]
        best = _by_role(bare, _NEEDED | OPTIONAL)[role]
        same = [c for c in columns if names.key(_undated(c)) == names.key(best)]
        if len(same) > 1:
            raise InputError(
                f"{table.name}: the columns {same[0]!r} and {same[1]!r} are of one figure in one "
                "year. Keep one."
            )
        found[role] = same[0]
    return found


def _in_one_unit(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    """Without a max ABC or a TAC whose unit is not that of the OFL and the ABC."""
    kept, sizes = dict(columns), dict[str, float | str]()
    for role in AMOUNTS:
        if role in columns and (unit := unit_of(columns[role])):
            size = names.tonnes_in(unit) or unit.casefold()
            if other := next((column for column, x in sizes.items() if x != size), None):
                said = f"{other!r} and {columns[role]!r} are in different units"
                if role == "abc":
                    raise InputError(f"{table.name}: {said}; convert one of them.")
                table.warn(f"{said}, so the second was not used. Convert it.", "left_out")
                del kept[role]
            else:
                sizes[columns[role]] = size
    return kept


def _plain(text: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", text).casefold()
