"""The advice report's account of its buffer: the slider, and the other rules."""

from collections.abc import Sequence

import numpy as np

from decision.advice.budget import BudgetRow, models_by_row
from decision.advice.comparison import Judged
from decision.advice.targets import Targets
from decision.aversion.utility import CARA, CRRA
from decision.limits.size_error import row_of
from melsy import charts
from melsy.report.parts import Figure, Section, Slider, Stop
from melsy.results import compare, tradeoff
from melsy.results.advise import Advice
from melsy.results.budget import LABELS, budget_grid, budget_note
from melsy.results.check import signed
from melsy.results.targets import IN_F
from melsy.results.tradeoff import Tradeoff, TradeoffRow
from melsy.text.digits import number, percent
from melsy.text.plain import plain
from melsy.text.summary import Grid

SLIDER_STEPS = 40
WHAT_ARA_MEANS = (
    "A manager with an absolute risk aversion (ara) of 0 wants the greatest expected long-run "
    "yield. The higher the ara, the more of it is given up to avoid a poor one. Offered double or "
    "nothing on the long-run yield, a manager with ara 1 needs a 73% chance of winning, and one "
    "with ara 4 needs 98%."
)
_OWN_OFL = (
    "The rules in the second table start from another OFL, such as the median, or one with no cut "
    "for a low status. So their buffers are not on the slider's scale, and a wider one can still "
    "allow more catch: compare their ABCs. The Pacific figure is the ACL, after its 40-10 rule. "
    "melsy compare gives each rule's P* and ara."
)


def buffer_section(advice: Advice, stock: Targets) -> Section:
    asked = advice.optimum.ara if advice.shows_optimum else None
    aras = np.linspace(0, stock.span_of_ara(), SLIDER_STEPS + 1).round(6).tolist()
    aras += [] if asked is None else [asked]
    curves, stops = {}, {}
    for model, row in zip(models_by_row(stock.model), advice.uncertainty, strict=True):
        label = LABELS[row.row]
        curves[label] = _curve(stock.on(model), aras, row.ara)
        stops[label] = [_stop(one, advice, row) for one in curves[label].rows]
    chosen = LABELS[row_of(advice.draws)]
    wanted = advice.implied.ara if asked is None else asked
    start = int(np.argmin([abs(stop.ara - (wanted or 0)) for stop in stops[chosen]]))
    drawn = {k: charts.tradeoff(x, marked=stops[chosen][start].ara) for k, x in curves.items()}
    specs = {label: chart.to_dict(validate=False) for label, chart in drawn.items()}
    header = tradeoff.header("ara", advice.units or "source's units")
    return Section(
        "Why this buffer",
        _why(advice),
        _figures(advice, drawn[chosen]),
        [budget_grid(advice.uncertainty)],
        {"tradeoff": plain(curves[chosen].rows)},
        Slider(header, stops, specs, chosen, start),
        notes=[budget_note(advice.uncertainty, advice.draws)],
    )


def _curve(stock: Targets, aras: Sequence[float], of_tier1: float | None) -> Tradeoff:
    """With a row at Tier 1's own ara, where that lies on the slider."""
    own = CARA(of_tier1) if of_tier1 is not None and 0 <= of_tier1 <= max(aras) else None
    by_ara = {ara: CARA(ara) for ara in aras} | ({own.aversion: own} if own else {})
    return tradeoff.for_stock(stock, [by_ara[ara] for ara in sorted(by_ara)], own)


def _stop(row: TradeoffRow, advice: Advice, budget: BudgetRow) -> Stop:
    """Tier 1's stop is the advice itself, and so has its digits."""
    ara, rate, catch, buffer, *rest = row.cells(advice.mcse["max_abc"])
    if row.is_tier1:
        ara = f"{number(budget.ara, budget.ara_mcse, digits=3)} (Tier 1)"
        rate, buffer = advice.shown("f_abc"), advice.shown("buffer")
        catch = advice.shown("max_abc") if catch else ""
    return Stop(row.ara or 0, [ara, rate, catch, buffer, *rest], row.is_tier1)


