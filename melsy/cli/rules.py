"""The commands for P* and for comparing rules."""

from dataclasses import dataclass
from typing import Annotated, Literal

from cyclopts import Parameter

from melsy.cli.app import NO_FLAGS, RULES, Json, Out, SourceFlags, SourceName, answer, app
from melsy.options import Options

MidAtlantic = Literal["mid-atlantic", "mid-atlantic-2019", "mid-atlantic-2019-atypical"]


@app.command(group=RULES, sort_key=1)
def pstar(
    *source: SourceName,
    p_star: Annotated[float | None, Parameter(alias="--pstar")] = None,
    abc: float | None = None,
    ofl: float | None = None,
    cv: float | None = None,
    distribution: Literal["lognormal", "normal"] | None = None,
    policy: Literal[MidAtlantic, "pacific", "hanselman"] | None = None,
    category: int | None = None,
    years_since: float | None = None,
    depletion: float | None = None,
    rule: Literal["40-10", "25-5"] | None = None,
    cv_method: Literal["last", "mean", "last3", "series", "kalman"] | None = None,
    group: str | None = None,
    overages: int | None = None,
    years: int | None = None,
    margin: float | None = None,
    json: Json = False,
    flags: SourceFlags = NO_FLAGS,
) -> int:
    """The ABC at a chance of overfishing, P*; or the P* of an ABC.

    Parameters
    ----------
    p_star
        The chance that the ABC exceeds the true OFL, up to 0.5.
    abc
        A catch, to find its P*.
    ofl
        The median OFL. With --cv, it stands in for a SOURCE.
    cv
        The CV of the OFL, as a fraction: 0.6 for 60%.
    distribution
        That of the OFL, with --cv. The default is lognormal.
    policy
        mid-atlantic sets P* by --status. hanselman is for a survey table as SOURCE.
    category
        Pacific: the assessment's category, 1 (the default), 2 or 3.
    years_since
        Years since the assessment (Pacific) or the survey (Hanselman). The default is 1.
    depletion
        Pacific: spawning biomass over its unfished level.
    rule
        Pacific: 40-10 (the default), or 25-5 for flatfish.
    cv_method
        Hanselman: how the surveys give the CV. The default is last.
    group
        Hanselman: the rows to use, by the table's column 'group'.
    overages
        Hanselman: in how many of the last --years the limit was exceeded. It sets P*.
    years
        Hanselman: the years in which --overages were counted.
    margin
        Hanselman: more to take off P*, for management uncertainty.
    """
    return answer("pstar", locals())


@dataclass(frozen=True, kw_only=True)
class MultiyearOptions(Options):
    status: str | None = None  # type: ignore[assignment]


MultiyearOptions.__doc__ = Options.__doc__
_NO_FLAGS = MultiyearOptions()


@app.command(group=RULES, sort_key=2)
def multiyear(
    *source: SourceName,
    years: int = 3,
    abc: float | None = None,
    bmsy: float | None = None,
    growth: str | None = None,
    cv: str | None = None,
    process_sd: float | None = None,
    policy: MidAtlantic = "mid-atlantic",
    json: Json = False,
    flags: Annotated[MultiyearOptions, *SourceFlags.__metadata__] = _NO_FLAGS,  # type: ignore[attr-defined]
) -> int:
    """What holding an ABC constant for some years does to P*.

    Give a fitted SOURCE; or --biomass, --bmsy, --fmsy, --natural-mortality, --growth and --cv.
    Lists for --status (in place of --biomass) and --growth give a table of violations.

    Parameters
    ----------
    years
        How many years the ABC is set for.
    abc
        A catch to hold constant. The default is the average of the years' ABCs.
    bmsy
        B_MSY, in the units of --biomass.
    growth
        Next year's biomass over this year's, before any deaths: 1.25 for 25%.
    cv
        The CV of the OFL: one value, or one a year, such as 0.6,1,1.
    process_sd
        Process error, for a SOURCE that has none.
    policy
        The policy that sets each year's P*.
    """
    return answer("multiyear", locals())


@app.command(group=RULES, sort_key=3)
def compare(
    *source: SourceName,
    ara: float | None = None,
    rra: float | None = None,
    out: Out = None,
    json: Json = False,
    flags: SourceFlags = NO_FLAGS,
) -> int:
    """Every rule's ABC, buffer, P* and implied ara, for one stock.

    Parameters
    ----------
    ara
        The absolute risk aversion for the row of the best rate. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    """
    return answer("compare", locals())
