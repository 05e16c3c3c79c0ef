"""What a user says about a stock before the data, in the words of a stock file."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal, Self

from priors.errors import InputError, check_choice, check_range, located
from priors.families import Lognormal, LogSkewNormal

Catchability = Lognormal | Literal["flat", "uniform"]

_FORMS: dict[tuple[str, ...], Callable[..., Lognormal | LogSkewNormal]] = {
    ("log_mean", "log_sd"): Lognormal,
    ("mean", "cv"): Lognormal.from_mean,
    ("median", "cv"): Lognormal.from_median,
    ("low", "high"): Lognormal.from_range,
    ("location", "scale", "skew"): LogSkewNormal,
}
_MOST_STATUS = 5  # more is surely a percentage
_NUMBERS: dict[str, dict[str, float]] = {
    "process_persistence": {"at_least": 0, "below": 1},
    "rate_persistence": {"at_least": 0, "below": 1},
    "rate_response": {"at_least": -1, "at_most": 3},
    "rate_start": {"at_least": 0, "below": 1},
}
_HOW = "{ mean, cv }, { median, cv }, { low, high }, { log_mean, log_sd } or one number"


@dataclass(frozen=True)
class Priors:
    """The priors that a user states. Each one left as None takes the model's default.

    Any of them may also be given as in a stock file: `{"mean": 0.2, "cv": 1}`, or a number.
    docs/models.md gives the equations and the defaults.

    Parameters
    ----------
    fmsy
        F_MSY, as a fraction of biomass.
    process_sd
        The sd of ln biomass that a year's process error adds.
    catchability
        An index over biomass: a distribution, "flat" in its log, or "uniform".
    area
        What a survey's density is multiplied by to give biomass.
    msy
        MSY, in the catch's units.
    observation_sd
        An index's error on the log scale, beyond the stated one.
    initial_depletion
        Biomass over carrying capacity in the first year.
    index_catchability
        A catchability for each index by name, in place of the shared one.
    fmsy_process_sd_correlation, catchability_area_correlation
        The correlation of each pair's logs.
    status, depletion
        B/B_MSY, and B/k, in any years: a prior for each year.
    shape
        The Pella–Tomlinson n. Stating it has the shape estimated.
    early_rate
        F/F_MSY in the years of an index before the first known catch.
    process_persistence
        The correlation of one year's process error with the last.
    rate_level
        The usual F/F_MSY, at a status of 1.
    rate_sd, rate_persistence
        The yearly noise in ln F, and the share of a departure that lasts to the next year.
    rate_response
        The power of status that the usual rate follows.
    rate_start
        Catches are evidence from the first that is above this share of the peak.
    r
        The intrinsic growth rate, as in SPiCT and JABBA, in place of `fmsy`. F_MSY is r/n.

    Examples
    --------
    A range holds 95%, so the median is √(0.1 × 0.4). One number fixes a value.

    >>> stated = Priors(fmsy={"low": 0.1, "high": 0.4}, catchability=1)
    >>> print(stated.fmsy)
    lognormal, median 0.2, log sd 0.354
    >>> print(stated.catchability)
    fixed at 1
    """

    fmsy: Lognormal | None = None
    process_sd: Lognormal | None = None
    catchability: Catchability | None = None
    area: Lognormal | None = None
    msy: Lognormal | None = None
    observation_sd: Lognormal | None = None
    initial_depletion: Lognormal | LogSkewNormal | None = None
    index_catchability: Mapping[str, Catchability] = field(default_factory=dict)
    fmsy_process_sd_correlation: float | None = None
    catchability_area_correlation: float | None = None
    status: Mapping[int, Lognormal] = field(default_factory=dict)
    depletion: Mapping[int, Lognormal] = field(default_factory=dict)
    shape: Lognormal | None = None
    early_rate: Lognormal | None = None
    process_persistence: float | None = None
    rate_level: Lognormal | None = None
    rate_sd: Lognormal | None = None
    rate_persistence: float | None = None
    rate_response: float | None = None
    rate_start: float | None = None
    r: Lognormal | None = None

    def __post_init__(self) -> None:
        for name, statement in self.stated().items():
            with located(f"priors.{name}"):
                vars(self)[name] = _parse(name, statement)
        if self.r and self.fmsy:
            raise InputError("priors.r and priors.fmsy state the same thing; keep one.")

    @classmethod
    def from_statements(cls, statements: Mapping[str, Any]) -> Self:
        """From a stock file's [priors] table."""
        for name in statements:
            check_choice("prior", name, (known.name for known in fields(cls)))
        return cls(**statements)

    def to_statements(self) -> dict[str, Any]:
        """The inverse of `from_statements`, in plain values."""
        plain = asdict(self)
        return {name: plain[name] for name in self.stated()}

    def stated(self) -> dict[str, Any]:
        return {name: prior for name, prior in vars(self).items() if prior not in (None, {})}

    @property
    def dated_years(self) -> list[int]:
        """Those with a prior on status or depletion, in order."""
        return sorted({*self.status, *self.depletion})

    def within(self, indices: Collection[str], end: int) -> Self:
        """Without those that speak of any other index, or of a year after `end`."""
        return replace(
            self,
            index_catchability={k: q for k, q in self.index_catchability.items() if k in indices},
            status={year: prior for year, prior in self.status.items() if year <= end},
            depletion={year: prior for year, prior in self.depletion.items() if year <= end},
        )


