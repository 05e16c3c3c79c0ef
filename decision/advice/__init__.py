"""Catches to advise: a target under each rule, scenarios, comparisons and a council's totals."""
