"""The sums over the pairs of atoms of two molecules, in atomic units.

A multipole has nine rows: q, μ_x, μ_y, μ_z, Θ_xx, Θ_yy, Θ_xy, Θ_xz and Θ_yz. A potential has the nine
derivatives of a multipole's energy by those, so rows 1 to 3 are minus the field.
"""

import math

from virialflow.arrays import Array, IndexArray
from virialflow.compiled import LOG2_E, inlined, powers_of_two
from virialflow.potentials._lanes import LANES, Pair, clear, dot, lean, store, vector, wide_vectors

N = LANES

# The rows of the energy. Those of the repulsion and the dispersion follow, for each pair of elements.
MULTIPOLES, POLARIZING_FIRST, POLARIZING_SECOND, FIXED_PARTS = range(4)
# The rows of the couplings; see `_atom_induction`.
TENSOR, FIELD_ON_FIRST, FIELD_ON_SECOND, REACTION_ON_FIRST, REACTION_ON_SECOND = 0, 9, 12, 15, 24
COUPLINGS = 33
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


@lean
def _set_line(first: Array, second: Array, distances: Array, rate: float, line: Array) -> None:
    """Describe the line between two atoms, whose dampings have x = `rate` r.

    Its rows are the unit vector from the first atom, 1/r, the dampings of a permanent and of an induced
    multipole's field, and r.
    """
    wide_vectors()
    for i in range(N):
        dx, dy = second[i] - first[i], second[N + i] - first[N + i]
        dz = second[2 * N + i] - first[2 * N + i] + distances[i]
        square = dx * dx + dy * dy + dz * dz + 1e-20
        inverse = 1 / math.sqrt(square)
        r = square * inverse
        store(line, 0, i, (dx * inverse, dy * inverse, dz * inverse))
        x, root = rate * r, _decay(rate / 2 * r)
        line[3 * N + i], line[6 * N + i] = inverse, r
        line[4 * N + i] = _damping(x, root * root)
        line[5 * N + i] = _damping(1.5 * x, root * root * root)


@lean
def _add_short_range(constants: Array, line: Array, parts: Array) -> None:
    """Add the repulsion and the dispersion of two atoms, which have these `SitePairs.constants`."""
    wide_vectors()
    wall, wall_rate, c6, c8, rate = constants[0], constants[1], constants[2], constants[3], constants[4]
    core = CORE / wall_rate
    for i in range(N):
        inverse, r = line[3 * N + i], line[6 * N + i]
        y, x = wall_rate * r, rate * r
        parts[i] += wall * ((1 + y * (1 + y * (1 / 3))) * _decay(y) + (core * inverse) ** 16)
        x -= x * (2 * x + 3) / (x * (x + 3) + 3)
        decay, x2, inverse2 = _decay(x), x * x, inverse * inverse
        f6 = _damping(x, decay) - decay * x2 * x2 * (1 / 24 + x * (1 / 120 + x * (1 / 720)))
        f8 = f6 - decay * x2 * x2 * x2 * x * (1 / 5040 + x * (1 / 40320))
        parts[N + i] += inverse2 * inverse2 * inverse2 * (f6 * c6 + f8 * c8 * inverse2)


@inlined
def _potential(source: Array, line: Array, sign: float, i: int) -> tuple[float, ...]:
    """Return the nine rows of a multipole's potential, along the line or with `sign` −1 against it."""
    u = x, y, z = sign * line[i], sign * line[N + i], sign * line[2 * N + i]
    r1 = line[3 * N + i]
    r2 = r1 * r1
    r3 = r2 * r1
    mu, (xx, yy, xy), xz, yz = (
        vector(source, 1, i),
        vector(source, 4, i),
        source[7 * N + i],
        source[8 * N + i],
    )
    theta_u = xx * x + xy * y + xz * z, xy * x + yy * y + yz * z, xz * x + yz * y - (xx + yy) * z
    of_q, of_mu, of_theta = source[i] * r1, dot(mu, u) * r2, dot(theta_u, u) * r3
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
    """Add the damped field of a permanent multipole, and its undamped energy with another."""
    wide_vectors()
    for i in range(N):
        v, f, energy = _potential(source, line, 1.0, i), line[4 * N + i], 0.0
        for row in range(9):
            energy += v[row] * target[row * N + i]
        for row in range(1, 4):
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
        total[i] += share * dot(vector(one, 1, i), vector(other, 1, i))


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
def _place(body: Array, axes: Array, placed: Array) -> None:
    """Turn a multipole, given as q, μ and the whole matrix Θ, from the frame of its file to the pair's."""
    wide_vectors()
    mu, first, second = (body[1], body[2], body[3]), (body[4], body[5], body[6]), (body[7], body[8], body[9])
    third = body[10], body[11], body[12]
    for i in range(N):
        x, y, z = vector(axes, 0, i), vector(axes, 3, i), vector(axes, 6, i)
        theta_x = dot(first, x), dot(second, x), dot(third, x)
        theta_y = dot(first, y), dot(second, y), dot(third, y)
        placed[i] = body[0]
        store(placed, 1, i, (dot(x, mu), dot(y, mu), dot(z, mu)))
        store(placed, 4, i, (dot(x, theta_x), dot(y, theta_y), dot(y, theta_x)))
        placed[7 * N + i], placed[8 * N + i] = dot(z, theta_x), dot(z, theta_y)


