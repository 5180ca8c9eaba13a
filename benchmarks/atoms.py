"""The set `atoms`: five effects from nothing, a further parameter set, and B(T) against plain NumPy."""

import itertools
import math
import time
from dataclasses import replace

import numpy as np

from benchmarks.timing import Line, best_time, best_times, duration, require_agreement, speedup, within
from virialflow.arrays import Array
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.files.gases import load_gas
from virialflow.integration import chunks
from virialflow.integration.atoms.tables import LEAST_T, LENGTH_NM
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule
from virialflow.pairs import integrate, resolve_pair
from virialflow.polarizability.atoms import AtomsPolarizability
from virialflow.potentials.atom_sites import AtomSites
from virialflow.potentials.atoms import TOLERANCE, AtomPair, AtomsPotential
from virialflow.potentials.base import OrientedPair
from virialflow.potentials.probing import find_walls
from virialflow.sets import ParameterSet

TEMPERATURES = np.linspace(250, 450, 10)
FIVE = [Request(effect, TEMPERATURES) for effect in FIVE_EFFECTS]
AIMS = {"CO2": 0.1, "CH3F": 1.0, "R125": 5.0, "R152a": 5.0, "R134a": 5.0}  # the last three: 8 atoms, 1 mirror


def _typical(name: str) -> tuple[System, ParameterSet]:
    gas = load_gas(name, measurements=False)
    assert gas.atoms
    model = ParameterSet(AtomsPotential(gas.atoms, 0.72, 1.24), AtomsPolarizability(-586.0, 171.0))
    return System(gas.molecule), model


def atoms_from_nothing() -> list[Line]:
    """Five effects at ten temperatures to 1e-3, on all cores, with no table kept from before."""
    integrate(*_typical("N2"), FIVE, TOLERANCE)  # loads the kernels
    lines = []
    for name, aim in AIMS.items():
        system, model = _typical(name)
        chunks.forget()
        start, processor = time.perf_counter(), time.process_time()
        grid = integrate(system, model, FIVE, TOLERANCE)[0].grid
        seconds, used = time.perf_counter() - start, time.process_time() - processor
        detail = (
            f"{duration(used)} of processor time; {grid.angular} points an angle, {grid.radial} distances"
        )
        lines.append(within(f"Five effects of {name} with atoms", seconds, aim, detail))
    return lines


@chunks.using_threads(1)
def atoms_from_tables() -> list[Line]:
    """What a fit and a band pay for R134a on one grid, beside the first evaluation."""
    (system, model), grid = _typical("R134a"), Grid(6, 16, 7)
    steps = itertools.count(1)

    def evaluate(molecule: Molecule = system.molecule) -> None:
        varied = model.with_values({"repulsion_scale": 0.72 + 1e-3 * next(steps)})
        engine_for(resolve_pair(System(molecule), varied), FIVE).totals(grid)

    def afresh() -> None:
        chunks.forget()
        evaluate()

    def other_molecule() -> None:
        x, y, z = (1 + 1e-3 * next(steps)) * np.array(system.molecule.static_polarizability)
        evaluate(replace(system.molecule, static_polarizability=(x, y, z)))

    first = best_time(afresh, 3)
    return [
        speedup("A further parameter set with atoms", best_time(evaluate), first, 20),
        speedup("A varied molecule with atoms", best_time(other_molecule, 3), first, 2),
    ]


def _placed(sites: AtomSites, axes: Array) -> list[tuple[Array, Array, Array, Array]]:
    """Return each atom's position, charge, dipole and quadrupole, with the axes `[..., 1, n]` last."""
    turn = axes[:, :, None]
    positions, dipoles = (
        np.einsum("iakn,sa->sikn", turn, v) for v in (sites.positions, sites.permanent.dipoles)
    )
    quadrupoles = np.einsum("iakn,sab,jbkn->sijkn", turn, sites.permanent.quadrupoles, turn)
    return list(zip(positions, sites.permanent.charges, dipoles, quadrupoles, strict=True))


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("i...,i...->...", a, b)


def _damping(order: int, x: Array) -> Array:
    series = np.ones_like(x)
    for k in range(order, 0, -1):
        series = 1 + series * x / k
    return 1 - np.exp(-x) * series


