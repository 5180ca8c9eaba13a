"""The configurations of a grid, with all at each that no parameter changes.

The distances are R = R_w(Ω) + L (1 − t)/t. The wall R_w is that of a reference potential which is softer than
any likely fit, so that one set of nodes serves every parameter set, and the integrals are smooth in them.

The response costs several times as much as the energy, and varies far more gently with R than the Boltzmann
factor does. So it is computed at half as many distances, and interpolated in t.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from virialflow.arrays import Array
from virialflow.integration import chunks
from virialflow.integration.integrand import Integrand
from virialflow.integration.quadrature import Orientations, RadialRule, unit_gauss
from virialflow.molecule import units
from virialflow.polarizability.atoms import AtomPairPolarizability, response_from
from virialflow.polarizability.base import Configurations, PairPolarizability, Response
from virialflow.potentials._atom_kernels import COUPLINGS, FIXED_PARTS
from virialflow.potentials._lanes import LANES
from virialflow.potentials.atom_sites import SitePairs
from virialflow.potentials.atom_sums import couplings_of, energy_parts
from virialflow.potentials.atoms import AtomPair, Measured, part_weights
from virialflow.potentials.base import OrientedPair

CHUNK = 768  # orientations at most
LENGTH_NM = 0.2  # L
LEAST_T = 3e-4  # farther out, the energies of a molecule's charges are lost in their rounding
COUPLED_SHARE = 0.5  # of the number of distances
REFERENCE_SCALES = (0.5, 1.3)  # of the repulsion and the dispersion
WALL_SLOPE = 45.0  # −d ln U/dR on a typical wall, in 1/nm
WALL_STEPS = 2, 16  # at least and at most
NEAREST_NM = 0.02


class Nodes(NamedTuple):
    """A chunk of n orientations, with k distances in each. Its points are `[k × n]`."""

    axes: tuple[Array, Array]  # of the molecules' files
    volumes: Array  # [k, n]: 4πR² dR times the weight of the orientation
    cores: Array  # [n]: the volume inside the wall, times that weight
    parts: Array  # [part, point]
    coupled_nm: Array  # [m, n]: the distances at which the couplings are known, if any are
    couplings: Array


class Terms(NamedTuple):
    """The entries of an integrand on a chunk."""

    parts: Array  # those of its nodes
    innermost: Array  # [part, n]: the parts at the node next to the wall
    terms: Array  # [entry, point], times the volumes
    cores: Array  # [entry]: the integral inside the wall, of an entry that does not depend on the distance


@dataclass(frozen=True)
class Table:
    """A grid for the sites of two molecules, whose chunks are kept while memory allows."""

    sites: SitePairs
    orientations: Orientations  # of the molecules' files
    radial: RadialRule
    wall_K: float
    with_couplings: bool

    def terms(self, integrand: Integrand) -> chunks.Builders[Terms]:
        """Return the entries of an integrand, in which the overlap's polarizability counts as 1."""
        if kept := chunks.recall((self, integrand)):
            return kept
        builders = [partial(_terms, integrand, _interpolation(self.radial), nodes) for nodes in self._nodes()]
        numbers = self._parts + len(integrand.entries)  # the parts may outlive the rest of their nodes
        return chunks.keep((self, integrand), builders, 4 * numbers * self._points)

    def _nodes(self) -> chunks.Builders[Nodes]:
        if kept := chunks.recall(self) or chunks.recall(replace(self, with_couplings=True)):
            return kept
        builders = [partial(self._build, *ends) for ends in chunks.cut(self.orientations.size, CHUNK, LANES)]
        numbers = self._parts + COUPLINGS // 2 * self.with_couplings + 3
        return chunks.keep(self, builders, 4 * numbers * self._points)

    @property
    def _parts(self) -> int:
        return FIXED_PARTS + 2 * len(self.sites.element_pairs)

    @property
    def _points(self) -> int:
        return self.orientations.size * len(self.radial.nodes)

    def _build(self, start: int, stop: int) -> Nodes:
        first, second, weights = self.orientations.take(np.arange(start, stop))
        axes = first, second
        walls = self._walls(axes)
        t, dt = (column[:, None] for column in self.radial.from_on(LEAST_T))
        distances = walls + LENGTH_NM * (1 - t) / t
        volumes = 4 * math.pi * distances**2 * (LENGTH_NM * dt / t**2) * weights
        parts = energy_parts(self.sites, axes, distances).astype(np.float32, order="C")
        t = _coupled_nodes(self.radial)[:, None] if self.with_couplings else t[:0]
        coupled = walls + LENGTH_NM * (1 - t) / t
        couplings = couplings_of(self.sites, axes, coupled) if len(t) else np.empty(0)
        cores = 4 * math.pi / 3 * walls**3 * weights
        return Nodes(
            axes, volumes.astype(np.float32), cores, parts.reshape(len(parts), -1), coupled, couplings
        )

    def _walls(self, axes: tuple[Array, Array]) -> Array:
        """Return about where the reference potential reaches `wall_K`, by steps from the atoms' contact."""
        walls = self._contacts(axes)
        for step in range(1, WALL_STEPS[1] + 1):
            energies = self._reference @ energy_parts(self.sites, axes, walls[None])[:, 0]
            excess = np.log(np.maximum(energies / self.wall_K + 0.25, 0.1) / 1.25)
            # Too high a wall costs little, and too low a one is wrong. So only the first step may go out.
            walls = np.maximum(walls + np.minimum(excess, 2 * (step == 1)) / WALL_SLOPE, NEAREST_NM)
            if step >= WALL_STEPS[0] and excess.min() > -0.2:
                break
        return walls

    def _contacts(self, axes: tuple[Array, Array]) -> Array:
        """Return the greatest distance at which the repulsion of one pair of atoms alone is `wall_K`."""
        heights, rates = self.sites.constants[..., 0], self.sites.constants[..., 1]
        y = np.full(heights.shape, 8.0)
        for _ in range(4):
            y = np.maximum(np.log(heights * (1 + y + y * y / 3) * units.HARTREE / self.wall_K), 2)
        first, second = self.sites.first.positions @ axes[0], self.sites.second.positions @ axes[1]
        x, across, along = first[:, :, None] - second[:, None]
        squares = (y / rates)[..., None] ** 2 - x**2 - across**2
        reaches = np.where(squares > 0, along + np.sqrt(np.abs(squares)), 0)
        return np.asarray(np.maximum(reaches.max(axis=(0, 1)) * units.BOHR, NEAREST_NM))

    @cached_property
    def _reference(self) -> Array:
        sides = self.sites.first, self.sites.second
        one, other = (Measured(1.0, 1.0, float(side.polarizabilities.sum())) for side in sides)
        first, second = (dict.fromkeys(side.elements, REFERENCE_SCALES) for side in sides)
        return part_weights(self.sites, (one, other), first, second)


