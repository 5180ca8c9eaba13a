"""The file atoms.yaml."""

import shutil
from dataclasses import replace

import pytest

import virialflow as vf
from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.atoms import read_atoms, write_atoms
from virialflow.files.folders import bundled

WATER = bundled("molecules") / "H2O" / "atoms.yaml"


def test_atoms_are_written_as_they_were_read(tmp_path):
    write_atoms(tmp_path / "atoms.yaml", read_atoms(WATER))
    assert read_atoms(tmp_path / "atoms.yaml") == read_atoms(WATER)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("format_version: 1", "format_version: 2", "line 3, format_version: this release reads version 1"),
        ("  charge: -0.", "  charge: 0.", "must be neutral"),
        ("width: ", "width: -", r"atoms\[1\].shells\[1\]: a shell needs"),
        ("element: O", "element: o", "'o' is no element's symbol"),
        ("  r4:", "  r5:", "unknown key 'r5'"),
        ("  r2: ", "  r2: -", "r2 is .* but must be positive"),
        ("  position: [0, ", "  position: [", r"atoms\[1\].position: has too few entries"),
        (
            "optical_polarizability: [[",
            "optical_polarizability: [[-",
            "optical_polarizability must be positive",
        ),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, complaint):
    path, text = tmp_path / "atoms.yaml", WATER.read_text("utf-8")
    path.write_text(text, "utf-8")
    read_atoms(path)  # so that a stale copy would show
    path.write_text(text.replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=complaint):
        read_atoms(path)


@pytest.mark.parametrize(
    ("owner", "other", "changes", "complaint"),
    [
        ("N2", "CO", {}, "cannot be those of CO: they make N2"),
        ("N2", "CO2", {}, "cannot be those of CO2: they make N2"),
        ("N2", "SF6", {}, "times as polarizable"),
        ("CO2", "CO2", {"frame": ((0.0, 0.0, 1.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0))}, "along other axes"),
        ("H2O", "D2O", {}, ""),
        ("R32", "R32", {"formula": "R32"}, ""),  # labels, and not formulas
        ("R32", "R32", {"formula": "HFC32"}, ""),
    ],
)
def test_atoms_know_another_molecule(owner, other, changes, complaint):
    said = vf.load_gas(owner).atoms.conflict_with(replace(vf.load_gas(other).molecule, **changes))
    assert complaint in said if complaint else not said


def test_the_atoms_of_a_copied_folder_are_not_taken_for_another_molecules(tmp_path):
    shutil.copy(bundled("molecules") / "CO" / "molecule.yaml", tmp_path)
    shutil.copy(bundled("molecules") / "N2" / "atoms.yaml", tmp_path)
    with pytest.warns(VirialflowWarning, match="atoms.yaml: is left out"):
        assert vf.load_gas(tmp_path).atoms is None
