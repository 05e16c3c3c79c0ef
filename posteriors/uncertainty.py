"""The row of the uncertainty budget on which an ara or an optimum rests."""

from typing import Literal, NamedTuple, get_args

Row = Literal["fmsy", "assessment", "whole"]
ROWS: tuple[Row, ...] = get_args(Row)


class Uncertainty(NamedTuple):
    """`sigma` is the log sd of the error between assessments, which only the whole counts.

    With none, the default for any region stands. It is of biomass, unless it `is_of_ofl`. One that
    `is_given`, by the user or by past assessments, comes before a region's default.
    """

    row: Row = "fmsy"
    sigma: float | None = None
    sigma_from: str = ""
    is_of_ofl: bool = False
    is_given: bool = False
