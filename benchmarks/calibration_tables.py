"""The studies' results as Markdown tables. Untrusted fits are counted, and kept in."""

import numpy as np
from calibration_ranks import coverage, p_value
from calibration_stocks import LEAST_YIELD
from tabulated import markdown

QUANTITIES = {
    "fmsy": "F_MSY",
    "process_sd": "process error",
    "catchability": "catchability",
    "status": "status",
}
RIVALS = ("geometric", "m_A", "0.75 m_A")


def tables(found):
    parts = {
        "Fits": (("stocks", "refused", "exit 3", "by NUTS", "CPU s"), _fits),
        "Coverage of 50% / 90% intervals (p of uniform ranks)": (QUANTITIES.values(), _coverages),
        "F_MSY": (("under the 90% interval", "over it", "median of estimate/truth"), _misses),
        "Mean of 100 ln(yield/MSY), and m_H's lead ± its error": (("m_H", *RIVALS), _yields),
        "Stocks left with 1% of MSY or less": (("m_H", *RIVALS), _collapses),
    }
    shown = [_table(title, *part, found) for title, part in parts.items()]
    return "\n\n".join([*shown, "\n".join(_gains(found))])


def ranks(trials, quantity):
    return [trial["ranks"][quantity] for trial in _fitted(trials) if quantity in trial["ranks"]]


def _table(title, columns, cells, found):
    rows = [(name, *cells(trials)) for name, trials in found.items()]
    header = ("study", *columns)
    return f"{title}\n\n" + markdown([dict(zip(header, row, strict=True)) for row in rows])


def _fitted(trials):
    return [trial for trial in trials if "refused" not in trial]


def _fits(trials):
    fitted = _fitted(trials)
    untrusted = sum(bool(trial["problems"]) for trial in fitted)
    seconds = round(sum(trial["seconds"] for trial in fitted))
    by_nuts = sum(trial["by_nuts"] for trial in fitted)
    return len(trials), len(trials) - len(fitted), untrusted, by_nuts, seconds


def _coverages(trials):
    for values in (ranks(trials, quantity) for quantity in QUANTITIES):
        if not values:
            yield ""
            continue
        chance = p_value(values)
        test = "<0.001" if chance < 0.001 else f"{chance:.2g}"
        yield f"{100 * coverage(values, 0.5):.0f} / {100 * coverage(values, 0.9):.0f} ({test})"


def _misses(trials):
    values = np.array(ranks(trials, "fmsy"))
    ratios = [trial["rates"]["geometric"] / trial["truth"]["fmsy"] for trial in _fitted(trials)]
    under, over = np.mean(values < 0.05), np.mean(values > 0.95)
    return f"{under:.0%}", f"{over:.0%}", f"{np.median(ratios):.2f}"


def _log_yields(trials, rule):
    return np.array([trial["log_yields"][rule] for trial in _fitted(trials)])


def _yields(trials):
    harmonic = 100 * _log_yields(trials, "m_H")
    yield f"{harmonic.mean():.1f}"
    for rival in RIVALS:
        yield with_error(harmonic - 100 * _log_yields(trials, rival))


def _gains(found):
    """What m_H earns under one fit over another, on the stocks that both fitted."""
    for start in ("settled", "any start"):
        for better, worse in (("integrate", "profile"), ("reference", "integrate")):
            if not {f"{better}, {start}", f"{worse}, {start}"} <= found.keys():
                continue
            pairs = zip(found[f"{better}, {start}"], found[f"{worse}, {start}"], strict=True)
            both = [_log_yields(pair, "m_H") for pair in pairs if len(_fitted(pair)) == 2]
            yield f"{better} over {worse}, {start}: {with_error(-100 * np.diff(both))}"


def with_error(leads):
    return f"{leads.mean():+.2f} ± {leads.std(ddof=1) / np.sqrt(leads.size):.2f}"


def _collapses(trials):
    return [np.sum(_log_yields(trials, rule) <= np.log(LEAST_YIELD)) for rule in ("m_H", *RIVALS)]
