"""Against series and one-dimensional integrals that share no code with the engine."""

from dataclasses import replace
from math import comb, factorial, gamma, pi

import numpy as np
import pytest
from engine.specimens import ATOM, coefficient
from scipy.constants import N_A, epsilon_0, hbar, k
from scipy.integrate import quad

from virialflow.effects.entries import first_virial
from virialflow.files.gases import load_molecule
from virialflow.molecule.properties import HeatCapacity, QuadrupolePolarizability, SecondHyperpolarizability
from virialflow.potentials.hohls import HohlsPotential

R0, EPSILON = 0.34e-9, 120.0
LJ = HohlsPotential(R0 * 1e9, EPSILON)
B0 = 2 / 3 * pi * N_A * R0**3 * 1e6
COULOMB = 4 * pi * epsilon_0
STATIC, OPTICAL = ATOM.static_polarizability[0], ATOM.optical().polarizability[0]
TEMPERATURES = np.array([60.0, 120.0, 410.2, 3000.0])  # the third is the Boyle temperature


def mie_series(temperature, n=12, derivative=0):
    """B and its temperature derivatives from the expansion in gamma functions."""
    y = n / (n - 6) * (n / 6) ** (6 / (n - 6)) * EPSILON / temperature
    total = 0
    for j in range(120):
        power = ((n - 6) * j + 3) / n
        chain = np.prod([-(power + i) for i in range(derivative)]) / temperature**derivative
        total += -3 / n * gamma((6 * j - 3) / n) / factorial(j) * y**power * chain
    return B0 * total


def radial_mean(power, temperature):
    """⟨R^−power⟩ in SI units."""

    def integrand(r):
        return r ** (2 - power) * np.exp(-4 * EPSILON / temperature * (r**-12 - r**-6))

    parts = (quad(integrand, *ends, epsabs=0, epsrel=1e-11)[0] for ends in ((0.5, 2), (2, np.inf)))
    return 4 * pi * R0 ** (3 - power) * sum(parts)


@pytest.mark.parametrize("n", [12, 9, 15.5, 30, 100])
def test_lennard_jones_and_mie(n):
    computed = coefficient(ATOM, replace(LJ, repulsion_exponent=n), "pressure", TEMPERATURES)
    assert computed.value == pytest.approx(mie_series(TEMPERATURES, n), rel=1e-7, abs=1e-7 * B0)
    assert computed.converged.all()


def test_temperature_derivatives_and_their_sums():
    b, slope, curvature = (mie_series(TEMPERATURES, derivative=d) for d in range(3))
    t, ratio = TEMPERATURES, 5 / 3
    atom = replace(ATOM, heat_capacity=HeatCapacity((2.5,)))
    for effect, expected in {
        "dB_dT": slope,
        "d2B_dT2": curvature,
        "isothermal_joule_thomson": b - t * slope,
        "acoustic": 2 * b + 2 * (ratio - 1) * t * slope + (ratio - 1) ** 2 / ratio * t**2 * curvature,
    }.items():
        assert coefficient(atom, LJ, effect, t).value == pytest.approx(expected, rel=1e-5), effect


