"""How far the advice moves under other priors, and with fewer years of data."""
