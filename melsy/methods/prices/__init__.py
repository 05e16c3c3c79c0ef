"""Dockside prices from landings, by inverse demand (NEFMC, Amendment 13, Appendix XVI)."""
