"""The comparison with Egan and Yang: their printed results, and synthetic isotherms made from them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown
from virialflow.files.writing import TableRow, write_csv
from virialflow.isotherms.analysis import Analysis, Quantities, Settings, analyse
from virialflow.isotherms.regression import IsothermForm, Points, States
from virialflow.isotherms.relations import (
    LorentzLorenz,
    about_centre,
    consensus_offset_K,
    ideal_product,
    invert_series,
)
from virialflow.isotherms.report import FOUR_PANELS, draw_isotherms, readable_table
from virialflow.isotherms.results import name_and_unit, point_rows
from virialflow.report.document import Section, outlined, save_section
from virialflow.report.printed import printed_table
from virialflow.report.style import COLOURS, paper_figure
from virialflow.wording import formula_text, unit_text

GASES = ("Ar", "N2")
POINT_NOISE = 0.5e-6  # of n − 1, on each mean of five samples
ISOTHERM_NOISE = 1e-6  # of the temperature, on each isotherm
PRESSURES_PA = np.linspace(0.05e6, 0.5e6, 19)  # the paper gives their number and their upper limit
STATED_TRUNCATION = 1e-3  # the paper's bound on the terms of C that its eq. 9 leaves out
SAME_SIZE = 2.0  # two error bars agree if they are within this factor
_COMPARED = ("gas", "item", "quantity", "t90_K", "printed", "printed_uncertainty", "recomputed", "unit")


@dataclass(frozen=True, eq=False)
class PrintedGas:
    """One gas in the paper, at 632.9908 nm: Tables 2, 4 and 5, and the constants of the text."""

    gas: str
    note: str
    a_303_cm3_mol: float
    a_theta_per_K: float
    b_r_cm6_mol2: Array
    c_r_cm9_mol3: float
    b: Array  # Table 4, with its statistical errors
    u_b: Array
    c: Array
    u_c: Array
    table_5: Array  # rows of T₉₀ in K, B in cm³/mol and its standard uncertainty
    table_2: Array  # rows of T₉₀ in K, T − T₉₀ in mK and its standard uncertainty

    def optics(self, temperature_K: ArrayLike) -> LorentzLorenz:
        """Return A_R (eq. 8), B_R and C_R."""
        molar = self.a_303_cm3_mol * about_centre((1.0, self.a_theta_per_K), temperature_K)
        return LorentzLorenz(molar, about_centre(self.b_r_cm6_mol2, temperature_K), self.c_r_cm9_mol3)

    def density_virials(self, temperature_K: ArrayLike) -> tuple[Array, Array]:
        """Return B in cm³/mol and C in cm⁶/mol², from Table 4 by eq. 9."""
        script_b, script_c = about_centre(self.b, temperature_K), about_centre(self.c, temperature_K)
        return self.optics(temperature_K).density_virials(script_b, script_c)

    def refractivity(self, pressure_Pa: ArrayLike, temperature_K: ArrayLike) -> Array:
        """Return n − 1 by eq. 5 with Table 4, which holds from 293 to 433 K and up to 0.5 MPa.

        >>> round(float(printed("N2").refractivity(1e5, 303.0)) * 1e6, 3)
        264.783
        """
        script_a = ideal_product(temperature_K) / self.optics(temperature_K).a_cm3_mol
        script_b, script_c = about_centre(self.b, temperature_K), about_centre(self.c, temperature_K)
        return invert_series(np.asarray(pressure_Pa, dtype=float) / script_a, script_b, script_c)


def printed(gas: str) -> PrintedGas:
    """Return the paper's values for `Ar` or `N2`."""
    if gas not in GASES:
        raise InputError(unknown("gas of Egan and Yang", gas, GASES))
    paper = json.loads(files(__package__).joinpath("egan_yang.json").read_text(encoding="utf-8"))
    fields: dict[str, Any] = {
        name: np.array(value) if isinstance(value, list) else value
        for name, value in paper["gases"][gas].items()
    }
    return PrintedGas(gas, table_2=np.transpose(list(paper["table_2"].values())), **fields)


