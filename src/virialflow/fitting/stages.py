"""The fit of a gas: to B(T) first, then pruned and refined on every effect that has data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.fitting import extended
from virialflow.fitting.descent import descend
from virialflow.fitting.estimates import fitted_set, of_mirror
from virialflow.fitting.extended import widened
from virialflow.fitting.objective import Linearised, Objective, relative_errors
from virialflow.fitting.options import HOHLS, FitOptions
from virialflow.fitting.problems import EXPONENT, Problem, check_names, is_scanned, problem_of, wanted_sets
from virialflow.fitting.pruning import (
    Pruning,
    along_valley,
    best_by_score,
    completed,
    evaluated,
    on_grid,
    pruning_effects,
    ranked,
    valley_floor,
)
from virialflow.fitting.results import FittedSet, GasFit, Prediction
from virialflow.fitting.rows import Row, fitted_rows, select_rows, warn_of_rows
from virialflow.fitting.search import by_cost, confirmed, minima, seeded_starts
from virialflow.fitting.values import OnGrid, search_grid
from virialflow.fitting.verdicts import agreements, anisotropy_conflict
from virialflow.gas_data import FITTED_SETS, Gas
from virialflow.molecule.properties import Symmetry
from virialflow.potentials.hohls import typical_size_nm
from virialflow.progress import track
from virialflow.sets import AnySet

FLOOR_STARTS = 3  # the lowest points of the valley, from which the search starts again
QUIET = ("not linear", "missed effect")  # the flags that do not warn, since the results show them


def fit(gas: Gas, options: FitOptions | None = None, only: Sequence[str] = ()) -> GasFit:
    """Fit the sets `pressure` and `joint` and any that the gas or the options add, or else `only` some."""
    options = options or FitOptions()
    with held_warnings(warn):
        if not only:
            return prune(gas, fit_pressure(gas, options))
        rows = select_rows(gas, options)
        problems = [problem_of(gas, name, rows, options) for name in dict.fromkeys(only)]
        check_names(gas, problems, options)
        for problem in problems:
            if not problem.objective.rows:
                raise InputError(f"{gas.key} lacks the measurements for the set {problem.name!r}")
        warn_of_rows(gas, rows)
        result = (
            _first_stage(gas, rows, options) if {*only} & {*FITTED_SETS} else GasFit(gas.key, options, rows)
        )
        result = _second_stage(gas, result) if "joint" in only else result
        return _with_further(gas, result, [one for one in problems if one.name not in FITTED_SETS])


def fit_set(gas: Gas, name: str, options: FitOptions | None = None) -> FittedSet:
    """Fit only what one set needs."""
    return fit(gas, options, [name]).sets[name]


def fitted_names(gas: Gas, options: FitOptions | None = None) -> list[str]:
    """Return the names of the sets that `fit` gives, without fitting."""
    options = options or FitOptions()
    return [
        problem.name
        for problem in _problems(gas, select_rows(gas, options), options)
        if problem.objective.rows
    ]


def check_options(gas: Gas, options: FitOptions) -> None:
    """Refuse options that do not suit a gas, without fitting."""
    check_names(gas, _problems(gas, select_rows(gas, options), options), options)


def fit_pressure(gas: Gas, options: FitOptions | None = None) -> GasFit:
    """Fit the set `pressure` to B(T), and lay the candidates."""
    options = options or FitOptions()
    rows = select_rows(gas, options)
    check_names(gas, _problems(gas, rows, options), options)
    warn_of_rows(gas, rows)
    return _first_stage(gas, rows, options)


def prune(gas: Gas, first: GasFit, options: FitOptions | None = None) -> GasFit:
    """Prune the first stage's candidates, refine the survivors to the set `joint`, and fit any further sets.

    `options` are by default those of the first stage, and may differ from them in what it does not use.
    """
    options = options or first.options
    require_same(gas, first, options)
    problems = _problems(gas, first.rows, options)
    result = _second_stage(gas, replace(first, options=options))
    return _with_further(gas, result, [problem for problem in problems if problem.name not in FITTED_SETS])


def require_same(gas: Gas, earlier: GasFit, options: FitOptions) -> None:
    """Refuse to go on from a saved fit whose measurements or options were others."""
    later = ("sse", "prune_on", "extra_sets", "priors", "fit_to", "quantum")
    unchanged = (
        replace(options, **{name: getattr(earlier.options, name) for name in later}) == earlier.options
    )
    if not unchanged or options.system(gas.molecule) != earlier.options.system(gas.molecule):
        raise InputError(f"{gas.key}: the options have changed since B(T) was fitted; fit it again")
    if earlier.gas != gas.key or earlier.rows != select_rows(gas, options):
        raise InputError(
            f"{gas.key}: the saved fit is of {earlier.gas} with other measurements; fit it again"
        )


def kerr_against_scattering(gas: Gas, rows: Sequence[Row]) -> str:
    """Return a sentence if the measured B_K and B_ρ of an isotropic molecule contradict each other."""
    own = fitted_rows(rows, ["kerr", "scattering"])
    if gas.molecule.symmetry is not Symmetry.SPHERICAL or len({row.effect for row in own}) < 2:
        return ""
    system, any_model = FitOptions().system(gas.molecule), replace(HOHLS, r0_nm=typical_size_nm(gas.molecule))
    return anisotropy_conflict(own, OnGrid(system, own, search_grid(system))(any_model))


@dataclass(frozen=True)
class WallComparison:
    """B(T) fitted with the 12–6 potential, and with the exponent n of the n–6 potential free."""

    gas: str
    twelve: FittedSet
    free: FittedSet


def compare_walls(
    gas: Gas, options: FitOptions | None = None, pressure: FittedSet | None = None
) -> WallComparison:
    """Fit B(T) with n = 12 and with n fitted. Each set has its `chi2`, and the second an estimate of n.

    The set `pressure` of the same options spares the first fit, if it has n = 12.
    """
    options = options or FitOptions()
    if not (rows := fitted_rows(select_rows(gas, options), ["pressure"])):
        raise InputError(f"{gas.key} has no usable B(T) to fit the repulsion's exponent to")
    options = replace(
        options, fixed={name: value for name, value in options.fixed.items() if name != EXPONENT}
    )
    twelve, free = (
        problem_of(gas, "pressure", rows, replace(options, repulsion_exponent=exponent))
        for exponent in (12.0, "fitted")
    )
    usual = pressure
    if usual is None or usual.estimate(EXPONENT) or usual.parameters.values[EXPONENT] != 12:
        usual = _fitted(gas, twelve, _hohls_starts(gas, twelve, options.starts, options), options)
    count = math.ceil(options.starts * (1 + len(free.space.valley)) / 4)
    starts = [usual.parameters, *_hohls_starts(gas, free, count, options)]
    return WallComparison(gas.key, usual, _fitted(gas, free, starts, options))


def _problems(gas: Gas, rows: Sequence[Row], options: FitOptions) -> list[Problem]:
    return [problem_of(gas, name, rows, options) for name in wanted_sets(gas, options)]


def _first_stage(gas: Gas, rows: tuple[Row, ...], options: FitOptions) -> GasFit:
    first, second = (problem_of(gas, name, rows, options) for name in FITTED_SETS)
    sets = on_grid(gas.key, first.space, options.scan) if is_scanned(first.space, options) else []
    pressure, lack = None, ""
    if first.objective.rows:
        _, objective, space = first
        lowest = minima(objective, space, _hohls_starts(gas, first, options.starts, options))
        floor = valley_floor(objective, space, lowest[0].parameters)
        starts = [point.parameters for point in (*lowest, *by_cost(floor)[:FLOOR_STARTS])]
        pressure = _fitted(gas, first, starts, options)
        sets = sets or along_valley(objective, space, pressure.parameters, floor)
    elif second.objective.rows:
        lack = (
            "there is no usable B(T), so there is no set 'pressure', and 'joint' rests on the other effects"
        )
        sets = sets or seeded_starts(second.objective, second.space, options.starts, options.seed)
    else:
        lack, sets = "there are no usable measurements, so nothing was fitted", []
    if lack:
        warn(f"{gas.key}: {lack}")
    candidates = ranked(evaluated(first.objective, sets), options.sse == "weighted")
    return GasFit(gas.key, options, rows, pressure, tuple(candidates), notes=(lack,) if lack else ())


def _second_stage(gas: Gas, first: GasFit) -> GasFit:
    options, notes = first.options, list(first.notes)
    _, objective, space = problem = problem_of(gas, "joint", first.rows, options)
    effects, change = pruning_effects(objective, options)
    if change:
        notes.append(change)
        (note if options.prune_on == FitOptions.prune_on else warn)(f"{gas.key}: {change}")
    pruning = Pruning(objective, effects, options.sse == "weighted")
    candidates, joint = pruning(first.candidates), None
    if {*objective.effects} - {"pressure"}:
        front, count = [one for one in candidates if one.kept], math.ceil(options.starts / 2)
        starts = [front[round(index)].parameters for index in np.linspace(0, len(front) - 1, count)]
        starts = [best_by_score(objective, front), *starts, *_hohls_starts(gas, problem, count, options)]
        joint = _fitted(gas, problem, starts, options)
        if first.pressure and not is_scanned(space, options):
            known = first.pressure.parameters, joint.parameters
            candidates = completed(pruning, space, candidates, known, options)
    elif first.pressure:
        notes.append("only B(T) has usable rows, so the set 'joint' is the set 'pressure'")
        joint = replace(first.pressure, name="joint")
    if conflict := kerr_against_scattering(gas, first.rows):
        notes.append(conflict)
        warn(f"{gas.key}: {conflict}")
    return replace(
        first, candidates=tuple(candidates), joint=joint, pruned_on=tuple(effects), notes=tuple(notes)
    )


def _with_further(gas: Gas, result: GasFit, problems: Sequence[Problem]) -> GasFit:
    further, notes = [], list(result.notes)
    for problem in problems:
        if problem.objective.rows:
            fit_one = _fit_own if problem.name in gas.parameter_sets else _fit_extended
            further.append(fit_one(gas, problem, result))
        elif problem.name in gas.parameter_sets:
            notes.append(f"the set {problem.name!r} keeps its given values, since it has no rows to fit")
            warn(f"{gas.key}: {notes[-1]}")
    result = replace(result, further=tuple(further))
    notes += [
        caution.removeprefix(f"{gas.key}: ") for one in result.sets.values() for caution in one.cautions
    ]
    return replace(result, notes=tuple(dict.fromkeys(notes)))


def _fit_extended(gas: Gas, problem: Problem, result: GasFit) -> FittedSet:
    _, objective, space = problem
    objective, best = extended.widened(objective, space, extended.starts(objective, space, result.options))
    return _fitted(gas, problem._replace(objective=objective), [best], result.options)


def _fit_own(gas: Gas, problem: Problem, result: GasFit) -> FittedSet:
    """Fit a set from its given values and a few starts around them, and prune its own candidates."""
    (_, objective, space), options = problem, result.options
    for name in space.names:
        low, high = space.limits(name)
        if not low <= (value := space.start.values[name]) <= high:
            warn(f"{gas.key}, set {problem.name!r}: {name} = {value:g} starts outside {low:g} to {high:g}")
    start = space.nearest(space.start.values)
    objective.coarse(start)  # a set that cannot be integrated says so here
    starts = [start, *seeded_starts(objective, space, options.starts // 4, options.seed)]
    fitted = _fitted(gas, problem, starts, options)
    if "pressure" not in objective.effects or not space.names:
        return fitted
    on_pressure, whole = objective.only(["pressure"]), replace(objective, rows=fitted_rows(result.rows))
    best, scanned = descend(on_pressure, space, fitted.parameters).parameters, is_scanned(space, options)
    if scanned:
        sets = on_grid(gas.key, space, options.scan)
    else:
        sets = along_valley(on_pressure, space, best, valley_floor(on_pressure, space, best))
    effects = pruning_effects(whole, options)[0]
    pruning = Pruning(whole, effects, options.sse == "weighted")
    candidates = pruning(evaluated(whole, sets))
    if not scanned:
        candidates = completed(pruning, space, candidates, [best, fitted.parameters], options)
    return replace(fitted, candidates=tuple(candidates), pruned_on=tuple(effects))


def _fitted(gas: Gas, problem: Problem, starts: Sequence[AnySet], options: FitOptions) -> FittedSet:
    """Fit a set from some starts, and announce its flags."""
    name, objective, space = problem
    lowest = minima(objective, space, list(dict.fromkeys(starts)))
    fitted = fitted_set(name, objective, space, lowest, gas.variations, options.tolerance)
    if space.region.mirrors and not objective.priors:
        mirror = of_mirror(objective, space, confirmed(objective, fitted.parameters).cost, options.seed)
        fitted = replace(fitted, flags=(*fitted.flags, *mirror))
    for caution in fitted.cautions:
        warn(caution)
    for flag in fitted.flags:
        if flag.kind not in QUIET:
            warn(f"{gas.key}, set '{name}': {flag.message}")
    return fitted


def _hohls_starts(gas: Gas, problem: Problem, count: int, options: FitOptions) -> list[AnySet]:
    """Return the published sets of the same form, and some seeded starts."""
    published = [one for one in gas.parameter_sets.values() if type(one) is type(problem.space.start)]
    return [*published, *seeded_starts(problem.objective, problem.space, count, options.seed)]


def predict(gas: Gas, result: GasFit) -> tuple[Prediction, ...]:
    """Leave each effect out of every set that was fitted to several."""
    require_same(gas, result, result.options)
    sets = [fitted for fitted in result.sets.values() if len(fitted.agreements) > 1]
    return tuple(prediction for fitted in sets for prediction in _left_out(gas, result, fitted))


def _left_out(gas: Gas, result: GasFit, fitted: FittedSet) -> Iterator[Prediction]:
    _, whole, space = problem_of(gas, fitted.name, result.rows, result.options)
    for seen in track(fitted.agreements, "predicting"):
        objective = whole.only(effect for effect in whole.effects if effect != seen.effect)
        starts = _starts(result, fitted, objective)
        if objective.deviations is not None:
            objective, starts[0] = widened(objective, space, starts)
        best = minima(objective, space, starts, gain=1e-4)[0]
        values = objective.coarse(best.parameters) + best.offset
        linearised = Linearised.at(objective, objective.coarse, best.parameters, space.names, values)
        determined = np.all(relative_errors(objective, space, linearised, space.names, best.parameters) <= 1)
        left_out = whole.only([seen.effect])
        values = left_out.checked(best.parameters)
        (predicted,) = agreements(left_out.rows, values)
        yield Prediction(
            seen.effect,
            best.parameters,
            bool(determined),
            tuple(values.tolist()),
            predicted,
            seen,
            fitted.name,
        )


def _starts(result: GasFit, fitted: FittedSet, objective: Objective) -> list[AnySet]:
    """Return the set and its rivals. The score has many minima, so add the candidate that suits it best."""
    starts = [fitted.parameters, *(other.parameters for other in fitted.other_minima)]
    if objective.by_score:
        starts = [best_by_score(objective, result.front), *starts]
        starts += [result.pressure.parameters] if result.pressure else []
    return list(dict.fromkeys(starts))
