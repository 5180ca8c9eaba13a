"""A model that is yet to be fitted, its priors, and what its own error adds to the rows' uncertainties."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from virialflow.sets import Allowance, ParameterSet


class Prior(NamedTuple):
    """A normal prior, which counts in χ² as one more measurement of its parameter."""

    mean: float
    deviation: float
    reach: float = 5.0  # the default bounds lie this many deviations from the mean


class Model(NamedTuple):
    """A set whose values are yet to be fitted, and the priors of some of its parameters."""

    start: "ParameterSet"
    priors: Mapping[str, Prior] = {}
    free: tuple[str, ...] = ()  # the parameters that a fit with priors adjusts; by default all


def row_allowances() -> tuple["Allowance", ...]:
    """Return the least error that a fit with priors grants its model, in each effect that it is fitted to."""
    from virialflow.effects.entries import EFFECTS
    from virialflow.sets import Allowance

    return (
        *(Allowance(effect, 0.002, 0.02) for effect in ("pressure", "acoustic")),
        *(Allowance(name, 0.05) for name, effect in EFFECTS.items() if effect.electromagnetic),
    )
