"""Blind predictions of each gas, the pair polarizability's constants, and uncertainties from the misses.

A prediction is blind if neither the constants nor its uncertainty owe anything to the rows that judge it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
from virialflow.fitting.atoms_calibration.expansion import (
    Expansion,
    expanded_part,
    expanded_problem,
    minimum_of,
)
from virialflow.fitting.atoms_calibration.scales import pressure_rows, twins
from virialflow.fitting.atoms_constants import (
    DISPERSION,
    FROM_COMMON,
    FROM_ELEMENTS,
    FROM_PRESSURE,
    OVERLAP,
    SCALES,
    AtomsConstants,
    BlindPrediction,
    atoms_model,
    usual_size,
)
from virialflow.fitting.descent import minima
from virialflow.fitting.global_fit.problem import Part
from virialflow.fitting.objective import Linearised, Objective
from virialflow.fitting.options import FitOptions
from virialflow.fitting.priors import Prior
from virialflow.fitting.problems import problem_with_priors
from virialflow.fitting.rows import Row, effects_of, fitted_rows, measured, select_rows
from virialflow.fitting.set_table import ATOMS
from virialflow.fitting.verdicts import MEDIAN_TO_DEVIATION
from virialflow.gas_data import Gas
from virialflow.sets import ParameterSet

ELECTROMAGNETIC = tuple(effect for effect in FIVE_EFFECTS if EFFECTS[effect].electromagnetic)
CENTRE, STEP = {OVERLAP: -600.0, DISPERSION: 170.0}, 100.0  # the values are quadratic in these two constants
BOUNDS = (-5000.0, 5000.0)
USUAL_MISS = (0.25, 0.05)  # of a value and of its `usual_size`; it weighs the effects in the fit of those two
# Two uncertainties are to cover nine in ten of new predictions, which takes a little more of the known ones.
COVERAGE = 0.92
ROWS_OF_B = 0.9  # the share of a gas's B(T) that must be covered, since the cold rows are missed by most
NEAR_CRITICAL, NEAR_ENOUGH = 0.9, 0.2  # B is judged at the row nearest this T/T_c, if within this share


@dataclass(frozen=True)
class BlindValues:
    """A gas's `judged_rows` as functions of the pair polarizability's two constants, on each basis."""

    values: dict[str, Expansion]
    fit_errors: tuple[float, ...]  # from the errors of the two scales, where those are fitted to B(T)


class _Constants(NamedTuple):
    """The two constants of the pair polarizability."""

    overlap: Prior
    dispersion: float


@dataclass(frozen=True, eq=False)
class _Case:
    """One effect of one gas, as it is predicted on one basis."""

    gas: Gas
    effect: str
    basis: str
    rows: Sequence[Row]
    computed: Array
    fit_errors: Array  # the part of the uncertainty that the parameters' errors give

    def typical(self, of_rows: Array) -> float:
        """Return the median of a figure over the rows; for B(T), nearly the largest."""
        share = ROWS_OF_B if self.effect == "pressure" else 0.5
        return float(np.quantile(of_rows, share, method="higher"))

    @cached_property
    def misses(self) -> Array:
        """How far each row is missed. All of that is put down to the model, and none to the measurement."""
        return np.asarray(np.abs(self.computed - measured(self.rows)[0]))

    @cached_property
    def magnitudes(self) -> Array:
        """What a spread multiplies."""
        return np.abs(self.computed) + usual_size(self.effect, self.gas.molecule)

    @cached_property
    def least_spread(self) -> float:
        """The spread that just puts the `typical` row within two uncertainties."""
        lacking = np.sqrt(np.maximum(self.misses**2 / 4 - self.fit_errors**2, 0))
        return self.typical(lacking / self.magnitudes)


def judged_rows(gas: Gas) -> list[Row]:
    """Return the rows of B(T), and then those of the electromagnetic effects."""
    return pressure_rows(gas) + fitted_rows(select_rows(gas), ELECTROMAGNETIC)


def blind_values(gas: Gas, scales: AtomsConstants) -> BlindValues:
    """Compute a gas's rows with the scales that its structure suggests, and with those from its B(T)."""
    priors = {**scales.priors, OVERLAP: Prior(CENTRE[OVERLAP], STEP)}
    constants = replace(scales, priors=priors, dispersion=CENTRE[DISPERSION])
    model = atoms_model(gas, constants)
    assert model
    _, on_pressure, space = problem_with_priors(gas, ATOMS, model, pressure_rows(gas), FitOptions())
    best, _, offset = minima(on_pressure, space, [space.start], gain=1e-4)[0]
    at_rows = on_pressure.coarse(best) + offset
    covariance = Linearised.at(on_pressure, on_pressure.coarse, best, SCALES, at_rows).covariance()

    whole = Objective(on_pressure.system, judged_rows(gas), best)
    correction = whole.fine(best) - whole.coarse(best)

    def expansion(start: ParameterSet) -> Expansion:
        def with_gradient(values: Mapping[str, float]) -> tuple[Array, Array]:
            computed, gradient = whole.coarse.with_gradient(start.with_values(values), list(values))
            return computed + correction, gradient

        return Expansion.about(CENTRE, STEP, with_gradient)

    sets = {FROM_PRESSURE: best, FROM_ELEMENTS if constants.knows(gas) else FROM_COMMON: model.start}
    errors = covariance.propagate(whole.coarse.with_gradient(best, SCALES)[1])
    return BlindValues({basis: expansion(one) for basis, one in sets.items()}, tuple(errors.tolist()))


