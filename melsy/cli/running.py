"""Running a command: its Python function, then its output and exit status."""

import gc
import inspect
import json
import sys
from typing import Any

import melsy
from melsy.cli.statuses import BAD_INPUT, UNTRUSTED
from melsy.options.spelling import with_flags
from melsy.results.base import Result, errors_of
from melsy.results.fit import Saved
from melsy.sources.trust import UntrustedFit
from melsy.text import terminal
from priors.errors import InputError
from priors.findings import worst_first


def run(command: str, given: dict[str, Any]) -> int:
    as_json = given.pop("json")
    try:
        result = _call(command, given)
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
    for finding in worst_first(result.findings):
        terminal.tell(finding.severity.capitalize(), finding.text)
    for message in errors_of(result):
        terminal.tell("Error", message)
    if not errors_of(result):
        return 0
    return UNTRUSTED if getattr(result, "only_untrusted", False) else BAD_INPUT


def _call(command: str, given: dict[str, Any]) -> Result:
    function = getattr(melsy, command)
    if not gc.isenabled():  # main held it off for the imports
        gc.freeze()
        gc.enable()
    arguments = [given.pop(name) for name in ("number", "source") if name in given]
    with terminal.progress_bar(logged=command == "batch") as progress:
        if arguments or "progress" in inspect.signature(function).parameters:
            given["progress"] = lambda stage, done: progress(with_flags(stage), done)
        result = function(*arguments, **given)
    if isinstance(result, Result):
        return result
    return Saved.of(result, given["output"])
