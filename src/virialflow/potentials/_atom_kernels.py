"""The sums over the pairs of atoms of two molecules, in atomic units.

Orientations are taken `LANES` at a time. Each array that an inner loop touches is flat, with its rows
`LANES` apart, since the compiler vectorises a loop only if it can see that the rows do not overlap.

A multipole has nine rows: q, μ_x, μ_y, μ_z, Θ_xx, Θ_yy, Θ_xy, Θ_xz and Θ_yz. A potential has the nine
derivatives of a multipole's energy by those, so rows 1 to 3 are minus the field.
"""

import math

import numpy as np

from virialflow.arrays import Array, IndexArray
from virialflow.compiled import LOG2_E, compiled, inlined, powers_of_two

LANES = N = 32
Vector = tuple[float, float, float]

# The rows of the energy. Those of the repulsion and the dispersion follow, for each pair of elements.
MULTIPOLES, POLARIZING_FIRST, POLARIZING_SECOND, FIXED_PARTS = range(4)
# The rows of the couplings; see `induced_dipoles`.
TENSOR, FIELD_ON_FIRST, FIELD_ON_SECOND, REACTION_ON_FIRST, REACTION_ON_SECOND, COUPLINGS = (
    0,
    9,
    12,
    15,
    24,
    33,
)
ROUNDS = 3  # of mutual induction


@inlined
def _decay(x: float) -> float:
    return powers_of_two(-LOG2_E * x)[0]


@inlined
def _damping(x: float, decay: float) -> float:
    """Return Tang and Toennies's f₃(x), given e^(−x)."""
    return 1 - decay * (1 + x * (1 + x * (1 / 2 + x * (1 / 6))))


@inlined
def _vector(rows: Array, row: int, i: int) -> Vector:
    return rows[row * N + i], rows[(row + 1) * N + i], rows[(row + 2) * N + i]


@inlined
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@compiled
def _add_short_range(
    first: Array, second: Array, distances: Array, constants: Array, line: Array, scaled: Array
) -> None:
    """Add the repulsion and the dispersion of two atoms, and describe the `line` between them.

    Its rows are the unit vector from the first atom, 1/r, and the dampings of a permanent and of an induced
    multipole's field. The `constants` are those of `SitePairs.constants`.
    """
    wall, wall_rate, c6, c8, rate = constants[0], constants[1], constants[2], constants[3], constants[4]
    for i in range(N):
        dx, dy = second[i] - first[i], second[N + i] - first[N + i]
        dz = second[2 * N + i] - first[2 * N + i] + distances[i]
        square = dx * dx + dy * dy + dz * dz + 1e-20
        inverse = 1 / math.sqrt(square)
        r = square * inverse
        line[i], line[N + i], line[2 * N + i] = dx * inverse, dy * inverse, dz * inverse
        line[3 * N + i] = inverse
        y, x = wall_rate * r, rate * r
        root = _decay(x / 2)
        line[4 * N + i] = _damping(x, root * root)
        line[5 * N + i] = _damping(1.5 * x, root * root * root)
        scaled[i] += wall * (1 + y * (1 + y * (1 / 3))) * _decay(y)
        x -= x * (2 * x + 3) / (x * (x + 3) + 3)
        decay, x2, inverse2 = _decay(x), x * x, inverse * inverse
        f6 = _damping(x, decay) - decay * x2 * x2 * (1 / 24 + x * (1 / 120 + x * (1 / 720)))
        f8 = f6 - decay * x2 * x2 * x2 * x * (1 / 5040 + x * (1 / 40320))
        scaled[N + i] += inverse2 * inverse2 * inverse2 * (f6 * c6 + f8 * c8 * inverse2)


@inlined
def _potential(source: Array, line: Array, sign: float, i: int) -> tuple[float, ...]:
    """Return the nine rows of a multipole's potential, along the line or with `sign` −1 against it."""
    u = x, y, z = sign * line[i], sign * line[N + i], sign * line[2 * N + i]
    r1 = line[3 * N + i]
    r2 = r1 * r1
    r3 = r2 * r1
    mu, (xx, yy, xy), xz, yz = (
        _vector(source, 1, i),
        _vector(source, 4, i),
        source[7 * N + i],
        source[8 * N + i],
    )
    theta_u = xx * x + xy * y + xz * z, xy * x + yy * y + yz * z, xz * x + yz * y - (xx + yy) * z
    of_q, of_mu, of_theta = source[i] * r1, _dot(mu, u) * r2, _dot(theta_u, u) * r3
    radial = (of_q + 3 * of_mu + 5 * of_theta) * r1
    # The field gradient is −3/2 (u w + w u + c Θ), less a trace that no quadrupole feels.
    along, r4 = (of_q + 5 * of_mu + 35 / 3 * of_theta) * r2, r2 * r2
    c = 4 / 3 * r4 * r1
    wx = along * x - 2 * r4 * mu[0] - 5 * c * theta_u[0]
    wy = along * y - 2 * r4 * mu[1] - 5 * c * theta_u[1]
    wz = along * z - 2 * r4 * mu[2] - 5 * c * theta_u[2]
    return (
        of_q + of_mu + of_theta,
        r3 * mu[0] + 2 * r4 * theta_u[0] - radial * x,
        r3 * mu[1] + 2 * r4 * theta_u[1] - radial * y,
        r3 * mu[2] + 2 * r4 * theta_u[2] - radial * z,
        x * wx - z * wz + c * (xx + yy / 2),
        y * wy - z * wz + c * (yy + xx / 2),
        x * wy + y * wx + c * xy,
        x * wz + z * wx + c * xz,
        y * wz + z * wy + c * yz,
    )


