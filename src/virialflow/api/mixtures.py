"""FORWARD"""

from functools import partial
from typing import Any

from virialflow.api.descriptions import Mixture as Mixture
from virialflow.api.descriptions import Pair as Pair
from virialflow.api.descriptions import is_written_mixture as is_written_mixture
from virialflow.api.resolve import binary_for, measurements_of

best_binary = partial(binary_for, fit_to_bundled=True)  # TEMPORARY


def as_mixture(gas: Any) -> Any:  # TEMPORARY
    """Return the gas."""
    object.__setattr__(gas, "_measurements", partial(measurements_of, gas))
    return gas
