"""The keys of a set, in its own file, in a molecule file and in a saved fit."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from files.set_texts import LJ, MIE, R_NM, rows, values
from scipy.spatial.transform import Rotation

from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.folders import bundled, bundled_gases, set_files
from virialflow.files.gases import load_gas, load_molecule
from virialflow.files.sets import read_set, set_from_plain, set_to_plain
from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
from virialflow.potentials import forms
from virialflow.potentials.analytic import LennardJones
from virialflow.potentials.function import potential_from
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.sites import Site, Sites
from virialflow.sets import ParameterSet

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")


TRAPPE = """source: Potoff & Siepmann 2001
length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: O, position: [0, 0, -1.16], sigma: 3.05, epsilon_K: 79, charge: -0.35}
    - {type: C, position: [0, 0, 0], sigma: 2.8, epsilon_K: 27, charge: 0.7}
    - {type: O, position: [0, 0, 1.16], sigma: 3.05, epsilon_K: 79, charge: -0.35}
polarizability:
  sites: [{position: [0, 0, -0.8], share: 0.5}, {position: [0, 0, 0.8], share: 0.5}]
  field: multipoles
fit: [O.sigma, O.epsilon_K]
"""
ROD = "molar_mass: 44\nstatic_polarizability: {value: [2, 2, 4], unit: Å3}\n"


def test_a_force_field_with_polarizable_sites(write):
    oxygens = [Site("O", (0, 0, z), 3.05, 79, charge=-0.35) for z in (-1.16, 1.16)]
    sites = (oxygens[0], Site("C", (0, 0, 0), 2.8, 27, charge=0.7), oxygens[1])
    halves = tuple(PolarizableSite((0, 0, z), 0.5) for z in (-0.8, 0.8))
    assert read_set(write("set.yaml", TRAPPE), load_molecule("CO2")) == ParameterSet(
        Sites(sites, length_unit="angstrom"),
        PolarizableSites(halves, length_unit="angstrom"),
        fit=("O.sigma", "O.epsilon_K"),
    )


def test_the_sets_of_a_molecule_file(write):
    write("gas/sets/mine.yaml", "potential: {file: curve.csv}\npolarizability: {overlap: -0.3}")
    curve = write("gas/sets/curve.csv", "R/nm,V/K\n" + rows(R_NM, LJ.at(R_NM)))
    write("gas/reference.yaml", "this file loses to the entry of its name")
    path = write(
        "gas/molecule.yaml",
        ROD + "parameter_sets:\n  released: {r0_nm: 0.4, epsilon_K: 190, shape: [0.2], source: A}\n"
        "  nested: {potential: {form: hohls, r0_nm: 0.4, epsilon_K: 190, d1: 0.2}}\n"
        "  extended: {r0_nm: 0.4, epsilon_K: 190, fit: r0_nm, quantum: yes}\n"
        "  reference: sets/mine.yaml\n"
        "  best: {length_unit: Å, potential: {form: LJ, sigma: 3.4, epsilon_K: 120}, source: B}\n",
    )
    gas = load_gas(path.parent)
    sets = gas.parameter_sets
    assert sets["released"] == sets["nested"] == HohlsPotential(0.4, 190, 0.2)
    assert sets["extended"] == ParameterSet(HohlsPotential(0.4, 190), fit=("r0_nm",), quantum=True)
    assert sets["reference"].values == {"energy_scale": 1, "distance_scale": 1, "overlap": -0.3}
    assert sets["best"] == ParameterSet(LennardJones(3.4, 120, length_unit="angstrom"))
    assert (gas.provenance["set released"], gas.provenance["set best"]) == ("A", "B")
    assert set_files(path) == [curve.with_name("mine.yaml"), curve]


def test_every_form_survives_a_saved_fit(write):
    write("curve.csv", "R/nm,V/K\n" + rows(R_NM, LJ.at(R_NM)))
    write("pair.csv", "R/nm,mean/Å3,anisotropy/Å3\n" + rows(R_NM, R_NM**-6, R_NM**-3))
    write("atoms.yaml", (bundled("molecules") / "C2H2" / "atoms.yaml").read_text("utf-8"))
    texts = [
        "potential: {form: atoms, atoms: atoms.yaml}\npolarizability: {model: atoms}",
        TRAPPE,
        MIE + "polarizability: {overlap: -0.2, decay: power}",
        "potential: {form: exp6, r_min: 0.38, epsilon_K: 120, alpha: 14}",
        "potential: {form: Morse, r_min: 0.38, epsilon_K: 120, a: 16}",
        "potential: {form: table, file: curve.csv}\npolarizability: {file: pair.csv, c6_au: 64}",
    ]
    sets = [ParameterSet.of(LJ), *(read_set(write("set.yaml", text)) for text in texts)]
    sets += [one for name in bundled_gases() for one in load_gas(name, measurements=False).sets.values()]
    assert {one.potential.form for one in sets} == set(forms())
    for one in sets:
        assert set_from_plain(json.loads(json.dumps(set_to_plain(one), allow_nan=False))) == one
    with pytest.raises(InputError, match="cannot be saved"):
        set_to_plain(potential_from(lambda r: r**-12))


def test_a_function_that_fails_near_its_well_is_no_hard_core():
    with pytest.raises(InputError, match=r"NaN at 0\.3"):
        potential_from(lambda r: np.where(r < 0.36, np.nan, LJ.at(r)))


def test_a_property_may_be_a_number_and_its_unit(write):
    typed = write("a.yaml", "molar_mass: 40 g/mol\nstatic_polarizability: 1.6 Å3\nformula: X")
    keyed = write("b.yaml", "molar_mass: 40\nstatic_polarizability: {value: 1.6, unit: Å3}\nformula: X")
    assert load_molecule(typed) == load_molecule(keyed)


def methanol(turn):
    """Return a molecule file with no symmetry but a mirror, with sites and with Hohls's potential."""
    sites = [("CH3", [-0.5, -0.55, 0], 3.75, 98, 0.265), ("O", [0.45, 0.5, 0], 3.02, 93, -0.265)]
    keys = ("type", "position", "sigma", "epsilon_K", "charge")
    listed = [
        dict(zip(keys, (t, (turn @ np.negative(p)).tolist(), *rest), strict=True)) for t, p, *rest in sites
    ]
    return yaml.safe_dump(
        {
            "molar_mass": 32.042,
            "dipole": {"value": (turn @ [1.364, 1.037, 0]).tolist(), "unit": "D"},
            "static_polarizability": {
                "value": (turn @ np.diag([3.3, 3.4, 2.9]) @ turn.T).tolist(),
                "unit": "A3",
            },
            "parameter_sets": {
                "sites": {"length_unit": "angstrom", "potential": {"form": "sites", "sites": listed}},
                "hohls": {"r0_nm": 0.4, "epsilon_K": 200, "shape": [0.05, 0.02]},
            },
        }
    )


