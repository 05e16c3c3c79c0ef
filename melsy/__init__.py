"""Bayesian decision theory for the buffer between a fishery's limit and its target.

Each function mirrors the command of its name, and takes that command's flags as keywords.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from melsy import charts
    from melsy.commands.advise import advise
    from melsy.commands.batch import batch
    from melsy.commands.check import check
    from melsy.commands.compare import compare
    from melsy.commands.elicit import elicit
    from melsy.commands.example import example
    from melsy.commands.fit import fit
    from melsy.commands.implied import implied
    from melsy.commands.multiyear import multiyear
    from melsy.commands.pool import pool
    from melsy.commands.pstar import pstar
    from melsy.commands.simulate import simulate
    from melsy.commands.tier import tier
    from melsy.commands.tradeoff import tradeoff
    from melsy.commands.value import value
    from melsy.methods.derby.command import derby
    from melsy.methods.halibut.command import halibut
    from melsy.methods.prices.command import prices
    from melsy.methods.rebuild.command import rebuild
    from melsy.methods.vulnerability.command import vulnerability
    from melsy.sources.trust import UntrustedFit
    from priors.errors import InputError

__all__ = [
    "InputError",
    "UntrustedFit",
    "advise",
    "batch",
    "charts",
    "check",
    "compare",
    "derby",
    "elicit",
    "example",
    "fit",
    "halibut",
    "implied",
    "multiyear",
    "pool",
    "prices",
    "pstar",
    "rebuild",
    "simulate",
    "tier",
    "tradeoff",
    "value",
    "vulnerability",
]

# Loaded on first use, so that `melsy --help` need not wait for NumPy.
_HOMES = {"InputError": "priors.errors", "UntrustedFit": "melsy.sources.trust"}
_METHODS = ("derby", "halibut", "prices", "rebuild", "vulnerability")
_HOMES |= {name: f"melsy.methods.{name}.command" for name in _METHODS}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'melsy' has no attribute {name!r}")
    if name == "charts":
        return import_module("melsy.charts")
    return getattr(import_module(_HOMES.get(name, f"melsy.commands.{name}")), name)


def __dir__() -> list[str]:
    return __all__
