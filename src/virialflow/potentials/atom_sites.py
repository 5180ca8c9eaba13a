"""From a molecule's atoms to the sites of the model, and to the constants of each pair of sites.

All is in atomic units and in the frame of the molecule's file. Nothing here depends on a fitted number or
on a measured property, so that whatever is computed from it serves every parameter set.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array, IndexArray
from virialflow.errors import InputError
from virialflow.molecule.atoms import Atom, Atoms, FieldResponse

OVERLAP_ENERGY = 7.5  # of the repulsion, for each unit of the overlap of two valence densities
C8_SHARE = 0.57
SYMMETRY_ROUNDING = 2e-4

# The polarizability and C₆ of free atoms, after Chu and Dalgarno, J. Chem. Phys. 121, 4083 (2004).
# They were written down from a model's memory.
FREE_ATOMS = {
    "H": (4.5, 6.5),
    "He": (1.38, 1.46),
    "B": (21.0, 99.5),
    "C": (12.0, 46.6),
    "N": (7.4, 24.2),
    "O": (5.4, 15.6),
    "F": (3.8, 9.52),
    "Ne": (2.67, 6.38),
    "Si": (37.0, 305.0),
    "P": (25.0, 185.0),
    "S": (19.6, 134.0),
    "Cl": (15.0, 94.6),
    "Ar": (11.1, 64.3),
    "Br": (20.0, 162.0),
    "Kr": (16.8, 129.6),
    "I": (35.0, 385.0),
    "Xe": (27.3, 285.9),
}


class Multipoles(NamedTuple):
    """Point multipoles on the atoms. After the atom's, an axis may run over the causes that induce them."""

    charges: Array
    dipoles: Array  # [..., i]
    quadrupoles: Array  # [..., i, j]


@dataclass(frozen=True, eq=False)
class AtomSites:
    """One molecule as the kernels see it. Every array runs over its atoms."""

    elements: tuple[str, ...]
    positions: Array
    permanent: Multipoles
    induced: Multipoles  # for a unit induced dipole of the whole molecule, along x, y and z
    shares: Array  # of the polarizability, in a field that is not uniform
    electrons: Array  # of the valence shell
    widths: Array
    polarizabilities: Array  # for the dispersion
    c6: Array
    r4_over_r2: Array

    @cached_property
    def packed(self) -> Array:
        """`[atom, source, 13]`: q, μ and Θ of the permanent multipoles, and of the three induced ones.

        A fifth source has the atom's position in the place of a dipole, since the two turn alike.
        """
        count = len(self.elements)
        places = Multipoles(np.zeros(count), self.positions, np.zeros((count, 3, 3)))
        sources = [
            np.concatenate(
                [q.reshape(count, -1, 1), mu.reshape(count, -1, 3), theta.reshape(count, -1, 9)], axis=2
            )
            for q, mu, theta in (self.permanent, self.induced, places)
        ]
        return np.ascontiguousarray(np.concatenate(sources, axis=1))  # a kernel needs one layout for all

    def unchanged_by(self, operation: Array) -> bool:
        """Whether a rotation or a reflection takes each atom to one that is like it in every way."""
        gaps = np.linalg.norm((self.positions @ operation.T)[:, None] - self.positions, axis=-1)
        images = gaps.argmin(axis=1)
        if gaps.min(axis=1).max() > SYMMETRY_ROUNDING:
            return False
        for tensor in (self.electrons, self.widths, self.c6, *self.permanent, *self.induced):
            turned = tensor
            for _ in tensor.shape[1:]:
                turned = np.tensordot(turned, operation, (1, 1))
            if np.abs(turned - tensor[images]).max() > SYMMETRY_ROUNDING * max(np.abs(tensor).max(), 1):
                return False
        return all(self.elements[image] == own for image, own in zip(images, self.elements, strict=True))


