"""Finds the point group of a nearly symmetric structure, and makes the structure and its tensors obey it."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

from virialflow.arrays import Array, IndexArray
from virialflow.builder.chemistry.structure import Structure

TOLERANCE_ANGSTROM = 0.02  # how far an operation may leave an atom from its image
SAME = 1e-6  # for directions and angles, once the symmetry is exact

_Relabelling = tuple[tuple[int, ...], int]  # the image of each atom, and the operation's determinant


def rotated(tensor: Array, matrix: Array, rank: int) -> Array:
    """Apply an orthogonal matrix to each of the last `rank` indices of an array."""
    for _ in range(rank):
        tensor = np.tensordot(tensor, matrix, axes=([-rank], [1]))  # the new index goes last
    return tensor


@dataclass(frozen=True, eq=False)
class Operation:
    """An orthogonal matrix that takes atom `a` to where atom `images[a]` is."""

    matrix: Array
    images: IndexArray

    @property
    def is_proper(self) -> bool:
        """Whether it is a pure rotation."""
        return bool(np.linalg.det(self.matrix) > 0)

    @property
    def _rotation_vector(self) -> Array:
        """That of the matrix, or of its negative: a mirror is a half turn followed by the inversion."""
        return np.asarray(Rotation.from_matrix(self.matrix if self.is_proper else -self.matrix).as_rotvec())

    @property
    def axis(self) -> Array:
        """The unit vector along the axis, or normal to the mirror. It is zero for E and i."""
        angle = np.linalg.norm(self._rotation_vector)
        return self._rotation_vector / angle if angle > SAME else np.zeros(3)

    @property
    def is_mirror(self) -> bool:
        """Whether it is a reflection in a plane."""
        return not self.is_proper and bool(abs(np.trace(self.matrix) - 1) < SAME)

    def is_along(self, direction: Array) -> bool:
        """Whether its axis is parallel to a unit vector."""
        return bool(abs(self.axis @ direction) > 1 - SAME)


@dataclass(frozen=True, eq=False)
class Group:
    """A point group, with its Schoenflies symbol.

    A finite subgroup stands for an infinite group: C4v, D4h or Oh. On tensors up to the third rank, which
    are all that are kept, it has the same effect.
    """

    name: str
    operations: tuple[Operation, ...]

    def average(self, tensor: Array, rank: int) -> Array:
        """Return the part of a molecule's tensor that has the symmetry."""
        return np.asarray(np.mean([rotated(tensor, one.matrix, rank) for one in self.operations], axis=0))

    def average_over_atoms(self, tensors: Array, rank: int) -> Array:
        """Return the symmetric part of one tensor for each atom. The first index is the atom's."""
        images = [rotated(tensors[one.images], one.matrix.T, rank) for one in self.operations]
        return np.asarray(np.mean(images, axis=0))


def symmetrized(
    structure: Structure, tolerance_angstrom: float = TOLERANCE_ANGSTROM
) -> tuple[Structure, Group]:
    """Return a structure made exactly symmetric, in its standard frame, and its point group.

    The origin is the centre of mass, z is the main axis, and a mirror that holds z is normal to y.
    Isotopes count as different atoms.
    """
    structure = structure.centred()
    positions = structure.positions_angstrom
    kinds = list(zip(structure.elements, structure.masses, strict=True))
    alike = np.array([[one == other for other in kinds] for one in kinds])
    line = np.linalg.eigh(structure.inertia_u_angstrom2)[1][:, 0]
    if np.linalg.norm(np.cross(positions, line), axis=1).max() <= tolerance_angstrom:
        heights = positions @ line
        positions, group = _linear(heights if heights[0] <= 0 else -heights, alike, tolerance_angstrom)
        return structure.at(positions), group

    # Operations that only just pass may not form a group; a stricter tolerance then drops them.
    while not _is_closed(found := set(_relabellings(positions, alike, tolerance_angstrom))):
        tolerance_angstrom /= 2
    for _ in range(20):  # the matrices are fitted to the positions, and the positions averaged, in turn
        positions = Group("", _fitted(positions, found)).average_over_atoms(positions, 1)
    positions = positions @ _standard_axes(structure.at(positions), _fitted(positions, found)).T
    operations = _fitted(positions, found)
    return structure.at(positions), Group(_schoenflies(operations), operations)


def signed_permutations() -> list[Array]:
    """Return the 48 matrices that take the coordinate axes into each other, the identity first."""
    signs = list(itertools.product((1.0, -1.0), repeat=3))
    return [np.eye(3)[list(order)] * sign for order in itertools.permutations(range(3)) for sign in signs]


def _linear(heights: Array, alike: Array, tolerance: float) -> tuple[Array, Group]:
    """Return the positions and the group of an atom, or of atoms at some heights on the z axis."""
    unmoved = np.arange(len(heights))
    gaps = np.where(alike, np.abs(heights[:, None] + heights), np.inf)
    images = {1.0: unmoved}  # by what an operation does to z
    if gaps.min(axis=1).max() <= tolerance:
        images[-1.0] = gaps.argmin(axis=1)
        heights = (heights - heights[images[-1.0]]) / 2
    if len(heights) == 1:
        group = Group("Kh", tuple(Operation(matrix, unmoved) for matrix in signed_permutations()))
    else:
        operations = (Operation(m, images[m[2, 2]]) for m in signed_permutations() if m[2, 2] in images)
        group = Group("D∞h" if len(images) == 2 else "C∞v", tuple(operations))
    return np.outer(heights, [0.0, 0.0, 1.0]), group


