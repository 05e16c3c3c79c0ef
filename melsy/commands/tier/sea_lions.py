"""The closure that protects the prey of Steller sea lions."""

from dataclasses import replace

from decision.limits.tiers.groundfish import SEA_LION_DEPLETION
from melsy.commands.tier.inputs import TierInputs
from melsy.results.tier import TierAdvice
from priors.findings import Finding


def is_closed(inputs: TierInputs, depletion: float | None, prey: bool = False) -> bool | None:
    """None where the stock is not their prey."""
    if not (inputs.get("sea_lion") or prey):
        return None
    if depletion is None and not inputs.get("sea_lion") and "depletion" not in inputs.given:
        inputs.findings.append(
            Finding.warning(
                "assumption", "The file marks sea-lion prey; test the closure with --depletion."
            )
        )
        return None
    if (share := inputs.get("depletion", depletion)) is None:
        (share,) = inputs.need("depletion", instead="it, leave out --sea-lion")
    words = f"Sea-lion prey, at {share:.1%} of unfished spawning biomass"
    if share < SEA_LION_DEPLETION:
        inputs.findings.append(
            Finding.warning("closed", f"{words}: below 20%, directed fishing is closed.")
        )
    else:
        inputs.notes.append(f"{words}: directed fishing is open down to 20%.")
    return bool(share < SEA_LION_DEPLETION)


def with_closure(advice: TierAdvice, inputs: TierInputs, prey: bool) -> TierAdvice:
    """The closure takes the target to 0, and leaves the limit."""
    if (closed := is_closed(inputs, advice.depletion, prey)) is None:
        return advice
    depletion = inputs.get("depletion", advice.depletion)
    advice = replace(advice, sea_lion_closure=closed, depletion=depletion)
    if closed:
        return replace(advice, f_abc=advice.f_abc and 0.0, max_abc=advice.max_abc and 0.0)
    return advice
