import random

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from melsy.sources.readers.series import SERIES_COLUMNS, read_series
from melsy.tables import limits, read_table
from priors.errors import InputError

DATA = [["Year", "Catch (t)", "CPUE"], [2001, 1.234, 0.5], [2002, 1350, None], [2003, 0, 0.25]]
OTHER = [["Year", "Catch", "CPUE"], [1990, 7, 2]]


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def ods_cell(value):
    if value is None:
        return TableCell()
    if not isinstance(value, str):
        return TableCell(valuetype="float", value=value)
    cell = TableCell(valuetype="string")
    cell.addElement(P(text=value))
    return cell


def write_ods(path, sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := Table(name=name))
        for values in rows:
            sheet.addElement(row := TableRow())
            for value in values or [None]:
                row.addElement(ods_cell(value))
    book.save(str(path))


@pytest.fixture(params=[write_xlsx, write_ods], ids=["xlsx", "ods"])
def save(request, tmp_path):
    def save(**sheets):
        path = tmp_path / "book.dat"  # the content tells the kind
        request.param(path, sheets)
        return path

    return save


def read(path, sheet=None):
    return read_series(read_table(path, sheet=sheet, expect=SERIES_COLUMNS))


@pytest.mark.parametrize(
    "rows",
    [
        DATA,
        [[], ["Flathead sole"], [], *([None, *row] for row in DATA), [], ["Source: logbooks"]],
        [[None if value is None else str(value) for value in row] for row in DATA],
    ],
    ids=["plain", "title and margins", "numbers as text"],
)
def test_a_sheet_gives_its_series(save, rows):
    series, _ = read(save(data=rows))
    (index,) = series.indices
    assert (series.years.tolist(), series.catch.tolist()) == ([2001, 2002, 2003], [1.234, 1350, 0])
    assert (index.years.tolist(), index.values.tolist()) == ([2001, 2003], [0.5, 0.25])


def test_the_only_sheet_that_could_serve_is_taken(save):
    series, notes = read(save(about=[["Read me"], ["Catches are in tonnes"]], data=DATA))
    assert series.years[0] == 2001
    assert "did not use the sheets 'about'" in " ".join(map(str, notes))


def test_two_sheets_that_could_serve_need_a_choice(save):
    path = save(North=DATA, South=OTHER)
    with pytest.raises(InputError, match=r"book\.dat: .*'North', 'South'.*--sheet"):
        read(path)
    assert read(path, "south")[0].years.tolist() == [1990]
    with pytest.raises(InputError, match=r"no sheet named 'Suoth'\. Did you mean 'South'"):
        read(path, "Suoth")


def test_a_text_file_has_no_sheets(tmp_path):
    (path := tmp_path / "a.csv").write_text("year,catch\n2001,5\n", "utf-8")
    with pytest.raises(InputError, match="Leave out --sheet"):
        read(path, "data")


def test_a_fault_names_the_sheet_and_the_row_that_the_spreadsheet_shows(save):
    with pytest.raises(InputError, match=r"sheet 'data', row 7: 'Catch \(t\)' is 'lost'"):
        read(save(data=[[], [], *DATA, [2004, "lost", 1]]))


@pytest.mark.parametrize("value", ["#DIV/0!", "=B2*2"])
def test_a_cell_with_no_value_is_not_dropped_in_silence(tmp_path, value):
    write_xlsx(path := tmp_path / "a.xlsx", {"data": [*DATA, [2004, 5, value]]})
    assert "cell C5" in " ".join(map(str, read(path)[1]))


def test_a_workbook_too_large_when_unpacked_is_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="more than 1,000 bytes when unpacked"):
        read(save(data=DATA))


def test_a_stray_cell_in_a_far_corner_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ50000"] = "year", "stray"
    book.save(path := tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="more than 30,000,000 cells"):
        read(path)


def test_a_damaged_workbook_is_read_rightly_or_refused(save):
    path, rng, refusals = save(data=DATA), random.Random(1), []
    whole = path.read_bytes()
    for trial in range(60):
        at = rng.randrange(4, len(whole))
        path.write_bytes(whole[:at] + (rng.randbytes(1) + whole[at + 1 :] if trial % 4 else b""))
        try:
            assert read(path)[0].catch.tolist() == [1.234, 1350, 0]
        except InputError as error:
            refusals.append(str(error))
    assert len(refusals) >= 15
    assert all(message.startswith("book.dat") for message in refusals)
