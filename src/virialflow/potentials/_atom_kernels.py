"""The sums over the pairs of atoms of two molecules, in atomic units.

A multipole has nine rows: q, μ_x, μ_y, μ_z, Θ_xx, Θ_yy, Θ_xy, Θ_xz and Θ_yz. A potential has the nine
derivatives of a multipole's energy by those, so rows 1 to 3 are minus the field.
"""

import math

from virialflow.arrays import Array, IndexArray
from virialflow.compiled import LOG2_E, inlined, powers_of_two
from virialflow.potentials._lanes import LANES, lean, wide_vectors

N = LANES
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
# Point multipoles would let two atoms collapse far inside their wall. The term (CORE/y)¹⁶ in the overlap
# prevents that, and is below 2e-4 of it wherever y > 7, as it is even in a hydrogen bond.
CORE = 3.2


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
def _store(rows: Array, row: int, i: int, v: Vector) -> None:
    rows[row * N + i], rows[(row + 1) * N + i], rows[(row + 2) * N + i] = v


@inlined
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@lean
def _add_short_range(
    first: Array, second: Array, distances: Array, constants: Array, line: Array, scaled: Array
) -> None:
    """Add the repulsion and the dispersion of two atoms, and describe the `line` between them.

    Its rows are the unit vector from the first atom, 1/r, and the dampings of a permanent and of an induced
    multipole's field. The `constants` are those of `SitePairs.constants`.
    """
    wide_vectors()
    wall, wall_rate, c6, c8, rate = constants[0], constants[1], constants[2], constants[3], constants[4]
    core = CORE / wall_rate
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
        scaled[i] += wall * ((1 + y * (1 + y * (1 / 3))) * _decay(y) + (core * inverse) ** 16)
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


@lean
def _add_potential(source: Array, line: Array, sign: float, damping: Array, total: Array) -> None:
    wide_vectors()
    for i in range(N):
        v, f = _potential(source, line, sign, i), damping[i]
        for row in range(9):
            total[row * N + i] += f * v[row]


@lean
def _add_field(source: Array, line: Array, damping: Array, total: Array) -> None:
    """Add the field alone, against the line."""
    wide_vectors()
    for i in range(N):
        v, f = _potential(source, line, -1.0, i), damping[i]
        for row in range(1, 4):
            total[row * N + i] += f * v[row]


@lean
def _add_permanent(source: Array, target: Array, line: Array, total: Array, energies: Array) -> None:
    """Add the damped potential of a permanent multipole, and its undamped energy with another."""
    wide_vectors()
    for i in range(N):
        v, f, energy = _potential(source, line, 1.0, i), line[4 * N + i], 0.0
        for row in range(9):
            energy += v[row] * target[row * N + i]
            total[row * N + i] += f * v[row]
        energies[MULTIPOLES * N + i] += energy


@lean
def _subtract_energy(multipole: Array, potential: Array, total: Array) -> None:
    wide_vectors()
    for i in range(N):
        energy = 0.0
        for row in range(9):
            energy += multipole[row * N + i] * potential[row * N + i]
        total[i] -= energy


@lean
def _add_field_product(share: float, one: Array, other: Array, total: Array) -> None:
    wide_vectors()
    for i in range(N):
        total[i] += share * _dot(_vector(one, 1, i), _vector(other, 1, i))


@lean
def _add_reaction(potentials: Array, shares: Array, means: Array, rows: Array) -> None:
    """Add the covariances, over a molecule's atoms, of the fields of its partner's four sources."""
    wide_vectors()
    for source in range(4):
        mean = means[4 * source * N :]
        for i in range(N, 4 * N):
            mean[i] = 0.0
        for atom in range(len(shares)):
            own, share = potentials[atom, source], shares[atom]
            for i in range(N, 4 * N):
                mean[i] += share * own[i]
    row = 0
    for s in range(4):
        for t in range(max(s, 1), 4):
            total = rows[row * N :]
            _add_field_product(-1.0, means[4 * s * N :], means[4 * t * N :], total)
            for atom in range(len(shares)):
                _add_field_product(shares[atom], potentials[atom, s], potentials[atom, t], total)
            row += 1


