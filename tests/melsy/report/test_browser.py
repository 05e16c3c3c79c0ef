"""The report in a real browser, with the network off."""

import csv
import shutil
from dataclasses import replace

import pytest

import melsy
import posteriors

NAME = "=1+1 </script><b>cod"
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(BROWSER is None, reason="needs Chromium on the PATH")


@pytest.fixture(scope="module")
def report(tmp_path_factory, simulated):
    model = simulated.fit.model
    first, second = model.series.indices
    series = replace(
        model.series, indices=(replace(first, name=NAME), replace(second, name="../x"))
    )
    draws = replace(melsy.fit(posteriors.CatchDriven(series)), stock=NAME)
    folder = tmp_path_factory.mktemp("report") / "out"
    return melsy.advise(draws, out=folder), folder


@pytest.fixture(scope="module", params=[1000, 375], ids=["desktop", "phone"])
def page(report, request):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page = browser.new_page(offline=True, viewport={"width": request.param, "height": 800})
        page.faults = []
        page.on("console", lambda m: m.type in ("error", "warning") and page.faults.append(m.text))
        page.on("pageerror", lambda error: page.faults.append(error))
        page.on("request", lambda r: r.url.startswith("http") and page.faults.append(r.url))
        page.goto((report[1] / "report.html").as_uri())
        page.wait_for_selector("body[data-ready]")
        yield page
        browser.close()


def test_every_chart_draws_within_the_page_and_without_an_error(page, report):
    charts = page.locator(".chart").all()
    assert len(charts) == len(list(report[1].glob("figures/*.png"))) == 14
    assert all(chart.locator("svg .role-mark path[d]").count() for chart in charts)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.faults == []


@pytest.mark.parametrize("ara", [0, 0.7, 4])
def test_the_slider_shows_what_tradeoff_gives(page, report, ara):
    page.locator("#ara").fill(str(ara))
    expected = melsy.tradeoff(report[0].draws, ara=ara).summary().grids[0].rows[0]
    assert page.locator(".slider dd").all_text_contents() == expected
    page.wait_for_selector(f'#tradeoff .mark-symbol [aria-label*="ara: {ara};"]')


def test_a_name_stays_text(page, report):
    advice, folder = report
    assert page.locator("h1").inner_text().startswith(NAME)
    assert NAME in page.locator("#index_2 svg").text_content()
    assert page.locator("b", has_text="cod").count() == 0
    assert NAME in repr(advice)
    with (folder / "tables" / "advice.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["stock"] == f"'{NAME}"
    assert [path.name for path in folder.parent.iterdir()] == ["out"]
