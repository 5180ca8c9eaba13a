"""Rules for the orientations of two molecules whose atoms are known, and with them their whole symmetry."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.integration.quadrature import Orientations, Rule, poses_of, reduced_orientations
from virialflow.molecule import symmetry
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import Molecule, matrix
from virialflow.molecule.symmetry import PointGroup
from virialflow.molecule.tensors import DELTA, euler_axes
from virialflow.potentials.atom_sites import AtomSites, sites_of

ROUNDING = 1e-3
LEBEDEV_ORDERS = (7, 11, 15, 17, 19, 21, 23, 29, 31, *range(35, 132, 6))  # whose weights are positive
CUBIC_POINTS = 1.5  # times as many for two cubic molecules, whose shapes begin with harmonics of high order
# Times the points in θ and in the spin, about the long axis of a molecule that no rotation leaves unchanged.
# Its shape changes quickly along that axis, and slowly around it.
LENGTHWISE_POINTS = 1.25, 0.75
_THREEFOLD = np.roll(DELTA, 1, axis=0)  # about the diagonal of a cube


class Standard(NamedTuple):
    """A molecule's symmetry, on axes along which its main rotation and its mirrors have their names."""

    axes: tuple[float, ...]  # the columns of this matrix are those axes in the frame of the file
    group: PointGroup
    is_cubic: bool
    is_lengthwise: bool = False  # whether z is the long axis, since there is no axis of rotation


def pair_rule(
    atoms: tuple[Atoms, Atoms], molecules: tuple[Molecule, Molecule], like: bool, points: int
) -> Orientations:
    """Return a rule that is about as good as a product rule with some `points` in each polar angle.

    Its axes are those of the molecules' files.
    """
    standards = standard_of(atoms[0], molecules[0]), standard_of(atoms[1], molecules[1])
    are_atoms = all(one.group == symmetry.SPHERE for one in standards)
    return _pair_rule(standards, like, 0 if are_atoms else points)


@lru_cache(maxsize=256)
def _pair_rule(standards: tuple[Standard, Standard], like: bool, points: int) -> Orientations:
    first, second = standards
    if first.is_cubic and second.is_cubic:
        points = 2 * round(CUBIC_POINTS * points / 2)
    rule = reduced_orientations((first.group, second.group), like, points)
    rule = replace(rule, first=_own_poses(first, points) or rule.first)
    rule = replace(rule, second=_own_poses(second, points) or rule.second)
    return with_axes(rule, (np.reshape(first.axes, (3, 3)), np.reshape(second.axes, (3, 3))))


def with_axes(rule: Orientations, axes: tuple[Array, Array]) -> Orientations:
    """Return a rule for the files' axes, from one for the `axes` that are some columns in the files."""
    first, second = (
        poses._replace(nodes=own @ poses.nodes)
        for own, poses in zip(axes, (rule.first, rule.second), strict=True)
    )
    return replace(rule, first=first, second=second)


def _own_poses(standard: Standard, points: int) -> Rule | None:
    """Return poses that suit a molecule better than those of the product rule, if there are any."""
    if standard.is_lengthwise:
        polar, spin = LENGTHWISE_POINTS
        return poses_of(standard.group, int(polar * points), spin * points)
    return _cubic_poses(standard.group, points) if standard.is_cubic else None


def _cubic_poses(group: PointGroup, points: int) -> Rule:
    """Return those of Lebedev's directions that lie in one cell of a tetrahedron's or a cube's rotations.

    The cell is that around a direction in the plane normal to y. So it holds the mirror image of each of its
    poses, on which a rule with half the twists relies.
    """
    from scipy.integrate import lebedev_rule

    order = next((order for order in LEBEDEV_ORDERS if order >= 2 * points - 1), LEBEDEV_ORDERS[-1])
    directions, weights = lebedev_rule(order)
    turns = [DELTA, *(symmetry.OPERATIONS[name] for name in ("C2", "C2(e1)", "C2(e2)"))]
    turns += [symmetry.OPERATIONS["C4"] @ turn for turn in turns if "C4" in group]
    images = np.array([np.linalg.matrix_power(_THREEFOLD, n) @ turn for n in range(3) for turn in turns])
    nearness = np.array([1.0, 0.0, math.e]) @ images @ directions
    is_nearest = nearness > nearness.max(axis=0) - 1e-9
    inside = is_nearest[0]
    shares = (weights / is_nearest.sum(axis=0))[inside]  # cells share the directions on their borders
    x, y, z = directions[:, inside]
    return Rule(euler_axes(np.arctan2(y, -x), np.arccos(z)), shares / shares.sum())


