"""Quadrature rules: for the mean over the orientations of two molecules, and for their distance."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule.symmetry import MIRRORS, SPHERE, TURNING_OVER, PointGroup, axis_order
from virialflow.molecule.tensors import X, Z, composed, euler_axes, rotation

STRETCH = 0.4


class Rule(NamedTuple):
    """Nodes along the last axis, and weights that sum to 1."""

    nodes: Array
    weights: Array


def midpoints(count: int, period: float) -> Rule:
    """Return the midpoint rule on (0, period), which converges exponentially for a periodic function."""
    return Rule((np.arange(count) + 0.5) * period / count, np.full(count, 1 / count))


@dataclass(frozen=True, eq=False)
class Orientations:
    """Every pose of one molecule with every pose of the other, at every twist about the line of centres.

    The second molecule is turned over about x before its twist, so that to exchange two like
    molecules is to exchange their poses. With `exchange`, each pair of poses is taken only once.
    Each of `turns` then rotates the whole pair about z, which only a laboratory frame can tell.
    """

    first: Rule
    second: Rule
    twists: Rule
    exchange: bool = False
    turns: tuple[float, ...] = (0.0,)

    @cached_property
    def size(self) -> int:
        """The number of orientations in one turn."""
        return int(self._row_starts[-1]) * len(self.twists.weights)

    def take(self, indices: np.ndarray) -> tuple[Array, Array, Array]:
        """Return the axes of both molecules, and the weights in one turn, of some orientations."""
        pair, twist = np.divmod(indices, len(self.twists.weights))
        i = np.searchsorted(self._row_starts, pair, side="right") - 1
        j = pair - self._row_starts[i] + (i if self.exchange else 0)
        weights = self.first.weights[i] * self.second.weights[j] * self.twists.weights[twist]
        if self.exchange:
            weights = np.where(i == j, weights, 2 * weights)
        twisted = composed(rotation(Z, self.twists.nodes), rotation(X, math.pi)).take(twist, axis=-1)
        second = composed(twisted, self.second.nodes.take(j, axis=-1))
        return self.first.nodes.take(i, axis=-1), second, weights / len(self.turns)

    @cached_property
    def _row_starts(self) -> np.ndarray:
        rows, columns = len(self.first.weights), len(self.second.weights)
        lengths = columns - np.arange(rows) if self.exchange else np.full(rows, columns)
        return np.concatenate([[0], np.cumsum(lengths)])


@lru_cache(maxsize=128)
def reduced_orientations(
    groups: tuple[PointGroup, PointGroup],
    like: bool,
    points: int,
    laboratory: bool = False,
    narrow: bool = False,
) -> Orientations:
    """Return a rule with an even number of `points` in each polar angle, cut down by symmetry.

    With `laboratory` the energy depends on the direction of x, and with `narrow` so strongly that its
    wells are narrow in azimuth.
    """
    if groups == (SPHERE, SPHERE) and points:
        return reduced_orientations(groups, like, 0)  # one object, so that all grids share their work
    azimuths = points if narrow else points // 2  # in half a turn
    if SPHERE in groups:
        twists = midpoints(1, math.pi)
    elif all(group & MIRRORS for group in groups):  # the pair's mirror image has the opposite twist
        twists = midpoints(azimuths, math.pi)
    else:
        twists = midpoints(2 * azimuths, 2 * math.pi)
    turns = midpoints(azimuths if laboratory else 1, math.pi)
    first, second = (poses_of(group, points, points) for group in groups)
    return Orientations(first, second, twists, like, tuple(turns.nodes))


def poses_of(group: PointGroup, points: int, spin_points: float) -> Rule:
    """Return Gauss–Legendre nodes in cos θ, each with a ring of spins that shrinks towards the poles.

    The rings are those that suit a round molecule with `spin_points` nodes in cos θ.
    An angle that does not matter takes the value at which Hohls's shape terms equal their means.
    """
    if group == SPHERE:
        return Rule(euler_axes(np.array([math.pi / 4]), np.array([math.acos(3**-0.5)])), np.ones(1))
    cosines, weights = np.polynomial.legendre.leggauss(points)
    if group & TURNING_OVER:  # both ends are alike
        cosines, weights = cosines[points // 2 :], 2 * weights[points // 2 :]
    order = axis_order(group)
    rings = []
    for cosine in cosines:
        count = math.ceil(2 * (math.ceil(0.7 * spin_points * math.sqrt(1 - cosine**2)) + 2) / order)
        rings.append(midpoints(1, math.pi / 2) if "C∞" in group else midpoints(count, 2 * math.pi / order))
    counts = [len(ring.nodes) for ring in rings]
    spins, spin_weights = map(np.concatenate, zip(*rings, strict=True))
    axes = euler_axes(spins, np.repeat(np.arccos(cosines), counts))
    return Rule(axes, spin_weights * np.repeat(weights / 2, counts))


@dataclass(frozen=True, eq=False)
class RadialRule:
    """Nodes t and their weights in ∫ dt.

    t is R_w/R, where R_w is each orientation's own wall: the distance at which U is `wall_in_kT`
    times kT. Inside it the Boltzmann factor counts as zero, and the core is added analytically.
    If `wall_in_kT` is zero, t is 1/R in nm⁻¹, and all outside the nodes is left out.
    """

    nodes: Array
    weights: Array
    wall_in_kT: float

    def from_on(self, least_t: float) -> tuple[Array, Array]:
        """Return the nodes above some t, and their weights.

        The outermost takes the weights of those left out, since an integrand need not vanish at t = 0.
        """
        first = int(np.searchsorted(self.nodes, least_t))
        return self.nodes[first:], np.append(self.weights[: first + 1].sum(), self.weights[first + 1 :])


@lru_cache
def wall_to_infinity(points: int) -> RadialRule:
    """Return a Gauss–Legendre rule, stretched to put most nodes in the well and on the wall.

    The wall rises with the number of points, so that two rules differ by the core's error too.
    """
    u, weights = unit_gauss(points)
    nodes, slopes = u + STRETCH * u * (1 - u), 1 + STRETCH * (1 - 2 * u)
    return RadialRule(nodes, weights * slopes, wall_in_kT=8 + points / 4)


def between(inner_nm: float, outer_nm: float, points: int) -> RadialRule:
    """Return the Gauss–Legendre rule in R between two distances, with no core and no tail."""
    u, weights = unit_gauss(points)
    distances = inner_nm + (outer_nm - inner_nm) * u
    return RadialRule(1 / distances, weights * (outer_nm - inner_nm) / distances**2, wall_in_kT=0)


@lru_cache
def unit_gauss(points: int) -> tuple[Array, Array]:
    """Return the Gauss–Legendre nodes and weights between 0 and 1."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2