@compiled
def _add_potential(source: Array, line: Array, sign: float, damping: Array, total: Array) -> None:
    for i in range(N):
        v, f = _potential(source, line, sign, i), damping[i]
        for row in range(9):
            total[row * N + i] += f * v[row]


@compiled
def _add_field(source: Array, line: Array, damping: Array, total: Array) -> None:
    """Add the field alone, against the line."""
    for i in range(N):
        v, f = _potential(source, line, -1.0, i), damping[i]
        for row in range(1, 4):
            total[row * N + i] += f * v[row]


@compiled
def _add_permanent(source: Array, target: Array, line: Array, total: Array, energies: Array) -> None:
    """Add the damped potential of a permanent multipole, and its undamped energy with another."""
    for i in range(N):
        v, f, energy = _potential(source, line, 1.0, i), line[4 * N + i], 0.0
        for row in range(9):
            energy += v[row] * target[row * N + i]
            total[row * N + i] += f * v[row]
        energies[MULTIPOLES * N + i] += energy


@compiled
def _subtract_energy(multipole: Array, potential: Array, total: Array) -> None:
    for i in range(N):
        energy = 0.0
        for row in range(9):
            energy += multipole[row * N + i] * potential[row * N + i]
        total[i] -= energy


@compiled
def _add_field_product(share: float, one: Array, other: Array, total: Array) -> None:
    for i in range(N):
        total[i] += share * _dot(_vector(one, 1, i), _vector(other, 1, i))


@compiled
def _set_reaction(potentials: Array, shares: Array, mean: Array, rows: Array) -> None:
    """Set the covariances, over a molecule's atoms, of the fields of its partner's four sources."""
    for source in range(4):
        centre = mean[source]
        for i in range(N, 4 * N):
            centre[i] = 0.0
        for atom in range(len(shares)):
            own, share = potentials[atom, source], shares[atom]
            for i in range(N, 4 * N):
                centre[i] += share * own[i]
    row = 0
    for s in range(4):
        for t in range(max(s, 1), 4):
            _add_field_product(-1.0, mean[s], mean[t], rows[row])
            for atom in range(len(shares)):
                _add_field_product(shares[atom], potentials[atom, s], potentials[atom, t], rows[row])
            row += 1


@compiled
def _clear(flat: Array) -> None:
    for i in range(len(flat)):
        flat[i] = 0.0


@compiled
def pair_sums(
    places: tuple[Array, Array],
    multipoles: tuple[Array, Array],
    shares: tuple[Array, Array],
    constants: Array,
    kinds: IndexArray,
    distances: Array,
    energies: Array,
    couplings: Array,
    scratch: tuple[Array, Array, Array, Array],
) -> None:
    """Add to `energies[block, k, row × lane]`, and to `couplings[block, k, row, lane]` if it has rows.

    `multipoles[m][block, atom, source, row × lane]` has the permanent multipoles as source 0, and as sources
    1 to 3 those that go with a unit induced dipole along x, y and z. `kinds[a, b]` is the pair of elements.
    """
    at_first, at_second, mean, line = scratch
    sources = multipoles[0].shape[2]
    permanent, induced = line[4 * N :], line[5 * N :]
    for block in range(len(distances)):
        first, second = multipoles[0][block], multipoles[1][block]
        for k in range(distances.shape[1]):
            _clear(at_first.reshape(-1))
            _clear(at_second.reshape(-1))
            parts, apart = energies[block, k], distances[block, k]
            for b in range(len(second)):
                for a in range(len(first)):
                    scaled = parts[(FIXED_PARTS + 2 * kinds[a, b]) * N :]
                    ends = places[0][block, a], places[1][block, b]
                    _add_short_range(ends[0], ends[1], apart, constants[a, b], line, scaled)
                    _add_permanent(first[a, 0], second[b, 0], line, at_second[b, 0], parts)
                    _add_potential(second[b, 0], line, -1.0, permanent, at_first[a, 0])
                    for s in range(1, sources):
                        _add_potential(first[a, s], line, 1.0, induced, at_second[b, s])
                        _add_field(second[b, s], line, induced, at_first[a, s])
            for a in range(len(first)):
                _add_field_product(
                    shares[0][a], at_first[a, 0], at_first[a, 0], parts[POLARIZING_FIRST * N :]
                )
            for b in range(len(second)):
                _add_field_product(
                    shares[1][b], at_second[b, 0], at_second[b, 0], parts[POLARIZING_SECOND * N :]
                )
            if sources == 1:
                continue
            rows = couplings[block, k]
            for s in range(3):
                for a in range(len(first)):
                    _subtract_energy(first[a, 1 + s], at_first[a, 0], rows[FIELD_ON_FIRST + s])
                for b in range(len(second)):
                    _subtract_energy(second[b, 1 + s], at_second[b, 0], rows[FIELD_ON_SECOND + s])
                    for t in range(3):
                        _subtract_energy(second[b, 1 + t], at_second[b, 1 + s], rows[TENSOR + 3 * s + t])
            _set_reaction(at_second, shares[1], mean, rows[REACTION_ON_FIRST:])
            _set_reaction(at_first, shares[0], mean, rows[REACTION_ON_SECOND:])


