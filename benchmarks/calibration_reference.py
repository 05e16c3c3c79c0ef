"""The constant-rate likelihood with the true prior on the first state, in place of a flat one.

If this is calibrated where `integrate` is not, the flat prior is the cause. It uses the joint
normal of all the observations, and no Kalman filter.
"""

from dataclasses import dataclass

import numpy as np
from calibration_stocks import ANY_START_SD

from posteriors import ConstantRate


@dataclass(frozen=True, eq=False, kw_only=True)
class KnownStart(ConstantRate):
    settled: bool

    def log_likelihood(self, fmsy, process_sd):
        """On the exact engine's grid, where each row has one F_MSY."""
        seen, a = self.observations, fmsy[:, :1, np.newaxis]
        t, error_sd = self.times - self.times[0], np.sqrt(seen.variance)
        # The states' covariance given the first, over s². One rotation then serves every s.
        paths = (np.exp(-a * abs(t[:, None] - t)) - np.exp(-a * (t[:, None] + t))) / (2 * a)
        spread, rotation = np.linalg.eigh(paths / np.outer(error_sd, error_sd))
        weights = 1 / (1 + process_sd[..., np.newaxis] ** 2 * spread[:, np.newaxis])

        # Regress the data on the first state, C and D.
        columns = np.broadcast_arrays(np.exp(-a[:, 0] * t), seen.is_catch, 1, seen.value)
        turned = (np.stack(columns, axis=1) / error_sd @ rotation)[:, np.newaxis]
        sums = (turned * weights[:, :, np.newaxis]) @ turned.mT
        start_variance = process_sd**2 / (2 * fmsy) if self.settled else ANY_START_SD**2
        sums[..., 0, 0] += 1 / start_variance
        whole, information = (np.linalg.slogdet(x)[1] for x in (sums, sums[..., :3, :3]))
        residual = np.exp(whole - information)
        return (np.log(weights).sum(axis=-1) - np.log(start_variance) - information - residual) / 2
