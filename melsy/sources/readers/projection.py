"""The input file of Alaska's projection model: a name, then numbers in a fixed order."""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from decision.limits.tiers.per_recruit import AgeSchedule
from melsy.sources.readers.ages import AgeData, checked
from melsy.tables import is_workbook, read_head, read_text
from posteriors.arrays import Floats
from priors.errors import InputError
from priors.findings import Finding

Words = list[tuple[int, str]]  # each with its line
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# Settings for the projection program's own scenarios, and the values that the tiers assume.
_SETTINGS = {"the author's multiplier of F": 1, "the SPR for ABC": 0.4, "the SPR for MSY": 0.35}


def is_projection_file(path: Path) -> bool:
    """By its suffix too, so that a damaged one gets this reader's errors."""
    return not is_workbook(path) and (path.suffix == ".prj" or is_projection(read_head(path)))


def is_projection(head: str) -> bool:
    """A run's name, two flags, and the counts of fisheries and sexes, however the lines break."""
    found = _words(head[:20_000])
    words = [word for _, word in found]
    flags, counts = words[1:3], words[3:5]
    return (
        _has_settings(found)
        or (  # or only its start, so that a fault in the rest is named
            len(counts) == 2
            and set(flags) <= {"0", "1"}
            and all(count.isdecimal() and int(count) < 10 for count in counts)
            and len({line for line, _ in found[1:5]}) == 4
            and (len(found) < 20 or len({line for line, _ in found}) < len(found))  # not one column
        )
    )


def _has_settings(found: Words) -> bool:
    """Whether the first eleven numbers could be the settings, as no column of draws could."""
    words = [word for _, word in found[1:12]]
    if len(words) < 11 or not all(map(_NUMBER.fullmatch, words)):
        return False
    prey, buffer, fisheries, sexes, _, _, abc, msy, month, ages, share = map(float, words)
    are_counts = fisheries in range(1, 10) and sexes in (1, 2) and ages in range(2, 501)
    are_shares = 0 < abc < 1 and 0 < msy < 1 and 0 <= share <= 1
    return {prey, buffer} <= {0, 1} and are_counts and are_shares and 1 <= month < 13


@dataclass(frozen=True)
class _Layout:
    """`by_rows` if each row by age ends a line. The others are of a file with two sexes."""

    by_rows: bool = True
    male_maturity: bool = True
    male_spawning_weight: bool = False


def read_projection(path: Path) -> AgeData:
    """Its recruits are as listed: `with_recruits` says whose they are."""
    words = _words(read_text(path))
    try:
        return _read(path.name, words, _Layout())
    except InputError:
        if found := _in_another_layout(path.name, words):
            return found
        raise


def _in_another_layout(name: str, words: Words) -> AgeData | None:
    for by_rows in (True,) if _is_in_rows(words) else (True, False):
        for male_maturity in (True, False):
            with suppress(InputError):
                return _read(name, words, _Layout(by_rows, male_maturity))
    try:
        _read(name, words, _Layout(male_spawning_weight=True))
    except InputError:
        return None
    raise InputError(
        f"{name}: it has one row by age too many. The newest projection program takes the males' "
        "spawning weights after the females'; if that is the row, delete it or put # before it."
    )


def _is_in_rows(words: Words) -> bool:
    """Where lines are rows, a row that ends partway through one is a fault."""
    lengths = Counter(Counter(line for line, _ in words).values())
    return not _has_settings(words) or (
        len({line for line, _ in words[1:11]}) == 10 and lengths[int(float(words[10][1]))] > 1
    )


def _read(name: str, words: Words, layout: _Layout) -> AgeData:
    fields = _Fields(name, words, layout.by_rows)
    prey = fields.count("the sea-lion flag", 0, 1)
    fields.expect("Dorn's buffer", 0)
    fisheries = fields.count("the number of fisheries", 1, 9)
    sexes = fields.count("the number of sexes", 1, 2)
    recent_f = float(fields.take("the five-year mean F"))
    for setting, usual in _SETTINGS.items():
        fields.expect(setting, usual)
    schedule = checked(_schedule(fields, fisheries, sexes, layout), name)
    if not layout.male_maturity:
        _confirm_one_maturity(fields, schedule)
    recruitments = _recruitments(fields)
    warnings = tuple(fields.findings)
    return AgeData(name, fields.run, schedule, recruitments, bool(prey), warnings, recent_f)


def _schedule(fields: "_Fields", fisheries: int, sexes: int, layout: _Layout) -> AgeSchedule:
    month = float(fields.take("the spawning month", least=1, most=12.999))
    ages = fields.count("the number of ages", 2, 500)
    shares = fields.take("each fishery's share of F", fisheries, 1, 1, most=1)
    if abs(shares.sum() - 1) > 0.01:
        fields.warn(f"the fisheries' shares of F sum to {shares.sum():g}; used them as given.")

    def of_females(field: str, has_males: bool, most: float = math.inf) -> Floats:
        return fields.take(field, sexes if has_males else 1, ages, most=most)[0]

    def by_fishery(field: str) -> Floats:
        """Every fishery's females come before any males."""
        return fields.take(field, sexes, fisheries, ages).swapaxes(0, 1)

    return AgeSchedule(  # the arguments are read in the file's order
        spawning_month=month,
        mortality=fields.take("natural mortality", sexes, ages, most=5),
        maturity=of_females("maturity", layout.male_maturity, most=1.001),
        spawning_weight=of_females("spawning weight", layout.male_spawning_weight),
        catch_weight=by_fishery("fishery weight"),
        selectivity=shares * by_fishery("selectivity"),
        numbers=fields.take("numbers at age", sexes, ages),
    )


