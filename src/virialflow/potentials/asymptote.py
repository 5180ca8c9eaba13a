"""The zero of a tabulated curve: the energy to which its last rows tend.

B(T) integrates V over a volume that grows as R³, so a zero that is off by a few kelvin can halve it.
"""

from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array

LEVEL_K = 0.05  # a tail that is flat, but this near zero, is rounding
OUTERMOST = 0.8  # from this share of the last distance on, R⁻⁶ falls fourfold
BEYOND_WELL = 1.25  # nearer to the minimum than this ratio of distances, the wall still shows
POWERS = (0, 6, 8, 10, 12)  # of 1/R in the fit
LEAST_TAIL_ROWS, WANTED_TAIL_ROWS = 3, 6
LARGEST_DOUBT = 0.02  # of the well's depth: a less certain limit is of no use


class Asymptote(NamedTuple):
    """The limit of V/k at large R, its uncertainty, and the number of rows that it rests on."""

    energy_K: float
    uncertainty_K: float
    rows: int
    is_dispersion: bool  # whether those rows rise mainly as −C₆/R⁶; an exponential tail does not

    @property
    def is_significant(self) -> bool:
        """Whether the rows show that the limit is not zero."""
        return self.is_dispersion and abs(self.energy_K) > 5 * self.uncertainty_K


def levels_off(r: Array, v_K: Array) -> bool:
    """Whether a curve ends far from zero, for the little that it still changes."""
    outermost = v_K[max(np.searchsorted(r, OUTERMOST * r[-1]) - 1, 0) :]
    return bool(abs(v_K[-1]) > max(5 * np.ptp(outermost), LEVEL_K))


def ends_at_cutoff(r: Array, v: Array) -> bool:
    """Whether the last row alone jumps to zero, as LAMMPS's `pair_write` makes a row at the cutoff do."""
    if v[-1] or not v[-2]:
        return False
    continued = v[-2] + (v[-2] - v[-3]) * (r[-1] - r[-2]) / (r[-2] - r[-3])
    return bool(continued / v[-2] > 0.5)


def limit_above_last_row(r: Array, v_K: Array) -> float:
    """Return how far V∞ lies above the last row, if the last two follow −C₆/R⁶. This is rough.

    >>> round(limit_above_last_row(np.array([1.0, 2.0]), np.array([-63.0, 0.0])))
    1
    """
    return float((v_K[-1] - v_K[-2]) / ((r[-1] / r[-2]) ** 6 - 1))


def fitted_asymptote(r: Array, v_K: Array) -> Asymptote | None:
    """Fit V∞ − C₆/R⁶ to the last rows, with higher powers as far as the rows can tell them.

    Return None if the rows are too few, or too near the well, to fix V∞.

    >>> r = np.linspace(3, 7, 41)
    >>> round(fitted_asymptote(r, 480 * ((3.4 / r) ** 12 - (3.4 / r) ** 6) + 50).energy_K, 1)
    50.0
    """
    if len(r) < LEAST_TAIL_ROWS:
        return None
    top = int(np.argmax(v_K))  # inside it there may be a spurious well
    top = top if top < len(r) // 2 else 0
    well = top + int(np.argmin(v_K[top:]))
    first = min(int(np.searchsorted(r, OUTERMOST * r[-1])), len(r) - WANTED_TAIL_ROWS)
    first = max(first, int(np.searchsorted(r, BEYOND_WELL * r[well])))
    x, rise = r[-1] / r[first:], v_K[first:] - v_K[-1]
    if len(x) < LEAST_TAIL_ROWS:
        return None
    coefficients, uncertainty = _fit(x, rise, POWERS[:2])
    for count in range(3, min(len(POWERS), len(x) - 1) + 1):
        longer, scatter = _fit(x, rise, POWERS[:count])
        if (change := abs(longer[0] - coefficients[0])) < 2 * scatter:
            break  # the further term would only follow the noise
        coefficients, uncertainty = longer, max(scatter, change)
    if uncertainty > LARGEST_DOUBT * (v_K[-1] - v_K[well]):
        return None
    is_dispersion = coefficients[1] < -np.abs(coefficients[2:]).sum()
    return Asymptote(float(v_K[-1] + coefficients[0]), float(uncertainty), len(x), bool(is_dispersion))


def _fit(x: Array, energies: Array, powers: tuple[int, ...]) -> tuple[Array, float]:
    """Return the coefficients of some powers of x, and the standard error of the first.

    Rows are weighted by R⁶, so that one far row, where the tail has died away, fixes the limit by itself.
    """
    weights = x**-6.0
    design = weights[:, None] * x[:, None] ** np.array(powers)
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ (weights * energies)
    misses = design @ coefficients - weights * energies
    variance = misses @ misses / (len(x) - len(powers)) * inverse[0] @ inverse[0]
    return coefficients, float(np.sqrt(variance))
