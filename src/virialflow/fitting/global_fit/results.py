"""What a global fit finds, as plain data that can be saved, tabulated and drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from virialflow.display import Displayable
from virialflow.errors import InputError, unknown
from virialflow.fitting.propagation import Covariance
from virialflow.fitting.results import Agreement, FittedCurve, Flag, Matrix, Status, draw_curves
from virialflow.sets import ParameterSet
from virialflow.wording import counted, formula_text, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FITTED, PREDICTED = "fitted", "predicted"


@dataclass(frozen=True)
class GlobalEstimate:
    """One fitted parameter. The intervals of a shared one come from its profile, and others' from V."""

    name: str
    unit: str
    shared: bool
    start: float
    value: float
    status: Status
    standard_error: float | None  # None if the parameter is not determined
    interval_68: tuple[float, float]
    interval_95: tuple[float, float]


class ComparedRow(NamedTuple):
    """A measurement beside the model's value."""

    effect: str
    temperature_K: float
    wavelength_nm: float | None
    measured: float
    uncertainty: float
    computed: float


@dataclass(frozen=True)
class Comparison:
    """A gas or a pair against its measurements."""

    name: str
    gases: tuple[str, ...]
    points: tuple[ComparedRow, ...]
    agreements: tuple[Agreement, ...]
    curves: tuple[FittedCurve, ...]

    def relative_miss(self, effect: str) -> float:
        """Return the median of ``|computed/measured − 1|`` over the rows of an effect."""
        own = [row for row in self.points if row.effect == effect and row.measured]
        return float(np.median([abs(row.computed / row.measured - 1) for row in own] or math.nan))


@dataclass(frozen=True)
class LeftOut:
    """A gas and its pairs, as predicted by the shared parameters that the other gases give."""

    gas: str
    values: dict[str, float]  # of the shared parameters
    undetermined: tuple[str, ...]  # those that the gas has and the others leave open
    refitted: tuple[str, ...]  # its own parameters, which only its own rows can give
    comparisons: tuple[Comparison, ...]

    @property
    def caveat(self) -> str:
        """Why this is less than a prediction, or nothing."""
        caveats = [f"the others leave {', '.join(self.undetermined)} open"] if self.undetermined else []
        return "; ".join(caveats + [f"its own rows give {', '.join(self.refitted)}"] * bool(self.refitted))


