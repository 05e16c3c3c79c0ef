"""The commands in their groups. Each one's flags are made from its class of options."""

import inspect
from collections.abc import Callable
from dataclasses import MISSING
from pathlib import Path
from typing import Annotated, Any

from cyclopts import App, Parameter

from melsy.options import Options, advice, files, history, methods, rules, testing
from melsy.options.keywords import SOURCE, Keyword, explained, keywords
from melsy.options.values import Folder, Names, Numbers, Place, Roles, Rule, Rules, Tabular, Years

GROUPS: dict[str, dict[str, type]] = {
    "Advice": {
        "advise": advice.AdviseOptions,
        "scenarios": advice.ScenariosOptions,
        "tradeoff": advice.TradeoffOptions,
        "implied": advice.ImpliedOptions,
        "check": advice.CheckOptions,
        "history": history.HistoryOptions,
        "batch": advice.BatchOptions,
        "elicit": advice.ElicitOptions,
    },
    "Other buffer rules": {
        "tier": rules.TierOptions,
        "pstar": rules.PstarOptions,
        "multiyear": rules.MultiyearOptions,
        "compare": rules.CompareOptions,
    },
    "Testing a buffer": {"simulate": testing.SimulateOptions, "value": testing.ValueOptions},
    "Posteriors and examples": {
        "fit": files.FitOptions,
        "pool": files.PoolOptions,
        "example": files.ExampleOptions,
    },
    "The papers' other methods": {
        "prices": methods.PricesOptions,
        "halibut": methods.HalibutOptions,
        "derby": methods.DerbyOptions,
        "rebuild": methods.RebuildOptions,
        "vulnerability": methods.VulnerabilityOptions,
    },
}
COMMANDS = {name: options for group in GROUPS.values() for name, options in group.items()}

# Python may give these in more forms than a terminal can.
AS_TYPED: dict[Any, Any] = {
    Numbers: str | None,
    Roles: str | None,
    Years: str | None,
    Names: list[str] | None,
    Rule: str,
    Rules: list[str] | None,
    Place: Path,
    Folder: Path | None,
    Tabular: Path | None,
}
_JSON = Keyword("json", bool, False, "Print one JSON object, and nothing else.")


def arguments(name: str) -> list[Keyword]:
    """What a command takes without a flag. An `alias` is the name that is shown."""
    helps = {"source": SOURCE} | explained(COMMANDS[name])
    if name == "elicit":
        return []
    if name == "example":
        optional = {"name": str | None, "directory": Path | None}
        return [Keyword(key, kind, None, helps[key]) for key, kind in optional.items()]
    if "table" in helps:
        shown = {"derby": "TRIPS", "history": "FILE"}.get(name)
        return [Keyword("table", str, MISSING, helps["table"], alias=shown)]
    kinds = {"number": int, "source": str}
    return [Keyword(key, kind, MISSING, helps[key]) for key, kind in kinds.items() if key in helps]


def own_flags(name: str) -> list[Keyword]:
    return [*keywords(COMMANDS[name]), _JSON]


def shared_flags(name: str) -> list[Keyword]:
    """The options for a SOURCE, but for any that the command declares for itself."""
    own = {one.name for one in (*arguments(name), *own_flags(name))}
    shared = keywords(Options) if "source" in own else []
    return [one for one in shared if one.is_flag and one.name not in own]


def _flag(one: Keyword) -> inspect.Parameter:
    return one.parameter(Annotated[AS_TYPED.get(one.kind, one.kind), Parameter(alias=one.alias)])


def _argument(one: Keyword) -> inspect.Parameter:
    """A SOURCE may be given several times."""
    parameter = one.parameter(Annotated[one.kind, Parameter(name=one.alias)])
    is_source = one.name == "source"
    return parameter.replace(
        kind=parameter.VAR_POSITIONAL if is_source else parameter.POSITIONAL_ONLY
    )


def _answer(name: str) -> Callable[..., int]:
    """A command that calls the function of its name in `melsy`."""
    flags = map(_flag, (*own_flags(name), *shared_flags(name)))
    parameters = {one.name: one for one in (*map(_argument, arguments(name)), *flags)}
    signature = inspect.Signature(list(parameters.values()))

    def answer(*typed: Any, **flagged: Any) -> int:
        from melsy.cli.running import run  # it imports NumPy

        given = signature.bind(*typed, **flagged)
        given.apply_defaults()
        return run(name, given.arguments)

    vars(answer)["__signature__"] = signature
    answer.__annotations__ = {key: one.annotation for key, one in parameters.items()}
    return answer


def build(first_word: str | None = None) -> App:
    """Every command; or, which is quicker, just what a line that starts with this word needs."""
    app = App(
        name="melsy",
        help_flags=(),  # see help.py
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for name in COMMANDS:
        if first_word in (name, None):
            app.command(_answer(name), name=name)
        elif first_word not in COMMANDS:  # so that a slip is told the near command
            app.command(App(name=name))
    return app
