"""The Fabry–Perot cavity: refractivity from frequencies (eq. 1), and calibration in helium (eqs. 2, 14)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyvander
from scipy.optimize import least_squares

from virialflow.arrays import Array
from virialflow.errors import InputError, warn
from virialflow.fitting.propagation import Covariance
from virialflow.isotherms.regression import Points, States
from virialflow.isotherms.relations import CENTRE_K, LorentzLorenz, about_centre

FILL_PRESSURE_SPREAD = 0.01


@dataclass(frozen=True, eq=False)
class Resonances:
    """The cavity's resonance in vacuum and in gas, at each point."""

    states: States
    vacuum_Hz: Array
    gas_Hz: Array
    mode_change: Array  # Δm
    relative_noise: Array | None = None


@dataclass(frozen=True)
class Cavity:
    """The optical constants of a cavity."""

    free_spectral_range_Hz: float
    measured_at_Hz: float | None = None  # the vacuum resonance at which that range holds
    group_delay: float = 0.0  # ε_τ
    diffraction: float = 0.0  # ε_d
    mirror_centre_Hz: float | None = None  # ν_c; without it, the laser is at the centre

    def fractional_shift(self, resonances: Resonances) -> Array:
        """Return Δf / [ν_gas (1 + ε_d) + ε_τ (ν_gas − ν_c)], the refractivity seen by a rigid cavity."""
        vacuum, gas = resonances.vacuum_Hz, resonances.gas_Hz
        expansion = vacuum / self.measured_at_Hz if self.measured_at_Hz else 1.0
        modes = resonances.mode_change * self.free_spectral_range_Hz * expansion
        detuning = gas - self.mirror_centre_Hz if self.mirror_centre_Hz else 0.0
        difference = (1 + self.group_delay) * (vacuum - gas + modes)
        return difference / (gas * (1 + self.diffraction) + self.group_delay * detuning)


@dataclass(frozen=True, eq=False)
class Compressibility:
    """The cavity's linear compressibility κ(T), as a polynomial in T − 303 K."""

    coefficients_per_Pa: Array
    covariance: Covariance | None = None

    def with_errors(self, reading_K: Array) -> tuple[Array, tuple[Array, ...]]:
        """Return κ, and the independent standard errors of the curve, each as a change of κ."""
        kappa = about_centre(self.coefficients_per_Pa, reading_K)
        if self.covariance is None or not np.all(self.covariance.standard_errors > 0):
            return kappa, ()
        root = np.linalg.cholesky(self.covariance.correlation) * self.covariance.standard_errors[:, None]
        return kappa, tuple(about_centre(column, reading_K) for column in root.T)


@dataclass(frozen=True, eq=False)
class HeliumRun:
    """Resonances in helium, with helium's virial coefficients at each point."""

    resonances: Resonances
    b_cm3_mol: Array
    c_cm6_mol2: Array
    b_r_cm6_mol2: Array
    time_h: Array | None = None  # since the fill; a new fill starts where the time does not increase


@dataclass(frozen=True, eq=False)
class HeliumCalibration:
    """The compressibility from each fill of helium, and the curve through them."""

    fills: States
    kappa_per_Pa: Array
    diffusion_MHz_per_root_h: Array  # β, and NaN without times
    curve: Compressibility


def refractivities(resonances: Resonances, cavity: Cavity, compressibility: Compressibility) -> Points:
    """Return n − 1 = (Δf/ν + κp) / (1 − κp), eq. 1, with the errors that it inherits from κ."""
    pressure = resonances.states.pressure_Pa
    kappa, errors = compressibility.with_errors(resonances.states.reading_K)
    refractivity = (cavity.fractional_shift(resonances) + kappa * pressure) / (1 - kappa * pressure)
    if np.any(refractivity <= 0):
        raise InputError(
            f"n − 1 is not positive at {pressure[refractivity.argmin()]:g} Pa: check the mode change's sign"
        )
    shared = tuple(error * pressure * (1 + refractivity) for error in errors)
    return Points(resonances.states, refractivity, resonances.relative_noise, shared)


