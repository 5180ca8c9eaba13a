"""The properties of one molecule, in SI units and in its own principal axes e₁, e₂, e₃.

Every class is frozen and hashable, so that work done for a molecule can be kept between calls.

The optical polarizability depends on the wavelength. Tabulated values fix its size and anisotropy, and a
dispersion curve g(λ) carries them to other wavelengths: αᵢ(λ) = g(λ) hᵢ(λ), where hᵢ is αᵢ/g at the tabulated
wavelengths, is linear in 1/λ² between them, and is constant beyond them. So an extrapolated tensor keeps
the ratios of the principal values of the nearest tabulated one.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, MissingPropertyError
from virialflow.molecule import units

Vector = tuple[float, float, float]
Tensor = tuple[float, ...]  # the components 11, 22 and 33; and 12, 13 and 23 too, unless those are zero

SAME_WAVELENGTH_NM = 1.0
TRANSPARENT_NM = (380.0, 1100.0)  # between a colourless gas's electronic and vibrational bands
CLEARANCE = 1.1  # the least ratio between a resonance and the nearer end of a range
ZERO: Vector = (0.0, 0.0, 0.0)
QUANTUM_BELOW_G_MOL = 6.5  # the isotopes of helium and hydrogen


def isotropic_part(tensor: Tensor) -> float:
    """Return a third of the trace."""
    return sum(tensor[:3]) / 3


@dataclass(frozen=True)
class Optical:
    """The polarizability at one wavelength, in C² m²/J, and where it comes from."""

    wavelength_nm: float
    polarizability: Tensor
    origin: Literal["tabulated", "interpolated", "extrapolated"] = "tabulated"


@dataclass(frozen=True)
class Oscillator:
    """The term strength/(1 − λ₀²/λ²) of a dispersion curve. With λ₀ = 0 it is a constant."""

    wavelength_nm: float
    strength: float


@dataclass(frozen=True)
class Dispersion:
    """The range in which a polarizability may be had, and the shape of its dispersion there.

    Only the ratios of the oscillators' strengths matter. Without oscillators, a single one is fitted
    to the mean polarizabilities that are tabulated within the range.
    """

    range_nm: tuple[float, float]
    oscillators: tuple[Oscillator, ...] = ()
    steeper_by: float = 0.0  # a share of the change from the nearest entry, to propagate the curve's error

    def __post_init__(self) -> None:
        low, high = self.range_nm
        if not 0 < low <= high < math.inf:
            raise InputError(f"a range needs two positive wavelengths in order, not {low:g} and {high:g} nm")
        for oscillator in self.oscillators:
            if not (0 <= oscillator.wavelength_nm < math.inf and 0 < oscillator.strength < math.inf):
                raise InputError("an oscillator needs a positive strength, and a wavelength of 0 nm or more")
            if low / CLEARANCE < oscillator.wavelength_nm < high * CLEARANCE:
                raise InputError(
                    f"the range from {low:g} to {high:g} nm holds, or comes within 10 % of, "
                    f"the resonance at {oscillator.wavelength_nm:g} nm"
                )


def optical_at(
    formula: str,
    table: tuple[Optical, ...],
    wavelength_nm: float | None,
    dispersion: Dispersion | None = None,
) -> Optical:
    """Return the polarizability at a wavelength, by default the first entry of `table`.

    An entry within 1 nm is returned as it is. Other wavelengths must lie in the range of
    `dispersion` or, without one, between two entries in the visible or the near infrared.

    >>> table = (Optical(633.0, (2.0, 2.0, 4.0)),)
    >>> blue = optical_at("X", table, 400.0, Dispersion((300.0, 900.0), (Oscillator(100.0, 1.0),)))
    >>> round(blue.polarizability[0], 4), blue.origin
    (2.0801, 'extrapolated')
    """
    if not table:
        raise MissingPropertyError(f"{formula} has no optical polarizability")
    if wavelength_nm is None:
        return table[0]
    nearest = min(table, key=lambda entry: abs(entry.wavelength_nm - wavelength_nm))
    if abs(nearest.wavelength_nm - wavelength_nm) <= SAME_WAVELENGTH_NM:
        return nearest
    try:
        return _dispersed(table, wavelength_nm, dispersion or _between_entries(table))
    except MissingPropertyError as reason:
        raise MissingPropertyError(
            f"{formula} has no polarizability within 1 nm of {wavelength_nm:g} nm, and {reason}"
        ) from None


def _between_entries(table: tuple[Optical, ...]) -> Dispersion:
    wavelengths = [entry.wavelength_nm for entry in _within(table, TRANSPARENT_NM)]
    if len(wavelengths) < 2:
        raise MissingPropertyError("no dispersion is given for it")
    return Dispersion((min(wavelengths), max(wavelengths)))


def _within(table: tuple[Optical, ...], range_nm: tuple[float, float]) -> list[Optical]:
    """Return the entries in a range, from the longest wavelength to the shortest."""
    inside = [entry for entry in table if range_nm[0] <= entry.wavelength_nm <= range_nm[1]]
    return sorted(inside, key=lambda entry: -entry.wavelength_nm)


def _dispersed(table: tuple[Optical, ...], wavelength_nm: float, dispersion: Dispersion) -> Optical:
    low, high = dispersion.range_nm
    if not low <= wavelength_nm <= high:
        raise MissingPropertyError(f"its dispersion is known from {low:g} to {high:g} nm only")
    anchors = _within(table, dispersion.range_nm)
    if not anchors:
        raise MissingPropertyError("none is tabulated within the range of its dispersion")
    between = anchors[-1].wavelength_nm < wavelength_nm < anchors[0].wavelength_nm
    size = max(len(entry.polarizability) for entry in anchors)
    tensors = np.array([(*entry.polarizability, 0.0, 0.0, 0.0)[:size] for entry in anchors])
    x = np.array([*(entry.wavelength_nm for entry in anchors), wavelength_nm], dtype=float) ** -2

    if dispersion.oscillators:
        curve = np.sum([o.strength / (1 - o.wavelength_nm**2 * x) for o in dispersion.oscillators], axis=0)
    elif between:
        curve = np.ones_like(x)
    else:
        curve = 1 / (1 - _resonance_nm(x[:-1], tensors[:, :3].mean(axis=1), low) ** 2 * x)
    if np.any(curve <= 0):
        raise MissingPropertyError("its dispersion is not positive there")
    # The same arithmetic on each axis keeps equal principal values exactly equal.
    tensor = tuple(float(curve[-1] * np.interp(x[-1], x[:-1], axis / curve[:-1])) for axis in tensors.T)
    if dispersion.steeper_by:
        nearest = anchors[int(np.abs(x[:-1] - x[-1]).argmin())]
        change = isotropic_part(tensor) / isotropic_part(nearest.polarizability) - 1
        tensor = tuple(component * (1 + dispersion.steeper_by * change) for component in tensor)
    return Optical(float(wavelength_nm), tensor, "interpolated" if between else "extrapolated")


def _resonance_nm(inverse_squares: Array, means: Array, shortest_nm: float) -> float:
    """Return λ₀ of the one oscillator that fits the means best: 1/ᾱ is then linear in 1/λ²."""
    if np.unique(inverse_squares).size < 2:
        raise MissingPropertyError("its dispersion needs oscillators or a second tabulated wavelength")
    slope, intercept = np.polyfit(inverse_squares, means[0] / means, 1)
    if slope >= 0:
        raise MissingPropertyError("its tabulated values do not rise towards the blue, as they must")
    resonance_nm = math.sqrt(-slope / intercept)
    if resonance_nm * CLEARANCE > shortest_nm:
        raise MissingPropertyError(f"its tabulated values imply a resonance at {resonance_nm:.0f} nm")
    return resonance_nm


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
    # False for a gas that is a force field alone, whose polarizability is only a guess at its size.
    polarizability_is_known: bool = True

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
