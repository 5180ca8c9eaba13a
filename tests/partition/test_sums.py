from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import R, c, h, k

from virialflow.errors import InputError, VirialflowWarning
from virialflow.partition.functions import fit_log_polynomial, heat_capacity, thermodynamics, uncertainties
from virialflow.partition.levels import Levels
from virialflow.partition.sums import shortfall, warn_if_short

C2 = 1.438776877


def random_levels(seed, count):
    random = np.random.default_rng(seed)
    energy = np.append(0, 30_000 * random.random(count) ** 0.4)
    return Levels(energy, random.integers(1, 99, count + 1), molar_mass_g_mol=18.0)


def oscillator(quanta):
    return Levels(500.0 * np.arange(quanta), np.ones(quanta))


def test_oscillator_has_its_closed_form():
    T = np.array([30.0, 300, 3000])
    x = C2 * 500 / T
    found = thermodynamics(oscillator(400), T)
    np.testing.assert_allclose(found.Q, 1 / -np.expm1(-x), rtol=1e-8)
    np.testing.assert_allclose(found.H_minus_H0_J_mol, R * T * (2.5 + x / np.expm1(x)), rtol=1e-8)
    np.testing.assert_allclose(found.Cp_J_mol_K, R * (2.5 + (x / 2 / np.sinh(x / 2)) ** 2), rtol=1e-8)
    assert np.isnan(found.S_J_mol_K).all()


@given(st.integers(0, 1000), st.floats(20, 100_000))
def test_condensed_sums_equal_the_direct_ones(seed, T):
    levels = random_levels(seed, 20_000)
    x = 100 * h * c / k * levels.energy_cm / T
    found = thermodynamics(levels, T)
    direct = [np.sum(levels.degeneracy * x**power * np.exp(-x)) for power in range(3)]
    np.testing.assert_allclose(np.ravel([found.Q, found.Q_prime, found.Q_double_prime]), direct, rtol=1e-9)


@given(st.integers(0, 1000), st.floats(50, 20_000))
def test_the_functions_obey_thermodynamics(seed, T):
    step = 1e-5 * T
    found = thermodynamics(random_levels(seed, 50), [T - step, T, T + step])

    def slope(values):
        return (values[2] - values[0]) / (2 * step)

    assert slope(found.hcf_J_mol) == pytest.approx(found.Cp_J_mol_K[1], rel=1e-6)
    assert T * slope(found.S_J_mol_K) == pytest.approx(found.Cp_J_mol_K[1], rel=1e-6)
    assert slope(found.temperature_K * found.gef_J_mol_K) == pytest.approx(found.S_J_mol_K[1], rel=1e-6)


def test_the_spin_convention_scales_q_and_shifts_the_entropy():
    full = replace(random_levels(0, 50), spin_states=4)
    a, b = (thermodynamics(levels, 900) for levels in (full, full.in_convention("fractional")))
    np.testing.assert_allclose(a.Q, 4 * b.Q)
    np.testing.assert_allclose(a.S_J_mol_K - b.S_J_mol_K, R * np.log(4))
    np.testing.assert_allclose(a.Cp_J_mol_K, b.Cp_J_mol_K)
    with pytest.raises(InputError, match="--spin-states"):
        oscillator(3).in_convention("fractional")


@pytest.mark.parametrize("count", [30, 9000])
def test_uncertainties_match_the_scatter_of_perturbed_levels(count):
    levels, random, T = random_levels(1, count), np.random.default_rng(2), [700, 5000]
    sigma = np.append(0, random.uniform(0.1, 1, count))
    trials = [
        asdict(thermodynamics(replace(levels, energy_cm=random.normal(levels.energy_cm, sigma)), T))
        for _ in range(500)
    ]
    stated = asdict(uncertainties(replace(levels, uncertainty_cm=sigma), T))
    for name in stated.keys() - {"temperature_K"}:
        np.testing.assert_allclose(np.std([trial[name] for trial in trials], axis=0), stated[name], rtol=0.12)


def test_shortfall_tracks_what_a_cut_really_loses():
    whole, T = oscillator(400), [2000, 4000]
    part = whole.cut(max_energy_cm=10_000)
    a, b = thermodynamics(part, T), thermodynamics(whole, T)
    with pytest.warns(VirialflowWarning, match="too short at 2000 K and above"):
        lacking = warn_if_short(part, T)
    np.testing.assert_allclose(lacking.Q, 1 - a.Q / b.Q, rtol=0.3)
    np.testing.assert_allclose(lacking.Cp, 1 - a.Cp_J_mol_K / b.Cp_J_mol_K, rtol=0.3)
    assert not shortfall(part, 300).matters.any()


def test_heat_capacity_gives_the_ratio_of_a_rotor():
    J = np.arange(200.0)
    table = heat_capacity(Levels(2 * J * (J + 1), 2 * J + 1, J), [400, 200, 300])
    assert table.ratio(np.array([250.0])) == pytest.approx(7 / 5, rel=1e-5)


def test_polynomial_is_recovered_and_needs_enough_temperatures():
    T = np.geomspace(100, 6000, 30)
    fit = fit_log_polynomial(T, 10 ** (0.3 - 1.2 * np.log10(T) + 0.5 * np.log10(T) ** 2), 2)
    np.testing.assert_allclose(fit.coefficients, [0.3, -1.2, 0.5])
    assert fit.largest_error < 1e-12
    with pytest.raises(InputError, match="at least 8 different"):
        fit_log_polynomial(T[:7], T[:7])


@pytest.mark.parametrize("T", [0, -5, np.nan, np.inf, []])
def test_impossible_temperatures_are_refused(T):
    with pytest.raises(InputError, match="temperature"):
        thermodynamics(oscillator(3), T)
