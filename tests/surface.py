"""The public surface, as lines of text. Run this file to add what is new to the record.

A class's member is public only once it is listed on purpose, by its name:

    python tests/surface.py decision.Tier1.catch_at
"""

import contextlib
import importlib
import inspect
import io
import json
import sys
import tempfile
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Literal, get_args, get_origin

from decision.advice.catalogue import RULES
from melsy.cli import app, main

RECORD = Path(__file__).with_suffix(".json")
PACKAGES = ("melsy", "melsy.charts", "decision", "posteriors", "priors")
TYPED = "--fmsy 0.2 --fmsy-cv 0.5 --biomass 1000 --status 1"
RAGO = "multiyear --fmsy 0.4 --natural-mortality 0.2 --cv 0.6 --growth 1.2 --status"
NO_OVERLAP = "assessment_year,year,biomass\n2010,2010,5\n2020,2020,6\n"  # so nothing is compiled
# Between them these show each command's keys, in each form that its answer takes.
RUNS = (
    "fit flathead-sole --engine exact -o saved.nc",
    "advise saved.nc",
    "scenarios saved.nc",
    "tradeoff saved.nc --ara 1",
    "tradeoff groundfish-2009 --ara 1 --years 2",
    "implied saved.nc",
    "implied groundfish-2009 --elasticities",
    "implied saved.nc --ratio 0.7",
    "implied simulated-specifications",
    "implied --abc 80 --ofl 100",
    "tradeoff simulated-specifications --ara 1",
    "check saved.nc --peels 1",
    "history past.csv",
    "batch saved.nc --out many --workers 1",
    "elicit --ara 1",
    "tier 5 --biomass 10 --natural-mortality 0.2",
    "tier 4 --rule crab --biomass 143 --cv 0.15 --natural-mortality 0.23 --bmsy 190 --p-star 0.3",
    "pstar saved.nc --p-star 0.4",
    "pstar --ofl 100 --cv 0.5 --p-star 0.4",
    f"{RAGO} 1",
    f"{RAGO} 1,2",
    "compare saved.nc",
    f"simulate {TYPED} --process-sd 0.1 --draws 50",
    "value saved.nc --surveys 1",
    "value halibut-quota",
    "pool saved.nc saved.nc --weights 1,1 -o both.nc",
    "example",
    "vulnerability simulated-attributes",
    "rebuild simulated-index --target 14 --years 7",
    "prices simulated-market --lead cod --independent redfish",
    "derby simulated-trips --quota 200000 --daily-limit 300",
    "halibut simulated-halibut",
)
# Defaults that gave a wrong result. Each stays in the record, and docs/upgrading.md explains it.
CORRECTED = {"melsy.simulate(relative_to = 'rule')": "melsy.simulate(relative_to = 'msy')"}
_KEYED_BY_DATA = ("examples", "versions", "priors", "parameters")


def recorded():
    return json.loads(RECORD.read_text("utf-8"))


def names(*new_members):
    members = {*recorded()["names"], *new_members}
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            yield from _described(f"{package.__name__}.{name}", getattr(package, name), members)


def flags():
    for command in (name for name in app if not name.startswith("-")):
        for argument in app[command].assemble_argument_collection():
            if argument.children:
                continue
            for name in argument.names:
                yield f"melsy {command} {name}" + " (required)" * argument.required
                is_a_rule = name == "--rule" and command in ("compare", "scenarios", "simulate")
                choices = RULES if is_a_rule else _choices(argument.hint)
                yield from (f"melsy {command} {name} {x}" for x in choices)


def keys():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("past.csv").write_text(NO_OVERLAP, "utf-8")
        for run in RUNS:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                assert main([*run.split(), "--json"]) == 0, run
            yield from _paths(f"melsy {run.split()[0]} --json: ", json.loads(printed.getvalue()))


def _described(label, thing, members):
    yield label
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        yield from _parameters(label, thing)
    elif inspect.isclass(thing) and not issubclass(thing, Exception):
        yield from _parameters(label, thing)
        own = {field.name for field in fields(thing)} if is_dataclass(thing) else set()
        for name in own.union(dir(thing)):
            if f"{label}.{name}" in members:
                yield from _described(f"{label}.{name}", getattr(thing, name, None), members)


def _parameters(label, function):
    for place, one in enumerate(inspect.signature(function).parameters.values(), start=1):
        where = f" at {place}" * (one.kind in (one.POSITIONAL_ONLY, one.POSITIONAL_OR_KEYWORD))
        is_plain = isinstance(one.default, str | int | float | None)
        default = f" = {one.default!r}" if is_plain else ""
        is_required = one.default is one.empty and one.kind not in (
            one.VAR_KEYWORD,
            one.VAR_POSITIONAL,
        )
        yield f"{label}({one.name}{where}{default})" + " (required)" * is_required


def _choices(hint):
    if get_origin(hint) is Literal:
        return get_args(hint)
    return [choice for part in get_args(hint) for choice in _choices(part)]


def _paths(label, value):
    for item in value if isinstance(value, list) else ():
        yield from _paths(label, item)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield f"{label}{key}"
        if key not in _KEYED_BY_DATA:
            yield from _paths(f"{label}{key}.", item)


PARTS = {"names": names, "flags": flags, "keys": keys}

if __name__ == "__main__":
    found = {"names": set(names(*sys.argv[1:])), "flags": set(flags()), "keys": set(keys())}
    if unknown := set(sys.argv[1:]) - found["names"]:
        sys.exit(f"No public class has these members: {', '.join(sorted(unknown))}")
    record = {part: sorted({*before, *found[part]}) for part, before in recorded().items()}
    RECORD.write_text(json.dumps(record, indent=0) + "\n", "utf-8")
