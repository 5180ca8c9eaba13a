"""The dipoles that two molecules induce in each other, from the couplings of their atoms, in atomic units."""

from virialflow.arrays import Array
from virialflow.compiled import inlined
from virialflow.potentials._atom_kernels import (
    FIELD_ON_FIRST,
    FIELD_ON_SECOND,
    REACTION_ON_FIRST,
    REACTION_ON_SECOND,
    TENSOR,
)
from virialflow.potentials._lanes import (
    LANES,
    Pair,
    Vector,
    clear,
    dot,
    lean,
    store,
    vector,
    wide_vectors,
)

N = LANES
ROUNDS = 3  # of mutual induction


@inlined
def _symmetric_times(first: Vector, second: Vector, v: Vector) -> Vector:
    """Multiply a vector by the symmetric tensor whose components are (xx, xy, xz) and (yy, yz, zz)."""
    (xx, xy, xz), (yy, yz, zz) = first, second
    return dot((xx, xy, xz), v), dot((xy, yy, yz), v), dot((xz, yz, zz), v)


@inlined
def _plus(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def _reaction(rows: Array, row: int, i: int, kappa: float, dipole: Vector) -> Vector:
    of_induced = _symmetric_times(vector(rows, row + 3, i), vector(rows, row + 6, i), dipole)
    return _plus(of_induced, kappa, vector(rows, row, i))


@lean
def _induce(rows: Array, alphas: Array, kappas: Array, lone: Array, added: Array) -> None:
    """Improve what the interaction has `added` to the dipoles of the two `lone` molecules, by one round."""
    wide_vectors()
    first = (alphas[0, 0], alphas[0, 1], alphas[0, 2]), (alphas[0, 3], alphas[0, 4], alphas[0, 5])
    second = (alphas[1, 0], alphas[1, 1], alphas[1, 2]), (alphas[1, 3], alphas[1, 4], alphas[1, 5])
    mean1, mean2 = (
        (first[0][0] + first[1][0] + first[1][2]) / 3,
        (second[0][0] + second[1][0] + second[1][2]) / 3,
    )
    kappa1, kappa2 = kappas[0], kappas[1]
    for i in range(N):
        p1 = _plus(vector(lone, 0, i), 1.0, vector(added, 0, i))
        p2 = _plus(vector(lone, 3, i), 1.0, vector(added, 3, i))
        tx, ty, tz = vector(rows, TENSOR, i), vector(rows, TENSOR + 3, i), vector(rows, TENSOR + 6, i)
        f1 = _plus((dot(tx, p2), dot(ty, p2), dot(tz, p2)), kappa2, vector(rows, FIELD_ON_FIRST, i))
        f2 = _plus(_plus(_plus((0.0, 0.0, 0.0), p1[0], tx), p1[1], ty), p1[2], tz)
        f2 = _plus(f2, kappa1, vector(rows, FIELD_ON_SECOND, i))
        f1 = _plus(f1, mean2, _reaction(rows, REACTION_ON_FIRST, i, kappa1, p1))
        f2 = _plus(f2, mean1, _reaction(rows, REACTION_ON_SECOND, i, kappa2, p2))
        store(added, 0, i, _symmetric_times(first[0], first[1], f1))
        store(added, 3, i, _symmetric_times(second[0], second[1], f2))


@lean
def induced_dipoles(
    couplings: Array, axes: Pair, alphas: Array, causes: Array, totals: Array, scratch: Array
) -> None:
    """Set `totals[i, cause, k, n]`: what the interaction adds to the dipole of the pair.

    A cause is an applied field E and the factors κ₁ and κ₂ of the permanent multipoles. The dipoles, each in
    the frame of its own molecule's file, solve

        p₁ = α₁ [E + κ₂ f₁ + T p₂ + ᾱ₂ (κ₁ c₁ + C₁ p₁)],

    and likewise for p₂, in `ROUNDS` rounds. T and f are the `TENSOR` and the `FIELD`. c and C are the
    `REACTION`: what comes back from the partner because the field on it is not uniform.
    """
    wide_vectors()
    lone, added = scratch[0], scratch[1]
    for block in range(len(couplings)):
        for c in range(len(causes)):
            cause = causes[c]
            for m in range(2):
                own, a, dipole = axes[m][block], alphas[m], lone[3 * m * N :]
                for i in range(N):
                    field = (0.0, 0.0, 0.0)
                    for axis in range(3):
                        field = _plus(field, cause[axis], vector(own, 3 * axis, i))
                    store(dipole, 0, i, _symmetric_times((a[0], a[1], a[2]), (a[3], a[4], a[5]), field))
            for k in range(couplings.shape[1]):
                clear(added)
                for _ in range(ROUNDS):
                    _induce(couplings[block, k], alphas, cause[3:], lone, added)
                for axis in range(3):
                    total = totals[axis, c, k, block * N :]
                    one, other = axes[0][block, 3 * axis * N :], axes[1][block, 3 * axis * N :]
                    for i in range(N):
                        of_first = dot(vector(one, 0, i), vector(added, 0, i))
                        total[i] = of_first + dot(vector(other, 0, i), vector(added, 3, i))
