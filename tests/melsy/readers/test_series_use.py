"""`--use`, and the warnings that offer it. All the data are simulated."""

import re
import shlex
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import lognorm, norm

from melsy.cli import flags
from melsy.commands.batch.stocks import find_stocks
from melsy.options import Options
from melsy.sources.loading import identify
from melsy.sources.readers.series import read_series
from melsy.sources.readers.series.use import Use, parse_use
from melsy.tables import Table, read_table
from priors.errors import InputError

YEARS = np.arange(2001, 2013)
A, B, C, X, Y = np.random.default_rng(1).lognormal([[6], [5], [7], [0], [3]], 0.3, (5, 12)).round(2)
SD = np.linspace(0.1, 0.32, 12).round(2)


def table(columns):
    return Table.from_frame(pd.DataFrame({"year": YEARS, **columns}), "a.csv")


def read(*tables, use=None):
    """The series, and the warnings that are more than notes."""
    made = dict(zip(["table", "index", "se"], map(table, tables), strict=False))
    series, notes = read_series(**made, use=use)
    return series, [note.text for note in notes if not note.is_note]


def content(series):
    errors = None if series.catch_log_se is None else series.catch_log_se.round(3).tolist()
    return series.catch.round(6).tolist(), errors, sorted(map(summary, series.indices))


def summary(index):
    errors = np.nan_to_num(index.log_se).round(3).tolist()
    return index.values.round(6).tolist(), errors, index.is_effort


def stock(catch, *indices, errors=None):
    """What `content` should give. Each index is its values, or a tuple with more."""
    whole = [(*x, False)[:3] if isinstance(x, tuple) else (x, 0, False) for x in indices]
    made = [(x.round(6).tolist(), (0 * x + se).round(3).tolist(), kind) for x, se, kind in whole]
    return catch.round(6).tolist(), None if errors is None else errors.tolist(), sorted(made)


def pasted(message):
    """Each `--use` in a message, as a shell would hand it over."""
    typed = re.findall(r"""--use ((?:'[^']*'|"'"|[^\s'"])+)""", message)
    if not shutil.which("sh"):
        pytest.skip("there is no POSIX shell")
    script = "printf '%s\\n' " + " ".join(typed)
    return subprocess.check_output(["sh", "-c", script], encoding="utf-8").splitlines()


def bounds(values, level):
    return lognorm.interval(level, SD, scale=values)


LOW, HIGH = bounds(Y, 0.95)
AT_90 = SD * norm.ppf(0.975) / norm.ppf(0.95)
# The tables, and the readings that the warnings offer. The first is the one that is taken.
GUESSES = {
    "rival catches": (
        [{"Nominal": A, "GAM": B, "Market": C}, {"LL": X}],
        [stock(A + B + C, X), stock(A, X), stock(B, X), stock(C, X)],
    ),
    "awkward names": (
        [{"St John's, 1+ (t)": A, 'a,b="$b"': B}, {"côte *": X}],
        [stock(A + B, X), stock(A, X), stock(B, X)],
    ),
    "discards": (
        [{"catch": A, "discards": B, "cpue": X}],
        [stock(A, X), stock(A + B, X)],
    ),
    "a total that is not the sum": (
        [{"catch": C, "catch_a": A, "catch_b": B, "cpue": X}],
        [stock(C, X), stock(A + B, X), stock(A, X), stock(B, X)],
    ),
    "a survey by its name": (
        [{"catch": A, "cpue": X, "IBTS": Y}],
        [stock(A, X), stock(A, X, Y), stock(A, Y), stock(A + Y, X)],
    ),
    "the same, with bounds": (
        [{"catch": A, "cpue": X, "IBTS": Y, "IBTS_low": LOW, "IBTS_upp": HIGH}],
        [stock(A, X, (Y, SD)), stock(A, X), stock(A, X, (Y, AT_90)), stock(A, X, Y)],
    ),
    "a lone column": (
        [{"catch": A, "IBTS": Y}],
        [stock(A, Y), stock(A, (Y, 0, True))],
    ),
    "two versions": (
        [{"catch": A, "cpue": X, "cpue_glm": Y}],
        [stock(A, X, Y), stock(A, X), stock(A, Y)],
    ),
    "a copy on another scale": (
        [{"catch": A}, {"LL": X, "PS": 2 * X}],
        [stock(A, X, 2 * X), stock(A, X), stock(A, 2 * X)],
    ),
    "an error on no stated scale": (
        [{"catch": A, "cpue": X, "sd": SD}],
        [stock(A, X), stock(A, (X, SD)), stock(A, (X, np.sqrt(np.log(1 + (SD / X) ** 2))))],
    ),
    "an error that follows the catch": (
        [{"catch": A, "log_se": SD, "cpue": X}],
        [stock(A, (X, SD)), stock(A, X, errors=SD)],
    ),
    "effort in the table of indices": (
        [{"catch": A}, {"hours": Y}],
        [stock(A, Y), stock(A, (Y, 0, True))],
    ),
    "one fleet's effort": ([{"catch": A, "effort_trawl": Y}], [stock(A, (Y, 0, True))]),
    "one bound": (
        [{"catch": A, "index": Y, "index_L95": LOW}],
        [stock(A, Y), stock(A, Y, LOW), stock(A, LOW)],
    ),
    "errors by position": (
        [{"LL": A, "PS": B}, {"a": X, "b": Y}, {"first": SD, "second": 0.5}],
        [stock(catch, (X, SD), (Y, 0.5)) for catch in (A + B, A, B)],
    ),
}


