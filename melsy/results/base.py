"""What every command returns: a frozen record that is also JSON, text and a notebook cell."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from melsy.options.spelling import spelled
from melsy.text.plain import JSON_FORMAT, findings_in_json, plain
from melsy.text.summary import Summary
from priors.findings import Finding, WithFindings, texts, worst_first

if TYPE_CHECKING:
    import pandas as pd


class Result(WithFindings, ABC):
    """A command's answer. Its attributes are the keys of `--json`."""

    def __post_init__(self) -> None:
        super().__post_init__()
        findings = spelled(self.findings)
        vars(self).update(findings=findings, warnings=texts(findings))

    @abstractmethod
    def summary(self) -> Summary: ...

    def headline(self) -> Summary:
        """What stands at the top of the report."""
        return self.summary()

    def to_dict(self) -> dict[str, Any]:
        return {"format": JSON_FORMAT, **plain(self), **findings_in_json(every_finding(self))}

    def to_frame(self) -> "pd.DataFrame":
        """The result's rows; or, where it has none, its own figures as one row."""
        import pandas as pd

        return pd.json_normalize(plain(list(self._records())))

    def _records(self) -> Sequence[Any]:
        return getattr(self, "rows", None) or [self]

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def __repr__(self) -> str:
        from melsy.text.terminal import as_text

        return as_text(self.summary(), every_finding(self))

    def _repr_html_(self) -> str:
        summary = self.summary()
        parts = [f"<h4>{escape(summary.title)}</h4><p>{escape(summary.sentence)}</p>"]
        findings = worst_first(every_finding(self))
        notes = [finding.text for finding in findings if finding.is_note]
        parts += [f"<p><b>Warning:</b> {escape(x.text)}</p>" for x in findings if not x.is_note]
        parts += [grid.html() for grid in summary.grids if grid.rows]
        parts += [f"<p><small>{escape(note)}</small></p>" for note in (*summary.notes, *notes)]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def errors_of(result: Result) -> tuple[str, ...]:
    """The parts of the input that could not be answered, while the rest was."""
    return getattr(result, "errors", ())


def every_finding(result: Result) -> tuple[Finding, ...]:
    """With its errors in front, as the JSON and the report list them."""
    errors = (Finding.serious("unanswered", error) for error in errors_of(result))
    return (*errors, *result.findings)
