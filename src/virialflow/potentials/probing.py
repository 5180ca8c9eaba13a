"""The size of any potential, and its wall in each orientation, found from its energies alone.

Fitted forms and bare charges fall to −∞ at short range. So every search comes in from far away, and all
that lies inside the first wall is core.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule.properties import Molecule
from virialflow.potentials.base import OrientedPair, Potential, Size, SphericalPotential

BARRIER_K = 500.0  # an energy that falls below zero inside a higher barrier is a flaw of the form
HIGHEST_K = 1e12  # stands for infinity
MOST_JUMPS = 12
_FOR_JUMPS = np.geomspace(0.7, 12.0, 700)  # in units of σ
_SURVEY_NM = np.geomspace(4.0, 0.03, 72)
# In units of σ. The outer steps are longer, since no barrier is thin out there.
_OUTER = np.array([2.6, 2.0, 1.65, 1.42, 1.25, 1.11, 1.0, 0.9, 0.81, 0.73, 0.65, 0.58])
_INNER = np.array([0.52, 0.46, 0.41, 0.36, 0.31, 0.26, 0.21, 0.16, 0.11, 0.06, 0.01])


class Walls(NamedTuple):
    """The distance, in each orientation, inside which a pair is never found."""

    distances_nm: Array
    barrier_K: float  # the lowest of the barriers that stand in for a wall; infinite if none does
    hard: bool  # whether the energy jumps there


def energies_of(potential: Potential, pair: OrientedPair, distances_nm: Array) -> Array:
    """Return finite energies. Where a form gives no number, they are those of a hard core."""
    with np.errstate(all="ignore"):
        return np.fmax(np.fmin(potential.energy(pair, distances_nm), HIGHEST_K), -HIGHEST_K)


@lru_cache(maxsize=64)
def size_of(potential: Potential, molecules: tuple[Molecule, Molecule]) -> Size:
    """Return σ and ε. A potential without a well has ε = 0, and σ where it reaches `BARRIER_K`."""
    if exact := potential.exact_size:
        return exact
    pair = _sample(molecules, 1 if isinstance(potential, SphericalPotential) else 15)

    def median(distances: Array) -> Array:
        energies = energies_of(potential, pair, np.repeat(distances[:, None], pair.count, axis=1))
        return np.sort(energies, axis=1)[:, pair.count // 2]

    curve = median(_SURVEY_NM)
    if not (wall := int(np.argmax(curve >= BARRIER_K))):
        name = " with ".join(dict.fromkeys(molecule.formula for molecule in molecules))
        if curve[0] >= BARRIER_K:
            raise InputError(
                f"{name}: the potential is still {curve[0]:.3g} K at 4 nm; check its length unit"
            )
        raise InputError(
            f"{name}: the potential has no wall: from 4 nm in to 0.03 nm it never rises above "
            f"{BARRIER_K:g} K; check its repulsion, its sign and its units"
        )
    well = int(np.argmin(curve[:wall]))
    level = 0.0 if curve[well] < 0 else BARRIER_K
    epsilon, distances, curve = max(-curve[well], 0.0), _SURVEY_NM[well:], curve[well:]
    for _ in range(3):  # so finely that σ is a smooth function of the parameters
        inside = max(int(np.argmax(curve >= level)), 1)
        distances = np.linspace(distances[inside - 1], distances[inside], 9)
        curve = median(distances)
    return Size(float(np.interp(level, np.maximum.accumulate(curve), distances)), float(epsilon))


@lru_cache(maxsize=16)
def _sample(molecules: tuple[Molecule, Molecule], count: int) -> OrientedPair:
    return OrientedPair.at_random(molecules, count)


@lru_cache(maxsize=64)
def jumps_of(potential: Potential, molecules: tuple[Molecule, Molecule]) -> Array:
    """Return the distances at which a spherical potential jumps, as a square well does, in rising order."""

    def at(distances: Array) -> Array:
        return energies_of(potential, _sample(molecules, 1), distances[:, None])[:, 0]

    distances = size_of(potential, molecules).sigma_nm * _FOR_JUMPS
    energies = at(distances)
    steps = np.abs(np.diff(energies))
    isolated = np.flatnonzero(steps[1:-1] > 4 * np.maximum(steps[:-2], steps[2:]) + 1e-6)[:MOST_JUMPS] + 1
    inner, outer, inside = distances[isolated], distances[isolated + 1], energies[isolated]
    for _ in range(40 if len(isolated) else 0):
        middle = (inner + outer) / 2
        is_before = np.abs(at(middle) - inside) < steps[isolated] / 2
        inner, outer = np.where(is_before, middle, inner), np.where(is_before, outer, middle)
    return outer


def find_walls(potential: Potential, pair: OrientedPair, sigma_nm: float, energy_K: float) -> Walls:
    """Return where U first reaches an energy, or else the top of the barrier before it collapses."""
    energy_K, lanes = max(energy_K, BARRIER_K), np.arange(pair.count)

    def scan(distances: Array) -> Array:
        return energies_of(potential, pair, np.repeat(distances[:, None], pair.count, axis=1))

    steps = sigma_nm * _OUTER
    energies = scan(steps)
    while (energies[0] >= energy_K).any() and steps[0] < _SURVEY_NM[0]:  # a long molecule, end to end
        further = steps[0] * 1.15 ** np.arange(4, 0, -1)
        steps, energies = np.concatenate([further, steps]), np.concatenate([scan(further), energies])
    if not (energies >= energy_K).any(axis=0).all():
        further = sigma_nm * _INNER
        steps, energies = np.concatenate([steps, further]), np.concatenate([energies, scan(further)])

    highest = np.maximum.accumulate(energies)
    stops = (energies >= energy_K) | ((highest >= BARRIER_K) & (energies < 0))
    stopped, stop = stops.any(axis=0), np.maximum(stops.argmax(axis=0), 1)
    if (energies[-1, ~stopped] < -20 * BARRIER_K).any():
        raise InputError(
            f"{pair.molecules[0].formula}: in some orientations the potential has no wall, and the pair "
            "collapses; every site that attracts needs a repulsion that shields it"
        )
    outer, inner = steps[stop - 1], steps[stop]
    reached = stopped & (energies[stop, lanes] >= energy_K)
    at_ends = energies[[stop - 1, stop], lanes]
    walls, hard = _crossing(potential, pair, energy_K, (outer, inner), at_ends, reached)
    if reached.all():
        return Walls(walls, np.inf, hard)
    peaks = highest[stop, lanes]
    tops = steps[np.argmax(energies >= peaks, axis=0)]
    walls = np.where(reached, walls, np.where(stopped, tops, steps[-1]))
    return Walls(walls, float(peaks[stopped & ~reached].min(initial=np.inf)), hard)


def _crossing(
    potential: Potential,
    pair: OrientedPair,
    energy_K: float,
    ends: tuple[Array, Array],
    at_ends: Array,
    wanted: np.ndarray,
) -> tuple[Array, bool]:
    """Narrow brackets by false position in ln U, which is nearly straight on a wall, or else by halving."""

    def height(energies: Array) -> Array:
        return np.asarray(np.log(np.maximum(energies / energy_K + 0.05, 0.01) / 1.05))

    (outer, inner), (low, high) = ends, height(at_ends)
    for step in range(48):
        share = 0.5 if step > 2 else np.clip(low / np.minimum(low - high, -1e-300), 0, 1)
        middle = outer + share * (inner - outer)
        if step == 2 and np.minimum(-low, high)[wanted].max(initial=0) < 0.3:
            return middle, False
        level = height(energies_of(potential, pair, middle[None])[0])
        if step > 2 and np.abs(level[wanted]).max(initial=0) < 0.05:
            return middle, False
        is_inside = level >= 0
        outer, low = np.where(is_inside, outer, middle), np.where(is_inside, low, level)
        inner, high = np.where(is_inside, middle, inner), np.where(is_inside, level, high)
    return outer, True
