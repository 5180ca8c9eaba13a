"""Humid air, against Ciddor's equation, CoolProp's humid air and closed forms."""

import numpy as np
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import HAProps_Aux, HAPropsSI, PropsSI
from scipy.constants import R

import virialflow as vf
from virialflow.api.resolve import load, resolve
from virialflow.cli.main import main
from virialflow.errors import held_warnings
from virialflow.gas import water
from virialflow.gas.humidity import Humidity, enhancement_factor

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")

AIR = vf.Species("air", "best")
QUICK = {"third": False, "tolerance": 1e-2}
# With these given, no electromagnetic integral is needed. A B_R of 1 is 1e-5 of n − 1 at 1 atm.
LIGHT = {"B_eps": 0, "B_R": 1.0, "B_K": 0, "B_rho": 0}


def ciddor(wavelength_nm, temperature_K, pressure_Pa, relative_humidity):
    """Return n − 1 with 400 ppm of CO₂, by P. E. Ciddor, Appl. Opt. 35, 1566 (1996)."""

    def density(kelvin, pascal, x):
        t = kelvin - 273.15
        second = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
        second += (5.707e-6 - 2.051e-8 * t) * x + (1.9898e-4 - 2.376e-6 * t) * x**2
        return (
            pascal
            / kelvin
            / (1 - pascal / kelvin * second + (pascal / kelvin) ** 2 * (1.83e-11 - 0.765e-8 * x**2))
        )

    s = (1000 / wavelength_nm) ** 2
    dry = 1e-8 * (5792105 / (238.0185 - s) + 167917 / (57.362 - s)) * (1 + 0.534e-6 * (400 - 450))
    vapour = 1.022e-8 * (295.235 + 2.6422 * s - 0.032380 * s**2 + 0.004028 * s**3)
    saturated = np.exp(
        np.polyval([1.2378847e-5, -1.9121316e-2, 33.93711047], temperature_K) - 6.3431645e3 / temperature_K
    )
    f = 1.00062 + 3.14e-8 * pressure_Pa + 5.6e-7 * (temperature_K - 273.15) ** 2
    x = f * relative_humidity * saturated / pressure_Pa
    whole = density(temperature_K, pressure_Pa, x)
    return whole * ((1 - x) * dry / density(288.15, 101325, 0) + x * vapour / density(293.15, 1333, 1))


@pytest.fixture(scope="module")
def saturated():
    with held_warnings() as said:
        return vf.state(AIR, 300, "1atm", relative_humidity="100%", tolerance=1e-2), said


def test_the_enhancement_factor(saturated):
    state, said = saturated
    f = state["enhancement_factor"]
    assert f.value == pytest.approx(1.0043, abs=2e-4)
    assert 1e-4 < f.uncertainty < 3e-4  # 2 ρ u(B₁₂)
    assert state["mole_fraction_H2O"].value == pytest.approx(
        HAPropsSI("Y", "T", 300, "P", 101325, "R", 1), 2e-4
    )
    assert state["density"].value == pytest.approx(1 / HAPropsSI("Vha", "T", 300, "P", 101325, "R", 1), 2e-4)
    assert not {"out of range", "stand-in"} & {one.kind for one in said}


def test_the_water_of_saturated_air_has_the_fugacity_of_the_liquid(saturated):
    state = saturated[0]
    fugacity = state["mole_fraction_H2O"].value * state["fugacity_coefficient_H2O"].value * 101325
    potentials = [PropsSI("Gmolar", "T", 300, "P", p, "Water") for p in (101325, 1)]
    assert fugacity == pytest.approx(np.exp(-np.diff(potentials) / (R * 300)), rel=2e-4)


@pytest.mark.parametrize("wavelength_nm", [400, 633, 1550])
def test_the_refractivity_is_within_its_uncertainty_of_ciddors(wavelength_nm):
    state = vf.state(
        AIR, "20C", "1atm", relative_humidity=0.5, wavelength_nm=wavelength_nm, measured=LIGHT, **QUICK
    )
    n = state["refractivity"]
    assert abs(n.value - ciddor(wavelength_nm, 293.15, 101325, 0.5)) < n.uncertainty < 5e-4 * n.value


