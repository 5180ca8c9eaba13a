"""A molecule file made from a quantum-chemistry output has the tensors of the molecule that was computed.

The synthetic outputs describe point charges, whose moments are known in any frame and about any origin.
"""

from pathlib import Path

import numpy as np
import pytest
from cclib.parser.data import ccData
from click.testing import CliRunner
from scipy import constants
from scipy.spatial.transform import Rotation

from virialflow.cli.main import main
from virialflow.errors import InputError, held_warnings
from virialflow.files.gases import load_gas
from virialflow.files.molecules.outputs import from_cclib, molecule_text, read_output
from virialflow.molecule.properties import Symmetry

OUTSIDE = Path(__file__).resolve().parents[3] / "shared" / "outside" / "quantum_chemistry"
DEBYE = 1e-21 / constants.c
E_ANGSTROM = constants.e * 1e-10 / DEBYE
BOHR = constants.value("Bohr radius") * 1e10
AU = constants.value("atomic unit of electric polarizability")

NUMBERS, MASSES = [8, 1, 9], np.array([15.999, 1.008, 18.998403])  # HOF, which has only a mirror plane
ATOMS = np.array([[0.3, -0.2, 0.5], [1.26, -0.2, 0.5], [0.1, 1.22, 0.5]])
CHARGES = np.array([-0.2, 0.35, -0.15])
STATIC = np.array([[9.0, 1.5, 0], [1.5, 14, 0], [0, 0, 7]])
OPTICAL = STATIC + np.diag([0.2, 0.5, 0.1])
DIPOLE = E_ANGSTROM * CHARGES @ ATOMS
TURN = Rotation.from_rotvec([0.4, -1.1, 0.7]).as_matrix()


def second_moment(atoms, origin):
    """Return Σ q r r in debye Å, with the isotropic part that electron clouds add."""
    return E_ANGSTROM * (CHARGES * (atoms - origin).T) @ (atoms - origin) - 9 * np.eye(3)


def cclib_data(program, atoms=ATOMS, origin=(0.0, 0.0, 0.0), **changes):
    origin = np.array(origin)
    moments = [origin, E_ANGSTROM * CHARGES @ atoms, second_moment(atoms, origin)[np.triu_indices(3)]]
    given = {"atomnos": NUMBERS, "atomcoords": [atoms], "moments": moments, "polarizabilities": [STATIC]}
    return ccData({**given, "charge": 0, "metadata": {"package": program}, **changes})


@pytest.fixture
def load(tmp_path):
    """Return the molecule that an output's file describes, and the warnings of making that file."""

    def molecule(read):
        with held_warnings() as said:
            (tmp_path / "gas.yaml").write_text(molecule_text(read(), "job.log"), encoding="utf-8")
        return load_gas(tmp_path / "gas.yaml").molecule, "\n".join(said)

    return molecule


def in_file(molecule, tensor):
    xx, yy, zz, xy, xz, yz = (*tensor, 0, 0, 0)[:6]
    axes = np.array(molecule.frame)
    return axes @ [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]] @ axes.T


def assert_is_the_molecule(molecule, turn=None):
    turn = np.eye(3) if turn is None else turn
    arms = (ATOMS - MASSES @ ATOMS / MASSES.sum()) @ turn.T
    r2 = (arms**2).sum(axis=1)
    theta = sum(
        q * (3 * np.outer(r, r) - s * np.eye(3)) / 2 for q, r, s in zip(CHARGES, arms, r2, strict=True)
    )
    inertia = sum(m * (s * np.eye(3) - np.outer(r, r)) for m, r, s in zip(MASSES, arms, r2, strict=True))
    assert (molecule.formula, molecule.molar_mass_g_mol) == ("FHO", pytest.approx(36.005, abs=2e-3))
    assert np.array(molecule.frame) @ molecule.dipole / DEBYE == pytest.approx(turn @ DIPOLE, abs=1e-3)
    assert in_file(molecule, molecule.quadrupole) / DEBYE * 1e10 == pytest.approx(
        E_ANGSTROM * theta, abs=2e-3
    )
    assert in_file(molecule, molecule.static_polarizability) / AU == pytest.approx(
        turn @ STATIC @ turn.T, abs=1e-3
    )
    unit = constants.atomic_mass * 1e-20
    assert in_file(molecule, molecule.moments_of_inertia) / unit == pytest.approx(inertia, abs=5e-3)


