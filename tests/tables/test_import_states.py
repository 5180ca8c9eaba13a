"""`import` takes the properties of one state, and says that something is wrong only when it is.

The outputs imitate those of the programs, with invented numbers.
"""

from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, strategies

from virialflow.cli.main import main
from virialflow.errors import InputError, held_warnings
from virialflow.files.molecules.outputs import molecule_text, read_output

OUTPUTS = {path.stem: path.read_text() for path in sorted((Path(__file__).parent / "outputs").iterdir())}
DEBYES, BUCKINGHAMS, BOHR = 2.541746, 1.345034, 0.52917721


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Return what an output gives, and all that is said of it."""
    path = tmp_path_factory.mktemp("outputs") / "job.out"

    def output(text):
        path.write_text(text)
        with held_warnings() as said:
            found = read_output(path)
            molecule_text(found, path.name)
        return found, "\n".join(said)

    return output


def nwchem_geometry(bohrs):
    return (
        " Output coordinates in a.u. (scale by  1.000000000 to convert to a.u.)\n\n  No. Tag\n ----\n"
        f"    1 F   9.0000  0.00000000  0.00000000  0.00000000\n"
        f"    2 H1  1.0000  0.00000000  0.00000000  {bohrs:.8f}\n\n"
    )


def nwchem_scf(bohrs, dipole, functional="B3LYP"):
    moments = {"0   0 0 0": (0, 10), "1   1 0 0": (0, 0), "1   0 1 0": (0, 0), "1   0 0 1": (dipole, bohrs)}
    moments |= {"2   2 0 0": (-4, 0), "2   1 1 0": (0, 0), "2   1 0 1": (0, 0), "2   0 2 0": (-4, 0)}
    moments |= {"2   0 1 1": (0, 0), "2   0 0 2": (-2, bohrs**2)}
    return (
        f" NWChem DFT Module\n {functional} Method XC Potential\n"
        " Multipole analysis of the density\n ---\n\n L x y z total alpha beta nuclear\n ---\n"
        + "".join(f"     {key} {a:13.6f}  0.000000  0.000000 {b:13.6f}\n" for key, (a, b) in moments.items())
    )


def nwchem_response(frequency, mean):
    return (
        f" DFT Linear Response polarizability / au \n Frequency  = {frequency:.7f} / au\n"
        " Wavelength\n X Y Z\n ---\n"
        f" X  {mean:.4f}  0.0  0.0\n Y  0.0  {mean:.4f}  0.0\n Z  0.0  0.0  {mean:.4f}\n"
    )


def nwchem(*steps):
    return " Northwest Computational Chemistry Package\n" + "".join(steps) + " Total times  cpu: 1.0s\n"


def psi4_scf(angstroms, debyes, more=""):
    return (
        "    Geometry (in Angstrom), charge = 0, multiplicity = 1:\n\n       Center X Y Z Mass\n    ---\n"
        f"    F  0.000000  0.000000  0.000000  18.998403\n"
        f"    H  0.000000  0.000000  {angstroms:.6f}  1.007825\n\n"
        f"{more}  @DF-RHF Final Energy: -100.0\n"
        "Properties will be evaluated at   0.000000,   0.000000,   0.000000 [a0]\n"
        "Properties computed using the SCF density matrix\n"
        f"  Dipole Moment: [D]\n     X:  0.0000  Y:  0.0000  Z:  {debyes:.4f}  Total:  {debyes:.4f}\n"
    )


def psi4(*steps):
    return " Psi4: An Open-Source Ab Initio\n" + "".join(steps) + "*** Psi4 exiting successfully.\n"


PSI4_MP2 = " ====> DF-MP2 Energies <====\n"
PSI4_MP2_MULTIPOLES = (
    "Properties will be evaluated at   0.000000,   0.000000,   1.000000 [a0]\n"
    "Properties computed using the MP2 density matrix\n"
    + "".join(
        f" Dipole {axis}  :  9.0  9.0  {value:.4f}\n" for axis, value in zip("XYZ", (0, 0, 0.7), strict=True)
    )
    + "".join(
        f" Quadrupole {axes}  :  9.0  9.0  {value:.4f}\n"
        for axes, value in {"XX": -4, "XY": 0, "XZ": 0, "YY": -4, "YZ": 0, "ZZ": -2}.items()
    )
)
NWCHEM_START = nwchem_geometry(1.9) + nwchem_scf(1.9, 0.9, "PBE0") + nwchem_response(0, 7)
OUTPUTS |= {"nwchem": nwchem(NWCHEM_START), "psi4": psi4(psi4_scf(0.9, 1.9), PSI4_MP2, PSI4_MP2_MULTIPOLES)}


@pytest.mark.parametrize("bohrs", [1.9, 1.7], ids=["another method", "another geometry"])
def test_nwchem_gives_its_last_state_alone(read, bohrs):
    output, said = read(nwchem(NWCHEM_START, nwchem_geometry(bohrs), nwchem_scf(bohrs, 0.7)))
    assert (output.method, output.polarizabilities) == ("B3LYP", {})
    assert (output.dipole[2], output.positions[1, 2]) == pytest.approx((0.7 * DEBYES, bohrs * BOHR))
    assert "did not end" not in said


def test_nwchems_tasks_on_one_density_add_up(read):
    output, said = read(nwchem(NWCHEM_START, nwchem_scf(1.9, 0.9, "PBE0"), nwchem_response(0.072, 8)))
    assert ({nm: one[0, 0] for nm, one in output.polarizabilities.items()}, said) == ({0: 7, 632.8: 8}, "")


def test_psi4_gives_its_last_geometry(read):
    output, _ = read(psi4(psi4_scf(1.1, 2.3), psi4_scf(0.9, 1.9)))
    assert (output.dipole[2], output.positions[1, 2], output.method) == (1.9, 0.9, "HF")


def test_psi4_gives_the_multipoles_of_the_method_that_it_names(read):
    output, said = read(OUTPUTS["psi4"])
    assert (output.method, "correlated" in said) == ("MP2", False)
    assert (output.dipole[2], output.origin[2]) == pytest.approx((0.7 * DEBYES, BOHR))
    assert np.diag(output.second_moment) == pytest.approx(np.array([-4, -4, -2]) * BUCKINGHAMS)


@pytest.mark.parametrize(
    "text",
    [
        OUTPUTS["orca-scf-dipole"],
        OUTPUTS["qchem-optical"].replace(
            " Total job", "        MP2         total energy =  -109.3 au\n Total job"
        ),
        psi4(psi4_scf(0.9, 1.9), PSI4_MP2),
        nwchem(NWCHEM_START, " Total MP2 energy  -100.2\n"),
    ],
    ids=["ORCA", "Q-Chem", "Psi4", "NWChem"],
)
def test_scf_multipoles_do_not_pass_for_correlated_ones(read, text):
    output, said = read(text)
    assert "are not correlated ones" in said
    assert output.method.endswith("(SCF multipoles)")


def test_orcas_correlated_dipole_gets_no_warning(read):
    assert "correlated" not in read(OUTPUTS["orca-scf-dipole"].replace(": SCF", ": MP2"))[1]


@pytest.mark.parametrize(
    ("name", "debyes", "tensors"),
    [
        ("qchem-field", 0, {0: [10.2, 10.2, 14.8]}),
        ("qchem-optical", 0, {0: [10.2, 10.2, 14.8], 632.8: [10.3, 10.3, 15]}),
        ("dalton-symmetry", None, {0: [9.2, 9.9, 9.5]}),
        ("dalton-two-dipoles", 1.83, {}),
        ("nwchem-multipoles", 0.73 * DEBYES, {}),
        ("fchk-multipoles", 0.73 * DEBYES, {0: [9.2, 9.9, 9.5]}),
        ("gaussian-98", 0.12, {0: [11, 11, 15]}),
        ("gaussian-apple", None, {0: [11, 11, 15]}),
        ("gaussian-big-memory", None, {0: [11, 11, 15]}),
    ],
)
def test_each_layout_gives_its_dipole_and_polarizabilities(read, name, debyes, tensors):
    output, said = read(OUTPUTS[name])
    assert output.dipole is None if debyes is None else output.dipole == pytest.approx([0, 0, debyes])
    assert {nm: np.diag(tensor).tolist() for nm, tensor in output.polarizabilities.items()} == tensors
    assert ("did not end normally" in said) == name.startswith(("dalton", "nwchem"))  # those lack their ends
    assert ("gives no dipole" in said) == (debyes is None)
    assert ("that can be read" in said) == name.startswith("dalton")
    assert "solvent" not in said


def test_second_moments(read):
    traceless = (
        "Quadrupole Moment                          R   N=           6\n -0.1 -0.1 0.2 0.0 0.0\n 0.0\n"
    )
    for text, diagonal in (
        (OUTPUTS["nwchem-multipoles"], np.array([-5.6, -3.1, -4.5]) * BUCKINGHAMS),
        (OUTPUTS["fchk-multipoles"] + traceless, np.array([-0.1, -0.1, 0.2]) * BUCKINGHAMS),
        (OUTPUTS["gaussian-98"], [-10, -10, -12]),
    ):
        assert read(text)[0].second_moment == pytest.approx(np.diag(diagonal))


@pytest.mark.parametrize(
    ("name", "line"),
    [
        *(("qchem-optical", f" SOLVENT_METHOD {model}") for model in ("Kirkwood", "= sm8", "SM12")),
        ("nwchem", "  -cosmo- solvent"),
        ("psi4", "    PCM Polarization Energy = -0.01"),
        ("dalton-two-dipoles", " *PCM"),
        ("orca-scf-dipole", "|  2> ! ALPB(water)"),
    ],
)
def test_a_solvent_gets_a_warning(read, name, line):
    assert "in a solvent" in read(f"{OUTPUTS[name]}{line}\n")[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (OUTPUTS["qchem-field"].replace("Cartesian Multipole Moments", "", 1), "applied field"),
        (psi4(psi4_scf(0.9, 1.9, "  Perturbing V by 0.010000 mu(z).\n")), "applied field"),
        (nwchem(NWCHEM_START, " Bq nuclear interaction energy = 1.0\n"), "applied field"),
        (OUTPUTS["orca-scf-dipole"] + "|  2> %scf EField 0, 0, 0.01 end\n", "applied field"),
        (OUTPUTS["fchk-multipoles"] + "External E-field    R   N=   2\n 0.0 0.01\n", "applied field"),
        (OUTPUTS["fchk-multipoles"] + "Number of point charges in /Mol/   I   2\n", "among charges"),
        (OUTPUTS["fchk-multipoles"].replace("RHF", "R"), "names no method"),
        (OUTPUTS["fchk-multipoles"] + "Total CI Density    R   N=   1\n 1.0\n", "excited state"),
        (OUTPUTS["qchem-optical"] + "$molecule\n0 1\n--\n0 1\nN 0 0 0\n", "holds fragments"),
        (nwchem(NWCHEM_START, nwchem_geometry(1.7)), "no multipoles at its last geometry"),
        (psi4(" Loading displacement 1 of 6\n", psi4_scf(0.9, 1.9)), "finite differences"),
        (OUTPUTS["dalton-symmetry"].replace("YDIPLEN", "YANGMOM"), "along some axes only"),
        (OUTPUTS["gaussian-98"].replace("Z=     0.1200", "Z=**********"), "unknown layout"),
        (
            "      |        x T B        |\n   * xtb version 6.6.1 (8d0f1dd)\n normal termination\n",
            "no positions",
        ),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_refusal_gives_its_cause_and_points_to_build(tmp_path, text, cause):
    (tmp_path / "job.out").write_text(text)
    result = CliRunner().invoke(main, ["import", str(tmp_path / "job.out")])
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert "virialflow build" in result.stderr


def test_a_checkpoints_ghosts_and_placeholders_are_left_out(read):
    added = "Nuclear charges   R   N=   3\n 8.0 1.0 0.0\nPolarizability   R   N=   6\n" + " 0.0" * 6 + "\n"
    output, _ = read(OUTPUTS["fchk-multipoles"] + added)
    assert (output.atomic_numbers, output.polarizabilities) == ([8, 1, 0], {})


@pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
@pytest.mark.parametrize("name", OUTPUTS)
@given(share=strategies.floats(0, 1))
def test_an_output_that_is_cut_anywhere_is_refused_or_gives_finite_numbers(read, name, share):
    try:
        output, _ = read(OUTPUTS[name][: int(share * len(OUTPUTS[name]))])
    except InputError:
        return
    assert "nan" not in molecule_text(output, name)
