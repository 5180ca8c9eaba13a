"""The zero of a tabulated curve: given, fitted, shifted or cut; and LAMMPS's units."""

from pathlib import Path

import numpy as np
import pytest
from files.set_texts import LJ, R_NM, rows
from hypothesis import given, settings
from hypothesis import strategies as st

import virialflow as vf
from virialflow.errors import InputError, held_warnings
from virialflow.potentials.asymptote import fitted_asymptote

CASES = Path(__file__).parent / "force_fields"


def argon(path, temperature_K=150):
    """Return B, and what was said of the curve's zero."""
    with held_warnings() as said:
        value = vf.compute(vf.Species("Ar", path), temperature_K, "B")["pressure"].value[0]
    return value, [one for one in said if "asymptote" in one]


@pytest.mark.parametrize(
    ("name", "warnings"),
    [("last-row-zero/true.txt", 0), ("last-row-zero/shifted.txt", 1), ("total-energies/scan.txt", 1)],
)
def test_a_scan_is_counted_from_its_fitted_limit(name, warnings):
    value, said = argon(CASES / name)
    assert (value, len(said)) == (pytest.approx(-84.3, abs=0.05), warnings)


@pytest.mark.parametrize(("last_nm", "warnings"), [(0.6, 1), (5.0, 0)])
def test_a_sparse_scan_that_is_counted_from_a_near_row_is_doubted(write, last_nm, warnings):
    r = np.array([0.3, 0.32, 0.34, 0.36, 0.38, 0.4, 0.45, 0.5, last_nm])
    v = 4 * 119.8 * ((0.3405 / r) ** 12 - (0.3405 / r) ** 6)
    table = "R (nm),V (K)\n" + "".join(f"{x},{y}\n" for x, y in zip(r, v - v[-1], strict=True))
    with held_warnings() as said:
        vf.read_set(write("scan.csv", table))
    assert sum("counted from its last row" in one for one in said) == warnings


@pytest.mark.parametrize(
    ("name", "zero", "expected"),
    [
        ("total-energies/scan.txt", "-1054.1", -84.3),
        ("total-energies/scan.txt", "-1054.1 hartree", -84.3),
        ("total-energies/scan.txt", "fit", -84.3),
        ("last-row-zero/shifted.txt", "0", -46.0),
    ],
)
def test_a_given_zero_stands(write, name, zero, expected):
    value, said = argon(write("set.yaml", f"potential: {{file: '{CASES / name}', asymptote: {zero}}}"))
    assert (value, said) == (pytest.approx(expected, abs=0.05), [])


def test_a_shift_that_leaves_no_zero_is_noticed_and_can_be_fitted(write):
    r = np.linspace(0.28, 0.8, 53)
    true = argon(write("true.csv", "R/nm,V/K\n" + rows(r, LJ.at(r))))[0]
    value, (said,) = argon(write("curve.csv", "R/nm,V/K\n" + rows(r, LJ.at(r) - 2)))
    assert "seems shifted: its last rows tend to -2 K" in said
    assert value - true == pytest.approx(-17, rel=0.2)
    assert argon(write("set.yaml", "potential: {file: curve.csv, asymptote: fit}"))[0] == pytest.approx(
        true, abs=0.05
    )


def test_a_potential_that_is_cut_and_shifted_is_kept_unless_asked(write):
    cut = np.where(R_NM < 0.8501, LJ.at(R_NM) - LJ.at(np.array(0.85)), 0).round(9)
    value, (said,) = argon(write("curve.csv", "R/nm,V/K\n" + rows(R_NM, cut)))
    assert "is cut to zero at 0.85 nm, and seems shifted" in said
    mended = argon(write("set.yaml", "potential: {file: curve.csv, asymptote: fit}"))[0]
    assert value - 15 > mended == pytest.approx(argon(LJ)[0], abs=0.1)


@pytest.mark.parametrize("last_nm", [0.7, 1.0, 2.0])
@pytest.mark.parametrize("digits", [1, 3, 9])
@pytest.mark.parametrize(
    "form", [LJ, vf.Morse(0.38, 120, 17), vf.Exp6(0.38, 120, 14)], ids=lambda one: one.form
)
def test_a_curve_that_has_its_zero_is_left_alone(write, form, digits, last_nm):
    r = np.linspace(0.28, last_nm, 60)
    path = write("curve.csv", "R/nm,V/K\n" + rows(r, form.at(r).round(digits)))
    with held_warnings() as said:
        table = vf.read_set(path).potential
    assert table.energies_K[20] == pytest.approx(form.at(r).round(digits)[20])
    assert not said
    assert not [one for one in table.caveats(np.array([150.0])) if "shifted" in one]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.floats(-1e9, 1e9), st.floats(0.65, 2), st.integers(20, 200))
def test_the_limit_is_found_whatever_the_offset(offset, last_nm, count):
    r = np.linspace(0.3, last_nm, count)
    curve = 4e7 * np.exp(-36 * r) - 0.45 / r**6 - 0.035 / r**8 - 0.003 / r**10
    fitted = fitted_asymptote(r, curve + offset)
    assert fitted.energy_K - offset == pytest.approx(0, abs=3 * fitted.uncertainty_K + 1e-3)


def test_total_energies_that_stop_near_the_well_need_their_zero(write):
    r = np.linspace(0.3, 0.45, 16)
    with pytest.raises(InputError, match="asymptote: …"):
        vf.read_set(write("curve.csv", "R/nm,V/K\n" + rows(r, LJ.at(r) - 3e8)))


def test_the_zero_that_pair_write_puts_at_the_cutoff_is_no_energy():
    assert argon(CASES / "lammps-last-zero/pair.table", 300) == (pytest.approx(-15.465, abs=1e-3), [])


def test_reduced_units_take_sigma_and_epsilon_as_the_error_shows(write):
    table = write("pair.table", (CASES / "lammps-lj/pair.table").read_text("utf-8"))
    with pytest.raises(InputError, match="its units are reduced") as refusal:
        vf.read_set(table)
    shown = str(refusal.value).split("as in ")[1].strip("'")
    assert argon(write("set.yaml", shown))[0] == pytest.approx(
        argon(vf.LennardJones(0.3405, 119.8))[0], abs=0.05
    )


@pytest.mark.parametrize(
    ("style", "nanometre", "boltzmann"),  # in the style's own units
    [
        ("real", 10, 0.0019872067),
        ("metal", 10, 8.617343e-5),
        ("si", 1e-9, 1.3806504e-23),
        ("cgs", 1e-7, 1.3806504e-16),
        ("electron", 18.8972612, 3.16681534e-6),
        ("micro", 1e-3, 1.3806504e-8),
        ("nano", 1, 0.013806504),
    ],
)
def test_each_unit_style_has_the_boltzmann_constant_of_lammps(write, style, nanometre, boltzmann):
    table = rows(range(1, 177), R_NM * nanometre, LJ.at(R_NM) * boltzmann, 0 * R_NM, separator=" ")
    read = vf.read_set(write("pair.table", f"# UNITS: {style}\nLJ\nN 176\n\n{table}")).potential
    assert read.at(R_NM) == pytest.approx(LJ.at(R_NM), rel=1e-4, abs=1e-3)
