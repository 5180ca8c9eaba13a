"""`virialflow isotherms`, as a user runs it."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.constants import c

from virialflow.cli.main import main
from virialflow.errors import InputError
from virialflow.files.gases import load_gas
from virialflow.isotherms.api import analyse_isotherms
from virialflow.isotherms.columns import read_isotherms
from virialflow.isotherms.paper import printed, synthesise
from virialflow.isotherms.relations import LorentzLorenz, about_centre, consensus_offset_K
from virialflow.report.document import load_section

KAPPA = (9.8255e-12, -3.6e-15, 3.5e-18)
LENGTH_M, RADIUS_M, DELAY, CENTRE_HZ, MODE = 0.15, 0.5, 7.3e-6, 465e12, 473_900
GOUY_SLOPE = np.sqrt((RADIUS_M - LENGTH_M) * LENGTH_M) / RADIUS_M


def resonance_Hz(x, mode, length_m):
    """Solve the round trip's phase for the frequency. The mirrors' delay scales with n."""
    gouy = np.arctan(np.sqrt(LENGTH_M / (RADIUS_M - LENGTH_M)) / (1 + x))
    delay_s = 2 * (1 + x) * DELAY * length_m / c
    return (mode + gouy / np.pi + delay_s * CENTRE_HZ) / (2 * (1 + x) * length_m / c + delay_s)


def frequencies(x, pressure, t90, swelling=0.0):
    expanded = LENGTH_M * (1 + 1e-7 * (t90 - 303))
    length = expanded * (1 - about_centre(KAPPA, t90) * pressure) * (1 + swelling)
    modes = np.round(MODE * x)
    return {
        "T90_K": t90,
        "pressure_Pa": pressure,
        "vacuum_frequency_Hz": resonance_Hz(0.0, MODE, expanded),
        "gas_frequency_Hz": resonance_Hz(x, MODE + modes, length),
        "mode_change": modes,
    }


CAVITY = [
    *("--fsr", c / (2 * LENGTH_M * (1 + DELAY)), "--fsr-at", resonance_Hz(0.0, MODE, LENGTH_M)),
    *("--group-delay", DELAY, "--diffraction", GOUY_SLOPE / (np.pi * MODE), "--mirror-centre", CENTRE_HZ),
]


def save(path, columns):
    table = np.column_stack(np.broadcast_arrays(*columns.values()))
    np.savetxt(path, table, "%.17g", ",", header=",".join(columns), comments="", encoding="utf-8")
    return path


def run(*arguments):
    return CliRunner().invoke(main, ["isotherms", *map(str, arguments)], catch_exceptions=False)


def column(result, name):
    assert result.exit_code == 0, result.stderr
    return np.array([float(row[name]) for row in csv.DictReader(io.StringIO(result.stdout))])


@pytest.fixture
def argon():
    points = synthesise(printed("Ar"), 0)[0]
    return points.refractivity, points.states.pressure_Pa, points.states.reading_K


@pytest.fixture
def argon_file(argon, tmp_path):
    return save(
        tmp_path / "argon.csv", dict(zip(("refractivity", "pressure_Pa", "T90_K"), argon, strict=True))
    )


@pytest.fixture
def helium_options(tmp_path):
    grid = np.meshgrid([293.0, 340, 390, 433.5], [1e5, 3e5, 5e5], np.linspace(0.2, 1, 6), indexing="ij")
    glass_K, pressure, time_h = (axis.ravel() for axis in grid)
    t90 = glass_K + 0.01 * np.exp(-5 * time_h)  # the fill warms the gas
    x = LorentzLorenz(0.52, -0.03).refractivity(pressure, t90 + consensus_offset_K(t90), 11.8, 105)
    beta = 2e-6 * pressure
    shift_MHz = beta * (np.sqrt(time_h) - np.pi * beta * time_h / (16 * 20))
    shift_MHz += np.repeat(np.random.default_rng(0).normal(0, 0.005, 12), 6)
    columns = frequencies(x, pressure, glass_K, shift_MHz / 473.6e6) | {"T90_K": t90}
    columns |= {"time_min": 60 * time_h, "B (cm3/mol)": 11.8, "C (cm6/mol2)": 105, "B_R (cm6/mol2)": -0.03}
    return [*CAVITY, "--helium", save(tmp_path / "helium.csv", columns), "--helium-refractivity", 0.52]


def test_frequencies_give_the_refractivity(argon, tmp_path):
    path = save(tmp_path / "cavity.csv", frequencies(*argon))
    result = run(path, *CAVITY, "--compressibility", *KAPPA, "--show", "points", "--format", "csv")
    assert_allclose(column(result, "refractivity"), argon[0], rtol=3e-9)


@pytest.mark.parametrize("saturation", [[], ["--saturation", 20]])
def test_helium_gives_the_compressibility_in_spite_of_diffusion(helium_options, saturation):
    fills = run(*helium_options, *saturation, "--format", "csv")
    assert not fills.stderr
    assert_allclose(column(fills, "beta_MHz_per_root_h"), 2e-6 * column(fills, "pressure_Pa"), rtol=2e-3)
    curve = run(*helium_options, *saturation, "--show", "coefficients", "--format", "csv")
    assert np.all(np.abs(column(curve, "value") - KAPPA) < 3 * column(curve, "u_value"))
    assert column(curve, "u_value")[0] < 1e-5 * KAPPA[0]


def test_the_error_of_the_helium_calibration_reaches_the_results(argon, helium_options, tmp_path):
    common = [save(tmp_path / "cavity.csv", frequencies(*argon)), "--format", "csv"]
    exact = run(*common, *CAVITY, "--compressibility", *KAPPA)
    calibrated = run(*common, *helium_options, "--output", tmp_path / "out")
    assert_allclose(column(calibrated, "B_cm3_mol"), column(exact, "B_cm3_mol"), atol=1e-4)
    assert np.all(column(calibrated, "u_A_R_cm3_mol") > 1.00001 * column(exact, "u_A_R_cm3_mol"))
    assert (tmp_path / "out" / "compressibility.pdf").is_file()


def test_argon_measures_the_temperature(argon_file):
    table_2 = printed("Ar").table_2[:, 1]
    for key in (["--reference", 303.107, 3.86], ["--molar-refractivity", 4.195735]):
        result = run(argon_file, *key, "--systematic", "temperature", 1e-6, "--format", "csv")
        assert np.all(
            np.abs(column(result, "T_minus_T90_mK") - table_2)
            <= 3 * column(result, "u_T_minus_T90_mK") + 1e-6
        )


@pytest.mark.parametrize("name", [[], ["--gas", "Ar"]])
def test_the_measurements_file_is_read_as_argons_data(argon_file, name, tmp_path):
    result = run(argon_file, *name, "--second-refractivity", 1.53, "--output", tmp_path, "--format", "csv")
    assert not result.stderr
    read = load_gas("Ar", [tmp_path / "measurements.csv"]).measurements
    assert {(row.effect, row.status, row.source) for row in read} == {("pressure", "ok", "argon.csv")}
    t90 = column(result, "T90_K")
    expected = [t90 + consensus_offset_K(t90), column(result, "B_cm3_mol"), column(result, "u_B_cm3_mol")]
    assert_allclose([(row.temperature_K, row.value, row.uncertainty) for row in read], np.transpose(expected))
    assert_allclose(expected[1], printed("Ar").density_virials(t90)[0], atol=0.04)
    assert load_section(tmp_path / "section.json").blocks


@pytest.mark.parametrize("gas", ["Ar", "N2"])
def test_table_5_is_among_the_bundled_measurements(gas):
    bundled = load_gas(gas)
    rows = [row for row in bundled.measurements if row.source == "Egan & Yang 2023"]
    assert_allclose([(row.temperature_K, row.value, row.uncertainty) for row in rows], printed(gas).table_5)
    assert "10.1007/s10765-023-03291-2" in bundled.citations["Egan & Yang 2023"]


def test_the_paper_is_reproduced_with_its_disagreements(tmp_path):
    result = run("--paper", tmp_path, "--draws", 20, "--format", "csv")
    assert result.stdout == (tmp_path / "comparison.csv").read_text(encoding="utf-8")
    verdicts = [row["agrees"] for row in csv.DictReader(io.StringIO(result.stdout)) if row["quantity"] == "B"]
    assert (verdicts.count("true"), verdicts.count("false")) == (15, 1)
    pictures = [block for block in load_section(tmp_path / "section.json").blocks if block.kind == "picture"]
    assert {block.path for block in pictures} == set(map(str, tmp_path.resolve().glob("*.png")))
    assert len(read_isotherms(tmp_path / "synthetic_N2.csv").refractivity) == 171


@pytest.mark.parametrize(
    "text",
    [
        "T90_K,pressure_Pa,refractivity,u_refractivity\n303.15,250000,0.000625,1.25e-9\n",
        "t90 (°C);p / bar;n\n30,0;2,5;1,00062500000(125)\n",
        "T_90 [K]\tp [MPa]\tu(p) [Pa]\t(n-1) x 10^6\n303.15\t0.25\t0.5\t625\n",
    ],
)
def test_spellings_of_one_point(text, tmp_path):
    (tmp_path / "point.csv").write_text(text, encoding="utf-8")
    point = read_isotherms(tmp_path / "point.csv")
    ours = (point.states.reading_K, point.states.pressure_Pa, point.refractivity, point.relative_noise)
    assert_allclose(np.ravel(ours), [303.15, 2.5e5, 6.25e-4, 2e-6], rtol=1e-9)
    assert point.states.its90


HEADER = "T90_K,pressure_Pa,refractivity\n"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("gas," + HEADER + "Ar,300,1e5,2.5e-4\nN2,300,2e5,5e-4\n", "several gases"),
        ("300,1e5,2.5e-4\n", "needs a header"),
        ("T90_K,pressure_Pa\n300,1e5\n", "no column is headed refractivity"),
        ("T90_K,p (furlong),n\n300,1e5,1.0003\n", "'furlong' does not fit"),
        (HEADER + "300,1e5,2.5e-4\n300,,5e-4\n", "line 3: 'pressure_Pa' is empty"),
        (HEADER + "300,1e5,1.00025\n", "line 2: n − 1 must be between"),
        (HEADER + "300,0,2.5e-4\n", "line 2: the pressure must be positive"),
        (HEADER + "300,1e5,0.00025(1)\n300,2e5,5e-4\n", "line 3: has no uncertainty"),
        (HEADER + "300,1e5,2.5e-4\n300,2e5,5e-4\n", "too few for 4 parameters"),
        (HEADER + "".join(f"{300 + 0.4 * i},1e5,2.5e-4\n" for i in range(9)), "do not form isotherms"),
        ("T90_K,p_Pa,nu_vac_THz,nu_gas_THz,Δm\n300,1e5,474,474,120\n", "frequencies need"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(text, complaint, tmp_path):
    (tmp_path / "bad.csv").write_text(text, encoding="utf-8")
    result = run(tmp_path / "bad.csv")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "bad.csv" in result.stderr
    assert complaint in result.stderr


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--reference 350 5", "no isotherm is at the reference"),
        ("--reference 303.107 4 --molar-refractivity 4.2", "not both"),
        ("--systematic presure 1e-6", "did you mean 'pressure'"),
        ("--systematic fixed-c 1", "no value"),
        ("--fix-c nan", "must be finite"),
        ("--draws 1", "at least 2"),
        ("--draws 999999999", "more than the limit"),
        ("--compressibility 1e-11", "needs --fsr"),
        ("--show compressibility", "needs --helium"),
        ("--paper elsewhere", "takes no FILE"),
    ],
)
def test_bad_options_are_refused(argon_file, options, complaint):
    result = run(argon_file, *options.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert complaint in result.stderr


def test_the_function_gives_the_commands_table(argon_file):
    results = analyse_isotherms(pd.read_csv(argon_file), second_refractivity_cm6_mol2=1.53)
    result = run(argon_file, "--second-refractivity", 1.53, "--format", "csv")
    assert_allclose(results.to_frame()["B_cm3_mol"], column(result, "B_cm3_mol"), rtol=1e-7)
    assert repr(results) == "<IsothermResults: DataFrame, 9 isotherms>"
    assert results.plot(Figure().subplots(), quantity="C").get_ylabel().startswith("$C$")
    with pytest.raises(InputError, match="reference must be a pair"):
        analyse_isotherms(argon_file, reference=303.107)


def test_any_headings_can_be_named(argon, argon_file, tmp_path):
    own = save(tmp_path / "own.csv", dict(zip(("signal", "pressure_Pa", "T90_K"), argon, strict=True)))
    assert "--column" in run(own).stderr
    named = run(own, "--column", "signal=n-1", "--format", "csv")
    assert_allclose(column(named, "B_cm3_mol"), column(run(argon_file, "--format", "csv"), "B_cm3_mol"))
