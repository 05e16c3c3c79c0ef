import csv
import io
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from melsy.tables import Table, find_layout, limits, read_table, read_text
from melsy.tables.names import matches, tonnes_in
from priors.errors import InputError


@pytest.fixture
def save(tmp_path):
    def save(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


NAMES = ["catch", "Catch (t)", "relevé", "cv", "survey 2", "F_MSY", "a;b", "x, y"]
# Hundredths, so that no decimal mark is followed by three digits and each file has one reading.
VALUES = st.none() | st.integers(-9000, 10**9).map(lambda n: n / 100)


@st.composite
def tables(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))
    years = draw(st.lists(st.integers(1950, 2030), min_size=2, max_size=8, unique=True))
    return ["year", *names], [[year, *(draw(VALUES) for _ in names)] for year in years]


@st.composite
def saved_tables(draw):
    names, rows = draw(tables())
    separator, decimal = draw(st.sampled_from(",;\t ")), draw(st.sampled_from(".,"))
    thousands = draw(st.sampled_from(["", " ", "\u00a0", "'", "," if decimal == "." else "."]))
    missing = draw(st.sampled_from(["NA", "n/a", "NaN"] + [""] * (separator != " ")))
    marks = str.maketrans({",": thousands, ".": decimal})
    lines = [names] + [
        [year, *(missing if v is None else f"{v:,.2f}".translate(marks) for v in values)]
        for year, *values in rows
    ]
    margin = draw(st.sampled_from(["none", "write.csv", "write.table", "empty column"]))
    if margin.startswith("write"):
        corner = [""] if margin == "write.csv" else []
        lines = [corner + names] + [[i, *line] for i, line in enumerate(lines[1:], 1)]
    elif margin == "empty column" and separator != " ":
        lines = [["", *line, ""] for line in lines]
    lines.insert(draw(st.integers(0, len(lines))), [])
    title = draw(st.sampled_from([[], [["Flathead sole"]], [["Updated 2024, draft"], []]]))
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=separator,
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=csv.QUOTE_ALL if separator == " " else draw(st.sampled_from([0, csv.QUOTE_ALL])),
    ).writerows(title + lines)
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    return names, rows, text.getvalue().encode(encoding)


@settings(max_examples=200)
@given(saved_tables())
@example((["year", "catch"], [[1950, None], [1951, None]], b"year,catch\n1,1950,\n2,1951,\n"))
@example((["year", "a b"], [[1950, 3], [1951, 4]], b"year\ta b\n1\t1950\t3\n2\t1951\t4\n"))
def test_a_random_table_in_a_random_dialect_reads_back(tmp_path_factory, saved):
    names, rows, content = saved
    path = tmp_path_factory.getbasetemp() / "random.csv"
    path.write_bytes(content)
    table = read_table(path, expect=["year"])
    assert table.columns == names
    read = np.column_stack([table.numbers(name) for name in names])
    np.testing.assert_array_equal(read, np.array(rows, dtype=float))


@pytest.mark.parametrize(
    ("content", "expected", "note"),
    [
        ('a,b\n"1,234",0.5\n', 1234, "read 1,234 in 'a' as 1234"),
        ("a;b\n1.234;0,5\n", 1234, "read 1.234 in 'a' as 1234"),
        ("a;b\n1,234;0,5\n", 1.234, ""),
        ("a,b\n1.234,5\n", 1.234, ""),
        ("a\tb\n1.234\t5\n", 1.234, "for a decimal point"),
        ('a,b\n"1,234,567",5\n', 1234567, ""),
        ("a,b\n1.5D+03,5\n", 1500, ""),
        ("a,b\n−2.5,5\n", -2.5, ""),
        ("a,b\n20%,5\n", 0.2, "20% is 0.2"),
        ("a,b\n-,5\n1,5\n", math.nan, "not for zero"),
    ],
)
def test_a_number_is_read_in_the_style_that_the_file_shows(save, content, expected, note):
    table = read_table(save(content))
    np.testing.assert_equal(table.numbers("a")[0], expected)
    assert note in " ".join(map(str, table.notes)) if note else not table.notes


def test_the_layout_is_told_from_the_head(save):
    layout = find_layout(save("Title\n\nyear;catch\n2001;1,5\n".encode("utf-16")))
    assert (layout.separator, layout.decimals) == (";", {","})
    assert layout.header == (3, ["year", "catch"])


def test_a_head_that_ends_within_a_number_takes_no_decimal_mark_from_it(save, monkeypatch):
    head = b"year;catch\n2001;15\n2002;1.2"
    monkeypatch.setattr(limits, "HEAD_BYTES", len(head))
    cut, whole_lines = (find_layout(save(x)) for x in (head + b"34,5\n", b"year;catch\n2001;15\n"))
    assert cut.decimals == whole_lines.decimals


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_saved_by_notepad_is_read(save, encoding):
    assert read_text(save('name = "Côte"\r\n'.encode(encoding))) == 'name = "Côte"\n'


def test_a_data_frame_keeps_its_digits_and_its_named_index():
    frame = pd.DataFrame({"year": [2001, 2002], "catch": [1.234, None]}).set_index("year")
    table = Table.from_frame(frame)
    assert table.years("year").tolist() == [2001, 2002]
    np.testing.assert_array_equal(table.numbers("catch"), [1.234, np.nan])


def test_names_match_whatever_their_case_and_unit():
    assert all(matches(name, "catch") for name in ("CATCH", "Catch (t)", "catch_kt", "Catch..t."))
    assert not any(matches(name, "catch") for name in ("bycatch", "catch (log)", "catch_cv"))
    assert [tonnes_in(unit) for unit in ("t", "1000 t", "kg", "kg/h")] == [1, 1000, 0.001, None]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b" \n\n", "is empty"),
        (b"\x1f\x8b\x08\0\0\0 binary", "not a text file.*unpack it"),
        ("2001,5\n2002,6\n", "no column names above the values on line 1"),
    ],
)
def test_a_file_with_no_table_is_refused(save, content, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_table(save(content))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: there is no such file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="this is a folder"):
        read_table(tmp_path)


@pytest.mark.parametrize(
    ("limit", "size", "what"),
    [
        ("MAX_FILE_BYTES", 24, "bytes"),
        ("MAX_ROWS", 4, "rows"),
        ("MAX_COLUMNS", 3, "columns"),
        ("MAX_CELLS", 12, "cells"),
    ],
)
def test_a_table_is_read_up_to_each_limit_and_refused_past_it(save, monkeypatch, limit, size, what):
    path = save("a,b,c\n" + "1,2,3\n" * 3)
    monkeypatch.setattr(limits, limit, size)
    assert len(read_table(path)) == 3
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match=rf"table\.csv: .*more than {size - 1} {what}.*Save only"):
        read_table(path)
