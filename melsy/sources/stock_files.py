"""A stock file's settings, under the flags, applied to whatever its `data` turn out to be."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from melsy.disk.provenance import fingerprints
from melsy.options import Options, SourceKind
from melsy.sources.flags import apply_flags, check_flags
from melsy.sources.job import Job, statements
from melsy.sources.readers.stock_file import read_stock_file
from melsy.sources.reuse import reused
from melsy.sources.table_kinds import Read
from melsy.sources.uncertainty import SIGMA_FLAGS, with_history_read
from melsy.sources.unused import with_findings
from posteriors.draws import Draws
from priors.findings import Finding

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
        settings = read_stock_file(path)
        data = settings.pop("data")
        own = {key: x for key, x in settings.items() if key not in flags.stated() and x != {}}
        if flags.given(*_SIGMA_KEYS):
            own = {key: x for key, x in own.items() if key not in _SIGMA_KEYS}
        both: dict[str, Any] = {}
        if settings.get("priors") and flags.priors is not None:
            both["priors"] = _merged(settings["priors"], statements(flags.priors))
        if isinstance(settings.get("timing"), Mapping) and isinstance(flags.timing, Mapping):
            both["timing"] = {**settings["timing"], **flags.timing}
        return cls(path, data, Options(**own), replace(flags, **own, **both))

    @property
    def name(self) -> str:
        return self.path.stem if self.merged.name is None else self.merged.name

    def on_job(self, job: Job) -> Job:
        labels = replace(self.own.only_for(SourceKind.TABLE), shape=None)  # the fit has its shape
        labels = self._for_sigma(labels).checked()
        check_flags(labels)
        if replace(job, labels=labels).needs_history:
            labels = with_history_read(labels)
        return replace(
            job,
            stock=self.name,
            labels=labels,
            inputs=(self.path, *job.inputs),
            fingerprints=(*fingerprints([self.path]), *job.fingerprints),
        )

    def on_draws(self, draws: Draws) -> Draws:
        inputs = [*fingerprints([self.path]), *draws.origin.get("inputs", ())]
        draws = draws.replace(stock=self.name).with_origin(inputs=inputs)
        if self.own.history is None:
            why = "nothing was fitted. For projections, give the flag --seed"
            draws = draws.with_warnings(*unused_keys(self.own.given("seed"), why))
        return apply_flags(reused(draws, self.own.checked()), self._for_sigma(self.own))

    def on_stocks(self, found: Read) -> Read:
        """Life histories and a council's table take no key but `sheet`."""
        keys = [key for key in self.own.stated() if key != "sheet"]
        why = "life histories and a council's table take options only as flags"
        return with_findings(found, unused_keys(keys, why))

    def _for_sigma(self, own: Options) -> Options:
        """With the flags that say how the file's sigma is found, and on which row it counts."""
        if not own.given(*SIGMA_FLAGS):
            return own
        return replace(own, **self.merged.given("uncertainty", "seed", "force"))


def unused_keys(keys: Iterable[str], because: str) -> list[Finding]:
    return [
        Finding.warning("unused_option", f"The stock file's {key} was not used: {because}.")
        for key in keys
    ]


def _merged(own: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """A prior for one index, or for one year, leaves the file's others in place."""
    rivals = {"r", "fmsy"} if given.keys() & {"r", "fmsy"} else set()
    merged = {key: prior for key, prior in own.items() if key not in rivals} | dict(given)
    for key in ("index_catchability", "status", "depletion"):
        if isinstance(own.get(key), Mapping) and isinstance(given.get(key), Mapping):
            merged[key] = {str(k): prior for k, prior in (*own[key].items(), *given[key].items())}
    return merged
