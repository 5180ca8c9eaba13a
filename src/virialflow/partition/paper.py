"""The comparison with Vidler and Tennyson: their printed numbers for H₂¹⁶O, beside the same recomputed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, warn
from virialflow.files.records import read_record
from virialflow.files.writing import TableRow, write_csv
from virialflow.partition.api import LABELS, partition_function
from virialflow.partition.functions import (
    REFERENCE_K,
    Thermodynamics,
    fit_log_polynomial,
    from_sums,
    log_polynomial,
    thermodynamics,
)
from virialflow.partition.level_files import read_levels
from virialflow.partition.levels import DATA, Levels
from virialflow.partition.model_levels import band_origins, read_rotor, top_up
from virialflow.report.document import Section, outlined, save_section, table_of
from virialflow.report.printed import printed_table, tally
from virialflow.report.style import COLOURS, GREY, LINES, paper_figure

MOLAR_MASS_G_MOL = 18.01056468
TABLE_II = ("Q", "Q_prime", "Q_double_prime")
TABLE_III = ("gef_J_mol_K", "hcf_J_mol", "S_J_mol_K", "Cp_J_mol_K")
FITTED_FROM_K = 100.0  # eq. 11 fails below, so the printed fit cannot have included those rows
AGREEMENT = 1e-3

FROM_LEVELS = "levels"
FROM_TABLES = "printed tables"

EXAMPLE_TEMPERATURES_K = (10, 20, 50, 100, 200, 298.15, 400, 500, 600, 800, *range(1000, 6001, 250))


@dataclass(frozen=True)
class AbInitio:
    """What the paper finds with the ab initio dissociation energy."""

    dissociation_cm: float
    last_J: int
    band_origins: int
    Q_6000_K: float
    Cp_6000_K: float


@dataclass(frozen=True)
class PrintedWater:
    """Table V and the numbers in the paper's text."""

    coefficients: tuple[float, ...]
    reference_enthalpy_J_mol: float
    last_variational_J: int
    last_J: int
    band_origins: int
    ab_initio: AbInitio

    @cached_property
    def columns(self) -> dict[str, Array]:
        """Tables II and III, named as in `Thermodynamics`, with NaN where they are blank."""
        table = np.genfromtxt(
            DATA / "water_printed.csv", delimiter=",", skip_header=2, names=True, encoding="utf-8"
        )
        return {name: table[name] for name in table.dtype.names or ()}


def printed_water() -> PrintedWater:
    """Return the numbers that Vidler and Tennyson print."""
    return read_record(DATA / "water_printed.yaml", PrintedWater)


def _compared(
    table: str, quantity: str, temperature_K: float | None, printed: float, recomputed: float, source: str
) -> TableRow:
    """Return a row of `comparison.csv`. The numbers agree within 0.1 %, or the rounding of a printed hcf."""
    return {
        "table": table,
        "quantity": quantity,
        "temperature_K": temperature_K,
        "printed": printed,
        "recomputed": recomputed,
        "relative_difference": recomputed / printed - 1,
        "agrees": abs(recomputed - printed) <= max(AGREEMENT * abs(printed), 0.5 * (quantity == "hcf_J_mol")),
        "source": source,
    }


def from_tables(printed: PrintedWater) -> list[TableRow]:
    """Recompute what needs no levels: Tables III and V from Table II, and the last J from Table I."""
    columns, rotor = printed.columns, read_rotor("water")
    temperatures = columns["temperature_K"]
    sums = np.array([columns[name] for name in TABLE_II])
    functions = from_sums(temperatures, sums, MOLAR_MASS_G_MOL, printed.reference_enthalpy_J_mol)
    polynomial = log_polynomial(np.array(printed.coefficients), temperatures)
    lower = replace(rotor, dissociation_cm=printed.ab_initio.dissociation_cm)
    return [
        *_columns("III", TABLE_III, printed, functions, FROM_TABLES),
        *_coefficients(printed, functions, FROM_TABLES),
        *(
            _compared("II", "Q by eq. 11", *row, FROM_TABLES)
            for row in zip(temperatures, columns["Q"], polynomial, strict=True)
        ),
        _compared("text", "last J", None, printed.last_J, rotor.last_J, FROM_TABLES),
        _compared("text", "last J, ab initio D₀", None, printed.ab_initio.last_J, lower.last_J, FROM_TABLES),
    ]


