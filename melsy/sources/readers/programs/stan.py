"""Stan CSV: one file a chain, with its settings and the end of its warm-up in comments."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs.columns import Arrays, Columns
from melsy.sources.readers.programs.draws import read_draws
from melsy.tables import read_head
from melsy.tables.stream import Stream
from posteriors.draws import Draws
from priors.errors import InputError, located
from priors.findings import Finding

_SETTING = re.compile(r"^#\s*(\w+)\s*=\s*(\S+)", re.MULTILINE)
_COMMENT = re.compile(r'^"?#\s*(stan_version|Adaptation term|(save|num)_warmup)', re.MULTILINE)
_CHAIN = "chain__"
_GENERATED = "generate_quantities"


def is_stan(head: str) -> bool:
    """By its comments, so that a file saved again in another dialect still loses its warm-up."""
    return _COMMENT.search(head) is not None


def read_stan(paths: Sequence[Path], options: Options) -> Draws:
    streams, notes = [Stream(path, ("lp__",)) for path in paths], list[Finding]()
    for other in streams[1:]:
        if other.columns != streams[0].columns:
            raise InputError(
                f"{other.name}: its columns differ from those of {streams[0].name}, so they are "
                "not chains of one run. To pool different runs, give --weights."
            )

    def read(numbers: Sequence[str], labels: Sequence[str]) -> Arrays:
        stored = [label for label in labels if label != _CHAIN]
        chains = [_after_warm_up(stream, numbers, stored, notes) for stream in streams]
        firsts = [chain[numbers[0]] for chain in chains]
        if len({values.tobytes() for values in firsts}) < len(firsts):
            raise InputError("two of these files hold the same draws; give each chain once.")
        found = {name: np.concatenate([chain[name] for chain in chains]) for name in chains[0]}
        return found | {_CHAIN: np.repeat(np.arange(len(chains)), [x.size for x in firsts])}

    name = streams[0].name + (f" and {len(streams) - 1} more" if streams[1:] else "")
    return read_draws(Columns(name, [_CHAIN, *streams[0].columns], read, notes), options, "Stan")


def _after_warm_up(
    stream: Stream, numbers: Sequence[str], labels: Sequence[str], notes: list[Finding]
) -> Arrays:
    settings = dict(reversed(_SETTING.findall(read_head(stream.path))))
    with located(stream.name):
        if (method := settings.get("method", "sample")) not in ("sample", "sampling", _GENERATED):
            raise InputError(
                f"Stan's method was {method!r}, which gives no MCMC draws; use sample."
            )
        stream.comments.clear()
        found = Columns.of_stream(stream).read(numbers, labels)
        marks = [rows for rows, comment in stream.comments if "Adaptation terminated" in comment]
        warm_up, count = marks[0] if marks else _saved_warm_up(settings), found[numbers[0]].size
        if warm_up >= count:
            raise InputError(
                f"all its {count:,} rows are warm-up: the run stopped early. Repeat it."
            )
    if warm_up:
        notes.append(
            Finding.warning("as_read", f"{stream.name}: left out {warm_up:,} rows of warm-up.")
        )
    if method == _GENERATED:  # such a file marks neither its warm-up nor, always, its end
        notes.append(
            Finding.warning(
                "guess",
                f"{stream.name}: these are generated quantities, one row for each draw of an "
                "earlier run. If that run saved its warm-up, leave it out with --burn-in.",
            )
        )
    elif "method" in settings and not any("Elapsed Time" in text for _, text in stream.comments):
        notes.append(
            Finding.warning(
                "odd_input",
                f"{stream.name}: Stan's closing lines are missing, so the run did not finish.",
            )
        )
    return {name: values[warm_up:] for name, values in found.items()}


def _saved_warm_up(settings: dict[str, str]) -> int:
    """Stan keeps every `thin`th iteration, starting with the first."""
    if settings.get("save_warmup", "0").lower() not in ("1", "true"):
        return 0
    try:
        iterations = int(settings.get("num_warmup") or settings["warmup"])
        return math.ceil(abs(iterations) / abs(int(settings.get("thin", 1))))
    except (KeyError, ValueError, ZeroDivisionError):
        raise InputError("warm-up was saved, but its length is missing. Copy it again.") from None
