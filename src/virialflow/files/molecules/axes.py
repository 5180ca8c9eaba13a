"""From tensors in a file's frame to their components on the molecule's axes e₁, e₂, e₃."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule.properties import Symmetry, Tensor, Vector

ROUNDING = 2e-3  # differences below this share of a tensor's largest element are rounding


@dataclass(frozen=True, eq=False)
class Axes:
    """The molecule's axes as the columns of a rotation matrix, and the symmetry of its tensors about them.

    If they are not `shared`, they are the principal axes of the static polarizability alone.
    """

    matrix: Array
    symmetry: Symmetry
    shared: bool = True

    @property
    def rotated(self) -> bool:
        """Whether the axes are oblique to the file's, rather than the same in some order."""
        return bool(np.count_nonzero(self.matrix) > 3)

    def principal(self, tensor: Array) -> Vector:
        """Return a tensor's diagonal, with the values that symmetry makes equal exactly so."""
        values = np.diag(self.matrix.T @ tensor @ self.matrix).copy()
        equal = values[: {Symmetry.SPHERICAL: 3, Symmetry.LINEAR: 2, Symmetry.NONLINEAR: 1}[self.symmetry]]
        if np.ptp(equal):
            equal[:] = equal.mean()
        return vector(values)

    def tensor(self, tensor: Array) -> Tensor:
        """Return a tensor's diagonal, and after it the components 12, 13 and 23 unless they vanish."""
        turned = _without_rounding(self.matrix.T @ tensor @ self.matrix)
        across = vector(turned[np.triu_indices(3, 1)])
        return self.principal(tensor) + across if any(across) and not self.shared else self.principal(tensor)

    def components(self, dipole: Array) -> Vector:
        """Return the components of a vector. On shared axes it lies along one of them."""
        along = self.matrix.T @ dipole
        if not self.shared:
            return vector(_without_rounding(along))
        return vector(np.where(np.abs(along) == np.abs(along).max(), along, 0.0))


def vector(values: Array) -> Vector:
    """Return three numbers as a tuple of floats."""
    return float(values[0]) + 0.0, float(values[1]) + 0.0, float(values[2]) + 0.0


def _without_rounding(values: Array) -> Array:
    return np.where(np.abs(values) > ROUNDING * np.abs(values).max(), values, 0.0)


def find_axes(tensors: Sequence[Array], dipole: Array | None = None) -> Axes:
    """Return the principal axes that tensors and a dipole share, or else those of the first tensor.

    A unique axis becomes e₃. Without one, shared axes that are already principal keep their order.
    Otherwise e₃ is along a dipole that lies on an axis, or else where the first tensor is largest, and
    e₂ is where that is smaller.

    >>> find_axes([np.diag([5.0, 2.0, 2.0])]).principal(np.diag([5.0, 2.0, 2.0]))
    (2.0, 2.0, 5.0)
    """
    scaled = [tensor / np.abs(tensor).max() for tensor in tensors if tensor.any()]
    direction = dipole / np.linalg.norm(dipole) if dipole is not None and dipole.any() else None
    if direction is not None:
        scaled.append(np.outer(direction, direction))
    if (matrix := _shared_axes(scaled)) is None:
        return Axes(_right_handed(_rising_axes(scaled, np.eye(3))[:, [1, 0, 2]]), Symmetry.NONLINEAR, False)
    values = np.array([np.diag(matrix.T @ tensor @ matrix) for tensor in scaled])
    spreads = [np.ptp(np.delete(values, axis, axis=1), axis=1).max() for axis in range(3)]
    if max(spreads) <= ROUNDING:
        return Axes(np.eye(3), Symmetry.SPHERICAL)
    rotated = np.count_nonzero(matrix) > 3
    if min(spreads) <= ROUNDING:
        unique = 2 if spreads[2] <= ROUNDING else int(np.argmin(spreads))
        order, symmetry = [(unique + 1) % 3, (unique + 2) % 3, unique], Symmetry.LINEAR
    elif rotated:
        third = int(np.argmax(values[0 if direction is None else -1]))
        others = sorted({0, 1, 2} - {third}, key=lambda axis: -values[0][axis])
        order, symmetry = [*others, third], Symmetry.NONLINEAR
    else:
        order, symmetry = [0, 1, 2], Symmetry.NONLINEAR
    matrix = matrix[:, order]
    if rotated and direction is not None and matrix[:, 2] @ direction < 0:
        matrix = -matrix
    return Axes(_right_handed(matrix), symmetry)


def _right_handed(matrix: Array) -> Array:
    return np.asarray(matrix * [1, np.sign(np.linalg.det(matrix)), 1])


def _shared_axes(tensors: list[Array]) -> Array | None:
    """Diagonalise tensors together, through sums of them in which no degeneracy is an accident."""

    def misfit(matrix: Array) -> float:
        return max(float(np.abs(np.triu(matrix.T @ tensor @ matrix, 1)).max()) for tensor in tensors)

    if misfit(np.eye(3)) <= ROUNDING:
        return np.eye(3)
    weights = np.random.default_rng(0).normal(size=(16, len(tensors)))
    best: Array = min((np.linalg.eigh(np.tensordot(row, tensors, 1))[1] for row in weights), key=misfit)
    return best if misfit(best) <= ROUNDING else None


def _rising_axes(tensors: list[Array], basis: Array) -> Array:
    """Return the first tensor's axes in the span of `basis`, by rising value. Later ones break ties."""
    if not tensors or basis.shape[1] == 1:
        return basis
    values, vectors = np.linalg.eigh(basis.T @ tensors[0] @ basis)
    ties = np.split(basis @ vectors, np.flatnonzero(np.diff(values) > ROUNDING / 4) + 1, axis=1)
    return np.hstack([_rising_axes(tensors[1:], tie) for tie in ties])
