"""What the quantum chemistry takes, the nuclei of a neutral molecule, and what it gives back."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import periodictable
from scipy.spatial.distance import pdist

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule import units
from virialflow.molecule.atoms import Atoms

BOHR_ANGSTROM = 10 * units.BOHR
NOBLE_GASES = (2, 10, 18, 36, 54, 86)  # the atomic numbers that end the periods
F_BLOCK = range(57, 72)  # the basis sets have no diffuse functions for these
CLOSEST_ANGSTROM = 0.5  # well under the shortest bond, that of H2

# Molecules with an even number of electrons whose ground state is a triplet
TRIPLETS = {("O", "O"), ("O", "S"), ("S", "S"), ("O", "Se"), ("Se", "Se"), ("H", "N"), ("C", "H", "H")}

# The unpaired electrons of each atom's ground state, from hydrogen to radon
_D_AND_P = (5, 4, 3, 2, 1, 0, 1, 2, 3, 2, 1, 0)
_UNPAIRED_IN_ATOMS = (
    *(1, 0),
    *(1, 0, 1, 2, 3, 2, 1, 0) * 2,
    *(1, 0, 1, 2, 3, 6, *_D_AND_P),
    *(1, 0, 1, 2, 5, 6, 5, 4, 3, 0, 1, 0, 1, 2, 3, 2, 1, 0),
    *(1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 5, 4, 3, 2, 1, 0, 1, 2, 3, 4, *_D_AND_P),
)
_ATOMIC_NUMBERS = {
    element.symbol: int(element.number) for element in periodictable.elements if element.number
}


def atomic_number(element: str) -> int:
    """Return the atomic number of an element that can be calculated."""
    if (number := _ATOMIC_NUMBERS.get(element)) is None:
        raise InputError(f"unknown element {element!r}")
    if number in F_BLOCK or number > NOBLE_GASES[-1]:
        raise InputError(f"there is no basis set for {element}: lanthanides and elements after Rn have none")
    return number


@dataclass(frozen=True, eq=False)
class Structure:
    """A neutral molecule's elements and positions.

    Without `masses_u` the atoms have their standard atomic weights. Without `unpaired_electrons` the
    molecule is in its usual ground state. With `optimize` the positions are only a first guess.
    """

    elements: tuple[str, ...]
    positions_angstrom: Array
    masses_u: tuple[float, ...] | None = None
    unpaired_electrons: int | None = None
    optimize: bool = False

    @property
    def masses(self) -> Array:
        """The mass of each atom, in u."""
        standard = (periodictable.elements.symbol(element).mass for element in self.elements)
        return np.array(self.masses_u or tuple(standard), dtype=float)

    @property
    def electrons(self) -> int:
        """The number of electrons."""
        return sum(map(atomic_number, self.elements))

    @property
    def unpaired(self) -> int:
        """The number of unpaired electrons, 2S."""
        if self.unpaired_electrons is not None:
            return self.unpaired_electrons
        if len(self.elements) == 1:
            return _UNPAIRED_IN_ATOMS[self.electrons - 1]
        return 2 if tuple(sorted(self.elements)) in TRIPLETS else self.electrons % 2

    @property
    def inertia_u_angstrom2(self) -> Array:
        """The tensor of inertia about the origin."""
        second_moment = (self.positions_angstrom.T * self.masses) @ self.positions_angstrom
        return np.asarray(np.trace(second_moment) * np.eye(3) - second_moment)

    def at(self, positions_angstrom: Array) -> Self:
        """Return the same atoms at other positions."""
        return replace(self, positions_angstrom=positions_angstrom)

    def centred(self) -> Self:
        """Return the structure with its centre of mass at the origin."""
        positions = np.asarray(self.positions_angstrom, dtype=float)
        return self.at(positions - np.average(positions, axis=0, weights=self.masses))


@dataclass(frozen=True, eq=False)
class Calculation:
    """A molecule's atoms and tensors, and what else was found on the way, all in one frame."""

    atoms: Atoms
    point_group: str
    inertia_u_angstrom2: Array
    geometry_source: str


def check(structure: Structure) -> None:
    """Refuse a structure that cannot be calculated, before any time is spent on it."""
    count, positions = len(structure.elements), np.asarray(structure.positions_angstrom, dtype=float)
    if not count or positions.shape != (count, 3) or not np.isfinite(positions).all():
        raise InputError("a structure needs one atom or more, each with three finite coordinates")
    electrons, unpaired = structure.electrons, structure.unpaired
    if structure.masses.shape != (count,) or not (structure.masses > 0).all():
        raise InputError("a structure needs one positive mass for each atom")
    if not 0 <= unpaired <= electrons or (electrons - unpaired) % 2:
        raise InputError(f"a neutral molecule with {electrons} electrons cannot have {unpaired} unpaired")
    if count > 1 and (distances := pdist(positions)).min() < CLOSEST_ANGSTROM:
        first, second = (int(index[distances.argmin()]) + 1 for index in np.triu_indices(count, 1))
        raise InputError(
            f"atoms {first} and {second} are only {distances.min():.2f} Å apart; "
            "the coordinates must be in ångström"
        )
