"""SPiCT's estimates. Its F is catch over mean biomass, in continuous time, with no M.

In spict.cpp, Bp is biomass at the time `timepredi`, and Bm at `timepredc`. Since version 1.3 these
are by default the end and the start of the management interval. `p` is the shape less 1.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs.estimates import EstimatesByName
from melsy.sources.readers.programs.r.objects import number, part
from melsy.sources.readers.programs.r.rows import belief, natural
from melsy.sources.readers.programs.r.spict_productivity import at_the_time
from posteriors.arrays import Floats
from posteriors.draws import NODE, Draws
from posteriors.estimates import from_estimate
from posteriors.origin import Origin
from posteriors.shapes import FOX, parse_shape, shape_name
from priors.errors import InputError, located
from priors.families import Lognormal
from priors.findings import Finding

_FMSY = re.compile(r"(log)?Fmsy[sd]?(\[\d+\])?")
_WIDEST = 2.0  # a log sd of the catch beyond this is of a fit that failed
_APART = Finding.warning(
    "assumption",
    "The file does not say how SPiCT's errors go together, so biomass was taken as independent of "
    "F_MSY, and the status as exact. P* rests on that. Fit it again with inp$reportmode <- 0.",
)
_TOGETHER = Finding.note(
    "as_read",
    "How biomass and status go with F_MSY was worked out from their errors and those of B_MSY and "
    "MSY. P* and the intervals rest on that; Tier 1's OFL and ABC do not.",
)


class _State(NamedTuple):
    """The rows of the stock at one time."""

    biomass: str
    status: str
    time: float | None

    @property
    def letter(self) -> str:
        """As in logBm and logFp."""
        return self.biomass[-1]

    @property
    def year(self) -> int | None:
        is_year = self.time is not None and self.time.is_integer() and 1900 <= self.time <= 2200
        return int(self.time or 0) if is_year else None

    @property
    def when(self) -> str:
        return f"the start of {self.year}" if self.year else f"the time {self.time:g}"


def is_spict(rows: EstimatesByName) -> bool:
    return "logBpBmsy" in rows and any(map(is_fmsy, rows))


def is_fmsy(name: str) -> bool:
    return _FMSY.fullmatch(name) is not None


def read(rows: EstimatesByName, fmsy: str, inputs: Any, options: Options) -> Draws:
    end = _State("logBp", "logBpBmsy", number(part(inputs, "timepredi")))
    start = _State("logBm", "logBmBmsy", number(part(inputs, "timepredc")))
    is_typed = options.biomass is not None and options.status is not None
    state = end if is_typed else _state(rows, start, end, options.year)
    rows, of_time = at_the_time(rows, fmsy, state.letter, inputs, is_named=bool(options.column))
    draws = _estimates(rows, fmsy, state, options)
    present = _present_f(rows, state, start, number(part(inputs, "dtpredc")))
    notes = [] if is_typed or state is start else [_of_the_end(rows, start, end)]
    draws = draws.replace(year=None if is_typed else state.year).with_origin(**present)
    return _with_shape(draws, rows, options).with_warnings(*notes, *of_time, *_cautions(inputs))


def _present_f(rows: EstimatesByName, state: _State, start: _State, span: float | None) -> Origin:
    """F/F_MSY, without its seasons, and the error of the catch that SPiCT predicts at that F."""
    ratio = rows.get(f"logF{state.letter}FmsynotS") or rows.get(f"logF{state.letter}Fmsy")
    try:
        if not (ratio and "logCp" in rows and 0 < rows["logCp"].sd < _WIDEST):
            return {}
        figures = {"over_fmsy": natural(ratio), "catch_log_sd": rows["logCp"].sd}
    except InputError:  # only ICES's rule wants these, and it says when it lacks them
        return {}
    is_then = state.time is not None and state.time == start.time and span in (1, None)
    return {"present_f": {**figures, "is_of_advice_year": is_then}}


def _estimates(rows: EstimatesByName, fmsy: str, state: _State, options: Options) -> Draws:
    when = "" if state.time is None else f", at {state.when}"
    own = {"biomass": state.biomass, "status": state.status}
    own = {role: row for role, row in own.items() if row in rows and getattr(options, role) is None}
    draws = _stock(rows, belief(rows[fmsy]), state) if own else from_estimate(belief(rows[fmsy]))
    unused = {"biomass", "status"} - own.keys()
    draws = draws.replace(data=draws.data.drop_vars(unused, errors="ignore"))
    taken = {"fmsy": rows[fmsy].place} | {role: f"row {row}{when}" for role, row in own.items()}
    if "MSY" in rows and rows["MSY"].value > 0:
        taken["msy"] = rows["MSY"].place
        draws = draws.assign(msy=rows["MSY"].value)
    return draws.replace(rate="continuous", origin={"description": "SPiCT", "taken": taken})


def _stock(rows: EstimatesByName, fmsy: Lognormal, state: _State) -> Draws:
    """Nodes for F_MSY, biomass and status. A high F_MSY goes with a small stock."""
    biomass = belief(rows[state.biomass]) if state.biomass in rows else None
    product = rows.get("logBmsyPluslogFmsy") or rows.get("logMSY")
    if not (biomass and product and "logBmsy" in rows):
        draws = from_estimate(fmsy, biomass=biomass).with_warnings(_APART)
        return draws.assign(status=natural(rows[state.status]))
    status, bmsy, msy = map(belief, (rows[state.status], rows["logBmsy"], product))
    scores, weights = _three_scores(fmsy)
    loadings = _loadings(*(x.log_sd for x in (fmsy, biomass, bmsy, status, msy)))
    centres = np.array([[fmsy.log_mean], [biomass.log_mean], [status.log_mean]])
    with np.errstate(over="ignore"):
        rates, sizes, statuses = np.exp(centres + loadings @ scores)
    draws = Draws.from_arrays(rates, weight=weights, chain=NODE, biomass=sizes, status=statuses)
    return draws.with_warnings(_TOGETHER)


def _three_scores(fmsy: Lognormal) -> tuple[Floats, Floats]:
    """Independent standard normals: the usual lattice of two, with a third's nodes taking turns."""
    two = from_estimate(fmsy, biomass=Lognormal(0, 1))
    third, weights = (np.resize(x, len(two)) for x in np.polynomial.hermite_e.hermegauss(5))
    first = (np.log(two["fmsy"]) - fmsy.log_mean) / fmsy.log_sd
    return np.array([first, np.log(two["biomass"]), third]), two.weights * weights