@lru_cache(maxsize=256)
def standard_of(atoms: Atoms, molecule: Molecule) -> Standard:
    """Return the symmetry that a molecule's atoms share with its dipole and its polarizabilities."""
    sites, frame = sites_of(atoms), np.array(molecule.frame)
    dipole, optical = frame @ molecule.dipole, molecule.optical_polarizabilities
    tensors = [molecule.static_polarizability, *(entry.polarizability for entry in optical)]
    matrices = [frame @ matrix(tensor) @ frame.T for tensor in tensors]

    def on(axes: Array) -> Standard:
        def unchanged_by(operation: Array) -> bool:
            in_file = axes @ operation @ axes.T
            return sites.unchanged_by(in_file) and symmetry.keeps_tensors(in_file, dipole, matrices, 1e-5)

        group = symmetry.point_group(unchanged_by)
        is_cubic = group != symmetry.SPHERE and group >= symmetry.TURNING_OVER and unchanged_by(_THREEFOLD)
        return Standard(tuple(axes.ravel().tolist()), group, is_cubic)

    standard = max(map(on, _candidate_axes(sites)), key=_saving)
    return _lengthwise(standard, sites) if standard.group <= {"σ(e2)"} else standard


def _lengthwise(standard: Standard, sites: AtomSites) -> Standard:
    """Turn z to the direction in which the atoms spread most, within the mirror normal to y if it has one."""
    axes = np.reshape(standard.axes, (3, 3))
    free = axes[:, ::2] if standard.group else axes
    directions = free @ np.linalg.eigh(np.cov(sites.positions @ free, rowvar=False))[1]
    y, z = axes[:, 1] if standard.group else directions[:, 0], directions[:, -1]
    turned = np.column_stack([np.cross(y, z), y, z])
    return standard._replace(axes=tuple(turned.ravel().tolist()), is_lengthwise=True)


def _saving(standard: Standard) -> float:
    """Return the factor by which a symmetry cuts down the orientations of a like pair."""
    group = standard.group
    order = 100 if "C∞" in group else symmetry.axis_order(group)
    rotations = order * (2 if group & symmetry.TURNING_OVER else 1) * (3 if standard.is_cubic else 1)
    return rotations**2 * (2 if group & symmetry.MIRRORS else 1)


@lru_cache(maxsize=128)
def _candidate_axes(sites: AtomSites) -> list[Array]:
    """Return right-handed axes with z along a rotation's axis, and y along another or normal to a mirror."""
    rotations, mirrors = _symmetry_elements(sites)
    frames: list[Array] = [DELTA]
    for z in _distinct([*rotations, *DELTA[::-1]]):
        across = [y for y in _distinct([*rotations, *mirrors]) if abs(y @ z) < ROUNDING]
        for y in across[:4] or [DELTA[np.argmin(np.abs(z))]]:
            x = np.cross(y, z) / np.linalg.norm(np.cross(y, z))
            frames.append(np.column_stack([x, np.cross(z, x), z]))
    frames += [np.column_stack([np.cross(y, z), y, z]) for y in mirrors[:1] for z in [_normal_to(y)]]
    return frames


def _symmetry_elements(sites: AtomSites) -> tuple[list[Array], list[Array]]:
    """Return the axes of a molecule's rotations, and the normals of its mirrors.

    An operation is fixed by where it takes two atoms that are not in line with the centre.
    """
    positions = sites.positions
    radii = np.linalg.norm(positions, axis=1)
    a = int(radii.argmax())
    areas = np.linalg.norm(np.cross(positions[a], positions), axis=1)
    if areas[b := int(areas.argmax())] < ROUNDING:  # a line, or one atom
        return [positions[a] / radii[a]] if radii[a] > ROUNDING else [], []

    def basis(i: int, j: int, hand: int) -> Array:
        return np.column_stack([positions[i], positions[j], hand * np.cross(positions[i], positions[j])])

    inverse, rotations, mirrors = np.linalg.inv(basis(a, b, 1)), [], []
    alike = [np.flatnonzero(np.abs(radii - radii[atom]) < ROUNDING).tolist() for atom in (a, b)]
    for i, j, hand in product(alike[0], alike[1], (1, -1)):
        operation = basis(i, j, hand) @ inverse
        if np.abs(operation @ operation.T - DELTA).max() > ROUNDING or not sites.unchanged_by(operation):
            continue
        values, vectors = np.linalg.eigh(operation + operation.T)
        if hand == 1 and values[0] < 2 - ROUNDING:
            rotations.append(vectors[:, -1])
        elif hand == -1 and values[1] > 2 - ROUNDING:
            mirrors.append(vectors[:, 0])
    return rotations, mirrors


def _distinct(directions: list[Array]) -> list[Array]:
    kept: list[Array] = []
    for direction in directions:
        if all(abs(direction @ other) < 1 - ROUNDING for other in kept):
            kept.append(direction)
    return kept


def _normal_to(direction: Array) -> Array:
    normal = np.cross(DELTA[np.argmin(np.abs(direction))], direction)
    return np.asarray(normal / np.linalg.norm(normal))
