"""The stationary age-structured model of Thompson (2009, section 3 and Appendix 3B)."""
