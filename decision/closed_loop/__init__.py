"""A stock fished year by year under a control rule (Punt et al. 2009)."""
