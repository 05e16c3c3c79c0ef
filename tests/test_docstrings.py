"""Every example in a docstring gives what it shows."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

pytestmark = pytest.mark.stack  # the stacks' NumPy and ArviZ differ


def modules_with_examples(package):
    """Told from their text, so that no other module need be imported."""
    folder = Path(import_module(package).__file__).parent
    for path in sorted(folder.rglob("*.py")):
        if ">>> " in path.read_text(encoding="utf-8"):
            parts = path.relative_to(folder.parent).with_suffix("").parts
            yield ".".join(parts).removesuffix(".__init__")


@pytest.mark.parametrize("package", ["melsy", "decision", "posteriors", "priors"])
def test_examples(package):
    names = list(modules_with_examples(package))
    assert names
    for name in names:
        failed, attempted = doctest.testmod(import_module(name), verbose=False)
        assert attempted > 0, f"doctest cannot reach the example in {name}"
        assert failed == 0, name
