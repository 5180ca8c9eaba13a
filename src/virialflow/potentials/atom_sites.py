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
PERMANENT_DAMPING, INDUCED_DAMPING = 1.0, 1.5  # the factors of x in the dampings f₃ of the fields
SAME_WIDTH = 0.01  # shells that differ by less count as equal, where the general formula loses its digits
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
        """Those of `pair_constants`, as `[a, b, constant]`."""
        rows, columns = (range(len(one.elements)) for one in (self.first, self.second))
        return np.array([[pair_constants(self.first, a, self.second, b) for b in columns] for a in rows])


@lru_cache(maxsize=128)
def site_pairs(first: Atoms, second: Atoms) -> SitePairs:
    """Return the one object for two molecules, under which their tables are kept."""
    return SitePairs(sites_of(first), sites_of(second))


def pair_constants(first: AtomSites, a: int, second: AtomSites, b: int) -> list[float]:
    """Return the wall's height and rate, C₆, C₈, their rate, the penetration, and the fields' rates."""
    width, rate = math.sqrt(first.widths[a] * second.widths[b]), 2 / (first.widths[a] + second.widths[b])
    wall = OVERLAP_ENERGY * first.electrons[a] * second.electrons[b] / (64 * math.pi * width**3)
    ratio = second.polarizabilities[b] / first.polarizabilities[a]
    c6 = 2 * first.c6[a] * second.c6[b] / (first.c6[a] * ratio + second.c6[b] / ratio)
    c8 = C8_SHARE * 1.5 * c6 * (first.r4_over_r2[a] + second.r4_over_r2[b])
    dampings = PERMANENT_DAMPING * rate, INDUCED_DAMPING * rate
    return [wall, 1 / width, c6, c8, rate, *_penetration(first, a, second, b), *dampings]


def _penetration(first: AtomSites, i: int, second: AtomSites, j: int) -> list[float]:
    """Return a, a₀ … a₃, b, b₀ and b₁ in r U = Σ aₙ rⁿ e^(−ar) + Σ bₙ rⁿ e^(−br).

    U is the Coulomb energy of two atoms, each a point core in its valence shell, less that of their charges.
    """
    n_a, n_b, a, b = first.electrons[i], second.electrons[j], 1 / first.widths[i], 1 / second.widths[j]
    core_in_a = n_a * (n_b + second.permanent.charges[j])
    core_in_b = n_b * (n_a + first.permanent.charges[i])
    shells = n_a * n_b
    if abs(a / b - 1) < SAME_WIDTH:
        a, cores = (a + b) / 2, core_in_a + core_in_b
        cubic = (
            cores - shells,
            a * (cores / 2 - 11 / 16 * shells),
            -3 / 16 * shells * a**2,
            -shells * a**3 / 48,
        )
        return [a, *cubic, a, 0.0, 0.0]
    p, q = b * b / (b * b - a * a), a * a / (a * a - b * b)
    of_a = core_in_a - shells * p * p * (1 + 2 * q), a / 2 * (core_in_a - shells * p * p)
    of_b = core_in_b - shells * q * q * (1 + 2 * p), b / 2 * (core_in_b - shells * q * q)
    return [a, *of_a, 0.0, 0.0, b, *of_b]
