"""Many least-squares problems as one, for the solver and the covariance that serve a single gas.

Each gas or pair is a `Part` with an objective of its own. The global objective stacks their rows. A part is
differentiated only by the parameters that it has, so an evaluation costs the sum of what the parts cost.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self, cast

import numpy as np

from virialflow.arrays import Array
from virialflow.fitting.objective import Objective
from virialflow.fitting.rows import Row
from virialflow.fitting.space import Space
from virialflow.fitting.values import OnGrid
from virialflow.parameters import Bounds, Parameter, Parametrized, SearchRegion
from virialflow.sets import ParameterSet, SetOrPair

Priors = Mapping[str, tuple[float, float]]  # the mean and the standard deviation, by parameter


@dataclass(frozen=True)
class GlobalParameters(Parametrized):
    """The shared parameters and those of single gases and pairs, as one flat list."""

    declared: tuple[Parameter, ...] = field(compare=False)
    numbers: tuple[float, ...]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The parameters under their global names."""
        return self.declared

    @cached_property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its global name."""
        return {one.name: number for one, number in zip(self.declared, self.numbers, strict=True)}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        return replace(self, numbers=tuple(values.get(name, old) for name, old in self.values.items()))


class Link(NamedTuple):
    """The global parameter that one of a set follows. The set's value is `factor` times the global one."""

    name: str
    factor: float = 1.0  # differs from 1 if two sets have different length units


@dataclass(frozen=True, eq=False)
class Part:
    """A gas or a pair: its rows and its set in `objective`, and where its parameters may lie in `space`."""

    name: str
    gases: tuple[str, ...]
    objective: Objective
    links: Mapping[str, Link]  # by the parameter's name in the part's own set
    space: Space | None = None  # a pair has none, since those of its gases hold for it

    def set_at(self, values: Mapping[str, float]) -> ParameterSet:
        """Return the part's own set at some global values."""
        own = {name: link.factor * values[link.name] for name, link in self.links.items()}
        return self.objective.model.with_values(own)


class _Stacked(OnGrid):
    """The values of all parts' rows end to end, each on a grid of its own."""

    def __init__(self, parts: Sequence[Part], grid_of: Callable[[Objective], OnGrid]) -> None:
        self._grids = [(part, grid_of(part.objective)) for part in parts]

    def with_gradient(self, parameters: SetOrPair, names: Sequence[str]) -> tuple[Array, Array]:
        column_of = {name: column for column, name in enumerate(names)}
        all_values, blocks = [], []
        for part, grid in self._grids:
            free = {name: link for name, link in part.links.items() if link.name in column_of}
            values, gradient = grid.with_gradient(part.set_at(parameters.values), list(free))
            block = np.zeros((len(values), len(names)))
            for link, slopes in zip(free.values(), gradient.T, strict=True):
                block[:, column_of[link.name]] += link.factor * slopes  # both gases of a pair may follow it
            all_values.append(values)
            blocks.append(block)
        return np.concatenate(all_values), np.vstack(blocks)


@dataclass(frozen=True, eq=False)
class GlobalObjective(Objective):
    """χ² of the rows of several parts, as a function of `GlobalParameters`."""

    parts: Sequence[Part] = ()

    @cached_property
    def coarse(self) -> OnGrid:
        """The rows' values on each part's coarse grid."""
        return _Stacked(self.parts, lambda objective: objective.coarse)

    @cached_property
    def fine(self) -> OnGrid:
        """The rows' values on each part's fine grid."""
        return _Stacked(self.parts, lambda objective: objective.fine)

    def converged(self, parameters: ParameterSet, tolerance: float) -> Array:
        """Return the rows' values to a tolerance."""
        values = parameters.values
        return np.concatenate([one.objective.converged(one.set_at(values), tolerance) for one in self.parts])

    def by_part(self, values: Array) -> list[tuple[Part, Array]]:
        """Split the values of all rows among the parts."""
        ends = np.cumsum([len(part.objective.rows) for part in self.parts])
        return list(zip(self.parts, np.split(values, ends[:-1]), strict=True))


