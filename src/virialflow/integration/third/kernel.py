"""The compiled sum over triangles that gives C(T), for spheres and for molecules alike.

Each corner takes n orientations of its own. The mean over all n³ combinations is then the trace of a
product of three matrices, and needs only 3n² energies. The innermost loops run over the triangles.
"""

import numpy as np

from virialflow.arrays import Array
from virialflow.compiled import LOG2_E, compiled, inlined, powers_of_two
from virialflow.limits import LARGEST_EXPONENT

Jet = tuple[float, float, float]  # X, T dX/dT and T² d²X/dT²
FORBIDDEN_KT = 70.0  # a higher energy counts as this, so that no product underflows
LANES = 32  # the triangles in a row
REPLICATES = 8  # the rows that are summed apart; further ones are added to them in turn


@inlined
def _boltzmann(x: float, y: float, lowest: float) -> tuple[float, Jet]:
    """Return e^(−x − y) and the Mayer function, where x goes as 1/T and y as 1/T²."""
    whole = max(min(x + y, FORBIDDEN_KT), lowest)
    y = y if whole < FORBIDDEN_KT else 0.0
    boltzmann, mayer = powers_of_two(-LOG2_E * whole)
    slope = whole + y
    return boltzmann, (mayer, boltzmann * slope, boltzmann * (slope * slope - 2 * whole - 4 * y))


@inlined
def _times(f: Jet, g: Jet) -> Jet:
    return f[0] * g[0], f[1] * g[0] + f[0] * g[1], f[2] * g[0] + 2 * f[1] * g[1] + f[0] * g[2]


@inlined
def _jet(factors: Array, start: int, term: int, n: int) -> Jet:
    """Return f for the term 0, and e for the term 1."""
    at = np.uint64(start + n)
    return (
        factors[at + np.uint64(term * LANES)],
        factors[at + np.uint64(2 * LANES)],
        factors[at + np.uint64(3 * LANES)],
    )


@inlined
def _add(sums: Array, n: int, jet: Jet) -> None:
    sums[n] += jet[0]
    sums[LANES + n] += jet[1]
    sums[2 * LANES + n] += jet[2]


@compiled
def mayer_sums(
    energies: Array,
    quantum: Array,
    counts: tuple[int, int, int],
    three_body: Array,
    weights: Array,
    betas: Array,
) -> Array:
    """Return the sums of f₁₂ f₁₃ f₂₃ and of e₁₂ e₁₃ e₂₃ (e^(−βU₃) − 1), as `[row, term, d, temperature]`.

    A pair has the energy `energies[row, entry, lane]` plus β times `quantum`. The entries are those of the
    matrices of the sides 01, 02 and 12, whose corners have `counts` orientations.
    """
    n0, n1, n2 = counts
    entries, size = energies.shape[1], 4 * LANES
    sums = np.zeros((min(len(weights), REPLICATES), 2, 3, len(betas)))
    factors, product, trace = np.empty(entries * size), np.empty(3 * LANES), np.empty(3 * LANES)
    for row in range(len(weights)):
        for t in range(len(betas)):
            beta = betas[t]
            for entry in range(entries):
                u, q, own = energies[row, entry], quantum[row, entry], factors[entry * size :]
                for n in range(LANES):
                    own[LANES + n], jet = _boltzmann(beta * u[n], beta * beta * q[n], -LARGEST_EXPONENT)
                    own[n], own[2 * LANES + n], own[3 * LANES + n] = jet
            for term in range(2):
                for n in range(3 * LANES):
                    trace[n] = 0.0
                for i in range(n0):
                    for j in range(n1):
                        for n in range(3 * LANES):
                            product[n] = 0.0
                        for k in range(n2):
                            b, c = size * (n0 * n1 + i * n2 + k), size * (n0 * (n1 + n2) + j * n2 + k)
                            for n in range(LANES):
                                _add(product, n, _times(_jet(factors, b, term, n), _jet(factors, c, term, n)))
                        for n in range(LANES):
                            both = product[n], product[LANES + n], product[2 * LANES + n]
                            _add(trace, n, _times(both, _jet(factors, size * (i * n1 + j), term, n)))
                value = slope = curvature = 0.0
                for n in range(LANES):
                    jet = trace[n], trace[LANES + n], trace[2 * LANES + n]
                    if term:
                        jet = _times(jet, _boltzmann(beta * three_body[row, n], 0.0, -FORBIDDEN_KT / 2)[1])
                    w = weights[row, n] / (n0 * n1 * n2)
                    value, slope, curvature = value + w * jet[0], slope + w * jet[1], curvature + w * jet[2]
                for d, total in enumerate((value, slope, curvature)):
                    sums[row % REPLICATES, term, d, t] += total
    return sums
