"""A gas at given conditions, against CoolProp, Egan and Yang, and the dilute limits."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import Boltzmann, R, epsilon_0

import virialflow as vf
from virialflow.isotherms.paper import printed

STATIC_WATER = Path(__file__).parents[1] / "data" / "static-water.yaml"
pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
CO2 = vf.Species("CO2", "hohls-1")
FLUIDS = {"Ar": ("argon", "Argon"), "N2": ("nitrogen", "Nitrogen")}


@pytest.mark.parametrize("gas", FLUIDS)
@pytest.mark.parametrize(("pressure", "within"), [(1e5, 3e-5), (1e6, 4e-4)])
def test_density_and_speed_of_sound_match_coolprop(request, gas, pressure, within):
    fixture, fluid = FLUIDS[gas]
    temperatures = [300, 350, 400]
    found = vf.state(request.getfixturevalue(fixture), temperatures, pressure)
    for name, key in (("molar_density", "Dmolar"), ("density", "Dmass"), ("speed_of_sound", "A")):
        reference = PropsSI(key, "T", temperatures, "P", pressure, fluid)
        assert found[name].value == pytest.approx(reference, rel=within + 3e-5 * (name == "density"))


def test_a_mixture_matches_coolprop(nitrogen):
    found = vf.state(vf.Pair(nitrogen, CO2, fraction=0.2), 320, 1e6)
    for name, key in (("density", "Dmass"), ("speed_of_sound", "A")):
        reference = PropsSI(key, "T", 320, "P", 1e6, "Nitrogen[0.8]&CO2[0.2]")
        assert found[name].value == pytest.approx(reference, rel=1e-3)


@pytest.mark.parametrize(("gas", "within"), [("Ar", 8e-5), ("N2", 1.8e-4)])
def test_refractivity_matches_egan_and_yang(request, gas, within):
    species, paper, pressures = request.getfixturevalue(FLUIDS[gas][0]), printed(gas), [1e5, 5e5]
    for temperature, b, _ in paper.table_5[::3]:
        reference, optics = paper.refractivity(pressures, temperature), paper.optics(temperature)
        model = vf.state(species, temperature, pressures)["refractivity"]
        assert model.value == pytest.approx(reference, rel=within)
        measured = {"B": b, "A_R": float(optics.a_cm3_mol), "B_R": float(optics.b_cm6_mol2)}
        found = vf.state(species, temperature, pressures, measured=measured)["refractivity"]
        assert np.all(np.abs(found.value - reference) < 1.5 * found.truncation + 1e-6 * reference)


def without_gamma(name, parameters):
    gas = vf.load_gas(name)
    molecule = replace(gas.molecule, second_hyperpolarizability=None)
    return vf.Species(replace(gas, molecule=molecule, variations=()), parameters)


def test_dilute_limits():
    """n − 1 = Nα/2ε₀, and Langevin's n∥ − n⊥ = N Δα Δa E²/30ε₀kT."""
    found, molecule = vf.state(without_gamma("CO2", "hohls-1"), 300, 1.0), vf.load_gas("CO2").molecule
    number = 1 / (Boltzmann * 300)
    light, static = np.array(molecule.optical().polarizability), np.array(molecule.static_polarizability)
    kappa = np.ptp(light) / light.sum()
    expected = {
        "refractivity": number * light.mean() / (2 * epsilon_0),
        "kerr_constant": number
        * np.ptp(light)
        * np.ptp(static)
        / (30 * epsilon_0 * Boltzmann * 300)
        / 632.8e-9,
        "depolarization_ratio": 3 * kappa**2 / (5 + 4 * kappa**2),
    }
    assert {name: found[name].value[0] for name in expected} == pytest.approx(expected, rel=1e-6, abs=0)
    assert found["permittivity"].value - 1 == pytest.approx(number * static.mean() / epsilon_0, rel=1e-6)


@given(st.floats(1e3, 3e6), st.sampled_from(["refractivity", "permittivity"]))
def test_a_reading_inverts_to_its_pressure(pressure, kind):
    reading = vf.state(CO2, 320, pressure)[kind].value
    assert vf.state(CO2, 320, **{kind: reading})["pressure"].value == pytest.approx(pressure, rel=1e-9)


def test_measured_uncertainties_add_in_quadrature():
    measured = {"B": (-120.0, 5.0), "A_R": (6.6, 0.001), "B_R": 0.0}
    found = vf.state(CO2, 300, refractivity=4e-4, reading_uncertainty=1e-7, measured=measured)["pressure"]
    relative = np.linalg.norm([1e-7 / 4e-4, 0.001 / 6.6, 5e-6 * found.value[0] / (R * 300)])
    assert found.uncertainty / found.value == pytest.approx(relative, rel=0.01)


def test_a_pressure_that_rests_on_an_assumed_uncertainty_of_a_polarizability_says_so():
    with pytest.warns(vf.VirialflowWarning, match="the uncertainty of A_R is only assumed"):
        assert "A_eps and A_R" in vf.state(CO2, 300, refractivity=4e-4).caveat
    assert not vf.state(CO2, 300, 1e5, measured={"A_R": (6.6, 0.001), "A_eps": (7.3, 0.01)}).caveat


def test_the_uncertainty_of_b_reaches_the_density(argon):
    b = vf.compute(argon, 300, "pressure")["pressure"]
    density = vf.state(argon, 300, 1e5)["molar_density"]
    assert density.uncertainty == pytest.approx(1e-6 * b.uncertainty * density.value**2, rel=0.01)


@pytest.mark.parametrize(
    ("temperature", "pressure", "expected"),
    [(300, 1e5, set()), (400, 3e6, {"no longer holds"}), (220, 7e5, {"no longer holds", "may condense"})],
)
def test_warnings_where_the_expansion_fails(temperature, pressure, expected):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        vf.state(CO2, temperature, pressure)
    said = " ".join(str(one.message) for one in caught)
    assert {words for words in ("no longer holds", "may condense", "no root") if words in said} == expected


def test_a_state_without_a_root_is_empty_or_refused():
    with pytest.warns(vf.VirialflowWarning, match="no root"):
        assert np.isnan(vf.state(CO2, 300, [1e5, 2e7])["density"].value).tolist() == [False, True]
    for reading in ({"pressure_Pa": 2e7}, {"refractivity": 0.2}):
        with pytest.raises(vf.InputError, match="no root"):
            vf.state(CO2, 300, **reading)


def test_an_atom_has_a_kerr_constant_only_with_its_hyperpolarizability():
    argon = without_gamma("Ar", vf.Parameters(0.34, 120))
    with pytest.warns(vf.VirialflowWarning, match="left out molar_kerr_constant, kerr_constant"):
        assert "kerr_constant" not in vf.state(argon, 300, 1e5)
    found = vf.state(argon, 300, 1e3, measured={"A_K": 0.6})
    assert found["molar_kerr_constant"].value == pytest.approx(0.6e-27, rel=1e-4, abs=0)


def test_measured_coefficients_stand_in_for_a_missing_polarizability():
    water = vf.Species(STATIC_WATER, vf.Parameters(0.29, 200))
    with pytest.raises(vf.InputError, match="measured A_R"):
        vf.state(water, 500, refractivity=4e-4)
    found = vf.state(water, 500, refractivity=4e-6, measured={"A_R": 7.2, "B_R": 4.0})
    assert found["pressure"].value == pytest.approx(2 / 3 * 4e-6 * R * 500 / 7.2e-6, rel=1e-4)
