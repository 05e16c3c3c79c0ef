"""The fitted fishery as a linear-quadratic problem, by Taylor series about one year."""

import numpy as np

from decision.information.quota_rule import QuotaRule
from melsy.methods.halibut.model import ByName, advance, outcome
from posteriors.arrays import Floats
from priors.errors import InputError

_STEP = 1e-3


def quota_rule(parameters: ByName, at: ByName, discount_rate: float) -> QuotaRule:
    """Revenue's term in stock × quota is left out, as it is in the paper's objective."""
    (value, growth), by_stock_twice = _expand(parameters, at, "stock")
    (quota_value, effect), by_quota_twice = _expand(parameters, at, "quota")
    if not (effect < 0 and by_quota_twice < 0 and by_stock_twice <= 0):
        raise InputError(
            "in the last year, a higher quota must lower the next stock, and revenue must show "
            "diminishing returns to both quota and stock; in this fit they do not."
        )
    return QuotaRule(
        growth=growth,
        quota_effect=effect,
        stock_value=value,
        quota_value=quota_value,
        stock_curvature=-by_stock_twice / 2,
        quota_curvature=-by_quota_twice / 2,
        discount_rate=discount_rate,
        reference_stock=float(at["stock"]),
        reference_quota=float(at["quota"]),
    )


def _expand(parameters: ByName, at: ByName, name: str) -> tuple[list[float], float]:
    """The slopes of revenue and of the next stock in `name`, and revenue's second derivative."""
    step = _STEP * at[name]
    low, mid, high = (_year(parameters, {**at, name: at[name] + k * step}) for k in (-1, 0, 1))
    return ((high - low) / (2 * step)).tolist(), float((high - 2 * mid + low)[0] / step**2)


def _year(parameters: ByName, at: ByName) -> Floats:
    try:
        found = outcome(parameters, at)
    except ValueError:
        raise InputError("no price clears the fitted market in the last year.") from None
    following = advance(parameters, at["stock"] - found["catch"])[0]
    return np.array([found["price"] * found["catch"], following])
