"""The Cartesian tensors of the model: the interaction tensors, and a molecule's in any orientation.

A traceless symmetric pair of indices (a quadrupole, a field gradient) is stored as one index of
length 5, over the orthonormal `TRACELESS` basis. An axis has length 3 or 5 accordingly.
Equation numbers are those of J. Hohls, PhD thesis, University of Natal (1997).
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule, Tensor, matrix

X, Y, Z = range(3)
DELTA = np.eye(3)
AXIS = DELTA[2]  # ẑ in the pair's frame, e₃ in a molecule's
_ZZ = np.outer(AXIS, AXIS)


def _traceless_basis() -> Array:
    x, y, z = DELTA
    shears = [np.outer(a, b) + np.outer(b, a) for a, b in ((x, y), (x, z), (y, z))]
    basis = np.array([3 * _ZZ - DELTA, np.outer(x, x) - np.outer(y, y), *shears])
    return np.asarray(basis / np.linalg.norm(basis, axis=(1, 2), keepdims=True))


TRACELESS = _traceless_basis()


def _symmetrized(*factors: Array) -> Array:
    """Return the outer product of `factors`, averaged over every order of its indices."""
    product = factors[0]
    for factor in factors[1:]:
        product = np.multiply.outer(product, factor)
    return np.asarray(np.mean([product.transpose(order) for order in permutations(range(product.ndim))], 0))


def _last_pair(tensor: Array) -> Array:
    return np.asarray(np.einsum("...ij,pij->...p", tensor, TRACELESS))


# ∇∇(1/R), ∇∇∇(1/R) and ∇∇∇∇(1/R) at molecule 1, for R = 1. T3 has the opposite sign at molecule 2.
T2 = 3 * _ZZ - DELTA
T3 = _last_pair(15 * _symmetrized(AXIS, _ZZ) - 9 * _symmetrized(AXIS, DELTA))
_T4 = 105 * _symmetrized(_ZZ, _ZZ) - 90 * _symmetrized(_ZZ, DELTA) + 9 * _symmetrized(DELTA, DELTA)
T4 = np.einsum("pij,ijq->pq", TRACELESS, _last_pair(_T4))


@dataclass(frozen=True, eq=False)
class OrientedMolecule:
    """A molecule in many orientations at once. Its tensors are in the pair's frame and model units.

    `axes[i, a, n]` is component i of the body axis e_a in orientation n. A tensor that the
    molecule lacks is None.
    """

    molecule: Molecule
    axes: Array
    _polarizabilities: dict[Tensor, Array] = field(default_factory=dict, init=False)

    @cached_property
    def file_axes(self) -> Array:
        """The axes x, y and z of the molecule's file, laid out as `axes` are."""
        return np.asarray(np.einsum("ian,ba->ibn", self.axes, self.molecule.frame))

    def place(self, vectors: Array) -> Array:
        """Carry vectors `[s, i]` from the frame of the molecule's file to the pair's, as `[s, i, n]`."""
        return np.ascontiguousarray(np.einsum("ibn,sb->sin", self.file_axes, vectors))

    @cached_property
    def dipole(self) -> Array | None:
        """μ_i."""
        return self._turned(np.array(self.molecule.dipole) / units.DIPOLE)

    @cached_property
    def quadrupole(self) -> Array | None:
        """Θ_(ij)."""
        if not any(self.molecule.quadrupole):
            return None
        return _pair_first(self._second_rank(self.molecule.quadrupole, units.DIPOLE * units.LENGTH))

    def polarizability(self, tensor: Tensor) -> Array:
        """Return a_ij or α_ij from its components on the molecule's axes, in SI units."""
        if tensor not in self._polarizabilities:
            self._polarizabilities[tensor] = self._second_rank(tensor, units.POLARIZABILITY)
        return self._polarizabilities[tensor]

    @cached_property
    def dipole_quadrupole_polarizability(self) -> Array | None:
        """A_i(jk), eq. 4.83."""
        if not (a := self.molecule.dipole_quadrupole_polarizability):
            return None
        along = np.multiply.outer(AXIS, T2) / 2
        across = 2 * np.einsum("j,ik->ijk", AXIS, DELTA - _ZZ)
        body = _last_pair(a.parallel * along + a.perpendicular * across)
        return self._turned(body / (units.POLARIZABILITY * units.LENGTH))

    @cached_property
    def quadrupole_polarizability(self) -> Array | None:
        """C_(ij)(kl), eq. 4.84, which is diagonal in the traceless basis."""
        if not (c := self.molecule.quadrupole_polarizability):
            return None
        axial, planar, tilted = 1.5 * c.c3333, 2 * c.c1111 - c.c3333 / 2, 2 * c.c1313
        body = np.diag([axial, planar, planar, tilted, tilted])
        return self._turned(body / (units.POLARIZABILITY * units.LENGTH**2))

    @cached_property
    def first_hyperpolarizability(self) -> Array | None:
        """β_ijk, eq. 4.80."""
        if not (b := self.molecule.first_hyperpolarizability):
            return None
        body = b.parallel * _symmetrized(AXIS, _ZZ) + 3 * b.perpendicular * _symmetrized(AXIS, DELTA - _ZZ)
        return self._turned(body * units.FIELD**2 / units.DIPOLE)

    @cached_property
    def second_hyperpolarizability(self) -> Array | None:
        """γ_ijkl."""
        if not (g := self.molecule.second_hyperpolarizability):
            return None
        plane = DELTA - _ZZ
        body = (
            g.g1111 * _symmetrized(plane, plane)
            + 6 * g.g1133 * _symmetrized(plane, _ZZ)
            + g.g3333 * _symmetrized(_ZZ, _ZZ)
        )
        return self._turned(body * units.FIELD**3 / units.DIPOLE)

    @cached_property
    def gradient_hyperpolarizability(self) -> Array | None:
        """φ_ij(kl)."""
        if not (p := self.molecule.gradient_hyperpolarizability):
            return None
        planar, tilted = 2 * p.p1111 + p.p1133, 2 * p.p1313
        body = np.einsum("pij,p->ijp", TRACELESS, [0, planar, planar, tilted, tilted])
        body[:, :, 0] = np.sqrt(1.5) * np.diag([p.p1133, p.p1133, p.p3333])
        return self._turned(body * units.FIELD**2 / (units.DIPOLE * units.LENGTH))

    def _second_rank(self, tensor: Tensor, unit: float) -> Array:
        if any(tensor[3:]):
            stretched = np.einsum("ibn,ba->ian", self.axes, matrix(tensor) / unit)
        else:
            stretched = self.axes * (np.array(tensor[:3])[:, None] / unit)
        return np.asarray(np.einsum("ian,jan->ijn", stretched, self.axes))

    @cached_property
    def _traceless_axes(self) -> Array:
        half = np.einsum("ian,qab->iqbn", self.axes, TRACELESS)
        return _pair_first(np.einsum("iqbn,jbn->ijqn", half, self.axes))

    def _turned(self, body: Array) -> Array | None:
        """Carry a tensor from the molecule's frame to the pair's, one index at a time."""
        if not body.any():
            return None
        tensor = body[..., None]
        for length in body.shape:
            tensor = np.einsum("a...n,ian->...in", tensor, self.axes if length == 3 else self._traceless_axes)
        return tensor


