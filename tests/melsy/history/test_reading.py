"""Past assessments in each layout. All the figures but the real file's are simulated."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata
from pytest import approx

from melsy.sources.readers.history import labels
from melsy.sources.readers.history.reader import read_past
from posteriors.assessments.model import Revisions

SCALES = {2016: 1.0, 2018: 1.25, 2021: 1.0}
EXPECTED = [approx(math.log(1.25)), approx(-math.log(1.25))]
PLAIN = pd.DataFrame(
    [
        ("Cod", made, year, scale * 400 * (year - 2005))
        for made, scale in SCALES.items()
        for year in range(2010, made + 1)
    ],
    columns=["stock", "assessment_year", "year", "biomass"],
)
WIDE_LABELS = {
    8: "Stock Name,Stock ID,Assessment ID,Assessment Year,Assessment Month,"
    "Parameter,Description,Unit",
    5: "Stock Name,Assessment Year,Parameter,Description,Unit",
}


def changes(past):
    return {x.stock: [r for run in x.compared for r in run.revisions] for x in past.records}


def left_out(past):
    return [(x.assessment_year, x.reason) for record in past.records for x in record.left_out]


def wide(labels_count, *, labelled=True):
    """Stock SMART's export, with a catch beside each biomass, and 2018 in thousands of tonnes."""
    years, columns = range(2008, 2022), []
    for made, rows in PLAIN.groupby("assessment_year"):
        values = rows.set_index("year").biomass.reindex(years)
        unit, size = ("Thousand Metric Tons", 1000) if made == 2018 else ("Metric Tons", 1)
        for *kind, figures in (
            ("Catch", "Total Catch", "Metric Tons", values * 0 + made),
            ("Abundance", "Spawning Stock Biomass", unit, values / size),
        ):
            about = [1, made - 2000, made, 11] if labels_count == 8 else [made]
            columns.append(["Cod", *about, *kind, *figures])
    names = WIDE_LABELS[labels_count].split(",") if labelled else [None] * labels_count
    first = [*names, "Year", *[None] * (len(years) - 1)]
    return pd.DataFrame([first, [*[None] * labels_count, *years], *columns], dtype=object).T


@pytest.mark.parametrize(
    ("count", "labelled", "name"),
    [(8, True, "a.xlsx"), (5, True, "a.xlsx"), (8, False, "a.xlsx"), (8, True, "a.csv")],
)
def test_stock_smarts_export(tmp_path, count, labelled, name):
    sheet, path = wide(count, labelled=labelled), tmp_path / name
    (sheet.to_csv if name == "a.csv" else sheet.to_excel)(path, header=False, index=False)
    past = read_past(path)
    assert changes(past) == {"Cod": EXPECTED}
    assert any("did not use the series of Catch" in note.text for note in past.notes)


@pytest.mark.parametrize(
    ("cell", "words"), [((3, 5), "cell F4 is 'soon'"), ((12, 5), "row 13: 'column F' is 'soon'")]
)
def test_a_fault_in_that_export_is_placed(cli, cell, words):
    sheet = wide(8)
    sheet.iloc[cell] = "soon"
    sheet.to_excel("a.xlsx", header=False, index=False)
    assert cli("history a.xlsx").refused("a.xlsx", words)


def test_the_stocksmart_packages_table_as_r_saves_it(tmp_path):
    table = PLAIN.set_axis(["StockName", "AssessmentYear", "Year", "Value"], axis=1).assign(
        Metric="Abundance", Description="Mature Biomass", Units="mt", Jurisdiction="NEFMC / MAFMC"
    )
    both = pd.concat([table, table.assign(Metric="Fmort", Value=0.2)], ignore_index=True)
    rdata.write_rda(
        path := tmp_path / "a.rda",
        {"data": both.astype(dict.fromkeys(both.select_dtypes(exclude="number"), object))},
    )
    past = read_past(path)
    assert (changes(past), past.groups) == ({"Cod": EXPECTED}, {"Cod": "us-northeast"})


