"""The engine for B(T) to all orders in ħ, for spherical pairs and for hydrogen.

The series serves wherever its estimated remainder is below the accuracy of the grid, and the exact trace
elsewhere. They are blended where that remainder rises from 1 to `BLENDED` times the accuracy.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.constants import Avogadro, gram, hbar

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.integration.engine import Engine, Grid, PairEngine, Values
from virialflow.integration.pair import ResolvedPair
from virialflow.integration.quadrature import reduced_orientations, wall_to_infinity
from virialflow.integration.quantum.spheres import STENCIL, Box, Well, panels, wigner_kirkwood
from virialflow.integration.schedule import Schedule
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule
from virialflow.molecule.symmetry import SPHERE, PointGroup
from virialflow.potentials.base import InversePowers, OrientedPair, Potential, SphericalPotential
from virialflow.potentials.probing import HIGHEST_K, energies_of, find_walls, jumps_of

_INWARDS = np.geomspace(1.0, 0.02, 128)  # in units of σ
HIGHER_ORDERS, EXCHANGE = "quantum_higher_orders", "quantum_exchange"
HEAVIEST_HYDROGEN = 7.0  # g/mol
BLENDED = 2.0
MOST_DIGITS = 8.0
JUMP_ERROR = 5e-5  # of the finest grid, where the energy jumps as in a square well
WALL_IN_KT = 35.0  # the third order holds (U/kT)⁶ e^(−U/kT)
WALL_IN_ZERO_POINT = 1e4  # in D/σ²: no wave tunnels that far


@dataclass(frozen=True)
class IsotropicPart(SphericalPotential):
    """The mean of a pair's energy over its orientations."""

    averaged: Potential | InversePowers  # the mean itself, where the form can give it
    molecules: tuple[Molecule, Molecule]
    groups: tuple[PointGroup, PointGroup]

    def __post_init__(self) -> None:
        pass  # it has no bounds to check

    @classmethod
    def of(cls, pair: ResolvedPair) -> "IsotropicPart":
        """Return that of a pair."""
        molecules, groups = pair.molecules, pair.groups
        mean = pair.potential.mean_powers(*_orientations(molecules, groups), pair.system.omitted_energies)
        return cls(mean or pair.potential, molecules, groups)

    def curve(self, r: Array) -> Array:
        """Return U/k in K, held below that of a hard core."""
        if isinstance(self.averaged, InversePowers):
            strengths, powers = np.array(self.averaged)
            energies = strengths @ np.exp(-powers[:, None] * np.log(r.ravel()))
            return np.asarray(np.minimum(energies, HIGHEST_K)).reshape(r.shape)
        pair, weights = _orientations(self.molecules, self.groups)
        distances = np.repeat(r.reshape(-1, 1), pair.count, axis=1)
        return np.asarray(energies_of(self.averaged, pair, distances) @ weights).reshape(r.shape)

    def wall(self, sigma_nm: float, energy_K: float) -> tuple[float, bool]:
        """Return about where the energy reaches a height, and whether it jumps there."""
        if isinstance(self.averaged, InversePowers):
            distances = sigma_nm * _INWARDS
            return float(np.interp(energy_K, np.maximum.accumulate(self.curve(distances)), distances)), False
        walls = find_walls(self, _orientations(self.molecules, (SPHERE, SPHERE))[0], sigma_nm, energy_K)
        return float(walls.distances_nm[0]), walls.hard


@lru_cache(maxsize=32)
def _orientations(
    molecules: tuple[Molecule, Molecule], groups: tuple[PointGroup, PointGroup]
) -> tuple[OrientedPair, Array]:
    rule = reduced_orientations(groups, False, 6)
    first, second, weights = rule.take(np.arange(rule.size))
    return OrientedPair(molecules, (first, second)), weights


def is_nearly_spherical(pair: ResolvedPair) -> bool:
    """Whether each molecule is a sphere or a hydrogen, whose rotation averages its shape away."""
    pairs = zip(pair.groups, pair.molecules, strict=True)
    return all(group == SPHERE or one.molar_mass_g_mol < HEAVIEST_HYDROGEN for group, one in pairs)


def kinetic_constant(molecules: Sequence[Molecule]) -> float:
    """Return D = ħ²/2μk of a pair, in K nm²."""
    per_mass = sum(Avogadro / (one.molar_mass_g_mol * gram) for one in molecules)
    return hbar**2 / 2 * per_mass / (units.ENERGY * units.LENGTH**2)


