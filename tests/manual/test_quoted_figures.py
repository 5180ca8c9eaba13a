"""The README, the tutorials and the stored catalogue give the numbers that the package gives."""

import csv
import io
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import virialflow as vf
from virialflow.cli.main import main
from virialflow.files.catalogue import read_catalogue
from virialflow.files.folders import default_gases, shipped
from virialflow.files.shipped import shipped_judgements
from virialflow.fitting.atoms_constants import FROM_PRESSURE, blind_predictions, blind_summary
from virialflow.fitting.counts import Counts

ROOT = Path(__file__).parents[2]
README = " ".join((ROOT / "README.md").read_text("utf-8").split())


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def printed(command):
    result = CliRunner().invoke(main, shlex.split(command.replace("\\\n", ""))[1:])
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_readme_has_the_counts_of_the_report():
    judged = shipped_judgements()
    counts, of_pressure = Counts.of(judged), Counts.of([one for one in judged if one.effect == "pressure"])
    for phrase in (
        f"{len(shipped())} gases come with it",
        f"For the {len(default_gases())} gases of `make run`, `best` explains {counts.explained} measured",
        f"in {counts.contradictory} more the measurements contradict each other",
        f"predicts {counts.predicted_electromagnetic} electromagnetic",
        f"explains it for {of_pressure.explained} gases",
    ):
        assert phrase in README


def test_the_readme_has_the_figures_of_the_blind_predictions():
    summary = blind_summary()
    assert f"[{summary.pairs} electromagnetic coefficients]" in README
    assert f"median of {100 * summary.median_miss:.0f} %, and {summary.within_two} lie within two" in README
    from_pressure = [one for one in blind_predictions() if one.basis == FROM_PRESSURE]
    worst = max(from_pressure, key=lambda one: one.miss_in_uncertainties)
    assert worst.effect == "dielectric"
    assert f"The worst case, B_ε of {worst.gas}," in README
    shown = [one.miss for one in from_pressure if one.gas == "CH3OCH3"]  # which the manual calls typical
    assert shown == pytest.approx([summary.median_miss] * 2, abs=0.05)


def test_the_gas_that_is_built_from_its_name(monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    command, table = blocks("from-a-name.md", "sh")[1], blocks("from-a-name.md", "text")[1]
    rows = csv.DictReader(io.StringIO(printed(f"{command} --tolerance 0.05 --format csv")))  # for speed
    for row, line in zip(rows, table.splitlines()[3:], strict=True):
        value, uncertainty = map(float, line.split()[1:3])
        assert float(row["value"]) == pytest.approx(value, abs=0.06 * uncertainty)
        assert float(row["uncertainty"]) == pytest.approx(uncertainty, rel=0.05)


def test_the_worked_budget():
    def larger_sources(table):
        """Every row but those of no weight, whose digits differ between platforms."""
        return [line.split() for line in table.strip().splitlines() if not line.endswith(" 0.0")]

    commands, tables = blocks("budget.md", "sh"), blocks("budget.md", "text")
    assert len(commands) == 2
    for command, table in zip(commands, tables, strict=True):
        assert larger_sources(printed(command).split("\n\n")[1]) == larger_sources(table)


@pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
@pytest.mark.parametrize("gas", ["Ar", "CO"])  # one with the set `reference`, and one with `atoms`
def test_the_stored_catalogue_is_current(gas):
    table = read_catalogue(ROOT / "docs" / "catalogue.csv")
    stored = [row for row in table if (row.gas, row.temperature_K) == (gas, 300)]
    results = vf.compute(vf.Species(gas, "best"), 300, wavelength_nm=632.8, tolerance=3e-3)
    assert [row.effect for row in stored] == list(results)
    for row, result in zip(stored, results.values(), strict=True):
        assert row.set == result.set
        assert row.value == pytest.approx(result.value[0], abs=0.1 * row.uncertainty)
        assert row.uncertainty == pytest.approx(result.uncertainty[0], rel=0.06)
