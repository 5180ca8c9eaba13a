"""The model's value at each measurement: quickly on a fixed grid, or to a tolerance."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.effects.system import System
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import Agreement, FittedCurve, FittedSet, GasFit
from virialflow.fitting.rows import Row, fitted_rows, measured, select_rows
from virialflow.fitting.verdicts import agreements
from virialflow.gas_data import Gas, origin_of
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Symmetry
from virialflow.pairs import integrate, resolve_pair
from virialflow.potentials.atoms import AtomPair
from virialflow.sets import ParameterSet, SetOrPair

CURVE_POINTS = 40
_GRIDS = {  # the coarse grid, the fine one for B(T), and the fine one for the electromagnetic effects
    Symmetry.SPHERICAL: (Grid(4, 40, 12), Grid(4, 88, 16), Grid(4, 88, 16)),
    Symmetry.LINEAR: (Grid(12, 24, 9), Grid(24, 40, 12), Grid(18, 40, 12)),
    Symmetry.NONLINEAR: (Grid(8, 20, 7), Grid(12, 28, 9), Grid(12, 28, 9)),
}
# The atoms of a non-linear molecule make a smooth potential, and the tables of these grids fit in memory.
_OF_ATOMS = Grid(6, 16, 7), Grid(8, 20, 9), Grid(8, 20, 9)


def _symmetry(system: System, parameters: SetOrPair | None) -> Symmetry:
    """Return the least symmetry of the molecules and of a set's potential, which may have less than they."""
    symmetries = [molecule.symmetry for molecule in system.molecules]
    for group in resolve_pair(system, parameters).groups if parameters else ():
        if "any" not in group:
            symmetries.append(Symmetry.LINEAR if "C∞" in group else Symmetry.NONLINEAR)
    return max(symmetries)


def _grids(system: System, parameters: SetOrPair | None) -> tuple[Grid, Grid, Grid]:
    symmetry = _symmetry(system, parameters)
    of_atoms = parameters and isinstance(resolve_pair(system, parameters).potential, AtomPair)
    return _OF_ATOMS if of_atoms and symmetry is Symmetry.NONLINEAR else _GRIDS[symmetry]


def search_grid(system: System, parameters: SetOrPair | None = None) -> Grid:
    """Return the coarse grid on which minima are sought."""
    return _grids(system, parameters)[0]


def check_grid(system: System, parameters: SetOrPair, rows: Sequence[Row]) -> Grid:
    """Return the fine grid, for rows that are all electromagnetic or all not."""
    return _grids(system, parameters)[1 + EFFECTS[rows[0].effect].electromagnetic]


def band_grid(system: System, parameters: SetOrPair | None = None) -> Grid:
    """Return the coarse grid with finer interpolation in T, for bands where the values are steep."""
    return search_grid(system, parameters)._replace(panel_ratio=1.5)


def tolerance_for(parameters: ParameterSet, tolerance: float) -> float:
    """Return a tolerance, or the potential's least if its integrals converge too slowly for that."""
    return max(tolerance, parameters.potential.least_tolerance)


def requests_for(rows: Sequence[Row]) -> tuple[list[Request], np.ndarray]:
    """Return a request for each effect and wavelength, and the row's index of each point of theirs."""
    groups: dict[tuple[str, float], list[int]] = {}
    for index, row in enumerate(rows):
        if row.computable:
            groups.setdefault((row.effect, row.wavelength_nm or 0), []).append(index)
    requests, order = [], []
    for (effect, wavelength_nm), indices in sorted(groups.items()):
        temperatures = np.array([rows[index].measurement.temperature_K for index in indices], dtype=float)
        requests.append(Request(effect, temperatures, wavelength_nm or None))
        order += indices
    return requests, np.array(order, dtype=int)


def by_kind(rows: Sequence[Row], among: Sequence[Row] = ()) -> list[list[Row]]:
    """Split rows into B(T) with its kin, and the electromagnetic; or give those kinds' rows `among`."""
    kinds = sorted({EFFECTS[row.effect].electromagnetic for row in rows})
    return [[row for row in among or rows if EFFECTS[row.effect].electromagnetic == kind] for kind in kinds]


def _for_range(grid: Grid, requests: Sequence[Request]) -> Grid:
    """Return a grid with fewer nodes in T, if the requests span less than one interval of its own."""
    temperatures = np.concatenate([request.temperatures() for request in requests])
    share = min(math.log(temperatures.max() / temperatures.min(), grid.panel_ratio), 1.0)
    return grid._replace(thermal=grid.thermal and math.ceil(grid.thermal * (0.4 + 0.6 * share)))


