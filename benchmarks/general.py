"""The general path on Hellmann's CO₂, against plain NumPy and `cubature`, all on one core."""

import itertools
import math
import time

import numpy as np
from scipy.integrate import cubature

from benchmarks.timing import Line, best_time, best_times, require_agreement, speedup, within
from virialflow.arrays import Array
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.files.gases import load_gas
from virialflow.integration import quadrature
from virialflow.integration.chunks import using_threads
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.molecule import units
from virialflow.pairs import integrate, resolve_pair
from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
from virialflow.sets import ParameterSet

TEMPERATURES = np.linspace(250, 500, 10)
GAS = load_gas("CO2", measurements=False)
CO2, HELLMANN = System(GAS.molecule), ParameterSet.of(GAS.parameter_sets["reference"]).potential
HALVES = PolarizableSites(tuple(PolarizableSite((0.0, 0.0, z), 0.5) for z in (-0.08, 0.08)), "charges")
PRESSURE = [Request("pressure", TEMPERATURES)]


def _plain_energy(r: Array, first: Array, second: Array) -> Array:
    """Return Hellmann's energy from R in nm and the directions `[i, ...]` of the two molecules."""
    unit, pairs = HELLMANN.unit_nm, {frozenset(pair.types): pair for pair in HELLMANN.pairs}
    r, cosine, energy = r / unit, np.sum(first * second, axis=0), 0.0
    charges = HELLMANN.point_charges.charges / math.sqrt(unit)
    for (a, qa), (b, qb) in itertools.product(zip(HELLMANN.sites, charges, strict=True), repeat=2):
        za, zb, p = a.position[2], b.position[2], pairs[frozenset((a.type, b.type))]
        square = r * (r + 2 * (zb * second[2] - za * first[2])) + (za**2 + zb**2 - 2 * za * zb * cosine)
        d = np.sqrt(square)
        x, series = p.b * d, 1.0
        for k in range(6, 0, -1):
            series = 1 + series * x / k
        decay, x2 = np.exp(-x), x * x
        f6 = 1 - decay * series
        f8 = f6 - decay * x2 * x2 * x2 * x * (1 + x / 8) / 5040
        dispersion = (f6 * p.C6 + f8 * p.C8 / square) / (square * square * square)
        energy = energy + p.A * np.exp(-p.alpha * d) - dispersion + qa * qb / d
    return energy


@using_threads(1)
def general_against_numpy() -> list[Line]:
    """B(T) on one grid. NumPy computes the energies once too, in pieces that fit the cache."""
    rule = quadrature.between(0.45, 2.0, 32)
    engine = engine_for(resolve_pair(CO2, HELLMANN), PRESSURE)
    orientations = engine.orientations(grid := Grid(22, rule))
    first, second, weights = orientations.take(np.arange(orientations.size))
    volumes = rule.weights / rule.nodes**4

    def plain() -> Array:
        sums = np.zeros(len(TEMPERATURES))
        for part in np.array_split(np.arange(len(weights)), 4):
            energy = _plain_energy(1 / rule.nodes[:, None], first[:, 2, part], second[:, 2, part])
            sums += [volumes @ np.expm1(energy / -t) @ weights[part] for t in TEMPERATURES]
        return -2 * math.pi * units.MOLAR_VOLUME * sums

    require_agreement(engine.totals(grid)[0], plain(), 1e-6)
    ours, baseline = best_times(lambda: engine.totals(grid), plain, rounds=20)
    per_pair = ours / (orientations.size * len(volumes) * len(HELLMANN.sites) ** 2)
    return [
        speedup("Hellmann's CO₂ against NumPy", ours, baseline, 1, f"{per_pair * 1e9:.2f} ns a pair of sites")
    ]


@using_threads(1)
def general_against_cubature() -> list[Line]:
    """B(T) to 1e-4. `cubature` gets the same symmetry, a hard core, and its fastest rule and tolerance."""
    core_nm, steps = 0.22, itertools.count(1)

    def mayer(points: Array) -> Array:
        t, c1, c2, twist = points.T
        s1, s2 = np.sqrt(1 - c1 * c1), np.sqrt(1 - c2 * c2)
        first, second = np.array([s1, 0 * s1, c1]), np.array([s2 * np.cos(twist), s2 * np.sin(twist), c2])
        r = core_nm / t
        overlapping = r < 0.13 * (c1 + c2) + 0.12  # the spurious wells lie inside this
        energy = np.where(overlapping, np.inf, _plain_energy(np.where(overlapping, 1, r), first, second))
        return np.expm1(energy[:, None] / -TEMPERATURES) / (t * t)[:, None] ** 2

    truth, times = integrate(CO2, HELLMANN, PRESSURE, 1e-7)[0].value, {}
    for rule in ("gk15", "gk21", "genz-malik"):
        for rtol in 10.0 ** np.arange(0, -5.5, -0.5):
            start = time.perf_counter()
            estimate = cubature(mayer, [0, 0, 0, 0], [1, 1, 1, math.pi], rule=rule, rtol=rtol).estimate
            seconds = time.perf_counter() - start
            value = -2 * math.pi * units.MOLAR_VOLUME * core_nm**3 * (estimate / math.pi - 1 / 3)
            if np.abs(value / truth - 1).max() <= 1e-4:
                times[rule] = seconds
            if rule in times or seconds > min(times.values(), default=math.inf):
                break
    rule = min(times, key=times.__getitem__)

    def new_potential() -> object:
        return HELLMANN.with_values({"repulsion_scale": 1 + 1e-9 * next(steps)})

    require_agreement(integrate(CO2, new_potential(), PRESSURE)[0].value, truth, 1e-4)
    ours = best_time(lambda: integrate(CO2, new_potential(), PRESSURE), 30)
    five = [Request(effect, TEMPERATURES) for effect in FIVE_EFFECTS]
    whole = best_time(lambda: integrate(CO2, ParameterSet(new_potential(), HALVES), five), 8)
    return [
        speedup("Hellmann's CO₂ against cubature", ours, times[rule], 1, f"both within 1e-4; rule {rule}"),
        within("Hellmann's CO₂, B at 10 temperatures, new parameters", ours, 0.025, "one core"),
        within("The same, five effects with polarizable sites", whole, 0.3, "one core; γ included"),
    ]
