"""Profile likelihoods: one parameter is held at value after value, and the others are fitted again.

The rise Δχ² along a profile gives intervals that hold even where χ² is no parabola, and shows other minima.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.fitting.descent import SAME_OFFSET, Trial, defect_corrected, descend, distance, fine_trial
from virialflow.fitting.objective import Objective
from virialflow.fitting.results import ProfilePoint
from virialflow.fitting.space import Space
from virialflow.sets import ParameterSet

LONGEST_STEP = 1 / 14  # of a parameter's range
SHORTEST_STEP = 1e-7
STRIDE = 0.7  # the change of √Δχ² that a step aims at
MOST_NODES = 40  # each way
NOTICEABLE = 0.1  # a Δχ² that is more than numerical noise
NEGLIGIBLE = 0.012  # a gain in Δχ² that is not worth a step


@dataclass(frozen=True, eq=False)
class Profiler:
    """Traces the profile of one parameter, in which Δχ² = `factor` × (cost − the cost of `best`)."""

    objective: Objective
    space: Space
    best: Trial  # as the fine grid has it
    name: str
    factor: float
    threshold: float  # the largest Δχ² of any interval
    covariances: Array  # with each free parameter; they only set the first step, and may be NaN

    def trace(self, seeds: Sequence[Trial]) -> list[ProfilePoint]:
        """Return the profile through the best point, lowered wherever one of the seeds lies below it.

        A parameter of the valley is followed over its whole range, since χ² may fall again, unless priors
        shape the valley. Any other is followed until Δχ² passes the threshold.
        """
        profile = self._branch(self.best, whole=self.name in self.space.valley and not self.objective.priors)
        return self.lowered(profile, seeds)

    def lowered(self, profile: list[ProfilePoint], seeds: Sequence[Trial]) -> list[ProfilePoint]:
        """Trace a branch from each seed (a point found elsewhere) below a profile, and keep the lower."""
        for seed in sorted(seeds, key=self._delta):
            delta = self._delta(seed)
            if delta < min(self.threshold, self._interpolated(profile, seed.parameters) - 3 * NOTICEABLE):
                branch = self._branch(seed, whole=False, known=profile)
                kept = [p for p in profile if p.delta_chi2 <= self._interpolated(branch, p.parameter_set)]
                added = [p for p in branch if p.delta_chi2 < self._interpolated(profile, p.parameter_set)]
                profile = sorted(kept + added, key=lambda point: self._position(point.parameter_set))
        return profile

    @property
    def _variance(self) -> float:
        return float(self.covariances[self.space.names.index(self.name)])

    def _position(self, parameters: ParameterSet) -> float:
        return self.space.parameters[self.name].to_scale(parameters.values[self.name])

    def _delta(self, point: Trial) -> float:
        return self.factor * (point.cost - self.best.cost)

    def _interpolated(self, profile: Sequence[ProfilePoint], parameters: ParameterSet) -> float:
        places, deltas = [self._position(p.parameter_set) for p in profile], [p.delta_chi2 for p in profile]
        return float(np.interp(self._position(parameters), places, deltas, math.inf, math.inf))

    def _branch(self, start: Trial, whole: bool, known: Sequence[ProfilePoint] = ()) -> list[ProfilePoint]:
        low, high = self.space.scaled_limits(self.name)
        down, up = (self._walk(start, end, high - low, whole, known) for end in (low, high))
        return [ProfilePoint(point.parameters, self._delta(point)) for point in (*down[::-1], start, *up)]

    def _walk(
        self, start: Trial, end: float, width: float, whole: bool, known: Sequence[ProfilePoint]
    ) -> list[Trial]:
        """Step to an end of the range, or until the profile is too high or meets the `known` one.

        √Δχ² is linear for a parabola, so each step aims to raise it by `STRIDE`, and one that overshoots is
        redone. The fine grid is consulted after a distance `reach`, which doubles while the two grids agree.
        """
        error = math.sqrt(self._variance) / self.space.unit(self.name, start.parameters.values[self.name])
        step = float(np.fmin(max(STRIDE * error, SHORTEST_STEP * width), LONGEST_STEP * width))
        path, checked, reach = [start], start, 4 * SAME_OFFSET
        highest = (1.02 if self.objective.priors else 1.2) * self.threshold
        for _ in range(MOST_NODES):
            here, level = self._position(path[-1].parameters), self._delta(path[-1])
            if abs(end - here) < SHORTEST_STEP * width or (level > highest and not whole):
                break
            place = end if abs(end - here) < 1.2 * step else here + math.copysign(step, end - here)
            try:
                point = rough = self._refitted_at(place, path)
                if distance(self.space, rough.parameters, checked.parameters) > reach or place == end:
                    point, shift = self._on_fine_grid(rough)
                    reach = reach * 2 if shift < NOTICEABLE / 4 else 4 * SAME_OFFSET
            except InputError:  # the potential becomes invalid before the bound
                break
            levels = sorted((max(level, 0), max(self._delta(point), 0)))
            rise = math.sqrt(levels[1]) - math.sqrt(levels[0])
            matters = levels[0] < self.threshold
            if matters and rise > 2 * STRIDE and step > 1e-4 * min(width, float(np.fmin(error, width))):
                step = abs(place - here) * max(STRIDE / rise, 0.2)
                continue
            path.append(point)
            if known and self._delta(point) > self._interpolated(known, point.parameters) - NOTICEABLE:
                break
            checked = checked if point is rough else point
            step = min(step * (min(STRIDE / (rise + 1e-9), 2) if matters else 2), LONGEST_STEP * width)
        return path[1:]

    def _refitted_at(self, place: float, path: Sequence[Trial]) -> Trial:
        """Hold the parameter at a position, and fit the others from an extrapolation of the path."""
        low, high = self.space.limits(self.name)
        value = min(max(self.space.parameters[self.name].from_scale(place), low), high)
        last, held = path[-1], self.space.holding({self.name: value})
        guess = held.encode(last.parameters.values)
        move = value - last.parameters.values[self.name]
        if len(path) > 1:
            before, here = self._position(path[-2].parameters), self._position(last.parameters)
            guess += (guess - held.encode(path[-2].parameters.values)) * (place - here) / (here - before)
        elif last is self.best and move**2 > self._variance / 4:  # else the error dwarfs the range
            moves = zip(self.space.names, (self.covariances * move / self._variance).tolist(), strict=True)
            guess = held.encode({name: last.parameters.values[name] + h for name, h in moves})
        point = self._descend(
            self.objective, held, np.clip(guess, 0, 1), last.offset, level=self._delta(last)
        )
        if math.isinf(point.cost):
            raise InputError(f"{self.name} cannot be {value:g}")
        return point

    def _on_fine_grid(self, rough: Trial) -> tuple[Trial, float]:
        """Correct a point by the fine grid, unless it is far too high to matter. Also return Δχ²'s shift."""
        if (level := self._delta(rough)) > 10 * self.threshold:
            return rough, math.inf
        point = fine_trial(self.objective, rough.parameters)
        shift = self.factor * abs(point.cost - rough.cost)
        if shift > NOTICEABLE and self._delta(point) < 3 * self.threshold:
            held = self.space.holding({self.name: point.parameters.values[self.name]})
            solver = partial(self._descend, level=level)
            point = defect_corrected(
                self.objective, held, point, solver=solver, enough=NOTICEABLE / 4 / self.factor
            )
        return point, shift

    def _descend(
        self,
        objective: Objective,
        held: Space,
        start: ParameterSet | Array,
        offset: Array | float,
        level: float,
    ) -> Trial:
        return descend(objective, held, start, offset, 1e-9, NEGLIGIBLE * max(1.0, level) / self.factor)


