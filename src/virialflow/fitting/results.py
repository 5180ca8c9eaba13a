"""What a fit finds, as plain data that can be saved and read back whole, and that can draw itself."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from virialflow.display import Displayable
from virialflow.effects.entries import effect_named
from virialflow.errors import InputError, unknown
from virialflow.fitting.options import FitOptions
from virialflow.fitting.propagation import Covariance
from virialflow.fitting.rows import Row
from virialflow.fitting.set_table import JOINT
from virialflow.potentials.base import Potential
from virialflow.sets import ParameterSet
from virialflow.wording import axis_label, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

Verdict = Literal["explained", "not explained", "measurements contradict each other"]
Status = Literal["determined", "at a bound", "not determined"]
Matrix = tuple[tuple[float, ...], ...]
FlagKind = Literal[
    "too few points",
    "not determined",
    "at a bound",
    "second minimum",
    "mirror minimum",
    "far from its prior",
    "not linear",
    "missed effect",
]
LINEAR_WITHIN = 0.3  # the share of t standard errors by which an interval's end may differ from them
MOST_WAVELENGTHS = 3  # that a plot tells apart


class _HasSet:
    parameter_set: ParameterSet

    @property
    def parameters(self) -> ParameterSet | Potential:
        """The set as users get it: for `pressure` and `joint`, the bare potential."""
        whole = self.parameter_set  # for a fit of k₁₂ this is the pair, which has no other view
        return whole.plain if isinstance(whole, ParameterSet) else whole


@dataclass(frozen=True)
class Agreement:
    """The goodness of fit of one parameter set with the used rows of one effect."""

    effect: str
    points: int
    sse: float  # in the square of the effect's unit
    chi2_per_point: float
    scatter_per_point: float  # χ²/N of the rows about a smooth curve, which owes nothing to the model
    verdict: Verdict
    missed: bool  # the model misses the rows by more than their error bars and their scatter allow

    @property
    def explained(self) -> bool:
        """Whether the verdict is "explained"."""
        return self.verdict == "explained"


@dataclass(frozen=True)
class Outlier:
    """A row that lies much farther from the model than the others of its effect."""

    measurement: str  # its place and source
    effect: str
    temperature_K: float | None
    value: float
    computed: float
    residual: float  # measured less computed, in uncertainties


def score(effects: Iterable[Agreement]) -> float:
    """Return the geometric mean of 1 + χ²/N: 1 for a perfect fit, 2 at the error bars, NaN without data."""
    logarithms = [math.log1p(effect.chi2_per_point) for effect in effects]
    return math.exp(sum(logarithms) / len(logarithms)) if logarithms else math.nan


@dataclass(frozen=True)
class FittedCurve:
    """The measurements of one effect at one wavelength with the model's curve, kept for drawing."""

    effect: str
    wavelength_nm: float | None
    measured: tuple[tuple[float, float, float], ...]  # the temperature, the value and its uncertainty
    model: tuple[tuple[float, float], ...]  # the temperature and the value
    origin: str = "measured"  # or "estimated", for the legend


@dataclass(frozen=True)
class Flag:
    """A reason to distrust the plain reading of a set's values and standard errors."""

    kind: FlagKind
    message: str


@dataclass(frozen=True)
class ProfilePoint(_HasSet):
    """The best parameters with one of them held, and how much worse they fit than the set itself."""

    parameter_set: ParameterSet
    delta_chi2: float


@dataclass(frozen=True)
class ParameterEstimate:
    """One fitted parameter. The intervals come from its profile, and stop at its bounds."""

    name: str
    value: float
    status: Status
    standard_error: float | None  # from the measurements; None where the covariance says nothing of it
    property_error: float  # from the uncertainties of the molecular properties
    interval_68: tuple[float, float]
    interval_95: tuple[float, float]
    bounds: tuple[float, float]
    profile: tuple[ProfilePoint, ...] = field(repr=False)  # in ascending order of this parameter

    def is_linear(self, thresholds: tuple[float, float]) -> bool:
        """Whether ± t standard errors reproduce both profile intervals, whose Δχ² = t² are `thresholds`."""
        if not self.standard_error:
            return False
        reaches = np.abs(np.array([self.interval_68, self.interval_95]) - self.value)
        expected = np.sqrt(thresholds)[:, None] * self.standard_error
        return bool(np.all(np.abs(reaches / expected - 1) <= LINEAR_WITHIN))


@dataclass(frozen=True)
class ErrorBudget:
    """What `bands.band` needs to give the uncertainty of anything computed from a fitted set.

    The parameters `linear` are well described by `covariance`. Any others are loose along a valley of χ².
    """

    linear: tuple[str, ...]
    covariance: Matrix  # with the loose parameters held
    valley_sets: tuple[ParameterSet, ...]  # points of the valley within the 68 % intervals
    refits: dict[str, ParameterSet]  # the set, fitted again with each uncertain molecular property raised

    @property
    def valley(self) -> tuple[ParameterSet | Potential, ...]:
        """`valley_sets` under its released name, and with bare potentials as in `FittedSet.parameters`."""
        return tuple(one.plain for one in self.valley_sets)

    @property
    def readjusted(self) -> dict[str, ParameterSet | Potential]:
        """`refits`, likewise."""
        return {name: one.plain for name, one in self.refits.items()}


