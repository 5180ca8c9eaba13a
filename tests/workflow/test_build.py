"""Gases that the workflow builds from their structure."""

import csv
import re
from pathlib import Path

import pytest
from workflow.projects import LIGHT, NEON, ROOT, RUN, call, jobs, stages, write

from virialflow.errors import InputError
from virialflow.pipeline.project import check_project, load_project


def test_a_built_gas_runs_like_any_other_and_its_stages_are_kept(tmp_path):
    pytest.importorskip("pyscf")
    write(tmp_path / "lab.csv", NEON)
    config = f"{LIGHT}per_gas: {{my neon: {{measurements: {{files: lab.csv}}}}}}\n"
    write(tmp_path / "config/config.yaml", config + "build: {my neon: '[Ne]'}")
    assert jobs(call([*RUN, "--verbose"], tmp_path)) >= {"build my neon", *stages("my neon"), "gather"}
    residuals = csv.DictReader((tmp_path / "results/my neon/residuals.csv").read_text().splitlines())
    used = {(row["place"].partition(",")[0], row["used"]) for row in residuals}
    assert used == {("lab.csv", "true"), ("measurements-estimated.csv", "false")}
    fitted, *_ = csv.DictReader((tmp_path / "results/my neon/parameters.csv").read_text().splitlines())
    assert float(fitted["r0_nm"]) == pytest.approx(0.275, rel=0.05)
    assert jobs(call([*RUN, "--dry-run"], tmp_path)) == set()
    assert list(tmp_path.glob(".snakemake/virialflow/stages/*"))  # where Snakemake deletes nothing


def test_on_a_cluster_each_gas_is_a_job_with_the_threads_and_memory_of_the_profile(tmp_path):
    write(tmp_path / "a.xyz", "1\n\nAr 0 0 0\n")
    write(tmp_path / "config/config.yaml", "build: {A: a.xyz, B: 'FS(F)(F)F'}\npairs: [{gases: [A, B]}]")
    profile = ["--profile", str(ROOT / "workflow/profiles/slurm")]
    screen = call([*RUN[:-2], *profile, "--executor=local", "--dry-run", "--printshellcmds"], tmp_path)
    assert {"build A", "build B", "pair"} <= jobs(screen)
    assert re.search(r"--output results/built/B --threads=8 --memory=6000 .* -- 'FS\(F\)\(F\)F'", screen)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("mine: neon", "line 1, build.mine: molecules/mine exists; build the gas under another name"),
        ("a/b: neon", "cannot name a folder"),
        ("A: {gas: neon, arguments: [--threads=4]}", "use --set-threads build=N"),
        ("A: {name: neon}", "unknown key 'name'"),
    ],
)
def test_a_bad_entry_is_refused_before_any_job(entry, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("molecules/mine").mkdir(parents=True)
    write(Path("config/config.yaml"), f"build: {{{entry}}}")
    with pytest.raises(InputError, match=re.escape(message)):
        load_project()


def test_check_names_a_missing_geometry(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (fault,) = check_project(load_project(overrides={"build": {"A": "a.xyz", "B": "neon"}}))
    assert str(fault).startswith("a.xyz: no such file")
