"""How large a table may be. Past these limits a file is refused before it fills the memory."""

from priors.errors import InputError

HEAD_BYTES = 2**20  # enough to tell a file's kind and layout
HEAD_ROWS = 500  # the column names must come within this many rows of the top
MAX_FILE_BYTES = 200 * 10**6  # of a file that is read whole
STREAM_FROM_BYTES = 200_000  # a larger table of draws is read line by line
MOST_COUNCIL_BYTES = 20 * 10**6  # a larger table with an OFL and an ABC is taken for draws
MAX_STREAM_BYTES = 20 * 10**9
MAX_LINE = 5_000_000  # characters
MAX_UNPACKED_BYTES = 1000 * 10**6  # of a workbook, an R file or a saved posterior
MAX_ROWS = 5_000_000
MAX_COLUMNS = 50_000
MAX_CELLS = 30_000_000


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"it has more than {limit:,} {what}, the most that can be read. "
            "Save only the rows and columns that are needed."
        )


def check_shape(rows: int, columns: int) -> None:
    check_limit(rows, MAX_ROWS, "rows")
    check_limit(columns, MAX_COLUMNS, "columns")
    check_limit(rows * columns, MAX_CELLS, "cells")
