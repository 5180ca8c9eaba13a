import csv
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.describe import describe_gas
from virialflow.files.folders import bundled, default_gases, input_files, is_bundled
from virialflow.files.gases import load_gas, load_molecule
from virialflow.molecule.properties import Symmetry

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

GASES = {
    **dict.fromkeys(["He", "Ne", "Ar", "Kr", "Xe", "CH4", "CF4", "SF6"], Symmetry.SPHERICAL),
    **dict.fromkeys(["N2", "CO2", "C2H6", "HCl", "CH3F", "CHF3", "CH3Cl"], Symmetry.LINEAR),
    **dict.fromkeys(["H2", "O2", "CO", "N2O", "C2H2"], Symmetry.LINEAR),
    **dict.fromkeys(["H2O", "SO2", "CH3OCH3", "C2H4"], Symmetry.NONLINEAR),
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my gäs").mkdir()
    shutil.copy(bundled("molecules") / "N2" / "molecule.yaml", tmp_path / "my gäs")
    return tmp_path / "my gäs"


def test_the_gases_of_the_default_run():
    assert default_gases() == sorted(GASES)


@pytest.mark.parametrize("name", GASES)
def test_a_bundled_gas_loads_whole_and_without_a_warning(name):
    gas = load_gas(name)
    with (bundled("molecules") / name / "measurements.csv").open(encoding="utf-8") as file:
        written = [
            (r["effect"], float(r["value"]), r["table"], r["status"], r["note"]) for r in csv.DictReader(file)
        ]
    read = [row for row in gas.measurements if row.place.startswith("measurements.csv")]
    assert [(row.effect, row.value, row.table, row.status, row.note) for row in read] == written
    assert gas.molecule.symmetry == GASES[name]
    assert gas.bundled_data
    assert {row.source for row in gas.measurements} <= set(gas.citations)
    assert {"static_polarizability", "heat_capacity"} <= set(gas.provenance)
    for variation in gas.variations:
        assert variation.molecule.symmetry == GASES[name]
        assert abs(sum(variation.molecule.quadrupole)) < 1e-53


@pytest.mark.parametrize(
    ("name", "printed"),
    [("SO2", [0.3, 0.2, 0.1]), ("CH3OCH3", [2.0, 2.0, 1.7]), ("C2H4", [0.22, 0.45, 0.22])],
)
def test_traceless_variations_carry_all_three_printed_uncertainties(name, printed):
    gas = load_gas(name, measurements=False)
    shifts = [np.subtract(one.molecule.quadrupole, gas.molecule.quadrupole) for one in gas.variations]
    assert np.linalg.norm(shifts, axis=0) * 1e40 == pytest.approx(printed, abs=0.011)


@pytest.mark.parametrize("name", ["SO2", "CH3OCH3", "C2H4"])
def test_moments_of_inertia_are_on_the_axes_of_the_polarizability(name):
    molecule = load_molecule(name)
    assert np.argmax(molecule.moments_of_inertia) == 1  # e2 is normal to the plane
    assert np.argmin(molecule.moments_of_inertia) == np.argmax(
        molecule.static_polarizability
    )  # the long axis


def test_a_folder_gives_all_its_tables_and_its_own_sources(folder):
    (folder / "measurements.csv").write_text("T/K,B (cm3/mol),source\n300,-4.2,Lab 1\n")
    (folder / "measurements-2.TXT").write_text("T/K B/(cm3/mol)\n300 -4.4\n")
    (folder / "measurements.csv.bak").write_text("?")
    (folder / "sources.csv").write_text("Source;Citation\nLab 1;Notebook 1, p. 4\nLab 2;unused\n")
    gas = load_gas(folder)
    assert gas == load_gas(folder / "molecule.yaml")
    assert gas.key == "my gäs"
    assert [(row.value, row.source) for row in gas.measurements] == [
        (-4.2, "Lab 1"),
        (-4.4, "measurements-2.TXT"),
    ]
    assert gas.citations["Lab 1"] == "Notebook 1, p. 4"
    assert "Lab 2" not in gas.citations
    names = ["molecule.yaml", "measurements.csv", "measurements-2.TXT", "sources.csv"]
    assert input_files(folder) == [folder / name for name in names]


def test_measurements_from_one_path_or_a_dataframe(tmp_path):
    frame = pd.DataFrame({"T/K": [300, 350], "B (cm3/mol)": [-15.2, -6.9]})
    frame.to_csv(path := tmp_path / "lab.csv", index=False)
    for given in (path, str(path), [path], frame, [frame]):
        gas = load_gas("Ar", given)
        assert ([row.value for row in gas.measurements], gas.bundled_data) == ([-15.2, -6.9], False)
    for arguments in (("Ar", 3), ("Ar", [(300, -15.2)]), (None,), (("Ar", "Kr"),)):
        with pytest.raises(InputError, match=r"not (int|tuple|NoneType)"):
            load_gas(*arguments)


def test_a_gas_that_is_added_to_a_clone_is_its_users(monkeypatch):
    monkeypatch.chdir(bundled("molecules").parent)
    assert is_bundled(Path("molecules/Ar/molecule.yaml"))
    assert not is_bundled(Path("molecules/mine/molecule.yaml"))


def test_a_table_saved_twice_counts_once(folder):
    (folder / "measurements.csv").write_text("T/K,B (cm3/mol)\n300,-4.2\n")
    (folder / "measurements.tsv").write_text("T/K\tB (cm3/mol)\n300\t-4.2\n")
    with pytest.warns(VirialflowWarning, match="same rows"):
        assert len(load_gas(folder).measurements) == 1


@pytest.mark.parametrize(
    ("spelling", "key"),
    [("argon", "Ar"), ("AR", "Ar"), ("Carbon-dioxide", "CO2"), ("CO₂", "CO2"), ("sulphur dioxide", "SO2")],
)
def test_a_bundled_gas_by_any_of_its_names(spelling, key):
    assert load_gas(spelling, measurements=False).key == key


@pytest.mark.parametrize("spelling", ["He3", "3He", "³He", "helium-3", "he-3"])
def test_helium_3_differs_from_helium_in_mass_and_spin_alone(spelling):
    light, heavy = load_gas(spelling), load_gas("He")
    assert (light.key, light.measurements, light.molecule.nuclear_spin) == ("He3", (), 0.5)
    as_heavy = {"name": "helium", "formula": "He", "molar_mass_g_mol": 4.002602, "nuclear_spin": 0}
    assert replace(light.molecule, **as_heavy) == heavy.molecule
    scaled = heavy.parameter_sets["reference"].with_values({"adiabatic_scale": round(4.001506 / 3.014932, 5)})
    assert light.parameter_sets == {"reference": scaled}


def test_a_molecule_loads_without_its_measurements(folder):
    (folder / "measurements.csv").write_text("broken")
    assert load_molecule(folder) == load_molecule("n2")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("C02", "did you mean 'CO2'"), ("gone.yaml", "no such file"), (".", "no molecule.yaml")],
)
def test_a_gas_that_is_not_there(name, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        load_gas(name)


def test_loading_imports_nothing_slow():
    code = "import sys, virialflow.files.gases as g; g.load_gas('CO2'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "virialflow.files.gases" in loaded
    assert not {"numba", "pandas", "openpyxl", "scipy.optimize", "scipy.special", "matplotlib"} & set(loaded)


def test_the_description_shows_what_was_understood(tmp_path):
    (tmp_path / "lab.txt").write_text("300 -200\n350 -140\n")
    description = describe_gas("CH3F", [tmp_path / "lab.txt"])
    (counts,) = description.tables()["Measurements"]
    assert (counts["file"], counts["rows"], counts["no uncertainty"], counts["T/K"]) == (
        "lab.txt",
        2,
        2,
        "300 to 350",
    )
    for expected in ("linear", "6.17e-30 C m", "1.8497 debye", "couling-graham", "has no header"):
        assert expected in description.text()


def test_a_gas_lists_and_draws_its_measurements():
    from matplotlib.figure import Figure

    gas = load_gas("Kr")
    frame = gas.to_frame()
    usable = frame[(frame.effect == "dielectric") & frame.status.isin(["ok", "corrected"])]
    axes = gas.plot(Figure().subplots(), effect="dielectric")
    assert list(axes.lines[0].get_ydata()) == list(usable.value)
    with pytest.raises(InputError, match="no usable acoustic rows"):
        gas.plot(axes, effect="acoustic")
