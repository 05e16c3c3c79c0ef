"""What yearly surveys would see under each draw, and how likely each draw makes what was seen."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from posteriors.arrays import Floats


class SurveyForecast(Protocol):
    """Log surveys along the second axis, for the draws along the first."""

    def simulate(self, scores: Floats) -> Floats:
        """One series of log surveys from each draw, given a normal score for each survey."""

    def log_likelihood(self, logs: Floats) -> Floats:
        """Of each series (rows) under each draw (columns), up to a constant."""


@dataclass(frozen=True, eq=False)
class PathForecast:
    """Each draw has one simulated path, about which surveys err with that draw's `variance`."""

    mean: Floats
    variance: Floats

    def simulate(self, scores: Floats) -> Floats:
        return self.mean + np.sqrt(self.variance)[:, np.newaxis] * scores

    def log_likelihood(self, logs: Floats) -> Floats:
        # The square is multiplied out, so that every pair costs one matrix product.
        constant = np.sum(self.mean**2, axis=1) / self.variance
        constant += logs.shape[1] * np.log(self.variance)
        seen = np.c_[logs, np.sum(logs**2, axis=1), np.ones(len(logs))]
        return seen @ np.vstack([self.mean.T / self.variance, -0.5 / self.variance, -constant / 2])


class NormalForecast:
    """The paths are integrated out, so precise surveys leave many more draws with weight."""

    def __init__(self, mean: Floats, covariance: Floats) -> None:
        self.mean, self._root = mean, np.linalg.cholesky(covariance)
        precision = np.linalg.inv(covariance)
        precision_times_mean = np.einsum("dij,dj->di", precision, mean)
        log_scale = np.log(np.einsum("dii->di", self._root)).sum(axis=1)
        constant = -np.sum(precision_times_mean * mean, axis=1) / 2 - log_scale
        self._terms = np.c_[-precision.reshape(len(mean), -1) / 2, precision_times_mean, constant]

    def simulate(self, scores: Floats) -> Floats:
        return self.mean + np.einsum("dij,dj->di", self._root, scores)

    def log_likelihood(self, logs: Floats) -> Floats:
        products = np.einsum("si,sj->sij", logs, logs).reshape(len(logs), -1)
        return np.c_[products, logs, np.ones(len(logs))] @ self._terms.T
