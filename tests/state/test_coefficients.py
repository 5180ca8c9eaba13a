"""Mixtures, characteristic temperatures and bands, against independent routes to the same numbers."""

from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.constants import R

import virialflow as vf
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.integrands import light_scattered
from virialflow.effects.system import System
from virialflow.files.fits import read_fit
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
AR = vf.Species("Ar", vf.Parameters(0.3405, 119.8))
XE = vf.Species("Xe", vf.Parameters(0.41, 221))
CO2 = vf.Species("CO2", "hohls-1")


def values(subject, effects, temperature=300, **options):
    return np.array([one.value[0] for one in vf.compute(subject, temperature, effects, **options).values()])


def test_characteristic_temperatures_of_lennard_jones():
    found = vf.compute(AR, effects=["inversion_temperature", "boyle_temperature"], tolerance=1e-7)
    for name, reduced in (("boyle_temperature", 3.417928023), ("inversion_temperature", 6.430798472)):
        assert abs(found[name].value[0] - reduced * 119.8) <= found[name].integration_error[0] + 1e-7 < 1e-3


def test_a_zero_outside_the_search_is_refused():
    with pytest.raises(vf.InputError, match="no inversion_temperature"):
        vf.compute(vf.Species("Ar", vf.Parameters(0.3, 9000)), effects="inversion_temperature")


def test_joule_thomson_coefficient_of_nitrogen(nitrogen):
    reference = 1e6 * PropsSI("d(T)/d(P)|H", "T", 300, "P", 100, "Nitrogen")
    assert values(nitrogen, "joule_thomson") == pytest.approx(reference, rel=0.02)


def test_uncertainty_of_the_boyle_temperature_is_that_of_b_over_its_slope(argon):
    boyle = vf.compute(argon, effects="boyle_temperature")["boyle_temperature"]
    there = vf.compute(argon, boyle.value, ["pressure", "dB_dT"])
    assert boyle.uncertainty == pytest.approx(there["pressure"].uncertainty / there["dB_dT"].value, rel=0.05)


def test_uncertainty_of_b_follows_from_the_covariance_and_analytic_derivatives(argon, fits):
    fitted = read_fit(fits / "Ar" / "fit.json").pressure
    system, request = System(vf.load_gas("Ar").molecule), Request("pressure", [150, 400])
    (b,) = integrate(system, fitted.parameters, [request], gradient=["r0_nm", "epsilon_K"])
    found = vf.compute(argon, [150, 400], "pressure")["pressure"]
    of_fit = [row["contribution"] for row in found.budget().rows() if row["kind"] == "fit"]
    assert of_fit == pytest.approx(fitted.covariance.propagate(b.gradient), rel=1e-3)


def test_a_published_set_has_the_uncertainty_of_the_properties_only():
    gas = vf.load_gas("Ar")
    larger = replace(
        gas.molecule, static_polarizability=tuple(1.001 * a for a in gas.molecule.static_polarizability)
    )
    variation = replace(vf.load_gas("SO2").variations[0], molecule=larger)
    with pytest.warns(vf.VirialflowWarning, match="has no errors"):
        found = vf.compute(
            replace(AR, gas=replace(gas, variations=(variation,))), 300, "dielectric", first=True
        )
    relative = {name: one.uncertainty[0] / one.value[0] for name, one in found.items()}
    assert relative == pytest.approx({"A_eps": 1e-3, "dielectric": 3e-3}, rel=0.03)  # B_ε goes as α³
    assert vf.compute(AR, 300, "dielectric")["dielectric"].uncertainty is None


@settings(max_examples=8)
@given(st.floats(0, 1), st.floats(-0.2, 0.2))
def test_the_order_of_a_mixture_does_not_matter(fraction, k12):
    effects = [*FIVE_EFFECTS, "acoustic", "joule_thomson"]
    one = values(vf.Pair(AR, XE, fraction=fraction, k12=k12), effects, first=True)
    other = values(vf.Pair(XE, AR, fraction=1 - fraction, k12=k12), effects, first=True)
    assert one == pytest.approx(other, rel=1e-4, abs=1e-12)


