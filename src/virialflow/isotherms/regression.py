"""Measured points, grouped into isotherms and fitted by weighted regression (eqs. 5 and 6).

The equation is p = (n − 1) 𝒜 [1 + (n − 1) 𝓑 + (n − 1)² 𝒞] + ε_p. With the molar density in place of
n − 1, and 𝒜 = RT, it is the virial equation of state.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyvander
from numpy.typing import NDArray

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.fitting.propagation import Covariance
from virialflow.isotherms.relations import CENTRE_K, about_centre, consensus_offset_K

ISOTHERM_WIDTH_K = 0.5

ITERATIONS = 30
CONVERGED = 1e-11  # the largest relative change of a fitted pressure in the last step


@dataclass(frozen=True, eq=False)
class States:
    """The pressure and the thermometer's reading at each point."""

    pressure_Pa: Array
    reading_K: Array
    its90: bool = True  # whether the readings are T₉₀, and not thermodynamic temperatures

    @cached_property
    def isotherm(self) -> NDArray[np.intp]:
        """The number of each point's isotherm, from cold to hot. A gap of over 0.5 K starts a new one."""
        ordered = np.sort(self.reading_K)
        breaks = np.flatnonzero(np.diff(ordered) > ISOTHERM_WIDTH_K)
        lowest, highest = ordered[np.r_[0, breaks + 1]], ordered[np.r_[breaks, -1]]
        for low, high in zip(lowest, highest, strict=True):
            if high - low > ISOTHERM_WIDTH_K:
                raise InputError(
                    f"the temperatures from {low:g} to {high:g} K do not form isotherms: "
                    f"each must be narrower than {ISOTHERM_WIDTH_K} K, and further than that from the next"
                )
        return np.searchsorted(highest, self.reading_K)

    @cached_property
    def isotherms_K(self) -> Array:
        """The mean reading of each isotherm."""
        return np.asarray(np.bincount(self.isotherm, self.reading_K) / np.bincount(self.isotherm), float)

    def thermodynamic_K(self, reading_K: Array) -> Array:
        """Return the thermodynamic temperature at readings of this thermometer."""
        return reading_K + consensus_offset_K(reading_K) if self.its90 else reading_K


@dataclass(frozen=True, eq=False)
class Points:
    """Measured triplets of pressure, temperature and refractivity."""

    states: States
    refractivity: Array  # n − 1
    relative_noise: Array | None = None  # the independent standard uncertainty of each p / (T (n − 1))
    shared_errors: tuple[Array, ...] = ()  # standard errors of n − 1, each of which moves all points at once


@dataclass(frozen=True)
class IsothermForm:
    """Which terms are fitted. The defaults are the paper's; few isotherms lower the degrees."""

    b_degree: int = 4
    c_degree: int = 1
    fixed_c: tuple[float, ...] = ()  # 𝒞 as a polynomial in T − 303 K, if it is not fitted
    offset: bool = True  # whether each isotherm has an ε_p
    single: bool = False  # whether each isotherm has its own 𝓑 and 𝒞, in place of eq. 6
    known_a_per_K: float = 0.0  # 𝒜/T, if it is not fitted
    higher_terms: int = 0  # how many powers follow that of 𝒞. All isotherms share them.

    def sizes(self, isotherms: int) -> tuple[int, int, int, int, int]:
        """Return how many values of 𝒜, ε_p, bᵢ, cᵢ and higher terms are fitted, in that order."""
        b_terms, c_terms = (
            isotherms if self.single else min(degree + 1, isotherms)
            for degree in (self.b_degree, self.c_degree)
        )
        slopes = 0 if self.known_a_per_K else isotherms
        return slopes, isotherms * self.offset, b_terms, 0 if self.fixed_c else c_terms, self.higher_terms

    def unpack(self, parameters: Array, isotherms: int) -> list[Array]:
        """Return 𝒜 in Pa, ε_p in Pa, the bᵢ, the cᵢ and the higher terms. What is not fitted is empty."""
        return np.split(parameters, np.cumsum(self.sizes(isotherms))[:-1])

    def basis(self, reading_K: Array, member: Array, terms: int) -> Array:
        """Return the functions that the bᵢ or the cᵢ multiply. `member` marks each reading's isotherm."""
        return (member if self.single else polyvander(reading_K - CENTRE_K, terms))[:, :terms]

    def nonlinearity(self, b: Array, c: Array, reading_K: Array, member: Array) -> tuple[Array, Array]:
        """Return 𝓑 and 𝒞 at each reading."""
        script_b, script_c = (self.basis(reading_K, member, len(each)) @ each for each in (b, c))
        return script_b, about_centre(self.fixed_c, reading_K) if self.fixed_c else script_c


