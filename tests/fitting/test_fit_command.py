"""The stages through their files, and `virialflow fit`."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner
from fitting.synthetic import ARGON, gas_of, lennard_jones_b, rows_of
from matplotlib.figure import Figure

from virialflow.cli.main import main
from virialflow.effects.system import System
from virialflow.errors import InputError, held_warnings
from virialflow.files import fits
from virialflow.files.gases import load_gas
from virialflow.fitting.bands import coefficient_bands
from virialflow.fitting.options import FitOptions
from virialflow.fitting.stages import fit
from virialflow.integration.schedule import Request
from virialflow.pipeline.fit import run_fit, run_predict, run_prune
from virialflow.sets import PairParameters

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
OUTSIDE = Path(__file__).parents[3] / "shared" / "outside" / "tables"


def run(*words):
    return CliRunner().invoke(main, ["fit", *map(str, words)])


def test_the_stages_through_files_equal_one_call_and_repeat_exactly(tmp_path):
    gas, options = load_gas("C2H6"), FitOptions(starts=3)
    staged, direct = tmp_path / "staged", tmp_path / "direct"
    run_fit(gas, options, staged)
    run_prune(gas, options, staged)
    result = fit(gas, options)
    fits.write_results(direct, result)
    assert fits.read_fit(staged / fits.FIT) == result
    for name in (fits.FIT, fits.PARAMETERS, fits.CANDIDATES):
        assert (staged / name).read_bytes() == (direct / name).read_bytes()
    candidates = list(csv.DictReader(io.StringIO((staged / fits.CANDIDATES).read_text())))
    assert sum(row["kept"] == "true" for row in candidates) == len(result.front)
    assert all(row["reason"] for row in candidates if row["kept"] == "false")


@pytest.mark.parametrize("value", [-50.5, 50.5])
def test_the_first_stage_names_a_row_whose_sign_has_slipped(tmp_path, value):
    path = tmp_path / "lab.csv"
    rows = f"150,-200.7,2\n200,-116.9,1\n250,-75.7,1\n300,{value},1\n400,-22,1\n500,-8.1,1\n600,1.7,1\n"
    path.write_text("T (K),B (cm3/mol),u(B)\n" + rows)
    with held_warnings() as said:
        run_fit(load_gas("Kr", [path]), FitOptions(starts=2), tmp_path)
    assert any("check lab.csv, line 5, which has 50.5" in one for one in said) == (value > 0)
    assert any("B(T)" in one for one in said) == (value > 0)


def test_predictions_read_back_and_stale_or_damaged_files_are_refused(tmp_path):
    gas, options = load_gas("Ne"), FitOptions(starts=3)
    run_fit(gas, options, tmp_path)
    assert run_prune(gas, replace(options, prune_on=("refractivity",)), tmp_path).pruned_on == (
        "refractivity",
    )
    assert run_predict(gas, tmp_path) == fits.read_predictions(tmp_path / fits.PREDICTIONS) != ()
    with pytest.raises(InputError, match="options have changed"):
        run_prune(gas, replace(options, quantum=True), tmp_path)
    with pytest.raises(InputError, match="other measurements"):
        run_prune(replace(gas, measurements=gas.measurements[1:]), options, tmp_path)
    path = tmp_path / fits.FIT
    for text, complaint in (
        ("{", "not valid JSON"),
        ("[]", "format_version None"),
        ('{"format_version": 1}', "at gas"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=complaint):
            fits.read_fit(path)


def test_a_bare_file_is_fitted_in_the_units_given(tmp_path):
    path = tmp_path / "b.txt"
    rows = gas_of().measurements
    path.write_text(
        "".join(f"{r.temperature_K - 273.15} {r.value / 1e3} {r.uncertainty / 1e3}\n" for r in rows)
    )
    units = ("--temperature-unit", "C", "--value-unit", "dm3/mol")
    outcome = run("Ar", "--data", path, *units, "--format", "csv", "--output", tmp_path / "out")
    assert outcome.stdout == (tmp_path / "out" / fits.PARAMETERS).read_text()
    assert outcome.stdout.startswith("gas,set,r0_nm,epsilon_K,d1,d2,shape_frame,")
    pressure, joint = csv.DictReader(io.StringIO(outcome.stdout))
    assert (pressure["set"], joint["set"]) == ("pressure", "joint")
    assert float(pressure["epsilon_K"]) == pytest.approx(ARGON.epsilon_K, rel=1e-4)
    assert "no header" in outcome.stderr


def test_the_table_says_what_is_not_determined_and_what_is_fixed():
    outcome = run("HCl", "--fix", "r0=0.355", "--bound", "d1=0:0.4", "--starts", 3)
    lines = [line.split() for line in outcome.stdout.splitlines()]
    assert ["pressure", "r0_nm", "0.355", "fixed"] in lines
    (shape,) = (line for line in lines if line[:2] == ["pressure", "d1"])
    assert (shape[2][0], shape[-2:]) == ("(", ["not", "determined"])
    assert "not determined" in outcome.stderr


def test_k12_is_fitted_to_a_file_of_cross_coefficients(tmp_path):
    gases = load_gas("N2"), load_gas("CO2")
    pair = PairParameters(*(gas.parameter_sets["hohls-1"] for gas in gases), 0.04)
    rows = rows_of(System(*(gas.molecule for gas in gases)), pair, temperatures=[250, 300, 350])
    path = tmp_path / "b12.csv"
    lines = (f"{row.temperature_K},{row.value},0.5\n" for row in rows)
    path.write_text("T (K),B12 (cm3/mol),uncertainty\n" + "".join(lines))
    outcome = run("N2", "--with", "CO2", "--data", path, "--set", "hohls-1", "--format", "json")
    assert json.loads(outcome.stdout)[0]["k12"] == pytest.approx(0.04, abs=2e-4)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--fix", "r0"], "takes NAME=VALUE"),
        (["--bound", "d1=0:0.2"], "has no d1"),
        (["--exponent", "steep"], "a number or 'fitted'"),
        (["--exclude-source", "Nobody"], "unknown source"),
        (["--with", "N2"], "needs the measured B12"),
        (["--scan", "r0=0.3:0.4:0.01"], "check epsilon_K"),
    ],
)
def test_bad_input_exits_with_status_2(words, complaint):
    outcome = run("Ar", *words)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert complaint in outcome.stderr


def test_a_compilation_with_a_wild_row_gives_back_its_potential(tmp_path):
    temperatures = [*range(130, 700, 60), *range(150, 450, 50), 273, 273]
    exact = [lennard_jones_b(T, ARGON.r0_nm, ARGON.epsilon_K) for T in temperatures]
    values = [b + 0.3 * (-1) ** i + 25 * (i == 4) for i, b in enumerate(exact)]
    lines = (f"{T:10.5f} {b:10.5f}    1.00000\n" for T, b in zip(temperatures, values, strict=True))
    (tmp_path / "all.txt").write_text("".join(lines))
    outcome = run("Ar", "--data", tmp_path / "all.txt", "--robust", "--starts", 1, "--format", "json")
    fitted = json.loads(outcome.stdout)[0]
    assert (fitted["points"], fitted["r0_nm"]) == (18, pytest.approx(ARGON.r0_nm, abs=2e-3))


@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="needs other people's tables")
def test_a_compilation_from_many_laboratories_agrees_with_the_bundled_data():
    outcome = run(
        "N2", "--data", OUTSIDE / "allN2virialData.txt", "--robust", "--starts", 4, "--format", "json"
    )
    fitted = json.loads(outcome.stdout)[0]
    assert (fitted["points"], fitted["r0_nm"]) == (222, pytest.approx(0.3724, abs=2e-3))


def test_every_number_of_a_fit_of_format_1_is_read():
    path = Path(__file__).parents[1] / "release" / "project" / "results" / "Kr" / fits.FIT
    stored, result = json.loads(path.read_text()), fits.read_fit(path)
    assert stored.pop("format_version") == 1

    def assert_kept(old, new):
        if isinstance(old, dict):
            for key, value in old.items():
                assert_kept(
                    value,
                    new[key] if isinstance(new, dict) else getattr(new, key.replace("spread", "budget")),
                )
        elif isinstance(old, list):
            for pair in zip(old, new, strict=True):
                assert_kept(*pair)
        else:
            assert old == new

    assert_kept(stored, result)
    (band,) = coefficient_bands(result.pressure, load_gas("Kr"), [Request("pressure", [300])])
    assert 0 < band.uncertainty[0] < 1


def test_a_fit_shows_itself_briefly_as_a_table_and_as_a_figure():
    result = fit(gas_of(effects=("pressure", "dielectric")), FitOptions(starts=2))
    assert (
        max(len(repr(one)) for one in (load_gas("Ar"), result, result.joint, result.joint.estimate("r0_nm")))
        < 400
    )
    frame = result.to_frame().set_index(["set", "parameter"])
    assert frame.loc[("joint", "epsilon_K"), "value"] == result.joint.parameters.epsilon_K
    assert "epsilon_K" in result._repr_html_()
    temperatures, values = result.plot(Figure().subplots()).lines[0].get_data()
    assert values == pytest.approx(lennard_jones_b(temperatures, 0.3405, 119.8), abs=0.05)
    with pytest.raises(InputError, match="saw no kerr rows"):
        result.plot(Figure().subplots(), effect="kerr")
    assert result.joint.estimate("d1") is None
    with pytest.raises(InputError, match="did you mean 'epsilon_K'"):
        result.joint.estimate("epsilon")


def test_the_command_takes_units_and_draws_a_figure(tmp_path):
    outcome = run("Ne", "--set", "best", "--fix", "r0=2.75Å", "--plot", tmp_path / "fit.png")
    assert ["extended", "r0_nm", "0.275", "fixed"] in [line.split() for line in outcome.stdout.splitlines()]
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
