"""The stages of a fit as steps from files to files, and its results as tables to print."""

from collections.abc import Sequence
from pathlib import Path

from virialflow.errors import held_warnings, note, warn
from virialflow.files import fits
from virialflow.files.writing import TableRow
from virialflow.fitting.options import FitOptions
from virialflow.fitting.predictions import predict
from virialflow.fitting.results import Agreement, FittedSet, GasFit, Outlier, ParameterEstimate, Prediction
from virialflow.fitting.stages import WallComparison, fit_pressure, prune
from virialflow.fitting.values import assess_unseen
from virialflow.fitting.verdicts import Tally
from virialflow.gas_data import Gas

SHOWN_TOLERANCE = 2e-3  # of a χ² that is printed with three digits


def run_fit(gas: Gas, options: FitOptions, folder: Path) -> GasFit:
    """Fit B(T) and lay the candidates; write `pressure-fit.json`."""
    with held_warnings(note if gas.bundled_data else warn):  # the report shows them
        result = fit_pressure(gas, options)
        if result.pressure:
            _warn_of_misfit(gas, result.pressure)
    fits.write_fit(folder / fits.FIRST_STAGE, result)
    return result


def _warn_of_misfit(gas: Gas, fitted: FittedSet) -> None:
    """Name the row to check if B(T) is not explained, since a run prints no table of verdicts."""
    for judged in (one for one in fitted.agreements if not one.explained):
        message = f"{gas.key}, B(T): {judged.verdict}, with χ²/N = {_rounded(judged.chi2_per_point):g}"
        if worst := max(fitted.outliers, key=lambda one: abs(one.residual), default=None):
            message += f"; check {worst.measurement}, which has {worst.value:g}"
            message += f" where the fit has {worst.computed:.4g}"
        warn(message, "missed effect", gas=gas.key, set=fitted.name, effect=judged.effect)


def run_prune(gas: Gas, options: FitOptions, folder: Path) -> GasFit:
    """Read `pressure-fit.json`, prune, and fit the other sets; write `fit.json` and its two tables."""
    with held_warnings(note if gas.bundled_data else warn):
        result = prune(gas, fits.read_fit(folder / fits.FIRST_STAGE), options)
    fits.write_results(folder, result)
    return result


def run_predict(gas: Gas, folder: Path) -> tuple[Prediction, ...]:
    """Read `fit.json`, and leave each effect out in turn; write `predictions.json`."""
    predictions = predict(gas, fits.read_fit(folder / fits.FIT))
    fits.write_predictions(folder / fits.PREDICTIONS, gas.key, predictions)
    return predictions


def estimate_rows(sets: Sequence[FittedSet]) -> list[TableRow]:
    """Return a row of text for each parameter that is fitted, or that was held at an unusual value."""
    rows: list[TableRow] = []
    for fitted in sets:
        rows += [
            {"set": fitted.name, "parameter": e.name, **_estimate_cells(fitted, e)} for e in fitted.estimates
        ]
        whole = fitted.parameter_set
        rows += [
            {"set": fitted.name, "parameter": name, "value": f"{whole.values[name]:g}", "status": "fixed"}
            | _prior_cell(fitted, name)
            for name in whole.fit or whole.values
            if not fitted.estimate(name)  # a dataclass keeps each default as an attribute of the class
            and (whole.fit or whole.values[name] != getattr(type(whole.potential), name, 0.0))
        ]
    return rows


def _estimate_cells(fitted: FittedSet, estimate: ParameterEstimate) -> TableRow:
    """Show a value that is not determined in brackets, and an error only if it agrees with the intervals."""
    known, error = estimate.status != "not determined", fitted.plain_error(estimate)
    interval = "{:.5g} to {:.5g}" if known else "{:.3g} to {:.3g}"
    return {
        "value": f"{estimate.value:.6g}" if known else f"({estimate.value:.3g})",
        "error": f"{error:.2g}" if error else "",
        "68 %": interval.format(*estimate.interval_68),
        "95 %": interval.format(*estimate.interval_95),
        "status": estimate.status,
    } | _prior_cell(fitted, estimate.name)


def _prior_cell(fitted: FittedSet, name: str) -> dict[str, str]:
    return {"prior": "{:.3g} ± {:.2g}".format(*fitted.priors[name])} if name in fitted.priors else {}


def agreement_rows(gas: Gas, result: GasFit, sets: Sequence[FittedSet]) -> list[TableRow]:
    """Return a row for each set and effect. A set of the gas's own is also compared where it predicts."""
    rows: list[TableRow] = []
    for fitted in sets:
        judged = list(fitted.agreements)
        if fitted.name in gas.parameter_sets:
            judged += assess_unseen(gas, result, fitted, SHOWN_TOLERANCE)
        rows += [
            {"set": fitted.name, "effect": one.effect, "points": one.points}
            | {"chi2_per_point": _rounded(one.chi2_per_point), "verdict": one.verdict}
            | _notes(one, fitted)
            for one in judged
        ]
    return rows


def _notes(judged: Agreement, fitted: FittedSet) -> dict[str, str]:
    notes = ["predicted"] * (judged.effect not in fitted.fitted_to)
    notes += ["missed by far more than they scatter"] * len(Tally.of([judged]).missed_too)
    return {"note": "; ".join(notes)} if notes else {}


def outlier_rows(outliers: Sequence[Outlier]) -> list[TableRow]:
    """Return a row for each outlier, the farthest first."""
    return [
        {"outlier": one.measurement}
        | {name: value for name, value in vars(one).items() if name != "measurement"}
        | {"residual": _rounded(one.residual)}
        for one in sorted(outliers, key=lambda one: -abs(one.residual))
    ]


def prediction_rows(predictions: Sequence[Prediction]) -> list[TableRow]:
    """Return a row for each effect that was left out."""
    return [
        {
            "set": one.set,
            "left_out": one.effect,
            "chi2_per_point_fitted": _rounded(one.fitted.chi2_per_point),
            "chi2_per_point_predicted": _rounded(one.predicted.chi2_per_point),
            "verdict": one.predicted.verdict,
            "parameters": "determined" if one.determined else "not determined",
        }
        | ({} if one.miss_in_uncertainties is None else {"miss_in_u": round(one.miss_in_uncertainties, 1)})
        for one in predictions
    ]


def wall_row(comparison: WallComparison) -> TableRow:
    """Return χ² of B(T) with the exponent at 12 and fitted."""
    exponent = comparison.free.estimate("repulsion_exponent")
    assert exponent is not None
    return {
        "gas": comparison.gas,
        "points": comparison.twelve.points,
        "chi2_12": comparison.twelve.chi2,
        "chi2_fitted": comparison.free.chi2,
        "repulsion_exponent": exponent.value,
        "low_68": exponent.interval_68[0],
        "high_68": exponent.interval_68[1],
        "status": exponent.status,
    }


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
