"""Two lognormal priors whose logs are correlated (Thompson 1996, Eq. 44)."""

from dataclasses import dataclass
from typing import Any

from priors.errors import InputError, check_range
from priors.families import Lognormal


@dataclass(frozen=True)
class LognormalPair:
    first: Lognormal
    second: Lognormal
    correlation: float = 0.0

    def __post_init__(self) -> None:
        check_range("the correlation", self.correlation, above=-1, below=1)
        if self.correlation and (self.first.is_fixed or self.second.is_fixed):
            raise InputError(
                f"the correlation is {self.correlation:g}, but one of the pair is fixed; "
                "give both a spread, or remove the correlation."
            )

    @property
    def transform(self) -> tuple[float, ...]:
        """The two log means, then the Cholesky factor of the logs' covariance, by rows."""
        shared = self.second.log_sd * self.correlation
        own = self.second.log_sd * (1 - self.correlation**2) ** 0.5
        return self.first.log_mean, self.second.log_mean, self.first.log_sd, shared, own


def correlated_logs(transform: Any, first_score: Any, second_score: Any) -> tuple[Any, Any]:
    """A pair's logs, from two independent standard normal scores: arrays or PyMC variables."""
    return (
        transform[0] + transform[2] * first_score,
        transform[1] + transform[3] * first_score + transform[4] * second_score,
    )
