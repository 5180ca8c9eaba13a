"""The verdicts: whether a set explains each measured effect, and which rows are outliers.

Nothing here integrates. `values` holds one computed value for each row; those of unused rows may be NaN.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.fitting.best import best_set
from virialflow.fitting.results import Agreement, FittedSet, GasFit, Outlier, Verdict, score
from virialflow.fitting.rows import Row, effects_of, estimated_effects, measured
from virialflow.fitting.set_table import JOINT, PRESSURE
from virialflow.gas_data import Gas
from virialflow.sets import ParameterSet

EXPLAINED_CHI2_PER_POINT = 4.0  # a root-mean-square miss of two error bars
OUTLIER_DEVIATIONS = 3.0
SAME_TEMPERATURE = 0.02  # in ln T
SPHERE_STEEPNESS = 1.0  # the most |d ln X/d ln T| of a sphere's coefficient X; the true slope is below ε/kT
FEW_ROWS = 2  # so few that a fit can pass through them whatever the model
MEDIAN_TO_DEVIATION = 1.4826  # for a normal distribution


def agreements(rows: Sequence[Row], values: ArrayLike) -> tuple[Agreement, ...]:
    """Judge each effect that has used rows.

    It is explained if χ²/N ≤ 4. If not even a smooth curve through the rows reaches that, no model could, and
    the measurements contradict each other. Otherwise it is not explained.
    """
    judged = []
    for effect, own, computed in _by_effect(rows, values):
        observed, uncertainty = measured(own)
        chi2 = float(np.mean(((observed - computed) / uncertainty) ** 2))
        smooth = scatter(own)
        verdict: Verdict = "explained"
        missed = not chi2 <= EXPLAINED_CHI2_PER_POINT
        if missed and smooth > EXPLAINED_CHI2_PER_POINT:
            verdict, missed = "measurements contradict each other", chi2 > EXPLAINED_CHI2_PER_POINT * smooth
        elif missed:
            verdict = "not explained"
        sse = float(np.sum((observed - computed) ** 2))
        judged.append(Agreement(effect, len(own), sse, chi2, smooth, verdict, missed))
    return tuple(judged)


def outlying(rows: Sequence[Row], values: ArrayLike) -> np.ndarray:
    """Mask the used rows that miss by over three uncertainties and three times their effect's spread."""
    marks = np.zeros(len(rows), dtype=bool)
    for effect, own, computed in _by_effect(rows, values):
        observed, uncertainty = measured(own)
        misses = np.abs(observed - computed) / uncertainty
        spread = max(1.0, MEDIAN_TO_DEVIATION * float(np.median(misses)))
        marks[[row.used and row.effect == effect for row in rows]] = misses > OUTLIER_DEVIATIONS * spread
    return marks


def outliers(rows: Sequence[Row], values: ArrayLike) -> tuple[Outlier, ...]:
    """List the rows that `outlying` marks."""
    listed = []
    for index in np.flatnonzero(outlying(rows, values)).tolist():
        row, computed = rows[index], float(np.asarray(values)[index])
        one = row.measurement
        name = one.place if one.source in one.place else ", ".join(filter(None, (one.source, one.place)))
        residual = (one.value - computed) / (row.uncertainty or math.nan)
        listed.append(Outlier(name, one.effect, one.temperature_K, one.value, computed, residual))
    return tuple(listed)


def anisotropy_conflict(rows: Sequence[Row], values: ArrayLike) -> str:
    """Return a sentence if the measured B_K and B_ρ of an isotropic molecule contradict each other.

    Both are the same integral of the pair's squared anisotropy, so the measurements of each must be the same
    multiple of any model's `values`. They conflict if the multiples differ by over three standard errors.
    """
    multiples = {}
    for effect, own, computed in _by_effect(rows, values):
        if effect in ("kerr", "scattering") and computed.any():
            observed, uncertainty = measured(own)
            weight = np.sum((computed / uncertainty) ** 2)
            multiple = np.sum(observed * computed / uncertainty**2) / weight
            excess = np.sum(((observed - multiple * computed) / uncertainty) ** 2) / max(len(own) - 1, 1)
            multiples[effect] = multiple, math.sqrt(max(excess, 1) / weight)
    if len(multiples) < 2:
        return ""
    (kerr, kerr_error), (scattering, scattering_error) = multiples["kerr"], multiples["scattering"]
    error = math.hypot(kerr_error, scattering_error)
    if scattering <= 0 or abs(kerr - scattering) <= OUTLIER_DEVIATIONS * error:
        return ""
    return (
        f"the measured B_K and B_ρ contradict each other: B_K is {kerr / scattering:.2f} times what B_ρ "
        "implies, though both are the same integral of the pair's anisotropy, so no model can explain both"
    )


