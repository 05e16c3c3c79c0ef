"""The shortcuts to the optimum of Thompson (2009, Eqs. 3 and 4), with its printed coefficients.

`ratio` is the best rate over f_msy. They were fitted to 729 cases, and are poor outside those.
"""

import numpy as np
from scipy.special import expit, logit

from decision.age_structured.model import LifeHistory
from posteriors.arrays import Floats

# Eq. 3, for each of four ara: an intercept, and a slope for each of `predictors`.
BY_ARA = {
    0.25: (-7.728, -0.241, -0.480, -0.518, -8.924, -9.262, 7.441),
    0.5: (-7.482, -0.207, -0.452, -0.489, -8.179, -8.459, 6.797),
    0.75: (-7.387, -0.188, -0.439, -0.475, -7.813, -8.062, 6.479),
    1.0: (-7.343, -0.176, -0.431, -0.467, -7.585, -7.813, 6.280),
}
# Eq. 4: logit(ratio) = Σ(γ + δ·ln ara)·x.
GAMMA = np.array([-7.485, -0.184, -0.442, -0.482, -7.696, -7.909, 6.355])
DELTA = np.array([0, 0.032, 0.014, 0.008, 0.726, 0.828, -0.666])
FITTED_RANGES = {
    "cv_management": (0.1, 0.3),
    "cv_process": (0.05, 0.15),
    "cv_recruitment": (0.2, 0.4),
    "spr_msy": (0.35, 0.45),
    "death_fraction": (0.1, 0.3),
    "fmsy_position": (0.25, 0.75),
    "ara": (0.25, 1.0),
}


def predictors(life: LifeHistory) -> Floats:
    """x: 1, the log of each CV, and the logits of spr, f_msy and v."""
    cvs = [life.cv_management, life.cv_process, life.cv_recruitment]
    with np.errstate(divide="ignore"):
        return np.r_[1, np.log(cvs), logit([life.spr_msy, life.fmsy, life.death_fraction])]


def ratio_by_equation_3(life: LifeHistory, ara: float) -> float | None:
    """logit(ratio) = Σβ·x. None but at the four ara for which the paper fitted it."""
    x = predictors(life)
    return float(expit(x @ BY_ARA[ara])) if ara in BY_ARA and np.isfinite(x).all() else None


def ratio_by_equation_4(life: LifeHistory, ara: float) -> float | None:
    """logit(ratio) = Σ(γ + δ·ln ara)·x."""
    x = predictors(life)
    if ara <= 0 or not np.isfinite(x).all():
        return None
    return float(expit(x @ (GAMMA + DELTA * np.log(ara))))


def ara_by_equation_4(life: LifeHistory, ratio: float) -> float | None:
    """ln ara = (logit(ratio) − Σγ·x)/Σδ·x.

    None where the regression has the ratio rise with ara, or has no value.
    """
    x = predictors(life)
    if not (0 < ratio < 1 and np.isfinite(x).all() and x @ DELTA < 0):
        return None
    log_ara = (logit(ratio) - x @ GAMMA) / (x @ DELTA)
    return float(np.exp(log_ara)) if log_ara < 700 else None


def outside_range(life: LifeHistory, ara: float | None) -> tuple[str, ...]:
    """The inputs that lie outside the cases to which the regressions were fitted."""
    values = {name: ara if name == "ara" else getattr(life, name) for name in FITTED_RANGES}
    return tuple(
        name
        for name, (low, high) in FITTED_RANGES.items()
        if (value := values[name]) is not None and not low - 1e-9 <= value <= high + 1e-9
    )
