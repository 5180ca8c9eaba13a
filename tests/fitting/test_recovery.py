"""Known parameters come back from synthetic data."""

import math
from dataclasses import replace

import numpy as np
import pytest
from fitting.synthetic import ARGON, TEMPERATURES, gas_of, lennard_jones_b, noisy, rows_of
from scipy.optimize import curve_fit

from virialflow.effects.system import System
from virialflow.errors import VirialflowWarning
from virialflow.files.gases import load_gas
from virialflow.fitting.cross import fit_k12
from virialflow.fitting.options import FitOptions
from virialflow.fitting.predictions import predict
from virialflow.fitting.stages import compare_walls, fit, fit_pressure
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import PairParameters, ParameterSet

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
QUICK = FitOptions(starts=4)


def assert_near(fitted, truth, share=1e-3):
    for name in ("r0_nm", "epsilon_K", "repulsion_exponent"):
        assert getattr(fitted, name) == pytest.approx(getattr(truth, name), rel=share)
    assert (fitted.d1, fitted.d2) == pytest.approx((truth.d1, truth.d2), abs=share)


@pytest.mark.parametrize("scale", [0.7, 5.0])
def test_an_atom_and_its_covariance_match_a_fit_of_the_closed_form(scale):
    gas = gas_of()
    gas = replace(gas, measurements=noisy(gas.measurements, scale=scale))
    values, errors = np.transpose([(row.value, row.uncertainty) for row in gas.measurements])
    best, covariance = curve_fit(
        lennard_jones_b, TEMPERATURES, values, (0.3, 100), errors, absolute_sigma=scale < 1
    )
    fitted = fit_pressure(gas, QUICK).pressure
    assert [estimate.value for estimate in fitted.estimates] == pytest.approx(best, rel=2e-5)
    assert fitted.covariance.matrix == pytest.approx(covariance, rel=2e-3)
    assert fitted.degrees_of_freedom == (None if scale < 1 else 10)


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("CO2", HohlsPotential(0.40, 190.0, 0.22)),
        ("CHF3", HohlsPotential(0.46, 175.0, -0.08)),
        ("C2H4", HohlsPotential(0.43, 195.0, 0.12, 0.05)),
    ],
)
def test_the_joint_fit_recovers_the_shape(name, truth):
    gas = gas_of(name, truth, ("pressure", "dielectric", "kerr"), temperatures=np.linspace(220, 420, 6))
    result = fit(gas, QUICK)
    assert_near(result.joint.parameters, truth, 3e-3)
    assert result.joint.score == pytest.approx(1, abs=2e-3)
    assert {effect.verdict for effect in result.joint.agreements} == {"explained"}


def test_acoustic_data_alone_fix_the_parameters():
    with pytest.warns(VirialflowWarning, match="no usable B"):
        result = fit(gas_of(effects=("acoustic",)), QUICK)
    assert result.pressure is None
    assert_near(result.joint.parameters, ARGON)


def test_the_quantum_option_recovers_neon_where_the_classical_fit_does_not():
    neon = HohlsPotential(0.276, 36.7)
    gas = gas_of("Ne", neon, quantum=True, temperatures=np.geomspace(35, 400, 10))
    assert_near(fit_pressure(gas, replace(QUICK, quantum=True)).pressure.parameters, neon)
    assert fit_pressure(gas, QUICK).pressure.parameters.epsilon_K < 0.99 * neon.epsilon_K


def test_the_exponent_is_recovered_fixed_or_fitted():
    truth = HohlsPotential(0.40, 280.0, repulsion_exponent=18.0)
    gas = gas_of("Xe", truth, temperatures=np.geomspace(170, 1000, 12))
    walls = compare_walls(gas, QUICK)
    assert_near(walls.free.parameters, truth, 3e-3)
    assert walls.free.chi2 < 0.01 < 10 < walls.twelve.chi2
    assert_near(fit_pressure(gas, replace(QUICK, repulsion_exponent=18)).pressure.parameters, truth)


def test_rows_without_uncertainties_are_fitted_by_their_scatter():
    gas = gas_of()
    rows = noisy(gas.measurements)
    bare = replace(gas, measurements=tuple(replace(row, uncertainty=None) for row in rows))
    best, covariance = curve_fit(lennard_jones_b, TEMPERATURES, [row.value for row in rows], (0.3, 100))
    with pytest.warns(VirialflowWarning, match="no pressure row has an uncertainty"):
        fitted = fit_pressure(bare, QUICK).pressure
    assert [estimate.value for estimate in fitted.estimates] == pytest.approx(best, rel=1e-4)
    assert fitted.covariance.matrix == pytest.approx(covariance, rel=1e-2)


