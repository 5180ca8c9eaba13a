"""A global fit as steps from files to files, and its results as tables to print."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from virialflow.api.global_fit import members_in, problem_in
from virialflow.errors import held_warnings, warn
from virialflow.files import global_fits
from virialflow.files.records import load, save
from virialflow.files.writing import TableRow
from virialflow.fitting.global_fit.results import GlobalFit, LeftOut
from virialflow.fitting.global_fit.solution import leave_out, solve


def run_fit(path: Path, folder: Path) -> None:
    """Fit all the gases of a file; write `global-fit.json` and `sets/`."""
    file = global_fits.read_global_file(path)
    with held_warnings(warn):
        result = solve(problem_in(file, members_in(file), file.options), file.options)
    global_fits.write_fit(folder, result)


def run_left_out(path: Path, gas: str, fit_folder: Path, output: Path) -> None:
    """Read `global-fit.json`, and fit again without one gas; write what that predicts of it."""
    file = global_fits.read_global_file(path)
    with held_warnings():  # the fit of all gases has said these
        problem = problem_in(file, members_in(file), file.options)
    with held_warnings(warn):
        save(output, leave_out(problem, global_fits.read_fit(fit_folder), gas, file.options))


def run_report(name: str, fit_folder: Path, refits: Sequence[Path], folder: Path) -> None:
    """Join the fit and its refits, and write their report."""
    left_out = tuple(load(path, LeftOut, "refit without a gas") for path in refits)
    write_report(folder, name, replace(global_fits.read_fit(fit_folder), left_out=left_out))


def write_report(folder: Path, name: str, result: GlobalFit) -> None:
    """Write the tables, `figures/`, and the report's section as `section.json` and as a page of its own."""
    from virialflow.report.document import save_section
    from virialflow.report.global_fit import global_section
    from virialflow.report.page import write_page

    global_fits.write_tables(folder, result)
    save_section(folder / "section.json", section := global_section(folder, name, result))
    write_page(folder / "report.html", "Second virial coefficients", [section])


def printed_tables(result: GlobalFit) -> list[list[TableRow]]:
    """Return the parameters, the correlations of the shared ones, and the agreement with each gas."""
    estimates: list[TableRow] = [
        {
            "parameter": one.name,
            "value": f"{one.value:.6g}" if one.standard_error else f"({one.value:.3g})",
            "error": f"{one.standard_error:.2g}" if one.standard_error else "",
            "95 %": "{:.5g} to {:.5g}".format(*one.interval_95),
            "unit": "" if one.unit == "1" else one.unit,
            "status": one.status,
        }
        for one in result.estimates
    ]
    shared, matrix = [one.name for one in result.estimates if one.shared], result.covariance.correlation
    correlations: list[TableRow] = [
        {"correlation": name} | {shared[j]: round(float(matrix[i, j]), 3) for j in range(i)}
        for i, name in enumerate(shared)
        if i
    ]
    agreements: list[TableRow] = [
        {key: row[key] for key in ("gas", "effect", "left_out", "points")}
        | {"chi2_per_point": float(f"{row['chi2_per_point']:.3g}"), "miss": f"{row['median_miss']:.1%}"}
        | {"verdict": row["verdict"]}
        for row in result.agreement_rows()
    ]
    refits: list[TableRow] = [
        {"left_out": one.gas} | {name: float(f"{value:.5g}") for name, value in one.values.items()}
        for one in result.left_out
    ]
    return [estimates, correlations, agreements, refits]