@lru_cache(maxsize=128)
def sites_of(atoms: Atoms) -> AtomSites:
    """Return the sites of a molecule."""
    each = atoms.atoms
    positions = np.array([atom.position for atom in each])
    free_alpha, free_c6 = np.array([free_atom(atom) for atom in each]).T
    volumes = free_alpha * [atom.r3 / atom.free_r3 for atom in each]
    polarizabilities = volumes / volumes.sum() * np.trace(atoms.optical_polarizability) / 3
    return AtomSites(
        elements=tuple(atom.element for atom in each),
        positions=positions,
        permanent=_multipoles(each),
        induced=_per_unit_dipole(_multipoles(tuple(atom.optical_response for atom in each)), positions),
        shares=free_alpha / free_alpha.sum(),
        electrons=np.array([atom.valence.electrons for atom in each]),
        widths=np.array([atom.valence.width for atom in each]),
        polarizabilities=polarizabilities,
        c6=free_c6 * (polarizabilities / free_alpha) ** 1.5,
        r4_over_r2=np.array([atom.r4 / atom.r2 for atom in each]),
    )


def free_atom(atom: Atom) -> tuple[float, float]:
    """Return the polarizability and C₆ of the free atom."""
    if atom.element in FREE_ATOMS:
        return FREE_ATOMS[atom.element]
    if not (atom.free_polarizability and atom.free_c6):
        raise InputError(
            f"the model has no free atom {atom.element!r}; give it a free_polarizability and a free_c6"
        )
    return atom.free_polarizability, atom.free_c6


def _multipoles(each: tuple[Atom, ...] | tuple[FieldResponse, ...]) -> Multipoles:
    """Gather multipoles, and remove the net charge that rounding leaves: its energy would have no bound."""
    charges = np.array([one.charge for one in each])
    dipoles, quadrupoles = np.array([one.dipole for one in each]), np.array([one.quadrupole for one in each])
    return Multipoles(charges - charges.mean(axis=0), dipoles, quadrupoles)


def _per_unit_dipole(response: Multipoles, positions: Array) -> Multipoles:
    """Turn the response to a unit field into that which has a unit dipole, and move the cause to axis 1."""
    inverse = np.linalg.inv(positions.T @ response.charges + response.dipoles.sum(axis=0))
    return Multipoles(*(np.moveaxis(tensor @ inverse, -1, 1) for tensor in response))


@dataclass(frozen=True, eq=False)
class SitePairs:
    """The sites of two molecules, with the constants of each pair."""

    first: AtomSites
    second: AtomSites

    @cached_property
    def element_pairs(self) -> list[tuple[str, str]]:
        """The kinds of pair whose repulsion and dispersion are summed apart, so that each can be scaled."""
        return list(dict.fromkeys((a, b) for a in self.first.elements for b in self.second.elements))

    @cached_property
    def kinds(self) -> IndexArray:
        """The index `[a, b]` in `element_pairs`."""
        pairs = self.element_pairs
        return np.array([[pairs.index((a, b)) for b in self.second.elements] for a in self.first.elements])

    @cached_property
    def constants(self) -> Array:
        """`[a, b, constant]`: the height and the rate of the repulsion, C₆, C₈, and x/r of the dampings."""
        a, b = self.first, self.second
        widths = np.sqrt(np.outer(a.widths, b.widths))
        heights = OVERLAP_ENERGY * np.outer(a.electrons, b.electrons) / (64 * math.pi * widths**3)
        ratios = b.polarizabilities / a.polarizabilities[:, None]
        c6 = 2 * np.outer(a.c6, b.c6) / (a.c6[:, None] * ratios + b.c6 / ratios)
        c8 = C8_SHARE * 1.5 * c6 * np.add.outer(a.r4_over_r2, b.r4_over_r2)
        return np.stack([heights, 1 / widths, c6, c8, 2 / np.add.outer(a.widths, b.widths)], axis=-1)

    @cached_property
    def width_products(self) -> Array:
        """The mean of s_a s_b over the atoms of each of the `element_pairs`."""
        kinds, products = self.kinds.ravel(), np.outer(self.first.widths, self.second.widths).ravel()
        return np.asarray(np.bincount(kinds, products) / np.bincount(kinds))


@lru_cache(maxsize=128)
def site_pairs(first: Atoms, second: Atoms) -> SitePairs:
    """Return the one object for two molecules, under which their tables are kept."""
    return SitePairs(sites_of(first), sites_of(second))
