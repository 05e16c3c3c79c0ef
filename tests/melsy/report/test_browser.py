"""The report in a real browser, with the network off."""

import csv
import json
import re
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
    draws = replace(melsy.fit(posteriors.CatchDriven(series)), stock=NAME, units="<b>cod")
    folder = tmp_path_factory.mktemp("report") / "out"
    return melsy.advise(draws, out=folder), folder


@pytest.fixture(scope="module", params=[1000, 390], ids=["desktop", "phone"])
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
    assert len(charts) == len(list(report[1].glob("figures/*.png"))) == 11
    assert all(chart.locator("svg .role-mark path[d]").count() for chart in charts)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.faults == []


@pytest.mark.parametrize("ara", [0, 1.6, 8])
def test_the_slider_shows_what_tradeoff_gives(page, report, ara):
    page.locator("#ara").fill(str(ara))
    expected = melsy.tradeoff(report[0].draws, ara=ara).summary().grids[0].rows[0]
    assert page.locator(".slider dd").all_text_contents() == expected
    page.wait_for_selector(f'#tradeoff .mark-symbol [aria-label*="ara: {ara};"]')


def test_the_slider_switches_to_another_row_of_the_budget(page, report):
    def marked_at():
        page.wait_for_timeout(300)
        return page.locator('#tradeoff [aria-label*="ara: 1.6;"]').first.get_attribute("aria-label")

    page.locator("#ara").fill("1.6")
    before = marked_at()
    page.locator("#uncertainty").select_option(index=2)
    whole = melsy.tradeoff(report[0].draws, ara=1.6, uncertainty="whole")
    assert marked_at() != before
    assert page.locator(".slider dd").all_text_contents() == whole.summary().grids[0].rows[0]
    page.locator("#uncertainty").select_option(index=0)
    assert marked_at() == before


def test_a_name_stays_text(page, report):
    advice, folder = report
    assert page.locator("h1").inner_text().startswith(NAME)
    assert NAME in page.locator("#indices svg").text_content()
    assert page.locator("b", has_text="cod").count() == 0
    assert NAME in repr(advice)
    with (folder / "tables" / "advice.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["stock"] == f"'{NAME}"
    assert [path.name for path in folder.parent.iterdir()] == ["out"]


def last_digit(figure):
    """What one in the last digit that is shown stands for."""
    whole, _, decimals = figure.partition(".")
    return 10.0 ** (-len(decimals) or len(whole) - len(whole.rstrip("0")))


def test_the_first_page_s_figures_are_the_json_s(page, report):
    answer = json.loads((report[1] / "advice.json").read_text("utf-8"))
    rows = [row.split("\t") for row in page.locator(".sheet tbody tr").all_inner_texts()]
    shown = {label: " ".join(cells).replace(",", "") for label, *cells in rows}
    (abc,) = (row for row in answer["scenarios"] if row["basis"] == "max ABC")
    line = answer["fmsy"]["harmonic"], answer["cut"], answer["f_abc"], answer["biomass"]
    expected = {
        "Status (B/B_MSY)": [answer["status"], *answer["intervals"]["status"]],
        "MSY (<b>cod)": [answer["msy"], *answer["intervals"]["msy"]],
        "max ABC: harmonic": [
            *line,
            answer["max_abc"],
            100 * answer["buffer"],
            answer["p_star_ofl"],
        ],
        "max ABC": [abc["catch"], abs(100 * abc["change"]), abc["p_star"], abc["status_next"]],
    }
    for label, values in expected.items():
        figures = re.findall(r"[\d.]+", shown[label])[: len(values)]
        for text, value in zip(figures, values, strict=True):
            assert float(text) == pytest.approx(value, abs=0.51 * last_digit(text)), label
    assert f"{answer['last_year']['kobe']['green']:.0%}" in page.locator("#kobe svg").text_content()


def test_the_advice_is_on_screen_and_chart_text_keeps_its_size(page):
    page.evaluate("scrollTo(0, 0)")
    assert page.locator(".answer").bounding_box()["y"] < 200
    shrunk = "svg => svg.getBoundingClientRect().width / svg.getAttribute('width')"
    assert min(svg.evaluate(shrunk) for svg in page.locator(".chart svg").all()) > 0.9


def test_the_first_page_prints_on_one_sheet_however_many_doubts(page, report, tmp_path):
    doubts = [f"Doubt {number}: {'a long warning, ' * 14}" for number in range(9)]
    melsy.advise(report[0].draws.with_warnings(*doubts), ara=1, out=tmp_path / "out")
    sheet = page.context.browser.new_page(offline=True, viewport=page.viewport_size)
    sheet.goto((tmp_path / "out" / "report.html").as_uri())
    sheet.wait_for_selector("body[data-ready]")
    assert all(doubt.strip() in sheet.inner_text("body") for doubt in doubts)
    sheet.evaluate("document.querySelectorAll('body > :not(header)').forEach(x => x.remove())")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", sheet.pdf(format=paper))) == 1


def test_a_batch_has_one_kobe_plot_of_its_stocks(page, report, tmp_path):
    (row,) = melsy.batch(report[1] / "posterior.nc", out=tmp_path / "out", workers=1).rows
    assert row.abc_over_last_catch == pytest.approx(report[0].max_abc / report[0].last_catch)
    summary = page.context.browser.new_page(offline=True)
    summary.goto((tmp_path / "out" / "summary.html").as_uri())
    summary.wait_for_selector("body[data-ready]")
    assert "</script>" in summary.locator("#kobe svg").text_content()
    assert summary.locator("b", has_text="cod").count() == 0
