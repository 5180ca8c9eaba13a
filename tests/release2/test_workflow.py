"""The second release's project, rules, targets and result files."""

import re
import subprocess
import sys

from release2.program import assert_files, assert_rows, recorded, table_in

RESULTS = recorded("results")
RULES = {
    *("all", "kernel", "further_kernels", "resolved_config", "fit", "prune", "effect", "figures", "gather"),
    *("pair", "mixture", "predictions", "predict", "analyses", "paper"),
    *("thesis", "thesis_values", "thesis_report"),
}
PLANNED_FILES = [
    *("linear/third_pressure.csv", "linear/predictions.json", "heavy/fit.json"),
    *("pairs/sphere-linear/k12.csv", "mixtures/air/coefficients.csv", "mixtures/three/coefficients.csv"),
]


def run(*arguments):
    command = [sys.executable, "-m", "virialflow", "run", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=540)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_every_target_is_planned_with_every_new_key():
    plan = run(
        *("all", "predictions", "analyses", "thesis", "--dry-run", "--forceall"),
        *("--configfile", "config/every-key.yaml"),
    )
    assert set(re.findall(r"rule (\w+):", plan)) >= RULES
    assert [name for name in PLANNED_FILES if f"results/{name}" not in plan] == []


def test_the_stored_project_gives_its_files_and_numbers(project):
    """Its pair has a fitted k₁₂, which follows the uncertainties of both gases."""
    run("--cores", "1")

    assert_files(project / "results", RESULTS["files"])
    for name, rows in RESULTS["rows"].items():
        assert_rows(table_in(project / "results" / name), rows)
