"""The constants of the set `atoms`: how they are fitted, and what a gas gets from them."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from virialflow.effects.system import System
from virialflow.files.folders import shipped
from virialflow.files.gases import load_gas
from virialflow.fitting import atoms_constants as bundled
from virialflow.fitting.atoms_calibration.blind import blind_values, calibrate, judged_rows
from virialflow.fitting.atoms_calibration.scales import fit_scales, pressure_expansion, pressure_rows
from virialflow.fitting.atoms_constants import BlindSummary, atoms_model, blind_allowances
from virialflow.fitting.values import converged_values
from virialflow.pipeline.atoms_constants import run_stage

SMALL = ["Ar", "CO", "CO2", "Kr", "N2", "N2O", "O2"]


@pytest.fixture(scope="module")
def gases():
    return [load_gas(name) for name in SMALL]


def synthetic(gas, values):
    """The gas, with the model's own values in place of its measurements."""
    truth, rows = atoms_model(gas).start, judged_rows(gas)
    truth = truth.with_values({name: values.get(name, 1.0) for name in truth.values})
    exact = converged_values(System(gas.molecule), truth, rows, 1e-3).tolist()
    made = (replace(row.measurement, value=value) for row, value in zip(rows, exact, strict=True))
    return replace(gas, measurements=tuple(made))


def calibrated(gases):
    whole, without = fit_scales(gases, {gas.key: pressure_expansion(gas) for gas in gases})
    values = {gas.key: blind_values(gas, without[gas.key]) for gas in gases}
    return calibrate(gases, whole, values, {"N2": 126.2, "CO2": 304.1})


def test_an_expansion_follows_the_integrals(gases):
    gas = gases[SMALL.index("CO2")]
    expansion, start = pressure_expansion(gas), atoms_model(gas).start
    variables = np.array(list(expansion.centre.values())) + np.array([0.08, 0.06, -0.1, -0.12])
    moved = start.with_values(
        dict.fromkeys(start.values, 1.0) | dict(zip(expansion.centre, np.exp(variables), strict=True))
    )
    exact = converged_values(System(gas.molecule), moved, pressure_rows(gas), 1e-3)
    assert np.abs(exact - expansion.values).max() > 1
    assert expansion.at(variables)[0] == pytest.approx(exact, rel=3e-3, abs=0.1)


def test_known_constants_are_recovered(gases):
    truth = {
        "repulsion_scale": 0.7,
        "dispersion_scale": 1.2,
        bundled.OVERLAP: -420.0,
        bundled.DISPERSION: 120.0,
        "O.dispersion_scale": 0.9,
    }
    constants, predictions = calibrated([synthetic(gas, truth) for gas in gases])
    assert constants.priors[bundled.OVERLAP].mean == pytest.approx(-420, rel=0.05)
    assert constants.dispersion == pytest.approx(120, rel=0.1)
    ratio = constants.elements["O.dispersion_scale"] / constants.elements["N.dispersion_scale"]
    assert ratio == pytest.approx(0.9, abs=0.04)
    assert (
        BlindSummary.of([one for one in predictions if one.basis == bundled.FROM_PRESSURE]).median_miss < 0.03
    )


def test_a_prediction_owes_nothing_to_the_rows_that_judge_it(gases):
    def of_nitrogen(factors):
        gas = gases[SMALL.index("N2")]
        rows = (replace(row, value=row.value * factors.get(row.effect, 1)) for row in gas.measurements)
        altered = [replace(gas, measurements=tuple(rows)) if one is gas else one for one in gases]
        return {(one.basis, one.effect): one for one in calibrated(altered)[1] if one.gas == "N2"}

    plain, other = of_nitrogen({}), of_nitrogen({"refractivity": 3, "dielectric": 3})
    for key, one in plain.items():
        assert other[key].computed == pytest.approx(one.computed, rel=1e-6)
    key = bundled.FROM_ELEMENTS, "pressure"
    deeper = of_nitrogen({"pressure": 1.15})[key]
    assert deeper.computed == pytest.approx(plain[key].computed, rel=5e-3)
    assert deeper.measured == pytest.approx(1.15 * plain[key].measured)


def test_the_stages_write_what_the_package_reads(tmp_path, monkeypatch):
    for stage in ("expansion", "scales", "blind", "constants"):
        run_stage(stage, SMALL, tmp_path)
    monkeypatch.setattr(bundled, "CONSTANTS_FILE", tmp_path / "atoms_constants.json")
    constants = bundled.bundled_constants.__wrapped__()
    assert {name.partition(".")[0] for name in constants.elements} == {"Ar", "C", "Kr", "N", "O"}
    bases = {
        one.gas: one.basis
        for one in bundled.blind_predictions(tmp_path / "atoms_blind.csv")
        if one.effect == "pressure"
    }
    assert (bases["Ar"], bases["N2"]) == (bundled.FROM_COMMON, bundled.FROM_ELEMENTS)


def test_an_element_without_data_has_the_common_scales_and_wider_uncertainties():
    gas, constants = load_gas("CH3Cl"), bundled.bundled_constants()
    lacking = replace(constants, elements={n: v for n, v in constants.elements.items() if n[:3] != "Cl."})
    known, unknown = atoms_model(gas), atoms_model(gas, lacking)
    assert unknown.start.values["Cl.dispersion_scale"] == 1 != known.start.values["Cl.dispersion_scale"]
    assert unknown.priors["dispersion_scale"].deviation > known.priors["dispersion_scale"].deviation
    narrow, wide = (blind_allowances(gas, (), one)[0] for one in (constants, lacking))
    assert wide.effect == "pressure"
    assert 200 * wide.relative + wide.absolute > 200 * narrow.relative + narrow.absolute
    assert [one.effect for one in blind_allowances(gas, ["pressure", "kerr"])] == [
        "dielectric",
        "refractivity",
        "scattering",
    ]


def test_the_bundled_table_has_every_gas():
    of_pressure = [one for one in bundled.blind_predictions() if one.effect == "pressure"]
    assert {one.gas for one in of_pressure} == set(shipped())
    assert all(math.isfinite(one.miss_in_uncertainties) for one in bundled.blind_predictions())


def test_the_manual_has_the_figures_of_the_bundled_table():
    page = (Path(__file__).parents[2] / "docs" / "atoms-constants.md").read_text()
    groups = {}
    for one in bundled.blind_predictions():
        groups.setdefault((one.basis == bundled.FROM_PRESSURE, one.effect == "pressure"), []).append(one)
    for pairs, miss, uncertainty, within_two in map(BlindSummary.of, groups.values()):
        assert f"| {pairs} | {100 * miss:.0f} % | {100 * uncertainty:.0f} % | {within_two} |" in page
