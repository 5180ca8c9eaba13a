"""The fit of a gas, stage by stage.

The first stage fits the set `pressure` to B(T), and lays candidates along its valley. The second prunes them
with the other effects, and refines the survivors to the set `joint`. The extra sets and the gas's own follow,
each by itself.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from virialflow.errors import InputError, Notice, held_warnings, note, warn
from virialflow.fitting.best import best_set, contenders
from virialflow.fitting.descent import by_cost, descend, fine_trial, minima, seeded_starts
from virialflow.fitting.estimates import fitted_set, mirror_flags
from virialflow.fitting.inflation import protecting_b
from virialflow.fitting.options import EXPONENT, FitOptions
from virialflow.fitting.problems import Problem, check_names, is_scanned, problem_of, wanted_sets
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
from virialflow.fitting.results import FittedSet, GasFit
from virialflow.fitting.rows import Row, fitted_rows, select_rows, warn_of_rows
from virialflow.fitting.set_table import BASIC_SETS, BEST, EXTRA_SETS, JOINT, PRESSURE, SET_TABLE
from virialflow.fitting.verdicts import anisotropy_conflict
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Symmetry
from virialflow.sets import ParameterSet

FLOOR_STARTS = 3  # the lowest points of the valley, from which the search starts again
QUIET = ("not linear", "missed effect")  # the flags that do not warn, since the results show them


def fit(gas: Gas, options: FitOptions | None = None, only: Sequence[str] = ()) -> GasFit:
    """Fit the sets `pressure` and `joint` and any that the gas or the options add, or else `only` some.

    Among those, `best` stands for the best of the sets that have something to fit.
    """
    options = options or FitOptions()
    with held_warnings(warn):
        if not only:
            return prune(gas, fit_pressure(gas, options))
        rows = select_rows(gas, options)
        rivals = []
        if BEST in only and BEST not in gas.parameter_sets:
            names = fitted_names(gas, replace(options, extra_sets=EXTRA_SETS))
            rivals = contenders(gas, names or [PRESSURE], options)
            only = [name for name in only if name != BEST]
        problems = {name: problem_of(gas, name, rows, options) for name in (*rivals, *only)}
        check_names(gas, list(problems.values()), options)
        for problem in problems.values():
            if not problem.objective.rows:
                raise InputError(f"{gas.key} lacks the measurements for the set {problem.name!r}")
        warn_of_rows(gas, rows)
        is_basic = any(name in BASIC_SETS for name in problems)
        result = _first_stage(gas, rows, options) if is_basic else GasFit(gas.key, options, rows)
        result = _second_stage(gas, result) if JOINT in problems else result
        if len(rivals) > 1:
            result = replace(result, further=(_best_of(gas, [problems[name] for name in rivals], result),))
            problems = {name: problems[name] for name in only if name not in result.sets}
        return _with_further(gas, result, list(problems.values()))


def _best_of(gas: Gas, rivals: Sequence[Problem], result: GasFit) -> FittedSet:
    """Fit as many of some rivals as it takes to know which is `best`. Only that one's warnings are given."""
    problems = {one.name: one for one in rivals}

    @cache
    def attempt(name: str) -> tuple[FittedSet, list[Notice]]:
        with held_warnings() as said:
            return _fit_with_priors(gas, problems[name], result), said

    fitted, said = attempt(best_set(gas, problems, lambda name: attempt(name)[0].agreements))
    for notice in said:
        warn(notice)
    return fitted


def fit_set(gas: Gas, name: str, options: FitOptions | None = None) -> FittedSet:
    """Fit only what one set needs."""
    return fit(gas, options, [name]).sets[name]


def fitted_names(gas: Gas, options: FitOptions | None = None) -> list[str]:
    """Return the names of the sets that `fit` gives, without fitting."""
    options = options or FitOptions()
    return [one.name for one in _problems(gas, select_rows(gas, options), options) if one.objective.rows]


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
    return _with_further(gas, _second_stage(gas, replace(first, options=options, further=())), problems)


def require_same(gas: Gas, earlier: GasFit, options: FitOptions) -> None:
    """Refuse to go on from a saved fit whose measurements or options were others."""
    may_differ = ("sse", "prune_on", "extra_sets", "priors", "fit_to", "quantum")
    aligned = replace(options, **{name: getattr(earlier.options, name) for name in may_differ})
    if aligned != earlier.options or options.system(gas.molecule) != earlier.options.system(gas.molecule):
        raise InputError(f"{gas.key}: the options have changed since B(T) was fitted; fit it again")
    if earlier.gas != gas.key or earlier.rows != select_rows(gas, options):
        saved = f"the saved fit is of {earlier.gas} with other measurements"
        raise InputError(f"{gas.key}: {saved}; fit it again")


