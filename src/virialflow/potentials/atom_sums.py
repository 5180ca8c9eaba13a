"""The parts of the energy of two molecules' atoms, and the couplings of their induced dipoles.

This lays the sites out for the kernels, and takes distances in nm. What it returns is in atomic units.
"""

from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule import units
from virialflow.potentials.atom_sites import AtomSites, Multipoles, SitePairs

_ROWS, _COLUMNS = [0, 1, 0, 0, 1], [0, 1, 1, 2, 2]  # of the five components of a quadrupole


class Sums(NamedTuple):
    """The sums over all pairs of atoms, at k distances in each of n orientations."""

    parts: Array  # [part, k, n], in the order of `AtomPair.weights`
    couplings: Array  # in the layout of the kernels; empty unless they were asked for


def in_blocks(rows: Array) -> Array:
    """Turn `[..., n]` into `[block, ..., lane]`. The last block is filled up with its last orientation."""
    from virialflow.potentials._atom_kernels import LANES

    if spare := -rows.shape[-1] % LANES:
        rows = np.concatenate([rows, np.repeat(rows[..., -1:], spare, axis=-1)], axis=-1)
    return np.ascontiguousarray(np.moveaxis(rows.reshape(*rows.shape[:-1], -1, LANES), -2, 0))


class PlacedAtoms:
    """The atoms of two molecules in n orientations, given by the axes `[i, a, n]` of their files."""

    def __init__(self, pairs: SitePairs, axes: tuple[Array, Array], with_couplings: bool = False) -> None:
        self.pairs, self.count = pairs, axes[0].shape[-1]
        first = _placed(pairs.first, in_blocks(axes[0]), with_couplings)
        second = _placed(pairs.second, in_blocks(axes[1]), with_couplings)
        self._places, self._multipoles = zip(first, second, strict=True)

    def sums(self, distances_nm: Array) -> Sums:
        """Sum over the pairs of atoms, where `distances_nm[k, n]` part the centres."""
        from virialflow.potentials import _atom_kernels as kernels

        pairs, distances = self.pairs, in_blocks(distances_nm / units.BOHR)
        blocks, nodes, lanes = distances.shape
        rows, sources = kernels.FIXED_PARTS + 2 * len(pairs.element_pairs), self._multipoles[0].shape[2]
        parts = np.zeros((blocks, nodes, rows * lanes))
        couplings = np.zeros((blocks, nodes, kernels.COUPLINGS * (sources > 1), lanes))
        potentials = [np.empty(one.shape[1:]) for one in self._multipoles]
        kernels.pair_sums(
            self._places,
            self._multipoles,
            (pairs.first.shares, pairs.second.shares),
            pairs.constants,
            pairs.kinds,
            distances,
            parts,
            couplings,
            (potentials[0], potentials[1], np.empty((4, 4 * lanes)), np.empty(6 * lanes)),
        )
        by_part = parts.reshape(blocks, nodes, rows, lanes).transpose(2, 1, 0, 3).reshape(rows, nodes, -1)
        return Sums(by_part[..., : self.count], couplings.reshape(blocks, nodes, -1).astype(np.float32))


def _placed(sites: AtomSites, axes: Array, with_induced: bool) -> tuple[Array, Array]:
    """Return the positions `[block, atom, i × lane]` and multipoles `[block, atom, source, row × lane]`."""
    blocks, atoms, lanes = len(axes), len(sites.elements), axes.shape[-1]
    turn = axes.transpose(0, 2, 1, 3)  # [block, a, i, lane]
    turn_twice = turn[:, :, None, _ROWS] * turn[:, None, :, _COLUMNS]
    turn, turn_twice = turn.reshape(blocks, 3, -1), turn_twice.reshape(blocks, 9, -1)

    def rows(multipoles: Multipoles) -> Array:
        charges = np.broadcast_to(multipoles.charges.reshape(-1, 1), (blocks, multipoles.charges.size, lanes))
        turned = multipoles.dipoles.reshape(-1, 3) @ turn, multipoles.quadrupoles.reshape(-1, 9) @ turn_twice
        return np.concatenate([charges, *turned], axis=-1).reshape(blocks, atoms, -1, 9 * lanes)

    multipoles = rows(sites.permanent)
    if with_induced:  # their causes lie along the axes of the pair, not of the file
        induced = np.einsum(
            "bsal,bnarl->bnsrl", axes, rows(sites.induced).reshape(blocks, atoms, 3, 9, lanes)
        )
        multipoles = np.concatenate([multipoles, induced.reshape(blocks, atoms, 3, -1)], axis=2)
    return sites.positions @ turn, multipoles
