"""The equations, each against a route that does not use it."""

from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.polynomial import polyfit
from numpy.testing import assert_allclose
from scipy.constants import R
from scipy.optimize import curve_fit
from scipy.special import jn_zeros

from virialflow.errors import InputError, VirialflowWarning
from virialflow.isotherms.analysis import Settings, analyse
from virialflow.isotherms.cavity import extrapolate_diffusion
from virialflow.isotherms.paper import GASES, compare_table_5, compare_truncation, printed, synthesise
from virialflow.isotherms.regression import IsothermForm, Points, States
from virialflow.isotherms.relations import LorentzLorenz, consensus_offset_K


def refractivity_at(density_mol_cm3, a, b_r=0.0, c_r=0.0):
    lorentz = density_mol_cm3 * (a + b_r * density_mol_cm3 + c_r * density_mol_cm3**2)
    squared_minus_one = 3 * lorentz / (1 - lorentz)
    return squared_minus_one / (1 + np.sqrt(1 + squared_minus_one))


@given(st.floats(0.5, 12), st.floats(-5, 30), st.floats(-300, 300), st.floats(-200, 20), st.floats(0, 5000))
def test_equation_9_is_complete(a, b_r, c_r, second, third):
    density = np.linspace(-3e-4, 3e-4, 20)
    x = refractivity_at(density, a, b_r, c_r)
    series = polyfit(x, 1.5 * a * density * (1 + second * density + third * density**2) / x, 9)
    ours = LorentzLorenz(a, b_r, c_r).density_virials(series[1], series[2])
    assert_allclose(ours, (second, third), atol=1e-4)


def test_refractivity_inverts_the_equation_of_state():
    density = np.array([1e-6, 2e-4, 4e-3])
    pressure = density * 1e6 * R * 300 * (1 - 15 * density + 1000 * density**2)
    ours = LorentzLorenz(4.2, 1.7, -90).refractivity(pressure, 300, -15, 1000)
    assert_allclose(ours, refractivity_at(density, 4.2, 1.7, -90), rtol=1e-13)


def test_consensus_scale_error():
    assert_allclose(1e3 * consensus_offset_K([273.16, 303.107, 433.152]), [0, 4.31, 10.02], atol=0.03)
    with pytest.warns(VirialflowWarning, match="taken as zero"):
        assert consensus_offset_K(200.0) == 0


@pytest.mark.parametrize("saturation_MHz", [None, 40.0])
def test_diffusion_is_extrapolated_to_the_fill(saturation_MHz):
    """The uptake of a rod is summed over its Bessel modes (Crank), of which eq. 14 is the start."""
    time_h, rate, roots = np.linspace(0.1, 1.1, 30), 1e-3, jn_zeros(0, 2000)[:, None]
    uptake = 1 - np.sum(4 / roots**2 * np.exp(-rate * roots**2 * time_h), axis=0)
    start, beta = extrapolate_diffusion(time_h, 1234.5 + 40 * uptake, saturation_MHz)
    assert start == pytest.approx(1234.5, abs=2e-4)
    assert beta == pytest.approx(40 * 4 * np.sqrt(rate / np.pi), rel=3e-4)


def test_table_4_leads_to_table_5_but_for_one_row():
    rows = [row for gas in GASES for row in compare_table_5(printed(gas))]
    assert len(rows) == 16
    assert [(row["gas"], row["t90_K"]) for row in rows if not row["agrees"]] == [("N2", 333.15)]
    assert all(abs(row["recomputed"] - row["printed"]) < 1.4 * row["printed_uncertainty"] for row in rows)


def test_the_printed_equation_9_omits_more_than_it_says():
    (row,) = compare_truncation(printed("N2"))
    assert row["recomputed"] == pytest.approx(0.0166, abs=3e-4)
    assert not row["agrees"]


@pytest.mark.parametrize(("single", "wander_K"), [(False, 0.004), (True, 0.0)])
def test_a_reference_equation_of_state_gives_back_its_own_virial_coefficients(single, wander_K):
    """Only eq. 6 can follow 𝓑 as the temperature wanders within an isotherm."""
    kelvin = np.repeat(np.linspace(293, 433, 8), 10) + np.tile([-wander_K, wander_K], 40)
    pressure = np.tile(np.linspace(2e4, 2e5, 10), 8)
    density = 1e-6 * PropsSI("Dmolar", "T", kelvin, "P", pressure, "Argon")
    kelvin_si = kelvin * PropsSI("gas_constant", "Argon") / R
    points = Points(States(pressure, kelvin_si, its90=False), refractivity_at(density, 4.2, 1.7, -90))
    form = IsothermForm(b_degree=6, c_degree=3, single=single)
    values = analyse(points, Settings(form, None, None, (1.7,), -90)).values
    state = ("T", np.linspace(293, 433, 8), "Dmolar", 1e-6, "Argon")
    assert_allclose(values["A_R"], 4.2, rtol=2e-7)
    assert_allclose(values["B"], 1e6 * PropsSI("Bvirial", *state), atol=0.005)
    assert_allclose(values["C"], 1e12 * PropsSI("Cvirial", *state), rtol=0.03)


