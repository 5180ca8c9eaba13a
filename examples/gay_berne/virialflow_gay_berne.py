"""A potential and a pair polarizability that virialflow finds through this package's entry points.

Energies are U/k in K, distances are in nm, and the second molecule lies along z from the first.
"""

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

from virialflow import Configurations, OrientedPair, PairPolarizability, Parameter, Potential, Response


@dataclass(frozen=True)
class GayBerne(Potential):
    """Gay and Berne's potential between two rods, with their exponents μ = 2 and ν = 1.

    Side by side, the energy crosses zero at `sigma_nm`. End to end it does so `elongation` times as far
    out, and the well is `well_ratio` times as shallow. Two rods that form a cross have the depth `epsilon_K`.
    """

    form: ClassVar[str] = "gay_berne"

    sigma_nm: Annotated[float, Parameter("nm", "σ₀", (0.1, 1.0))]
    epsilon_K: Annotated[float, Parameter("K", "ε₀/k", (1.0, 2000.0))]
    elongation: Annotated[float, Parameter("1", "κ", (1.0, 4.0), "linear")] = 1.0
    well_ratio: Annotated[float, Parameter("1", "κ′", (0.1, 10.0))] = 1.0

    def __post_init__(self) -> None:
        self.check_bounds()

    def energy(self, pair: OrientedPair, distances_nm: np.ndarray) -> np.ndarray:
        """Return U/k of two such molecules."""
        return TwoRods(self, self, 0.0).energy(pair, distances_nm)

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Return the potential of an unlike pair, or None if `other` has another form."""
        return TwoRods(self, other, k12) if isinstance(other, GayBerne) else None


@dataclass(frozen=True)
class TwoRods(Potential):
    """The energy of two rods, each of which keeps its own shape.

    U = 4ε (ρ⁻¹² − ρ⁻⁶), where ρ = (R − σ + σ₀)/σ₀, and σ and ε depend on the orientations. As for two
    Gaussian clouds that overlap, σ₀² is the mean of the rods' squares. ε₀ is the geometric mean.
    """

    first: GayBerne
    second: GayBerne
    k12: float

    def energy(self, pair: OrientedPair, distances_nm: np.ndarray) -> np.ndarray:
        """Return U/k `[k, n]`, at the k-th distance of the n-th orientation."""
        rods = self.first, self.second
        u, v = (axes[:, 2] for axes in pair.axes)  # the axis e₃ of each molecule, `[i, n]`
        cosine = np.sum(u * v, axis=0)

        def anisotropy(stretches: list[float]) -> tuple[np.ndarray, np.ndarray]:
            """Return ẑ·(I + a uu + b vv)⁻¹·ẑ for the stretches a and b, and 1 − χ₁χ₂ (u·v)²."""
            chi_1, chi_2 = (stretch / (1 + stretch) for stretch in stretches)
            alignment = 1 - chi_1 * chi_2 * cosine**2
            along = chi_1 * u[2] ** 2 + chi_2 * v[2] ** 2 - 2 * chi_1 * chi_2 * u[2] * v[2] * cosine
            return 1 - along / alignment, alignment

        squares = sum(rod.sigma_nm**2 for rod in rods)
        size, alignment = anisotropy([rod.sigma_nm**2 * (rod.elongation**2 - 1) / squares for rod in rods])
        depth, _ = anisotropy([(np.sqrt(rod.well_ratio) - 1) / 2 for rod in rods])
        sigma_0 = np.sqrt(squares / 2)
        epsilon_0 = (1 - self.k12) * np.sqrt(self.first.epsilon_K * self.second.epsilon_K)
        rho = np.maximum(distances_nm / sigma_0 - 1 / np.sqrt(size) + 1, 0.01)  # the wall has no far side
        return 4 * epsilon_0 * depth**2 / np.sqrt(alignment) * (rho**-12 - rho**-6)


@dataclass(frozen=True)
class ScaledDipoles(PairPolarizability):
    """The induced dipoles of two spheres with the molecules' mean static polarizabilities, to second order.

        Δα = α₁α₂ [2 (3ẑẑ − I)/R³ + s (α₁ + α₂) (3ẑẑ + I)/R⁶]

    The `strength` s is 1 for point dipoles. A smaller one stands in for the overlap of the electron clouds.
    """

    model: ClassVar[str] = "scaled_dipoles"

    strength: Annotated[float, Parameter("1", "s", (-5.0, 5.0), "linear")] = 1.0

    def __post_init__(self) -> None:
        self.check_bounds()

    def response(self, at: Configurations) -> Response:
        """Give Δα `[i, j, k, n]` in nm³, which here is the same for light and for a static field."""
        a, b = (molecule.polarizability_nm3 for molecule in at.pair.molecules)
        first = np.multiply.outer(np.diag([-2.0, -2.0, 4.0]), at.distances_nm**-3)
        second = np.multiply.outer(np.diag([1.0, 1.0, 4.0]), at.distances_nm**-6)
        return at.response_with(lambda light: a * b * (first + self.strength * (a + b) * second))

    def combined(self, other: PairPolarizability, swapped: bool = False) -> PairPolarizability | None:
        """Give an unlike pair the mean of the two strengths."""
        if not isinstance(other, ScaledDipoles):
            return None
        return ScaledDipoles((self.strength + other.strength) / 2)
