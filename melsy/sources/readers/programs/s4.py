"""What to export from an S4 object, such as FLR's. Only its own package knows what it means."""

from collections.abc import Sequence

from priors.errors import some_of

_SERIES = "write.csv(data.frame(year = {}, catch = {}, index = {}), 'stock.csv')"
_FLR = (
    "Export catch and index by year, as with "
    + _SERIES.format("dimnames(catch(stk))$year", "c(catch(stk))", "...")
    + "; or draws of F_MSY, as with write.csv(data.frame(Fmsy = c(par['Fmsy'])), 'draws.csv')."
)
_EXPORTS = {
    "stanfit": "Save its draws, with saveRDS(as.array(fit), 'draws.rds').",
    "Data": f"Export it with {_SERIES.format('x@Year', 'x@Cat[1, ]', 'x@Ind[1, ]')}.",
}
_ANY = "Export a data frame of year, catch and index, or of draws of F_MSY, with write.csv()."


def is_flr(name: str) -> bool:
    return name.startswith("FL")


def what_to_export(classes: Sequence[str]) -> str:
    known = (_FLR if is_flr(name) else _EXPORTS.get(name) for name in classes)
    return (
        f"it holds S4 objects ({some_of(classes)}), which melsy does not read. "
        f"{next(filter(None, known), _ANY)}"
    )
