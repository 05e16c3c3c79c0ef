"""Rebuilding a stock known only by an index: New England Amendment 13, Appendix XVI, 1.0."""
