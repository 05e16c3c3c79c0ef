"""The input file of Alaska's projection model: a name, then numbers in a fixed order."""

import math
import re
from pathlib import Path

import numpy as np

from decision.tiers.per_recruit import AgeSchedule
from melsy.sources.readers.ages import AgeData, checked
from melsy.tables import is_workbook, read_head, read_text
from posteriors.arrays import Floats
from priors.errors import InputError

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# Settings for the projection program's own scenarios, and the values that the tiers assume.
_SETTINGS = {"the author's multiplier of F": 1, "the SPR for ABC": 0.4, "the SPR for MSY": 0.35}


def is_projection_file(path: Path) -> bool:
    """By its suffix too, so that a damaged one gets this reader's errors."""
    return not is_workbook(path) and (path.suffix == ".prj" or is_projection(read_head(path)))


def is_projection(head: str) -> bool:
    """A run's name, then a line each for two flags and the counts of fisheries and sexes."""
    found = _words(head[:20_000])
    words = [word for _, word in found]
    flags, counts = words[1:3], words[3:5]
    return (
        len(counts) == 2
        and set(flags) <= {"0", "1"}
        and all(count.isdecimal() and int(count) < 10 for count in counts)
        and len({line for line, _ in found[1:5]}) == 4
        and (len(found) < 20 or len({line for line, _ in found}) < len(found))  # not one column
    )


def read_projection(path: Path) -> AgeData:
    fields = _Fields(path.name, read_text(path))
    prey = fields.count("the sea-lion flag", 0, 1)
    fields.expect("Dorn's buffer", 0)
    fisheries = fields.count("the number of fisheries", 1, 9)
    sexes = fields.count("the number of sexes", 1, 2)
    if fisheries > 1 and sexes > 1:
        raise InputError(
            f"{path.name}: it has {fisheries} fisheries and 2 sexes, whose rows could be in either "
            "order. Combine the fisheries into one."
        )
    fields.take("the five-year mean F")
    for name, usual in _SETTINGS.items():
        fields.expect(name, usual)
    schedule = checked(_schedule(fields, fisheries, sexes), path.name)
    recruitments = _recruitments(fields)
    return AgeData(
        path.name, fields.run, schedule, recruitments, bool(prey), tuple(fields.warnings)
    )


def _schedule(fields: "_Fields", fisheries: int, sexes: int) -> AgeSchedule:
    month = float(fields.take("the spawning month", least=1, most=12.999))
    ages = fields.count("the number of ages", 2, 500)
    shares = fields.take("each fishery's share of F", fisheries, 1, 1, most=1)
    if abs(shares.sum() - 1) > 0.01:
        fields.warn(f"the fisheries' shares of F sum to {shares.sum():g}; used them as given.")
    return AgeSchedule(  # the arguments are read in the file's order
        spawning_month=month,
        mortality=fields.take("natural mortality", sexes, ages, most=5),
        maturity=fields.take("maturity", sexes, ages, most=1.001)[0],
        spawning_weight=fields.take("spawning weight", ages),
        catch_weight=fields.take("fishery weight", fisheries, sexes, ages),
        selectivity=shares * fields.take("selectivity", fisheries, sexes, ages),
        numbers=fields.take("numbers at age", sexes, ages),
    )


def _recruitments(fields: "_Fields") -> Floats:
    count = fields.count("the number of recruitments", 2, 1000)
    values = fields.take("recruitment", count, whole_lines=False)
    if not values.any():
        raise InputError(f"{fields.name}: every recruitment is 0. Correct them.")
    if extra := fields.left_on_line():
        fields.warn(f"it declares {count} recruitments and lists {count + extra}; read {count}.")
    elif len(fields.words) - fields.at < count:
        fields.warn("the spawning biomasses are short. They are not used, but is the file whole?")
    return values


def _words(text: str) -> list[tuple[int, str]]:
    """Each word outside the comments, with its line. The first line is the run's name."""
    lines = [(i, line.partition("#")[0].split()) for i, line in enumerate(text.split("\n"), 1)]
    lines = [(i, words) for i, words in lines if words]
    if lines:
        lines[0] = (lines[0][0], [" ".join(lines[0][1])])
    return [(i, word) for i, words in lines for word in words]


class _Fields:
    """Hands out the file's numbers in order, and names the field where they go wrong."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.words, self.at = name, _words(text), 1
        self.run = self.words[0][1] if self.words else None
        self.warnings: list[str] = []

    def warn(self, sentence: str) -> None:
        self.warnings.append(f"{self.name}: {sentence}")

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

    def _check_lines(self, field: str, words: list[tuple[int, str]], must_end: bool) -> None:
        """A row that is short or long would shift every later number into the wrong field."""
        first, last = words[0][0], words[-1][0]
        if (must_end or first != last) and self.left_on_line():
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
