"""A result as one HTML page, which needs no network."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

import altair as alt
import jinja2
import vl_convert

from melsy.disk.cache import DiskCache
from melsy.disk.provenance import versions
from melsy.report.parts import Section
from melsy.results.base import Result, errors_of
from melsy.text.summary import Grid

VEGA_LITE = ".".join(alt.SCHEMA_VERSION.removeprefix("v").split(".")[:2])
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("melsy.report", "templates"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)


def render(
    result: Result, sections: Sequence[Section], specs: Mapping[str, Any], command: str
) -> str:
    lead = getattr(result, "advice", result)
    warnings = (*errors_of(result), *lead.warnings, *result.warnings)
    return _TEMPLATES.get_template("report.html").render(
        summary=result.headline(),
        warnings=list(dict.fromkeys(warnings)),
        sections=sections,
        specs=specs,
        record=list(_record(getattr(lead, "source", {}))),
        command=command,
        vega=_vega() if specs else "",
    )


def render_batch(result: Result) -> str:
    return _TEMPLATES.get_template("batch.html").render(summary=result.summary(), result=result)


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
        priors = [(k, used["prior"], used["reason"]) for k, used in run.get("priors", {}).items()]
        yield Grid(f"Priors{of}", ("Parameter", "Prior", "Why"), priors, labels=3)
        fit = [(k.capitalize(), str(run[k])) for k in ("model", "engine", "seed") if k in run]
        fit = [row for row in fit if row[1] != "None"]
        if run.get("versions", versions()) != versions():
            fit.append(("Fitted with", _listed(run["versions"])))
        yield Grid(f"Fit{of}", ("Setting", "Value"), fit, labels=2)
    yield Grid("", ("Versions",), [(_listed(versions()),)])


def _listed(packages: Mapping[str, str | None]) -> str:
    return ", ".join(f"{name} {version}" for name, version in packages.items() if version)