def test_turning_the_frame_of_a_molecule_file_changes_nothing(write):
    results = []
    for turn in (np.eye(3), Rotation.random(rng=1).as_matrix(), -Rotation.random(rng=2).as_matrix()):
        with pytest.warns(VirialflowWarning, match="put on their principal axes"):
            gas = load_gas(write("methanol.yaml", methanol(turn)))
        effects = ["pressure", "dielectric"]
        results.append([values(gas.molecule, one, effects, 3e-3) for one in gas.sets.values()])
    assert np.array(results[1:]) == pytest.approx(np.array(results[:1] * 2), rel=3e-3)


REFUSED = [
    ("set.yaml", "potential: {form: table}", "the key 'file' is missing"),
    ("set.yaml", "", "must be a group of keys"),
    ("set.yaml", "source: x", "the key 'potential' is missing"),
    ("set.yaml", "form: mie", "line 1, form: .*under 'potential'"),
    ("set.yaml", "potential: {sigma: 1}", "needs the key 'form', one of: atoms, damped-sites, exp-6"),
    ("set.yaml", MIE.replace("mie", "mei"), "line 1, potential.form: .*did you mean 'mie'"),
    ("set.yaml", MIE.replace("epsilon_K", "epsilon"), "did you mean 'epsilon_K'"),
    ("set.yaml", MIE.replace(", epsilon_K: 120", ""), "the key 'epsilon_K' is missing"),
    ("set.yaml", MIE.replace("0.34", "3.4"), "sigma is 3.4, but must lie between .*length_unit"),
    ("set.yaml", MIE.replace("0.34", "3.4 Å"), "potential.sigma: .*write the number alone"),
    ("set.yaml", MIE + "length_unit: inch", "line 2, length_unit"),
    ("set.yaml", MIE + "quantum: maybe", "line 2, quantum: .*true, false"),
    ("set.yaml", MIE + "allowances: {ker: {relative: 1}}", "did you mean 'kerr'"),
    ("set.yaml", MIE + "polarizability: {field: charges}", "line 2.*the potential has no charges"),
    ("set.yaml", "potential: {file: gone.csv}", "line 1, potential.file: there is no file"),
    ("set.yaml", TRAPPE.replace("O.sigma", "O.sgma"), "line 12, fit: .*did you mean 'O.sigma'"),
    ("set.yaml", TRAPPE.replace("[0, 0, 0]", "[0, 0]"), r"line 7, potential.sites\[2\].position: .*of 3"),
    ("set.yaml", TRAPPE.replace("0.7}", "0.8}"), "line 3, potential: the charges sum to 0.1 e"),
    ("set.yaml", TRAPPE.replace("share: 0.5}]", "share: 0.4}]"), "line 9, polarizability: .*sum to 0.9"),
    ("set.yaml", TRAPPE.replace("angstrom", "nm"), "write 'length_unit: angstrom'"),
]


