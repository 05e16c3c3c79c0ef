"""The kinds of source. Each option declares on its field which of them use it."""

from dataclasses import field
from enum import Flag, auto
from typing import Any


class SourceKind(Flag):
    """Join several with |."""

    TABLE = auto()  # of catch and index, to be fitted
    SERIES = auto()  # from Python, as are the next two
    MODEL = auto()
    PYMC = auto()
    SAVED = auto()  # a saved posterior, or an earlier result
    OUTPUT = auto()  # another program's draws or estimates
    TYPED_FMSY = auto()
    LIFE_HISTORIES = auto()
    PROJECTION = auto()  # a projection-model file, taken as a life history
    AGES = auto()  # that file or a table by age, as melsy simulate reads it
    COUNCIL = auto()
    TYPED_PAIR = auto()  # melsy implied --abc --ofl
    TYPED_OFL = auto()  # melsy pstar with no posterior
    TYPED_STOCK = auto()  # melsy multiyear with no SOURCE
    QUOTA = auto()
    LOOP = auto()  # any stock that melsy simulate projects by age
    UNFITTED = auto()  # a series whose model melsy.model builds

    TO_FIT = TABLE | SERIES | MODEL
    TO_MODEL = TABLE | SERIES | UNFITTED
    DRAWS = TO_FIT | PYMC | SAVED | OUTPUT | TYPED_FMSY  # all that lead to one stock's draws
    LIVES = LIFE_HISTORIES | PROJECTION
    FROM_READERS = TABLE | OUTPUT | LIVES | AGES | COUNCIL
    OFLS = COUNCIL | TYPED_PAIR | TYPED_OFL  # an OFL with its CV, and no draws


# Why an option was not used.
REASONS = {
    SourceKind.TABLE: "the source is a table of catch and index",
    SourceKind.SERIES: "a Series was given",
    SourceKind.MODEL: "a model was given",
    SourceKind.PYMC: "a PyMC model was given",
    SourceKind.SAVED: "the source is a posterior that was made before",
    SourceKind.OUTPUT: "the source is another program's output",
    SourceKind.TYPED_FMSY: "--fmsy stands in for a SOURCE",
    SourceKind.DRAWS: "the source gives one stock's F_MSY",
    SourceKind.LIFE_HISTORIES: "the source is a table of life histories",
    SourceKind.PROJECTION: "the source is a projection-model file",
    SourceKind.AGES: "the file gives the stock by age",
    SourceKind.COUNCIL: "the table is a council's",
    SourceKind.TYPED_PAIR: "there is no SOURCE",
    SourceKind.TYPED_OFL: "there is no posterior",
    SourceKind.QUOTA: "the source is a quota file",
}
# The groups of --help-all. An option goes in the first of which it serves every kind.
_STOCK = SourceKind.TABLE | SourceKind.OUTPUT
HEADINGS = {
    _STOCK | SourceKind.COUNCIL: "For one stock, or for a council's table",
    _STOCK: "For one stock",
    SourceKind.TABLE: "For a table of catch and index",
    SourceKind.OUTPUT: "For another program's output",
    SourceKind.PROJECTION: "For life histories and stocks by age",
    SourceKind.TYPED_FMSY: "In place of a SOURCE",
    SourceKind(0): "For other sources",
}


def used_by(kinds: SourceKind, *, default: Any = None, **more: Any) -> Any:
    """The field of an option that only these kinds use. `Keyword` explains what `more` may hold."""
    return field(default=default, metadata={"kinds": kinds, **more})


def heading_of(kinds: SourceKind) -> str:
    return next(heading for some, heading in HEADINGS.items() if some in kinds)
