"""The Pareto front of B(T) and other effects, by the pruning of Hohls (1997, 8.1 and Appendix C.1).

Candidates are laid along the χ² valley of B(T), or on a plain grid, and ranked on B(T). Each in turn is
evaluated on the other effects, and abandoned as soon as its running sums show that another dominates it: is
as good on every effect, and better on one. The valley holds only the end of the front that is good on B(T),
so `completed` traces the rest.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, warn
from virialflow.fitting.descent import Trial, descend, minima, seeded_starts
from virialflow.fitting.objective import Linearised, Objective
from virialflow.fitting.options import FitOptions, Scan
from virialflow.fitting.results import Candidate
from virialflow.fitting.rows import Row, fitted_rows, measured, used_rows
from virialflow.fitting.space import Space
from virialflow.fitting.values import OnGrid, search_grid
from virialflow.progress import track
from virialflow.sets import ParameterSet

# For a valley spanned by 0, 1 or 2 parameters: the nodes of each, and the steps across it in standard errors.
NODES = (1, 31, 11)
SIDE_STEPS = (tuple(np.linspace(-8, 8, 33)), (-4, -2, -1, 0, 1, 2, 4), (-2, 0, 2))
LONGEST_SIDE_STEP = 0.03  # on the scale of the first parameter
LEADING_ROWS = 4  # of an effect, which are evaluated before its others
LARGEST_ERROR = 1e100
WEIGHT_STEP = 3.0  # the factor between the weights of neighbours on the front
MOST_WEIGHTS = 25


def valley_floor(objective: Objective, space: Space, start: ParameterSet) -> list[Trial]:
    """Hold the valley's parameters at each node of a lattice, and fit the others from the nearest node."""
    valley, floor = space.valley[: len(NODES) - 1], []
    known = [([start.values[name] for name in valley], start)]
    lattice = itertools.product(*(np.linspace(*space.limits(n), NODES[len(valley)]).tolist() for n in valley))
    for node in track(list(lattice) if valley else [], "laying candidates"):
        values = dict(zip(valley, node, strict=True))
        low, high = space.limits(valley[-1], {**space.fixed, **values})
        if low - 1e-9 <= node[-1] <= high + 1e-9:
            nearest = min(known, key=lambda one: math.dist(one[0], node))[1]
            floor.append(descend(objective, space.holding(values), nearest, gain=1e-4))
            known.append((list(node), floor[-1].parameters))
    return floor


def along_valley(
    objective: Objective, space: Space, best: ParameterSet, floor: Sequence[Trial]
) -> list[ParameterSet]:
    """Return candidates on and beside the valley: the best set, the floor, and steps to both sides of each.

    The steps change the first parameter, and the others follow as their covariance says.
    """
    centres, valley = [best, *(point.parameters for point in floor)], space.valley[: len(NODES) - 1]
    return list(dict.fromkeys(one for centre in centres for one in _across(objective, space, centre, valley)))


def _across(
    objective: Objective, space: Space, centre: ParameterSet, valley: Sequence[str]
) -> list[ParameterSet]:
    values, sets = centre.values, [centre]
    if names := (across := space.holding({name: values[name] for name in valley})).names:
        units = np.array([space.unit(name, values[name]) for name in names])
        linearised = Linearised.at(objective, objective.coarse, centre, names, objective.coarse(centre))
        covariance = linearised.covariance().matrix / np.outer(units, units)
        if not np.isfinite(covariance).all():
            covariance = np.eye(len(names))
        direction = covariance[0] / covariance[0, 0] * min(math.sqrt(covariance[0, 0]), LONGEST_SIDE_STEP)
        parameters = [space.parameters[name] for name in names]
        for step in filter(None, SIDE_STEPS[len(valley)]):
            moves = zip(parameters, np.clip(step * direction, -10, 10).tolist(), strict=True)
            with suppress(InputError):  # the potential is invalid there
                moved = {p.name: p.from_scale(p.to_scale(values[p.name]) + h) for p, h in moves}
                sets.append(across.nearest(moved))
    return sets


