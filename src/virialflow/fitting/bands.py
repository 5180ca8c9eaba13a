"""The uncertainty of anything that is computed from a fitted set.

Three parts add in quadrature, on each side of the value:

- dᵀVd, with the gradient d and the covariance V of the parameters that the data determine well;
- the envelope of the values along the χ² valley, for any loose parameters;
- the change when each molecular property is raised by its uncertainty, and the set is refitted.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from virialflow.arrays import Array
from virialflow.effects.system import System
from virialflow.fitting.propagation import ONE_SIGMA, Covariance
from virialflow.fitting.results import FittedSet
from virialflow.fitting.values import band_grid
from virialflow.gas_data import Gas, Variation
from virialflow.integration.control import engine_for
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule
from virialflow.pairs import resolve_pair
from virialflow.sets import ParameterSet

STEP = 0.05  # of the central differences, in standard errors
_SI_UNITS = {"dipole": "C m", "quadrupole": "C m2", "static_polarizability": "C2 m2/J"}

Source = Literal["fit", "property", "model", "miss", "k12", "measured", "reading", "integration"]


class Input(NamedTuple):
    """An input that is one number, with its standard uncertainty. A reading has a value for each state."""

    value: float | Array
    uncertainty: float
    unit: str


class Contribution(NamedTuple):
    """The change of a quantity when one independent input moves by its standard uncertainty.

    It keeps its sign, so that its outer product with itself is the input's share of the covariance. A fit has
    several, one for each independent direction of its parameters.
    """

    source: Source
    gas: str  # or the pair, as `N2-CO2`
    name: str  # of the property, or of the effect that has the allowance
    change: Array
    input: Input | None = None

    @property
    def label(self) -> str:
        """Its name in a budget, such as `property: CO2 quadrupole 33`."""
        detail = f"{self.gas} {'' if self.name == self.source else self.name}".strip()
        return f"{self.source}: {detail}" if detail else self.source

    def part(self, index: int | slice) -> "Contribution":
        """Return the contribution to some of the values."""
        return self._replace(change=self.change[index])


@dataclass(frozen=True, eq=False)
class Band:
    """Values with their standard uncertainty, the ends of their 68 % band, and what those are made of."""

    value: Array
    uncertainty: Array
    low: Array
    high: Array
    contributions: tuple[Contribution, ...] = ()  # in quadrature, they add up to the uncertainty

    @classmethod
    def of(cls, value: Array, contributions: Sequence[Contribution]) -> "Band":
        """Return the symmetric band of some contributions."""
        spread = _in_quadrature(value, contributions)
        return cls(value, spread, value - spread, value + spread, tuple(contributions))

    def centred_on(self, value: ArrayLike) -> "Band":
        """Return the same band around more exact values."""
        exact = np.asarray(value, dtype=float)
        return replace(
            self, value=exact, low=exact + self.low - self.value, high=exact + self.high - self.value
        )

    def part(self, index: slice) -> "Band":
        """Return the band of some of the values."""
        contributions = tuple(one.part(index) for one in self.contributions)
        return Band(
            self.value[index], self.uncertainty[index], self.low[index], self.high[index], contributions
        )

    def combined(self, other: "Band") -> "Band":
        """Add an independent band of the same quantity, such as that due to the second gas of a pair."""
        below = np.hypot(self.value - self.low, other.value - other.low)
        above = np.hypot(self.high - self.value, other.high - other.value)
        uncertainty = np.hypot(self.uncertainty, other.uncertainty)
        contributions = self.contributions + other.contributions
        return Band(self.value, uncertainty, self.value - below, self.value + above, contributions)


def band(fitted: FittedSet, gas: Gas, quantity: Callable[[Molecule, ParameterSet], ArrayLike]) -> Band:
    """Return the band of any function of the molecule and its parameters, of any shape.

    Only differences of the function matter, so it may use a coarse, fixed grid. Where it is NaN at
    a point of the valley, that point is passed over.
    """
    best, budget = fitted.parameter_set, fitted.budget

    def at(parameters: ParameterSet, molecule: Molecule = gas.molecule) -> Array:
        return np.asarray(quantity(molecule, parameters), dtype=float)

    value = at(best)
    size, freedom = len(budget.linear), fitted.degrees_of_freedom or math.inf
    covariance = Covariance(np.reshape(budget.covariance, (size, size)), freedom)
    t = covariance.coverage_factor(ONE_SIGMA)
    slopes = _along_axes(at, best, budget.linear, covariance) if size else []
    linear = [Contribution("fit", gas.key, "", change) for change in slopes]
    properties = [
        of_property(gas, one, at(budget.refits.get(one.name, best), one.molecule) - value)
        for one in gas.variations
    ]
    changes = np.array([np.zeros_like(value), *(at(point) - value for point in budget.valley_sets)])
    below, above = -np.fmin.reduce(changes), np.fmax.reduce(changes)
    # The envelope gives the valley's share of the uncertainty, and its points how the values move together.
    changes = np.nan_to_num(changes)
    length = np.linalg.norm(changes, axis=0)
    scale = (below + above) / (2 * t) / np.where(length > 0, length, 1.0)
    valley = [Contribution("fit", gas.key, "", scale * change) for change in changes[1:]]
    rest = (t * _in_quadrature(value, linear)) ** 2 + _in_quadrature(value, properties) ** 2
    whole = Band.of(value, [*linear, *valley, *properties])
    return replace(whole, low=value - np.sqrt(below**2 + rest), high=value + np.sqrt(above**2 + rest))


def of_property(gas: Gas, variation: Variation, change: Array) -> Contribution:
    """Return the contribution of a molecular property. Its input is the component that moves the most."""
    own, varied = gas.molecule, variation.molecule
    tensors = [(getattr(own, name), getattr(varied, name), unit) for name, unit in _SI_UNITS.items()]
    tensors += [
        (before.polarizability, after.polarizability, "C2 m2/J")
        for before, after in zip(own.optical_polarizabilities, varied.optical_polarizabilities, strict=False)
    ]
    moved, given = [one for one in tensors if one[0] != one[1]], None
    if len(moved) == 1:
        ((before, after, unit),) = moved
        steps = [b - a for a, b in zip(before, after, strict=False)]
        if (step := max(steps)) > 0:
            given = Input(before[steps.index(step)], step, unit)
    return Contribution("property", gas.key, variation.name, change, given)


def _in_quadrature(value: Array, contributions: Sequence[Contribution]) -> Array:
    return np.asarray(np.sqrt(sum((one.change**2 for one in contributions), np.zeros_like(value))))


def coefficient_bands(fitted: FittedSet, gas: Gas, requests: Sequence[Request]) -> list[Band]:
    """Return the band of each request, on a coarse grid; `Band.centred_on` moves it to exact values."""
    system = System(gas.molecule, max_order=fitted.max_order, quantum=fitted.quantum)
    grid = band_grid(system, fitted.parameter_set)

    def values(request: Request, molecule: Molecule, parameters: ParameterSet) -> Array:
        pair = resolve_pair(replace(system, molecule=molecule), parameters)
        return engine_for(pair, [request]).totals(grid)[0]

    return [band(fitted, gas, partial(values, request)) for request in requests]


def _along_axes(
    at: Callable[[ParameterSet], Array], best: ParameterSet, names: Sequence[str], covariance: Covariance
) -> list[Array]:
    """Return the change for one standard error along each principal axis of the covariance.

    Those errors are independent, and central differences along them lose no digits to correlations.
    """
    variances, axes = np.linalg.eigh(covariance.correlation)
    steps = STEP * (covariance.standard_errors[:, None] * axes * np.sqrt(np.maximum(variances, 1e-16))).T

    def moved(step: Array) -> ParameterSet:
        return best.with_values({n: best.values[n] + h for n, h in zip(names, step.tolist(), strict=True)})

    return [(at(moved(step)) - at(moved(-step))) / (2 * STEP) for step in steps]