@pytest.mark.parametrize(("tables", "readings"), GUESSES.values(), ids=GUESSES)
def test_each_use_in_a_warning_can_be_pasted_and_gives_its_reading(tables, readings):
    series, warnings = read(*tables)
    assert content(series) == readings[0]
    again = [read(*tables, use=use) for use in dict.fromkeys(pasted(" ".join(warnings)))]
    assert [content(series) for series, _ in again] == readings
    assert [warning for _, warnings in again for warning in warnings] == []


PLAIN = {
    "a catch rate": ({"LPUE_trawl": X}, stock(A, X)),
    "effort": ({"Effort (days)": Y}, stock(A, (Y, 0, True))),
    "the effort behind a CPUE": ({"cpue": X, "effort": A / X}, stock(A, X)),
    "the parts of a total": ({"landings": 0.8 * A, "discards": 0.2 * A, "cpue": X}, stock(A, X)),
    "sdlogI": ({"index": X, "sdlogI": SD}, stock(A, (X, SD))),
    "log_sd": ({"cpue": X, "survey": Y, "survey_log_sd": SD}, stock(A, X, (Y, SD))),
    "sdlogC": ({"index": X, "sdlogC": SD}, stock(A, X, errors=SD)),
    "catch_cv": ({"index": X, "Catch CV": np.expm1(SD**2) ** 0.5}, stock(A, X, errors=SD)),
    "L95": ({"index": Y, "index_L95": LOW, "index_U95": HIGH}, stock(A, (Y, SD))),
    "quantiles": (
        {"q05": bounds(Y, 0.9)[0], "cpue": Y, "q95": bounds(Y, 0.9)[1]},
        stock(A, (Y, SD)),
    ),
    "quantiles as fractions": (
        {"q0.05": bounds(Y, 0.9)[0], "cpue": Y, "q0.95": bounds(Y, 0.9)[1]},
        stock(A, (Y, SD)),
    ),
    "bounds beside an error": (
        {"cpue": Y, "lo": LOW, "hi": HIGH, "log_se": 0.5},
        stock(A, (Y, 0.5)),
    ),
}


@pytest.mark.parametrize(("columns", "expected"), PLAIN.values(), ids=PLAIN)
def test_what_is_beyond_doubt_is_read_with_no_warning(columns, expected):
    series, warnings = read({"catch": A, **columns})
    assert (content(series), warnings) == (expected, [])


