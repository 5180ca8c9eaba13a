"""The binary parameter k₁₂, fitted to measured cross coefficients B₁₂(T) or to the B(T) of mixtures."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from virialflow.arrays import Array
from virialflow.display import Displayable
from virialflow.errors import InputError, warn
from virialflow.fitting.bands import band, coefficient_bands
from virialflow.fitting.descent import minima
from virialflow.fitting.estimates import fitted_set
from virialflow.fitting.objective import Linearised, Objective
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import Agreement, FittedSet, Flag, Outlier, Status
from virialflow.fitting.rows import fitted_rows, select_rows, warn_of_rows
from virialflow.fitting.space import Space
from virialflow.fitting.values import OnGrid, converged_values, search_grid, tolerance_for
from virialflow.fitting.verdicts import agreements
from virialflow.gas_data import Gas, Measurement
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule
from virialflow.pairs import integrate
from virialflow.parameters import SearchRegion
from virialflow.potentials.pair_curve import PairCurve
from virialflow.sets import K12, PairParameters, ParameterSet
from virialflow.wording import axis_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

K12_RANGE = (-1.0, 0.95)
USUAL_K12 = 0.4  # a larger magnitude is legal, but more likely a slip

Sets = tuple[FittedSet | ParameterSet, FittedSet | ParameterSet]


@dataclass(frozen=True, repr=False)
class CrossFit(Displayable):
    """k₁₂ with its errors and flags, and the goodness of fit to B₁₂ with and without it."""

    gases: tuple[str, str]
    parameters: PairParameters
    standard_error: float  # from the measurements of B₁₂; from the profile where the covariance misleads
    interval_95: tuple[float, float]  # from the profile
    pure_error: float  # from the uncertainty of the two gases' fitted sets
    status: Status
    flags: tuple[Flag, ...]
    agreement: Agreement
    without: Agreement  # for k₁₂ = 0
    outliers: tuple[Outlier, ...]
    temperatures_K: tuple[float, ...]  # of the fitted rows
    sensitivity: tuple[float, ...]  # ∂k₁₂/∂B₁₂ of each of those rows, with any robust weights
    fitted: FittedSet  # the same fit, as that of any set
    shared_error: float = 0.0  # the standard error if all the rows of each source err together

    def rows(self) -> list[dict[str, Any]]:
        """Return one row. A k₁₂ that is not determined has an interval, but no error."""
        row = {
            "gas": self.gases[0],
            "partner": self.gases[1],
            "k12": self.parameters.k12,
            "k12_error": None if self.status == "not determined" else self.standard_error,
            "k12_pure_error": self.pure_error,
            "status": self.status,
            "points": self.agreement.points,
            "chi2_per_point": self.agreement.chi2_per_point,
            "chi2_per_point_without": self.without.chi2_per_point,
            "verdict": self.agreement.verdict,
            "k12_low_95": self.interval_95[0],
            "k12_high_95": self.interval_95[1],
            "flags": " | ".join(flag.message for flag in self.flags),
        }
        return [row]

    def _title(self) -> str:
        name = " with ".join(self.gases)
        return f"{name}, k12 = {self.parameters.k12:.3g}, {self.status}, {self.agreement.verdict}"

    def _draw(self, axes: "Axes", /) -> None:
        self.fitted.plot(axes).set_ylabel(axis_label("B₁₂", "cm3/mol"))


def cross_from_mixture(mixture: Array, first: Array, second: Array, fraction: Array) -> Array:
    """Return B₁₂ = (B − x₁² B₁₁ − x₂² B₂₂)/(2 x₁ x₂), where `fraction` is x₂."""
    return (mixture - (1 - fraction) ** 2 * first - fraction**2 * second) / (2 * fraction * (1 - fraction))


def cross_measurements(
    gases: tuple[Gas, Gas], sets: Sets, measurements: Sequence[Measurement], options: FitOptions | None = None
) -> list[Measurement]:
    """Return the measurements with each B of a mixture reduced to B₁₂, by the B(T) of the two gases' sets.

    The uncertainties of those pure values are added to a row's own, if it states one.
    """
    options, reduced = options or FitOptions(), list(measurements)
    mixed = [(i, one) for i, one in enumerate(reduced) if one.mole_fraction is not None and one.temperature_K]
    if not mixed:
        return reduced
    if others := {one.effect for _, one in mixed} - {"pressure"}:
        raise InputError(
            f"only B(T) of a mixture can be reduced to its cross coefficient, not {others.pop()}"
        )
    values, stated, fraction, temperatures = np.array(
        [(one.value, one.uncertainty or 0.0, one.mole_fraction, one.temperature_K) for _, one in mixed]
    ).T
    requests, pure, variances = [Request("pressure", temperatures)], [], stated**2
    for gas, one, share in zip(gases, sets, (1 - fraction, fraction), strict=True):
        system, own = options.system(gas.molecule, None, _set_of(one)), _set_of(one)
        pure.append(integrate(system, own, requests, tolerance_for(own, options.tolerance))[0].value)
        if isinstance(one, FittedSet):
            variances += (share**2 * coefficient_bands(one, gas, requests)[0].uncertainty) ** 2
    cross = cross_from_mixture(values, pure[0], pure[1], fraction)
    errors = np.sqrt(variances) / (2 * fraction * (1 - fraction))
    for (index, row), value, error in zip(mixed, cross.tolist(), errors.tolist(), strict=True):
        reduced[index] = replace(row, value=value, uncertainty=row.uncertainty and error, mole_fraction=None)
    name, means = f"{gases[0].key} with {gases[1].key}", "the mole fractions and the pure gases' computed B"
    said = f"{name}: the B of {len(mixed)} mixture row(s) was reduced to B₁₂ with {means}"
    warn(said, "assumed", gas=name)
    return reduced


def fit_k12(
    gases: tuple[Gas, Gas],
    sets: Sets,
    measurements: Sequence[Measurement],
    options: FitOptions | None = None,
    *,
    pure_error: bool = True,
    curve: PairCurve | None = None,
) -> CrossFit:
    """Fit k₁₂ in ε₁₂ = (1 − k₁₂) √(ε₁ε₂), with each gas's own parameters held.

    Of the options, those of the model, the tolerance, the sources and the robust loss apply. Without
    `pure_error`, that costly part of the uncertainty is left at zero. With the pair's own `curve`, ε₁₂ is
    1 − k₁₂ times the depth of that.
    """
    options, name = options or FitOptions(), f"{gases[0].key} with {gases[1].key}"
    own = [row for row in measurements if row.effect == "pressure"]
    if others := len(measurements) - len(own):
        warn(f"{name}: left out {others} rows that are not B₁₂(T)", "left out", gas=name)
    as_gas = Gas(name, gases[0].molecule, tuple(cross_measurements(gases, sets, own, options)))
    warn_of_rows(as_gas, selected := select_rows(as_gas, options))
    if not (rows := fitted_rows(selected)):
        raise InputError(f"{name}: there is no usable B₁₂(T) to fit k12 to")
    first, second = map(_set_of, sets)
    system = options.system(gases[0].molecule, gases[1].molecule, first, second)
    tolerance = max(tolerance_for(one, options.tolerance) for one in (first, second))

    start = cast(ParameterSet, PairParameters(first, second, curve=curve))  # a fit only changes its values
    bounds = {"k12": K12_RANGE}
    space = Space(start, bounds, {}, SearchRegion(start, bounds), {"k12": replace(K12, undetermined=0.05)})
    objective = Objective(system, rows, start, options.robust)
    plain = minima(replace(objective, robust=False), space, [start])
    lowest = minima(objective, space, [plain[0].parameters])  # far from the data, a robust loss is flat
    fitted = fitted_set("k₁₂ fitted", objective, space, lowest, (), tolerance)
    pair, estimate = cast(PairParameters, fitted.parameter_set), fitted.estimates[0]
    for caution in fitted.cautions:
        warn(caution)
    for flag in fitted.flags:
        if flag.kind != "not linear":
            warn(f"{name}: {flag.message}", flag.kind, gas=name)
    if abs(pair.k12) > USUAL_K12:
        advice = "check the gases, the signs and the units"
        warn(f"{name}: k12 = {pair.k12:.3g} is far from zero; {advice}", "implausible", gas=name)

    values = objective.fine(pair)
    linearised = Linearised.at(objective, objective.coarse, fitted.parameter_set, ["k12"], values)
    slopes = linearised.jacobian[:, 0]
    sensitivity = linearised.weights * slopes / np.sum(linearised.weights * slopes**2) / objective.targets[1]
    pure = [
        _error_from(side, gases[side], one, pair, objective, sensitivity)
        for side, one in enumerate(sets)
        if pure_error and isinstance(one, FittedSet)
    ]
    by_source: dict[str, float] = defaultdict(float)
    for row, change in zip(rows, sensitivity * objective.targets[1], strict=True):
        by_source[row.measurement.source] += change
    from_profile = max(abs(end - pair.k12) for end in estimate.interval_68)
    return CrossFit(
        gases=(gases[0].key, gases[1].key),
        parameters=pair,
        standard_error=fitted.plain_error(estimate) or from_profile,
        interval_95=estimate.interval_95,
        pure_error=math.hypot(*pure),
        status=estimate.status,
        flags=fitted.flags,
        agreement=fitted.agreements[0],
        without=agreements(rows, converged_values(system, start, rows, tolerance))[0],
        outliers=fitted.outliers,
        temperatures_K=tuple(row.measurement.temperature_K or math.nan for row in rows),
        sensitivity=tuple(sensitivity.tolist()),
        fitted=fitted,
        shared_error=math.hypot(*by_source.values()),
    )


def _set_of(given: FittedSet | ParameterSet) -> ParameterSet:
    return given.parameter_set if isinstance(given, FittedSet) else given


def _error_from(
    side: int, gas: Gas, fitted: FittedSet, pair: PairParameters, objective: Objective, sensitivity: Array
) -> float:
    """Return the uncertainty of k₁₂ due to one gas: how far k₁₂ must move to make up for its changes."""

    @cache
    def on_grid(molecule: Molecule) -> OnGrid:
        system = objective.system
        system = replace(system, partner=molecule) if side else replace(system, molecule=molecule)
        return OnGrid(system, objective.rows, search_grid(system, pair))

    def step(molecule: Molecule, parameters: ParameterSet) -> float:
        moved = replace(pair, second=parameters) if side else replace(pair, first=parameters)
        return -float(sensitivity @ on_grid(molecule)(moved))

    return float(band(fitted, gas, step).uncertainty)
