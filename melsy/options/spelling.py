"""The packages below melsy name an option by its keyword. Here that becomes its flag."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass, replace

from melsy.options import advice, rules, source, testing
from melsy.options.values import flag
from priors.errors import InputError
from priors.findings import Finding

_KEYWORD = re.compile(r"`([a-z_]+)(?:=([a-z-]+))?`")
# Only these are rewritten, so that a user's own text in backticks stays as it is.
_OPTIONS = {
    option.name
    for module in (advice, rules, source, testing)
    for options in filter(is_dataclass, vars(module).values())
    for option in fields(options)
}


def with_flags(text: str) -> str:
    """Write each option in backticks as its flag.

    >>> with_flags("Raise `max_seconds`, or use `engine=nuts`.")
    'Raise --max-seconds, or use --engine nuts.'
    """

    def as_flag(found: re.Match[str]) -> str:
        name, value = found.groups()
        return f"{flag(name)} {value or ''}".strip() if name in _OPTIONS else found[0]

    return _KEYWORD.sub(as_flag, text)


def spelled(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(replace(finding, text=with_flags(finding.text)) for finding in findings)


@contextmanager
def errors_with_flags() -> Iterator[None]:
    """Any input error raised inside leaves with its options written as flags."""
    try:
        yield
    except InputError as error:
        error.args = tuple(with_flags(x) if isinstance(x, str) else x for x in error.args)
        raise