@pytest.mark.parametrize("names", [("L95", "L80", "U80", "U95"), ("2.5", "10", "90", "97.5")])
def test_of_two_intervals_one_is_the_error_and_neither_is_an_index(names):
    ends = zip(names, (LOW, *bounds(Y, 0.8), HIGH), strict=True)
    series, (warning,) = read({"catch": A, "index": Y} | {f"index_{x}": v for x, v in ends})
    assert content(series) == stock(A, (Y, SD))
    assert f"left 'index_{names[1]}', 'index_{names[2]}' out" in warning


@pytest.mark.parametrize(
    ("names", "catch"),
    [
        (("catch_q05", "catch_mean", "catch_q95"), A),
        (("landings_L95", "landings", "landings_U95"), A),
        (("catch_25", "catch_26", "catch_75"), 3.2 * A),
    ],
)
def test_the_bounds_of_a_catch_are_not_summed_but_areas_are(names, catch):
    series, _ = read(dict(zip(names, (0.7 * A, A, 1.5 * A), strict=True)) | {"cpue": X})
    assert content(series) == stock(catch, X)


def test_bounds_listed_as_series_are_warned_of():
    long = pd.DataFrame({"year": YEARS, "catch": A, "a": Y, "a_low": LOW, "b": X})
    for frame in (long.melt("year"), long.melt(["year", "catch"], var_name="series")):
        _, notes = read_series(Table.from_frame(frame))
        alone = pasted(" ".join(map(str, notes)))[1]
        assert content(read_series(Table.from_frame(frame), use=alone)[0]) == stock(A, X, Y)


@pytest.mark.parametrize("errors", [SD, None])
def test_the_catch_in_a_long_table_has_the_errors_on_its_rows(errors):
    long = pd.DataFrame({"year": YEARS, "catch": A, "a": X}).melt("year")
    long["log_se"] = np.append(SD * np.nan if errors is None else errors, SD / 2)
    assert content(read_series(Table.from_frame(long))[0]) == stock(A, (X, SD / 2), errors=errors)


def test_the_errors_of_a_years_parts_are_weighted_by_their_catches():
    halves = [
        {"year": YEARS, "catch": A, "sdlogC": 0.1, "index": X},
        {"year": YEARS + 0.5, "catch": 3 * A, "sdlogC": 0.3},
    ]
    series, _ = read_series(Table.from_frame(pd.concat(map(pd.DataFrame, halves))))
    assert content(series) == stock(4 * A, X, errors=np.full(12, 0.25))


def test_one_error_is_not_spread_over_every_catch_in_silence():
    _, (warning,) = read({"catch": A, "index": X, "catch_cv": [0.5] + [None] * 11})
    assert "If it is only that of 2001" in warning


def test_a_refusal_offers_effort_as_effort():
    with pytest.raises(InputError, match="--use catch=catch,effort=days"):
        read({"catch": A, "days": Y})


def test_a_value_under_a_limit_is_not_to_be_emptied():
    with pytest.raises(InputError, match=r"'<0.01', not a number. Write 0"):
        read({"catch": A, "index": ["<0.01", *X[1:]]})


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ('"catch" "index"', '"{}" {} {}', "'catch' starts with"),
        ("catch,index", "{},{},{}", "'catch' starts with"),
        ("year,catch,index,", "{},{},{},7", "column 4, which has no name"),
    ],
)
def test_a_column_with_no_name_is_a_warning(tmp_path, header, row, said):
    (path := tmp_path / "a.txt").write_text("\n".join([header, *map(row.format, YEARS, A, X)]))
    series, notes = read_series(read_table(path))
    assert (series.years.tolist(), content(series)) == (YEARS.tolist(), stock(A, X))
    assert [said in note.text for note in notes if not note.is_note] == [True]


def test_normal_bounds_give_their_cv_even_where_cut_at_zero():
    cv = np.linspace(0.1, 0.6, 12)
    low, high = norm.interval(0.95, Y, cv * Y)
    series, _ = read({"catch": A, "index": Y, "lower": low.clip(0), "upper": high})
    assert lognorm.std(series.indices[0].log_se) / lognorm.mean(
        series.indices[0].log_se
    ) == pytest.approx(cv)


