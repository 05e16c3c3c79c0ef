"""The population models: their equations, data, priors and derived quantities."""

from posteriors.biomass_model import BiomassModel
from posteriors.models.catch_driven import CatchDriven
from posteriors.models.constant_rate import ConstantRate
from posteriors.models.varying_rate import VaryingRate

Model = BiomassModel
DEFAULT_MODEL = VaryingRate.name
MODELS: dict[str, type[Model]] = {m.name: m for m in (VaryingRate, CatchDriven, ConstantRate)}

__all__ = ["DEFAULT_MODEL", "MODELS", "CatchDriven", "ConstantRate", "Model", "VaryingRate"]
