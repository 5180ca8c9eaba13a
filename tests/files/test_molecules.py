from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from virialflow.errors import InputError, VirialflowWarning
from virialflow.files import units
from virialflow.files.gases import load_gas, load_molecule
from virialflow.files.units import DEBYE
from virialflow.molecule.properties import Symmetry, matrix

ATOM = "molar_mass: 40\nstatic_polarizability: {value: 1.64, unit: Å3}\n"
ROD = "molar_mass: 44\nstatic_polarizability: {value: [2, 2, 4], unit: Å3}\n"
BENT = "molar_mass: 64\nstatic_polarizability: {value: [5, 3, 4], unit: Å3}\n"
METHANOL = """molar_mass: 32.042
dipole: {value: [1.364, 1.037, 0], unit: debye}
static_polarizability: {value: [2.998, 3.398, 2.917], unit: Å3}
"""
SET = "parameter_sets:\n  a: {r0_nm: 0.4, epsilon_K: 190, "


@pytest.fixture
def load(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "gas.yaml").write_text(text, encoding=encoding)
        return load_gas(tmp_path / "gas.yaml")

    return read


@pytest.mark.parametrize(
    ("quantity", "spellings", "size"),  # CODATA's atomic units, and the customary conversion factors
    [
        (units.DIPOLE, ["D", "Debye", "1e-18 esu", "10^-18 statC cm"], 3.33564e-30),
        (units.DIPOLE, ["au", "a.u.", "e a0", "ea₀"], 8.47835e-30),
        (units.DIPOLE, ["1e-30 C m", "10⁻³⁰ C·m", "1e-30 Cm"], 1e-30),
        (units.QUADRUPOLE, ["B", "buckingham", "D Å", "DÅ", "Debye-Ang", "1e-26 esu cm2"], 3.33564e-40),
        (units.QUADRUPOLE, ["au", "e a0^2"], 4.48655e-40),
        (units.QUADRUPOLE, ["C m2", "Cm^2", "C m²"], 1),
        (units.POLARIZABILITY, ["Å3", "Å³", "A^3", "angstrom**3", "1e-24 cm3", "1e-30 m3"], 1.11265e-40),
        (units.POLARIZABILITY, ["au", "bohr^3", "a0^3"], 1.648777e-41),
        (units.POLARIZABILITY, ["cm3/mol", "cm³ mol⁻¹"], 1.11265e-40 / 2.52255),
        (units.POLARIZABILITY, ["C2 m2/J", "C² m² J⁻¹", "F m2", "C m2/V", "C2m2J-1"], 1),
        (units.A_TENSOR, ["au"], 8.72496e-52),
        (units.C_TENSOR, ["au"], 4.61705e-62),
        (units.BETA, ["au"], 3.20636e-53),
        (units.BETA, ["1e-30 esu"], 3.7114e-51),
        (units.GAMMA, ["au"], 6.23538e-65),
        (units.PHI, ["au"], 1.69673e-63),
        (units.INERTIA, ["u Å2", "amu A^2"], 1.66054e-47),
        (units.FREQUENCY, ["cm-1", "1/cm"], 29.9792e9),
    ],
)
def test_units(quantity, spellings, size):
    assert [quantity.size(unit) / size for unit in spellings] == pytest.approx([1] * len(spellings), rel=1e-5)


def full_tensors(molecule, turn, digits):
    def written(array):
        return np.vectorize(lambda x: float(f"{x:.{digits}g}"))(array).tolist()

    lines = ["molar_mass: 50", f"dipole: {{value: {written(turn @ molecule.dipole)}, unit: C m}}"]
    for name, unit in (
        ("static_polarizability", "C2 m2/J"),
        ("quadrupole", "C m2"),
        ("moments_of_inertia", "kg m2"),
    ):
        if values := getattr(molecule, name):
            lines.append(f"{name}: {{value: {written(turn @ np.diag(values) @ turn.T)}, unit: {unit}}}")
    return "\n".join(lines)