@lean
def _place_all(bodies: Pair, axes: Pair, block: int, placed: Pair) -> None:
    for m in range(2):
        for atom in range(len(bodies[m])):
            for source in range(bodies[m].shape[1]):
                _place(bodies[m][atom, source], axes[m][block], placed[m][atom, source])


@lean
def energy_parts(
    bodies: Pair,
    axes: Pair,
    shares: Pair,
    constants: Array,
    kinds: IndexArray,
    distances: Array,
    energies: Array,
    scratch: tuple[Pair, Pair, Array, Array],
) -> None:
    """Set `energies[row, k, n]`.

    `bodies[m][atom]` has the first and the last source of `AtomSites.packed`. `kinds[a, b]` is the pair of
    elements. `axes[m]` and `distances` are in blocks.
    """
    wide_vectors()
    (first, second), fields, line, parts = scratch
    for block in range(len(distances)):
        _place_all(bodies, axes, block, (first, second))
        for k in range(energies.shape[1]):
            clear(parts)
            for at in fields:
                for atom in range(len(at)):
                    clear(at[atom])
            apart = distances[block, k * N :]
            for b in range(len(second)):
                for a in range(len(first)):
                    _set_line(first[a, -1, N:], second[b, -1, N:], apart, constants[a, b, -1], line)
                    _add_short_range(constants[a, b], line, parts[(FIXED_PARTS + 2 * kinds[a, b]) * N :])
                    _add_permanent(first[a, 0], second[b, 0], line, fields[1][b], parts)
                    _add_field(second[b, 0], line, line[4 * N :], fields[0][a])
            for m in range(2):
                for atom in range(len(shares[m])):
                    field = fields[m][atom]
                    _add_field_product(shares[m][atom], field, field, parts[(POLARIZING_FIRST + m) * N :])
            for row in range(len(energies)):
                energy, part = energies[row, k, block * N :], parts[row * N :]
                for i in range(N):
                    energy[i] = part[i]


@lean
def _add_couplings(placed: Pair, potentials: Pair, shares: Pair, rows: Array) -> None:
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
def coupling_sums(
    bodies: Pair,
    axes: Pair,
    shares: Pair,
    constants: Array,
    distances: Array,
    couplings: Array,
    scratch: tuple[Pair, Pair, Array, Array],
) -> None:
    """Set `couplings[block, k, row × lane]`. The arguments are as for the energy, but with every source."""
    wide_vectors()
    (first, second), (at_first, at_second), line, rows = scratch
    permanent, induced = line[4 * N :], line[5 * N :]
    for block in range(len(distances)):
        _place_all(bodies, axes, block, (first, second))
        for k in range(couplings.shape[1]):
            clear(rows)
            for at in (at_first, at_second):
                for atom in range(len(at)):
                    for source in range(4):
                        clear(at[atom, source])
            apart = distances[block, k * N :]
            for b in range(len(second)):
                for a in range(len(first)):
                    _set_line(first[a, -1, N:], second[b, -1, N:], apart, constants[a, b, -1], line)
                    _add_potential(first[a, 0], line, 1.0, permanent, at_second[b, 0])
                    _add_potential(second[b, 0], line, -1.0, permanent, at_first[a, 0])
                    for s in range(1, 4):
                        _add_potential(first[a, s], line, 1.0, induced, at_second[b, s])
                        _add_field(second[b, s], line, induced, at_first[a, s])
            _add_couplings((first, second), (at_first, at_second), shares, rows)
            kept = couplings[block, k]
            for i in range(COUPLINGS * N):
                kept[i] = rows[i]