@pytest.mark.parametrize("origin", [(0, 0, 0), (2.0, -1.0, 0.5)])
def test_the_quadrupole_is_buckinghams_about_the_centre_of_mass(load, origin):
    text = " === Polarizability (a.u.) ===\n = Frequency: {} a.u.\n" * 2
    data = cclib_data("QChem", origin=origin, polarizabilities=[STATIC, OPTICAL])
    molecule, said = load(lambda: from_cclib(data, text.format("0.0", "0.0720028"), "job.log"))
    assert_is_the_molecule(molecule)
    assert in_file(molecule, molecule.optical(632.8).polarizability) / AU == pytest.approx(OPTICAL, abs=1e-4)
    assert said == ""


def orientation(kind, atoms):
    rows = "".join(
        f"  {n:5d}{z:10d}    0" + "".join(f"{x:12.6f}" for x in r) + "\n"
        for n, z, r in zip((1, 2, 3), NUMBERS, atoms, strict=True)
    )
    return f"  {kind} orientation:  \n ---\n Center\n Number\n ---\n{rows} ---\n"


def alpha(title, tensor):
    names = ("xx", "yx", "yy", "zx", "zy", "zz")
    rows = "".join(
        f"   {name}  {x:14.6E}  0.1D+00\n" for name, x in zip(names, tensor[np.tril_indices(3)], strict=True)
    )
    return f" {title}:\n  (au)\n   iso  1.0D+00\n   aniso  1.0D+00\n{rows}".replace("E", "D")


def test_gaussians_input_orientation_is_turned_to_its_standard_one(load):
    standard = (ATOMS - [0.2, 0.4, 0.5]) @ TURN.T
    text = (
        orientation("Input", ATOMS)
        + orientation("Standard", standard)
        + " SCF Polarizability for W=    0.000000:\n Dipole moment (field-independent basis, Debye):\n"
        + " Dipole polarizability, Alpha (input orientation).\n (units)\n"
        + alpha("Alpha(0;0)", STATIC)
        + alpha("Alpha(-w;w) w=  632.8nm", OPTICAL)
    )
    uncorrelated = 0.9 * TURN @ STATIC @ TURN.T
    data = cclib_data("Gaussian", standard, polarizabilities=[uncorrelated])
    molecule, said = load(lambda: from_cclib(data, text, "job.log"))
    assert_is_the_molecule(molecule, TURN)
    optical = in_file(molecule, molecule.optical(632.8).polarizability) / AU
    assert (optical, said) == (pytest.approx(TURN @ OPTICAL @ TURN.T, abs=1e-3), "")


def test_a_polarizability_of_an_earlier_geometry_is_not_taken():
    text = orientation("Standard", 1.1 * ATOMS) + "  Exact polarizability:\n" + orientation("Standard", ATOMS)
    assert from_cclib(cclib_data("Gaussian"), text, "job.log").polarizabilities == {}


