"""Run this file to write melsy/__init__.pyi, from which editors learn each function's keywords.

They read source, and so cannot see the signatures that melsy/calling.py makes.
"""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import melsy
from melsy.options import Options, values
from melsy.options.keywords import keywords
from posteriors.fitting import Progress

STUB = Path(melsy.__file__).with_suffix(".pyi")
ALIASES = ("Folder", "Names", "Numbers", "Place", "Roles", "Rule", "Rules", "Tabular", "Years")
NAMED = {getattr(values, name): f"melsy.options.values.{name}" for name in ALIASES}
NAMED[Progress] = "posteriors.fitting.Progress"
_DOTTED = re.compile(r"\b((?:[a-z_]+\.)+)([A-Z]\w*)")


def text():
    things = {name: getattr(melsy, name) for name in melsy.__all__ if name != "charts"}
    shared = {one.name: one.kind for one in keywords(Options)}
    lines = [
        "__version__: str",
        f"__all__ = {melsy.__all__}",
        "class _Source(TypedDict, total=False):",
    ]
    lines += [f"    {name}: {_kind(kind)}" for name, kind in shared.items()]
    lines += [_function(name, x, shared) for name, x in things.items() if inspect.isfunction(x)]
    body = "\n".join(lines)
    homes = {(home[:-1], name) for home, name in _DOTTED.findall(body)}
    homes |= {(x.__module__, name) for name, x in things.items() if inspect.isclass(x)}
    homes |= {("typing", name) for name in ("Any", "Literal", "Optional", "TypedDict", "Unpack")}
    imports = [f"from {home} import {name}" for home, name in sorted({*homes, ("melsy", "charts")})]
    whole = "\n".join(["# Written by tests/stub.py.", *imports, _DOTTED.sub(r"\2", body)])
    for step in (["check", "--fix-only", "--quiet"], ["format"]):
        command = [sys.executable, "-m", "ruff", *step, "--stdin-filename", str(STUB)]
        whole = subprocess.check_output(command, input=whole, encoding="utf-8")
    return whole


def _function(name, function, shared):
    signature = inspect.signature(function)
    own = signature.parameters
    is_shared = all(key in own and own[key].annotation == kind for key, kind in shared.items())
    is_shared = is_shared and all(own[key].default is not own[key].empty for key in shared)
    first, named = [], []
    for one in (one for one in own.values() if not (is_shared and one.name in shared)):
        default = "" if one.default is one.empty else " = ..."
        words = f"{one.name}: {_kind(one.annotation)}{default}"
        (named if one.kind is one.KEYWORD_ONLY else first).append(words)
    rest = ["**shared: Unpack[_Source]"] if is_shared else []
    listed = ", ".join([*first, *(["*", *named] if named else []), *rest])
    return f"def {name}({listed}) -> {_kind(signature.return_annotation)}: ..."


def _kind(annotation):
    return NAMED.get(annotation) or inspect.formatannotation(annotation)


if __name__ == "__main__":
    STUB.write_text(text(), encoding="utf-8")
