"""The population models: their data, priors and derived quantities, with no PyMC."""

from posteriors.models.catch_driven import CatchDriven
from posteriors.models.constant_rate import ConstantRate

Model = CatchDriven | ConstantRate
MODELS: dict[str, type[Model]] = {model.name: model for model in (CatchDriven, ConstantRate)}

__all__ = ["MODELS", "CatchDriven", "ConstantRate", "Model"]
