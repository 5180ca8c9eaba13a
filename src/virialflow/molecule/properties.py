"""The properties of one molecule, in SI units and in its own principal axes e₁, e₂, e₃.

Every class is frozen and hashable, so that work done for a molecule can be kept between calls.
"""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import MissingPropertyError
from virialflow.molecule import units
from virialflow.molecule.optical import Dispersion, Optical, Tensor, Vector, isotropic_part, optical_at

ZERO: Vector = (0.0, 0.0, 0.0)
QUANTUM_BELOW_G_MOL = 6.5  # the isotopes of helium and hydrogen


def matrix(tensor: Tensor) -> Array:
    """Return a symmetric second-rank tensor as a matrix."""
    xx, yy, zz, xy, xz, yz = (*tensor, *ZERO)[:6]
    return np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])


class Symmetry(IntEnum):
    """How much of a molecule's orientation matters. The value is its number of shape factors."""

    SPHERICAL = 0
    LINEAR = 1  # symmetric tops too
    NONLINEAR = 2


@dataclass(frozen=True)
class Axial:
    """A third-rank tensor with axial symmetry about e₃: its 333 and its 113 component."""

    parallel: float
    perpendicular: float


@dataclass(frozen=True)
class QuadrupolePolarizability:
    """The three independent components of an axial C tensor, in C² m⁴/J."""

    c1111: float
    c1313: float
    c3333: float


@dataclass(frozen=True)
class SecondHyperpolarizability:
    """The three independent components of an axial, fully symmetric γ, in C⁴ m⁴/J³."""

    g1111: float
    g1133: float
    g3333: float

    @property
    def mean(self) -> float:
        """The isotropic part, γ_iijj/5."""
        return (8 * self.g1111 + 12 * self.g1133 + 3 * self.g3333) / 15


@dataclass(frozen=True)
class GradientHyperpolarizability:
    """The four independent components of an axial φ, in C³ m⁴/J².

    A field gradient adds φ_ijkl F_kl to the polarizability, so φ is a third of Buckingham's B.
    """

    p1111: float
    p1133: float
    p1313: float
    p3333: float


@dataclass(frozen=True)
class HeatCapacity:
    """The ideal gas's Cp/R: a constant (no temperatures), or a table to interpolate linearly."""

    cp_over_R: tuple[float, ...]
    temperatures_K: tuple[float, ...] = ()

    def ratio(self, temperatures_K: Array) -> Array:
        """Return Cp/Cv at each temperature. A table is never extrapolated."""
        if not self.temperatures_K:
            cp = np.full(np.shape(temperatures_K), self.cp_over_R[0])
        else:
            low, high = self.temperatures_K[0], self.temperatures_K[-1]
            if np.min(temperatures_K) < low or np.max(temperatures_K) > high:
                raise MissingPropertyError(f"the heat capacity is tabulated from {low:g} to {high:g} K only")
            cp = np.interp(temperatures_K, self.temperatures_K, self.cp_over_R)
        return np.asarray(cp / (cp - 1))


@dataclass(frozen=True)
class Molecule:
    """A rigid molecule, on the principal axes of its static polarizability."""

    name: str
    formula: str
    molar_mass_g_mol: float
    static_polarizability: Vector  # C² m²/J
    optical_polarizabilities: tuple[Optical, ...] = ()
    dipole: Vector = ZERO  # C m
    quadrupole: Tensor = ZERO  # C m², traceless, in Buckingham's convention
    dipole_quadrupole_polarizability: Axial | None = None  # A, in C² m³/J
    quadrupole_polarizability: QuadrupolePolarizability | None = None
    first_hyperpolarizability: Axial | None = None  # β, in C³ m³/J²
    second_hyperpolarizability: SecondHyperpolarizability | None = None
    gradient_hyperpolarizability: GradientHyperpolarizability | None = None
    moments_of_inertia: Tensor | None = None  # kg m², about e₁, e₂, e₃; zero about a linear axis
    heat_capacity: HeatCapacity | None = None
    dispersion: Dispersion | None = None  # carries the optical polarizability to other wavelengths
    # Its columns are e₁, e₂ and e₃ in the frame of the molecule's file, in which sites are placed.
    frame: tuple[Vector, Vector, Vector] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
    nuclear_spin: float | None = None  # of an atom, for its quantum statistics

    def __hash__(self) -> int:  # of a few fields only, since every integral looks its molecule up
        return hash((self.static_polarizability, self.dipole, self.quadrupole))

    def optical(self, wavelength_nm: float | None = None) -> Optical:
        """Return the polarizability at a wavelength, by default the first that is tabulated."""
        return optical_at(self.formula, self.optical_polarizabilities, wavelength_nm, self.dispersion)

    @property
    def polarizability_nm3(self) -> float:
        """The mean static polarizability, as a volume."""
        return isotropic_part(self.static_polarizability) / units.POLARIZABILITY

    @property
    def typical_size_nm(self) -> float:
        """A rough collision diameter σ, from the polarizability volume, for starts, bounds and warnings."""
        return 0.17 + 1.5 * math.cbrt(self.polarizability_nm3)

    @property
    def is_quantum(self) -> bool:
        """Whether the molecule is so light that its B(T) is computed with quantum effects by default."""
        return self.molar_mass_g_mol < QUANTUM_BELOW_G_MOL

    @property
    def second_rank_tensors(self) -> list[Tensor]:
        """The polarizabilities, the quadrupole and the moments of inertia."""
        optical = [entry.polarizability for entry in self.optical_polarizabilities]
        return [self.static_polarizability, *optical, self.quadrupole, self.moments_of_inertia or ZERO]

    @property
    def symmetry(self) -> Symmetry:
        """The highest symmetry about e₃ that all the molecule's tensors share."""
        tensors = self.second_rank_tensors
        if any(self.dipole[:2]) or any(t[0] != t[1] or any(t[3:]) for t in tensors):
            return Symmetry.NONLINEAR
        if self.is_polar or any(t[0] != t[2] for t in tensors) or not self._fourth_ranks_isotropic():
            return Symmetry.LINEAR
        return Symmetry.SPHERICAL

    @property
    def is_polar(self) -> bool:
        """Whether any tensor of odd rank tells the two ends of the molecule apart."""
        return bool(
            any(self.dipole) or self.dipole_quadrupole_polarizability or self.first_hyperpolarizability
        )

    def _fourth_ranks_isotropic(self) -> bool:
        ratios: list[tuple[float, float]] = []
        if c := self.quadrupole_polarizability:
            ratios += [(c.c1111, c.c3333), (c.c1313, 0.75 * c.c3333)]
        if g := self.second_hyperpolarizability:
            ratios += [(g.g1111, g.g3333), (g.g1133, g.g3333 / 3)]
        if p := self.gradient_hyperpolarizability:
            ratios += [(p.p1111, p.p3333), (p.p1133, -0.5 * p.p3333), (p.p1313, 0.75 * p.p3333)]
        return all(abs(given - isotropic) <= 1e-12 * abs(isotropic) for given, isotropic in ratios)
