"""Age-structured assessments as R lists: r4ss's SS_output, and the Beaufort model's (BAM)."""

from collections.abc import Mapping
from typing import Any, NoReturn

import pandas as pd

from melsy.options import Options
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs import stock_synthesis_labels as labels
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import read_draws
from melsy.sources.readers.programs.estimates import EstimatesByName
from melsy.sources.readers.programs.ofl import OflOptions
from melsy.sources.readers.programs.r.objects import SavedObject, has, number, numbers, part, texts
from melsy.sources.readers.programs.r.rows import rows_of
from melsy.sources.readers.programs.stock_synthesis import from_report
from melsy.sources.readers.programs.stock_synthesis_report import Report, msy_basis_in
from posteriors.draws import Draws
from priors.errors import InputError, located
from priors.findings import Finding

_BASES = ("F_std_basis", "F_report_basis")


def is_r4ss(value: Any) -> bool:
    return isinstance(value, Mapping) and isinstance(value.get("derived_quants"), pd.DataFrame)


def is_bam(value: Any) -> bool:
    return number(part(value, "parms", "Fmsy")) is not None and has(value, "t.series")


def read_r4ss(saved: SavedObject, options: Options) -> Draws:
    output = saved.content
    mcmc, msy_basis = output.get("mcmc"), _msy_basis(output)
    has_draws = isinstance(mcmc, pd.DataFrame) and any(names.is_fmsy(str(name)) for name in mcmc)
    if has_draws:
        if (why := labels.why_set(msy_basis)) and not isinstance(options, OflOptions):
            raise InputError(f"{saved.place}: {labels.no_tier_1(why)}")
        arrays = {str(name): values.to_numpy() for name, values in mcmc.items()}
        note = Finding.note(
            "as_read", f"{saved.place}: took the draws in mcmc, and not derived_quants."
        )
        draws = read_draws(Columns.of_arrays(saved.place, arrays), options)
        return draws.with_warnings(note, *labels.if_for_profit(msy_basis))
    basis = " ".join(text for name in _BASES for text in texts(output.get(name)))
    with located(saved.place):
        rows = _derived_quantities(output["derived_quants"])
        method = number(output.get("F_method"))
        report = Report(rows, basis, msy_basis, None if method is None else int(method))
        draws = from_report(report, saved.place, options)
    return draws.with_warnings(*options.unused("burn_in", because="the file holds no draws"))


def _msy_basis(output: Any) -> str:
    return "".join(msy_basis_in(text) or text for text in texts(output.get("Kobe_MSY_basis")))


def _derived_quantities(table: pd.DataFrame) -> EstimatesByName:
    table = table.rename(columns={"LABEL": "Label"})  # as r4ss once spelt it
    named = texts(part(table, "Label"))
    values, errors = (numbers(part(table, name)) for name in ("Value", "StdDev"))
    if not 0 < len(named) == values.size == errors.size:
        raise InputError(
            "derived_quants needs a Label, a Value and a StdDev in each row. Run the model with "
            "its Hessian and SS_output() again, or give Report.sso."
        )
    return rows_of(named, values, errors)


def refuse_bam(saved: SavedObject, options: Options) -> NoReturn:
    fmsy, mortality, status, year = (
        number(part(saved.content, "parms", name))
        for name in ("Fmsy", "M.constant", "SSBend.SSBmsy", "endyr")
    )
    flags = f"--fmsy {fmsy:g} --fmsy-cv CV --rate instantaneous"
    flags += f" --natural-mortality {mortality:g}" if mortality else ""
    flags += f" --status {status:.3g}" if status else ""
    when = f"{year:g}" if year else "the last data year"
    raise InputError(
        f"{saved.place}: this is the Beaufort Assessment Model's output. Its parms$Fmsy, {fmsy:g}, "
        f"has no error, so it has no harmonic mean. In place of the file, give {flags}, with the "
        "CV of F_MSY in the assessment's Monte Carlo bootstrap runs."
        + (f" That status is parms$SSBend.SSBmsy, for {when}." if status else "")
    )
