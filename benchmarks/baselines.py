"""The engine against three other ways to do its work, all on one core."""

import math
import time

import numba
import numpy as np
from scipy.integrate import cubature

from benchmarks.timing import Line, best_time, best_times, duration, require_agreement, speedup
from virialflow.arrays import Array
from virialflow.effects.system import System
from virialflow.files.gases import load_molecule
from virialflow.integration import chunks, quadrature
from virialflow.integration.chunks import using_threads
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Estimate, Grid
from virialflow.integration.quadrature import Orientations, Rule
from virialflow.integration.schedule import Request
from virialflow.molecule import units
from virialflow.molecule.tensors import euler_axes
from virialflow.pairs import integrate, resolve_pair
from virialflow.potentials import hohls as potential
from virialflow.potentials.base import OrientedPair
from virialflow.potentials.hohls import HohlsPotential

TEMPERATURES = np.linspace(250, 500, 10)
SO2, SO2_SET = System(load_molecule("SO2")), HohlsPotential(0.388, 210, 0.12, 0.1386)
CO2, CO2_SET = System(load_molecule("CO2")), HohlsPotential(0.42, 186, 0.215)


@using_threads(1)
def against_numpy() -> list[Line]:
    """B(T) of SO₂ on one grid. NumPy works in place, in pieces that fit the cache, with BLAS for the sums."""
    rule = quadrature.between(0.3, 2.0, 32)
    engine = engine_for(resolve_pair(SO2, SO2_SET), [Request("pressure", TEMPERATURES)])
    model, orientations = engine.pair, engine.orientations(grid := Grid(10, rule))
    first, second, weights = orientations.take(np.arange(orientations.size))
    shapes = potential.Pieces(("molecule", "molecule"))(OrientedPair(SO2.molecules, (first, second)))
    stacked, pieces = np.array(list(shapes.values())).T.copy(), list(shapes)
    volumes = rule.weights / rule.nodes**4

    def plain() -> Array:
        strengths = model.potential.strengths(len(pieces))
        table = strengths[:, None] * rule.nodes ** potential.powers(pieces, 12)[:, None]
        sums = np.zeros(len(TEMPERATURES))
        for start in range(0, len(weights), 512):
            energy = stacked[start : start + 512] @ table
            factor = np.empty_like(energy)
            for i, temperature in enumerate(TEMPERATURES):
                np.exp(np.multiply(energy, -1 / temperature, out=factor), out=factor)
                sums[i] += weights[start : start + 512] @ factor @ volumes
        return -2 * math.pi * units.MOLAR_VOLUME * (sums - volumes.sum())

    require_agreement(engine.totals(grid)[0], plain(), 1e-9)
    ours, baseline = best_times(lambda: engine.totals(grid), plain, rounds=50)
    per_point = ours / (orientations.size * len(volumes) * len(TEMPERATURES))
    return [speedup("B(T) kernel against NumPy", ours, baseline, 6, f"{per_point * 1e9:.2f} ns a point")]


@using_threads(1)
def against_cubature() -> list[Line]:
    """B(T) of CO₂. `cubature` gets the same symmetry, a hard core, and its fastest rule and tolerance."""
    requests, p, core_nm = [Request("pressure", TEMPERATURES)], CO2_SET, 0.25
    theta2 = (CO2.molecule.quadrupole[2] / (units.DIPOLE * units.LENGTH)) ** 2
    polarizability = np.mean(CO2.molecule.static_polarizability) / units.POLARIZABILITY

    def mayer(points: Array) -> Array:
        t, c1, c2, twist = points.T
        x, a1, a2 = t / core_nm, c1 * c1, c2 * c2
        mixed = np.sqrt((1 - a1) * (1 - a2)) * np.cos(twist) - 4 * c1 * c2
        u5 = 0.75 * theta2 * (1 - 5 * a1 - 5 * a2 - 15 * a1 * a2 + 2 * mixed**2)
        u8 = -9 / 8 * polarizability * theta2 * (4 * a1**2 + (1 - a1) ** 2 + 4 * a2**2 + (1 - a2) ** 2)
        x3 = x * x * x
        x6 = p.r0_nm**6 * x3 * x3
        energy = (
            4 * p.epsilon_K * ((1 + p.d1 * (3 * a1 + 3 * a2 - 2)) * x6 - 1) * x6 + (u5 + u8 * x3) * x3 * x * x
        )
        return np.expm1(energy[:, None] / -TEMPERATURES) / (t * t)[:, None] ** 2

    truth, computed = (integrate(CO2, p, requests, tolerance)[0] for tolerance in (1e-9, 1e-4))
    accuracy = np.abs(computed.value - truth.value).max()
    times = {}
    for rule in ("gk15", "gk21", "genz-malik"):
        for rtol in 10.0 ** np.arange(0, -6.5, -0.5):
            start = time.perf_counter()
            estimate = cubature(mayer, [0, 0, 0, 0], [1, 1, 1, math.pi], rule=rule, rtol=rtol).estimate
            seconds = time.perf_counter() - start
            value = -2 * math.pi * units.MOLAR_VOLUME * core_nm**3 * (estimate / math.pi - 1 / 3)
            if np.abs(value - truth.value).max() <= accuracy:
                times[rule] = seconds
            if rule in times or seconds > min(times.values(), default=math.inf):
                break
    rule = min(times, key=times.__getitem__)
    ours = best_time(lambda: integrate(CO2, p, requests), 200)
    fixed = engine_for(resolve_pair(CO2, p), requests)
    detail = (
        f"both within {accuracy:.1g} cm³/mol; rule {rule}; "
        f"{duration(best_time(lambda: fixed.totals(computed.grid), 200))} without the error estimate"
    )
    return [speedup("B(T) of CO₂ against cubature", ours, times[rule], 1000, detail)]


