"""Which columns of a series table hold what."""

import re
from dataclasses import dataclass
from functools import cached_property

from melsy.tables import Table
from melsy.tables.columns import is_empty
from melsy.tables.names import key, parse_name
from melsy.tables.years import YEAR
from priors.errors import InputError

CATCH = ("catch", "catches", "total_catch", "log_catch", "ln_catch", "catch_log")
LIKE_CATCH = ("landings", "removals", "yield", "harvest")
INDEX = ("index", "biomass", "survey", "cpue")
SERIES = ("series", "index_name", "survey_name")
ERRORS = ("log_se", "cv", "se")  # in order of preference

# Words that mark a column as something other than an index, whatever else its name says.
_OTHER = re.compile(
    r"effort|hooks|hauls|tows|stations|days?|date|month|year|yr|temp|temperature|sst|depth|notes?"
    r"|comments?|id|flag|use|n|lower|upper|lo|hi|low|high|lci|uci|lcl|ucl|lwr|upr|ci\d*|min|max|sd"
    r"|std|stdev|stderr|err|error|sigma|var|variance|pred|predicted|fit|fitted|residuals?|q|log10"
    r"|catchability|catch|catches|landings|discards|price|quota|tac|abc|ofl"
    r"|log2|sdlog|logsd|lnsd|stddev|sem|rse|pse"
)
_INDEX_WORD = re.compile(rf"(?:{'|'.join(INDEX)})(\d*)")
_ROLE_WORD = re.compile(r"(log|ln)?(cv|se|timing)(\d*)")


@dataclass(frozen=True)
class Column:
    """A header, taken apart: `log_se_trawl` is the `log_se` of the subject `trawl`."""

    header: str

    @cached_property
    def _words(self) -> tuple[str, ...]:
        text = " ".join(parse_name(self.header).words)
        text = re.sub(r"\b(c v|s e|s d)\b", lambda m: m[0].replace(" ", ""), text)  # C.V.
        joined = rf"\b(log|ln)(?=(?:{'|'.join(INDEX)}|catch|se)\d*\b)"  # logCPUE, lnSE
        return tuple(re.sub(joined, r"\1 ", text).split())

    @property
    def logged(self) -> bool:
        return "log" in self._words or "ln" in self._words

    @property
    def role(self) -> str | None:
        """One of ERRORS, or `timing`, for a column that says something about an index."""
        for word in self._words:
            if match := _ROLE_WORD.fullmatch(word):
                return "log_se" if match[2] == "se" and self.logged else match[2]
        return None

    @property
    def subject(self) -> list[str]:
        words = (_ROLE_WORD.sub(r"\3", w) if _ROLE_WORD.fullmatch(w) else w for w in self._words)
        return [word for word in words if word not in ("", "log", "ln")]

    @property
    def label(self) -> str:
        """The subject without a word for index: `trawl` for both `cpue_trawl` and `cv_trawl`."""
        return "".join(m[1] if (m := _INDEX_WORD.fullmatch(w)) else w for w in self.subject)

    @property
    def says_index(self) -> bool:
        return any(map(_INDEX_WORD.fullmatch, self.subject))

    @property
    def says_other(self) -> bool:
        return any(map(_OTHER.fullmatch, self.subject))

    @property
    def other_words(self) -> set[str]:
        return set(filter(_OTHER.fullmatch, self.subject))

    def describes(self, index: "Column") -> bool:
        """Whether this column of errors or timings names that index."""
        units = parse_name(self.header).unit, parse_name(index.header).unit
        if not self.subject:  # `CV (trawl)` beside `CPUE (trawl)`
            return units[0] is not None and units[0] == units[1]
        if "".join(self.subject) == "".join(index.subject):
            return True
        return not self.says_index and self.label == index.label


@dataclass(frozen=True)
class IndexColumns:
    """The columns that make one index, or in a long table several."""

    values: Column
    errors: Column | None
    timing: Column | None

    @property
    def headers(self) -> list[str]:
        return [column.header for column in (self.values, self.errors, self.timing) if column]


