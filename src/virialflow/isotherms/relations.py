"""The closed relations between refractivity, pressure, temperature and the virial coefficients."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike
from scipy.constants import R

from virialflow.arrays import Array
from virialflow.errors import warn

CENTRE_K = 303.0  # every polynomial in temperature runs in powers of T − 303 K
CONSENSUS_RANGE_K = (273.16, 1357.77)  # from the triple point of water to the freezing point of copper
_CONSENSUS_MK_PER_K = (0.0497, -0.3032, 1.0254, -1.2895, 0.5176)
R_PA_CM3 = R * 1e6
_NEWTON_STEPS = 6  # these reach the rounding error from a start that is 20 % off


def about_centre(coefficients: ArrayLike, temperature_K: ArrayLike) -> Array:
    """Return Σ aᵢ (T − 303 K)ⁱ, the form of eqs. 6 and 8 and of the compressibility."""
    return np.asarray(polyval(np.asarray(temperature_K, float) - CENTRE_K, np.asarray(coefficients, float)))


def consensus_offset_K(t90_K: ArrayLike) -> Array:
    """Return the CCT's 2011 estimate of T − T₉₀. Outside its range it is zero, with a warning.

    >>> round(float(consensus_offset_K(433.152)) * 1e3, 2)
    10.02
    """
    t90 = np.asarray(t90_K, dtype=float)
    low, high = CONSENSUS_RANGE_K
    inside = (t90 >= low) & (t90 <= high)
    if not inside.all():
        warn(
            f"T − T90 is taken as zero outside {low} to {high} K, where it can reach 10 mK or more; "
            "give thermodynamic temperatures to avoid this",
            "assumed",
        )
    return np.where(inside, 1e-3 * t90 * polyval((low / t90) ** 2, _CONSENSUS_MK_PER_K), 0.0)


def ideal_product(temperature_K: ArrayLike) -> Array:
    """Return 2RT/3 in Pa cm³/mol, which is the product 𝒜 A_R (eqs. 5 and 7)."""
    return 2 * R_PA_CM3 * np.asarray(temperature_K, dtype=float) / 3


def invert_series(ideal: Array, second: ArrayLike, third: ArrayLike) -> Array:
    """Return the x near `ideal` for which x (1 + second x + third x²) = ideal, as in eqs. 3 and 5."""
    x, b, c = ideal, np.asarray(second, dtype=float), np.asarray(third, dtype=float)
    for _ in range(_NEWTON_STEPS):
        x = x - (x * (1 + x * (b + x * c)) - ideal) / (1 + x * (2 * b + 3 * x * c))
    return x


@dataclass(frozen=True, eq=False)
class LorentzLorenz:
    """The coefficients of (n² − 1)/(n² + 2) = ρ (A_R + B_R ρ + C_R ρ²), eq. 4."""

    a_cm3_mol: Array | float
    b_cm6_mol2: Array | float = 0.0
    c_cm9_mol3: Array | float = 0.0

    @property
    def omitted_from_c_cm6_mol2(self) -> Array | float:
        """The terms of C that the paper's eq. 9 leaves out: C_R/A_R − B_R/2 − 2B_R²/A_R²."""
        a, b = self.a_cm3_mol, self.b_cm6_mol2
        return self.c_cm9_mol3 / a - b / 2 - 2 * (b / a) ** 2

    def density_virials(self, script_b: ArrayLike, script_c: ArrayLike) -> tuple[Array, Array]:
        """Return B in cm³/mol and C in cm⁶/mol² from 𝓑 and 𝒞 of eq. 5, by eq. 9 with every term.

        B = 3A_R 𝓑/2 + A_R/4 + B_R/A_R
        C = 9A_R² 𝒞/4 + A_R B/2 + 2B_R B/A_R + A_R²/2 + the omitted terms
        """
        a, b = self.a_cm3_mol, self.b_cm6_mol2 / self.a_cm3_mol
        second = 1.5 * a * np.asarray(script_b, dtype=float) + a / 4 + b
        printed = 2.25 * a**2 * np.asarray(script_c, dtype=float) + a * second / 2 + 2 * b * second + a**2 / 2
        return second, printed + self.omitted_from_c_cm6_mol2

    def refractivity(
        self, pressure_Pa: ArrayLike, temperature_K: ArrayLike, b_cm3_mol: ArrayLike, c_cm6_mol2: ArrayLike
    ) -> Array:
        """Return n − 1 of a gas with the density virial coefficients B and C, from eqs. 3 and 4."""
        ideal = np.asarray(pressure_Pa, float) / (R_PA_CM3 * np.asarray(temperature_K, float))
        density = invert_series(ideal, b_cm3_mol, c_cm6_mol2)
        lorentz = density * (self.a_cm3_mol + density * (self.b_cm6_mol2 + density * self.c_cm9_mol3))
        return np.asarray(np.expm1(np.log1p(3 * lorentz / (1 - lorentz)) / 2))