def test_the_robust_loss_sets_outliers_aside_and_lists_them():
    gas = gas_of()
    rows = list(gas.measurements)
    rows[7] = replace(rows[7], value=rows[7].value + 20, source="stray")
    gas = replace(gas, measurements=tuple(rows))
    robust = fit_pressure(gas, replace(QUICK, robust=True)).pressure
    assert_near(robust.parameters, ARGON, 3e-4)
    assert [outlier.measurement for outlier in robust.outliers] == ["stray"]
    assert fit_pressure(gas, QUICK).pressure.parameters.r0_nm > 1.01 * ARGON.r0_nm
    assert_near(fit_pressure(gas, replace(QUICK, exclude_sources=("Stray",))).pressure.parameters, ARGON)


def test_fixed_and_bounded_parameters_are_kept_to():
    gas = gas_of()
    held = fit_pressure(gas, replace(QUICK, fixed={"r0_nm": 0.35})).pressure
    assert (held.parameters.r0_nm, [e.name for e in held.estimates]) == (0.35, ["epsilon_K"])
    with pytest.warns(VirialflowWarning, match="r0_nm is at its bound"):
        bounded = fit_pressure(gas, replace(QUICK, bounds={"r0_nm": (0.35, 0.5)})).pressure
    assert bounded.status == "at a bound"
    assert_near(bounded.parameters, held.parameters, 1e-4)
    nothing_free = fit(gas, replace(QUICK, fixed={"r0_nm": 0.3405, "epsilon_K": 119.8})).joint
    assert (nothing_free.estimates, nothing_free.score) == ((), pytest.approx(1, abs=1e-3))


def test_an_effect_that_is_left_out_is_predicted_unless_it_is_wrong():
    gas = gas_of(effects=("pressure", "dielectric", "refractivity"))
    rows = [replace(r, value=1.5 * r.value) if r.effect == "refractivity" else r for r in gas.measurements]
    gas = replace(gas, measurements=tuple(rows))
    predictions = {one.effect: one for one in predict(gas, fit(gas, QUICK))}
    assert predictions["dielectric"].predicted.verdict == "explained"
    assert predictions["refractivity"].predicted.verdict == "not explained"
    assert_near(predictions["refractivity"].parameters, ARGON)
    truth = [row.value / 1.5 for row in rows if row.effect == "refractivity"]
    assert predictions["refractivity"].values == pytest.approx(truth, rel=2e-3)


def test_k12_and_its_error_match_the_closed_form():
    gases, krypton = (load_gas("Ar"), load_gas("Kr")), HohlsPotential(0.365, 168.0)
    system = System(gases[0].molecule, gases[1].molecule)
    rows = noisy(rows_of(system, PairParameters(ARGON, krypton, 0.03)), scale=0.5)
    values, errors = np.transpose([(row.value, row.uncertainty) for row in rows])

    def b12(temperature_K, k12):
        return lennard_jones_b(temperature_K, (0.3405 + 0.365) / 2, (1 - k12) * math.sqrt(119.8 * 168))

    (best,), ((variance,),) = curve_fit(b12, TEMPERATURES, values, (0.0,), errors, absolute_sigma=True)
    result = fit_k12(gases, (ParameterSet(ARGON), ParameterSet(krypton)), rows)
    assert result.parameters.k12 == pytest.approx(best, abs=2e-5)
    assert result.standard_error == pytest.approx(math.sqrt(variance), rel=1e-2)
    assert (result.pure_error, result.without.verdict) == (0, "not explained")


def test_k12_takes_up_the_error_of_a_pure_well_depth():
    argon, krypton = gas_of(share=0.02), HohlsPotential(0.365, 168.0)
    fitted = fit_pressure(argon, replace(QUICK, fixed={"r0_nm": ARGON.r0_nm})).pressure
    gases = (load_gas("Kr"), argon)
    rows = rows_of(System(gases[0].molecule, argon.molecule), PairParameters(krypton, ARGON))
    expected = fitted.estimates[0].standard_error / (2 * ARGON.epsilon_K)
    assert fit_k12(gases, (ParameterSet(krypton), fitted), rows).pure_error == pytest.approx(
        expected, rel=1e-2
    )
