"""Warnings and notes, each with a code that a script can act on. docs/findings.md has the codes."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import zip_longest
from typing import Any, Literal, Self

Code = Literal[
    "above_capacity",
    "above_limit",
    "above_past_catch",
    "above_recent_catch",
    "advice_year",
    "as_read",
    "assumed_catch",
    "assumption",
    "catch_over_biomass",
    "closed",
    "collapse",
    "error_too_small",
    "extrapolated",
    "fallen_catch",
    "flat_stock",
    "fmsy_from_prior",
    "guess",
    "ignored_index",
    "kind_of_rate",
    "left_out",
    "misfit",
    "missing_catch",
    "model_strained",
    "no_answer",
    "no_cv",
    "no_history",
    "no_status",
    "no_tonnes",
    "not_converged",
    "odd_catch",
    "odd_index",
    "odd_input",
    "ofl_differs",
    "old_index",
    "other",
    "other_files",
    "poor_record",
    "prior_at_odds",
    "replaced",
    "retrospective",
    "runs_differ",
    "sampling",
    "seeks_risk",
    "several_answers",
    "size_from_prior",
    "status_not_used",
    "tight_prior",
    "totals",
    "unanswered",
    "untrusted",
    "unused_option",
    "vague_status",
    "varying_fmsy",
    "zero_index",
]
Severity = Literal["warning", "note"]
_OF_THE_FINDINGS: Any = object()


@dataclass(frozen=True)
class Finding:
    """A warning is a doubt about the advice. A note says what was read, or what a figure rests on.

    Parameters
    ----------
    code
        Its kind. That keeps its meaning from one release to the next, where the text may not.
    severity
        "warning" or "note".
    text
        What a person reads.
    is_serious
        Whether the advice may be far out. Such a warning is shown first.
    """

    code: Code
    severity: Severity
    text: str
    is_serious: bool = field(default=False, metadata={"json": False})

    @classmethod
    def note(cls, code: Code, text: str) -> Self:
        return cls(code, "note", text)

    @classmethod
    def warning(cls, code: Code, text: str) -> Self:
        return cls(code, "warning", text)

    @classmethod
    def serious(cls, code: Code, text: str) -> Self:
        return cls(code, "warning", text, is_serious=True)

    @property
    def is_note(self) -> bool:
        return self.severity == "note"

    def as_note(self) -> Self:
        return self.note(self.code, self.text)

    def about(self, label: object) -> Self:
        """With the name of the file, stock or row that it concerns in front."""
        return replace(self, text=f"{label}: {self.text}")

    def __str__(self) -> str:
        return self.text


def texts(findings: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(finding.text for finding in findings)


def to_record(findings: Iterable[Finding]) -> dict[str, Any]:
    """As they are stored with draws."""
    return {"findings": [asdict(finding) for finding in findings]}


def from_record(record: Mapping[str, Any]) -> list[Finding]:
    """As they were stored. Before format 4, a record had only text, and perhaps its `kinds`."""
    if "findings" in record:
        return [Finding(**stored) for stored in record["findings"]]
    makers = {"Grave": Finding.serious, "Note": Finding.note}
    stored = zip_longest(record.get("warnings", ()), record.get("kinds", ()))
    return [makers.get(kind, Finding.warning)("other", text) for text, kind in stored]


def each_once(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Of those with one text, the first."""
    found: dict[str, Finding] = {}
    for finding in findings:
        found.setdefault(finding.text, finding)
    return tuple(found.values())


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    """Each once: the serious warnings, then the others, then the notes."""
    return sorted(each_once(findings), key=lambda one: (one.is_note, not one.is_serious))


class _FindingsAndText:
    """A dataclass with the fields `findings` and `warnings`, which is their text.

    A user may set `warnings`, which then decides what findings there are. So change them by the
    methods here, and not by `replace`.
    """

    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]

    def __post_init__(self) -> None:
        if self.warnings is _OF_THE_FINDINGS:
            vars(self)["warnings"] = texts(self.findings)
        known = {finding.text: finding for finding in self.findings}
        vars(self)["findings"] = tuple(known.get(text) or _plain(text) for text in self.warnings)

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """With these in place of its own."""
        found = tuple(findings)
        return replace(self, findings=found, warnings=texts(found))  # type: ignore[type-var]

    def with_warnings(self, *warnings: Finding | str) -> Self:
        """With these added, each once."""
        added = (_plain(one) if isinstance(one, str) else one for one in warnings)
        return self.with_findings(each_once((*self.findings, *added)))


def _plain(text: str) -> Finding:
    return Finding.warning("other", text)


@dataclass(frozen=True, eq=False)
class WithFindings(_FindingsAndText):
    """A record that declares `findings`, and gains `warnings`."""

    warnings: tuple[str, ...] = field(
        default=_OF_THE_FINDINGS, kw_only=True, repr=False, compare=False, metadata={"json": False}
    )


@dataclass(frozen=True, eq=False)
class Warned(_FindingsAndText):
    """A public class that declares `warnings`, and gains `findings`.

    Parameters
    ----------
    findings
        The same warnings, each with its code and severity. One given as text has the code "other".
    """

    findings: tuple[Finding, ...] = field(
        default=(), kw_only=True, repr=False, compare=False, metadata={"json": False}
    )