def synthesise(paper: PrintedGas, seed: int, fixed_c: bool = False) -> tuple[Points, Settings, Quantities]:
    """Return synthetic isotherms at the paper's noise, the paper's settings for them, and the true values.

    As in the paper, argon is a thermometer, here with Table 2's T − T₉₀, and nitrogen gives A_R(T).
    """
    t90, offset_mK, _ = paper.table_2.T
    thermometer = paper.a_theta_per_K == 0
    temperature = t90 + (1e-3 * offset_mK if thermometer else consensus_offset_K(t90))
    generator = np.random.default_rng(seed)
    actual = temperature * (1 + generator.normal(0.0, ISOTHERM_NOISE, len(t90)))
    states = States(np.tile(PRESSURES_PA, len(t90)), np.repeat(t90, len(PRESSURES_PA)))
    # Table 4 runs in T₉₀, so the true temperature enters through the density alone.
    x = paper.refractivity(states.pressure_Pa * (t90 / actual)[states.isotherm], states.reading_K)
    noise = np.full_like(x, POINT_NOISE)
    settings = Settings(
        form=IsothermForm(fixed_c=tuple(paper.c) if fixed_c else ()),
        reference=(t90[1], offset_mK[1]) if thermometer else None,
        second_refractivity_cm6_mol2=tuple(paper.b_r_cm6_mol2),
        third_refractivity_cm9_mol3=paper.c_r_cm9_mol3,
        systematics={"temperature": ISOTHERM_NOISE},
    )
    second, third = paper.density_virials(t90)
    truth = {"b": paper.b, "B": second} | ({} if fixed_c else {"c": paper.c, "C": third})
    if thermometer:
        truth |= {"T": temperature, "A_R": np.full_like(t90, paper.a_303_cm3_mol)}
    else:
        truth |= {"A_303": np.array([paper.a_303_cm3_mol]), "A_theta": np.array([paper.a_theta_per_K])}
    return Points(states, x * (1 + generator.normal(0.0, noise)), noise), settings, truth


def _compared(*cells: object, agrees: bool, note: str) -> TableRow:
    return dict(zip(_COMPARED, cells, strict=True), agrees=agrees, note=note)


def compare_table_5(paper: PrintedGas) -> list[TableRow]:
    """Return Table 5 against Table 4 with eq. 9. They agree if within Table 5's standard uncertainty."""
    rows = []
    for t90, second, error in paper.table_5.tolist():
        ours = float(paper.density_virials(t90)[0])
        off = abs(ours - second) / error
        note = f"Off by {off:.2f} u. Table 5 is a refit with 𝒞 fixed. " * (off > 1) + paper.note
        cells = "Table 5", "B", t90, second, error, ours, "cm3/mol"
        rows.append(_compared(paper.gas, *cells, agrees=off <= 1, note=note))
    return rows


def compare_truncation(paper: PrintedGas) -> list[TableRow]:
    """Return the share of C that the printed eq. 9 leaves out, if the paper gives the gas's C_R."""
    if not paper.c_r_cm9_mol3:
        return []
    t90 = float(paper.table_5[0, 0])
    share = float(abs(paper.optics(t90).omitted_from_c_cm6_mol2 / paper.density_virials(t90)[1]))
    cells = "Eq. 9", "omitted share of C", t90, STATED_TRUNCATION, None, share, ""
    note = "The printed number is an upper bound. C_R/A_R alone exceeds it."
    return [_compared(paper.gas, *cells, agrees=share < STATED_TRUNCATION, note=note)]


def compare_errors(paper: PrintedGas, free: Analysis, fixed: Analysis) -> list[TableRow]:
    """Return the errors of Tables 4 and 5 against those of synthetic isotherms, with 𝒞 free and fixed."""
    causes = {
        "Table 4": " Their pressures and weights are assumed: the paper prints neither.",
        "Table 5": " Noise alone: the paper also varies the model and the piston gauge's distortion.",
    }

    def row(item: str, name: str, unit: str, t90: float | None, stated: float, ours: float) -> TableRow:
        agrees = bool(1 / SAME_SIZE <= ours / stated <= SAME_SIZE)
        note = "Synthetic isotherms." + causes[item] * (not agrees)
        return _compared(
            paper.gas, item, f"u({name})", t90, stated, None, ours, unit, agrees=agrees, note=note
        )

    synthetic = fixed.points.states.isotherms_K, fixed.uncertainties["B"]
    return [
        row("Table 4", *name_and_unit(name, power), None, stated, free.uncertainties[name][power])
        for name, errors in (("b", paper.u_b), ("c", paper.u_c))
        for power, stated in enumerate(errors)
    ] + [
        row("Table 5", "B", "cm3/mol", t90, stated, float(np.interp(t90, *synthetic)))
        for t90, _, stated in paper.table_5.tolist()
    ]


