"""Frozen answers, which can be JSON or text but draw nothing."""
