"""Linear propagation of errors, for every fit in the project.

The method is that of C. Salter, J. Chem. Educ. 77, 1239 (2000): the parameters have the
covariance V = s² (JᵀJ)⁻¹, and a quantity with the gradient d has the variance dᵀVd.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from virialflow.arrays import Array

ONE_SIGMA = math.erf(math.sqrt(0.5))
SINGULAR = 1e-10  # a direction this much flatter than the steepest is not determined


@dataclass(frozen=True, eq=False)
class Covariance:
    """The covariance matrix of fitted parameters.

    `degrees_of_freedom` is that of the estimate of s², and infinite where the data's own
    uncertainties are taken as known. The matrix is all NaN if the fit does not determine it.
    """

    matrix: Array
    degrees_of_freedom: float = math.inf

    @classmethod
    def from_jacobian(
        cls, jacobian: ArrayLike, variance: float = 1.0, degrees_of_freedom: float = math.inf
    ) -> "Covariance":
        """Return s² (JᵀJ)⁻¹, where J is the Jacobian of the weighted residuals and s² is `variance`."""
        columns = np.asarray(jacobian, dtype=float)
        points, size = columns.shape
        norms = np.linalg.norm(columns, axis=0)
        if size and points >= size and np.all(np.isfinite(norms) & (norms > 0)):
            _, singular, directions = np.linalg.svd(columns / norms, full_matrices=False)
            if singular[-1] > SINGULAR * singular[0]:
                root = directions / singular[:, None] / norms
                return cls(variance * root.T @ root, degrees_of_freedom)
        return cls(np.full((size, size), np.nan), degrees_of_freedom)

    @classmethod
    def from_scatter(cls, jacobian: ArrayLike, residuals: ArrayLike) -> "Covariance":
        """Return the covariance with s² estimated from the residuals, as their χ² per degree of freedom."""
        points, size = np.shape(jacobian)
        variance = float(np.sum(np.square(residuals))) / (points - size) if points > size else math.nan
        return cls.from_jacobian(jacobian, variance, points - size)

    @property
    def standard_errors(self) -> Array:
        """The standard error of each parameter."""
        return np.sqrt(np.diag(self.matrix))

    @property
    def correlation(self) -> Array:
        """The correlation matrix, NaN for a parameter without an error."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.matrix / np.outer(self.standard_errors, self.standard_errors)

    def propagate(self, gradient: ArrayLike) -> Array:
        """Return the standard error √(dᵀVd) of each quantity. The last axis of d is the parameter."""
        d = np.asarray(gradient, dtype=float)
        return np.asarray(np.sqrt(np.maximum(np.einsum("...i,ij,...j->...", d, self.matrix, d), 0)))

    def coverage_factor(self, level: float = 0.95) -> float:
        """Return Student's t, which turns a standard error into a two-sided confidence limit.

        >>> round(Covariance(np.eye(2), degrees_of_freedom=3).coverage_factor(0.95), 3)
        3.182
        """
        if self.degrees_of_freedom == math.inf:  # which spares a short command the import of SciPy
            return NormalDist().inv_cdf((1 + level) / 2)
        from scipy.special import stdtrit

        return float(stdtrit(self.degrees_of_freedom, (1 + level) / 2))

    def confidence_limit(self, gradient: ArrayLike, level: float = 0.95) -> Array:
        """Return the half-width t √(dᵀVd) of each quantity's confidence interval."""
        return self.coverage_factor(level) * self.propagate(gradient)
