"""How far a fit can be trusted: other priors, residuals, and fits to fewer years."""
