"""The bundled gases' dispersion, against data that it does not use. docs/dispersion.md quotes the errors."""

from dataclasses import replace

import numpy as np
import pytest

from virialflow.dispersion.sources import read_indices
from virialflow.errors import InputError, MissingPropertyError
from virialflow.files.gases import bundled_gases, load_gas, load_molecule
from virialflow.molecule.properties import Dispersion, Optical, Oscillator

OPTICAL_GASES = bundled_gases()
TYPICAL = Dispersion((450, 800), (Oscillator(90, 1),))


def mean(molecule, wavelength_nm):
    return np.mean(molecule.optical(wavelength_nm).polarizability)


def first_entry_alone(molecule):
    return replace(molecule, optical_polarizabilities=molecule.optical_polarizabilities[:1])


def errors_from_the_first_entry(molecule):
    """Return the relative errors of the other entries' means, and of their principal values."""
    alone, others = first_entry_alone(molecule), molecule.optical_polarizabilities[1:]
    carried = np.array([alone.optical(entry.wavelength_nm).polarizability for entry in others])
    known = np.array([entry.polarizability for entry in others])
    return np.abs(carried.sum(axis=1) / known.sum(axis=1) - 1).max(), np.abs(carried / known - 1).max()


def error_against(molecule, entry):
    """Return the largest error of the curve's shape against other measurements, within its range."""
    data = read_indices(entry, range_nm=molecule.dispersion.range_nm)
    ratios = [mean(molecule, nm) for nm in data.wavelength_nm] / (data.index - 1)
    return np.abs(ratios / ratios[np.abs(data.wavelength_nm - 633).argmin()] - 1).max()


def error_of_one_oscillator(molecule):
    """Return the error at 325 nm when two visible values stand in for the measured dispersion."""
    table = tuple(Optical(nm, molecule.optical(nm).polarizability) for nm in (632.8, 514.5))
    fitted = replace(molecule, optical_polarizabilities=table, dispersion=Dispersion((320, 1100)))
    return abs(mean(fitted, 325.1) / mean(molecule, 325.1) - 1)


@pytest.mark.parametrize("name", OPTICAL_GASES)
def test_the_range_is_served_and_holds_every_measurement(name):
    gas = load_gas(name)
    measured = [row.wavelength_nm for row in gas.measurements if row.wavelength_nm]
    for molecule in (gas.molecule, *(variation.molecule for variation in gas.variations)):
        opticals = tuple(molecule.optical(nm) for nm in measured)
        assert replace(molecule, optical_polarizabilities=opticals).symmetry == gas.molecule.symmetry
    low, high = gas.molecule.dispersion.range_nm
    assert mean(gas.molecule, low) > mean(gas.molecule, None) > mean(gas.molecule, high)
    with pytest.raises(MissingPropertyError, match="nm only"):
        gas.molecule.optical(low - 1)


@pytest.mark.parametrize(("name", "errors"), [("N2", (0, 0.0016)), ("CO2", (0.008, 0.011))])
def test_measured_dispersion_predicts_the_other_tabulated_wavelengths(name, errors):
    # CO2's is the table's fault: it rises faster than either laboratory's curve.
    assert errors_from_the_first_entry(load_molecule(name)) == pytest.approx(errors, abs=5e-4)


@pytest.mark.parametrize("name", ["N2", "CO2", "C2H4", "C2H6", "CH3Cl", "CH3OCH3", "CHF3", "SO2"])
def test_the_estimated_oscillator_predicts_the_other_tabulated_wavelengths(name):
    of_mean, of_components = errors_from_the_first_entry(replace(load_molecule(name), dispersion=TYPICAL))
    assert of_mean < 0.007
    assert of_components < 0.012


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        ("Ar", "Ar/Peck-0C"),
        *((name, f"{name}/Borzsonyi") for name in ("Ne", "Ar", "Kr", "Xe", "N2")),
        ("CO2", "CO2/Old"),
    ],
)
def test_the_curves_agree_with_other_laboratories(name, entry):
    assert error_against(first_entry_alone(load_molecule(name)), entry) < 0.005


@pytest.mark.parametrize("name", ["Ne", "Ar", "Kr", "Xe"])
def test_an_atoms_curve_leads_to_its_static_polarizability(name):
    atom = load_molecule(name)
    unbounded = replace(atom, dispersion=replace(atom.dispersion, range_nm=(200, 1e9)))
    assert mean(unbounded, 1e9) / atom.static_polarizability[0] == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("name", ["Ar", "Kr", "Xe", "N2", "CO2", "CH4", "SF6"])
def test_one_oscillator_carries_two_visible_values_into_the_ultraviolet(name):
    assert error_of_one_oscillator(first_entry_alone(load_molecule(name))) < 0.003


@pytest.mark.parametrize(
    ("dispersion", "message"),
    [
        ("{range_nm: [400, 800]}", "oscillators or a second tabulated wavelength"),
        ("{range_nm: [400]}", r"\[shortest, longest\]"),
        ("{range_nm: [100, 800], oscillators: [{wavelength_nm: 120}]}", "resonance at 120 nm"),
        ("{range_nm: [300, 500], oscillators: [{wavelength_nm: 90}]}", "none is tabulated within"),
    ],
)
def test_a_users_unusable_dispersion_is_refused_on_reading(tmp_path, dispersion, message):
    path = tmp_path / "gas.yaml"
    path.write_text(
        "molar_mass: 40\nstatic_polarizability: {value: 11, unit: au}\n"
        f"optical_polarizability: {{wavelength_nm: 633, value: 11.2, unit: au}}\ndispersion: {dispersion}\n"
    )
    with pytest.raises(InputError, match=f"line 4.*{message}"):
        load_molecule(path)
