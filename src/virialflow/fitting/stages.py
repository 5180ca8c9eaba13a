"""The fit of a gas, stage by stage.

The first stage fits the set `pressure` to B(T), and lays candidates along its valley. The second prunes them
with the other effects, and refines the survivors to the set `joint`. The extra sets and the gas's own follow,
each by itself. `predict` then tests the sets on effects that they have not seen.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, Notice, held_warnings, note, warn
from virialflow.fitting.best import best_set, contenders
from virialflow.fitting.descent import Trial, by_cost, descend, fine_trial, minima, seeded_starts
from virialflow.fitting.estimates import fitted_set, mirror_flags
from virialflow.fitting.objective import Linearised, Objective, relative_errors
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
from virialflow.fitting.results import FittedSet, GasFit, Prediction
from virialflow.fitting.rows import Row, fitted_rows, measured, select_rows, warn_of_rows
from virialflow.fitting.set_table import BASIC_SETS, BEST, EXTRA_SETS, JOINT, PRESSURE, SET_TABLE
from virialflow.fitting.space import Space
from virialflow.fitting.verdicts import agreements, anisotropy_conflict
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Symmetry
from virialflow.progress import track
from virialflow.sets import ParameterSet

FLOOR_STARTS = 3  # the lowest points of the valley, from which the search starts again
QUIET = ("not linear", "missed effect")  # the flags that do not warn, since the results show them
TOLERATED = 2.0  # the χ²/N to which a fit with priors inflates the variances of an electromagnetic effect
MOST_COST = 12.0  # in χ²; chance exceeds it in 2 % of the fits of four parameters
MOST_INFLATIONS, MOST_HALVINGS = 12, 12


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
            rivals = contenders(gas, fitted_names(gas, replace(options, extra_sets=EXTRA_SETS)) or [PRESSURE])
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
    """Fit as many of some rivals as it takes to know which is `best`. Only that one's warnings are given.

    A rival drops out if the options name a parameter that only the other has.
    """
    options = result.options
    named = {*options.fixed, *options.bounds, *options.priors}
    able = [one for one in rivals if named <= one.space.parameters.keys()]
    problems = {one.name: one for one in able or rivals}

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
    weighted, best = _protecting_b(objective, space, list(dict.fromkeys(starts)))
    fitted = _fitted(gas, Problem(name, weighted, space), [best], options)
    if SET_TABLE[name].has_front and len(objective.effects) > 1:
        plain = replace(objective, priors={}, deviations=None)
        return _with_front(gas, Problem(name, plain, space), fitted, result)
    return fitted


def _protecting_b(
    objective: Objective, space: Space, starts: Sequence[ParameterSet]
) -> tuple[Objective, ParameterSet]:
    """Return the objective with inflated variances, and its minimum, so that no other effect spoils B(T).

    The model describes B(T) far better than the electromagnetic effects. One that it cannot reach would drag
    the potential away from B(T), so its variances are inflated until its χ²/N is `TOLERATED`. If χ² of B(T)
    and of the potential's priors then still exceeds its own minimum by `MOST_COST`, the fit starts again
    from that minimum, with a cap on each electromagnetic effect's χ² that is halved until this is not so.
    """
    weighted, best = _inflated(objective, space, minima(objective, space, starts, gain=1e-3)[0], math.inf)
    if "pressure" in objective.effects and len(objective.effects) > 1:
        electrical = objective.model.polarizability.values
        priors = {name: prior for name, prior in objective.priors.items() if name not in electrical}
        alone = replace(objective.only(["pressure"]), priors=priors)
        held = space.holding({name: starts[0].values[name] for name in electrical})
        on_b = by_cost([descend(alone, held, one, gain=1e-3) for one in (best.parameters, starts[0])])[0]
        cap = TOLERATED * max(objective.marks([effect]).sum() for effect in objective.effects[1:])
        for halvings in range(MOST_HALVINGS):
            if alone.cost(best.parameters, alone.coarse(best.parameters)) <= on_b.cost + MOST_COST:
                break
            start = fine_trial(objective, on_b.parameters)
            weighted, best = _inflated(objective, space, start, cap / 2**halvings)
    return weighted, best.parameters


def _inflated(objective: Objective, space: Space, best: Trial, cap: float) -> tuple[Objective, Trial]:
    """Inflate each electromagnetic effect to χ²/N ≤ `TOLERATED` and χ² ≤ `cap`, and refit, until stable."""
    weighted, stated = objective, objective.targets[1][: len(objective.rows)]
    for attempt in range(MOST_INFLATIONS):
        squares = objective.residuals(best.parameters, objective.coarse(best.parameters) + best.offset) ** 2
        widths = stated.copy()
        for effect in (effect for effect in objective.effects if EFFECTS[effect].electromagnetic):
            own = np.flatnonzero(objective.marks([effect]))
            widths[own] *= math.sqrt(max(1.0, squares[own].mean() / TOLERATED, squares[own].sum() / cap))
        if attempt and np.allclose(widths, weighted.targets[1][: len(widths)], rtol=0.02, atol=0):
            break
        weighted = objective.reweighted(widths)
        best = descend(weighted, space, best.parameters, best.offset, gain=1e-4)
    return weighted, best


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


def predict(gas: Gas, result: GasFit) -> tuple[Prediction, ...]:
    """Cross-validate each set: fit it again without each effect in turn, and judge it on that effect."""
    require_same(gas, result, result.options)
    sets = [fitted for fitted in result.sets.values() if len(fitted.agreements) > 1]
    return tuple(prediction for fitted in sets for prediction in _left_out(gas, result, fitted))


def _left_out(gas: Gas, result: GasFit, fitted: FittedSet) -> Iterator[Prediction]:
    _, whole, space = problem_of(gas, fitted.name, result.rows, result.options)
    knows_errors = fitted.name not in gas.parameter_sets and SET_TABLE[fitted.name].adapted is not None
    for seen in track(fitted.agreements, "predicting"):
        objective = whole.only(effect for effect in whole.effects if effect != seen.effect)
        starts = _rivals(result, fitted, objective)
        if knows_errors:  # what it adjusts and allows for is then as for a gas that lacks these rows
            _, blind, space = problem_of(gas, fitted.name, objective.rows, result.options)
            objective = replace(objective, priors=blind.priors)
            starts = [space.nearest(one.values) for one in starts]
        if objective.deviations is not None:
            objective, starts[0] = _protecting_b(objective, space, starts)
        best = minima(objective, space, starts, gain=1e-4)[0]
        values = objective.coarse(best.parameters) + best.offset
        linearised = Linearised.at(objective, objective.coarse, best.parameters, space.names, values)
        errors = relative_errors(objective, space, linearised, space.names, best.parameters)
        left_out = whole.only([seen.effect])
        values = left_out.fine(best.parameters)
        (judged,) = agreements(left_out.rows, values)
        determined, computed = bool(np.all(errors <= 1)), tuple(values.tolist())
        one = Prediction(seen.effect, best.parameters, determined, computed, judged, seen, fitted.name)
        yield _with_uncertainties(one, objective, space, left_out) if knows_errors else one


def _with_uncertainties(one: Prediction, seen: Objective, space: Space, left_out: Objective) -> Prediction:
    """Give a prediction the errors of its parameters, and the allowance for an effect without data."""
    parameters, names = one.parameter_set, list(dict.fromkeys([*space.names, *seen.priors]))
    covariance = Linearised.at(seen, seen.coarse, parameters, names, seen.fine(parameters)).covariance()
    propagated = covariance.propagate(left_out.coarse.with_gradient(parameters, names)[1])
    allowances = {own.effect: own for own in parameters.allowances}
    allowance = allowances.get(one.effect) or allowances["pressure"]  # which acoustic rows follow
    own = np.hypot(propagated, allowance.relative * np.abs(one.values) + allowance.absolute)
    observed, stated = measured(left_out.rows)
    miss = float(np.median(np.abs(observed - one.values) / np.hypot(own, stated)))
    return replace(one, uncertainties=tuple(own.tolist()), miss_in_uncertainties=miss)


def _rivals(result: GasFit, fitted: FittedSet, objective: Objective) -> list[ParameterSet]:
    """Return the starts of a refit: the set, its other minima and, for the score, the best candidate."""
    starts = [fitted.parameter_set, *(other.parameter_set for other in fitted.other_minima)]
    if objective.by_score:
        starts = [best_by_score(objective, result.front), *starts]
        starts += [result.pressure.parameter_set] if result.pressure else []
    return list(dict.fromkeys(starts))
