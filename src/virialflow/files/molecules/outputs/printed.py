"""Numbers as quantum-chemistry programs print them."""

import re

import numpy as np
from scipy import constants

from virialflow.arrays import Array

NUMBER = r"-?\d+\.\d+(?:[DEe][+-]\d+)?"
THREE = 3 * rf" +({NUMBER})"
DIAGONAL_FIRST = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]  # makes a matrix of xx, yy, zz, xy, xz, yz
UPPER_TRIANGLE = [[0, 1, 2], [1, 3, 4], [2, 4, 5]]  # of xx, xy, xz, yy, yz, zz
LOWER_TRIANGLE = [[0, 1, 3], [1, 2, 4], [3, 4, 5]]  # of xx, xy, yy, xz, yz, zz
_HARTREE_NM = 1e9 / constants.value("hartree-inverse meter relationship")  # the wavelength of one hartree


def rows(pattern: str, text: str) -> Array:
    """Return the numbers that a pattern's groups take from each line, in Fortran's notation or not."""
    matches = re.finditer(pattern, text, re.MULTILINE)
    return np.array([[float(number.replace("D", "E")) for number in one.groups()] for one in matches])


def last(pattern: str, text: str) -> str:
    """Return the group of a pattern's last match, or an empty text."""
    return str(["", *re.findall(pattern, text, re.MULTILINE)][-1])


def wavelength_nm(frequency: str | float | None) -> float:
    """Return the wavelength of a frequency in hartree, and 0 for a static field."""
    return round(_HARTREE_NM / hartrees, 1) if (hartrees := abs(float(frequency or 0))) else 0.0
