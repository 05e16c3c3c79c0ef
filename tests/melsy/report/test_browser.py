"""The report in a real browser, with the network off."""

import csv
import json
import re
import shutil
from dataclasses import replace

import pytest

import melsy
import posteriors
from melsy.report.contents import write_contents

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


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        yield browser
        browser.close()


def opened(browser, file, width=1000):
    page = browser.new_page(offline=True, viewport={"width": width, "height": 800})
    page.faults = []
    page.on("console", lambda m: m.type in ("error", "warning") and page.faults.append(m.text))
    page.on("pageerror", lambda error: page.faults.append(error))
    page.on("request", lambda r: r.url.startswith("http") and page.faults.append(r.url))
    page.goto(file.as_uri())
    page.wait_for_selector("body[data-ready]")
    return page


def written(result, folder, name):
    """The page, without the figures' own files, which are slow to draw."""
    write_contents(folder, result, name, "melsy", figures=False)
    return folder / "report.html"


@pytest.fixture(scope="module", params=[1000, 360], ids=["desktop", "phone"])
def page(browser, report, request):
    return opened(browser, report[1] / "report.html", request.param)


def hidden(page):
    """The text of each cell, figure on the slider and chart label that cannot be seen whole."""
    return page.evaluate(
        """() => [...document.querySelectorAll("td, dd, svg text")].filter((one) => {
            const box = one.getBoundingClientRect();
            const edge = (one.closest(".wide") ?? document.documentElement).getBoundingClientRect();
            const isOver = box.left < edge.left - 1 || box.right > edge.right + 1;
            const spills = one.matches("td, dd") && one.scrollWidth > one.clientWidth + 1;
            const isShown = one.checkVisibility({ opacityProperty: true });
            return one.matches("td") && !one.closest("details:not([open])") && !isShown
                ? one.textContent : isShown && (isOver || spills);
        }).map((one) => one.textContent)"""
    )


def printed_pages(page):
    return [len(re.findall(rb"/Type /Page\b", page.pdf(format=x))) for x in ("A4", "Letter")]


def slide_to(page, label):
    stops = json.loads(page.locator(".slider").get_attribute("data-stops"))
    labels = [stop["cells"][0] for stop in stops[page.locator("#uncertainty").input_value()]]
    page.locator("#ara").fill(str(labels.index(str(label))))


def on_the_slider(page):
    return page.locator(".slider dd").all_text_contents()


def test_every_chart_draws_within_the_page_and_without_an_error(page, report):
    charts = page.locator(".chart").all()
    assert len(charts) == len(list(report[1].glob("figures/*.png"))) == 13
    assert all(chart.locator("svg .role-mark path[d]").count() for chart in charts)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert hidden(page) == []
    assert page.faults == []


@pytest.mark.parametrize("ara", [0, 1.6, 8])
def test_the_slider_shows_what_tradeoff_gives(page, report, ara):
    slide_to(page, ara)
    expected = melsy.tradeoff(report[0].draws, ara=ara).summary().grids[0].rows[0]
    assert on_the_slider(page) == expected
    page.wait_for_selector(f'#tradeoff .mark-symbol [aria-label*="ara: {ara};"]')


def test_the_slider_switches_to_another_row_of_the_budget(page, report):
    def marked_at():
        page.wait_for_timeout(300)
        return page.locator('#tradeoff [aria-label*="ara: 1.6;"]').first.get_attribute("aria-label")

    slide_to(page, 1.6)
    before = marked_at()
    page.locator("#uncertainty").select_option(index=2)
    whole = melsy.tradeoff(report[0].draws, ara=1.6, uncertainty="whole")
    assert marked_at() != before
    assert on_the_slider(page) == whole.summary().grids[0].rows[0]
    page.locator("#uncertainty").select_option(index=0)
    assert marked_at() == before