def test_a_gas_mixed_with_itself_or_with_nothing_is_the_pure_gas(nitrogen):
    pure = vf.compute(nitrogen, 300, first=True)
    for mixture in (vf.Pair(nitrogen, nitrogen, fraction=0.3), vf.Pair(AR, nitrogen, fraction=1)):
        for name, one in vf.compute(mixture, 300, first=True, wavelength_nm=632.8).items():
            assert one.value == pytest.approx(pure[name].value, rel=1e-3)
            if name in FIVE_EFFECTS:
                assert one.uncertainty == pytest.approx(pure[name].uncertainty, rel=0.02)


def test_b_rho_of_a_mixture_is_the_slope_of_a_ratio():
    """Take each pair's depolarized and polarized light from its terms, mix those, and only then divide."""
    x, molecules = 0.3, [vf.load_gas(name).molecule for name in ("Ar", "CO2")]
    light, carbon = np.zeros(2), vf.compute(CO2, 300, "scattering")["scattering"]
    cross = vf.compute(vf.Pair(AR, CO2), 300, "scattering", wavelength_nm=632.8)["scattering"]
    for weight, result, shares in ((x**2, carbon, (0, 1)), (2 * x * (1 - x), cross, (0.5, 0.5))):
        n0, d0 = light_scattered(tuple(zip(molecules, shares, strict=True)), 632.8)
        a = sum(value[0] for name, value in result.terms.items() if name[0] == "a")
        n = d0 * (a + result.terms.get("G", [0])[0] / (1 - 4 * n0 / d0 / 3))
        light += weight * np.array([n, (n - d0 * result.value[0]) * d0 / n0])
    _, squared = light_scattered(((molecules[0], 1),), 632.8)
    b, b_rho, b_r, a_r = values(AR, ["pressure", "scattering", "refractivity", "A_R"], wavelength_nm=632.8)
    light += (1 - x) ** 2 * squared * np.array([b_rho, 4 * b_rho / 3 - 2 * b + 4 * b_r / a_r])
    n0, d0 = light_scattered(tuple(zip(molecules, (1 - x, x), strict=True)), 632.8)
    slope = ((n0 + 1e-9 * light[0]) / (d0 + 1e-9 * light[1]) - n0 / d0) / 1e-9

    (found,) = values(vf.Pair(AR, CO2, fraction=x), "scattering", wavelength_nm=632.8)
    assert found == pytest.approx(slope, rel=1e-4)
    naive = (1 - x) ** 2 * b_rho + 2 * x * (1 - x) * cross.value[0] + x**2 * carbon.value[0]
    assert abs(naive / found - 1) > 0.01


def test_acoustic_coefficient_of_a_mixture_uses_its_own_heat_capacity():
    mixture, step = vf.Pair(AR, CO2, fraction=0.4), 2.0
    below, b, above = vf.compute(mixture, [300 - step, 300, 300 + step], "pressure")["pressure"].value
    slope, curvature = (above - below) / (2 * step), (above - 2 * b + below) / step**2
    cp = 0.6 * 2.5 + 0.4 * 4.4772
    gamma = cp / (cp - 1)
    acoustic = 2 * b + 2 * (gamma - 1) * 300 * slope + (gamma - 1) ** 2 / gamma * 300**2 * curvature
    expected = [acoustic, (300 * slope - b) / (cp * R)]
    assert values(mixture, ["acoustic", "joule_thomson"]) == pytest.approx(expected, rel=1e-3)


def test_k12_scales_the_well_depth_and_carries_its_uncertainty():
    def plain(k12):
        parameters = vf.Parameters((0.3405 + 0.41) / 2, (1 - k12) * (119.8 * 221) ** 0.5)
        return values(vf.Species("Ar", parameters), "pressure")

    found = vf.compute(vf.Pair(AR, XE, k12=0.05, k12_uncertainty=0.01), 300, "pressure")["pressure"]
    assert found.value == pytest.approx(plain(0.05), rel=1e-4)
    of_k12 = [row["contribution"] for row in found.budget().rows() if row["kind"] == "k12"]
    assert of_k12 == pytest.approx((plain(0.06) - plain(0.04)) / 2, rel=1e-2)
