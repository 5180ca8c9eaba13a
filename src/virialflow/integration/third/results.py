"""The third virial coefficients of some gases, as plain numbers. It loads no kernel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.integration.engine import Coefficient, Estimate, Grid

EFFECT = "third_pressure"
NO_GRID = Grid(0, 0)  # C has rules of its own


class ThirdVirials(NamedTuple):
    """C_ijk in cm⁶/mol², as `[i, j, k, d, temperature]`, where d is C, T dC/dT or T² d²C/dT²."""

    value: Array
    error: Array
    terms: dict[str, Array]
    term_errors: dict[str, Array]
    converged: np.ndarray  # [i, j, k, temperature]
    temperatures_K: Array

    def coefficient(self, fractions: Sequence[float]) -> Coefficient:
        """Return C = Σᵢ Σⱼ Σₖ xᵢxⱼxₖ Cᵢⱼₖ of a mixture."""

        def mean(value: Array, error: Array) -> Estimate:
            for _ in range(3):
                value, error = np.tensordot(fractions, value, 1), np.tensordot(fractions, error, 1)
            return Estimate(value[0], error[0], np.empty((len(self.temperatures_K), 0)))

        return Coefficient(
            **vars(mean(self.value, self.error)),
            effect=EFFECT,
            unit=EFFECTS[EFFECT].unit,
            temperatures_K=self.temperatures_K,
            wavelength_nm=None,
            terms={name: mean(term, self.term_errors[name]) for name, term in self.terms.items()},
            last_order=0 * self.temperatures_K,
            converged=np.asarray(self.converged.all(axis=(0, 1, 2))),
            grid=NO_GRID,
        )
