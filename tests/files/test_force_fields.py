"""Other programs' force fields, each read by its own rules, and held against the molecule that it models."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

import virialflow as vf
from virialflow.cli.commands import fit
from virialflow.errors import InputError, held_warnings
from virialflow.files.describe import describe_gas
from virialflow.files.folders import bundled, input_files, named_files
from virialflow.files.gases import load_molecule
from virialflow.files.sets import set_from_plain, set_to_plain
from virialflow.pipeline.config import GasInput
from virialflow.potentials.base import OrientedPair
from virialflow.potentials.frames import Marks, rotation_onto, turned
from virialflow.potentials.plausibility import warn_if_implausible, warn_of_other_moments
from virialflow.potentials.sites import Site, SitePair, Sites

CASES = Path(__file__).parent / "force_fields"


def read(path, gas=None):
    """Return a set, and the warnings of reading it."""
    molecule = gas and load_molecule(gas)
    with held_warnings() as said:
        return vf.read_set(CASES / path, molecule), said


def pressure(gas, temperature_K, tolerance=1e-4):
    with held_warnings():
        return vf.compute(gas, temperature_K, "B", tolerance=tolerance)["pressure"].value[0]


def mie_b(sigma_m, epsilon_K, n, temperature_K):
    """Return B of an n–6 sphere in cm³/mol, by adaptive quadrature."""
    strength = n / (n - 6) * (n / 6) ** (6 / (n - 6)) * epsilon_K / temperature_K
    outside = quad(lambda x: -np.expm1(-strength * (x**-n - x**-6)) * x**2, 0.5, np.inf)[0]
    return 2e6 * np.pi * constants.Avogadro * sigma_m**3 * (0.5**3 / 3 + outside)


def test_a_reversed_dipole_is_turned_into_the_molecules_frame():
    whole, (said,) = read("pm-dipole-reversed/bent.pm", "SO2")
    by_hand, nothing = read("pm-dipole-reversed/turned.yaml", "SO2")
    assert (said.kind, nothing) == ("turned", [])
    with held_warnings():
        found = [vf.compute(vf.Species("SO2", one), 350, "B_eps", tolerance=1e-2) for one in (whole, by_hand)]
    assert [one["dielectric"].value[0] for one in found] == pytest.approx([982, 982], rel=0.01)


def test_axes_that_were_given_stand_but_are_doubted(write):
    text = f"potential: {{file: '{CASES / 'pm-dipole-reversed/bent.pm'}', axes: [x, y, z]}}"
    whole, (said,) = read(write("set.yaml", text), "SO2")
    assert whole.potential.sites[0].position[2] > 0
    assert "'axes: [x, -y, -z]' would match" in said


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.integers(0, 10**6),
    st.sampled_from(
        [
            ("pm-dipole-reversed/turned.yaml", "SO2"),
            ("pm-quadrupole-sign/water.pm", "H2O"),
            ("raspa-def/gas.def", "CO2"),
        ]
    ),
)
def test_a_model_in_any_orientation_is_turned_back(seed, case):
    right, molecule = read(*case)[0].potential, load_molecule(case[1])
    askew = turned(right, Rotation.random(random_state=seed).as_matrix())
    rotation = rotation_onto(Marks.of_model(askew), molecule)
    back, wanted = (
        Marks.of_model(askew if rotation is None else turned(askew, rotation)),
        Marks.of_model(right),
    )
    within = 1.5 if rotation is None else 1e-6  # a slight tilt is left alone
    assert back.dipole == pytest.approx(wanted.dipole, abs=within)
    assert back.quadrupole == pytest.approx(wanted.quadrupole, abs=within)


def test_point_multipoles_have_the_moments_of_the_charges_that_they_stand_for():
    place, axis, step = np.array([0.03, -0.02, 0.05]), np.array([0.6, 0.0, 0.8]), 1e-5
    core = Site("core", (0, 0, 0), 0.3, 100)
    charge = 1.5 / 48.0320471 / (2 * step)  # e nm is 48.03 D
    dipole = [Site("q", place + sign * step * axis, charge=sign * charge) for sign in (1, -1)]
    charge = -2.0 / 480.320471 / (2 * 0.01**2)
    quadrupole = [Site("q", place + n * 0.01 * axis, charge=charge * (3 * n**2 - 2)) for n in (-1, 0, 1)]
    point = Site("point", place, dipole_D=1.5, quadrupole_D_angstrom=-2.0, axis=axis)
    one, other = (Marks.of_model(Sites([core, *sites])) for sites in ([point], dipole + quadrupole))
    assert one.dipole == pytest.approx(other.dipole, abs=1e-6)
    assert one.quadrupole == pytest.approx(other.quadrupole, abs=1e-6)


def test_the_bundled_site_models_agree_with_their_molecules():
    for path in bundled("molecules").glob("*/reference.yaml"):
        gas = vf.load_gas(path.parent, measurements=False)
        with held_warnings() as said:
            warn_if_implausible(gas.sets["reference"].potential, gas.molecule, gas.key)
            warn_of_other_moments(gas.sets["reference"].potential, gas.molecule, gas.key)
        assert said == []


def test_a_dipole_that_the_molecule_lacks_is_named_where_it_matters(write):
    folder = CASES / "pm-dipole-not-in-molecule"
    species = vf.Species(folder / "coolant.yaml", folder / "coolant.pm")
    with held_warnings() as said:
        vf.state(species, 350, 1e5, tolerance=1e-2)
    (doubt,) = [one for one in said if one.kind == "implausible"]
    mended = write("polar.yaml", (folder / "coolant.yaml").read_text("utf-8") + doubt.split("'")[1])
    with held_warnings() as said:
        state = vf.state(vf.Species(mended, folder / "coolant.pm"), 350, 1e5, tolerance=1e-2)
    assert state["permittivity"].value == pytest.approx(1.0125, abs=1e-4)
    assert "implausible" not in [one.kind for one in said]


def test_a_quadrupole_of_the_wrong_sign_is_reported_and_not_turned_away():
    whole, (said,) = read("pm-quadrupole-sign/plus.pm", "CO2")
    assert "wrong sign: Θ along (0, 0, 1) is +4.1 D Å" in said
    assert whole.potential.sites[1].position == (0, 0, 1.28)
    assert read("pm-quadrupole-sign/minus.pm", "CO2")[1] == []
    folder = CASES / "pm-quadrupole-sign"
    pair = vf.Pair(vf.Species("CO2", folder / "minus.pm"), vf.Species("H2O", folder / "water.pm"))
    assert pressure(pair, 300, 1e-2) == pytest.approx(-135, abs=2)


def test_ms2_combines_exponents_by_its_own_rule():
    folder = CASES / "pm-mie-rule"
    assert pressure(folder / "mie2.pm", 300) == pytest.approx(-192.58, abs=0.03)
    expected = mie_b(4.065e-10, (161 * 288) ** 0.5, 3 + (11 * 33) ** 0.5, 300)
    assert pressure(vf.Pair(folder / "mieA.pm", folder / "mieB.pm"), 300, 1e-6) == pytest.approx(
        expected, rel=1e-5
    )
    as_yaml = replace(read("pm-mie-rule/mie2.pm")[0].potential, combining_rule="lorentz-berthelot")
    assert pressure(vf.Species("CH3OCH3", as_yaml), 300) == pytest.approx(-183.83, abs=0.03)
    with pytest.warns(vf.VirialflowWarning, match="combine by the rules"):
        read("pm-mie-rule/mieA.pm")[0].potential.combined(as_yaml, 0.0)


def test_a_vanishing_core_marks_a_site_with_only_a_mass():
    assert pressure(vf.Species("CH3OCH3", CASES / "pm-dummy-site/dummy.pm"), 300) == pytest.approx(
        -146.03, abs=0.03
    )


def test_a_model_is_never_turned_with_its_dipole_across_the_molecules():
    whole, said = read(
        "pm-dummy-site/dummy.pm", "CH3OCH3"
    )  # a rod, which the ether's shape would lay along x
    assert Marks.of_model(whole.potential).dipole == pytest.approx([0, 0, -1.66], abs=0.01)
    assert not any("no rotation" in one for one in said)


def test_a_set_of_the_workflows_config_is_compared_with_its_molecule():
    folder = CASES / "pm-dipole-not-in-molecule"
    gas = GasInput(str(folder / "coolant.yaml"), sets={"model": str(folder / "coolant.pm")})
    assert any("the molecule has none" in one for one in gas.describe().warnings)


def test_sites_that_were_centred_on_their_masses_are_not_off_centre():
    folder = CASES / "pm-off-centre"
    with held_warnings() as said:
        vf.compute(
            vf.Species(folder / "gas.yaml", CASES / "pm-quadrupole-sign/water.pm"), 500, "B", tolerance=1e-2
        )
    assert said == []


def test_a_force_field_alone_is_a_gas():
    alone, folder = CASES / "pm-dipole-not-in-molecule/coolant.pm", CASES / "pm-dipole-not-in-molecule"
    assert load_molecule(alone).molar_mass_g_mol == 100
    with_molecule = pressure(vf.Species(folder / "with-dipole.yaml", alone), 350)
    with held_warnings() as said:
        results = vf.compute(alone, 350)
    assert ([*results], [one.kind for one in said]) == (["pressure"], ["left out"])
    assert results["pressure"].value[0] == pytest.approx(with_molecule, rel=1e-3)
    with pytest.raises(InputError, match="a force field has no polarizability"):
        vf.compute(alone, 350, "A_eps")


def test_a_force_field_alone_shows_no_polarizability_and_has_its_units_checked(write):
    reduced = "SiteType = LJ126\nx = 0\ny = 0\nz = 0\nsigma = 1\nepsilon = 1\nmass = 1\n"
    described = describe_gas(write("reduced.pm", reduced))
    assert "far too small" in described.warnings[0]
    assert "static_polarizability" not in described.text()


def test_c_of_a_force_field_alone_is_that_of_its_pairs(write):
    text = (CASES / "pm-mie-rule/mieA.pm").read_text("utf-8").replace("14", "12")
    with held_warnings():
        (c,) = vf.compute(write("sphere.pm", text), 2 * 161, "C").values()
    b0 = 2e6 / 3 * np.pi * constants.Avogadro * 3.74e-10**3
    assert c.value[0] / b0**2 == pytest.approx(0.4371, abs=5e-4)  # Lennard-Jones's C* at T* = 2


def test_a_force_field_is_fitted_without_a_yaml_file(write):
    rows = "".join(f"{t},{mie_b(3.8e-10, 150, 14, t)},0.01\n" for t in range(150, 600, 50))
    data = write("B.csv", "T (K),B (cm3/mol),uncertainty\n" + rows)
    with held_warnings():
        result = vf.fit(gas := vf.load_gas(CASES / "pm-mie-rule/mieA.pm", data))
    (fitted,) = result.sets.values()
    assert pressure(vf.Species(gas, fit=result), 320) == pytest.approx(mie_b(3.8e-10, 150, 14, 320), abs=0.02)
    found = fitted.parameter_set.values
    assert (found["Mie.sigma"], found["Mie.epsilon_K"]) == pytest.approx((3.8, 150), rel=1e-3)


def test_the_command_adjusts_the_parameters_that_are_named(write):
    data = write("B.csv", f"T (K),B (cm3/mol),uncertainty\n300,{mie_b(3.74e-10, 150, 14, 300)},0.01\n")
    words = [CASES / "pm-mie-rule/mieA.pm", "--data", data, "--adjust", "Mie.epsilon_K", "--format", "csv"]
    with held_warnings():
        (row,) = csv.DictReader(CliRunner().invoke(fit.command, list(map(str, words))).stdout.splitlines())
    assert float(row["Mie.epsilon_K"]) == pytest.approx(150, rel=1e-3)
    assert "Mie.sigma" not in row


@pytest.fixture
def raspa(tmp_path):
    """Return a function that edits a copy of RASPA's files, and gives the molecule's path."""
    shutil.copytree(CASES / "raspa-def", tmp_path, dirs_exist_ok=True)

    def edited(name="gas.def", *changes):
        path = tmp_path / name
        text = path.read_text("utf-8") if path.exists() else ""
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        path.write_text(text, "utf-8")
        return tmp_path / "gas.def"

    return edited


RULES = "force_field_mixing_rules.def"
OXYGEN = {"sigma": 3.03, "epsilon_K": 80, "charge": -0.34}
CARBON_DIOXIDE = (
    Site("O_g", (0, 0, 1.15), **OXYGEN),
    Site("C_g", (0, 0, 0), 2.78, 28, charge=0.68),
    Site("O_g", (0, 0, -1.15), **OXYGEN),
)


def test_raspa_is_read_with_the_files_beside_it(raspa):
    whole, said = read(raspa(), "CO2")
    assert (whole.potential, said) == (Sites(CARBON_DIOXIDE, length_unit="angstrom"), [])
    names = {"gas.def", "pseudo_atoms.def", RULES}
    assert {path.name for path in input_files(raspa())} == names
    assert {path.name for path in named_files("gas.def", raspa().parent)} == names


def test_raspas_prefixes_match_in_any_case_and_the_last_entry_wins(raspa):
    entries = (
        "C_g none\nO_ lennard-jones 1 3\no_ LENNARD_JONES 80.0 3.03 // a remark\nOx_ buckingham 1 2 3\nC_ "
    )
    path = raspa(RULES, ("\n2\n", "\n5\n"), ("O_g lennard-jones 80.0 3.03\nC_g ", entries))
    assert read(path)[0].potential.sites == CARBON_DIOXIDE


def test_raspas_jorgensen_rule_and_overrides_give_their_energies(raspa):
    raspa(RULES, ("Lorentz-Berthelot", "Jorgensen"))
    raspa("pseudo_atoms.def", ("0.68", "0"), ("-0.34", "0"))
    mixed = read(raspa())[0].potential
    overrides = "# rules\n0\n# pairs\n2\n# types\nO_ O_g lennard-jones 90 3.1\nNa C_g none\n# mixing\n0\n"
    whole = read(raspa("force_field.def", ("", overrides)))[0]
    unlike = (2.78 * 3.03) ** 0.5, (28 * 80) ** 0.5
    assert whole.potential.pairs == (SitePair(("C_g", "O_g"), *unlike),)
    assert set_from_plain(set_to_plain(whole)).potential == whole.potential

    side_by_side = np.array([[0.0, 0, 1], [0, 1, 0], [-1, 0, 0]])[..., None]
    pair = OrientedPair((load_molecule("CO2"),) * 2, (side_by_side, side_by_side))
    for potential, oxygens in ((mixed, (3.03, 80)), (whole.potential, (3.1, 90))):
        terms = [(1, 0, 2.78, 28), (4, 1.15, *unlike), (2, 0, *oxygens), (2, 2.3, *oxygens)]
        x = [(count * epsilon, sigma / np.hypot(4, offset)) for count, offset, sigma, epsilon in terms]
        expected = sum(4 * epsilon * (ratio**12 - ratio**6) for epsilon, ratio in x)
        assert potential.energy(pair, np.array([[0.4]])) == pytest.approx(expected)


def test_two_flexible_atoms_are_held_at_their_bond_length(raspa):
    raspa("pseudo_atoms.def", ("-0.34", "0"))
    lines = ["300\n5e6\n0.1", 2, 1, "flexible", 2, "0 O_g\n1 O_g", "0 1 0", "0 1 HARMONIC_BOND 96500 1.54"]
    raspa().write_text("".join(f"heading\n{entry}\n" for entry in lines))
    whole, (said,) = read(raspa())
    assert [site.position[2] for site in whole.potential.sites] == [-0.77, 0.77]
    assert "held at 1.54 Å" in said


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("gas.def", "rigid", "flexible", "must be one rigid group"),
        ("gas.def", "1 C_g", "1 C_x", "unknown pseudo atom 'C_x'"),
        ("gas.def", "0.0 1.15", "0.0 far", "gas.def, line 14"),
        ("gas.def", "0 2 0", "0 2 1", "bond dipoles"),
        ("pseudo_atoms.def", "0.68", "0.78", "must be neutral"),
        ("pseudo_atoms.def", "C C 0 12.0", "C C 12.0", "line 4: must hold a type's name"),
        ("pseudo_atoms.def", "\n2\n", "\n3\n", "ends before"),
        (RULES, "O_g lennard-jones", "O_g buckingham", "line 8: the potential 'buckingham' is not read"),
        (RULES, "Lorentz-Berthelot", "Waldman", "unknown mixing rule"),
    ],
)
def test_raspa_files_that_are_refused(raspa, name, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(raspa(name, (old, new)))


def test_raspa_without_its_force_field_or_its_molecule(raspa):
    with pytest.raises(InputError, match="give the molecule's own"):
        read(raspa().with_name(RULES))
    raspa().with_name("pseudo_atoms.def").unlink()
    with pytest.raises(InputError, match=r"needs its force field's pseudo_atoms\.def"):
        read(raspa())


@pytest.mark.parametrize("reader", [vf.read_set, vf.load_gas])
def test_another_format_is_refused_by_name(reader):
    with pytest.raises(InputError, match=r"is a GROMACS topology.*'form: sites'"):
        reader(CASES / "gromacs-itp/gas.itp")
