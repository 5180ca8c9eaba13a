"""What a laboratory measures in a gas, from its virial coefficients.

    p = ρRT (1 + Bρ + Cρ²)                w² = (γRT/M)(1 + β_a ρ + …)
    (ε − 1)/(ε + 2) = ρ (A_ε + B_ε ρ)     (n² − 1)/(n² + 2) = ρ (A_R + B_R ρ)
    ₘK = A_K + B_K ρ                      depolarization ratio = ρ₀ + B_ρ ρ

    H_res/RT = (B − T dB/dT) ρ + (C − T/2 dC/dT) ρ²
    S_res/R = ln Z − (B + T dB/dT) ρ − (C + T dC/dT) ρ²/2
    ln φᵢ = 2ρ Σⱼ xⱼBᵢⱼ + 3/2 ρ² Σⱼ Σₖ xⱼxₖCᵢⱼₖ − ln Z

A residual property is the excess over the ideal gas at the same temperature and pressure. The molar Kerr
constant ₘK is 6n (n∥ − n⊥)/[(n² + 2)² (ε + 2)² E² ρ] (Buckingham and Pople, 1955), and the Kerr constant
is (n∥ − n⊥)/λE². Densities are in mol/cm³ here, to suit the coefficients.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.constants import R, centi, gram, nano

from virialflow.arrays import Array

Reading = Literal["pressure", "refractivity", "permittivity"]

UNITS = {
    "pressure": "Pa",
    "molar_density": "mol/m3",
    "density": "kg/m3",
    "compressibility_factor": "1",
    "speed_of_sound": "m/s",
    "permittivity": "1",
    "refractive_index": "1",
    "refractivity": "1",
    "molar_kerr_constant": "m5/(V2 mol)",
    "kerr_constant": "m/V2",
    "depolarization_ratio": "1",
    "residual_enthalpy": "J/mol",
    "residual_entropy": "J/(mol K)",
    "fugacity_coefficient": "1",
}
NEEDS = {  # the coefficients of each quantity, besides those that give the density
    "speed_of_sound": ("acoustic",),
    "permittivity": ("A_eps", "dielectric"),
    "refractive_index": ("A_R", "refractivity"),
    "refractivity": ("A_R", "refractivity"),
    "molar_kerr_constant": ("A_K", "kerr"),
    "kerr_constant": ("A_K", "kerr", "A_eps", "dielectric", "A_R", "refractivity"),
    "depolarization_ratio": ("rho_0", "scattering"),
}
THIRD = ("third_pressure", "T dC/dT", "T² d²C/dT²")
NEWTON_STEPS = 60
_CM3 = centi**3
_A_K_SI, _B_K_SI = 1e-27, 1e-30


@dataclass(frozen=True, eq=False)
class Conditions:
    """The states of a gas: at each, a temperature and one reading that fixes the density."""

    temperature_K: Array
    kind: Reading
    reading: Array  # p in Pa, n − 1 or ε
    molar_mass_g_mol: float
    cp_over_R: Array  # NaN if unknown
    wavelength_nm: float  # NaN if there is none


def density_mol_cm3(at: Conditions, x: Mapping[str, Array]) -> Array:
    """Return the density on the gas's branch of the expansion, and NaN where that has no root."""
    b, c = x["pressure"], x.get(THIRD[0], np.zeros(1))
    if at.kind == "pressure":
        ideal = at.reading * _CM3 / (R * at.temperature_K)
        density = _cubic_root(ideal, b, c) if c.any() else _root(ideal, np.ones(1), b)
    else:
        excess = at.reading - 1 if at.kind == "permittivity" else at.reading * (at.reading + 2)
        density = _root(excess / (excess + 3), *(x[name] for name in NEEDS[at.kind]))
    with np.errstate(all="ignore"):
        softest = np.where(c > 0, np.clip(-b / (3 * c), 0, density), density)  # where ∂p/∂ρ is least
    return np.where(1 + 2 * b * softest + 3 * c * softest**2 > 0, density, np.nan)


