"""The parts of the energy of two molecules' atoms, and the dipoles that they induce in each other.

This lays the sites out for the kernels, which load only when they are needed. It takes distances in nm,
and the axes `[i, a, n]` of each molecule's file in n orientations. What it returns is in atomic units.
"""

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule import units
from virialflow.potentials.atom_sites import SitePairs

_UPPER = np.triu_indices(3)


def energy_parts(pairs: SitePairs, axes: tuple[Array, Array], distances_nm: Array) -> Array:
    """Return `[part, k, n]`, in the order of `AtomPair.weights`, at the distances `[k, n]`."""
    from virialflow.potentials import _atom_kernels as kernels
    from virialflow.potentials._lanes import LANES, aligned, in_blocks

    (nodes, count), distances = distances_nm.shape, in_blocks(distances_nm / units.BOHR)
    first, second = (one.packed.take([0, -1], axis=1) for one in (pairs.first, pairs.second))
    parts = np.empty((kernels.FIXED_PARTS + 2 * len(pairs.element_pairs), nodes, len(distances) * LANES))
    placed, fields = _for_each_atom(pairs, 2, 9 * LANES), _for_each_atom(pairs, 4 * LANES)
    scratch = placed, fields, aligned(7 * LANES), aligned(len(parts) * LANES)
    shares = pairs.first.shares, pairs.second.shares
    kernels.energy_parts(
        (first, second), _in_blocks(axes), shares, pairs.constants, pairs.kinds, distances, parts, scratch
    )
    return parts[..., :count]


def couplings_of(pairs: SitePairs, axes: tuple[Array, Array], distances_nm: Array) -> Array:
    """Return what `induced_dipoles` needs to know of some configurations."""
    from virialflow.potentials._atom_kernels import COUPLINGS, coupling_sums
    from virialflow.potentials._lanes import LANES, aligned, in_blocks

    distances = in_blocks(distances_nm / units.BOHR)
    couplings = np.empty((len(distances), len(distances_nm), COUPLINGS * LANES), dtype=np.float32)
    placed, potentials = _for_each_atom(pairs, 5, 9 * LANES), _for_each_atom(pairs, 4, 9 * LANES)
    scratch = placed, potentials, aligned(7 * LANES), aligned((COUPLINGS + 16) * LANES)
    bodies, shares = (pairs.first.packed, pairs.second.packed), (pairs.first.shares, pairs.second.shares)
    coupling_sums(bodies, _in_blocks(axes), shares, pairs.constants, distances, couplings, scratch)
    return couplings


def induced_dipoles(couplings: Array, axes: tuple[Array, Array], alphas: Array, causes: Array) -> Array:
    """Return `[i, cause, k, n]`: what the interaction adds to the dipole of the pair.

    `alphas[m]` is a molecule's polarizability in the frame of its file. A row of `causes` holds an applied
    field, and the factors of the two molecules' permanent multipoles.
    """
    from virialflow.potentials import _atom_induction
    from virialflow.potentials._lanes import LANES, aligned

    totals = np.empty((3, len(causes), couplings.shape[1], len(couplings) * LANES))
    components = np.ascontiguousarray(alphas[:, _UPPER[0], _UPPER[1]])
    _atom_induction.induced_dipoles(
        couplings, _in_blocks(axes), components, causes, totals, aligned(2, 6 * LANES)
    )
    return totals[..., : axes[0].shape[-1]]


def _in_blocks(axes: tuple[Array, Array]) -> tuple[Array, Array]:
    from virialflow.potentials._lanes import in_blocks

    return in_blocks(axes[0].reshape(9, -1)), in_blocks(axes[1].reshape(9, -1))


def _for_each_atom(pairs: SitePairs, *shape: int) -> tuple[Array, Array]:
    from virialflow.potentials._lanes import aligned

    return aligned(len(pairs.first.elements), *shape), aligned(len(pairs.second.elements), *shape)
