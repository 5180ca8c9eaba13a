"""The rotation that takes a site model into the frame of its molecule's tensors.

Three marks tell which way a molecule lies: its dipole, its quadrupole, and its shape. The shape of a model is
the spread of its sites, and that of a molecule the anisotropy of its polarizability.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule, Symmetry, matrix
from virialflow.molecule.symmetry import SAME_PLACE_NM
from virialflow.potentials.base import Potential
from virialflow.potentials.damped_sites import DampedSites
from virialflow.potentials.sites import Sites

SiteModel = Sites | DampedSites
Model = TypeVar("Model", bound=SiteModel)

LEAST_DIPOLE_D = 0.08  # a smaller one tells no direction; CO has 0.11
# The shape outweighs the quadrupole, whose sign many force fields get wrong: a pure fluid does not feel it.
DIPOLE_WEIGHT, SHAPE_WEIGHT = 4.0, 2.0
WORTH_TURNING = 0.2  # the gain in misfit from a tilt of about ten degrees
EQUALLY_GOOD = 0.02
ALIGNED = 0.3  # a cosine that some exchange of axes gives any two vectors
NEAR_AXES_RAD = 0.35  # a model that needs more than this to leave its principal axes is no likeness at all

# The 24 rotations that only exchange and reverse axes, beginning with the identity.
_EXCHANGES = np.array(
    [
        exchange
        for signs in itertools.product((1.0, -1.0), repeat=3)
        for order in itertools.permutations(range(3))
        if np.linalg.det(exchange := np.eye(3)[list(order)] * np.array(signs)[:, None]) > 0
    ]
)


@dataclass(frozen=True, eq=False)
class Marks:
    """A dipole in D, Buckingham's quadrupole in D Å about the origin, and a traceless shape."""

    dipole: Array
    quadrupole: Array
    shape: Array

    @classmethod
    def of_points(cls, positions_nm: Array) -> Self:
        """Return the marks of uncharged points `[point, i]`."""
        spread = positions_nm - positions_nm.mean(axis=0) if len(positions_nm) else np.zeros((1, 3))
        return cls(
            np.zeros(3),
            np.zeros((3, 3)),
            _anisotropy(spread.T @ spread) * (np.abs(spread).max() > SAME_PLACE_NM),
        )

    @classmethod
    def of_model(cls, potential: Potential) -> Self:
        """Return the total moments of a potential's charges and point multipoles, and its shape."""
        positions = site_positions_nm(potential)
        dipole, second, quadrupole = np.zeros(3), np.zeros((3, 3)), np.zeros((3, 3))
        if charged := potential.point_charges:
            places, charges = charged
            dipole, second = charges @ places, places.T @ (charges[:, None] * places)
        if isinstance(potential, Sites):
            dipoles, quadrupoles = potential.point_multipoles
            dipole, quadrupole = dipole + dipoles.sum(axis=0), quadrupoles.sum(axis=0)
            second = second + positions.T @ dipoles + dipoles.T @ positions
        quadrupole = quadrupole + 1.5 * second - np.trace(second) / 2 * np.eye(3)
        return cls(dipole / units.DEBYE, quadrupole * 10 / units.DEBYE, cls.of_points(positions).shape)

    @classmethod
    def of_molecule(cls, molecule: Molecule) -> Self:
        """Return a molecule's marks, in the frame of its file."""
        debye = units.DEBYE * units.DIPOLE
        on_its_axes = cls(
            np.array(molecule.dipole) / debye,
            matrix(molecule.quadrupole) * 10 / (debye * units.LENGTH),
            _anisotropy(matrix(molecule.static_polarizability)),
        )
        return on_its_axes.turned(np.array(molecule.frame))

    def turned(self, rotation: Array) -> Self:
        """Return the marks after a rotation."""
        quadrupole, shape = (rotation @ tensor @ rotation.T for tensor in (self.quadrupole, self.shape))
        return replace(self, dipole=rotation @ self.dipole, quadrupole=quadrupole, shape=shape)

    @property
    def dipole_D(self) -> float:
        """The size of the dipole."""
        return float(np.linalg.norm(self.dipole))

    @property
    def quadrupole_D_angstrom(self) -> float:
        """The size of the quadrupole, which is |Θ| if it is axial."""
        return float(np.linalg.norm(self.quadrupole) / np.sqrt(1.5))


def site_positions_nm(potential: Potential) -> Array:
    """Return the positions `[site, i]` of any form that has `sites` and a length unit. Others have none."""
    if (sites := getattr(potential, "sites", None)) and (unit_nm := getattr(potential, "unit_nm", None)):
        return np.asarray(unit_nm * np.array([site.position for site in sites]))
    return np.zeros((0, 3))


def cosine(first: Array, second: Array) -> float:
    """Return the cosine between two vectors or two tensors, or 0 if either vanishes."""
    sizes = np.linalg.norm(first) * np.linalg.norm(second)
    return float(np.sum(first * second) / sizes) if sizes else 0.0


