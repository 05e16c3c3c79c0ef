"""MkDocs hooks: the README is the home page, and each package's `__all__` is its API page."""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
PACKAGES = ("melsy", "melsy.charts", "decision", "posteriors", "priors")
SURFACE = json.loads((ROOT / "tests" / "surface.json").read_text("utf-8"))["names"]


def on_files(files, config):
    pages = {f"api/{package}.md": _reference(package) for package in PACKAGES}
    for name, source in (("index", "README"), ("contributing", "CONTRIBUTING")):
        text = (ROOT / f"{source}.md").read_text("utf-8")
        pages[f"{name}.md"] = text.replace("](docs/", "](")
    for path, text in pages.items():
        files.append(File.generated(config, path, content=text))
    return files


def on_page_markdown(markdown, **context):
    """The notebooks are in the clone, and not on the site."""
    markdown = re.sub(r"]\((\.\./)?CONTRIBUTING", "](contributing", markdown)
    return re.sub(r"\[([^]]+)]\((?:\.\./)?(notebooks[^)]*)\)", r"\1 (`\2`)", markdown)


def _reference(package):
    module = import_module(package)
    entries = [
        _entry(f"{package}.{name}", thing)
        for name in module.__all__
        if not inspect.ismodule(thing := getattr(module, name))
    ]
    return "\n\n".join([f"# {package}", inspect.getdoc(module), *entries])


def _entry(label, thing):
    """Of a class, only the members that are recorded as public."""
    options = {"heading": label}
    if inspect.isclass(thing):
        options["members"] = [name for name in dir(thing) if f"{label}.{name}" in SURFACE]
    return f"::: {thing.__module__}.{thing.__name__}\n    options: {json.dumps(options)}"
