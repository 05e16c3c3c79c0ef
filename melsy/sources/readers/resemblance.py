"""What a table most resembles, where it is no SOURCE, and which command takes it."""

from melsy.options import Options
from melsy.sources.readers.programs.names import is_fmsy
from melsy.sources.readers.series.fleets import is_named_as_catch
from melsy.sources.readers.series.times import columns_of_years
from melsy.tables import Table, names
from melsy.tables.years import are_years
from priors.errors import InputError


def refuse_other_tables(table: Table, options: Options) -> None:
    """Tables that name an F_MSY are left to the reader of draws, which has its own doubts."""
    keys = set(map(names.key, table.columns))
    has_catch = any(map(is_named_as_catch, table.columns)) or "obsc" in keys
    if not has_catch and (options.column is not None or any(map(is_fmsy, table.columns))):
        return
    if "age" in keys and keys & {"selectivity", "sel", "maturity"}:
        raise InputError(
            f"{table.name}: this is a table by age, which has no distribution of F_MSY. Give it "
            "to melsy tier 3 or tier 4, or to melsy simulate."
        )
    if (column := table.find("stock")) and (count := len(set(table.texts(column)))) > 1:
        if has_catch and keys & {"year", "yr", "years", "season", "timec"}:
            refuse_many_stocks(table)
        raise InputError(
            f"{table.name}: it has rows for {count} stocks, so they are not draws. melsy batch "
            "needs a 'year' and a 'catch' too, and melsy implied an 'OFL' and an 'ABC'."
        )


def refuse_many_stocks(table: Table) -> None:
    if (column := table.find("stock")) and (count := len(set(table.texts(column)))) > 1:
        raise InputError(f"{table.name}: it holds {count} stocks; give it to melsy batch.")


def names_an_estimate(table: Table, options: Options) -> bool:
    is_like_one = any("ofl" in name.lower() or "msy" in name.lower() for name in table.columns)
    return is_like_one or options.column is not None or any(map(is_fmsy, table.columns))


def has_years(table: Table) -> bool:
    """Under any name, or none."""
    return are_years(table.row_names) or bool(columns_of_years(table))


def without_catch(table: Table) -> str:
    """What a table by year may be, if it has no catches."""
    keys = set(map(names.key, table.columns))
    as_index = "If this is a table of indices, give the table of catches as SOURCE."
    if "biomass" in keys and keys & {"cv", "se", "logse", "var"}:
        return (
            f"{as_index} A table of surveys alone serves melsy tier 5, and melsy pstar with "
            "--policy hanselman."
        )
    return as_index