def properties(at: Conditions, x: Mapping[str, Array], neglected: Array | float = 0.0) -> Array:
    """Return `[quantity, state]` in the order of `UNITS`, and then each component's fugacity coefficient.

    `x` holds the coefficients in their usual units, and may lack those of `THIRD`. Its `partial_B` and
    `partial_C` are Σⱼ xⱼBᵢⱼ − B and the like, `[component, state]`. A coefficient that is NaN makes its
    quantities NaN. `neglected` is the first term of Z that is left out; it is added to first order, as
    that of a constant coefficient, to show how much it matters.
    """
    rho, b, t_db = density_mol_cm3(at, x), x["pressure"], at.temperature_K * x["dB_dT"]
    c, t_dc, tt_ddc = (x.get(name, 0.0) for name in THIRD)
    power = 3 if THIRD[0] in x else 2  # of the density, in the neglected term
    if at.kind == "pressure":
        rho = rho * (1 - neglected / (1 + 2 * b * rho + 3 * c * rho**2))
    z = 1 + b * rho + c * rho**2 + neglected
    molar_density, molar_mass = rho / _CM3, at.molar_mass_g_mol * gram
    cv = at.cp_over_R - 1
    sound = (1 + 1 / cv) * (1 + x["acoustic"] * rho + (power + 1) * neglected)  # Mw²/RT
    if THIRD[0] in x:  # β_a ρ is the first order of the exact w²; add the rest of it
        heating = 2 * t_db + at.temperature_K**2 * x["d2B_dT2"]
        thermal = (1 + (b + t_db) * rho + (c + t_dc) * rho**2) ** 2
        thermal /= cv - heating * rho - (t_dc + tt_ddc / 2) * rho**2
        sound += 3 * c * rho**2 + thermal - (1 + (2 * (b + t_db) + heating / cv) * rho) / cv
    enthalpy = (b - t_db) * rho + (c - t_dc / 2) * rho**2 + neglected
    permittivity = 1 + _susceptibility(rho * (x["A_eps"] + x["dielectric"] * rho))
    refractivity = np.expm1(np.log1p(_susceptibility(rho * (x["A_R"] + x["refractivity"] * rho))) / 2)
    n = 1 + refractivity
    molar_kerr = _A_K_SI * x["A_K"] + _B_K_SI * x["kerr"] * molar_density
    birefringence = molar_kerr * molar_density * (n**2 + 2) ** 2 * (permittivity + 2) ** 2 / (6 * n)
    with np.errstate(invalid="ignore"):
        speed = np.sqrt(R * at.temperature_K / molar_mass * sound)
        ln_phi = 2 * b * rho + 1.5 * c * rho**2 + (1 + 1 / power) * neglected - np.log(z)
    values = {
        "pressure": at.reading if at.kind == "pressure" else molar_density * R * at.temperature_K * z,
        "molar_density": molar_density,
        "density": molar_density * molar_mass,
        "compressibility_factor": z,
        "speed_of_sound": speed,
        "permittivity": permittivity,
        "refractive_index": n,
        "refractivity": refractivity,
        "molar_kerr_constant": molar_kerr,
        "kerr_constant": birefringence / (at.wavelength_nm * nano),
        "depolarization_ratio": x["rho_0"] + x["scattering"] * rho,
        "residual_enthalpy": R * at.temperature_K * enthalpy,
        "residual_entropy": R * (enthalpy - ln_phi),
        "fugacity_coefficient": np.exp(ln_phi),
    }
    each = np.exp(ln_phi + 2 * x["partial_B"] * rho + 1.5 * x.get("partial_C", 0.0) * rho**2)
    return np.array([*(values[name] for name in UNITS), *each])


def likely_neglected(x: Mapping[str, Array], hard_spheres_cm3_mol: float, density_mol_cm3: Array) -> Array:
    """Return a rule of thumb for the first term of Z that is left out, from B and the hard spheres' b₀.

    C is about b₀²/2 + B²/4, and D about half of that to the power 3/2.
    """
    third = (hard_spheres_cm3_mol**2 / 2 + x["pressure"] ** 2 / 4) * density_mol_cm3**2
    return third**1.5 / 2 if THIRD[0] in x else third


def _root(y: Array, first: Array, second: Array) -> Array:
    """Solve y = ρ (first + second ρ) for the ρ that vanishes with y."""
    with np.errstate(invalid="ignore"):
        return np.asarray(2 * y / (first + np.sqrt(first**2 + 4 * second * y)))


def _cubic_root(y: Array, b: Array, c: Array) -> Array:
    """Solve y = ρ (1 + Bρ + Cρ²) by Newton's method from the ideal gas, or return NaN."""
    rho = y
    with np.errstate(all="ignore"):
        for _ in range(NEWTON_STEPS):
            step = (rho * (1 + b * rho + c * rho**2) - y) / (1 + 2 * b * rho + 3 * c * rho**2)
            rho = rho - step
            if (settled := np.abs(step) <= 1e-13 * rho).all():
                break
    return np.where(settled, rho, np.nan)


def _susceptibility(clausius_mossotti: Array) -> Array:
    """Return ε − 1 from (ε − 1)/(ε + 2), or NaN if that is no gas's."""
    y = np.where((clausius_mossotti >= 0) & (clausius_mossotti < 1), clausius_mossotti, np.nan)
    return np.asarray(3 * y / (1 - y))
