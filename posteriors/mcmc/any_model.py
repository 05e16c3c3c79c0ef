"""From anyone's `pm.Model` to draws: which of its variables are taken, and for which year."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from posteriors import conventions
from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.mcmc.nuts import Plan, until_trusted
from posteriors.mcmc.nuts_runner import Runner
from posteriors.origin import Origin
from posteriors.problem import Trace
from posteriors.settings import Progress
from priors.errors import InputError, located, some_of
from priors.findings import Finding

_REPORTED = ("fmsy", "biomass", "status", "process_sd", "msy", "shape")
_TAKEN = (*_REPORTED, "capacity", "process_persistence", "process_score")
FIRST_PLAN = Plan(length=1_000)  # a model's cost is unknown, so start small and grow at need
_YEARLY = re.compile(r"year|^yrs?$|^time$|^t$", re.IGNORECASE)


@dataclass(frozen=True)
class Taken:
    """Where one quantity is found. `place` is its position in a vector."""

    where: str
    place: int | None = None
    year: int | None = None

    def of(self, values: Floats) -> Floats:
        return values if self.place is None else values[..., self.place]


def sample(model: Any, seed: int, progress: Progress, max_seconds: float | None) -> Draws:
    taken, warnings = _variables(model)
    facts = _facts(model)
    ends = {name: one.year for name, one in taken.items() if name in ("biomass", "status")}
    facts["year"] = conventions.advice_year(ends)

    def to_draws(trace: Trace, rng: np.random.Generator) -> Draws:
        return Draws.from_arrays(**{name: x.of(trace.recorded[name]) for name, x in taken.items()})

    sampler = Runner(model, taken, progress, max_seconds)
    draws, divergences, _ = until_trusted(sampler.run, to_draws, FIRST_PLAN, seed)
    where = {name: one.where for name, one in taken.items() if name in _REPORTED}
    where.setdefault("shape", "none in the model, so Fox by default")
    origin: Origin = {
        "description": f"a PyMC model, fitted by {sampler.sampler}, seed {seed}",
        "sampler": sampler.sampler,
        "seed": seed,
        "divergences": divergences,
        "taken": where,
        "catch": _catches(model),
    }
    return conventions.with_shape(draws.replace(origin=origin, **facts)).with_warnings(*warnings)


def _variables(model: Any) -> tuple[dict[str, Taken], list[Finding]]:
    """Each quantity that the model gives, and a warning for any that is in doubt."""
    _check_fmsy(model)
    taken, warnings = {}, []
    for name in (name for name in _TAKEN if name in model):
        variable = model[name]
        dims = model.named_vars_to_dims.get(variable.name) or (None,)
        is_estimated = variable in model.unobserved_RVs
        if variable.ndim == 0 and (is_estimated or variable in model.data_vars):
            taken[name] = Taken(f"variable {name}")
        elif variable.ndim == 1 and is_estimated and (last := _last_year(model, name, dims[0])):
            taken[name] = last
            if dims[0] is None:
                warnings.append(
                    Finding.warning(
                        "guess",
                        f"The variable {name} has no dimension's name, so it was taken to run by "
                        'year, and its last value was used. If that is so, give it dims="year".',
                    )
                )
        else:
            fault = "is neither one number nor a vector by year" if is_estimated else "is observed"
            warnings.append(
                Finding.warning("left_out", f"The variable {name} was not used: it {fault}.")
            )
    return taken, warnings


def _check_fmsy(model: Any) -> None:
    if "fmsy" not in model:
        raise InputError(
            "this PyMC model has no variable named fmsy; it has "
            f"{some_of(list(model.named_vars)) or 'none at all'}. "
            'Name F_MSY with pm.Deterministic("fmsy", ...).'
        )
    fmsy = model["fmsy"]
    if fmsy.ndim:
        raise InputError(
            f"this PyMC model's fmsy has the shape {tuple(fmsy.shape.eval().tolist())}, and must "
            'be one number. Rename it, and pick one element with pm.Deterministic("fmsy", ...).'
        )
    if fmsy not in (*model.unobserved_RVs, *model.data_vars):
        raise InputError(
            "this PyMC model's fmsy is observed, or is a Potential, so it has no posterior. "
            "Give that name to the parameter."
        )


def _last_year(model: Any, name: str, dimension: str | None) -> Taken | None:
    """None if the vector runs along something else, such as areas."""
    labels = (model.coords.get(dimension) if dimension else None) or ()
    if last := conventions.latest(labels):
        return Taken(f"variable {name} in {last[1]}", *last)
    if dimension is None or _YEARLY.search(dimension):
        return Taken(f"the last value of variable {name}", -1)
    return None


def _facts(model: Any) -> dict[str, Any]:
    """What the model states as `pm.Data`, checked before the wait for its draws."""
    stated = {
        name: float(model[name].eval())
        for name in conventions.STATED
        if name in model and model[name] in model.data_vars and model[name].ndim == 0
    }
    with located("this PyMC model"):
        return conventions.facts_of(stated)


def _catches(model: Any) -> list[float] | None:
    if "catch" not in model or model["catch"] not in model.data_vars:
        return None
    return conventions.past_catches(np.asarray(model["catch"].eval(), dtype=float))