def test_the_equations_of_water_are_those_of_iapws():
    for kelvin in 273.16, 300, 373.15, 500:
        pressure, density = (PropsSI(key, "T", kelvin, "Q", 0, "Water") for key in ("P", "Dmolar"))
        assert water.vapour_pressure_Pa(kelvin, "water") == pytest.approx(pressure, rel=1e-4)
        assert water.molar_volume_cm3_mol(kelvin, "water") == pytest.approx(1e6 / density, rel=2e-4)
    assert water.vapour_pressure_Pa(240, "ice") == pytest.approx(
        HAProps_Aux("p_ws", 240, 1e5, 0)[0], rel=1e-6
    )
    dissolved = [water.solubility_per_Pa(gas, 298.15, "water") * 101325 for gas in ("N2", "O2", "Ar", "CO2")]
    assert dissolved == pytest.approx([1.18e-5, 2.3e-5, 2.53e-5, 6.1e-4], rel=0.02)


def test_the_enhancement_of_a_trace_of_water_has_its_closed_form():
    fluid = resolve(load(vf.Mixture({"Ar": 0.99, "H2O": 0.01}, "best")))
    f = enhancement_factor(
        fluid, Humidity(150, 1e5, "relative_humidity", 1), np.array([[0, -90], [-90, 0]]), np.zeros((2, 2, 2))
    )
    assert np.log(f) == pytest.approx((19.65 + 2 * 90) * 0.1 / (R * 150), rel=1e-6)


def test_several_states_with_a_dew_point_a_frost_point_and_an_uncertainty():
    argon = vf.Species("Ar", "best")
    state = vf.state(argon, 283.15, 1e5, dew_point_K=["10C", "-20C"], humidity_uncertainty=0.1, **QUICK)
    x, f = state["mole_fraction_H2O"], state["enhancement_factor"]
    assert x.value / f.value * 1e5 == pytest.approx([1228.1, 103.24], rel=2e-4)  # over water, and over ice
    assert x.uncertainty / x.value == pytest.approx([0.0067, 0.0096], rel=0.03)  # Clausius and Clapeyron
    rows = [row for row in state["density"].budget().rows() if row["source"] == "reading: dew_point"]
    assert [row["input_value"] for row in rows] == pytest.approx([283.15, 253.15])
    lighter = state["molar_density"].value * (39.948 - 18.015) / 1000 * x.uncertainty
    assert [row["contribution"] for row in rows] == pytest.approx(lighter, rel=0.03)


def test_the_command_takes_per_cent_and_supercooled_water():
    words = (
        "state Ar --set best -T 253.15 -p 1bar --relative-humidity 0 90% --over water --no-third --format csv"
    )
    result = CliRunner().invoke(main, words.split())
    rows = [line.split(",") for line in result.stdout.splitlines() if ",mole_fraction_H2O," in line]
    assert [(row[0], float(row[6])) for row in rows] == [
        ("humid Ar", 0),
        ("humid Ar", pytest.approx(0.9 * 125.5e-5, rel=0.01)),
    ]
    assert result.stderr.count("H2O may condense") == 1  # as frost, above 82 %


@pytest.mark.parametrize(
    ("gas", "arguments", "cause"),
    [
        ("air", {"relative_humidity": 50}, "for per cent, write 50%"),
        ("air", {"relative_humidity": np.nan}, "must be from 0 to 1"),
        ("air", {"relative_humidity": "damp"}, "a number from 0 to 1"),
        ("air", {"relative_humidity": 0.5, "dew_point_K": 280}, "not both"),
        ("air", {"dew_point_K": 310}, "above the temperature"),
        ("air", {"dew_point_K": 10}, "for Celsius, write 10C"),
        ("air", {"relative_humidity": 0.5, "over": "ice"}, "over ice needs one from 130 to 273.16 K"),
        ("air", {"relative_humidity": 0.5, "over": "snow"}, "unknown phase"),
        ("air", {"relative_humidity": 1, "pressure_Pa": 3000}, "the whole pressure is only 3000 Pa"),
        ("air", {"relative_humidity": 0.5, "pressure_Pa": None, "refractivity": 3e-4}, "needs the pressure"),
        ("air", {"relative_humidity": [0.1, 0.2, 0.3], "pressure_Pa": [1e5, 2e5]}, "do not pair off"),
        ("air", {"relative_humidity": 0.5, "humidity_uncertainty": 2}, "uncertainty is 2"),
        ("air", {"humidity_uncertainty": 0.02}, "needs a relative humidity or a dew point"),
        ("air=0.99,H2O=0.01", {"relative_humidity": 0.5}, "holds water already"),
        ("CH4", {"relative_humidity": 0.5}, "with CH4, give the mole fraction"),
    ],
)
def test_a_humidity_that_cannot_be_is_refused(gas, arguments, cause):
    with pytest.raises(vf.InputError, match=cause):
        vf.state(gas, 300, **{"pressure_Pa": 1e5} | arguments)
