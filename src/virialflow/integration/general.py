"""The general engine: any potential and any pair polarizability, evaluated at every configuration.

The energies of a chunk are computed once, and serve every temperature and every effect. The distances are

    R = R_w(Ω) + L (1 − t)/t,

where R_w is the orientation's own wall. L is the same for all orientations, so the nodes end in whole
spherical shells, and the slow tails in R⁻³ cancel over the orientations as they must.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array, IndexArray
from virialflow.compiled import LOG2_E, compiled, powers_of_two
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError
from virialflow.integration import chunks
from virialflow.integration.engine import Grid, Integrals, PairEngine
from virialflow.integration.integrand import Channel, Integrand, integrand_for
from virialflow.integration.pair import ResolvedPair
from virialflow.integration.quadrature import Orientations, RadialRule
from virialflow.integration.schedule import Schedule
from virialflow.limits import LARGEST_EXPONENT
from virialflow.molecule.tensors import Z, composed, rotation
from virialflow.polarizability.base import Configurations, PointSeries
from virialflow.potentials.base import OrientedPair, Potential
from virialflow.potentials.probing import energies_of, find_walls, jumps_of

CHUNK, SAMPLED_CHUNK = 1024, 384  # orientations at most; fewer where terms are sampled at every distance
SERIES_NUMBERS = 2500  # about what each orientation of such a chunk keeps of the point series
LENGTH = 0.7  # L in units of σ
LEAST_T = 1e-3  # farther out, the energies of a molecule's charges are lost in their rounding
NEVER_VISITED_KT = 7.0  # above this energy, a response that does not exist counts as zero


class Sums(NamedTuple):
    """The integrals of some pairs, and what was met on the way."""

    sums: Array  # [pair, node, level, output, power of 1/T]; the outputs of both integrands, end to end
    least_energy_K: float
    barrier_K: float


class _Chunk(NamedTuple):
    pair: OrientedPair
    weights: Array
    coefficients: Array  # [entry, n], of the terms that depend on the orientation alone


class _Nodes(NamedTuple):
    distances_nm: Array  # [k, n]
    volumes: Array  # [k, n]: 4πR² dR times the weight of the orientation
    cores: Array  # [n]: the volume inside the wall, times that weight
    barrier_K: float
    hard: bool


class GeneralEngine(PairEngine):
    """Its derivatives are finite differences on the same nodes, so that the grid's error cancels in them."""

    def integrate(self, grid: Grid, schedule: Schedule, gradient: Sequence[str]) -> Integrals:
        """Integrate the pair together with its steps."""
        pair, steps = self.pair, [self.pair.step(name) for name in gradient]
        system = replace(pair.system, max_order=pair.series_order)

        def is_sampled(channel: Channel) -> bool:
            """Whether its terms must be computed at every distance, and not just in every orientation."""
            electromagnetic = EFFECTS[channel.effect].electromagnetic
            return not pair.polarizability.is_series if electromagnetic else system.quantum

        def integrand(sampled: bool) -> Integrand:
            channels = tuple(channel for channel in schedule.channels if is_sampled(channel) == sampled)
            needed = any(EFFECTS[effect].electromagnetic for effect, _ in channels)
            polarizability = pair.polarizability.unscaled if needed else PointSeries()
            return integrand_for(system, channels, polarizability, self.by_term)

        steady, sampled = integrands = integrand(False), integrand(True)
        pairs = [pair, *(step.pair for step in steps)]
        sums, least, barrier = _sums(pairs, integrands, self.orientations(grid), grid.radial_rule, schedule)
        sums[1:] = (sums[1:] - sums[0]) / np.reshape([step.size for step in steps], (-1, 1, 1, 1, 1))
        shift = len(steady.outputs)
        layout = steady.layout | {
            channel: own._replace(outputs=slice((own.outputs.start or 0) + shift, own.outputs.stop + shift))
            for channel, own in sampled.layout.items()
        }
        powers = np.concatenate([steady.strength_powers, sampled.strength_powers])
        return Integrals(np.moveaxis(sums, 0, -2), layout, powers, least, barrier)


