"""A table by age, for spawning per recruit: one row an age, with the sexes combined."""

from dataclasses import dataclass

import numpy as np

from decision.limits.tiers.per_recruit import AgeSchedule
from melsy.tables import Table
from melsy.tables.columns import note_unused, numbers_within
from posteriors.arrays import Floats
from priors.errors import InputError
from priors.findings import Finding

AGE_COLUMNS = ("age", "maturity", "weight", "selectivity", "natural_mortality", "numbers")
_MORTALITY = ("natural_mortality", "m")


@dataclass(frozen=True, eq=False)
class AgeData:
    """What a projection-model file or a table by age holds.

    Recruits are as the file lists them, until `with_recruits` has made them of both sexes.
    """

    name: str
    stock: str | None
    schedule: AgeSchedule
    recruitments: Floats | None = None
    sea_lion_prey: bool = False
    findings: tuple[Finding, ...] = ()
    recent_f: float = 0.0


def has_mortality(table: Table) -> bool:
    return table.find(*_MORTALITY) is not None


def read_ages(table: Table, natural_mortality: float | None, spawning_month: float) -> AgeData:
    """`natural_mortality` serves every age, where the table has no such column."""
    order, read = _order(table), {table.require("age")}

    def column(*aliases: str, most: float = np.inf) -> Floats | None:
        if (name := table.find(*aliases)) is None:
            return None
        read.add(name)
        return numbers_within(table, name, 0, most)[order]

    def needed(*aliases: str) -> Floats:
        read.add(name := table.require(*aliases))
        return numbers_within(table, name, 0)[order]

    weight = needed("weight", "spawning_weight", "wt")
    caught, numbers = column("catch_weight", "fishery_weight"), column("numbers", "n")
    schedule = AgeSchedule(
        mortality=_mortality(table, column(*_MORTALITY, most=5), natural_mortality)[np.newaxis],
        selectivity=needed("selectivity", "sel").reshape(1, 1, -1),
        catch_weight=(weight if caught is None else caught).reshape(1, 1, -1),
        spawning_weight=weight,
        maturity=column("maturity", "mat", most=1),
        numbers=None if numbers is None else numbers[np.newaxis],
        spawning_month=spawning_month,
    )
    note_unused(table, *read)
    return AgeData(table.name, None, checked(schedule, table.name), findings=tuple(table.notes))


def checked(schedule: AgeSchedule, name: str) -> AgeSchedule:
    """Refuse schedules that are sound age by age, but have no answer as a whole."""
    if not schedule.mortality[:, -1].all():
        raise InputError(f"{name}: natural mortality is 0 in the plus group; it must be above 0.")
    if schedule.maturity is not None and not schedule.fecundity.any():
        raise InputError(f"{name}: maturity times weight is 0 at every age. Correct them.")
    if not (schedule.selectivity * schedule.catch_weight).any():
        raise InputError(f"{name}: selectivity times weight is 0 at every age. Correct them.")
    return schedule


def _order(table: Table) -> list[int]:
    column = table.require("age")
    ages = [_age(table, column, row) for row in range(len(table))]
    order = sorted(range(len(ages)), key=ages.__getitem__)
    for step, row in enumerate(order):
        if ages[row] != (due := ages[order[0]] + step):
            raise table.fault(column, row, f"but {due:g} is due. Give each age once, with no gap.")
    return order


def _age(table: Table, column: str, row: int) -> float:
    text = table.texts(column)[row]
    if text.endswith("+") and text[:-1].strip().isdecimal():
        return float(text[:-1])
    if not (age := table.number(column, row)) >= 0:
        raise table.fault(column, row, "but every row needs an age. Fill it in, or delete the row.")
    return age


def _mortality(table: Table, by_age: Floats | None, constant: float | None) -> Floats:
    if by_age is not None:
        return by_age
    if constant is None:
        raise InputError(
            f"{table.name}: no column is named 'natural_mortality'. Add it, or give "
            "--natural-mortality."
        )
    return np.full(len(table), constant)
