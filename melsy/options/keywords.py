"""Reading a class of options: each field is a keyword, which its docstring explains."""

import inspect
import re
from dataclasses import MISSING, dataclass, fields
from functools import cache
from typing import Any, NamedTuple

from melsy.options.values import Folder

PYTHON_ONLY = {"is_flag": False}  # as a field's metadata
SOURCE = (
    "An example's name; a stock file; a table of catch and index; a saved posterior; "
    "another program's draws or estimates; or a table of life histories."
)
_HEADING = "Parameters\n----------\n"


@dataclass(frozen=True, kw_only=True)
class Reported:
    """The options of a command that can write a report.

    Parameters
    ----------
    out
        A folder for the report, its figures and tables.
    """

    out: Folder = None


class Keyword(NamedTuple):
    """`alias` is another flag for it."""

    name: str
    kind: Any
    default: Any
    help: str
    is_flag: bool = True
    alias: str | None = None

    def parameter(self, kind: Any = None) -> inspect.Parameter:
        return inspect.Parameter(
            self.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty if self.default is MISSING else self.default,
            annotation=kind or self.kind,
        )


@cache
def keywords(options: type) -> list[Keyword]:
    """The class's own first, and then those that it inherits."""
    helps = explained(options)
    found = [
        Keyword(x.name, x.type, x.default, helps[x.name], **x.metadata) for x in fields(options)
    ]
    return sorted(found, key=lambda keyword: keyword.name not in inspect.get_annotations(options))


def description(documented: Any) -> str:
    """A docstring as far as its parameters, with each paragraph on one line."""
    text = inspect.cleandoc(documented.__doc__).partition(_HEADING)[0]
    return re.sub(r"(?<!\n)\n(?=[^\n])", " ", text.strip())


def explained(documented: Any) -> dict[str, str]:
    """What a docstring says of each parameter; for a class, with what its bases' say."""
    texts = (x.__doc__ or "" for x in reversed(getattr(documented, "__mro__", [documented])))
    sections = "\n".join(inspect.cleandoc(text).partition(_HEADING)[2] for text in texts)
    entries = re.findall(r"^(\w+)\n((?: +.*\n)+)", sections + "\n", re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in entries}
