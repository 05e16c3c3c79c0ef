"""Reading a class of options: each field is a keyword, which its docstring explains.

A command's class may name, in `often_with`, the options for a SOURCE that its --help shows.
"""

import inspect
import re
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from typing import Any, NamedTuple

from melsy.options.kinds import REASONS, SourceKind
from melsy.options.values import Folder, flag
from priors.findings import Finding

SOURCE = (
    "An example's name, a stock file, a table of catch and index, a saved posterior, or another "
    "program's output."
)
_HEADING = "Parameters\n----------\n"
_EXAMPLE = re.compile(r"^Try: (melsy .*)\n?", re.MULTILINE)


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    """The options of a command that can write a report.

    Parameters
    ----------
    out
        A folder for the report, its figures and tables.
    """

    out: Folder = None


class Keyword(NamedTuple):
    """One option. A field's metadata may set any of those that have a default."""

    name: str
    kind: Any
    default: Any
    help: str
    kinds: SourceKind = ~SourceKind(0)  # the sources that use it
    is_flag: bool = True  # or else it is only for Python and stock files
    is_key: bool = True  # whether a stock file may hold it, if that file's data can use it
    alias: str | None = None  # another flag for it
    heading: str = ""  # --help only names it, after this; --help-all explains it
    instead: str = ""  # what to do where it was not used

    def parameter(self, kind: Any = None) -> inspect.Parameter:
        return inspect.Parameter(
            self.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty if self.default is MISSING else self.default,
            annotation=kind or self.kind,
        )


def under(heading: str, default: Any = None) -> Any:
    """The field of an option that few need, which --help only names."""
    return field(default=default, metadata={"heading": heading})


@cache
def keywords(options: type) -> list[Keyword]:
    """The class's own first, and then those that it inherits."""
    helps = explained(options)
    found = [
        Keyword(x.name, x.type, x.default, helps[x.name], **x.metadata) for x in fields(options)
    ]
    own = inspect.get_annotations(options)
    return sorted(found, key=lambda keyword: keyword.name not in own)


def not_for(options: Any, kinds: SourceKind) -> list[Keyword]:
    """The options that were set, and that none of these kinds of source uses."""
    declared: type = type(options)
    others = (one for one in keywords(declared) if not one.kinds & kinds)
    return [one for one in others if _is_set(getattr(options, one.name), one.default)]


def _is_set(value: Any, default: Any) -> bool:
    return value is not None and value is not False and value is not default


def unused_by(options: Any, kind: SourceKind, *, also: SourceKind | None = None) -> list[Finding]:
    """A warning for each option that was set, and that neither `kind` nor `also` uses."""
    return [
        Finding.warning(
            "unused_option", f"{flag(x.name)} was not used: {REASONS[kind]}. {x.instead}".strip()
        )
        for x in not_for(options, kind | (also or kind))
    ]


def description(documented: Any) -> str:
    """A docstring as far as its examples and parameters, with each paragraph on one line."""
    text = _EXAMPLE.sub("", inspect.cleandoc(documented.__doc__).partition(_HEADING)[0])
    return re.sub(r"(?<!\n)\n(?=[^\n])", " ", text.strip())


def examples(documented: Any) -> list[str]:
    """The commands on a docstring's lines that begin "Try:"."""
    return _EXAMPLE.findall(inspect.cleandoc(documented.__doc__))


def explained(documented: Any) -> dict[str, str]:
    """What a docstring says of each parameter; for a class, with what its bases' say."""
    texts = (x.__doc__ or "" for x in reversed(getattr(documented, "__mro__", [documented])))
    sections = "\n".join(inspect.cleandoc(text).partition(_HEADING)[2] for text in texts)
    entries = re.findall(r"^(\w+)\n((?: +.*\n)+)", sections + "\n", re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in entries}