@pytest.mark.parametrize("name", ["Ar", "CO2", "CH3F", "CHF3", "C2H4", "SO2"])
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
@pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
def test_full_tensors_in_any_frame_give_the_same_molecule(load, name, seed):
    original = load_molecule(name)
    read = load(full_tensors(original, Rotation.random(rng=seed).as_matrix(), digits=5)).molecule
    assert read.symmetry == original.symmetry
    assert read.dipole == pytest.approx(np.abs(original.dipole), rel=1e-4, abs=0)
    for tensor in ("static_polarizability", "quadrupole", "moments_of_inertia"):
        assert (getattr(read, tensor) or 0) == pytest.approx(getattr(original, tensor) or 0, rel=1e-3, abs=0)
    assert abs(sum(read.quadrupole)) <= 1e-14 * max(read.quadrupole)


def test_a_dipole_on_no_principal_axis(load):
    gas = load(METHANOL.replace("debye", "debye, uncertainty: 0.02"))
    dipole, (longer,) = np.divide(gas.molecule.dipole, DEBYE), gas.variations
    assert gas.molecule.frame @ dipole == pytest.approx([1.364, 1.037, 0])
    assert np.argsort(gas.molecule.static_polarizability).tolist() == [1, 0, 2]
    assert np.divide(longer.molecule.dipole, DEBYE) == pytest.approx(dipole * (1 + 0.02 / 1.71343))


@pytest.mark.parametrize("static", [[5, 3, 4], [3, 3, 4], [3, 3, 3]])
@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_tensors_that_share_no_axes_are_the_same_in_any_frame(load, static, seed):
    theta = np.array([[1, 0.7, 0.2], [0.7, 2, -0.4], [0.2, -0.4, -3]])
    optical = np.array([[5.1, 0.1, 0], [0.1, 3.1, 0], [0, 0, 4.1]])

    def turned(turn):
        def entry(tensor, unit):
            return f"value: {(turn @ tensor @ turn.T).tolist()}, unit: {unit}, uncertainty: 0.1"

        return load(
            f"molar_mass: 50\ndipole: {{value: {(turn @ [1, 0.5, 0.3]).tolist()}, unit: D}}\n"
            f"static_polarizability: {{{entry(np.diag(static), 'Å3')}}}\n"
            f"quadrupole: {{{entry(theta, 'DÅ')}}}\n"
            f"optical_polarizability: {{wavelength_nm: 633, {entry(optical, 'Å3')}}}"
        )

    turn = Rotation.random(rng=seed).as_matrix()
    gas, unturned = turned(turn), turned(np.eye(3)).molecule
    frame, size = np.array(gas.molecule.frame), units.QUADRUPOLE.size("B")
    assert np.linalg.det(frame) == pytest.approx(1)
    assert np.abs(frame.T @ turn @ unturned.frame) == pytest.approx(np.eye(3), abs=1e-9)
    assert frame @ matrix(gas.molecule.quadrupole) @ frame.T / size == pytest.approx(turn @ theta @ turn.T)
    assert frame @ gas.molecule.dipole / DEBYE == pytest.approx(turn @ [1, 0.5, 0.3])
    assert len(gas.variations) == 4
    for one in gas.variations:
        assert one.molecule.quadrupole[3:] == gas.molecule.quadrupole[3:] != ()


def test_six_components_have_a_stated_order(load):
    water = "molar_mass: 18.015\nstatic_polarizability: {value: [9.19, 0, 9.85, 0, 0, 9.49], unit: au}"
    with pytest.warns(VirialflowWarning, match="read as xx, xy, yy, xz, yz, zz"):
        molecule = load(water).molecule
    assert np.divide(molecule.static_polarizability, 1.648777e-41) == pytest.approx([9.19, 9.85, 9.49])
    stated = water.replace("0, 9.85, 0, 0, 9.49]", "9.85, 9.49, 0, 0, 0], order: [XX, YY, ZZ, XY, ZX, YZ]")
    assert load(stated).molecule == molecule


@pytest.mark.parametrize(
    ("values", "cause"),
    [("r0_nm: 3.405, epsilon_K: 119.8", "if that is in Å"), ("r0_nm: 0.3405, epsilon_K: 0.996", "kJ/mol")],
)
def test_a_set_in_other_units_gets_a_warning(load, values, cause):
    with pytest.warns(VirialflowWarning, match=f"line 4, parameter_sets.a: .*{cause}"):
        load(ATOM + f"parameter_sets:\n  a: {{{values}}}")