def _best_matrix(before: Array, after: Array, determinant: int) -> Array:
    """Return the orthogonal matrix of a given determinant that best takes some points to others (Kabsch)."""
    left, _, right = np.linalg.svd(after.T @ before)
    return np.asarray(left * [1, 1, determinant * np.sign(np.linalg.det(left @ right))] @ right)


def _fitted(positions: Array, relabellings: set[_Relabelling]) -> tuple[Operation, ...]:
    return tuple(
        Operation(_best_matrix(positions, positions[list(images)], determinant), np.array(images))
        for images, determinant in sorted(relabellings)
    )


def _relabellings(positions: Array, alike: Array, tolerance: float) -> Iterator[_Relabelling]:
    """Yield the symmetry operations of a structure that is not linear.

    An operation is fixed by its determinant and by where it takes two atoms that are not in line with the
    origin, so every such choice is tried.
    """
    radii = np.linalg.norm(positions, axis=1)
    first = int(radii.argmax())
    second = int(np.linalg.norm(np.cross(positions, positions[first]), axis=1).argmax())
    targets = [np.flatnonzero(alike[a] & (np.abs(radii - radii[a]) <= tolerance)) for a in (first, second)]
    for one, other, determinant in itertools.product(targets[0], targets[1], (1, -1)):
        guess = _best_matrix(positions[[first, second]], positions[[one, other]], determinant)
        images = np.where(alike, cdist(positions @ guess.T, positions), np.inf).argmin(axis=1)
        matrix = _best_matrix(positions, positions[images], determinant)
        if np.linalg.norm(positions @ matrix.T - positions[images], axis=1).max() <= tolerance:
            yield tuple(images.tolist()), determinant


def _is_closed(relabellings: set[_Relabelling]) -> bool:
    return all(
        (tuple(one[atom] for atom in other), sign * other_sign) in relabellings
        for (one, sign), (other, other_sign) in itertools.product(relabellings, repeat=2)
    )


def _order(operations: tuple[Operation, ...], axis: Array) -> int:
    """Return n of the rotations Cn about an axis."""
    return 1 + sum(one.is_proper and one.is_along(axis) for one in operations)


def _standard_axes(structure: Structure, operations: tuple[Operation, ...]) -> Array:
    """Return the rows x, y and z of the standard frame. Moments of inertia decide what symmetry does not."""
    inertia = structure.inertia_u_angstrom2
    principal = list(np.linalg.eigh(inertia)[1].T)
    axes = [one.axis for one in operations if one.is_proper and one.axis.any()]
    normals = [one.axis for one in operations if one.is_mirror]

    def moment(axis: Array) -> float:
        return round(float(axis @ inertia @ axis), 6)

    def importance(axis: Array) -> tuple[int, int, float]:  # the count tells D2d's S4 axis from its others
        return _order(operations, axis), sum(one.is_along(axis) for one in operations), -moment(axis)

    def across(direction: Array, candidates: list[Array]) -> list[Array]:
        return [one for one in candidates if abs(one @ direction) < SAME]

    def mass_in_plane(normal: Array) -> float:
        return round(float(structure.masses[np.abs(structure.positions_angstrom @ normal) < SAME].sum()), 6)

    z = max(axes, key=importance) if axes else (across(normals[0], principal) if normals else principal)[0]
    if vertical := across(z, normals):
        y = max(vertical, key=lambda normal: (mass_in_plane(normal), moment(normal)))
    else:
        y = max(across(z, axes) or across(z, principal) or [_any_normal(z)], key=moment)
    x, z = (axis * _sign_of_skew(structure, axis) for axis in (np.cross(y, z), z))
    return np.array([x, np.cross(z, x), z])


def _any_normal(direction: Array) -> Array:
    return np.asarray(np.linalg.svd(direction[None])[2][-1])


def _sign_of_skew(structure: Structure, axis: Array) -> float:
    """Return +1 if the atoms reach further along an axis than against it, so that its sense is repeatable."""
    return math.copysign(1.0, np.sum((structure.positions_angstrom @ axis) ** 3) + SAME)


def _schoenflies(operations: tuple[Operation, ...]) -> str:
    """Name a finite group whose main axis is z."""
    rotations = sum(one.is_proper for one in operations)
    mirrors = [one for one in operations if one.is_mirror]
    has_improper = rotations < len(operations)
    z = np.array([0.0, 0.0, 1.0])
    n = _order(operations, z)
    if rotations == 1:
        return "Cs" if mirrors else "Ci" if has_improper else "C1"
    if rotations > 2 * n:
        has_inversion = any(np.trace(one.matrix) < SAME - 3 for one in operations)
        return {12: "T", 24: "O", 60: "I"}[rotations] + ("h" if has_inversion else "d" if mirrors else "")
    family = "D" if rotations == 2 * n else "C"
    if any(mirror.is_along(z) for mirror in mirrors):
        return f"{family}{n}h"
    if mirrors:
        return f"D{n}d" if family == "D" else f"C{n}v"
    return f"S{2 * n}" if has_improper else f"{family}{n}"
