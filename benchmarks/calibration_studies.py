"""Each study pairs a way to simulate stocks with a way to fit them."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import calibration_kinds as kinds
import calibration_stocks as stocks
import numpy as np
from calibration_ages import age_stock
from calibration_reference import KnownStart

from melsy.disk.cache import DiskCache
from posteriors import CatchDriven, ConstantRate, VaryingRate, fit
from posteriors.settings import OutOfTime
from priors import InputError, Lognormal, Priors
from priors.families import Varied


@dataclass(frozen=True)
class Study:
    """Studies with one `stream` see the same stocks, so their results can be paired."""

    simulate: Callable
    model: Callable
    engine: str
    stream: int
    size: int

    def trial(self, number):
        """Simulate and fit one stock. Its result depends on no other."""
        stock = self.simulate(np.random.default_rng([self.stream, number]))
        start = time.process_time()
        try:
            model = self.model(stock.series, **stock.told)
            draws = fit(model, engine=self.engine, seed=number, cache=DiskCache())
        except (InputError, OutOfTime) as error:
            return {"number": number, "refused": str(error)}
        return {"number": number, **_scores(stock, draws), "seconds": time.process_time() - start}


def rival_rates(draws):
    fmsy = draws["fmsy"]
    return {
        "m_H": 1 / draws.mean(1 / fmsy),
        "geometric": np.exp(draws.mean(np.log(fmsy))),
        "m_A": draws.mean(fmsy),
        "0.75 m_A": 0.75 * draws.mean(fmsy),
    }


def _scores(stock, draws):
    rates = rival_rates(draws)
    known = {name: value for name, value in stock.truth.items() if name in draws}
    return {
        "problems": draws.problems,
        "by_nuts": draws.fit.target_accept is not None,
        "truth": stock.truth,
        "ranks": {k: draws.chance_below(_first(draws, k), v) for k, v in known.items()},
        "rates": rates,
        "log_yields": {name: stock.log_yield(rate) for name, rate in rates.items()},
    }


def _first(draws, name):
    """Of several catchabilities, the survey's."""
    return draws[name].reshape(len(draws), -1)[:, 0]


def _catch_driven(simulate, stream, size, extra_sd=stocks.OBSERVATION_SD):
    priors = Priors(msy=Lognormal(*stocks.MSY), observation_sd=Lognormal(*extra_sd))
    return Study(simulate, partial(CatchDriven, priors=priors), "pymc", stream, size)


def _varying_rate(*, with_error):
    """Every catch is evidence, as in the simulation."""
    names = "msy", "initial_depletion", "rate_level", "rate_sd"
    told = {name: Lognormal(*stocks.VARYING[name]) for name in names}
    told["rate_level"] = Varied.of(told["rate_level"])  # in the default's place
    model = partial(VaryingRate, priors=Priors(**told, rate_start=0), model_error=with_error)
    simulate = partial(stocks.varying_rate_stock, with_error=with_error)
    return Study(simulate, model, "pymc", 8 if with_error else 7, 300)


def _spoiled(spoil):
    """The first stocks of the study with no model error."""
    whole = _varying_rate(with_error=False)
    return replace(whole, simulate=lambda rng: spoil(whole.simulate(rng), rng), size=150)


def _constant_rate(nuisance, *, settled):
    scale = Lognormal(*stocks.CATCHABILITY_1996), Lognormal(*stocks.AREA_1996)
    priors = Priors(catchability=scale[0], area=scale[1])
    model = partial(ConstantRate, priors=priors, nuisance=nuisance)
    simulate = partial(stocks.constant_rate_stock, settled=settled)
    return Study(simulate, model, "exact", 4 if settled else 5, 500 if settled else 300)


def _reference(*, settled):
    same_stocks = _constant_rate("integrate", settled=settled)
    return replace(same_stocks, model=partial(KnownStart, settled=settled))


STUDIES = {
    "varying-rate": _varying_rate(with_error=True),
    "no model error": _varying_rate(with_error=False),
    "uncertain catch": _spoiled(kinds.uncertain_catch),
    "zeros": _spoiled(kinds.zeros),
    "effort": _spoiled(kinds.effort),
    "two seasons": _spoiled(kinds.two_seasons),
    "catch-driven": _catch_driven(stocks.production_stock, 1, 500),
    "catch-driven, noisy": _catch_driven(
        partial(stocks.production_stock, noisy=True, years=40), 6, 500, stocks.NOISY_OBSERVATION_SD
    ),
    "profile, settled": _constant_rate("profile", settled=True),
    "integrate, settled": _constant_rate("integrate", settled=True),
    "reference, settled": _reference(settled=True),
    "profile, any start": _constant_rate("profile", settled=False),
    "integrate, any start": _constant_rate("integrate", settled=False),
    "reference, any start": _reference(settled=False),
    "Schaefer truth": _catch_driven(partial(stocks.production_stock, schaefer=True), 2, 300),
    "age-structured truth": _catch_driven(age_stock, 3, 300),
}