@dataclass(frozen=True, repr=False)
class GlobalFit(Displayable):
    """The result of a global fit.

    `to_frame()` has a column for each parameter. Its first row is the fit to all gases, and each further row
    a fit without one of them. `plot(ax, gas="CH4", effect="pressure")` draws a gas or a pair.
    """

    estimates: tuple[GlobalEstimate, ...]  # the shared parameters first
    covariance_matrix: Matrix  # in the order of `estimates`; NaN for a parameter that the data do not bound
    degrees_of_freedom: float | None  # of Student's t; None where the quoted uncertainties are taken as known
    variance_factors: dict[str, float]  # s² of each effect
    flags: tuple[Flag, ...]
    comparisons: tuple[Comparison, ...]
    left_out: tuple[LeftOut, ...] = ()
    sets: dict[str, ParameterSet] = field(default_factory=dict)  # of each gas, at the fitted values

    @property
    def values(self) -> dict[str, float]:
        """The value of each fitted parameter, by its name."""
        return {one.name: one.value for one in self.estimates}

    @property
    def covariance(self) -> Covariance:
        """The covariance of the parameters, which also gives their correlation matrix."""
        return Covariance(np.array(self.covariance_matrix), self.degrees_of_freedom or math.inf)

    @property
    def undetermined(self) -> list[str]:
        """The parameters that the data leave open."""
        return [one.name for one in self.estimates if one.status == "not determined"]

    @property
    def chi2(self) -> float:
        """The plain χ² of all rows."""
        return _chi2(self.comparisons)

    @property
    def points(self) -> int:
        """The number of rows."""
        return _count(self.comparisons)

    def estimate(self, name: str) -> GlobalEstimate:
        """Return the estimate of a parameter, such as `CH3.sigma` or a gas's own `CO2:d1`."""
        for one in self.estimates:
            if one.name == name:
                return one
        raise InputError(unknown("parameter", str(name), self.values))

    def predictions_of(self, name: str) -> list[tuple[LeftOut, Comparison]]:
        """Return the predictions of a gas, or the two of a pair: one without each of its gases."""
        return [(refit, one) for refit in self.left_out for one in refit.comparisons if one.name == name]

    def curves_of(self, comparison: Comparison) -> dict[str, Comparison]:
        """Return a gas or a pair as it was fitted and as it was predicted, each under its label."""
        labelled = {FITTED: comparison}
        for refit, predicted in self.predictions_of(comparison.name):
            label = f"without {formula_text(refit.gas)}" if len(comparison.gases) > 1 else PREDICTED
            labelled[f"{label} (in part)" if refit.caveat else label] = predicted
        return labelled

    def rows(self) -> list[dict[str, Any]]:
        """Return the row of the fit, and one for each gas that was left out with the χ² of its prediction."""
        first: dict[str, Any] = {"left_out": "", **self.values, "points": self.points, "chi2": self.chi2}
        for one in self.estimates:
            cells = (one.standard_error, *one.interval_68, *one.interval_95, one.status)
            ends = ("error", "low_68", "high_68", "low_95", "high_95", "status")
            first |= {f"{one.name}_{end}": cell for end, cell in zip(ends, cells, strict=True)}
        first["flags"] = " | ".join(flag.message for flag in self.flags)
        return [first] + [
            {"left_out": one.gas, **one.values}
            | {"points": _count(one.comparisons), "chi2": _chi2(one.comparisons), "flags": one.caveat}
            for one in self.left_out
        ]

    def estimate_rows(self) -> list[dict[str, Any]]:
        """Return a row for each parameter."""
        ends = ("low_68", "high_68", "low_95", "high_95")
        return [
            {"parameter": one.name, "value": one.value, "error": one.standard_error}
            | dict(zip(ends, one.interval_68 + one.interval_95, strict=True))
            | {"unit": one.unit, "status": one.status, "shared": one.shared, "start": one.start}
            for one in self.estimates
        ]

    def agreement_rows(self) -> list[dict[str, Any]]:
        """Return a row for each gas or pair and each effect: as fitted, and then as predicted."""
        rows = []
        for fitted in self.comparisons:
            predicted = [(refit.gas, refit.caveat, one) for refit, one in self.predictions_of(fitted.name)]
            for left_out, caveat, one in [("", "", fitted), *predicted]:
                rows += [
                    {"gas": one.name, "effect": judged.effect, "role": PREDICTED if left_out else FITTED}
                    | {"left_out": left_out, "points": judged.points, "chi2_per_point": judged.chi2_per_point}
                    | {"median_miss": one.relative_miss(judged.effect), "verdict": judged.verdict}
                    | {"note": caveat}
                    for judged in one.agreements
                ]
        return rows

    def _title(self) -> str:
        shared = [f"{one.name} = {one.value:.4g}" for one in self.estimates if one.shared]
        gases = counted(len({gas for one in self.comparisons for gas in one.gases}), "gas")
        return f"{gases}, {', '.join(shared[:7])}; χ²/N = {self.chi2 / self.points:.3g}"

    def _draw(self, axes: "Axes", /, gas: str | None = None, effect: str | None = None) -> None:
        by_name = {one.name: one for one in self.comparisons}
        if (name := gas or self.comparisons[0].name) not in by_name:
            raise InputError(unknown("gas or pair", str(name), by_name))
        draw_curves(axes, {label: one.curves for label, one in self.curves_of(by_name[name]).items()}, effect)
        axes.set_title(literal(formula_text(name)))


def _chi2(comparisons: Sequence[Comparison]) -> float:
    return sum(judged.chi2_per_point * judged.points for one in comparisons for judged in one.agreements)


def _count(comparisons: Sequence[Comparison]) -> int:
    return sum(len(one.points) for one in comparisons)