@pytest.mark.parametrize("names", [("A", "B", "C"), ("index", "index2", "index3")])
def test_indices_on_three_scales_are_not_one_and_its_bounds(names):
    indices = A / 400, B / 400, C / 400
    series, warnings = read({"catch": A}, dict(zip(names, indices, strict=True)))
    assert (content(series), warnings) == (stock(A, *indices), [])


def test_quarters_are_not_taken_for_an_index_and_its_bounds():
    quarters = {"Q1": 0.4 * A, "Q2": 0.3 * A, "Q3": 0.1 * A, "Q4": 0.2 * A, "TOT": A}
    series, warnings = read(quarters, {"LL": X})
    assert (content(series), warnings) == (stock(A, X), [])


@pytest.mark.parametrize(
    "extra", [{"catch_cv": 20}, {"sdlog": 7}, {"lower": LOW, "upper": [1, *HIGH[1:]]}]
)
def test_an_extra_column_that_cannot_be_read_refuses_nothing(extra):
    series, (warning,) = read({"catch": A, "index": Y, **extra})
    assert content(series) == stock(A, Y)
    assert f"left {next(iter(extra))!r}" in warning


def test_with_use_nothing_else_is_read():
    columns = {"catch": C, "A": A, "B": B, "index": Y, "log_se": 0.5, "x": X, "s": SD, "M": 0.3}
    frame = pd.DataFrame({"Jahr": YEARS, **columns, "region": "alaska", "fmsy": 0.2})
    use = "year=Jahr, catch=A+B, index=x, log_se=s"
    model = identify(frame, Options(use=use)).model
    assert (content(model.series), model.natural_mortality) == (stock(A + B, (X, SD)), None)
    named = identify(frame, Options(use=f"{use},natural_mortality=M,region=region")).model
    assert (named.region.name, named.natural_mortality) == ("alaska", 0.3)
    assert model.region != named.region


def test_a_printed_use_keeps_natural_mortality():
    _, (warning,) = read({"catch_a": A, "catch_b": B, "index": X, "M": 0.3})
    assert all(use.endswith(",natural_mortality=M") for use in pasted(warning))


def test_a_table_that_use_does_not_name_is_read_as_usual():
    tables = {"LL": A, "PS": B}, {"LL": X, "PS": Y}, {"PS": 0.5, "LL": SD}
    assert content(read(*tables, use="catch=PS")[0]) == stock(B, (X, SD), (Y, 0.5))
    assert content(read(*tables, use="index=LL")[0]) == stock(A + B, (X, SD))


def test_labels_of_a_long_table():
    long = pd.DataFrame({"year": YEARS, "LL": A, "PS": B, "a": X, "b": Y}).melt("year")
    use = "series=variable,value=value,catch=LL+PS,index=b"
    assert content(read_series(Table.from_frame(long), use=use)[0]) == stock(A + B, Y)


def test_the_flag_the_keyword_the_stock_file_and_a_batch_agree(tmp_path):
    frame = pd.DataFrame({"year": YEARS, "A": A, "B": B, "C": X, "D": SD})
    frame.to_csv(path := tmp_path / "a.csv", index=False)
    use = "catch=A+B,index=C,log_se=D"
    (one := tmp_path / "one.toml").write_text(f'data = "a.csv"\nuse = "{use}"\n')
    (two := tmp_path / "two.toml").write_text(
        'data = "a.csv"\n[use]\ncatch = ["A", "B"]\nindex = "C"\nlog_se = "D"\n'
    )
    typed = flags.build("advise").parse_args(shlex.split(f"advise a.csv --use {use}"))[1].kwargs
    options = Options(use=typed["use"])
    jobs = [identify(path, options), identify(one, Options()), identify(two, Options())]
    jobs.append(
        identify(frame.to_dict("list"), Options(use={"catch": "A+B", "index": "C", "log_se": "D"}))
    )
    stocks, _ = find_stocks(
        [pd.concat([frame.assign(stock="x"), frame.assign(stock="y")])], options
    )
    jobs += [each.read(options) for each in stocks]
    assert [content(job.model.series) for job in jobs] == 6 * [stock(A + B, (X, SD))]
    assert content(identify(one, Options(use="catch=B,index=C")).model.series) == stock(B, X)


