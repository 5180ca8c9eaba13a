"""The figures, files and report section of an analysis. Every error bar is one standard uncertainty."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from virialflow.errors import InputError, warn
from virialflow.files.writing import TableRow, write_csv
from virialflow.isotherms.analysis import Analysis, Quantities, analyse
from virialflow.isotherms.cavity import HeliumCalibration
from virialflow.isotherms.relations import about_centre
from virialflow.isotherms.results import (
    IsothermResults,
    draw_quantity,
    for_reading,
    isotherm_rows,
    reading_label,
)
from virialflow.report.document import Block, PageTable, Paragraph, Picture, Section, save_section, table_of
from virialflow.report.page import write_page
from virialflow.report.style import GREY, paper_figure
from virialflow.wording import literal

TITLE = "Refractometry isotherms"
_HEADINGS = {
    "T90_K": "T₉₀ / K",
    "temperature_K": "T / K",
    "T_minus_T90_mK": "T − T₉₀ / mK",
    "T_minus_reading_mK": "T − reading / mK",
    "A_R_cm3_mol": "A_R / cm³ mol⁻¹",
    "B_cm3_mol": "B / cm³ mol⁻¹",
    "C_cm6_mol2": "C / cm⁶ mol⁻²",
    "script_C": "𝒞",
    "deviation_in_u": "deviation / u",
}
FOUR_PANELS = "residuals of eq. 5, T − T₉₀ or A_R, and B. Error bars are standard uncertainties."


def write_results(folder: Path, results: IsothermResults, gas: str = "") -> None:
    """Write each table as CSV, the figures, `section.json` and `report.html`."""
    tables, name = results.tables(gas), results.name
    blocks: list[Block] = []
    if results.analysis:
        if single := draw_isotherms(folder / "isotherms", name, results.analysis):
            tables["single_isotherms"] = isotherm_rows(single)
        blocks += [
            Paragraph(text=_method(name, results.analysis)),
            readable_table("Results by isotherm, with standard uncertainties", tables["isotherms"]),
            Picture(path="isotherms.png", caption=f"{name}: {FOUR_PANELS}"),
        ]
    if results.calibration:
        _draw_compressibility(folder / "compressibility", results.calibration)
        caption = "The cavity's compressibility from helium (eqs. 2 and 14), and its residuals."
        blocks.append(Picture(path="compressibility.png", caption=caption))
    blocks.append(readable_table("Fitted coefficients, in powers of T − 303 K", tables["coefficients"]))
    for stem, rows in tables.items():
        write_csv(folder / f"{stem}.csv", rows)
    section = Section(title=TITLE, anchor="isotherms", blocks=blocks)
    save_section(folder / "section.json", section)
    write_page(folder / "report.html", TITLE, [section])


def _method(name: str, analysis: Analysis) -> str:
    settings, states = analysis.settings, analysis.points.states
    if settings.thermometry:
        scale = "The gas is the thermometer, with a constant A_R."
    elif states.its90:
        scale = "T₉₀ is converted to T with the 2011 consensus estimate."
    else:
        scale = "The temperatures are taken as thermodynamic."
    if not any(settings.second_refractivity_cm6_mol2):
        scale += " B_R is taken as zero, so B lacks the term B_R/A_R."
    included = [*settings.systematics, *["the helium calibration"] * bool(analysis.points.shared_errors)]
    return (
        f"{name}: {len(states.pressure_Pa)} points on {len(states.isotherms_K)} isotherm(s), fitted "
        f"{'singly' if settings.form.single else 'together'} "
        f"with 𝒞 {'fixed' if settings.form.fixed_c else 'free'} "
        f"by the method of Egan and Yang (2023). {scale} The uncertainties cover the scatter"
        + (f" and these systematic errors: {', '.join(included)}." if included else " alone.")
    )


def readable_table(caption: str, rows: Sequence[TableRow]) -> PageTable:
    """Return rows as a table of the report, each value with its error."""
    readable = for_reading(rows)
    names = dict.fromkeys(name for row in readable for name, value in row.items() if value is not None)
    headings = {
        name: "u by Monte Carlo" if name.startswith("mc_") else _HEADINGS.get(name, name) for name in names
    }
    return table_of(caption, readable, headings, digits=6)


def draw_isotherms(
    stem: Path, title: str, analysis: Analysis, truth: Quantities | None = None
) -> Analysis | None:
    """Draw the residuals, T − T₉₀ or A_R(T), and B, beside single-isotherm fits, which are returned."""
    values, readings, single = analysis.values, analysis.points.states.isotherms_K, _singly(analysis)
    with paper_figure(stem, (7.4, 5.6)) as figure:
        figure.suptitle(literal(title))
        (residuals, scale), (virial, detail) = figure.subplots(2, 2)
        draw_quantity(residuals, "residuals", analysis)
        draw_quantity(virial, "B", analysis)
        for each in filter(None, (analysis, single)):
            draw_quantity(scale, "T" if analysis.settings.thermometry else "A_R", each)
            draw_quantity(detail, "B", each, (truth or values)["B"])
        if truth and "T" in truth:
            scale.plot(readings, 1e3 * (truth["T"] - readings), color="black", linewidth=0.8, label="input")
        if "A_303" in values:
            line = values["A_303"] * about_centre(np.r_[1.0, values["A_theta"]], values["T"])
            scale.plot(readings, line, color=GREY, linewidth=0.8, label="fitted line")
        scale.legend()
        detail.axhline(0, color=GREY, linewidth=0.6)
        detail.set_ylabel(f"($B$ − {'input' if truth else 'result'}) / cm³ mol⁻¹")
    return single


def _draw_compressibility(stem: Path, calibration: HeliumCalibration) -> None:
    """Draw κ(T) and the residuals of its fills."""
    fills, curve = calibration.fills, calibration.curve
    grid = np.linspace(fills.reading_K.min(), fills.reading_K.max())
    with paper_figure(stem, (7.4, 3.0)) as figure:
        left, right = figure.subplots(1, 2)
        left.plot(fills.reading_K, 1e12 * calibration.kappa_per_Pa, "o", label="helium fills")
        left.plot(grid, 1e12 * about_centre(curve.coefficients_per_Pa, grid), label="fit")
        left.set(xlabel=reading_label(fills), ylabel="$\\kappa$ / 10⁻¹² Pa⁻¹")
        left.legend()
        ratio = calibration.kappa_per_Pa / about_centre(curve.coefficients_per_Pa, fills.reading_K)
        right.plot(fills.reading_K, 1e6 * (ratio - 1), "o")
        right.axhline(0, color=GREY, linewidth=0.6)
        right.set(xlabel=reading_label(fills), ylabel="relative residual / 10⁻⁶")


def _singly(together: Analysis) -> Analysis | None:
    settings = together.settings
    if settings.form.single:
        return None
    try:
        return analyse(together.points, replace(settings, form=replace(settings.form, single=True)))
    except InputError as error:
        warn(f"the isotherms cannot be fitted singly as well: {error}", "left out")
        return None
