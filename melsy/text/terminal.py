"""Summaries, warnings and progress on a terminal. Users' text is never read as markup."""

import io
import re
import textwrap
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from melsy.text.summary import Grid, Summary
from posteriors.fitting import Progress
from priors.findings import Finding, worst_first

WIDTH = 80
_LEAST_LABEL = 10
_SILENCE = 10  # seconds, after which a log too should show what the wait is for
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def show(summary: Summary, console: Console | None = None) -> None:
    console = console or Console(force_jupyter=False)
    width = min(console.width, WIDTH)
    console.print(_text(summary.title, "bold"), width=width)
    console.print(_text(summary.sentence), width=width)
    for grid in (grid for grid in summary.grids if grid.rows):
        console.print()
        console.print(
            _table(grid, console.width), crop=False
        )  # a number cut at the edge would be misread
    if summary.notes:
        console.print()
    for note in summary.notes:
        console.print(_text(note), width=width)


def as_text(summary: Summary, findings: Iterable[Finding] = ()) -> str:
    page = io.StringIO()
    console = Console(file=page, width=WIDTH, color_system=None, force_jupyter=False)
    show(summary, console)
    for finding in worst_first(findings):
        console.print(_text(f"{finding.severity.capitalize()}: {finding.text}"))
    return "\n".join(line.rstrip() for line in page.getvalue().splitlines())


def tell(label: str, message: str) -> None:
    """To standard error, unwrapped, so that a path or a value can be copied whole."""
    style = {"Note": "bold", "Warning": "bold yellow"}.get(label, "bold red")
    line = Text.assemble((f"{label}: ", style), _text(message))
    Console(stderr=True, force_jupyter=False).print(line, soft_wrap=True)


@contextmanager
def progress_bar(*, logged: bool = False) -> Iterator[Progress]:
    """A bar on standard error where that is a terminal; it shows only once there is work.

    Elsewhere, each stage gets a line if it is to be `logged`; and so does a long wait.
    """
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    from posteriors.settings import BY_NUTS

    console = Console(stderr=True, force_jupyter=False)
    columns = TextColumn("{task.description}", markup=False), BarColumn(16), TaskProgressColumn()
    bar = Progress(
        *columns, TimeElapsedColumn(), console=console, transient=True, redirect_stdout=False
    )
    task = bar.add_task("", total=None)

    last_line = time.monotonic()

    def report(stage: str, done: float | None) -> None:
        nonlocal last_line
        if console.is_terminal and not stage.startswith(BY_NUTS):
            bar.tasks[0].total = None if done is None else 1
            bar.update(task, description=_text(stage).plain, completed=done or 0)
            bar.start()
        elif logged or stage.startswith(BY_NUTS) or time.monotonic() - last_line > _SILENCE:
            share = "" if logged or done is None else f": {done:.0%}"
            console.print(_text(f"{stage}{share}."), highlight=False, soft_wrap=True)
            last_line = time.monotonic()

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()


def _table(grid: Grid, room: int) -> Table:
    title = _text(grid.title, "bold") if grid.title else None
    table = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, show_edge=False)
    table.pad_edge, table.collapse_padding = False, True
    table.min_width = min(len(grid.title), room)  # or a narrow table would fold its title
    columns = grid.columns()
    longest = {i: max(len(row[i]) for row in grid.rows) for i in columns}
    widths = _widths(grid, longest, room)
    for i in columns:
        is_label = i < grid.labels
        table.add_column(
            _text(grid.header[i]),
            justify="left" if is_label else "right",
            overflow="fold",
            min_width=None if is_label else longest[i],  # a folded number could be misread
            max_width=widths[i],
        )
    for row in grid.rows:
        table.add_row(*(_text(row[i]) for i in columns))
    return table


def _widths(grid: Grid, longest: dict[int, int], room: int) -> dict[int, int]:
    """Where room is short, the headings fold, over as few lines as will do, before a name does."""
    for lines in (1, 2, 3, 9):
        widths = {i: max(width, _narrowest(grid.header[i], lines)) for i, width in longest.items()}
        if (excess := sum(widths.values()) + 2 * len(widths) - 2 - room) <= 0:
            return widths
    if labels := [i for i in widths if i < grid.labels]:
        widest = max(labels, key=widths.__getitem__)
        widths[widest] = max(widths[widest] - excess, min(widths[widest], _LEAST_LABEL))
    return widths


def _narrowest(heading: str, lines: int) -> int:
    widths = range(max(map(len, heading.split()), default=1), len(heading) + 2)
    return next(width for width in widths if len(textwrap.wrap(heading, width)) <= lines)


def _text(words: str, style: str = "") -> Text:
    """Plain text, with control characters shown instead of obeyed."""
    return Text(_CONTROL.sub(lambda found: repr(found[0])[1:-1], words), style)
