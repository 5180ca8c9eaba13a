"""Cross-validation: each effect is left out of a fit in turn, and compared with what the others predict."""

from collections.abc import Iterator

import numpy as np

from virialflow.fitting.agreement import agreements
from virialflow.fitting.covariance import Linearised, relative_errors
from virialflow.fitting.extended import widened
from virialflow.fitting.front import best_by_score
from virialflow.fitting.objective import Objective
from virialflow.fitting.problems import problem_of
from virialflow.fitting.results import FittedSet, GasFit, Prediction
from virialflow.fitting.search import minima
from virialflow.fitting.stages import require_same
from virialflow.gas_data import Gas
from virialflow.progress import track
from virialflow.sets import AnySet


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