def extrapolate_diffusion(
    time_h: Array, frequency_MHz: Array, saturation_MHz: float | None = None
) -> tuple[float, float]:
    """Return f₀ in MHz and β in MHz/√h of f = f₀ + β (√t − π β t / 16 f_∞), eq. 14.

    The printed equation takes the shift at saturation, f_∞, as its unit of frequency.
    Without `saturation_MHz`, the term in t is fitted too.
    """
    needed = 3 if saturation_MHz is None else 2
    if len(time_h) < needed:
        raise InputError(f"a fill has {len(time_h)} time(s), and its extrapolation needs {needed}")
    root, drift = np.sqrt(time_h), frequency_MHz - frequency_MHz[0]
    fitted = np.linalg.lstsq(polyvander(root, needed - 1), drift)[0]
    if saturation_MHz is not None:
        bend = np.pi * time_h / (16 * saturation_MHz)

        def misfit(start_and_beta: Array) -> Array:
            start, beta = start_and_beta
            return np.asarray(start + beta * (root - bend * beta) - drift)

        fitted = least_squares(misfit, fitted, method="lm").x
    return float(frequency_MHz[0] + fitted[0]), float(fitted[1])


def calibrate(
    helium: HeliumRun, cavity: Cavity, molar_refractivity_cm3_mol: float, saturation_MHz: float | None = None
) -> HeliumCalibration:
    """Return κ = [(n − 1) − Δf/ν] / np, eq. 2, with n calculated, and a quadratic in T through it."""
    states = helium.resonances.states
    calculated = LorentzLorenz(molar_refractivity_cm3_mol, helium.b_r_cm6_mol2).refractivity(
        states.pressure_Pa, states.thermodynamic_K(states.reading_K), helium.b_cm3_mol, helium.c_cm6_mol2
    )
    leverage_Pa = states.pressure_Pa * (1 + calculated)
    kappa = (calculated - cavity.fractional_shift(helium.resonances)) / leverage_Pa
    if helium.time_h is None:
        warn(
            "the helium data have no times, so the compressibility is not corrected for diffusion", "assumed"
        )
        return HeliumCalibration(states, kappa, np.full_like(kappa, np.nan), _curve(states, kappa))
    by_fill = []
    for fill in np.split(np.arange(len(kappa)), np.flatnonzero(np.diff(helium.time_h) <= 0) + 1):
        pressure = states.pressure_Pa[fill]
        if np.ptp(pressure) > FILL_PRESSURE_SPREAD * pressure.mean():
            raise InputError(
                f"the pressure runs from {pressure.min():g} to {pressure.max():g} Pa in one fill"
            )
        # At constant density, all that changes Δf is the apparent compression of the cavity.
        per_kappa = -1e-6 * helium.resonances.gas_Hz[fill].mean() * leverage_Pa[fill].mean()
        start, beta = extrapolate_diffusion(helium.time_h[fill], per_kappa * kappa[fill], saturation_MHz)
        by_fill.append((pressure.mean(), states.reading_K[fill].mean(), start / per_kappa, beta))
    pressures, readings, extrapolated, betas = np.array(by_fill).T
    fills = States(pressures, readings, states.its90)
    return HeliumCalibration(fills, extrapolated, betas, _curve(fills, extrapolated))


def _curve(fills: States, kappa: Array) -> Compressibility:
    """Fit κ(T). An error of frequency changes κ in inverse proportion to the pressure."""
    if np.any(kappa <= 0):
        warn(
            "a helium point gives a compressibility that is not positive: check A_R and the mode changes",
            "implausible",
        )
    degree = min(2, len(fills.isotherms_K) - 1)
    design = polyvander(fills.reading_K - CENTRE_K, degree) * fills.pressure_Pa[:, None]
    target = kappa * fills.pressure_Pa
    coefficients = np.linalg.lstsq(design, target)[0]
    return Compressibility(coefficients, Covariance.from_scatter(design, design @ coefficients - target))