def test_a_single_isotherm_agrees_with_scipy():
    points = synthesise(printed("Ar"), 3)[0]
    x, pressure = points.refractivity[:19], points.states.pressure_Pa[:19]
    ours = analyse(Points(States(pressure, points.states.reading_K[:19]), x), Settings())
    design = np.column_stack([x, x**2, x**3, x**0])  # linear in 𝒜, 𝒜𝓑, 𝒜𝒞 and ε_p
    best, covariance = curve_fit(
        lambda _, *terms: design @ terms, x, pressure, [4e8, -1e9, 1e10, 0], pressure, jac=lambda *_: design
    )
    for name, index in (("script_A", 0), ("offset", 3)):
        error = np.sqrt(covariance[index, index])
        assert ours.values[name][0] == pytest.approx(best[index], abs=1e-3 * error)
        assert ours.uncertainties[name][0] == pytest.approx(error, rel=1e-4)


@pytest.mark.parametrize(("gas", "fixed_c"), [("Ar", False), ("N2", True)])
def test_synthetic_isotherms_give_back_their_inputs_within_the_stated_errors(gas, fixed_c):
    deviations = {}
    for seed in range(80):
        points, settings, truth = synthesise(printed(gas), seed, fixed_c)
        ours = analyse(points, settings)
        for name, true in truth.items():
            free = ours.uncertainties[name] > 0
            pulls = (ours.values[name] - true)[free] / ours.uncertainties[name][free]
            deviations.setdefault(name, []).extend(pulls)
    for name, pulls in deviations.items():
        assert abs(np.mean(pulls)) < 0.35, name
        assert 0.75 < np.std(pulls) < 1.25, name


def test_monte_carlo_is_seeded_and_agrees_with_the_covariance():
    points, settings, _ = synthesise(printed("Ar"), 0, fixed_c=True)
    sizes = {"pressure": 2e-6, "pressure-distortion": 1e-6, "temperature": 1e-6, "compressibility": 1e-15}
    sizes |= {"reference": 0.4, "second-refractivity": 0.02, "third-refractivity": 20, "fixed-c": 0.5}
    settings = replace(settings, systematics=sizes)
    ours = analyse(points, settings, draws=500)
    for name, error in ours.uncertainties.items():
        assert_allclose(ours.monte_carlo[name], error, rtol=0.13, err_msg=name)
    first, again, other = (analyse(points, settings, 5, seed).monte_carlo["B"] for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("name", "size", "quantity", "expected"),
    [
        ("pressure", 1e-4, "A_R", 4.1957e-4),
        ("pressure", 1e-4, "T", 0.0),  # a ratio of pressures
        ("reference", 10.0, "T", 0.010 * 433.152 / 303.107),
        ("second-refractivity", 0.5, "B", 0.5 / 4.1957),
        ("third-refractivity", 500.0, "C", 500 / 4.1957),
        ("compressibility", 1e-14, "A_R", 1e-14 * 2e6 * R * 303.107 / 3),
    ],
)
def test_a_systematic_error_adds_what_the_closed_form_says(name, size, quantity, expected):
    points, settings, _ = synthesise(printed("Ar"), 0)
    without, with_it = (
        analyse(points, replace(settings, systematics=sizes)).uncertainties[quantity][-1]
        for sizes in ({}, {name: size})
    )
    assert np.sqrt(abs(with_it**2 - without**2)) == pytest.approx(expected, rel=2e-3, abs=1e-6)


@given(st.integers(0, 1000))
def test_the_order_of_the_points_does_not_matter(seed):
    points = synthesise(printed("N2"), 0)[0]
    order = np.random.default_rng(seed).permutation(len(points.refractivity))
    states = States(points.states.pressure_Pa[order], points.states.reading_K[order])
    shuffled = Points(states, points.refractivity[order], points.relative_noise)
    assert_allclose(*(analyse(each, Settings()).values["B"] for each in (points, shuffled)), atol=1e-7)


def test_a_wild_point_is_named_and_enlarges_the_errors():
    points = synthesise(printed("N2"), 0)[0]
    spoilt = replace(points, refractivity=points.refractivity * (1 + 2e-5 * (np.arange(171) == 28)))
    with pytest.warns(VirialflowWarning) as caught:
        errors = analyse(spoilt, Settings()).uncertainties["B"]
    assert ["χ²" in str(each.message) for each in caught] == [True, False]
    assert "303.107 K and 275000 Pa" in str(caught[1].message)
    assert np.all(errors > 2 * analyse(points, Settings()).uncertainties["B"])


def test_the_form_keeps_its_released_name():
    from virialflow.analyses.isotherms.analysis import Form

    assert Form is IsothermForm


def test_repeats_of_one_pressure_are_not_an_isotherm():
    with pytest.raises(InputError, match="do not determine"):
        analyse(Points(States(np.full(9, 1e5), np.full(9, 300.0)), np.full(9, 2.5e-4)), Settings())
