"""The quantum chemistry, with real PySCF in small basis sets, against other ways to the same numbers."""

import numpy as np
import pytest
from pyscf import df, tdscf

from virialflow.builder.chemistry import Structure, calculate, geometry, mbis, response, scf
from virialflow.builder.chemistry.free_atoms import free_atom
from virialflow.builder.chemistry.point_group import symmetrized
from virialflow.builder.chemistry.scf import KohnSham, spins
from virialflow.builder.chemistry.stages import Stages
from virialflow.errors import InputError
from virialflow.files.atoms import read_atoms
from virialflow.files.folders import bundled
from virialflow.files.gases import load_molecule

BENT = np.array([[0.0, 0.0, 0.0], [0.77, 0.0, 0.6], [-0.77, 0.0, 0.6]])
WATER, AMINO = Structure(("O", "H", "H"), BENT), Structure(("N", "H", "H"), BENT)
HYDROGEN = Structure(("H", "H"), np.array([[0.0, 0.0, 0.0], [0.5, 0.5, 0.4]]), optimize=True)


def prepared(structure, basis="def2-SVP"):
    structure, group = symmetrized(structure)
    method = KohnSham(structure, basis, 900)
    return method, spins(method.ground_state()), group


def sums_over_atoms(positions, charges, dipoles, quadrupoles):
    """Return the dipole and the quadrupole about the origin. Any further indices come first."""
    second = np.einsum("a...,ai,aj->...ij", charges, positions, positions)
    cross = np.einsum("a...i,aj->...ij", dipoles, positions)
    quadrupole = scf.traceless(second + cross + cross.swapaxes(-1, -2)) + quadrupoles.sum(axis=0)
    return np.einsum("a...,ai->...i", charges, positions) + dipoles.sum(axis=0), quadrupole


@pytest.mark.parametrize("structure", [WATER, AMINO], ids=["closed shell", "open shell"])
def test_the_static_response_and_its_shares_match_finite_fields(structure):
    method, orbitals, group = prepared(structure)
    solution = response.solve(method, orbitals, [0.0])
    atoms = mbis.partition(method, orbitals, solution["amplitudes"], group)

    mole, field = method.mole, 1e-3 * np.array([0.6, -0.5, 0.7])
    densities = []
    for sign in (1, -1):
        solver = method.solver().set(conv_tol=1e-12)
        core = solver.get_hcore() + sign * np.tensordot(field, mole.intor("int1e_r"), 1)
        solver.get_hcore = lambda *_, core=core: core
        densities.append(
            np.reshape(np.asarray(solver.run().make_rdm1()), (-1, mole.nao, mole.nao)).sum(axis=0)
        )
    change = (densities[0] - densities[1]) / 2
    dipole = -np.tensordot(mole.intor("int1e_r"), change)
    quadrupole = -scf.traceless(np.tensordot(mole.intor("int1e_rr"), change).reshape(3, 3))

    assert solution["polarizabilities"][0] @ field == pytest.approx(dipole, rel=5e-4)
    shares = [atoms[f"{name}_response"][:, 0] for name in ("charge", "dipole", "quadrupole")]
    by_dipole, by_quadrupole = sums_over_atoms(mole.atom_coords(), *shares)
    assert field @ by_dipole == pytest.approx(dipole, rel=5e-4)
    assert np.tensordot(field, by_quadrupole, 1) == pytest.approx(
        quadrupole, abs=2e-3 * np.abs(quadrupole).max()
    )


def test_real_and_imaginary_frequencies_match_the_full_matrices_of_pyscf(monkeypatch):
    # PySCF's matrices have the exact integrals, so the fitted ones must be nearly exact here.
    fitting = df.DF(KohnSham(symmetrized(WATER)[0], "6-31g", 900).mole, "cc-pvqz-jkfit")
    monkeypatch.setattr(KohnSham, "density_fitting", fitting)
    method, orbitals, _ = prepared(WATER, "6-31g")
    solver = scf.converged(method.solver())
    size = orbitals[0].gaps.size
    a, b = (one.reshape(size, size) for one in tdscf.rhf.get_ab(solver.undo_df()))
    occupied, virtual = np.split(solver.mo_coeff, [5], axis=1)
    dipoles = (occupied.T @ method.mole.intor("int1e_r") @ virtual).reshape(3, size)
    squares = [0.0, 0.2**2, -(0.5**2)]

    expected = [
        4 * dipoles @ np.linalg.solve(a + b - one * np.linalg.inv(a - b), dipoles.T) for one in squares
    ]

    computed = response.solve(method, orbitals, squares)["polarizabilities"]
    assert computed == pytest.approx(np.array(expected), rel=1e-3, abs=1e-4)


def test_a_sum_of_slater_shells_is_taken_apart_again():
    structure, group = symmetrized(WATER)
    method = KohnSham(structure, "sto-3g", 900)
    grid = method.grid(2)
    distances = np.linalg.norm(grid.coords - method.mole.atom_coords()[:, None], axis=-1)
    shells = [(0, 1.7, 0.06), (0, 7.1, 0.4), (1, 0.6, 0.35), (2, 0.6, 0.35)]
    density = sum(n * np.exp(-distances[atom] / s) / (8 * np.pi * s**3) for atom, n, s in shells)

    populations, widths, weights = mbis.fit_shells([8, 1, 1], distances, density * grid.weights, group)

    assert populations[populations > 0] == pytest.approx([n for _, n, _ in shells], rel=1e-3)
    assert widths[widths > 0] == pytest.approx([s for _, _, s in shells], rel=1e-3)
    assert weights.sum(axis=0) == pytest.approx(1)


