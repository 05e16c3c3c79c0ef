from priors.errors import InputError

__all__ = ["InputError"]
