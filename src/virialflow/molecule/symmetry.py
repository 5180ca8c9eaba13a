"""The symmetry operations about a molecule's own axes that spare an integral orientations."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule.properties import Molecule, Symmetry, matrix
from virialflow.molecule.tensors import X, Y, Z, composed, rotation

PointGroup = frozenset[str]  # the names of the operations that change nothing; `&` gives those shared

OPERATIONS: dict[str, Array] = {
    "any": composed(rotation(X, 1.0), rotation(Z, 2.0))[..., 0],  # stands for every rotation
    "C∞": rotation(Z, 1.0)[..., 0],  # stands for every rotation about e₃
    **{f"C{order}": rotation(Z, 2 * math.pi / order)[..., 0] for order in (2, 3, 4, 5, 6)},
    "C2(e1)": rotation(X, math.pi)[..., 0],
    "C2(e2)": rotation(Y, math.pi)[..., 0],
    "σ(e1)": np.diag([-1.0, 1.0, 1.0]),  # the mirror normal to e₁
    "σ(e2)": np.diag([1.0, -1.0, 1.0]),
}
TURNING_OVER = frozenset({"C2(e1)", "C2(e2)"})
MIRRORS = frozenset({"σ(e1)", "σ(e2)"})
SPHERE: PointGroup = frozenset(OPERATIONS)
CYLINDER: PointGroup = SPHERE - {"any"}
BRICK: PointGroup = TURNING_OVER | MIRRORS | {"C2"}
SAME_PLACE_NM = 1e-6


def point_group(unchanged_by: Callable[[Array], bool]) -> PointGroup:
    """Return the operations for whose matrices `unchanged_by` holds."""
    group = frozenset(name for name, operation in OPERATIONS.items() if unchanged_by(operation))
    return group if "C∞" in group else group - {"any"}


def axis_order(group: PointGroup) -> int:
    """Return the highest n, up to 6, of a group's rotations Cₙ about e₃, or 1 if it has none."""
    return next((order for order in (6, 5, 4, 3, 2) if f"C{order}" in group), 1)


def keeps_tensors(operation: Array, dipole: Array, tensors: Sequence[Array], tolerance: float) -> bool:
    """Whether an operation leaves a dipole and some matrices as they are, to a share of each one's size."""
    pairs = [(operation @ dipole, dipole), *((operation @ t @ operation.T, t) for t in tensors)]
    return all(np.abs(after - before).max() <= tolerance * np.abs(before).max() for after, before in pairs)


@lru_cache(maxsize=64)
def of_tensors(molecule: Molecule) -> PointGroup:
    """Return the symmetry of a molecule's electrical properties and of its moments of inertia."""
    if molecule.symmetry is Symmetry.SPHERICAL:
        return SPHERE
    if molecule.symmetry is Symmetry.LINEAR:
        return CYLINDER - TURNING_OVER if molecule.is_polar else CYLINDER
    dipole, tensors = np.array(molecule.dipole), [matrix(one) for one in molecule.second_rank_tensors]
    group = point_group(lambda operation: keeps_tensors(operation, dipole, tensors, 1e-12)) & BRICK
    has_odd_rank = molecule.dipole_quadrupole_polarizability or molecule.first_hyperpolarizability
    return group - TURNING_OVER if has_odd_rank else group


def of_sites(molecule: Molecule, positions_nm: Array, kinds: Sequence[Hashable]) -> PointGroup:
    """Return the operations that take each site to one of its kind. Positions are in the file's frame."""
    return _of_points((positions_nm @ np.array(molecule.frame)).tobytes(), tuple(kinds))


@lru_cache(maxsize=64)
def _of_points(coordinates: bytes, kinds: tuple[Hashable, ...]) -> PointGroup:
    positions = np.frombuffer(coordinates).reshape(-1, 3)
    alike = np.array([[one == other for other in kinds] for one in kinds])

    def unchanged_by(operation: Array) -> bool:
        gaps = np.linalg.norm((positions @ operation.T)[:, None] - positions, axis=-1)
        return bool((alike & (gaps <= SAME_PLACE_NM)).any(axis=1).all())

    return point_group(unchanged_by)