def within(profile: Sequence[ProfilePoint], name: str, threshold: float, space: Space) -> list[ParameterSet]:
    """Return the sets of a profile with Δχ² up to a threshold, and those at which it crosses that, in order.

    Between two points, √Δχ² is taken to be linear, which is exact for a parabola.
    """
    floor = min(0.0, *(point.delta_chi2 for point in profile))
    inside = [point.parameter_set for point in profile if point.delta_chi2 <= threshold]
    for pair in pairwise(profile):
        near, far = sorted(pair, key=lambda point: point.delta_chi2)
        if near.delta_chi2 <= threshold < far.delta_chi2:
            low, level, high = (math.sqrt(d - floor) for d in (near.delta_chi2, threshold, far.delta_chi2))
            share, crossing = (level - low) / (high - low), {}
            for free in space.names:
                one = space.parameters[free]
                start, end = (one.to_scale(point.parameter_set.values[free]) for point in (near, far))
                crossing[free] = one.from_scale(start + share * (end - start))
            inside.append(space.nearest(crossing))
    return sorted(inside, key=lambda parameters: parameters.values[name])


def other_minima(
    profile: Sequence[ProfilePoint], name: str, value: float, threshold: float
) -> list[ProfilePoint]:
    """Return the lowest point below a threshold on each side of `value` that lies beyond a ridge in Δχ²."""
    deltas = [point.delta_chi2 for point in profile]
    home = int(np.argmin([abs(point.parameter_set.values[name] - value) for point in profile]))
    others = []
    for side in (range(home, len(profile)), range(home, -1, -1)):
        floor, ridge, lowest = deltas[home], -math.inf, None
        for index in side:
            if ridge < floor + NOTICEABLE and deltas[index] < floor:  # still going down in the first basin
                floor = ridge = deltas[index]
            ridge = max(ridge, deltas[index])
            beyond_ridge = ridge > max(floor, deltas[index]) + NOTICEABLE
            if beyond_ridge and deltas[index] <= (threshold if lowest is None else deltas[lowest]):
                lowest = index
        others += [] if lowest is None else [profile[lowest]]
    return others