def _sums(
    pairs: Sequence[ResolvedPair],
    integrands: tuple[Integrand, Integrand],
    orientations: Orientations,
    radial: RadialRule,
    schedule: Schedule,
) -> Sums:
    """Integrate a pair, and others that differ from it by a small step, on the same nodes.

    The terms of the first integrand depend on the orientation alone, and are kept between calls.
    """
    steady, sampled = integrands
    entries = [*steady.entries, *sampled.entries]
    is_sampled = np.array([entry.form.sampled for entry in entries], dtype=bool)
    all_powers = np.array([entry.form.power for entry in entries], dtype=np.int64)
    powers, moment_of = np.unique(np.concatenate([[0], all_powers]), return_inverse=True)
    betas, levels = schedule.betas, len(schedule.leibniz)

    def terms_at(pair: ResolvedPair, chunk: _Chunk, distances: Array, energies: Array) -> tuple[Array, Array]:
        """Return the coefficients of the entries that are not sampled, and of those that are."""
        if not sampled.channels:
            return chunk.coefficients, np.empty((0, distances.size))
        own = integrand_for(sampled.system, sampled.channels, pair.polarizability.unscaled, sampled.by_term)
        at = Configurations(chunk.pair, own.system.max_order, distances, pair.sigma_nm, pair.charges)
        computed = own.coefficients(at, pair.potential, energies)
        count = chunk.pair.count
        plain = [np.broadcast_to(computed[e], count) for e in sampled.entries if not e.form.sampled]
        rest = [computed.get(e, np.zeros(distances.size)) for e in sampled.entries if e.form.sampled]
        return np.reshape([*chunk.coefficients, *plain], (-1, count)), np.reshape(rest, (-1, distances.size))

    def integrate_chunk(chunk: _Chunk) -> Sums:
        sums, least = np.zeros((len(pairs), len(betas), levels, len(entries))), 0.0
        first = nodes = _nodes(pairs[0], chunk, radial, schedule)
        energies: dict[Potential, Array] = {}
        terms: dict[object, tuple[Array, Array]] = {}
        for pair, own in zip(pairs, sums, strict=True):
            if first.hard and pair is not pairs[0]:  # a hard wall moves with the parameters
                nodes, energies, terms = _nodes(pair, chunk, radial, schedule), {}, {}
            if (energy := energies.get(pair.potential)) is None:
                energy = energies[pair.potential] = energies_of(
                    pair.potential, chunk.pair, nodes.distances_nm
                )
            if (key := _terms_key(pair)) not in terms:
                plain, rest = terms_at(pair, chunk, nodes.distances_nm, energy)
                terms[key] = plain, _finite(rest, energy, schedule.hottest_K, steady.system.name)
            least = min(least, lowest := float(energy.min()))
            held = np.minimum(betas, LARGEST_EXPONENT / max(-lowest, 1.0))
            _boltzmann_sums(energy, *nodes[:3], powers, moment_of[1:], is_sampled, *terms[key], held, own)
        return Sums(sums, least, first.barrier_K)

    most = SAMPLED_CHUNK if is_sampled.any() else CHUNK
    parts = chunks.over_chunks(integrate_chunk, _chunks(steady, orientations, most))
    total, least, barrier = next(parts)
    for part in parts:
        total = total + part.sums
        least, barrier = min(least, part.least_energy_K), min(barrier, part.barrier_K)
    count = max(one.temperature_powers for one in integrands)
    outputs = [*steady.output_of, *(len(steady.outputs) + output for output in sampled.output_of)]
    gathering = np.zeros((len(entries), len(steady.outputs) + len(sampled.outputs), count))
    gathering[range(len(entries)), outputs, [entry.form.temperature_power for entry in entries]] = 1
    return Sums(np.tensordot(total, gathering, 1), least, barrier)


def _terms_key(pair: ResolvedPair) -> object:
    """Return all on which the sampled terms depend, so that steps which agree in it can share them."""
    charges = tuple(b"".join(part.tobytes() for part in one or ()) for one in pair.charges)
    sigma_nm = any(pair.polarizability.strengths(1.0)) and pair.sigma_nm
    return pair.polarizability.unscaled, sigma_nm, charges, pair.system.quantum and pair.potential


def _nodes(pair: ResolvedPair, chunk: _Chunk, radial: RadialRule, schedule: Schedule) -> _Nodes:
    if not radial.wall_in_kT:
        distances = np.repeat(1 / radial.nodes[:, None], chunk.pair.count, axis=1)
        volumes = np.outer(4 * math.pi * radial.weights / radial.nodes**4, chunk.weights)
        return _Nodes(distances, volumes, 0 * chunk.weights, math.inf, False)
    walls = find_walls(pair.potential, chunk.pair, pair.sigma_nm, radial.wall_in_kT * schedule.hottest_K)
    is_spherical, length = pair.is_spherical, LENGTH * pair.sigma_nm
    jumps = jumps_of(pair.potential, pair.molecules) if is_spherical else np.empty(0)
    edges = [walls.distances_nm, *(np.maximum(jump, walls.distances_nm) for jump in jumps)]
    t, weights = (column[:, None] for column in radial.from_on(0 if is_spherical else LEAST_T))
    panels = [(edges[-1] + length * (1 - t) / t, length * weights / t**2 * chunk.weights)]
    for inner, outer in pairwise(edges):  # the energy is smooth between its jumps
        panels.append((inner + (outer - inner) * t, (outer - inner) * weights * chunk.weights))
    distances, widths = map(np.concatenate, zip(*panels, strict=True))
    cores = 4 * math.pi / 3 * walls.distances_nm**3 * chunk.weights
    is_hard = walls.hard or bool(len(jumps))
    return _Nodes(distances, 4 * math.pi * distances**2 * widths, cores, walls.barrier_K, is_hard)