def _plain_energy(potential: AtomPair, molecule: Molecule, axes: tuple[Array, Array], r_nm: Array) -> Array:
    """Return U/k of a pure gas, whose elements have the scales 1, from the textbook's formulas."""
    sites, (kappa, dispersion, alpha) = potential.sites.first, potential.measured((molecule, molecule))[0]
    first, second = (_placed(sites, one) for one in axes)
    apart = np.multiply.outer([0, 0, 1], r_nm / units.BOHR)
    energy, fields = np.zeros(r_nm.shape), np.zeros((2, len(first), *apart.shape))
    for (a, (at_a, qa, mu_a, th_a)), (b, (at_b, qb, mu_b, th_b)) in itertools.product(
        enumerate(first), enumerate(second)
    ):
        r = np.sqrt(_dot(u := at_b - at_a + apart, u))
        u, g = u / r, 1 / r
        va, vb = _dot(th_a, u[:, None]), _dot(th_b, u[:, None])
        ma, mb, ta, tb = _dot(mu_a, u), _dot(mu_b, u), _dot(va, u), _dot(vb, u)
        by_power = (
            qa * qb,
            qb * ma - qa * mb,
            _dot(mu_a, mu_b) - 3 * ma * mb + qa * tb + qb * ta,
            5 * (ma * tb - mb * ta) + 2 * (_dot(mu_b, va) - _dot(mu_a, vb)),
            (35 * ta * tb - 20 * _dot(va, vb) + 2 * _dot(th_a, th_b).sum(axis=0)) / 3,
        )
        multipoles = np.zeros_like(r)
        for term in reversed(by_power):
            multipoles = (multipoles + term) * g
        height, rate, c6, c8, x_over_r = potential.sites.constants[a, b]
        x, y, g2 = x_over_r * r, rate * r, g * g
        damped = _damping(3, x) * g2
        fields[1, b] += damped * ((qa + g * (3 * ma + 5 * g * ta)) * u - g * (mu_a + 2 * g * va))
        fields[0, a] += damped * (-(qb - g * (3 * mb - 5 * g * tb)) * u - g * (mu_b - 2 * g * vb))
        x -= x * (2 * x + 3) / (x * (x + 3) + 3)
        wall = height * (1 + y + y * y / 3) * np.exp(-y)
        well = dispersion * g2 * g2 * g2 * (_damping(6, x) * c6 + _damping(8, x) * c8 * g2)
        energy += kappa**2 * multipoles + potential.first.repulsion_scale * wall
        energy -= potential.first.dispersion_scale * well
    induction = alpha * kappa**2 / 2 * np.einsum("a,maikn,maikn->kn", sites.shares, fields, fields)
    return units.HARTREE * (energy - induction)


@chunks.using_threads(1)
def atoms_against_numpy() -> list[Line]:
    """B(T) of CH₃F on one grid and core. NumPy is given its walls, and takes pieces that fit the cache."""
    (system, model), grid = _typical("CH3F"), Grid(8, 24)
    pair = resolve_pair(system, model)
    engine, potential = engine_for(pair, FIVE[:1]), pair.potential
    assert isinstance(potential, AtomPair)
    rule = engine.orientations(grid)
    first, second, weights = rule.take(np.arange(rule.size))
    own = (np.einsum("ibn,ba->ian", axes, system.molecule.frame) for axes in (first, second))
    walls = find_walls(
        potential, OrientedPair(system.molecules, tuple(own)), pair.sigma_nm, 7000
    ).distances_nm
    t, dt = (column[:, None] for column in grid.radial_rule.from_on(LEAST_T))

    def plain() -> Array:
        sums = np.full(len(TEMPERATURES), -weights @ walls**3 / 3)
        for part in np.array_split(np.arange(rule.size), 16):
            r = walls[part] + LENGTH_NM * (1 - t) / t
            energy = _plain_energy(potential, system.molecule, (first[..., part], second[..., part]), r)
            volumes = r**2 * LENGTH_NM * dt / t**2 * weights[part]
            sums += [np.vdot(volumes, np.expm1(energy / -temperature)) for temperature in TEMPERATURES]
        return -2 * math.pi * units.MOLAR_VOLUME * sums

    def ours() -> Array:
        chunks.forget()
        return engine.totals(grid)[0]

    require_agreement(ours(), plain(), 1e-4)
    return [speedup("B(T) of CH₃F with atoms, against NumPy", *best_times(ours, plain, rounds=2), 5)]
