"""The state-space production model that the varying-rate and catch-driven models share."""
