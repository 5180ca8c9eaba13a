"""The step `figures`: the tables of results, the real-gas properties and the report section of one gas."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, FIRST_VIRIALS, effect_named, first_virial
from virialflow.errors import InputError, held_warnings, warn
from virialflow.files.bundled_facts import saturation
from virialflow.files.saved import EffectCurves, kind_of, read_curves, write_summary
from virialflow.files.writing import TableRow, write_csv
from virialflow.fitting.best import best_in, sets_of
from virialflow.fitting.results import GasFit
from virialflow.fitting.rows import used_rows
from virialflow.fitting.set_table import (
    BASIC_SETS,
    BEST,
    EXTRA_SETS,
    PRESSURE,
)
from virialflow.fitting.stages import compare_walls, kerr_against_scattering
from virialflow.fitting.verdicts import GasSummary, outlying, summarize
from virialflow.gas.coefficients import (
    coefficients_of,
    computable,
    converged,
    requests_at,
)
from virialflow.gas.components import Component, resolve_set
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import COLUMNS, Result, Results
from virialflow.gas.states import state_of
from virialflow.gas.zeros import VANISHING, characteristic_temperatures
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Symmetry
from virialflow.pipeline.effects import saved_fit
from virialflow.pipeline.fit import wall_row
from virialflow.report import properties as report
from virialflow.report.document import Block, Bullets, Paragraph, Section, save_section
from virialflow.report.findings import Findings
from virialflow.report.gas_section import draw_figures, gas_section

FIRST_COLUMNS = ("gas", "effect", "symbol", "temperature_K", "wavelength_nm", "value", "unit", "uncertainty")
RESIDUAL_COLUMNS = (
    *("gas", "set", "effect", "temperature_K", "wavelength_nm", "measured", "uncertainty", "computed"),
    *("unit", "residual", "used", "outlier", "rule", "source", "place"),
)
PROPERTIES = "properties.csv"
REFERENCE_K, REFERENCE_PA = 298.15, 101_325.0
DERIVED_TOLERANCE = 1e-3  # below the uncertainty of any fit, and far cheaper for a non-linear molecule
STATE_TOLERANCE = 1e-2  # at one atmosphere a second virial coefficient is a small correction
_DERIVED = ("pressure", "dB_dT", "d2B_dT2", "acoustic", "joule_thomson")


def run_gas_report(gas: Gas, effects: Sequence[str], folder: Path, remarks: Sequence[str] = ()) -> None:
    """Read the fit and the effects; write `figures/`, the tables of results and `section.json`.

    `remarks` are earlier warnings for the report to show, such as those of reading the gas.
    """
    with held_warnings(warn) as stale:
        fit = saved_fit(gas, folder)
    for effect in effects:
        effect_named(effect)
    curves = {effect: read_curves(folder, effect) for effect in EFFECTS if effect in effects}
    components = {name: resolve_set(gas, name, fit) for name in _set_names(gas, fit, curves, folder)}
    findings = Findings(gas, fit, components, curves, _summary(gas, fit, components, curves))
    with held_warnings(warn) as own_warnings:
        firsts = [row for one in curves.values() for row in _first_virials(gas, one)]
        properties = properties_section(gas, fit, folder)
        pictures = draw_figures(folder, findings)
    write_csv(folder / "first_virials.csv", firsts, FIRST_COLUMNS)
    write_csv(folder / "residuals.csv", _residuals(findings), RESIDUAL_COLUMNS)
    write_summary(folder, findings.summary)
    section = gas_section(findings, pictures, firsts, properties, [*remarks, *stale, *own_warnings])
    save_section(folder / "section.json", section)


def _set_names(gas: Gas, fit: GasFit, curves: Mapping[str, EffectCurves], folder: Path) -> list[str]:
    """Return the sets that the curves were computed with, or refuse them if the gas has others."""
    computed = {effect: list(one.sets) for effect, one in curves.items() if not one.missing}
    names = sets_of(gas, fit, next(iter(computed.values()), fit.options.extra_sets))
    for effect in (effect for effect, own in computed.items() if own != names):
        raise InputError(f"{folder / effect}.json: has other parameter sets than {gas.key}; run it again")
    return names


def _summary(
    gas: Gas, fit: GasFit, components: Mapping[str, Component], curves: Mapping[str, EffectCurves]
) -> GasSummary:
    """Have every set judged by its stored values at the measurements."""
    sets = {name: one.fitted or one.parameter_set for name, one in components.items()}
    rows = {effect: [row for row in fit.rows if row.effect == effect] for effect in curves}
    values = {
        effect: {name: curve.at_rows(rows[effect]) for name, curve in own.sets.items()}
        for effect, own in curves.items()
    }
    missing = [effect for effect, own in curves.items() if own.missing]
    conflict = kerr_against_scattering(gas, fit.rows)
    return summarize(gas, fit, sets, values, missing, conflict, kind_of(gas.molecule))


def _first_virials(gas: Gas, curves: EffectCurves) -> list[TableRow]:
    """Return the first coefficient on an effect's grid, with the uncertainty that the properties give it."""
    if curves.effect not in FIRST_VIRIALS or curves.reference_K is None:
        return []
    temperatures = sorted({*curves.temperatures_K, curves.reference_K})
    value, *varied = (
        first_virial(molecule, curves.effect, temperatures, curves.wavelength_nm)
        for molecule in (gas.molecule, *(one.molecule for one in (*gas.variations, *gas.assumed_variations)))
    )
    errors = np.sqrt(sum(((other - value) ** 2 for other in varied), np.zeros_like(value)))
    _, symbol, unit, _ = FIRST_VIRIALS[curves.effect]
    cells = (
        (gas.key, curves.effect, symbol, temperature, curves.wavelength_nm, one, unit, error or None)
        for temperature, one, error in zip(temperatures, value.tolist(), errors.tolist(), strict=True)
    )
    return [dict(zip(FIRST_COLUMNS, row, strict=True)) for row in cells]