def _coupled_nodes(radial: RadialRule) -> Array:
    return unit_gauss(round(COUPLED_SHARE * len(radial.nodes)))[0]


@lru_cache(maxsize=32)
def _interpolation(radial: RadialRule) -> Array:
    """Return the matrix `[k, m]` that carries what is induced, t³ times a polynomial, to a rule's nodes."""
    wanted, known = radial.from_on(LEAST_T)[0], _coupled_nodes(radial)
    at_wanted, at_known = (t[:, None] ** 3 * legvander(2 * t - 1, len(known) - 1) for t in (wanted, known))
    return np.linalg.solve(at_known.T, at_wanted.T).T.astype(np.float32, order="C")


@dataclass(frozen=True, eq=False)
class _Tabulated(PairPolarizability):
    """The response on the nodes of one chunk, with an overlap of 1."""

    potential: AtomPair
    couplings: Array

    def response(self, at: Configurations) -> Response:
        return response_from(at, self.potential, self.couplings, np.ones((1, 1)))


def _terms(integrand: Integrand, interpolation: Array, chunk: Callable[[], Nodes]) -> Terms:
    nodes, molecules = chunk(), integrand.system.molecules
    count, model = len(nodes.cores), integrand.polarizability
    if isinstance(model, AtomPairPolarizability):
        model = _Tabulated(model.potential, nodes.couplings)
    first, second = (
        np.einsum("ibn,ba->ian", axes, molecule.frame)
        for axes, molecule in zip(nodes.axes, molecules, strict=True)
    )
    at = Configurations(OrientedPair(molecules, (first, second)), 0, nodes.coupled_nm)
    # Term by term, since those of one entry may differ in whether they have a value at each distance.
    computed = replace(integrand, polarizability=model, by_term=True).coefficients(at)
    places = {entry: index for index, entry in enumerate(integrand.entries)}
    steady = np.zeros((len(places), count))
    induced = np.zeros((len(places), *nodes.coupled_nm.shape), dtype=np.float32)
    for summand, coefficient in computed.items():
        if (index := places.get(summand if integrand.by_term else summand.nameless)) is None:
            continue
        if coefficient.size > count:
            induced[index] += coefficient.reshape(-1, count)
        else:
            steady[index] += coefficient
    terms = interpolation[:, : induced.shape[1]] @ induced
    terms += steady[:, None].astype(np.float32)
    terms *= nodes.volumes
    cores = np.where([entry.form.sampled for entry in places], 0.0, steady @ nodes.cores)
    return Terms(nodes.parts, nodes.parts[:, -count:], terms.reshape(len(terms), nodes.volumes.size), cores)
