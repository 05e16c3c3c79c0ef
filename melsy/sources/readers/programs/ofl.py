"""Reading a file for its OFL alone, which needs no F_MSY in it."""

from collections.abc import Sequence

from melsy.options import Options
from melsy.sources.readers.programs import names


class OflOptions(Options):
    """With these, `--column` names the OFL, unless it names F_MSY."""


def ofl_column(columns: Sequence[str], options: Options) -> str | None:
    """The column to take as the OFL in place of F_MSY; None to read the file as usual."""
    if not isinstance(options, OflOptions):
        return None
    if options.column is not None:
        (found,) = names.candidates(columns, options.column)
        return None if names.is_fmsy(found) else found
    if any(map(names.is_fmsy, columns)):
        return None
    ofls = [name for name in columns if names.plain(name).startswith("ofl")]
    if len(ofls) > 1:
        raise names.ambiguous(ofls, of="The OFL")
    return ofls[0] if ofls else None
