"""From the parameter sets of two molecules to their pair, and from a pair to its converged coefficients.

Combining rules, k₁₂ and stand-ins are settled here, once. The engines below see only the outcome.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import cast

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.effects.system import System
from virialflow.errors import Notice, warn
from virialflow.integration.control import DEFAULT_TOLERANCE, engine_for, refine
from virialflow.integration.engine import Coefficient, Estimate, Grid
from virialflow.integration.pair import ResolvedPair
from virialflow.integration.quantum_limits import quantum_caveat
from virialflow.integration.schedule import Request
from virialflow.limits import TOLERANCE_RANGE
from virialflow.molecule.properties import Molecule
from virialflow.polarizability.base import PointSeries, combine
from virialflow.potentials.base import Potential
from virialflow.potentials.hohls import stand_in
from virialflow.sets import PairParameters, ParameterSet, SetOrPair

MATCHED_K = np.geomspace(250.0, 600.0, 6)  # where a stand-in has the B(T) of the potential that it replaces
ROUGH_ERROR = 0.01  # of each term, for the radial rule of a grid that is not refined
_MATCHING_GRID = Grid(10, 68)


def resolve_pair(system: System, parameters: SetOrPair | Potential) -> ResolvedPair:
    """Combine a pure gas's set with itself, or the two sets of an unlike pair with each other."""
    if isinstance(parameters, PairParameters) != (system.partner is not None):
        raise TypeError("a pure gas takes one set, and a molecule with a partner PairParameters")
    if isinstance(parameters, PairParameters):
        return _unlike_pair(system, parameters)
    one = ParameterSet.of(parameters)
    own = one.potential
    potential = own.combined(own, 0.0) or own
    polarizability = one.polarizability.with_potential(potential)
    return ResolvedPair(system, one, resolve_pair, (one, one), (own, own), potential, polarizability)


def _unlike_pair(system: System, parameters: PairParameters) -> ResolvedPair:
    sets = first, second = ParameterSet.of(parameters.first), ParameterSet.of(parameters.second)
    molecules, k12, own, said = system.molecules, parameters.k12, (first.potential, second.potential), []
    potential = parameters.curve.weakened(k12) if parameters.curve else own[0].combined(own[1], k12)
    if potential is None:
        own = _stand_in(molecules[0], own[0]), _stand_in(molecules[1], own[1])
        potential = own[0].combined(own[1], k12)
        assert potential is not None
        said.append(
            "the two potentials have no combining rule, so the pair has the Lorentz–Berthelot mean of "
            "Lennard-Jones potentials that match each gas's own B(T)"
        )
    is_alike = molecules[0] == molecules[1] and first.polarizability == second.polarizability
    polarizability = combine(first.polarizability, second.polarizability)
    if polarizability is None and not is_alike:
        said.append("the two pair polarizabilities have no combining rule, so the pair has the point series")
    polarizability = polarizability or (first.polarizability if is_alike else PointSeries())
    fallbacks = tuple(Notice(sentence, "stand-in", gas=system.name) for sentence in said)
    resolved = sets, own, potential, polarizability.with_potential(potential)
    return ResolvedPair(system, parameters, resolve_pair, *resolved, k12, fallbacks)


@lru_cache(maxsize=64)
def _stand_in(molecule: Molecule, potential: Potential) -> Potential:
    system, requests = System(molecule), [Request("pressure", MATCHED_K)]

    def second_virials(trial: Potential, gradient: Sequence[str]) -> tuple[Array, Array]:
        return engine_for(resolve_pair(system, trial), requests).totals(_MATCHING_GRID, gradient)

    return stand_in(potential, molecule, second_virials)


def resolve_pairs(
    molecules: Sequence[Molecule],
    sets: Sequence[ParameterSet],
    k12: Mapping[tuple[int, int], float] | None = None,
    quantum: bool = False,
) -> list[list[ResolvedPair]]:
    """Return the pair `[i][j]` of every two gases. `k12` is keyed by their indices, the lower first."""
    parameters: dict[tuple[int, int], SetOrPair] = {(i, i): one for i, one in enumerate(sets)}
    for i, j in combinations(range(len(sets)), 2):
        parameters[i, j] = PairParameters(sets[i], sets[j], (k12 or {}).get((i, j), 0.0))
    return resolve_each(molecules, parameters, quantum)


def resolve_each(
    molecules: Sequence[Molecule], parameters: Mapping[tuple[int, int], SetOrPair], quantum: bool
) -> list[list[ResolvedPair]]:
    """Return the pair `[i][j]` of every two gases, from the parameters of each with i ≤ j."""

    def pair(i: int, j: int) -> ResolvedPair:
        own = parameters[min(i, j), max(i, j)]
        if i > j and isinstance(own, PairParameters):
            own = replace(own, first=own.second, second=own.first)
        return resolve_pair(System(molecules[i], None if i == j else molecules[j], quantum=quantum), own)

    return [[pair(i, j) for j in range(len(molecules))] for i in range(len(molecules))]


def integrate_roughly(
    system: System, parameters: SetOrPair, requests: Sequence[Request], grid: Grid
) -> list[Coefficient]:
    """Compute each request on one grid. The error has the change from two points fewer in each angle."""
    engine = engine_for(resolve_pair(system, parameters), requests, by_term=True)
    coarser = engine.evaluate(grid._replace(angular=cast(int, grid.angular) - 2))
    coefficients = []
    for request, fine, coarse in zip(requests, engine.evaluate(grid), coarser, strict=True):
        if fine.overflowed.any():
            return integrate(system, parameters, requests, TOLERANCE_RANGE[1])  # which says what is wrong
        total = fine.total[:, 0]
        errors = np.abs(fine.values - coarse.values) + ROUGH_ERROR * np.abs(fine.values)
        no_gradient = np.empty((len(total), 0))
        coefficients.append(
            Coefficient(
                *(total, errors.sum(axis=1), no_gradient, request.effect, EFFECTS[request.effect].unit),
                temperatures_K=request.temperatures(),
                wavelength_nm=request.channel(system).wavelength_nm,
                terms={
                    n: Estimate(fine.values[:, i], errors[:, i], no_gradient)
                    for i, n in enumerate(fine.names)
                },
                last_order=0 * total,
                converged=np.isfinite(total),
                grid=grid,
            )
        )
    return coefficients


def integrate(
    system: System,
    parameters: SetOrPair | Potential,
    requests: Sequence[Request],
    tolerance: float = DEFAULT_TOLERANCE,
    gradient: Sequence[str] = (),
) -> list[Coefficient]:
    """Compute each request to a tolerance, term by term, and warn of all that speaks against the model.

    `gradient` names the parameters by which to differentiate.
    """
    pair = resolve_pair(system, parameters)
    coefficients = refine(engine_for(pair, requests, by_term=True), tolerance, gradient)
    for fallback in pair.fallbacks:
        warn(fallback.prefixed(f"{system.name}: "))
    temperatures = np.concatenate([request.temperatures() for request in requests])
    is_own = isinstance(parameters, PairParameters) and parameters.curve
    for potential in [pair.potential] if is_own else dict.fromkeys(one.potential for one in pair.sets):
        for caveat in potential.caveats(temperatures):
            warn(f"{system.name}: {caveat}", "extrapolated", gas=system.name)
    if doubt := quantum_caveat(pair, requests):
        warn(f"{system.name}: {doubt}", "quantum", gas=system.name)
    return coefficients