@lean
def _clear(flat: Array) -> None:
    wide_vectors()
    for i in range(len(flat)):
        flat[i] = 0.0


@lean
def _place(body: Array, axes: Array, placed: Array) -> None:
    """Turn a multipole, given as q, μ and the whole matrix Θ, from the frame of its file to the pair's."""
    wide_vectors()
    mu, first, second = (body[1], body[2], body[3]), (body[4], body[5], body[6]), (body[7], body[8], body[9])
    third = body[10], body[11], body[12]
    for i in range(N):
        x, y, z = _vector(axes, 0, i), _vector(axes, 3, i), _vector(axes, 6, i)
        theta_x = _dot(first, x), _dot(second, x), _dot(third, x)
        theta_y = _dot(first, y), _dot(second, y), _dot(third, y)
        placed[i] = body[0]
        _store(placed, 1, i, (_dot(x, mu), _dot(y, mu), _dot(z, mu)))
        _store(placed, 4, i, (_dot(x, theta_x), _dot(y, theta_y), _dot(y, theta_x)))
        placed[7 * N + i], placed[8 * N + i] = _dot(z, theta_x), _dot(z, theta_y)


@lean
def _sum_pairs(
    placed: tuple[Array, Array],
    potentials: tuple[Array, Array],
    constants: Array,
    kinds: IndexArray,
    distances: Array,
    line: Array,
    parts: Array,
) -> None:
    """Add the energy of each pair of atoms to the `parts`, and the potential of each at the other."""
    wide_vectors()
    first, second = placed
    at_first, at_second = potentials
    permanent, induced = line[4 * N :], line[5 * N :]
    for b in range(len(second)):
        for a in range(len(first)):
            scaled = parts[(FIXED_PARTS + 2 * kinds[a, b]) * N :]
            _add_short_range(first[a, -1, N:], second[b, -1, N:], distances, constants[a, b], line, scaled)
            _add_permanent(first[a, 0], second[b, 0], line, at_second[b, 0], parts)
            if at_first.shape[1] == 1:
                _add_field(second[b, 0], line, permanent, at_first[a, 0])
                continue
            _add_potential(second[b, 0], line, -1.0, permanent, at_first[a, 0])
            for s in range(1, 4):
                _add_potential(first[a, s], line, 1.0, induced, at_second[b, s])
                _add_field(second[b, s], line, induced, at_first[a, s])


@lean
def _add_couplings(
    placed: tuple[Array, Array], potentials: tuple[Array, Array], shares: tuple[Array, Array], rows: Array
) -> None:
    """Add the couplings to their rows. The 16 rows after them are for the work."""
    wide_vectors()
    first, second = placed
    at_first, at_second = potentials
    for s in range(3):
        for a in range(len(first)):
            _subtract_energy(first[a, 1 + s], at_first[a, 0], rows[(FIELD_ON_FIRST + s) * N :])
        for b in range(len(second)):
            _subtract_energy(second[b, 1 + s], at_second[b, 0], rows[(FIELD_ON_SECOND + s) * N :])
            for t in range(3):
                _subtract_energy(second[b, 1 + t], at_second[b, 1 + s], rows[(TENSOR + 3 * s + t) * N :])
    _add_reaction(at_second, shares[1], rows[COUPLINGS * N :], rows[REACTION_ON_FIRST * N :])
    _add_reaction(at_first, shares[0], rows[COUPLINGS * N :], rows[REACTION_ON_SECOND * N :])


