"""`virialflow compute` and `virialflow state`, and the Python interface."""

import csv
import io
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.shell_completion import ShellComplete
from click.testing import CliRunner

import virialflow as vf
from virialflow.cli.main import main
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.files.folders import bundled

STATIC_WATER = Path(__file__).parents[1] / "data" / "static-water.yaml"

API = Path(__file__).parents[2] / "docs" / "api.md"


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


def rows(line):
    result = run(f"{line} --format csv")
    assert result.exit_code == 0, result.output
    return list(csv.DictReader(io.StringIO(result.stdout)))


def numbers(line):
    return [float(row["value"]) for row in rows(line)]


def test_the_columns_and_the_five_effects():
    found = rows("compute CO2 --set hohls-1 -T 250 300")
    assert list(found[0])[:8] == [
        "gas",
        "set",
        "effect",
        "term",
        "temperature_K",
        "wavelength_nm",
        "value",
        "unit",
    ]
    assert [row["effect"] for row in found[::2]] == list(FIVE_EFFECTS)
    own = numbers("compute CO2 --r0 0.42 --epsilon 186 --shape 0.215 -T 250 300")
    assert own == [float(row["value"]) for row in found]


def test_terms_sum_to_the_total_in_a_mixture():
    total, *terms = numbers("compute N2 --with CO2 --set hohls-1 --fraction 0.2 -T 300 --effect kerr --terms")
    assert len(terms) > 3
    assert sum(terms) == pytest.approx(total)


def test_a_pair_is_symmetric_and_a_gas_with_itself_is_pure():
    own = "--r0 0.34 --epsilon 120"
    one = numbers(f"compute Ar {own} --with N2 --with-set hohls-1 -T 300")
    other = numbers(f"compute N2 --set hohls-1 --with Ar {own.replace('--', '--with-')} -T 300")
    assert one == pytest.approx(other, rel=1e-4)
    assert numbers(f"compute Ar --with Ar {own} -T 300") == pytest.approx(numbers(f"compute Ar {own} -T 300"))


def test_without_a_set_a_gas_is_fitted_and_the_choice_is_stated():
    result = run("compute Kr -T 300 --format json")
    found = json.loads(result.stdout)
    assert [row["set"] for row in found] == ["pressure", *["joint"] * 4]
    assert all(row["uncertainty"] > 0 for row in found)
    assert "'pressure' and 'joint' are used; the set 'best' is more accurate" in result.stderr


def test_effects_that_a_molecule_lacks_are_skipped_unless_named():
    result = run(f"compute {STATIC_WATER} --r0 0.29 --epsilon 200 -T 500 --format json")
    assert [row["effect"] for row in json.loads(result.stdout)] == ["pressure", "dielectric"]
    assert "left out refractivity, kerr, scattering" in result.stderr


def test_the_laboratory_frame_has_a_looser_tolerance_unless_one_is_given():
    line = "compute SO2 --set hohls-1 -T 400 --effect pressure"
    assert "the tolerance is 0.003" in run(line).stderr
    assert "the tolerance is" not in run(f"{line} --tolerance 0.01").stderr


def test_the_options_of_the_model_reach_the_engine():
    line = "compute Ne --r0 0.275 --epsilon 36 -T 100 --effect pressure dielectric"
    plain = numbers(line)
    assert numbers(f"{line} --quantum")[0] - plain[0] == pytest.approx(0.52, abs=0.02)
    assert numbers(f"{line} --exponent 18")[0] > plain[0] + 1
    assert 0 < numbers(f"{line} --max-order 6")[1] < plain[1]


def test_a_heat_capacity_table_replaces_the_molecules(tmp_path):
    (tmp_path / "cp.csv").write_text("T/K,Cp/R\n200,5\n400,5\n")
    gas, table = (
        "Ar --r0 0.34 --epsilon 120 -T 300",
        f"--heat-capacity {shlex.quote(str(tmp_path / 'cp.csv'))}",
    )
    line = f"compute {gas} --effect joule_thomson"
    assert numbers(f"{line} {table}")[0] == pytest.approx(numbers(line)[0] / 2)
    (sound,) = (row for row in rows(f"state {gas} -p 1 {table}") if row["quantity"] == "speed_of_sound")
    assert float(sound["value"]) == pytest.approx((1.25 * 8.314463 * 300 / 0.039948) ** 0.5)


def test_a_stale_fit_is_never_used_silently(fits, tmp_path):
    folder = shutil.copytree(bundled("molecules") / "N2", tmp_path / "N2")
    saved = f"--fit {shlex.quote(str(fits / 'N2'))} -T 300 --set pressure --effect pressure"
    line = f"compute {shlex.quote(str(folder))} {saved}"
    assert "fit" not in run(line).stderr
    assert "is a fit of N2, not of Ar" in run(f"compute Ar {saved}").stderr
    assert "another max_order or quantum" in run(f"{line} --quantum").stderr
    (folder / "measurements-egan-yang.csv").unlink()
    assert "other measurements" in run(line).stderr
    file = folder / "molecule.yaml"
    file.write_text(file.read_text().replace("2.36, 2.36, -4.72", "2.5, 2.5, -5.0"))
    assert "has changed since this fit" in run(line).stderr


def test_state_takes_units_and_measured_coefficients():
    result = run("state CO2 --set hohls-1 -T 300 -p 1bar 0.1MPa 1e5 --measured B=0+-1 --verbose")
    assert result.stdout.count("40.0907850") + result.stdout.count("40.090785 ") == 3  # p/RT


def test_a_plain_state_says_little():
    result = run("state Ar -T 300 -p 1e5")
    assert (result.exit_code, len(result.stderr.splitlines()) <= 2) == (0, True)


