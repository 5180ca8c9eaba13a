"""TEMPORARY, for benchmarks/interval_coverage.py."""

from typing import Any

from virialflow.fitting.set_table import EXTENDED, SET_TABLE
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Molecule


def default_priors(molecule: Molecule) -> dict[str, Any]:
    """TEMPORARY."""
    global MODEL
    model: Any = SET_TABLE[EXTENDED].model(Gas("", molecule))
    MODEL = model.start
    return {key: prior[:2] for key, prior in model.priors.items()}


MODEL: Any = None
