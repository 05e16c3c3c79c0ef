"""Each model as a PyMC user would write it, for one stock: to read, copy and change.

`graphs` states the same posteriors in a form that compiles once for every stock, and the tests
hold the two to the same density. Each module here has the name of its twin there, and gives
`build(model)`, the `pm.Model`; `RECORDED`, the variables that a fit keeps; and
`as_recorded(model, values)`, which lays their draws out as the twin records them.
"""

from importlib import import_module
from types import ModuleType

from posteriors.models import Model


def module_for(model: Model) -> ModuleType:
    return import_module(f"{__name__}.{model.problem().graph}")