def rotation_onto(model: Marks, molecule: Molecule) -> Array | None:
    """Return the rotation that best matches a model to a molecule, or None if it lies well as it is."""
    own = Marks.of_molecule(molecule)

    def misfit(rotation: Array) -> float:
        return _misfit(model.turned(rotation), own, molecule)

    if (as_given := misfit(np.eye(3))) < WORTH_TURNING:
        return None
    # The factors are arbitrary, so that the sum has no equal principal values unless all its terms do.
    blend = 1.7 * _unit(model.shape) + 0.61 * _unit(model.quadrupole)
    if model.dipole_D > LEAST_DIPOLE_D:
        blend = blend + 5.3 * _unit(np.outer(model.dipole, model.dipole))
    principal = np.linalg.eigh(blend)[1]
    principal = principal * np.linalg.det(principal)  # right-handed
    candidates = [*_EXCHANGES, *(np.array(molecule.frame) @ _EXCHANGES @ principal.T)]
    if min(model.dipole_D, own.dipole_D) > LEAST_DIPOLE_D:  # no likeness in shape makes up for the dipole
        candidates = [one for one in candidates if cosine(one @ model.dipole, own.dipole) > ALIGNED]
    misfits = [misfit(one) for one in candidates]
    # Take the plainest of the best, which keeps the model's symmetry exact.
    best = next(
        one for one, miss in zip(candidates, misfits, strict=True) if miss < min(misfits) + EQUALLY_GOOD
    )
    if as_given - misfit(best) < WORTH_TURNING:
        return None
    # Without symmetry, the principal axes of the two are only near each other.
    if misfit(best) > EQUALLY_GOOD:
        from scipy.optimize import minimize
        from scipy.spatial.transform import Rotation

        def tilted(angles: Array) -> float:
            return misfit(Rotation.from_rotvec(angles).as_matrix() @ best)

        found = minimize(tilted, np.zeros(3))
        if found.fun < misfit(best) - EQUALLY_GOOD and np.linalg.norm(found.x) < NEAR_AXES_RAD:
            best = Rotation.from_rotvec(found.x).as_matrix() @ best
    return np.asarray(best)


def _misfit(model: Marks, own: Marks, molecule: Molecule) -> float:
    """Return how badly the directions of the marks disagree. A faint mark counts less, or not at all."""
    if molecule.symmetry is Symmetry.SPHERICAL:
        return 0.0
    misfit = 0.0
    if min(model.dipole_D, own.dipole_D) > LEAST_DIPOLE_D:
        misfit += DIPOLE_WEIGHT * (1 - cosine(model.dipole, own.dipole))
    of_shape = SHAPE_WEIGHT * _clarity(float(np.linalg.norm(model.shape)), 0.2)
    of_quadrupole = _clarity(model.quadrupole_D_angstrom, 0.6)
    if molecule.symmetry is Symmetry.LINEAR:  # all must be axial about e₃, whether as a rod or as a disc
        axis = np.array(molecule.frame)[:, 2]
        axial = _anisotropy(np.outer(axis, axis))
        tensors = (of_shape, model.shape), (of_quadrupole, model.quadrupole)
        return misfit + sum(weight * (1 - cosine(tensor, axial) ** 2) for weight, tensor in tensors)
    of_shape *= _clarity(float(np.linalg.norm(own.shape)), 0.06)
    of_quadrupole *= _clarity(own.quadrupole_D_angstrom, 0.6)
    misfit += of_shape * (1 - cosine(model.shape, own.shape))
    return misfit + of_quadrupole * (1 - cosine(model.quadrupole, own.quadrupole))


def _clarity(size: float, clear: float) -> float:
    """Return 1 for a mark of the size `clear` or more, falling to 0 at half of that."""
    return min(max(2 * size / clear - 1, 0.0), 1.0)


def _anisotropy(tensor: Array) -> Array:
    return np.asarray(tensor / trace - np.eye(3) / 3) if (trace := np.trace(tensor)) > 0 else 0 * tensor


def _unit(tensor: Array) -> Array:
    return np.asarray(tensor / size) if (size := np.linalg.norm(tensor)) > 1e-3 else 0 * tensor


def turned(model: Model, rotation: Array) -> Model:
    """Return a site model with its positions and the axes of its multipoles rotated."""

    def moved(site: Any) -> Any:
        vectors = [name for name in ("position", "axis") if hasattr(site, name)]
        return replace(site, **{name: (rotation @ getattr(site, name)).round(12) + 0.0 for name in vectors})

    sites: Any = tuple(map(moved, model.sites))
    return replace(model, sites=sites)


def rotation_of(axes: Sequence[str]) -> Array:
    """Return the matrix of the key `axes`, which names the model's axes that become x, y and z."""
    if sorted(axis.removeprefix("-") for axis in axes) != ["x", "y", "z"]:
        raise InputError("'axes' must name each of x, y and z once, as in [y, z, -x]")
    return np.array([np.eye(3)["xyz".index(axis[-1])] * (-1 if len(axis) > 1 else 1) for axis in axes])


def rotation_in_words(rotation: Array) -> str:
    """Name a rotation, by the key `axes` if that can give it.

    >>> rotation_in_words(rotation_of(["y", "-z", "-x"]))
    "the rotation 'axes: [y, -z, -x]'"
    """
    if np.allclose(rotation, rotation.round()):
        axes = ["-" * int(row.sum() < 0) + "xyz"[np.abs(row).argmax()] for row in rotation]
        return f"the rotation 'axes: [{', '.join(axes)}]'"
    rows = (", ".join(f"{x + 0.0:g}" for x in row.round(3)) for row in rotation)
    return "the rotation that makes ({}) x, ({}) y and ({}) z".format(*rows)
