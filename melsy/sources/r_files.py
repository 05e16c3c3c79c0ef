"""Telling what an R file holds: a series, a program's fit, or tables."""

from pathlib import Path

from melsy.options import Options
from melsy.sources.objects import from_frame
from melsy.sources.readers.programs import r_data, s4
from melsy.sources.readers.programs.r import fits
from melsy.sources.readers.series.r_lists import RSeries, series_in_r
from melsy.sources.readers.spict import layouts
from melsy.sources.spict_job import job_from_spict
from melsy.sources.table_kinds import Read, from_table
from priors.errors import InputError


def from_r(path: Path, options: Options) -> Read:
    file = r_data.read_r_file(path)
    if not file.s4_classes:
        return _from_file(file, path, options)
    advice = s4.what_to_export(file.s4_classes)
    if not (file.tables or fits.holds_a_fit(file)):
        raise InputError(f"{path.name}: {advice}")
    try:
        return _from_file(file, path, options)
    except InputError as error:
        raise InputError(f"{error} Besides, {advice}") from None


def _from_file(file: r_data.RFile, path: Path, options: Options) -> Read:
    held = fits.Held.of(file, path.name)
    if options.column is None and (found := series_in_r(file, path.name, has_fit=bool(held.fits))):
        if isinstance(found, RSeries):
            found.main.notes.extend(held.passed_over())
            return _from_series(found, path, options)
        given = layouts.from_list(*found)
        given.table.notes.extend(held.passed_over())
        return job_from_spict(given, path, options)
    if (draws := held.read(options)) is not None:
        return draws
    if len(tables := file.long_tables) == 1:
        return from_frame(*tables.values(), path.name, path, options)  # type: ignore[call-arg]
    return fits.read_tables(tables, path.name, options)


def _from_series(found: RSeries, path: Path, options: Options) -> Read:
    """`--index` takes the place of the list's own indices and errors."""
    if options.index is not None:
        for table in found.others.values():
            found.main.note(f"did not use {table.name}, since --index was given.", "left_out")
        return from_table(found.main, path, options)
    if found.others and options.se is not None:
        raise InputError(
            f"{path.name}: its indices are in a list, so their errors must be too. Add them to "
            "the list as 'se', or give --index as well as --se."
        )
    return from_table(found.main, path, options, found.others)
