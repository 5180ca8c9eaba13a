"""The set `extended`: its weights, its priors, and what it does with the bundled data."""

from dataclasses import replace

import numpy as np
import pytest
from fitting.synthetic import gas_of, rows_of
from hypothesis import given
from hypothesis import strategies as st

from virialflow.effects.system import System
from virialflow.files.gases import load_gas
from virialflow.fitting.options import FitOptions
from virialflow.fitting.predictions import predict
from virialflow.fitting.problems import mandel_paule
from virialflow.fitting.set_table import SET_TABLE
from virialflow.fitting.stages import fit, fit_set, fitted_names

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
MODEL = SET_TABLE["extended"].model(load_gas("Ar", measurements=False))
TRUTH = MODEL.start.with_values(
    {
        "r0_nm": 0.335,
        "epsilon_K": 150.0,
        "repulsion_exponent": 16.0,
        "overlap": -0.2,
        "overlap_anisotropy": -1.5,
    }
)


@pytest.fixture(scope="module")
def argon():
    return gas_of("Ar", TRUTH, ("pressure", "dielectric", "refractivity", "scattering"), share=1e-3)


@given(st.lists(st.floats(-5, 5), min_size=2, max_size=8), st.floats(0.1, 2))
def test_with_equal_uncertainties_mandel_paule_is_the_excess_of_the_sample_variance(values, uncertainty):
    same = np.ones(len(values))
    variance = mandel_paule(300 * same, np.array(values), uncertainty * same, 1)
    assert variance == pytest.approx(max(np.var(values, ddof=1) - uncertainty**2, 0), abs=1e-7)


def test_a_slope_in_temperature_is_no_scatter():
    temperatures = np.array([200.0, 250, 300, 400])
    assert mandel_paule(temperatures, 1e4 / temperatures, np.full(4, 0.01), 1) == 0


def test_known_parameters_come_back_and_predict_what_was_left_out(argon):
    result = fit(argon, only=["extended"])
    fitted = result.sets["extended"]
    for estimate in fitted.estimates:
        assert estimate.value == pytest.approx(TRUTH.values[estimate.name], abs=estimate.standard_error / 2)
    assert fitted.parameters.calibrated_on == fitted.fitted_to
    (refractivity,) = (one for one in predict(argon, result) if one.effect == "refractivity")
    truth = [row.value for row in argon.measurements if row.effect == "refractivity"]
    assert (refractivity.set, refractivity.values) == ("extended", pytest.approx(truth, abs=0.01))


def test_a_parameter_that_no_row_depends_on_keeps_the_prior_that_the_options_give():
    fitted = fit_set(gas_of(), "extended", FitOptions(priors={"overlap": (-0.4, 0.05)}))
    overlap = fitted.estimate("overlap")
    assert (overlap.value, overlap.standard_error) == pytest.approx((-0.4, 0.05), rel=1e-3)
    assert overlap.interval_68 == pytest.approx((-0.45, -0.35), rel=1e-2)


@pytest.mark.parametrize("factor", [0.3, 3.0])
def test_one_wrong_datum_is_not_bought_with_b(argon, factor):
    (datum,) = rows_of(System(argon.molecule), TRUTH, "kerr", [300.0], share=1e-3)
    wrong = replace(datum, value=factor * datum.value)
    fitted = fit_set(replace(argon, measurements=(*argon.measurements, wrong)), "extended")
    assert fitted.agreements[0].chi2_per_point < 0.5
    assert fitted.parameters.values["r0_nm"] == pytest.approx(0.335, rel=0.01)


@pytest.mark.parametrize("name", ["Xe", "SF6", "CH3Cl"])
def test_it_keeps_the_b_that_joint_gives_up_with_a_physical_size(name):
    fitted = fit_set(replace(load_gas(name), variations=()), "extended")
    assert fitted.agreements[0].verdict == "explained"
    assert fitted.parameters.values["r0_nm"] < {"Xe": 0.42, "SF6": 0.56, "CH3Cl": 0.49}[name]


def test_it_is_fitted_only_when_asked_and_an_own_set_of_its_name_wins():
    gas, asked = gas_of(), FitOptions(extra_sets=("extended", "reference"))
    assert fitted_names(gas) == ["pressure", "joint"]
    assert list(fit(gas, asked).sets) == fitted_names(gas, asked) == ["pressure", "joint", "extended"]
    assert "extended" not in fitted_names(replace(gas, parameter_sets={"extended": TRUTH}), asked)
