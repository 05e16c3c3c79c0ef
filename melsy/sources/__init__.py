"""From whatever a user has to weighted draws. A file's kind is told from its content."""

from melsy.sources.loading import Source, as_draws, load
from melsy.sources.trust import UntrustedFit

__all__ = ["Source", "UntrustedFit", "as_draws", "load"]
