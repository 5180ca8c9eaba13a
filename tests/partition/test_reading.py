import bz2
import gzip
import lzma

import numpy as np
import openpyxl
import pytest
from scipy.constants import R

from virialflow import limits
from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.heat_capacity import read_heat_capacity
from virialflow.partition.api import load_levels
from virialflow.partition.level_files import read_levels

pytestmark = pytest.mark.filterwarnings("error")

STATES = "  1  0.000000  1  0  A1\n  2  23.794400  9  1  B2\n  3  37.137100  3  1  A2\n"
BT2 = "1 0 1 1 0.000000 0 0 0 0 0 0\n2 1 3 1 23.794400 0 0 0 1 0 1\n3 1 2 1 37.137100 0 0 0 1 1 1\n"
ENERGIES = [0, 23.7944, 37.1371]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="levels.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("pack", [bytes, bz2.compress, gzip.compress, lzma.compress])
def test_exomol_and_bt2_describe_the_same_water(saved, pack):
    exomol = read_levels(saved(pack(STATES.encode()), "1H2-16O__test.states.z"))
    bt2 = read_levels(saved(pack(BT2.encode("utf-16"))))
    assert exomol.energy_cm.tolist() == bt2.energy_cm.tolist() == ENERGIES
    assert (
        exomol.in_convention("fractional").degeneracy.tolist()
        == bt2.degeneracy.tolist()
        == [0.25, 2.25, 0.75]
    )
    assert exomol.molar_mass_g_mol == bt2.molar_mass_g_mol == pytest.approx(18.010565)


def test_the_fifth_column_is_an_uncertainty_only_if_it_looks_like_one(saved):
    path = saved("1 0.0 1 0 0.000001\n2 3.8 3 1 0.020000\n")
    with pytest.warns(VirialflowWarning, match="column 5"):
        assert read_levels(path).uncertainty_cm.tolist() == [1e-6, 0.02]
    assert read_levels(path, uncertainty_column=0).uncertainty_cm is None
    assert read_levels(saved("1 0.0 1 0 Inf\n2 3.8 3 1 1.3800E+07\n")).uncertainty_cm is None


@pytest.mark.parametrize(
    "text",
    [
        "energy_cm-1,degeneracy\n0,1\n23.7944,9\n37.1371,3\n",
        "Water\nJ;g;E (cm⁻¹)\n0;1;0\n1;9;23,7944\n1;3;37,1371\n",
        "# J spin_weight E/GHz\n0 1 0\n1 3 713.338166\n1 1 1113.342249\n",
    ],
)
def test_plain_tables(saved, text):
    levels = read_levels(saved(text))
    assert levels.energy_cm == pytest.approx(ENERGIES)
    assert levels.degeneracy.tolist() == [1, 9, 3]
    assert levels.convention == "listed"


def test_a_workbook_with_uncertainties_beside_the_energies(tmp_path):
    book = openpyxl.Workbook()
    for row in [("E / meV", "g"), ("0(0)", 1), ("1.00(2)", 3)]:
        book.active.append(row)
    book.save(tmp_path / "levels.xlsx")
    assert read_levels(tmp_path / "levels.xlsx").uncertainty_cm == pytest.approx([0, 0.02 * 8.065544])


def test_a_long_table_reads_the_same_whether_or_not_it_is_regular(saved):
    text = "label,energy_cm-1,degeneracy\n" + "".join(f"v{n},{n / 4},{n % 7 + 1}\n" for n in range(3000))
    for variant in (text, text.replace("v2500,625.0", "\nv2500,6.25D2")):
        levels = read_levels(saved(variant))
        np.testing.assert_array_equal(levels.energy_cm, np.arange(3000) / 4)
        np.testing.assert_array_equal(levels.degeneracy, np.arange(3000) % 7 + 1)
    with pytest.raises(InputError, match="line 2502: the degeneracy is negative"):
        read_levels(saved(text.replace("625.0,", "625.0,-")))