@dataclass(frozen=True)
class Candidate(_HasSet):
    """A set that competes for the Pareto front, with the SSE and χ² of each effect evaluated in full."""

    parameter_set: ParameterSet
    sse: dict[str, float]
    chi2: dict[str, float]
    kept: bool | None = None  # whether it lies on the Pareto front; None before the pruning
    reason: str = ""
    running: dict[str, float] = field(default_factory=dict)  # the pruning's SSE when it was abandoned


@dataclass(frozen=True, repr=False)
class FittedSet(_HasSet, Displayable):
    """A fitted parameter set, with its errors and its goodness of fit to the rows that it was fitted to.

    `to_frame()` has a row for each fitted parameter, and `plot(ax, effect="pressure")` draws the
    measurements of one effect with the model.
    """

    name: str
    parameter_set: ParameterSet
    estimates: tuple[ParameterEstimate, ...]  # of the free parameters
    covariance_matrix: Matrix | None  # in the order of `estimates`; None if singular
    degrees_of_freedom: float | None  # of Student's t; None where the quoted uncertainties are taken as known
    variance_factors: dict[str, float]  # s² of each effect on which the errors rest
    thresholds: tuple[float, float]  # the Δχ² of the 68 % and 95 % intervals
    flags: tuple[Flag, ...]
    other_minima: tuple[ProfilePoint, ...]
    agreements: tuple[Agreement, ...]
    outliers: tuple[Outlier, ...]
    budget: ErrorBudget
    max_order: int
    quantum: bool
    priors: dict[str, tuple[float, float]] = field(default_factory=dict)  # the mean and the deviation
    candidates: tuple[Candidate, ...] = ()  # only for a gas's own set; those of `joint` are in `GasFit`
    pruned_on: tuple[str, ...] = ()  # the effects on which those were pruned
    curves: tuple[FittedCurve, ...] = ()
    cautions: tuple[str, ...] = ()  # the warnings of the integrals at the minimum

    @property
    def fitted_to(self) -> tuple[str, ...]:
        """The effects whose rows the fit saw. Its values of all others are predictions."""
        return tuple(one.effect for one in self.agreements)

    @property
    def status(self) -> Status:
        """The worst status of any parameter."""
        present = {estimate.status for estimate in self.estimates}
        worst_first: tuple[Status, ...] = ("not determined", "at a bound")
        return next((status for status in worst_first if status in present), "determined")

    @property
    def covariance(self) -> Covariance:
        """The covariance of the free parameters, which also gives their correlation matrix."""
        size = len(self.estimates)
        matrix = np.full((size, size), np.nan) if self.covariance_matrix is None else self.covariance_matrix
        return Covariance(np.reshape(matrix, (size, size)), self.degrees_of_freedom or math.inf)

    @property
    def chi2(self) -> float:
        """The plain χ² of all the rows that the set was fitted to."""
        return sum(effect.chi2_per_point * effect.points for effect in self.agreements)

    @property
    def points(self) -> int:
        """The number of those rows."""
        return sum(effect.points for effect in self.agreements)

    @property
    def score(self) -> float:
        """The score on the effects that the set was fitted to."""
        return score(self.agreements)

    def estimate(self, name: str) -> ParameterEstimate | None:
        """Return the estimate of a parameter, or None if that is held. Any other name is refused."""
        if name not in self.parameter_set.values:
            raise InputError(
                f"set {self.name!r}: {unknown('parameter', str(name), self.parameter_set.values)}"
            )
        return next((estimate for estimate in self.estimates if estimate.name == name), None)

    def plain_error(self, estimate: ParameterEstimate) -> float | None:
        """Return a parameter's standard error, or None if it would misstate the profile intervals."""
        is_plain = estimate.status != "not determined" and estimate.is_linear(self.thresholds)
        return estimate.standard_error if is_plain else None

    def rows(self) -> list[dict[str, Any]]:
        """Return a row for each fitted parameter. An error that would mislead is left empty."""
        ends = ("low_68", "high_68", "low_95", "high_95")
        return [
            {"set": self.name, "parameter": one.name, "value": one.value, "error": self.plain_error(one)}
            | dict(zip(ends, one.interval_68 + one.interval_95, strict=True))
            | {"unit": self.parameter_set.parameter(one.name).unit, "status": one.status}
            for one in self.estimates
        ]

    def _title(self) -> str:
        values = ", ".join(f"{one.name} = {one.value:.4g}" for one in self.estimates[:7]) or "nothing fitted"
        return f"{self.name}, {values}; χ²/N = {self.chi2 / self.points:.3g}, {self.status}"

    def _draw(self, axes: "Axes", /, effect: str | None = None) -> None:
        draw_curves(axes, {self.name: self.curves}, effect)


