"""A result for a person: a sentence, small tables and notes."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape


@dataclass(frozen=True)
class Grid:
    """A small table of text. Its first `labels` columns are words, and the rest numbers."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1

    def columns(self) -> list[int]:
        """The columns that have something in them."""
        return [i for i in range(len(self.header)) if any(row[i] for row in self.rows)]

    def html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            align = {i: "left" if i < self.labels else "right" for i in self.columns()}
            parts = (
                f'<{tag} style="text-align:{align[i]}">{escape(cells[i])}</{tag}>' for i in align
            )
            return f"<tr>{''.join(parts)}</tr>"

        caption = f"<caption>{escape(self.title)}</caption>" if self.title else ""
        body = "".join(line("td", row) for row in self.rows)
        return (
            f"<table>{caption}<thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table>"
        )


@dataclass(frozen=True)
class Summary:
    """A result for a person: a title, the answer in a sentence, tables and notes."""

    title: str
    sentence: str
    grids: Sequence[Grid] = ()
    notes: Sequence[str] = ()


def titled(stock: str | None, what: str, year: int | None) -> str:
    return (f"{stock}: {what}" if stock else what) + (f" for {year}" if year else "")
