"""The minimum of a global problem, how well the data determine it, and each gas predicted by the others."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import listed, warn
from virialflow.fitting.descent import (
    Trial,
    defect_corrected,
    descend,
    fine_trial,
    minima,
    polished,
    seeded_starts,
)
from virialflow.fitting.estimates import RESTARTS
from virialflow.fitting.global_fit.problem import GlobalProblem, Part
from virialflow.fitting.global_fit.results import ComparedRow, Comparison, GlobalEstimate, GlobalFit, LeftOut
from virialflow.fitting.objective import Linearised, undetermined_error
from virialflow.fitting.options import FitOptions
from virialflow.fitting.profiles import Profiler, within
from virialflow.fitting.propagation import ONE_SIGMA, Covariance
from virialflow.fitting.results import Flag, ProfilePoint, Status
from virialflow.fitting.rows import effects_of, measured
from virialflow.fitting.values import fitted_curves, tolerance_for
from virialflow.fitting.verdicts import agreements
from virialflow.progress import track
from virialflow.sets import K12, ParameterSet

LEVELS = (ONE_SIGMA, 0.95)
# These three are multiples of the error above which a parameter is not determined.
VAGUE_PRIOR = 1000.0  # the width of a prior that only keeps the covariance finite
UNBOUNDED = 100.0  # a larger error owes more to that prior than to the data
NAMED_SHARE = 0.1  # a parameter that moves less than this along an open direction is not named in it
MOST_NAMED = 6  # in one message
BETTER_MINIMUM = -0.5  # a profile that falls below this Δχ² restarts the fit there


def solve(problem: GlobalProblem, options: FitOptions) -> GlobalFit:
    """Find the minimum from the given values and a few starts around them, and estimate its errors."""
    objective, space = problem.objective, problem.space
    start = space.nearest(space.start.values)
    objective.coarse(start)  # raises the error if the user's own values cannot be integrated
    only_shared = space.holding({n: start.values[n] for n in space.names if n not in problem.shared})
    starts = [start, *seeded_starts(objective, only_shared, options.starts // 4, options.seed)]
    start = minima(objective, space, starts)[0].parameters
    for _ in range(RESTARTS + 1):
        best, cautions = polished(objective, space, start, _tolerance(problem, options))
        values = objective.coarse(best.parameters) + best.offset
        linearised = linearised_at(problem, best.parameters, values)
        profiles = _profiles(problem, best.parameters, linearised)
        lowest = min((point for own in profiles.values() for point in own), key=lambda p: p.delta_chi2)
        if lowest.delta_chi2 >= BETTER_MINIMUM:
            break
        start = descend(objective, space, lowest.parameter_set, best.offset).parameters

    covariance, fitted = linearised.covariance(), best.parameters
    estimates = [
        _estimate(problem, name, fitted, error, covariance, profiles.get(name))
        for name, error in zip(space.names, covariance.standard_errors.tolist(), strict=True)
    ]
    comparisons = tuple(_compared(part, fitted.values, own) for part, own in objective.by_part(values))
    scales = _open_errors(problem, fitted)
    flags = [*_flags(estimates), *_open_combinations(problem, fitted, covariance, estimates)]
    for caution in cautions:
        warn(caution)
    for flag in flags:
        warn(flag.message, flag.kind)
    is_bounded = covariance.standard_errors < UNBOUNDED * scales
    matrix = np.where(np.outer(is_bounded, is_bounded), covariance.matrix, math.nan)
    return GlobalFit(
        estimates=tuple(estimates),
        covariance_matrix=tuple(map(tuple, matrix.tolist())),
        degrees_of_freedom=None if math.isinf(freedom := covariance.degrees_of_freedom) else freedom,
        variance_factors=linearised.variance_factors,
        flags=(*flags, *_misses(comparisons, linearised.variance_factors)),
        comparisons=comparisons,
        sets={part.name: _fitted_set(part, fitted.values) for part in problem.parts if len(part.gases) == 1},
    )


def leave_out(problem: GlobalProblem, result: GlobalFit, gas: str, options: FitOptions) -> LeftOut:
    """Fit again without a gas and its pairs, and predict those.

    The refit begins at the user's starting values, so that whatever the other gases leave open owes nothing
    to this one. Parameters that are the gas's alone are then fitted to its rows, with the shared ones held.
    """
    others, values = problem.without(gas), dict(problem.start.values)
    determined: set[str] = set()
    if others.bounds and any(part.objective.rows for part in others.parts):
        refit = _refitted(others, result)
        values, at_rows = refit.parameters.values, others.objective.coarse(refit.parameters) + refit.offset
        errors = linearised_at(others, refit.parameters, at_rows).covariance().standard_errors
        is_determined = errors <= _open_errors(others, refit.parameters)
        determined = {name for name, known in zip(others.space.names, is_determined, strict=True) if known}

    held = {name: values[name] for name in (*problem.shared, *others.bounds)}
    alone = problem.of_gas(gas, held)
    parts = [part for part in alone.parts if part.objective.rows]
    if alone.bounds and parts:
        starts = [alone.space.nearest(result.values | held)]
        values = minima(alone.objective, alone.space, starts)[0].parameters.values
    tolerance = _tolerance(problem, options)
    comparisons = [_compared(p, values, p.objective.converged(p.set_at(values), tolerance)) for p in parts]
    used = {link.name for part in problem.parts if part.name == gas for link in part.links.values()}
    used |= {part.links[K12.name].name for part in parts if K12.name in part.links}
    return LeftOut(
        gas,
        {name: values[name] for name in problem.shared},
        tuple(name for name in problem.shared if name in used and name not in determined),
        tuple(alone.bounds),
        tuple(comparisons),
    )


def with_predictions(problem: GlobalProblem, result: GlobalFit, options: FitOptions) -> GlobalFit:
    """Return the result with each gas left out in turn."""
    refits = (leave_out(problem, result, gas, options) for gas in track(problem.gases, "leaving out"))
    return replace(result, left_out=tuple(refits))


def linearised_at(problem: GlobalProblem, parameters: ParameterSet, values: Array) -> Linearised:
    """Linearise at a minimum, with a vague prior on each parameter.

    Without that, one direction in which χ² is flat would leave every parameter without an error.
    """
    objective, count = problem.objective, len(problem.space.names)
    plain = Linearised.at(objective, objective.fine, parameters, problem.space.names, values)
    return replace(
        plain,
        jacobian=np.vstack([plain.jacobian, np.diag(1 / (VAGUE_PRIOR * _open_errors(problem, parameters)))]),
        weights=np.append(plain.weights, np.ones(count)),
        variances=np.append(plain.variances, np.ones(count)),
    )


def _open_errors(problem: GlobalProblem, parameters: ParameterSet) -> Array:
    """Return, for each free parameter, the error above which it is not determined."""
    space = problem.space
    return np.array([space.undetermined_error(name, parameters.values[name]) for name in space.names])


def _tolerance(problem: GlobalProblem, options: FitOptions) -> float:
    sets = [part.objective.model for part in problem.parts if len(part.gases) == 1]
    return max(tolerance_for(one, options.tolerance) for one in sets)


def _refitted(problem: GlobalProblem, result: GlobalFit) -> Trial:
    """Return the minimum of some parts. The whole fit's converged values correct the grids, at no cost."""
    objective, space = problem.objective, problem.space
    computed = {one.name: [row.computed for row in one.points] for one in result.comparisons}
    exact = np.concatenate([computed[part.name] for part in objective.parts])
    whole = space.start.with_values(result.values)
    offset, fine_offset = exact - objective.coarse(whole), exact - objective.fine(whole)

    def fine(parameters: ParameterSet) -> Array:
        return objective.fine(parameters) + fine_offset

    rough = descend(objective, space, space.start, offset)
    if rough.cost > objective.cost(whole, exact) + 1:  # the start led to a poorer minimum
        rough = descend(objective, space, whole, offset)
    return defect_corrected(objective, space, fine_trial(objective, rough.parameters, fine), fine)