def on_grid(name: str, space: Space, scan: Mapping[str, Scan]) -> list[ParameterSet]:
    """Return every combination of the scanned values, as Hohls (1997, Appendix C.1) lays them."""
    grid, refusal = [], None
    for values in itertools.product(*(scan[free].values() for free in space.names)):
        scanned = dict(zip(space.names, values, strict=True))
        try:
            grid.append(space.start.with_values({**space.fixed, **scanned}))
        except InputError as error:
            refusal = refusal or error
    if refusal and not grid:
        raise InputError(f"{name}: no candidate of the scan is allowed; for example, {refusal}")
    if refusal:
        lost = math.prod(one.count for one in scan.values()) - len(grid)
        warn(f"{name}: left out {lost} candidates of the scan; for example, {refusal}", "left out", gas=name)
    return grid


class _Batch:
    """Some rows of one effect that are evaluated together. `sums(set)` gives their SSE and χ², cached."""

    def __init__(self, rows: Sequence[Row], values: Callable[[ParameterSet], Array]) -> None:
        self.effect, self.size = rows[0].effect, len(rows)
        self._values, self._measured = values, measured(rows)
        self.sums = cache(self._sums)

    def _sums(self, parameters: ParameterSet) -> tuple[float, float]:
        try:
            errors = np.fmin(np.abs(self._values(parameters) - self._measured[0]), LARGEST_ERROR)
        except InputError:  # the potential lets the pair collapse
            errors = np.full(self.size, LARGEST_ERROR)
        weighted = errors / self._measured[1]
        return float(errors @ errors), float(weighted @ weighted)


def evaluated(objective: Objective, sets: Sequence[ParameterSet]) -> list[Candidate]:
    """Return the sets as candidates, with their sums on B(T) if that has rows."""
    if "pressure" not in objective.effects:
        return [Candidate(parameters, {}, {}) for parameters in sets]
    own = objective.only(["pressure"])
    sums = map(_Batch(own.rows, own.coarse).sums, track(sets, "ranking on B(T)"))
    return [
        Candidate(p, {"pressure": sse}, {"pressure": chi2}) for p, (sse, chi2) in zip(sets, sums, strict=True)
    ]


def ranked(candidates: Iterable[Candidate], weighted: bool) -> list[Candidate]:
    """Return the candidates from the best on B(T) to the worst."""
    return sorted(candidates, key=lambda candidate: _on_pressure(candidate, weighted))


class Dominance(NamedTuple):
    """Why a candidate is not on the front."""

    by: int  # the index of a candidate that dominates it
    running: Array  # its own sums when it was abandoned


def sweep(
    first: Sequence[float], others: int, shares: Callable[[int], Iterable[tuple[int, float]]]
) -> dict[int, Dominance]:
    """Return, by its index, why each candidate that is not on the Pareto front was abandoned.

    `first` holds each candidate's sum on B(T), in ascending order. `shares(index)` yields the non-negative
    parts of its `others` further sums, as (which sum, part), and is read only until the candidate is
    dominated. A part can only raise a sum, so the front is exactly that of a full evaluation.

    >>> list(sweep([1.0, 2.0, 3.0], 1, lambda index: [(0, (5.0, 6.0, 4.0)[index])]))
    [1]
    """
    dominated: dict[int, Dominance] = {}
    front: list[int] = []
    sums = np.empty((0, 1 + others))
    for index in track(range(len(first)), "pruning"):
        running = np.zeros(1 + others)
        running[0] = first[index]
        parts = iter(shares(index))
        while not (dominating := _dominates(sums, running)).any():
            if (part := next(parts, None)) is None:
                beaten = _dominates(running, sums)  # possible only among ties on B(T)
                dominated |= {front[place]: Dominance(index, sums[place]) for place in np.flatnonzero(beaten)}
                front = [*(member for member in front if member not in dominated), index]
                sums = np.vstack([sums[~beaten], running])
                break
            running[1 + part[0]] += part[1]
        else:
            dominated[index] = Dominance(front[int(dominating.argmax())], running)
    return dominated


