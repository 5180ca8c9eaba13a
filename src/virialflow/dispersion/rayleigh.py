"""Rayleigh scattering lengths: of a liquid or a solid by Einstein's formula, and of a dilute gas."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Boltzmann, atm, epsilon_0, nano, pi, zero_Celsius

from virialflow.arrays import Array
from virialflow.errors import InputError, warn
from virialflow.files.writing import TableRow
from virialflow.limits import require_positive
from virialflow.molecule.properties import Molecule, Optical, Tensor, isotropic_part, matrix

LARGEST_LIQUID_COMPRESSIBILITY_PER_PA = 1e-6  # above liquid helium's, and a tenth of a gas's at 1 bar
LARGEST_GAS_REFRACTIVITY = 0.05


@dataclass(frozen=True)
class CondensedPhase:
    """A liquid or a solid that scatters by its thermal fluctuations of density alone."""

    temperature_K: float
    compressibility_per_Pa: float  # isothermal

    def __post_init__(self) -> None:
        require_positive(temperature=self.temperature_K, compressibility=self.compressibility_per_Pa)
        if self.compressibility_per_Pa > LARGEST_LIQUID_COMPRESSIBILITY_PER_PA:
            warn(
                f"a compressibility of {self.compressibility_per_Pa:g} /Pa is that of a gas; "
                "liquids and solids have about 1e-9 /Pa",
                "implausible",
            )

    def length_m(self, wavelength_nm: ArrayLike, index: Array, uncertainty: Array) -> tuple[Array, Array]:
        """Return the scattering length and the standard error that the index's gives it.

        1/l = (8π³/3λ⁴) kTκ [(n² − 1)(n² + 2)/3]², eq. 6.
        """
        squared = index**2
        fluctuation_m3 = Boltzmann * self.temperature_K * self.compressibility_per_Pa
        inverse = _wave_factor(wavelength_nm) * fluctuation_m3 * ((squared - 1) * (squared + 2) / 3) ** 2
        relative = 4 * index * np.abs(1 / (squared - 1) + 1 / (squared + 2)) * uncertainty
        return 1 / inverse, relative / inverse


@dataclass(frozen=True)
class DiluteGas:
    """An ideal gas whose molecules scatter independently."""

    temperature_K: float
    pressure_Pa: float
    king_factor: float = 1.0

    def __post_init__(self) -> None:
        require_positive(temperature=self.temperature_K, pressure=self.pressure_Pa)
        if not 1 <= self.king_factor <= 3:
            raise InputError(f"a King factor lies between 1 and 3, and {self.king_factor:g} does not")

    @property
    def number_density_per_m3(self) -> float:
        """N = p/kT."""
        return self.pressure_Pa / (Boltzmann * self.temperature_K)

    def length_m(self, wavelength_nm: ArrayLike, index: Array, uncertainty: Array) -> tuple[Array, Array]:
        """Return the scattering length and its standard error, from the index in this very state.

        l = 1/Nσ, with the polarizability α = (3ε₀/N)(n² − 1)/(n² + 2) of Lorentz and Lorenz.
        """
        if np.any(np.abs(index - 1) > LARGEST_GAS_REFRACTIVITY):
            raise InputError(
                f"an index of {index.max():.4g} is not that of a dilute gas; give a compressibility instead"
            )
        squared, density = index**2, self.number_density_per_m3
        volume_m3 = 3 / density * (squared - 1) / (squared + 2)  # α/ε₀
        inverse = density * _wave_factor(wavelength_nm) * volume_m3**2 * self.king_factor
        relative = 4 * index * np.abs(1 / (squared - 1) - 1 / (squared + 2)) * uncertainty
        return 1 / inverse, relative / inverse


def king_factor(polarizability: Tensor) -> float:
    """Return F = 1 + (2/9)(Δα/ᾱ)², by which anisotropy raises a molecule's scattering.

    >>> king_factor((1.0, 1.0, 4.0))
    1.5
    """
    return float(1 + np.var(np.linalg.eigvalsh(matrix(polarizability) / isotropic_part(polarizability))))


def cross_section_m2(optical: Optical) -> float:
    """Return a molecule's total Rayleigh cross-section σ = (8π³/3λ⁴)(ᾱ/ε₀)² F."""
    volume_m3 = isotropic_part(optical.polarizability) / epsilon_0
    return float(_wave_factor(optical.wavelength_nm) * volume_m3**2 * king_factor(optical.polarizability))


def gas_rows(
    molecule: Molecule,
    wavelengths_nm: Sequence[float],
    temperature_K: float = zero_Celsius,
    pressure_Pa: float = atm,
) -> list[TableRow]:
    """Return an ideal gas's polarizability, King factor, Rayleigh cross-section and scattering length.

    By default they are at the wavelengths that the molecule tabulates.
    """
    density = DiluteGas(temperature_K, pressure_Pa).number_density_per_m3
    opticals = [molecule.optical(wavelength) for wavelength in wavelengths_nm]
    return [
        {
            "gas": molecule.formula,
            "temperature_K": temperature_K,
            "pressure_Pa": pressure_Pa,
            "wavelength_nm": optical.wavelength_nm,
            "polarizability_C2m2_J": isotropic_part(optical.polarizability),
            "king_factor": king_factor(optical.polarizability),
            "cross_section_m2": cross_section_m2(optical),
            "rayleigh_length_m": 1 / (density * cross_section_m2(optical)),
            "origin": optical.origin,
        }
        for optical in opticals or molecule.optical_polarizabilities or [molecule.optical()]
    ]


def _wave_factor(wavelength_nm: ArrayLike) -> Array:
    return 8 * pi**3 / (3 * (np.asarray(wavelength_nm, dtype=float) * nano) ** 4)