def from_levels(printed: PrintedWater, levels: Levels) -> tuple[list[TableRow], dict[str, Thermodynamics]]:
    """Recompute Tables II, III and V as the paper does: the levels up to its last J, and the top-up.

    Also return the functions of three treatments of the list, the paper's first, by their names.
    """
    rotor, temperatures = read_rotor("water"), printed.columns["temperature_K"]
    levels = replace(levels.in_convention("fractional"), molar_mass_g_mol=MOLAR_MASS_G_MOL)
    variational = levels.cut(max_J=printed.last_variational_J)
    whole = top_up(variational, rotor)
    functions = thermodynamics(whole, temperatures)
    listed_origins = top_up(variational, rotor, band_origins(variational, 0))
    treatments = {
        "top-up to dissociation": functions,
        "top-up on listed band origins only": thermodynamics(listed_origins, temperatures),
        "list alone": thermodynamics(levels, temperatures),
    }
    ab_initio = printed.ab_initio
    lower = thermodynamics(
        top_up(variational, replace(rotor, dissociation_cm=ab_initio.dissociation_cm)), 6000
    )
    enthalpy = thermodynamics(whole, REFERENCE_K).H_minus_H0_J_mol[0]
    origins = [band_origins(levels, limit.dissociation_cm).size for limit in (rotor, ab_initio)]
    in_text = [
        ("H(298.15 K) − H(0), J/mol", None, printed.reference_enthalpy_J_mol, enthalpy),
        ("band origins", None, printed.band_origins, origins[0]),
        ("band origins, ab initio D₀", None, ab_initio.band_origins, origins[1]),
        ("Q, ab initio D₀", 6000.0, ab_initio.Q_6000_K, lower.Q[0]),
        ("Cp, ab initio D₀", 6000.0, ab_initio.Cp_6000_K, lower.Cp_J_mol_K[0]),
    ]
    comparisons = [
        *_columns("II", TABLE_II, printed, functions, FROM_LEVELS),
        *_columns("III", TABLE_III, printed, functions, FROM_LEVELS),
        *_coefficients(printed, functions, FROM_LEVELS),
        *(_compared("text", *row, FROM_LEVELS) for row in in_text),
    ]
    return comparisons, treatments


def refitted(temperatures_K: Array, Q: Array) -> Array:
    """Return the coefficients of eq. 11 for the rows from 100 K up."""
    warm = temperatures_K >= FITTED_FROM_K
    return fit_log_polynomial(temperatures_K[warm], Q[warm]).coefficients


def _columns(
    table: str, names: tuple[str, ...], printed: PrintedWater, functions: Thermodynamics, source: str
) -> Iterator[TableRow]:
    for name in names:
        for row in zip(functions.temperature_K, printed.columns[name], getattr(functions, name), strict=True):
            if not np.isnan(row[1]):
                yield _compared(table, name, *row, source)


def _coefficients(printed: PrintedWater, functions: Thermodynamics, source: str) -> Iterator[TableRow]:
    refit = refitted(functions.temperature_K, functions.Q)
    for power, pair in enumerate(zip(printed.coefficients, refit, strict=True)):
        yield _compared("V", f"a{power}", None, *pair, source)


def reproduce_paper(folder: Path, water_levels: Path | None = None) -> list[TableRow]:
    """Write the comparison, the example, the figures and `section.json`, and return the first.

    Without `water_levels`, the BT2 list, only what follows from the paper's own tables is recomputed.
    """
    printed = printed_water()
    rows = from_tables(printed)
    treatments: dict[str, Thermodynamics] = {}
    if water_levels is None:
        warn(
            "water is not summed, because its BT2 list of levels was not given; the example is CO", "left out"
        )
    else:
        levels = read_levels(water_levels)
        if levels.molar_mass_g_mol != MOLAR_MASS_G_MOL:
            raise InputError(f"{water_levels}: is not in the BT2 layout, nor an ExoMol file of 1H2-16O")
        summed, treatments = from_levels(printed, levels)
        rows = summed + rows
    example = partition_function("CO", EXAMPLE_TEMPERATURES_K).rows()
    write_csv(folder / "comparison.csv", rows)
    write_csv(folder / "example.csv", example)
    _draw_water(folder / "water", printed, treatments)
    with paper_figure(folder / "example", (7.0, 2.9)) as figure:
        smooth = partition_function("CO", np.geomspace(1, max(EXAMPLE_TEMPERATURES_K), 300))
        left, right = figure.subplots(1, 2)
        smooth.plot(left).set(xscale="log", yscale="log")
        smooth.plot(right, quantity="Cp_J_mol_K").set(xscale="log")
    save_section(folder / "section.json", _section(rows, example, bool(treatments)))
    return rows


