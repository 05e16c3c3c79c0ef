"""A stock file's settings, under the flags, applied to whatever its `data` turn out to be."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from melsy.disk.provenance import fingerprints
from melsy.options import Options
from melsy.sources.flags import apply_flags
from melsy.sources.job import Job, statements
from melsy.sources.readers.stock_file import read_stock_file
from melsy.sources.reuse import reused
from melsy.sources.uncertainty import SIGMA_FLAGS, with_history_read
from posteriors.draws import Draws

_BESIDE_A_FIT = ("units", "biomass", "status", "rate", "last_catch", "extra_cv", *SIGMA_FLAGS)
_SIGMA_KEYS = ("history", "history_sd")  # a flag for either overrides both


@dataclass(frozen=True)
class StockSettings:
    """`own` are those that no flag overrides; `merged` are all that are in force."""

    path: Path
    data: Path
    own: Options
    merged: Options

    @classmethod
    def read(cls, path: Path, flags: Options) -> Self:
        stock = read_stock_file(path)
        settings = stock.model_dump(exclude_none=True, exclude={"data"})
        settings.setdefault("name", path.stem)
        own = {key: x for key, x in settings.items() if key not in flags.stated() and x != {}}
        if flags.given(*_SIGMA_KEYS):
            own = {key: x for key, x in own.items() if key not in _SIGMA_KEYS}
        both: dict[str, Any] = {}
        if stock.priors and flags.priors is not None:
            both["priors"] = _merged(stock.priors, statements(flags.priors))
        if isinstance(stock.timing, Mapping) and isinstance(flags.timing, Mapping):
            both["timing"] = {**stock.timing, **flags.timing}
        return cls(path, Path(stock.data), Options(**own), replace(flags, **own, **both))

    def on_job(self, job: Job) -> Job:
        labels = with_history_read(self._for_sigma(Options(**self.own.given(*_BESIDE_A_FIT))))
        apply_flags(Draws.from_arrays([1.0]), labels.checked())  # before the wait for a fit
        unused = self.own.unused("column", "burn_in", because="the source was fitted")
        return replace(
            job,
            labels=labels,
            inputs=(self.path, *job.inputs),
            fingerprints=(*fingerprints([self.path]), *job.fingerprints),
            findings=(*job.findings, *unused),
        )

    def on_draws(self, draws: Draws) -> Draws:
        inputs = [*fingerprints([self.path]), *draws.origin.get("inputs", ())]
        draws = draws.with_origin(inputs=inputs)
        return apply_flags(reused(draws, self.own.checked()), self._for_sigma(self.own))

    def _for_sigma(self, own: Options) -> Options:
        """With the flags that say whose sigma the file gives, and on which row it counts."""
        if not own.given(*SIGMA_FLAGS):
            return own
        return replace(own, **self.merged.given("name", "uncertainty", "seed", "force"))


def _merged(own: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """A prior for one index, or for one year, leaves the file's others in place."""
    rivals = {"r", "fmsy"} if given.keys() & {"r", "fmsy"} else set()
    merged = {key: prior for key, prior in own.items() if key not in rivals} | dict(given)
    for key in ("index_catchability", "status", "depletion"):
        if isinstance(own.get(key), Mapping) and isinstance(given.get(key), Mapping):
            merged[key] = {str(k): prior for k, prior in (*own[key].items(), *given[key].items())}
    return merged
