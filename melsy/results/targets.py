"""A buffer and a target in words, the same wherever they are shown."""

from decision.advice.targets import BufferParts, Target
from melsy.results.budget import RESTS_ON
from melsy.text.digits import number, percent

_FAR_LESS_SURE = 3  # times the Monte Carlo error
IN_F = "These buffers are in F; in catch they are narrower."


def parts_sentence(parts: BufferParts, row: str) -> str:
    neutral, whole = percent(abs(parts.uncertainty)), percent(parts.uncertainty + parts.aversion)
    side = "already {} below" if parts.uncertainty >= 0 else "{} above"
    way = "goes further, to" if parts.aversion >= 0 else "stops short of that, at"
    cost = percent(parts.yield_given_up) if parts.yield_given_up >= 5e-4 else "under 0.1%"
    return (
        f"On {RESTS_ON[row]}, the best rate with no aversion at all is {side.format(neutral)} the "
        f"limit. Tier 1 {way} a buffer of {whole}, which costs {cost} of long-run yield."
    )


def target_figures(target: Target, abc_error: float | None) -> tuple[str, str]:
    """Its rate after the cut, and its catch, to the max ABC's digits unless far less sure."""
    error = (target.f_target_mcse or 0) / target.f_target if target.f_target else 0
    rate, own = target.f_after_cut, target.catch_mcse or 0
    catch_error = own if own > _FAR_LESS_SURE * (abc_error or 0) else abc_error
    return number(rate, rate and rate * error), number(target.catch, catch_error)


def aversion_name(ara: float | None, rra: float | None) -> str:
    return f"rra {rra:g}" if ara is None else f"ara {ara:g}"
