"""Liquid water and ice beside a gas: their vapour pressure, their volume, and the gas that dissolves.

The equations are those of IAPWS: Wagner and Pruss (1993) for the liquid, Wagner et al. (2011) for ice, and
Fernández-Prini, Alvarez and Harvey (2003) for Henry's constants.
"""

import math
from typing import Literal

import numpy as np

Phase = Literal["water", "ice"]

CRITICAL_K, CRITICAL_PA, CRITICAL_CM3_MOL = 647.096, 22.064e6, 55.948
TRIPLE_K, TRIPLE_PA = 273.16, 611.657
FREEZING_K = 273.15
RANGE_K = {"water": (233.15, 640.0), "ice": (130.0, TRIPLE_K)}  # the liquid may be supercooled
ICE_CM3_MOL = 19.65

# Each series is a list of coefficients, and one of their exponents.
_LIQUID_PRESSURE = (
    (-7.85951783, 1.84408259, -11.7866497, 22.6807411, -15.9618719, 1.80122502),
    (1, 1.5, 3, 3.5, 4, 7.5),
)
_LIQUID_DENSITY = (
    (1, 1.99274064, 1.09965342, -0.510839303, -1.75493479, -45.5170352, -6.74694450e5),
    (0, 1 / 3, 2 / 3, 5 / 3, 16 / 3, 43 / 3, 110 / 3),
)
_ICE_PRESSURE = (-21.2144006, 27.3203819, -6.10598130), (0.00333333333, 1.20666667, 1.70333333)
HENRY = {
    "N2": (-9.67578, 4.72162, 11.70585),
    "O2": (-9.44833, 4.43822, 11.42005),
    "Ar": (-8.40954, 4.29587, 10.52779),
    "CO2": (-8.55445, 4.01195, 9.52345),
}


def stable_phase(temperature_K: float) -> Phase:
    """Return what the vapour condenses to."""
    return "ice" if temperature_K < FREEZING_K else "water"


def vapour_pressure_Pa(temperature_K: float, phase: Phase) -> float:
    """Return the pressure of the pure vapour over a phase.

    >>> round(vapour_pressure_Pa(373.1243, "water")), round(vapour_pressure_Pa(230, "ice"), 5)
    (101325, 8.94735)
    """
    if phase == "ice":
        reduced = temperature_K / TRIPLE_K
        return TRIPLE_PA * math.exp(_series(_ICE_PRESSURE, reduced) / reduced)
    reduced = temperature_K / CRITICAL_K
    return CRITICAL_PA * math.exp(_series(_LIQUID_PRESSURE, 1 - reduced) / reduced)


def molar_volume_cm3_mol(temperature_K: float, phase: Phase) -> float:
    """Return the volume of a phase, which is taken as incompressible. That of ice varies by under 2 %."""
    if phase == "ice":
        return ICE_CM3_MOL
    return CRITICAL_CM3_MOL / _series(_LIQUID_DENSITY, 1 - temperature_K / CRITICAL_K)


def solubility_per_Pa(formula: str, temperature_K: float, phase: Phase) -> float:
    """Return the mole fraction of a gas that dissolves, for each pascal of it. Ice takes up none."""
    if phase == "ice":
        return 0.0
    (a, b, c), reduced = HENRY[formula], temperature_K / CRITICAL_K
    logarithm = (a + b * (1 - reduced) ** 0.355) / reduced + c * reduced**-0.41 * math.exp(1 - reduced)
    return math.exp(-logarithm) / vapour_pressure_Pa(temperature_K, phase)


def _series(terms: tuple[tuple[float, ...], tuple[float, ...]], x: float) -> float:
    return float(np.dot(terms[0], np.power(x, terms[1])))
