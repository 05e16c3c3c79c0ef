"""The options of `melsy history`."""

from dataclasses import dataclass, field

from melsy.options.keywords import ReportOptions
from melsy.options.values import Folder


@dataclass(frozen=True, kw_only=True)
class HistoryOptions(ReportOptions):
    """Assessments' real error, from how later ones revised them.

    It gives each stock's sigma, and how far its latest figure may yet be revised.

    Try: melsy history simulated-history

    Parameters
    ----------
    table
        Past assessments: a table of stock, assessment_year, year, and biomass or ofl; or the
        export of Stock SMART or of ICES.
    horizon
        How many years on the later assessment comes, for the revision. The default is 5.
    region
        The region of the stocks for which the file names none, such as alaska. Its past
        assessments give the prior.
    output
        A JSON file, FILE.json, in which to save the answer, for other commands' --history.
    sheet
        The sheet to read, in a workbook with several.
    seed
        The seed for sampling. It is fixed by default, so a run repeats.
    force
        Go on with a fit that cannot be trusted.
    """

    horizon: int | None = None
    region: str | None = None
    output: Folder = field(default=None, metadata={"alias": "-o"})
    sheet: str | None = None
    seed: int | None = None
    force: bool = False
