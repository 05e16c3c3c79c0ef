"""Decimal years: the timing of an index, and catches within a year."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melsy.sources.readers.surveys import read_surveys
from melsy.tables import read_table
from melsy.tables.years import parse_time
from priors.errors import InputError

CATCH = "year,catch\n2001,10\n2002,12\n"
QUARTERS = "year,catch,index\n" + "".join(
    f"{2001 + i / 4},{i + 1},{'' if i % 4 != 2 else 5}\n" for i in range(8)
)
MID_YEAR = {
    "timing": ["year,catch,index,timing\n2001,10,3,0.5\n2002,12,2,0.5\n"],
    "own table": [CATCH, "year,index\n2001.5,3\n2002.5,2\n"],
    "one table": ["year,catch,index\n2001.5,10,3\n2002.5,12,2\n"],
    "own rows": ["year,catch,index\n2001,10,\n2001.5,,3\n2002,12,\n2002.5,,2\n"],
    "decimal commas": ["year;catch;index\n2001,5;10;3\n2002,50;12;2\n"],
    "thousands": ["year;catch;index\n2.001,5;10;3\n2.002,5;12;2\n"],
    "NumPy": [CATCH, "year index\n2.001500e+03 3\n2.002500e+03 2\n"],
    "both": ["year,catch,index,timing\n2001.5,10,3,0.5\n2002,12,2,\n"],
    "long": ["year,series,value\n2001,catch,10\n2002,catch,12\n2001.5,a,3\n2002.5,a,2\n"],
}


@pytest.mark.parametrize("texts", MID_YEAR.values(), ids=MID_YEAR)
def test_a_decimal_year_is_a_timing(read, texts):
    series, notes = read(*texts)
    (index,) = series.indices
    assert (series.years.tolist(), series.catch.tolist()) == ([2001, 2002], [10, 12])
    assert (index.years.tolist(), index.values.tolist()) == ([2001, 2002], [3, 2])
    assert index.timing == 0.5
    assert ("0.5 of the way through the year" in notes) == (texts != MID_YEAR["timing"])


@given(st.integers(1800, 2100), st.integers(0, 999), st.sampled_from(".,"))
def test_a_decimal_year_gives_exactly_the_number_that_a_timing_would(year, thousandths, mark):
    assert parse_time(f"{year}{mark}{thousandths:03}") == (year, float(f"0.{thousandths:03}"))
    assert parse_time(f"{year // 1000}{mark}{year % 1000:03}") == (year, 0)


def test_differing_fractions_give_their_mean(read):
    series, notes = read(CATCH, "year,index\n2001.4,3\n2002.7,2\n")
    assert series.indices[0].timing == pytest.approx(0.55)
    assert "from 0.4 to 0.7" in notes


def test_a_catch_repeated_beside_each_index_is_counted_once(read):
    series, _ = read("year,catch,series,index\n2001,10,a,3\n2001.5,10,b,2\n")
    assert (series.catch.tolist(), [i.timing for i in series.indices]) == ([10], [0, 0.5])


def test_errors_follow_their_index_through_the_year(read):
    index = "year,a,b\n2001.25,3,\n2001.75,,4\n"
    series, _ = read(CATCH, index, "year,a,b\n2001.25,0.1,0.2\n2001.75,0.3,0.4\n")
    assert [(i.timing, *i.log_se) for i in series.indices] == [(0.25, 0.1), (0.75, 0.4)]


def test_whole_years_of_quarters_are_summed(read):
    series, notes = read(QUARTERS)
    assert series.catch.tolist() == [10, 26]
    assert "summed the 4 catches within each year" in notes


def by_quarter(names, when):
    rows = [(y, q, 4 * y + q, "5" * (q == 3)) for y in (0, 1) for q in (1, 2, 3, 4)]
    cells = (f"{when(2001 + y, q)},{catch},{index}\n" for y, q, catch, index in rows)
    return f"{names},catch,index\n{''.join(cells)}"


@pytest.mark.parametrize(
    ("text", "timing"),
    [
        (by_quarter("year,quarter", "{},{}".format), 0.625),
        (by_quarter("year,when", "{},Q{}".format), 0.625),
        (by_quarter("year", "{}-Q{}".format), 0.625),
        (by_quarter("year", lambda year, q: f"{year}-{3 * q - 2:02}-01"), 0.5),
    ],
)
def test_quarters_in_other_forms_are_summed_but_never_a_part_of_a_year(read, text, timing):
    series, notes = read(text)
    assert (series.catch.tolist(), series.indices[0].timing) == ([10, 26], timing)
    assert "summed the 4 catches within each year" in notes
    with pytest.raises(InputError, match=r"catches of 2002.*not complete"):
        read(text.rsplit("\n", 2)[0])


@pytest.mark.parametrize(
    "texts",
    [
        [CATCH, "year,a\n2001.125,3\n2001.625,4\n2002.625,2\n"],
        ["year,catch,index\n2001.125,10,3\n2001.625,10,4\n2002.625,12,2\n"],
        ["year,catch,index,timing\n2001,10,3,0.125\n2001,,4,0.625\n2002,12,2,0.625\n"],
        ["year,quarter,catch,index\n2001,1,10,3\n2001,3,10,4\n2002,3,12,2\n"],
    ],
)
def test_one_index_at_two_times_of_year(read, texts):
    series, _ = read(*texts)
    (index,) = series.indices
    assert (series.catch.tolist(), index.years.tolist()) == ([10, 12], [2001, 2001, 2002])
    assert (index.values.tolist(), index.timings.tolist()) == ([3, 4, 2], [0.125, 0.625, 0.625])


def test_each_time_of_year_takes_its_own_error(read):
    series, _ = read(CATCH, "year,a\n2001.2,3\n2001.7,4\n", "year,a\n2001.7,0.3\n2001.2,0.1\n")
    assert series.indices[0].log_se.tolist() == [0.1, 0.3]


@pytest.mark.parametrize(
    "form", ["{}*", "*{}", "{}†", "{}a", "{} (prelim.)", "{}-01-01", "{}-12-31", "01/01/{}"]
)
def test_a_year_with_a_mark_or_as_a_date(read, form):
    series, notes = read(f"year,catch,index\n2001,10,3\n{form.format(2002)},12,2\n")
    assert (series.years.tolist(), series.indices[0].timing) == ([2001, 2002], 0)
    assert f"took {form.format(2002)!r} for the year 2002" in notes


@pytest.mark.parametrize("cell", ["1990s", "01/07/2002", "2002-13-01", "2002-2005*"])
def test_what_may_not_be_one_known_time_is_refused(read, cell):
    with pytest.raises(InputError, match="line 3: 'year'"):
        read(f"year,catch,index\n2001,10,3\n{cell},12,2\n")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([CATCH, "year,index\n2001.2,3\n2001.2,2\n"], "line 3: .*2001 comes twice"),
        (["year,catch,index,timing\n2001.5,1,3,0.2\n"], r"line 2: .*'2001.5'.*'timing' is 0.2"),
        ([QUARTERS + "2003,4,\n"], "line 10: .*catches of 2003.*not complete"),
        ([QUARTERS.replace("2001.25,2", "2001.25,")], "line 2: .*catches of 2001"),
        (["year,catch,index\n2001,5,1\n2001.5,5,\n"], "line 2: .*could be the year's catch"),
        (["year,catch,index\n2001.1,5,1\n2001.2,6,\n"], "line 2: .*2 equal parts"),
        (["year,catch,series,index\n2001,5,a,1\n2001.5,6,b,2\n"], "line 3: .*another catch"),
        (["year,catch,index\n1988.89,5,1\n1989.9,6,2\n1990.91,6,2\n"], "line 2: .*whole year"),
        (["year,catch,index\n1998.99,5,1\n1999.00,6,2\n"], "line 2: .*'1998.99'.*whole year"),
    ],
)
def test_refusals(read, texts, message):
    with pytest.raises(InputError, match=message):
        read(*texts)


def test_other_readers_still_refuse_a_fraction(tmp_path):
    (path := tmp_path / "a.csv").write_text("year,biomass,cv\n2001.5,100,0.2\n", "utf-8")
    with pytest.raises(InputError, match="Write a whole year"):
        read_surveys(read_table(path))
