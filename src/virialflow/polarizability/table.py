"""A table of the induced polarizability of a pair: Δα = mean · I + anisotropy · (ẑẑ − I/3)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule.tensors import DELTA, T2
from virialflow.polarizability.base import Configurations, PairPolarizability, Response

TAIL_POWERS = (6, 3)  # of the mean and of the anisotropy, as for two induced dipoles
LEAST_ROWS = 4


@dataclass(frozen=True)
class PolarizabilityTable(PairPolarizability):
    """The mean and the anisotropy α∥ − α⊥ in nm³, at rising distances, for light and a static field alike.

    A cubic spline joins the rows. Beyond the last they fall as R⁻⁶ and R⁻³, and inside the first they
    stay as they are there. The pair's dipole, and its terms in β and γ, remain those of the point series.
    """

    model: ClassVar[str] = "table"

    distances_nm: tuple[float, ...]
    mean_nm3: tuple[float, ...]
    anisotropy_nm3: tuple[float, ...]

    def __post_init__(self) -> None:
        for name in ("distances_nm", "mean_nm3", "anisotropy_nm3"):
            object.__setattr__(self, name, tuple(map(float, getattr(self, name))))
        if not LEAST_ROWS <= len(self.distances_nm) == len(self.mean_nm3) == len(self.anisotropy_nm3):
            raise InputError(f"a table of the polarizability needs at least {LEAST_ROWS} whole rows")
        if not np.isfinite([self.distances_nm, self.mean_nm3, self.anisotropy_nm3]).all():
            raise InputError("a table of the polarizability must hold finite numbers only")
        if np.any(np.diff([0, *self.distances_nm]) <= 0):
            raise InputError("the distances of a table of the polarizability must be positive and rise")

    def at(self, distances_nm: Array) -> Array:
        """Return the mean and the anisotropy along a new first axis."""
        from scipy.interpolate import CubicSpline

        r, columns = np.array(self.distances_nm), []
        inside, outside = np.clip(distances_nm, r[0], r[-1]), np.maximum(distances_nm, r[0])
        for values, power in zip((self.mean_nm3, self.anisotropy_nm3), TAIL_POWERS, strict=True):
            columns.append(CubicSpline(r, values * r**power)(inside) / outside**power)
        return np.array(columns)

    def response(self, at: Configurations) -> Response:
        """Put the table in the place of all that the point series induces linearly."""
        mean, anisotropy = self.at(at.distances_nm)
        tensor = np.multiply.outer(DELTA, mean) + np.multiply.outer(T2 / 3, anisotropy)
        return at.response_with(lambda light: tensor)
