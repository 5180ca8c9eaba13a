"""Finding minima: a Gauss–Newton solver, a search from many starts, and the step to a finer grid.

lmfit polishes the minimum that a fit reports. The thousands of short descents around it, for the valley, the
profiles and the Pareto front, start next to their goal and mostly end on a bound or after two steps. They use
Gauss–Newton steps in a trust region, which need a third of the evaluations of a general solver.

Every descent runs on the coarse grid. The fine grid's values less the coarse grid's change slowly with the
parameters, so adding that offset to the coarse values finds the fine grid's minimum at the coarse grid's
price (defect correction). A move is kept only if the fine grid agrees that it lowers the cost.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, Notice, held_warnings
from virialflow.fitting.objective import LARGEST_RESIDUAL, Objective
from virialflow.fitting.space import Space
from virialflow.progress import track
from virialflow.sets import ParameterSet

ROUGH = 1e-5  # a descent ends when a step would gain less than this share of 1 + cost
MOST_STEPS = 60
TRUSTED, SHORT_STEP = 10.0, 0.04  # see `descend`
FIRST_RADIUS = 0.2  # of the trust region, in coordinates
DRAWS_PER_START = 5
SAME_MINIMUM = 0.04  # two minima are one if no coordinate differs by more
SAME_OFFSET = 0.01  # so short a move hardly changes the offset between two grids
MINIMA_CHECKED = 4  # on the fine grid
CORRECTIONS = 4  # the most rounds of defect correction
WORTH_A_STEP = 1e-5  # the least gain for which the fine grid is evaluated again, as a share of 1 + cost


class Trial(NamedTuple):
    """A set and its cost. That is the cost of the coarse grid's values plus `offset`, one for each row."""

    parameters: ParameterSet
    cost: float
    offset: Array | float = 0.0


class _LocalModel(NamedTuple):
    """The cost near the coordinates x, as a quadratic form in the step: cost + 2 rᵀJ step + stepᵀH step."""

    x: Array
    trial: Trial
    residuals: Array
    jacobian: Array
    hessian: Array  # half that of the cost, if the residuals were linear

    def step(self, radius: float) -> tuple[Array, float]:
        """Return the Gauss–Newton step within a radius and the unit box, and its predicted gain.

        A coordinate that would leave the box stops at its wall, and the others are solved for again.
        """
        gradient, hessian = self.jacobian.T @ self.residuals, self.hessian
        free = ~(((self.x <= 0) & (gradient > 0)) | ((self.x >= 1) & (gradient < 0)))
        step = np.zeros(len(self.x))
        while free.any():
            step[free] = 0.0
            step[free] = _within_radius(hessian[free][:, free], (gradient + hessian @ step)[free], radius)
            room = np.where(step > 0, 1 - self.x, self.x)
            excess = np.where(free, np.abs(step) / (room + 1e-30), 0.0)
            if excess[first := int(excess.argmax())] <= 1:
                break
            step[first], free[first] = math.copysign(room[first], step[first]), False
        return step, float(-step @ (2 * gradient + hessian @ step))


def _within_radius(hessian: Array, gradient: Array, radius: float) -> Array:
    """Solve (H + λ) step = −gradient, raising λ from 0 until the step fits the radius (Moré 1978)."""
    curvatures, axes = np.linalg.eigh(hessian)
    curvatures, slopes = np.maximum(curvatures, 1e-14 * curvatures[-1] + 1e-100), gradient @ axes
    for _ in range(20):
        step = slopes / curvatures
        if (length := math.sqrt(step @ step)) <= 1.1 * radius:
            break
        curvatures = curvatures + (length / radius - 1) * length**2 / (step @ (step / curvatures))
    return np.asarray(-axes @ step)


def _local_model(objective: Objective, space: Space, x: Array, offset: Array | float) -> _LocalModel:
    x = np.where(np.abs(x - 0.5) > 0.5 - 1e-9, x > 0.5, x)  # exactly on a wall, if within rounding of it
    try:
        parameters = space.decode(x)
        values, gradient = objective.coarse.with_gradient(parameters, space.names)
    except InputError:  # the potential is invalid here, or lets the pair collapse
        hopeless = np.full(len(objective.groups), LARGEST_RESIDUAL)
        flat = np.zeros((len(hopeless), len(x)))
        return _LocalModel(x, Trial(space.start, math.inf), hopeless, flat, np.eye(len(x)))
    residuals = objective.residuals(parameters, values + offset)
    cost, weights = objective.weighed(residuals)
    roots = np.sqrt(weights)
    jacobian = roots[:, None] * objective.jacobian(gradient, space.names) @ space.slopes(x, parameters.values)
    residuals, hessian = roots * residuals, jacobian.T @ jacobian
    if objective.by_score:  # add the negative curvature of ln(1 + χ²/N), unless H would cease to be positive
        pulls = (objective.groups == np.arange(len(objective.effects))[:, None]) * residuals @ jacobian
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(0.9 * hessian - 2 * pulls.T @ pulls)
            hessian = hessian - 2 * pulls.T @ pulls
    return _LocalModel(x, Trial(parameters, cost, offset), residuals, jacobian, hessian)


