"""`melsy fit`: a posterior to reuse."""

from pathlib import Path

from melsy.calling import command
from melsy.disk.files import check_writable
from melsy.options import Options
from melsy.options.values import Place
from melsy.sources import Source, saved
from melsy.sources.loading import identify, input_files, settle
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError


@command()
def fit(
    source: Source = None,
    output: Place | None = None,
    *,
    options: Options,
    progress: Progress = quiet,
) -> Draws:
    """Fit a stock, and give its posterior, which any function takes as its source.

    Parameters
    ----------
    output
        A NetCDF file, FILE.nc, in which to save it as well.
    """
    chosen = options.checked()
    found = identify(source, chosen)
    if output is not None:
        _check_output(Path(output), input_files(source, found))
    draws = settle(found, chosen, progress)
    if output is not None:
        saved.save(draws, Path(output))
        unsaved = "a saved posterior does not keep it. Give it to the command that reads this one"
        names = "uncertainty", "history", "history_sd", "no_process_error"
        return draws.with_warnings(*chosen.unused(*names, because=unsaved))
    return draws


def _check_output(path: Path, inputs: list[Path]) -> None:
    check_writable(path, inputs)
    if path.is_file() and path.stat().st_size and path.suffix != ".nc":
        raise InputError(f"{path}: this file exists and is not a .nc file; choose another name.")