def stockmayer_series(temperature, dipole, weight=lambda k: 1):
    """Stockmayer's double series, J. Chem. Phys. 9, 398 (1941). `weight` multiplies the terms in μ^(4k)."""
    reduced, t = temperature / EPSILON, dipole**2 / (COULOMB * k * EPSILON * R0**3 * 8**0.5)
    total = weight(0) * gamma(3 / 4)
    for n in range(1, 90):
        for j in range(n // 2 + 1):
            mean = sum(comb(j, i) * 3**i / (2 * i + 1) for i in range(j + 1)) / (2 * j + 1)
            size = 2**n * mean / factorial(n) * comb(n, 2 * j) * gamma((2 * n - 2 * j - 1) / 4)
            total -= weight(j) * size * t ** (2 * j) * reduced ** (-(n + j) / 2) / 4
    return B0 * (4 / reduced) ** 0.25 * total


POLAR = replace(ATOM, dipole=(0, 0, 4e-30), moments_of_inertia=(3e-47, 3e-47, 0))
RIGID = frozenset({"dipole_induction", "induction_induction"})


@pytest.mark.parametrize("temperature", [200.0, 600.0])
def test_stockmayer(temperature):
    computed = coefficient(POLAR, LJ, "pressure", temperature, omitted_energies=RIGID)
    assert computed.value == pytest.approx(stockmayer_series(temperature, 4e-30), rel=1e-6)


def test_stockmayer_temperature_derivative():
    slope = (stockmayer_series(300.01, 4e-30) - stockmayer_series(299.99, 4e-30)) / 0.02
    assert coefficient(POLAR, LJ, "dB_dT", 300, omitted_energies=RIGID).value == pytest.approx(
        slope, rel=1e-6
    )


def test_quantum_translation_of_lennard_jones():
    """The series of Hirschfelder, Curtiss and Bird for B_I*, times de Boer's parameter squared."""
    de_boer = 2 * pi * hbar / (R0 * np.sqrt(0.040 / N_A * k * EPSILON))
    series = sum(
        -(11 - 36 * j)
        / (768 * pi**2)
        * 2 ** ((6 * j + 13) / 6)
        / factorial(j)
        * gamma((6 * j - 1) / 12)
        * (TEMPERATURES / EPSILON) ** (-(6 * j + 13) / 12)
        for j in range(100)
    )
    computed = coefficient(ATOM, LJ, "pressure", TEMPERATURES, 2e-7, quantum=True)
    assert list(computed.terms) == ["classical", "quantum_translation", "quantum_higher_orders"]
    assert computed.terms["quantum_translation"].value == pytest.approx(B0 * de_boer**2 * series, rel=1e-6)


def test_quantum_rotation_of_stockmayer():
    """A dipole's energy has the rotational Laplacian −2U, and N_A ⟨U_μμ⟩ is 2kT μ² ∂B/∂μ²."""
    mean_energy = 2 * k * 300 * stockmayer_series(300, 4e-30, weight=lambda j: 2 * j)
    expected = hbar**2 / (48 * (k * 300) ** 2) * 2 * (-2 / 3e-47) * mean_energy
    computed = coefficient(POLAR, LJ, "pressure", 300, omitted_energies=RIGID, quantum=True)
    assert computed.terms["quantum_rotation"].value == pytest.approx(expected, rel=1e-5)


def test_quantum_translation_of_stockmayer():
    """U_μμ is harmonic, so only the Lennard-Jones part has a Laplacian."""
    computed = coefficient(POLAR, LJ, "pressure", 300, omitted_energies=RIGID, quantum=True)
    cosines, weights = np.polynomial.legendre.leggauss(16)
    c1, c2, twist = np.meshgrid(cosines, cosines, (np.arange(16) + 0.5) * pi / 16, indexing="ij")
    angular = np.sqrt((1 - c1**2) * (1 - c2**2)) * np.cos(twist) - 2 * c1 * c2
    weight = np.multiply.outer(weights, weights)[..., None] / (4 * 16)

    def integrand(r):
        energy = 4 * EPSILON * (r**-12 - r**-6) + (4e-30) ** 2 / (COULOMB * k * (r * R0) ** 3) * angular
        return r**2 * (132 * r**-14 - 30 * r**-8) * np.sum(weight * np.exp(-energy / 300))

    laplacian = 4 * pi * R0 * 4 * k * EPSILON * quad(integrand, 0.6, 30, points=[1, 2])[0]
    expected = N_A * hbar**2 / (48 * (k * 300) ** 2) * laplacian / (0.020 / N_A) * 1e6
    assert computed.terms["quantum_translation"].value == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("temperature", [100.0, 300.0])
def test_atoms(temperature):
    """Hohls's eqs. 4.74, 4.75, 6.92 and 7.104."""
    c = 0.3e-60  # the isotropic C_ijij/5
    atom = replace(ATOM, quadrupole_polarizability=QuadrupolePolarizability(2 * c / 3, c / 2, 2 * c / 3))
    a, alpha, kt = STATIC, OPTICAL, k * temperature
    r6, r8, r9 = (radial_mean(m, temperature) / COULOMB**n for m, n in ((6, 2), (8, 2), (9, 3)))
    clausius, kerr = N_A**2 / (3 * epsilon_0) * 1e12, N_A**2 / (54 * epsilon_0) * 1e30
    for effect, term, expected in [
        ("dielectric", "alpha3", clausius * 2 * a**3 * r6),
        ("dielectric", "alpha4", clausius * 2 * a**4 * r9),
        ("dielectric", "alpha2_C1", clausius * 10 * a**2 * c * r8),
        ("refractivity", "alpha3", clausius * 2 * alpha**3 * r6),
        ("kerr", "alpha4", kerr * 12 * alpha**2 * a**2 / (5 * kt) * r6),
        ("kerr", "alpha5", kerr * 12 * (alpha**2 * a**3 + alpha**3 * a**2) / (5 * kt) * r9),
        ("scattering", "a4", N_A * 1e6 * 6 * alpha**2 / 5 * r6),
    ]:
        computed = coefficient(atom, LJ, effect, temperature).terms[term].value
        assert computed == pytest.approx(expected, rel=1e-6), (effect, term)


def test_an_atom_has_no_terms_that_vanish():
    assert list(coefficient(ATOM, LJ, "dielectric", 300).terms) == ["alpha3", "alpha4", "alpha5", "alpha6"]
    assert list(coefficient(ATOM, LJ, "scattering", 300).terms) == ["a4", "a5", "a6", "a7"]


def test_first_virial_coefficients():
    """Debye's, Lorentz and Lorenz's, Buckingham and Pople's, and Rayleigh's formulas."""
    g = 1e-61
    gas = replace(load_molecule("CH3F"), second_hyperpolarizability=SecondHyperpolarizability(g, g / 3, g))
    mu, kt, hyper = gas.dipole[2], k * 300, gas.first_hyperpolarizability
    static, optical = gas.static_polarizability, gas.optical().polarizability
    a, alpha = np.mean(static), np.mean(optical)
    kappa0, kappa = (static[2] - static[0]) / (3 * a), (optical[2] - optical[0]) / (3 * alpha)
    beta = 3 / 5 * (hyper.parallel + 2 * hyper.perpendicular)
    kerr = (
        g
        + (2 / 3 * mu * beta + 9 / 5 * alpha * a * kappa * kappa0) / kt
        + 3 / 5 * mu**2 * alpha * kappa / kt**2
    )
    for effect, expected in {
        "dielectric": N_A / (3 * epsilon_0) * (a + mu**2 / (3 * kt)) * 1e6,
        "refractivity": N_A / (3 * epsilon_0) * alpha * 1e6,
        "kerr": N_A / (81 * epsilon_0) * kerr * 1e27,
        "scattering": 3 * kappa**2 / (5 + 4 * kappa**2),
    }.items():
        assert first_virial(gas, effect, [300]) == pytest.approx(expected, rel=1e-10), effect
