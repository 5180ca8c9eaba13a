"""A gas's values as a quadratic in a few variables, which stands in for its integrals in a global fit.

Fifty refits of fifty gases would otherwise integrate each gas some hundreds of times.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.system import System
from virialflow.fitting.descent import descend
from virialflow.fitting.global_fit.problem import GlobalParameters, GlobalProblem, Link, Part, Priors
from virialflow.fitting.objective import Objective
from virialflow.fitting.results import Matrix
from virialflow.fitting.rows import Row
from virialflow.fitting.values import OnGrid
from virialflow.gas_data import Gas
from virialflow.parameters import Bounds, Parameter
from virialflow.sets import ParameterSet, SetOrPair

WithGradient = Callable[[Mapping[str, float]], tuple[Array, Array]]
PRECISE = 1e-6  # the share of the cost that a last step may gain


@dataclass(frozen=True)
class Expansion:
    """The value of each row as v + g·d + ½ d·H·d, where d is the variables' distance from `centre`."""

    centre: dict[str, float]
    values: tuple[float, ...]
    gradient: Matrix  # [row, variable]
    hessian: tuple[Matrix, ...]  # [row, variable, variable]

    @classmethod
    def of(cls, centre: Mapping[str, float], values: Array, gradient: Array, hessian: Array) -> "Expansion":
        """Return an expansion from arrays."""
        curvatures = tuple(tuple(map(tuple, one)) for one in hessian.tolist())
        return cls(dict(centre), tuple(values.tolist()), tuple(map(tuple, gradient.tolist())), curvatures)

    @classmethod
    def about(cls, centre: Mapping[str, float], step: float, function: WithGradient) -> "Expansion":
        """Expand a function. Its curvature comes from central differences of its gradient."""

        def slopes(name: str, change: float) -> Array:
            return function({**centre, name: centre[name] + change})[1]

        hessian = np.stack([(slopes(name, step) - slopes(name, -step)) / (2 * step) for name in centre], -1)
        return cls.of(centre, *function(centre), (hessian + hessian.swapaxes(1, 2)) / 2)

    def combined(self, weights: Array) -> "Expansion":
        """Return the expansion of some sums of the rows, with the `weights[sum, row]`."""
        return self.of(self.centre, *(np.tensordot(weights, part, 1) for part in self._arrays))

    def at(self, variables: Sequence[float] | Array) -> tuple[Array, Array]:
        """Return the values and their gradient."""
        values, gradient, hessian = self._arrays
        distance = np.subtract(variables, list(self.centre.values()))
        bend = hessian @ distance
        return values + (gradient + bend / 2) @ distance, gradient + bend

    @cached_property
    def _arrays(self) -> tuple[Array, Array, Array]:
        return np.array(self.values), np.array(self.gradient), np.array(self.hessian)


class _OnExpansion(OnGrid):
    """An expansion whose variables are sums of parameters, with the `weights[variable, parameter]`."""

    def __init__(self, expansion: Expansion, weights: Array) -> None:
        self._expansion, self._weights = expansion, weights

    def with_gradient(self, parameters: SetOrPair, names: Sequence[str]) -> tuple[Array, Array]:
        order = list(parameters.values)
        values, gradient = self._expansion.at(self._weights @ list(parameters.values.values()))
        return values, gradient @ self._weights[:, [order.index(name) for name in names]]


@dataclass(frozen=True, eq=False)
class _ExpandedObjective(Objective):
    expanded: OnGrid | None = None

    @cached_property
    def coarse(self) -> OnGrid:
        assert self.expanded
        return self.expanded

    @cached_property
    def fine(self) -> OnGrid:
        return self.coarse


def expanded_part(
    gas: Gas,
    rows: Sequence[Row],
    deviations: Array,
    expansion: Expansion,
    sums: Sequence[Mapping[str, float]],
) -> Part:
    """Return a gas as a part of a global fit. Each variable is one of the weighted `sums` of parameters."""
    names = list(dict.fromkeys(name for terms in sums for name in terms))
    weights = np.array([[terms.get(name, 0.0) for name in names] for terms in sums])
    model = cast(ParameterSet, _plain_numbers(dict.fromkeys(names, 0.0), (-np.inf, np.inf)))
    grid = _OnExpansion(expansion, weights)
    objective = _ExpandedObjective(System(gas.molecule), rows, model, deviations=deviations, expanded=grid)
    return Part(gas.key, (gas.key,), objective, {name: Link(name) for name in names})


def expanded_problem(
    parts: Sequence[Part],
    start: Mapping[str, float],
    shared: Sequence[str],
    bounds: Bounds,
    priors: Priors,
    robust: bool = False,
) -> GlobalProblem:
    """Return the global problem of such parts. All its parameters have the same bounds."""
    every = dict.fromkeys(start, bounds)
    return GlobalProblem(parts, _plain_numbers(start, bounds), tuple(shared), every, priors, robust)


def minimum_of(problem: GlobalProblem) -> dict[str, float]:
    """Return the values at the minimum. An expansion has no grid to refine."""
    return descend(problem.objective, problem.space, problem.space.start, gain=PRECISE).parameters.values


def _plain_numbers(values: Mapping[str, float], bounds: Bounds) -> GlobalParameters:
    declared = tuple(Parameter("1", name, bounds, "linear", name=name) for name in values)
    return GlobalParameters(declared, tuple(values.values()))
