"""The engine for the atoms of two molecules. A parameter set costs it one pass over kept tables."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.system import System
from virialflow.integration import chunks
from virialflow.integration.atoms.kernel import boltzmann_sums
from virialflow.integration.atoms.orientations import pair_rule, standard_of, with_axes
from virialflow.integration.atoms.tables import Table, Terms
from virialflow.integration.engine import Grid, Integrals, PairEngine
from virialflow.integration.integrand import Channel, Integrand
from virialflow.integration.pair import ResolvedPair, Step
from virialflow.integration.quadrature import Orientations
from virialflow.integration.schedule import Schedule
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import Molecule
from virialflow.polarizability.atoms import AtomPairPolarizability
from virialflow.polarizability.base import PairPolarizability, PointSeries
from virialflow.potentials.atoms import AtomPair, AtomsPotential

COOLEST_WALL_K = 500.0  # the walls are those for this temperature times a power of `WALL_RATIO`,
WALL_RATIO = 2.5  # so that requests at different temperatures share them
DEEPER_WALLS = 3  # that are tried for a potential which is softer than the reference
LEAST_WALL = 0.5  # of the height that the radial rule asks for


class AtomsEngine(PairEngine):
    """Integrates the classical coefficients of an `AtomPair`, with its own pair polarizability."""

    @property
    def converges_unevenly(self) -> bool:
        """That is so if a molecule has no axis of rotation."""
        potential = self._potential(self.pair)
        atoms = potential.first.atoms, potential.second.atoms
        return any(one.is_lengthwise for one in map(standard_of, atoms, self.pair.system.molecules))

    def orientations(self, grid: Grid) -> Orientations:
        """Return a rule that the whole point group of each molecule cuts down, for the axes of its file."""
        potential, system = self._potential(self.pair), self.pair.system
        if isinstance(grid.angular, Orientations):
            first, second = (np.array(molecule.frame) for molecule in system.molecules)
            return with_axes(grid.angular, (first, second))
        atoms = potential.first.atoms, potential.second.atoms
        return pair_rule(atoms, system.molecules, system.partner is None, grid.angular)

    def integrate(self, grid: Grid, schedule: Schedule, gradient: Sequence[str]) -> Integrals:
        """Weight the kept parts. Derivatives are exact in the weights, which take finite differences."""
        potential, radial = self._potential(self.pair), grid.radial_rule
        atoms = potential.first.atoms, potential.second.atoms
        integrand = _integrand(self.pair.system, atoms, schedule.channels, self.electromagnetic, self.by_term)
        weights = self._weights([self.pair.step(name) for name in gradient])
        level = max(math.ceil(math.log(schedule.hottest_K / COOLEST_WALL_K, WALL_RATIO)), 0)
        barrier_K = math.inf
        for deeper in range(DEEPER_WALLS + 1):
            wall_K = radial.wall_in_kT * COOLEST_WALL_K * WALL_RATIO ** (level + deeper)
            table = Table(potential.sites, self.orientations(grid), radial, wall_K, self.electromagnetic)
            sums, least_K, lowest_wall_K = _sums(table, integrand, weights, schedule)
            if lowest_wall_K >= LEAST_WALL * radial.wall_in_kT * schedule.hottest_K:
                break
        else:
            barrier_K = lowest_wall_K
        shape = len(integrand.outputs), integrand.temperature_powers
        gathered = np.zeros((*sums.shape[:2], shape[0], sums.shape[-1], shape[1]))
        for index, (entry, output) in enumerate(zip(integrand.entries, integrand.output_of, strict=True)):
            gathered[:, :, output, :, entry.form.temperature_power] += sums[:, :, index]
        return Integrals(gathered, integrand.layout, integrand.strength_powers, least_K, barrier_K)

    def _scaled(self, outputs: Array, powers: Array, steps: Sequence[Step]) -> Array:
        return outputs  # the overlap's constant is in the integrals already

    def _weights(self, steps: Sequence[Step]) -> Array:
        """Return the weights `[v, part]` of the parts in the energy, and those in the overlap's Δᾱ."""

        def of(pair: ResolvedPair) -> list[Array]:
            energy, model = self._potential(pair).weights(pair.molecules), pair.polarizability
            return [
                energy,
                model.weights(energy) if isinstance(model, AtomPairPolarizability) else 0 * energy,
            ]

        weights = np.array([of(self.pair), *(of(step.pair) for step in steps)])
        weights[1:] = (weights[1:] - weights[0]) / np.reshape([step.size for step in steps], (-1, 1, 1))
        return np.ascontiguousarray(weights.swapaxes(0, 1))

    @staticmethod
    def _potential(pair: ResolvedPair) -> AtomPair:
        assert isinstance(pair.potential, AtomPair)
        return pair.potential


def _sums(
    table: Table, integrand: Integrand, weights: Array, schedule: Schedule
) -> tuple[Array, float, float]:
    """Return the integrals `[node, level, entry, v]`, the least energy, and the least on any wall."""
    forms = [entry.form for entry in integrand.entries]
    powers = np.array([form.strengths[1] if form.strengths else 0 for form in forms], dtype=np.int64)
    takes_mayer = np.array([not form.sampled for form in forms], dtype=bool)
    shape = len(schedule.betas), len(schedule.leibniz), len(forms), weights.shape[1]

    def of_chunk(chunk: Terms) -> tuple[Array, float, float]:
        sums = np.zeros(shape)
        sums[:, 0, :, 0] = -chunk.cores
        least = boltzmann_sums(chunk.parts, weights, chunk.terms, powers, takes_mayer, schedule.betas, sums)
        return sums, least, float((weights[0, 0] @ chunk.innermost).min())

    sums, least, walls = zip(*chunks.over_chunks(of_chunk, table.terms(integrand)), strict=True)
    return np.sum(sums, axis=0), min(least), min(walls)


@lru_cache(maxsize=256)
def _integrand(
    system: System,
    atoms: tuple[Atoms, Atoms],
    channels: tuple[Channel, ...],
    electromagnetic: bool,
    by_term: bool,
) -> Integrand:
    """Return the one integrand of all parameter sets."""
    model: PairPolarizability = PointSeries()
    if electromagnetic:
        model = AtomPairPolarizability(AtomPair(AtomsPotential(atoms[0]), AtomsPotential(atoms[1])), 1.0, 0.0)
    partner = system.partner and _plain(system.partner)
    plain = replace(system, molecule=_plain(system.molecule), partner=partner, max_order=0)
    return Integrand(plain, channels, model, by_term)


def _plain(molecule: Molecule) -> Molecule:
    """Leave out the tensors that give this model no term, and are slow to turn."""
    return replace(
        molecule,
        dipole_quadrupole_polarizability=None,
        quadrupole_polarizability=None,
        second_hyperpolarizability=None,
        gradient_hyperpolarizability=None,
    )
