"""What every engine is asked and what it returns, and the part that the engines for two molecules share.

An engine is made for one resolved pair and some requests, and evaluates them on any grid. To make one is
cheap, since all work that does not depend on the parameters is kept in caches. Arrays that hold a value
and its derivatives have an axis v: v = 0 is the value, and v = 1, 2, … the derivative by each parameter.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.integration.integrand import Channel, Layout
from virialflow.integration.pair import ResolvedPair, Step
from virialflow.integration.quadrature import Orientations, RadialRule, wall_to_infinity
from virialflow.integration.schedule import Request, Schedule, schedule_for
from virialflow.limits import LARGEST_EXPONENT
from virialflow.polarizability.base import PointSeries


class Grid(NamedTuple):
    """A rule, or a number of points, for the orientations and for the distance.

    The integrals are done at `thermal` temperatures in each factor of `panel_ratio`, and interpolated in
    between. With None they are done at every temperature.
    """

    angular: int | Orientations
    radial: int | RadialRule
    thermal: int | None = None
    panel_ratio: float = 4.0

    @property
    def radial_rule(self) -> RadialRule:
        """The rule for the distance."""
        return wall_to_infinity(self.radial) if isinstance(self.radial, int) else self.radial


class Values(NamedTuple):
    """The terms of one request on one grid, with no estimate of the error."""

    names: list[str]
    terms: Array  # [temperature, term, v]
    total: Array  # [temperature, v]; in a cold quantum gas the terms cancel too far to be summed
    orders: dict[str, int]  # of each term, in the series that `max_order` cuts off
    overflowed: np.ndarray  # [temperature]: the Boltzmann factor was held down, so the values are wrong
    barrier_K: float = math.inf  # the lowest barrier that had to stand in for a wall
    size: Array | float = 1.0  # the order of magnitude of a derivative of B, as a multiple of B's
    remainder: Array | None = None  # [temperature]: the error of an all-order B that no finer grid shows

    @property
    def values(self) -> Array:
        """The terms `[temperature, term]`, without their derivatives."""
        return self.terms[..., 0]


@dataclass(frozen=True, eq=False)
class Estimate:
    """A number at each temperature, with its estimated integration error and its derivatives."""

    value: Array
    error: Array
    gradient: Array  # [temperature, parameter], for the parameters that were asked for


@dataclass(frozen=True, eq=False)
class Coefficient(Estimate):
    """A virial coefficient at each temperature, and the terms that sum to it."""

    effect: str
    unit: str
    temperatures_K: Array
    wavelength_nm: float | None
    terms: dict[str, Estimate]
    last_order: Array  # the sum of the terms with the highest power of 1/R; zero for B(T)
    converged: np.ndarray  # whether the tolerance was met
    grid: Grid


class Engine(ABC):
    """Evaluates some requests for one pair. Without `by_term` there is one nameless term, which is faster."""

    most_orientations = 1_000_000  # that refinement may ask for

    def __init__(self, pair: ResolvedPair, requests: Sequence[Request], by_term: bool = False) -> None:
        self.pair, self.requests, self.by_term = pair, tuple(requests), by_term
        self.electromagnetic = any(EFFECTS[request.effect].electromagnetic for request in requests)

    @abstractmethod
    def evaluate(self, grid: Grid, gradient: Sequence[str] = ()) -> list[Values]:
        """Return the terms of each request, with their derivatives by the parameters named in `gradient`."""

    def totals(self, grid: Grid, gradient: Sequence[str] = ()) -> tuple[Array, Array]:
        """Return the totals of all requests end to end, and their derivatives `[point, parameter]`."""
        totals = np.concatenate([result.total for result in self.evaluate(grid, gradient)])
        return totals[:, 0], totals[:, 1:]

    def orientations(self, grid: Grid) -> Orientations:
        """Return the orientations of a grid, less those that the pair's symmetry makes needless."""
        if isinstance(grid.angular, Orientations):
            return grid.angular
        with_tensors = self.electromagnetic or (self.pair.system.quantum and not self.pair.is_spherical)
        return self.pair.orientations(grid.angular, with_tensors)

    @property
    def converges_unevenly(self) -> bool:
        """Whether two successive grids often agree by chance, so that one step says little of the rate."""
        return False

    @property
    def parts(self) -> Sequence["Engine"]:
        """The engines that share the requests, each of which is refined by itself."""
        return (self,)

    def self_refined(self, tolerance: float, gradient: Sequence[str]) -> list[Coefficient] | None:
        """Return the coefficients to a tolerance, if this engine has an error control of its own."""
        return None


class Integrals(NamedTuple):
    """The integrals at the temperatures of a schedule, before the polarizability's strengths scale them."""

    sums: Array  # [node, level, output, v, power of 1/T], where level l holds βˡ ∂ˡ/∂βˡ
    layout: dict[Channel, Layout]
    strength_powers: Array  # [output, strength]
    least_energy_K: float
    barrier_K: float = math.inf


class PairEngine(Engine):
    """An engine for the integrals over two molecules. A subclass does them, and this class sums them up."""

    def evaluate(self, grid: Grid, gradient: Sequence[str] = ()) -> list[Values]:
        """Integrate at a few temperatures, and interpolate to those of each request."""
        schedule = self.schedule(grid)
        return self.assemble(schedule, self.integrate(grid, schedule, gradient), gradient)

    def schedule(self, grid: Grid) -> Schedule:
        """Return the channels and the temperatures at which to integrate."""
        return schedule_for(self.pair.system, self.requests, grid.thermal, grid.panel_ratio)

    @abstractmethod
    def integrate(self, grid: Grid, schedule: Schedule, gradient: Sequence[str]) -> Integrals:
        """Integrate every channel of a schedule over the orientations and the distance."""

    def step(self, name: str) -> Step:
        """Return the finite difference that shows how a parameter changes the polarizability's strengths."""
        return self.pair.step(name)

    def assemble(self, schedule: Schedule, integrals: Integrals, gradient: Sequence[str]) -> list[Values]:
        """Multiply the integrals by their powers of 1/T and their strengths, and form each request."""
        leibniz = schedule.leibniz[..., : integrals.sums.shape[-1]]
        at_nodes = np.einsum("klovp,dlkp->kdov", integrals.sums, leibniz)
        if self.electromagnetic and not isinstance(self.pair.polarizability, PointSeries):
            at_nodes = self._scaled(at_nodes, integrals.strength_powers, list(map(self.step, gradient)))
        results = []
        for channel, temperatures, nodes, weights, size in schedule.stencils:
            outputs, names, orders, merging = integrals.layout[schedule.channels[channel]]
            terms = np.einsum("tkd,tkdov->tov", weights, at_nodes[nodes, : weights.shape[-1], outputs])
            terms = terms if merging is None else merging @ terms
            overflowed = temperatures < -integrals.least_energy_K / LARGEST_EXPONENT
            total = terms.sum(axis=1)
            results.append(Values(names, terms, total, orders, overflowed, integrals.barrier_K, size))
        return results

    def _scaled(self, outputs: Array, powers: Array, steps: Sequence[Step]) -> Array:
        """Multiply `[..., output, v]` by the strengths of the polarizability, by the product rule."""
        pairs, sizes = [self.pair, *(step.pair for step in steps)], [step.size for step in steps]
        strengths = np.array([one.polarizability.strengths(one.sigma_nm) for one in pairs])
        factors = (strengths ** powers[:, None]).prod(axis=-1)
        scaled: Array = outputs * factors[:, :1]
        scaled[..., 1:] += outputs[..., :1] * ((factors[:, 1:] - factors[:, :1]) / sizes)
        return scaled
