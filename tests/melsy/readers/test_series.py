import csv

import numpy as np
import pytest

from melsy.sources.readers.series import read_series
from melsy.tables import read_table
from priors.errors import InputError

TOP = "year,catch,index\n2001,10,1.5\n2002,12,1.4\n"
LONG = "year,catch,series,index\n2001,10,trawl,1.5\n"
CATCH, INDICES = "Yr,Total\n2001,10\n2002,12\n", "Yr,A,B\n2001,1.5,3\n2002,1.4,2\n"


# The file, then the place, the value and the mend that its message gives.
REFUSALS = {
    "repeated year": (TOP + "2002,9,1", "line 4", "2002 comes twice", "Keep one row"),
    "negative catch": (TOP + "2003,-9,1", "2003", "'-9'", "Correct it"),
    "negative index": (TOP + "2003,9,-1", "line 4", "'-1'", "'do not use'"),
    "code": (TOP + "2003,9,-999", "line 4", "'-999'", "leave the cell empty"),
    "text": (TOP + "2003,<5,1", "line 4", "'<5'", "Write only the number"),
    "text in the first row": ("year,catch,index\n2000,x,y\n2001,1,2", "line 2", "'x'", "Write"),
    "overflow": (TOP + "2003,1e999,1", "line 4", "'1e999'", "Correct it"),
    "1,234": ('year,catch,index\n2001,"1,234",5', "line 2", "1234 or 1.234", "without thousands"),
    "1.234": ("year;catch;index\n2001;1.234;5", "line 2", "1234 or 1.234", "without thousands"),
    "two decimal marks": (TOP + '2003,9,"1,3"', "line 4", "'1,3'", "Use one mark"),
    "season": (TOP + "2003/04,9,1", "line 4", "'2003/04'", "such as 2003"),
    "short year": (TOP + "03,9,1", "line 4", "'03'", "four digits"),
    "no year at all": (TOP + "2003.5.1,9,1", "line 4", "'2003.5.1'", "whole year"),
    "total": (TOP + "Total,22,", "line 4", "'Total 22'", "Delete it"),
    "unlabelled total": (TOP + ",22,", "line 4", "is empty", "if it is a total"),
    "cut off": (TOP + "2003,9", "line 4", "'2003 9'", "Complete it"),
    "bare thousands": (TOP + "2003,1,200,1.3", "line 4", "'2003 1 200 1.3'", "quotation marks"),
    "bare decimal commas": ("year,catch,index\n1871,10,1,5\n", "line 2", "4 cells", "quotation"),
    "damaged name": (LONG + "2002,11,tr\ufffdwl,2", "line 3", "'tr\ufffdwl'", "Retype"),
    "open quotation": (TOP + '2003,"9,1\n2004,8,1\n', "line 4", "quotation mark", "Close"),
    "appended": (TOP + TOP, "line 4", "names are repeated", "Keep one"),
    "no rows": ("year,catch,index\n", "line 1", "no rows", "Add them"),
    "no year": ("when,catch,index\n2001,1,2", "'year'", "'when'", "Rename"),
    "no catch": ("year,trawl,index\n2001,1,2", "'catch'", "'trawl'", "name it"),
    "no index": ("year,catch,hooks\n2001,1,2", "no index", "'hooks'", "--index"),
    "empty index": ("year,catch,index\n2001,1,NA\n2002,1,NA", "no index", "'index'", "--index"),
    "two catches": ("year,catch,Catch (t),index\n2001,1,2,3", "'catch'", "'Catch (t)'", "Keep"),
    "years across": ("id,stock,2001,2002,2003\n7,cod,1,2,3", "top", "years", "Transpose"),
    "catches differ": (LONG + "2001,11,line,2", "line 3", "'11'", "once for each year"),
    "spellings": (LONG + "2002,11,Trawl,2", "line 3", "'Trawl'", "one way"),
    "unnamed index": (LONG + "2002,11,,2", "line 3", "is empty", "Name it"),
    "percent CV": ("year,catch,index,cv\n2001,1,2,20", "line 2", "'20'", "Write 20% as 0.2"),
    "negative CV": ("year,catch,index,cv\n2001,1,2,-1", "line 2", "'-1'", "Leave the cell"),
    "either scale": ("year,catch,index,se\n2001,1,2,0.2", "'se'", "0.2", "'log_se'"),
    "whose CV": ("year,catch,cpue,survey,cv\n2001,1,2,3,0.2", "which index", "'cv'", "Name each"),
    "not logs": ("year,catch,log_index\n2001,1,2500", "line 2", "'2500'", "take 'log' off"),
    "month": ("year,catch,index,timing\n2001,1,2,7", "line 2", "'7'", "0.5 for 1 July"),
}


