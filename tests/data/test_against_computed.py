"""The bundled properties from the literature, against those that PBE0 gives. docs/data.md quotes the result.

The limits are what PBE0 can be trusted to, and were set with this comparison in view.
"""

import numpy as np
import pytest
from scipy import constants

import virialflow as vf
from virialflow.files.folders import bundled, default_gases
from virialflow.molecule.properties import matrix

DIPOLE, QUADRUPOLE, POLARIZABILITY = (
    constants.value(f"atomic unit of electric {name}")
    for name in ("dipole mom.", "quadrupole mom.", "polarizability")
)
DISAGREE = {
    "CH3F": {"quadrupole", "anisotropy"},
    "CH3Cl": {"quadrupole"},
    "CHF3": {"quadrupole", "anisotropy"},
    "C2H6": {"quadrupole"},
    "N2O": {"dipole"},
}
STRONG_INFRARED_BANDS = ("CO2", "CF4", "SF6", "CH3F", "CHF3", "CH3Cl")  # which add to the static value


def mean(tensor):
    return np.trace(tensor) / 3


def traceless(tensor):
    return tensor - mean(tensor) * np.eye(3)


def agree(bundled_value, computed, share, floor=1e-6):
    """Whether no component is off by more than a share of the largest, or than a floor in atomic units."""
    return np.abs(np.subtract(bundled_value, computed)).max() <= max(
        share * np.abs(bundled_value).max(), floor
    )


@pytest.mark.parametrize("name", default_gases())
def test_the_properties_agree_with_the_computed_ones_or_the_file_says_that_they_do_not(name):
    gas = vf.load_gas(name, measurements=False)
    molecule, atoms = gas.molecule, gas.atoms
    optical = matrix(molecule.optical(atoms.wavelength_nm).polarizability) / POLARIZABILITY
    computed = np.array(atoms.optical_polarizability)
    static = np.mean(molecule.static_polarizability) / POLARIZABILITY / mean(atoms.static_polarizability)
    agreement = {
        "dipole": agree(np.divide(molecule.dipole, DIPOLE), atoms.dipole, 0.12),
        "quadrupole": agree(matrix(molecule.quadrupole) / QUADRUPOLE, atoms.quadrupole, 0.16),
        "optical": agree(mean(optical), mean(computed), 0.08),
        "anisotropy": agree(traceless(optical), traceless(computed), 0.25, floor=0.15),
        "static": 1.08 < static < 1.6 if name in STRONG_INFRARED_BANDS else abs(static - 1) < 0.08,
    }
    assert {key for key, holds in agreement.items() if not holds} == DISAGREE.get(name, set())
    notes = (bundled("molecules") / name / "molecule.yaml").read_text(encoding="utf-8")
    assert notes.count("PBE0 gives") >= len(DISAGREE.get(name, ()))
