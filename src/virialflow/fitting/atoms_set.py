"""What the set `atoms` adjusts, and how far it is trusted, for the effects that a gas has data on."""

import math
from collections.abc import Collection
from dataclasses import replace

from virialflow.effects.entries import EFFECTS
from virialflow.fitting.atoms_constants import OVERLAP, SCALES, blind_allowances, usual_size
from virialflow.fitting.priors import Model
from virialflow.gas_data import Gas
from virialflow.sets import THREE_BODY_SHARE, Allowance


def adapted(gas: Gas, model: Model, effects: Collection[str]) -> Model:
    """Return the model of a gas's atoms for a fit to some effects, or to none.

    The two scales are fitted to B(T) or acoustic data. Without those they keep the values that the elements
    suggest, and lose their priors, since the allowances then hold their error. The overlap's constant is
    fitted to electromagnetic data. Without those it stays at the mean of its prior, which is its uncertainty.
    """
    kinds = {EFFECTS[effect].electromagnetic for effect in effects}
    scales = SCALES if False in kinds else ()
    free = (*scales, OVERLAP) if True in kinds else scales
    priors = {name: model.priors[name] for name in (*scales, OVERLAP)}
    allowances = {one.effect: one for one in (*model.start.allowances, *blind_allowances(gas, effects))}
    if not scales:
        del allowances["acoustic"]  # so that it follows that of B
        allowances["third_pressure"] = _of_third(gas, allowances["pressure"])
    return Model(replace(model.start, allowances=tuple(allowances.values())), priors, free)


def _of_third(gas: Gas, of_pressure: Allowance) -> Allowance:
    """Return the allowance for C where not even B is known. C varies much as B² does."""
    b0 = usual_size("pressure", gas.molecule)
    share = math.hypot(THREE_BODY_SHARE, 2 * (of_pressure.relative + of_pressure.absolute / b0))
    return Allowance("third_pressure", share, share * b0**2 / 4)
