"""The results of the isotherm analysis, as rows and drawn. A column `u_X` or `mc_X` is an error of `X`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from virialflow.arrays import Array
from virialflow.display import Displayable
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, unknown
from virialflow.files.writing import DIGITS, TableRow, cell_text, rows_from
from virialflow.isotherms.analysis import Analysis
from virialflow.isotherms.cavity import HeliumCalibration
from virialflow.isotherms.regression import Points, States
from virialflow.wording import counted, plus_minus

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {
    "B": "$B$ / cm³ mol⁻¹",
    "C": "$C$ / cm⁶ mol⁻²",
    "A_R": r"$A_\mathrm{R}$ / cm³ mol⁻¹",
    "T": "$T$ − reading / mK",
}
_UNITS = {"T": "mK", "A_R": "cm3/mol", "A_303": "cm3/mol", "A_theta": "K^-1", "B": "cm3/mol", "C": "cm6/mol2"}
_COLUMNS = {
    "A_R": "A_R_cm3_mol",
    "B": "B_cm3_mol",
    "C": "C_cm6_mol2",
    "script_A": "script_A_Pa",
    "script_B": "script_B",
    "script_C": "script_C",
    "offset": "offset_Pa",
}


@dataclass(frozen=True, eq=False, repr=False)
class IsothermResults(Displayable):
    """What `analyse_isotherms` returns. Its table has a row for each isotherm, and `tables()` has the others.

    `plot(ax, quantity="B")` draws "B", "C", "A_R", "T" (which is T − T₉₀) or the "residuals".
    """

    name: str
    points: Points | None
    calibration: HeliumCalibration | None
    analysis: Analysis | None

    def tables(self, gas: str = "") -> dict[str, list[TableRow]]:
        """Return the tables by name. `gas` fills that column of the measurements."""
        tables = {"coefficients": coefficient_rows(self.analysis, self.calibration)}
        if self.points:
            tables["points"] = point_rows(self.points, self.analysis)
        if self.calibration:
            tables["compressibility"] = fill_rows(self.calibration)
        if self.analysis:
            tables["isotherms"] = isotherm_rows(self.analysis)
            values, errors = self.analysis.values, self.analysis.uncertainties
            note = "" if any(self.analysis.settings.second_refractivity_cm6_mol2) else "B_R taken as zero"
            columns = values["T"], values["B"], errors["B"]
            tables["measurements"] = measurement_rows(gas, "pressure", columns, self.name, note)
        return tables

    def rows(self) -> list[TableRow]:
        """Return a row for each isotherm."""
        return self.tables().get("isotherms", [])

    def _title(self) -> str:
        return f"{self.name}, {counted(len(self.rows()), 'isotherm')}"

    def _draw(self, axes: "Axes", /, quantity: str = "B") -> None:
        if self.analysis:
            draw_quantity(axes, quantity, self.analysis)


def draw_quantity(axes: "Axes", quantity: str, analysis: Analysis, origin: Array | float = 0.0) -> None:
    """Draw the residuals of the points, or a quantity of each isotherm less `origin`."""
    from virialflow.report.style import GREY

    states, is_single = analysis.points.states, analysis.settings.form.single
    if quantity == "residuals":
        residuals = 1e6 * analysis.regression.residuals
        dots = axes.scatter(1e-6 * states.pressure_Pa, residuals, 7, states.reading_K, cmap="cividis")
        axes.figure.colorbar(dots, label=reading_label(states))
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.set(xlabel="$p$ / MPa", ylabel="relative residual of $p$ / 10⁻⁶")
        return
    if quantity not in _LABELS:
        raise InputError(unknown("quantity", str(quantity), [*_LABELS, "residuals"]))
    scale, origin = (1e3, states.isotherms_K) if quantity == "T" else (1.0, origin)
    axes.errorbar(
        states.isotherms_K,
        scale * (analysis.values[quantity] - origin),
        scale * analysis.uncertainties[quantity],
        fmt="s" if is_single else "o",
        fillstyle="none" if is_single else "full",
        elinewidth=0.8,
        zorder=3 - is_single,
        label="single isotherms" if is_single else "all isotherms together",
    )
    label = "$T - T_{90}$ / mK" if quantity == "T" and states.its90 else _LABELS[quantity]
    axes.set(xlabel=reading_label(states), ylabel=label)


def reading_label(states: States) -> str:
    """Return the label of an axis of the thermometer's readings."""
    return "$T_{90}$ / K" if states.its90 else "$T$ / K"


def reading_column(states: States) -> str:
    """Return the heading of the thermometer's readings, which is also how they are read."""
    return "T90_K" if states.its90 else "temperature_K"


