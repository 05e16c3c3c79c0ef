"""Charts of what information is worth."""

import numpy as np

from melsy.charts.style import Chart, axis, finish, kinds, plot
from melsy.results.value import Value
from melsy.results.value_quota import QuotaValue


def survey_gain(result: Value) -> Chart:
    """The expected gain in yield against the number of further surveys, for each CV.

    Parameters
    ----------
    result
        What `melsy.value` returned when given `surveys`.
    """
    title = f"Perfect information is worth {result.perfect_information:.1%} of MSY"
    return finish(_by_surveys(result, "gain", "Expected gain (% of MSY)"), title)


def survey_narrowing(result: Value) -> Chart:
    """The expected fall in Tier 1's buffer against the number of further surveys, for each CV.

    Parameters
    ----------
    result
        What `melsy.value` returned when given `surveys`.
    """
    title = f"Tier 1's buffer is now {result.buffer:.1%}"
    return finish(_by_surveys(result, "narrowing", "Expected narrowing (points)"), title)


def quota_rule(result: QuotaValue) -> Chart:
    """The rule's quota against the stock, with the first year's marked.

    Parameters
    ----------
    result
        What `melsy.value` returned for a quota file.
    """
    stocks = np.linspace(0, 1.3 * max(result.stock_size, result.resting_stock or 0, 1), 200)
    axes = {"x": axis("stock", "Stock"), "y": axis("quota", "Quota")}
    line = plot(stock=stocks, quota=[result.rule.quota(stock) for stock in stocks]).mark_line()
    now = plot(stock=result.stock_size, quota=result.quota).mark_point(size=70)
    return finish(line.encode(**axes) + now.encode(**axes))


def _by_surveys(result: Value, name: str, title: str) -> Chart:
    rows = [row for row in result.surveys if row.gain is not None]
    y, error = (100 * np.array([getattr(r, key) for r in rows]) for key in (name, f"{name}_mcse"))
    cvs = [f"CV {row.cv:g}" for row in rows]
    looks = kinds("cv", list(dict.fromkeys(cvs)))
    x = axis("surveys", "More surveys") | {"axis": {"format": "d", "tickMinStep": 1}}
    data = plot(surveys=[r.surveys for r in rows], cv=cvs, y=y, a=y - 2 * error, b=y + 2 * error)
    return (
        data.mark_line().encode(x=x, y=axis("y", title), **looks)
        + data.mark_rule().encode(x=x, y=axis("a", title), y2="b:Q")
        + data.mark_point().encode(x=x, y=axis("y", title))
    )
