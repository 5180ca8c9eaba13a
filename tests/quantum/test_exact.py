"""B(T) to all orders in ħ, against published values, closed forms and a plain diagonalisation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.constants import N_A, hbar, k, pi

from virialflow.effects.system import System
from virialflow.errors import held_warnings
from virialflow.files.gases import load_gas
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.quantum import all_orders
from virialflow.integration.quantum.all_orders import IsotropicPart
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate, resolve_pair
from virialflow.potentials.function import potential_from
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import PairParameters

HE, H2, AR = (load_gas(name).molecule for name in ("He", "H2", "Ar"))
HELIUM, HYDROGEN = HohlsPotential(0.264, 10.9), HohlsPotential(0.296, 36.7, 0.1)

# T, B, T dB/dT and T² d²B/dT², summed from the phase shifts of Garberoglio et al. (NIST, mds2-3802)
PUBLISHED = {
    "He": [
        (1, -475.697206, 670.284984, -1793.712360),
        (2, -194.369032, 233.374618, -542.874432),
        (4, -85.055524, 104.256203, -213.986036),
        (10, -23.123062, 41.020085, -82.473579),
        (20, -2.745383, 20.075700, -41.443384),
        (50, 8.751086, 6.843824, -16.088725),
        (100, 11.675048, 2.090648, -6.998566),
        (273.16, 11.928088, -1.077099, -0.748414),
        (1000, 9.550472, -2.255590, 1.992370),
    ],
    "He3": [
        (1, -236.370138, 173.568241, -216.714936),
        (2, -130.870373, 126.321344, -208.293668),
        (4, -62.305744, 73.725154, -137.623677),
        (10, -16.197500, 32.144797, -62.154801),
        (20, 0.107077, 16.427076, -33.129472),
        (50, 9.634134, 5.713467, -13.511199),
        (100, 12.038785, 1.625493, -5.937515),
        (273.16, 12.028842, -1.205720, -0.455542),
        (1000, 9.569682, -2.280133, 2.048289),
    ],
}


def quantum_b(molecule, parameters, temperatures, effect="pressure", tolerance=1e-4, partner=None):
    system = System(molecule, partner, quantum=True)
    return integrate(system, parameters, [Request(effect, temperatures)], tolerance)[0]


def on_grid(molecule, temperatures, radial=28, effect="pressure"):
    system, requests = System(molecule, quantum=True), [Request(effect, temperatures)]
    return lambda given, *gradient: engine_for(resolve_pair(system, given), requests).totals(
        Grid(12, radial), *gradient
    )


def kinetic(molecule):
    """ħ²/mk in K nm²."""
    return hbar**2 * N_A / (molecule.molar_mass_g_mol * 1e-3 * k) * 1e18


@pytest.mark.parametrize("isotope", PUBLISHED)
def test_helium_from_one_kelvin(isotope):
    gas, (t, *expected) = load_gas(isotope), np.transpose(PUBLISHED[isotope])
    for power, effect in enumerate(("pressure", "dB_dT", "d2B_dT2")):
        with held_warnings() as said:
            result = quantum_b(gas.molecule, gas.parameter_sets["reference"], t, effect)
        assert not said
        assert result.value * t**power == pytest.approx(expected[power], rel=2e-4, abs=0.002)
        assert list(result.terms) == [
            "classical",
            "quantum_translation",
            "quantum_higher_orders",
            "quantum_exchange",
        ]
        assert sum(term.value for term in result.terms.values()) == pytest.approx(result.value, rel=1e-6)


def test_hard_spheres_follow_the_series_in_the_wavelength():
    """Uhlenbeck and Beth's first term, and those of Handelsman and Keller and of Hill."""
    t, spheres = np.array([300.0, 1000.0]), potential_from(lambda r, d=0.3: np.where(r < d, np.inf, 0.0))
    x = np.sqrt(2 * pi * kinetic(AR) / t) / 0.3
    covolume = 2 * pi / 3 * N_A * 0.3e-7**3
    values, slopes = on_grid(AR, t, 40)(spheres, ["d"])
    assert values / covolume == pytest.approx(
        1 + 3 * x / 8**0.5 + x**2 / pi + x**3 / (512**0.5 * pi), rel=2e-5
    )
    assert 0.3 * slopes[:, 0] / covolume == pytest.approx(3 + 6 * x / 8**0.5 + x**2 / pi, rel=2e-4)


@pytest.mark.parametrize(("spin", "factor"), [(None, 0), (0, 1), (0.5, -1 / 2), (1, 1 / 3)])
def test_against_a_diagonalisation_in_sine_waves(spin, factor):
    """A well with bound states, each partial wave in full, and no contour."""
    molecule, t, length, size = replace(HE, nuclear_spin=spin), 5.0, 3.5, 250

    def morse(r):
        return 60 * np.exp(-16 * (r - 0.3)) * (np.exp(-16 * (r - 0.3)) - 2)

    n = np.arange(1, size)
    r, sines = n * length / size, np.sin(np.outer(n, n) * pi / size) * (2 / size) ** 0.5
    free, total = sines * kinetic(HE) * (n * pi / length) ** 2 @ sines, factor / 8
    for wave in range(25):
        alone = free + np.diag(kinetic(HE) * wave * (wave + 1) / r**2)
        traces = [np.exp(-np.linalg.eigvalsh(h) / t).sum() for h in (alone + np.diag(morse(r)), alone)]
        total += (2 * wave + 1) * (1 + factor * (-1) ** wave) * (traces[0] - traces[1])
    expected = -N_A * 1e-21 / 2 * (4 * pi * kinetic(HE) / t) ** 1.5 * total
    assert quantum_b(molecule, potential_from(morse), t).value == pytest.approx(expected, rel=1e-4)


