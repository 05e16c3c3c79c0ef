"""The body of each command's report, but for the advice and its checks."""

from melsy import charts
from melsy.charts.rules import smoothed_biomass
from melsy.report.buffer import WHAT_ARA_MEANS
from melsy.report.memo import memo_sections, total_abc_sections
from melsy.report.parts import Figure, Section, Sections
from melsy.results.compare import Comparison
from melsy.results.council.implied import ImpliedByCouncil, ImpliedByPair
from melsy.results.council.tradeoff import CouncilTradeoff
from melsy.results.council.words import ara_in_words
from melsy.results.implied import ImpliedAversion
from melsy.results.multiyear import Multiyear
from melsy.results.pstar import PStar
from melsy.results.scenarios import Scenarios
from melsy.results.simulate import Simulation
from melsy.results.tier import TierAdvice
from melsy.results.tradeoff import Tradeoff
from melsy.results.value import Value
from melsy.results.value_quota import QuotaValue


def tradeoff_sections(result: Tradeoff) -> list[Section]:
    caption = "The best rate's buffer at each aversion."
    return [
        Section(
            "The curve", [WHAT_ARA_MEANS], [Figure("tradeoff", caption, charts.tradeoff(result))]
        )
    ]


def pair_sections(result: ImpliedByPair) -> list[Section]:
    figure = Figure("implied", "The implied ara is where the lines meet.", charts.implied(result))
    return [Section("What ara means", [ara_in_words(None)], [figure])]


def scenarios_sections(result: Scenarios) -> list[Section]:
    caption = "Straight lines join the scenarios."
    return [
        Section(
            "Risk against catch", figures=[Figure("scenarios", caption, charts.scenarios(result))]
        )
    ]


def pstar_sections(result: PStar) -> list[Section]:
    caption = "The chance that each catch exceeds the true OFL. The dot is this one."
    return [Section("P* against catch", figures=[Figure("pstar", caption, charts.pstar(result))])]


def multiyear_sections(result: Multiyear) -> list[Section]:
    if result.average_abc is None or len(result.rows) < 2:
        return []
    caption = "Above the dashed line, overfishing is more likely than not."
    return [Section("P* by year", figures=[Figure("multiyear", caption, charts.multiyear(result))])]


def tier_sections(result: TierAdvice) -> list[Section]:
    if len(result.smoothed or ()) < 2:
        return []
    caption = "The random walk's estimate, within its 50% and 90% intervals."
    return [Section("Biomass", figures=[Figure("biomass", caption, smoothed_biomass(result))])]


def implied_sections(result: ImpliedAversion) -> list[Section]:
    title, caption = "The target among the optima", "The implied ara is where the lines meet."
    if result.draws is None:
        title, caption = "Exact against regression", "On the dashed line the two agree."
    return [Section(title, [WHAT_ARA_MEANS], [Figure("implied", caption, charts.implied(result))])]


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
    ImpliedByCouncil: memo_sections,
    CouncilTradeoff: total_abc_sections,
    ImpliedByPair: pair_sections,
    Scenarios: scenarios_sections,
    PStar: pstar_sections,
    Multiyear: multiyear_sections,
    TierAdvice: tier_sections,
    Comparison: compare_sections,
    Simulation: simulate_sections,
    Value: value_sections,
    QuotaValue: value_quota_sections,
}
