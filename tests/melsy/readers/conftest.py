import pytest

from melsy.sources.readers.series import SERIES_COLUMNS, read_series
from melsy.tables import read_table


@pytest.fixture
def read(tmp_path):
    """The series in up to three texts (table, index, errors), and its notes."""

    def read(*texts):
        tables = {}
        for role, text in zip(["table", "index", "se"], texts, strict=False):
            (path := tmp_path / f"{role}.csv").write_text(text, encoding="utf-8")
            tables[role] = read_table(path, expect=SERIES_COLUMNS)
        series, notes = read_series(**tables)
        return series, "\n".join(map(str, notes))

    return read
