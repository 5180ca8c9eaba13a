"""The common scales of the repulsion and the dispersion, and those of each element, from many gases' B(T).

The logarithm of an atom's scale is the sum of a common term, one of its element, and one of its gas. The
priors of the last two let an element take what its gases have in common, and a gas keep the rest. B(T) fixes
the depth of the well far better than the size of the molecule, so the elements' and the gases' terms are
those two: `size` raises both scales and leaves B near the critical point as it is, and `depth` raises the
dispersion alone. The dispersion also has a power of the gas's `bonding_ratio`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from virialflow.arrays import Array
from virialflow.fitting.atoms_calibration.expansion import (
    Expansion,
    expanded_part,
    expanded_problem,
    minimum_of,
)
from virialflow.fitting.atoms_constants import (
    ELEMENT_SPREAD,
    SCALES,
    AtomsConstants,
    bonding_ratio,
    usual_size,
)
from virialflow.fitting.descent import descend, minima
from virialflow.fitting.global_fit.problem import GlobalProblem
from virialflow.fitting.objective import CAUCHY_WIDTH, Objective
from virialflow.fitting.options import FitOptions
from virialflow.fitting.priors import Prior
from virialflow.fitting.rows import Row, fitted_rows, measured, select_rows
from virialflow.fitting.space import Space
from virialflow.gas_data import Gas
from virialflow.polarizability.atoms import AtomsPolarizability
from virialflow.potentials.atoms import AtomsPotential
from virialflow.progress import track
from virialflow.sets import ParameterSet

MODEL_ERROR = 0.01  # of |B| + b₀; the model's own error, so that no precise gas rules the others
INDEPENDENT_ROWS = 5  # that error is smooth in T, so a gas counts for at most this many rows
STEP = 0.05  # in the logarithm of a scale, for the curvature
VAGUE = {SCALES[0]: (0.7, 0.3), SCALES[1]: (1.2, 0.5)}  # the priors of the fit about which a gas is expanded
SCALE_BOUNDS = (0.25, 4.0)
BOUNDS = (-2.0, 2.0)  # of every logarithm
REACH = 4.0  # of a gas's priors, in standard deviations
COMMON, BONDING = "common", "bonding_power"
REWEIGHTINGS = 3
VAGUE_SPREAD = 0.3  # in place of `GAS_SPREADS`, where a gas's departure from the others is measured
# How much `size` and `depth` add to the logarithms of the two scales, and their scatter between gases.
TERMS = {"size": (1.0, 0.4), "depth": (0.0, 1.0)}
GAS_SPREADS = {"size": 0.2, "depth": 0.03}


def pressure_rows(gas: Gas) -> list[Row]:
    """Return the rows of B(T) that a fit would use."""
    return fitted_rows(select_rows(gas), ["pressure"])


def pressure_expansion(gas: Gas) -> Expansion:
    """Expand B(T) in the logarithms of the elements' whole scales, about the gas's own best fit."""
    assert gas.atoms
    plain = ParameterSet(AtomsPotential(gas.atoms), AtomsPolarizability())
    rows, options = pressure_rows(gas), FitOptions()
    system, deviations = options.system(gas.molecule), _deviations(gas, rows)
    objective = Objective(system, rows, plain, robust=True, priors=VAGUE, deviations=deviations)
    space = Space.of(gas, options, plain, SCALES, dict.fromkeys(SCALES, SCALE_BOUNDS))
    # Far from the data a robust loss is flat, and a cold B is exponential in the depth: so find that first.
    depth_alone = space.holding({SCALES[0]: VAGUE[SCALES[0]][0]})
    rough = descend(replace(objective, robust=False), depth_alone, plain, gain=1e-2).parameters
    best, _, offset = minima(objective, space, [rough], gain=1e-3)[0]

    def with_gradient(logarithms: Mapping[str, float]) -> tuple[Array, Array]:
        scales = {name: math.exp(logarithm) for name, logarithm in logarithms.items()}
        values, gradient = objective.coarse.with_gradient(plain.with_values(scales), list(scales))
        return values + offset, gradient * list(scales.values())

    of_elements = [name for name in plain.potential.values if name not in SCALES]
    centre = {name: math.log(best.values[name.partition(".")[2]]) for name in of_elements}
    return Expansion.about(centre, STEP, with_gradient)


def fit_scales(
    gases: Sequence[Gas], expansions: Mapping[str, Expansion]
) -> tuple[AtomsConstants, dict[str, AtomsConstants]]:
    """Return the scales from all gases, and for each gas those that the others give.

    A gas is left out together with its `twins`. The priors of a gas's own scales are as wide as the gases
    lie from what the others expect of them, if those have all their elements.
    """
    problem = _problem(gases, expansions)
    whole = _robust_minimum(problem)
    problem = replace(problem, start=problem.start.with_values(whole))  # only to save steps
    refits, departures = {}, {}
    for gas in track(gases, "leaving out"):
        others = problem
        for twin in twins(gas, gases):
            others = others.without(twin)
        values = _robust_minimum(others)
        refits[gas.key] = {name: values[name] for name in problem.shared}
        if set(_elements(gas)) <= {element for one in _others(gas, gases) for element in _elements(one)}:
            alone = problem.of_gas(gas.key, refits[gas.key])
            own = minimum_of(replace(alone, priors=dict.fromkeys(alone.bounds, (0.0, VAGUE_SPREAD))))
            departures[gas.key] = _logarithms(own, f"{gas.key}:")

    def constants(values: Mapping[str, float], seen: Sequence[Gas]) -> AtomsConstants:
        common = np.exp(_logarithms(values, f"{COMMON}.")).tolist()
        squares = [departures[gas.key] ** 2 for gas in seen if gas.key in departures]
        scatter = np.sqrt(np.mean(squares, axis=0)).tolist()
        priors = {n: Prior(mean, mean * s, REACH) for n, mean, s in zip(SCALES, common, scatter, strict=True)}
        elements = {
            f"{element}.{name}": math.exp(logarithm)
            for element in sorted({element for gas in seen for element in _elements(gas)})
            for name, logarithm in zip(SCALES, _logarithms(values, f"{element}."), strict=True)
        }
        return AtomsConstants(priors, elements, values[BONDING])

    without = {gas.key: constants(refits[gas.key], _others(gas, gases)) for gas in gases}
    return constants(whole, gases), without


def _robust_minimum(problem: GlobalProblem) -> dict[str, float]:
    """Minimise with Cauchy's loss on the gases' own terms, so that one odd gas does not move its elements.

    That loss is least squares with priors that widen as a term grows, which a few passes find.
    """
    own = {name: spread for name, (_, spread) in problem.priors.items() if name not in problem.shared}
    values = minimum_of(problem)
    for _ in range(REWEIGHTINGS):
        wider = {name: (0.0, math.hypot(spread, values[name] / CAUCHY_WIDTH)) for name, spread in own.items()}
        start = problem.start.with_values(values)
        values = minimum_of(replace(problem, start=start, priors={**problem.priors, **wider}))
    return values


def twins(gas: Gas, gases: Sequence[Gas]) -> list[str]:
    """Return a gas with its isotopologues and isomers, which would give its answer away."""
    return [one.key for one in gases if _elements(one) == _elements(gas)]


def _others(gas: Gas, gases: Sequence[Gas]) -> list[Gas]:
    left_out = twins(gas, gases)
    return [one for one in gases if one.key not in left_out]


def _elements(gas: Gas) -> list[str]:
    return sorted(atom.element for atom in gas.atoms.atoms) if gas.atoms else []


def _logarithms(values: Mapping[str, float], prefix: str) -> Array:
    """Return what the size and the depth of a gas, an element or all gases add to the two logarithms."""
    return np.asarray([values[prefix + term] for term in TERMS] @ np.array(list(TERMS.values())))


def _problem(gases: Sequence[Gas], expansions: Mapping[str, Expansion]) -> GlobalProblem:
    elements = sorted({element for gas in gases for element in _elements(gas)})
    priors = {f"{element}.{term}": (0.0, ELEMENT_SPREAD) for element in elements for term in TERMS}
    shared = [*(f"{COMMON}.{term}" for term in TERMS), BONDING, *priors]
    start, parts = dict.fromkeys(shared, 0.0), []
    for gas in gases:
        expansion, rows, sums = expansions[gas.key], pressure_rows(gas), []
        for element, _, scale in (name.partition(".") for name in expansion.centre):
            prefixes, index = (f"{COMMON}.", f"{element}.", f"{gas.key}:"), SCALES.index(scale)
            sums.append({prefix + term: TERMS[term][index] for prefix in prefixes for term in TERMS})
            if scale == SCALES[1] and gas.atoms:
                sums[-1][BONDING] = math.log(bonding_ratio(gas.atoms))
        parts.append(expanded_part(gas, rows, _deviations(gas, rows), expansion, sums))
        at_centre = np.linalg.solve(np.transpose(list(TERMS.values())), list(expansion.centre.values())[:2])
        start |= {f"{gas.key}:{term}": value for term, value in zip(TERMS, at_centre.tolist(), strict=True)}
        priors |= {f"{gas.key}:{term}": (0.0, spread) for term, spread in GAS_SPREADS.items()}
    return expanded_problem(parts, start, shared, BOUNDS, priors)


def _deviations(gas: Gas, rows: Sequence[Row]) -> Array:
    values, stated = measured(rows)
    of_model = MODEL_ERROR * (np.abs(values) + usual_size("pressure", gas.molecule))
    return np.asarray(np.hypot(stated, of_model) * math.sqrt(max(1.0, len(rows) / INDEPENDENT_ROWS)))