@pytest.mark.parametrize("case", REFUSALS.values(), ids=REFUSALS)
def test_a_refusal_gives_the_file_the_place_the_value_and_the_mend(read, case):
    text, *parts = case
    with pytest.raises(InputError, match=r"^table\.csv") as refusal:
        read(text)
    assert [part for part in parts if part not in str(refusal.value)] == []


@pytest.mark.parametrize(
    ("names", "cells", "log_se"),
    [
        ("index,log_se", "500,0.2", 0.2),
        ("index,cv", "500,0.2", 0.1980422),
        ("index,CV (%)", "500,20", 0.1980422),
        ("index,Index C.V.", "500,0.2", 0.1980422),
        ("index,cv", "500,20%", 0.1980422),
        ("index,se", "500,100", 0.1980422),
        ("index,se", "500,0.2", 0.2),
        ("log_index,se", "6.2146081,0.2", 0.2),
        ("ln(CPUE),SE", "6.2146081,0.2", 0.2),
    ],
)
def test_errors_come_to_the_log_scale(read, names, cells, log_se):
    series, notes = read(f"year,catch,{names}\n2001,10,{cells}\n")
    (index,) = series.indices
    assert [*index.values, *index.log_se] == pytest.approx([500, log_se])
    assert ("standard error" in notes) == names.lower().endswith(",se")


def test_logged_catch_timing_and_biomass(read):
    series, _ = read("year,log_catch,biomass,cpue,timing_biomass\n2001,2,50,1.5,0.5\n")
    assert series.catch == pytest.approx([np.exp(2)])
    assert [(i.absolute, i.timing) for i in series.indices] == [(True, 0.5), (False, 0)]


def test_a_zero_in_an_index_is_kept_and_has_no_relative_error(read):
    series, _ = read("year,catch,index,se\n2001,10,500,100\n2002,9,0,0\n")
    assert series.indices[0].values.tolist() == [500, 0]
    assert series.indices[0].log_se == pytest.approx([0.1980422, np.nan], nan_ok=True)


def test_a_clean_file_has_no_notes(read):
    assert read(TOP)[1] == ""


def test_a_missing_catch_is_left_for_the_model_to_warn_of(read):
    series, notes = read(TOP + "2000,NA,1.6\n2003,NA,1.3\n2004,9,1.2\n2005,NA,1.1\n")
    assert series.years.tolist() == [2001, 2002, 2004]
    assert (series.missing_years.tolist(), notes) == ([2003], "")


def test_an_index_before_or_after_the_catches_is_left_to_the_model(read):
    series, notes = read(TOP + "2000,NA,1.6\n2003,NA,1.3\n")
    assert (series.indices[0].years.tolist(), notes) == ([2000, 2001, 2002, 2003], "")


def test_an_empty_column_gets_no_note_and_hides_no_other(read):
    assert read("year,catch,index,cv,effort,survey\n2001,1,2,,,\n")[1] == ""
    series, _ = read("year,catch,index,log_se,cv\n2001,1,2,,0.2\n")
    assert series.indices[0].log_se == pytest.approx([0.1980422])


@pytest.mark.parametrize(
    ("names", "indices"),
    [("LL_N,LL_S", ["LL_N", "LL_S"]), ("LL,LL_n", ["LL"]), ("index,index_sdlog", ["index"])],
)
def test_which_columns_are_indices(read, names, indices):
    assert read(CATCH, f"Yr,{names}\n2001,5,3\n")[0].index_names == indices


