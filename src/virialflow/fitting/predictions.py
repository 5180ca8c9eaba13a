"""Cross-validation of a gas's fit: each effect is left out in turn, and predicted from the others."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from virialflow.fitting.descent import minima
from virialflow.fitting.inflation import protecting_b
from virialflow.fitting.objective import Linearised, Objective, relative_errors
from virialflow.fitting.problems import problem_of
from virialflow.fitting.pruning import best_by_score
from virialflow.fitting.results import FittedSet, GasFit, Prediction
from virialflow.fitting.rows import measured
from virialflow.fitting.set_table import SET_TABLE
from virialflow.fitting.space import Space
from virialflow.fitting.stages import require_same
from virialflow.fitting.verdicts import agreements
from virialflow.gas_data import Gas
from virialflow.progress import track
from virialflow.sets import ParameterSet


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
            objective, starts[0] = protecting_b(objective, space, starts)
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