def _pair_first(tensor: Array) -> Array:
    return np.asarray(np.einsum("pij,ij...->p...", TRACELESS, tensor))


def rotation(axis: int, angles: Array | float) -> Array:
    """Return the matrices `[i, j, n]` that turn by each angle about x, y or z (0, 1 or 2)."""
    angles = np.atleast_1d(angles)
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrices = np.zeros((3, 3, len(angles)))
    matrices[axis, axis] = 1
    matrices[i, i] = matrices[j, j] = np.cos(angles)
    matrices[j, i] = np.sin(angles)
    matrices[i, j] = -matrices[j, i]
    return matrices


def composed(*rotations: Array) -> Array:
    """Return the product of stacks of matrices. The last acts first."""
    product = rotations[0]
    for factor in rotations[1:]:
        product = np.einsum("ijn,jkn->ikn", product, factor)
    return product


def euler_axes(spin: Array, polar: Array, azimuth: Array | float = 0.0) -> Array:
    """Return the body axes `[i, a, n]` for Euler angles about e₃, y and z."""
    return composed(rotation(Z, azimuth), rotation(Y, polar), rotation(Z, spin))


def random_axes(count: int, seed: int) -> Array:
    """Return body axes `[i, a, n]` that are drawn evenly from all orientations."""
    spin, height, azimuth = np.random.default_rng(seed).random((3, count))
    return euler_axes(2 * np.pi * spin, np.arccos(2 * height - 1), 2 * np.pi * azimuth)