def test_the_slider_starts_on_the_advice_and_agrees_with_its_handle_after_back(browser, report):
    from playwright.sync_api import expect

    advice, folder = report
    page = opened(browser, folder / "report.html")
    ara, _, catch, buffer, *_ = on_the_slider(page)
    assert float(ara.removesuffix(" (Tier 1)")) == pytest.approx(advice.implied.ara, abs=0.06)
    assert (catch, buffer) == (advice.shown("max_abc"), advice.shown("buffer"))
    assert "Catch (<b>cod)" in page.locator(".slider dt").all_text_contents()

    page.locator("#uncertainty").select_option(index=2)
    page.wait_for_timeout(300)
    slide_to(page, 8)
    left = on_the_slider(page), page.locator("#ara").input_value()
    page.goto("about:blank")
    page.go_back()
    expect(page.locator(".slider dd")).to_have_text(left[0], timeout=60_000)
    assert page.locator("#ara").input_value() == left[1]


def test_nothing_is_hidden_at_320_pixels(browser, report):
    assert hidden(opened(browser, report[1] / "report.html", 320)) == []


@pytest.mark.parametrize("page", [1000], indirect=True)
def test_the_whole_report_prints_on_five_pages(page):
    assert max(printed_pages(page)) <= 5


def test_a_memo_hides_nothing_on_a_phone_and_prints_on_three_pages(browser, tmp_path):
    memo = melsy.implied("simulated-specifications", uncertainty="whole")
    file = written(memo, tmp_path, "implied")
    phone = opened(browser, file, 320)
    for folded in phone.locator("summary").all():
        folded.click()
    phone.wait_for_function("!document.querySelector('details[open] .wide:not(.stacked)')")
    assert (hidden(phone), phone.faults) == ([], [])
    assert "…" not in phone.locator("#implied svg").text_content()
    assert max(printed_pages(opened(browser, file))) <= 3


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
    rows = [row.locator("td").all_text_contents() for row in page.locator(".sheet tbody tr").all()]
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
    green = answer["last_year"]["kobe"]["green"]
    assert f"Neither: {green:.0%}" in page.locator("#kobe svg").text_content()
    status = report[0].shown("status")
    assert f"at {status} times B_MSY" in page.locator(".answer").inner_text()
    assert status in page.locator("#status svg").text_content()


def test_the_advice_is_on_screen_and_chart_text_keeps_its_size(page):
    page.evaluate("scrollTo(0, 0)")
    assert page.locator(".answer").bounding_box()["y"] < 200
    assert page.get_by_text("Main doubt.").bounding_box()["y"] < 600
    shrunk = "svg => svg.getBoundingClientRect().width / svg.getAttribute('width')"
    assert min(svg.evaluate(shrunk) for svg in page.locator(".chart svg").all()) > 0.9


def test_the_first_page_prints_on_one_sheet_however_many_doubts(browser, report, tmp_path):
    doubts = [f"Doubt {number}: {'a long warning, ' * 14}" for number in range(9)]
    advice = melsy.advise(report[0].draws.with_warnings(*doubts), ara=1)
    sheet = opened(browser, written(advice, tmp_path, "advice"))
    assert all(doubt.strip() in sheet.inner_text("body") for doubt in doubts)
    sheet.evaluate("document.querySelectorAll('body > :not(header)').forEach(x => x.remove())")
    assert printed_pages(sheet) == [1, 1]


def test_a_batch_has_one_kobe_plot_of_its_stocks(browser, report, tmp_path):
    (row,) = melsy.batch(report[1] / "posterior.nc", out=tmp_path / "out", workers=1).rows
    assert row.abc_over_last_catch == pytest.approx(report[0].max_abc / report[0].last_catch)
    summary = opened(browser, tmp_path / "out" / "summary.html", 320)
    assert hidden(summary) == []
    assert "</script>" in summary.locator("#kobe svg").text_content()
    assert summary.locator("b", has_text="cod").count() == 0
