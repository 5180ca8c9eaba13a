"""Sets from their files: YAML, tables, LAMMPS tables and ms2's force fields."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation

from virialflow.effects.system import System
from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.folders import bundled_gases, set_files
from virialflow.files.gases import load_gas, load_molecule
from virialflow.files.sets import read_set, set_from_plain, set_to_plain
from virialflow.integration.control import integrate
from virialflow.integration.integrator import Request
from virialflow.molecule.units import POLARIZABILITY
from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
from virialflow.potentials import forms
from virialflow.potentials.function import potential_from
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.mie import LennardJones
from virialflow.potentials.sites import Site, Sites
from virialflow.sets import ParameterSet, as_set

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
MIE = "potential: {form: mie, sigma: 0.34, epsilon_K: 120}\n"
ROD = "molar_mass: 44\nstatic_polarizability: {value: [2, 2, 4], unit: Å3}\n"
LJ = LennardJones(0.34, 120)
R_NM = np.linspace(0.25, 2.0, 176)
KELVINS = {"K": 1, "cm-1": 1.438776877, "eV": 11604.51812, "hartree": 315775.0248, "kcal/mol": 503.2195335}


@pytest.fixture
def write(tmp_path):
    def to(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return to


def rows(*columns, separator=","):
    return "".join(separator.join(f"{x:.12g}" for x in row) + "\n" for row in zip(*columns, strict=True))


def values(molecule, parameters, effects, tolerance=1e-4):
    results = integrate(
        System(molecule), parameters, [Request(effect, [300]) for effect in effects], tolerance
    )
    return np.concatenate([one.value for one in results])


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
    texts = [
        TRAPPE,
        MIE + "polarizability: {overlap: -0.2, decay: power}",
        "potential: {form: exp6, r_min: 0.38, epsilon_K: 120, alpha: 14}",
        "potential: {form: Morse, r_min: 0.38, epsilon_K: 120, a: 16}",
        "potential: {form: table, file: curve.csv}\npolarizability: {file: pair.csv, c6_au: 64}",
    ]
    sets = [LJ, *(read_set(write("set.yaml", text)) for text in texts)]
    sets += [
        one for name in bundled_gases() for one in load_gas(name, measurements=False).parameter_sets.values()
    ]
    assert {as_set(one).potential.form for one in sets} == set(forms())
    for one in sets:
        assert set_from_plain(json.loads(json.dumps(set_to_plain(one), allow_nan=False))) == one
    with pytest.raises(InputError, match="cannot be saved"):
        set_to_plain(potential_from(lambda r: r**-12))


@pytest.mark.parametrize(
    ("header", "nanometres", "unit"),
    [
        ("r (angstrom),E (cm-1)", 0.1, "cm-1"),
        ("R/bohr;V/hartree", 0.0529177210544, "hartree"),
        ("distance [pm]\tU [eV]", 0.001, "eV"),
        ("R (Å),V(R) (kcal/mol)", 0.1, "kcal/mol"),
        ("R (nm),V/k (K)", 1, "K"),
        ("R/nm,V/kB", 1, "K"),
        ("R_nm,V_K", 1, "K"),
        ("r_A,E_eV", 0.1, "eV"),
        ("R_ang,V/hc (wavenumbers)", 0.1, "cm-1"),
        ("R_au,V/E_h", 0.0529177210544, "hartree"),
        ("R (au),E (au)", 0.0529177210544, "hartree"),
    ],
)
@pytest.mark.parametrize("direction", [1, -1])
def test_a_table_in_the_usual_units(write, header, nanometres, unit, direction):
    r, separator = R_NM[::direction], re.search("[,;\t]", header)[0]
    text = f"{header}\n" + rows(r / nanometres, LJ.at(r) / KELVINS[unit], separator=separator)
    table = read_set(write("curve.csv", text), load_molecule("Ar")).potential
    assert table.at(R_NM + 0.004) == pytest.approx(LJ.at(R_NM + 0.004), rel=1e-4)


@pytest.mark.parametrize(
    ("header", "warning"),
    [("R (Å),CCSD(T) (kcal/mol)", r"'CCSD\(T\) \(kcal/mol\)' for V"), ("R (Å),V (kcal)", "for kcal/mol")],
)
def test_what_a_heading_leaves_unsaid_is_said(write, header, warning):
    path = write("curve.csv", f"{header}\n" + rows(10 * R_NM, LJ.at(R_NM) / KELVINS["kcal/mol"]))
    with pytest.warns(VirialflowWarning, match=warning):
        assert read_set(path).potential.at(R_NM) == pytest.approx(LJ.at(R_NM), abs=1e-4)


def test_one_of_several_curves_is_chosen_in_the_set(write):
    path = write("curve.csv", "R (nm),HF (K),MP2 (K)\n" + rows(R_NM, R_NM**-12, LJ.at(R_NM)))
    with pytest.raises(InputError, match=r"no column is headed V.*'columns: "):
        read_set(path)
    text = "potential: {file: curve.csv, columns: {MP2: V}}\nfit: energy_scale, distance_scale"
    chosen = read_set(write("set.yaml", text))
    assert chosen.potential.at(R_NM) == pytest.approx(LJ.at(R_NM), abs=1e-4)
    assert chosen.fit == ("energy_scale", "distance_scale")


def test_bohrs_that_are_headed_as_angstroms_get_a_warning(write):
    path = write("curve.csv", "R (Å),V (K)\n" + rows(R_NM / 0.0529, LJ.at(R_NM)))
    with pytest.warns(VirialflowWarning, match="far too large for Ar"):
        read_set(path, load_molecule("Ar"))


def test_a_function_that_fails_near_its_well_is_no_hard_core():
    with pytest.raises(InputError, match=r"NaN at 0\.3"):
        potential_from(lambda r: np.where(r < 0.36, np.nan, LJ.at(r)))


def test_a_property_may_be_a_number_and_its_unit(write):
    typed = write("a.yaml", "molar_mass: 40 g/mol\nstatic_polarizability: 1.6 Å3\nformula: X")
    keyed = write("b.yaml", "molar_mass: 40\nstatic_polarizability: {value: 1.6, unit: Å3}\nformula: X")
    assert load_molecule(typed) == load_molecule(keyed)


def test_a_table_without_headings_takes_its_units_from_the_set(write):
    write("curve.dat", rows(10 * R_NM, LJ.at(R_NM) / KELVINS["eV"], separator=" "))
    table = read_set(
        write("set.yaml", "length_unit: angstrom\npotential: {file: curve.dat, energy_unit: eV}")
    )
    assert table.potential.at(R_NM) == pytest.approx(LJ.at(R_NM), abs=1e-4)


def lammps(keyword="LJ", spacing="R 2.5 20", r=10 * R_NM, unit="kcal/mol"):
    table = rows(range(1, len(r) + 1), r.round(2), LJ.at(r / 10) / KELVINS[unit], 0 * r, separator=" ")
    return f"\n# Pair potential\n{keyword}\nN {len(r)} {spacing}\n\n{table}"


def test_lammps_tables(write):
    tagged = write("lj.table", "# DATE: 2024-01-01 UNITS: real Created by pair_write\n" + lammps())
    squares = np.sqrt(np.linspace(2.5**2, 20**2, 2000))
    write("two.table", lammps("OTHER") + lammps("AR", "RSQ 2.5 20 FPRIME 0 0", squares, "eV"))
    chosen = write("set.yaml", "potential: {form: table, file: two.table, keyword: AR, units: metal}")
    for path in (tagged, chosen):
        assert read_set(path).potential.at(R_NM + 0.004) == pytest.approx(LJ.at(R_NM + 0.004), rel=1e-4)


def test_a_table_of_the_polarizability_equals_the_induced_dipoles(write):
    argon = load_molecule("Ar")
    a = argon.optical().polarizability[0] / POLARIZABILITY
    along, across = 4 * a**2 / (R_NM**3 - 2 * a), -2 * a**2 / (R_NM**3 + a)  # Silberstein's
    table = rows(10 * R_NM, 1e3 * (along + 2 * across) / 3, (along - across) / 1.481847e-4)
    write("pair.csv", "R (Å),mean (Å3),anisotropy (au)\n" + table)
    tabulated = read_set(write("set.yaml", MIE + "polarizability: {file: pair.csv}"), argon)
    effects = ["refractivity", "scattering"]
    assert values(argon, tabulated, effects) == pytest.approx(values(argon, LJ, effects), rel=3e-4)


def ms2(groups):
    text = f"NSiteTypes = {len(groups)}\n"
    for kind, sites in groups.items():
        text += f"\nSiteType = {kind}\nNSites = {len(sites)}\n"
        for label, numbers in sites:
            text += f"\n# {label}\n" + "".join(f"{key}   =   {value}\n" for key, value in numbers.items())
    return text + "\nNRotAxes = auto\n\nNFluct = 1\n1.000 1.000 0.800 0.750\n"


OXYGEN = {"y": 0, "z": 0, "sigma": 2.9755, "epsilon": 100.493, "mass": 15.999}
MERKER = ms2(  # along x, and not counted from the centre of mass
    {
        "LJ126": [
            ("O(1)", {"x": 0, **OXYGEN}),
            ("C", {"x": 1.2869, "y": 0, "z": 0, "sigma": 2.8137, "epsilon": 12.3724, "mass": 12.011}),
            ("O(2)", {"x": 2.5738, **OXYGEN}),
        ],
        "Quadrupole": [
            ("q", {"x": 1.2869, "y": 0, "z": 0, "theta": 90, "phi": 0, "quadrupole": 4.0739, "shielding": 1})
        ],
    }
)


def test_an_ms2_force_field(write):
    with pytest.warns(VirialflowWarning, match=r"another frame than the tensors of CO2.*\(0, 0, 1\)"):
        read_set(write("CO2.pm", MERKER), load_molecule("CO2"))
    path = write("set.yaml", "potential: {form: sites, file: CO2.pm, axes: [y, z, x]}\nfit: [O.sigma]")
    assert read_set(path, load_molecule("CO2")).potential.sites == (
        Site("O", (0, 0, -1.2869), 2.9755, 100.493, axis=(0, 1, 0)),
        Site("C", (0, 0, 0), 2.8137, 12.3724, axis=(0, 1, 0)),
        Site("O", (0, 0, 1.2869), 2.9755, 100.493, axis=(0, 1, 0)),
        Site("quadrupole", (0, 0, 0), quadrupole_D_angstrom=4.0739),
    )


def test_ms2_mie_sites_charges_and_dipoles(write):
    centre = {"x": 0, "y": 0, "z": 0}
    groups = {
        "MIE": [("1", {"MIE_n": n, "MIE_m": 6, **centre, "sigma": 3, "epsilon": 90}) for n in (14, 16)],
        "Charge": [("e", {"x": 0, "y": 0, "z": z, "charge": z / 2}) for z in (-1, 1)],
        "D": [("d", {**centre, "theta": 90, "phi": -90, "dipole": 1.5})],
    }
    sites = read_set(write("model.pm", ms2(groups))).potential.sites
    assert [(site.type, site.repulsion_exponent, site.charge) for site in sites[:4]] == [
        ("Mie", 14, 0),
        ("Mie_2", 16, 0),
        ("charge", 12, -0.5),
        ("charge", 12, 0.5),
    ]
    assert (sites[4].dipole_D, sites[4].axis) == (1.5, (0, -1, 0))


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
        results.append([values(gas.molecule, one, effects, 3e-3) for one in gas.parameter_sets.values()])
    assert np.array(results[1:]) == pytest.approx(np.array(results[:1] * 2), rel=3e-3)


CURVE = "R/nm,V/K\n0.3,1000\n0.35,-50\n0.4,-100\n0.5,-40\n0.6,-15\n"
REFUSED = [
    ("set.yaml", "potential: {form: table}", "the key 'file' is missing"),
    ("curve.csv", CURVE.replace("K", "K,factor").replace("0\n", "0,10\n"), "'factor' may change"),
    ("set.yaml", "", "must be a group of keys"),
    ("set.yaml", "source: x", "the key 'potential' is missing"),
    ("set.yaml", "form: mie", "line 1, form: .*under 'potential'"),
    ("set.yaml", "potential: {sigma: 1}", "needs the key 'form', one of: damped-sites, exp-6"),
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
    ("curve.csv", CURVE.replace("0.5,", "0.38,"), "line 5: the table is not sorted"),
    ("curve.csv", CURVE.replace("0.5,", "0.4,"), "line 5: .*repeats that of line 4"),
    ("curve.csv", CURVE.replace("-100", ""), "line 4: V is missing"),
    ("curve.csv", CURVE.replace("V/K", "V"), "the column V has no unit"),
    ("curve.csv", CURVE.replace("V/K", "V/nm"), "does not fit here"),
    ("curve.csv", CURVE.replace("V/K", "B/bar"), "no column is headed V"),
    ("lj.table", lammps(), "units are not stated"),
    ("lj.table", "# UNITS: lj" + lammps(), "units are reduced"),
    ("lj.table", "# UNITS: real" + lammps() + lammps("B"), "has the sections LJ, B"),
    ("lj.table", "# UNITS: real" + lammps().replace("N 176", "N 177"), "line 4: N is 177, but 176 rows"),
    ("lj.table", "# UNITS: real" + lammps(spacing="RSQ 2.5 20"), "r does not follow the spacing RSQ"),
    ("CO2.pm", MERKER.replace("NSites = 3", "NSites = 4"), "line 4: the count is 4, but 3 follow"),
    ("CO2.pm", MERKER.replace("LJ126", "TT68"), "line 3: unknown SiteType"),
    ("CO2.pm", MERKER.replace("phi   =   0\n", ""), "this quadrupole site has no phi"),
    ("CO2.pm", MERKER + "NIdfTypes = 2\n", "must be rigid"),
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
    sites = [("Cl", 0.03, 3.5, 200, 0.2), ("H", -1.24, 0, 0, -0.2)]
    text = "".join(
        f"  - {{type: {t}, position: [0, 0, {z}], sigma: {s}, epsilon_K: {e}, charge: {q}}}\n"
        for t, z, s, e, q in sites
    )
    text, molecule = (
        "length_unit: angstrom\npotential:\n  form: sites\n  sites:\n" + text,
        load_molecule("HCl"),
    )
    read_set(write("set.yaml", text), molecule)
    with pytest.warns(VirialflowWarning, match=r"their dipole points along \(0, 0, -1\)"):
        read_set(write("set.yaml", text.replace("0.03", "-0.03").replace("-1.24", "1.24")), molecule)


def test_the_examples_in_the_manual_are_sets(write):
    manual = (Path(__file__).parents[2] / "docs" / "potentials.md").read_text(encoding="utf-8")
    examples = [text for text in re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL) if "file:" not in text]
    assert len(examples) >= 3
    for text in examples:
        read_set(write("set.yaml", text))
