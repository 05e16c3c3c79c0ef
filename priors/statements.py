"""What a user says about a stock before the data, in the words of a stock file."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal, Self

from priors.errors import InputError, check_choice, check_range, located
from priors.families import Lognormal, LogSkewNormal

Catchability = Lognormal | Literal["flat", "uniform"]
Prior = Lognormal | LogSkewNormal | str | float

_FORMS: dict[tuple[str, ...], Callable[..., Lognormal | LogSkewNormal]] = {
    ("log_mean", "log_sd"): Lognormal,
    ("mean", "cv"): Lognormal.from_mean,
    ("median", "cv"): Lognormal.from_median,
    ("low", "high"): Lognormal.from_range,
    ("location", "scale", "skew"): LogSkewNormal,
}
_HOW = "{ mean, cv }, { median, cv }, { low, high }, { log_mean, log_sd } or one number"


@dataclass(frozen=True)
class Priors:
    """The priors that a user states. Each one left as None takes the model's default.

    Any of them may also be given as in a stock file: `{"mean": 0.2, "cv": 1}`, or a number.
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

    def __post_init__(self) -> None:
        for name, statement in self.stated().items():
            with located(f"priors.{name}"):
                vars(self)[name] = _parse(name, statement)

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
        unstated = {"index_catchability"} if self.index_catchability == {} else set()
        return {k: v for k, v in vars(self).items() if v is not None and k not in unstated}


def _parse(name: str, statement: Any) -> Any:
    if name.endswith("correlation"):
        return check_range("the correlation", statement, above=-1, below=1)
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
