"""The Sellmeier equation n² = a₀ + Σᵢ aᵢ λ²/(λ² − λᵢ²) (eq. 8), fitted to measured indices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import chdtrc

from virialflow.arrays import Array
from virialflow.dispersion.indices import Indices
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.fitting.propagation import Covariance

RESONANCE_MARGIN = 0.01  # a wavelength within this fraction of a resonance is on it
LOCATED = 0.25  # the largest relative error of a fitted resonance that counts as found
MAX_RESONANCES = 12


@dataclass(frozen=True, eq=False)
class SellmeierFit:
    """A fitted Sellmeier equation.

    `coefficients` are a₀ and then aᵢ, one for each of `resonances_nm`. The parameters of
    `covariance` are the coefficients, followed by the resonances if those were fitted too. With
    `is_formula`, n is the database's own formula within its range, and the fitted equation only beyond.
    """

    data: Indices
    resonances_nm: Array
    coefficients: Array
    covariance: Covariance
    is_formula: bool = False

    @property
    def resonance_errors_nm(self) -> Array:
        """The standard error of each resonance wavelength. It is empty if they were held fixed."""
        return self.covariance.standard_errors[len(self.coefficients) :]

    @property
    def residuals(self) -> Array:
        """The measured minus the fitted index."""
        return self.data.index - np.sqrt(np.maximum(self.squared_index(self.data.wavelength_nm), 0))

    @property
    def window_nm(self) -> tuple[float, float]:
        """The wavelengths between which the equation may be used.

        The window stops short of the resonance on either side of the data: by 1 %, or by two
        standard errors of a fitted resonance if that is more. It always holds the data.
        """
        margins = RESONANCE_MARGIN * self.resonances_nm
        if self.resonance_errors_nm.size:
            margins = np.fmax(margins, 2 * self.resonance_errors_nm)
        poles = np.concatenate([self.resonances_nm, self.data.resonances_nm])
        margins = np.concatenate([margins, RESONANCE_MARGIN * np.array(self.data.resonances_nm)])
        first, last = self.data.span_nm
        low = np.max((poles + margins)[poles < first], initial=0.0)
        high = np.min((poles - margins)[poles > last], initial=math.inf)
        return min(float(low), first), max(float(high), last)

    def squared_index(self, wavelength_nm: Array) -> Array:
        """Return n² as the equation gives it, whether or not that is physical."""
        return _terms(wavelength_nm, self.resonances_nm) @ self.coefficients

    def index(self, wavelength_nm: ArrayLike) -> tuple[Array, Array]:
        """Return n and its standard error √(dᵀVd). A wavelength on or across a resonance is refused."""
        wavelengths = np.atleast_1d(np.asarray(wavelength_nm, dtype=float))
        self._require_in_window(wavelengths)
        squared = self.squared_index(wavelengths)
        if np.any(squared <= 0):
            raise InputError(
                f"{self.data.name}: at {wavelengths[squared <= 0][0]:g} nm the fitted n² is negative, "
                "as it is close to a resonance"
            )
        index = np.sqrt(squared)
        free = bool(self.resonance_errors_nm.size)
        gradient = _gradient(wavelengths, self.resonances_nm, self.coefficients, free)
        error = self.covariance.propagate(gradient / (2 * index[:, None]))
        if self.is_formula and (formula := self.data.formula):
            inside = (formula.range_nm[0] <= wavelengths) & (wavelengths <= formula.range_nm[1])
            index[inside] = formula.index(wavelengths[inside])
            error[inside] *= self.data.uncertainty is not None
        return index, error

    def _require_in_window(self, wavelengths_nm: Array) -> None:
        if not np.all(np.isfinite(wavelengths_nm) & (wavelengths_nm > 0)):
            raise InputError("a wavelength must be a positive number of nanometres")
        low, high = self.window_nm
        outside = wavelengths_nm[(wavelengths_nm < low) | (wavelengths_nm > high)]
        if outside.size:
            poles = np.concatenate([self.resonances_nm, self.data.resonances_nm])
            below = poles < self.data.span_nm[0]
            pole = poles[below].max() if outside[0] < low else poles[~below].min()
            window = f"above {low:.4g} nm" if math.isinf(high) else f"from {low:.4g} to {high:.5g} nm"
            fitted = "fitted " if self.resonance_errors_nm.size and pole in self.resonances_nm else ""
            raise InputError(
                f"{self.data.name}: {outside[0]:g} nm is on or across the {fitted}resonance at "
                f"{pole:.5g} nm; this fit holds only {window}"
            )


def fit_sellmeier(
    data: Indices, resonances_nm: Sequence[float] = (), *, fit_resonances: bool = False
) -> SellmeierFit:
    """Fit the Sellmeier equation by weighted least squares.

    The resonances are those given, or else those that the data name. They are held fixed unless
    `fit_resonances` makes them starting values. If there are none, one ultraviolet resonance is fitted,
    with a₀ = 1 if the data cannot determine a₀ as well.
    The data's uncertainties are taken as known; without them, the scatter about the fit stands in.

    >>> wavelengths = np.array([400.0, 450.0, 500.0, 600.0, 700.0])
    >>> index = np.sqrt(1.2 + 0.3 / (1 - (100 / wavelengths) ** 2))
    >>> fit = fit_sellmeier(Indices("example", wavelengths, index), [100.0])
    >>> fit.coefficients.round(6).tolist()
    [1.2, 0.3]
    """
    poles = np.array(sorted(resonances_nm if len(resonances_nm) else data.resonances_nm), dtype=float)
    automatic = not poles.size
    free = fit_resonances or automatic
    count = max(poles.size, 1)
    _require_enough_points(data, 1 + count * (2 if free else 1))
    if automatic:
        poles = np.array([0.4 * data.span_nm[0]])
    _require_clear_of(data, poles)

    is_formula = bool(data.formula and not len(resonances_nm) and not fit_resonances)
    with held_warnings(note if is_formula else warn, prefix=f"{data.name}: "):
        fit, located = _fit(data, poles, free, with_constant=True)
        if automatic and not located:
            warn("the data do not determine both a₀ and a resonance, so a₀ was held at 1", "assumed")
            fit, located = _fit(data, poles, free, with_constant=False)
        if not located:
            warn(
                "the data do not locate a fitted resonance; hold the resonances at known values",
                "not determined",
            )
        _warn_of_doubts(fit)
    return replace(fit, is_formula=is_formula)


def _fit(data: Indices, poles_nm: Array, free: bool, *, with_constant: bool) -> tuple[SellmeierFit, bool]:
    """Return the fit, and whether every free resonance is inside its bounds and well determined."""
    skipped, located = int(not with_constant), True
    if free:
        poles_nm, located = _best_resonances(data, poles_nm, skipped)
    coefficients, residuals = _best_coefficients(data, poles_nm, skipped)
    gradient = _gradient(data.wavelength_nm, poles_nm, coefficients, free)
    jacobian = _weights(data)[:, None] * gradient[:, skipped:]
    if data.uncertainty is None:
        covariance = Covariance.from_scatter(jacobian, residuals)
    else:
        covariance = Covariance.from_jacobian(jacobian)
    covariance = replace(covariance, matrix=np.pad(covariance.matrix, (skipped, 0)))
    fit = SellmeierFit(data, poles_nm, coefficients, covariance)
    if free:
        located = located and bool(np.all(fit.resonance_errors_nm < LOCATED * poles_nm))
    return fit, located


def _weights(data: Indices) -> Array:
    """Return what turns a residual of n² into one of n, in units of its uncertainty if it has one."""
    return 1 / (2 * data.index * (1.0 if data.uncertainty is None else data.uncertainty))


def _terms(wavelength_nm: Array, resonances_nm: Array) -> Array:
    """Return what multiplies each coefficient: 1, then λ²/(λ² − λᵢ²)."""
    return 1 / (1 - (np.append(0.0, resonances_nm) / wavelength_nm[:, None]) ** 2)


def _gradient(wavelength_nm: Array, resonances_nm: Array, coefficients: Array, free: bool) -> Array:
    """Return ∂n²/∂aᵢ and, for free resonances, ∂n²/∂λᵢ."""
    terms = _terms(wavelength_nm, resonances_nm)
    if not free:
        return terms
    by_resonance = 2 * coefficients[1:] * resonances_nm * (terms[:, 1:] / wavelength_nm[:, None]) ** 2
    return np.hstack([terms, by_resonance])


def _best_coefficients(data: Indices, resonances_nm: Array, skipped: int) -> tuple[Array, Array]:
    """Solve the linear problem, for n² − 1 so that a gas keeps its digits. Return the residuals too.

    With `skipped` 1, a₀ stays at 1.
    """
    weights = _weights(data)
    design = weights[:, None] * _terms(data.wavelength_nm, resonances_nm)[:, skipped:]
    target = weights * (data.index - 1) * (data.index + 1)
    norms = np.linalg.norm(design, axis=0)
    solution = np.linalg.lstsq(design / norms, target)[0] / norms
    coefficients = np.pad(solution, (skipped, 0))
    coefficients[0] += 1
    return coefficients, target - design @ solution


def _best_resonances(data: Indices, start_nm: Array, skipped: int) -> tuple[Array, bool]:
    """Return the fitted resonances, each kept on its side of the data, and whether none is at a bound."""
    from scipy.optimize import least_squares

    first, last = data.span_nm
    below = start_nm < first
    lower = np.log(np.where(below, np.minimum(0.02 * first, start_nm / 2), last / (1 - RESONANCE_MARGIN)))
    upper = np.log(np.where(below, first / (1 + RESONANCE_MARGIN), np.maximum(200 * last, 2 * start_nm)))
    scale = np.linalg.norm(_best_coefficients(data, start_nm, skipped)[1]) or 1.0

    def residuals(logarithms: Array) -> NDArray[np.float64]:
        return np.asarray(_best_coefficients(data, np.exp(logarithms), skipped)[1] / scale, dtype=float)

    best = least_squares(residuals, np.log(start_nm), "3-point", (lower, upper), gtol=1e-14)
    inside = np.all(np.minimum(best.x - lower, upper - best.x) > 0.01)
    return np.sort(np.exp(best.x)), bool(best.success and inside)


def _require_enough_points(data: Indices, parameters: int) -> None:
    distinct = np.unique(data.wavelength_nm).size
    if distinct < parameters:
        raise InputError(
            f"{data.name}: {parameters} parameters need as many different wavelengths; there are {distinct}"
        )
    if data.uncertainty is None and data.index.size == parameters:
        raise InputError(
            f"{data.name}: {parameters} points for {parameters} parameters leave no scatter to "
            "estimate errors from; give uncertainties or more points"
        )


def _require_clear_of(data: Indices, resonances_nm: Array) -> None:
    if not np.all(np.isfinite(resonances_nm) & (resonances_nm > 0)):
        raise InputError("a resonance must be a positive number of nanometres")
    if np.unique(resonances_nm).size < resonances_nm.size or resonances_nm.size > MAX_RESONANCES:
        raise InputError(f"the resonances must all differ, and be at most {MAX_RESONANCES}")
    first, last = data.span_nm
    for pole in (*resonances_nm, *data.resonances_nm):
        if pole * (1 + RESONANCE_MARGIN) >= first and pole * (1 - RESONANCE_MARGIN) <= last:
            raise InputError(
                f"{data.name}: the data, from {first:g} to {last:g} nm, lie on or across the resonance at "
                f"{pole:.5g} nm; restrict their range to one side of it"
            )


def _warn_of_doubts(fit: SellmeierFit) -> None:
    data = fit.data
    weighted_residuals = _weights(data) * (data.index**2 - fit.squared_index(data.wavelength_nm))
    freedom = data.index.size - int(np.count_nonzero(fit.covariance.standard_errors))
    chi2 = float(weighted_residuals @ weighted_residuals)
    advice = "the band is too narrow, so add a resonance or restrict the range"
    if np.isnan(fit.covariance.matrix).any():
        warn("the data do not determine all the parameters, so there are no uncertainties", "not determined")
    elif data.uncertainty is not None:
        if freedom and chdtrc(freedom, chi2) < 1e-3:
            warn(f"χ² is {chi2:.3g} for {freedom} degrees of freedom; {advice}", "misfit")
    elif np.abs(weighted_residuals).max() > 1e-12:
        ordered = weighted_residuals[np.argsort(data.wavelength_nm)]
        if ordered[1:] @ ordered[:-1] / chi2 > 2.5 / math.sqrt(ordered.size):  # lag-one autocorrelation
            warn(f"the residuals follow a trend, not a scatter; {advice}", "misfit")
    errors = fit.covariance.standard_errors[1 : len(fit.coefficients)]
    for pole in fit.resonances_nm[fit.coefficients[1:] < -3 * errors]:
        warn(f"the resonance at {pole:.5g} nm has a negative strength, which is not physical", "implausible")
