"""Triangles of three molecules, with their energies and their weights in ∫ abc da db dc.

The sides are in order, a ≤ b ≤ c. The corners are 0, 1 and 2; a joins 0 to 1, b 0 to 2, and c 1 to 2.
Besides the energy along each side, a triangle with the angles γ has Axilrod and Teller's triple-dipole
energy between the centres, U₃ = C₉ (1 + 3 cos γ₁ cos γ₂ cos γ₃)/(abc)³.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.integration.pair import ResolvedPair
from virialflow.integration.quadrature import unit_gauss, wall_to_infinity
from virialflow.integration.quantum.all_orders import IsotropicPart, is_nearly_spherical, kinetic_constant
from virialflow.integration.third.kernel import LANES, REPLICATES
from virialflow.molecule import units
from virialflow.molecule.symmetry import SPHERE, TURNING_OVER, PointGroup
from virialflow.molecule.tensors import euler_axes
from virialflow.potentials.base import OrientedPair
from virialflow.potentials.probing import HIGHEST_K, energies_of, find_walls

WALL_IN_KT = 22.0
KNOTS = 1000  # of the spline through a sphere's energies
ROUNDED_KNOTS, ROUNDED_ORIENTATIONS = 48, 256  # of the sphere that resembles a molecule
SIDES = ((0, 1), (0, 2), (1, 2))
LENGTH = 0.6  # the median of a rule to infinity lies about this many σ beyond its start
SIZES = 8  # of each triangle's shape
SHAPES = LANES // SIZES  # that a chunk takes from each sequence
ORIENTATIONS = 13  # at each corner
MEDIAN_SIZE, SIZE_EXPONENT = 1.3, 4.4  # of the log-logistic law of c/σ
_CORNERS = ((0, 0, 1, 0), (0, 1, 2, 0), (1, 1, 2, 1))  # the two sides that meet at each, and their ends
LONDON_ENERGY_K = 0.75 * units.HARTREE  # about 20 eV; all gases but He and Ne have less


class Side:
    """A pair of molecules. If they are not spheres, it also gives a spherical potential like theirs.

    That is their free energy over the orientations, at a typical temperature.
    """

    def __init__(self, pair: ResolvedPair, temperatures_K: Array) -> None:
        self.pair, self.mean = pair, IsotropicPart.of(pair)
        self.is_spherical = pair.is_spherical or (pair.system.quantum and is_nearly_spherical(pair))
        self._wall_K = WALL_IN_KT * float(temperatures_K.max())
        self._typical_K = float(temperatures_K.min() ** 0.75 * temperatures_K.max() ** 0.25)

    @property
    def c9(self) -> float:
        """C₉ of a like pair's gas in K nm⁹: its set's, or else ¾ α C₆, with C₆ from the mean energy's tail.

        A 12–6 potential that is fitted to B(T) has up to three times the true C₆, which stands in for C₈ and
        C₁₀ as well. So C₆ is held below London's ¾ α² E, for the highest likely excitation energy E.
        """
        if (given := self.pair.sets[0].c9_K_nm9) is not None:
            return given
        alpha = self.pair.molecules[0].polarizability_nm3
        distances = self.pair.sigma_nm * np.array([5.0, 5.0 * 2**0.5])
        near, far = -self.mean.curve(distances) * distances**6
        c6 = 2 * far - near  # without C₈
        return 0.75 * alpha * float(np.clip(c6, 0, 0.75 * alpha**2 * LONDON_ENERGY_K))

    @cached_property
    def wall(self) -> tuple[float, bool]:
        """The wall of the sphere, and whether it is hard."""
        if self.is_spherical:
            return self.mean.wall(self.pair.sigma_nm, self._wall_K)
        return self._limits[0], False

    def of_sphere(self, r: Array, quantum: bool = False) -> Array:
        """Return U of the sphere, and with `quantum` also ħ²∇²U/24μk, along a new first axis."""
        wall_nm, is_hard = self.wall
        if is_hard:  # it may jump elsewhere too, and has no Laplacian
            return np.array([np.where(r > wall_nm, self.mean.curve(r), HIGHEST_K), 0 * r])
        t = np.minimum(wall_nm / r, 1)
        energies = np.where(t < 1, self._spline(t), HIGHEST_K)
        if not quantum:
            return energies[None]
        factor = kinetic_constant(self.pair.molecules) / (12 * wall_nm**2)
        return np.array([energies, np.where(t < 1, factor * self._spline(t, 2) * t**4, 0)])

    def of_molecules(self, axes: tuple[Array, Array], r: Array) -> Array:
        """Return U. No wall is sought in each orientation: a collapse shows by its depth."""
        if self.is_spherical:
            return np.asarray(self.of_sphere(r)[0])
        closest_nm, deepest_K = self._limits
        energies = energies_of(self.pair.potential, OrientedPair(self.pair.molecules, axes), r)
        return np.where((r < 0.9 * closest_nm) | (energies < 2.5 * deepest_K), HIGHEST_K, energies)

    @cached_property
    def _sample(self) -> OrientedPair:
        return OrientedPair.at_random(self.pair.molecules, ROUNDED_ORIENTATIONS)

    @cached_property
    def _limits(self) -> tuple[float, float]:
        """The closest wall and the deepest well in a sample of orientations."""
        potential, sigma = self.pair.potential, self.pair.sigma_nm
        walls = find_walls(potential, self._sample, sigma, self._wall_K).distances_nm
        wells = energies_of(potential, self._sample, walls + sigma * np.linspace(0.1, 0.6, 6)[:, None])
        return float(walls.min()), min(float(wells.min()), -1.0)

    @cached_property
    def _spline(self) -> Callable[..., Array]:
        """U of the sphere against the wall's distance over R."""
        from scipy.interpolate import CubicSpline, PchipInterpolator

        t = np.linspace(0, 1, KNOTS if self.is_spherical else ROUNDED_KNOTS)
        r = self.wall[0] / t[1:]
        if self.is_spherical:
            return CubicSpline(t, np.append(0.0, self.mean.curve(r)))
        energies = self.of_molecules(self._sample.axes, np.repeat(r[:, None], ROUNDED_ORIENTATIONS, axis=1))
        least = energies.min(axis=1)
        factors = np.exp((least[:, None] - energies) / self._typical_K).mean(axis=1)
        free = np.minimum(least - self._typical_K * np.log(factors), 2 * self._wall_K)
        return PchipInterpolator(t, np.append(0.0, free))


