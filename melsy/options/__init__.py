"""Every option, declared and explained once, for the command line and for Python alike.

Nothing here imports anything numerical, so that --help is quick.
"""

from melsy.options.source import Options
from melsy.options.values import Folder, Numbers, Tabular, catches, flag, numbers, unused_flags

__all__ = ["Folder", "Numbers", "Options", "Tabular", "catches", "flag", "numbers", "unused_flags"]
