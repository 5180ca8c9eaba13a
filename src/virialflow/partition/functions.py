"""The ideal gas's thermodynamic functions (eqs. 4 to 7), their errors, and the polynomial of Q (eq. 11)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial, polynomial
from numpy.typing import ArrayLike
from scipy import constants
from scipy.constants import R

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.files.writing import TableRow
from virialflow.fitting.propagation import Covariance
from virialflow.molecule.properties import HeatCapacity
from virialflow.partition.levels import Levels
from virialflow.partition.sums import (
    C2_CM_K,
    boltzmann_sums,
    checked_temperatures,
    condensed,
    mean_and_variance,
    reduced_energies,
    warn_if_short,
)

REFERENCE_K = 298.15
STANDARD_PRESSURE_PA = constants.bar


@dataclass(frozen=True, eq=False)
class Thermodynamics:
    """The internal sums and the molar functions of the ideal gas at 1 bar, at each temperature.

    Translation is in every function, and not in the sums. The entropy and the Gibbs function
    are NaN without a molar mass, and follow the nuclear-spin convention of Q.
    """

    temperature_K: Array
    Q: Array
    Q_prime: Array
    Q_double_prime: Array
    Cp_J_mol_K: Array
    S_J_mol_K: Array
    H_minus_H0_J_mol: Array  # H(T) − H(0)
    hcf_J_mol: Array  # H(T) − H(298.15 K)
    gef_J_mol_K: Array  # −[G(T) − H(298.15 K)]/T

    def heat_capacity(self) -> HeatCapacity:
        """Return Cp/R as the table that the acoustic virial coefficient and the speed of sound take."""
        temperatures, first = np.unique(self.temperature_K, return_index=True)
        return HeatCapacity(tuple((self.Cp_J_mol_K[first] / R).tolist()), tuple(temperatures.tolist()))


def thermodynamics(levels: Levels, temperatures_K: ArrayLike) -> Thermodynamics:
    """Sum the levels at each temperature. `warn_if_short` tells whether there are enough of them.

    >>> atom = Levels(np.zeros(1), np.ones(1), molar_mass_g_mol=39.948)
    >>> thermodynamics(atom, 298.15).S_J_mol_K.round(2)  # argon
    array([154.85])
    """
    temperatures, sums = _sums_with_reference(levels, temperatures_K)
    reference_enthalpy = float(_enthalpy(temperatures, sums)[-1])
    functions = from_sums(temperatures[:-1], sums[:, :-1], levels.molar_mass_g_mol, reference_enthalpy)
    (q0, q1, q2), x0 = sums[:, :-1], _reduced_ground(levels, temperatures[:-1])
    q0, q1, q2 = np.exp(-x0) * [q0, q1 + x0 * q0, q2 + 2 * x0 * q1 + x0**2 * q0]
    return replace(functions, Q=q0, Q_prime=q1, Q_double_prime=q2)


def from_sums(
    temperatures_K: Array, sums: Array, molar_mass_g_mol: float | None, reference_enthalpy_J_mol: float
) -> Thermodynamics:
    """Return the functions that follow from the rows Q, Q′, Q″ and from H(298.15 K) − H(0).

    H − H(0) = RT (Q′/Q + 5/2),  Cp = R [Q″/Q − (Q′/Q)² + 5/2],  S = R (Q′/Q + 5/2 + ln Q q),
    where q = (2πmkT/h²)^(3/2) kT/p is the translational partition function of one molecule.
    """
    mass_kg = (molar_mass_g_mol or np.nan) * constants.gram / constants.N_A
    kT = constants.k * temperatures_K
    translational = (2 * np.pi * mass_kg * kT / constants.h**2) ** 1.5 * kT / STANDARD_PRESSURE_PA
    enthalpy = _enthalpy(temperatures_K, sums)
    entropy = enthalpy / temperatures_K + R * np.log(sums[0] * translational)
    hcf = np.where(temperatures_K == REFERENCE_K, 0.0, enthalpy - reference_enthalpy_J_mol)
    return Thermodynamics(
        temperature_K=temperatures_K,
        Q=sums[0],
        Q_prime=sums[1],
        Q_double_prime=sums[2],
        Cp_J_mol_K=R * (mean_and_variance(sums)[1] + 2.5),
        S_J_mol_K=entropy,
        H_minus_H0_J_mol=enthalpy,
        hcf_J_mol=hcf,
        gef_J_mol_K=entropy - hcf / temperatures_K,
    )


def uncertainties(levels: Levels, temperatures_K: ArrayLike) -> Thermodynamics:
    """Return the standard uncertainty √Σ(σᵢ ∂F/∂Eᵢ)² of each F that `thermodynamics` gives.

    The levels' errors σ are taken as independent. The lowest level is the origin, and has none.
    """
    if levels.uncertainty_cm is None:
        raise InputError("the levels have no uncertainties")
    temperatures, sums = _sums_with_reference(levels, temperatures_K)
    mean, variance = mean_and_variance(sums)
    excited = levels.energy_cm > 0
    energies, weights = condensed(
        levels.energy_cm[excited], (levels.degeneracy * levels.uncertainty_cm)[excited] ** 2
    )
    x_reference = C2_CM_K * energies / REFERENCE_K
    d_reference = R * C2_CM_K * np.exp(-x_reference) / sums[0, -1] * (1 - x_reference + mean[-1])
    errors = np.empty((8, temperatures.size))
    for block, x in reduced_energies(energies, temperatures):
        T, Q = temperatures[block, None], sums[0, block, None]
        excess, x0 = x - mean[block, None], _reduced_ground(levels, T)
        boltzmann = C2_CM_K / T * np.exp(-x)  # each derivative is by E, for unit degeneracy
        d_enthalpy = R * T * boltzmann / Q * (1 - excess)
        d_entropy = -R * boltzmann / Q * excess
        d_hcf = np.where(T == REFERENCE_K, 0.0, d_enthalpy - d_reference)
        derivatives = (  # in the order of the fields of Thermodynamics
            -boltzmann * np.exp(-x0),
            boltzmann * np.exp(-x0) * (1 - x - x0),
            boltzmann * np.exp(-x0) * (x + x0) * (2 - x - x0),
            R * boltzmann / Q * (excess * (2 - excess) + variance[block, None]),
            d_entropy,
            d_enthalpy,
            d_hcf,
            d_entropy - d_hcf / T,
        )
        errors[:, block] = [np.sqrt(np.maximum(d**2 @ weights, 0)) for d in derivatives]
    return Thermodynamics(temperatures[:-1], *errors[:, :-1])


def heat_capacity(levels: Levels, temperatures_K: ArrayLike) -> HeatCapacity:
    """Return Cp/R as the table that the acoustic virial coefficient and the speed of sound take."""
    warn_if_short(levels, temperatures_K)
    return thermodynamics(levels, temperatures_K).heat_capacity()


def _sums_with_reference(levels: Levels, temperatures_K: ArrayLike) -> tuple[Array, Array]:
    temperatures = np.append(checked_temperatures(temperatures_K), REFERENCE_K)
    return temperatures, boltzmann_sums(levels.energy_cm, levels.degeneracy, temperatures)


def _reduced_ground(levels: Levels, temperatures_K: Array) -> Array:
    """Return c₂E/T of the lowest level if Q keeps the file's zero, else 0. Only the sums depend on it."""
    return C2_CM_K * levels.ground_cm * levels.keeps_zero / temperatures_K


