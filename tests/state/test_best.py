"""The set `best`, with the third virial coefficient and fitted k₁₂, against reference equations."""

from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.constants import R

import virialflow as vf
from virialflow.files.bundled_facts import bundled_cross

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")


@pytest.fixture(scope="module")
def air():
    return vf.state(
        vf.Species("air", "best"), [320, 288.15], [5e6, 101325], wavelength_nm=633, tolerance=3e-3
    )


@pytest.mark.parametrize(("gas", "fluid"), [("Ar", "Argon"), ("N2", "Nitrogen"), ("CH4", "Methane")])
def test_a_pure_gas_at_five_megapascals(gas, fluid):
    def reference(key, pressure=5e6):
        return PropsSI(key, "T", 320, "P", pressure, fluid)

    state = vf.state(vf.Species(gas, "best"), 320, 5e6, tolerance=3e-3)
    assert state["density"].set == "reference"
    assert state["density"].value == pytest.approx(reference("Dmass"), rel=1.5e-3)
    assert state["speed_of_sound"].value == pytest.approx(reference("A"), rel=1.5e-3)
    assert state["residual_enthalpy"].value == pytest.approx(reference("Hmolar_residual"), rel=0.015)
    entropy = reference("Smolar") - reference("Smolar", 5) + R * np.log(1e6)
    assert state["residual_entropy"].value == pytest.approx(entropy, rel=0.015)


def test_the_density_of_air(air):
    assert air["density"].gas == "air"
    assert air["density"].value[0] == pytest.approx(PropsSI("Dmass", "T", 320, "P", 5e6, "Air"), rel=1.5e-3)


def test_the_refractivity_of_air_is_ciddors(air):
    """His standard air is dry, at 15 °C and 101325 Pa (Appl. Opt. 35, 1566, eqs. 1 and 2)."""
    sigma_squared = 0.633**-2
    standard = 1e-8 * (5792105 / (238.0185 - sigma_squared) + 167917 / (57.362 - sigma_squared))
    assert air["refractivity"].value[1] == pytest.approx(standard * (1 + 0.534e-6 * (400 - 450)), rel=3e-4)


def test_the_uncertainty_of_c_from_a_fitted_set_covers_its_miss():
    c = vf.compute(vf.Species("SF6", "extended"), 300, "third_pressure", tolerance=1e-3)["third_pressure"]
    miss = abs(c.value - 1e12 * PropsSI("Cvirial", "T", 300, "Dmolar", 1e-6, "SF6"))
    assert c.set == "extended"
    assert c.uncertainty / 2 < miss < 2 * c.uncertainty


def test_two_isotopes_need_no_k12():
    b = vf.compute(vf.Pair(vf.Species("He3", "best"), vf.Species("He", "best")), 20, "pressure")["pressure"]
    assert 0 < b.uncertainty < 0.02


def test_a_fitted_k12_far_from_its_data_gets_a_warning():
    with pytest.warns(vf.VirialflowWarning, match="k12 of N2-He is extrapolated"):
        vf.compute(vf.Mixture("N2=0.5,He=0.5", "best"), 3000, "pressure")


def test_best_takes_k12_from_the_bundled_measurements_unless_one_is_given():
    def cross(name, **k12):
        pair = vf.Pair(vf.Species("O2", name), vf.Species("H2O", name), **k12)
        return vf.compute(pair, row.temperature_K, "pressure")["pressure"]

    row = min(
        bundled_cross(vf.load_gas("H2O"), vf.load_gas("O2")), key=lambda one: abs(one.temperature_K - 300)
    )
    fitted, zero, unknown = cross("best"), cross("best", k12=0), cross("atoms")
    assert zero.value == unknown.value
    assert abs(fitted.value - row.value) < abs(zero.value - row.value) / 3
    assert abs(unknown.value - row.value) < 2 * unknown.uncertainty
    assert zero.uncertainty < unknown.uncertainty / 3


def test_the_uncertainty_of_a_pair_covers_what_its_k12_misses():
    gases = [vf.load_gas(name) for name in ("Ar", "He")]
    data = bundled_cross(*gases)
    own = (replace(gas, parameter_sets={"best": gas.sets["reference"]}) for gas in gases)  # gets the stand-in
    pair = vf.Pair(*(vf.Species(gas, "best") for gas in own))
    with pytest.warns(vf.VirialflowWarning, match="the uncertainty includes the miss"):
        b = vf.compute(pair, [row.temperature_K for row in data], "pressure")["pressure"]
    misses = (b.value - [row.value for row in data]) / b.uncertainty
    assert 0.7 < np.sqrt(np.mean(misses**2)) < 1.05


def test_a_fitted_k12_is_kept_and_a_broken_file_is_passed_over(tmp_path, monkeypatch):
    def cross():
        pair = vf.Pair(vf.Species("N2", "best"), vf.Species("He", "best"))
        return vf.compute(pair, 300, "pressure").rows()

    monkeypatch.setattr("virialflow.api.unlike._shipped_k12", lambda *_: None)
    monkeypatch.setenv("VIRIALFLOW_CACHE", str(tmp_path))
    fresh, (kept,) = cross(), tmp_path.glob("k12-*.json")
    kept.write_text("[")
    assert cross() == fresh
    monkeypatch.setattr("virialflow.api.unlike.fitted_binary", None)
    assert cross() == fresh


def test_the_speed_of_sound_is_as_uncertain_as_the_heat_capacity_makes_it():
    """In an ideal gas w² ∝ Cp/Cv, so δw/w = R δCp/(2 Cp Cv). Nitrogen has Cp = 3.503 R; argon's is exact."""
    nitrogen, argon = (
        vf.state(vf.Species(gas, "best"), 300, 100.0)["speed_of_sound"] for gas in ("N2", "Ar")
    )
    assert nitrogen.uncertainty / nitrogen.value == pytest.approx(
        0.002 * 1.003 / (2 * 3.503 * 2.503), rel=0.01
    )
    assert argon.uncertainty / argon.value < 1e-7
