"""Each stock counts once, however its table is laid out. The typed tables are simulated."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata
import xlsxwriter
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from pytest import approx
from scipy.stats import norm

import melsy


def totals(found):
    totals = found["totals"] if isinstance(found, dict) else vars(found.totals)
    return tuple(totals[key] for key in ("stocks", "ofl", "abc", "tac"))


@pytest.mark.parametrize("name", ["Total", "Total BSAI", "GRAND TOTAL:", "All stocks", "Region"])
def test_headings_and_totals_enter_no_count(implied, with_totals, name):
    text = with_totals.replace("Roundfish,", "Roundfish,by area")
    run = implied(text.replace("Total", name).replace("Others,,,,,,,,", "Others"))
    assert (run.status, totals(run.json)) == (0, (5, 2674, 2019, 1353))
    assert [row["stock"] for row in run.json["subtotals"]] == ["Stock B", name]
    assert sum(not row["is_total"] for row in run.json["rows"]) == 5
    assert (run.json["medians"][-1]["stocks"], run.json["medians"][-1]["buffer"]) == (5, 0.25)


@pytest.mark.parametrize("seed", range(6))
def test_subtotals_and_order_leave_the_totals_alone(seed):
    rng = np.random.default_rng(seed)
    ofl = rng.lognormal(8, 1.5, 12) + 500
    figures = pd.DataFrame({"ofl": ofl, "abc": ofl * rng.uniform(0.6, 0.95, 12)})
    figures["tac"] = figures["abc"] * rng.uniform(0.2, 1, 12)
    labels = {
        "stock": [*"aaabbcdefghi"],
        "area": [*"NCSNS", *["CW"] * 7],
        "code": [*"-----xxxyyy-"],
    }
    stocks = figures.assign(**labels).replace("-", None)

    def summed(rows, **labels):
        return rows[list(figures)].sum().to_frame().T.assign(**labels)

    sums = [summed(stocks[:3], stock="a", area="Coast"), summed(stocks, stock="Total, all areas")]
    sums += [summed(stocks[3:5], stock="b", area="Total")]
    sums += [summed(stocks.query("code == @x"), stock=f"Complex {x}", code=x) for x in "xy"]
    shares = stocks[11:].assign(ofl=np.nan).loc[[11, 11]].assign(area=["East", "West"])
    shares[["abc", "tac"]] *= np.array([[0.3] * 2, [0.7] * 2])
    table = pd.concat([stocks, *sums, shares]).round().sample(frac=1, random_state=seed)
    found = melsy.implied(table, cv=0.5)
    assert totals(found) == (12, *figures.round().sum())
    assert len(found.subtotals) == 5
    assert not [x for x in found.warnings if "write no" in x or "totals of OFL" in x]


@pytest.mark.parametrize(
    ("rows", "stocks", "mend"),
    [
        ("x,100,75,\ny,200,150,\nz,300,225,\nw,40,30,", 4, "write yes"),
        ("x,170,142,\ny,16,12,\nz,186,154,\nw,40,30,", 3, "write no"),
        ("z,186,154,\nx,170,142,\ny,16,12,\nw,40,30,", 3, "write no"),
    ],
)
def test_a_sum_that_may_be_chance_is_never_passed_in_silence(implied, rows, stocks, mend):
    text = f"stock,ofl,abc,is_total\n{rows}\n"
    run = implied(text)
    assert run.json["totals"]["stocks"] == stocks
    assert "Warning: z has the OFL and ABC of x, y together" in run.err
    assert mend in run.err
    line = next(line for line in rows.splitlines() if line[0] == "z")
    marked = implied(text.replace(line, line + mend.split()[1]))
    assert (marked.json["totals"]["stocks"], "together" in marked.err) == (7 - stocks, False)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("x,N,500,400,1\ny,N,70,50,1\nTotal,,600,470,2", "no rows beside it sum to"),
        ("x,N,500,400,1\ny,N,70,50,1\nTotal,,570,450,9", "gives a TAC of 9"),
        ("x,N,500,400,1\nx,S,70,50,1\nx,NS,575,440,2", "about the OFL of its stock's other rows"),
        ("x,N,500,400,1\ny,N,,50,1\ny,S,,20,1", "leave out what lacks one of them"),
        ("x,N,500,400,1\ny,N,70,50,", "none is given for y (N)"),
    ],
)
def test_totals_that_do_not_add_up_are_doubted(implied, rows, said):
    warnings = implied(f"stock,area,ofl,abc,tac\n{rows}\n").err.splitlines()
    assert [x for x in warnings if said in x and x.startswith("Warning")]


@pytest.mark.parametrize(
    "text",
    [
        # A name on the first row alone, and the OFL on a row named Subtotal or Total.
        """Species,Area,OFL,ABC,TAC
        Pollock,W,n/a,300,290\n,C,n/a,501,480\n,State GHL,n/a,n/a,20\n,Subtotal,1003,801,770
        ,SEO,131,97,97\n,Total,1134,898,867\nCod,W,n/a,40,30\n,C,n/a,62,51\n,Total,127,102,81
        ,Total,1261,1000,948""",
        """Species,Area,OFL,ABC,TAC
        Pollock,W,,300,290\nPollock,C,,501,480\nSubtotal,W/C,1003,801,770\nPollock,SEO,131,97,97
        Total,,1134,898,867\nCod,W,,40,30\nCod,C,,62,51\nTotal,,127,102,\nTotal GOA,,,1000,948""",
        # The areas stand in the column of names, under their stock.
        """Species,OFL,ABC,TAC
        Pollock W/C,1003,801,\nW,,300,290\nC,,501,480\nPollock SEO,131,97,97
        Cod,127,102,81\nW,,40,30\nC,,62,51""",
    ],
)
def test_area_shares_are_ordinary(implied, text):
    run = implied("\n".join(map(str.strip, text.splitlines())) + "\n", "--cv 0.5")
    assert (run.status, totals(run.json)) == (0, (3, 1261, 1000, 948))
    assert [x for x in run.err.splitlines() if x.startswith("Warning") and "Total" not in x][
        1:
    ] == []


@pytest.mark.parametrize(
    "header",
    [
        ",2026,,,2027,,,\nStock,OFL,ABC,TAC,OFL,ABC,TAC,CV",
        "Title\nStock,,2026,,,2027,,CV\n,OFL,ABC,TAC,OFL,ABC,TAC,",
        ",Final 2026,Final 2026,Final 2026,2027,2027,2027,\nStock,OFL,ABC,TAC,OFL,ABC,TAC,CV",
        "Stock,OFL (2026),ABC (2026),TAC (2026),OFL (2027),ABC (2027),TAC (2027),CV",
        "Stock,X2026.OFL,X2026.ABC,X2026.TAC,X2027.OFL,X2027.ABC,X2027.TAC,CV",
    ],
)
def test_each_year_has_its_own_columns(implied, header):
    text = f"{header}\nx,2000,1990,1900,2020,1950,1800,0.3\ny,70,50,40,60,45,30,0.4\n"
    assert totals(implied(text).json) == (2, 2080, 1995, 1830)
    first = implied(text, "--year 2026").json
    assert (totals(first), first["rows"][1]["cv"], first["units"]) == (
        (2, 2070, 2040, 1940),
        0.4,
        None,
    )


def test_years_under_the_names_and_figures_that_look_like_years(implied):
    text = "Stock,OFL,,ABC,\n,2026,2027,2026,2027\nx,100,90,80,70\n"
    assert totals(implied(text).json) == (1, 90, 70, None)
    assert totals(implied("Stock,OFL,ABC\nx,2026,2000\ny,2027,1999\n").json)[:3] == (2, 4053, 3999)


def test_a_total_in_the_column_of_years(implied):
    run = implied("year,stock,ofl,abc\n2025,x,100,80\n2025,y,57,40\nTotal,,157,120\n")
    assert (run.status, totals(run.json), len(run.json["subtotals"])) == (0, (2, 157, 120, None), 1)


def test_a_tac_with_no_year_stands_on_neither(implied):
    run = implied("Stock,2026 OFL,2026 ABC,TAC,2027 OFL,2027 ABC\nx,100,80,70,90,60\n")
    assert (totals(run.json), "'TAC' has no year" in run.err) == ((1, 90, 60, None), True)


def test_merged_cells_and_percentages_in_a_workbook(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "t.xlsx") as book:
        book.add_worksheet("Notes").write("A1", "Simulated")
        sheet = book.add_worksheet("Table")
        percent, own, literal = (book.add_format({"num_format": x}) for x in (9, "0.0%", '0"%"'))
        merged = {"B2:B3": "Stock", "E2:F2": 2026, "G2:H2": 2027, "B4:B5": "x", "B6:B7": "y"}
        merged |= {"D4:D5": 0.3, "E6:E7": 50, "G6:G7": 60}
        for cells, value in merged.items():
            sheet.merge_range(cells, value, percent if value == 0.3 else None)
        sheet.write_row("C3", ["Area", "CV (%)", "OFL", "ABC", "OFL", "ABC"])
        sheet.write_column("C4", [*"NSNS", "N"])
        for cell, row in {
            "E4": [100, 80, 110, 85],
            "E5": [20, 15, 22, 17],
            "E8": [9, 7, 9, 6],
        }.items():
            sheet.write_row(cell, row)
        for cell, value in {"F6": 25, "F7": 12, "H6": 30, "H7": 14, "B8": "z"}.items():
            sheet.write(cell, value)
        sheet.write("D6", 0.455, own)
        sheet.write("D8", 80, literal)
    found = melsy.implied(path)
    assert [row.label for row in found.rows] == ["x (N)", "x (S)", "y (N + S)", "z (N)"]
    assert [row.cv for row in found.rows] == approx([0.3, 0.3, 0.455, 0.8])
    assert totals(found) == (4, 201, 152, None)
    assert totals(melsy.implied(path, year=2026)) == (4, 179, 139, None)


def test_a_percentage_in_open_document_and_one_that_lost_its_format(tmp_path):
    book = OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := Table(name="t"))
    for cells in (["Stock", "OFL", "ABC", "CV (%)"], ["x", 100, 80, 0.3]):
        sheet.addElement(row := TableRow())
        for value in cells:
            kind = {str: "string", int: "float", float: "percentage"}[type(value)]
            row.addElement(
                cell := TableCell(valuetype=kind, **({} if kind == "string" else {"value": value}))
            )
            cell.addElement(P(text=str(value)))
    book.save(str(tmp_path / "t.ods"))
    assert melsy.implied(tmp_path / "t.ods").rows[0].cv == approx(0.3)
    found = melsy.implied({"Stock": ["x"], "OFL": [100], "ABC": [80], "CV (%)": [0.3]})
    assert [x for x in found.findings if "was read as 0.3%" in x.text and not x.is_note]


def test_a_stray_byte_in_an_r_file(tmp_path):
    table = pd.DataFrame({"stock": ["éa", "b"], "ofl": [10.0, 20], "abc": [8.0, 15]}, dtype=object)
    table = table.astype({"ofl": float, "abc": float})
    rdata.write_rds(path := tmp_path / "t.rds", table, compression=None)
    path.write_bytes(path.read_bytes().replace("é".encode(), b"4\xb0"))
    found = melsy.implied(path)
    assert (found.rows[0].stock, totals(found)) == ("4°a", (2, 30, 23, None))


def test_a_complex_whose_stocks_are_not_all_listed(implied):
    rows = "a,A,old,310,250\nb,A,new,72,50\nc,B,old,520,400\nd,B,old,81,70\ne,C,new,40,30\n"
    rows += "As,A,,382,300\nBs,B,,601,470\nCs,C,,95,70\nf,D,old,900,700\ng,D,new,33,20\n"
    run = implied(f"stock,code,model,ofl,abc\n{rows}")
    assert [row["stock"] for row in run.json["subtotals"]] == ["As", "Bs", "Cs"]
    assert "Its ABC is 70, but its listed stocks have only 30" in run.err


def test_a_row_may_sum_only_some_of_its_stock_s_areas(implied):
    rows = "x,N,170,142\nx,S,16,12\nx,Islands,41,30\nx,Coast,186,154\n"
    run = implied(f"stock,area,ofl,abc\n{rows}")
    assert totals(run.json) == (3, 227, 184, None)
    assert "together, so it was not counted" in run.err


def test_repeats_in_an_earlier_year_are_noted_with_what_tells_them_apart(implied):
    rows = "2025,1,x,100,80\n2025,2,x,90,70\n2026,1,x,110,85\n2026,1,y,57,40\n"
    run = implied(f"year,lag,stock,ofl,abc\n{rows}")
    assert totals(run.json) == (2, 167, 125, None)
    (said,) = (x for x in run.json["warnings"] if "more than one row in 2025" in x)
    assert "'lag' tells them apart" in said


def test_a_fault_costs_no_more_than_it_must(implied):
    run = implied("stock,ofl,abc,tac,source\nx,100,80,closed,SAFE 2025\ny,50,40,30,report.pdf\n")
    assert (run.status, totals(run.json)) == (0, (2, 150, 120, 30))
    assert "'tac' is 'closed'" in run.err
    Path("table.csv").write_text("stock,ofl,abc\nx,100,80\ny,fifty,40\n", "utf-8")
    assert (
        "leaves out 1 row that could not be read" in melsy.implied("table.csv").summary().sentence
    )


def test_several_tables_share_a_year_and_count_a_shared_stock_once(cli):
    head = "year,stock,area,ofl,abc,tac\n2025,Cod,All,9,8,7\n2026,Sablefish,Alaska,579,470,\n"
    Path("a.csv").write_text(f"{head}2026,Sablefish,BS,,240,160\n2026,Cod,All,90,70,60\n", "utf-8")
    tail = "2026,Sablefish,GOA,,230,200\n2026,Cod,All,50,40,30\n2027,Cod,All,5,4,3\n"
    Path("b.csv").write_text(head + tail, "utf-8")
    found = cli("implied a.csv b.csv --json").json
    assert (found["year"], totals(found)) == (2026, (3, 719, 580, 450))
    assert [row["area"] for row in found["rows"][1:]] == ["All, a", "All, b"]
    assert cli("implied a.csv b.csv --year 2027").refused("a.csv", "2025 to 2026")
    assert cli("implied a.csv flathead-sole").refused("only such tables")


def test_the_pacific_s_layout_gives_back_the_p_star_that_made_its_abcs():
    sigma, p_star = np.array([0.5, 1, 2]) * [1.3, 1, 1], np.array([0.45, 0.4, 0.45])
    stocks = pd.DataFrame(
        {"STOCK_OR_COMPLEX": ["Red", "Blue", "Grey"], "ACL_CODE": ["RED", "MIX", "MIX"]}
        | {"UNCERTAINTY_CATEGORY": ["1 (Year Based)", "2", "3"], "ASSESS_YEAR": [2019, None, None]}
        | {"PROBABILITY": p_star, "OVERFISHING_LIMIT": [900, 70, 20]}
    )
    abc = stocks["OVERFISHING_LIMIT"] * np.exp(sigma * norm.ppf(p_star))
    stocks = stocks.assign(ACCEPTABLE_BIO_CATCH=abc, ANNUAL_CATCH_LIMIT=0.9 * abc)
    figures = ["OVERFISHING_LIMIT", "ACCEPTABLE_BIO_CATCH", "ANNUAL_CATCH_LIMIT"]
    mixed = stocks[1:][figures].sum().to_frame().T.assign(STOCK_OR_COMPLEX="Mixed", ACL_CODE="MIX")
    found = melsy.implied(pd.concat([stocks, mixed]).assign(SPEX_YEAR=2024, AREA="CW"))
    assert totals(found) == approx((3, *stocks[figures].sum()))
    assert [row.p_star for row in found.stocks] == approx(p_star)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("AssmentYr,ProjYear,Species,Area,OFL,ABC,TAC,IsTotal", "{0},{1},{2},{3},{4},{2}{3}"),
        (
            "ID,YEAR,SPECIES_GROUP_LABEL,AREA_LABEL,OVERFISHING_LEVEL,"
            "ACCEPTABLE_BIOLOGICAL_CATCH,TOTAL_ALLOWABLE_CATCH,FMP_AREA_CODE",
            "7,{1},{2},{3},{4},BSAI",
        ),
    ],
)
def test_alaska_s_layouts_give_each_year_s_totals(implied, header, line):
    rows = [("Red", "BSAI", "900,700,"), ("Red", "BS", ",,410"), ("Red", "AI", ",,90")]
    rows += [("Blue", "BSAI", "130,104,100")]
    lines = [line.format(year - 1, year, *row) for year in (2025, 2026) for row in rows]
    found = implied("\n".join([header, *lines, ""]), "--cv 0.5").json
    assert (found["year"], totals(found)) == (2026, (2, 1030, 804, 600))
    assert {x["year"]: x["tac"] for x in found["years"]} == {2025: 600, 2026: 600}


def test_the_bering_sea_s_totals(real_data):
    folder = real_data / "specifications"
    found = melsy.implied(folder / "bsai_1986_2026.csv", where="lag=1", region="alaska", cap=2e6)
    assert totals(found) == (23, 3_849_059, 3_188_585, 2_000_000)
    assert "The total that can be caught would not change" in found.summary().sentence
    office = melsy.implied(folder / "bsai_regional_office.csv", cv=0.5)
    for years in (found.years, office.years):
        tacs = {x["year"]: x["tac"] for x in years}
        assert {tacs[year] for year in (*range(2014, 2020), 2021, *range(2023, 2027))} == {2e6}


def test_the_pacific_s_complexes_and_categories(real_data):
    path = real_data / "specifications" / "pacific_2020_2024.csv"
    table = pd.read_csv(path).query("SPEX_YEAR == 2024 and OVERFISHING_LIMIT > 0")
    stocks, found = table.dropna(subset="UNCERTAINTY_CATEGORY"), melsy.implied(path)
    sums = stocks[["OVERFISHING_LIMIT", "ACCEPTABLE_BIO_CATCH", "ANNUAL_CATCH_LIMIT"]].sum()
    assert totals(found) == approx((122, *sums))
    # The council's own P* comes back, wherever the ABC follows from its stated buffer.
    errors = np.array([row.p_star for row in found.stocks]) - stocks["PROBABILITY"]
    ratios = stocks["ACCEPTABLE_BIO_CATCH"] / stocks["OVERFISHING_LIMIT"]
    follows = abs(1 - ratios - stocks["ABC_BUFFER_FRACTION"]) < 0.002
    assert follows.mean() > 0.95
    assert errors[follows].abs().max() < 0.002


def test_a_stock_in_two_rows_is_not_told_apart_by_its_tac(implied):
    text = "stock,ofl,abc,tac\na,356,267,267\na,492,369,369\nb,70,50,9\nc,31,20,8\nd,13,9,7\n"
    run = implied(text, "--cv 0.4 --cap 600")
    assert "No column tells them apart" in run.err
    assert "The total TAC of 660 is above the cap of 600." in run.err
