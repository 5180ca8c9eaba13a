"""The fan-out: what `<effect>.csv` holds, and what happens where something cannot be computed."""

import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fitting.synthetic import ARGON, gas_of, noisy
from report.report_runs import fitted, rows_in

from virialflow.effects.system import System
from virialflow.errors import InputError, VirialflowWarning
from virialflow.files import fits
from virialflow.files.gases import load_gas, load_molecule
from virialflow.files.records import read_record
from virialflow.files.saved import read_curves
from virialflow.gas_data import Gas, Measurement, Variation
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate
from virialflow.pipeline.effects import CurveOptions, run_effect, run_effects
from virialflow.polarizability.short_range import ShortRange
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import ParameterSet

STATIC_WATER = Path(__file__).parents[1] / "data" / "static-water.yaml"


@pytest.fixture(scope="module")
def argon(tmp_path_factory):
    gas = gas_of(effects=("pressure", "dielectric"))
    optical = [Measurement("refractivity", t, 2.2, 0.2, nm) for t, nm in ((300, 488), (320, 488), (310, 400))]
    gas = replace(gas, measurements=(*noisy(gas.measurements), *optical), parameter_sets={"known": ARGON})
    return gas, fitted(gas, tmp_path_factory.mktemp("results"), max_order=9)


def test_every_set_has_the_grid_and_each_measured_point_with_terms_that_sum(argon):
    gas, folder = argon
    run_effect(gas, "refractivity", folder, CurveOptions(temperatures_K=(250, 350)))
    for name in ("pressure", "joint", "known"):
        rows = rows_in(folder / "refractivity.csv", set=name)
        totals = {(r["temperature_K"], r["wavelength_nm"]): r for r in rows if r["term"] == "total"}
        assert {place for place, r in totals.items() if r["on_grid"] == "true"} == {
            ("250", "488"),
            ("350", "488"),
        }
        measured = {place for place, r in totals.items() if r["measured"] == "true"}
        assert measured == {("300", "488"), ("320", "488"), ("310", "400")}
        for place, total in totals.items():
            terms = [r for r in rows if (r["temperature_K"], r["wavelength_nm"]) == place and r is not total]
            assert sum(float(r["value"]) for r in terms) == pytest.approx(float(total["value"]))
            assert total["polarizability"] == "extrapolated"
            assert (
                bool(total["uncertainty"])
                == bool(total["low_68"])
                == (name != "known" or bool(gas.variations))
            )
    (exact,) = integrate(
        System(gas.molecule, max_order=9), ARGON, [Request("refractivity", [310], 400)], 1e-6
    )
    assert float(totals["310", "400"]["value"]) == pytest.approx(exact.value[0], rel=1e-4)


def test_the_uncertainty_is_that_of_the_analytic_gradient(argon):
    gas, folder = argon
    run_effect(gas, "acoustic", folder, CurveOptions(temperatures_K=(300,)))
    (row,) = rows_in(folder / "acoustic.csv", set="pressure", term="total")
    found = fits.read_fit(folder / fits.FIT).pressure
    request, names = Request("acoustic", [300]), ["r0_nm", "epsilon_K"]
    (exact,) = integrate(System(gas.molecule), found.parameters, [request], gradient=names)
    assert float(row["uncertainty"]) == pytest.approx(found.covariance.propagate(exact.gradient)[0], rel=1e-2)
    assert float(row["low_68"]) < exact.value[0] < float(row["high_68"])


def test_the_default_grid_spans_the_measurements(argon):
    gas, folder = argon
    for effect in ("dielectric", "kerr"):  # the second has none, and follows the others
        run_effect(gas, effect, folder, CurveOptions())
        grid = read_curves(folder, effect).temperatures_K
        assert len(grid) == 31
        assert 90 < grid[0] < 100
        assert 700 < grid[-1] < 750


def test_a_temperature_that_overflows_costs_only_that_set_that_point(argon):
    gas, folder = argon
    gas = replace(gas, parameter_sets={"deep": HohlsPotential(0.34, 9000)})
    with pytest.warns(VirialflowWarning, match="set 'deep'.* no values at 10 K and below"):
        run_effect(gas, "pressure", folder, CurveOptions(temperatures_K=(10, 300)))
    for name, expected in (("joint", ["10", "300"]), ("deep", ["300"])):
        rows = rows_in(folder / "pressure.csv", set=name, on_grid="true")
        assert [row["temperature_K"] for row in rows] == expected
    assert any("overflow" in warning for warning in read_curves(folder, "pressure").warnings)


def test_a_wavelength_without_a_polarizability_falls_back_with_a_warning(argon):
    gas, folder = argon
    with pytest.warns(VirialflowWarning, match="at 488 nm instead"):
        run_effect(gas, "refractivity", folder, CurveOptions(points=2, wavelength_nm=60))
    assert read_curves(folder, "refractivity").wavelength_nm == 488


def test_an_effect_that_a_gas_cannot_have_gives_a_header_and_a_reason(tmp_path):
    gas = replace(load_gas(STATIC_WATER, measurements=False), parameter_sets={"known": ARGON})
    folder = fitted(gas, tmp_path)
    with pytest.warns(VirialflowWarning, match="no optical polarizability"):
        run_effect(gas, "kerr", folder, CurveOptions())
    assert (
        (folder / "kerr.csv").read_text().startswith("gas,set,effect,term,temperature_K,wavelength_nm,value")
    )
    assert not rows_in(folder / "kerr.csv")


