"""Sampling: from a PyMC model to draws, by importance sampling or by NUTS."""