def exchange_factor(molecules: tuple[Molecule, Molecule]) -> float:
    """Return ±1/(2s + 1) for two identical bosons or fermions, and else zero."""
    spin = molecules[0].nuclear_spin
    return 0.0 if spin is None or molecules[0] != molecules[1] else (-1) ** round(2 * spin) / (2 * spin + 1)


class AllOrdersEngine(Engine):
    """Completes the classical B and its first quantum correction, which another engine integrates."""

    def __init__(self, first_order: PairEngine) -> None:
        super().__init__(first_order.pair, first_order.requests, first_order.by_term)
        self.first_order, self.most_orientations = first_order, first_order.most_orientations

    def evaluate(self, grid: Grid, gradient: Sequence[str] = ()) -> list[Values]:
        """Add the higher orders and the exchange to B(T) and its kin. Other effects stay classical."""
        schedule = self.first_order.schedule(grid)
        integrals = self.first_order.integrate(grid, schedule, gradient)
        results = self.first_order.assemble(schedule, integrals, gradient)
        for index, (channel, _, nodes, weights, _) in enumerate(schedule.stencils):
            if EFFECTS[schedule.channels[channel].effect].electromagnetic:
                continue
            sums = integrals.sums[:, :, integrals.layout[schedule.channels[channel]].outputs]
            both, error = self._at_nodes(sums, schedule, len(grid.radial_rule.nodes), gradient)
            total, exchange = np.einsum("tkd,pvtkd->ptv", weights, both[:, :, nodes, : weights.shape[-1]])
            remainder = np.einsum("tkd,tkd->t", np.abs(weights), error[nodes, : weights.shape[-1]])
            results[index] = self._with_terms(results[index], total, exchange)._replace(remainder=remainder)
        return results

    def _at_nodes(
        self, sums: Array, schedule: Schedule, radial_points: int, gradient: Sequence[str]
    ) -> tuple[Array, Array]:
        """Return B and its exchange part `[part, v, node, d]`, and the error that no finer grid shows."""
        steps = [self.pair.step(name) for name in gradient]
        sizes = np.reshape([step.size for step in steps], (-1, 1, 1))
        by_power = np.einsum("klovp,dlkp->pvkd", sums, schedule.leibniz[..., : sums.shape[-1]])
        known = np.zeros((2, *by_power.shape[1:3], 3))  # classical, and ħ², which comes with 1/T²
        known[..., : sums.shape[1]] = by_power[:2].sum(axis=0), by_power[2:].sum(axis=0)
        known[:, 1:] = known[:, :1] + sizes * known[:, 1:]  # from derivatives to the values at each step

        parts = [IsotropicPart.of(pair) for pair in (self.pair, *(step.pair for step in steps))]
        spheres = _spheres(parts[0], self.pair.sigma_nm, schedule.betas.tobytes(), radial_points)
        classical, first, direct, exchange = np.stack([spheres.terms(part) for part in parts], axis=1)
        exchange = exchange * exchange_factor(self.pair.molecules)
        both = np.array([direct + exchange, exchange])
        if not self.pair.is_spherical:
            both[0] += _quenched(known[0] - classical, known[1] - first)
        both[:, 1:] = (both[:, 1:] - both[:, :1]) / sizes
        return both, spheres.error

    def _with_terms(self, first: Values, total: Array, exchange: Array) -> Values:
        if not self.by_term:
            return first._replace(terms=total[:, None], total=total)
        added: dict[str, Array] = {HIGHER_ORDERS: total - first.total - exchange}
        if exchange_factor(self.pair.molecules):
            added[EXCHANGE] = exchange
        terms = np.concatenate([first.terms, np.stack(list(added.values()), axis=1)], axis=1)
        orders = first.orders | dict.fromkeys(added, 0)
        return first._replace(names=[*first.names, *added], terms=terms, total=total, orders=orders)


def _quenched(classical: Array, first: Array) -> Array:
    """Return what the anisotropy adds to B, as A₀ exp(A₁/A₀), from its classical value and first order.

    That is right to the first order in a hot gas, and vanishes in a cold one, as it does for J = 0.
    """
    (a, a1, a2), (b, b1, b2) = np.moveaxis(classical, -1, 0), np.moveaxis(first, -1, 0)
    divisor = np.minimum(a, -1e-6)  # A₀ is negative, but for rounding
    x = b / divisor
    x1 = (b1 - x * a1) / divisor
    x2 = (b2 - x * a2 - 2 * x1 * a1) / divisor
    damped = np.exp(np.minimum(x, 0)) * np.array([a, a1 + a * x1, a2 + 2 * a1 * x1 + a * (x2 + x1**2)])
    return np.where(x[..., None] < 0, np.moveaxis(damped, 0, -1), classical + first)