def test_names_units_and_ranges_as_people_type_them():
    usual = numbers("compute Ar --r0 0.34 --epsilon 120 -T 298.15 200 250 300 --effect pressure")
    assert numbers("compute argon --r0 3.4Å --epsilon 120K -T 25C 200:300:50 --effect pressure") == usual


def test_every_way_to_write_three_gases():
    rest = "--set reference -T 300 --effect pressure --k12 Ne-Kr=0.1"
    written = numbers(f"compute Ar=0.5,Ne=0.2,Kr=0.3 {rest}")
    assert numbers(f"compute Ar --with Ne Kr --fraction 0.2 0.3 {rest}") == written
    assert numbers(f"compute --with Ne --fraction 0.2 --with Kr Ar --fraction 0.3 {rest}") == written
    assert numbers(f"compute Ar=0.5,Ne=0.2,Kr=0.3 {rest.replace('0.1', '0')}") < written


def test_a_figure_is_written(tmp_path):
    line = f"compute Ar --r0 0.34 --epsilon 120 -T 200:400:50 --plot {shlex.quote(str(tmp_path))}/b"
    assert run(f"{line}.svg").exit_code == 0
    assert "measured" in (tmp_path / "b.svg").read_text()
    assert "must end in" in run(f"{line}.txt").stderr


def test_the_list_of_gases_and_their_completion():
    listed = {row["gas"]: row for row in rows("gases")}
    assert (listed["Ar"]["name"], listed["Ar"]["best"], listed["SO2"]["best"]) == (
        "argon",
        "reference",
        "extended",
    )
    assert "hohls-1" in listed["SO2"]["sets"].split()
    offered = ShellComplete(main, {}, "virialflow", "_").get_completions(["state"], "a")
    assert [item.value for item in offered] == ["Ar", "acetone", "air"]


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("compute CO2 --set hohls-1", "no temperature"),
        ("compute CO2 --set hohls-1 -T -5", "not between"),
        ("compute CO2 --set hohls-1 -T nan", "not between"),
        ("compute CO2 --set hols-1 -T 300", "did you mean 'hohls-1'"),
        ("compute CO2 --set hohls-1 -T 300 --effect ker", "did you mean 'kerr'"),
        ("compute CO2 --set hohls-1 --r0 0.4 --epsilon 190 -T 300", "either"),
        ("compute CO2 --r0 0.4 -T 300", "both"),
        ("compute CO2 --r0 0.4 --epsilon 190 --shape -.3 -T 300", "collapse"),
        ("compute CO2 --set hohls-1 -T 300 --wavelength -1", "wavelength"),
        ("compute CO2 --set hohls-1 -T 300 --exponent fitted", "only with the sets"),
        ("compute CO2 --set hohls-1 -T 5000 --effect acoustic", "tabulated from"),
        (f"compute {STATIC_WATER} --r0 0.29 --epsilon 200 -T 500 --effect kerr", "no optical polarizability"),
        ("compute CO2 --set hohls-1 -T 300 --k12 0.1", "need --with"),
        ("compute CO2 --with N2 --set hohls-1 -T 300 --fraction 20", "between 0 and 1"),
        ("compute CO2 --with N2 --set hohls-1 -T 300 --first", "mole fraction"),
        ("compute air --with Ar -T 300", "a mixture itself"),
        ("compute air --k12 N2-O2=0.01 --exponent 13 -T 300", "no option of one gas"),
        ("compute -T 300", "Name a gas"),
        ("compute Ar --set missing.yaml -T 300", "missing.yaml"),
        ("compute Ar --with Ne Kr --fraction 0.1 -T 300", "one mole fraction for each"),
        ("compute Ar --with Ne Kr --fraction 0.1 0.1 --k12 0.1 -T 300", "names of its two gases"),
        ("compute air --r0 0.3 --epsilon 100 -T 300", "is a mixture"),
        ("state CO2 --with N2 --set hohls-1 -T 300 -p 1bar", "mole fraction"),
        ("state CO2 --set hohls-1 -p 1bar", "no temperature"),
        ("state CO2 --set hohls-1 -T 300", "exactly one"),
        ("state CO2 --set hohls-1 -T 300 -p 1furlong", "furlong"),
        ("state CO2 --set hohls-1 -T 300 310 -p 1 2 3", "pair off"),
        ("state CO2 --set hohls-1 -T 300 --refractivity 1.0004", "n − 1"),
        ("state CO2 --set hohls-1 -T 300 -p 1bar --measured BR=1", "did you mean 'B_R'"),
        ("state CO2 --set hohls-1 -T 300 310 -p 1bar --measured B=-120", "one temperature"),
    ],
)
def test_bad_input(line, complaint):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert complaint in result.stderr


def test_nothing_needless_is_imported():
    script = """
import sys, virialflow
assert "numpy" not in sys.modules
import virialflow.pipeline.project
assert "numba" not in sys.modules
from virialflow.cli.main import main

main("compute CO2 --set hohls-1 -T 300".split(), standalone_mode=False)
assert not {"lmfit", "pandas", "matplotlib", "scipy.optimize"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_every_public_name_exists_and_is_documented():
    first_cells = re.findall(r"^\| (`.*?) \|", API.read_text().split("\n## ")[1], re.MULTILINE)
    assert sorted(re.findall(r"(?:^| )`(\w+)", " ".join(first_cells))) == vf.__all__
    assert vf.Parameters is vf.HohlsPotential
    assert [name for name in vf.__all__ if getattr(vf, name).__name__ != name] == ["Parameters"]
    assert not hasattr(vf, "integrate")


@pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
def test_the_examples_of_the_manual_print_what_it_says(capsys):
    code = "\n".join(re.findall(r"```python\n(.*?)```", API.read_text(), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)
