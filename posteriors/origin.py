"""Where draws came from: the record that is `source` in the JSON, and is saved with them."""

from collections.abc import Sequence
from typing import Any, TypedDict


class PriorUsed(TypedDict):
    """A prior in words, its parameters, and why it was chosen."""

    prior: str
    parameters: Any
    reason: str


class Origin(TypedDict, total=False):
    """A source has only the keys that apply to it."""

    description: str  # words that can follow "From"
    inputs: Sequence[dict[str, str]]  # each file's name and fingerprint
    taken: dict[str, str]  # the row, column or option that gave each quantity
    last_catch: float  # as typed, in place of the source's own

    # A fit, as it was made: that outlives any change of default.
    model: str
    nuisance: str | None
    natural_mortality: float | None
    engine: str
    sampler: str
    seed: int | None
    priors: dict[str, PriorUsed]
    versions: dict[str, str | None]

    # Another program's output.
    catch: list[float] | None  # the past catches, if it holds them
    divergences: int
    mcse_is_lower_bound: bool  # as the draws' order was lost
    assessment_year: int
    years_ahead: int  # which row was taken, of a forecast that has no dates
    is_undated: bool  # so the advice year is only the user's label
    present_f: dict[str, Any]  # SPiCT's, for ICES's rule

    # A pool: each run's own record, with its stock and its weight.
    runs: list[dict[str, Any]]


def typed_over_fit(origin: Origin) -> dict[str, str]:
    """Of a fit by melsy: each quantity that the user replaced, and the option that did so.

    Such a fit takes nothing else from anywhere.
    """
    return origin.get("taken", {})
