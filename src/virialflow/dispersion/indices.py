"""Refractive indices n(λ), and the dispersion formulas of refractiveindex.info."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from virialflow.arrays import Array
from virialflow.errors import InputError


@dataclass(frozen=True)
class Formula:
    """One of the database's nine formulas, with its coefficients C₁, C₂, … for λ in μm."""

    number: int
    coefficients: tuple[float, ...]
    range_nm: tuple[float, float]
    density_ratio: float = 1.0  # of the gas in hand to that for which the formula holds

    def index(self, wavelength_nm: Array) -> Array:
        """Return n, which is NaN where n² is negative.

        >>> Formula(5, (1.5, 0.01, -2), (400, 700)).index(np.array([500.0]))  # Cauchy's
        array([1.54])
        """
        return _at_density(self._index(wavelength_nm / 1e3), self.density_ratio)

    def _index(self, um: Array) -> Array:
        c = self._padded
        x = um**2

        def powers(first: int) -> Array:
            return np.asarray(um[:, None] ** c[first + 1 :: 2] @ c[first::2])

        match self.number:
            case 1 | 2:
                squared = 1 + c[0] + sum(b * x / (x - pole) for b, pole in self._poles)
            case 3:
                squared = c[0] + powers(1)
            case 4:
                squared = c[0] + powers(9)
                squared += sum(c[i] * um ** c[i + 1] / (x - c[i + 2] ** c[i + 3]) for i in (1, 5) if c[i])
            case 5:
                return np.asarray(c[0] + powers(1))
            case 6:
                return np.asarray(1 + c[0] + sum((b / (1 / pole - 1 / x) for b, pole in self._poles), 0 * x))
            case 7:
                shifted = 1 / (x - 0.028)
                return np.asarray(
                    c[0] + shifted * (c[1] + c[2] * shifted) + x * (c[3] + x * (c[4] + x * c[5]))
                )
            case 8:
                lorentz = c[0] + c[1] * x / (x - c[2]) + c[3] * x
                squared = (1 + 2 * lorentz) / (1 - lorentz)
            case _:
                squared = c[0] + c[1] / (x - c[2]) + c[3] * (um - c[4]) / ((um - c[4]) ** 2 + c[5])
        return np.sqrt(np.where(squared > 0, squared, np.nan) + 0 * x)

    @property
    def resonances_nm(self) -> tuple[float, ...]:
        """The wavelengths at which a Sellmeier term diverges. A term with a negative λ² has none."""
        return tuple(sorted({1e3 * pole**0.5 for _, pole in self._poles if pole > 0}))

    @property
    def _padded(self) -> Array:
        """The coefficients with the zeros that a record may leave out, to an odd count."""
        return np.pad(self.coefficients, (0, 11 - len(self.coefficients) % 2))

    @property
    def _poles(self) -> list[tuple[float, float]]:
        """The strength and λ² in μm² of each term of the formulas 1, 2, 4 and 6."""
        c = self._padded
        if self.number == 4:
            return [(c[i], c[i + 2] ** c[i + 3]) for i in (1, 5) if c[i]]
        power = {1: 2, 2: 1, 6: -1}.get(self.number)
        return [(b, pole**power) for b, pole in c[1:].reshape(-1, 2) if b] if power else []


@dataclass(frozen=True, eq=False)
class Indices:
    """The refractive indices of one material in one state, with their standard uncertainties if known.

    `resonances_nm` are those that the source of the data itself names, and `formula` is what they were
    sampled from. With `in_air`, n and λ are known to be relative to air, and not to vacuum.
    """

    name: str
    wavelength_nm: Array
    index: Array
    uncertainty: Array | None = None
    resonances_nm: tuple[float, ...] = ()
    reference: str = ""
    conditions: str = ""  # in the source's words
    in_air: bool = False
    formula: Formula | None = None

    def __post_init__(self) -> None:
        columns = {"wavelength": self.wavelength_nm, "index": self.index, "uncertainty": self.uncertainty}
        for what, values in columns.items():
            if values is None:
                continue
            if np.ndim(values) != 1 or np.shape(values) != np.shape(self.wavelength_nm):
                raise InputError(f"{self.name}: each wavelength needs one {what}")
            if not np.all(np.isfinite(values) & (values > 0)):
                raise InputError(f"{self.name}: every {what} must be a positive number")

    def where(self, kept: NDArray[np.bool_]) -> "Indices":
        """Return the points at which `kept` is true."""
        uncertainty = None if self.uncertainty is None else self.uncertainty[kept]
        return replace(
            self, wavelength_nm=self.wavelength_nm[kept], index=self.index[kept], uncertainty=uncertainty
        )

    def at_density(self, ratio: float) -> "Indices":
        """Return the indices of the same gas at `ratio` times its density."""
        return replace(
            self,
            index=_at_density(self.index, ratio),
            uncertainty=None if self.uncertainty is None else ratio * self.uncertainty,
            formula=self.formula and replace(self.formula, density_ratio=ratio * self.formula.density_ratio),
        )

    @property
    def span_nm(self) -> tuple[float, float]:
        """The shortest and the longest wavelength."""
        return float(self.wavelength_nm.min()), float(self.wavelength_nm.max())


def within(name: str, wavelength_nm: Array, range_nm: tuple[float, float] | None) -> NDArray[np.bool_]:
    """Return which wavelengths lie in a range, and refuse a range that holds none."""
    low, high = range_nm or (0, np.inf)
    kept = (low <= wavelength_nm) & (wavelength_nm <= high)
    if not kept.any():
        raise InputError(
            f"{name}: its data, from {wavelength_nm.min():g} to {wavelength_nm.max():g} nm, "
            f"have no point between {low:g} and {high:g} nm"
        )
    return kept


def _at_density(index: Array, ratio: float) -> Array:
    """Scale (n² − 1)/(n² + 2), which Lorentz and Lorenz's law makes proportional to the density."""
    lorentz = ratio * (index**2 - 1) / (index**2 + 2)
    return index if ratio == 1 else np.sqrt((1 + 2 * lorentz) / (1 - lorentz))