def _profiles(
    problem: GlobalProblem, parameters: ParameterSet, linearised: Linearised
) -> dict[str, list[ProfilePoint]]:
    """Profile the shared parameters. To profile each gas's own would take quadratic time."""
    objective, space, covariance = problem.objective, problem.space, linearised.covariance()
    best, threshold = fine_trial(objective, parameters), covariance.coverage_factor(LEVELS[1]) ** 2
    steps = zip(space.names, linearised.chi2_factors().tolist(), covariance.matrix, strict=True)
    return {
        name: Profiler(objective, space, best, name, factor, threshold, covariances).trace(())
        for name, factor, covariances in track([s for s in steps if s[0] in problem.shared], "profiling")
    }


def _estimate(
    problem: GlobalProblem,
    name: str,
    parameters: ParameterSet,
    error: float,
    covariance: Covariance,
    profile: Sequence[ProfilePoint] | None,
) -> GlobalEstimate:
    space, value = problem.space, parameters.values[name]
    low, high = space.limits(name)

    def interval(level: float) -> tuple[float, float]:
        t = covariance.coverage_factor(level)
        if profile is None:
            return max(value - t * error, low), min(value + t * error, high)
        inside = [value, *(one.values[name] for one in within(profile, name, t**2, space))]
        return min(inside), max(inside)

    narrow, wide = map(interval, LEVELS)
    status: Status = "at a bound" if space.at_bound(name, parameters.values) else "determined"
    limit = undetermined_error(problem.objective, space, name, value)
    if error > limit or narrow[1] - narrow[0] > min(2 * limit, 0.99 * (high - low)):
        status = "not determined"
    unit, start = space.parameters[name].unit, problem.start.values[name]
    reported = None if status == "not determined" else error
    return GlobalEstimate(name, unit, name in problem.shared, start, value, status, reported, narrow, wide)


