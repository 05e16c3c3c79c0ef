"""Adding to a source, once it is read, a warning for each option that it does not use."""

from collections.abc import Sequence
from dataclasses import replace

from melsy.options import Options, SourceKind, unused_by
from melsy.sources.job import Job
from melsy.sources.readers.specifications import Specifications
from melsy.sources.table_kinds import Read
from posteriors.draws import Draws
from priors.findings import Finding

_NO_FORECAST = "it picks a row of an ADMB forecast. For a later year of this source, give --year"


def as_kind(found: Read, kind: SourceKind, options: Options) -> Read:
    return with_findings(found, unused_by(options, kind))


def as_read(found: Read, options: Options, *, is_workbook: bool = False) -> Read:
    """For what came from a reader.

    What life histories and a council's table use depends on the command, which warns of the rest.
    """
    unused = [] if is_workbook else options.unused("sheet", because="the source is no workbook")
    if isinstance(found, Job):
        unused += unused_by(options, SourceKind.TABLE)
    elif isinstance(found, Draws):
        unused += unused_by(options, SourceKind.OUTPUT)
        if "years_ahead" not in found.origin:
            unused += options.unused("years_ahead", because=_NO_FORECAST)
    return with_findings(found, unused)


def with_findings(found: Read, findings: Sequence[Finding]) -> Read:
    if isinstance(found, Draws):
        return found.with_warnings(*findings) if findings else found
    if isinstance(found, Specifications):
        found.table.notes.extend(findings)
        return found
    return replace(found, findings=(*found.findings, *findings))
