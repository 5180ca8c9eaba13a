import json
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

from virialflow.cli.main import main
from virialflow.dispersion.api import fit_dispersion
from virialflow.errors import InputError

STATIC_WATER = Path(__file__).parents[1] / "data" / "static-water.yaml"
ARGON = ["Ar/Sinnock-liquid-83.81K", "--resonance", "106.6", "908.3"]


def run(*arguments):
    return CliRunner().invoke(main, ["dispersion", *map(str, arguments)])


def results(*arguments):
    result = run(*arguments, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_an_entry_gives_the_papers_triple_point_and_writes_its_files(tmp_path):
    (row,) = results(*ARGON, "-w", 128, "-T", 83.81, "--compressibility", 2.18e-9, "--output", tmp_path)
    assert (row["index"], row["rayleigh_length_m"]) == pytest.approx((1.45, 0.55), abs=0.005)
    assert row["origin"] == "extrapolated"
    assert {path.name for path in tmp_path.iterdir()} == {
        *("dispersion.pdf", "dispersion.png", "section.json"),
        *("parameters.csv", "residuals.csv", "values.csv"),
    }


def test_a_users_table_gives_its_own_equation(tmp_path):
    table = tmp_path / "$\\odd$ name.csv"
    lines = [f"{nm},{(1.2 + 0.3 / (1 - (100 / nm) ** 2)) ** 0.5:.9f}" for nm in range(300, 800, 50)]
    table.write_text("\n".join(["wavelength (nm),n", *lines]))
    result = run(table, "-w", 200, "--uncertainty", 1e-7, "--output", tmp_path / "out")
    assert result.exit_code == 0
    assert "resonance1_nm" in result.stdout
    assert float(result.stdout.splitlines()[-1].split()[1]) == pytest.approx(1.6**0.5, abs=1e-7)


def test_a_gas_has_the_same_length_from_its_indices_as_from_its_polarizability():
    (measured,) = results("Ar/Larsen", "-w", 355, "-T", 273.15, "--pressure", 101325, "--king-factor", 1)
    (modelled,) = results("--gas", "Ar", "-w", 355)
    # Argon is 0.1 % denser than an ideal gas, and that enters squared.
    assert modelled["rayleigh_length_m"] == pytest.approx(measured["rayleigh_length_m"], rel=4e-3)


@pytest.mark.parametrize(("gas", "published_cm2"), [("CO2", 13.32e-27), ("CH4", 11.34e-27)])
def test_cross_sections_agree_with_he_et_al_2021(gas, published_cm2):
    (row,) = results("--gas", gas, "-w", 532)
    assert row["cross_section_m2"] * 1e4 / published_cm2 == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give one of"),
        ([*ARGON, "-w", 100], "across the resonance at 106.6 nm"),
        ([*ARGON, "-w", "nan"], "positive number"),
        ([*ARGON, "--uncertainty", 0], "positive number"),
        ([*ARGON, "--compressibility", 2e-9], "needs -T"),
        (["missing.csv"], "missing.csv: cannot be read"),
        (["--gas", STATIC_WATER], "no optical polarizability"),
        (["--gas", "SO2", "-w", 300], "from 400 to 1100 nm only"),
        (["--gas", "Ar", "--resonance", 100], "--resonance has no effect with --gas"),
    ],
)
def test_bad_input_exits_with_status_2_and_the_cause(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_glass_catalogue_is_said_to_be_relative_to_air():
    assert "relative to air" in run("specs/SCHOTT-optical/N-BK7", "-w", 587.56).stdout
    assert "relative to air" in run("specs/SCHOTT-optical/N-BK7", "-w", 587.56, "--format", "csv").stderr
    assert "relative to air" not in run("Ar/Peck-0C", "-w", 587.56).output


@pytest.mark.parametrize("entry", ["Ar/Peck-0C", "Ar/Borzsonyi"])
def test_a_gas_is_scaled_from_its_entrys_own_conditions(entry):
    state = ("-w", "0.633um", "-T", "15C", "-p", "760Torr")
    assert "0 °C" in run(entry, "-w", 633).stdout
    assert "scaled as an ideal gas's to 288.15 K" in run(entry, *state).stdout
    assert "scaled" not in run("Ar/Peck-15C", *state).output
    (scaled,), (measured,) = results(entry, *state), results("Ar/Peck-15C", *state)
    assert scaled["index"] - 1 == pytest.approx(measured["index"] - 1, rel=1e-3)
    assert scaled["rayleigh_length_m"] == pytest.approx(measured["rayleigh_length_m"], rel=2e-3)


def test_a_liquid_far_from_its_entrys_temperature_gets_a_warning():
    assert "hold at 83.81 K" in run(*ARGON, "-T", 120, "--compressibility", 2e-9).stderr


def test_a_formula_is_not_extrapolated_in_silence():
    assert "its formula holds from 365" in run("specs/HOYA-optical/BSC7", "-w", 1500).stderr


def test_the_function_takes_a_data_frame_and_shows_its_result():
    table = pd.DataFrame({"λ (nm)": range(300, 800, 50)})
    table["n"] = (1.2 + 0.3 / (1 - (100 / table["λ (nm)"]) ** 2)) ** 0.5
    result = fit_dispersion(
        table, [200, 400], resonances_nm=100, temperature_K=88, compressibility_per_Pa=2e-9
    )
    assert result.to_frame()["index"].tolist() == pytest.approx([1.6**0.5, 1.52**0.5])
    assert repr(result).endswith("at 2 wavelengths>")
    assert result.plot(Figure().subplots(), quantity="length").get_ylabel() == "Rayleigh length / m"
    with pytest.raises(InputError, match="not a number"):
        fit_dispersion(table, "green")


def test_any_headings_can_be_named(tmp_path):
    rows = "".join(f"{nm},{(1.2 + 0.3 / (1 - (100 / nm) ** 2)) ** 0.5:.9f}\n" for nm in range(300, 800, 50))
    german, other = tmp_path / "german.csv", tmp_path / "other.csv"
    german.write_text("Wellenlänge (nm),Brechzahl\n" + rows, encoding="utf-8")
    other.write_text("line,reading\n" + rows)
    assert "--column" in run(other).stderr
    assert results(other, "--column", "line=λ (nm)", "reading=n") == results(german)