def _compared(part: Part, values: Mapping[str, float], computed: Array) -> Comparison:
    rows = part.objective.rows
    points = (
        ComparedRow(row.effect, row.measurement.temperature_K or math.nan, row.wavelength_nm, *numbers)
        for row, numbers in zip(rows, np.column_stack([*measured(rows), computed]).tolist(), strict=True)
    )
    curves = fitted_curves(part.objective.system, part.set_at(values), rows)
    return Comparison(part.name, part.gases, tuple(points), agreements(rows, computed), curves)


def _fitted_set(part: Part, values: Mapping[str, float]) -> ParameterSet:
    """Return a gas's set at the fitted values, as a finished set that lists nothing more to fit."""
    whole = part.set_at(values)
    seen = dict.fromkeys([*whole.calibrated_on, *effects_of(part.objective.rows)])
    return replace(whole, fit=(), calibrated_on=tuple(seen))


def _flags(estimates: Sequence[GlobalEstimate]) -> Iterator[Flag]:
    if loose := [one for one in estimates if one.status == "not determined"]:
        ranges = ["{} from {:.3g} to {:.3g}".format(one.name, *one.interval_68) for one in loose]
        yield Flag("not determined", f"not determined; at 68 % the data allow {_some(ranges)}")
    if stopped := [f"{one.name} = {one.value:.3g}" for one in estimates if one.status == "at a bound"]:
        yield Flag("at a bound", f"at a bound: {_some(stopped)}")


def _open_combinations(
    problem: GlobalProblem, fitted: ParameterSet, covariance: Covariance, estimates: Sequence[GlobalEstimate]
) -> Iterator[Flag]:
    """Name each direction in which several parameters can move together while χ² hardly changes.

    These are the eigenvectors of the covariance, in units of `_open_errors`, whose variance exceeds 1. Any
    mix of them is open too, so they are combined to leave each with as few parameters as possible.
    """
    from scipy.linalg import qr

    scales = _open_errors(problem, fitted)
    variances, axes = np.linalg.eigh(covariance.matrix / np.outer(scales, scales))
    if not len(directions := axes.T[variances > 1]):
        return
    pivots = qr(directions, mode="r", pivoting=True)[1][: len(directions)]
    for pivot, direction in zip(pivots, np.linalg.solve(directions[:, pivots], directions), strict=True):
        partners = [index for index in np.flatnonzero(np.abs(direction) > NAMED_SHARE) if index != pivot]
        if partners and estimates[pivot].status == "not determined":
            lead, *moves = (
                f"{estimates[i].name} by {0.1 * direction[i] * scales[i]:+.2g}" for i in (pivot, *partners)
            )
            message = f"the data fix only a combination: to move {lead} and {_some(moves)} hardly changes χ²"
            yield Flag("not determined", message)


def _misses(comparisons: Sequence[Comparison], factors: Mapping[str, float]) -> Iterator[Flag]:
    if missed := [one.name for one in comparisons if any(judged.missed for judged in one.agreements)]:
        scatter = f"the errors treat that misfit as random scatter, with s² = {max(factors.values()):.3g}"
        yield Flag("missed effect", f"the model misses {_some(missed)}; {scatter}")


def _some(words: Sequence[str]) -> str:
    rest = [f"{len(words) - MOST_NAMED} more"] if len(words) > MOST_NAMED else []
    return listed([*words[:MOST_NAMED], *rest])