def test_a_degenerate_state_gets_the_symmetry_of_its_nuclei():
    method, orbitals, group = prepared(Structure(("O", "H"), np.array([[0, 0, 0], [0, 0, 0.97]])), "6-31g")
    solution = response.solve(method, orbitals, [0.0])
    atoms = mbis.partition(method, orbitals, solution["amplitudes"], group)
    of_one_component = np.linalg.eigvalsh(solution["polarizabilities"][0, :2, :2])
    assert of_one_component[1] > 1.02 * of_one_component[0]
    shares = (atoms[f"{name}_response"][:, 0] for name in ("charge", "dipole", "quadrupole"))
    polarizability, _ = sums_over_atoms(method.mole.atom_coords(), *shares)
    assert polarizability[:2, :2] == pytest.approx(of_one_component.mean() * np.eye(2), abs=1e-3)


def test_xenon_has_all_its_electrons_despite_its_core_potential(tmp_path):
    (atom,) = calculate(Structure(("Xe",), np.ones((1, 3))), tmp_path).atoms.atoms
    assert sum(shell.electrons for shell in atom.shells) == pytest.approx(54, abs=1e-2)
    # Kumar and Thakkar's polarizability
    assert atom.static_response.dipole[0][0] == pytest.approx(27.08, rel=0.05)
    assert atom.free_polarizability == pytest.approx(27.08, rel=0.05)


def test_the_free_hydrogen_atom_is_near_the_exact_one(tmp_path):
    atom = free_atom("H", Stages(tmp_path, print), 900)
    # PBE0 leaves the electron some repulsion from itself, which swells the atom by about a tenth.
    for name, exact in {"r3": 7.5, "polarizability": 4.5, "c6": 6.499}.items():
        assert 1.05 < atom[name] / exact < 1.25


def test_an_interrupted_calculation_goes_on_and_a_damaged_stage_is_redone(tmp_path):
    def interrupt_at(start):
        def announce(line):
            if line.strip().startswith(start):
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            calculate(HYDROGEN, tmp_path, announce=announce)

    def kinds():
        return sorted(path.name.rpartition("-")[0] for path in tmp_path.iterdir())

    interrupt_at("step 2")
    assert kinds() == ["geometry-step"]
    interrupt_at("partition")
    assert kinds() == ["geometry", "response", "scf"]
    lines = []
    first = calculate(HYDROGEN, tmp_path, announce=lines.append).atoms
    assert sum("kept" in line for line in lines) == 3
    assert 2 * abs(first.atoms[0].position[2]) == pytest.approx(1.401, rel=0.01)  # the true r_e, in bohr

    next(tmp_path.glob("scf-*")).write_bytes(b"PK\x03\x04 cut short")
    again = calculate(HYDROGEN, tmp_path).atoms
    assert np.array(again.optical_polarizability) == pytest.approx(np.array(first.optical_polarizability))


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [
        (scf, "MOST_CYCLES", "the SCF did not converge"),
        (geometry, "MOST_STEPS", "the geometry did not converge"),
        (response, "MOST_ITERATIONS", "the response to a field did not converge"),
        (mbis, "MOST_ITERATIONS", "the partition .* did not converge"),
    ],
)
def test_a_stage_that_does_not_converge_is_an_error(module, limit, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(module, limit, 1)
    stretched = Structure(("H", "H"), np.array([[0, 0, 0], [0, 0, 1.3]]), optimize=module is geometry)
    with pytest.raises(InputError, match=cause):
        calculate(stretched, tmp_path)


@pytest.mark.parametrize(
    "path", sorted(bundled("molecules").glob("*/atoms.yaml")), ids=lambda p: p.parent.name
)
def test_the_bundled_atoms_add_up_to_their_molecule_and_share_its_frame(path):
    whole = read_atoms(path)
    positions, charges, dipoles, quadrupoles = (
        np.array([getattr(atom, name) for atom in whole.atoms])
        for name in ("position", "charge", "dipole", "quadrupole")
    )
    dipole, quadrupole = sums_over_atoms(positions, charges, dipoles, quadrupoles)
    assert dipole == pytest.approx(whole.dipole, abs=1e-3)
    assert quadrupole == pytest.approx(np.array(whole.quadrupole), abs=5e-3)
    for kind in ("static", "optical"):
        responses = [getattr(atom, f"{kind}_response") for atom in whole.atoms]
        total = positions.T @ [one.charge for one in responses] + np.sum([one.dipole for one in responses], 0)
        expected = np.array(getattr(whole, f"{kind}_polarizability"))
        assert total == pytest.approx(expected, abs=3e-4 * expected.max())

    molecule = load_molecule(path.parent)
    if any(molecule.dipole):
        given = np.array(molecule.frame) @ molecule.dipole
        assert given @ dipole > 0.99 * np.linalg.norm(given) * np.linalg.norm(dipole)