def test_assumptions_are_announced(saved):
    with pytest.warns(VirialflowWarning) as said:
        levels = read_levels(saved("E,J\n100,0\n104,1\n"))
    assert (levels.energy_cm.tolist(), levels.degeneracy.tolist()) == ([0, 4], [1, 3])
    for phrase, warning in zip(("no unit", "2J + 1 times", "counted from it"), said, strict=True):
        assert phrase in str(warning.message)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "has no levels"),
        (STATES + "4 42.3", "line 4: column 3 has no number"),
        (STATES + "\n4 nan 3 1", "line 5: the energy is not a finite"),
        (STATES + STATES, "line 4: level 1 is listed twice"),
        (STATES + "4 42.3 3 0.7", "line 4: J is not"),
        (BT2 + "4 1 7 1 42.3 0 0 0 1 1 0", "line 4: the symmetry block"),
        (bz2.compress(STATES.encode())[:-9], "damaged or cut short"),
        ("E/eV,g,J\n0,1,0\n1,3,2\n", "head it spin_weight"),
        ("E/nm,g\n0,1\n1,3\n", "'nm' does not fit"),
        ("E/eV,g\n0,1\n1,\n2,5\n", "line 3: the degeneracy is missing"),
        ("E/eV,v\n0,1\n1,2\n", "no column is headed degeneracy"),
        ("n,E/eV,g\na,0,1\nb,1,3\nTotal,1,4\n", "line 4: is a total"),
        ("100 36.49\n200 72.67\n296 107.42\n", r"looks like a table of Q\(T\)"),
        ("0,1,0\n1,3,1\n", "needs a header"),
    ],
)
def test_faulty_lists_are_refused_with_the_place(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_levels(saved(content))


def test_the_size_limit_counts_unpacked_bytes(saved, monkeypatch):
    monkeypatch.setattr(limits, "LEVEL_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked bytes"):
        read_levels(saved(gzip.compress(b" " * 5000)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "B_cm: 2\nspin_weights: [1]\nmodes: [{omega_cm: 9, omegax: 1}]",
            r"line 3, modes\[1\].omegax: unknown key",
        ),
        ("B_cm: -2\nspin_weights: [1]\nmodes: []", "above zero"),
        ("B_cm: nan\nspin_weights: [1]\nmodes: []", "B_cm is nan, but must be a finite"),
        ("B_cm: 2\nmodes: []", "'spin_weights' is missing"),
        ("B_cm: [", "YAML"),
    ],
)
def test_faulty_constants_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        load_levels(saved(text, "gas.yaml"))


@pytest.mark.parametrize(
    "text",
    [
        "T/K,Cp/R\n400,4\n300,3.5\n",
        "temperature_K,cp_over_R\n300,3.5\n400,4\n",
        f"t (°C)\tCp (J mol-1 K-1)\n26.85\t{3.5 * R}\n126.85\t{4 * R}\n",
    ],
)
def test_heat_capacity_tables(saved, text):
    table = read_heat_capacity(saved(text))
    assert table.temperatures_K == pytest.approx((300, 400))
    assert table.cp_over_R == pytest.approx((3.5, 4))


def test_a_heat_capacity_without_units_is_announced(saved):
    with pytest.warns(VirialflowWarning, match="no unit"):
        assert read_heat_capacity(saved("300 29.1\n400 29.3\n")).cp_over_R[0] == pytest.approx(29.1 / R)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T/K,Cp (kJ/kg/K)\n300,1.04\n", "does not fit"),
        ("T/K,Cp/R\n300,1.4\n", "line 2: Cp/R is 1.4"),
        ("T/K,Cp/R\n300,3.5\n300,3.6\n", "line 3: a second"),
        ("T/K,Cp/R\n-3,3.5\n", "not above 0 K"),
    ],
)
def test_faulty_heat_capacities_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_heat_capacity(saved(text))


def test_an_atoms_levels_are_read_as_nist_lists_them(saved):
    text = "Configuration,Term,J,Level (cm-1)\n3s2.3p5,2P*,3/2,0.0\n3s2.3p5,2P*,1/2,882.3515\n"
    with pytest.warns(VirialflowWarning, match="2J [+] 1"):
        chlorine = read_levels(saved(text, "chlorine.csv"))
    assert (chlorine.energy_cm.tolist(), chlorine.degeneracy.tolist()) == ([0, 882.3515], [4, 2])


def test_any_headings_can_be_named(saved):
    path = saved("level,height,count\n1,0,1\n2,3.8,3\n", "own.csv")
    with pytest.raises(InputError, match="--column"):
        load_levels(path)
    levels = load_levels(path, columns={"height": "E (cm-1)", "count": "g"})
    assert (levels.energy_cm.tolist(), levels.degeneracy.tolist()) == ([0, 3.8], [1, 3])


@pytest.mark.parametrize(
    ("name", "mass", "spin_states"),
    [("47Ti-16O", 62.94667, 6), ("1H2-77Se", 78.93556, 8), ("199Hg-1H", None, None), ("9Xx-1H", None, None)],
)
def test_an_exomol_name_gives_the_mass_and_the_spins_where_they_are_known(saved, name, mass, spin_states):
    levels = read_levels(saved(STATES, f"{name}__test.states"))
    assert (levels.molar_mass_g_mol, levels.spin_states) == (pytest.approx(mass), spin_states)
