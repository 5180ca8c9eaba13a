"""The fast engine: Hohls's potential, with a pair polarizability that is a series in 1/R.

U is linear in the strengths λ of its pieces λ g(Ω) R⁻ⁿ. So the derivative of a term by one of them is one
more term of the same kind, with the extra factor −g R⁻ⁿ/kT, and the kernel integrates both in one pass.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.integration import chunks, kernel
from virialflow.integration.engine import Grid, Integrals, PairEngine
from virialflow.integration.integrand import Integrand, integrand_for
from virialflow.integration.kernel import LANES, UNROLL, LaneBlock, Rows, Tables
from virialflow.integration.pair import ResolvedPair, Step
from virialflow.integration.quadrature import Orientations, RadialRule
from virialflow.integration.schedule import Schedule
from virialflow.molecule.tensors import Z, composed, rotation
from virialflow.polarizability.base import PointSeries
from virialflow.potentials import hohls
from virialflow.potentials.base import OrientedPair
from virialflow.potentials.hohls import ADJUSTABLE, HohlsPotential, PowerLaws

CHUNK = 2048  # orientations at most
LARGE_CHUNK = 6144  # of a large grid, which is set up faster so; but the tensor A makes too many terms
_POINT_SERIES = PointSeries()


class PowerLawEngine(PairEngine):
    """Its derivatives by R₀, ε, D₁, D₂ and k₁₂ are analytic, and any others are finite differences."""

    most_orientations = 3_000_000

    @staticmethod
    def serves(pair: ResolvedPair, electromagnetic: bool) -> bool:
        """Whether all that is to be integrated is a sum of powers of 1/R."""
        is_series = pair.polarizability.is_series or not electromagnetic
        return is_series and isinstance(pair.potential, PowerLaws)

    def integrate(self, grid: Grid, schedule: Schedule, gradient: Sequence[str]) -> Integrals:
        """Run the kernel once, and once more for each parameter without an analytic derivative."""
        system, potential = self.pair.system, self.pair.potential
        assert isinstance(potential, PowerLaws)
        polarizability = self.pair.polarizability.unscaled if self.electromagnetic else _POINT_SERIES
        pieces = hohls.Pieces(potential.frames, system.omitted_energies)
        integrand = integrand_for(system, schedule.channels, polarizability, self.by_term, pieces)
        arguments = integrand, self.orientations(grid), grid.radial_rule, schedule
        if not gradient:
            sums, least = _sums(potential, *arguments)
            return Integrals(sums, integrand.layout, integrand.strength_powers, least)

        chain = np.zeros((len(ADJUSTABLE), len(gradient)))  # ∂strength/∂parameter
        for column, name in enumerate(gradient):
            chain[:, column] = self._analytic.get(name, 0.0)
        varied = np.flatnonzero(chain.any(axis=1))
        sums, least = _sums(potential, *arguments, tuple(varied.tolist()))
        slopes = np.einsum("klovp,vq->kloqp", sums[..., 1:, :], chain[varied])
        for column, name in enumerate(gradient):
            if name not in self._analytic and (step := self.pair.step(name)).pair.potential != potential:
                assert isinstance(step.pair.potential, PowerLaws)
                ahead = _sums(step.pair.potential, *arguments)[0]
                slopes[..., column, :] = (ahead[..., 0, :] - sums[..., 0, :]) / step.size
        sums = np.concatenate([sums[..., :1, :], slopes], axis=-2)
        return Integrals(sums, integrand.layout, integrand.strength_powers, least)

    def step(self, name: str) -> Step:
        """Spare the step where it can change nothing: of this potential, the strengths know only R₀."""
        is_needless = name in self._analytic and not name.endswith("r0_nm")
        return Step(self.pair, 1.0) if is_needless else self.pair.step(name)

    @cached_property
    def _analytic(self) -> dict[str, Array]:
        """∂strength/∂parameter. A stand-in's R₀ and ε are no parameters of the set that it stands for."""
        first, second = self.pair.own
        assert isinstance(first, HohlsPotential)
        assert isinstance(second, HohlsPotential)
        derivatives = hohls.strength_derivatives(first, second, self.pair.k12)
        if not self.pair.fallbacks:
            return derivatives
        sides = zip(("first.", "second."), self.pair.own, self.pair.sets, strict=True)
        stand_ins = tuple(side for side, own, one in sides if own is not one.potential)
        return {name: slope for name, slope in derivatives.items() if not name.startswith(stand_ins)}


def _sums(
    potential: PowerLaws,
    integrand: Integrand,
    orientations: Orientations,
    radial: RadialRule,
    schedule: Schedule,
    varied: tuple[int, ...] = (),
) -> tuple[Array, float]:
    """Return the sums `[node, level, output, v, power of 1/T]`, and the least energy met.

    v = 0 is the value, and the others are its derivatives by the strengths of the pieces `varied`.
    """
    plan = make_plan(integrand, radial, potential.repulsion_exponent, varied)
    strengths = potential.strengths(len(integrand.pieces))
    betas, levels = schedule.betas, len(schedule.leibniz)
    row_weights, wall_energy = plan.row_weights(strengths), radial.wall_in_kT * schedule.hottest_K

    def integrate_chunk(blocks: list[LaneBlock]) -> tuple[Array, float]:
        sums = np.zeros((len(betas), levels, *plan.shape))
        flat = sums.reshape(len(betas), levels, -1)
        arguments = plan.tables, plan.rows, row_weights, strengths, wall_energy, betas, flat
        return sums, min(kernel.integrate(block, *arguments) for block in blocks)

    parts = chunks.over_chunks(integrate_chunk, _chunks(integrand, orientations))
    total, least = next(parts)
    for sums, energy in parts:
        total += sums
        least = min(least, energy)
    return total, least