@pytest.mark.parametrize("asked", [(100, 2000), (2000, 3000)])
def test_the_acoustic_grid_stays_within_the_heat_capacities(tmp_path, asked):
    gas = load_gas("CO2", measurements=False)
    folder = fitted(gas, tmp_path)
    with pytest.warns(VirialflowWarning, match="tabulated from 200 to 1000 K"):
        run_effect(gas, "acoustic", folder, CurveOptions(temperature_range_K=asked, points=3))
    assert np.take(read_curves(folder, "acoustic").temperatures_K, [0, -1]).tolist() == [200, 1000]


def test_a_fit_of_other_measurements_is_refused(argon):
    gas, folder = argon
    with pytest.raises(InputError, match="fit it again"):
        run_effect(replace(gas, measurements=gas.measurements[1:]), "pressure", folder, CurveOptions())


@pytest.mark.parametrize(
    "options",
    [
        {"points": 1},
        {"point": 5},
        {"temperatures_K": [0]},
        {"temperatures_K": [float("nan")]},
        {"temperature_range_K": [400, 300]},
        {"temperature_range_K": [300, 400], "temperatures_K": [350]},
        {"wavelength_nm": 0.6328},
    ],
)
def test_bad_options_are_refused(options, tmp_path):
    (tmp_path / "curves.yaml").write_text(str(options))
    with pytest.raises(InputError):
        read_record(tmp_path / "curves.yaml", CurveOptions)


def test_one_pass_gives_what_each_effect_gives_alone(argon):
    gas, folder = argon
    effects, options = ("pressure", "dielectric", "kerr"), CurveOptions(points=3)
    run_effects(gas, effects, folder, options)
    together = [rows_in(folder / f"{effect}.csv", term="total") for effect in effects]
    for effect, rows in zip(effects, together, strict=True):
        run_effect(gas, effect, folder, options)
        for row, alone in zip(rows, rows_in(folder / f"{effect}.csv", term="total"), strict=True):
            error = float(row["integration_error"]) + float(alone["integration_error"])
            assert float(row["value"]) == pytest.approx(float(alone["value"]), abs=error)
            assert float(row["uncertainty"] or 0) == pytest.approx(float(alone["uncertainty"] or 0), rel=1e-2)


def test_a_published_set_has_the_errors_of_the_properties_as_in_compute(tmp_path):
    gas = load_gas("N2", measurements=False)
    molecule = replace(gas.molecule, quadrupole=tuple(1.1 * x for x in gas.molecule.quadrupole))
    known = HohlsPotential(0.37, 90)
    gas = replace(gas, parameter_sets={"known": known}, variations=(Variation("quadrupole", molecule),))
    run_effect(gas, "dielectric", fitted(gas, tmp_path), CurveOptions(temperatures_K=(300,)))
    (row,) = rows_in(tmp_path / "N2" / "dielectric.csv", term="total")
    before, after = (
        integrate(System(one), known, [Request("dielectric", 300)])[0].value[0]
        for one in (gas.molecule, molecule)
    )
    assert float(row["uncertainty"]) == pytest.approx(abs(after - before), rel=1e-2)


def test_an_effect_that_one_set_cannot_give_costs_it_no_other(tmp_path):
    needs_gamma = ParameterSet(ARGON, ShortRange(c6_au=64))
    gas = Gas("Ar", replace(load_molecule("Ar"), second_hyperpolarizability=None), (), {"mine": needs_gamma})
    folder = fitted(gas, tmp_path)
    with pytest.warns(VirialflowWarning, match="set 'mine': Ar, dielectric: nothing is computed"):
        run_effects(gas, ["pressure", "dielectric"], folder, CurveOptions(points=2))
    pressure, dielectric = (read_curves(folder, effect) for effect in ("pressure", "dielectric"))
    assert (bool(pressure.sets["mine"].points), pressure.warnings) == (True, ())
    assert (dielectric.sets["mine"].points, len(dielectric.warnings)) == ((), 1)


def test_only_a_users_own_set_of_a_bundled_gas_is_warned_of_aloud(tmp_path):
    gas = load_gas("H2", measurements=False)  # its B_K is too quantal for any set
    gas = replace(
        gas, measurements=(Measurement("kerr", 20, 0, 1, 632.8, status="doubtful"),), bundled_data=True
    )
    folder = fitted(gas, tmp_path)
    with warnings.catch_warnings(action="error"):
        run_effects(gas, ["kerr"], folder, CurveOptions(), ["reference"])
    assert "quantum effects matter" in read_curves(folder, "kerr").shared_warnings[0]
    with pytest.warns(VirialflowWarning, match="'mine'.* quantum effects matter"):
        run_effect(
            replace(gas, parameter_sets={"mine": HohlsPotential(0.29, 37)}), "kerr", folder, CurveOptions()
        )


def test_the_options_load_no_slow_library():
    code = "import sys, virialflow.pipeline.project; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numba", "matplotlib", "pandas", "lmfit"} & set(loaded.split())


def test_a_band_does_not_depend_on_how_cold_the_rest_of_the_grid_is(tmp_path):
    gas = gas_of("N2", HohlsPotential(0.37, 85, 0.3))
    folder, found = fitted(gas, tmp_path, fixed={"d1": 0.3}), []
    for grid in ((70,), (*range(12, 70, 3), 70)):
        run_effect(gas, "pressure", folder, CurveOptions(temperatures_K=grid))
        found.append(float(rows_in(folder / "pressure.csv", temperature_K="70")[0]["uncertainty"]))
    assert found[1] == pytest.approx(found[0], rel=0.02)
