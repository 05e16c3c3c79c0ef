"""Other programs' text files that are no plain table, each told by how it starts."""

from pathlib import Path

from melsy.options import Options
from melsy.sources.readers.programs import admb, stan, stock_synthesis
from posteriors.draws import Draws


def read_text_file(path: Path, head: str, options: Options) -> Draws | None:
    """None if it is none of them."""
    if stan.is_stan(head):
        return stan.read_stan([path], options)
    if admb.is_admb_estimates(head):
        return _no_burn_in(admb.read_admb_estimates(path, options), options)
    if stock_synthesis.is_stock_synthesis_report(head):
        return _no_burn_in(stock_synthesis.read_stock_synthesis_report(path, options), options)
    return None


def _no_burn_in(draws: Draws, options: Options) -> Draws:
    return draws.with_warnings(*options.unused("burn_in", because="the file holds no draws"))