class OnGrid:
    """The values of computable rows on a fixed grid, for one parameter set after another.

    B(T) is integrated apart from the electromagnetic effects, whose many terms are needed at far fewer
    temperatures. Those terms are slow to tabulate, and are cached for a list of requests. So a fit to only
    some of the rows `among` evaluates them all, and reuses the tables of the whole fit.
    """

    def __init__(
        self,
        system: System,
        rows: Sequence[Row],
        grid: Grid | Callable[[list[Row]], Grid],
        among: Sequence[Row] = (),
    ) -> None:
        self._system, self._parts, evaluated = system, [], []
        for own in by_kind(rows, among):
            requests, order = requests_for(own)
            rule = grid if isinstance(grid, Grid) else grid(own)
            self._parts.append((requests, _for_range(rule, requests)))
            evaluated += [id(own[index]) for index in order.tolist()]
        places = {identity: place for place, identity in enumerate(evaluated)}
        self._point_of_row = np.array([places[id(row)] for row in rows])
        self._last: tuple[SetOrPair, Sequence[str], Array, Array] | None = None

    def __call__(self, parameters: SetOrPair) -> Array:
        """Return the value of each row."""
        return self.with_gradient(parameters, ())[0]

    def with_gradient(self, parameters: SetOrPair, names: Sequence[str]) -> tuple[Array, Array]:
        """Return the values, and their derivatives `[row, parameter]`."""
        if not (self._last and self._last[0] == parameters and (not names or self._last[1] == names)):
            pair = resolve_pair(self._system, parameters)
            parts = [engine_for(pair, requests).totals(grid, names) for requests, grid in self._parts]
            values, gradient = (np.concatenate(part)[self._point_of_row] for part in zip(*parts, strict=True))
            self._last = parameters, names, values, gradient
        return self._last[2], self._last[3][:, : len(names)]


def converged_values(system: System, parameters: SetOrPair, rows: Sequence[Row], tolerance: float) -> Array:
    """Return the value of each row to a tolerance, and NaN where the model has none."""
    values = np.full(len(rows), np.nan)
    requests, order = requests_for(rows)
    if requests:
        values[order] = np.concatenate([c.value for c in integrate(system, parameters, requests, tolerance)])
    return values


def fitted_curves(system: System, parameters: ParameterSet, rows: Sequence[Row]) -> tuple[FittedCurve, ...]:
    """Return the rows with the model's curve through them, on the fine grid, since it is only drawn."""
    curves, pair = [], resolve_pair(system, parameters)
    for kind in by_kind(rows):
        requests, order = requests_for(kind)
        dense = [_densified(request) for request in requests]
        computed = engine_for(pair, dense).evaluate(check_grid(system, parameters, kind))
        ordered = iter(kind[index] for index in order.tolist())
        for request, line, terms in zip(requests, dense, computed, strict=True):
            own = [next(ordered) for _ in request.temperatures()]
            points = tuple(map(tuple, np.column_stack([request.temperatures(), *measured(own)]).tolist()))
            model = sorted(zip(line.temperatures().tolist(), terms.total[:, 0].tolist(), strict=True))
            origin = origin_of(row.measurement for row in own)
            curves.append(FittedCurve(request.effect, request.wavelength_nm, points, tuple(model), origin))
    return tuple(curves)


def _densified(request: Request) -> Request:
    if request.effect == "acoustic":  # the heat capacity may be known only at its rows
        return request
    low, high = 0.98 * min(request.temperatures()), 1.02 * max(request.temperatures())
    return replace(request, temperatures_K=np.geomspace(low, high, CURVE_POINTS))


def assess(gas: Gas, parameters: ParameterSet, options: FitOptions | None = None) -> tuple[Agreement, ...]:
    """Compare any parameter set, fitted or published, with the rows that a fit would see."""
    options = options or FitOptions()
    rows, tolerance = fitted_rows(select_rows(gas, options)), tolerance_for(parameters, options.tolerance)
    system = options.system(gas.molecule, None, parameters)
    return agreements(rows, converged_values(system, parameters, rows, tolerance))


def assess_unseen(gas: Gas, result: GasFit, fitted: FittedSet, tolerance: float) -> tuple[Agreement, ...]:
    """Compare a fitted set with the measured effects that it was not fitted to."""
    rows = [row for row in fitted_rows(result.rows) if row.effect not in fitted.fitted_to]
    system = result.options.system(gas.molecule, None, fitted.parameter_set)
    return agreements(rows, converged_values(system, fitted.parameter_set, rows, tolerance))
