"""A council's table of specifications: an OFL and an ABC for each stock, area and year."""

from melsy.sources.readers.specifications.columns import (
    SPECIFICATION_COLUMNS,
    CouncilOptions,
    Specifications,
    could_be_specifications,
    is_specifications,
)

__all__ = [
    "SPECIFICATION_COLUMNS",
    "CouncilOptions",
    "Specifications",
    "could_be_specifications",
    "is_specifications",
]
