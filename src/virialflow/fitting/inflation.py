"""Variance inflation, by which a fit with priors keeps an effect that it cannot reach from spoiling B(T)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from virialflow.effects.entries import EFFECTS
from virialflow.fitting.descent import Trial, by_cost, descend, fine_trial, minima
from virialflow.fitting.objective import Objective
from virialflow.fitting.space import Space
from virialflow.sets import ParameterSet

TOLERATED = 2.0  # the χ²/N to which a fit with priors inflates the variances of an electromagnetic effect
MOST_COST = 12.0  # in χ²; chance exceeds it in 2 % of the fits of four parameters
MOST_INFLATIONS, MOST_HALVINGS = 12, 12


def protecting_b(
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