def _residuals(findings: Findings) -> list[TableRow]:
    """Return every measurement, used or not, beside the value of each set."""
    table: list[TableRow] = []
    for effect, curves in findings.curves.items():
        rows = findings.rows(effect)
        by_set = {name: curve.at_rows(rows) for name, curve in curves.sets.items()}
        for name, values in (by_set or {"": np.full(len(rows), math.nan)}).items():
            for row, computed, is_outlier in zip(rows, values.tolist(), outlying(rows, values), strict=True):
                one = row.measurement
                cells = (
                    *(findings.gas.key, name, effect, one.temperature_K, one.wavelength_nm, one.value),
                    *(row.uncertainty, computed, EFFECTS[effect].unit),
                    (one.value - computed) / (row.uncertainty or math.nan),
                    *(row.used, is_outlier, "; ".join(row.rules), one.source, one.place),
                )
                table.append(dict(zip(RESIDUAL_COLUMNS, cells, strict=True)))
    return table


def properties_section(gas: Gas, result: GasFit, folder: Path) -> Section:
    """Write `properties.csv`, and return the report's section on the real gas. Warnings go into it.

    The file has the rows of Hohls's two sets, and before them those of a better set, which the section shows.
    """
    basic = [Fluid((resolve_set(gas, name, result),)) for name in BASIC_SETS if name in result.sets]
    best = best_in(gas, result, result.options.extra_sets)
    models = [(Fluid((resolve_set(gas, best, result),)),) * 2] if best in (BEST, *EXTRA_SETS) else []
    models += [(basic[0], basic[-1])] if basic else []
    rows: list[TableRow] = []
    blocks: list[Block] = []
    notes: list[str] = []
    for part in _from_b, _reference_state, _walls:
        for rank, fluids in enumerate(models[:1] if part is _walls else models):
            with held_warnings() as messages:
                try:
                    more_rows, more_blocks = part(fluids, result)
                except InputError as error:
                    warn(str(error), "left out")
                else:
                    rows += more_rows
                    blocks += [] if rank else more_blocks
            notes += [] if rank else [message for message in messages if message not in notes]
    if not models:
        blocks.append(Paragraph(text="There is no fitted set to compute these from.", tone="muted"))
    if notes:
        blocks.append(Bullets(items=notes))
    write_csv(folder / PROPERTIES, rows, COLUMNS)
    return Section(title="Real-gas properties", blocks=blocks, folded=True)


