"""Rows of draws, sorted into chains, each in the order in which it was sampled."""

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.chains import SHORTEST_CHAIN
from priors.errors import InputError
from priors.findings import Finding

UNORDERED = Finding.note(
    "assumption",
    "There is no chain or iteration column, so the rows were taken to be in sampling order. If "
    "they were shuffled, as JABBA shuffles them, the Monte Carlo error is only a lower bound.",
)
_MOST_CHAINS = 1000


def arrange(
    count: int, labels: np.ndarray | None, iterations: Floats | None, burn_in: int
) -> tuple[Ints, Ints, list[Finding]]:
    """The rows to keep, in order; the chain of each; and notes on what was assumed."""
    chain = np.zeros(count, int) if labels is None else np.unique(labels, return_inverse=True)[1]
    notes = [UNORDERED] if labels is None and iterations is None else []
    if labels is None and iterations is not None and np.unique(iterations).size < count:
        chain = np.r_[0, np.cumsum(np.diff(iterations) < 0)]
        if np.bincount(chain).min() < SHORTEST_CHAIN:
            chain[:] = 0
        elif chain[-1]:
            notes.append(
                Finding.warning(
                    "guess",
                    f"The iterations start again {chain[-1]} times, so the rows were taken as "
                    f"{chain[-1] + 1} chains. If they are runs of different models, keep one.",
                )
            )
    if chain.max() >= _MOST_CHAINS:
        raise InputError(f"there are over {_MOST_CHAINS} chains; check the column that names them.")
    rows = np.lexsort((np.arange(count) if iterations is None else iterations, chain))
    chain = chain[rows]
    if iterations is not None:
        twice = np.flatnonzero((np.diff(iterations[rows]) == 0) & (np.diff(chain) == 0))
        if twice.size:
            raise InputError(
                f"iteration {iterations[rows[twice[0]]]:g} comes twice in one chain, as when runs "
                "are appended to one file. Keep one run, or add a column 'chain'."
            )
    if burn_in:
        if burn_in > (shortest := np.bincount(chain).min()) - 2:
            raise InputError(f"--burn-in is {burn_in:,}, and a chain has only {shortest:,} draws.")
        kept = np.arange(count) - np.searchsorted(chain, chain) >= burn_in
        rows, chain = rows[kept], chain[kept]
    return rows, chain, notes
