"""One stock, saved in every way that people save it."""

import random
import re

import numpy as np
import pytest

from melsy.sources.readers.series import SERIES_COLUMNS, read_series
from melsy.tables import read_table
from priors.errors import InputError

CLEAN = """\
year,catch,index,log_se
2001,1200.5,25000.5,0.2
2002,1350,,
2003,0,22800,0.15
2004,980.25,21950,0.3
"""
HEADER, *ROWS = CLEAN.splitlines()
LONG = """\
year,catch,series,index,log_se
2001,10.5,trawl,1.5,0.2
2002,12,trawl,1.4,0.25
2002,12,côte,0.8,0.3
2003,9,côte,0.7,0.35
"""
SEMICOLONS = CLEAN.replace(",", ";")
WITH_NA = CLEAN.replace(",,", ",NA,NA")


def lines(*parts):
    return "\n".join(parts) + "\n"


def grouped(text, mark):
    return re.sub(r"(?<=;)(\d+)(\d{3})", rf"\1{mark}\2", text)


FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "Western code page": f"Côte d'Ivoire\n{CLEAN}".encode("cp1252"),
    "Cyrillic code page": f"Минтай\n{CLEAN}".encode("cp1251"),
    "semicolons": SEMICOLONS,
    "Excel's separator line": f"sep=;\n{SEMICOLONS}",
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": WITH_NA.replace(",", "   "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "decimal commas between spaces": WITH_NA.replace(",", " ").replace(".", ","),
    "thousands with points": grouped(SEMICOLONS.replace(".", ","), "."),
    "thousands with spaces": grouped(SEMICOLONS, " "),
    "thousands with commas": re.sub(r",(\d+)(\d{3}[.\d]*)", r',"\1,\2"', CLEAN),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "title": f"Catch and index, 2001-2004\nUpdated,2024\n\n{CLEAN}",
    "comments": f'# a 5" mesh\n{CLEAN}# the end\n',
    "footnote": f"{CLEAN}\nSource: logbooks\n",
    "empty rows": lines("", HEADER, ",,,", *ROWS[:2], "", *ROWS[2:], ",,,"),
    "empty columns": lines(*(f",{line.replace(',', ',,', 1)},," for line in [HEADER, *ROWS])),
    "capitals": CLEAN.upper(),
    "units": lines("Yr,Catch (t),Index [kg/h],log SE", *ROWS),
    "row of units": lines(HEADER, ",(t),(kg/h),", *ROWS),
    "names mangled by R": lines("Year,Catch..t.,Index,log.se", *ROWS),
    "write.csv": lines(f'"",{HEADER}', *(f'"{i}",{row}' for i, row in enumerate(ROWS, 1))),
    "write.table": lines(HEADER, *(f'"{i}",{r}' for i, r in enumerate(WITH_NA.split()[1:], 1))),
    "NA": WITH_NA,
    "n/a": CLEAN.replace(",,", ",n/a,#N/A"),
    "rows reversed": lines(HEADER, *ROWS[::-1]),
    "columns reversed": lines(*(",".join(line.split(",")[::-1]) for line in [HEADER, *ROWS])),
    "years as NumPy writes them": re.sub(r"(?m)^2(00\d)", r"2.\g<1>000000e+03", CLEAN),
    "seasons": re.sub(r"(?m)^200(\d)", lambda m: f"{m[0]}/0{int(m[1]) + 1}", CLEAN),
}
LAYOUTS = {
    "long": [LONG],
    "long in a code page": [LONG.encode("cp1252")],
    "long with each catch once": [LONG.replace("12,côte", ",côte")],
    "wide": [
        "year,catch,trawl,log_se_trawl,côte,log_se_côte\n"
        "2001,10.5,1.5,0.2,,\n2002,12,1.4,0.25,0.8,0.3\n2003,9,,,0.7,0.35\n"
    ],
    "catch as a series": [
        "year,series,value,log_se\n2001,catch,10.5,\n2002,catch,12,\n2003,catch,9,\n"
        "2001,trawl,1.5,0.2\n2002,trawl,1.4,0.25\n2002,côte,0.8,0.3\n2003,côte,0.7,0.35\n"
    ],
    "JABBA, each table in its own order": [
        "Yr,Total\n2002,12\n2001,10.5\n2003,9\n",
        "Yr,trawl,côte\n2001,1.5,NA\n2002,1.4,0.8\n2003,NA,0.7\n",
        "Yr,côte,trawl\n2003,0.35,NA\n2002,0.3,0.25\n2001,NA,0.2\n",
    ],
}


def read(folder, *contents):
    tables = {}
    for role, content in zip(["table", "index", "se"], contents, strict=False):
        path = folder / f"{role}.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        tables[role] = read_table(path, expect=SERIES_COLUMNS)
    series, _ = read_series(**tables)
    indices = {i.name: list(zip(i.years, i.values, i.log_se, strict=True)) for i in series.indices}
    return dict(zip(series.years, series.catch, strict=True)), indices


@pytest.mark.parametrize("content", [CLEAN, *FORMS.values()], ids=["clean", *FORMS])
def test_every_form_gives_the_same_series(tmp_path, content):
    assert read(tmp_path, content) == (
        {2001: 1200.5, 2002: 1350, 2003: 0, 2004: 980.25},
        {"index": [(2001, 25000.5, 0.2), (2003, 22800, 0.15), (2004, 21950, 0.3)]},
    )


@pytest.mark.parametrize("contents", LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_same_series(tmp_path, contents):
    assert read(tmp_path, *contents) == (
        {2001: 10.5, 2002: 12, 2003: 9},
        {
            "trawl": [(2001, 1.5, 0.2), (2002, 1.4, 0.25)],
            "côte": [(2002, 0.8, 0.3), (2003, 0.7, 0.35)],
        },
    )


def test_spacing_inside_a_name_does_not_matter(tmp_path):
    text = LONG.replace("5,trawl", "5,a trawl").replace("2,trawl", "2,a\u00a0 trawl")
    assert read(tmp_path, text)[1]["a trawl"] == [(2001, 1.5, 0.2), (2002, 1.4, 0.25)]


SLIPS = [b"", *(bytes([c]) for c in b',;\t \n"#.-%(09e\0\xff'), b"NA", b"1e300", b"1e999", b"cv"]


def mutated(content, rng):
    data = bytearray(content if isinstance(content, bytes) else content.encode())
    for _ in range(rng.choice([1, 1, 2])):
        at = rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 0, 1, 1, 5, 1000])] = rng.choice(SLIPS)
    return bytes(data)


@pytest.mark.filterwarnings("error")
def test_a_damaged_file_gives_a_series_or_a_refusal_that_names_it(tmp_path):
    rng, refusals, trials = random.Random(1), [], 800
    samples = [[form] for form in FORMS.values()] + 5 * list(LAYOUTS.values())
    for _ in range(trials):
        contents = list(rng.choice(samples))
        which = rng.randrange(len(contents))
        contents[which] = mutated(contents[which], rng)
        try:
            catch, indices = read(tmp_path, *contents)
        except InputError as error:
            refusals.append(str(error))
        else:
            assert indices, contents
            assert np.isfinite(list(catch.values())).all(), contents
    assert 0.1 * trials < len(refusals) < 0.9 * trials
    assert [message for message in refusals if ".csv" not in message] == []
