"""Which columns hold a catch or a part of it, as far as their names tell."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from melsy.sources.readers.series import columns
from melsy.sources.readers.series.columns import Column
from melsy.tables import Table
from melsy.tables.columns import is_empty
from melsy.tables.names import parse_name, tonnes_in
from priors.errors import InputError

_KINDS = {
    "catch": re.compile(r"(?:catch|catches|removals?)(\d*)"),
    "landings": re.compile(r"(?:landings?|landed|retained|harvest|yield)(\d*)"),
    "discards": re.compile(r"(?:discards?|discarded|bycatch)(\d*)"),
}
_TOTAL = {"total", "totals", "tot", "subtotal", "all", "sum", "combined", "overall", "grand"}
_OF_ALL = {"fleets", "gears", "weight", "wt"}  # these add nothing to a total's name
_COUNTS = {"n", "no", "nos", "num", "number", "numbers", "fish", "individuals", "count", "pieces"}
_EFFORT = re.compile(r"eff|vessels|boats|trips|hours|hrs|sets|kw|effort\d+")
# Beside the words that rule out an index, these rule out a catch.
_NO_CATCH = re.compile(
    r"rates?|per|ratio|frac|fraction|prop|proportion|share|percent|pct|[a-z]pue|index|cv|limits?"
    r"|allowable|allowed|acceptable|assum\w+|predictions?|expected|recommended"
    r"|acl|quotas|tacs?|tacc|allocation|advice|advised|agreed|target|cap|msy|[bf]msy|mean|avg"
    r"|average|median|cum|cumulative|value|revenue|cost|usd|eur|age\d*|length|size|mortality"
    r"|survival|fbar|ssb|stock|recruits?|recruitment|abundance|status|depletion"
    rf"|{_EFFORT.pattern}|quarter|season|week|code|row|unnamed"
    r"|projected|forecast|lag|previous|change|mult|multiplier|lat|lon|latitude|longitude"
)
# These rule it out only as the whole name: `F` is a rate, but `catch_f` is the females' catch.
_NO_CATCH_ALONE = {"area", "fleet", "e", "f", "m", "x", "z"}
_COMPASS = {"ne", "nw", "sw"}
# Columns named so may be two accounts of the same fish.
_VERSIONS = re.compile(
    r"est|estimated?|estimates|obs|observed|old|new|revised|reconstructed|corrected|adjusted|raw"
    r"|ices|fao|wg|scenario\d*|base|alt\d*|v\d+|live|gutted|round|dressed|whole|smoothed|model"
)
_PER_YEAR = re.compile(r"(?i) ?(/|\bper) ?(year|yr|y)\b")
ONE_COLUMN = "Give the catch of all fleets together in one column, and name it 'catch'."


class NoCatch(InputError):
    """A table by year that has no catches, and so may be of some other kind."""


@dataclass(frozen=True)
class Part:
    """A header, taken apart: `Landings trawl (t)` is of the kind `landings`, by `trawl`, in `t`."""

    header: str

    @cached_property
    def _bracketed(self) -> list[str]:
        pieces = re.split("[,;]", parse_name(self._plain).unit or "")
        return [piece.strip() for piece in pieces if piece.strip()]

    @cached_property
    def words(self) -> list[str]:
        """Brackets may hold the fleet, as in `Catch (trawl)`."""
        named = [piece for piece in self._bracketed if not _is_unit(piece)]
        return Column(self._plain).subject + [w for p in named for w in parse_name(p).words]

    @property
    def unit(self) -> str | None:
        stated = next(filter(_is_unit, self._bracketed), None)
        return stated or ("numbers" if (_COUNTS - {"n", "no", "fish"}) & set(self.words) else None)

    @property
    def kind(self) -> str | None:
        """The narrowest that the name says: `catch_discarded` is discards."""
        said = [kind for kind, word in _KINDS.items() if any(map(word.fullmatch, self.words))]
        return said[-1] if said else None

    @property
    def fleet(self) -> frozenset[str]:
        """The words that say whose catch it is. There are none for that of all fleets."""
        words = set(self.words)
        for pattern in _KINDS.values():
            words = {match[1] if (match := pattern.fullmatch(w)) else w for w in words}
        return frozenset(words - _TOTAL - _OF_ALL - {""})

    @property
    def says_total(self) -> bool:
        return bool(_TOTAL.intersection(self.words))

    @property
    def measures_effort(self) -> bool:
        is_rate = self._is_rate or "per" in self.words
        return self.words in (["e"], ["f"]) or (
            any(map(_EFFORT.fullmatch, self.words)) and not is_rate
        )

    @property
    def says_no_catch(self) -> bool:
        is_other = len(self.words) == 1 and self.words[0] in _NO_CATCH_ALONE
        return is_other or self._is_rate or any(map(_NO_CATCH.fullmatch, self.words))

    @property
    def _is_rate(self) -> bool:
        """`kg/h` and `catch/day` are rates, but not `t/yr`, nor a fleet named `hook/line`."""
        in_unit = any(re.search(r"[/%$€£]|-1\b|⁻¹", piece) for piece in self._bracketed)
        return in_unit or re.search(r"(?i)(catch|kg|\bt) ?/", self._plain) is not None

    @property
    def _plain(self) -> str:
        return _PER_YEAR.sub("", self.header)


def catch_parts(table: Table, taken: list[str], *, alone: bool) -> list[Part]:
    """Every column that could hold fish caught. In a table of catches `alone`, any name will do."""
    found = [Part(c) for c in table.columns if c not in taken and not is_empty(table, c)]
    found = [part for part in found if part.kind or part.says_total or alone]
    found = [part for part in found if _could_be_catch(table, part)]
    if all(part.kind for part in found):
        return found
    indices = {i.values.header for i in columns.index_columns(table, taken, any_name=False)}
    found = [part for part in found if part.header not in indices]
    return [part for part in found if part.kind or alone or not part.fleet]


def is_named_as_catch(name: str) -> bool:
    """Whether a name says fish caught, and not their rate, limit or error."""
    part, column = Part(name), Column(name)
    return bool(part.kind) and not (column.role or column.says_index or part.says_no_catch)


def totals(parts: list[Part]) -> list[Part]:
    """The columns named as the whole catch, such as `Total` or `catch_all`."""
    return [part for part in parts if part.kind in (None, "catch") and not part.fleet]


def addends(table: Table, parts: list[Part]) -> list[Part]:
    """Those of the parts that together make the catch, with no fish counted twice."""
    fleets, landings, discards, unnamed = (
        _without_parts([part for part in parts if part.kind == kind]) for kind in (*_KINDS, None)
    )
    if fleets and landings:
        raise _unclear(table, fleets[0], landings[0])
    named = fleets or landings
    if named and named[0].fleet and unnamed:
        raise _unclear(table, named[0], unnamed[0])
    # A fleet's catch may hold its discards already; its landings cannot.
    chosen = fleets or [*(landings or unnamed), *discards]
    if chosen == discards:
        return []
    for group in (named or unnamed, discards):
        _refuse_overlaps(table, group)
    refuse_mixed_units(table, chosen)
    return sorted(chosen, key=parts.index)


def refuse_southeast(table: Table, known: list[str], *, alone: bool) -> None:
    """Beside `NE` or `SW`, `SE` is as likely a fleet as an error."""
    others = [Column(c) for c in table.columns if c not in known and table.has_numbers(c)]
    others = [c for c in others if Part(c.header).kind or (alone and not c.says_index)]
    has_areas = any(_COMPASS.intersection(Part(header).words) for header in known)
    if has_areas and (southeast := [c.header for c in others if c.role == "se"]):
        raise InputError(
            f"{table.name}: {southeast[0]!r} could be a standard error or the south-east's catch. "
            "Write 'southeast' for 'se' in its name, or delete it."
        )


def could_be_versions(one: str, other: str) -> bool:
    """Whether two names suggest two accounts of one thing, as `cpue` and `cpue_glm` do."""
    first, second = Column(one), Column(other)
    differing = set(first.subject) ^ set(second.subject)
    is_version = bool(differing and set(first.subject) & set(second.subject)) and all(
        map(_VERSIONS.fullmatch, differing)
    )
    return is_version or first.extends(second) or second.extends(first)


def refuse_lone_part(table: Table, part: Part) -> None:
    """One fleet's catch is the stock's only where the other fleets' columns are there, empty."""
    if not any(Part(c).kind == part.kind and is_empty(table, c) for c in table.columns):
        raise InputError(
            f"{table.name}: no column is named 'catch', and {part.header!r} could be only a part "
            "of it. Name it 'catch' if it is the whole, or name the other fleets' columns like it."
        )


