"""What the commands share: their groups, common flags, output and exit statuses."""

import json
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

from cyclopts import App, Group, Parameter

from melsy.options import Options
from priors.errors import InputError

if TYPE_CHECKING:
    from melsy.output.result import Result
    from posteriors.fitting import Progress

BAD_INPUT, UNTRUSTED, INTERRUPTED = 2, 3, 130

app = App(
    name="melsy",
    help="How wide should the buffer be between a fishery's limit (OFL) and its target (ABC)?",
    help_format="plaintext",
    default_parameter=Parameter(negative=()),
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
ADVICE = Group.create_ordered("Advice")
FILES = Group.create_ordered("Posteriors and examples")

SourceName = Annotated[
    str | None,
    Parameter(help="An example's name, a stock file, a table of catch and index, or a posterior."),
]
SourceFlags = Annotated[Options, Parameter(name="*", group="Options for a SOURCE")]
Json = Annotated[bool, Parameter(help="Print one JSON object, and nothing else.")]
NO_FLAGS = Options()


def answer(work: Callable[["Progress"], "Result"], as_json: bool) -> int:
    """Do a command's work, print what came of it, and return the exit status."""
    from melsy.output import terminal
    from melsy.sources.trust import UntrustedFit

    try:
        with terminal.progress_bar() as progress:
            result = work(progress)
    except InputError as error:
        terminal.tell("Error", str(error))
        return BAD_INPUT
    except OSError as error:
        terminal.tell(
            "Error", f"{error.filename}: {error.strerror}. Check the path and its rights."
        )
        return BAD_INPUT
    except UntrustedFit as failure:
        terminal.tell("Error", str(failure))
        if as_json:
            sys.stdout.write(json.dumps(failure.to_dict(), indent=2, allow_nan=False) + "\n")
        return UNTRUSTED
    if as_json:
        sys.stdout.write(result.to_json() + "\n")
    else:
        terminal.show(result.summary())
    sys.stdout.flush()
    for warning in result.warnings:
        terminal.tell("Warning", warning)
    return result.exit_status
