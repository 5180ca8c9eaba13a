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

import numpy as np
from numpy.typing import ArrayLike

from virialflow.arrays import Array
from virialflow.effects.system import System
from virialflow.fitting.propagation import ONE_SIGMA, Covariance
from virialflow.fitting.results import FittedSet
from virialflow.fitting.values import band_grid
from virialflow.gas_data import Gas
from virialflow.integration.control import engine_for
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule
from virialflow.pairs import resolve_pair
from virialflow.sets import ParameterSet

STEP = 0.05  # of the central differences, in standard errors


@dataclass(frozen=True, eq=False)
class Band:
    """Values with their standard uncertainty, and the ends of their 68 % band."""

    value: Array
    uncertainty: Array
    low: Array
    high: Array

    def centred_on(self, value: ArrayLike) -> "Band":
        """Return the same band around more exact values."""
        exact = np.asarray(value, dtype=float)
        return Band(exact, self.uncertainty, exact + self.low - self.value, exact + self.high - self.value)

    def combined(self, other: "Band") -> "Band":
        """Add an independent band of the same quantity, such as that due to the second gas of a pair."""
        below = np.hypot(self.value - self.low, other.value - other.low)
        above = np.hypot(self.high - self.value, other.high - other.value)
        uncertainty = np.hypot(self.uncertainty, other.uncertainty)
        return Band(self.value, uncertainty, self.value - below, self.value + above)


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
    linear = covariance.propagate(_gradient(at, best, budget.linear, covariance)) if size else 0 * value
    changes = [np.zeros_like(value), *(at(point) - value for point in budget.valley_sets)]
    below, above = -np.fmin.reduce(changes), np.fmax.reduce(changes)
    properties = sum((at(budget.refits.get(v.name, best), v.molecule) - value) ** 2 for v in gas.variations)
    t = covariance.coverage_factor(ONE_SIGMA)
    rest = (t * linear) ** 2 + properties
    uncertainty = np.sqrt(linear**2 + ((below + above) / (2 * t)) ** 2 + properties)
    return Band(value, uncertainty, value - np.sqrt(below**2 + rest), value + np.sqrt(above**2 + rest))


def coefficient_bands(fitted: FittedSet, gas: Gas, requests: Sequence[Request]) -> list[Band]:
    """Return the band of each request, on a coarse grid; `Band.centred_on` moves it to exact values."""
    system = System(gas.molecule, max_order=fitted.max_order, quantum=fitted.quantum)
    grid = band_grid(system, fitted.parameter_set)

    def values(request: Request, molecule: Molecule, parameters: ParameterSet) -> Array:
        pair = resolve_pair(replace(system, molecule=molecule), parameters)
        return engine_for(pair, [request]).totals(grid)[0]

    return [band(fitted, gas, partial(values, request)) for request in requests]


def _gradient(
    at: Callable[[ParameterSet], Array], best: ParameterSet, names: Sequence[str], covariance: Covariance
) -> Array:
    """Take central differences along the covariance's principal axes, so correlations cost no digits."""
    variances, axes = np.linalg.eigh(covariance.correlation)
    steps = STEP * (covariance.standard_errors[:, None] * axes * np.sqrt(np.maximum(variances, 1e-16))).T

    def moved(step: Array) -> ParameterSet:
        return best.with_values({n: best.values[n] + h for n, h in zip(names, step.tolist(), strict=True)})

    differences = np.stack([(at(moved(step)) - at(moved(-step))) / 2 for step in steps], axis=-1)
    return np.asarray(differences @ np.linalg.inv(steps).T)
