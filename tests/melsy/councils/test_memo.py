"""What `implied --out` writes for a council's table. The table is simulated."""

import csv
import math
import re
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import melsy
from decision.advice.council_totals import price_of_certainty

NAME = "=1+1 </script><b>cod"
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.fixture(scope="module")
def memo(tmp_path_factory):
    """Too many stocks for a page, with long names, every column and many warnings."""
    rng = np.random.default_rng(0)
    ofl = np.sort(rng.lognormal(11, 1.5, 45).round())[::-1]
    names = [NAME, *(f"Simulated blackspotted rockfish {i}" for i in range(44))]
    table = pd.DataFrame({"stock": names, "area": "BSAI", "tier": ["1a", "3b", "5"] * 15})
    table = table.assign(ofl=ofl, max_abc=(ofl * 0.85).round(), cv=[0.2, 0.5, None, 2.5, 0.7] * 9)
    table["abc"] = (ofl * rng.uniform(0.6, 0.9, 45)).round()
    table["tac"] = (table["abc"] * 0.9).round()
    table = pd.concat([table.assign(year=2025, abc=table["abc"] - 7), table.assign(year=2026)])
    folder = tmp_path_factory.mktemp("memo") / "out"
    return melsy.implied(table, cap=2e6, units="t", out=folder), folder


def test_the_workbook_sums_to_the_totals_and_keeps_text_as_text(memo):
    result, folder = memo
    book = openpyxl.load_workbook(folder / "implied.xlsx")
    first = book.worksheets[0]["A2"]
    assert (first.value, first.data_type) == (NAME, "s")
    sheets = pd.read_excel(folder / "implied.xlsx", sheet_name=None, engine="openpyxl")
    stocks, totals = sheets["Stocks"], result.totals
    shared = stocks.filter(like="ABC at").sum().tolist()
    assert (stocks.columns[0], len(stocks)) == ("Stock", 45)
    assert stocks[["OFL", "ABC", "TAC"]].sum().tolist() == [totals.ofl, totals.abc, totals.tac]
    assert shared == approx([totals.at_shared_ara, totals.at_shared_p_star])
    assert sheets["Totals"]["ABC"].tolist() == approx([totals.abc, *shared])
    assert sheets["Other years"]["ABC"].sum() == totals.abc - 7 * 45


def test_no_cell_of_a_csv_holds_a_dictionary(memo):
    for path in memo[1].glob("tables/*.csv"):
        assert "{'" not in path.read_text("utf-8-sig")
    with (memo[1] / "tables" / "rows.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.DictReader(file))[2]["across_cvs.5.cv"] == "1.0"


def test_no_ara_stands_without_its_cv_and_no_column_is_all_dashes(memo):
    for grid in memo[0].summary().grids:
        shown = [grid.header[i] for i in grid.columns()]
        assert "CV" in shown or not {"ara", "ara as set"} & set(shown)
    text = repr(melsy.implied({"stock": ["x"], "ofl": [100], "abc": [70], "cv": [0.3]}).summary())
    assert "'rra'" not in text


@pytest.mark.parametrize("ara", [-3, 1, 20, 100])
def test_the_ara_in_words(ara):
    assert price_of_certainty(ara) == approx(math.log(math.cosh(ara / 10)) / ara)


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium on the PATH")
def test_it_prints_on_two_pages_before_the_detail(memo):
    from playwright.sync_api import sync_playwright

    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page = browser.new_page(offline=True, viewport={"width": 688, "height": 900})  # A4's text
        page.on("pageerror", faults.append)
        page.goto((memo[1] / "report.html").as_uri())
        page.wait_for_selector("body[data-ready]")
        assert NAME in page.locator("#implied svg").text_content()
        page.get_by_text("2025", exact=True).last.click()
        assert f"{memo[0].totals.abc - 7 * 45:,.0f}" in page.locator("details[open]").inner_text()
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        last = page.locator(".second tbody tr").last.inner_text()
        page.evaluate("document.querySelectorAll('.second ~ *').forEach((x) => x.remove())")
        pages = len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter")))  # the shorter
        browser.close()
    assert (pages, faults) == (2, [])
    assert all(f"{x:,.0f}" in last for x in (memo[0].totals.ofl, memo[0].totals.tac))
