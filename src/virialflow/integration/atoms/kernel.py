"""The Boltzmann-weighted sums over a kept table, with their derivatives by the parameters."""

import numpy as np

from virialflow.arrays import Array, IndexArray
from virialflow.compiled import LOG2_E, compiled, powers_of_two
from virialflow.limits import LARGEST_EXPONENT
from virialflow.potentials._lanes import lean, wide_vectors

BLOCK = 512  # points whose rows stay in the cache


@lean
def _combine(weights: Array, parts: Array, start: int, size: int, totals: Array) -> None:
    wide_vectors()
    for v in range(len(weights)):
        total = totals[v]
        for i in range(size):
            total[i] = 0.0
        for j in range(len(parts)):
            weight = weights[v, j]
            if weight != 0:
                part = parts[j, start:]
                for i in range(size):
                    total[i] += weight * part[i]


@lean
def _dot(a: Array, b: Array, size: int) -> float:
    wide_vectors()
    total = 0.0
    for i in range(size):
        total += a[i] * b[i]
    return total


@compiled
def boltzmann_sums(
    parts: Array,
    weights: Array,
    terms: Array,
    overlap_powers: IndexArray,
    takes_mayer: np.ndarray,
    betas: Array,
    sums: Array,
) -> float:
    """Add to `sums[temperature, level, entry, v]`, and return the least energy.

    The energy U and the overlap's polarizability are the `parts[j, point]` with `weights[0 or 1, v, j]`.
    An entry is the sum of its `terms[entry, point]`, times a power of that polarizability, times e^(−βU) or
    Mayer's e^(−βU) − 1. Level l holds βˡ ∂ˡ/∂βˡ of it, and v > 0 its derivative by a parameter.
    """
    wide_vectors()
    _, levels, entries, variants = sums.shape
    energies, overlaps = np.empty((variants, BLOCK)), np.empty((variants, BLOCK))
    plain = np.empty((entries, variants, BLOCK))  # each term, and its derivatives through the overlap
    factors = np.empty((variants, BLOCK))  # the Boltzmann factor of a level, and its derivatives
    mayer, below = np.empty(BLOCK), np.empty(BLOCK)
    u, overlap, boltzmann, least = energies[0], overlaps[0], factors[0], 0.0
    for start in range(0, parts.shape[1], BLOCK):
        size = min(BLOCK, parts.shape[1] - start)
        _combine(weights[0], parts, start, size, energies)
        _combine(weights[1], parts, start, size, overlaps)
        for i in range(size):
            least = min(least, u[i])
        for entry in range(entries):
            term, own, power = terms[entry, start:], plain[entry, 0], overlap_powers[entry]
            for i in range(size):
                own[i] = term[i]
            for order in range(power):
                for v in range(1, variants if order == power - 1 else 1):
                    slope, change = plain[entry, v], overlaps[v]
                    for i in range(size):
                        slope[i] = power * own[i] * change[i]
                for i in range(size):
                    own[i] *= overlap[i]
        for t in range(len(betas)):
            beta = betas[t]
            for level in range(levels):
                if level == 0:
                    for i in range(size):
                        boltzmann[i], mayer[i] = powers_of_two(LOG2_E * min(-beta * u[i], LARGEST_EXPONENT))
                        below[i] = 0.0
                else:
                    for i in range(size):
                        below[i] = boltzmann[i]
                        boltzmann[i] *= -beta * u[i]
                for v in range(1, variants):
                    slope, change = factors[v], energies[v]
                    for i in range(size):
                        slope[i] = -beta * change[i] * (boltzmann[i] + level * below[i])
                for entry in range(entries):
                    own, total = plain[entry, 0], sums[t, level, entry]
                    total[0] += _dot(own, mayer if level == 0 and takes_mayer[entry] else boltzmann, size)
                    for v in range(1, variants):
                        total[v] += _dot(own, factors[v], size)
                        if overlap_powers[entry]:
                            total[v] += _dot(plain[entry, v], boltzmann, size)
    return least
