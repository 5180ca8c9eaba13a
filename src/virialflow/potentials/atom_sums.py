"""The parts of the energy of two molecules' atoms, and the dipoles that they induce in each other.

This lays the sites out for the kernels, which load only when they are needed. It takes distances in nm,
and the axes `[i, a, n]` of each molecule's file in n orientations. What it returns is in atomic units.
"""

from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule import units
from virialflow.potentials.atom_sites import SitePairs

_UPPER = np.triu_indices(3)


class Sums(NamedTuple):
    """The sums over all pairs of atoms, at k distances in each of n orientations."""

    parts: Array  # [part, k, n], in the order of `AtomPair.weights`
    couplings: Array  # for `induced_dipoles`; empty unless they were asked for


def sum_over_atoms(
    pairs: SitePairs, axes: tuple[Array, Array], distances_nm: Array, with_couplings: bool = False
) -> Sums:
    """Sum over the pairs of atoms, where `distances_nm[k, n]` part the centres."""
    from virialflow.potentials._atom_kernels import COUPLINGS, FIXED_PARTS, pair_sums
    from virialflow.potentials._lanes import LANES, aligned, in_blocks

    (nodes, count), distances = distances_nm.shape, in_blocks(distances_nm / units.BOHR)
    sources = [0, 1, 2, 3, 4] if with_couplings else [0, 4]
    first, second = (one.packed.take(sources, axis=1) for one in (pairs.first, pairs.second))
    parts = np.empty((FIXED_PARTS + 2 * len(pairs.element_pairs), nodes, len(distances) * LANES))
    couplings = np.empty((len(distances), nodes, COUPLINGS * LANES * with_couplings), dtype=np.float32)

    def for_each_atom(rows: int) -> tuple[Array, Array]:
        return aligned(len(first), rows, 9 * LANES), aligned(len(second), rows, 9 * LANES)

    line, summed, coupled = (aligned(rows * LANES) for rows in (6, len(parts), COUPLINGS + 16))
    pair_sums(
        (first, second),
        (in_blocks(axes[0].reshape(9, -1)), in_blocks(axes[1].reshape(9, -1))),
        (pairs.first.shares, pairs.second.shares),
        pairs.constants,
        pairs.kinds,
        distances,
        parts,
        couplings,
        (for_each_atom(len(sources)), for_each_atom(len(sources) - 1), line, summed, coupled),
    )
    return Sums(parts[..., :count], couplings)


def induced_dipoles(couplings: Array, axes: tuple[Array, Array], alphas: Array, causes: Array) -> Array:
    """Return `[i, cause, k, n]`: what the interaction adds to the dipole of the pair.

    `alphas[m]` is a molecule's polarizability in the frame of its file. A row of `causes` holds an applied
    field, and the factors of the two molecules' permanent multipoles.
    """
    from virialflow.potentials import _atom_kernels
    from virialflow.potentials._lanes import LANES, aligned, in_blocks

    blocks = in_blocks(axes[0].reshape(9, -1)), in_blocks(axes[1].reshape(9, -1))
    totals = np.empty((3, len(causes), couplings.shape[1], len(couplings) * LANES))
    components = np.ascontiguousarray(alphas[:, _UPPER[0], _UPPER[1]])
    _atom_kernels.induced_dipoles(couplings, blocks, components, causes, totals, aligned(2, 6 * LANES))
    return totals[..., : axes[0].shape[-1]]