def _from_b(fluids: tuple[Fluid, Fluid], result: GasFit) -> tuple[list[TableRow], list[Block]]:
    """Give B(T) and all that follows from it, at the ends and the middle of the measured range."""
    fluid, tolerance = fluids[0], max(result.options.tolerance, DERIVED_TOLERANCE)
    measured = [row.measurement.temperature_K or 0 for row in used_rows(result.rows, ["pressure"])]
    span = (min(measured), max(measured)) if measured else None
    low, high = _with_heat_capacity(fluid, span or (REFERENCE_K, REFERENCE_K))
    temperatures = np.unique([low, round((low * high) ** 0.5), high] if high > low + 2 else [low])
    requests = computable(fluid, requests_at(_DERIVED, temperatures))
    derived = {one.effect: one for one in coefficients_of(fluid, requests, tolerance)}
    derived["quantum_correction"] = _quantum_correction(fluid, temperatures)
    zeros = characteristic_temperatures(fluid, list(VANISHING), tolerance)
    rotates = any(fluid.molecules[0].moments_of_inertia or ())
    blocks = report.derived_blocks(
        derived, zeros, span, included=fluid.components[0].quantum, rotates=rotates
    )
    return list(Results(derived | zeros).rows()), blocks


def _with_heat_capacity(fluid: Fluid, span: tuple[float, float]) -> tuple[float, float]:
    """Narrow a range of temperatures to that of the heat capacity's table, if the two overlap."""
    table = fluid.molecules[0].heat_capacity
    known = table.temperatures_K if table and table.temperatures_K else span
    low, high = max(span[0], known[0]), min(span[1], known[-1])
    return (low, high) if low <= high else span


def _quantum_correction(fluid: Fluid, temperatures_K: Array) -> Result:
    """Return the quantum terms of B, whether or not the fit had them."""
    quantum = Fluid((replace(fluid.components[0], quantum=True),))
    (b,) = converged(quantum, requests_at(["pressure"], temperatures_K), STATE_TOLERANCE)
    assert b.coefficient is not None
    terms = [term for name, term in b.coefficient.terms.items() if name != "classical"]
    value, error = np.sum([(term.value, term.error) for term in terms], axis=0)
    return replace(b, effect="quantum_correction", value=value, integration_error=error, coefficient=None)


def _reference_state(fluids: tuple[Fluid, Fluid], _: GasFit) -> tuple[list[TableRow], list[Block]]:
    state = state_of(
        *(fluids, np.array([REFERENCE_K]), "pressure", (np.array([REFERENCE_PA]), 0.0)),
        measured={},
        wavelength_nm=None,
        tolerance=STATE_TOLERANCE,
        third=False,
        saturation=saturation,
    )
    del state["pressure"]
    rows: list[TableRow] = [{"effect": row.pop("quantity"), "term": "total"} | row for row in state.rows()]
    return rows, report.state_blocks(state, REFERENCE_K, REFERENCE_PA, [one.set_name for one in fluids])


def _walls(fluids: tuple[Fluid, Fluid], result: GasFit) -> tuple[list[TableRow], list[Block]]:
    """Fit the exponent of a spherical gas's wall, which takes little time."""
    gas = fluids[0].components[0].gas
    if gas.molecule.symmetry is not Symmetry.SPHERICAL or result.pressure is None:
        return [], []
    with held_warnings():  # the table itself gives the status of the exponent
        wall = wall_row(compare_walls(gas, result.options, pressure=result.pressure))
    rows: list[TableRow] = [
        {"gas": gas.key, "set": PRESSURE, "effect": name, "term": "total", "value": wall[name], "unit": "1"}
        for name in ("chi2_12", "chi2_fitted", "repulsion_exponent")
    ]
    return rows, [report.wall_table(wall)]
