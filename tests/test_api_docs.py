"""Every public function and class explains each of its parameters."""

import inspect
import re
from importlib import import_module
from types import SimpleNamespace

import pytest

from melsy.options.keywords import explained


def documented(public):
    """The names that are explained. One entry may explain several, as `ara, rra` does."""

    def apart(entry):
        return "".join(f"{name}\n{entry[2]}" for name in entry[1].split(", "))

    texts = (inspect.cleandoc(x.__doc__ or "") for x in getattr(public, "__mro__", [public]))
    shared = r"^(\w+(?:, \w+)+)\n((?: +.*\n)+)"
    split = (re.sub(shared, apart, text + "\n", flags=re.MULTILINE) for text in texts)
    return {name for text in split for name in explained(SimpleNamespace(__doc__=text))}


@pytest.mark.parametrize("package", ["melsy", "melsy.charts", "decision", "posteriors", "priors"])
def test_every_parameter_is_explained(package):
    module, missing = import_module(package), []
    for name in module.__all__:
        public = getattr(module, name)
        if inspect.ismodule(public) or (inspect.isclass(public) and issubclass(public, Exception)):
            continue
        unexplained = set(inspect.signature(public).parameters) - documented(public)
        missing += [f"{name}({parameter})" for parameter in sorted(unexplained)]
    assert missing == []
