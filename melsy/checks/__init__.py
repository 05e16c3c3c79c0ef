"""The parts of `melsy check`: what other priors, the residuals and fewer years say of advice."""
