"""Series as other programs lay them out: SPiCT, DLMtool, and lists in R. All are simulated."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata

from melsy.options import Options
from melsy.sources.loading import identify
from melsy.sources.readers.series.mortality import natural_mortality
from melsy.tables import read_table
from priors.errors import InputError

SAMPLES = Path(__file__).parent / "series_samples"
CATCH = pd.read_csv(SAMPLES / "simulated_catch.csv")
INDEX = pd.read_csv(SAMPLES / "simulated_decimal_years.csv")
YEARS, CATCHES, VALUES = (np.array(x) for x in (CATCH["year"], CATCH["catch"], INDEX["index"]))
JABBA = {
    "catch": pd.DataFrame({"Yr": YEARS, "Total": CATCHES}),
    "cpue": pd.DataFrame({"Yr": YEARS, "LL": VALUES}),
    "se": pd.DataFrame({"Yr": YEARS, "LL": 0.2}),
}
SPICT = {"timeC": YEARS, "obsC": CATCHES, "timeI": YEARS + 0.5, "obsI": VALUES}
DLMTOOL = """\
Name,Simulated
Year,2001,2002,2003
Catch,10,12,9
CV Catch,0.1
Abundance index,3,NA,2
CV Abundance index,0.2
Recruitment index,1,2,3
Index Reference,2.5
M,0.25
CV M,0.3
CAL_bins,10,20,30,40,50
"""


def simulated(source, timing, **flags):
    """Check that a source gives the simulated stock, and return its index and its notes."""
    job = identify(source, Options(model="catch-driven", **flags))
    series = job.model.series
    index = series.indices[0]
    np.testing.assert_array_equal([series.years, series.catch], [YEARS, CATCHES])
    np.testing.assert_array_equal([index.years, index.values], [YEARS, VALUES])
    assert index.timing == timing
    return series.indices, " ".join(map(str, job.findings))


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        rdata.write_rds(path := tmp_path / "a.rds", content)
        return path

    return saved


@pytest.mark.parametrize(
    ("name", "timing", "note"),
    [
        ("spict_names.csv", 0.5, "took obsI for the index"),
        ("years_across.csv", 0, "years across line 2"),
        ("frames_in_a_list.rda", 0, "stock$fish: took this table"),
    ],
)
def test_samples(name, timing, note):
    assert note in simulated(SAMPLES / f"simulated_{name}", timing)[1]


def test_an_index_file_with_decimal_years():
    simulated(SAMPLES / "simulated_catch.csv", 0.5, index=SAMPLES / "simulated_decimal_years.csv")


def test_spict_columns_of_unequal_length(read):
    series, notes = read(
        "timeC,obsC,timeI1,obsI1,stdevfacI1,timeI2,obsI2,cv_obsI2\n"
        "2001,10,2002.25,3,1,2001.75,7,0.2\n2002,12,2003.25,2,2,,,\n2003,9,,,,,,\n"
    )
    one, two = series.indices
    assert series.catch.tolist() == [10, 12, 9]
    assert (one.years.tolist(), one.timing, two.timing) == ([2002, 2003], 0.25, 0.75)
    assert np.isnan(one.log_se).all()
    assert two.log_se == pytest.approx([0.1980422])
    assert "'stdevfacI1': it scales" in notes


@pytest.mark.parametrize(
    "text",
    [
        "year,2001,2002,2003\ncatch,10,12,9\nindex,3,,2\n",
        "Sole\n\n;;2001;2002;2003\n;Catch (t);10,0;12;9\n;CPUE;3,0;NA;2\nSource: logbooks\n",
        '"","V1","V2","V3"\n"catch",10,12,9\n"year",2001,2002,2003\n"index",3,NA,2\n',
        "name X2003 X2002 X2001\ncatch_a 8 11 9\ncatch_b 1 1 1\nindex 2 NA 3\n",
        "what,unit,2001,2002,2003\ncatch,t,10,12,9\nindex,kg/h,3,,2\n",
        DLMTOOL,
    ],
)
def test_years_across(read, text):
    series, _ = read(text)
    (index,) = series.indices
    assert (series.years.tolist(), series.catch.tolist()) == ([2001, 2002, 2003], [10, 12, 9])
    assert (index.years.tolist(), index.values.tolist()) == ([2001, 2003], [3, 2])


def test_dlmtool_gives_its_cv_and_m(read, tmp_path):
    series, notes = read(DLMTOOL)
    assert series.indices[0].log_se == pytest.approx([0.1980422] * 2)
    assert series.catch_log_se == pytest.approx([0.0997513] * 3)
    assert "'Recruitment index', 'Index Reference'" in notes
    assert natural_mortality(read_table(tmp_path / "table.csv", expect=["year"])) == 0.25


def test_a_data_frame_with_years_across():
    simulated(pd.DataFrame([CATCHES, VALUES], ["catch", "index"], YEARS), 0)


def test_catches_that_look_like_years_turn_nothing(read):
    series, _ = read("series,year,catch,index\nsurvey,2001,2002,2003\nsurvey,2002,2003,2004\n")
    assert series.catch.tolist() == [2002, 2003]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DLMTOOL.replace("10,12", "10,-12"), r"line 3, value 2 \(under 2002\): 'Catch' is '-12'"),
        (DLMTOOL.replace("2002", "20o2"), "line 2, value 2 .*'Year' is '20o2'"),
        (DLMTOOL.replace("12,9", "12,9,8"), "line 3: 'Catch' has 4 cells under 3 years"),
        (DLMTOOL.replace("3,NA,2", "3,2"), "line 5: .* not clear which years"),
        (DLMTOOL + "Survey year,2002,2003,2004\n", "line 12: .* second row of years"),
        ("timeC,obsC,timeI,obsI\n2001,1,2003,2\n2002,1,2004,x\n", "line 3: 'obsI' is 'x'"),
        ("timeC,obsC,timeI,obsI\n2001,1,2003,2\n2002,1,,3\n", "line 3: 'timeI' is empty"),
        ("timeC,obsC,timeI,obsI\n2001.5,1,2002,2\n", "line 2: 'timeC' is '2001.5'.*fishing"),
        ("timeC,obsC,dtc,timeI,obsI\n2001,1,0.25,2001,2\n", "line 2: 'dtc' is '0.25'"),
        ("timeC,obsC,obsI\n2001,1,2\n", "'obsI' has no times"),
    ],
)
def test_a_refusal_names_the_place_in_the_file(read, text, message):
    with pytest.raises(InputError, match=rf"^table\.csv.*{message}"):
        read(text)


def test_jabba_list(saved):
    (index,), notes = simulated(saved({"bet": JABBA}), 0)
    assert set(index.log_se) == {0.2}
    assert "bet$cpue for the indices" in notes


def test_frames_in_a_list_are_known_by_their_columns(saved):
    content = {"fishery": CATCH, "trawl": INDEX, "ages": pd.DataFrame({"age": [1.0, 2.0]})}
    assert "trawl for the indices" in simulated(saved(content), 0.5)[1]


def test_an_index_file_takes_the_place_of_tables_in_a_list(saved):
    with pytest.raises(InputError, match="give --index as well"):
        identify(saved(JABBA), Options(se=SAMPLES / "simulated_catch.csv"))
    _, notes = simulated(saved(JABBA), 0.5, index=SAMPLES / "simulated_decimal_years.csv")
    assert "did not use a.rds, cpue" in notes


def test_spict_list(saved):
    simulated(saved(SPICT | {"dtc": np.array([1.0])}), 0.5)
    two = {"timeI": [YEARS + 0.5, YEARS[:3] + 0.25], "obsI": [VALUES, VALUES[:3]]}
    indices, _ = simulated(saved(SPICT | two), 0.5)
    assert (indices[1].years.size, indices[1].timing) == (3, 0.25)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"bet": JABBA, "whm": JABBA}, "2 series: bet, whm"),
        (SPICT | {"obsI": VALUES[1:]}, "obsI has 34 values and timeI has 35"),
        (JABBA | {"cpue": JABBA["cpue"].assign(LL=-1.0)}, "a.rds, cpue, row 1: 'LL' is '-1'"),
        ({"inp": SPICT, "par.fixed": VALUES}, "F_MSY"),
    ],
)
def test_refusals_of_lists(saved, content, message):
    with pytest.raises(InputError, match=message):
        identify(saved(content), Options())


def test_a_table_with_no_years_is_not_taken_for_draws():
    with pytest.raises(InputError, match="no column is named 'year'"):
        identify(pd.DataFrame({"when": YEARS, "catch": CATCHES, "index": VALUES}), Options())
