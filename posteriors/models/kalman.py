"""The constant-rate model's likelihood, by a scalar Kalman filter (Thompson 1996, Appendix B).

The state Y is ln biomass less its long-run mean: an Ornstein–Uhlenbeck process about 0.

    ln survey = Y + D + noise        ln catch = Y + D + C + noise

The filter is linear, so it runs on three columns at once: the data, and the coefficients of C
and of D. Their weighted cross-products then give C and D by least squares.

`xp` is NumPy or pytensor.tensor, so the PyMC model and every engine share one filter.
"""

from typing import Any, NamedTuple

import numpy as np

from posteriors.arrays import Floats
from posteriors.models.growth import process_variance


class Observation(NamedTuple):
    """One log survey or log catch; or, with an array in each field, all of them in time order."""

    gap: Any  # years since the observation before
    value: Any
    variance: Any
    is_catch: Any
    scored: Any  # 0 in the first year, on which the likelihood is conditioned


class State(NamedTuple):
    """Y has mean `data − C·c − D·d`, and this variance."""

    data: Any
    c: Any
    d: Any
    variance: Any

    def mean(self, c: Any, d: Any) -> Any:
        return self.data - c * self.c - d * self.d


class Drift(NamedTuple):
    """Over τ years the mean of Y decays by e^(−aτ), and process error adds variance."""

    decay: Any
    variance: Any

    @classmethod
    def over(cls, years: Any, fmsy: Any, process_sd: Any, xp: Any = np) -> "Drift":
        return cls(xp.exp(-fmsy * years), process_variance(fmsy, process_sd, years, xp))


class Sums(NamedTuple):
    """Cross-products of the three columns' innovations, and the normal's log constants."""

    data_data: Any
    data_c: Any
    data_d: Any
    c_c: Any
    c_d: Any
    d_d: Any
    log_variance: Any

    @property
    def determinant(self) -> Any:
        """Of the information on (C, D)."""
        return self.c_c * self.d_d - self.c_d**2

    @property
    def offsets(self) -> tuple[Any, Any]:
        """The C and D that maximise the likelihood."""
        return (
            (self.d_d * self.data_c - self.c_d * self.data_d) / self.determinant,
            (self.c_c * self.data_d - self.c_d * self.data_c) / self.determinant,
        )

    def offsets_at(self, first: Any, second: Any, xp: Any = np) -> tuple[Any, Any]:
        """C and D at two standard scores of their normal posterior, under a flat prior."""
        (c, d), d_error = self.offsets, second * xp.sqrt(self.c_c / self.determinant)
        return c + first / xp.sqrt(self.c_c) - d_error * self.c_d / self.c_c, d + d_error

    def log_likelihood(self, integrate: bool) -> Any:
        """At the best (C, D), as in the paper; or, with `integrate`, over a flat prior on them.

        That choice is melsy's own, and adds −½·ln of the `determinant`.
        """
        c, d = self.offsets
        residual = self.data_data - c * self.data_c - d * self.data_d
        return -(self.log_variance + residual + integrate * np.log(self.determinant)) / 2


def start(first: Observation) -> State:
    """With a diffuse start, the first observation is all that is known (Eqs. 24 and 30)."""
    return State(first.value, first.is_catch, 1.0, first.variance)


def predict(state: State, drift: Drift) -> State:
    """mean ← e^(−aτ)·mean, and P ← e^(−2aτ)·P + the process variance (Eqs. 28 and 22)."""
    decay = drift.decay
    variance = decay**2 * state.variance + drift.variance
    return State(decay * state.data, decay * state.c, decay * state.d, variance)


def update(state: State, seen: Observation) -> State:
    """Move each mean towards the observation by the gain, P/(P + R) (Eqs. 29 and 23).

    P is the state's variance, and R the observation's. The paper takes a year's survey and catch at
    once. Their errors are independent, so taking them in turn is the same.
    """
    gain = state.variance / (state.variance + seen.variance)
    data, c, d = (gain * x for x in _innovations(state, seen))
    return State(state.data + data, state.c + c, state.d + d, gain * seen.variance)


def score(state: State, seen: Observation, xp: Any = np) -> Sums:
    """An observation's terms of the likelihood, given the state predicted for it.

    It adds −(ln(2π·(P + R)) + innovation²/(P + R))/2 to the log likelihood, which is Eq. 33.
    """
    total = state.variance + seen.variance
    data, c, d = _innovations(state, seen)
    products = (x / total for x in (data * data, data * c, data * d, c * c, c * d, d * d))
    return Sums(*(seen.scored * x for x in (*products, xp.log(2 * np.pi * total))))


def run(observations: Observation, fmsy: Floats, process_sd: Floats) -> tuple[State, Sums]:
    """The state after the last observation, and the sums over all, for arrays of (a, s)."""
    first, *rest = map(Observation._make, zip(*observations, strict=True))
    state = start(first)
    sums = np.zeros((len(Sums._fields), *np.broadcast(fmsy, process_sd).shape))
    for seen in rest:
        state = predict(state, Drift.over(seen.gap, fmsy, process_sd))
        sums += score(state, seen)
        state = update(state, seen)
    return state, Sums(*sums)


def sample_path(
    observations: Observation,
    seen_at: Floats,
    times: Floats,
    fmsy: Floats,
    process_sd: Floats,
    c: Floats,
    d: Floats,
    rng: np.random.Generator,
) -> Floats:
    """One path of Y for each (a, s, C, D), at `times`, which include every time of `seen_at`.

    The filter runs forwards, and each Y is then drawn backwards, given the one after it.
    """
    rows = list(map(Observation._make, zip(*observations, strict=True)))
    drifts = [Drift.over(gap, fmsy, process_sd) for gap in np.diff(times, prepend=times[0])]
    state, filtered = start(rows[0]), []
    for time, drift in zip(times, drifts, strict=True):
        state = predict(state, drift)
        for position in np.flatnonzero(seen_at[1:] == time) + 1:
            state = update(state, rows[position])
        filtered.append((state.mean(c, d), state.variance))
    path = rng.standard_normal((times.size, fmsy.size))
    for step in reversed(range(times.size)):
        mean, variance = filtered[step]
        if step + 1 < times.size:
            decay, added = drifts[step + 1]
            gain = variance * decay / (decay**2 * variance + added)
            mean = mean + gain * (path[step + 1] - decay * mean)
            variance = variance * added / (decay**2 * variance + added)
        path[step] = mean + np.sqrt(variance) * path[step]
    return path.T


def _innovations(state: State, seen: Observation) -> tuple[Any, Any, Any]:
    return seen.value - state.data, seen.is_catch - state.c, 1 - state.d
