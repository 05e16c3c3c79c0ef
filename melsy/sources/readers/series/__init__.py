"""Catches and abundance indices by year, in whatever layout they come."""

from melsy.sources.readers.series.fleets import NoCatch
from melsy.sources.readers.series.reader import SERIES_COLUMNS, read_series, stated_columns

__all__ = ["SERIES_COLUMNS", "NoCatch", "read_series", "stated_columns"]
