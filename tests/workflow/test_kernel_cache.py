"""A kernel is compiled again when anything in it changes, and only then."""

import importlib
import sys

import pytest
from workflow.projects import call, write

FILES = {
    "wells/__init__.py": "",
    "wells/constants.py": "DEPTH = 2.0\nUNUSED = 1\n",
    "wells/parts.py": """
from typing import NamedTuple
import numpy as np
from virialflow.compiled import inlined
TABLE = np.array([1.0, 10.0])
class Ends(NamedTuple):
    low: float; high: float
@inlined
def shifted(x):
    return x + 100.0 * TABLE[1]
""",
    "wells/kernel.py": '''
from virialflow.compiled import compiled
from wells import constants
from wells.parts import Ends, shifted
@compiled
def depth(ends):
    """Return a depth."""
    return shifted(ends.low) * constants.DEPTH + LATER
LATER = 0.5
''',
}


@pytest.fixture
def evaluate(tmp_path, monkeypatch):
    """Return a function that imports the package afresh, and gives the value and whether it was compiled."""
    for name, text in FILES.items():
        write(tmp_path / name, text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python's own cache misses edits within a second

    def evaluate():
        module = importlib.import_module("wells.kernel")
        value = module.depth(module.Ends(low=1.0, high=3.0))
        for name in [name for name in sys.modules if name.partition(".")[0] == "wells"]:
            del sys.modules[name]
        return value, bool(module.depth.stats.cache_misses)

    return evaluate


def test_a_kernel_follows_all_that_is_in_it_and_nothing_else(evaluate, tmp_path):
    assert evaluate() == (2002.5, True)
    for name, old, new, expected in [
        ("kernel", "@compiled", "OTHER = 1\n\n@compiled", (2002.5, False)),
        ("kernel", "Return a depth.", "Return the depth.", (2002.5, False)),
        ("constants", "UNUSED = 1", "UNUSED = 2", (2002.5, False)),
        ("parts", "100.0", "200.0", (4002.5, True)),
        ("parts", "10.0]", "20.0]", (8002.5, True)),
        ("constants", "2.0", "1.0", (4001.5, True)),
        ("kernel", "0.5", "0.25", (4001.25, True)),
        ("parts", "low: float; high: float", "high: float; low: float", (4001.25, True)),
    ]:
        file = tmp_path / f"wells/{name}.py"
        file.write_text(file.read_text().replace(old, new))
        assert evaluate() == expected, f"after {old!r} became {new!r}; see virialflow/kernel_cache.py"


def test_another_process_finds_the_kernel(evaluate, tmp_path):
    evaluate()
    code = "from wells.kernel import *; depth(Ends(1.0, 3.0)); print(len(depth.stats.cache_hits))"
    assert call([sys.executable, "-c", code], tmp_path, PYTHONHASHSEED="7").strip() == "1"
