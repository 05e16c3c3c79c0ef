"""Sampling: from a model's numbers, through PyMC's machine code and a sampler, to draws.

`graphs` holds the PyMC models. Data and priors enter them as inputs of any length, so each is
compiled once, whatever the stock, and a fit that finds that code cached never imports PyMC.
`readable` holds the same models as a PyMC user would write them, which serve where that code fails.
"""