@lean
def pair_sums(
    bodies: tuple[Array, Array],
    axes: tuple[Array, Array],
    shares: tuple[Array, Array],
    constants: Array,
    kinds: IndexArray,
    distances: Array,
    energies: Array,
    couplings: Array,
    scratch: tuple[tuple[Array, Array], tuple[Array, Array], Array, Array, Array],
) -> None:
    """Set `energies[row, k, n]`, and `couplings[block, k, row × lane]` if that has rows.

    `bodies[m][atom, source]` is as `AtomSites.packed` says, and `kinds[a, b]` is the pair of elements.
    `axes[m]` and `distances` are in blocks.
    """
    wide_vectors()
    placed, potentials, line, parts, rows = scratch
    for block in range(len(distances)):
        for m in range(2):
            for atom in range(len(bodies[m])):
                for source in range(bodies[m].shape[1]):
                    _place(bodies[m][atom, source], axes[m][block], placed[m][atom, source])
        for k in range(energies.shape[1]):
            _clear(parts)
            for at in potentials:
                for atom in range(len(at)):
                    for source in range(at.shape[1]):
                        _clear(at[atom, source])
            _sum_pairs(placed, potentials, constants, kinds, distances[block, k * N :], line, parts)
            for m in range(2):
                for atom in range(len(shares[m])):
                    field = potentials[m][atom, 0]
                    _add_field_product(shares[m][atom], field, field, parts[(POLARIZING_FIRST + m) * N :])
            for row in range(len(energies)):
                energy, part = energies[row, k, block * N :], parts[row * N :]
                for i in range(N):
                    energy[i] = part[i]
            if couplings.shape[2]:
                _clear(rows)
                _add_couplings(placed, potentials, shares, rows)
                kept = couplings[block, k]
                for i in range(COUPLINGS * N):
                    kept[i] = rows[i]


@inlined
def _symmetric_times(first: Vector, second: Vector, v: Vector) -> Vector:
    """Multiply a vector by the symmetric tensor whose components are (xx, xy, xz) and (yy, yz, zz)."""
    (xx, xy, xz), (yy, yz, zz) = first, second
    return _dot((xx, xy, xz), v), _dot((xy, yy, yz), v), _dot((xz, yz, zz), v)


@inlined
def _plus(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def _reaction(rows: Array, row: int, i: int, kappa: float, dipole: Vector) -> Vector:
    of_induced = _symmetric_times(_vector(rows, row + 3, i), _vector(rows, row + 6, i), dipole)
    return _plus(of_induced, kappa, _vector(rows, row, i))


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
        p1 = _plus(_vector(lone, 0, i), 1.0, _vector(added, 0, i))
        p2 = _plus(_vector(lone, 3, i), 1.0, _vector(added, 3, i))
        tx, ty, tz = _vector(rows, TENSOR, i), _vector(rows, TENSOR + 3, i), _vector(rows, TENSOR + 6, i)
        f1 = _plus((_dot(tx, p2), _dot(ty, p2), _dot(tz, p2)), kappa2, _vector(rows, FIELD_ON_FIRST, i))
        f2 = _plus(_plus(_plus((0.0, 0.0, 0.0), p1[0], tx), p1[1], ty), p1[2], tz)
        f2 = _plus(f2, kappa1, _vector(rows, FIELD_ON_SECOND, i))
        f1 = _plus(f1, mean2, _reaction(rows, REACTION_ON_FIRST, i, kappa1, p1))
        f2 = _plus(f2, mean1, _reaction(rows, REACTION_ON_SECOND, i, kappa2, p2))
        _store(added, 0, i, _symmetric_times(first[0], first[1], f1))
        _store(added, 3, i, _symmetric_times(second[0], second[1], f2))


@lean
def induced_dipoles(
    couplings: Array, axes: tuple[Array, Array], alphas: Array, causes: Array, totals: Array, scratch: Array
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
                        field = _plus(field, cause[axis], _vector(own, 3 * axis, i))
                    _store(dipole, 0, i, _symmetric_times((a[0], a[1], a[2]), (a[3], a[4], a[5]), field))
            for k in range(couplings.shape[1]):
                _clear(added)
                for _ in range(ROUNDS):
                    _induce(couplings[block, k], alphas, cause[3:], lone, added)
                for axis in range(3):
                    total = totals[axis, c, k, block * N :]
                    one, other = axes[0][block, 3 * axis * N :], axes[1][block, 3 * axis * N :]
                    for i in range(N):
                        of_first = _dot(_vector(one, 0, i), _vector(added, 0, i))
                        total[i] = of_first + _dot(_vector(other, 0, i), _vector(added, 3, i))