def _enthalpy(temperatures_K: Array, sums: Array) -> Array:
    return R * temperatures_K * (mean_and_variance(sums)[0] + 2.5)


@dataclass(frozen=True, eq=False)
class LogPolynomial:
    """The coefficients a₀, a₁, … of eq. 11, and the largest |fit/Q − 1| at the fitted temperatures."""

    coefficients: Array
    covariance: Covariance
    largest_error: float


def log_polynomial(coefficients: Array, temperatures_K: ArrayLike) -> Array:
    """Return the Q of eq. 11. It holds only between the temperatures that were fitted.

    >>> log_polynomial(np.array([-1.0, 1.5]), [100.0])
    array([100.])
    """
    return np.asarray(10 ** polynomial.polyval(np.log10(temperatures_K), coefficients))


def fit_log_polynomial(temperatures_K: Array, Q: Array, degree: int = 6) -> LogPolynomial:
    """Fit eq. 11 by unweighted least squares in log₁₀ Q, with the covariance from the scatter."""
    if (distinct := np.unique(temperatures_K).size) < degree + 2:
        raise InputError(
            f"a polynomial of degree {degree} needs at least {degree + 2} different temperatures, "
            f"not {distinct}"
        )
    log_T, log_Q = np.log10(temperatures_K), np.log10(Q)
    fitted = Polynomial.fit(log_T, log_Q, degree).convert().coef
    coefficients = np.pad(np.asarray(fitted, dtype=float), (0, degree + 1 - fitted.size))
    powers = polynomial.polyvander(log_T, degree)
    residuals = powers @ coefficients - log_Q
    largest = float(np.max(np.abs(10**residuals - 1)))
    return LogPolynomial(coefficients, Covariance.from_scatter(powers, residuals), largest)


def polynomial_rows(levels: Levels, temperatures_K: ArrayLike, degree: int = 6) -> list[TableRow]:
    """Return a row for each coefficient of eq. 11, fitted to the sum of the levels at the temperatures."""
    functions = thermodynamics(levels, temperatures_K)
    fit = fit_log_polynomial(functions.temperature_K, functions.Q, degree)
    warn_if_short(levels, temperatures_K)
    return [
        {
            "power": power,
            "coefficient": coefficient,
            "standard_error": fit.covariance.standard_errors[power],
            "from_K": functions.temperature_K.min(),
            "to_K": functions.temperature_K.max(),
            "largest_relative_error": fit.largest_error,
            "spin_convention": levels.convention,
        }
        for power, coefficient in enumerate(fit.coefficients)
    ]
