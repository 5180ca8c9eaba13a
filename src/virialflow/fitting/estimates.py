"""From a minimum to a fitted set: its errors, intervals and flags, and what its bands need."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from virialflow.arrays import Array
from virialflow.fitting.descent import Trial, descend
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
    FittedCurve,
    FittedSet,
    Flag,
    Matrix,
    ParameterEstimate,
    ProfilePoint,
    Status,
)
from virialflow.fitting.rows import measured
from virialflow.fitting.search import confirmed, converged, corrected, minima, seeded_starts
from virialflow.fitting.space import Space
from virialflow.fitting.values import by_kind, check_grid, requests_for
from virialflow.fitting.verdicts import EXPLAINED_CHI2_PER_POINT, agreements, outliers
from virialflow.gas_data import Variation
from virialflow.integration.integrator import Integrator
from virialflow.progress import track
from virialflow.sets import AnySet

MOST_LINEAR_ERROR = 0.25  # of the undetermined one; a looser parameter is followed along the valley instead
MEANINGLESS_ERROR = 2.0  # in widths of the 95 % interval
BETTER_MINIMUM = -0.005  # a Δχ² on a profile that sends the fit there
RESTARTS = 2
VALLEY_POINTS = 9  # kept of each profile
CURVE_POINTS = 40


@dataclass(frozen=True, eq=False)
class _Surroundings:
    """The profiles around a minimum, by the effects on which its errors rest."""

    objective: Objective
    linearised: Linearised
    thresholds: tuple[float, float]
    profiles: dict[str, list[ProfilePoint]]
    better: Trial | None = None  # than the minimum; the profiles end where they find one


def fitted_set(
    name: str,
    objective: Objective,
    space: Space,
    minima: Sequence[Trial],
    variations: Sequence[Variation],
    tolerance: float,
) -> FittedSet:
    """Polish the first of some minima to the tolerance, and find how well it is determined."""
    start = minima[0].parameters
    for attempt in range(RESTARTS + 1):
        best, cautions = converged(objective, space, start, tolerance)
        values = objective.coarse(best.parameters) + best.offset
        around = _explore(objective, space, best.parameters, values, minima[1:], attempt < RESTARTS)
        if around.better is None:
            break
        start = corrected(objective, space, around.better).parameters

    parameters, covariance = best.parameters, around.linearised.covariance()
    estimates = [
        _estimate(free, parameters, error, space, around)
        for free, error in zip(space.names, covariance.standard_errors.tolist(), strict=True)
    ]
    others, judged = _other_minima(space, estimates, around.thresholds[1]), agreements(objective.rows, values)
    doubts = list(of_parameters(around.objective, space, estimates, others, around.thresholds))
    is_linear = all(flag.kind == "far from its prior" for flag in doubts)
    budget = _error_budget(objective, space, best, around, is_linear, variations)
    shifts = [
        math.hypot(*(p.values[e.name] - e.value for p in budget.readjusted.values())) for e in estimates
    ]
    factors, freedom = around.linearised.variance_factors, covariance.degrees_of_freedom
    return FittedSet(
        name=name,
        parameters=parameters,
        estimates=tuple(
            replace(one, property_error=shift) for one, shift in zip(estimates, shifts, strict=True)
        ),
        covariance_matrix=_plain(covariance.matrix) if np.isfinite(covariance.matrix).all() else None,
        degrees_of_freedom=None if math.isinf(freedom) else freedom,
        variance_factors=factors,
        thresholds=around.thresholds,
        flags=(*of_misses(objective, judged, factors), *doubts),
        other_minima=tuple(others),
        agreements=judged,
        outliers=outliers(objective.rows, values),
        budget=budget,
        max_order=objective.system.max_order,
        quantum=objective.system.quantum,
        priors=dict(objective.priors),
        curves=_curves(objective, parameters),
        cautions=tuple(cautions),
    )


def _explore(
    objective: Objective,
    space: Space,
    parameters: AnySet,
    values: Array,
    rivals: Sequence[Trial],
    may_move: bool,
) -> _Surroundings:
    trusted = objective.only(trusted_effects(objective, values))
    if trusted.by_score and len(trusted.effects) == 1:  # the score of one effect has the minimum of its χ²
        trusted = replace(trusted, by_score=False)
    own = values[objective.marks(trusted.effects)]
    linearised = Linearised.at(trusted, trusted.checked, parameters, space.names, own)
    covariance = linearised.covariance()
    thresholds = covariance.coverage_factor(ONE_SIGMA) ** 2, covariance.coverage_factor(0.95) ** 2
    best, *seeds = (confirmed(trusted, start) for start in (parameters, *(p.parameters for p in rivals)))
    steps = zip(space.names, linearised.chi2_factors().tolist(), covariance.matrix, strict=True)
    valley_first = sorted(steps, key=lambda step: step[0] in space.valley)[::-1]  # it seeds the others
    profiles, profilers = {}, {}
    for name, factor, covariances in track(valley_first, "profiling"):
        profilers[name] = Profiler(trusted, space, best, name, factor, thresholds[1], covariances)
        profiles[name] = profilers[name].trace(seeds)
        lowest = min(profiles[name], key=lambda point: point.delta_chi2)
        if may_move and lowest.delta_chi2 < BETTER_MINIMUM:
            rival = confirmed(objective, lowest.parameters)
            if rival.cost < confirmed(objective, parameters).cost:
                return _Surroundings(trusted, linearised, thresholds, profiles, rival)
        seeds += [Trial(p.parameters, best.cost + p.delta_chi2 / factor, best.offset) for p in profiles[name]]
    profiles = {name: profilers[name].lowered(profile, seeds) for name, profile in profiles.items()}
    return _Surroundings(trusted, linearised, thresholds, profiles)


def _estimate(
    name: str, parameters: AnySet, error: float, space: Space, around: _Surroundings
) -> ParameterEstimate:
    value, (low, high), profile = parameters.values[name], space.limits(name), around.profiles[name]
    insides = ([value, *(p.values[name] for p in within(profile, name, t, space))] for t in around.thresholds)
    narrow, wide = ((min(inside), max(inside)) for inside in insides)
    status: Status = "at a bound" if space.at_bound(name, parameters.values) else "determined"
    widest = min(2 * undetermined_error(around.objective, space, name, value), 0.99 * (high - low))
    has_too_few = len(around.objective.groups) < len(space.names) and name not in around.objective.priors
    if narrow[1] - narrow[0] > widest or has_too_few:
        status = "not determined"
    has_meaning = error <= MEANINGLESS_ERROR * (wide[1] - wide[0]) or (
        status != "determined" and error < math.inf
    )
    standard_error = error if has_meaning else None
    return ParameterEstimate(
        name, value, status, standard_error, 0.0, narrow, wide, (low, high), tuple(profile)
    )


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
    """Split the parameters into those that run along the valley and those that vary linearly across it."""
    linear, valley, values = list(space.names), [], best.parameters.values
    while linear and not is_linear:
        loose = relative_errors(around.objective, space, around.linearised, linear, best.parameters)
        loose[[space.at_bound(name, values) for name in linear]] = math.inf
        if len(linear) < len(space.names) and loose.max() <= MOST_LINEAR_ERROR:
            break
        name = linear.pop(len(loose) - 1 - int(loose[::-1].argmax()))  # of equals, the last
        inside = within(around.profiles[name], name, around.thresholds[0], space)
        valley += [
            inside[i] for i in np.unique(np.linspace(0, len(inside) - 1, VALLEY_POINTS).round().astype(int))
        ]

    across = space.holding({name: values[name] for name in space.names if name not in linear})
    readjusted = {}
    for variation in track(variations, "varying the properties"):
        varied = replace(objective, system=replace(objective.system, molecule=variation.molecule))
        readjusted[variation.name] = descend(varied, across, best.parameters, best.offset, 1e-6).parameters
    covariance = _plain(around.linearised.covariance(linear).matrix)
    return ErrorBudget(tuple(linear), covariance, tuple(dict.fromkeys(valley)), readjusted)


def _curves(objective: Objective, parameters: AnySet) -> tuple[FittedCurve, ...]:
    """Return the rows with the model's curve through them, which is only to be looked at."""
    curves = []
    for rows in by_kind(objective.rows):
        requests, order = requests_for(rows)
        spans = [(0.98 * min(one.temperatures()), 1.02 * max(one.temperatures())) for one in requests]
        smooth = [
            one
            if one.effect == "acoustic"
            else replace(one, temperatures_K=np.geomspace(*span, CURVE_POINTS))
            for one, span in zip(requests, spans, strict=True)
        ]  # the heat capacity may end at the last acoustic row
        integrator = Integrator(objective.system, smooth, check_grid(objective.system, parameters, rows))
        ordered = iter(rows[index] for index in order.tolist())
        for request, fine, terms in zip(requests, smooth, integrator.evaluate(parameters), strict=True):
            own = [next(ordered) for _ in request.temperatures()]
            points = np.column_stack([request.temperatures(), *measured(own)]).tolist()
            model = sorted(np.column_stack([fine.temperatures(), terms.total[:, 0]]).tolist())
            curves.append(
                FittedCurve(
                    request.effect, request.wavelength_nm, tuple(map(tuple, points)), tuple(map(tuple, model))
                )
            )
    return tuple(curves)