def year_column(table: Table) -> str:
    if sum(bool(re.fullmatch(r"X?(19|20)\d\d", column)) for column in table.columns) > 2:
        raise InputError(
            f"{table.name}: the years run across the top, but not as one column of names, such as "
            "'catch' and 'index', and then only years. Keep just those, or give each year a row: "
            "Paste Special and Transpose in Excel, or t() in R."
        )
    return table.find(*YEAR[:3]) or table.require(*YEAR)


def catch_column(table: Table, *, alone: bool) -> str | None:
    """The catch. In a table of catches `alone`, as JABBA has, its name may be anything."""
    if column := table.find(*CATCH):
        return column
    column = table.find(*LIKE_CATCH)
    if alone and column is None:
        others = [c for c in numeric_columns(table) if not (c.says_index or c.role)]
        lone = len(others) == 1 and (not others[0].says_other or "catch" in others[0].subject)
        column = table.find("total") or (others[0].header if lone else None)
    if column is not None:
        table.note(f"took the column {column!r} for the catch.")
    return column


def series_column(table: Table) -> str | None:
    """The column that names each row's index, in a long table."""
    if column := table.find(*SERIES):
        return column
    for column in table.columns:
        named = key(column) in ("survey", "index", "fleet", "variable", "name")
        if named and not table.has_numbers(column) and not is_empty(table, column):
            # With nothing else to hold the values, it is an index column full of text.
            others = numeric_columns(table)
            if any(c.says_index or key(c.header) == "value" for c in others):
                return column
    return None


def numeric_columns(table: Table) -> list[Column]:
    """Every column but the year that holds numbers, or nothing at all."""
    year = year_column(table)
    others = (column for column in table.columns if column != year)
    return [Column(c) for c in others if table.has_numbers(c) or is_empty(table, c)]


def index_columns(table: Table, taken: list[str], *, any_name: bool) -> list[IndexColumns]:
    """The indices among the columns not yet taken. In a table of indices, any name will do."""
    free = [Column(header) for header in table.columns if header not in taken]
    about = [column for column in free if column.role and not column.says_other]
    values = [c for c in free if not c.role and _is_index(table, c, about, any_name)]
    if len(values) > 1:
        values = [column for column in values if not _counts_rows(table, column)]
    about = [column for column in about if not is_empty(table, column.header)]
    return [
        IndexColumns(
            column,
            _companion(table, column, values, about, ERRORS),
            _companion(table, column, values, about, ("timing",)),
        )
        for column in values
    ]


def _is_index(table: Table, column: Column, about: list[Column], any_name: bool) -> bool:
    if column.says_index and not column.label:
        return True
    if key(column.header) == "value" and series_column(table):
        return True
    has_errors = any(other.subject and other.describes(column) for other in about)
    named = any_name or column.says_index or has_errors
    numeric = table.has_numbers(column.header) or is_empty(table, column.header)
    return named and numeric and (not column.says_other or is_northern(table, column))


def is_northern(table: Table, column: Column) -> bool:
    """`LL_N` beside `LL_S` is an area's index, where otherwise `n` is a sample size."""
    *stem, last = column.subject or [""]
    if last != "n" or not stem or any(map(_OTHER.fullmatch, stem)):
        return False
    return any(Column(header).subject == [*stem, "s"] for header in table.columns)


def _companion(
    table: Table, index: Column, indices: list[Column], about: list[Column], roles: tuple[str, ...]
) -> Column | None:
    """The column of errors or of timings that goes with an index."""
    for role in roles:
        offered = [column for column in about if column.role == role]
        found = [column for column in offered if column.describes(index)]
        found = found or [
            column
            for column in offered
            if not column.label and not any(map(column.describes, indices))
        ]
        if not found:
            continue
        shared = [other for other in indices if found[0].describes(other)] or indices
        if len(found) > 1 or (len(shared) > 1 and role != "timing"):
            raise InputError(
                f"{table.name}: it is not clear which index the column {found[0].header!r} "
                f"belongs to. Name each after its index, such as '{key(index.header)}_{role}'."
            )
        return found[0]
    return None


def _counts_rows(table: Table, column: Column) -> bool:
    """Whether a column named `index` only numbers the rows, as pandas writes it."""
    counts = ({str(start + row) for row in range(len(table))} for start in (0, 1))
    return key(column.header) == "index" and set(table.texts(column.header)) in counts
