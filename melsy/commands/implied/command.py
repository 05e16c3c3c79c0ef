"""`melsy implied`: the risk aversion that a buffer implies."""

from typing import Any

import numpy as np

from decision.advice.budget import budget
from decision.advice.targets import Targets
from decision.aversion import aversions
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import rate_influence
from decision.aversion.utility import CARA, NEUTRAL
from decision.limits.catch import rate_ratio, why_no_tonnes
from decision.limits.p_star import check_p_star
from melsy.calling import command
from melsy.commands.implied.council import for_council
from melsy.commands.implied.life_histories import for_life_histories
from melsy.commands.implied.pair import READINGS, for_pair
from melsy.options import Options, SourceKind, unused_by
from melsy.options.advice import ImpliedOptions
from melsy.results.implied import LIMITS, ImpliedAversion, ImpliedRow
from melsy.sources import Source
from melsy.sources.loading import as_list, identify, settle_any
from melsy.sources.readers.life_histories import LifeHistories
from melsy.sources.readers.specifications import CouncilOptions, Specifications
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice, check_range
from priors.findings import Finding

_NO_OFL = "--abc needs an OFL to set it against; give --ofl."


@command(ImpliedOptions)
def implied(
    source: Source = None, *, asked: ImpliedOptions, options: Options, progress: Progress = quiet
) -> ImpliedAversion:
    ratio, chosen = _checked_ratio(asked), CouncilOptions(**vars(options)).checked()
    if ratio is not None and not as_list(source) and chosen.fmsy is None:
        return _noting_unused(for_pair(ratio, asked, chosen), asked, SourceKind.TYPED_PAIR)
    if asked.abc is not None and ratio is None and not as_list(source) and chosen.fmsy is None:
        raise InputError(_NO_OFL)
    found = identify(source, chosen)
    if isinstance(found, Specifications):
        if ratio is not None or asked.abc is not None:
            raise InputError(f"{found.table.name}: it has its own ratios; leave out the typed one.")
        _refuse_elasticities(asked)
        return for_council(found, asked, chosen, progress)
    settled = settle_any(found, chosen, progress)
    if isinstance(settled, LifeHistories):
        if asked.abc is not None and ratio is None:
            raise InputError(_NO_OFL)
        result = for_life_histories(settled, ratio, asked.elasticities)
        return _noting_unused(result, asked, settled.kind)
    _refuse_elasticities(asked)
    return _noting_unused(_for_draws(settled, ratio, asked, chosen), asked, SourceKind.DRAWS)


def _checked_ratio(asked: ImpliedOptions) -> float | None:
    check_choice("limit", asked.limit, LIMITS)
    if asked.cv is not None:
        check_range("--cv", asked.cv, at_least=0.001, at_most=9)
    if asked.ara is not None:
        CARA(asked.ara)
    if asked.p_star is not None:
        check_range("--p-star", check_p_star(asked.p_star), above=0)
    ratio, abc, ofl = asked.ratio, asked.abc, asked.ofl
    if abc is None and ofl is None:
        most = 10 if asked.limit == "neutral" else 1
        return None if ratio is None else check_range("--ratio", ratio, above=0, at_most=most)
    if abc is None or ratio is not None:
        raise InputError("give either --ratio, or --abc with any --ofl.")
    if ofl is None:  # the source's own
        check_range("--abc", abc, above=0)
        return None
    check_range("--ofl", ofl, above=0)
    if abc > ofl:
        raise InputError(f"--abc is {abc:g}; it must be above 0 and at most the OFL, {ofl:g}.")
    return check_range("--abc", abc, above=0) / ofl


def _refuse_elasticities(asked: ImpliedOptions) -> None:
    if asked.elasticities:
        raise InputError("--elasticities applies only to life histories; leave it out.")


def _noting_unused(
    result: ImpliedAversion, asked: ImpliedOptions, kind: SourceKind
) -> ImpliedAversion:
    return result.with_warnings(*unused_by(asked, kind))


def _for_draws(
    draws: Draws, ratio: float | None, asked: ImpliedOptions, options: Options
) -> ImpliedAversion:
    stock = Targets(Equilibrium(draws, process_error=not options.no_process_error))
    model, notes = stock.model, list[Finding]()
    if asked.abc is not None and ratio is None:
        ratio = _below_own_ofl(asked.abc, stock)
        notes.append(
            Finding.note(
                "as_read", f"The OFL is Tier 1's from this source, {asked.abc / ratio:,.6g}."
            )
        )
    if asked.abc is not None and ratio is not None and draws.rate != "fraction":
        ratio, note = rate_ratio(draws, ratio, stock.rule.f_ofl)
        notes.append(Finding.warning("kind_of_rate", note))
    limit, is_tier1 = _limit(stock, asked.limit)[0], ratio is None

    def influence(on: Equilibrium) -> Any:
        return on.harmonic_influence if is_tier1 else _limit(stock.on(on), asked.limit)[1]

    target, found, others = model.harmonic, stock.implied, None
    if ratio is not None:
        target = ratio * limit
        found = aversions.implied(model, target, influence=influence(model))
        others = {name: _ara(model, ratio * _limit(stock, name)[0]) for name in READINGS}
    ratio = target / limit if ratio is None else ratio
    row = ImpliedRow(
        **vars(found),
        stock=draws.stock,
        ratio=ratio,
        buffer=1 - ratio,
        limit=asked.limit,
        f_limit=limit,
        f_target=target,
        cv=stock.ofl.cv if stock.ofl.values.any() else None,
        p_star=stock.p_star(target),
        ara_from=others,
    )
    warnings = (*draws.findings, *stock.rule.lasting_findings, *notes, *row.findings)
    return ImpliedAversion(
        (row,),
        warnings,
        draws.origin,
        draws=draws,
        buffer_parts=stock.parts,
        uncertainty=budget(stock, target, found, influence),
    )


def _below_own_ofl(abc: float, stock: Targets) -> float:
    if (ofl := stock.rule.ofl) is None:
        raise InputError(f"{_NO_OFL} {why_no_tonnes(stock.draws, stock.rule.f_ofl)}")
    if abc > ofl:
        raise InputError(
            f"--abc is {abc:g}, above this source's OFL of {ofl:,.6g}. Check its units, or "
            "give the OFL that goes with it, with --ofl."
        )
    return abc / ofl


def _limit(stock: Targets, name: str) -> tuple[float, Any]:
    """The rate, and each outcome's influence on its log."""
    model = stock.model
    if name == "neutral":
        return stock.neutral, rate_influence(model, NEUTRAL, stock.neutral)
    if name == "median":  # whose error is near the geometric mean's
        return float(stock.draws.quantile(stock.draws["fmsy"], 0.5)), np.log(model.fmsy)
    return model.limit, model.limit_influence


def _ara(model: Equilibrium, rate: float) -> float | None:
    return aversions.implied(model, rate, kinds=(CARA,)).ara