def recovery_rows(gas: str, analysis: Analysis, truth: Quantities) -> list[TableRow]:
    """Return the true values of synthetic isotherms beside the recovered ones. Given values are left out."""
    rows: list[TableRow] = []
    script_c = "fixed" if analysis.settings.form.fixed_c else "free"
    labels = {"gas": gas, "data": "synthetic", "script_C": script_c}
    parts = analysis.values, analysis.uncertainties, analysis.monte_carlo
    for quantity, inputs in truth.items():
        for index, true in enumerate(inputs[:1] if quantity == "A_R" else inputs):
            value, error, simulated = (part[quantity][index] for part in parts)
            name, unit = name_and_unit(quantity, index)
            t90 = analysis.points.states.isotherms_K[index] if quantity in ("T", "B", "C") else None
            origin, scale = (t90 or 0.0, 1e3) if quantity == "T" else (0.0, 1.0)
            if error:
                rows.append(
                    {**labels, "quantity": "T_minus_T90" if name == "T" else name, "T90_K": t90}
                    | {"input": (true - origin) * scale, "recovered": (value - origin) * scale}
                    | {"u_recovered": error * scale, "mc_recovered": simulated * scale, "unit": unit}
                    | {"deviation_in_u": round((value - true) / error, 2)}
                )
    return rows


def reproduce_paper(folder: Path, draws: int = 500, seed: int = 0) -> list[TableRow]:
    """Write the printed against the recomputed values, and the synthetic test. Return the former."""
    if not draws:
        raise InputError("the comparison with the paper needs Monte Carlo draws")
    gases = [printed(gas) for gas in GASES]
    comparison: list[TableRow] = []
    recovery: list[TableRow] = []
    for number, gas in enumerate(gases):
        own_seed = 2 * (len(gases) * seed + number)  # even for the data, odd for the Monte Carlo
        fits = []
        for fixed_c in (False, True):
            points, settings, truth = synthesise(gas, own_seed, fixed_c)
            fits.append(fit := analyse(points, settings, draws, own_seed + 1))
            recovery += recovery_rows(gas.gas, fit, truth)
        stem = folder / f"synthetic_{gas.gas}"
        write_csv(
            stem.with_suffix(".csv"), [{**row, "data": "synthetic"} for row in point_rows(points, None)]
        )
        draw_isotherms(stem, f"Synthetic {formula_text(gas.gas)}", fits[0], truth)
        comparison += compare_table_5(gas) + compare_truncation(gas)
        comparison += compare_errors(gas, *fits)
    _draw_table_5(folder / "table5", gases)
    write_csv(folder / "comparison.csv", comparison)
    write_csv(folder / "recovery.csv", recovery)
    save_section(folder / "section.json", _section(comparison, recovery))
    return comparison


def _draw_table_5(stem: Path, gases: Sequence[PrintedGas]) -> None:
    with paper_figure(stem, (7.4, 4.6)) as figure:
        for gas, (top, bottom) in zip(gases, figure.subplots(2, len(gases), sharex=True).T, strict=True):
            t90, second, error = gas.table_5.T
            fine = np.linspace(t90[0], t90[-1])
            top.plot(fine, gas.density_virials(fine)[0], color=COLOURS[1], label="Table 4 with eq. 9")
            top.plot(t90, second, "o", label="Table 5")
            top.set(title=formula_text(gas.gas), ylabel="$B$ / cm³ mol⁻¹")
            top.legend()
            bottom.axhline(0, color=COLOURS[1])
            bottom.errorbar(t90, second - gas.density_virials(t90)[0], error, fmt="o")
            bottom.set(xlabel="$T_{90}$ / K", ylabel="difference / cm³ mol⁻¹")


def _section(comparison: Sequence[TableRow], recovery: Sequence[TableRow]) -> Section:
    shown = [{**row, "unit": unit_text(row["unit"])} for row in comparison]
    headings = {"gas": "Gas", "t90_K": "T₉₀ / K", "printed": "Printed", "printed_uncertainty": "±"}
    second = [row for row in shown if row["quantity"] == "B"]
    others = [row for row in shown if row["quantity"] != "B"]
    deviations = [abs(row["deviation_in_u"]) for row in recovery]
    ratios = [row["mc_recovered"] / row["u_recovered"] for row in recovery]
    rule = "B in cm³ mol⁻¹, reproduced if within its standard uncertainty"
    return outlined(
        Path(__file__).with_name("section.yaml"),
        agreeing=sum(row["agrees"] for row in second),
        compared=len(second),
        table_5=printed_table(rule, second, headings),
        inputs=len(deviations),
        rms=np.sqrt(np.mean(np.square(deviations))),
        worst=max(deviations),
        ratios=(min(ratios), max(ratios)),
        panels=FOUR_PANELS,
        error_bars=printed_table(
            "Error bars, reproduced if within a factor of 2, and the truncation of eq. 9",
            others,
            {"item": "Item", "quantity": "Quantity", "unit": "Unit"} | headings,
        ),
        recovery=readable_table("Inputs and results", recovery),
    )
