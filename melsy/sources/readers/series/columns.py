"""Which columns of a series table hold what."""

import re
from collections.abc import Sequence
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

_BOUND = re.compile(r"lower|upper|lo|hi|low|high|lci|uci|lcl|ucl|lwr|upr|ci\d*")
_ERROR = re.compile(r"sd|std|stdev|stderr|err|error|sigma|sdlog|logsd|lnsd|stddev|sem|rse|pse")
# Words that mark a column as something other than an index, whatever else its name says.
_OTHER = re.compile(
    r"effort|hooks|hauls|tows|stations|days?|date|month|year|yr|temp|temperature|sst|depth|notes?"
    r"|comments?|id|flag|use|n|min|max|var|variance|pred|predicted|fit|fitted|residuals?|q|log10"
    r"|catchability|catch|catches|landings|discards|price|quota|tac|abc|ofl|log2"
    rf"|{_BOUND.pattern}|{_ERROR.pattern}"
)
# As R's dlnorm and SPiCT write it: sdlog, log_sd, and with I or C after it for index or catch.
_LOG_SD = re.compile(r"\b(?:s[de] ?(?:log|ln)|(?:log|ln) ?sd) ?(?:([ic])(?=\d*\b)|(?=\d*\b))")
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

    @property
    def says_bound(self) -> bool:
        return any(map(_BOUND.fullmatch, self.subject))

    @property
    def says_error(self) -> bool:
        return any(map(_ERROR.fullmatch, self.subject))

    @property
    def says_effort(self) -> bool:
        words = {word.rstrip("0123456789") for word in self.subject}
        is_other = self.says_index or self.logged or self.says_error or words & {"catch", "per"}
        return "effort" in words and not is_other

    @property
    def says_catch_rate(self) -> bool:
        return any(re.fullmatch(r"[a-z]pue\d*", word) for word in self.subject)

    @property
    def whose(self) -> set[str]:
        """The words that could name an index: `trawl` in `trawl_lower_95`, and none in `L95`."""
        words = (re.sub(r"\d", "", word) for word in self.subject)
        return {word for word in words if len(word) > 1 and not _BOUND.fullmatch(word)}

    @property
    def as_error(self) -> "Column":
        """`sdlogI` as `log_se index`, so that it has a role and a subject."""
        whose = {"i": "index", "c": "catch", None: ""}
        text, count = _LOG_SD.subn(lambda m: f"log se {whose[m[1]]}", " ".join(self._words))
        return Column(text) if count else self

    def extends(self, other: "Column") -> bool:
        """Whether this name is the other with more words, as `IBTS_low` is `IBTS`."""
        return bool(other.subject) and set(other.subject) < set(self.subject)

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


def series_column(table: Table, year: str) -> str | None:
    """The column that names each row's index, in a long table."""
    if column := table.find(*SERIES):
        return column
    for column in table.columns:
        named = key(column) in ("survey", "index", "fleet", "variable", "name")
        if named and not table.has_numbers(column) and not is_empty(table, column):
            # With nothing else to hold the values, it is an index column full of text.
            others = numeric_columns(table, year)
            if any(c.says_index or key(c.header) == "value" for c in others):
                return column
    return None


def numeric_columns(table: Table, year: str | None = None) -> list[Column]:
    """Every column but the year that holds numbers, or nothing at all."""
    year = year or year_column(table)
    others = (column for column in table.columns if column != year)
    return [Column(c) for c in others if table.has_numbers(c) or is_empty(table, c)]


def index_columns(
    table: Table,
    taken: list[str],
    *,
    any_name: bool,
    also: Sequence[str] = (),
    is_long: bool = False,
) -> list[IndexColumns]:
    """The indices among the columns not yet taken. In a table of indices, any name will do."""
    free = [Column(header) for header in table.columns if header not in taken]
    also = [*also, *(c.header for c in free if is_long and key(c.header) == "value")]
    of_effort = any(Column(header).says_effort for header in also)
    about = [
        c for c in free if c.role and (not c.says_other or (of_effort and "effort" in c.subject))
    ]
    values = [c for c in free if not c.role]
    values = [c for c in values if c.header in also or _is_index(table, c, about, any_name)]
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
