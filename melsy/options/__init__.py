"""The options. From each field come its flag, its keyword, its help and any key of a stock file.

Nothing here imports anything numerical, so that --help is quick.
"""

from melsy.options.keywords import not_for, unused_by
from melsy.options.kinds import SourceKind
from melsy.options.source import Options
from melsy.options.values import Folder, Numbers, Tabular, catches, flag, numbers, unused_flags

__all__ = [
    "Folder",
    "Numbers",
    "Options",
    "SourceKind",
    "Tabular",
    "catches",
    "flag",
    "not_for",
    "numbers",
    "unused_by",
    "unused_flags",
]
