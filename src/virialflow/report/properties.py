"""The report's tables of real-gas properties."""

import math
from collections.abc import Mapping, Sequence

from virialflow.files.writing import TableRow
from virialflow.fitting.set_table import BASIC_SETS
from virialflow.gas.results import Result, State
from virialflow.report.document import Block, PageTable, Paragraph
from virialflow.wording import number, plus_minus, unit_text

NOT_METROLOGICAL = (
    "These values are not of metrological grade: Hohls's model misses B_ε and B_R of the light gases, and "
    "the uncertainties leave out the error of the model itself. The set 'best' does better."
)
_LABELS = {
    "pressure": "B",
    "dB_dT": "dB/dT",
    "d2B_dT2": "d²B/dT²",
    "acoustic": "Acoustic virial coefficient β_a",
    "joule_thomson": "Joule–Thomson coefficient at zero pressure",
    "quantum_correction": "Quantum correction to B",
    "boyle_temperature": "Boyle temperature",
    "inversion_temperature": "Joule–Thomson inversion temperature",
    "molar_kerr_constant": "Molar Kerr constant",
    "kerr_constant": "Kerr constant",
    "refractivity": "Refractivity n − 1",
    "permittivity": "Relative permittivity",
}


def result_cells(result: Result) -> list[str]:
    """Return a result at each temperature, with its uncertainty."""
    uncertainties = [None] * len(result.value) if result.uncertainty is None else result.uncertainty
    return list(map(plus_minus, result.value, uncertainties))


def derived_blocks(
    results: Mapping[str, Result],
    zeros: Mapping[str, Result],
    measured_K: tuple[float, float] | None,
    included: bool,
    rotates: bool,
) -> list[Block]:
    """Return B(T) with what follows from it, and the two characteristic temperatures."""
    b = results["pressure"]
    cells = {name: result_cells(one) for name, one in results.items()}
    cells["quantum_correction"] = [number(value, 2) for value in results["quantum_correction"].value]
    derived = PageTable(
        caption=f"From B(T) of the set '{b.set}', with standard uncertainties. The quantum correction is "
        f"that of translation{' and rotation' if rotates else ''}, and is {'' if included else 'not '}"
        "included in the other rows.",
        header=["Quantity", "Unit", *(f"{t:g} K" for t in b.temperatures_K)],
        rows=[[_LABELS[name], unit_text(one.unit), *cells[name]] for name, one in results.items()],
    )
    low, high = measured_K or (math.inf, -math.inf)
    temperatures = PageTable(
        caption="Where B vanishes, and where B = T dB/dT. Beyond the data the error of a fitted "
        "model can be much larger than the uncertainty.",
        header=["Quantity", "Value / K", "Integration error / K", "Data on B(T)"],
        rows=[
            [
                *(_LABELS[name], *result_cells(one), f"{one.integration_error[0]:.1g}"),
                "within their range" if low <= one.value[0] <= high else "extrapolated",
            ]
            for name, one in zeros.items()
        ],
    )
    return [derived, temperatures]


def state_blocks(
    results: State, temperature_K: float, pressure_Pa: float, sets: Sequence[str]
) -> list[Block]:
    """Return the properties of one state, from the set of B(T) and that of the other coefficients."""
    others = f" for B(T), and '{sets[1]}' for the other coefficients" if sets[0] != sets[1] else ""
    table = PageTable(
        caption=f"The gas at {temperature_K:g} K and {pressure_Pa / 1000:g} kPa, "
        f"with the set '{sets[0]}'{others}.",
        header=["Quantity", "Unit", "Value"],
        rows=[
            [
                _LABELS.get(name, name.replace("_", " ").capitalize())
                + (f" at {one.wavelength_nm:g} nm" if one.wavelength_nm else ""),
                unit_text(one.unit),
                plus_minus(one.value[0], math.hypot(one.uncertainty[0], one.truncation[0])),
            ]
            for name, one in results.items()
        ],
    )
    table.caption += " The uncertainty includes the neglected third virial coefficient."
    text = f"{NOT_METROLOGICAL if sets[1] in BASIC_SETS else ''} {results.caveat}".strip()
    return [table, Paragraph(text=text, tone="muted")] if text else [table]


def wall_table(wall: TableRow) -> PageTable:
    """Return χ² of B(T) with the exponent of the repulsion at 12 and fitted."""
    interval = f"{wall['low_68']:.3g} to {wall['high_68']:.3g}"
    return PageTable(
        caption=f"A softer or harder wall: the n–6 potential fitted to the {wall['points']} values of B(T).",
        header=["Exponent", "n", "68 % interval", "Status", "χ²"],
        rows=[
            ["fixed", "12", "", "", f"{wall['chi2_12']:.1f}"],
            [
                "fitted",
                f"{wall['repulsion_exponent']:.3g}",
                interval,
                wall["status"],
                f"{wall['chi2_fitted']:.1f}",
            ],
        ],
    )
