"""Which engine serves a pair, and its coefficients to a tolerance, each with its integration error."""

import math
from collections.abc import Sequence
from itertools import compress
from operator import not_

import numpy as np

from virialflow import limits
from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, effect_named
from virialflow.effects.system import System
from virialflow.errors import warn
from virialflow.integration.engine import Coefficient, Engine, Estimate, Grid, PairEngine, Values
from virialflow.integration.pair import ResolvedPair
from virialflow.integration.refinement import GridRefinement
from virialflow.integration.schedule import Request
from virialflow.polarizability.atoms import AtomPairPolarizability
from virialflow.potentials.atoms import AtomPair

DEFAULT_TOLERANCE = 1e-4
SLOW_SERIES = 0.1  # the share of the last three orders above which the series is not to be trusted


def engine_for(pair: ResolvedPair, requests: Sequence[Request], by_term: bool = False) -> Engine:
    """Return the fastest engine that can do some requests. Kernels that few runs need load only here."""
    effects = [effect_named(request.effect) for request in requests]
    if of_three := [r for r, effect in zip(requests, effects, strict=True) if effect.molecules == 3]:
        from virialflow.integration.third.convergence import ThirdEngine

        third = ThirdEngine(pair, of_three, by_term)
        of_two = [request for request in requests if request not in of_three]
        return _Team([engine_for(pair, of_two, by_term), third], requests) if of_two else third

    electromagnetic = [effect.electromagnetic for effect in effects]
    if isinstance(pair.potential, AtomPair):
        is_own = isinstance(pair.polarizability, AtomPairPolarizability)
        served = [is_own if kind else not pair.system.quantum for kind in electromagnetic]
        if all(served):
            from virialflow.integration.atoms.engine import AtomsEngine

            return AtomsEngine(pair, requests, by_term)
        if any(served):
            halves = [list(compress(requests, served)), list(compress(requests, map(not_, served)))]
            return _Team([engine_for(pair, half, by_term) for half in halves], requests)

    from virialflow.integration.power_law import PowerLawEngine
    from virialflow.integration.quantum.all_orders import AllOrdersEngine, is_nearly_spherical

    if PowerLawEngine.serves(pair, any(electromagnetic)):
        engine: PairEngine = PowerLawEngine(pair, requests, by_term)
    else:
        from virialflow.integration.general import GeneralEngine

        engine = GeneralEngine(pair, requests, by_term)
    is_exact = pair.system.quantum and not all(electromagnetic) and is_nearly_spherical(pair)
    return AllOrdersEngine(engine) if is_exact else engine


class _Team(Engine):
    """Engines that each do some of the requests."""

    def __init__(self, parts: Sequence[Engine], requests: Sequence[Request]) -> None:
        super().__init__(parts[0].pair, requests, parts[0].by_term)
        self._parts = [engine for part in parts for engine in part.parts]

    @property
    def parts(self) -> Sequence[Engine]:
        return self._parts

    def evaluate(self, grid: Grid, gradient: Sequence[str] = ()) -> list[Values]:
        results: dict[Request, Values] = {}
        for part in self.parts:
            results.update(zip(part.requests, part.evaluate(grid, gradient), strict=True))
        return [results[request] for request in self.requests]


def refine(engine: Engine, tolerance: float, gradient: Sequence[str] = ()) -> list[Coefficient]:
    """Compute an engine's requests to a tolerance, and warn where that is not met or the series is slow."""
    limits.require_within(tolerance, limits.TOLERANCE_RANGE, "the tolerance")
    results: dict[Request, Coefficient] = {}
    for part in engine.parts:
        coefficients = part.self_refined(tolerance, gradient) or _on_finer_grids(part, tolerance, gradient)
        results.update(zip(part.requests, coefficients, strict=True))
    return [results[request] for request in engine.requests]


def _on_finer_grids(engine: Engine, tolerance: float, gradient: Sequence[str]) -> list[Coefficient]:
    system, refinement = engine.pair.system, GridRefinement(engine)
    levels, errors = refinement.refine(tolerance)
    tables = refinement.tables(levels)
    sloped = [table.evaluated for table in tables]
    if gradient:  # derivatives need less accuracy, and so take the cheaper orientations a level below
        sloped = engine.evaluate(levels.moved(angular=-1).grid, gradient)

    coefficients = []
    for request, table, error, slopes in zip(engine.requests, tables, errors, sloped, strict=True):
        names, values = table.evaluated.names, table.values
        orders = [table.evaluated.orders[name] for name in names]
        relative_error = (error / table.scale).max(axis=1)
        coefficient = Coefficient(
            value=values[:, -1],
            error=error[:, -1],
            gradient=slopes.total[:, 1:],
            effect=request.effect,
            unit=EFFECTS[request.effect].unit,
            temperatures_K=request.temperatures(),
            wavelength_nm=request.channel(system).wavelength_nm,
            terms={
                n: Estimate(values[:, i], error[:, i], slopes.terms[:, i, 1:]) for i, n in enumerate(names)
            },
            last_order=_last_orders(values, orders, 1),
            converged=relative_error <= tolerance,
            grid=levels.grid,
        )
        tail = np.abs(_last_orders(values, orders, 3)) / table.scale[:, 0]
        _warn_of_shortfalls(system, coefficient, relative_error, tail, tolerance)
        coefficients.append(coefficient)

    hottest_K = max(one.temperatures_K.max() for one in coefficients)
    if (barrier_K := tables[0].evaluated.barrier_K) < -math.log(tolerance) * hottest_K:
        warn(
            f"{system.name}: the potential has a spurious inner well behind a barrier of only "
            f"{barrier_K:.3g} K; all inside the barrier was taken as a hard core, which matters at "
            f"{hottest_K:g} K",
            "assumed",
            gas=system.name,
        )
    return coefficients


def _last_orders(values: Array, orders: list[int], count: int) -> Array:
    """Sum the terms of the last `count` powers of 1/R, not counting the zeroth."""
    below = max(max(orders, default=0) - count, 0)
    return np.asarray(values[:, [i for i, order in enumerate(orders) if order > below]].sum(axis=1))


def _warn_of_shortfalls(
    system: System, result: Coefficient, error: Array, tail: Array, tolerance: float
) -> None:
    def say(sentence: str) -> None:
        said = f"{system.name}, {result.effect}: {sentence}"
        warn(said, "not converged", gas=system.name, effect=result.effect)

    if not result.converged.all():
        say(
            f"the integral has not converged to {tolerance:g} on the finest grid; its error is about "
            f"{error.max():.2g} at {result.temperatures_K[error.argmax()]:g} K"
        )
    if tail.max() > SLOW_SERIES:
        say(
            f"the series in 1/R has not settled by max_order {system.max_order}; its last three orders are "
            f"{tail.max():.0%} of it at {result.temperatures_K[tail.argmax()]:g} K"
        )
