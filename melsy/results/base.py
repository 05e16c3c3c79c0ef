"""What every command returns: a frozen record that is also JSON, text and a notebook cell."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from melsy.text.plain import JSON_FORMAT, plain
from melsy.text.summary import Summary
from priors.errors import Note, worst_first

if TYPE_CHECKING:
    import pandas as pd


class Result(ABC):
    """A command's answer. Its attributes are the keys of `--json`."""

    warnings: tuple[str, ...]

    @abstractmethod
    def summary(self) -> Summary: ...

    def headline(self) -> Summary:
        """What stands at the top of the report."""
        return self.summary()

    def to_dict(self) -> dict[str, Any]:
        found = {"format": JSON_FORMAT, **plain(self)}
        return found | {"warnings": [*errors_of(self), *self.warnings]}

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

        return as_text(self.summary(), (*errors_of(self), *self.warnings))

    def _repr_html_(self) -> str:
        summary = self.summary()
        parts = [f"<h4>{escape(summary.title)}</h4><p>{escape(summary.sentence)}</p>"]
        warnings = worst_first((*errors_of(self), *self.warnings))
        notes = [warning for warning in warnings if isinstance(warning, Note)]
        parts += [f"<p><b>Warning:</b> {escape(x)}</p>" for x in warnings if x not in notes]
        parts += [grid.html() for grid in summary.grids if grid.rows]
        parts += [f"<p><small>{escape(note)}</small></p>" for note in (*summary.notes, *notes)]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def errors_of(result: Result) -> tuple[str, ...]:
    """The parts of the input that could not be answered, while the rest was."""
    return getattr(result, "errors", ())