def _chunks(integrand: Integrand, orientations: Orientations) -> chunks.Builders[list[LaneBlock]]:
    if kept := chunks.recall((integrand, orientations)):
        return kept
    turns = len(orientations.turns)
    arrays = len(integrand.pieces) * turns
    arrays += len(integrand.entries) * (turns if integrand.system.quantum else 1)
    is_light = not any(m.dipole_quadrupole_polarizability for m in integrand.system.molecules)
    most = min(max(orientations.size // 6, CHUNK), LARGE_CHUNK) if is_light else CHUNK
    ends = chunks.cut(orientations.size, most, LANES)
    builders = [partial(_blocks, integrand, orientations, *own) for own in ends]
    return chunks.keep((integrand, orientations), builders, 8 * arrays * (orientations.size + LANES))


def _blocks(integrand: Integrand, orientations: Orientations, start: int, stop: int) -> list[LaneBlock]:
    """Return a block for each turn of the pair about the line of centres."""
    count = stop - start
    padded = np.arange(count + -count % LANES)
    first, second, weights = orientations.take(start + np.minimum(padded, count - 1))
    weights = np.where(padded < count, weights, 0.0).reshape(-1, LANES)

    def in_lanes(arrays: list[Array]) -> Array:
        stacked = np.empty((len(weights), len(arrays), LANES))
        for row, array in enumerate(arrays):
            stacked[:, row] = array.reshape(-1, LANES) if array.size > 1 else array
        return stacked

    assert integrand.shapes is not None
    blocks: list[LaneBlock] = []
    for turn in orientations.turns:
        turned = rotation(Z, turn - orientations.turns[0])
        axes = (composed(turned, first), composed(turned, second)) if blocks else (first, second)
        pair = OrientedPair(integrand.system.molecules, axes)
        if not blocks or integrand.system.quantum:  # only the quantum terms can tell one turn from another
            coefficients = in_lanes(integrand.on_orientations(pair))
        blocks.append(LaneBlock(weights, in_lanes(list(integrand.shapes(pair).values())), coefficients))
    return blocks


class Plan(NamedTuple):
    """The kernel's arguments for one repulsion exponent, and how to read its sums."""

    tables: Tables
    rows: Rows
    row_factors: Array
    row_strengths: np.ndarray  # the piece whose λ multiplies a row; −1 for none
    shape: tuple[int, int, int]  # of the sums: output, value or derivative, power of 1/T

    def row_weights(self, strengths: Array) -> Array:
        """Return the factor of each row for a parameter set."""
        return np.asarray(self.row_factors * np.concatenate([strengths, [1.0]])[self.row_strengths])


@lru_cache(maxsize=256)
def _rows(integrand: Integrand, varied: tuple[int, ...]) -> tuple[np.ndarray, tuple[int, int, int]]:
    """Return the columns of the rows, whatever the exponent, and the shape of the sums."""
    pieces = integrand.pieces
    shape = (len(integrand.outputs), 1 + len(varied), 1 + integrand.temperature_powers)
    plain = pieces.index("repulsion")  # its shape is 1
    rows = []
    for index, ((_, _, form), output) in enumerate(zip(integrand.entries, integrand.output_of, strict=True)):
        own = pieces.index(form.piece) if form.piece else -1
        first = output * shape[1] * shape[2] + form.temperature_power
        common = form.power, own, form.curvature
        rows.append((index, plain, first, own, -1, *common))
        for place, piece in enumerate(varied, start=1):
            rows.append((index, piece, first + place * shape[2] + 1, own, piece, *common))
            if piece == own:
                rows.append((index, plain, first + place * shape[2], -1, -1, *common))
    return np.ascontiguousarray(np.array(rows, dtype=np.int64).reshape(-1, 8).T), shape


@lru_cache(maxsize=256)
def make_plan(integrand: Integrand, radial: RadialRule, exponent: float, varied: tuple[int, ...]) -> Plan:
    """Plan the integrals, and their derivatives by the strengths of the pieces `varied`."""
    (coefficient, shape_index, output, strength, by, power, own, curvature), shape = _rows(integrand, varied)
    exponents = hohls.powers(integrand.pieces, exponent)
    n, added = (np.append(exponents, 0.0)[piece] for piece in (own, by))
    factors = 4 * math.pi * np.where(curvature, n * (n - 1), 1) * np.where(by < 0, 1, -1)

    energy_powers, slots = np.unique(exponents, return_inverse=True)
    moment_powers, moment = np.unique(power + n + added, return_inverse=True)
    nodes, weights = _padded(radial)
    energy_table = np.zeros((len(nodes), len(energy_powers) + -len(energy_powers) % UNROLL))
    energy_table[:, : len(energy_powers)] = nodes[:, None] ** energy_powers
    moment_table = weights * nodes ** (moment_powers[:, None] - 4)
    tables = Tables(slots, energy_powers, energy_table, moment_powers, moment_table)
    return Plan(tables, Rows(coefficient, shape_index, moment, output), factors, strength, shape)


@lru_cache
def _padded(radial: RadialRule) -> tuple[Array, Array]:
    spare = 0, -len(radial.nodes) % UNROLL
    return np.pad(radial.nodes, spare, mode="edge"), np.pad(radial.weights, spare)
