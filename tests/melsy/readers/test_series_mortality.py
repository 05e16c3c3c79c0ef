"""Natural mortality as a column of a series."""

import pytest

from melsy.commands.batch.stocks import find_stocks
from melsy.options import Options
from melsy.sources.readers.series import read_series
from melsy.sources.readers.series.mortality import natural_mortality
from melsy.tables import read_table


@pytest.fixture
def mortality(tmp_path):
    def mortality(name, first, second):
        text = f"year,catch,index,{name}\n2001,10,3,{first}\n2002,12,2,{second}\n"
        (path := tmp_path / "a.csv").write_text(text, "utf-8")
        table = read_table(path)
        assert read_series(table)[0].index_names == ["index"]
        return natural_mortality(table), " ".join(map(str, table.notes))

    return mortality


@pytest.mark.parametrize(
    "name", ["natural_mortality", "Natural mortality (1/yr)", "NatM", "nat.mort", "M", "m (yr-1)"]
)
@pytest.mark.parametrize("cells", [("0.2", "0.20"), ("", "0.2")])
def test_one_value_on_one_row_or_repeated(mortality, name, cells):
    value, notes = mortality(name, *cells)
    assert value == 0.2
    assert notes.startswith("a.csv: read natural mortality, 0.2 a year, from")


def test_an_empty_column_says_nothing(mortality):
    assert mortality("natural_mortality", "", "NA") == (None, "")


@pytest.mark.parametrize(
    ("name", "cells", "why"),
    [
        ("natural_mortality", ("0.2", "0.3"), "from 0.2 to 0.3"),
        ("natural_mortality", ("0.2", "0"), "line 3"),
        ("natural_mortality", ("20", "20"), "'20'"),
        ("natural_mortality", ("high", ""), "not a number"),
        ("natural_mortality (per month)", ("0.02", ""), "not a rate for a year"),
        ("natural_mortality,NatM", ("0.2,0.3", ","), "Keep one"),
        ("m", ("7", "7"), "name it 'natural_mortality'"),
        ("M", ("0.4", "0.6"), "name it 'natural_mortality'"),
    ],
)
def test_what_cannot_be_used_gets_a_note_and_no_refusal(mortality, name, cells, why):
    value, notes = mortality(name, *cells)
    assert value is None
    assert why in notes


def test_each_stock_of_a_long_table_has_its_own(tmp_path):
    rows = [
        f"{stock},{2001 + i},{10 + i},{index},{30 - i},{m}"
        for stock, m in [("cod", 0.2), ("sole", 0.1), ("ling", "")]
        for i in range(12)
        for index in ("trawl", "line")
    ]
    header = "stock,year,catch,series,index,natural_mortality"
    (path := tmp_path / "a.csv").write_text("\n".join([header, *rows]), "utf-8")
    stocks, _ = find_stocks([str(path)], Options())
    models = [stock.read(Options()).model for stock in stocks]
    assert [model.natural_mortality for model in models] == [0.2, 0.1, None]
    assert all(model.series.catch.tolist() == list(range(10, 22)) for model in models)


def test_it_is_no_index_in_a_table_of_indices(read):
    index = "year,LL,natural_mortality\n2001,3,0.2\n"
    assert read("year,catch\n2001,1\n", index)[0].index_names == ["LL"]


@pytest.mark.parametrize(
    ("name", "first", "is_doubt"),
    [("natural_mortality", 0.2, False), ("natural_mortality", 0.3, True), ("M", 1.2, True)],
)
def test_an_m_that_is_not_used_is_a_doubt_and_no_mere_note(tmp_path, name, first, is_doubt):
    text = f"year,catch,index,{name}\n2001,10,3,{first}\n2002,12,2,0.2\n"
    (path := tmp_path / "a.csv").write_text(text, "utf-8")
    natural_mortality(table := read_table(path))
    assert [not said.is_note for said in table.notes] == [is_doubt]
