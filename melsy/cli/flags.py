"""The commands in their groups. Each one's flags are made from its class of options."""

import inspect
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from cyclopts import App, Group, Parameter

from melsy.options import Options, advice, files, history, methods, rules, testing
from melsy.options.keywords import SOURCE, Keyword, description, explained, keywords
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
    "Other methods from the source papers": {
        "prices": methods.PricesOptions,
        "halibut": methods.HalibutOptions,
        "derby": methods.DerbyOptions,
        "rebuild": methods.RebuildOptions,
        "vulnerability": methods.VulnerabilityOptions,
    },
}

# Python may give these in more forms than a terminal can.
_AS_TYPED: dict[Any, Any] = {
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
_FOR_A_SOURCE = Group("Options for a SOURCE", sort_key=2)
_OWN = Group("Options", sort_key=1)
_JSON = Keyword("json", bool, False, "Print one JSON object, and nothing else.")


def _flag(keyword: Keyword, group: Group = _OWN) -> inspect.Parameter:
    about = Parameter(help=keyword.help, alias=keyword.alias, group=group)
    return keyword.parameter(Annotated[_AS_TYPED.get(keyword.kind, keyword.kind), about])


@cache
def _source_flags() -> list[inspect.Parameter]:
    return [_flag(one, _FOR_A_SOURCE) for one in keywords(Options) if one.is_flag]


def _argument(name: str, kind: Any, about: str, /, **settings: Any) -> inspect.Parameter:
    """A SOURCE may be given several times."""
    place = (
        inspect.Parameter.VAR_POSITIONAL if name == "source" else inspect.Parameter.POSITIONAL_ONLY
    )
    default = settings.pop("default", inspect.Parameter.empty)
    annotation = Annotated[kind, Parameter(help=about, **settings)]
    return inspect.Parameter(name, place, default=default, annotation=annotation)


def _answer(name: str, options: type) -> Callable[..., int]:
    """A command that calls the function of its name in `melsy`."""
    flags = map(_flag, (*keywords(options), _JSON))
    parameters = {one.name: one for one in (*_arguments(name, options), *flags)}
    for shared in _source_flags() if "source" in parameters else ():
        parameters.setdefault(shared.name, shared)
    signature = inspect.Signature(list(parameters.values()))

    def answer(*typed: Any, **flagged: Any) -> int:
        from melsy.cli.running import run  # it imports NumPy

        given = signature.bind(*typed, **flagged)
        given.apply_defaults()
        return run(name, given.arguments)

    vars(answer)["__signature__"], answer.__doc__ = signature, description(options)
    answer.__annotations__ = {key: one.annotation for key, one in parameters.items()}
    return answer


def _arguments(name: str, options: type) -> Iterator[inspect.Parameter]:
    helps = explained(options)
    if "number" in helps:
        yield _argument("number", int, helps["number"])
    if "table" in helps:
        shown = {"derby": "TRIPS", "history": "FILE"}.get(name)
        yield _argument("table", str, helps["table"], name=shown)
    elif name == "example":
        yield _argument("name", str | None, helps["name"], default=None)
        yield _argument("directory", Path | None, helps["directory"], default=None)
    elif name != "elicit":
        yield _argument("source", str, helps.get("source", SOURCE))


def build(first_word: str | None = None) -> App:
    """Every command; or, which is quicker, just what a line that starts with this word needs."""
    app = App(
        name="melsy",
        help="How wide should the buffer be between a fishery's limit (OFL) and its target (ABC)?",
        help_format="plaintext",
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    is_command = any(first_word in commands for commands in GROUPS.values())
    for title, commands in GROUPS.items():
        group = Group.create_ordered(title)
        for place, (name, options) in enumerate(commands.items()):
            if name == first_word or first_word is None:
                app.command(_answer(name, options), name=name, group=group, sort_key=place)
            elif not is_command:
                app.command(App(name=name, help=description(options), group=group, sort_key=place))
    return app