@pytest.mark.parametrize(
    ("stock", "size", "description", "unit"),
    [
        ("FishStock", "StockSize", "StockSizeDescription", "StockSizeUnits"),
        ("StockKeyLabel", "SSB", "stockSizeDescription", "stockSizeUnits"),
    ],
)
def test_icess_export(tmp_path, stock, size, description, unit):
    cod = PLAIN.set_axis([stock, "AssessmentYear", "Year", size], axis=1).assign(
        **{description: "SSB", unit: "tonnes", f"Low_{size}": 1, f"High_{size}": 9e9},
        Purpose="Advice",
        units=lambda rows: np.where(rows.AssessmentYear == 2018, "kt", "t"),  # of the catches
    )
    latest = cod[cod.AssessmentYear == 2021]
    benchmark = latest.assign(Purpose="Bench", **{size: 77})
    index = latest.assign(**{stock: "Ray", description: "Biomass index", unit: "kg/h"})
    no_series = pd.DataFrame({stock: ["Eel"], "AssessmentYear": [2021]})
    pd.concat([cod, benchmark, index, no_series]).to_csv(path := tmp_path / "a.csv", index=False)
    past = read_past(path)
    assert changes(past) == {"Cod": EXPECTED, "Ray": []}
    assert left_out(past) == [(2021, "not for advice"), (2021, "survey index")]


def test_one_stock_needs_no_name_and_rows_no_order(tmp_path):
    rows = pd.concat([PLAIN, PLAIN[:2]]).drop(columns="stock").sample(frac=1, random_state=0)
    rows.to_csv(path := tmp_path / "hake.csv", index=False, sep=";", decimal=",")
    assert changes(read_past(path)) == {"hake": EXPECTED}


def test_a_label_spelt_otherwise_in_one_row_does_not_split_its_series():
    past = read_past(PLAIN.assign(description=["SSB"] * 6 + ["ssb."] + ["SSB"] * 21))
    assert (changes(past), left_out(past)) == ({"Cod": EXPECTED}, [])


def test_one_name_in_two_regions_is_two_stocks():
    past = read_past(pd.concat([PLAIN.assign(region="Alaska"), PLAIN.assign(region="Baltic")]))
    assert past.groups == {"Cod (Alaska)": "alaska", "Cod (Baltic)": "Baltic"}


def test_an_ofl_column_is_preferred():
    (record,) = read_past(PLAIN.assign(OFL=PLAIN.assessment_year - 2010.0)).records
    assert record.runs[0].revisions == approx(np.log([8 / 6, 11 / 8]))


def with_cell(column, value):
    table = PLAIN.astype(object)
    table.loc[3, column] = value
    return table


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (PLAIN.drop(columns="assessment_year"), "no column is named 'assessment_year'"),
        (PLAIN.rename(columns={"biomass": "log_biomass"}), "no column is named 'biomass'"),
        (PLAIN.assign(biomass="NA"), "no figure of biomass"),
        (PLAIN.set_axis(["stock", "year", "assessment_year", "biomass"], axis=1), "swapped"),
        (with_cell("biomass", -999), "line 5: 'biomass' is '-999'"),
        (with_cell("biomass", "lots"), "line 5: 'biomass' is 'lots'"),
        (with_cell("year", 2012), "line 5: 'biomass' is '3200.0', but the assessment of 2016"),
        (with_cell("assessment_year", 16), "line 5: 'assessment_year' is '16'"),
        (with_cell("stock", "cod"), "looks like 'Cod'"),
        (pd.concat([PLAIN, PLAIN.assign(biomass=1)]).assign(description="SSB"), "already has"),
    ],
)
def test_bad_input_is_refused_at_its_place(cli, table, words):
    table.to_csv("past.csv", index=False)
    assert cli("history past.csv").refused("past.csv", words)