def kerr_against_scattering(gas: Gas, rows: Sequence[Row]) -> str:
    """Return a sentence if the measured B_K and B_ρ of an isotropic molecule contradict each other."""
    own = fitted_rows(rows, ["kerr", "scattering"])
    if gas.molecule.symmetry is not Symmetry.SPHERICAL or len({row.effect for row in own}) < 2:
        return ""
    objective = problem_of(Gas(gas.key, gas.molecule), JOINT, own, FitOptions()).objective
    any_model = objective.model.with_values({"r0_nm": gas.molecule.typical_size_nm})  # only ratios matter
    return anisotropy_conflict(own, objective.coarse(any_model))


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
    options = replace(options, fixed={name: v for name, v in options.fixed.items() if name != EXPONENT})
    twelve = problem_of(gas, PRESSURE, rows, replace(options, repulsion_exponent=12.0))
    free = problem_of(gas, PRESSURE, rows, replace(options, repulsion_exponent="fitted"))
    usual = pressure
    if usual is None or usual.estimate(EXPONENT) or usual.parameter_set.values[EXPONENT] != 12:
        usual = _fitted(gas, twelve, _starts(gas, twelve, options.starts, options), options)
    count = math.ceil(options.starts * (1 + len(free.space.valley)) / 4)
    starts = [usual.parameter_set, *_starts(gas, free, count, options)]
    return WallComparison(gas.key, usual, _fitted(gas, free, starts, options))


def _problems(gas: Gas, rows: Sequence[Row], options: FitOptions) -> list[Problem]:
    return [problem_of(gas, name, rows, options) for name in wanted_sets(gas, options)]


def _first_stage(gas: Gas, rows: tuple[Row, ...], options: FitOptions) -> GasFit:
    first, second = (problem_of(gas, name, rows, options) for name in BASIC_SETS)
    sets = on_grid(gas.key, first.space, options.scan) if is_scanned(first.space, options) else []
    pressure, lack = None, ""
    if first.objective.rows:
        _, objective, space = first
        lowest = minima(objective, space, _starts(gas, first, options.starts, options))
        floor = valley_floor(objective, space, lowest[0].parameters)
        starts = [point.parameters for point in (*lowest, *by_cost(floor)[:FLOOR_STARTS])]
        pressure = _fitted(gas, first, starts, options)
        sets = sets or along_valley(objective, space, pressure.parameter_set, floor)
    elif second.objective.rows:
        lack = "there is no usable B(T), so there is no set 'pressure', "
        lack += "and 'joint' rests on the other effects"
        sets = sets or seeded_starts(second.objective, second.space, options.starts, options.seed)
    else:
        lack, sets = "there are no usable measurements, so nothing was fitted", []
    if lack:
        warn(f"{gas.key}: {lack}", "left out", gas=gas.key)
    candidates = ranked(evaluated(first.objective, sets), options.sse == "weighted")
    return GasFit(gas.key, options, rows, pressure, tuple(candidates), notes=(lack,) if lack else ())


def _second_stage(gas: Gas, first: GasFit) -> GasFit:
    options, notes = first.options, list(first.notes)
    _, objective, space = problem = problem_of(gas, JOINT, first.rows, options)
    effects, change = pruning_effects(objective, options)
    if change:
        notes.append(change)
        say = note if options.prune_on == FitOptions.prune_on else warn
        say(f"{gas.key}: {change}", "assumed", gas=gas.key)
    pruning = Pruning(objective, effects, options.sse == "weighted")
    candidates, joint = pruning(first.candidates), None
    if {*objective.effects} - {"pressure"}:
        front, count = [one for one in candidates if one.kept], math.ceil(options.starts / 2)
        starts = [front[round(index)].parameter_set for index in np.linspace(0, len(front) - 1, count)]
        starts = [best_by_score(objective, front), *starts, *_starts(gas, problem, count, options)]
        joint = _fitted(gas, problem, starts, options)
        if first.pressure and not is_scanned(space, options):
            known = first.pressure.parameter_set, joint.parameter_set
            candidates = completed(pruning, space, candidates, known, options)
    elif first.pressure:
        notes.append("only B(T) has usable rows, so the set 'joint' is the set 'pressure'")
        joint = replace(first.pressure, name=JOINT)
    if conflict := kerr_against_scattering(gas, first.rows):
        notes.append(conflict)
        warn(f"{gas.key}: {conflict}", "contradiction", gas=gas.key)
    pruned = replace(first, candidates=tuple(candidates), pruned_on=tuple(effects))
    return replace(pruned, joint=joint, notes=tuple(notes))


def _with_further(gas: Gas, result: GasFit, problems: Sequence[Problem]) -> GasFit:
    """Fit those of the problems that the two stages leave, and note the warnings of every set's integrals."""
    further, notes = list(result.further), list(result.notes)
    for problem in (one for one in problems if one.name not in BASIC_SETS):
        if problem.objective.rows:
            fit_one = _fit_own if problem.name in gas.parameter_sets else _fit_with_priors
            further.append(fit_one(gas, problem, result))
        elif problem.name in gas.parameter_sets:
            notes.append(f"the set {problem.name!r} keeps its given values, since it has no rows to fit")
            warn(f"{gas.key}: {notes[-1]}", "left out", gas=gas.key, set=problem.name)
    result = replace(result, further=tuple(further))
    notes += [said.removeprefix(f"{gas.key}: ") for one in result.sets.values() for said in one.cautions]
    return replace(result, notes=tuple(dict.fromkeys(notes)))


