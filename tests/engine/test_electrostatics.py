"""The series against a direct solution of the induction equations, and the energies against point charges.

The direct solution uses full Cartesian tensors, written out as Hohls's eqs. 4.80, 4.83 and 4.84.
"""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from engine.specimens import with_every_tensor
from hypothesis import given, settings
from hypothesis import strategies as st

from virialflow.files.gases import load_molecule
from virialflow.molecule import units
from virialflow.molecule.tensors import euler_axes
from virialflow.polarizability.induction import Cluster
from virialflow.potentials import hohls as potential
from virialflow.potentials.base import OrientedPair

D = np.eye(3)
Z = D[2]
angles = st.lists(st.floats(0, 6.28), min_size=6, max_size=6)
e = np.einsum


def oriented_pair(first, second, euler):
    axes = euler_axes(*np.reshape(euler[:3], (3, 1))), euler_axes(*np.reshape(euler[3:], (3, 1)))
    return OrientedPair((first, second), axes)


def placements(*vectors_and_deltas):
    """Sum the outer product of a matrix pair over the six ways to share four indices between them."""
    x, y = vectors_and_deltas
    return sum(
        e(f"{''.join(pair)},{''.join(i for i in 'ijkl' if i not in pair)}->ijkl", x, y)
        for pair in combinations("ijkl", 2)
    )


def interaction(z, r):
    zz = np.outer(z, z)
    t3 = 3 * (5 * e("ij,k->ijk", zz, z) - e("i,jk", z, D) - e("j,ik", z, D) - e("k,ij", z, D))
    t4 = 105 * e("ij,kl", zz, zz) - 15 * placements(zz, D) + 1.5 * placements(D, D)
    return (3 * zz - D) / r**3, t3 / r**4, t4 / r**5


def cartesian(molecule, axes):
    """A molecule's tensors in model units."""
    u = axes[:, 2]
    uu, p = np.outer(u, u), 3 * np.outer(u, u) - D
    t = {
        "mu": axes @ molecule.dipole / units.DIPOLE,
        "theta": axes @ np.diag(molecule.quadrupole) @ axes.T / (units.DIPOLE * units.LENGTH),
        "a": axes @ np.diag(molecule.static_polarizability) @ axes.T / units.POLARIZABILITY,
        "A": np.zeros((3,) * 3), "C": np.zeros((3,) * 4),
        "beta": np.zeros((3,) * 3), "gamma": np.zeros((3,) * 4), "phi": np.zeros((3,) * 4),
    }  # fmt: skip
    if not molecule.first_hyperpolarizability:
        return t
    uuu, crossed = e("i,jk", u, uu), e("j,ik", u, D) + e("k,ij", u, D)
    a, b = molecule.dipole_quadrupole_polarizability, molecule.first_hyperpolarizability
    t["A"] = a.parallel * e("i,jk", u, p) / 2 + a.perpendicular * (crossed - 2 * uuu)
    t["A"] /= units.POLARIZABILITY * units.LENGTH
    t["beta"] = b.perpendicular * (crossed + e("i,jk", u, D)) + (b.parallel - 3 * b.perpendicular) * uuu
    t["beta"] *= units.FIELD**2 / units.DIPOLE
    c = molecule.quadrupole_polarizability
    isotropic = (e("ik,jl", D, D) + e("il,jk", D, D)) / 2 - e("ij,kl", D, D) / 3
    second = placements(p, D) - 7 / 3 * (e("ij,kl", p, D) + e("kl,ij", p, D))
    fourth = 35 * e("ij,kl", uu, uu) - 5 * placements(uu, D) + placements(D, D) / 2
    t["C"] = (
        (c.c3333 + 8 * c.c1313 + 8 * c.c1111) / 10 * isotropic
        + (5 * c.c3333 + 4 * c.c1313 - 8 * c.c1111) / 28 * second
        + (2 * c.c3333 - 4 * c.c1313 + c.c1111) / 35 * fourth
    ) / (units.POLARIZABILITY * units.LENGTH**2)

    g, f = molecule.second_hyperpolarizability, molecule.gradient_hyperpolarizability
    gamma, phi = np.zeros((2, 3, 3, 3, 3))
    for index in product(range(3), repeat=4):
        counts = [*sorted(index.count(axis) for axis in (0, 1)), index.count(2)]
        gamma[index] = {
            (0, 4, 0): g.g1111,
            (2, 2, 0): g.g1111 / 3,
            (0, 2, 2): g.g1133,
            (0, 0, 4): g.g3333,
        }.get(tuple(counts), 0)
    phi[2, 2] = np.diag([-0.5, -0.5, 1]) * f.p3333
    for i, j in ((0, 1), (1, 0)):
        phi[i, i, i, i], phi[i, i, j, j], phi[i, i, 2, 2] = f.p1111, -f.p1111 - f.p1133, f.p1133
        phi[i, j, i, j] = phi[i, j, j, i] = f.p1111 + f.p1133 / 2
        phi[i, 2, i, 2] = phi[i, 2, 2, i] = phi[2, i, i, 2] = phi[2, i, 2, i] = f.p1313
    turn = "ia,jb,kc,ld,abcd->ijkl", axes, axes, axes, axes
    t["gamma"] = e(*turn, gamma, optimize=True) * units.FIELD**3 / units.DIPOLE
    t["phi"] = e(*turn, phi, optimize=True) * units.FIELD**2 / (units.DIPOLE * units.LENGTH)
    return t