def _section(rows: Sequence[TableRow], example: Sequence[TableRow], is_summed: bool) -> Section:
    rule = f"A value is reproduced within {100 * AGREEMENT:g} % or its rounding."
    headings = {"quantity": "Quantity", "temperature_K": "T / K"}
    labelled = [{**row, "quantity": LABELS.get(row["quantity"], row["quantity"])} for row in rows]
    tables, worst = [], []
    for (source, table), group in groupby(labelled, lambda row: (row["source"], row["table"])):
        own = list(group)
        title = f"{'The text' if table == 'text' else f'Table {table}'}, from the {source} ({tally(own)})"
        tables.append(Section(title=title, folded=True, blocks=[printed_table(rule, own, headings)]))
        for _, alike in groupby(own, lambda row: row["table"] == "V" or row["quantity"]):
            worst.append(max(alike, key=lambda row: (not row["agrees"], abs(row["relative_difference"]))))
    sources = {"table": "Table", "source": "Recomputed from"}
    return outlined(
        DATA / "section.yaml",
        is_summed=is_summed,
        is_not_summed=not is_summed,
        worst=printed_table(f"The largest difference in each quantity. {rule}", worst, sources | headings),
        fitted_from_K=FITTED_FROM_K,
        tables=tables,
        example=table_of("The ideal gas at 1 bar.", example, {"temperature_K": "T / K", **LABELS}, 6),
    )


def _draw_water(stem: Path, printed: PrintedWater, treatments: Mapping[str, Thermodynamics]) -> None:
    """Draw water's printed Cp and the error of eq. 11, and how far any sums of levels are from print."""
    T, Q, Cp = (printed.columns[name] for name in ("temperature_K", "Q", "Cp_J_mol_K"))
    warm = T >= FITTED_FROM_K
    with paper_figure(stem, (7.0, 5.6 if treatments else 2.9)) as figure:
        capacity, polynomial, *sums = figure.subplots(2 if treatments else 1, 2).ravel()
        capacity.plot(T, Cp, "o", color="black", markerfacecolor="none", label="Table III", zorder=3)
        capacity.set(xlabel="$T$ / K", ylabel=LABELS["Cp_J_mol_K"], title="H₂¹⁶O: heat capacity")
        for label, coefficients, style, colour in (
            ("Table V as printed", np.array(printed.coefficients), "s-", COLOURS[3]),
            ("refitted to Table II", refitted(T, Q), "^-", COLOURS[4]),
        ):
            error = 100 * (log_polynomial(coefficients, T[warm]) / Q[warm] - 1)
            polynomial.plot(T[warm], error, style, color=colour, markersize=2.5, linewidth=0.8, label=label)
        for (label, functions), colour, line in zip(treatments.items(), COLOURS, LINES, strict=False):
            where_printed = np.where(np.isnan(Cp), np.nan, functions.Cp_J_mol_K)
            capacity.plot(T, where_printed, line, color=colour, label=label)
            for axes, ratio in zip(sums, (functions.Cp_J_mol_K / Cp, functions.Q / Q), strict=True):
                axes.plot(T, 100 * (ratio - 1), line, color=colour)
                axes.set_ylim(-2, 2)
        titles = ("Q: eq. 11 against Table II", "Cp: levels against Table III", "Q: levels against Table II")
        for axes, title in zip((polynomial, *sums), titles, strict=False):
            axes.axhline(0, color=GREY, linewidth=0.6, zorder=0)
            axes.set(xlabel="$T$ / K", ylabel="difference / %", title=title)
        capacity.legend(loc="lower right")
        polynomial.legend()