@pytest.mark.parametrize(("name", "text", "cause"), REFUSED, ids=[cause for *_, cause in REFUSED])
def test_refused_by_name(write, name, text, cause):
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        read_set(write(name, text), load_molecule("CO2"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TRAPPE.replace("3.05", "0.305").replace("2.8", "0.28"), "0.0305 nm, far too small"),
        (TRAPPE.replace("1.16", "0.116"), "line 3, potential: the sites reach 0.0116 nm"),
        (TRAPPE.replace("0.8]", "0.08]"), "line 9, polarizability: the sites reach 0.008 nm"),
        (
            TRAPPE.replace("0, 0]", "0, 1.16]")
            .replace("-1.16", "0")
            .replace("1.16], sigma: 3", "2.32], sigma: 3"),
            "0.12 nm off the centre",
        ),
        (
            re.sub(r"0, 0, (-?1.16)", r"\1, 0, 0", TRAPPE),
            "line 3, potential: the sites seem to be in another frame",
        ),
        (TRAPPE.replace("79", "0.657").replace("27", "0.224"), "far too shallow"),
        (MIE.replace("120", "0.996"), "1 kJ/mol is 120.27 K"),
    ],
)
def test_a_set_that_cannot_be_meant_gets_a_warning(write, text, cause):
    with pytest.warns(VirialflowWarning, match=cause):
        read_set(write("set.yaml", text), load_molecule("CO2"))


def test_charges_that_point_against_the_molecules_dipole(write):
    sites = [("Cl", -0.03, 3.5, 200, -0.2), ("H", 1.24, 0, 0, 0.2)]
    text = "".join(
        f"  - {{type: {t}, position: [0, 0, {z}], sigma: {s}, epsilon_K: {e}, charge: {q}}}\n"
        for t, z, s, e, q in sites
    )
    text, molecule = (
        "length_unit: angstrom\npotential:\n  form: sites\n  sites:\n" + text,
        load_molecule("HCl"),
    )
    right = read_set(write("set.yaml", text), molecule)
    text = text.replace("-0.03", "0.03").replace("1.24", "-1.24")
    with pytest.warns(VirialflowWarning, match="were turned"):
        assert read_set(write("set.yaml", text), molecule).potential.positions_nm == pytest.approx(
            right.potential.positions_nm
        )
    text += "polarizability:\n"
    text += "  sites: [{position: [0, 0, 0.3], share: 0.5}, {position: [0, 0, -0.3], share: 0.5}]"
    with pytest.warns(VirialflowWarning, match=r"their dipole points along \(0, 0, -1\)"):
        read_set(write("set.yaml", text), molecule)


def test_the_examples_in_the_manual_are_sets(write):
    manual = (Path(__file__).parents[2] / "docs" / "potentials.md").read_text(encoding="utf-8")
    examples = [text for text in re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL) if "file:" not in text]
    assert len(examples) >= 3
    for text in examples:
        read_set(write("set.yaml", text))
