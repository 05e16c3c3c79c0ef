"""Catch in several columns."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from melsy.sources.readers.series import read_series
from melsy.tables import Table
from priors.errors import InputError

INDEX = "year,index\n2001,3\n"


def beside_an_index(names, cells):
    return [f"year,{names},index\n2001,{cells},3\n"]


def alone(names, cells):
    return [f"year,{names}\n2001,{cells}\n", INDEX]


@pytest.mark.parametrize(
    ("texts", "catch", "note"),
    [
        (beside_an_index("catch_trawl,catch_ll", "10,2"), 12, "summed 'catch_trawl', 'catch_ll'"),
        (beside_an_index("Catch (trawl),Catch (line)", "10,2"), 12, "summed"),
        (beside_an_index("catch1,catch2", "10,2"), 12, "summed"),
        (beside_an_index("Landings (t),Discards (tonnes)", "10,2"), 12, "summed"),
        (beside_an_index("landings,landings_a,landings_b,discards", "10,7,3,2"), 12, "summed"),
        (beside_an_index("catch,catch_a,catch_b", ",10,2"), 12, "summed"),
        (beside_an_index("catch_a,catch_b", "10,"), 10, "took the column 'catch_a'"),
        (beside_an_index("catch,catch_a,catch_b", "15,10,2"), 15, "12 against 15 in 2001"),
        (beside_an_index("total,catch_a,catch_b", "15,10,2"), 15, "do not add up"),
        (beside_an_index("catch_total,catch_a,catch_b", "12,10,2"), 12, "'catch_total' for"),
        (beside_an_index("landings,discards,total", "10,2,12"), 12, "'total' for the catch"),
        (beside_an_index("landings,total", "10,99"), 10, "'landings' for the catch"),
        (beside_an_index("catch,catch_a,catch_b", "12,<5,2"), 12, "did not use"),
        (beside_an_index("catch,discards", "10,2"), 10, "catch=catch+discards"),
        (beside_an_index("catch_a,catch_b,discards", "7,3,2"), 10, "left 'discards' out"),
        (beside_an_index("landings,catch_a", "10,2"), 10, "added nothing to 'landings'"),
        (beside_an_index("landings,bms_landings,discards", "10,1,2"), 12, "left 'bms_landings'"),
        (beside_an_index("catch_f,catch_m", "10,2"), 12, "summed"),
        (beside_an_index("catch_a,catch_b,catch_high_seas", "9,3,1"), 12, "left 'catch_high_seas'"),
        (alone("Total,catch_all", "10,10"), 10, "added nothing to 'Total'"),
        (alone("LL,PS,M", "10,2,1.2"), 12, "left 'M' out"),
        (alone("C,E", "10,2"), 10, "left 'E' out"),
        (alone("LL,PS,Other", "10,2,1"), 13, "summed 'LL', 'PS', 'Other'"),
        (alone("LL_N,LL_S,discards", "10,2,1"), 13, "summed"),
        (alone("fleet_1,fleet_2", "10,2"), 12, "summed"),
        (alone("LL,PS,Total", "10,2,13"), 13, "do not add up"),
        (alone("LL,PS,natural_mortality", "10,2,0.2"), 12, "summed 'LL', 'PS' for"),
        (alone("LL,PS,M", "10,2,0.2"), 12, "summed 'LL', 'PS' for"),
    ],
)
def test_the_catch_and_what_is_said_of_it(read, texts, catch, note):
    series, notes = read(*texts)
    assert series.catch.tolist() == [catch]
    assert note in notes


@pytest.mark.parametrize(
    "other",
    [
        *("TAC", "quota", "catch_limit", "catch_cv", "cv", "effort", "hooks", "catch_rate"),
        *("catch_per_day", "Catch/day", "catch_c (kg/h)", "discard_rate", "discards (%)", "SSB"),
        *("total_allowable_catch", "Catch_Assump"),
    ],
)
@pytest.mark.parametrize(("form", "fleets"), [(beside_an_index, "catch_a,catch_b"), (alone, "A,B")])
def test_what_is_no_catch_is_never_summed(read, form, fleets, other):
    assert read(*form(f"{fleets},{other}", "10,2,1"))[0].catch.tolist() == [12]


def test_a_total_is_known_by_its_values_under_any_name(read):
    text = "year,LL,PS,Gesamt\n2001,1,2,3\n2002,2,5,7\n2003,4,,4\n"
    assert read(text, INDEX)[0].catch.tolist() == [3, 7, 4]


@pytest.mark.parametrize(
    "third",
    [
        pytest.param([13, 27, 34, 48, 51], id="a subtotal"),
        pytest.param([113, 227, 434, 348, 999], id="a total with a slip"),
        pytest.param([10, 20, 30, 40, 50], id="a copy"),
    ],
)
def test_fish_are_not_counted_twice_under_any_name(read, third):
    fleets = {"A": [10, 20, 30, 40, 50], "B": [3, 7, 4, 8, 1], "C": third}
    frame = pd.DataFrame({"year": range(2001, 2006), **fleets, "D": [100, 200, 400, 300, 500]})
    with pytest.raises(InputError, match="same fish twice"):
        read(frame.to_csv(index=False), INDEX)


def test_empty_cells(read):
    text = "year,landings,discards,index\n2001,5,,1\n2002,6,,1\n2003,,1,1\n2004,7,1,1\n"
    series, notes = read(text)
    assert dict(zip(series.years, series.catch, strict=True)) == {2001: 5, 2002: 6, 2004: 8}
    assert "empty cells of 'discards' for 0 in 2001 to 2002" in notes
    assert "did not use the discards in 2003" in notes


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (beside_an_index("catch_a_t,catch_b_kg", "1,2"), "in t and 'catch_b_kg' in kg"),
        (beside_an_index("catch_a (t),catch_b (numbers)", "1,2"), "one unit"),
        (beside_an_index("landings (t),discards (kg)", "10,2"), "Convert them to one unit"),
        (beside_an_index("landings,discards", "10,<5"), "line 2: 'discards' is '<5'"),
        (beside_an_index("landings,discards,total", "10,2,99"), "'99', in 2001.*add up to 12"),
        (beside_an_index("catch_trawl,longline", "10,2"), "only a part"),
        (beside_an_index("catch_NE,catch_SW,catch_SE", "1,2,4"), "south-east"),
        (alone("catch_a,catch_b,Other", "1,2,4"), "'Other'"),
        (alone("NE,SE", "1,2"), "south-east"),
        (["year,series,value\n2001,landings,9\n2001,discards,1\n2001,a,3"], "line 3: .*a part"),
        (beside_an_index("catch_a,landings_a", "1,2"), "same fish"),
        (beside_an_index("catch_a,catch_a_north", "1,2"), "same fish"),
        (beside_an_index("catch_official,catch_estimated", "1,2"), "same fish"),
        (alone("OTB,OTM,total_trawl,LL", "1,2,3,9"), "same fish"),
        (beside_an_index("catch_a,catch_b", "5,-2"), "line 2: 'catch_b' is '-2', in 2001"),
        (beside_an_index("discards_a,discards_b", "5,2"), "no column is named 'catch'"),
    ],
)
def test_refusals(read, texts, message):
    with pytest.raises(InputError, match=message):
        read(*texts)


@given(st.data(), st.integers(2, 5), st.booleans())
def test_any_split_among_fleets_gives_the_same_catch(data, count, has_total):
    year = st.lists(st.integers(1, 5000), min_size=count, max_size=count)
    rows = data.draw(st.lists(year, min_size=1, max_size=2))
    frame = pd.DataFrame(rows, columns=[f"catch_{fleet}" for fleet in "abcde"[:count]])
    frame = frame.assign(year=range(2001, 2001 + len(rows)), cpue=1.5, quota=7)
    if has_total:
        frame["total"] = list(map(sum, rows))
    series, _ = read_series(Table.from_frame(frame[data.draw(st.permutations(list(frame)))]))
    assert series.catch.tolist() == list(map(sum, rows))
