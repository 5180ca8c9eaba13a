"""p–V–T data to B and C, and a mixture's B to B₁₂."""

import io

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.constants import R

import virialflow as vf
from virialflow.cli.main import main
from virialflow.files.measurements import read_measurements
from virialflow.isotherms.pvt import reduce_isotherm
from virialflow.isotherms.reduction import reduce_mixture, reduce_pvt
from virialflow.isotherms.regression import States

pytestmark = pytest.mark.filterwarnings("error::virialflow.errors.VirialflowWarning")

BENCH = "T (K),p (MPa),Vm (dm3/mol)\n300,0.5,4.9735\n300,1,2.4793\n300,2,1.2325\n300,3,0.8170\n"
RHO = np.linspace(2e-4, 2e-3, 10)  # mol/cm³
MOLAR_MASS = 39.948


def pressure(second=-15.0, third=1100.0, fourth=0.0):
    return 1e6 * R * 300 * RHO * (1 + RHO * (second + RHO * (third + RHO * fourth)))


def run(tmp_path, text, *words):
    (tmp_path / "bench.csv").write_text(text, encoding="utf-8")
    return CliRunner().invoke(main, ["reduce", *map(str, (tmp_path / "bench.csv", *words))])


def test_four_points_give_b_and_c_that_fit_reads(tmp_path):
    result = run(tmp_path, BENCH, "--gas", "argon", "--output", tmp_path, "--format", "csv")
    assert (result.exit_code, result.stderr) == (0, "")
    row = pd.read_csv(io.StringIO(result.stdout)).iloc[0]
    assert (row.B_cm3_mol, row.C_cm6_mol2) == (pytest.approx(-15.2, abs=0.1), pytest.approx(850, abs=150))
    assert -1 < row.covariance_cm9_mol3 / (row.u_B_cm3_mol * row.u_C_cm6_mol2) < -0.8
    read = vf.load_gas("Ar", [tmp_path / "measurements.csv"]).measurements
    assert [(one.effect, one.value, one.uncertainty) for one in read] == [
        ("pressure", row.B_cm3_mol, row.u_B_cm3_mol),
        ("third_pressure", row.C_cm6_mol2, row.u_C_cm6_mol2),
    ]


@pytest.mark.parametrize(
    "columns",
    [
        {"density (mol/L)": 1e3 * RHO},
        {"ρ / kg m-3": 1e3 * RHO * MOLAR_MASS},
        {"v (m3/kg)": 1e-3 / (RHO * MOLAR_MASS)},
        {"Vm_cm3_mol": 1 / RHO},
        {"Dmolar": 1e6 * RHO},
        {"Dmass": 1e3 * RHO * MOLAR_MASS},
        {"Z": pressure() / (1e6 * R * 300 * RHO)},
        {"V (mL)": 250, "n (mmol)": 250e3 * RHO},
        {"V (L)": 0.25, "m (g)": 250 * RHO * MOLAR_MASS},
        {"Density (mol/l)": 1e3 * RHO, "Volume (l/mol)": 1e-3 / RHO, "Phase": "vapor"},
    ],
)
def test_every_measure_of_density_gives_the_same_coefficients(columns):
    table = pd.DataFrame({"t (°C)": 26.85, "p (Torr)": pressure() * 760 / 101325, **columns})
    result = reduce_pvt(table, molar_mass_g_mol=MOLAR_MASS)
    assert_allclose([result.B_cm3_mol[0], result.C_cm6_mol2[0]], [-15, 1100], rtol=1e-5)


def test_an_unknown_amount_or_a_wrong_calibration_is_fitted():
    table = pd.DataFrame({"T (K)": 300, "p (Pa)": pressure()})
    with pytest.warns(vf.VirialflowWarning, match="no column n or m"):
        unknown = reduce_pvt(table.assign(**{"V (cm3)": 0.037 / RHO}))
    table["rho (mol/cm3)"] = 1.001 * RHO
    with pytest.warns(vf.VirialflowWarning, match="Z tends to 0.999"):
        reduce_pvt(table)
    for result in (unknown, reduce_pvt(table, fit_scale=True)):
        assert_allclose([result.B_cm3_mol[0], result.C_cm6_mol2[0]], [-15, 1100], rtol=1e-5)


@pytest.mark.parametrize("fluid", ["Argon", "CO2"])
def test_a_reference_equation_of_state_gives_back_its_own_coefficients(fluid):
    T, p = (grid.ravel() for grid in np.meshgrid([320.0, 400.0], np.linspace(2e5, 6e6, 15)))
    rho, p = PropsSI("Dmolar", "T", T, "P", p, fluid), p * R / PropsSI("gas_constant", fluid)
    result = reduce_pvt(pd.DataFrame({"T (K)": T, "p (Pa)": p, "rho (mol/m3)": rho}))
    state = ("T", result.temperature_K, "Dmolar", 1e-6, fluid)
    errors = np.abs(result.B_cm3_mol - 1e6 * PropsSI("Bvirial", *state))
    assert np.all(errors < np.minimum(2 * result.to_frame().u_B_cm3_mol + 1e-5, 0.005))
    assert_allclose(result.C_cm6_mol2, 1e12 * PropsSI("Cvirial", *state), rtol=0.01)
    assert len(result.plot(Figure().subplots()).lines) == 4
    assert len(repr(result)) < 100