def _parse(name: str, statement: Any) -> Any:
    if name.endswith("correlation"):
        return check_range("the correlation", statement, above=-1, below=1)
    if name in _NUMBERS:
        return check_range("the value", statement, **_NUMBERS[name])
    if name in ("status", "depletion"):
        return _parse_by_year(name, statement)
    if name == "index_catchability":
        return _parse_by_index(statement)
    if name == "catchability" and isinstance(statement, str):
        check_choice("kind of prior", statement, ("flat", "uniform"))
        return statement
    prior = _parse_distribution(statement)
    if isinstance(prior, LogSkewNormal) and name != "initial_depletion":
        raise InputError(f"only initial_depletion may be skewed; write {_HOW}.")
    return prior


def _parse_by_index(statement: Any) -> dict[str, Catchability]:
    if not isinstance(statement, Mapping):
        raise InputError(f"got {statement!r}; write a table with one prior for each index's name.")
    parsed = {}
    for index, prior in statement.items():
        with located(index):
            parsed[index] = _parse("catchability", prior)
    return parsed


def _parse_by_year(name: str, statement: Any) -> dict[int, Lognormal]:
    if not isinstance(statement, Mapping) or not all(str(key).isdecimal() for key in statement):
        raise InputError(
            f"got {statement!r}; name the year of each prior, as in "
            f"{name}.2005 = {{ median = 0.5, cv = 0.3 }}."
        )
    parsed = {}
    for year, stated in statement.items():
        with located(year):
            parsed[int(year)] = prior = _parse(f"{name} in one year", stated)
            if prior.is_fixed:
                raise InputError(f"it is {prior}; give it a spread, such as a cv of 0.1.")
            if prior.median > _MOST_STATUS:
                raise InputError(f"its median is {prior.median:g}; write 40% as 0.4.")
    return dict(sorted(parsed.items()))


def _parse_distribution(statement: Any) -> Lognormal | LogSkewNormal:
    if isinstance(statement, Lognormal | LogSkewNormal):
        return statement
    if not isinstance(statement, Mapping):
        if isinstance(statement, str | list):
            raise InputError(f"got {statement!r}; write {_HOW}.")
        return Lognormal.fixed(statement)
    for key in statement:
        check_choice("key", key, dict.fromkeys(key for form in _FORMS for key in form))
    for keys, build in _FORMS.items():
        if set(keys) == set(statement):
            return build(**statement)
    raise InputError(f"{{ {', '.join(statement)} }} does not state a prior; write {_HOW}.")
