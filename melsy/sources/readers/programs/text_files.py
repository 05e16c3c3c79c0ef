"""Other programs' text files that are no plain table, each told by how it starts."""

import re
from pathlib import Path

from melsy.options import Options
from melsy.sources.readers.programs import admb, gmacs, random_effects, stan, stock_synthesis
from melsy.sources.readers.projection import is_projection
from melsy.tables import is_workbook, read_head
from posteriors.draws import Draws
from priors.errors import InputError

_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')
_OUR_JSON = re.compile(r'\s*\{\s*"format":\s*\d')
# ASPIC 7 names itself. Earlier versions start with the kind of run, a title and the model's shape.
_ASPIC = re.compile(
    r"""\s*(["']?ASPIC-V\d|["']?(FIT|BOT|IRF)\b.*\s+.+\s+["']?(LOGISTIC|FOX|GEN(FIT|GRID))\b)""",
    re.I,
)
_FOR_TIER_1 = (
    "Give it to melsy advise for Tier 1, or to melsy pstar. For another tier, leave it out and "
    "type its figures, as in melsy tier 3 --f40 F --f35 F --status S."
)
_NO_TABLES = {
    admb.is_admb_estimates: f"ADMB's estimates. {_FOR_TIER_1}",
    stock_synthesis.is_stock_synthesis_report: f"Stock Synthesis's output. {_FOR_TIER_1}",
    gmacs.is_gmacs: gmacs.WHAT,
    random_effects.is_random_effects: random_effects.WHAT,
    is_projection: "a projection-model file. Give it to melsy tier 3.",
}


def read_text_file(path: Path, head: str, options: Options) -> Draws | None:
    """None if it is none of them."""
    if stan.is_stan(head):
        return stan.read_stan([path], options)
    if admb.is_admb_estimates(head):
        return _no_burn_in(admb.read_admb_estimates(path, options), options)
    if stock_synthesis.is_stock_synthesis_report(head):
        return _no_burn_in(stock_synthesis.read_stock_synthesis_report(path, options), options)
    if gmacs.is_gmacs(head):
        return _no_burn_in(gmacs.read_gmacs(path, options), options)
    if random_effects.is_random_effects(head):
        raise InputError(f"{path.name}: this is {random_effects.WHAT}")
    if _ASPIC.match(head):
        raise InputError(
            f"{path.name}: this is an ASPIC input file, which melsy does not read. Copy its rows "
            "of data under a row of names, and empty the negative cells that mean no data. For "
            "the series type CC write year, index, catch; for CE, year, effort, catch. With other "
            "names, say what each column is with --use."
        )
    if _JSON.match(head):
        raise InputError(f"{path.name}: {_what_json_is(path, head)}")
    if head.lstrip()[:14].lower().startswith(("<!doctype html", "<html")):
        raise InputError(f"{path.name}: this is a web page, and holds no draws. {_beside(path)}")
    return None


def _what_json_is(path: Path, head: str) -> str:
    if _OUR_JSON.match(head):
        return f"this is one of melsy's own answers, and holds no draws. {_beside(path)}"
    return "this is JSON, which melsy does not read. Save the table or the draws as CSV."


def _beside(path: Path) -> str:
    if (posterior := path.with_name("posterior.nc")).is_file():
        return f"Give {posterior}, which lies beside it."
    return "Give the data again, or the posterior.nc that melsy advise --out writes."


def refuse_as_table(path: Path, reader: str) -> None:
    """Say what such a file is, where `reader` wants a table."""
    head = "" if is_workbook(path) else read_head(path)
    for is_kind, what in _NO_TABLES.items():
        if is_kind(head):
            raise InputError(f"{path.name}: {reader} cannot use this, which is {what}")


def _no_burn_in(draws: Draws, options: Options) -> Draws:
    return draws.with_warnings(*options.unused("burn_in", because="the file holds no draws"))
