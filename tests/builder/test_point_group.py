"""Finding and imposing a structure's symmetry, and choosing the frame of the results."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from virialflow.builder.chemistry import Structure, check
from virialflow.builder.chemistry.frames import Tensors, frame_of_file, own_frame
from virialflow.builder.chemistry.point_group import symmetrized
from virialflow.errors import InputError, held_warnings
from virialflow.molecule.properties import Molecule


def ring(element, count, radius, height, phase=0.0):
    angles = 2 * np.pi * (np.arange(count) + phase) / count
    return [(element, radius * np.cos(angle), radius * np.sin(angle), height) for angle in angles]


def on_axis(element, *heights):
    return [(element, 0.0, 0.0, height) for height in heights]


def structure(atoms, **options):
    return Structure(tuple(atom[0] for atom in atoms), np.array([atom[1:] for atom in atoms]), **options)


def ethane(twist):
    return on_axis("C", -0.77, 0.77) + ring("H", 3, 1.0, 1.16) + ring("H", 3, 1.0, -1.16, twist)


def ethene(twist):
    return on_axis("C", -0.67, 0.67) + ring("H", 2, 0.93, 1.23) + ring("H", 2, 0.93, -1.23, twist)


def peroxide(twist):
    return on_axis("O", -0.73, 0.73) + ring("H", 1, 0.95, 0.9) + ring("H", 1, 0.95, -0.9, twist)


WATER = on_axis("O", 0.0) + ring("H", 2, 0.76, 0.59)
CORNERS = [corner for corner in itertools.product((0.63, -0.63), repeat=3) if np.prod(corner) > 0]
SHAPES = {
    "Kh": on_axis("Ar", 0.0),
    "D∞h": on_axis("C", 0.0) + on_axis("O", -1.16, 1.16),
    "C∞v": on_axis("N", 0.0, 1.13) + on_axis("O", -1.19),
    "C2v": WATER,
    "C3v": on_axis("N", 0.0) + ring("H", 3, 0.94, 0.38),
    "D3h": ethane(0.0),
    "D3d": ethane(0.5),
    "D3": ethane(0.25),
    "D2h": ethene(0.0),
    "D2d": ethene(0.5),
    "D2": ethene(0.25),
    "C2": peroxide(0.31),
    "C2h": peroxide(0.5),
    "C3h": on_axis("B", 0.0) + ring("O", 3, 1.36, 0.0) + ring("H", 3, 1.95, 0.0, 0.2),
    "S4": ring("C", 2, 1.0, 0.5)
    + ring("C", 2, 1.0, -0.5, 0.5)
    + ring("H", 2, 2, 1, 0.1)
    + ring("H", 2, 2, -1, 0.6),
    "D6h": ring("C", 6, 1.4, 0.0) + ring("H", 6, 2.48, 0.0),
    "Td": on_axis("C", 0.0) + [("H", *corner) for corner in CORNERS],
    "Oh": on_axis("S", 0.0) + on_axis("F", -1.56, 1.56) + ring("F", 4, 1.56, 0.0),
    "Cs": on_axis("O", 0.0) + on_axis("Cl", 1.69) + ring("H", 1, 0.94, -0.21),
    "C1": on_axis("C", 0.0) + [(e, *np.multiply(2, c)) for e, c in zip("HFIB", CORNERS, strict=True)],
}


@pytest.mark.parametrize("name", SHAPES)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_a_turned_and_shaken_structure_gets_its_exact_symmetry_back(name, seed):
    random, ideal = np.random.default_rng(seed), structure(SHAPES[name])
    noise = random.uniform(-0.002, 0.002, ideal.positions_angstrom.shape)
    moved = Rotation.random(random_state=random).apply(ideal.positions_angstrom + noise) + random.normal(
        size=3
    )

    found, group = symmetrized(ideal.at(moved))

    positions = found.positions_angstrom
    assert group.name == name
    assert pdist(positions) == pytest.approx(pdist(ideal.positions_angstrom), abs=0.01)
    assert found.masses @ positions == pytest.approx(np.zeros(3), abs=1e-10)
    for operation in group.operations:
        assert positions @ operation.matrix.T == pytest.approx(positions[operation.images], abs=1e-10)
    if name == "C1":  # a chiral molecule must not become its mirror image
        assert np.linalg.det(positions[1:4] - positions[0]) * np.linalg.det(moved[1:4] - moved[0]) > 0
    if name in ("C2v", "Cs", "D2h"):
        assert positions[:, 1] == pytest.approx(0, abs=1e-10)
    if name in ("C∞v", "C2v", "C3v", "D2h", "D2d", "D3d"):
        assert positions[0, :2] == pytest.approx(0, abs=1e-10)


def test_an_isotope_lowers_the_symmetry():
    assert symmetrized(structure(WATER, masses_u=(16.0, 1.0, 2.0)))[1].name == "Cs"


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (structure(on_axis("Xx", 0.0)), "unknown element 'Xx'"),
        (structure(on_axis("U", 0.0)), "no basis set for U"),
        (structure(on_axis("N", 0.0, 0.11)), "atoms 1 and 2 are only 0.11 Å apart"),
        (structure(on_axis("N", 0.0, np.nan)), "three finite coordinates"),
        (structure(WATER, unpaired_electrons=1), "10 electrons cannot have 1 unpaired"),
        (structure(WATER, masses_u=(16.0,)), "one positive mass for each atom"),
    ],
)
def test_a_structure_that_cannot_be_calculated_is_refused(wrong, cause):
    with pytest.raises(InputError, match=cause):
        check(wrong)


@pytest.mark.parametrize(
    ("elements", "unpaired"),
    [
        ("O O", 2),
        ("N O", 1),
        ("N N", 0),
        ("N", 3),
        ("S", 2),
        ("Cr", 6),
        ("Br", 1),
        ("Xe", 0),
        ("Hg", 0),
        ("Bi", 3),
    ],
)
def test_the_usual_ground_state_is_known(elements, unpaired):
    assert structure([(element, 0, 0, z) for z, element in enumerate(elements.split())]).unpaired == unpaired


BENT = Tensors(
    np.array([0, 0, 0.7]), np.diag([1.9, -1.8, -0.1]), np.diag([10.3, 9.2, 9.7]), np.diag([0.6, 1.8, 1.2])
)
LOPSIDED = replace(
    BENT, dipole=np.array([0.3, 0.2, 0.6]), polarizability=np.array([[12, 1, 2], [1, 9, 0.5], [2, 0.5, 15]])
)


def in_a_file(tensors, turn):
    """Return the molecule whose file has some tensors, in a turned frame."""
    values, axes = np.linalg.eigh(turn @ tensors.polarizability @ turn.T)
    to_principal = axes.T @ turn
    quadrupole = (to_principal @ tensors.quadrupole @ to_principal.T)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    return Molecule(
        "a test",
        "X",
        18.0,
        tuple(values * constants.value("atomic unit of electric polarizability")),
        dipole=tuple(to_principal @ tensors.dipole * constants.value("atomic unit of electric dipole mom.")),
        quadrupole=tuple(quadrupole * constants.value("atomic unit of electric quadrupole mom.")),
        frame=tuple(map(tuple, axes)),
    )


@pytest.mark.parametrize("computed", [BENT, LOPSIDED])
@settings(max_examples=5)
@given(seed=st.integers(0, 10**6))
def test_the_frame_of_any_file_is_found(computed, seed):
    turn = Rotation.random(random_state=seed).as_matrix()
    with held_warnings() as held:
        found = frame_of_file(computed, in_a_file(computed, turn))
    assert not held
    assert np.linalg.det(found) == pytest.approx(1)
    assert found @ computed.dipole == pytest.approx(turn @ computed.dipole, abs=1e-3)
    assert found @ computed.quadrupole @ found.T == pytest.approx(
        turn @ computed.quadrupole @ turn.T, abs=1e-2
    )


@pytest.mark.parametrize(
    ("computed", "kind"),
    [
        (replace(BENT, quadrupole=4 * BENT.quadrupole), "frame mismatch"),
        (replace(BENT, dipole=BENT.dipole / 70), "frame uncertain"),
    ],
)
def test_a_doubtful_frame_is_reported(computed, kind):
    with held_warnings() as held:
        frame_of_file(computed, in_a_file(BENT, np.eye(3)))
    assert kind in [notice.kind for notice in held]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_own_frame_has_a_diagonal_polarizability_and_the_dipole_upwards(sign):
    turn = own_frame(replace(LOPSIDED, dipole=sign * LOPSIDED.dipole))
    polarizability = turn @ LOPSIDED.polarizability @ turn.T
    assert polarizability == pytest.approx(np.diag(np.diag(polarizability)), abs=1e-12)
    assert (turn @ (sign * LOPSIDED.dipole))[2] > 0
    assert np.linalg.det(turn) == pytest.approx(1)