def isotherm_rows(analysis: Analysis) -> list[TableRow]:
    """Return one row for each isotherm."""
    states = analysis.points.states
    columns = {reading_column(states): states.isotherms_K}
    if analysis.settings.thermometry:
        name = "T_minus_T90_mK" if states.its90 else "T_minus_reading_mK"
        columns |= _estimates(analysis, "T", name, 1e3)
        columns[name] -= 1e3 * states.isotherms_K
    for quantity, column in _COLUMNS.items():
        columns |= _estimates(analysis, quantity, column)
    return rows_from(columns)


def coefficient_rows(analysis: Analysis | None, calibration: HeliumCalibration | None) -> list[TableRow]:
    """Return the coefficients of eqs. 6 and 8, the fit's statistics, and the coefficients of κ(T)."""
    rows: list[TableRow] = []
    if analysis:
        for quantity in (one for one in ("b", "c", "A_303", "A_theta") if one in analysis.values):
            for index, estimate in enumerate(rows_from(_estimates(analysis, quantity, "value"))):
                name, unit = name_and_unit(quantity, index)
                rows.append({"quantity": name, **estimate, "unit": unit})
        fit = analysis.regression
        rows.append({"quantity": "rms_residual", "value": math.sqrt((fit.residuals**2).mean())})
        rows.append({"quantity": "degrees_of_freedom", "value": fit.degrees_of_freedom})
        if not math.isnan(fit.chi2):
            rows.append({"quantity": "chi2", "value": fit.chi2})
    if calibration and (covariance := calibration.curve.covariance):
        for power, value in enumerate(calibration.curve.coefficients_per_Pa):
            unit, error = f"Pa^-1 K^-{power}" if power else "Pa^-1", covariance.standard_errors[power]
            rows.append({"quantity": f"kappa{power}", "value": value, "u_value": error, "unit": unit})
    return rows


def point_rows(points: Points, analysis: Analysis | None) -> list[TableRow]:
    """Return each point's n − 1, in a table that can be read again, with its residual if it is fitted."""
    states = points.states
    columns = {reading_column(states): states.reading_K, "pressure_Pa": states.pressure_Pa}
    columns["refractivity"] = points.refractivity
    if points.relative_noise is not None:
        columns["u_refractivity"] = points.relative_noise * points.refractivity
    if analysis:
        columns["relative_residual"] = analysis.regression.residuals
    return rows_from(columns)


def fill_rows(calibration: HeliumCalibration) -> list[TableRow]:
    """Return the compressibility and the diffusion parameter of each fill of helium."""
    fills = calibration.fills
    states = {reading_column(fills): fills.reading_K, "pressure_Pa": fills.pressure_Pa}
    kappa, beta = calibration.kappa_per_Pa, calibration.diffusion_MHz_per_root_h
    return rows_from(states | {"kappa_per_Pa": kappa, "beta_MHz_per_root_h": beta})


def measurement_rows(
    gas: str, effect: str, columns: Iterable[Iterable[float]], source: str, note: str = ""
) -> list[TableRow]:
    """Return columns of thermodynamic temperatures, values and errors as the rows of a measurements file."""
    return [
        {"gas": gas, "effect": effect, "temperature_K": temperature, "wavelength_nm": None, "value": value}
        | {"uncertainty": error, "unit": EFFECTS[effect].unit, "source": source}
        | {"table": "", "status": "ok", "note": note}
        for temperature, value, error in zip(*columns, strict=True)
    ]


def for_reading(rows: Sequence[TableRow]) -> list[TableRow]:
    """Return rows for display: each value joined to its ± error, and 𝒜, 𝓑, 𝒞 and ε_p of eq. 5 left out."""
    readable: list[TableRow] = []
    for row in rows:
        shown = {}
        for name, value in row.items():
            if name.startswith("u_") or (
                name.removeprefix("mc_").startswith(("script", "offset")) and "B_cm3_mol" in row
            ):
                continue
            if name.startswith("mc_"):
                shown[name] = cell_text(value, 2)
            elif f"u_{name}" in row:
                shown[name] = plus_minus(value, row[f"u_{name}"], 7)
            else:
                shown[name] = cell_text(value, DIGITS) if name == "refractivity" else value
        readable.append(shown)
    return readable


def _estimates(analysis: Analysis, quantity: str, column: str, scale: float = 1.0) -> dict[str, Array]:
    parts = {"": analysis.values, "u_": analysis.uncertainties, "mc_": analysis.monte_carlo}
    return {prefix + column: scale * part[quantity] for prefix, part in parts.items() if part}


def name_and_unit(quantity: str, index: int) -> tuple[str, str]:
    """Return the name and the unit of a value of `Analysis`, where `index` is a coefficient's power."""
    if quantity in _UNITS:
        return quantity, _UNITS[quantity]
    return f"{quantity}{index}", f"K^-{index}" if index else ""