class Triangles(NamedTuple):
    """The arguments of the kernel."""

    energies: Array  # [row, entry, lane]
    quantum: Array | None  # what Feynman and Hibbs add to the energies, over β
    counts: tuple[int, int, int]  # of the orientations at each corner
    triple_dipole: Array  # [row, lane]: U₃/C₉
    weights: Array


def product_rule(sides: Sequence[Side], points: int, quantum: bool) -> Triangles:
    """Return a Gauss rule for spheres. It is cut at the walls, so it is exact for hard spheres."""
    wall_a, wall_b, wall_c = (side.wall[0] for side in sides)
    length, few = LENGTH * max(side.pair.sigma_nm for side in sides), points // 3
    zero = np.zeros(1)
    ends: list[Array] = [zero, zero + min(wall_c / 2, wall_a), zero + wall_a]
    _, a, da = _intervals(ends, [few, few], (length + zero, points))
    ends = [a, np.maximum(a, np.minimum(wall_c - a, wall_b)), np.maximum(a, wall_b)]
    of_b, b, db = _intervals(ends, [few, few], (length * np.maximum(a / wall_a, 1), points))
    longest = a[of_b] + b
    of_c, c, dc = _intervals([b, np.clip(wall_c, b, longest), longest], [1, 2 * points // 3])
    rows = np.minimum(np.arange(len(c) + -len(c) % LANES), len(c) - 1).reshape(-1, LANES)
    of_a, of_c = of_b[of_c[rows]], of_c[rows]

    pieces = zip(sides, (a, b, c), (of_a, of_c, rows), strict=True)
    energies = np.stack([side.of_sphere(r, quantum).take(at, axis=1) for side, r, at in pieces], axis=2)
    weights = (a * da)[of_a] * (b * db)[of_c] * (c * dc)[rows]
    weights.flat[len(c) :] = 0
    three_body = triple_dipole(a[of_a], b[of_c], c[rows])
    return Triangles(energies[0], energies[1] if quantum else None, (1, 1, 1), three_body, weights)


def _intervals(
    ends: Sequence[Array], counts: Sequence[int], beyond: tuple[Array, int] | None = None
) -> tuple[np.ndarray, Array, Array]:
    """Lay Gauss rules between the ends of many lines, and `beyond` the last with a length and a count.

    Return the line, the place and the weight of each node.
    """
    nodes, weights = [], []
    for low, high, count in zip(ends, ends[1:], counts, strict=False):
        u, du = unit_gauss(count)
        nodes.append(low[:, None] + np.outer(high - low, u))
        weights.append(np.outer(high - low, du))
    if beyond:
        rule = wall_to_infinity(beyond[1])
        nodes.append(ends[-1][:, None] + np.outer(beyond[0], 1 / rule.nodes - 1))
        weights.append(np.outer(beyond[0], rule.weights / rule.nodes**2))
    kept = (all_weights := np.hstack(weights)) > 0
    return np.nonzero(kept)[0], np.hstack(nodes)[kept], all_weights[kept]


def sampled_rule(sides: Sequence[Side], chunk: int) -> tuple[Triangles, Triangles]:
    """Return one chunk of quasi-random triangles: of the molecules, and of the spheres that resemble them.

    A point of a sequence gives a shape, a shift of the ladder of sizes, and a turn of each corner's
    orientations. Each row is one replicate, and its weights make a whole rule.
    """
    points = sobol_points(chunk.bit_length())[..., chunk * SHAPES : (chunk + 1) * SHAPES]
    shift, second, first, *angles = points.reshape(12, -1)
    b = (1 + np.sqrt(second)) / 2
    a = np.maximum(1 - b + (2 * b - 1) * first, 1e-6)
    u = np.clip((np.arange(SIZES)[:, None] + shift) / SIZES, 1e-9, 1 - 1e-9)
    c = MEDIAN_SIZE * sum(side.pair.sigma_nm for side in sides) / 3 * (u / (1 - u)) ** (1 / SIZE_EXPONENT)
    lengths, weights = (a * c, b * c, c), a * b / 4 * c**6 / (SIZE_EXPONENT * u * (1 - u) * LANES)

    heights, azimuths, spins = np.reshape(angles, (3, 3, -1))
    turns = map(euler_axes, 2 * math.pi * spins, np.arccos(2 * heights - 1), 2 * math.pi * azimuths)
    spreads = [_spread(sides[s].pair.groups[m] & sides[t].pair.groups[n]) for s, m, t, n in _CORNERS]
    axes = [np.einsum("ijn,jao->iaon", turn, spread) for turn, spread in zip(turns, spreads, strict=True)]
    along = (a * a + b * b - 1) / (2 * a)  # corner 1 is at (0, 0, a), and corner 2 at (across, 0, along)
    across = np.sqrt(np.maximum(b * b - along**2, 0))
    directions = (0 * a, 0 * a + 1), (across / b, along / b), (across, along - a)
    energies = [
        side.of_molecules(
            _facing(axes[i], axes[j], *direction), np.tile(r, axes[i].shape[2] * axes[j].shape[2])
        )
        for side, (i, j), r, direction in zip(sides, SIDES, lengths, directions, strict=True)
    ]
    rounded = [side.of_sphere(r)[0] for side, r in zip(sides, lengths, strict=True)]
    n0, n1, n2 = (spread.shape[-1] for spread in spreads)
    shared = [_by_replicate(own).reshape(REPLICATES, LANES) for own in (triple_dipole(*lengths), weights)]
    return (
        Triangles(_by_replicate(np.hstack(energies)), None, (n0, n1, n2), *shared),
        Triangles(_by_replicate(np.hstack(rounded)), None, (1, 1, 1), *shared),
    )


def _facing(first: Array, second: Array, sine: Array, cosine: Array) -> tuple[Array, Array]:
    """Return each orientation of one corner with each of another, in a frame whose z is along their side."""
    one, other = (np.array([cosine * x - sine * z, y, sine * x + cosine * z]) for x, y, z in (first, second))
    one, other = np.broadcast_arrays(one[:, :, :, None], other[:, :, None])
    return one.reshape(3, 3, -1), other.reshape(3, 3, -1)


def _by_replicate(values: Array) -> Array:
    """Turn `[size, entry × replicate × shape]` into `[replicate, entry, lane]`."""
    by_replicate = values.reshape(SIZES, -1, REPLICATES, SHAPES).swapaxes(0, 2)
    return np.ascontiguousarray(by_replicate).reshape(REPLICATES, -1, LANES)


@lru_cache(maxsize=32)
def _spread(group: PointGroup) -> Array:
    """Return orientations `[i, a, n]` on a Fibonacci spiral, over half the sphere if both ends are alike."""
    count = 1 if group == SPHERE else ORIENTATIONS
    steps, span = np.arange(count) + 0.5, 1 if group & TURNING_OVER else 2
    spin, azimuth = 2 * math.pi * 2**0.5 * steps, math.pi * (1 + 5**0.5) * steps
    return euler_axes(spin, np.arccos(1 - span * steps / count), azimuth)


@lru_cache(maxsize=16)
def sobol_points(octave: int) -> Array:
    """Return `[coordinate, replicate, point]` for the first 2^octave chunks."""
    from scipy.stats import qmc

    replicates = [qmc.Sobol(12, seed=seed).random(SHAPES * 2**octave).T for seed in range(REPLICATES)]
    return np.stack(replicates, axis=1)


def triple_dipole(a: Array, b: Array, c: Array) -> Array:
    """Return U₃/C₉ of triangles with the sides a, b and c.

    >>> float(triple_dipole(*np.ones(3)))
    1.375
    """
    aa, bb, cc = a * a, b * b, c * c
    product = aa * bb * cc
    cosines = 3 / 8 * (aa + bb - cc) * (aa + cc - bb) * (bb + cc - aa) / product
    return np.asarray((1 + cosines) / (product * a * b * c))