def descend(
    objective: Objective,
    space: Space,
    start: ParameterSet | Array,
    offset: Array | float = 0.0,
    gain: float = ROUGH,
    enough: float = 0.0,
    is_known: Callable[[Array, float], bool] = lambda x, cost: False,
) -> Trial:
    """Go down from a set, or from its coordinates, to the nearest minimum of the cost on the coarse grid.

    It ends when a step would gain less than `enough` or than `gain` × (1 + cost), or when `is_known` says
    that the coordinates and the cost lead to a minimum that was found before. To save an evaluation, a last
    step below `SHORT_STEP` that would gain less than `TRUSTED` × `enough` is returned with its predicted
    cost.
    """
    x = start if isinstance(start, np.ndarray) else space.encode(start.values)
    here, radius = _local_model(objective, space, x, offset), FIRST_RADIUS
    for _ in range(MOST_STEPS):
        (step, promised), cost = here.step(radius), here.trial.cost
        if not promised > max(gain * (1 + cost), enough) or is_known(here.x, cost):
            break
        if (length := math.sqrt(step @ step)) < SHORT_STEP and promised < TRUSTED * enough:
            return Trial(space.decode(np.clip(here.x + step, 0, 1)), cost - promised, offset)
        there = _local_model(objective, space, here.x + step, offset)
        if there.trial.cost > cost - promised / 4:  # the valley curves, so try a step back into it
            across, regained = there.step(length / 3)
            if there.trial.cost - regained < cost - promised / 4:
                there = _local_model(objective, space, there.x + across, offset)
        kept = (cost - there.trial.cost) / promised  # the share of the predicted gain that came true
        radius = length / 3 if kept < 0.25 else max(radius, 2 * length) if kept > 0.7 else radius
        here = there if kept > 0 else here
        if 0 < kept * promised < enough:
            break
    return here.trial


def minimise(objective: Objective, space: Space, start: ParameterSet, offset: Array | float = 0.0) -> Trial:
    """Find a minimum to the last digits, with lmfit.

    lmfit minimises a sum of squares, whereas the robust loss and the score exceed the sum of their weighted
    squares. One more residual, without derivatives, makes up the difference. It also adds 1, so that lmfit's
    relative test ends a descent towards χ² = 0.
    """
    import lmfit

    best = last = _local_model(objective, space, space.encode(start.values), offset)
    coordinates = lmfit.Parameters()
    for index, coordinate in enumerate(best.x):  # from 1 to 2, since lmfit's steps are relative
        coordinates.add(f"x{index}", 1 + coordinate, min=1, max=2)

    def at(trial: "lmfit.Parameters") -> _LocalModel:
        nonlocal best, last
        if np.abs((x := np.array([one.value for one in trial.values()]) - 1) - last.x).max() > 1e-14:
            last = _local_model(objective, space, x, offset)
            best = min(best, last, key=lambda model: model.trial.cost)
        return last

    def residuals(trial: "lmfit.Parameters") -> Array:
        here = at(trial)
        rest = min(here.trial.cost - float(here.residuals @ here.residuals), LARGEST_RESIDUAL)
        return np.append(here.residuals, math.sqrt(1 + max(rest, 0.0)))

    if space.names:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # of lmfit's own error bars, which are not used
            lmfit.Minimizer(residuals, coordinates, calc_covar=False).least_squares(
                jac=lambda trial: np.vstack([at(trial).jacobian, 0 * best.x]), ftol=1e-8, max_nfev=MOST_STEPS
            )
    return best.trial


def seeded_starts(objective: Objective, space: Space, count: int, seed: int) -> list[ParameterSet]:
    """Return starts on a Latin hypercube. Each takes the best of a few guesses that the potential offers."""
    generator = np.random.default_rng(seed)
    coldest_K = min(row.measurement.temperature_K or math.inf for row in objective.rows)
    strata = [(generator.permutation(count) + generator.random(count)) / count for _ in space.names]
    starts = []
    for coordinates in np.reshape(strata, (len(space.names), count)).T:
        draws = []
        for _ in range(DRAWS_PER_START):
            try:
                spread = space.decode(0.05 + 0.9 * coordinates).values
                draw = space.nearest(spread | space.region.guess(generator, coldest_K))
                draws.append(Trial(draw, objective.cost(draw, objective.coarse(draw))))
            except InputError:  # the potential is invalid here, or lets the pair collapse
                continue
        starts += [draw.parameters for draw in by_cost(draws)[:1]]
    return starts