@pytest.mark.parametrize(("stated", "fit_scale"), [(True, False), (False, False), (True, True)])
def test_the_errors_cover_the_truth_although_the_series_is_cut(stated, fit_scale):
    generator, noise, pulls = np.random.default_rng(0), np.full(RHO.size, 2e-5), []
    for _ in range(150):  # D is at the edge of what the points show
        measured = pressure(fourth=3e4) * (1 + generator.normal(0, noise))
        with vf.errors.held_warnings():
            one = reduce_isotherm(States(measured, 300 + 0 * RHO), RHO, noise if stated else None, fit_scale)
        pulls.append((one.series[:2] - [-15, 1100]) / np.sqrt(np.diag(one.covariance)))
    covered = np.mean(np.abs(pulls) < 2, axis=0)
    assert np.all(covered > 0.92)
    assert np.all(np.sqrt(np.mean(np.square(pulls), axis=0)) > 0.4)


def test_scatter_alone_seldom_brings_higher_terms():
    generator, terms = np.random.default_rng(1), []
    for _ in range(200):
        measured = (pressure() * (1 + generator.normal(0, 2e-5, RHO.size)))[:8]
        with vf.errors.held_warnings():
            terms.append(
                reduce_isotherm(States(measured, np.full(8, 300.0)), RHO[:8], None, False).series.size
            )
    assert np.count_nonzero(np.array(terms) > 2) <= 2


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        (BENCH.replace("MPa", "bar"), "", "Z = p/ρRT is 0.0997"),
        (BENCH.replace(" (dm3/mol)", ""), "", "needs a unit"),
        (BENCH.replace("dm3/mol", "dm3/kg"), "", "--molar-mass"),
        (BENCH.replace("Vm", "room"), "", "--column"),
        (BENCH.replace("2.4793", "-2.4793"), "", "line 3"),
        (BENCH, "--max-pressure 10bar", "3 different densities"),
        (BENCH.replace("\n", ",0.5\n").replace("l),0.5", "l),x(Kr)"), "--gas Ar", "--with"),
        (BENCH, "--gas Ar --with Kr", "--fraction"),
        (BENCH, "--gas Ar --with Kr --fraction 1", "between 0 and 1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(tmp_path, text, words, message):
    result = run(tmp_path, text, *words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_options_say_what_the_headings_do_not(tmp_path):
    text = BENCH.replace("T (K)", "t").replace("300,", "26.85,").replace("Vm (dm3/mol)", "room")
    result = run(tmp_path, text, "--column", "t=T (°C)", "room=Vm (L/mol)")
    assert (result.output, result.exit_code) == (run(tmp_path, BENCH).output, 0)


def test_points_that_are_left_out_are_named(tmp_path):
    said = run(tmp_path, BENCH + "300,9,0.04\n350,1,2.9\n").stderr
    assert "line 6, too dense" in said
    assert "350 K, with fewer" in said


def test_a_mixture_gives_the_b12_that_it_was_made_from(tmp_path):
    first, second = (vf.compute(vf.Species(gas, "best"), 300, "pressure")["pressure"] for gas in ("Ar", "Kr"))
    mixed = first.value[0] / 16 + 3 / 8 * -29.0 + 9 / 16 * second.value[0]
    text = f"T (K),B (cm3/mol),u(B),xAr\n300,{mixed},0.3,0.25\n"
    assert run(tmp_path, text, "--gas", "Ar", "--with", "Kr", "--output", tmp_path).exit_code == 0
    (read,) = read_measurements(tmp_path / "measurements.csv", pair=(vf.load_gas("Ar"), vf.load_gas("Kr")))
    errors = [0.3, first.uncertainty[0] / 16, 9 / 16 * second.uncertainty[0]]
    assert (read.value, read.uncertainty) == pytest.approx((-29.0, np.linalg.norm(errors) * 8 / 3))

    molar_mass = 0.25 * MOLAR_MASS + 0.75 * 83.798
    table = pd.DataFrame({"T (K)": 300, "p (Pa)": pressure(mixed), "rho (g/cm3)": molar_mass * RHO})
    for result in (
        reduce_mixture(table, "Ar", "Kr", 0.75),
        reduce_mixture(table.assign(xKr=0.75), "Kr", "Ar"),
    ):
        assert result.B12_cm3_mol == pytest.approx([-29.0], abs=1e-3)


WEBBOOK = "Temperature (K)\tPressure (bar)\tDensity (mol/l)\tVolume (l/mol)\tJoule-Thomson (K/bar)\tPhase\n"


def test_an_isotherm_may_begin_at_zero_pressure(tmp_path):
    states = zip(pressure(-50, 2200) / 1e5, 1e3 * RHO, strict=True)
    rows = "".join(f"300.00\t{p:.6f}\t{rho:.4f}\t{1 / rho:.4f}\t0.7\tvapor\n" for p, rho in states)
    result = run(
        tmp_path, f"{WEBBOOK}300.00\t0.0000\t0.0000\tinfinite\tundefined\tvapor\n{rows}", "--format", "csv"
    )
    row = pd.read_csv(io.StringIO(result.stdout)).iloc[0]
    assert (row.B_cm3_mol, row.C_cm6_mol2, row.points) == pytest.approx((-50, 2200, 10), rel=1e-3)


def test_an_isobar_is_refused_as_one(tmp_path):
    rows = "".join(
        f"{T}\t1.0000\t{12.03 / T:.6f}\t{T / 12.03:.4f}\t0.7\tvapor\n" for T in range(300, 400, 20)
    )
    result = run(tmp_path, WEBBOOK + rows)
    assert (result.exit_code, "is an isobar" in result.stderr) == (2, True)