def solved_dipole(tensors, r, applied, hyper):
    """The pair's dipole by fixed-point iteration, with β, γ and φ scaled by `hyper`."""
    couplings = interaction(Z, r), interaction(-Z, r)
    moments = [(t["mu"], t["theta"]) for t in tensors]
    for _ in range(40):
        updated = []
        for t, (t2, t3, t4), (mu, theta) in zip(tensors, couplings, moments[::-1], strict=True):
            f = applied + t2 @ mu - e("ijk,jk", t3, theta) / 3
            g = t3 @ mu - e("ijkl,kl", t4, theta) / 3
            phi_g = e("ijkl,kl", t["phi"], g)
            extra_mu = t["beta"] @ f @ f / 2 + t["gamma"] @ f @ f @ f / 6 + phi_g @ f
            extra_theta = 1.5 * e("ijkl,i,j", t["phi"], f, f)
            updated.append(
                (
                    t["mu"] + t["a"] @ f + e("ijk,jk", t["A"], g) / 3 + hyper * extra_mu,
                    t["theta"] + e("kij,k", t["A"], f) + e("ijkl,kl", t["C"], g) + hyper * extra_theta,
                )
            )
        moments = updated
    return moments[0][0] + moments[1][0]


def summed(series, r, hyper):
    return sum(x[..., 0] / r**label.order for label, x in series.terms.items() if label.is_hyper == hyper)


@settings(max_examples=2)
@given(angles)
@pytest.mark.parametrize("partner", ["itself", "SO2"])
def test_series_sum_to_the_self_consistent_solution(partner, euler):
    first = with_every_tensor()
    second = first if partner == "itself" else load_molecule(partner)
    meeting, r, step = oriented_pair(first, second, euler), 0.65, 3.0
    tensors = [cartesian(m, axes[..., 0]) for m, axes in zip((first, second), meeting.axes, strict=True)]
    pair = Cluster(meeting.oriented, 21)
    static = pair.static

    def linear(applied):
        return solved_dipole(tensors, r, applied, 0)

    def first_order(applied):
        return (solved_dipole(tensors, r, applied, 0.01) - solved_dipole(tensors, r, applied, -0.01)) / 0.02

    for hyper, dipole, rtol in ((False, linear, 1e-8), (True, first_order, 1e-4)):
        slope = np.array([dipole(step * axis) - dipole(-step * axis) for axis in D]).T / (2 * step)
        for series, expected in ((pair.dipole, dipole(0 * Z)), (pair.polarizability(static), slope)):
            assert summed(series, r, hyper) == pytest.approx(expected, abs=rtol * np.abs(expected).max())

    along = np.array([0.6, 0.0, 0.8])
    bend = (first_order(step * along) - 2 * first_order(0 * Z) + first_order(-step * along)) / step**2
    beta = summed(pair.hyper_response(static, static, static), r, hyper=True)
    assert beta @ along @ along == pytest.approx(bend, abs=1e-4 * np.abs(bend).max())


def charges(molecule, axes, size):
    """Point charges with the molecule's dipole, and others with its quadrupole Θ = Σ q (3rr − r²)/2."""
    dipole, quadrupole = [], []
    for axis, mu, theta in zip(axes.T, molecule.dipole, molecule.quadrupole, strict=True):
        q = theta / (units.DIPOLE * units.LENGTH) / (3 * size**2)
        dipole += [(sign * mu / units.DIPOLE / (2 * size), sign * size * axis) for sign in (1, -1)]
        quadrupole += [(q, size * axis), (q, -size * axis)]
    return dipole, quadrupole


@given(angles)
def test_energies_are_those_of_point_charges(euler):
    first, second = load_molecule("SO2"), load_molecule("CH3Cl")
    second = replace(second, dipole=(1e-30, -2e-30, 5e-30))
    meeting, r = oriented_pair(first, second, euler), 0.5
    (mu1, theta1), (mu2, theta2) = (
        charges(m, axes[..., 0], 1e-3) for m, axes in zip((first, second), meeting.axes, strict=True)
    )
    a1, a2 = (np.mean(m.static_polarizability) / units.POLARIZABILITY for m in (first, second))

    def coulomb(one, other):
        return sum(p * q / np.linalg.norm(y + r * Z - x) for p, x in one for q, y in other)

    def field(sources, at):
        return sum(q * (at - x) / np.linalg.norm(at - x) ** 3 for q, x in sources)

    def induction(one, other):
        return -(a1 * np.sum(field(other, -r * Z) ** 2) + a2 * np.sum(field(one, r * Z) ** 2)) / 2

    squares = [np.sum(np.square(m.dipole)) / units.DIPOLE**2 for m in (first, second)]
    expected = {
        "dipole_dipole": coulomb(mu1, mu2),
        "dipole_quadrupole": coulomb(mu1, theta2) + coulomb(theta1, mu2),
        "quadrupole_quadrupole": coulomb(theta1, theta2),
        "dipole_induction": induction(mu1, mu2) + (a1 * squares[1] + a2 * squares[0]) / r**6,
        "quadrupole_induction": induction(theta1, theta2),
        "induction_induction": -a1 * a2 * field(mu2, -r * Z) @ interaction(Z, r)[0] @ field(mu1, r * Z),
    }
    shapes = potential.Pieces(("molecule", "molecule"))(meeting)
    for (name, power), within_K in zip(
        potential.ELECTROSTATIC_POWERS.items(), [2e-2, 2e-2, 2e-2, 1e-3, 1e-4, 1e-4], strict=True
    ):
        assert shapes[name][0] / r**power == pytest.approx(expected[name], rel=1e-4, abs=within_K), name