@inlined
def _symmetric_times(rows: Array, row: int, i: int, v: Vector) -> Vector:
    """Multiply a vector by the symmetric tensor whose rows are xx, xy, xz, yy, yz and zz."""
    (xx, xy, xz), (yy, yz, zz) = _vector(rows, row, i), _vector(rows, row + 3, i)
    return _dot((xx, xy, xz), v), _dot((xy, yy, yz), v), _dot((xz, yz, zz), v)


@inlined
def _plus(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@compiled
def _induce(rows: Array, alphas: Array, means: Array, cause: Array, dipoles: Array) -> None:
    """Replace the two induced dipoles by those that they and a `cause` induce."""
    applied, kappa1, kappa2, mean1, mean2 = (
        (cause[0], cause[1], cause[2]),
        cause[3],
        cause[4],
        means[0],
        means[1],
    )
    for i in range(N):
        p1, p2 = _vector(dipoles, 0, i), _vector(dipoles, 3, i)
        tx, ty, tz = _vector(rows, TENSOR, i), _vector(rows, TENSOR + 3, i), _vector(rows, TENSOR + 6, i)
        f1 = _plus(applied, 1.0, (_dot(tx, p2), _dot(ty, p2), _dot(tz, p2)))
        f2 = _plus(_plus(_plus(applied, p1[0], tx), p1[1], ty), p1[2], tz)
        f1 = _plus(f1, kappa2, _vector(rows, FIELD_ON_FIRST, i))
        f2 = _plus(f2, kappa1, _vector(rows, FIELD_ON_SECOND, i))
        f1 = _plus(f1, mean2 * kappa1, _vector(rows, REACTION_ON_FIRST, i))
        f2 = _plus(f2, mean1 * kappa2, _vector(rows, REACTION_ON_SECOND, i))
        f1 = _plus(f1, mean2, _symmetric_times(rows, REACTION_ON_FIRST + 3, i, p1))
        f2 = _plus(f2, mean1, _symmetric_times(rows, REACTION_ON_SECOND + 3, i, p2))
        dipoles[i], dipoles[N + i], dipoles[2 * N + i] = _symmetric_times(alphas, 0, i, f1)
        dipoles[3 * N + i], dipoles[4 * N + i], dipoles[5 * N + i] = _symmetric_times(alphas, 6, i, f2)


@compiled
def induced_dipoles(couplings: Array, alphas: Array, means: Array, causes: Array, added: Array) -> None:
    """Set `added[i, cause, k, n]`: what the interaction adds to the dipole of the pair.

    A cause is an applied field E and the factors κ₁ and κ₂ of the permanent multipoles. The dipoles solve

        p₁ = α₁ [E + κ₂ f₁ + T p₂ + ᾱ₂ (κ₁ c₁ + C₁ p₁)],

    and likewise for p₂, in `ROUNDS` rounds. T and f are the `TENSOR` and the `FIELD`. c and C are the
    `REACTION`: what comes back from the partner because the field on it is not uniform.
    """
    dipoles, lone = np.empty(6 * N), np.empty(6 * N)
    for block in range(len(couplings)):
        own = alphas[block]
        for c in range(len(causes)):
            cause = causes[c]
            for i in range(N):
                for m in range(2):
                    p = _symmetric_times(own, 6 * m, i, (cause[0], cause[1], cause[2]))
                    lone[3 * m * N + i], lone[(3 * m + 1) * N + i], lone[(3 * m + 2) * N + i] = p
            for k in range(couplings.shape[1]):
                for i in range(6 * N):
                    dipoles[i] = lone[i]
                for _ in range(ROUNDS):
                    _induce(couplings[block, k], own, means, cause, dipoles)
                for axis in range(3):
                    total, now, before = added[axis, c, k, block * N :], dipoles[axis * N :], lone[axis * N :]
                    for i in range(N):
                        total[i] = now[i] - before[i] + (now[3 * N + i] - before[3 * N + i])
