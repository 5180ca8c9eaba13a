"""Chooses the frame of a calculation's results: its own, or that of a molecule's file that exists."""

from dataclasses import dataclass

import numpy as np
from scipy import constants
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from virialflow.arrays import Array
from virialflow.builder.chemistry.point_group import rotated, signed_permutations
from virialflow.errors import warn
from virialflow.molecule.properties import Molecule, matrix

_DIPOLE_SI = constants.value("atomic unit of electric dipole mom.")
_QUADRUPOLE_SI = constants.value("atomic unit of electric quadrupole mom.")
_POLARIZABILITY_SI = constants.value("atomic unit of electric polarizability")
_INERTIA_SI = constants.atomic_mass * constants.angstrom**2

NEGLIGIBLE = 1e-7  # in atomic units; less than this is zero by symmetry
DIPOLE_ERROR = 0.03  # in atomic units; the least by which a computed dipole may be off
SUSPECT_MISMATCH = 4.0  # in units of the differences that are usual between computed and measured tensors


@dataclass(frozen=True, eq=False)
class Tensors:
    """The tensors that tell a molecule's axes apart, in atomic units; the inertia is in u Å²."""

    dipole: Array
    quadrupole: Array
    polarizability: Array
    inertia: Array


def own_frame(computed: Tensors) -> Array:
    """Return the least rotation that makes the static polarizability diagonal and a dipole's z positive.

    It leaves alone the axes that symmetry fixes.
    """
    turn = np.eye(3)
    polarizability = computed.polarizability
    if np.abs(polarizability - np.diag(np.diag(polarizability))).max() > NEGLIGIBLE:
        principal = np.linalg.eigh(polarizability)[1].T
        turn = max((one @ principal for one in signed_permutations()), key=np.trace)
    # A half turn about y keeps the mirror normal to y.
    return np.diag([-1.0, 1.0, -1.0]) @ turn if (turn @ computed.dipole)[2] < -NEGLIGIBLE else turn


def frame_of_file(computed: Tensors, molecule: Molecule) -> Array:
    """Return the rotation that best lays computed tensors on those of a molecule's file.

    The axes are first matched to each other, with their senses. A fit then turns the molecule about any
    axis that its symmetry leaves free. Of equally good rotations, the first is taken, which is the least.
    """
    given = _tensors_of(molecule)
    own = own_frame(computed)
    targets = (np.eye(3), np.array(molecule.frame))  # the file's axes, and the principal ones within them
    candidates = [axes @ one @ own for axes in targets for one in signed_permutations()]

    def mismatch(turn: Array) -> Array:
        return np.concatenate(list(_mismatches(computed, given, turn).values()))

    def misfit(turn: Array) -> float:
        return round(float(np.sum(mismatch(turn) ** 2)), 6)  # so that noise does not break a tie

    rotations = [one for one in candidates if np.linalg.det(one) > 0]
    best: Array = min(rotations, key=misfit)

    def turned_further(rotation_vector: Array) -> Array:
        return np.asarray(Rotation.from_rotvec(rotation_vector).as_matrix() @ best)

    def mismatch_after(rotation_vector: Array) -> Array:
        return mismatch(turned_further(rotation_vector))

    fit = least_squares(mismatch_after, np.zeros(3))
    if 2 * fit.cost < misfit(best) - 1e-4:
        best = turned_further(np.where(np.abs(fit.x) > 1e-4, fit.x, 0.0))

    for name, difference in _mismatches(computed, given, best).items():
        if np.linalg.norm(difference) > SUSPECT_MISMATCH:
            warn(
                f"{molecule.formula}: the {name} in its file is far from the computed one in every frame; "
                "check its signs, its axes and its unit, and that the structure is of this molecule",
                "frame mismatch",
                gas=molecule.formula,
                property=name,
            )
    if given.dipole.any() and NEGLIGIBLE < np.linalg.norm(computed.dipole) < DIPOLE_ERROR:
        warn(
            f"{molecule.formula}: the computed dipole is too small to tell surely which end is positive; "
            "check that the atoms lie as the sign of the dipole in its file requires",
            "frame uncertain",
            gas=molecule.formula,
        )
    return best


def _tensors_of(molecule: Molecule) -> Tensors:
    """Return a molecule's tensors in the frame of its file. What the file lacks is zero."""
    axes = np.array(molecule.frame)
    inertia = molecule.moments_of_inertia or (0.0, 0.0, 0.0)
    return Tensors(
        axes @ molecule.dipole / _DIPOLE_SI,
        rotated(matrix(molecule.quadrupole), axes, 2) / _QUADRUPOLE_SI,
        rotated(matrix(molecule.static_polarizability), axes, 2) / _POLARIZABILITY_SI,
        rotated(matrix(inertia), axes, 2) / _INERTIA_SI,
    )


def _mismatches(computed: Tensors, given: Tensors, turn: Array) -> dict[str, Array]:
    """Return the difference of each tensor that is given, in units of the difference that is usual.

    Only the anisotropy of the polarizability counts, since a measured mean may hold a vibrational part.
    """
    dipole = turn @ computed.dipole - given.dipole
    quadrupole = rotated(computed.quadrupole, turn, 2) - given.quadrupole
    polarizability = rotated(computed.polarizability, turn, 2) - given.polarizability
    anisotropy = polarizability - np.trace(polarizability) / 3 * np.eye(3)
    inertia = rotated(computed.inertia, turn, 2) - given.inertia
    differences = {
        "dipole": (given.dipole, dipole, DIPOLE_ERROR + 0.05 * np.linalg.norm(given.dipole)),
        "quadrupole": (given.quadrupole, quadrupole, 0.2 + 0.2 * np.linalg.norm(given.quadrupole)),
        "polarizability": (given.polarizability, anisotropy, 0.03 * np.linalg.norm(given.polarizability)),
        "inertia": (given.inertia, inertia, 0.03 * np.linalg.norm(given.inertia)),
    }
    return {name: (gap / usual).ravel() for name, (value, gap, usual) in differences.items() if value.any()}
