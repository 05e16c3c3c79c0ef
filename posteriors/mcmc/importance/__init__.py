"""Adaptive importance sampling, which is many times quicker than NUTS on these models.

A mixture proposes the few parameters, and a Kalman smoother then proposes the yearly states.
The PyMC model alone weighs each proposal, so a poor one costs time and shows in the weights.
"""
