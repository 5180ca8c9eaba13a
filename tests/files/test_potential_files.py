"""The files that a set may name: tables, LAMMPS tables and ms2's force fields."""

import re

import numpy as np
import pytest
from files.set_texts import LJ, MIE, R_NM, rows, values

from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.gases import load_molecule
from virialflow.files.sets import read_set
from virialflow.molecule.units import POLARIZABILITY
from virialflow.potentials.sites import Site

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

KELVINS = {"K": 1, "cm-1": 1.438776877, "eV": 11604.51812, "hartree": 315775.0248, "kcal/mol": 503.2195335}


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
            ("q", {"x": 1.2869, "y": 0, "z": 0, "theta": 90, "phi": 0, "quadrupole": -4.0739, "shielding": 1})
        ],
    }
)


def test_an_ms2_force_field(write):
    with pytest.warns(VirialflowWarning, match=r"another frame than the tensors of CO2.*'axes: \[., ., x\]"):
        turned = read_set(write("CO2.pm", MERKER), load_molecule("CO2")).potential
    assert [site.position for site in turned.sites[:3]] == [(0, 0, -1.2869), (0, 0, 0), (0, 0, 1.2869)]
    path = write("set.yaml", "potential: {form: sites, file: CO2.pm, axes: [y, z, x]}\nfit: [O.sigma]")
    assert read_set(path, load_molecule("CO2")).potential.sites == (
        Site("O", (0, 0, -1.2869), 2.9755, 100.493, axis=(0, 1, 0)),
        Site("C", (0, 0, 0), 2.8137, 12.3724, axis=(0, 1, 0)),
        Site("O", (0, 0, 1.2869), 2.9755, 100.493, axis=(0, 1, 0)),
        Site("quadrupole", (0, 0, 0), quadrupole_D_angstrom=-4.0739),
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


CURVE = "R/nm,V/K\n0.3,1000\n0.35,-50\n0.4,-100\n0.5,-40\n0.6,-15\n"


REFUSED = [
    ("curve.csv", CURVE.replace("K", "K,factor").replace("0\n", "0,10\n"), "'factor' may change"),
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
