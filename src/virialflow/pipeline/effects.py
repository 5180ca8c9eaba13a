"""The step `effect`: the effects of one gas, with every parameter set, on a grid and at every measurement."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median_low, mode
from typing import ClassVar

import numpy as np

from virialflow import limits
from virialflow.effects.entries import effect_named
from virialflow.errors import InputError, MissingPropertyError, held_warnings, listed, note, warn
from virialflow.files import fits, writing
from virialflow.files.curves import EffectCurves, SetCurve, place_of, write_curves
from virialflow.files.gases import load_gas
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import GasFit
from virialflow.fitting.rows import Row, select_rows
from virialflow.gas_data import Gas
from virialflow.progress import track

UNMEASURED_RANGE_K = (200.0, 600.0)
ROOM_TEMPERATURE_K = 298.15
MARGIN = 1.03  # the factor by which the grid reaches beyond the measurements
LEAST_SPAN = 1.3  # the least ratio of the grid's ends


@dataclass(frozen=True)
class CurveOptions:
    """Where the curves are computed. By default that follows each effect's measurements."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    temperatures_K: tuple[float, ...] = ()  # the grid itself, in place of the next two
    temperature_range_K: tuple[float, float] | None = None
    points: int = 31  # evenly spaced in ln T
    wavelength_nm: float | None = None  # by default the one with most measurements

    def __post_init__(self) -> None:
        if self.temperatures_K and self.temperature_range_K:
            raise InputError("give temperatures_K or temperature_range_K, not both")
        if self.points < 2:
            raise InputError(f"points is {self.points}, but a curve needs at least 2")
        limits.require_at_most(
            max(self.points, len(self.temperatures_K)), limits.TEMPERATURES, "temperatures"
        )
        temperatures = self.temperature_range_K or self.temperatures_K
        wavelengths = () if self.wavelength_nm is None else (self.wavelength_nm,)
        for values, (low, high), unit in (
            (temperatures, limits.TEMPERATURE_RANGE_K, "K"),
            (wavelengths, limits.WAVELENGTH_RANGE_NM, "nm"),
        ):
            for value in values:
                if not low <= value <= high:
                    raise InputError(
                        f"curves cannot be had at {value:g} {unit}, only from {low:g} to {high:g}"
                    )
        if self.temperature_range_K and temperatures[0] >= temperatures[1]:
            raise InputError("temperature_range_K needs a lower and a higher temperature, in that order")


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
    from virialflow.gas.components import resolve_set, set_names
    from virialflow.pipeline import curves as integrals

    fit = saved_fit(gas, folder)
    names = set_names(gas, fit, fit.options.extra_sets if extra_sets is None else extra_sets)
    plans = {effect: _plan(gas, fit, effect, curves, names) for effect in effects}
    measured = {
        effect: {place_of(row) for row in fit.rows if row.computable and row.effect == effect}
        for effect, plan in plans.items()
        if not plan.missing
    }
    requests = [one for effect, at in measured.items() for one in integrals.requests_of(plans[effect], at)]
    tolerance = fit.options.tolerance
    sets: dict[str, dict[str, SetCurve]] = {effect: {} for effect in plans}
    tables: dict[str, list[writing.TableRow]] = {effect: [] for effect in plans}
    warned: dict[str, list[str]] = {}  # the sets, by the message
    for name in track(names, gas.key):
        component = resolve_set(gas, name, fit)
        with held_warnings() as held:
            computed = integrals.compute_set(component, requests, tolerance)
        for message in held:
            warned.setdefault(message, []).append(name)
        for effect, at in measured.items():
            plan, own = plans[effect], [one for one in computed if one.effect == effect]
            curve = integrals.curve_of(own, plan, integrals.effect_tolerance(component, effect, tolerance))
            sets[effect][name] = curve
            tables[effect] += integrals.rows_of(own, curve, plan, at)
    warnings = _announced(
        gas, warned, is_default=curves == CurveOptions() and tolerance == FitOptions.tolerance
    )
    for reason in dict.fromkeys(plan.missing for plan in plans.values() if plan.missing):
        lacking = [effect for effect, plan in plans.items() if plan.missing == reason]
        warn(f"{gas.key}: {listed(lacking)} cannot be computed, since {reason}")
    shared = tuple(one for one in warnings if not any(f", {effect}: " in one for effect in plans))
    for effect, plan in plans.items():
        own_warnings = (*plan.warnings, *(one for one in warnings if f", {effect}: " in one))
        update = {"sets": sets[effect], "warnings": own_warnings, "shared_warnings": shared}
        write_curves(folder, plan.model_copy(update=update))
        writing.write_csv(folder / f"{effect}.csv", tables[effect], integrals.COLUMNS)


def run_effect(gas: Gas, effect: str, folder: Path, curves: CurveOptions) -> None:
    """Do what `run_effects` does, for one effect."""
    run_effects(gas, [effect], folder, curves)


def _announced(gas: Gas, warned: Mapping[str, Sequence[str]], is_default: bool) -> list[str]:
    """Issue each message once for all its sets. What concerns only bundled input is left to the report."""
    own = set(gas.parameter_sets)
    if is_bundled := bool(warned) and gas.bundled_data and is_default:
        own -= set(load_gas(gas.key, measurements=False).parameter_sets)
    warnings = []
    for message, names in warned.items():
        warnings.append(f"set{'s' * (len(names) > 1)} {listed(map(repr, names))}: {message}")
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
        warn(f"{path}: holds other measurements than the bundled {gas.key} has now; its own are used")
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
        warn(f"{reason}; the curves are at {usual:g} nm instead")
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
            "so the acoustic curve stays within that range"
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
