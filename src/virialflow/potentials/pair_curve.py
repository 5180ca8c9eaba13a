"""The ab initio V(R) of two unlike atoms, which takes the place of a combining rule."""

from dataclasses import dataclass, replace

import numpy as np

from virialflow.arrays import Array
from virialflow.potentials.table import TabulatedPotential


@dataclass(frozen=True)
class PairCurve(TabulatedPotential):
    """A table whose wall goes on as an exponential, as that of two closed shells does.

    Some of the published tables begin at only 1500 K, and R⁻¹² would be too hard inside that.
    """

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        first, top = (column[0] for column in self._rows)
        steepness = 6 + self._spline(1 / first, 1) / (first**7 * top)  # −d ln V/d ln R
        wall = top * np.exp(steepness * (1 - np.minimum(r, first) / first))
        return np.where(r < first, wall, super().curve(np.maximum(r, first)))

    def weakened(self, k12: float) -> "PairCurve":
        """Return the curve with the depth (1 − k₁₂) ε, and the same σ."""
        return replace(self, energies_K=tuple((1 - k12) * v for v in self.energies_K)) if k12 else self

    def caveats(self, temperatures_K: Array) -> list[str]:
        """Say so where most collisions go higher up the wall than the table does."""
        if np.max(temperatures_K) <= self.energies_K[0]:
            return []
        return [
            f"{self.name} begins at {self.energies_K[0]:.0f} K, so hotter results rest on its continuation"
        ]
