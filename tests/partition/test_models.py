from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from virialflow.errors import InputError
from virialflow.partition.api import load_levels
from virialflow.partition.functions import thermodynamics
from virialflow.partition.levels import Levels
from virialflow.partition.model_levels import (
    LinearMolecule,
    Mode,
    band_origins,
    linear_levels,
    read_rotor,
    top_up,
)
from virialflow.partition.paper import from_tables, printed_water
from virialflow.partition.sums import shortfall

CARBON_DIOXIDE = LinearMolecule(
    B_cm=0.3902,
    modes=(Mode(1333), Mode(667.4, bend=True, ungerade=True), Mode(2349, ungerade=True)),
    spin_weights=(1, 0),
    max_energy_cm=9000,
)


@pytest.mark.parametrize(("gas", "fluid"), [("CO", "CarbonMonoxide"), ("N2", "Nitrogen")])
def test_bundled_constants_give_the_heat_capacity_of_the_reference_equations(gas, fluid):
    T = [150.0, 300.0, 500.0]
    expected = [PropsSI("Cp0molar", "T", value, "P", 100, fluid) for value in T]
    np.testing.assert_allclose(thermodynamics(load_levels(gas), T).Cp_J_mol_K, expected, rtol=2e-4)


@pytest.mark.parametrize(("gas", "codata"), [("CO", 197.660), ("N2", 191.609)])
def test_standard_entropy_is_codatas(gas, codata):
    entropy = thermodynamics(load_levels(gas, spin="fractional"), 298.15).S_J_mol_K
    assert entropy == pytest.approx(codata, abs=0.01)


def test_a_harmonic_triatomic_is_the_product_of_its_rotor_and_oscillators():
    kT = 400 / 1.438776877
    expected = (kT / 0.3902 + 1 / 3) / 2 / np.prod(-np.expm1(-np.array([1333, 667.4, 667.4, 2349]) / kT))
    assert thermodynamics(linear_levels(CARBON_DIOXIDE), 400).Q[0] == pytest.approx(expected, rel=5e-4)


def test_spin_statistics_follow_the_symmetry_of_each_band():
    levels = linear_levels(CARBON_DIOXIDE)

    def allowed(origin, ell):
        X = levels.J * (levels.J + 1) - ell**2
        band = np.isclose(levels.energy_cm, origin + 0.3902 * X, rtol=0, atol=1e-6)
        return np.bincount(levels.J[band].astype(int), levels.degeneracy[band])[:4].tolist()

    assert allowed(0, 0) == [1, 0, 5, 0]
    assert allowed(2349, 0) == [0, 3, 0, 7]
    assert allowed(667.4, 1) == [0, 3, 5, 7]


def test_a_cross_term_shifts_the_combination_band():
    molecule = LinearMolecule(
        1, (Mode(1000), Mode(1700)), (1,), cross_terms_cm=((1, 2, -10),), max_energy_cm=2800
    )
    levels = linear_levels(molecule)
    assert sorted(levels.energy_cm[levels.J == 0]) == pytest.approx([0, 995, 1695, 1990, 2680])


def test_ladders_end_where_their_series_turn_over():
    levels = linear_levels(LinearMolecule(10, (Mode(1000, 50),), (1,), D_cm=0.01, dissociation_cm=1e6))
    assert np.count_nonzero(levels.J == 0) == 10  # v + ½ < ω/2ωx
    assert levels.J.max() == 21  # J(J + 1) < B/2D


def test_too_many_levels_are_refused_before_they_are_built():
    with pytest.raises(InputError, match="max_energy_cm"):
        linear_levels(replace(CARBON_DIOXIDE, max_energy_cm=60_000))


def test_shortfall_sees_a_list_cut_in_j():
    whole = load_levels("CO")
    part = whole.cut(max_J=50)
    a, b = thermodynamics(part, 2000), thermodynamics(whole, 2000)
    lacking = shortfall(part, 2000)
    np.testing.assert_allclose(lacking.Q, 1 - a.Q / b.Q, rtol=0.1)
    np.testing.assert_allclose(lacking.Cp, 1 - a.Cp_J_mol_K / b.Cp_J_mol_K, rtol=0.1)


def test_top_up_restores_the_levels_cut_from_its_own_model():
    rotor = replace(read_rotor("water"), dissociation_cm=9000)
    origins = np.array([0.0, 1600, 3150, 3700, 7000])
    rows = [
        (energy, (2 * J + 1) / 2 * (2 if K else 1), J)
        for origin in origins
        for J in range(60)
        for K in range(J + 1)
        if (energy := origin + float(rotor.energy_cm(J, K))) <= 9000
    ]
    whole = Levels(*np.transpose(rows), convention="fractional", spin_states=4)
    for convention in ("fractional", "full"):
        expected = whole.in_convention(convention)
        restored = top_up(expected.cut(5000, 12), rotor, origins)
        np.testing.assert_allclose(np.sort(restored.energy_cm), np.sort(expected.energy_cm))
        np.testing.assert_allclose(thermodynamics(restored, 3000).Q, thermodynamics(expected, 3000).Q)


def test_band_origins_continue_a_power_law():
    energy = np.append(0, 1000 * np.arange(2, 1001) ** (1 / 3))
    origins = band_origins(Levels(energy, np.ones(1000), np.zeros(1000)), 20_000)
    assert origins.size == pytest.approx(8000, rel=0.01)


def test_the_papers_tables_follow_from_each_other_but_for_its_polynomial():
    rows = from_tables(printed_water())
    derived = [row for row in rows if row["table"] == "III"]
    assert len(derived) == 4 * 38
    for row in derived:
        rounding = 0.5 * (row["quantity"] == "hcf_J_mol")
        assert abs(row["recomputed"] - row["printed"]) <= rounding + 2e-5 * abs(row["printed"])
    assert [row["recomputed"] for row in rows if row["table"] == "text"] == [84, 82]
    polynomial = {row["temperature_K"]: row for row in rows if row["quantity"] == "Q by eq. 11"}
    assert max(abs(row["relative_difference"]) for T, row in polynomial.items() if T >= 100) < 0.01
    assert not polynomial[20]["agrees"]
