"""What the compiler gives: machine code that can be pickled, and loaded without PyMC."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any


@dataclass(frozen=True)
class Function:
    symbol: str
    object_code: Any

    @cached_property
    def address(self) -> int:
        # Not at the top: a fit must go on where Numba has moved these, or will not load.
        from numba.core.registry import cpu_target
        from numba.core.runtime import rtsys

        context = cpu_target.target_context
        rtsys.initialize(context)
        vars(self)["library"] = library = context.codegen().unserialize_library(self.object_code)
        return library.get_pointer_to_function(self.symbol)


@dataclass(frozen=True)
class Program:
    """The log density, the record of a draw, and the inputs and their types.

    With a gradient, the functions are those that nutpie calls. Without, they take many points.
    """

    parameters: tuple[str, ...]
    data: dict[str, str]
    density: Function
    record: Function
