"""A molecule's atoms, as a partition of its computed electron density (MBIS) gives them.

All is in atomic units, in the frame of the molecule's file, with the origin at the centre of mass.
Quadrupoles are traceless, in Buckingham's convention: Θ_ij = ½ Σ q (3 r_i r_j − r² δ_ij). An atom's
moments are taken about its nucleus. Nothing here is fitted, and nothing belongs to a model.
"""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from virialflow.errors import InputError
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule, Vector, matrix

Matrix = tuple[Vector, Vector, Vector]

CHARGE_ROUNDING = 5e-3  # the most by which the atoms' charges may fail to cancel
POLARIZABILITY_RATIOS = 0.6, 2.0  # of a molecule's mean to its atoms'; vibrations can add half
ANISOTROPIC = 0.15  # the norm of a tensor's traceless part, over its mean, above which its axes are telling
_TERM = r"([A-Z][a-z]?)(\d{0,3})"  # of a formula


def nested(values: ArrayLike) -> Any:
    """Return an array as nested tuples of floats, which is how the classes here hold it."""
    array = np.asarray(values, dtype=float)
    return tuple(nested(row) for row in array) if array.ndim else float(array) + 0.0


@dataclass(frozen=True)
class Shell:
    """The density N e^(−r/s)/8πs³ about a nucleus, with N `electrons` and the `width` s."""

    electrons: float
    width: float

    def __post_init__(self) -> None:
        if not (self.electrons > 0 and self.width > 0):
            raise InputError("a shell needs a positive number of electrons and a positive width")


@dataclass(frozen=True)
class FieldResponse:
    """The derivatives of an atom's multipoles by a uniform field, whose index comes last.

    The molecule's polarizability is α_ij = Σ (position_i · charge_j + dipole_ij) over its atoms.
    """

    charge: Vector
    dipole: Matrix
    quadrupole: tuple[Matrix, Matrix, Matrix]


@dataclass(frozen=True)
class Atom:
    """One atom within its molecule."""

    element: str
    position: Vector  # bohr
    charge: float  # of the nucleus and the electrons together
    dipole: Vector
    quadrupole: Matrix
    shells: tuple[Shell, ...]
    r2: float  # ∫ ρ r² dV over the atom's electrons, and likewise r3 and r4
    r3: float
    r4: float
    free_r3: float  # r3 of the free atom, by the same method
    static_response: FieldResponse
    optical_response: FieldResponse
    free_polarizability: float | None = None  # of the free atom; the model prefers its own table's
    free_c6: float | None = None

    def __post_init__(self) -> None:
        if not re.fullmatch("[A-Z][a-z]?", self.element):
            raise InputError(f"{self.element[:20]!r} is no element's symbol, such as H or Cl")
        if not self.shells:
            raise InputError("an atom needs at least one shell")
        for name in ("r2", "r3", "r4", "free_r3", "free_polarizability", "free_c6"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise InputError(f"{name} is {value:g}, but must be positive")

    @property
    def valence(self) -> Shell:
        """The widest shell."""
        return max(self.shells, key=lambda shell: shell.width)


@dataclass(frozen=True)
class Atoms:
    """The atoms of one molecule, with the calculation that gave them and its tensors for the whole."""

    method: str
    basis: str
    wavelength_nm: float  # of the optical response
    dipole: Vector
    quadrupole: Matrix
    static_polarizability: Matrix
    optical_polarizability: Matrix
    atoms: tuple[Atom, ...]
    note: str = ""

    def __post_init__(self) -> None:
        if not self.atoms:
            raise InputError("a molecule needs at least one atom")
        if not self.wavelength_nm > 0:
            raise InputError(f"wavelength_nm is {self.wavelength_nm:g}, but must be positive")
        if abs(charge := sum(atom.charge for atom in self.atoms)) > CHARGE_ROUNDING:
            raise InputError(f"the atoms' charges add up to {charge:.3g} e, but the molecule must be neutral")
        for name in ("static_polarizability", "optical_polarizability"):
            if np.linalg.eigvalsh(getattr(self, name)).min() <= 0:
                raise InputError(f"the principal values of {name} must be positive")

    def __hash__(self) -> int:  # of a few fields only, since every integral looks its atoms up
        return hash((self.static_polarizability, len(self.atoms)))

    def conflict_with(self, molecule: Molecule) -> str:
        """Return why these cannot be the atoms of a molecule, in the frame of its file, or else nothing."""
        optical = [one.polarizability for one in molecule.optical_polarizabilities]  # which lack vibrations
        own, frame = np.array(self.optical_polarizability), np.array(molecule.frame)
        given = frame @ matrix(optical[0] if optical else molecule.static_polarizability) @ frame.T
        elements, refusal = Counter(atom.element for atom in self.atoms), "these atoms cannot be those of"
        if _elements_in(molecule.formula) != elements:
            ratio = np.trace(given) / (units.BOHR**3 * units.POLARIZABILITY) / np.trace(own)
            if not POLARIZABILITY_RATIOS[0] < ratio < POLARIZABILITY_RATIOS[1]:
                return f"{refusal} {molecule.formula}, which is {ratio:.2g} times as polarizable"
            if _is_formula(molecule):
                formula = "".join(f"{element}{n if n > 1 else ''}" for element, n in elements.items())
                return f"{refusal} {molecule.formula}: they make {formula}"
        first, second = (3 * tensor / np.trace(tensor) - np.eye(3) for tensor in (own, given))
        if min(map(np.linalg.norm, (first, second))) > ANISOTROPIC and np.vdot(first, second) < 0:
            return f"these atoms lie along other axes than the polarizability of {molecule.formula}"
        return ""


def _symbols_in(formula: str) -> list[str]:
    """Return a symbol for each atom of a plain formula, and none for any other text."""
    terms = re.findall(_TERM, formula) if re.fullmatch(f"(?:{_TERM})+", formula) else []
    return [symbol for symbol, count in terms for _ in range(int(count or 1))]


def _elements_in(formula: str) -> Counter[str]:
    return Counter("H" if symbol in ("D", "T") else symbol for symbol in _symbols_in(formula))


def _is_formula(molecule: Molecule) -> bool:
    """Whether a molecule's formula has its molar mass, as a mere label such as HFC32 has not."""
    import periodictable

    elements = (getattr(periodictable, symbol, None) for symbol in _symbols_in(molecule.formula))
    return math.isclose(sum(one.mass for one in elements if one), molecule.molar_mass_g_mol, rel_tol=0.02)