def _why(advice: Advice) -> list[str]:
    rule = (
        "Tier 1 sets the limit at the arithmetic mean of F_MSY, and the target at its harmonic "
        "mean. The less certain F_MSY is, the further apart they lie. Here its CV is "
        f"{number(advice.fmsy.cv, digits=2)}."
    )
    return [rule, f"{WHAT_ARA_MEANS} {advice.model_note()}"]


def _figures(advice: Advice, curve: object) -> list[Figure]:
    means = "F_MSY and its three means, before any cut for a low status."
    in_f = f" {IN_F}" if advice.ofl and advice.rate != "fraction" else ""
    return [
        Figure("fmsy", means, charts.fmsy(advice)),
        Figure("tradeoff", tradeoff.MEANING + in_f, curve),
    ]


def rules_section(advice: Advice, stock: Targets) -> Section:
    best = advice.optimum
    rules = compare.for_stock(stock, CRRA(best.rra or 0) if best.ara is None else CARA(best.ara))
    alike = [row for row in rules.rows if np.isclose(row.f_ofl, advice.f_ofl, rtol=1e-9)]
    others = [row for row in rules.rows if row not in alike]
    notes = [_OWN_OFL] if others else []
    notes.append("A negative ara seeks risk, and a dash marks a buffer that no one ara explains.")
    notes += [
        f"{x.rule} lies above its limit." for x in rules.rows if (x.buffer_from_own_ofl or 0) < 0
    ]
    caption = "Tier 1's rule. Below B_MSY both rates fall in a line, to 0 at 5% of it."
    return Section(
        "The other rules",
        figures=[Figure("control_rule", caption, charts.control_rule(advice))],
        grids=[_under_tier1(advice, alike), _under_their_own(advice, others)],
        tables={"compare": plain(rules.rows)},
        notes=[" ".join([*notes, *rules.left_out])],
    )


def _under_tier1(advice: Advice, rules: Sequence[Judged]) -> Grid:
    rows = [
        (
            row.rule,
            *_sizes(advice, row),
            f"{row.p_star_ofl:.2f}",
            _ara(advice, row),
            percent(row.yield_given_up_by_buffer, places=2),
        )
        for row in rules
    ]
    header = (*_header(advice), "P*", "ara", "Yield given up")
    return Grid("Rules under Tier 1's OFL, as on the slider", header, rows)


def _ara(advice: Advice, row: Judged) -> str:
    """The best rate has the ara that it was found at, though another may fit it too."""
    best = advice.optimum
    if best.ara is not None and best.bound_by != "p_star" and row.f_full == best.f_target:
        return f"{best.ara:g}"
    return number(row.ara_of_buffer, row.ara_of_buffer_mcse, digits=3)


def _under_their_own(advice: Advice, rules: Sequence[Judged]) -> Grid:
    rows = [(row.rule, *_sizes(advice, row)) for row in rules]
    return Grid("Rules with an OFL of their own", _header(advice), rows)


def _header(advice: Advice) -> tuple[str, ...]:
    units = f" ({advice.units})" if advice.units else ""
    sizes = ("F_OFL", "F_ABC") if advice.ofl is None else (f"OFL{units}", f"ABC{units}")
    return "Rule", *sizes, "Against Tier 1's", "Buffer"


def _sizes(advice: Advice, row: Judged) -> tuple[str, ...]:
    """In catch where the advice is, and to the same digits."""
    target = "f_abc" if advice.ofl is None else "max_abc"
    ofl_error = advice.mcse["f_ofl" if advice.ofl is None else "max_abc"]
    ofl, abc = (row.f_ofl, row.f_abc) if advice.ofl is None else (row.ofl, row.abc)
    tier1 = getattr(advice, target)
    return (
        number(ofl, ofl_error),
        number(abc, advice.mcse[target]),
        signed(abc / tier1 - 1 if tier1 and abc is not None else None),
        percent(row.buffer_from_own_ofl, advice.mcse["buffer"]),
    )