def no_catch(table: Table) -> InputError:
    return NoCatch(
        f"{table.name}: no column is named 'catch'. The columns are {table.listing()}. Give the "
        "catch in one column and name it 'catch', or name each fleet's like 'catch_trawl'. If the "
        "index is in another file, name that with --index."
    )


def _is_unit(text: str) -> bool:
    is_count = _COUNTS.intersection(parse_name(text).words)
    return bool(is_count or tonnes_in(text) or re.search(r"(?i)000|thousand|million", text))


def _could_be_catch(table: Table, part: Part) -> bool:
    column = Column(part.header)
    if column.as_error.role or column.says_index or part.says_no_catch:
        return False
    if not part.kind and not (
        table.columns.count(part.header) > 1 or table.has_numbers(part.header)
    ):
        return False
    others = Column(" ".join(part.words)).other_words - {"catch", "catches", "landings", "discards"}
    return not others or columns.is_northern(table, column)


def _without_parts(group: list[Part]) -> list[Part]:
    """`landings` beside `landings_trawl` is the total of its kind."""
    return [part for part in group if not part.fleet] or group


def _refuse_overlaps(table: Table, group: list[Part]) -> None:
    for one, other in permutations(group, 2):
        is_version = any(map(_VERSIONS.fullmatch, one.fleet - other.fleet))
        if one.fleet <= other.fleet or is_version or (one.says_total and not other.says_total):
            raise _unclear(table, one, other)


def refuse_mixed_units(table: Table, parts: list[Part]) -> None:
    stated = [(part.header, unit) for part in parts if (unit := part.unit)]
    for header, unit in stated[1:]:
        if _size(unit) != _size(stated[0][1]):
            raise InputError(
                f"{table.name}: {stated[0][0]!r} is in {stated[0][1]} and {header!r} in {unit}, "
                "so they cannot be added. Convert them to one unit."
            )


def _size(unit: str) -> float | str:
    size = tonnes_in(unit)
    return round(size, 12) if size else unit.casefold()


def _unclear(table: Table, one: Part, other: Part) -> InputError:
    return InputError(
        f"{table.name}: the columns {one.header!r} and {other.header!r} may count the same fish, "
        f"so they were not added. {ONE_COLUMN}"
    )
