"""The body of each command's report, but for the advice and its checks."""

from melsy import charts
from melsy.report.parts import Figure, Section, Sections
from melsy.results.compare import Comparison
from melsy.results.implied import ImpliedAversion
from melsy.results.simulate import Simulation
from melsy.results.tradeoff import Tradeoff
from melsy.results.value import Value
from melsy.results.value_quota import QuotaValue


def tradeoff_sections(result: Tradeoff) -> list[Section]:
    caption = "The best rate's buffer at each aversion."
    return [Section("The curve", figures=[Figure("tradeoff", caption, charts.tradeoff(result))])]


def implied_sections(result: ImpliedAversion) -> list[Section]:
    title, caption = "The target among the optima", "The implied ara is where the lines meet."
    if result.draws is None:
        title, caption = "Exact against regression", "On the dashed line the two agree."
    return [Section(title, figures=[Figure("implied", caption, charts.implied(result))])]


def compare_sections(result: Comparison) -> list[Section]:
    caption = "Each rule's buffer, with the ara that would make it the best."
    figure = Figure("compare", caption, charts.compare(result))
    return [Section("Every rule on one scale", figures=[figure])]


def simulate_sections(result: Simulation) -> list[Section]:
    captions = {
        charts.multipliers: (
            "The sure yield worth as much as each multiplier's, ± 2 Monte Carlo errors."
        ),
        charts.catch_against_risk: "Each line runs from the smallest multiplier to the largest.",
        charts.trajectories: "Five draws, over the median and the 50% and 90% intervals.",
    }
    figures = [Figure(draw.__name__, caption, draw(result)) for draw, caption in captions.items()]
    return [Section("What each multiplier does", figures=figures)]


def value_sections(result: Value) -> list[Section]:
    if all(row.gain is None for row in result.surveys):
        return []
    errors = "Bars span two Monte Carlo errors each way."
    figures = [
        Figure("survey_gain", f"The expected gain in yield. {errors}", charts.survey_gain(result)),
        Figure(
            "survey_buffer", f"The expected narrowing. {errors}", charts.survey_narrowing(result)
        ),
    ]
    return [Section("More surveys", figures=figures)]


def value_quota_sections(result: QuotaValue) -> list[Section]:
    figure = Figure(
        "quota_rule", "The first year's quota at each stock.", charts.quota_rule(result)
    )
    return [Section("The rule", figures=[figure])]


SECTIONS: dict[type, Sections] = {
    Tradeoff: tradeoff_sections,
    ImpliedAversion: implied_sections,
    Comparison: compare_sections,
    Simulation: simulate_sections,
    Value: value_sections,
    QuotaValue: value_quota_sections,
}