def _by_effect(rows: Sequence[Row], values: ArrayLike) -> Iterable[tuple[str, list[Row], Array]]:
    computed = np.asarray(values, dtype=float)
    if computed.shape != (len(rows),):
        raise ValueError(f"{len(rows)} rows need as many values, not an array of shape {computed.shape}")
    for effect in effects_of(rows):
        indices = [index for index, row in enumerate(rows) if row.used and row.effect == effect]
        yield effect, [rows[index] for index in indices], computed[indices]


def scatter(rows: Sequence[Row]) -> float:
    """Return χ²/N of one effect's rows about a smooth curve, which measures their own consistency.

    The curve is a polynomial in 1/T, plus a term in 1/λ² if the wavelengths differ. With m distinct
    temperatures it has 3 + m/4 terms, but at most 7 and at most m. A more flexible one would pass through
    discordant laboratories' values in turn, so with several sources the terms are also limited to half the
    rows, or to 3 (4 for B(T)) if that is more. B(T) over a wide range may instead follow a polynomial in
    1/√T.

    A sphere has no permanent moment to orient, so only the Boltzmann factor of a shallow well makes its
    electromagnetic coefficients vary. With several sources, their curve may be no steeper than that allows.
    """
    observed, uncertainty = measured(rows)
    temperatures = np.array([row.measurement.temperature_K for row in rows], dtype=float)
    wavelengths = np.array([row.wavelength_nm or 1 for row in rows], dtype=float)
    dispersion = [(wavelengths.min() / wavelengths) ** 2] if np.ptp(wavelengths) else []
    distinct, last = 0, -math.inf
    for logarithm in np.sort(np.log(temperatures)):
        if logarithm - last > SAME_TEMPERATURE:
            distinct, last = distinct + 1, logarithm

    is_steep = not EFFECTS[rows[0].effect].electromagnetic
    one_source = len({row.measurement.source for row in rows}) == 1
    swing = math.inf  # the most by which a term may move the curve
    if rows[0].of_sphere and distinct > 1 and not (is_steep or one_source):
        size = np.average(np.abs(observed), weights=uncertainty**-2)
        steepness = SPHERE_STEEPNESS + (rows[0].effect == "kerr")  # B_K has a factor 1/T of its own
        swing = steepness * size * math.log(temperatures.max() / temperatures.min()) / 2 or math.inf

    def chi2_about(variable: Array, terms: int) -> float:
        x = 2 * (variable - variable.min()) / (np.ptp(variable) or 1) - 1
        basis = np.column_stack([np.polynomial.chebyshev.chebvander(x, max(terms, 1) - 1), *dispersion])
        weighted, target = basis / uncertainty[:, None], observed / uncertainty
        coefficients, limits = np.linalg.lstsq(weighted, target)[0], np.full(basis.shape[1], math.inf)
        limits[1:terms] = swing
        if (np.abs(coefficients) > limits).any():
            from scipy.optimize import lsq_linear

            coefficients = lsq_linear(weighted, target, (-limits, limits), "bvls").x
        return float(np.mean((target - weighted @ coefficients) ** 2))

    most = distinct if one_source else min(distinct, max(3 + is_steep, len(rows) // 2))
    chi2 = chi2_about(1 / temperatures, min(3 + distinct // 4, 7, most))
    if is_steep and chi2 > EXPLAINED_CHI2_PER_POINT:
        by_range = 4 + round(2 * math.log(temperatures.max() / temperatures.min()))
        return min(chi2, chi2_about(temperatures**-0.5, min(by_range, most, distinct - 1)))
    return chi2


class Tally(NamedTuple):
    """Some agreements, sorted by their verdicts."""

    explained: list[Agreement]
    contradictory: list[Agreement]
    unexplained: list[Agreement]

    @classmethod
    def of(cls, judged: Collection[Agreement]) -> "Tally":
        """Sort agreements by their verdicts."""
        order = ("explained", "measurements contradict each other", "not explained")
        return cls(*([one for one in judged if one.verdict == verdict] for verdict in order))

    @property
    def missed_too(self) -> list[Agreement]:
        """The contradictory effects from which the model lies even farther than their scatter allows."""
        return [one for one in self.contradictory if one.missed]

    @property
    def total(self) -> int:
        """The number of agreements."""
        return sum(map(len, self))


@dataclass(frozen=True)
class GasSummary:
    """The verdict on each set of a gas, for each effect."""

    gas: str
    name: str
    effects: tuple[str, ...]
    agreements: dict[str, tuple[Agreement, ...]]  # by set
    unjudged: dict[str, str]  # in a word or two, why an effect has no verdict
    statuses: dict[str, str]  # of the fitted sets
    best: str = JOINT
    fitted_to: dict[str, tuple[str, ...]] = field(default_factory=dict)  # of each set that says
    conflict: str = ""  # between the measurements of B_K and B_ρ, in words
    kind: str = ""  # of molecule; with the mass it orders the report's table
    molar_mass_g_mol: float = 0.0
    estimated: tuple[str, ...] = ()  # the effects whose rows are estimates, and not measurements

    @property
    def judged(self) -> list[str]:
        """The effects on which some set is judged."""
        effects = {one.effect for own in self.agreements.values() for one in own}
        return [effect for effect in EFFECTS if effect in effects]

    @property
    def joint_gives_up_pressure(self) -> Agreement | None:
        """The agreement of the set `pressure` with B(T), if that set explains B(T) and `joint` does not."""
        alone, jointly = (self.agreement(name, "pressure") for name in (PRESSURE, JOINT))
        return alone if alone and jointly and alone.explained and not jointly.explained else None

    def agreement(self, set_name: str, effect: str) -> Agreement | None:
        """Return the agreement of a set with an effect, if that has usable rows."""
        return next((one for one in self.agreements.get(set_name, ()) if one.effect == effect), None)

    def role(self, set_name: str, effect: str) -> str:
        """Return whether a set's value of an effect is "fitted" or "predicted", or "" if that is unknown."""
        if set_name not in self.fitted_to:
            return "fitted" if set_name == JOINT else ""  # the first release did not store `fitted_to`
        return "fitted" if effect in self.fitted_to[set_name] else "predicted"

    def rests_on_few_rows(self, set_name: str, agreement: Agreement) -> bool:
        """Whether a set explains an effect only because it was fitted to its one or two rows."""
        is_fitted = self.role(set_name, agreement.effect) == "fitted"
        return is_fitted and agreement.explained and agreement.points <= FEW_ROWS

    def score(self, set_name: str) -> float:
        """Return a set's score, or NaN unless it was computed for every effect with data."""
        own = self.agreements.get(set_name, ())
        return score(own) if len(own) == len(self.judged) else math.nan


def summarize(
    gas: Gas,
    fit: GasFit,
    sets: Mapping[str, FittedSet | ParameterSet],
    values: Mapping[str, Mapping[str, ArrayLike]],
    not_computed: Collection[str] = (),
    conflict: str = "",
    kind: str = "",
) -> GasSummary:
    """Judge every set. `values[effect][set]` holds the set's value at each of the fit's rows of the effect.

    Where a set was fitted to an effect, the fit's own verdict stands. A set that lacks a value at some
    measurement is not judged on that effect.
    """
    judged, fitted_to = {}, {}
    for name, one in sets.items():
        whole, own = (one.parameter_set, one.agreements) if isinstance(one, FittedSet) else (one, ())
        found: list[Agreement] = []
        for effect in (effect for effect in values if name in values[effect]):
            found += agreements([row for row in fit.rows if row.effect == effect], values[effect][name])
        by_effect = {agreement.effect: agreement for agreement in (*found, *own)}
        in_order = (by_effect[effect] for effect in EFFECTS if effect in by_effect)
        judged[name] = tuple(agreement for agreement in in_order if not math.isnan(agreement.chi2_per_point))
        seen = {*whole.calibrated_on, *(agreement.effect for agreement in own)}
        if seen or whole.allowances:  # any other set does not say how it was made
            fitted_to[name] = tuple(effect for effect in EFFECTS if effect in seen)
    reasons = {row.effect: "no usable data" for row in fit.rows} | dict.fromkeys(not_computed, "not computed")
    used = effects_of(fit.rows)
    return GasSummary(
        gas=gas.key,
        name=gas.molecule.name,
        effects=tuple(values),
        agreements=judged,
        unjudged={effect: reasons.get(effect, "no data") for effect in values if effect not in used},
        statuses={name: one.status for name, one in sets.items() if isinstance(one, FittedSet)},
        best=best_set(gas, sets, judged.__getitem__, fit.options),
        fitted_to=fitted_to,
        conflict=conflict,
        kind=kind,
        molar_mass_g_mol=gas.molecule.molar_mass_g_mol,
        estimated=tuple(estimated_effects(fit.rows)),
    )