def _loadings(fmsy: float, biomass: float, bmsy: float, status: float, msy: float) -> Floats:
    """From five log sds, how the logs of F_MSY, biomass and status hang on the three scores.

    MSY's error gives B_MSY's correlation with F_MSY, and the status's gives its correlation with
    biomass. Biomass is taken to go with F_MSY only through B_MSY: exact as the first nears −1.
    """
    with_rate = (msy**2 - fmsy**2 - bmsy**2) / (2 * fmsy * bmsy)
    with_size = (biomass**2 + bmsy**2 - status**2) / (2 * biomass * bmsy)
    a, b = np.clip([with_rate, with_size], -0.99999, 0.99999)
    correlations = np.array([[1, a * b, a], [a * b, 1, b], [a, b, 1]])
    of_rate, of_biomass, of_bmsy = np.linalg.cholesky(correlations)
    return np.array([fmsy * of_rate, biomass * of_biomass, biomass * of_biomass - bmsy * of_bmsy])


def _state(rows: EstimatesByName, start: _State, end: _State, year: int | None) -> _State:
    if year is None or end.time is None or year == end.year:
        return end
    held = [state for state in (start, end) if state.status in rows and state.time is not None]
    if start in held and year == start.year:
        return start
    raise InputError(
        f"--year is {year}, and this fit gives the stock at "
        f"{' and '.join(dict.fromkeys(state.when for state in held))}. Fit it again with "
        f"inp$maneval <- {year}, or give that year's --biomass and --status as well."
    )


def _of_the_end(rows: EstimatesByName, start: _State, end: _State) -> Finding:
    """SPiCT's own advice is for the management interval, so a user may well mean its start."""
    when = "inp$timepredi, which this file does not give" if end.time is None else end.when
    said = f"SPiCT's predicted stock (logBp, logBpBmsy) is for {when}"
    if not {start.biomass, start.status} <= rows.keys():
        return Finding.warning(
            "advice_year",
            f"{said}. If the advice year starts at another time, give --biomass and --status.",
        )
    if rows[start.status].value == rows[end.status].value:
        return Finding.note("advice_year", f"{said}: the start of its management interval.")
    biomass, status = natural(rows[start.biomass]), natural(rows[start.status])
    flags = f"--biomass {biomass:.6g} --status {status:.4g} (logBm, logBmBmsy; taken as exact)"
    return Finding.warning(
        "advice_year",
        f"{said}, after the fishing that SPiCT assumed until then. To advise on its management "
        f"interval instead, give {f'--year {start.year}' if start.year else flags}.",
    )


def _with_shape(draws: Draws, rows: EstimatesByName, options: Options) -> Draws:
    if options.shape is not None:
        return draws.with_warnings(
            Finding.warning(
                "replaced", "--shape replaces SPiCT's own, and so moves the catches too."
            )
        )
    if not (name := next((name for name in ("logn", "p") if name in rows), None)):
        return draws.with_warnings(no_shape())
    with located(f"row {name}"):
        shape = parse_shape(natural(rows[name]) if name == "logn" else rows[name].value + 1)
    shape = round(shape, 4)
    return draws.replace(shape=shape).with_taken(shape=f"{shape_name(shape)}, from row {name}")


def no_shape() -> Finding:
    return Finding.warning(
        "assumption",
        f"The file does not give SPiCT's n, so {shape_name(FOX)} was used. Give it with --shape.",
    )


def _cautions(inputs: Any) -> list[Finding]:
    if (number(part(inputs, "nseasons")) or 1) <= 1:
        return []
    return [
        Finding.warning(
            "assumption",
            "This fit has seasons, yet catches here are for an F that is level through the year. "
            "Check them against SPiCT's own get.TAC().",
        )
    ]
