"""From a minimum to a fitted set: its errors, its intervals, what its bands need, and its flags."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from virialflow.arrays import Array
from virialflow.fitting.descent import (
    Trial,
    defect_corrected,
    descend,
    fine_trial,
    minima,
    polished,
    seeded_starts,
)
from virialflow.fitting.objective import (
    Linearised,
    Objective,
    relative_errors,
    trusted_effects,
    undetermined_error,
)
from virialflow.fitting.profiles import Profiler, other_minima, within
from virialflow.fitting.propagation import ONE_SIGMA
from virialflow.fitting.results import (
    Agreement,
    ErrorBudget,
    FittedSet,
    Flag,
    Matrix,
    ParameterEstimate,
    ProfilePoint,
    Status,
)
from virialflow.fitting.space import Space
from virialflow.fitting.values import fitted_curves
from virialflow.fitting.verdicts import EXPLAINED_CHI2_PER_POINT, agreements, outliers
from virialflow.gas_data import Variation
from virialflow.progress import track
from virialflow.sets import ParameterSet

MOST_LINEAR_ERROR = 0.25  # of `undetermined_error`; a band follows a looser parameter along its profile
MEANINGLESS_ERROR = 2.0  # a standard error above so many widths of the 95 % interval is not reported
BETTER_MINIMUM = -0.005  # a profile that falls below this Δχ² restarts the fit there
RESTARTS = 2
VALLEY_POINTS = 9  # kept of each profile
FAR_FROM_PRIOR = 3.0  # in its standard deviations
MIRROR_STARTS = 4
ROUNDING = 1e-10  # a relative change below this is no change


@dataclass(frozen=True, eq=False)
class _Surroundings:
    """The covariance and the profiles at a minimum. `objective` holds only the `trusted_effects`."""

    objective: Objective
    linearised: Linearised
    thresholds: tuple[float, float]
    profiles: dict[str, list[ProfilePoint]]
    better: Trial | None = None  # a lower minimum that a profile ran into; the profiles are then unfinished


def fitted_set(
    name: str,
    objective: Objective,
    space: Space,
    minima: Sequence[Trial],
    variations: Sequence[Variation],
    tolerance: float,
) -> FittedSet:
    """Polish the first of some minima to the tolerance, and find how well the data determine it."""
    start = minima[0].parameters
    for attempt in range(RESTARTS + 1):
        best, cautions = polished(objective, space, start, tolerance)
        values = objective.coarse(best.parameters) + best.offset
        around = _explore(objective, space, best.parameters, values, minima[1:], attempt < RESTARTS)
        if around.better is None:
            break
        start = defect_corrected(objective, space, around.better).parameters

    parameters, covariance = best.parameters, around.linearised.covariance()
    estimates = [
        _estimate(free, parameters, error, space, around)
        for free, error in zip(space.names, covariance.standard_errors.tolist(), strict=True)
    ]
    others, judged = _other_minima(space, estimates, around.thresholds[1]), agreements(objective.rows, values)
    doubts = list(_parameter_flags(around.objective, space, estimates, others, around.thresholds))
    is_linear = all(flag.kind == "far from its prior" for flag in doubts)
    budget = _error_budget(objective, space, best, around, is_linear, variations)
    for index, one in enumerate(estimates):
        shift = math.hypot(*(refit.values[one.name] - one.value for refit in budget.refits.values()))
        estimates[index] = replace(one, property_error=shift)
    factors, freedom = around.linearised.variance_factors, covariance.degrees_of_freedom
    return FittedSet(
        name=name,
        parameter_set=parameters,
        estimates=tuple(estimates),
        covariance_matrix=_as_tuples(covariance.matrix) if np.isfinite(covariance.matrix).all() else None,
        degrees_of_freedom=None if math.isinf(freedom) else freedom,
        variance_factors=factors,
        thresholds=around.thresholds,
        flags=(*_miss_flags(objective, judged, factors), *doubts),
        other_minima=tuple(others),
        agreements=judged,
        outliers=outliers(objective.rows, values),
        budget=budget,
        max_order=objective.system.max_order,
        quantum=objective.system.quantum,
        priors=dict(objective.priors),
        curves=fitted_curves(objective.system, parameters, objective.rows),
        cautions=tuple(cautions),
    )


def _explore(
    objective: Objective,
    space: Space,
    parameters: ParameterSet,
    values: Array,
    rivals: Sequence[Trial],
    may_move: bool,
) -> _Surroundings:
    """Profile each parameter. The other minima, `rivals`, seed branches that a walk might not reach."""
    trusted = objective.only(trusted_effects(objective, values))
    if trusted.by_score and len(trusted.effects) == 1:  # the score of one effect has the minimum of its χ²
        trusted = replace(trusted, by_score=False)
    own = values[objective.marks(trusted.effects)]
    linearised = Linearised.at(trusted, trusted.fine, parameters, space.names, own)
    covariance = linearised.covariance()
    thresholds = covariance.coverage_factor(ONE_SIGMA) ** 2, covariance.coverage_factor(0.95) ** 2
    best, *seeds = (fine_trial(trusted, start) for start in (parameters, *(p.parameters for p in rivals)))
    steps = zip(space.names, linearised.chi2_factors().tolist(), covariance.matrix, strict=True)
    valley_first = sorted(steps, key=lambda step: step[0] in space.valley)[::-1]  # it seeds the others
    profiles, profilers = {}, {}
    for name, factor, covariances in track(valley_first, "profiling"):
        profilers[name] = Profiler(trusted, space, best, name, factor, thresholds[1], covariances)
        profiles[name] = profilers[name].trace(seeds)
        lowest = min(profiles[name], key=lambda point: point.delta_chi2)
        if may_move and lowest.delta_chi2 < BETTER_MINIMUM:
            rival = fine_trial(objective, lowest.parameter_set)
            if rival.cost < fine_trial(objective, parameters).cost:
                return _Surroundings(trusted, linearised, thresholds, profiles, rival)
        for point in profiles[name]:
            seeds.append(Trial(point.parameter_set, best.cost + point.delta_chi2 / factor, best.offset))
    profiles = {name: profilers[name].lowered(profile, seeds) for name, profile in profiles.items()}
    return _Surroundings(trusted, linearised, thresholds, profiles)


def _estimate(
    name: str, parameters: ParameterSet, error: float, space: Space, around: _Surroundings
) -> ParameterEstimate:
    value, (low, high), profile = parameters.values[name], space.limits(name), around.profiles[name]
    insides = ([value, *(p.values[name] for p in within(profile, name, t, space))] for t in around.thresholds)
    narrow, wide = ((min(inside), max(inside)) for inside in insides)
    status: Status = "at a bound" if space.at_bound(name, parameters.values) else "determined"
    widest = min(2 * undetermined_error(around.objective, space, name, value), 0.99 * (high - low))
    has_too_few = len(around.objective.groups) < len(space.names) and name not in around.objective.priors
    if narrow[1] - narrow[0] > widest or has_too_few:
        status = "not determined"
    is_modest = error <= MEANINGLESS_ERROR * (wide[1] - wide[0])
    reported = error if is_modest or (status != "determined" and error < math.inf) else None
    return ParameterEstimate(name, value, status, reported, 0.0, narrow, wide, (low, high), tuple(profile))


def _other_minima(
    space: Space, estimates: Sequence[ParameterEstimate], threshold: float
) -> list[ProfilePoint]:
    """Return the other minima along the first profile that shows any; that of the valley comes first."""
    for estimate in sorted(estimates, key=lambda estimate: estimate.name not in space.valley):
        if others := other_minima(estimate.profile, estimate.name, estimate.value, threshold):
            return others
    return []


def _error_budget(
    objective: Objective,
    space: Space,
    best: Trial,
    around: _Surroundings,
    is_linear: bool,
    variations: Sequence[Variation],
) -> ErrorBudget:
    """Gather what a band needs, and refit with each uncertain molecular property raised.

    If the covariance misleads, the loosest parameter is taken out of it and represented by points of its
    profile, until the covariance describes those that remain. A parameter that is held at the mean of its
    prior joins the covariance with the prior's variance.
    """
    linear, valley, values = list(space.names), [], best.parameters.values
    while linear and not is_linear:
        loose = relative_errors(around.objective, space, around.linearised, linear, best.parameters)
        loose[[space.at_bound(name, values) for name in linear]] = math.inf
        if len(linear) < len(space.names) and loose.max() <= MOST_LINEAR_ERROR:
            break
        name = linear.pop(len(loose) - 1 - int(loose[::-1].argmax()))  # of equals, the last
        inside = within(around.profiles[name], name, around.thresholds[0], space)
        valley += [inside[round(place)] for place in np.linspace(0, len(inside) - 1, VALLEY_POINTS).tolist()]

    across = space.holding({name: values[name] for name in space.names if name not in linear})
    refits, unvaried = {}, objective.coarse(best.parameters) if variations else 0.0
    for variation in track(variations, "varying the properties"):
        varied = replace(objective, system=replace(objective.system, molecule=variation.molecule))
        refit = best.parameters
        if not np.allclose(varied.coarse(refit), unvaried, rtol=ROUNDING, atol=0):  # else no row feels it
            found = descend(varied, across, refit, best.offset, 1e-6).parameters.values
            # The search's own coordinates round every parameter, even one that the search leaves alone.
            refit = refit.with_values(
                {n: x for n, x in found.items() if not math.isclose(x, values[n], rel_tol=ROUNDING)}
            )
        refits[variation.name] = refit
    held = {name: deviation for name, (_, deviation) in objective.priors.items() if name not in space.names}
    covariance = np.diag(np.square([0.0] * len(linear) + list(held.values())))
    covariance[: len(linear), : len(linear)] = around.linearised.covariance(linear).matrix
    return ErrorBudget((*linear, *held), _as_tuples(covariance), tuple(dict.fromkeys(valley)), refits)


def _as_tuples(matrix: Array) -> Matrix:
    return tuple(map(tuple, matrix.tolist()))


def _miss_flags(objective: Objective, judged: Sequence[Agreement], s2: dict[str, float]) -> Iterator[Flag]:
    """Flag the effects that the model misses. `s2` holds s² of those on which the errors rest."""
    misses = []
    if untrusted := [one.effect for one in judged if one.effect not in s2]:
        misses.append(f"{', '.join(untrusted)}; those rows move the set, but do not narrow its errors")
    missed = [one.effect for one in judged if one.missed and one.effect in s2 and not objective.robust]
    if "pressure" in missed:
        b, scale = "B₁₂(T)" if objective.system.partner else "B(T)", s2["pressure"]
        misses.append(f"{b}; the errors treat that misfit as random scatter, with s² = {scale:.3g}")
    if others := [effect for effect in missed if effect != "pressure"]:
        misses.append(f"{', '.join(others)}; the errors treat that as scatter")
    return (Flag("missed effect", f"the model misses {miss}") for miss in misses)


def _parameter_flags(
    objective: Objective,
    space: Space,
    estimates: Sequence[ParameterEstimate],
    others: Sequence[ProfilePoint],
    thresholds: tuple[float, float],
) -> Iterator[Flag]:
    """Flag the parameters that the rows do not pin down as their standard errors say."""
    values = {**space.fixed, **{one.name: one.value for one in estimates}}
    if (points := len(objective.rows)) < (count := sum(n not in objective.priors for n in space.names)):
        yield Flag("too few points", f"{points} point(s) cannot determine {count} parameters")
    if loose := [one for one in estimates if one.status == "not determined"]:
        ranges = ", ".join("{} from {:.3g} to {:.3g}".format(one.name, *one.interval_68) for one in loose)
        yield Flag("not determined", f"not determined; at 68 % the data allow {ranges}")
    for one in estimates:
        prior = objective.priors.get(one.name)
        if one.status == "at a bound":
            rule = space.region.limit_reached(one.name, values)
            yield Flag("at a bound", f"{one.name} is at its bound, {one.value:.3g}{rule}")
        elif prior and abs(one.value - prior[0]) > FAR_FROM_PRIOR * prior[1]:
            message = f"{one.name} = {one.value:.3g} is far from its prior, {prior[0]:.3g} ± {prior[1]:.2g}"
            yield Flag("far from its prior", message)
    for other in others:
        place = _place(space, other.parameter_set)
        yield Flag("second minimum", f"a second minimum at {place} has Δχ² = {other.delta_chi2:.2g}")
    if curved := [one.name for one in estimates if one not in loose and not one.is_linear(thresholds)]:
        names = ", ".join(curved)
        yield Flag("not linear", f"the standard errors of {names} mislead; use the profile intervals")


def mirror_flags(objective: Objective, space: Space, cost: float, seed: int) -> Iterator[Flag]:
    """Search the range that the default bounds exclude as unphysical, and flag a good minimum there.

    B(T) hardly tells a rod from a plate, so the bounds choose the shape that the polarizability has.
    """
    mirrored = space.bounded(space.region.mirrors)
    (name, (low, high)), *_ = space.region.mirrors.items()
    for point in minima(objective, mirrored, seeded_starts(objective, mirrored, MIRROR_STARTS, seed)):
        values = point.parameters.values
        if space.bounds[name][0] - 0.01 <= values[name] <= space.bounds[name][1] + 0.01:
            continue  # no minimum: the descent ran back to the allowed range
        judged = agreements(objective.rows, objective.coarse(point.parameters) + point.offset)
        chi2 = max(one.chi2_per_point for one in judged)
        is_better = point.cost < cost - (0.1 if objective.by_score else 1.0)
        if chi2 <= EXPLAINED_CHI2_PER_POINT or is_better:
            yield Flag(
                "mirror minimum",
                f"{name} has the sign of the polarizability's anisotropy, but a mirror minimum at "
                f"{_place(space, point.parameters)} fits {'better' if is_better else 'too'}, with "
                f"χ²/N = {chi2:.2f}; bounds of {low:g} to {high:g} on {name} would choose it",
            )
        return


def _place(space: Space, parameters: ParameterSet) -> str:
    return ", ".join(f"{name} = {parameters.values[name]:.3g}" for name in space.names)
