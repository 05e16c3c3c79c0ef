"""MCMC as an array of iteration × chain × variable: posterior's, rstan's, R2jags's and adnuts's."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import read_draws
from melsy.sources.readers.programs.r.objects import SavedObject, has, labels, number, numbers, part
from melsy.sources.readers.programs.r.status import with_status_named
from posteriors.draws import Draws
from priors.errors import InputError
from priors.findings import Finding

_CHAIN = re.compile(r"(chain\W*)?\d{1,3}", re.IGNORECASE)


def is_array(value: Any) -> bool:
    """Years or quantiles along a side show that it is no sampler's."""
    if getattr(value, "ndim", 0) != 3 or not labels(value, 2) or not value.size:
        return False
    is_counted = labels(value, 0) in ([], [str(i + 1) for i in range(len(value))])
    return is_counted and all(map(_CHAIN.fullmatch, labels(value, 1)))


def is_bugs(value: Any) -> bool:
    return is_array(part(value, "BUGSoutput", "sims.array")) or is_array(part(value, "sims.array"))


def is_adnuts(value: Any) -> bool:
    return is_array(part(value, "samples")) and has(value, "warmup")


def is_chain_list(value: Any) -> bool:
    """posterior's draws_list: chains named 1, 2 and so on, each a list of the same vectors."""
    if not isinstance(value, Mapping) or list(value) != [str(i + 1) for i in range(len(value))]:
        return False
    if not all(isinstance(chain, Mapping) and chain for chain in value.values()):
        return False
    forms = {tuple((k, numbers(x).size) for k, x in chain.items()) for chain in value.values()}
    return (
        len(forms) == 1 and len(sizes := {size for _, size in forms.pop()}) == 1 and min(sizes) > 1
    )


def read_array(saved: SavedObject, options: Options) -> Draws:
    return _read(_variables(saved.content), saved, options, None)


def read_chain_list(saved: SavedObject, options: Options) -> Draws:
    chains = list(saved.content.values())
    found = {str(k): np.array([numbers(chain[k]) for chain in chains]) for k in chains[0]}
    return _read(found, saved, options, None)


def read_bugs(saved: SavedObject, options: Options) -> Draws:
    """sims.array has lost its burn-in already and, unlike sims.list, is not shuffled."""
    inner = part(saved.content, "BUGSoutput", "sims.array")
    array = inner if is_array(inner) else saved.content["sims.array"]
    return _read(_variables(array), saved, options, "JAGS or BUGS")


def read_adnuts(saved: SavedObject, options: Options) -> Draws:
    """`warmup` counts saved rows, after thinning."""
    fit = saved.content
    warm_up, count = number(fit["warmup"]), len(fit["samples"])
    if warm_up is None or not 0 <= warm_up < count:
        raise InputError(
            f"{saved.place}: its warmup is {numbers(fit['warmup']).tolist()[:4]}, and must be one "
            f"number below the {count:,} iterations of each chain. Run it again."
        )
    found = _variables(fit["samples"]) | _divergent(fit)
    kept = {name: values[:, int(warm_up) :] for name, values in found.items()}
    note = Finding.note(
        "as_read",
        f"{saved.place}: left out {int(warm_up):,} iterations of warm-up from each chain.",
    )
    return _read(kept, saved, options, "adnuts").with_warnings(note)


def _variables(array: Any) -> dict[str, np.ndarray]:
    """Each as (chain, iteration). adnuts may repeat a vector's name for each element."""
    listed, values = labels(array, 2), array.to_numpy()
    _, kind, counts = np.unique(listed, return_inverse=True, return_counts=True)
    seen, found = np.zeros_like(counts), {}
    for i, name in enumerate(listed):
        seen[kind[i]] += 1
        found[f"{name}[{seen[kind[i]]}]" if counts[kind[i]] > 1 else name] = values[:, :, i].T
    return found


def _divergent(fit: Any) -> dict[str, np.ndarray]:
    chains = part(fit, "sampler_params")
    marks = [
        chain.to_numpy()[:, labels(chain, 1).index("divergent__")]
        for chain in (chains if isinstance(chains, list) else [])
        if "divergent__" in labels(chain, 1)
    ]
    count, width, _ = fit["samples"].shape
    is_whole = [mark.shape for mark in marks] == [(count,)] * width
    return {"divergent__": np.array(marks)} if is_whole else {}


def _read(
    variables: dict[str, np.ndarray], saved: SavedObject, options: Options, program: str | None
) -> Draws:
    chain = np.indices(next(iter(variables.values())).shape)[0]
    source = Columns.of_arrays(saved.place, variables | {"chain": chain})
    return with_status_named(read_draws(source, options, program), list(variables), options)