def _fit_with_priors(gas: Gas, problem: Problem, result: GasFit) -> FittedSet:
    """Fit a set with priors. Its starts are rough fits to B(T) at the priors' means, one for each shape."""
    (name, objective, space), options = problem, result.options
    means = space.nearest(space.start.values | {key: mean for key, (mean, _) in objective.priors.items()})
    free = SET_TABLE[name].free_at_start
    held = space.holding({key: means.values[key] for key in objective.priors if key not in free})
    cheap, count = objective.only(objective.effects[:1]), options.starts * (1 + len(space.valley)) / 9
    starts = []
    for start in seeded_starts(cheap, held, math.ceil(count), options.seed):
        same_shape = held.holding({key: start.values[key] for key in held.valley})
        starts.append(descend(cheap, same_shape, start, gain=0.01).parameters)
    weighted, best = protecting_b(objective, space, list(dict.fromkeys(starts)))
    fitted = _fitted(gas, Problem(name, weighted, space), [best], options)
    if SET_TABLE[name].has_front and len(objective.effects) > 1:
        plain = replace(objective, priors={}, deviations=None)
        return _with_front(gas, Problem(name, plain, space), fitted, result)
    return fitted


def _fit_own(gas: Gas, problem: Problem, result: GasFit) -> FittedSet:
    """Fit a set from its given values and a few starts around them, and prune its own candidates."""
    (_, objective, space), options = problem, result.options
    for name in space.names:
        low, high = space.limits(name)
        if not low <= (value := space.start.values[name]) <= high:
            outside = f"{name} = {value:g} starts outside {low:g} to {high:g}"
            warn(f"{gas.key}, set {problem.name!r}: {outside}", "at a bound", gas=gas.key, set=problem.name)
    start = space.nearest(space.start.values)
    objective.coarse(start)  # raises the error if the user's own values cannot be integrated
    starts = [start, *seeded_starts(objective, space, options.starts // 4, options.seed)]
    return _with_front(gas, problem, _fitted(gas, problem, starts, options), result)


def _with_front(gas: Gas, problem: Problem, fitted: FittedSet, result: GasFit) -> FittedSet:
    """Lay a set's own candidates around its best fit to B(T), and prune them to their Pareto front."""
    (_, objective, space), options = problem, result.options
    if "pressure" not in objective.effects or not space.names:
        return fitted
    on_pressure, whole = objective.only(["pressure"]), replace(objective, rows=fitted_rows(result.rows))
    best, scanned = descend(on_pressure, space, fitted.parameter_set).parameters, is_scanned(space, options)
    if scanned:
        sets = on_grid(gas.key, space, options.scan)
    else:
        felt = space.holding({name: best.values[name] for name in best.polarizability.values})
        felt = felt if fitted.priors else space  # B(T) does not feel the polarizability
        sets = along_valley(on_pressure, felt, best, valley_floor(on_pressure, felt, best))
    effects = pruning_effects(whole, options)[0]
    pruning = Pruning(whole, effects, options.sse == "weighted")
    candidates = pruning(evaluated(whole, sets))
    if not scanned:
        candidates = completed(pruning, space, candidates, [best, fitted.parameter_set], options)
    return replace(fitted, candidates=tuple(candidates), pruned_on=tuple(effects))


def _fitted(gas: Gas, problem: Problem, starts: Sequence[ParameterSet], options: FitOptions) -> FittedSet:
    """Fit a set from some starts, and announce its flags."""
    name, objective, space = problem
    lowest = minima(objective, space, list(dict.fromkeys(starts)))
    fitted = fitted_set(name, objective, space, lowest, gas.variations, options.tolerance)
    if space.region.mirrors and not objective.priors:
        cost = fine_trial(objective, fitted.parameter_set).cost
        fitted = replace(fitted, flags=(*fitted.flags, *mirror_flags(objective, space, cost, options.seed)))
    for caution in fitted.cautions:
        warn(caution)
    for flag in fitted.flags:
        if flag.kind not in QUIET:
            warn(f"{gas.key}, set '{name}': {flag.message}", flag.kind, gas=gas.key, set=name)
    return fitted


def _starts(gas: Gas, problem: Problem, count: int, options: FitOptions) -> list[ParameterSet]:
    """Return the published sets of the same form, and some seeded starts."""
    published = [one for one in gas.sets.values() if type(one.plain) is type(problem.space.start.plain)]
    return [*published, *seeded_starts(problem.objective, problem.space, count, options.seed)]
