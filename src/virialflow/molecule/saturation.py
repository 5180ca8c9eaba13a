"""The pressure at which a gas condenses."""

from dataclasses import dataclass

import numpy as np
from scipy.constants import R

from virialflow.arrays import Array

WAGNER_POWERS = np.array([1, 1.5, 2.5, 5])


@dataclass(frozen=True)
class Saturation:
    """The vapour pressure of a liquid in Wagner's form, ln(p/p_c) = (T_c/T) Σ aᵢ (1 − T/T_c)^nᵢ.

    Below the triple point, Clausius and Clapeyron's equation carries it on to the solid, with the
    enthalpy of fusion added to that of vaporization.
    """

    critical_K: float
    critical_Pa: float
    wagner: tuple[float, ...]
    triple_K: float
    fusion_J_mol: float

    def pressure_Pa(self, temperatures_K: Array) -> Array:
        """Return the pressure over the liquid or the solid, and infinity above the critical temperature."""
        at_triple, above = self._logarithm(np.array([1, 1.001]) * self.triple_K)
        enthalpy_K = (above - at_triple) * self.triple_K / (1 - 1 / 1.001) + self.fusion_J_mol / R
        solid = at_triple + enthalpy_K * (1 / self.triple_K - 1 / temperatures_K)
        liquid = self._logarithm(np.minimum(temperatures_K, self.critical_K))
        pressure = self.critical_Pa * np.exp(np.where(temperatures_K < self.triple_K, solid, liquid))
        return np.where(temperatures_K < self.critical_K, pressure, np.inf)

    def _logarithm(self, temperatures_K: Array) -> Array:
        reduced = temperatures_K / self.critical_K
        return np.asarray((1 - reduced[:, None]) ** WAGNER_POWERS @ self.wagner / reduced)
