"""The bundled examples."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from melsy.results.base import Result
from melsy.text.summary import Grid, Summary
from priors.findings import Finding


@dataclass(frozen=True, repr=False)
class Examples(Result):
    """What each example is, and the files copied, if any."""

    examples: Mapping[str, str]
    files: tuple[Path, ...] = ()
    findings: tuple[Finding, ...] = ()

    def summary(self) -> Summary:
        if self.files:
            copied = ", ".join(map(str, self.files))
            (about,) = self.examples.values()
            return Summary(about, f"Copied {copied}. The first is the SOURCE.")
        grid = Grid("", ("Name", "What it is"), list(self.examples.items()), labels=2)
        return Summary(
            "Examples", "Use a name as SOURCE, or copy it: melsy example NAME DIR", [grid]
        )
