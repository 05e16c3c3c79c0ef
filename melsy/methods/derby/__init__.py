"""A season under a hard quota: New England Amendment 13, Appendix XVI, 3.0."""