def test_a_biomass_of_0_is_missing_and_not_a_collapse():
    past = read_past(with_cell("biomass", 0))
    assert changes(past) == {"Cod": EXPECTED}
    assert any("figures of 0 for missing: 1 in all" in note.text for note in past.notes)


def test_an_exports_slip_costs_only_its_own_series():
    past = read_past(with_cell("biomass", -5).assign(description="SSB"))
    assert (changes(past), left_out(past)) == ({"Cod": EXPECTED[1:]}, [(2016, "faulty series")])


@pytest.mark.parametrize(
    ("label", "kind", "size"),
    [
        ("Thousand Metric Tons", "weight", 1e3),
        ("mt x 1000", "weight", 1e3),
        ("'000 t", "weight", 1e3),
        ("Million lbs.", "weight", 453.59237),
        ("Metric Tons Meat Weight", "meat weight", 1),
        ("Number x 1,000,000", "number", 1e6),
        ("1E8 Eggs", "number", 1e8),
        ("NE3", "number", 1e3),
        ("bushels", "bushels", 1),
    ],
)
def test_units(label, kind, size):
    assert labels.unit_of(label)[:2] == (kind, approx(size))


@pytest.mark.parametrize(
    ("one", "other", "agree"),
    [
        ("Mature Female Biomass (Mean)", "SSB", True),
        ("Stock Size", "SSB", True),
        ("Total Stock Biomass", "Spawning Stock Biomass", False),
        ("Mature Male Biomass", "Mature Female Biomass", False),
        ("Spawning Stock Biomass, Male + Female", "Female SSB", False),
        ("Biomass - Age 3+", "Summary Biomass, Age 1+", False),
    ],
)
def test_measures(one, other, agree):
    assert labels.measure_of(one).agrees_with(labels.measure_of(other)) is agree


@pytest.mark.parametrize(
    ("description", "unit", "reason"),
    [
        ("Survey-Estimated Biomass", "mt", labels.SURVEY),
        ("Biomass (Mean)", "Kilograms / Tow", labels.SURVEY),
        ("B/Bmsy", "", labels.RATIO),
        ("SSB (relative)", "", labels.RATIO),
        ("Recruitment - Age 3", "Million Recruits", labels.NOT_BIOMASS),
        ("Relative Reproductive Output Mature Females", "Metric Tons", None),
        ("OFL", "t/year", None),
    ],
)
def test_what_is_no_biomass(description, unit, reason):
    assert labels.unfit(description, unit) == reason


def test_stock_smart_s_long_table_gives_each_council_s_revisions_and_their_gaps():
    def assessed(name, council, power):
        table = PLAIN.assign(biomass=PLAIN.biomass * PLAIN.assessment_year.map(SCALES) ** power)
        return table.rename(columns={"stock": "stock_name", "biomass": "value"}).assign(
            stock_name=name, assessment_id=table.assessment_year + power, jurisdiction=council
        )

    table = pd.concat([assessed("Cod", "NEFMC", 0), assessed("Sole", "NPFMC", 1)])
    past = read_past(table.assign(description="Spawning Stock Biomass", units="Metric Tons"))
    assert past.groups == {"Cod": "us-northeast", "Sole": "alaska"}
    data = Revisions.of(past.records)
    assert data.change == approx(math.log(1.25) * np.array([1, -1, 2, -2]))
    assert data.gap.tolist() == [2, 3, 2, 3]


def test_real_revisions_are_as_large_as_an_independent_estimate_from_pairs(real_file):
    """With normal errors and persistence 0.84, that gave 0.46, 0.37 and 0.58."""
    past = read_past(Path(real_file("history/stock_smart.csv")))
    for group, expected in ((None, 0.46), ("alaska", 0.37), ("us-northeast", 0.58)):
        data = Revisions.of([x for x in past.records if group in (None, past.groups[x.stock])])
        sigma = np.sqrt(np.mean(data.change**2 / (2 * (1 - 0.84**data.gap))))
        assert sigma == approx(expected, rel=0.1)
