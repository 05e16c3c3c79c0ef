"""The record that lets advice be traced and repeated: inputs, priors, seed and versions."""

import hashlib
import platform
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from melsy.output.files import digest
from melsy.output.result import Grid, plain
from posteriors.fitting import Fit
from priors.defaults import STATED

_ROLES = {"fmsy": "F_MSY", "msy": "MSY", "ofl": "OFL", "process_sd": "Process error"}
_PROFILE = (
    " That repeats the 1996 paper, but tends to put F_MSY too high: for advice, write "
    'nuisance = "integrate" in a stock file.'
)
_PACKAGES = ("melsy", "numpy", "scipy", "xarray", "arviz", "pymc", "pytensor", "nutpie")


def fingerprints(paths: Iterable[Path]) -> list[dict[str, str]]:
    return [{"file": path.name, "sha256": digest(path)} for path in paths]


@cache
def versions() -> dict[str, str | None]:
    def installed(package: str) -> str | None:
        try:
            return version(package)
        except PackageNotFoundError:
            return None

    return {"python": platform.python_version(), **{name: installed(name) for name in _PACKAGES}}


@cache
def code_version() -> str:
    """A hash of melsy's own source, which changes even where its version number does not."""
    root, whole = Path(__file__).parents[1], hashlib.sha256()
    for package in ("melsy", "decision", "posteriors", "priors"):
        for path in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            whole.update(path.read_text(encoding="utf-8").encode())
    return whole.hexdigest()


def fit_record(fit: Fit) -> dict[str, Any]:
    """Set down when the fit is made, so that a saved posterior outlives a change of default."""
    model = fit.model
    nuisance = getattr(model, "nuisance", None)
    by = "on an exact grid" if fit.engine == "exact" else f"by PyMC, seed {fit.seed}"
    priors = {
        name: {
            "prior": str(choice.prior),
            "parameters": plain(choice.prior),
            "reason": choice.reason,
        }
        for name, choice in model.priors_used.items()
    }
    return {
        "description": f"the {model.name} model ({model.form}), fitted {by}",
        "model": model.name,
        "nuisance": nuisance,
        "natural_mortality": model.natural_mortality,
        "engine": fit.engine,
        "seed": fit.seed,
        "priors": priors,
        "versions": versions(),
    }


def prior_grids(origin: Mapping[str, Any]) -> list[Grid]:
    def whence(name: str, reason: str) -> str:
        if reason == STATED:
            return STATED
        mortality = origin.get("natural_mortality")
        return f"from M {mortality:.3g}" if name == "fmsy" and mortality else "default"

    priors = origin.get("priors", {}).items()
    rows = [(name, used["prior"], whence(name, used["reason"])) for name, used in priors]
    return [Grid("", ("Prior", "", ""), rows, labels=3)] if rows else []


def source_note(origin: Mapping[str, Any]) -> str:
    """Where the draws came from, and which of a file's rows or columns were taken."""
    found = origin.get("taken", {}).items()
    taken = "".join(f" {_ROLES.get(role, role.capitalize())}: {where}." for role, where in found)
    caution = _PROFILE * (origin.get("nuisance") == "profile")
    return f"From {origin.get('description', 'the draws given')}.{taken}{caution}"