@dataclass(frozen=True)
class _JointRegion(SearchRegion):
    """The values that every form allows, where a form has rules beyond its bounds."""

    parts: Sequence[Part] = ()

    @cached_property
    def _holders(self) -> dict[str, list[tuple[Part, Space, str]]]:
        """For each global parameter, the parts whose forms have rules for it, and its name in each."""
        holders = defaultdict(list)
        for part in self.parts:
            if part.space and type(part.space.region) is not SearchRegion:
                for name, link in part.links.items():
                    holders[link.name].append((part, part.space, name))
        return dict(holders)

    @cached_property
    def coupled(self) -> tuple[str, ...]:  # type: ignore[override]
        """The global parameters whose limits depend on others."""
        holders = self._holders.items()
        return tuple(name for name, own in holders if any(n in space.region.coupled for _, space, n in own))

    def limits(self, name: str, bounds: Mapping[str, Bounds], known: Mapping[str, float]) -> Bounds:
        low, high = bounds[name]
        for part, space, own_name in self._holders.get(name, ()):
            links, factor = part.links.items(), part.links[own_name].factor
            own_known = {n: link.factor * known[link.name] for n, link in links if link.name in known}
            least, most = space.region.limits(own_name, space.bounds, {**space.fixed, **own_known})
            low, high = max(low, least / factor), min(high, most / factor)
        return low, high


@dataclass(frozen=True, eq=False)
class GlobalProblem:
    """The parts of a global fit, and its parameters with their starting values, bounds and priors."""

    parts: Sequence[Part]
    start: GlobalParameters
    shared: tuple[str, ...]
    bounds: Mapping[str, Bounds]  # of every parameter that is not held
    priors: Priors = field(default_factory=dict)
    robust: bool = False

    @property
    def gases(self) -> list[str]:
        """The names of the gases."""
        return [part.name for part in self.parts if len(part.gases) == 1]

    @cached_property
    def space(self) -> Space:
        """The box of the free parameters."""
        start = cast(ParameterSet, self.start)  # a fit only lists and changes the values
        fixed = {name: value for name, value in start.values.items() if name not in self.bounds}
        # Random starts vary the shared parameters alone: with many others, none would be plausible.
        varied = {name: ends for name, ends in self.bounds.items() if name in self.shared}
        region = _JointRegion(start, varied, parts=self.parts)
        return Space(start, self.bounds, fixed, region, {one.name: one for one in start.parameters})

    @cached_property
    def objective(self) -> GlobalObjective:
        """χ² of the parts that have rows, and of the priors."""
        parts = [part for part in self.parts if part.objective.rows]
        rows: list[Row] = [row for part in parts for row in part.objective.rows]
        deviations = np.concatenate([part.objective.targets[1][: len(part.objective.rows)] for part in parts])
        # Without deviations, the scatter of rows that state no uncertainty sets the scale of the errors.
        all_assumed = all("assumed uncertainty" in row.rules for row in rows)
        is_plain = all_assumed and all(part.objective.deviations is None for part in parts)
        return GlobalObjective(
            parts[0].objective.system,
            rows,
            self.space.start,
            self.robust,
            priors={name: prior for name, prior in self.priors.items() if name in self.bounds},
            deviations=None if is_plain else deviations,
            parts=parts,
        )

    def without(self, gas: str) -> "GlobalProblem":
        """Return the problem without the rows of a gas and its pairs.

        A parameter that no remaining row or prior bears on keeps its starting value.
        """
        return self._of([part for part in self.parts if gas not in part.gases])

    def of_gas(self, gas: str, held: Mapping[str, float]) -> "GlobalProblem":
        """Return the problem of a gas and its pairs alone, in which some parameters are held."""
        free = {name: ends for name, ends in self.bounds.items() if name not in held}
        holding = replace(self, start=self.start.with_values(held), bounds=free)
        return holding._of([part for part in self.parts if gas in part.gases])

    def _of(self, measured: Sequence[Part]) -> "GlobalProblem":
        """Keep the rows of some parts. The others stay without theirs, for the rules of their forms."""
        reached = {link.name for part in measured if part.objective.rows for link in part.links.values()}
        reached |= self.priors.keys() & set(self.shared)
        parts = [
            part if part in measured else replace(part, objective=replace(part.objective, rows=()))
            for part in self.parts
        ]
        return replace(self, parts=parts, bounds={n: ends for n, ends in self.bounds.items() if n in reached})
