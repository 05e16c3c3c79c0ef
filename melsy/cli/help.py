"""--help, which fits a screen, and --help-all. Both are made from the classes of options."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import MISSING
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from melsy.cli.flags import AS_TYPED, COMMANDS, GROUPS, arguments, own_flags, shared_flags
from melsy.options import Numbers, flag
from melsy.options.keywords import Keyword, description, examples
from melsy.options.kinds import HEADINGS, heading_of

_QUESTION = "How wide should the buffer be from a fishery's limit (OFL) to its target (ABC)?"
_USES = {
    "One stock's Tier 1 limit, target and buffer:": "advise",
    "How the buffer grows with aversion to risk (ara):": "tradeoff",
    "The aversion that a council's buffers imply:": "implied",
}
_BY_NAME_ALONE = ("Posteriors and examples", "The papers' other methods")
_VALUES = {bool: "", str: "TEXT", int: "N", float: "X", Path: "PATH"}
_WIDEST, _MOST_INDENT = 100, 25

Row = tuple[str, str]  # a name, and what is said of it


def help_for(words: Sequence[str]) -> str | None:
    """The help that this command line asks for, if any."""
    words = words[: words.index("--")] if "--" in words else words
    if words and not {"-h", "--help", "--help-all"} & set(words):
        return None
    name = next((word for word in words if not word.startswith("-")), "")
    in_full = "--help-all" in words
    blocks = _of_command(name, in_full) if name in COMMANDS else _of_melsy(in_full)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _of_melsy(in_full: bool) -> Iterator[str]:
    yield _wrapped(_QUESTION)
    yield "\n".join(f"{use}\n  {examples(COMMANDS[name])[0]}" for use, name in _USES.items())
    yield "\n".join(
        _wrapped(f"{title}: {', '.join(commands)}", "  ")
        if title in _BY_NAME_ALONE and not in_full
        else _table(title, ((name, _in_brief(description(x))) for name, x in commands.items()))
        for title, commands in GROUPS.items()
    )
    yield "See also: melsy COMMAND --help, melsy --version" + (
        "" if in_full else ", melsy --help-all"
    )


def _of_command(name: str, in_full: bool) -> Iterator[str]:
    options, given = COMMANDS[name], arguments(name)
    yield " ".join(["Usage: melsy", name, *map(_in_usage, given), "[OPTIONS]"])
    yield "\n".join(map(_wrapped, description(options).split("\n\n")))
    rows = [(one.alias or one.name.upper(), one.help) for one in given]
    yield from _all_options(name, rows) if in_full else _main_options(name, rows)
    yield "\n  ".join(["Try:", *examples(options)])
    if not in_full:
        yield f"For every option, in full: melsy {name} --help-all"


def _main_options(name: str, rows: list[Row]) -> Iterator[str]:
    """One sentence for each. Those under a heading are only named."""
    own, wanted = own_flags(name), getattr(COMMANDS[name], "often_with", ())
    shared = {one.name: one for one in shared_flags(name)}
    main = [one for one in own if not one.heading]
    main[-1:-1] = [shared[key] for key in wanted]  # --json stays last
    lines = [_table("", [*rows, *(_row(one, _in_brief(one.help)) for one in main)])]
    for heading, some in _by_heading(own).items():
        lines.append(_wrapped(f"{heading}: {', '.join(flag(one.name) for one in some)}", "  "))
    yield "\n".join(lines)


def _all_options(name: str, rows: list[Row]) -> Iterator[str]:
    own, shared = own_flags(name), shared_flags(name)
    yield _table("", [*rows, *(_row(one, one.help) for one in own if not one.heading)])
    groups = _by_heading(own)
    groups |= {x: [one for one in shared if heading_of(one.kinds) == x] for x in HEADINGS.values()}
    for heading, some in groups.items():
        if some:
            yield _table(heading, (_row(one, one.help) for one in some))


def _by_heading(options: Sequence[Keyword]) -> dict[str, list[Keyword]]:
    headings = (one.heading for one in options if one.heading)
    return {heading: [one for one in options if one.heading == heading] for heading in headings}


def _in_usage(argument: Keyword) -> str:
    word = argument.alias or argument.name.upper()
    if argument.name == "source":
        return f"[{word} ...]"
    return word if argument.default is MISSING else f"[{word}]"


def _row(option: Keyword, text: str) -> Row:
    kind = AS_TYPED.get(option.kind, option.kind)
    value = next((_VALUES[x] for x in (kind, *get_args(kind)) if x in _VALUES), "TEXT")
    if option.kind == Numbers:
        value = "X,..."
    if choices := _choices(kind):
        value, text = "CHOICE", f"{text} One of: {', '.join(choices)}."
    if option.default is MISSING:
        text += " Required."
    elif option.default is not None and kind is not bool:
        text += f" The default is {option.default}."
    names = ", ".join(filter(None, [flag(option.name), option.alias]))
    return f"{names} {value}".strip(), text


def _choices(kind: Any) -> list[str]:
    if get_origin(kind) is Literal:
        return list(get_args(kind))
    return [choice for part in get_args(kind) for choice in _choices(part)]


def _in_brief(text: str) -> str:
    """The first sentence, and any default of one word."""
    first, *others = re.split(r"(?<=\.)\s", text)
    return " ".join([first, *(x for x in others if re.fullmatch(r"The default is \S+", x))])


def _table(heading: str, rows: Iterable[Row]) -> str:
    rows = [(f"  {name}  ", text) for name, text in rows]
    indent = " " * min(max(len(name) for name, _ in rows), _MOST_INDENT)
    lines = [_wrapped(name.ljust(len(indent)) + text, indent) for name, text in rows]
    return "\n".join([f"{heading}:", *lines] if heading else lines)


def _wrapped(text: str, indent: str = "") -> str:
    width = min(max(shutil.get_terminal_size().columns, 60), _WIDEST) - 1
    return textwrap.fill(text, width, subsequent_indent=indent, break_on_hyphens=False)
