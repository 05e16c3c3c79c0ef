"""Sound files in unusual forms: read, or told what to do, and never called damaged. Simulated."""

import csv
import gzip
from datetime import date
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import rdata
import xlsxwriter

from melsy.disk.patterns import expanded
from melsy.options import Options
from melsy.sources.loading import identify
from melsy.sources.readers.programs import rdata_patches
from melsy.sources.readers.programs.summary_rows import _count
from priors.errors import InputError

SAMPLES = Path(__file__).parent / "r_samples"
SERIES = SAMPLES.with_name("series_samples")
FMSY = np.round(0.2 * np.exp(0.4 * np.sin(np.arange(1, 121) * 2.4)), 5)
MEAN, SD = FMSY.mean(), FMSY.std(ddof=1)


def check_years(path):
    series = identify(path, Options()).model.series
    assert dict(zip(series.years, series.catch, strict=True)) == {
        2001 + i: 11 + i for i in range(8)
    }
    assert series.indices[0].values[0] == 2


@pytest.mark.parametrize("form", ["", "_matrix", "_ts", "_list"])
def test_years_as_row_names(form):
    check_years(SERIES / f"simulated_row_names{form}.rds")


def test_years_as_row_names_in_a_workspace_or_as_a_workbook_s_dates(tmp_path):
    table = pd.DataFrame({"catch": np.arange(11.0, 19), "index": np.linspace(2, 1, 8)})
    years = range(2001, 2009)
    named = table.set_axis(pd.Index(map(str, years), dtype=object))
    rdata.write_rda(tmp_path / "a.rda", {"stock": named})
    table.assign(year=[date(x, 1, 1) for x in years]).to_excel(tmp_path / "a.xlsx", index=False)
    for name in ("a.rda", "a.xlsx"):
        check_years(tmp_path / name)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_r_text_with_windows_line_ends(tmp_path, pack):
    lines = (SERIES / "simulated_row_names_text.rds").read_bytes().splitlines()
    (path := tmp_path / "a.rds").write_bytes(pack(b"\r\n".join(lines) + b"\r\n"))
    check_years(path)


@pytest.mark.parametrize(("name", "advice"), [("flstock", r"catch\(stk\)"), ("s4_list", "Runs")])
def test_an_s4_object_is_told_what_to_export(name, advice):
    with pytest.raises(InputError, match=f"S4 objects.*{advice}.*write.csv"):
        identify(SAMPLES / f"simulated_{name}.rds", Options())


def test_an_s4_object_does_not_hide_the_rest():
    assert len(identify(SAMPLES / "simulated_s4_beside_draws.rds", Options())) == 120


def test_only_a_cut_file_is_called_damaged(tmp_path):
    packed = (SAMPLES / "simulated_flstock.rds").read_bytes()
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["link"] = h5py.SoftLink("/elsewhere")
    sound = [(tmp_path / "other.h5").read_bytes(), b"PK\3\4" + bytes(40), b"PAR1\0\0\1" * 9]
    for content in (*sound, packed[:-30], gzip.decompress(packed)[:-30]):
        (tmp_path / "a").write_bytes(content)
        with pytest.raises(InputError) as refusal:
            identify(tmp_path / "a", Options())
        assert ("is damaged" in str(refusal.value)) == (content not in sound)


@pytest.mark.parametrize(
    "below",
    [
        [[], [121, MEAN, 1], [122, SD, 0]],
        [[], [0, round(SD, 4), 0], [], [0, round(MEAN, 4), 0]],
        [[], ["Mean", MEAN, 1], ["SD", SD, 0]],
        [[], [None, MEAN], [None, 0.0123]],
        [[121, SD, 0], [122, MEAN, 1]],
    ],
)
def test_summaries_under_draws_are_left_out(tmp_path, below):
    rows = [["n", "Fmsy", "status"], *([i, x, 1] for i, x in enumerate(FMSY, 1)), *below]
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
    with (tmp_path / "a.csv").open("w", newline="") as file:
        csv.writer(file).writerows([*row, None, None, None][:3] for row in rows)
    for name in ("a.xlsx", "a.csv"):
        draws = identify(tmp_path / name, Options())
        np.testing.assert_array_equal(draws["fmsy"], FMSY)
        assert any("left out the last" in x or "the summaries" in x for x in draws.warnings)


def test_a_draw_under_a_blank_row_is_kept(tmp_path):
    (path := tmp_path / "a.csv").write_text("\n".join(["Fmsy", *map(str, FMSY), "", "0.25"]))
    draws = identify(path, Options())
    assert (len(draws), any("a blank row" in x for x in draws.warnings)) == (121, True)


def test_no_draw_passes_for_a_mean(rng):
    for _ in range(300):
        values = rng.lognormal(-1.5, 0.3, rng.integers(31, 500)).round(rng.integers(2, 6))
        assert _count(values, 0) == 0


def test_patterns(cli):
    Path("runs[1]").mkdir()
    for name in ("b.csv", "a.csv", "~$a.csv", "[ab].txt", "a.txt"):
        pd.DataFrame({"Fmsy": FMSY}).to_csv(Path("runs[1]", name), index=False)
    assert [Path(x).name for x in expanded("runs[1]/*.csv")] == ["a.csv", "b.csv"]
    assert expanded("runs[1]/[ab].txt") == "runs[1]/[ab].txt"
    assert cli("pool runs[1]/*.csv --weights 0.5,0.5 -o both.nc").status == 0
    assert cli("advise *.rds").refused("no file matches")


def test_blank_lines_may_follow_r_s_text_but_not_another_object(tmp_path):
    text = (SERIES / "simulated_row_names_text.rds").read_bytes()
    (path := tmp_path / "a.rds").write_bytes(text + b"\n\n")
    check_years(path)
    path.write_bytes(text * 2)
    with pytest.raises(InputError, match="more follows the first object"):
        identify(path, Options())


@pytest.mark.filterwarnings("ignore:Exception while decoding")
@pytest.mark.parametrize(("encoding", "name"), [("CP1250", "Pobřežní šť"), ("CP932", "調査")])
def test_a_name_is_read_in_the_encoding_that_the_r_file_gives(encoding, name):
    def counted(text):
        return len(text).to_bytes(4) + text

    versions = b"X\n\0\0\0\3\0\4\1\0\0\3\5\0"
    one_string = b"\0\0\0\x10\0\0\0\1\0\0\0\x09"
    content = versions + counted(encoding.encode()) + one_string + counted(name.encode(encoding))
    assert rdata_patches.load(content)[0].tolist() == [name]
