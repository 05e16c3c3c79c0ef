"""What an ArviZ object says beyond its draws, if melsy made it or its model keeps melsy's names."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import xarray as xr

from posteriors import conventions
from posteriors.arviz_groups import FACTS, RECORD
from posteriors.draws import Draws
from priors.findings import from_record


@dataclass(frozen=True)
class Facts:
    """`fields` are those of `Draws`. `places` says where each vector by year has its last."""

    fields: Mapping[str, Any]
    places: Mapping[str, Mapping[Any, int]] = field(default_factory=dict)
    catch: list[float] | None = None

    @classmethod
    def of(cls, source: Any, posterior: xr.Dataset, constants: xr.Dataset | None) -> Self | None:
        """None for another program's, whose last year need not be the advice year."""
        constants = xr.Dataset() if constants is None else constants
        catch = conventions.past_catches(np.asarray(constants.get("catch", ())))
        if text := posterior.attrs.get(RECORD) or getattr(source, "attrs", {}).get(RECORD):
            record = json.loads(text)
            fields = {name: record[name] for name in (*FACTS, "findings") if name in record}
            return cls(fields, catch=record.get("catch") or catch)
        if "rate_is_fraction" not in constants:
            return None
        stated = {
            name: float(constants[name].item())
            for name in conventions.STATED
            if name in constants and constants[name].size == 1
        }
        places, year = _last_year(posterior)
        return cls(conventions.facts_of(stated) | {"year": year}, places, catch)

    def in_advice_year(self, posterior: xr.Dataset) -> xr.Dataset:
        last = {name: posterior[name].isel(at, drop=True) for name, at in self.places.items()}
        return posterior.assign(last)

    def onto(self, draws: Draws) -> Draws:
        fields = {k: x for k, x in self.fields.items() if k not in ("warnings", "findings")}
        warnings, problems = from_record(self.fields), tuple(fields.pop("problems", ()))
        taken = {name: f"variable {name} in {fields['year']}" for name in self.places}
        taken = {k: taken.get(k, where) for k, where in draws.origin["taken"].items()}
        draws = draws.replace(**fields, problems=problems).with_origin(
            taken=taken, catch=self.catch
        )
        return conventions.with_shape(draws).with_warnings(*warnings)


def _last_year(posterior: xr.Dataset) -> tuple[dict[str, dict[Any, int]], int | None]:
    places, years = {}, {}
    for name in (name for name in ("biomass", "status") if name in posterior):
        along = [x for x in posterior[name].dims if x not in ("chain", "draw")]
        if len(along) == 1 and (last := conventions.latest(posterior[along[0]].values)):
            places[name], years[name] = {along[0]: last[0]}, last[1]
    return places, conventions.advice_year(years)