def _finite(terms: Array, energies: Array, hottest_K: float, name: str) -> Array:
    if not np.isnan(terms.sum()):
        return terms
    if (energies.ravel()[np.isnan(terms).any(axis=0)] < NEVER_VISITED_KT * hottest_K).any():
        raise InputError(
            f"{name}: at distances that the potential allows, the induced dipoles grow without limit; "
            "move the polarizable sites inwards, and check that they share the potential's frame and unit"
        )
    return np.nan_to_num(terms)


def _chunks(integrand: Integrand, orientations: Orientations, most: int) -> chunks.Builders[_Chunk]:
    if kept := chunks.recall(key := (integrand, orientations, most)):
        return kept

    def build(turn: float, start: int, stop: int) -> _Chunk:
        first, second, weights = orientations.take(np.arange(start, stop))
        if turn:
            first, second = (composed(rotation(Z, turn), axes) for axes in (first, second))
        pair = OrientedPair(integrand.system.molecules, (first, second))
        coefficients = [np.broadcast_to(c, pair.count) for c in integrand.on_orientations(replace(pair))]
        return _Chunk(pair, weights, np.reshape(coefficients, (-1, pair.count)).copy())

    ends, turns = chunks.cut(orientations.size, most, 8), orientations.turns
    builders = [partial(build, t - turns[0], *e) for t in turns for e in ends]
    numbers = len(integrand.entries) + (100 if most == CHUNK else SERIES_NUMBERS)
    return chunks.keep(key, builders, 8 * numbers * orientations.size * len(turns))


@compiled
def _boltzmann_sums(
    energies: Array,
    distances: Array,
    volumes: Array,
    cores: Array,
    powers: IndexArray,
    moment_of: IndexArray,
    is_sampled: np.ndarray,
    plain: Array,
    sampled: Array,
    betas: Array,
    sums: Array,
) -> None:
    """Set `sums[temperature, level, entry]`, where level l holds βˡ ∂ˡ/∂βˡ of the entry's integral.

    `powers` of 1/R rise from zero. An entry that is not sampled and has the power zero takes e^(−βU) − 1.
    """
    nodes, size = energies.shape
    u, r = energies.reshape(nodes * size), distances.reshape(nodes * size)
    radial = np.empty((len(powers), nodes * size))  # the volumes times each power of 1/R
    running, reached = volumes.copy().reshape(nodes * size), 0
    for m in range(len(powers)):
        for _ in range(powers[m] - reached):
            for i in range(len(u)):
                running[i] /= r[i]
        reached = powers[m]
        for i in range(len(u)):
            radial[m, i] = running[i]
    boltzmann, mayer, moments = np.empty(len(u)), np.empty(len(u)), np.empty((len(powers), size))
    for t in range(len(betas)):
        beta = betas[t]
        for level in range(sums.shape[1]):
            if level == 0:
                for i in range(len(u)):
                    boltzmann[i], mayer[i] = powers_of_two(-beta * LOG2_E * u[i])
            else:
                for i in range(len(u)):
                    boltzmann[i] *= -beta * u[i]
            for m in range(len(powers)):
                is_mayer, moment = m == 0 and level == 0, moments[m]
                for n in range(size):
                    moment[n] = -cores[n] if is_mayer else 0.0
                for k in range(nodes):
                    weights = radial[m, k * size : (k + 1) * size]
                    factors = (mayer if is_mayer else boltzmann)[k * size : (k + 1) * size]
                    for n in range(size):
                        moment[n] += weights[n] * factors[n]
            next_plain, next_sampled = 0, 0
            for entry in range(len(moment_of)):
                total = 0.0
                if is_sampled[entry]:
                    c, weights = sampled[next_sampled], radial[moment_of[entry]]
                    next_sampled += 1
                    for i in range(len(u)):
                        total += c[i] * weights[i] * boltzmann[i]
                else:
                    c, moment, next_plain = plain[next_plain], moments[moment_of[entry]], next_plain + 1
                    for n in range(size):
                        total += c[n] * moment[n]
                sums[t, level, entry] = total
