"""One project with every part: further sets, predictions, a pair, a mixture, and the optional analyses."""

import csv
import json
import re

import numpy as np
import pytest
from workflow.projects import QUICK, RUN, appended, call, jobs, make_project, stages, write

CONFIG = f"""{QUICK}
gases: [NO]
per_gas: {{NO: {{sets: {{my mie: sets/mie.yaml, curve: sets/curve.yaml}}}}}}
pairs: [{{gases: [NO, X], data: "data/B 12.csv", sets: pressure, points: 2}}]
mixtures: [{{gases: {{NO: 0.3, X: 0.7}}, sets: pressure, points: 2, temperature_range_K: [200, 300]}}]
global_fits: [fits/both gases.yaml]
analyses:
  dispersion: {{my argon: {{file: data/n.csv, arguments: [--resonance, 106.6]}}}}
  partition: {{ladder: {{file: data/levels.csv, arguments: [-T, 300]}}}}
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The folder after a default run, and what that put on the screen."""
    folder = make_project(tmp_path_factory.mktemp("all"), CONFIG, gases=("NO", "X"))
    write(folder / "data/B 12.csv", "T,B,u(B)\n200,8.0,0.3\n300,11.4,0.3\n")
    write(folder / "data/n.csv", "wavelength (nm),n\n400,1.2346\n500,1.2312\n600,1.2295\n650,1.2289\n")
    write(folder / "data/levels.csv", "energy (cm-1),degeneracy\n0,1\n208.51044,1\n9000,1\n")
    write(
        folder / "sets/mie.yaml", "potential: {form: mie, sigma: 0.3, epsilon_K: 30}\nfit: [sigma, epsilon_K]"
    )
    write(folder / "sets/curve.yaml", "potential: {form: table, file: curve.csv}")
    curve = [
        f"{r:.4f},{140 * ((0.275 / r) ** 12 - (0.275 / r) ** 6):.8g}\n" for r in np.arange(0.17, 1.5, 0.004)
    ]
    write(folder / "sets/curve.csv", "".join(["R (nm),V (K)\n", *curve]))
    sets = "{../molecules/NO: ../sets/mie.yaml, ../molecules/X: ../sets/mie.yaml}"
    write(folder / "fits/both gases.yaml", f"gases: {sets}\nfit: [sigma, epsilon_K]\noptions: {{starts: 1}}")
    return folder, call(RUN, folder)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_screen_is_short_and_ends_with_the_report(project):
    first, *warnings, last = project[1].splitlines()
    assert first.startswith("Running")
    assert len(warnings) == len(set(warnings)) <= 13
    assert last.endswith("Open results/report.html.")


def test_a_global_fit_has_a_job_for_each_gas_that_is_left_out(project):
    folder = project[0]
    whole, *refits = rows(folder / "results/global_fits/both gases/parameters.csv")
    assert [row["left_out"] for row in refits] == ["NO", "X"]
    for refit in refits:  # the two gases are the same, so either gives what both do
        assert float(refit["sigma"]) == pytest.approx(float(whole["sigma"]), rel=1e-3)
    assert "Global fit: both gases" in (folder / "results/report.html").read_text()
    with appended(folder / "fits/both gases.yaml", "\n# edited"):
        screen = call([*RUN, "--dry-run", "--verbose"], folder)
    assert jobs(screen) == {"global_fit", "global_refit", "global_report", "gather"}
    assert screen.count("rule global_refit:") == 2


def test_a_default_run_has_every_set_the_predictions_the_pair_and_the_mixture(project):
    results = project[0] / "results"
    assert {row["set"] for row in rows(results / "NO/pressure.csv")} >= {
        "pressure",
        "extended",
        "my mie",
        "curve",
    }
    verdicts = {row["set"]: row["verdict"] for row in rows(results / "summary.csv")}
    assert verdicts["my mie"] == "explained"  # its starting values are far off
    assert (results / "NO/predictions.json").exists()
    assert "NO with X" in (results / "report.html").read_text()
    (pair,) = rows(results / "pairs/NO-X/k12.csv")
    assert abs(float(pair["k12"])) < 0.03  # both gases are neon
    mixed = [row for row in rows(results / "mixtures/NO-X/coefficients.csv") if row["effect"] == "pressure"]
    assert [float(row["value"]) for row in mixed] == pytest.approx([8.0, 11.4], abs=0.5)


def test_analyses_join_the_report_and_an_older_table_of_a_set_or_an_analysis_reruns_its_jobs(project):
    folder, results = project[0], project[0] / "results"
    plain = (results / "report.html").read_text()
    files = [
        "partition/section.json",
        "own/dispersion/my argon/section.json",
        "own/partition/ladder/functions.csv",
    ]
    call([*RUN, *(f"results/analyses/{file}" for file in files)], folder, VIRIALFLOW_FORK="0")
    assert jobs(call([*RUN, "--verbose"], folder, VIRIALFLOW_FORK="0")) == {"gather"}
    page = (results / "report.html").read_text()
    for file in files[:2]:
        title = json.loads((results / "analyses" / file).read_text())["title"]
        assert title in page
        assert title not in plain
    assert str(folder) not in page
    (row,) = rows(results / "analyses" / files[2])
    assert abs(float(row["Q"]) - 1.36788) < 1e-4  # 1 + 1/e, for the second level lies at kT
    (line,) = call(RUN, folder).splitlines()
    assert line.startswith("Nothing to be done")

    with appended(folder / "sets/curve.csv", "1.6,0\n"), appended(folder / "data/n.csv", "700,1.2285\n"):
        screen = call([*RUN, "analyses", "--dry-run"], folder)
    assert jobs(screen) == {*stages("NO"), "predict NO", "pair", "mixture", "own_analysis", "paper", "gather"}
    (gathered,) = re.findall(r"rule gather:\n    input: (.*)", screen)
    assert gathered.count("results/analyses/") == 4