class Pruning:
    """Prunes candidates on B(T) and some `effects`, by χ² if `weighted` and else by the plain SSE."""

    def __init__(self, objective: Objective, effects: Sequence[str], weighted: bool) -> None:
        self.objective, self.effects, self.weighted = objective, effects, weighted
        self._batches = _batches(objective, effects, weighted)
        others = [effect for effect in objective.effects if effect not in ("pressure", *effects)]
        rest = objective.only(others)
        self._rest = [_part(rest, effect) for effect in others]  # evaluated only for the front

    def __call__(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """Rank the candidates, prune them, and evaluate those on the Pareto front on all effects."""
        candidates, batches = ranked(candidates, self.weighted), self._batches
        done: list[list[tuple[float, float]]] = [[] for _ in candidates]

        def shares(index: int) -> Iterator[tuple[int, float]]:
            for batch in batches:
                done[index].append(batch.sums(candidates[index].parameter_set))
                yield self.effects.index(batch.effect), done[index][-1][self.weighted]

        dominated = sweep([_on_pressure(one, self.weighted) for one in candidates], len(self.effects), shares)
        results, total = [], sum(batch.size for batch in batches)
        for index, (candidate, parts) in enumerate(zip(candidates, done, strict=True)):
            if dominance := dominated.get(index):
                seen = sum(batch.size for batch in batches[: len(parts)])
                reason = f"beaten by candidate {dominance.by + 1} " + (
                    f"after {seen} of {total} further rows" if batches else "on B(T)"
                )
                running = dict(zip(self.effects, dominance.running[1:].tolist(), strict=True))
                summed = _with_sums(candidate, batches, parts)
                results.append(replace(summed, kept=False, reason=reason, running=running))
            else:
                parts += [batch.sums(candidate.parameter_set) for batch in self._rest]
                results.append(replace(_with_sums(candidate, batches + self._rest, parts), kept=True))
        return results


def _part(objective: Objective, effect: str) -> _Batch:
    own = objective.marks([effect])
    return _Batch(used_rows(objective.rows, [effect]), lambda parameters: objective.coarse(parameters)[own])


def _on_pressure(candidate: Candidate, weighted: bool) -> float:
    return (candidate.chi2 if weighted else candidate.sse).get("pressure", 0.0)


def _dominates(one: Array, other: Array) -> np.ndarray:
    return np.asarray((one <= other).all(axis=-1) & (one < other).any(axis=-1))


def _batches(objective: Objective, effects: Sequence[str], weighted: bool) -> list[_Batch]:
    """Return a batch of the few weightiest rows of each effect, and then one of its other rows.

    The first often suffice to abandon a candidate. A batch costs much the same for one temperature as for
    many, so smaller ones would save nothing.
    """
    leading, trailing = [], []
    for effect in effects:
        own = used_rows(objective.rows, [effect])
        values, uncertainties = measured(own)
        order = np.argsort(-np.abs(values) / uncertainties**weighted, stable=True)
        own = [own[index] for index in order.tolist()]
        cut = LEADING_ROWS if len(own) > LEADING_ROWS + 2 else len(own)
        leading.append(own[:cut])
        trailing.append(own[cut:])
    grid = search_grid(objective.system, objective.model)
    return [_Batch(part, OnGrid(objective.system, part, grid)) for part in leading + trailing if part]


def _with_sums(
    candidate: Candidate, batches: Sequence[_Batch], parts: Sequence[tuple[float, float]]
) -> Candidate:
    """Return a candidate with the sums of B(T), and of each effect whose batches were all evaluated."""
    sse = {effect: value for effect, value in candidate.sse.items() if effect == "pressure"}
    chi2 = {effect: candidate.chi2[effect] for effect in sse}
    unfinished = {batch.effect for batch in batches[len(parts) :]}
    for batch, (plain, weighted) in zip(batches, parts, strict=False):
        if batch.effect not in unfinished:
            sse[batch.effect] = sse.get(batch.effect, 0.0) + plain
            chi2[batch.effect] = chi2.get(batch.effect, 0.0) + weighted
    return Candidate(candidate.parameter_set, sse, chi2)


def pruning_effects(objective: Objective, options: FitOptions) -> tuple[list[str], str]:
    """Return the effects to prune on, and a sentence if they are not those that the options name."""
    others = [effect for effect in objective.effects if effect != "pressure"]
    wanted = [effect for effect in dict.fromkeys(options.prune_on) if effect != "pressure"]
    effects = [effect for effect in wanted if effect in others]
    if not others or len(effects) == len(wanted):
        return effects, ""
    lacking, effects = [effect for effect in wanted if effect not in others], effects or others
    return effects, f"no {' or '.join(lacking)} rows can be used, so the pruning is on {', '.join(effects)}"


def best_by_score(objective: Objective, front: Sequence[Candidate]) -> ParameterSet:
    """Return the set of a front that has the best score on the effects of an objective."""
    points = dict(zip(objective.effects, np.bincount(objective.groups).tolist(), strict=True))
    best = min(front, key=lambda one: sum(math.log1p(one.chi2[e] / n) for e, n in points.items()))
    return best.parameter_set


def completed(
    pruning: Pruning,
    space: Space,
    candidates: Sequence[Candidate],
    known: Sequence[ParameterSet],
    options: FitOptions,
) -> list[Candidate]:
    """Extend the front to the best fit to each pruning effect alone, and prune again.

    The first of the `known` sets is the best fit to B(T). The others become candidates too.
    """
    whole, sets = replace(pruning.objective, by_score=False, robust=False), list(known)
    for effect in pruning.effects:
        pair = replace(whole, rows=fitted_rows(whole.rows, ["pressure", effect]))
        sums = {
            c.parameter_set: (c.chi2 if pruning.weighted else c.sse)[effect] for c in candidates if c.kept
        }
        others = [*known[1:], min(sums, key=sums.__getitem__)]
        pair = pair if pruning.weighted else pair.with_equal_weights()
        sets += _traced(pair, space, known[0], others, options)
    present = {candidate.parameter_set for candidate in candidates}
    return pruning([*candidates, *evaluated(whole, [s for s in dict.fromkeys(sets) if s not in present])])


def _traced(
    objective: Objective,
    space: Space,
    best: ParameterSet,
    others: Sequence[ParameterSet],
    options: FitOptions,
) -> list[ParameterSet]:
    """Trace the Pareto front of B(T) and one more effect, from the best fit to one to the best to the other.

    Each point minimises χ²(B) + w χ²(effect). The weight w rises from next to nothing at `best`. The front
    may have further branches, so it is also traced both ways from any of the `others` that lies beyond it,
    and back from the best fit to the effect alone.
    """
    is_second = objective.marks(objective.effects[1:])

    def sums(parameters: ParameterSet) -> tuple[float, float]:
        squares = objective.residuals(parameters, objective.coarse(parameters)) ** 2
        return float(squares[~is_second].sum()), float(squares[is_second].sum())

    def walk(point: ParameterSet, weight: float, rising: bool) -> None:
        before = sums(point)
        for _ in range(MOST_WEIGHTS):
            deviations = objective.targets[1] / np.where(is_second, math.sqrt(weight), 1.0)
            point = descend(objective.reweighted(deviations), space, point, gain=2e-3).parameters
            after = traced[point] = sums(point)
            shares = after[0], weight * after[1]
            # An end is reached when one effect dominates the cost and has stopped improving.
            has_settled = shares[rising] > 30 * shares[not rising] and after[rising] > 0.99 * before[rising]
            if has_settled or (after[1] < 0.01 if rising else after[0] < 1.1 * traced[best][0]):
                return
            before, weight = after, weight * (WEIGHT_STEP if rising else 1 / WEIGHT_STEP)

    def join(other: ParameterSet, *directions: bool) -> None:
        first, second = sums(other)
        if all(first < 0.9 * one or second < 0.95 * two - 0.01 for one, two in traced.values()):
            traced[other] = first, second
            for rising in directions:
                walk(other, (1 + first) / (1 + second), rising)

    traced = {best: sums(best)}
    walk(best, 0.3 / (1 + traced[best][1]), rising=True)
    for other in others:
        join(other, True, False)
    if min(second for _, second in traced.values()) > is_second.sum():  # the error bars leave room to improve
        alone = objective.only(objective.effects[1:])
        starts = seeded_starts(alone, space, math.ceil(options.starts / 3), options.seed)
        join(minima(alone, space, starts or [best], gain=2e-3)[0].parameters, False)
    return list(traced)