def calibrate(
    gases: Sequence[Gas],
    scales: AtomsConstants,
    values: Mapping[str, BlindValues],
    critical_K: Mapping[str, float],
) -> tuple[AtomsConstants, list[BlindPrediction]]:
    """Return the finished constants, and each gas's blind predictions with their own blind uncertainties."""
    parts = [part for gas in gases if (part := _electromagnetic_part(gas, values[gas.key]))]
    cases: list[_Case] = []
    for gas in gases:
        left_out = twins(gas, gases)
        cases += _cases(gas, values[gas.key], _fitted_constants([p for p in parts if p.name not in left_out]))
    predictions = []
    for gas in gases:
        left_out = twins(gas, gases)
        spreads = _spreads([case for case in cases if case.gas.key not in left_out])
        predictions += [
            _judged(case, spreads[case.basis][case.effect], critical_K.get(gas.key, math.nan))
            for case in cases
            if case.gas is gas
        ]
    overlap, dispersion = _fitted_constants(parts)
    priors = {**scales.priors, OVERLAP: overlap}
    return replace(scales, priors=priors, dispersion=dispersion, spreads=_spreads(cases)), predictions


def _electromagnetic_part(gas: Gas, blind: BlindValues) -> Part | None:
    """Return a gas with one row for each electromagnetic effect: the weighted mean of those that it has."""
    rows, means, weights = judged_rows(gas), [], []
    values, stated = measured(rows)
    for effect in (effect for effect in effects_of(rows) if effect in ELECTROMAGNETIC):
        own = np.array([row.effect == effect for row in rows])
        usual = USUAL_MISS[0] * np.abs(values) + USUAL_MISS[1] * usual_size(effect, gas.molecule)
        weights.append(own / np.hypot(stated, usual) / own.sum())
        first = rows[int(own.argmax())]
        mean = replace(first.measurement, value=float(weights[-1] @ values))
        means.append(replace(first, measurement=mean, uncertainty=1.0))
    if not means:
        return None
    expansion = blind.values[FROM_PRESSURE].combined(np.array(weights))
    return expanded_part(gas, means, np.ones(len(means)), expansion, [{name: 1.0} for name in CENTRE])


def _fitted_constants(parts: Sequence[Part]) -> _Constants:
    """Fit both with a robust loss. The overlap's scatter is that of the gases which determine it best."""
    values = minimum_of(expanded_problem(parts, CENTRE, list(CENTRE), BOUNDS, {}, robust=True))
    departures, errors = [], []
    for part in parts:  # one Gauss–Newton step from the common value, since the rows are nearly linear in it
        computed, slopes = part.objective.coarse.with_gradient(part.set_at(values), [OVERLAP])
        errors.append(1 / max(float(np.linalg.norm(slopes)), 1e-12))
        departures.append(float(slopes[:, 0] @ (part.objective.targets[0] - computed)) * errors[-1] ** 2)
    better_half = np.abs(departures)[np.array(errors) <= np.median(errors)]
    scatter = MEDIAN_TO_DEVIATION * float(np.median(better_half))
    return _Constants(Prior(values[OVERLAP], scatter), values[DISPERSION])


def _cases(gas: Gas, blind: BlindValues, constants: _Constants) -> Iterator[_Case]:
    rows = judged_rows(gas)
    for basis, expansion in blind.values.items():
        computed, slopes = expansion.at([constants.overlap.mean, constants.dispersion])
        errors = np.zeros(len(rows))
        if basis == FROM_PRESSURE:
            errors = np.hypot(blind.fit_errors, constants.overlap.deviation * slopes[:, 0])
        for effect in effects_of(rows):
            if (basis, effect) != (FROM_PRESSURE, "pressure"):
                own = [index for index, row in enumerate(rows) if row.effect == effect]
                yield _Case(gas, effect, basis, [rows[index] for index in own], computed[own], errors[own])


def _spreads(cases: Sequence[_Case]) -> dict[str, dict[str, float]]:
    """Return the spreads that cover `COVERAGE` of the cases, by basis and by effect.

    The electromagnetic effects have few gases each, so they share one. Only the noble gases are alone with
    their element, and so the spread of the common scales is never taken to be less than that by element.
    """
    spreads: dict[str, dict[str, float]] = {FROM_PRESSURE: {}, FROM_ELEMENTS: {}, FROM_COMMON: {}}
    for basis, effects in product(spreads, [("pressure",), ELECTROMAGNETIC]):
        needed = [case.least_spread for case in cases if case.basis == basis and case.effect in effects]
        covering = [float(np.quantile(needed, COVERAGE, method="higher"))] if needed else []
        if basis == FROM_COMMON:
            covering.append(spreads[FROM_ELEMENTS][effects[0]])
        if covering:
            spreads[basis] |= dict.fromkeys(effects, max(covering))
    return spreads


def _judged(case: _Case, spread: float, critical_K: float) -> BlindPrediction:
    """Sum a case up by the medians over its rows. B(T) passes through zero, so one row gives its miss."""
    values, uncertainties = measured(case.rows)[0], np.hypot(case.fit_errors, spread * case.magnitudes)
    shown = values != 0
    if case.effect == "pressure":
        temperatures = np.array([row.measurement.temperature_K for row in case.rows], dtype=float)
        distances = np.abs(temperatures / (NEAR_CRITICAL * critical_K) - 1)
        shown = (distances == distances.min()) & (distances <= NEAR_ENOUGH)

    def median(of_rows: Array) -> float:
        return float(np.median(of_rows[shown])) if shown.any() else math.nan

    sizes = np.where(values == 0, 1.0, np.abs(values))
    return BlindPrediction(
        gas=case.gas.key,
        effect=case.effect,
        basis=case.basis,
        polar=case.gas.molecule.is_polar,
        points=len(case.rows),
        measured=median(values),
        computed=median(case.computed),
        miss=median(case.misses / sizes),
        uncertainty=median(uncertainties / sizes),
        miss_in_uncertainties=case.typical(case.misses / uncertainties),
    )
