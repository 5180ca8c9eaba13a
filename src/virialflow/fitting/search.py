"""Finding minima: descents on the search grid, corrected by values from a finer one.

The difference between a fine and the coarse grid changes slowly with the parameters. Added to the
coarse values as an offset, it gives the fine grid's minimum at the coarse grid's price. A step
counts only if the fine grid confirms it, so a minimum that the coarse grid invents does not last.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, Notice, held_warnings
from virialflow.fitting.descent import ROUGH, Trial, descend, minimise
from virialflow.fitting.objective import Objective
from virialflow.fitting.rows import effects_of
from virialflow.fitting.space import Space
from virialflow.fitting.values import by_kind, converged_values
from virialflow.progress import track
from virialflow.sets import AnySet

DRAWS_PER_START = 5
SAME_MINIMUM = 0.04  # in every coordinate
SAME_OFFSET = 0.01  # likewise: so short a move hardly changes the difference between two grids
MINIMA_CHECKED = 4
CORRECTIONS = 4
WITH_ALLOWANCE = 2e-3  # a tolerance that serves where the weights allow several percent for the model
WORTH_A_STEP = 1e-5  # of the cost plus one


def seeded_starts(objective: Objective, space: Space, count: int, seed: int) -> list[AnySet]:
    """Spread starts over a Latin hypercube, and give each the best of a few of the form's own guesses."""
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
            except InputError:  # the form has no meaning here, or no wall
                continue
        starts += [draw.parameters for draw in by_cost(draws)[:1]]
    return starts


def by_cost(trials: Sequence[Trial]) -> list[Trial]:
    """Return the trials that the form allows, the best first."""
    return sorted((trial for trial in trials if trial.cost < math.inf), key=lambda trial: trial.cost)


def distance(space: Space, one: AnySet, other: AnySet) -> float:
    """Return the largest difference of two sets in any coordinate."""
    return float(np.abs(space.encode(one.values) - space.encode(other.values)).max(initial=0))


def confirmed(
    objective: Objective, parameters: AnySet, fine: Callable[[AnySet], Array] | None = None
) -> Trial:
    """Return the cost of a set by fine values, by default the check grid's, and the search grid's offset."""
    values = (fine or objective.checked)(parameters)
    return Trial(parameters, objective.cost(parameters, values), values - objective.coarse(parameters))


def corrected(
    objective: Objective,
    space: Space,
    point: Trial,
    fine: Callable[[AnySet], Array] | None = None,
    solver: Callable[[Objective, Space, AnySet, Array | float], Trial] = descend,
    enough: float = 0.0,
) -> Trial:
    """Move a confirmed point to the minimum of the fine values."""
    for _ in range(CORRECTIONS):
        step = solver(objective, space, point.parameters, point.offset)
        if point.cost - step.cost <= max(WORTH_A_STEP * (1 + point.cost), enough):
            return step if distance(space, step.parameters, point.parameters) < SAME_OFFSET / 10 else point
        trial = confirmed(objective, step.parameters, fine)
        if trial.cost >= point.cost:  # the coarse grid misled the descent; go a part of the way
            part = (2 * space.encode(point.parameters.values) + space.encode(step.parameters.values)) / 3
            trial = confirmed(objective, space.decode(part), fine)
            if trial.cost >= point.cost:
                break
        point = trial
    return point


def minima(objective: Objective, space: Space, starts: Sequence[AnySet], gain: float = ROUGH) -> list[Trial]:
    """Return the best few distinct minima, as the finer grid ranks them."""
    ends: list[tuple[Array, Trial]] = []

    def is_known(x: Array, cost: float) -> bool:
        return any(cost >= end.cost and np.abs(x - place).max() < SAME_MINIMUM / 4 for place, end in ends)

    for start in track(starts, "searching"):
        end = descend(objective, space, start, gain=gain, is_known=is_known)
        ends.append((space.encode(end.parameters.values), end))
    distinct: list[Trial] = []
    for end in by_cost([end for _, end in ends]) or [confirmed(objective, starts[0])]:  # which says why not
        if all(distance(space, end.parameters, other.parameters) > SAME_MINIMUM for other in distinct):
            distinct.append(end)
    points = [confirmed(objective, point.parameters) for point in distinct[:MINIMA_CHECKED]]
    close = 1.1 * min(point.cost for point in points) + 0.1
    solver = partial(descend, gain=gain)
    return by_cost([corrected(objective, space, p, solver=solver) if p.cost < close else p for p in points])


def converged(
    objective: Objective, space: Space, start: AnySet, tolerance: float
) -> tuple[Trial, list[Notice]]:
    """Polish a minimum on values that meet the tolerance. Return it with the warnings of those values."""
    anchors: list[tuple[AnySet, Array, list[Notice]]] = []

    def exact(parameters: AnySet) -> Array:
        values = np.empty(len(objective.rows))
        for rows in by_kind(objective.rows):
            is_rough = objective.deviations is not None and EFFECTS[rows[0].effect].electromagnetic
            asked = max(tolerance, WITH_ALLOWANCE) if is_rough else tolerance
            values[objective.marks(effects_of(rows))] = converged_values(
                objective.system, parameters, rows, asked
            )
        return values

    def nearest(parameters: AnySet) -> tuple[AnySet, Array, list[Notice]]:
        return min(anchors, key=lambda anchor: distance(space, anchor[0], parameters))

    def fine(parameters: AnySet) -> Array:
        if not anchors or distance(space, nearest(parameters)[0], parameters) > SAME_OFFSET / 5:
            with held_warnings() as said:
                anchors.append((parameters, exact(parameters) - objective.checked(parameters), said))
        return objective.checked(parameters) + nearest(parameters)[1]

    best = corrected(objective, space, confirmed(objective, start, fine), fine, minimise)
    return best, nearest(best.parameters)[2]
