"""From what a user types, or an .xyz file, to a molecule; and what is refused before any calculation."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from virialflow.builder.structures import subject_of
from virialflow.builder.xyz import read_xyz
from virialflow.errors import InputError, VirialflowWarning

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

WATER = "O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692\n"


@pytest.fixture
def xyz(tmp_path):
    def write(text):
        (path := tmp_path / "gas.xyz").write_text(text)
        return path

    return write


@pytest.mark.parametrize(
    ("cas", "texts"),
    [
        ("7783-54-2", ["nitrogen trifluoride", "Nitrogen-Trifluoride", "7783-54-2", "NF3", "NF₃", "FN(F)F"]),
        ("75-10-5", ["R32", "r-32", "HFC-32", "CH2F2"]),
        ("64-17-5", ["C2H5OH", "CCO", "ethanol"]),
        ("67-56-1", ["smiles=CO", "CH3OH"]),
        ("7782-44-7", ["oxygen", "O2", "R732"]),
        ("7789-20-0", ["D2O", "heavy water", "[2H]O[2H]"]),
        ("624-64-6", ["trans-2-butene", "C/C=C/C"]),
    ],
)
def test_each_way_to_name_a_gas(cas, texts):
    assert {subject_of(text).compound.cas for text in texts} == {cas}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ammonium", r"an ion, with the charge \+1"),
        ("[OH-]", "an ion"),
        ("XyF4", "unknown element 'Xy'"),
        ("[Xx]F", "unknown element 'Xx'"),
        ("*C", "unknown element"),
        ("F[U](F)(F)(F)(F)F", "no basis set for U"),
        ("O.O", "2 separate fragments"),
        ("sodium chloride", "2 separate fragments"),
        ("C3H6", "ambiguous.*propene.*cyclopropane"),
        ("C2H2F4", "ambiguous"),
        ("xylene", "ambiguous.*o-xylene"),
        ("CC=CC", "cis or trans"),
        ("decane", "32 atoms"),
        ("R410A", "a blend"),
        ("natural gas", "a blend"),
        ("7783-54-3", "last digit"),
        ("C(C", "nor valid SMILES"),
        ("HD", "no compound"),  # and not mustard gas, whose code name it is
        ("[99CH4]", "no isotope 99"),
        ("gone.xyz", "gone.xyz"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        subject_of(text)


def test_a_formula_that_is_also_smiles_says_how_it_was_taken():
    with pytest.warns(VirialflowWarning, match="nitric oxide.*smiles=NO"):
        assert subject_of("NO").structure.unpaired == 1


@pytest.mark.parametrize(
    ("text", "formula", "said"),
    [("ClCN", "CClN", "for cyanogen chloride"), ("CCl", "CH3Cl", "for the SMILES of chloromethane")],
)
def test_a_formula_never_gains_hydrogen_silently(text, formula, said):
    with pytest.warns(VirialflowWarning, match=f"(?i)took {text} {said}"):
        assert subject_of(text).compound.formula == formula


def test_spins():
    assert subject_of("O2").structure.unpaired == 2
    assert subject_of("O2", multiplicity=1).structure.unpaired == 0
    with pytest.raises(InputError, match="cannot have 1 unpaired"):
        subject_of("O2", multiplicity=2)
    with pytest.warns(VirialflowWarning, match="lowest spin"):
        subject_of("F[C]F")


def test_isotopes_have_their_masses():
    heavy = subject_of("D2O")
    assert (heavy.compound.formula, heavy.structure.masses.sum()) == ("D2O", pytest.approx(20.027, abs=1e-3))


def test_butane_is_taken_in_its_anti_conformer_and_says_so():
    butane = subject_of("CCCC")
    carbons = butane.structure.positions_angstrom[:4]
    assert np.linalg.norm(carbons[0] - carbons[3]) > 3.8  # gauche has 3.1 Å
    assert "lowest conformer" in butane.caveat
    assert [subject_of(name).caveat for name in ("isobutane", "R134a", "acetone")] == [""] * 3


@pytest.mark.parametrize(
    ("formula", "straight_angles"), [("SF6", 3), ("SF4", 1), ("XeF4", 2), ("ClF3", 1), ("ClO2", 0)]
)
def test_a_hypervalent_molecule_starts_in_its_known_shape(formula, straight_angles):
    distances = pdist(subject_of(formula).structure.positions_angstrom)
    assert np.isclose(distances, 2 * distances.min()).sum() == straight_angles


@pytest.mark.parametrize(
    "text",
    [
        "3\nwater\n" + WATER,
        "\n3\n\n" + WATER + "\n\n",
        WATER,
        "3\n0 1\n" + WATER.replace("O", "8").replace("H", "h1"),
        "3\nProperties=species:S:1:pos:R:3:forces:R:3\n" + WATER.replace("\n", " 0.1 0.2 0.3\n"),
    ],
)
def test_forms_of_an_xyz_file(xyz, text):
    subject = subject_of(xyz(text))
    assert (subject.compound.name, subject.structure.optimize) == ("water", False)
    assert subject.structure.positions_angstrom[1].tolist() == [0, 0.7572, -0.4692]


def test_of_an_optimization_the_last_geometry_is_taken(xyz):
    with pytest.warns(VirialflowWarning, match="2 geometries"):
        assert read_xyz(xyz("1\n\nAr 0 0 0\n1\n\nAr 0 0 2\n")).positions_angstrom[0, 2] == 2


def test_a_radical_in_a_file_is_not_filled_up_with_hydrogen(xyz):
    assert subject_of(xyz("2\n\nN 0 0 0\nO 0 0 1.15\n")).compound.name == "nitric oxide"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "gas.xyz"),
        ("4\n\n" + WATER, "line 1: says 4 atoms, but 3"),
        ("2\n\n" + WATER, "line 5: there are more atoms"),
        ("3\n\n" + WATER.replace("O", "Q"), "line 3: unknown element 'Q'"),
        ("3\n\n" + WATER.replace("0.7572", "x", 1), "line 4: 'x' is not a number"),
        ("3\n\n" + WATER.replace(" 0.1173", ""), "line 3: needs an element and three"),
        ("3\ncharge=1\n" + WATER, "an ion"),
        ("3\n\nO 0 0 0.2217\nH 0 1.4309 -0.8867\nH 0 -1.4309 -0.8867\n", "fragments.*ångström"),  # bohr
        ("2\n\nN 0 0 0\nN 0 0 0.11\n", "ångström"),  # nm
    ],
)
def test_a_faulty_xyz_file(xyz, text, cause):
    with pytest.raises(InputError, match=cause):
        subject_of(xyz(text))
