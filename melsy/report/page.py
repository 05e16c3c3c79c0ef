"""A result as one HTML page, which needs no network."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from itertools import accumulate
from typing import Any

import altair as alt
import jinja2
import vl_convert

from melsy.disk.cache import DiskCache
from melsy.disk.provenance import versions
from melsy.report.parts import Section
from melsy.results.advise import Advice
from melsy.results.base import Result, every_finding
from melsy.text.plain import plain
from melsy.text.summary import Grid
from priors.findings import worst_first

VEGA_LITE = ".".join(alt.SCHEMA_VERSION.removeprefix("v").split(".")[:2])
_MOST_LINES, _LETTERS_A_LINE = 6, 125
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("melsy.report", "templates"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters["plain"] = plain


def render(
    result: Result, sections: Sequence[Section], specs: Mapping[str, Any], command: str
) -> str:
    lead = getattr(result, "advice", result)
    warnings = worst_first((*every_finding(result), *lead.findings))
    doubts = [warning.text for warning in warnings if not warning.is_note]
    is_sheet = isinstance(lead, Advice)
    is_memo = any(section.place == "second page" for section in sections)
    notes = [warning.text for warning in warnings if warning.is_note]
    is_warned = bool(doubts)
    if isinstance(lead, Advice) and not doubts and (main := lead.main_doubt()):
        doubts, notes = [main], [note for note in notes if note != main]
    first = _those_that_fit(doubts) if is_sheet or is_memo else doubts
    return _TEMPLATES.get_template("report.html").render(
        summary=result.headline(),
        is_sheet=is_sheet,
        is_memo=is_memo,
        doubts=first,
        more_doubts=doubts[len(first) :],
        is_warned=is_warned,
        notes=notes,
        sections=sections,
        specs=specs,
        record=list(_record(getattr(lead, "source", {}))),
        command=command,
        vega=_vega() if specs else "",
    )


def render_batch(result: Result, kobe: Any) -> str:
    specs = {} if kobe is None else {"kobe": kobe.to_dict(validate=False)}
    return _TEMPLATES.get_template("batch.html").render(
        summary=result.headline(), result=result, specs=specs, vega=_vega() if specs else ""
    )


def _those_that_fit(doubts: Sequence[str]) -> Sequence[str]:
    """The first page must print on one sheet. The rest follow it at once."""
    lines = accumulate(math.ceil(len(doubt) / _LETTERS_A_LINE) for doubt in doubts)
    return doubts[: max(1, sum(total <= _MOST_LINES for total in lines))]


@cache
def _vega() -> str:
    """The drawing libraries as one script, which takes seconds to bundle."""
    store, key = DiskCache(), f"vega-{version('vl-convert-python')}-{VEGA_LITE}"
    if (script := store.get(key)) is None:
        bundle = vl_convert.javascript_bundle(vl_version=VEGA_LITE)  # type: ignore[call-arg]
        store.put(key, script := bundle.encode())
    return script.decode().replace("</script", "<\\/script")


def _record(source: Mapping[str, Any]) -> Iterator[Grid]:
    """Inputs, priors, seed and versions; for a pool, those of each run."""
    runs = source.get("runs", [source])
    for number, run in enumerate(runs, start=1):
        of = f" of run {number}" if len(runs) > 1 else ""
        files = [(file["file"], file["sha256"]) for file in run.get("inputs", ())]
        yield Grid(f"Inputs{of}", ("File", "SHA-256"), files, labels=2)
        yield Grid(f"Priors{of}", ("Parameter", "Prior", "Why"), _priors(run), labels=3)
        fit = [(k.capitalize(), str(run[k])) for k in ("model", "sampler", "seed") if k in run]
        fit = [row for row in fit if row[1] != "None"]
        if run.get("versions", versions()) != versions():
            fit.append(("Fitted with", _listed(run["versions"])))
        yield Grid(f"Fit{of}", [k for k, _ in fit], [[x for _, x in fit]] if fit else [], len(fit))
    yield Grid("", ("Versions",), [(_listed(versions()),)])


def _priors(run: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """Parameters with the same prior for the same reason share a row."""
    names = defaultdict[tuple[str, str], list[str]](list)
    for name, used in run.get("priors", {}).items():
        names[used["prior"], used["reason"]].append(name)
    return [(", ".join(sharing), *prior) for prior, sharing in names.items()]


def _listed(packages: Mapping[str, str | None]) -> str:
    return ", ".join(f"{name} {version}" for name, version in packages.items() if version)
