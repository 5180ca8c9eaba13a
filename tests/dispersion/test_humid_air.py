"""The uncertainties that are assumed for a molecule's properties, and the refractivity of humid air.

No bundled value comes from Ciddor's equation (Appl. Opt. 35, 1566, 1996), so it is an independent check.
"""

import numpy as np
import pytest
from scipy.constants import N_A, R, c, epsilon_0, k

import virialflow as vf

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")

ATOM = """molar_mass: 40
static_polarizability: {value: 4, unit: cm3/mol%s}
optical_polarizability: {wavelength_nm: 633, value: 4.2, unit: cm3/mol}
dispersion: {range_nm: [300, 1600], oscillators: [{wavelength_nm: 100}]}
"""


def first(gas, effect, **options):
    result = vf.compute(gas, 300, effect, **options)[effect]
    return result.value[0], result.uncertainty[0]


def ciddor_refraction(wavelength_nm, water):
    """Return A_R in cm³/mol, from his standard air with 400 ppm of CO₂ and his standard vapour."""
    s = (1000 / wavelength_nm) ** 2
    dry = 1e-8 * (5792105 / (238.0185 - s) + 167917 / (57.362 - s)) * (1 + 0.534e-6 * (400 - 450))
    vapour = 1.022e-8 * (295.235 + 2.6422 * s - 0.032380 * s**2 + 0.004028 * s**3)
    volumes = 1e6 * R * np.array([0.9995922 * 288.15 / 101325, 0.99928 * 293.15 / 1333])
    squares = (1 + np.array([dry, vapour])) ** 2
    return (squares - 1) / (squares + 2) * volumes @ [1 - water, water]


@pytest.mark.parametrize("water", [1e-9, 0.012, 0.03])
@pytest.mark.parametrize("wavelength_nm", [400, 450, 500, 550, 633, 780, 1064, 1550])
def test_humid_air_is_within_its_uncertainty_of_ciddors(wavelength_nm, water):
    value, uncertainty = first(vf.Pair("air", "H2O", fraction=water), "A_R", wavelength_nm=wavelength_nm)
    assert abs(value - ciddor_refraction(wavelength_nm, water)) < uncertainty < 5e-4 * value


def test_water_has_its_measured_refraction():
    red, infrared = (first("H2O", "A_R", wavelength_nm=nm)[0] for nm in (633, 1542.4))
    assert (red, infrared / red) == pytest.approx((3.7466, 0.97569), rel=2e-5)


def test_the_default_grows_with_the_distance_from_the_table(tmp_path):
    (path := tmp_path / "gas.yaml").write_text(ATOM % "")
    assert first(path, "A_eps") == pytest.approx((4, 0.02 * 4))
    assert first(path, "A_R") == pytest.approx((4.2, 0.02 * 4.2))
    value, uncertainty = first(path, "A_R", wavelength_nm=300)
    assert uncertainty / value == pytest.approx(np.hypot(0.02, 0.1 * (value / 4.2 - 1)))


@pytest.mark.parametrize(
    ("keys", "share"), [("uncertainty: 0.004", 1e-3), ("assumed_uncertainty: 5 %", 0.05)]
)
def test_the_default_gives_way_to_the_file(tmp_path, keys, share):
    (path := tmp_path / "gas.yaml").write_text(ATOM % f", {keys}")
    assert first(path, "A_eps")[1] == pytest.approx(4 * share)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("assumed_uncertainty: 2", "share from 0 to 1"),
        ("uncertainty: 1, assumed_uncertainty: 1%", "not both"),
    ],
)
def test_a_wrong_assumed_uncertainty_is_refused(tmp_path, keys, cause):
    (path := tmp_path / "gas.yaml").write_text(ATOM % f", {keys}")
    with pytest.raises(vf.InputError, match=f"line 2.*{cause}"):
        vf.load_gas(path)


def test_a_dipole_without_an_uncertainty_leads_that_of_a_eps(tmp_path):
    (path := tmp_path / "gas.yaml").write_text(ATOM % "" + "dipole: 2 debye\n")
    debye_term = 1e6 * N_A * (2e-21 / c) ** 2 / (9 * epsilon_0 * k * 300)
    assert first(path, "A_eps")[1] == pytest.approx(np.hypot((1.02**2 - 1) * debye_term, 0.08))


def test_the_state_has_the_assumed_uncertainty_and_the_second_coefficients_have_not(tmp_path):
    (path := tmp_path / "gas.yaml").write_text(ATOM % "")
    gas = vf.Species(path, vf.Parameters(0.34, 120))
    refractivity = vf.state(gas, 300, 1e5)["refractivity"]
    assert refractivity.uncertainty / refractivity.value == pytest.approx(0.02, rel=1e-3)
    assert vf.compute(gas, 300, "pressure")["pressure"].uncertainty is None