def test_the_series_and_the_trace_agree_where_they_meet(monkeypatch):
    t = np.geomspace(60, 600, 25)
    blended = quantum_b(HE, HELIUM, t)
    assert np.abs(blended.terms["quantum_higher_orders"].value[0]) > 0.1
    monkeypatch.setattr(all_orders, "_remainder", lambda sizes: np.full(sizes.shape[1:], 1e3))
    monkeypatch.setattr(all_orders, "_spheres", all_orders._Spheres)
    exact = on_grid(HE, t, 68)(HELIUM)[0]
    assert (np.abs(blended.value - exact) <= blended.error).all()
    assert blended.error.max() < 3e-3


@pytest.mark.parametrize(("mass", "temperature"), [(160.0, 30.0), (8.0, 360.0)])
def test_the_series_is_right_to_its_third_order(monkeypatch, mass, temperature):
    """The exact value differs from it by a small part of its last term."""
    molecule, parameters = replace(HE, molar_mass_g_mol=mass, nuclear_spin=None), HohlsPotential(0.28, 30)
    system = System(molecule)
    part = IsotropicPart.of(resolve_pair(system, parameters))
    monkeypatch.setattr(all_orders, "MOST_DIGITS", 10)
    spheres = all_orders._Spheres(part, 0.28, np.array([1 / temperature]).tobytes(), 200)
    orders = spheres._series(part.curve(all_orders.STENCIL * spheres.distances))[:, 0, 0]
    assert spheres.shares == 1
    assert abs(spheres.terms(part)[2, 0, 0] - orders.sum()) < 0.06 * orders[3]


@settings(max_examples=8)
@given(st.floats(2, 60), st.floats(5, 60), st.floats(9, 30), st.sampled_from(["pressure", "d2B_dT2"]))
def test_the_error_estimate_holds(mass, epsilon, exponent, effect):
    molecule, t = replace(HE, molar_mass_g_mol=mass), epsilon * np.array([0.25, 0.7, 2, 8])
    parameters = HohlsPotential(0.28, epsilon, repulsion_exponent=exponent)
    result = quantum_b(molecule, parameters, t, effect, 1e-3)
    assert (np.abs(result.value - on_grid(molecule, t, 88, effect)(parameters)[0]) <= result.error).all()


@pytest.mark.filterwarnings("ignore:.*exchange matters")
def test_unlike_atoms_have_the_reduced_mass_and_no_exchange():
    light, heavy = replace(HE, molar_mass_g_mol=3.0, nuclear_spin=0.5), replace(HE, molar_mass_g_mol=6.0)
    unlike = quantum_b(light, PairParameters(HELIUM, HELIUM), [2.0, 30.0], partner=heavy)
    alike = quantum_b(replace(HE, molar_mass_g_mol=4.0, nuclear_spin=None), HELIUM, [2.0, 30.0])
    assert unlike.value == pytest.approx(alike.value, rel=1e-4)
    assert "quantum_exchange" not in unlike.terms


def test_the_total_survives_terms_that_are_far_larger():
    gas = load_gas("H2")
    result = quantum_b(replace(gas.molecule, nuclear_spin=0), gas.parameter_sets["reference"], [1.0, 1.01])
    assert abs(result.terms["classical"].value[0]) > 1e10 * abs(result.value[0])
    assert 1.03 < result.value[0] / result.value[1] < 1.1


@pytest.mark.parametrize(("molecule", "parameters"), [(HE, HELIUM), (H2, HYDROGEN)])
def test_derivatives_by_parameters_and_by_temperature(molecule, parameters):
    t, names = np.array([14.0, 40.0, 150.0, 400.0]), ["r0_nm", "epsilon_K", "d1", "repulsion_exponent"]
    totals = on_grid(molecule, t, 52)
    slopes = totals(parameters, names)[1]
    for name, slope in zip(names, slopes.T, strict=True):
        if value := parameters.values[name]:
            above, below = (totals(parameters.with_values({name: value * f}))[0] for f in (1.002, 0.998))
            assert slope * value == pytest.approx((above - below) / 0.004, rel=2e-3, abs=3e-3)
    below, here, above = (on_grid(molecule, t * f, 52)(parameters)[0] for f in (0.99, 1, 1.01))
    first, second = (on_grid(molecule, t, 52, effect)(parameters)[0] for effect in ("dB_dT", "d2B_dT2"))
    assert first * t == pytest.approx((above - below) / 0.02, rel=1e-3, abs=1e-3)
    assert second * t**2 == pytest.approx((above - 2 * here + below) / 1e-4, rel=3e-3, abs=0.02)


def test_the_shape_of_hydrogen_counts_when_hot_and_not_when_cold():
    t = [14.0, 2000.0]
    plain, shaped = (quantum_b(H2, replace(HYDROGEN, d1=d1), t, tolerance=1e-5) for d1 in (0.0, 0.1))
    first_order = sum(
        shaped.terms[name].value - plain.terms[name].value
        for name in ("classical", "quantum_translation", "quantum_rotation")
    )
    change = shaped.value - plain.value
    assert abs(change[0]) < 0.01 < 100 < abs(first_order[0])
    assert change[1] == pytest.approx(first_order[1], rel=0.02)
