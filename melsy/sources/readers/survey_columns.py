"""Which columns of a survey table hold biomass, and which holds the error of each."""

from dataclasses import dataclass

from melsy.sources.readers.series.columns import INDEX, Column
from melsy.tables import Table
from melsy.tables.names import parse_name, tonnes_in
from priors.errors import InputError

_VARIANCE = {"var", "variance", "varbio", "biomvar"}
_ERRORS = {"cv", "se", *_VARIANCE}
_NO_STRATUM = {*INDEX, *_ERRORS, "log", "ln", "biom", "bio", "est", "estimate", "of"}
_SUMS = {"total", "all", "sum", "combined"}


@dataclass(frozen=True)
class Pair:
    value: str
    error: str

    @property
    def is_variance(self) -> bool:
        return bool(_VARIANCE.intersection(_words(self.error)))


def survey_columns(table: Table, year: str) -> list[Pair]:
    """One pair; or, in a wide table, one for each stratum."""
    try:
        plain = _plain_pair(table)
    except InputError:
        if pairs := _paired_by_name(table, year):
            return pairs
        raise
    is_of_a_stratum = _stratum(plain.value) and _stratum(plain.value) == _stratum(plain.error)
    others = [c for c in table.columns if c != plain.error and _ERRORS.intersection(_words(c))]
    return (_paired_by_name(table, year) if is_of_a_stratum and others else []) or [plain]


def _plain_pair(table: Table) -> Pair:
    named = (name for word in INDEX if (name := table.find(word)) and table.has_numbers(name))
    value = next(named, None) or table.require("biomass")
    error = table.find("log_se") or table.find("cv") or table.find("se")
    return Pair(value, error or table.find(*sorted(_VARIANCE)) or table.require("cv"))


def _paired_by_name(table: Table, year: str) -> list[Pair]:
    """As `north` and `north_cv`, or `biomass` and `biomass_var`."""
    numeric = [c for c in table.columns if c != year and table.has_numbers(c)]
    errors = [c for c in numeric if _ERRORS.intersection(_words(c))]
    values = [c for c in numeric if c not in errors and _is_biomass(c)]
    is_one = len(values) == len(errors) == 1 and set(INDEX).intersection(_words(values[0]))
    if is_one and _stratum(errors[0]) <= _stratum(values[0]):
        return [Pair(values[0], errors[0])]
    if not any(_stratum(value) == _stratum(error) for value in values for error in errors):
        return []
    values = [value for value in values if not _stratum(value) & _SUMS] or values
    if len({_unit(value) for value in values} - {None}) > 1:
        raise InputError(f"{', '.join(values)} are in different units. Convert them to one.")
    if values[1:] and (whole := [value for value in values if not _stratum(value)]):
        raise InputError(
            f"{whole[0]!r} could be a stratum, or the sum of the others. Name its stratum, or "
            "delete the columns that are not to be summed."
        )
    return [Pair(value, _error_of(value, errors)) for value in values]


def _error_of(value: str, errors: list[str]) -> str:
    found = [error for error in errors if _stratum(error) == _stratum(value)]
    if not found:
        raise InputError(
            f"{value!r} has no column of errors. If it is a stratum, add '{value}_cv'; if it is "
            "not, delete it."
        )
    return next((error for error in found if "cv" in _words(error)), found[0])


def _is_biomass(header: str) -> bool:
    return not (Column(header).says_other or Column(header).logged or header in ("", "group"))


def _words(header: str) -> tuple[str, ...]:
    """With any in brackets that are no unit, as in `CV (north)`."""
    name = parse_name(header)
    if name.unit is None or name.unit == "%" or _unit(header):
        return name.words
    return (*name.words, *parse_name(name.unit).words)


def _unit(header: str) -> float | None:
    return tonnes_in(parse_name(header).unit or "")


def _stratum(header: str) -> set[str]:
    return set(_words(header)) - _NO_STRATUM
