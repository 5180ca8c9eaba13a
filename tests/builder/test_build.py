"""`build`: once from end to end with PySCF, and else on the kept calculations of the bundled gases."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from matplotlib.figure import Figure

import virialflow as vf
from virialflow.api import building
from virialflow.builder import chemistry, fluids, properties
from virialflow.builder.chemistry import Calculation
from virialflow.builder.measured import Value
from virialflow.builder.names import compound_named
from virialflow.cli.main import main
from virialflow.files import units
from virialflow.files.atoms import read_atoms
from virialflow.files.folders import bundled
from virialflow.fitting.rows import select_rows, used_rows
from virialflow.molecule.properties import Symmetry, isotropic_part

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

AU, DEBYE = units.POLARIZABILITY.size("au"), units.DIPOLE.size("debye")


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def means(gas):
    tensors = gas.molecule.static_polarizability, gas.molecule.optical().polarizability
    return [isotropic_part(tensor) / AU for tensor in tensors]


@pytest.fixture
def built(tmp_path, monkeypatch):
    """Return a function that builds a gas with a bundled gas's atoms in place of a new calculation."""

    def build(gas, atoms_of=None, output=None, **options):
        atoms = read_atoms(bundled("molecules") / (atoms_of or gas) / "atoms.yaml")

        def calculate(structure, stages, **_):
            positions = np.array([atom.position for atom in atoms.atoms]) * 0.529177
            kept = chemistry.Structure(tuple(atom.element for atom in atoms.atoms), positions)
            return Calculation(atoms, "C1", kept.inertia_u_angstrom2.round(4), "kept")

        monkeypatch.setattr(chemistry, "calculate", calculate)
        return vf.build(gas, output or tmp_path / "gas", **options)

    return build


def test_hydrogen_from_its_name_with_pyscf(tmp_path):
    command = "build", "hydrogen", "--stages", tmp_path / "stages", "--threads", 1, "--output"
    result = run(*command, tmp_path / "first")
    assert result.exit_code == 0, result.output
    assert "CAS 1333-74-0" in result.stderr
    gas, measured = vf.load_gas(tmp_path / "first"), vf.load_gas("H2")
    assert (gas.molecule.symmetry, gas.default_set, len(gas.atoms.atoms)) == (Symmetry.LINEAR, "best", 2)
    assert means(gas) == pytest.approx(means(measured), rel=0.04)
    assert gas.molecule.quadrupole == pytest.approx(measured.molecule.quadrupole, rel=0.12, abs=0)
    assert gas.molecule.moments_of_inertia == pytest.approx(measured.molecule.moments_of_inertia, 0.03, 0)

    result = run("compute", tmp_path / "first", "-T", 300, "--effect", "A_R", "--format", "csv")
    assert result.exit_code == 0, result.output

    stages = {path: path.stat().st_mtime_ns for path in (tmp_path / "stages").iterdir()}
    assert run(*command, tmp_path / "second").exit_code == 0
    assert {path: path.stat().st_mtime_ns for path in (tmp_path / "stages").iterdir()} == stages
    assert vf.load_gas(tmp_path / "second").molecule == gas.molecule


def test_a_folder_that_holds_anything_is_left_alone(tmp_path, built):
    (tmp_path / "notes.txt").write_text("mine")
    result = run("build", "water", "--output", tmp_path)
    assert (result.exit_code, "already exists" in result.stderr) == (2, True)
    assert "not a writable folder" in run("build", "water", "--output", tmp_path / "notes.txt" / "x").stderr
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]
    (tmp_path / "empty").mkdir()
    assert built("H2O", output=tmp_path / "empty").atoms


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(building, "find_spec", lambda name: None if name == "pyscf" else name)
    with pytest.raises(vf.InputError, match=r"needs pyscf: pip install 'virialflow\[build\]'"):
        vf.build("water", tmp_path / "gas")


@pytest.mark.parametrize("name", ["CF4", "CHF3", "SO2"])
def test_the_stated_uncertainties_cover_the_measured_polarizabilities(built, name):
    gas = built(name)
    for index, (value, measured) in enumerate(zip(means(gas), means(vf.load_gas(name)), strict=True)):
        error = max(abs(means(replace(gas, molecule=one.molecule))[index] - value) for one in gas.variations)
        assert abs(value - measured) < 2.5 * error < 0.25 * value


def test_measured_values_replace_computed_ones(built, tmp_path):
    gas = built("H2O", dipole="1.8546(4) D", optical_polarizability="3.7466 cm3/mol", wavelength_nm=633)
    assert np.linalg.norm(gas.molecule.dipole) / DEBYE == pytest.approx(1.8546)
    assert vf.compute(gas, 300, "A_R", wavelength_nm=633)["A_R"].value[0] == pytest.approx(3.7466, rel=1e-5)
    shifted = next(one.molecule.dipole for one in gas.variations if one.name == "dipole")
    assert np.abs(np.subtract(shifted, gas.molecule.dipole)).max() / DEBYE == pytest.approx(4e-4)

    given = {"value": 9.678, "unit": "cm3/mol", "source": "Bose et al. 1972"}
    gas = built("CF4", output=tmp_path / "CF4", static_polarizability=given, electronic_polarizability=2.83)
    assert vf.compute(gas, 300, "A_eps")["A_eps"].value[0] == pytest.approx(9.678, rel=1e-5)
    assert means(gas)[1] == pytest.approx(19.3, abs=0.15)  # 2.83 Å³ is 19.10 au, and light adds 1 %
    assert gas.provenance["static_polarizability"] == "Bose et al. 1972"