def test_the_unique_axis_becomes_e3_and_takes_its_uncertainty_along(load):
    with pytest.warns(VirialflowWarning, match=r"e3 along the file's \(1, 0, 0\)"):
        gas = load(ROD.replace("[2, 2, 4]", "[4, 2.0001, 2], uncertainty: [0.1, 0, 0]"))
    assert gas.molecule.symmetry == Symmetry.LINEAR
    assert gas.molecule.static_polarizability[2] == pytest.approx(4.4506e-40, rel=1e-5, abs=0)
    assert [variation.name for variation in gas.variations] == ["static_polarizability parallel"]


def test_three_ways_to_give_a_quadrupole(load):
    for form in ("-4", "[2, 2, -4]", "[-14, -14, -18], convention: second_moment"):
        theta = load(ROD + f"quadrupole: {{value: {form}, unit: B}}").molecule.quadrupole
        assert np.divide(theta, 3.33564e-40) == pytest.approx([2, 2, -4], rel=1e-5)


def test_a_trace_from_rounding_is_removed(load):
    with pytest.warns(VirialflowWarning, match="trace of 0.1"):
        theta = load(ROD + "quadrupole: {value: [1.7, 1.7, -3.3], unit: B}").molecule.quadrupole
    assert np.divide(theta, theta[0]) == pytest.approx([1, 1, -2], rel=1e-14)


def test_yaml_traps_do_no_harm(load):
    text = "name: NO\nformula: NO\nmolar_mass: 030\n"
    text += "static_polarizability: {value: 2e-40, unit: C2 m2/J}\nnote:\n"
    gas = load(
        text + "parameter_sets: {1997: &a {r0_nm: .35, epsilon_K: 1e2}, on: {<<: *a, r0_nm: 0.4}}", "utf-16"
    )
    assert astuple(gas.molecule)[:4] == ("NO", "NO", 30, (2e-40,) * 3)
    assert {name: (p.r0_nm, p.epsilon_K) for name, p in gas.parameter_sets.items()} == {
        "1997": (0.35, 100),
        "on": (0.4, 100),
    }


def test_names_stay_text(load):
    assert load(ATOM + """name: '=<b>$x$ "y"'""").molecule.name == '=<b>$x$ "y"'


def test_an_atom_stays_spherical_with_isotropic_higher_ranks(load):
    gas = load(
        ATOM + "quadrupole_polarizability: {c3333: 26, unit: au, uncertainty: {c3333: 1}}\n"
        "second_hyperpolarizability: {g1111: 1167, g1133: 389.1, g3333: 1167, unit: au}\n"
        "gradient_hyperpolarizability: {p3333: -55, unit: au}\n"
    )
    assert gas.molecule.symmetry == gas.variations[0].molecule.symmetry == Symmetry.SPHERICAL
    assert gas.molecule.second_hyperpolarizability.g1133 / 6.23538e-65 == pytest.approx(389, rel=1e-5)
    assert gas.variations[0].molecule.quadrupole_polarizability.c1313 / 4.61705e-62 == pytest.approx(20.25)