class _Spheres:
    """The rules that suit one spherical potential. They serve those that differ by a small step too."""

    def __init__(self, part: IsotropicPart, sigma_nm: float, packed_betas: bytes, radial_points: int) -> None:
        self.betas, self.sigma_nm = np.frombuffer(packed_betas).copy(), sigma_nm
        self.kinetic = kinetic_constant(part.molecules)
        tunnelled_K = WALL_IN_ZERO_POINT * self.kinetic / sigma_nm**2
        self._wall_K = max(WALL_IN_KT / self.betas.min(), tunnelled_K)
        self.wall_nm, self.is_hard = part.wall(sigma_nm, self._wall_K)
        rule = wall_to_infinity(min(3 * radial_points, 240))
        self.distances = self.wall_nm + sigma_nm / 2 * (1 - rule.nodes) / rule.nodes
        self.lengths = sigma_nm / 2 * rule.weights / rule.nodes**2
        energies = part.curve(STENCIL * self.distances)
        orders = self._series(energies)

        digits = min(2.2 * math.log2(radial_points) - 5.6, MOST_DIGITS)
        remainder = _remainder(np.abs(orders) + 1e-100)
        excess = remainder[:, 0] / np.maximum(np.abs(orders[0, :, 0]), units.covolume(sigma_nm)) * 10**digits
        x = np.ones(len(excess)) if self.is_hard else np.clip(np.log(excess) / math.log(BLENDED), 0, 1)
        self.shares = (x * x * (3 - 2 * x))[:, None]  # of the exact value
        self.boxes = []
        if len(cold := np.flatnonzero(x)):
            well = self._well(energies[2], tunnelled_K, max([sigma_nm, *self._jumps(part)]))
            groups = [cold[panel] for panel in panels(self.betas[cold])]
            self.boxes = [(at, Box(part.curve, well, self.betas[at], digits)) for at in groups]
        self._part, self._terms = part, self._completed(part, orders)
        floor = (JUMP_ERROR if self._jumps(part) else 10 ** (1 - MOST_DIGITS)) * np.abs(self._terms[2])
        self.error = (1 - self.shares) * remainder + self.shares * floor

    def terms(self, part: IsotropicPart) -> Array:
        """Return the classical B, its first order, the whole direct part, and the exchange part for η = 1."""
        if part == self._part:
            return self._terms
        stretch = part.wall(self.sigma_nm, self._wall_K)[0] / self.wall_nm if self.is_hard else 1.0
        return self._completed(part, self._series(part.curve(STENCIL * self.distances)), stretch)

    def _series(self, energies: Array) -> Array:
        orders = wigner_kirkwood(energies, self.distances, self.lengths, self.kinetic, self.betas)
        orders[0, :, 0] += units.covolume(self.wall_nm)
        return orders

    def _completed(self, part: IsotropicPart, orders: Array, stretch: float = 1.0) -> Array:
        terms = np.array([orders[0], orders[1], (1 - self.shares) * orders.sum(axis=0), 0 * orders[0]])
        for at, box in self.boxes:
            terms[2:, at] += self.shares[at] * box.virial(part.curve, stretch, self._jumps(part))
        return terms

    def _jumps(self, part: IsotropicPart) -> list[float]:
        jumps = jumps_of(part, part.molecules) if self.is_hard else ()
        return [float(jump) for jump in jumps if jump > 1.01 * self.wall_nm]

    def _well(self, energies: Array, top_K: float, range_nm: float) -> Well:
        """Measure the well, and the steepness of the wall below `top_K`."""
        top, steepness = min(top_K, energies.max()), 0.0
        if not self.is_hard:
            outer, inner = np.interp([top / 10, top], np.maximum.accumulate(energies), self.distances)
            steepness = math.log(10) / (outer - inner)
        return Well(self.kinetic, self.wall_nm, range_nm, max(-float(energies.min()), 0.0), steepness)


_spheres = lru_cache(maxsize=32)(_Spheres)


def _remainder(sizes: Array) -> Array:
    """Estimate the fourth order from the first three, none of which is trusted where it crosses zero."""
    _, first, second, third = sizes
    ratio = np.minimum(np.maximum(second / first, third / second)[:, :1], 0.5)
    third = np.maximum(third, ratio * second)
    return np.asarray(ratio * np.maximum(third, third[:, :1] * [1, 3, 12]) * [3, 5, 10])