@dataclass(frozen=True, eq=False)
class IsothermRegression:
    """The fitted parameters of an `IsothermForm`, with their statistical covariance."""

    parameters: Array
    covariance: Covariance
    residuals: Array  # (measured − fitted) / measured pressure
    noise: Array  # the standard deviation of each residual, as the covariance takes it
    chi2: float  # NaN without stated uncertainties
    degrees_of_freedom: int


def regress(states: States, x: Array, relative_noise: Array | None, form: IsothermForm) -> IsothermRegression:
    """Fit all the isotherms at once, in powers of `x`.

    Stated uncertainties are the weights, and are enlarged if χ² per degree of freedom exceeds 1.
    Without them every point has the same relative uncertainty, which the scatter gives.
    """
    count, size = len(x), sum(form.sizes(len(states.isotherms_K)))
    stated = relative_noise is not None
    if count < size + (not stated):
        raise InputError(f"{count} point(s) are too few for {size} parameters; fix 𝒞 or drop the offset")
    noise = np.ones(count) if relative_noise is None else relative_noise
    parameters, residuals, jacobian = solve(states, x, relative_noise, form)
    chi2, freedom = float(np.sum((residuals / noise) ** 2)), count - size
    if stated and (chi2 <= freedom or not freedom):
        covariance = Covariance.from_jacobian(jacobian)
    else:
        covariance = Covariance.from_scatter(jacobian, residuals / noise)
        noise = noise * np.sqrt(chi2 / freedom)
    if np.isnan(covariance.matrix).any():
        raise InputError(
            f"the points do not determine every parameter ({_sparsest(states)}); "
            "add pressures, fix 𝒞 or drop the offset"
        )
    return IsothermRegression(parameters, covariance, residuals, noise, chi2 if stated else np.nan, freedom)


def solve(
    states: States, x: Array, relative_noise: Array | None, form: IsothermForm
) -> tuple[Array, Array, Array]:
    """Return the parameters, the relative residuals and the Jacobian of the weighted residuals.

    The model is bilinear, and the ideal gas is a close start, so plain Gauss–Newton steps reach
    the rounding error in about four. A point off its isotherm's mean temperature has its own 𝒜 ∝ T.
    """
    pressure, isotherm, isotherms = states.pressure_Pa, states.isotherm, len(states.isotherms_K)
    slopes, offsets, b_terms, c_terms, _ = sizes = form.sizes(isotherms)
    sigma_Pa = pressure * (1.0 if relative_noise is None else relative_noise)
    member = np.eye(isotherms)[isotherm]
    ideal = x * states.reading_K / states.isotherms_K[isotherm]
    b_basis, c_basis = (form.basis(states.reading_K, member, terms) for terms in (b_terms, c_terms))
    higher_powers = x[:, None] ** np.arange(3, 3 + form.higher_terms)
    virial_terms = np.hstack([x[:, None] * b_basis, x[:, None] ** 2 * c_basis, higher_powers])
    parameters = np.zeros(sum(sizes))
    parameters[:slopes] = ((pressure @ member) / (ideal @ member))[:slopes]
    for _ in range(ITERATIONS):
        script_a, offset, b, c, higher = form.unpack(parameters, isotherms)
        script_b, script_c = form.nonlinearity(b, c, states.reading_K, member)
        bracket = 1 + x * (script_b + x * script_c) + higher_powers @ higher
        linear = ideal * (script_a if slopes else form.known_a_per_K * states.isotherms_K)[isotherm]
        misfit = pressure - linear * bracket - member[:, :offsets] @ offset
        by_slope = member[:, :slopes] * (ideal * bracket)[:, None]
        jacobian = (
            np.hstack([by_slope, member[:, :offsets], linear[:, None] * virial_terms]) / sigma_Pa[:, None]
        )
        norms = np.linalg.norm(jacobian, axis=0)
        step = np.linalg.lstsq(jacobian / norms, misfit / sigma_Pa)[0] / norms
        parameters = parameters + step
        if np.max(np.abs(jacobian @ step * sigma_Pa / pressure)) < CONVERGED:
            return parameters, misfit / pressure, jacobian
    raise InputError("the regression does not converge: the pressure is far from that of an ideal gas")


def _sparsest(states: States) -> str:
    count, reading = min(
        (len(np.unique(states.pressure_Pa[states.isotherm == number])), reading)
        for number, reading in enumerate(states.isotherms_K)
    )
    return f"the isotherm at {reading:g} K has {count} distinct pressure(s)"
