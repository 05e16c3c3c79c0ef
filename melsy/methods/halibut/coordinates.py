"""The optimiser's view of the parameters: free of units, and centred on the data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from melsy.methods.halibut.kalman import FloatOrArray
from melsy.methods.halibut.model import GROWTH, ByName, Equation, Fishery
from posteriors.arrays import Floats


@dataclass(frozen=True)
class Coordinates:
    """`guess` is a rough stock for each year. `fixed` holds exponents that are not fitted."""

    fishery: Fishery
    guess: Floats
    fixed: ByName

    @cached_property
    def start(self) -> dict[str, float]:
        """Least squares on each equation, as if the guess were the stock."""
        found = {"stock.first": float(np.log(self.guess[0] / self._typical["stock"]))}
        for equation in self._equations:
            found |= self._regress(equation)
        return {name: x for name, x in found.items() if name not in self.fixed}

    def parameters(self, point: Floats) -> dict[str, FloatOrArray]:
        """In the data's units. `point` may have a column for each of several points."""
        free = dict(zip(self.start, point, strict=True))
        free |= {name: np.full(point.shape[1:], x) for name, x in self.fixed.items()}
        found = {"stock.first": self._typical["stock"] * np.exp(free["stock.first"])}
        for equation in self._equations:
            found |= self._uncentre(equation, free)
        return found

    @property
    def _equations(self) -> tuple[Equation, ...]:
        return (GROWTH, *self.fishery.equations)

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        left = self.guess - self.fishery.series["catch"]
        return self.fishery.columns | {"stock": self.guess, "escapement": np.r_[left[0], left[:-1]]}

    @cached_property
    def _typical(self) -> dict[str, float]:
        return {name: float(np.abs(column).mean()) for name, column in self._columns.items()}

    def _regress(self, equation: Equation) -> dict[str, float]:
        shares = [self._columns[n] / self._typical[n] for n in (equation.name, *equation.terms)]
        y, *terms = (np.log(share) if equation.power else share - 1 for share in shares)
        design = np.column_stack([np.ones_like(y), *terms])
        fitted = np.linalg.lstsq(design, y, rcond=None)[0]
        values = (*fitted, max(np.std(y - design @ fitted), 0.02))
        names = (f"{equation.name}.{term}" for term in ("constant", *equation.terms, "sd"))
        return dict(zip(names, values, strict=True))

    def _uncentre(self, equation: Equation, free: ByName) -> dict[str, FloatOrArray]:
        name, size = equation.name, self._typical[equation.name]
        terms = {f"{name}.{term}": self._typical[term] for term in equation.terms}
        if equation.power:
            slopes = {key: free[key] for key in terms}
            shift = sum(free[key] * np.log(x) for key, x in terms.items())
            constant = size * np.exp(free[f"{name}.constant"] - shift)
        else:
            slopes = {key: free[key] * size / x for key, x in terms.items()}
            constant = size * (1 + free[f"{name}.constant"] - sum(free[key] for key in terms))
        # Not a logarithm, so that an sd of 0 is an ordinary maximum and can be reported.
        return {
            f"{name}.constant": constant,
            **slopes,
            f"{name}.sd": size * abs(free[f"{name}.sd"]),
        }
