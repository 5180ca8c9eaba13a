"""What a fit minimises, and the covariance of the parameters at the minimum.

A minimum solves Σ wᵢ rᵢ Jᵢ = 0, where r is the residual of a row and J its gradient. The weight w is 1 for
χ², and 1/(N + χ²) of the row's effect for the score. Such weights are not inverse variances, so if the
residuals of an effect have the variance s², the parameters have the sandwich covariance

    V = A⁻¹ (Jᵀ W s² W J) A⁻¹,  with A = Jᵀ W J,

which for a single effect is the usual s² (JᵀJ)⁻¹.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.effects.system import System
from virialflow.fitting.propagation import Covariance
from virialflow.fitting.rows import Row, effects_of, measured
from virialflow.fitting.space import Space
from virialflow.fitting.values import OnGrid, by_kind, check_grid, converged_values, search_grid
from virialflow.fitting.verdicts import agreements, outlying
from virialflow.pairs import resolve_pair
from virialflow.sets import ParameterSet

CAUCHY_WIDTH = 2.385  # in uncertainties; it keeps 95 % of the efficiency on normal errors
LARGEST_RESIDUAL = 1e30  # so that a hopeless trial still has a finite cost
SIGNIFICANCE = 0.05  # a χ² less probable than this shows that the quoted uncertainties are too small
WITH_ALLOWANCE = 2e-3  # a tolerance that serves where the weights allow several percent for the model
SHARE_OF_BAR, LOOSEST = 0.3, 1e-2  # the tolerance for a slow potential: of the error bars, and at most


@dataclass(frozen=True, eq=False)
class Objective:
    """The cost of a set of the same form as `model`: Σ χ² over the effects, or `by_score` Σ ln(1 + χ²/N).

    With `robust`, each squared residual r² of a row becomes c² ln(1 + r²/c²), the Cauchy loss. Each of the
    `priors`, a mean and a standard deviation, is one more residual after those of the rows. The solver and
    the covariance reach the physics only through `coarse`, `fine` and `converged`.
    """

    system: System
    rows: Sequence[Row]
    model: ParameterSet
    robust: bool = False
    by_score: bool = False
    priors: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    deviations: Array | None = None  # standard deviations of the rows, in place of their stated uncertainties
    among: Sequence[Row] = ()  # all the rows, if `only` made this objective; see `OnGrid`

    @cached_property
    def coarse(self) -> OnGrid:
        """The rows' values on the coarse grid, on which minima are sought."""
        return OnGrid(self.system, self.rows, search_grid(self.system, self.model), self.among)

    @cached_property
    def fine(self) -> OnGrid:
        """The rows' values on the fine grid, which checks and corrects the coarse one."""
        return OnGrid(self.system, self.rows, partial(check_grid, self.system, self.model), self.among)

    def converged(self, parameters: ParameterSet, tolerance: float) -> Array:
        """Return the rows' values to a tolerance, which is costly.

        A potential that is slow to integrate, and so has a least tolerance, need only be well within the
        smallest error bar.
        """
        values = np.empty(len(self.rows))
        least = resolve_pair(self.system, parameters).potential.least_tolerance
        for rows in by_kind(self.rows):
            is_rough = self.deviations is not None and EFFECTS[rows[0].effect].electromagnetic
            asked = max(tolerance, least, WITH_ALLOWANCE * is_rough)
            if least:
                observed, stated = measured(rows)
                asked = max(
                    asked, SHARE_OF_BAR / max(np.max(np.abs(observed) / stated), SHARE_OF_BAR / LOOSEST)
                )
            values[self.marks(effects_of(rows))] = converged_values(self.system, parameters, rows, asked)
        return values

    @cached_property
    def effects(self) -> list[str]:
        """The effects that have rows."""
        return effects_of(self.rows)

    @cached_property
    def groups(self) -> np.ndarray:
        """Each residual's index in `effects`. That of a prior is one past the last."""
        of_rows = [self.effects.index(row.effect) for row in self.rows]
        return np.array(of_rows + [len(self.effects)] * len(self.priors))

    @cached_property
    def targets(self) -> tuple[Array, Array]:
        """The value that each residual is measured from, and its standard deviation."""
        observed, stated = measured(self.rows)
        means, widths = np.reshape(list(self.priors.values()), (-1, 2)).T
        deviations = stated if self.deviations is None else self.deviations
        return np.append(observed, means), np.append(deviations, widths)

    def only(self, effects: Iterable[str]) -> "Objective":
        """Return the same objective on some of its effects."""
        if (kept := self.marks(effects)).all():
            return self
        rows = [row for row, is_kept in zip(self.rows, kept, strict=True) if is_kept]
        deviations = None if self.deviations is None else self.deviations[kept]
        return replace(self, rows=rows, deviations=deviations, among=self.among or self.rows)

    def reweighted(self, deviations: Array) -> "Objective":
        """Return the objective with other deviations. It shares the coarse grid and its cached values."""
        twin = replace(self, deviations=deviations)
        vars(twin)["coarse"] = self.coarse
        return twin

    def with_equal_weights(self) -> "Objective":
        """Return the objective of unweighted squares: each row gets the mean deviation of its effect."""
        means = np.bincount(self.groups, self.targets[1]) / np.bincount(self.groups)
        return self.reweighted(means[self.groups][: len(self.rows)])

    def marks(self, effects: Iterable[str]) -> np.ndarray:
        """Return a mask of the rows that belong to some effects."""
        wanted = set(effects)
        return np.array([row.effect in wanted for row in self.rows])

    def residuals(self, parameters: ParameterSet, values: Array) -> Array:
        """Return computed less measured, in standard deviations."""
        if self.priors:
            own = parameters.values
            values = np.append(values, [own[name] for name in self.priors])
        scaled = (values - self.targets[0]) / self.targets[1]
        return np.fmax(np.fmin(scaled, LARGEST_RESIDUAL), -LARGEST_RESIDUAL)

    def jacobian(self, gradient: Array, names: Sequence[str]) -> Array:
        """Return the derivatives of the residuals by some parameters, from those of the values."""
        if self.priors:
            gradient = np.vstack([gradient, [[prior == name for name in names] for prior in self.priors]])
        scaled = gradient / self.targets[1][:, None]
        return np.fmax(np.fmin(scaled, 1e3 * LARGEST_RESIDUAL), -1e3 * LARGEST_RESIDUAL)

    def cost(self, parameters: ParameterSet, values: Array) -> float:
        """Return the cost of a set with its computed values."""
        return self.weighed(self.residuals(parameters, values))[0]

    def weighed(self, residuals: Array) -> tuple[float, Array]:
        """Return the cost, and each residual's weight: the cost's derivative by its square."""
        losses, weights, count = residuals**2, np.ones(len(residuals)), len(self.rows)
        if self.robust:
            ratios = losses[:count] / CAUCHY_WIDTH**2
            losses[:count], weights[:count] = CAUCHY_WIDTH**2 * np.log1p(ratios), 1 / (1 + ratios)
        if not self.by_score:
            return float(losses.sum()), weights
        chi2, points = np.bincount(self.groups, losses), np.bincount(self.groups)
        return float(np.log1p(chi2 / points).sum()), weights / (points + chi2)[self.groups]


