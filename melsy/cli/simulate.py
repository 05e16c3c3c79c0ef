"""The command for the closed loop."""

from typing import Literal

from melsy.cli.app import NO_FLAGS, TESTING, Json, Out, SourceFlags, SourceName, answer, app


@app.command(group=TESTING, sort_key=0)
def simulate(
    *source: SourceName,
    ara: float | None = None,
    rra: float | None = None,
    rule: Literal[
        "tier", "constant", "1990", "sea-lion", "crab", "mid-atlantic", "pacific"
    ] = "tier",
    multipliers: str | None = None,
    years: int = 100,
    draws: int | None = None,
    assessment_cv: float = 0.2,
    autocorrelation: float = 0.0,
    implementation_cv: float = 0.0,
    interval: int = 1,
    relative_to: Literal["rule", "msy"] = "rule",
    process_sd: float | None = None,
    recruitment_sd: float | None = None,
    stock: str | None = None,
    out: Out = None,
    json: Json = False,
    flags: SourceFlags = NO_FLAGS,
) -> int:
    """The best multiple of a rule's F, with the stock measured wrongly.

    A fitted SOURCE is projected as biomass. A projection-model file, a table by age or a life
    history is projected by age.

    Parameters
    ----------
    ara
        The absolute risk aversion at which to find the best multiplier. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    rule
        tier is F_OFL with its slope below status 1; constant has no slope; sea-lion closes
        below status 0.5.
    multipliers
        Those to try, such as 0.5,0.75,1,1.25. The default is 0.05 to 2.
    years
        How long to project. The last half is judged.
    draws
        How many futures. The default is 5000, or 250 by age.
    assessment_cv
        The CV of the estimated stock.
    autocorrelation
        Of the assessment's error, from one year to the next.
    implementation_cv
        The CV of the catch taken, about the catch set.
    interval
        Years between assessments. The catch is held in between.
    relative_to
        What each draw's catch is a share of: its catch at multiplier 1, or its MSY.
    process_sd
        Process error, for a SOURCE that has none.
    recruitment_sd
        The log sd of recruitment, for a stock by age. The default is 0.5.
    stock
        The row to take from a table of life histories.
    """
    return answer("simulate", locals())