def test_a_stray_byte_does_not_make_two_indices_of_one(tmp_path):
    text = "year,catch,series,index\n2001,1,côtière,2\n2002,1,côtière,3\n"
    (path := tmp_path / "a.csv").write_bytes(text.encode().replace(b"re,3", b"re\xff,3"))
    with pytest.raises(InputError, match=r"line 3: 'series' is 'côtière.', which has a letter"):
        read_series(read_table(path))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (TOP + "#2003,9,1\n", "skipped comments: line 4"),
        ("Sole\n" + TOP, "line 1 ('Sole')"),
        (TOP + "2003,9999,1\n", "9999 in 'catch' in 2003"),
        ("year,catch,index,effort\n2001,1,2,3\n", "left 'effort' out"),
        ("year,catch,index,source\n2001,1,2,logs\n", "did not use the column 'source'"),
        ("year,landings,index\n2001,1,2\n", "'landings' for the catch"),
        ("year,catch (t),biomass (kt)\n2001,10,50\n", "catch is in t and the biomass in kt"),
        ("year,catch,biomass\n2001,9000,50\n", "typically 9000 and the biomass 50"),
    ],
)
def test_what_is_skipped_or_doubtful_is_said(read, text, note):
    assert note in read(text)[1]


def test_errors_are_matched_by_position_only_when_no_name_matches(read):
    series, notes = read(CATCH, INDICES, "Yr,x,y\n2001,0.1,0.3\n2002,0.2,0.4\n")
    assert [i.log_se.tolist() for i in series.indices] == [[0.1, 0.2], [0.3, 0.4]]
    assert "by position: 'x' for 'A', 'y' for 'B'" in notes
    with pytest.raises(InputError, match=r"se\.csv: the indices 'B' cannot be matched"):
        read(CATCH, INDICES, "Yr,x,A\n2001,0.1,0.3\n")


def by_year(path):
    """Each column of a file that R wrote, read without the code under test."""
    header, *rows = csv.reader(path.read_text("utf-8").splitlines())
    return {
        name: {int(row[0]): float(row[i]) for row in rows if row[i] != "NA"}
        for i, name in enumerate(header[1:], 1)
    }


def test_jabba_s_errors_may_cover_years_that_their_index_does_not(read):
    series, notes = read(
        '"Year","Total"\n2001,10\n2002,12\n2003,9\n',
        '"Year","LL1","LL2"\n2001,1.5,NA\n2002,1.2,0.7\n2003,NA,0.6\n',
        '"Year","LL1","LL2"\n2001,0.1,0.3\n2002,0.2,NA\n2003,0.3,0.4\n',
    )
    assert [x.years.tolist() for x in series.indices] == [[2001, 2002], [2002, 2003]]
    np.testing.assert_array_equal([x.log_se for x in series.indices], [[0.1, 0.2], [np.nan, 0.4]])
    assert "the index has no value then" in notes


@pytest.mark.parametrize(
    ("stock", "count", "note"),
    [
        ("iccat_bet", 2, "by position: 'Joint_early' for 'JR2_early'"),
        ("iccat_whm", 13, "the index has no value then"),
        ("polacheck_albacore", 1, ""),
        ("polacheck_hake", 1, ""),
    ],
)
def test_real_jabba_tables(real_data, stock, count, note):
    catch, cpue, se = (real_data / "series" / f"{stock}_{n}.csv" for n in ("catch", "cpue", "se"))
    paths = {"table": catch, "index": cpue} | ({"se": se} if se.exists() else {})
    series, notes = read_series(**{role: read_table(path) for role, path in paths.items()})
    assert [dict(zip(series.years, series.catch, strict=True))] == list(by_year(catch).values())
    assert note in " ".join(map(str, notes)) if note else not notes
    indices = {index.name.lower(): index for index in series.indices}
    assert len(indices) == count
    for position, (name, values) in enumerate(by_year(cpue).items()):
        index = indices[name.lower()]
        assert dict(zip(index.years, index.values, strict=True)) == values
        errors = list(by_year(se).values())[position] if se.exists() else {}
        np.testing.assert_array_equal(index.log_se, [errors.get(y, np.nan) for y in index.years])
