"""What the commands share: their groups, common flags and exit statuses."""

import re
from pathlib import Path
from typing import Annotated, Any

from cyclopts import App, Group, Parameter

from melsy.options import Options

BAD_INPUT, UNTRUSTED, INTERRUPTED = 2, 3, 130


class _App(App):
    def command(self, *arguments: Any, **settings: Any) -> Any:
        register = super().command(*arguments, **settings)
        return register if arguments else lambda function: register(_unwrapped(function))


def _unwrapped(documented: Any) -> Any:
    """Plain-text help would keep a docstring's line breaks, whatever the terminal's width."""
    for _ in range(3):
        documented.__doc__ = re.sub(
            r"(?m)^( +)(\w.*)\n\1(?=[^ -]|--\w)", r"\1\2 ", documented.__doc__
        )
    return documented


app = _App(
    name="melsy",
    help="How wide should the buffer be between a fishery's limit (OFL) and its target (ABC)?",
    help_format="plaintext",
    default_parameter=Parameter(negative=()),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
ADVICE = Group.create_ordered("Advice")
RULES = Group.create_ordered("Other buffer rules")
TESTING = Group.create_ordered("Testing a buffer")
FILES = Group.create_ordered("Posteriors and examples")
METHODS = Group.create_ordered("Other methods from the source papers")

SourceName = Annotated[
    str,
    Parameter(
        help="An example's name; a stock file; a table of catch and index; a saved posterior; "
        "another program's draws or estimates; or a table of life histories."
    ),
]
SourceFlags = Annotated[Options, Parameter(name="*", group="Options for a SOURCE")]
Json = Annotated[bool, Parameter(help="Print one JSON object, and nothing else.")]
Out = Annotated[Path | None, Parameter(help="A folder for the report, its figures and tables.")]
Sheet = Annotated[str | None, Parameter(help="The sheet to read, in a workbook with several.")]
NO_FLAGS = _unwrapped(Options)()


def answer(command: str, given: dict[str, Any]) -> int:
    """Call the function of this name in `melsy` with these arguments, and show what came of it."""
    from melsy.cli.running import run

    return run(command, dict(given))