def test_rotation_heat_capacity_and_parameters(load):
    gas = load(
        ROD
        + "rotational_constants: {value: 11698.5, unit: MHz}\nheat_capacity: {value: 37.1, unit: J/mol/K}\n"
        "fit_bounds: {r0_nm: [0.3, 0.5]}\n" + SET + "shape: 0.2, repulsion_exponent: 14}"
    )
    assert np.divide(gas.molecule.moments_of_inertia, 1.66054e-47) == pytest.approx([43.2, 43.2, 0], rel=1e-4)
    assert gas.molecule.heat_capacity.cp_over_R == pytest.approx([37.1 / 8.314463])
    assert astuple(gas.parameter_sets["a"]) == (0.4, 190, 0.2, 0, "molecule", 14)
    assert gas.fit_bounds == {"r0_nm": (0.3, 0.5)}


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 30}]\n" for i in range(9))
REFUSED = [
    ("", "must be a group of keys"),
    ("molar_mass: 4", "'static_polarizability' is missing"),
    (ATOM + "dipol: {value: 1, unit: D}", "line 3.*did you mean 'dipole'"),
    (ATOM + "dipole: {value: 1, units: D}", "did you mean 'unit'"),
    (ATOM + "dipole: 1.85", "line 3, dipole: .*value, unit"),
    (ATOM + "dipole: {value: 1,85, unit: D}", "decimals with a point"),
    (ATOM + "dipole: {value: .nan, unit: D}", "not a number"),
    (ATOM + "dipole: {value: 1, unit: Å3}", "'Å3' does not fit here.*debye"),
    (ATOM + "dipole: {value: 6.17, unit: C m}", "power of ten"),
    (ATOM + "molar_mass: 41", "line 3: duplicate key 'molar_mass', first on line 1"),
    (ATOM + "name: a: b", "line 3: not valid YAML"),
    (ATOM + "format_version: 2\nnew_key: 1", "newer than this release"),
    (ATOM + "name: &a [*a]", "nested too deeply"),
    (BOMB, "too many entries"),
    (ATOM.replace("40", "0.04"), "molar_mass: is 0.04 g/mol"),
    (ATOM.replace("1.64", "-1.64"), "static_polarizability: a polarizability must be positive"),
    (ATOM.replace("1.64", "[[1, 2, 0], [2, 1, 0], [0, 0, 1]]"), "must be positive"),
    (ATOM.replace("1.64", "[[3, 1, 0], [0, 3, 0], [0, 0, 3]]"), "not symmetric"),
    (ATOM.replace("1.64", "[1, 2]"), "a list of three"),
    (ATOM.replace("1.64", "1.64e-40"), "power of ten"),
    (ATOM.replace("1.64", "1.64, uncertainty: -1"), "uncertainty: cannot be negative"),
    (ATOM + "quadrupole: {value: 0, uncertainty: 1, unit: B}", "symmetry"),
    (ATOM + "optical_polarizability: {wavelength_nm: 0.633, value: 1.7, unit: Å3}", "wavelength_nm is 0.633"),
    (ROD + "quadrupole: {value: [2, 2, -3], unit: B}", "must be traceless, but its trace is 1"),
    (ROD + "quadrupole: {value: [2.01, 2.01, -4.12], unit: B}", "must be traceless"),
    (ROD + "quadrupole_polarizability: {c1111: 1, c3333: 2, unit: au}", "'c1313' is missing"),
    (BENT + "quadrupole: {value: 2, unit: B}", "needs three values"),
    (METHANOL + "first_hyperpolarizability: {parallel: 1, perpendicular: 2, unit: au}", "axial about e3"),
    (BENT.replace("[5, 3, 4]", "[5, 3, 4], order: xx yy zz xy xz yz"), "for a value with six"),
    (BENT.replace("[5, 3, 4]", "[5, 3, 4, 0, 0, 0], order: xx yy zz xy yx yz"), "each of xx, yy"),
    (BENT + "quadrupole: {value: [-9, -8, -7, 0, 0, 0], unit: B, convention: second_moment}", "their order"),
    (ATOM + "nuclear_spin: 0.3", "line 3, nuclear_spin: must be 0, 1/2"),
    (ROD + SET + "shape: [0.5]}", "line 4, parameter_sets.a: .*collapse"),
    (ROD + SET + "shape: [0.1, 0.1]}", "takes one shape factor"),
    (ROD + SET + "shape_frame: lab}", "the choices are: molecule, laboratory"),
    (ROD + SET.replace(" a:", " joint:") + "}", "reserved"),
    (ROD + "fit_bounds: {epsilon: [1, 2]}", "did you mean 'epsilon_K'"),
    (ROD + "fit_bounds: {d1: [0.4, 0]}", "lower below upper"),
    (ROD + "heat_capacity: {value: 3.5, unit: J/(mol K)}", "less than 2.5"),
    (ROD + "heat_capacity: {value: [4, 5], unit: R}", "as many values"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refused_by_name(load, text, cause):
    with pytest.raises(InputError, match=rf"gas\.yaml.*{cause}"):
        load(text)


def test_the_example_in_the_manual_is_the_bundled_fluoromethane(load):
    manual = (Path(__file__).parents[2] / "docs" / "molecules.md").read_text(encoding="utf-8")
    read, bundled = load(manual.split("```")[1].removeprefix("yaml")).molecule, load_molecule("CH3F")
    for name in ("dipole", "quadrupole", "static_polarizability"):
        assert getattr(read, name) == pytest.approx(getattr(bundled, name), rel=1e-3, abs=0)