def orca_text(origin):
    def numbers(values):
        return "".join(f"{x:15.8f}" for x in values)

    order = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
    arms = (ATOMS - origin) / BOHR
    atoms = "".join(
        f"  {n} {s}  {z:.4f}  0  {m:.3f}{numbers(r / BOHR)}\n"
        for n, s, z, m, r in zip((0, 1, 2), "OHF", NUMBERS, MASSES, ATOMS, strict=True)
    )
    return (
        f"* O   R   C   A *\nCARTESIAN COORDINATES (A.U.)\n---\n  NO LB ZA FRAG MASS X Y Z\n{atoms}\n"
        f"Total Dipole Moment : {numbers(DIPOLE / E_ANGSTROM / BOHR)}\n"
        f"  XX  YY  ZZ  XY  XZ  YZ\nNUC{numbers(((NUMBERS * arms.T) @ arms)[order])}\nEL 0.0\n"
        f"TOT{numbers(second_moment(ATOMS, origin)[order] / E_ANGSTROM / BOHR**2)} (a.u.)\n"
        "THE POLARIZABILITY TENSOR\n---\n\nThe raw cartesian tensor (atomic units):\n"
        + "\n".join(map(numbers, STATIC))
        + "\nORCA TERMINATED NORMALLY\n"
    )


def test_orcas_origin_is_proved_by_its_nuclear_moment(load, tmp_path):
    path, elsewhere = tmp_path / "job.out", np.array([1.0, 2.0, 3.0])
    stated = "Position of electric origin  ... " + " ".join(f"{x:.6f}" for x in elsewhere / BOHR)
    for text in (
        orca_text(np.zeros(3)),
        orca_text(MASSES @ ATOMS / MASSES.sum()),
        orca_text(elsewhere) + stated,
    ):
        path.write_text(text)
        assert_is_the_molecule(load(lambda: read_output(path))[0])
    path.write_text(orca_text(elsewhere))
    molecule, said = load(lambda: read_output(path))
    assert not any(molecule.quadrupole)
    assert "origin about which it was taken is not known" in said


def test_what_is_not_known_is_left_out_and_said(load):
    traceless = [np.zeros(3), DIPOLE, np.array([1.0, 0, 0, 1, 0, -2])]
    for data, warning in (
        (cclib_data("Jaguar"), "convention in which Jaguar"),
        (cclib_data("QChem", moments=traceless), "convention in which QChem"),
        (cclib_data("QChem", moments=[np.zeros(3), DIPOLE]), "gives no quadrupole"),
        (cclib_data("DALTON", moments=[np.zeros(3)]), "gives no dipole"),
    ):
        molecule, said = load(lambda data=data: from_cclib(data, "", "job.log"))
        assert not any(molecule.quadrupole)
        assert warning in said
        assert "gives no optical polarizability" in said


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (cclib_data("Gaussian", charge=1), r"charge of \+1"),
        (cclib_data("ADF", polarizabilities=[STATIC, OPTICAL]), "2 different polarizabilities"),
        (cclib_data("Molpro", atomcoords=[1.1 * ATOMS, ATOMS]), "several geometries"),
        (ccData({"metadata": {}}), "no positions"),
    ],
)
def test_refused(data, cause):
    with pytest.raises(InputError, match=rf"job\.log.*{cause}"):
        from_cclib(data, "", "job.log")


def test_atoms_linear_molecules_and_isotopes_keep_their_symmetry(load):
    def molecule(numbers, atoms, tensor, **more):
        moments = [np.zeros(3), np.zeros(3), (tensor - 20 * np.eye(3))[np.triu_indices(3)].round(4)]
        data = cclib_data(
            "QChem", atomnos=numbers, atomcoords=[atoms], moments=moments, polarizabilities=[tensor], **more
        )
        return load(lambda: from_cclib(data, "Static polarizability tensor [a.u.]", "job.log"))[0]

    assert molecule([18], np.zeros((1, 3)), 11.1 * np.eye(3)).symmetry == Symmetry.SPHERICAL
    rod = ([1, 1], np.array([[0, 0, 0.37], [0, 0, -0.37]]) @ TURN.T, TURN @ np.diag([4.6, 4.6, 6.4]) @ TURN.T)
    hydrogen, deuterium = (molecule(*rod, atommasses=[mass] * 2) for mass in (1.007825, 2.014102))
    assert hydrogen.symmetry == deuterium.symmetry == Symmetry.LINEAR
    assert (hydrogen.molar_mass_g_mol, deuterium.molar_mass_g_mol) == pytest.approx((2.016, 4.028), abs=1e-3)


