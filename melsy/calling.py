"""Turning a command into a Python function in which every option is an explicit keyword."""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass, replace
from functools import wraps
from typing import Any, TypeVar

from melsy.disk.patterns import expanded
from melsy.options import Options
from melsy.options.keywords import SOURCE, Keyword, ReportOptions, description, explained, keywords
from melsy.options.spelling import errors_with_flags
from melsy.report.destination import Destination
from melsy.report.parts import Sections
from priors.errors import InputError, suggestion

R = TypeVar("R")
_COMMON = {
    "source": f"{SOURCE} Also a DataFrame or a dict of columns, an earlier result, draws as an "
    "array or from ArviZ, or a PyMC model with a variable fmsy.",
    "sources": "A list of runs, each of them any source.",
    "progress": "Called with each stage's name, and the share of it that is done.",
}
_BUNDLE = "A melsy.Options, to give many calls the same options. A keyword overrides it."


class UnknownKeyword(InputError, TypeError):
    """A keyword that the function does not take."""


def command(
    declared: type | None = None, sections: Sections | None = None
) -> Callable[[Callable[..., R]], Callable[..., R]]:
    """Spell out each parameter that is a class of options, and write the report if one is asked.

    `declared` is the class that explains the command. `sections` makes the body of its report.
    """

    def spelled_out(function: Callable[..., R]) -> Callable[..., R]:
        groups = _groups(function)
        signature = _signature(function, groups)

        @wraps(function)
        @errors_with_flags()
        def call(*arguments: Any, **named: Any) -> R:
            given = _given(function.__name__, signature, arguments, named)
            given |= {key: expanded(given[key]) for key in given.keys() & {"source", "sources"}}
            inner = _regrouped(function, groups, given, named)
            if not isinstance(inner.get("asked"), ReportOptions):
                return function(**inner)
            shown = {k: v for k, v in inner.items() if k not in (*groups, "progress")}
            shown |= {k: v for name in groups for k, v in vars(inner[name]).items()}
            destination = Destination.of(function.__name__, shown)  # checked before the work
            return destination.write(function(**inner), sections)

        del call.__wrapped__  # or editors would show the inner function's parameters
        vars(call)["__signature__"] = signature
        call.__annotations__ = {k: one.annotation for k, one in signature.parameters.items()}
        call.__annotations__["return"] = signature.return_annotation
        call.__doc__ = _docstring(declared or function, signature, groups)
        return call

    return spelled_out


def _groups(function: Callable[..., Any]) -> dict[str, type]:
    kinds = {k: one.annotation for k, one in inspect.signature(function).parameters.items()}
    return {k: kind for k, kind in kinds.items() if isinstance(kind, type) and is_dataclass(kind)}


def _signature(function: Callable[..., Any], groups: Mapping[str, type]) -> inspect.Signature:
    """Where two declare one name, the first holds."""
    inner = inspect.signature(function)
    found = {name: one for name, one in inner.parameters.items() if name not in groups}
    for name, kind in groups.items():
        for keyword in keywords(kind):
            found.setdefault(keyword.name, keyword.parameter())
        if kind is Options:
            found[name] = Keyword(name, Options, Options(), _BUNDLE).parameter()
    if "progress" in found:
        found["progress"] = found.pop("progress")
    return inner.replace(parameters=list(found.values()))


def _given(
    name: str, signature: inspect.Signature, arguments: tuple[Any, ...], named: Mapping[str, Any]
) -> dict[str, Any]:
    if unknown := [key for key in named if key not in signature.parameters]:
        hint = suggestion(unknown[0], signature.parameters)
        raise UnknownKeyword(f"melsy.{name} has no option {unknown[0]!r}. {hint}")
    bound = signature.bind(*arguments, **named)
    bound.apply_defaults()
    return bound.arguments


def _regrouped(
    function: Callable[..., Any],
    groups: Mapping[str, type],
    given: Mapping[str, Any],
    named: Mapping[str, Any],
) -> dict[str, Any]:
    """The inner function's arguments."""
    inner = {k: given[k] for k in inspect.signature(function).parameters if k not in groups}
    left = {key: value for key, value in named.items() if key not in inner}
    for name, kind in groups.items():
        own = {one.name: left.pop(one.name) for one in keywords(kind) if one.name in left}
        if kind is Options and not isinstance(given[name], Options):
            raise InputError(f"{name} is a {type(given[name]).__name__}; give a melsy.Options.")
        inner[name] = replace(given[name], **own) if kind is Options else kind(**own)
    return inner


def _docstring(documented: Any, signature: inspect.Signature, groups: Mapping[str, type]) -> str:
    helps = _COMMON | dict.fromkeys(groups, _BUNDLE)
    for kind in (*reversed(list(groups.values())), documented):
        helps |= explained(kind)
    text = _as_keywords(description(documented))
    lines = [
        "\n\n".join(textwrap.fill(part, 88) for part in text.split("\n\n")),
        "",
        "Parameters",
        "----------",
    ]
    for name in signature.parameters:
        lines += [name, textwrap.indent(textwrap.fill(_as_keywords(helps[name]), 84), "    ")]
    return "\n".join(lines)


def _as_keywords(text: str) -> str:
    return re.sub(r"--([a-z][\w-]*)", lambda flag: flag[1].replace("-", "_"), text)
