import numpy as np
import pytest
from scipy.constants import Boltzmann, epsilon_0, pi
from scipy.spatial.transform import Rotation

from virialflow.dispersion.rayleigh import CondensedPhase, DiluteGas, cross_section_m2, gas_rows, king_factor
from virialflow.errors import InputError, VirialflowWarning
from virialflow.molecule.properties import Molecule, Optical

GREEN, EXACT = np.array([532.0]), np.zeros(1)


def test_three_routes_agree_for_an_ideal_gas():
    pressure, temperature, alpha = 1000.0, 300.0, 1.85e-40
    density = pressure / (Boltzmann * temperature)
    index = np.array([1 + density * alpha / (2 * epsilon_0)])
    rayleigh = 3 * density * 532e-9**4 / (32 * pi**3 * (index - 1) ** 2)  # his formula of 1899
    with pytest.warns(VirialflowWarning, match="that of a gas"):
        einstein = CondensedPhase(temperature, 1 / pressure).length_m(GREEN, index, EXACT)[0]
    assert einstein == pytest.approx(rayleigh, rel=1e-4)
    assert DiluteGas(temperature, pressure).length_m(GREEN, index, EXACT)[0] == pytest.approx(rayleigh, 1e-4)
    assert 1 / (density * cross_section_m2(Optical(532.0, (alpha,) * 3))) == pytest.approx(rayleigh[0])


def test_the_king_factor_is_that_of_the_depolarization_ratio():
    a, b, c = 5.8, 3.3, 3.88
    anisotropy = ((a - b) ** 2 + (b - c) ** 2 + (c - a) ** 2) / 2
    ratio = 6 * anisotropy / (5 * (a + b + c) ** 2 + 7 * anisotropy)  # for natural light
    assert king_factor((a, b, c)) == pytest.approx((6 + 3 * ratio) / (6 - 7 * ratio))


def test_scattering_does_not_depend_on_the_axes_of_the_optical_tensor():
    principal = (5.8e-40, 3.3e-40, 3.88e-40)
    turn = Rotation.random(rng=1).as_matrix()
    turned = turn @ np.diag(principal) @ turn.T
    rows = []
    for tensor in (principal, (*np.diag(turned), *turned[np.triu_indices(3, 1)])):
        optical = (Optical(532.0, tensor),)
        rows += gas_rows(Molecule("X", "X", 32.0, principal, optical_polarizabilities=optical), [])
    for column in ("polarizability_C2m2_J", "king_factor", "cross_section_m2"):
        assert rows[1][column] == pytest.approx(rows[0][column], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("medium", "index"), [(CondensedPhase(87, 2e-9), 1.4), (DiluteGas(273, 1e5), 1.0003)]
)
def test_the_lengths_error_is_its_slope_times_the_indexs(medium, index):
    step = 1e-8
    lengths, errors = medium.length_m(GREEN, index + np.array([-step, 0, step]), np.full(3, step))
    assert errors[1] == pytest.approx((lengths[0] - lengths[2]) / 2, rel=1e-5)


def test_unphysical_states_are_refused():
    with pytest.raises(InputError, match="temperature"):
        CondensedPhase(-186, 2e-9)
    with pytest.raises(InputError, match="King factor"):
        DiluteGas(273, 1e5, 0.03)
    with pytest.raises(InputError, match="not that of a dilute gas"):
        DiluteGas(87, 1e5).length_m(GREEN, np.array([1.23]), EXACT)
