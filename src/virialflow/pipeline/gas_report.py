"""The figures, the tables of agreement and the report section of one gas."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from virialflow.effects.entries import EFFECTS, FIRST_VIRIALS, effect_named, first_virial
from virialflow.errors import InputError, held_warnings, warn
from virialflow.files.curves import EffectCurves, read_curves
from virialflow.files.summaries import GasSummary, kind_of, write_summary
from virialflow.files.writing import TableRow, write_csv
from virialflow.fitting.agreement import Agreement, agreements, outlying
from virialflow.fitting.results import GasFit
from virialflow.fitting.stages import kerr_against_scattering
from virialflow.gas.components import Component, best_of, resolve_set, set_names
from virialflow.gas_data import Gas
from virialflow.pipeline.effects import saved_fit
from virialflow.pipeline.properties import properties_section
from virialflow.report.document import save_section
from virialflow.report.gas.findings import Findings
from virialflow.report.gas.section import draw_figures, gas_section
from virialflow.sets import as_set

FIRST_COLUMNS = ("gas", "effect", "symbol", "temperature_K", "wavelength_nm", "value", "unit", "uncertainty")
RESIDUAL_COLUMNS = (
    *("gas", "set", "effect", "temperature_K", "wavelength_nm", "measured", "uncertainty", "computed"),
    *("unit", "residual", "used", "outlier", "rule", "source", "place"),
)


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
    names = set_names(gas, fit, next(iter(computed.values()), fit.options.extra_sets))
    for effect in (effect for effect, own in computed.items() if own != names):
        raise InputError(f"{folder / effect}.json: has other parameter sets than {gas.key}; run it again")
    return names


def _summary(
    gas: Gas, fit: GasFit, components: Mapping[str, Component], curves: Mapping[str, EffectCurves]
) -> GasSummary:
    """Judge every set. Where a set was fitted to an effect, the fit's own judgement stands.

    A set that has no value at some measurement is not judged on that effect.
    """
    judged, fitted_to = {}, {}
    for name, component in components.items():
        by_effect: dict[str, Agreement] = {}
        for effect, own in curves.items():
            rows = [row for row in fit.rows if row.effect == effect]
            if name in own.sets:
                by_effect |= {one.effect: one for one in agreements(rows, own.sets[name].at_rows(rows))}
        whole, fitted = as_set(component.parameters), component.fitted
        by_effect |= {one.effect: one for one in fitted.agreements} if fitted else {}
        in_order = (by_effect[effect] for effect in EFFECTS if effect in by_effect)
        judged[name] = tuple(one for one in in_order if not math.isnan(one.chi2_per_point))
        seen = (*whole.calibrated_on, *(fitted.fitted_to if fitted else ()))
        if seen or whole.allowances:  # any other set does not say how it was made
            fitted_to[name] = tuple(effect for effect in EFFECTS if effect in seen)
    measured, used = ({row.effect for row in fit.rows if row.used or every} for every in (True, False))
    return GasSummary(
        gas=gas.key,
        name=gas.molecule.name,
        effects=tuple(curves),
        agreements=judged,
        unjudged={
            effect: "not computed" if own.missing else "no usable data" if effect in measured else "no data"
            for effect, own in curves.items()
            if effect not in used
        },
        statuses={name: one.fitted.status for name, one in components.items() if one.fitted},
        best=best_of(components),
        fitted_to=fitted_to,
        conflict=kerr_against_scattering(gas, fit.rows),
        kind=kind_of(gas.molecule),
        molar_mass_g_mol=gas.molecule.molar_mass_g_mol,
    )


def _first_virials(gas: Gas, curves: EffectCurves) -> list[TableRow]:
    """Return the first coefficient on an effect's grid, with the uncertainty that the properties give it."""
    if curves.effect not in FIRST_VIRIALS or curves.reference_K is None:
        return []
    temperatures = sorted({*curves.temperatures_K, curves.reference_K})
    value, *varied = (
        first_virial(molecule, curves.effect, temperatures, curves.wavelength_nm)
        for molecule in (gas.molecule, *(variation.molecule for variation in gas.variations))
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
