"""Draws that were made before, under the options that are given now."""

from melsy.options import Options
from melsy.sources.flags import mortality_too_late
from melsy.sources.job import ADVICE_YEAR, advice_year
from posteriors.draws import Draws
from posteriors.fitting import for_year
from priors.errors import check_count


def reused(draws: Draws, options: Options) -> Draws:
    """A fit is projected to --year. Draws with no year of their own are only labelled with it."""
    if draws.fit:
        draws = draws.with_warnings(
            *draws.fit.model.record_findings, *mortality_too_late(draws, options)
        )
    if options.interim_catch is None:
        if options.year is None or options.year == draws.year:
            return draws
        if draws.fit is None and draws.year is None:
            return draws.replace(year=check_count("--year", options.year, 1900, 2200))
    return for_year(draws, *advice_year(options.given(*ADVICE_YEAR)))
