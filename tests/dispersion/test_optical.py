import pytest
from hypothesis import given
from hypothesis import strategies as st

from virialflow.errors import InputError, MissingPropertyError
from virialflow.molecule.properties import Dispersion, Optical, Oscillator, optical_at

TABLE = (Optical(632.8, (2.131, 2.131, 4.46)), Optical(514.5, (2.164, 2.164, 4.544)))
WIDE = (300.0, 1100.0)
DISPERSIONS = [
    Dispersion(WIDE),
    Dispersion(WIDE, (Oscillator(0, 1), Oscillator(130, 2), Oscillator(4e3, 0.1))),
]


def one_oscillator(wavelength_nm):
    return Optical(wavelength_nm, tuple(a / (1 - (110 / wavelength_nm) ** 2) for a in (1.0, 2.0, 3.0)))


@pytest.mark.parametrize("dispersion", [None, *DISPERSIONS])
def test_tabulated_values_are_returned_as_they_are(dispersion):
    assert optical_at("X", TABLE, 633.7, dispersion) is TABLE[0]
    assert optical_at("X", TABLE, 513.6, dispersion) is TABLE[1]
    assert optical_at("X", TABLE, None, dispersion) is TABLE[0]


@given(st.floats(*WIDE), st.sampled_from(DISPERSIONS))
def test_symmetry_is_exact_and_the_polarizability_rises_to_the_blue(wavelength, dispersion):
    here = optical_at("X", TABLE, wavelength, dispersion)
    redder = optical_at("X", TABLE, min(wavelength + 5, WIDE[1]), dispersion)
    assert here.polarizability[0] == here.polarizability[1]
    assert all(a >= b for a, b in zip(here.polarizability, redder.polarizability, strict=True))
    assert isinstance(hash((here, dispersion)), int)


@pytest.mark.parametrize("dispersion", DISPERSIONS)
@pytest.mark.parametrize(("wavelength", "origin"), [(513.4, "extrapolated"), (515.6, "interpolated")])
def test_the_curve_joins_the_table(dispersion, wavelength, origin):
    optical = optical_at("X", TABLE, wavelength, dispersion)
    assert (optical.wavelength_nm, optical.origin) == (wavelength, origin)
    assert optical.polarizability == pytest.approx(TABLE[1].polarizability, rel=4e-4)


def test_two_entries_give_back_one_oscillator_whatever_lies_beyond_the_range():
    table = (one_oscillator(633), Optical(10600, (9.0, 9.0, 9.0)), one_oscillator(488))
    found = optical_at("X", table, 325, Dispersion(WIDE))
    assert found.polarizability == pytest.approx(one_oscillator(325).polarizability, rel=1e-10)


def test_without_a_dispersion_only_visible_entries_are_interpolated():
    table = (one_oscillator(633), one_oscillator(488), Optical(10600, (9.0, 9.0, 9.0)))
    assert optical_at("X", table, 546).polarizability == pytest.approx(
        one_oscillator(546).polarizability, 2e-4
    )
    with pytest.raises(MissingPropertyError, match="from 488 to 633 nm only"):
        optical_at("X", table, 1000)


@pytest.mark.parametrize(
    ("table", "wavelength", "dispersion", "reason"),
    [
        (TABLE, 250, Dispersion(WIDE), "from 300 to 1100 nm only"),
        (TABLE, float("nan"), Dispersion(WIDE), "from 300 to 1100 nm only"),
        (TABLE[:1], 500, None, "no dispersion"),
        (TABLE[:1], 500, Dispersion(WIDE), "a second tabulated wavelength"),
        (TABLE, 350, Dispersion((300, 400)), "none is tabulated within"),
        (TABLE, 400, Dispersion((100, 700)), "imply a resonance at 11. nm"),
        ((TABLE[0], Optical(500, (2.0, 2.0, 4.0))), 400, Dispersion(WIDE), "do not rise"),
    ],
)
def test_a_missing_polarizability_has_its_reason(table, wavelength, dispersion, reason):
    with pytest.raises(MissingPropertyError, match=reason):
        optical_at("X", table, wavelength, dispersion)


@pytest.mark.parametrize("resonance", [290, 500, 1150])
def test_a_range_must_be_clear_of_its_resonances(resonance):
    with pytest.raises(InputError, match=f"resonance at {resonance} nm"):
        Dispersion(WIDE, (Oscillator(resonance, 1),))
