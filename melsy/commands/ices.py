"""`melsy pstar --policy ices`: a percentile of the catch at the F that the rule allows."""

from dataclasses import replace

from decision.advice import ices
from decision.advice.catalogue import RULES
from decision.advice.comparison import judged
from decision.advice.estimates import Estimates
from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from decision.limits.catch import has_tonnes_by_biomass
from decision.limits.p_star import MOST_P_STAR, OFL, LognormalOFL, SampledOFL
from decision.limits.true_ofl import true_ofl
from melsy.options import Options
from melsy.results.pstar import PStar
from melsy.sources.ofl import OflBelief
from melsy.text.notes import model_note, source_note
from priors.errors import InputError, check_range
from priors.findings import Finding

_NO_STATUS = Finding.warning(
    "no_status", "No status is known, so ICES's cut was not applied. Give B/B_MSY with --status."
)


def checked_percentile(given: float | None) -> float:
    if given is None:
        return ices.PERCENTILE
    if 0 < check_range("--percentile", given) < 1:
        raise InputError(f"--percentile is {given:g}; write it out of 100, as {100 * given:g}.")
    return check_range("--percentile", given, at_least=1, at_most=100 * MOST_P_STAR)


def from_draws(belief: OflBelief, percentile: float, options: Options) -> PStar:
    """The row that `compare` gives, at any percentile."""
    draws = belief.draws
    assert draws is not None
    stock = Targets(Equilibrium(draws, process_error=not options.no_process_error))
    known, truth = Estimates.of(stock), true_ofl(draws, ices.slope)
    forecast, has_status = known.forecast, "status" in draws
    rule = replace(RULES["ices"], function=lambda status, _: forecast.advice(status, percentile))
    row = judged(stock, known, rule)
    buffer = 1.0 if row.buffer_from_own_ofl is None else row.buffer_from_own_ofl
    notes = (
        _how(percentile, known.median_status if has_status else None),
        "P* counts the errors in F_MSY and status too, so it differs from the percentile.",
        model_note(stock.model.name, stock.model.includes),
        source_note(draws.origin),
    )
    doubts = (*stock.rule.lasting_findings, *row.findings, *(() if has_status else [_NO_STATUS]))
    return PStar(
        stock=draws.stock,
        year=draws.year,
        units=draws.units,
        p_star=row.p_star_ofl,
        abc=row.abc,
        ofl=row.ofl,
        ratio=1 - buffer,
        buffer=buffer,
        cv=truth.cv if truth.values.any() else None,
        abc_mcse=(row.abc or 0) * truth.abc_mcse(0.5) / truth.ofl if truth.ofl else None,
        ara=row.ara,
        ara_of_buffer=row.ara_of_buffer,
        if_ofl_is_mean=None,
        policy="ices",
        percentile=percentile,
        notes=notes,
        source=belief.origin,
        findings=(*belief.findings, *doubts),
        belief=truth,
        draws=draws,
    )


def with_cut(uncut: PStar, percentile: float, options: Options) -> PStar:
    """The cut lowers the limit and the target alike."""
    status, draws = options.status, uncut.draws
    if draws and "status" in draws:
        status = float(draws.quantile(draws["status"], 0.5))
    found = replace(uncut, percentile=percentile, notes=(_how(percentile, status), *uncut.notes))
    if status is None:
        return found.with_warnings(_NO_STATUS)
    cut = float(ices.slope(check_range("--status", status, at_least=0)))
    if 0 < cut < 1 and draws and has_tonnes_by_biomass(draws):
        cut = ices.cut_in_catch(Targets(Equilibrium(draws)), status)
    sizes = {name: getattr(found, name) for name in ("abc", "ofl", "abc_mcse")}
    found = replace(found, **{name: x and x * cut for name, x in sizes.items()})
    if not cut:
        return replace(found, p_star=0.0, ratio=0.0, buffer=1.0)
    return found if found.abc is None else replace(found, belief=_times(found.belief, cut))


def _times(belief: OFL, cut: float) -> OFL:
    if isinstance(belief, LognormalOFL):
        return replace(belief, ofl=belief.ofl * cut)
    return SampledOFL(belief.draws, belief.values * cut)


def _how(percentile: float, status: float | None) -> str:
    said = f"The ABC is percentile {percentile:g} of the catch at the rule's F"
    if status is None:
        return f"{said}."
    share = float(ices.slope(status))
    return f"{said}, which is {share:.0%} of F_MSY at a median status of {status:.3g}."
