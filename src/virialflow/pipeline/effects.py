"""The step `effect`: the effects of one gas, with every parameter set, on a grid and at every measurement."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median_low, mode

import numpy as np

from virialflow import limits
from virialflow.effects.entries import effect_named
from virialflow.errors import (
    InputError,
    MissingPropertyError,
    Notice,
    TooColdError,
    held_warnings,
    listed,
    note,
    warn,
)
from virialflow.files import fits, writing
from virialflow.files.gases import load_gas
from virialflow.files.saved import (
    Breakdown,
    CurvePlace,
    CurvePoint,
    EffectCurves,
    SetCurve,
    place_of,
    write_curves,
)
from virialflow.files.writing import TableRow
from virialflow.fitting.best import sets_of
from virialflow.fitting.objective import LOOSEST
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import GasFit
from virialflow.fitting.rows import Row, select_rows
from virialflow.fitting.set_table import JOINT, PRESSURE
from virialflow.fitting.values import search_grid
from virialflow.gas import results
from virialflow.gas.coefficients import coefficients_of, is_costly, is_electromagnetic
from virialflow.gas.components import Component, resolve_set
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import Result
from virialflow.gas_data import Gas
from virialflow.integration.control import engine_for
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Symmetry
from virialflow.pairs import resolve_pair
from virialflow.pipeline.config import LOOSE_TOLERANCE, CurveOptions
from virialflow.progress import track

UNMEASURED_RANGE_K = (200.0, 600.0)
ROOM_TEMPERATURE_K = 298.15
MARGIN = 1.03  # the factor by which the grid reaches beyond the measurements
LEAST_SPAN = 1.3  # the least ratio of the grid's ends
COLUMNS = (*results.COLUMNS, "low_68", "high_68", "on_grid", "measured")
WARMER = 1.1  # the least step from a temperature that overflows to the next that is tried


def run_effects(
    gas: Gas,
    effects: Sequence[str],
    folder: Path,
    curves: CurveOptions,
    extra_sets: Sequence[str] | None = None,
) -> None:
    """Read `fit.json`; write `<effect>.csv` for each effect, and `<effect>.json` for the report.

    `extra_sets` are by default those of the fit. If the gas cannot have an effect, its CSV file holds only
    the header, and a warning says why.
    """
    fit = saved_fit(gas, folder)
    names = sets_of(gas, fit, fit.options.extra_sets if extra_sets is None else extra_sets)
    plans = {effect: _plan(gas, fit, effect, curves, names) for effect in effects}
    measured = {
        effect: {place_of(row) for row in fit.rows if row.computable and row.effect == effect}
        for effect, plan in plans.items()
        if not plan.missing
    }
    requests = [one for effect, at in measured.items() for one in requests_of(plans[effect], at)]
    tolerance = fit.options.tolerance
    sets: dict[str, dict[str, SetCurve]] = {effect: {} for effect in plans}
    tables: dict[str, list[writing.TableRow]] = {effect: [] for effect in plans}
    warned: dict[Notice, list[str]] = {}  # the sets of each warning
    done: dict[str, tuple[list[Result], list[Notice]]] = {}
    for name in track(names, gas.key):
        component = resolve_set(gas, name, fit)
        if name == JOINT and fit.joint_is_pressure and PRESSURE in done:
            computed, held = [replace(one, set=name) for one in done[PRESSURE][0]], done[PRESSURE][1]
        else:
            with held_warnings() as held:
                computed = compute_set(component, requests, tolerance)
        done[name] = computed, held
        for message in held:
            warned.setdefault(message, []).append(name)
        for effect, at in measured.items():
            plan, own = plans[effect], [one for one in computed if one.effect == effect]
            curve = curve_of(own, plan, effect_tolerance(component, effect, tolerance))
            sets[effect][name] = curve
            tables[effect] += rows_of(own, curve, plan, at)
    warnings = _announced(
        gas, warned, is_default=curves == CurveOptions() and tolerance == FitOptions.tolerance
    )
    for reason in dict.fromkeys(plan.missing for plan in plans.values() if plan.missing):
        lacking = [effect for effect, plan in plans.items() if plan.missing == reason]
        warn(f"{gas.key}: {listed(lacking)} cannot be computed, since {reason}", "left out", gas=gas.key)
    shared = tuple(one for one in warnings if one.fields.get("effect") not in plans)
    for effect, plan in plans.items():
        own_warnings = (*plan.warnings, *(one for one in warnings if one.fields.get("effect") == effect))
        write_curves(folder, replace(plan, sets=sets[effect], warnings=own_warnings, shared_warnings=shared))
        writing.write_csv(folder / f"{effect}.csv", tables[effect], COLUMNS)


def run_effect(gas: Gas, effect: str, folder: Path, curves: CurveOptions) -> None:
    """Do what `run_effects` does, for one effect."""
    run_effects(gas, [effect], folder, curves)


def _announced(gas: Gas, warned: Mapping[Notice, Sequence[str]], is_default: bool) -> list[Notice]:
    """Issue each message once for all its sets. What concerns only bundled input is left to the report."""
    own = set(gas.parameter_sets)
    if is_bundled := bool(warned) and gas.bundled_data and is_default:
        own -= set(load_gas(gas.key, measurements=False).parameter_sets)
    warnings = []
    for message, names in warned.items():
        warnings.append(message.prefixed(f"set{'s' * (len(names) > 1)} {listed(map(repr, names))}: "))
        (note if is_bundled and own.isdisjoint(names) else warn)(warnings[-1])
    return warnings


def saved_fit(gas: Gas, folder: Path) -> GasFit:
    """Read a folder's `fit.json`, and refuse it if it is not of this gas and these measurements.

    The bundled measurements change between releases, so a fit to earlier ones only gets a warning.
    """
    path = folder / fits.FIT
    fit = fits.read_fit(path)
    if fit.gas != gas.key or fit.rows != select_rows(gas, fit.options):
        if fit.gas != gas.key or not gas.bundled_data:
            raise InputError(f"{path}: is not a fit of the measurements of {gas.key}; fit it again")
        message = f"{path}: holds other measurements than the bundled {gas.key} has now; its own are used"
        warn(message, "assumed", gas=gas.key, file=path)
    return fit


def _plan(gas: Gas, fit: GasFit, effect: str, options: CurveOptions, sets: Sequence[str]) -> EffectCurves:
    """Choose the grid, its wavelength and the reference temperature."""
    computable = [row for row in fit.rows if row.computable]
    own = [row for row in computable if row.effect == effect]
    typical = [row for row in own if row.used] or own
    try:
        with held_warnings(warn) as warnings:
            wavelength_nm = _wavelength(gas, typical, options) if effect_named(effect).optical else None
            grid = _grid(gas, effect, _temperatures(own or [row for row in computable if row.used]), options)
        if not sets:
            raise MissingPropertyError("there is neither a fitted nor a published parameter set")
    except MissingPropertyError as reason:
        return EffectCurves(effect=effect, missing=str(reason))
    if typical:
        reference_K = median_low(_temperatures(typical))
    else:
        reference_K = min(max(ROOM_TEMPERATURE_K, grid[0]), grid[-1])
    return EffectCurves(
        effect=effect,
        temperatures_K=grid,
        wavelength_nm=wavelength_nm,
        reference_K=reference_K,
        warnings=tuple(warnings),
    )


def _temperatures(rows: Sequence[Row]) -> list[float]:
    return [row.measurement.temperature_K for row in rows if row.measurement.temperature_K]


def _wavelength(gas: Gas, rows: Sequence[Row], options: CurveOptions) -> float:
    usual = gas.molecule.optical(mode(row.wavelength_nm for row in rows) if rows else None).wavelength_nm
    try:
        return gas.molecule.optical(options.wavelength_nm or usual).wavelength_nm
    except MissingPropertyError as reason:
        warn(f"{reason}; the curves are at {usual:g} nm instead", "assumed", gas=gas.molecule.formula)
        return usual


def _grid(gas: Gas, effect: str, measured_K: Sequence[float], options: CurveOptions) -> tuple[float, ...]:
    """Return the grid. For the acoustic coefficient it stays within the table of heat capacities."""
    least, most = limits.TEMPERATURE_RANGE_K
    if effect == "acoustic":
        if (capacity := gas.molecule.heat_capacity) is None:
            raise MissingPropertyError(f"{gas.molecule.formula} has no ideal-gas heat capacity")
        if capacity.temperatures_K:
            least, most = max(least, capacity.temperatures_K[0]), min(most, capacity.temperatures_K[-1])
    asked = options.temperatures_K or options.temperature_range_K
    low, high = (min(asked), max(asked)) if asked else _span(measured_K)
    if options.temperatures_K:
        grid = [temperature for temperature in options.temperatures_K if least <= temperature <= most]
    elif low <= most and high >= least:
        low_K, *inner, high_K = np.geomspace(max(low, least), min(high, most), options.points).tolist()
        digits = max(3, 2 - int(np.log10(np.log(high / low) / options.points)))
        grid = [low_K, *(min(max(float(f"{t:.{digits}g}"), low_K), high_K) for t in inner), high_K]
    else:
        grid = []
    if asked and (low < least or high > most):
        warn(
            f"the heat capacity of {gas.molecule.formula} is tabulated from {least:g} to {most:g} K only, "
            "so the acoustic curve stays within that range",
            "left out",
            gas=gas.molecule.formula,
        )
    return tuple(sorted(set(grid or np.linspace(least, most, options.points).tolist())))


def _span(measured_K: Sequence[float]) -> tuple[float, float]:
    """Return whole temperatures that reach a little beyond some measurements.

    >>> _span([250.0, 400.0]), _span([300.0]), _span([])
    ((242.0, 412.0), (263.0, 343.0), (200.0, 600.0))
    """
    if not measured_K:
        return UNMEASURED_RANGE_K
    low, high = min(measured_K), max(measured_K)
    margin = max(MARGIN, (LEAST_SPAN * low / high) ** 0.5)
    return max(float(np.floor(low / margin)), 1.0), float(np.ceil(high * margin))


def requests_of(plan: EffectCurves, measured: set[CurvePlace]) -> list[Request]:
    """Ask for the grid and the measurements, and for what carries each of those to the plotted curves."""
    wanted = {plan.wavelength_nm: {*plan.temperatures_K, plan.reference_K}}
    for temperature_K, wavelength_nm in sorted(measured):
        wanted[plan.wavelength_nm].add(temperature_K)
        wanted.setdefault(wavelength_nm, {plan.reference_K}).add(temperature_K)
    return [Request(plan.effect, sorted(filter(None, at)), nm) for nm, at in wanted.items()]


def effect_tolerance(component: Component, effect: str, tolerance: float) -> float:
    """Loosen the tolerance for a slow set whose band dwarfs the error: it is ill determined, or of atoms."""
    fitted, molecule = component.fitted, component.molecule
    if is_costly(component):
        return max(tolerance, LOOSEST if is_electromagnetic(effect) else LOOSE_TOLERANCE)
    is_slow = molecule.symmetry is Symmetry.NONLINEAR or molecule.is_polar
    if fitted and is_slow and fitted.status != "determined" and effect not in fitted.fitted_to:
        return max(tolerance, LOOSE_TOLERANCE)
    return max(tolerance, component.parameter_set.potential.least_tolerance)


def compute_set(component: Component, requests: Sequence[Request], tolerance: float) -> list[Result]:
    """Return the requests that can be computed, from one pass for each tolerance."""
    passes: dict[float, list[Request]] = {}
    for request in requests:
        passes.setdefault(effect_tolerance(component, request.effect, tolerance), []).append(request)
    return [one for aim, own in passes.items() for one in _what_can_be_computed(component, own, aim)]


def _what_can_be_computed(
    component: Component, requests: Sequence[Request], tolerance: float
) -> list[Result]:
    """Leave out, with a warning, an effect that this set cannot give and a temperature that is too low."""
    effects = list(dict.fromkeys(request.effect for request in requests))

    def leave_out(why: str) -> None:
        warn(
            f"{component.gas.key}, {effects[0]}: {why}", "left out", gas=component.gas.key, effect=effects[0]
        )

    too_cold: list[float] = []
    computed: list[Result] = []
    while requests and not computed:
        try:
            computed = coefficients_of(component, requests, tolerance)
        except InputError as error:
            if len(effects) > 1:
                apart = ([request for request in requests if request.effect == one] for one in effects)
                return [one for own in apart for one in _what_can_be_computed(component, own, tolerance)]
            if not isinstance(error, TooColdError):
                leave_out(f"nothing is computed, since {error}")
                return []
            too_cold.append(_hottest_overflow_K(component, requests))
            requests = [
                Request(request.effect, warm, request.wavelength_nm)
                for request in requests
                if (warm := request.temperatures()[request.temperatures() > too_cold[-1]]).size
            ]
    if too_cold:
        leave_out(
            f"there are no values at {too_cold[-1]:g} K and below, where the well is so deep that the "
            "coefficients overflow"
        )
    return computed


def _hottest_overflow_K(component: Component, requests: Sequence[Request]) -> float:
    system = Fluid((component,)).pair(0, 0).system()
    temperatures = np.concatenate([request.temperatures() for request in requests])
    engine = engine_for(resolve_pair(system, component.parameter_set), [Request("pressure", temperatures)])
    overflowed = engine.evaluate(search_grid(system, component.parameter_set))[0].overflowed
    failing = overflowed if overflowed.any() else temperatures <= WARMER * temperatures.min()
    return float(temperatures[failing].max())


def curve_of(computed: Sequence[Result], plan: EffectCurves, tolerance: float) -> SetCurve:
    """Return what the report needs of one set's results for one effect."""
    points, breakdown = [], None
    for one in computed:
        low, high = (one.band.low, one.band.high) if one.band else np.full((2, one.value.size), math.nan)
        for i, temperature_K in enumerate(one.temperatures_K.tolist()):
            points.append(CurvePoint(temperature_K, one.wavelength_nm, one.value[i], low[i], high[i]))
            if (temperature_K, one.wavelength_nm) == (plan.reference_K, plan.wavelength_nm):
                breakdown = Breakdown(
                    terms={name: term[i] for name, term in one.terms.items()},
                    total=one.value[i],
                    uncertainty=one.band.uncertainty[i] if one.band else None,
                    integration_error=one.integration_error[i],
                    last_order=one.coefficient.last_order[i] if one.coefficient else 0.0,
                )
    return SetCurve(tolerance=tolerance, points=tuple(points), breakdown=breakdown)


def rows_of(
    computed: Sequence[Result], curve: SetCurve, plan: EffectCurves, measured: set[CurvePlace]
) -> list[TableRow]:
    """Return the rows of `<effect>.csv` for one set."""
    ends: Mapping[CurvePlace, TableRow] = {p[:2]: {"low_68": p.low, "high_68": p.high} for p in curve.points}
    on_grid = {(temperature, plan.wavelength_nm) for temperature in plan.temperatures_K}
    rows = [row for one in computed for row in one.rows(terms=True)]
    for row in rows:
        place = row["temperature_K"], row["wavelength_nm"]
        row.update(ends[place] if row["term"] == "total" else {})
        row.update(on_grid=place in on_grid, measured=place in measured)
    return list(rows)