def _confirm_one_maturity(fields: "_Fields", schedule: AgeSchedule) -> None:
    """Any other missing row would leave a maturity in the place of an M or a weight."""
    females, males = schedule.mortality[0], schedule.mortality[-1]
    are_alike = np.all((males <= 3 * females) & (females <= 3 * males))
    if schedule.spawning_weight.max() <= 1.001 or not are_alike:
        raise InputError("a row by age is missing.")
    said = "it has no row of male maturity, which is not needed."
    fields.findings.append(Finding.note("as_read", f"{fields.name}: {said}"))


def _recruitments(fields: "_Fields") -> Floats:
    count = fields.count("the number of recruitments", 2, 1000)
    values = fields.take("recruitment", count, whole_lines=False)
    if not values.any():
        raise InputError(f"{fields.name}: every recruitment is 0. Correct them.")
    left = len(fields.words) - fields.at
    if fields.by_rows and (extra := fields.left_on_line()):
        fields.warn(f"it declares {count} recruitments and lists {count + extra}; read {count}.")
    elif left < count:
        fields.warn("the spawning biomasses are short. They are not used, but is the file whole?")
    elif left > count and not fields.has_rows:
        fields.warn(
            f"{left} numbers follow its {count} recruitments, where {count} spawning biomasses "
            "are due. Its lines are not rows, so check that no row has a number too many."
        )
    return values


def _words(text: str) -> Words:
    """Each word outside the comments, with its line. The run's name may be several words."""
    lines = [(i, line.partition("#")[0].split()) for i, line in enumerate(text.split("\n"), 1)]
    found = [(i, word) for i, words in lines for word in words]
    if not found:
        return []
    first = sum(line == found[0][0] for line, _ in found)

    def named(length: int) -> Words:
        return [(found[0][0], " ".join(word for _, word in found[:length])), *found[length:]]

    # A name is as a rule the whole first line. One that numbers follow has no number of its own.
    short = next((i for i in range(1, first) if _NUMBER.fullmatch(found[i][1])), first)
    return named(first if _has_settings(named(first)) or not _has_settings(named(short)) else short)


class _Fields:
    """Hands out the file's numbers in order, and names the field where they go wrong."""

    def __init__(self, name: str, words: Words, by_rows: bool) -> None:
        self.name, self.words, self.by_rows, self.at = name, words, by_rows, 1
        self.run = self.words[0][1] if self.words else None
        self.findings: list[Finding] = []

    @property
    def has_rows(self) -> bool:
        return self.by_rows and len({line for line, _ in self.words}) < len(self.words)

    def warn(self, sentence: str) -> None:
        self.findings.append(Finding.warning("odd_input", sentence).about(self.name))

    def take(
        self,
        field: str,
        *shape: int,
        least: float = 0,
        most: float = math.inf,
        whole_lines: bool = True,
    ) -> Floats:
        size = math.prod(shape)
        words = self.words[self.at : self.at + size]
        if len(words) < size:
            raise InputError(
                f"{self.name}: the file ends in {field}, after {len(words)} of its {size} "
                "numbers. Add the rest."
            )
        self.at += size
        self._check_lines(field, words, whole_lines and shape[-1:] > (1,))
        return np.reshape([self._number(field, *word, least, most) for word in words], shape)

    def count(self, field: str, least: int, most: int) -> int:
        if (value := float(self.take(field, least=least, most=most))) % 1:
            raise self._fault(field, *self.words[self.at - 1], "a whole number")
        return int(value)

    def expect(self, field: str, usual: float) -> None:
        if (value := float(self.take(field))) != usual:
            self.warn(f"{field} is {value:g}, which was not used: the tiers take {usual:g}.")

    def left_on_line(self) -> int:
        return sum(line == self.words[self.at - 1][0] for line, _ in self.words[self.at :])

    def _check_lines(self, field: str, words: Words, must_end: bool) -> None:
        """A row that is short or long would shift every later number into the wrong field."""
        first, last = words[0][0], words[-1][0]
        if self.by_rows and (must_end or first != last) and self.left_on_line():
            raise InputError(
                f"{self.name}, line {first}: {field} needs {len(words)} numbers, and these end "
                f"partway through line {last}. Add what is missing, or correct the count."
            )

    def _number(self, field: str, line: int, word: str, least: float, most: float) -> float:
        if _NUMBER.fullmatch(word) and least <= float(word) <= min(most, 1e30):
            return float(word)
        allowed = f"{least:g} or more" if most == math.inf else f"from {least:g} to {most:.3g}"
        raise self._fault(field, line, word, f"a plain number, {allowed}")

    def _fault(self, field: str, line: int, word: str, allowed: str) -> InputError:
        return InputError(
            f"{self.name}, line {line}: {field} is {word[:40]!r}; it must be {allowed}. "
            "Correct it, or any field before it that is short."
        )
