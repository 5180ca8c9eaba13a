"""How far the values that `build` computes or estimates lie from measured ones.

`python -m recipes.accuracy` makes the comparison, and writes these figures to `accuracy.yaml`.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from virialflow.files.records import convert
from virialflow.files.yaml_text import Place, read_yaml

ACCURACY_FILE = Path(__file__).with_name("accuracy.yaml")
# A smaller moment is the difference of those of its bonds, and is no better known than they are.
LEAST_DIPOLE_DEBYE, LEAST_QUADRUPOLE_AU = 1.0, 1.0
WARM, COLD = 0.7, 0.6  # T/Tc; the error of an estimated B(T) is known above the one, and about the other


@dataclass(frozen=True)
class VirialErrors:
    """The errors of one way to estimate B(T), as shares of `fluids.virial_scale`."""

    warm: float
    cold: float


@dataclass(frozen=True)
class Accuracy:
    """Standard uncertainties, as shares, and the two constants of the vibrational polarizability."""

    dipole: float  # of its size, or of LEAST_DIPOLE_DEBYE
    quadrupole: float  # of its largest principal value, or of LEAST_QUADRUPOLE_AU
    polarizability: float  # of the electronic mean
    anisotropy: float  # the spread of the principal values, as a share of their mean
    tabulated_polarizability: float  # of a measured mean that states no uncertainty
    dispersion: float  # of the change from the static to the optical mean
    vibration_share: float  # the vibrational polarizability is this share of the electronic one ...
    vibration_per_fluorine_au: float  # ... and this much more for each fluorine atom
    vibration_share_error: float  # of the electronic polarizability
    vibration_per_fluorine_error: float  # of the fluorine atoms' part
    equation_of_state: VirialErrors
    corresponding_states: VirialErrors
    hydrogen_bonded: VirialErrors  # corresponding states, for a molecule with O–H or N–H


@cache
def accuracy() -> Accuracy:
    """Return the figures that ship with the package."""
    document = read_yaml(ACCURACY_FILE)
    figures: Accuracy = convert(Accuracy, document.content, Place(document))
    return figures
