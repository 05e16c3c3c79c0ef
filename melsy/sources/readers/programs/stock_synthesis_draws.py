"""What Stock Synthesis's derived_posteriors.sso adds to a plain table of draws."""

from collections.abc import Mapping, Sequence

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs import stock_synthesis_labels as labels
from melsy.sources.readers.programs.columns import Arrays
from melsy.sources.readers.programs.ofl import OflOptions
from priors.errors import InputError
from priors.findings import Finding

ONLY_FOR_REMARKS = ("virgin", "unfished")  # a fault in these need not stop the advice


def evidence(beside: Sequence[str]) -> list[str]:
    """The columns that show a proxy, or interim years."""
    return [*labels.proxies(beside), *labels.early_catches(beside)]


def sizes_of(values: Arrays) -> labels.Sizes:
    with np.errstate(all="ignore"):
        return {
            name: (float(np.mean(column)), float(np.std(column)))
            for name, column in values.items()
            if column.dtype.kind == "f"
        }


def why_only_the_ofl(
    columns: Mapping[str, str], sizes: labels.Sizes, options: Options
) -> list[Finding]:
    """Nothing, if F_MSY was estimated. If it was not, only a command for the OFL can go on."""
    fmsy = columns["fmsy"]
    is_for_ofl = isinstance(options, OflOptions) and "ofl" in columns
    why = labels.why_a_proxy(fmsy, sizes)
    if why and not is_for_ofl:
        raise InputError(labels.no_tier_1(why))
    if not why and is_for_ofl and sizes[fmsy][1] <= 1e-12 and fmsy != columns["ofl"]:
        why = f"every draw of {fmsy} is the same"
    return [Finding.note("as_read", f"Took the OFL alone: {why}.")] if why else []


def add_ratios(values: Arrays, columns: Mapping[str, str], options: Options) -> dict[str, str]:
    """Put status and depletion among the values, and say what each came from."""
    taken = {}
    for name, role in (("status", "spawning_at_msy"), ("depletion", "unfished")):
        if {"spawning", role} <= values.keys() and name not in values:
            ratio = values["spawning"] / values[role]
            is_needed = name == "status" and options.status is None
            if is_needed or np.all((ratio > 0) & np.isfinite(ratio)):
                values[name], taken[name] = ratio, f"{columns['spawning']} over {columns[role]}"
    return taken