@dataclass(frozen=True, repr=False)
class GasFit(Displayable):
    """The fit of one gas. The first stage leaves `joint` empty, and a gas without B(T) has no `pressure`.

    `to_frame()` has a row for each set and fitted parameter, and `plot(ax, effect="pressure")` draws the
    measurements of one effect with every set that was fitted to them.
    """

    gas: str
    options: FitOptions
    rows: tuple[Row, ...] = ()  # type: ignore[assignment]  # the measurements; `to_frame` does without
    pressure: FittedSet | None = None
    candidates: tuple[Candidate, ...] = ()  # ranked on B(T); the first is number 1
    joint: FittedSet | None = None
    pruned_on: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    further: tuple[FittedSet, ...] = ()  # the extra sets, and the gas's own sets that list `fit`

    @property
    def sets(self) -> dict[str, FittedSet]:
        """The fitted sets that exist, by name."""
        return {one.name: one for one in (self.pressure, self.joint, *self.further) if one}

    @property
    def joint_is_pressure(self) -> bool:
        """Whether only B(T) had rows, so that `joint` is the same fit as `pressure`."""
        return self.joint is not None and self.joint.fitted_to == ("pressure",)

    @property
    def front(self) -> list[Candidate]:
        """The Pareto front: the candidates that no other dominates."""
        return [candidate for candidate in self.candidates if candidate.kept]

    def to_frame(self) -> "DataFrame":
        """Return a row for each set and each parameter that it fits."""
        from pandas import DataFrame

        return DataFrame([{"gas": self.gas} | row for one in self.sets.values() for row in one.rows()])

    def _title(self) -> str:
        sets = ", ".join(f"{name} (χ²/N = {one.chi2 / one.points:.3g})" for name, one in self.sets.items())
        return f"{self.gas}, {sets or 'nothing fitted'}"

    def _draw(self, axes: "Axes", /, effect: str | None = None) -> None:
        draw_curves(axes, {name: one.curves for name, one in self.sets.items()}, effect)


@dataclass(frozen=True)
class Prediction(_HasSet):
    """One effect, as predicted by the fit of a set to all the others."""

    effect: str
    parameter_set: ParameterSet
    determined: bool  # whether the other effects fix the parameters; if not, the prediction is one of many
    values: tuple[float, ...]  # at the effect's fitted rows, in their order
    predicted: Agreement
    fitted: Agreement  # of the set itself, which saw the effect
    set: str = JOINT
    # These two only for a set that knows its errors where it has no data.
    uncertainties: tuple[float, ...] = ()  # of the values
    miss_in_uncertainties: float | None = None  # the median, by those and the rows' own in quadrature


def draw_curves(axes: "Axes", sets: Mapping[str, Sequence[FittedCurve]], effect: str | None) -> None:
    """Draw one effect, by default the first: a colour for each set, and a symbol for each wavelength.

    Of many wavelengths, all share one symbol, and the model is drawn at the one with the most rows.
    """
    effects = list(dict.fromkeys(curve.effect for curves in sets.values() for curve in curves))
    if not effects:
        raise InputError("this fit holds no curves to draw; fit it again")
    effect = effect or ("pressure" if "pressure" in effects else effects[0])
    entry = effect_named(effect)
    if effect not in effects:
        raise InputError(f"the fit saw no {effect} rows; it can draw {', '.join(effects)}")
    wavelengths: list[float | None] = []
    for number, (name, curves) in enumerate(sets.items()):
        own = [curve for curve in curves if curve.effect == effect]
        title, source = literal(name), ""
        if len(own) > MOST_WAVELENGTHS:
            main = max(own, key=lambda curve: len(curve.measured))
            title, source = f"{title}, {main.wavelength_nm:g} nm", f"measured, {len(own)} wavelengths"
            own = [replace(main, measured=tuple(row for curve in own for row in curve.measured))]
        for curve in own:
            label = title if curve is own[0] else None
            style = ("-", "--", "-.", ":")[number % 4]
            axes.plot(*np.transpose(curve.model), color=f"C{number}", linestyle=style, label=label)
            if curve.wavelength_nm not in wavelengths:
                label = curve.origin + (f", {curve.wavelength_nm:g} nm" if curve.wavelength_nm else "")
                temperatures, values, errors = np.transpose(curve.measured)
                marker = "os^vD<>p"[len(wavelengths) % 8]
                axes.errorbar(
                    temperatures, values, errors, fmt=marker, color="0.2", ms=4, lw=1, label=source or label
                )
                wavelengths.append(curve.wavelength_nm)
    axes.set(xlabel=axis_label("T", "K"), ylabel=axis_label(entry.symbol, entry.unit))
    axes.legend(fontsize="small")
