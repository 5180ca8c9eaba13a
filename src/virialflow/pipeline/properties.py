"""What follows from a gas's fit besides its five coefficients, for the report and as a table."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, held_warnings, warn
from virialflow.files.bundled_facts import saturation
from virialflow.files.writing import TableRow, write_csv
from virialflow.fitting.results import GasFit
from virialflow.fitting.rows import used_rows
from virialflow.fitting.stages import compare_walls
from virialflow.gas.coefficients import coefficients_of, computable, converged, requests_at
from virialflow.gas.components import BEST, EXTENDED, REFERENCE, best_of, resolve_set, set_names
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import COLUMNS, Result, Results
from virialflow.gas.states import state_of
from virialflow.gas.temperatures import VANISHING, characteristic_temperatures
from virialflow.gas_data import FITTED_SETS, Gas
from virialflow.molecule.properties import Symmetry
from virialflow.pipeline.fit import wall_row
from virialflow.report import properties as report
from virialflow.report.document import Block, Bullets, Paragraph, Section

PROPERTIES = "properties.csv"
REFERENCE_K, REFERENCE_PA = 298.15, 101_325.0
DERIVED_TOLERANCE = 1e-3  # below the uncertainty of any fit, and far cheaper for a non-linear molecule
STATE_TOLERANCE = 1e-2  # at one atmosphere a second virial coefficient is a small correction
_DERIVED = ("pressure", "dB_dT", "d2B_dT2", "acoustic", "joule_thomson")


def properties_section(gas: Gas, result: GasFit, folder: Path) -> Section:
    """Write `properties.csv`, and return the report's section on the real gas. Warnings go into it.

    The file has the rows of Hohls's two sets, and before them those of a better set, which the section shows.
    """
    hohls = [Fluid((resolve_set(gas, name, result),)) for name in FITTED_SETS if name in result.sets]
    best = best_of(set_names(gas, result, result.options.extra_sets))
    models = [(Fluid((resolve_set(gas, best, result),)),) * 2] if best in (BEST, REFERENCE, EXTENDED) else []
    models += [(hohls[0], hohls[-1])] if hohls else []
    rows: list[TableRow] = []
    blocks: list[Block] = []
    notes: list[str] = []
    for part in _from_b, _reference_state, _walls:
        for rank, fluids in enumerate(models[:1] if part is _walls else models):
            with held_warnings() as messages:
                try:
                    more_rows, more_blocks = part(fluids, result)
                except InputError as error:
                    warn(str(error))
                else:
                    rows += more_rows
                    blocks += [] if rank else more_blocks
            notes += [] if rank else [message for message in messages if message not in notes]
    if not models:
        blocks.append(Paragraph(text="There is no fitted set to compute these from.", tone="muted"))
    if notes:
        blocks.append(Bullets(items=notes))
    write_csv(folder / PROPERTIES, rows, COLUMNS)
    return Section(title="Real-gas properties", blocks=blocks, folded=True)


def _from_b(fluids: tuple[Fluid, Fluid], result: GasFit) -> tuple[list[TableRow], list[Block]]:
    """Give B(T) and all that follows from it, at the ends and the middle of the measured range."""
    fluid, tolerance = fluids[0], max(result.options.tolerance, DERIVED_TOLERANCE)
    measured = [row.measurement.temperature_K or 0 for row in used_rows(result.rows, ["pressure"])]
    span = (min(measured), max(measured)) if measured else None
    low, high = _with_heat_capacity(fluid, span or (REFERENCE_K, REFERENCE_K))
    temperatures = np.unique([low, round((low * high) ** 0.5), high] if high > low + 2 else [low])
    requests = computable(fluid, requests_at(_DERIVED, temperatures))
    derived = {one.effect: one for one in coefficients_of(fluid, requests, tolerance)}
    derived["quantum_correction"] = _quantum_correction(fluid, temperatures)
    zeros = characteristic_temperatures(fluid, list(VANISHING), tolerance)
    rotates = any(fluid.molecules[0].moments_of_inertia or ())
    blocks = report.derived_blocks(
        derived, zeros, span, included=fluid.components[0].quantum, rotates=rotates
    )
    return list(Results(derived | zeros).rows()), blocks


def _with_heat_capacity(fluid: Fluid, span: tuple[float, float]) -> tuple[float, float]:
    """Narrow a range of temperatures to that of the heat capacity's table, if the two overlap."""
    table = fluid.molecules[0].heat_capacity
    known = table.temperatures_K if table and table.temperatures_K else span
    low, high = max(span[0], known[0]), min(span[1], known[-1])
    return (low, high) if low <= high else span


def _quantum_correction(fluid: Fluid, temperatures_K: Array) -> Result:
    """Return the quantum terms of B, whether or not the fit had them."""
    quantum = Fluid((replace(fluid.components[0], quantum=True),))
    (b,) = converged(quantum, requests_at(["pressure"], temperatures_K), STATE_TOLERANCE)
    assert b.coefficient is not None
    terms = [term for name, term in b.coefficient.terms.items() if name != "classical"]
    value, error = np.sum([(term.value, term.error) for term in terms], axis=0)
    return replace(b, effect="quantum_correction", value=value, integration_error=error, coefficient=None)


def _reference_state(fluids: tuple[Fluid, Fluid], _: GasFit) -> tuple[list[TableRow], list[Block]]:
    state = state_of(
        *(fluids, np.array([REFERENCE_K]), "pressure", (np.array([REFERENCE_PA]), 0.0)),
        measured={},
        wavelength_nm=None,
        tolerance=STATE_TOLERANCE,
        third=False,
        saturation=saturation,
    )
    del state["pressure"]
    rows: list[TableRow] = [{"effect": row.pop("quantity"), "term": "total"} | row for row in state.rows()]
    return rows, report.state_blocks(state, REFERENCE_K, REFERENCE_PA, [one.set_name for one in fluids])


def _walls(fluids: tuple[Fluid, Fluid], result: GasFit) -> tuple[list[TableRow], list[Block]]:
    """Fit the exponent of a spherical gas's wall, which takes little time."""
    gas = fluids[0].components[0].gas
    if gas.molecule.symmetry is not Symmetry.SPHERICAL or result.pressure is None:
        return [], []
    with held_warnings():  # the table itself gives the status of the exponent
        wall = wall_row(compare_walls(gas, result.options, pressure=result.pressure))
    rows: list[TableRow] = [
        {"gas": gas.key, "set": "pressure", "effect": name, "term": "total", "value": wall[name], "unit": "1"}
        for name in ("chi2_12", "chi2_fitted", "repulsion_exponent")
    ]
    return rows, [report.wall_table(wall)]