def trusted_effects(objective: Objective, values: Array) -> list[str]:
    """Return the effects on which the errors of the parameters rest.

    For χ² those are all. The score gives little weight to an effect that the model misses, so such an effect
    must not narrow the errors. It is left out, unless it is B(T) or no other would remain.
    """
    if not objective.by_score:
        return objective.effects
    kept = np.flatnonzero(~_discounted(objective, values))
    judged = agreements([objective.rows[index] for index in kept.tolist()], values[kept])
    return [a.effect for a in judged if a.effect == "pressure" or not a.missed] or objective.effects


def variance_factor(chi2: float, degrees_of_freedom: float, assumed: bool) -> float:
    """Return s²: χ²/ν if the uncertainties were assumed or χ² is improbably large, and otherwise 1.

    >>> variance_factor(12.0, 10, False), variance_factor(40.0, 10, False), variance_factor(2.0, 10, True)
    (1.0, 4.0, 0.2)
    """
    from scipy.special import chdtrc

    if assumed and degrees_of_freedom >= 1:
        return max(chi2 / degrees_of_freedom, 1e-8)
    freedom = max(degrees_of_freedom, 1)
    return chi2 / freedom if chdtrc(freedom, chi2) < SIGNIFICANCE else 1.0


@dataclass(frozen=True, eq=False)
class Linearised:
    """An objective to first order in the parameters `names`, from which their covariance follows."""

    names: Sequence[str]
    jacobian: Array
    weights: Array
    variances: Array  # s² of each residual
    variance_factors: dict[str, float]
    degrees_of_freedom: float

    @classmethod
    def at(
        cls, objective: Objective, grid: OnGrid, parameters: ParameterSet, names: Sequence[str], values: Array
    ) -> "Linearised":
        """Differentiate on a grid, and estimate each effect's s² from the rows' computed `values`."""
        residuals, counted = objective.residuals(parameters, values), ~_discounted(objective, values)
        freedom, factors = int(counted.sum()) - sum(name not in objective.priors for name in names), {}
        for effect in objective.effects:
            own = np.flatnonzero(counted & objective.marks([effect]))
            assumed = objective.deviations is None and "assumed uncertainty" in objective.rows[own[0]].rules
            share = float(freedom * len(own) / counted.sum())
            factors[effect] = variance_factor(float(np.sum(residuals[own] ** 2)), share, assumed)
        return cls(
            names,
            objective.jacobian(grid.with_gradient(parameters, names)[1], names),
            objective.weighed(residuals)[1],
            np.array([*factors.values(), 1.0])[objective.groups],
            factors,
            max(freedom, 1) if any(factor != 1 for factor in factors.values()) else math.inf,
        )

    def covariance(self, names: Sequence[str] | None = None) -> Covariance:
        """Return the covariance of some parameters, by default all, with the others held."""
        columns = self.jacobian[:, [self.names.index(n) for n in (self.names if names is None else names)]]
        response = self._inverse(columns) @ (columns.T * self.weights * np.sqrt(self.variances))
        return Covariance(response @ response.T, self.degrees_of_freedom)

    def chi2_factors(self) -> Array:
        """Return the factor that turns a rise in cost along each parameter's profile into a Δχ²."""
        factors = np.diag(self._inverse(self.jacobian)) / np.diag(self.covariance().matrix)
        return np.where(np.isfinite(factors), factors, 1 / np.max(self.weights * self.variances))

    def _inverse(self, columns: Array) -> Array:
        return Covariance.from_jacobian(np.sqrt(self.weights)[:, None] * columns).matrix


def undetermined_error(objective: Objective, space: Space, name: str, value: float) -> float:
    """Return the error above which a parameter is not determined. One with a prior always is determined."""
    return math.inf if name in objective.priors else space.undetermined_error(name, value)


def relative_errors(
    objective: Objective, space: Space, linearised: Linearised, names: Sequence[str], parameters: ParameterSet
) -> Array:
    """Return some standard errors, with the other parameters held, as shares of `undetermined_error`."""
    limits = [undetermined_error(objective, space, name, parameters.values[name]) for name in names]
    return np.asarray(np.nan_to_num(linearised.covariance(names).standard_errors / limits, nan=math.inf))


def _discounted(objective: Objective, values: Array) -> np.ndarray:
    """Return a mask of the outliers that a robust loss ignores, which must not count towards s² either."""
    return outlying(objective.rows, values) & objective.robust
