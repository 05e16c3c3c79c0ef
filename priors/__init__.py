"""What is believed about a stock before the data."""

from priors.errors import InputError
from priors.families import Lognormal, LogSkewNormal
from priors.statements import Priors

__all__ = ["InputError", "LogSkewNormal", "Lognormal", "Priors"]