def test_the_command_writes_a_file_once_and_says_what_is_wrong(tmp_path):
    def run(text, *more):
        (tmp_path / "job.out").write_text(text)
        return CliRunner().invoke(main, ["import", str(tmp_path / "job.out"), *more])

    text, target = orca_text(np.zeros(3)), tmp_path / "HOF" / "molecule.yaml"
    assert run(text, "--output", str(target)).exit_code == 0
    assert target.read_text(encoding="utf-8") == run(text).stdout
    for result, cause in (
        (run(text, "--output", str(target)), "already exists"),
        (run("T,B\n300,-15\n"), "not the output of a quantum-chemistry program"),
        (run(text[:60]), "no positions of atoms"),
        (run(text.replace("THE POL", "")), "%elprop Polar 1 end"),
    ):
        assert (result.exit_code, cause in result.stderr) == (2, True)


def gaussian_text(atoms=ATOMS, route="#p b3lyp/aug-cc-pvdz polar", scale=1.0):
    """Return a whole job, whose dipole and polarizability are `scale` times the molecule's."""
    x, y, z = scale * DIPOLE
    return (
        f" Entering Gaussian System\n Gaussian, Inc.\n ---\n {route}\n ---\n Charge =  0 Multiplicity = 1\n"
        + orientation(23 * " " + "Standard", atoms).replace(" ---", " " + 69 * "-")
        + "  Exact polarizability:"
        + "".join(f"{one:8.3f}" for one in scale * STATIC[np.tril_indices(3)])
        + "\n Dipole moment (field-independent basis, Debye):\n"
        + f"    X={x:20.4f}    Y={y:20.4f}    Z={z:20.4f}  Tot={1:20.4f}\n N-N= 1.0D+00\n\n"
        + " Normal termination of Gaussian 16\n"
    )


def test_gaussian_and_orca_agree_on_point_charges(load, tmp_path):
    (tmp_path / "g.log").write_text(gaussian_text())
    (tmp_path / "o.out").write_text(orca_text(np.zeros(3)).replace("XX  YY", ""))
    (gaussian, _), (orca, said) = (load(lambda n=n: read_output(tmp_path / n)) for n in ("g.log", "o.out"))
    for name in ("dipole", "static_polarizability", "moments_of_inertia"):
        assert getattr(gaussian, name) == pytest.approx(getattr(orca, name), rel=1e-3, abs=0)
    assert "gives no quadrupole" in said


def test_of_several_gaussian_jobs_the_last_is_read(tmp_path):
    (path := tmp_path / "g.log").write_text(
        gaussian_text(route="#p hf field=z+10", scale=2) + gaussian_text()
    )
    output = read_output(path)
    assert output.dipole == pytest.approx(DIPOLE, abs=1e-4)
    assert output.polarizabilities[0] == pytest.approx(STATIC)
    path.write_text(gaussian_text(route="#p hf polar fi\n eld=z+10"))
    with pytest.raises(InputError, match="applied field"):
        read_output(path)


@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="other people's files are not part of the project")
def test_gaussian_and_orca_agree_on_one_molecule(load):
    (gaussian, _), (orca, said) = (
        load(lambda name=name: read_output(OUTSIDE / name))
        for name in ("gaussian16_polar.log", "orca6_polar.out")
    )
    for name in ("dipole", "static_polarizability", "moments_of_inertia"):
        assert getattr(gaussian, name) == pytest.approx(getattr(orca, name), rel=1e-3, abs=0)
    assert "gives no quadrupole" in said
    printed = (
        (OUTSIDE / "orca6_polar.out").read_text().partition("Rotational constants in MHz :")[2].split()[:3]
    )
    moments = np.linalg.eigvalsh(in_file(orca, orca.moments_of_inertia))
    assert constants.h / (8e6 * np.pi**2 * moments) == pytest.approx(np.array(printed, dtype=float), rel=1e-4)