def by_cost(trials: Sequence[Trial]) -> list[Trial]:
    """Return the trials of finite cost, the best first."""
    return sorted((trial for trial in trials if trial.cost < math.inf), key=lambda trial: trial.cost)


def distance(space: Space, one: ParameterSet, other: ParameterSet) -> float:
    """Return the largest difference of two sets in any coordinate."""
    return float(np.abs(space.encode(one.values) - space.encode(other.values)).max(initial=0))


def fine_trial(
    objective: Objective, parameters: ParameterSet, fine: Callable[[ParameterSet], Array] | None = None
) -> Trial:
    """Evaluate a set on the fine grid, or by `fine`. The trial holds the coarse grid's offset from that."""
    values = (fine or objective.fine)(parameters)
    return Trial(parameters, objective.cost(parameters, values), values - objective.coarse(parameters))


def defect_corrected(
    objective: Objective,
    space: Space,
    point: Trial,
    fine: Callable[[ParameterSet], Array] | None = None,
    solver: Callable[[Objective, Space, ParameterSet, Array | float], Trial] = descend,
    enough: float = 0.0,
) -> Trial:
    """Move a `fine_trial` to the minimum of the fine values, by descents on the offset coarse grid."""
    for _ in range(CORRECTIONS):
        step = solver(objective, space, point.parameters, point.offset)
        if point.cost - step.cost <= max(WORTH_A_STEP * (1 + point.cost), enough):
            return step if distance(space, step.parameters, point.parameters) < SAME_OFFSET / 10 else point
        trial = fine_trial(objective, step.parameters, fine)
        if trial.cost >= point.cost:  # the coarse grid misled the descent; go a part of the way
            part = (2 * space.encode(point.parameters.values) + space.encode(step.parameters.values)) / 3
            trial = fine_trial(objective, space.decode(part), fine)
            if trial.cost >= point.cost:
                break
        point = trial
    return point


def minima(
    objective: Objective, space: Space, starts: Sequence[ParameterSet], gain: float = ROUGH
) -> list[Trial]:
    """Descend from each start, and return the best few distinct minima as the fine grid ranks them."""
    ends: list[tuple[Array, Trial]] = []

    def is_known(x: Array, cost: float) -> bool:
        return any(cost >= end.cost and np.abs(x - place).max() < SAME_MINIMUM / 4 for place, end in ends)

    for start in track(starts, "searching"):
        end = descend(objective, space, start, gain=gain, is_known=is_known)
        ends.append((space.encode(end.parameters.values), end))
    distinct: list[Trial] = []
    # If every start is invalid, evaluating the first raises the error that says why.
    for end in by_cost([end for _, end in ends]) or [fine_trial(objective, starts[0])]:
        if all(distance(space, end.parameters, other.parameters) > SAME_MINIMUM for other in distinct):
            distinct.append(end)
    points = [fine_trial(objective, point.parameters) for point in distinct[:MINIMA_CHECKED]]
    close = 1.1 * min(point.cost for point in points) + 0.1
    solver = partial(descend, gain=gain)
    return by_cost(
        [defect_corrected(objective, space, p, solver=solver) if p.cost < close else p for p in points]
    )


def polished(
    objective: Objective, space: Space, start: ParameterSet, tolerance: float
) -> tuple[Trial, list[Notice]]:
    """Polish a minimum on values that meet the tolerance. Return it with the warnings of their integrals.

    Such values are costly, so they are computed only at a few anchors. Near an anchor, the fine grid plus its
    offset at that anchor stands in for them.
    """
    anchors: list[tuple[ParameterSet, Array, list[Notice]]] = []

    def nearest(parameters: ParameterSet) -> tuple[ParameterSet, Array, list[Notice]]:
        return min(anchors, key=lambda anchor: distance(space, anchor[0], parameters))

    def fine(parameters: ParameterSet) -> Array:
        if not anchors or distance(space, nearest(parameters)[0], parameters) > SAME_OFFSET / 5:
            with held_warnings() as said:
                offset = objective.converged(parameters, tolerance) - objective.fine(parameters)
                anchors.append((parameters, offset, said))
        return objective.fine(parameters) + nearest(parameters)[1]

    best = defect_corrected(objective, space, fine_trial(objective, start, fine), fine, minimise)
    return best, nearest(best.parameters)[2]