@pytest.mark.parametrize(
    ("tables", "readings"),
    [
        ([{"catch": A, "a": X, "b": Y}], [stock(A, X), stock(A, Y)]),
        (
            [{"catch_official": A, "catch_estimated": B, "index": X}],
            [stock(A + B, X), stock(A, X), stock(B, X)],
        ),
        (
            [{"catch": A, "index": X, "se": SD}],
            [stock(A, (X, SD)), stock(A, (X, np.sqrt(np.log(1 + (SD / X) ** 2))))],
        ),
    ],
)
def test_a_refusal_offers_the_readings_that_work(tables, readings):
    with pytest.raises(InputError) as refusal:
        read(*tables)
    assert [content(read(*tables, use=use)[0]) for use in pasted(str(refusal.value))] == readings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Jahr,Fang,cpue\n2001,5,1\n2002,6,2\n2003,7,3", "--use year=Jahr,catch=Fang,index=cpue "),
        ("t,C,I\n1,5,1\n2,6,2\n3,7,3", "--use year=A"),
        ("year,catch,index\n2001,-5,1", "0 or more.*--use"),
        (",Q1,Q2\n2001,5,1\n2002,6,2\n2003,7,3", "column of years has no name.*--use"),
        ('FIT ## run\n"A stock"\nLOGISTIC YLD SSE\n2\n0 50\n', "an ASPIC input file"),
        ('ASPIC-V7\n# a comment\n"A stock"\nFIT 102\n', "an ASPIC input file"),
    ],
)
def test_a_file_is_refused_for_its_true_cause(tmp_path, text, message):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        identify(path, Options())


@pytest.mark.parametrize(
    ("use", "message"),
    [
        ("A", "write each role and its columns"),
        ("cach=A", "Did you mean 'catch'"),
        ("catch=A", "names no index.*--use catch=A,index=index "),
        ("catch=Z,index=index", "a.csv: --use has catch=Z.*'A', 'index', 's'"),
        ("catch=A+A,index=index", "'A' has two roles"),
        ("catch=A,index=year", "'year' has two roles"),
        ("catch=A,cv=s,index=index", "cv must follow the index"),
        ("catch=A,biomass=index+s", "only catches are summed"),
        ("catch=A,index=index,cv=s,log_se=s", "two kinds of error"),
        ("catch=A,index=index,lower=s", "need both"),
        ("catch=A,index=index,lower=A,upper=s", "row 1: 'A' is .*between"),
        ("catch=A,index=index,lower=s,upper=A,level=5", "level=5"),
        ("catch=A,index=index,catch_cv=A", "too large for a CV"),
    ],
)
def test_a_slip_in_use_is_refused(use, message):
    with pytest.raises(InputError, match=message):
        read({"A": A, "index": X, "s": SD}, use=use)


def test_a_role_that_the_name_contradicts_is_obeyed_with_a_warning():
    series, (warning,) = read({"catch": A, "log_cpue": X}, use="catch=catch,index=log_cpue")
    assert content(series) == stock(A, X)
    assert "log_index=log_cpue" in warning


NAMES = st.text("ab 1+,='\"()é", min_size=1, max_size=8).filter(lambda x: x == x.strip())


@settings(derandomize=True)
@given(st.lists(NAMES, min_size=1, max_size=3), st.lists(NAMES, min_size=1, max_size=3))
def test_any_names_survive_being_written_and_read(catches, indices):
    use = Use().with_catch(*catches).adding("index", *indices)
    assert parse_use(str(use)) == use


def test_no_real_series_gets_a_warning_about_its_columns(real_data):
    for catch in (real_data / "series").glob("*_catch.csv"):
        paths = (catch.with_name(catch.name.replace("catch", x)) for x in ("cpue", "se"))
        others = {
            k: read_table(x) for k, x in zip(("index", "se"), paths, strict=True) if x.exists()
        }
        assert all(x.is_note for x in read_series(read_table(catch), **others)[1])
