"""The power-law kernel: radial moments of the Boltzmann factor, summed over orientations.

Orientations come in blocks of `LANES`, and every innermost loop runs over one block, so that the
compiler turns it into vector instructions. With x = 1/R, each orientation's radial nodes are
x = t x_w, where x_w is its own wall. Powers of x then split into a table in t and a scale in x_w.
"""

import math
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array, IndexArray
from virialflow.compiled import LOG2_E, compiled, inlined, log2, powers_of_two
from virialflow.limits import LARGEST_EXPONENT

LANES = 64
UNROLL = 4  # tables are padded with zeros to a multiple of this


class LaneBlock(NamedTuple):
    """What does not depend on the parameters. The first axis is the block, and the last the lane."""

    weights: Array
    shapes: Array  # g(Ω) of each piece of the potential
    coefficients: Array  # c(Ω) of each term


class Tables(NamedTuple):
    """What depends on the radial rule and the powers of x alone."""

    slots: IndexArray  # the place of each piece of the potential in `energy_powers`
    energy_powers: Array  # ascending, so the last is the wall's
    energy_table: Array  # [node, power]: tᵖ
    moment_powers: Array  # ascending
    moment_table: Array  # [power, node]: the weight of a node in ∫ t^(m − 4) dt


class Rows(NamedTuple):
    """The integrals to do. Each is a coefficient times a shape times a radial moment."""

    coefficient: IndexArray
    shape: IndexArray
    moment: IndexArray
    output: IndexArray


