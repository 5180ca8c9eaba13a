"""The bundled gases that `build` made: their names, their data, and their recipe."""

import csv
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import virialflow as vf
from virialflow.builder.accuracy import accuracy
from virialflow.cli.main import main
from virialflow.files import units
from virialflow.files.folders import bundled, bundled_gases, default_gases, gas_key, input_files
from virialflow.molecule.properties import Symmetry, isotropic_part

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

ROOT = Path(__file__).parents[2]
BUILT = sorted({*bundled_gases()} - {*default_gases()})
AXIAL = [
    "D2",
    "NH3",
    "OCS",
    "CS2",
    "Cl2",
    "HCN",
    "NF3",
    "cyclopropane",
    "isobutane",
    "C6H6",
    "CHCl3",
    "R143a",
    "R116",
]


def test_there_are_fifty_gases_of_which_a_run_takes_24():
    assert (len(bundled_gases()), len(default_gases())) == (50, 24)


@pytest.mark.parametrize("name", BUILT)
def test_a_built_gas_is_whole(name):
    gas = vf.load_gas(name)
    assert gas.molecule.symmetry == (Symmetry.LINEAR if name in AXIAL else Symmetry.NONLINEAR)
    assert (gas.default_set, gas.bundled_data, bool(gas.caveat)) == ("best", True, name == "n-butane")
    assert all((gas.atoms, gas.saturation, gas.molecule.heat_capacity, gas.molecule.moments_of_inertia))
    assert gas.has_measured("pressure") == (name in ("HCN", "CH3OH", "CHCl3"))
    assert bundled("molecules") / name / "atoms.yaml" in input_files(name)


@pytest.mark.parametrize(
    ("key", "names"),
    [
        ("R32", ["r-32", "CH2F2", "difluoromethane", "HFC-32"]),
        ("R134a", ["R134A", "CH2FCF3", "C2H2F4", "1,1,1,2-tetrafluoroethane"]),
        ("C3H8", ["propane", "R290"]),
        ("NH3", ["ammonia", "R717", "NH₃"]),
        ("D2O", ["heavy water", "D₂O"]),
        ("CF4", ["R14"]),
        ("CHF3", ["R23"]),
        ("CH3F", ["R41"]),
        ("CO2", ["R744"]),
        ("N2O", ["R744A"]),
    ],
)
def test_a_gas_answers_to_each_of_its_names(key, names):
    assert {gas_key(name) for name in names} == {key}


def test_a_formula_that_two_gases_share_is_refused():
    with pytest.raises(vf.InputError, match="ambiguous: cyclopropane and propene"):
        vf.load_gas("C3H6")


def test_the_list_fits_a_terminal_and_counts_no_estimate_as_measured():
    lines = CliRunner().invoke(main, ["gases"]).stdout.splitlines()
    assert max(map(len, lines)) <= 100
    rows = {line.split()[0]: line.split() for line in lines}
    assert {*bundled_gases()} <= {*rows}
    assert (rows["NH3"][-5], rows["HCN"][-5]) == ("est.", "9")


def test_the_heavy_isotopes_have_their_published_refractivities():
    heavy_water = vf.compute("D2O", 303, "A_R", wavelength_nm=633)["A_R"].value[0]
    assert heavy_water == pytest.approx(3.7135, abs=2e-4)  # Egan & Yang 2024
    deuterium = vf.load_gas("D2").molecule.optical(532).polarizability
    assert isotropic_part(deuterium) / units.POLARIZABILITY.size("au") == pytest.approx(5.4952, abs=1e-4)


def test_the_uncertainty_of_an_anisotropy_keeps_the_mean():
    gas = vf.load_gas("NF3")
    varied = {one.name: one.molecule.static_polarizability for one in gas.variations}
    wider, own = (
        np.array(varied["static_polarizability anisotropy"]),
        np.array(gas.molecule.static_polarizability),
    )
    assert wider.mean() / own.mean() == pytest.approx(1)
    assert 0.01 < (np.ptp(wider) - np.ptp(own)) / own.mean() < 0.04
    assert not [one for one in gas.assumed_variations if "anisotropy" in one.name]


def test_the_stated_accuracy_is_that_of_the_kept_comparison():
    with (ROOT / "recipes" / "comparison.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for quantity in ("dipole", "quadrupole", "polarizability", "anisotropy", "dispersion"):
        deviations = [float(row["deviation"]) for row in rows if row["quantity"] == quantity]
        assert getattr(accuracy(), quantity) == pytest.approx(
            np.sqrt(np.mean(np.square(deviations))), rel=0.03
        )


def test_the_recipe_gives_the_bundled_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [str(ROOT), *sys.path])
    from recipes.rebuild import rebuild

    rebuild("D2O", tmp_path, threads=1)
    anew, kept = vf.load_gas(tmp_path / "D2O"), vf.load_gas("D2O")
    for name in ("dipole", "quadrupole", "static_polarizability", "moments_of_inertia"):
        assert getattr(anew.molecule, name) == pytest.approx(getattr(kept.molecule, name), rel=1e-3, abs=0)
    assert [row.value for row in anew.measurements] == pytest.approx([row.value for row in kept.measurements])
    assert [one.name for one in anew.variations] == [one.name for one in kept.variations]
