"""Tables that have a column of numbers, but whose rows are estimates, years or stocks."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.columns import Columns
from melsy.tables.cells import is_missing, is_number
from priors.errors import InputError
from priors.findings import Finding

FEW_DRAWS = 100
MOST_LISTED = 2000  # no longer table is a list of stocks or estimates with a column for F_MSY
_VALUE = r"est|estimates?|value|mean|median|mle|mode|mu|x?50|q50|logest"
_ERROR = (
    r"s[de]|std|st(an)?d(ard)?(dev|deviation|err|error)|stdev|cv|var|variance|[lu]c[il]|lwr|upr"
    r"|(ci)?(lo|low|lower|hi|high|upp|upper)(ci)?\d*|[xq]?(2?5|975|95)"
)
_STATISTIC = re.compile(rf"{_VALUE}|{_ERROR}|min|max|1stqu|3rdqu")
_REFERENCE_POINT = re.compile(r"(log|ln)?(ann)?(s{0,2}b|[fuh](std)?)?msy[a-z]?")
_ROW_NAMES = re.compile(r"x?|rownames?|names?|labels?|par|param|parameter|variable|quantity|term")
_COUNTERS = re.compile(r"chain(id)?|iter(ation)?|draw|sample|sim|rep(licate)?")
_MODELS = ("model", "scenario", "run")
_TYPE_IT = "Give F_MSY's estimate with --fmsy and its CV with --fmsy-cv, in place of the file."


def refuse_other_rows(source: Columns, chosen: str | None) -> None:
    """`chosen` is the column that would be taken for draws, if there is one."""
    within = (chosen or "").rpartition("$")[0]
    beside = [name for name in source.names if name.rpartition("$")[0] == within]
    is_counted = any(_COUNTERS.fullmatch(names.plain(name)) for name in beside)
    labels = _labels(source, beside, chosen)
    for column, texts in labels.items():
        _refuse_quantities(column, texts, chosen)
        if not is_counted:
            _refuse_years(column, texts)
    if not is_counted:
        for column, texts in labels.items():
            _refuse_a_list(column, texts)
        _refuse_errors(source, beside, chosen)


def mixed_rows(kind: str, column: str, labels: np.ndarray) -> list[Finding]:
    """Rows of several stocks or years are no posterior. Rows of several models may be."""
    count = np.unique(labels).size
    found = f"the column {column!r} has {count:,} different values"
    if count > 1 and kind != "group":
        other = ", or give it to melsy batch" if kind == "stock" else ""
        raise InputError(f"{found}, so the rows are not draws for one {kind}. Keep one{other}.")
    if count == 1 or (count == labels.size and count >= FEW_DRAWS):  # it only numbers the draws
        return []
    return [
        Finding.warning(
            "guess",
            f"All rows were taken as one posterior, though {found}. If they are not, keep one.",
        )
    ]


def _labels(source: Columns, beside: Sequence[str], chosen: str | None) -> dict[str, list[str]]:
    """The columns that could say what each row is."""
    named = [x for x in beside[1:200] if _ROW_NAMES.fullmatch(names.plain(x)) or _says_year(x)]
    found = {"": list(source.row_names)}
    for column in (x for x in (*beside[:1], *named[:4]) if x != chosen):
        with suppress(InputError):  # a fault is for the reader of draws to name
            found[column] = source.read([], [column])[column].tolist()
    return found


def _says_year(column: str) -> bool:
    return names.plain(column).endswith(("year", "yr"))


def _refuse_quantities(column: str, texts: list[str], chosen: str | None) -> None:
    kinds = list(dict.fromkeys(texts))
    words = [names.plain(text) for text in kinds[:50_000] if not is_number(text)]
    if chosen and names.is_fmsy(chosen):
        if sum(bool(_STATISTIC.fullmatch(word)) for word in words) > 1:
            raise InputError(
                f"its rows are {names.listed(kinds)}: a summary, and not draws. {_TYPE_IT}"
            )
    elif len(kinds) > 1 and any(map(_REFERENCE_POINT.fullmatch, words)):
        is_long = len(texts) >= FEW_DRAWS * len(kinds)
        raise InputError(
            f"{_called(column)} holds {names.listed(kinds)}, so the rows are "
            + (
                "of several quantities. Keep F_MSY's rows, or give each quantity a column."
                if is_long
                else f"estimates of different quantities, and not draws. {_TYPE_IT}"
            )
        )


def _refuse_years(column: str, texts: list[str]) -> None:
    if len(texts) < 2 or not all(re.fullmatch(r"(18|19|20)\d\d(\.0)?", text) for text in texts):
        return
    if len(texts) >= FEW_DRAWS and not _says_year(column):
        return  # they may well number the draws that a burn-in left
    years = np.array(texts, dtype=float)
    steps = np.diff(years)
    if years.max() <= 2080 and (np.all(steps > 0) or np.all(steps < 0)):
        raise InputError(
            f"{_called(column)} runs from {years[0]:g} to {years[-1]:g}, so the rows seem to be "
            f"years, and not draws. {_TYPE_IT} If they are draws, add a column 'draw'."
        )


def _refuse_a_list(column: str, texts: list[str]) -> None:
    """Draws may be numbered, as V1 and V2 are, but none has a name of its own."""
    if names.plain(column) in _MODELS or not 1 < len(texts) <= MOST_LISTED:
        return
    stems = {
        re.sub(r"\d+", "", text) for text in texts if not (is_number(text) or is_missing(text))
    }
    if len(set(texts)) == len(texts) and len(stems) > max(1, len(texts) / 2):
        raise InputError(
            f"{_called(column)} gives each row a name ({names.listed(texts[:3])}), so the rows "
            f"seem to be stocks or estimates, and not draws. {_TYPE_IT} If they are equally "
            "likely models of one stock, head those names 'model'."
        )


def _refuse_errors(source: Columns, beside: Sequence[str], chosen: str | None) -> None:
    """A draw has no error of its own. But a model may have a parameter named sd."""
    plain = {name: names.plain(name) for name in beside[:200]}
    own = re.escape(names.plain(chosen or ""))
    is_value = chosen is None or bool(_STATISTIC.fullmatch(names.plain(chosen)))
    bare = _ERROR if is_value else "se|stderror|cv"
    pattern = f"{own}({_ERROR})|({_ERROR}){own}|{bare}"
    errors = [name for name in plain if re.fullmatch(pattern, plain[name])]
    values = [x for x in plain if re.fullmatch(_VALUE, plain[x])] if is_value else [chosen or ""]
    if errors and values and source.read([], errors[:1])[errors[0]].size < FEW_DRAWS:
        raise InputError(
            f"it has {values[0]!r} with {errors[0]!r}, so its rows seem to be estimates with "
            f"their errors, and not draws. {_TYPE_IT} If they are draws, add a column 'draw'."
        )


def _called(column: str) -> str:
    return f"the column {column!r}" if column else "the first column"