def _plain(matrix: Array) -> Matrix:
    return tuple(map(tuple, matrix.tolist()))


FAR_FROM_PRIOR = 3.0  # in its standard deviations
MIRROR_STARTS = 4


def of_misses(objective: Objective, judged: Sequence[Agreement], factors: dict[str, float]) -> Iterator[Flag]:
    """Flag the effects that the model misses. `factors` holds s² of those on which the errors rest."""
    if untrusted := [one.effect for one in judged if one.effect not in factors]:
        yield Flag(
            "missed effect",
            f"the model misses {', '.join(untrusted)}; those rows move the set, but do not narrow its errors",
        )
    missed = [one.effect for one in judged if one.missed and one.effect in factors and not objective.robust]
    if "pressure" in missed:
        scale = factors["pressure"]
        yield Flag(
            "missed effect",
            f"the model misses B(T); the errors treat that misfit as random scatter, with s² = {scale:.3g}",
        )
    if others := [effect for effect in missed if effect != "pressure"]:
        yield Flag("missed effect", f"the model misses {', '.join(others)}; the errors treat that as scatter")


def of_parameters(
    objective: Objective,
    space: Space,
    estimates: Sequence[ParameterEstimate],
    others: Sequence[ProfilePoint],
    thresholds: tuple[float, float],
) -> Iterator[Flag]:
    """Flag the parameters that the rows do not pin down as their standard errors say."""
    values = {**space.fixed, **{one.name: one.value for one in estimates}}
    if (points := len(objective.rows)) + len(objective.priors) < len(estimates):
        count = len(estimates) - len(objective.priors)
        yield Flag("too few points", f"{points} point(s) cannot determine {count} parameters")
    if loose := [one for one in estimates if one.status == "not determined"]:
        ranges = ", ".join("{} from {:.3g} to {:.3g}".format(one.name, *one.interval_68) for one in loose)
        yield Flag("not determined", f"not determined; at 68 % the data allow {ranges}")
    for one in estimates:
        if one.status == "at a bound":
            rule = space.region.limit_reached(one.name, values)
            yield Flag("at a bound", f"{one.name} is at its bound, {one.value:.3g}{rule}")
        elif (prior := objective.priors.get(one.name)) and abs(one.value - prior[0]) > FAR_FROM_PRIOR * prior[
            1
        ]:
            message = f"{one.name} = {one.value:.3g} is far from its prior, {prior[0]:.3g} ± {prior[1]:.2g}"
            yield Flag("far from its prior", message)
    for other in others:
        place = _place(space, other.parameters)
        yield Flag("second minimum", f"a second minimum at {place} has Δχ² = {other.delta_chi2:.2g}")
    if curved := [one.name for one in estimates if one not in loose and not one.is_linear(thresholds)]:
        yield Flag(
            "not linear", f"the standard errors of {', '.join(curved)} mislead; use the profile intervals"
        )


def of_mirror(objective: Objective, space: Space, cost: float, seed: int) -> Iterator[Flag]:
    """Flag a minimum on the side that the form holds unphysical, if it explains the rows or fits better."""
    if not space.region.mirrors:
        return
    mirrored = space.bounded(space.region.mirrors)
    (name, (low, high)), *_ = space.region.mirrors.items()
    for point in minima(objective, mirrored, seeded_starts(objective, mirrored, MIRROR_STARTS, seed)):
        values = point.parameters.values
        if space.bounds[name][0] - 0.01 <= values[name] <= space.bounds[name][1] + 0.01:
            continue  # it has only run back to the border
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


def _place(space: Space, parameters: AnySet) -> str:
    return ", ".join(f"{name} = {parameters.values[name]:.3g}" for name in space.names)