@numba.njit(fastmath=True)
def _one_pass(poses: tuple[Array, ...], constants: tuple[float, ...], x: Array, volumes: Array) -> float:
    """Return ⟨μ₁·μ₂⟩ with every pair of poses in turn. All that one pose fixes is computed outside."""
    weights, mu, theta, shape = poses
    a, mu2, u6, u12, beta = constants
    total = 0.0
    for i in range(len(weights)):
        m1, q1 = mu[i], theta[i]
        for j in range(len(weights)):
            m2, q2 = mu[j], theta[j]
            dot = m1[0] * m2[0] + m1[1] * m2[1] + m1[2] * m2[2]
            mq = mu_q = qq = side = f1 = f2 = 0.0
            for k in range(3):
                mq += m1[k] * q2[k, 2]
                mu_q += m2[k] * q1[k, 2]
                side += q1[k, 2] * q2[k, 2]
                f1 += q1[k, 2] ** 2
                f2 += q2[k, 2] ** 2
                for n in range(3):
                    qq += q1[k, n] * q2[k, n]
            c3 = dot - 3 * m1[2] * m2[2]
            c4 = 5 * (m1[2] * q2[2, 2] - m2[2] * q1[2, 2]) - 2 * (mq - mu_q)
            c5 = (35 * q1[2, 2] * q2[2, 2] - 20 * side + 2 * qq) / 3
            c6 = u6 - a / 2 * (3 * m1[2] ** 2 + 3 * m2[2] ** 2 - 2 * mu2)
            c8 = -a / 2 * (5 * q1[2, 2] ** 2 + 4 * f1 + 5 * q2[2, 2] ** 2 + 4 * f2)
            c9 = a * a * (dot - 9 * m1[2] * m2[2])
            c12 = u12 * (1 + shape[i] + shape[j])
            along = 0.0
            for n in range(len(x)):
                y = x[n]
                energy = y**3 * (c3 + y * (c4 + y * (c5 + y * (c6 + y * y * (c8 + y * (c9 + y**3 * c12))))))
                along += volumes[n] * (math.exp(-beta * energy) - 1)
            total += weights[i] * weights[j] * dot * along
    return total


def _euler_poses(points: int) -> Rule:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    spin, polar, azimuth = (u.ravel() for u in np.meshgrid(*[(nodes + 1) * math.pi] * 3, indexing="ij"))
    weight = np.einsum("i,j,k->ijk", weights, weights, weights).ravel() * np.sin(polar / 2) * math.pi / 16
    return Rule(euler_axes(spin, polar / 2, azimuth), weight)


def _by_pose(rule: Rule, parameters: HohlsPotential) -> tuple[Array, ...]:
    axes, weight = rule
    mu = np.einsum("ian,a->ni", axes, SO2.molecule.dipole) / units.DIPOLE
    theta = np.einsum("ian,a,jan->nij", axes, SO2.molecule.quadrupole, axes) / (units.DIPOLE * units.LENGTH)
    shape = parameters.d1 * (3 * axes[2, 2] ** 2 - 1) + parameters.d2 * (3 * axes[2, 0] ** 2 - 1)
    return tuple(map(np.ascontiguousarray, (weight, mu, theta, shape)))


@using_threads(1)
def against_the_thesis() -> list[Line]:
    """B_ε of SO₂. The thesis's 16⁶ × 64 grid is timed on its cheapest term, times the number of terms."""
    p, temperature, rule = SO2_SET, 292.7, quadrature.between(0.1, 3.0, 64)
    a = np.mean(SO2.molecule.static_polarizability) / units.POLARIZABILITY
    mu2 = (SO2.molecule.dipole[2] / units.DIPOLE) ** 2
    constants = (a, mu2, -4 * p.epsilon_K * p.r0_nm**6, 4 * p.epsilon_K * p.r0_nm**12, 1 / temperature)
    rest = constants, rule.nodes, 4 * math.pi * rule.weights / rule.nodes**4
    requests = [Request("dielectric", temperature)]

    def plain(points: int) -> float:
        mean = _one_pass(_by_pose(_euler_poses(points), p), *rest)
        return 4 * math.pi / 3 * units.MOLAR_VOLUME**2 * mean / (3 * temperature)

    def from_scratch() -> dict[str, Estimate]:
        chunks.forget()
        return integrate(SO2, p, requests)[0].terms

    small = Orientations(_euler_poses(6), _euler_poses(6), Rule(np.zeros(1), np.ones(1)))
    (same_grid,) = engine_for(resolve_pair(SO2, p), requests, by_term=True).evaluate(Grid(small, rule))
    require_agreement(same_grid.values[0, same_grid.names.index("mu2")], plain(6), 1e-8)
    start = time.perf_counter()
    theirs = plain(16)
    one_term = time.perf_counter() - start
    terms, work = from_scratch(), "B_ε of SO₂ against the thesis's method"
    detail = f"{len(terms)} terms; that grid is {abs(theirs / terms['mu2'].value[0] - 1):.0%} off in mu2"
    return [speedup(work, best_time(from_scratch), one_term * len(terms), 1000, detail)]