@inlined
def _multiply(table: Array, first: int, last: int, vectors: Array, product: Array) -> None:
    """Set rows `first` to `last` of `product` to those of the matrix product `table @ vectors`."""
    for row in range(max(first, 0), last):  # an index that cannot be negative needs no wrapping
        for group in range(table.shape[1] // UNROLL):
            k = UNROLL * group
            w0, w1, w2, w3 = table[row, k], table[row, k + 1], table[row, k + 2], table[row, k + 3]
            for lane in range(LANES):
                so_far = product[row, lane] if group else 0.0
                front = so_far + w0 * vectors[k, lane] + w1 * vectors[k + 1, lane]
                product[row, lane] = front + w2 * vectors[k + 2, lane] + w3 * vectors[k + 3, lane]


@inlined
def _find_wall(amplitudes: Array, powers: Array, energy: float, log_wall: Array) -> None:
    """Set ln x_w, where the repulsion exceeds all attractions by `energy`, by Newton's method."""
    wall = len(powers) - 1
    exponent, log_energy = powers[wall], math.log(energy)
    log_repulsion, needed, slope = np.empty(LANES), np.empty(LANES), np.empty(LANES)
    for lane in range(LANES):
        log_repulsion[lane] = log2(amplitudes[wall, lane]) / LOG2_E
        log_wall[lane] = (log_energy - log_repulsion[lane]) / exponent
    for _ in range(3):
        for lane in range(LANES):
            needed[lane], slope[lane] = energy, 0.0
        for slot in range(wall):
            power = powers[slot]
            for lane in range(LANES):
                attraction = (
                    max(-amplitudes[slot, lane], 0.0) * powers_of_two(power * LOG2_E * log_wall[lane])[0]
                )
                needed[lane] += attraction
                slope[lane] += power * attraction
        for lane in range(LANES):
            shortfall = log2(needed[lane]) / LOG2_E - log_repulsion[lane] - exponent * log_wall[lane]
            step = shortfall / (exponent - slope[lane] / needed[lane])
            log_wall[lane] = min(log_wall[lane] + step, 2 * LARGEST_EXPONENT / exponent)


@inlined
def _mayer_moment(energies: Array, factor: float, weights: Array, moment: Array) -> None:
    """Sum e^(−βU) − 1 over the nodes without storing it, which is all that B(T) alone needs."""
    for lane in range(LANES):
        moment[lane] = 0.0
    for group in range(len(energies) // UNROLL):
        k = UNROLL * group
        w0, w1, w2, w3 = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        for lane in range(LANES):
            f0 = powers_of_two(factor * energies[k, lane])[1]
            f1 = powers_of_two(factor * energies[k + 1, lane])[1]
            f2 = powers_of_two(factor * energies[k + 2, lane])[1]
            f3 = powers_of_two(factor * energies[k + 3, lane])[1]
            moment[lane] = moment[lane] + w0 * f0 + w1 * f1 + w2 * f2 + w3 * f3


@compiled
def integrate(
    block: LaneBlock,
    tables: Tables,
    rows: Rows,
    row_weights: Array,
    strengths: Array,
    wall_energy: float,
    betas: Array,
    sums: Array,
) -> float:
    """Add each row's ∫ R² dR to `sums[temperature, level, output]`, and return the least energy met.

    Level k holds βᵏ ∂ᵏ/∂βᵏ of the integral. If `wall_energy` is zero, x_w is 1 and nothing is added
    for the space outside the nodes.
    """
    powers, moment_powers = tables.energy_powers, tables.moment_powers
    nodes, count = tables.energy_table.shape[0], len(moment_powers)
    mayer_count = 0  # the moments that take e^(−βU) − 1
    for power in moment_powers:
        mayer_count += power <= 3
    amplitudes = np.empty((tables.energy_table.shape[1], LANES))
    energies, boltzmann, mayer = np.empty((nodes, LANES)), np.empty((nodes, LANES)), np.empty((nodes, LANES))
    moments, scales = np.empty((count, LANES)), np.empty((count, LANES))
    log_wall, depths, least = np.zeros(LANES), np.empty(LANES), 0.0

    for b in range(len(block.weights)):
        shapes, coefficients, weights = block.shapes[b], block.coefficients[b], block.weights[b]
        amplitudes[:] = 0.0
        for piece in range(len(strengths)):
            slot, strength = tables.slots[piece], strengths[piece]
            for lane in range(LANES):
                amplitudes[slot, lane] += strength * shapes[piece, lane]
        if wall_energy:
            _find_wall(amplitudes, powers, wall_energy, log_wall)
        for slot in range(len(powers)):
            power = powers[slot]
            for lane in range(LANES):
                amplitudes[slot, lane] *= powers_of_two(power * LOG2_E * log_wall[lane])[0]
        for m in range(count):
            power = moment_powers[m] - 3
            for lane in range(LANES):
                scales[m, lane] = weights[lane] * powers_of_two(power * LOG2_E * log_wall[lane])[0]
        _multiply(tables.energy_table, 0, nodes, amplitudes, energies)
        depths[:] = 1.0
        for node in range(nodes):
            for lane in range(LANES):
                depths[lane] = max(depths[lane], -energies[node, lane])
        depth = 0.0
        for lane in range(LANES):
            depth = max(depth, depths[lane])
        least = min(least, -depth)

        for t in range(len(betas)):
            beta = min(betas[t], LARGEST_EXPONENT / depth)
            factor = -beta * LOG2_E
            for level in range(sums.shape[1]):
                if count == mayer_count == sums.shape[1] == 1:
                    _mayer_moment(energies, factor, tables.moment_table[0], moments[0])
                elif level == 0:  # both forms, since 1 + mayer would lose the digits on the wall
                    for node in range(nodes):
                        for lane in range(LANES):
                            boltzmann[node, lane], mayer[node, lane] = powers_of_two(
                                factor * energies[node, lane]
                            )
                    _multiply(tables.moment_table, 0, mayer_count, mayer, moments)
                else:
                    for node in range(nodes):
                        for lane in range(LANES):
                            boltzmann[node, lane] *= -beta * energies[node, lane]
                _multiply(tables.moment_table, 0 if level else mayer_count, count, boltzmann, moments)

                # The core inside the wall, and what makes the slow R⁻³ tails those of whole shells.
                for m in range(mayer_count if wall_energy else 0):
                    core = -1 / 3 if level == 0 and moment_powers[m] == 0 else 0.0
                    shell = 1.0 if level == 0 and moment_powers[m] == 3 else 0.0
                    tail = -beta if level < 2 and moment_powers[m] == 0 and powers[0] == 3 else 0.0
                    for lane in range(LANES):
                        moments[m, lane] += core + (shell + tail * amplitudes[0, lane]) * log_wall[lane]
                for m in range(count):
                    for lane in range(LANES):
                        moments[m, lane] *= scales[m, lane]

                for row in range(len(row_weights)):
                    c, g, moment = (
                        coefficients[rows.coefficient[row]],
                        shapes[rows.shape[row]],
                        moments[rows.moment[row]],
                    )
                    total = 0.0
                    for lane in range(LANES):
                        total += c[lane] * g[lane] * moment[lane]
                    sums[t, level, rows.output[row]] += row_weights[row] * total
    return least