@pytest.mark.parametrize(
    ("gas", "options", "cause"),
    [
        ("CO2", {"dipole": 1}, "symmetry allows none"),
        ("H2O", {"dipole": "strong"}, "the dipole: 'strong' is not a number"),
        ("H2O", {"dipole": "1.8 Å3"}, "does not fit"),
        ("H2O", {"static_polarizability": 9.8}, "check its unit"),
        ("H2O", {"wavelength_nm": 532}, "not given"),
    ],
)
def test_a_measured_value_that_cannot_be(built, tmp_path, gas, options, cause):
    with pytest.raises(vf.InputError, match=cause):
        built(gas, **options)
    assert not list(tmp_path.iterdir())


def test_coolprop_gives_labelled_rows_a_heat_capacity_and_a_vapour_pressure(built):
    gas = built("SO2")
    assert not gas.has_measured("pressure")
    for row in gas.measurements:
        assert (row.status, row.source in gas.citations) == ("estimated", True)
        assert "not measured" in row.source
        z = PropsSI("Z", "T", row.temperature_K, "Dmolar", 0.1, "SO2")
        assert row.value == pytest.approx((z - 1) / 0.1 * 1e6, rel=1e-3)
    assert gas.plot(Figure().subplots()).get_legend_handles_labels()[1] == ["estimated"]
    cold, warm = (row.uncertainty / -row.value for row in (gas.measurements[0], gas.measurements[4]))
    assert cold > 1.5 * warm
    assert gas.saturation.pressure_Pa(np.array([263.1])) == pytest.approx(101325, rel=5e-3)
    assert gas.molecule.heat_capacity.ratio(np.array([298.15])) == pytest.approx(39.9 / 31.6, rel=3e-3)


@pytest.mark.parametrize(("temperatures", "left"), [([400], 6), ([300, 350, 400], 0)])
def test_estimates_give_way_to_measurements(built, tmp_path, temperatures, left):
    built("SO2")
    values = {300: -420, 350: -280, 400: -200}
    rows = "".join(f"{T},{values[T]},5\n" for T in temperatures)
    (tmp_path / "gas" / "measurements.csv").write_text("T/K,B (cm3/mol),uncertainty\n" + rows)
    used = [row.measurement.status for row in used_rows(select_rows(vf.load_gas(tmp_path / "gas")))]
    assert used == ["ok"] * len(temperatures) + ["estimated"] * left


def test_corresponding_states_cover_the_measured_b_of_chloroform():
    curve = fluids.fluid_of(compound_named("chloroform"), 1.01).virial
    assert curve.source == fluids.MENG
    for T, measured, error in ((320, -1000, 50), (360, -740, 30), (400, -560, 30)):  # Dymond & Smith 1980
        assert abs(curve.value(T) - measured) < 2 * np.hypot(curve.error(T), error)


def test_no_b_is_guessed_without_critical_constants_or_for_dimers(built):
    with pytest.warns(vf.VirialflowWarning, match=r"has no B\(T\), since its critical constants"):
        assert built("[13CH4]", "CH4").measurements == ()
    for name in ("acetic acid", "HF", "NO2", "nitric oxide"):
        assert "dimers" in fluids.fluid_of(compound_named(name), 1.7).why_no_virial
    assert [fluids.fluid_of(compound_named(name), 0).virial is None for name in ("Hg", "Rn")] == [True, False]


@pytest.mark.parametrize(
    ("name", "elements", "least", "most"), [("HCl", "HF", 0, 0.05), ("CF4", "SiF4", 0.35, 0.6)]
)
def test_the_vibrational_part_is_not_sure_beyond_the_compared_gases(name, elements, least, most):
    atoms = read_atoms(bundled("molecules") / name / "atoms.yaml")
    swap = {"HF": {"Cl": "F"}, "SiF4": {"C": "Si"}}[elements]
    swapped = tuple(replace(one, element=swap.get(one.element, one.element)) for one in atoms.atoms)
    entry = properties._static(replace(atoms, atoms=swapped), Value(1.0, 0.0, ""), None)
    electronic = properties.mean(atoms.static_polarizability)
    assert least < entry["uncertainty"] / electronic < most
    assert abs(np.mean(entry["value"]) - electronic) < 1.1 * entry["uncertainty"]


def test_atoms_are_added_to_a_folder_of_the_same_molecule(built, tmp_path):
    (folder := tmp_path / "gas").mkdir()
    shutil.copy(bundled("molecules") / "N2" / "molecule.yaml", folder)
    with pytest.raises(vf.InputError, match="--atoms-only adds"):
        built("N2")
    with pytest.raises(vf.InputError, match="another molecule"):
        built("O2", atoms_only=True)
    assert built("N2", atoms_only=True).molecule == vf.load_gas("N2").molecule
    with pytest.raises(vf.InputError, match=r"atoms\.yaml: already exists"):
        built("N2", atoms_only=True)
