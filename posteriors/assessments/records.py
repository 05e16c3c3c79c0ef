"""A past assessment's series, and what decides whether two of them are of the same thing."""

from dataclasses import dataclass
from typing import NamedTuple

from posteriors.arrays import Floats, Ints

OFL = "OFL"


class Measure(NamedTuple):
    """What a series measures. A part that its label does not give is empty, and agrees with any."""

    kind: str = ""
    sex: str = ""
    ages: str = ""

    def agrees_with(self, other: "Measure") -> bool:
        return all(a == b or not (a and b) for a, b in zip(self, other, strict=True))


class Unit(NamedTuple):
    """`size` is in tonnes for a weight, and in ones for a number. No `kind` means no label."""

    kind: str = ""
    size: float = 1.0
    label: str = ""

    def agrees_with(self, other: "Unit") -> bool:
        return self.kind == other.kind or not (self.kind and other.kind)

    def in_terms_of(self, other: "Unit") -> float:
        """How many of the other unit make one of this. 1, unless the labels say."""
        return self.size / other.size if self.kind == other.kind else 1.0


@dataclass(frozen=True, eq=False)
class Assessment:
    """One assessment's positive estimates, with `years` rising. `year` is when it was made."""

    stock: str
    year: int
    years: Ints
    values: Floats
    description: str
    measure: Measure
    unit: Unit

    @property
    def last_year(self) -> int:
        """The last year that is no forecast; or the assessment's own, if all are."""
        return int(max(self.years[self.years <= self.year], default=self.year))

    @property
    def is_of_ofl(self) -> bool:
        return self.measure.kind == OFL


@dataclass(frozen=True)
class Remark:
    """What was found of one assessment: `reason` is its kind, and `detail` its particulars."""

    stock: str
    assessment_year: int
    reason: str
    detail: str
