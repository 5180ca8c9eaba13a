"""The workflow as a module of another, and as snakedeploy writes it."""

import shutil

import pytest
from workflow.projects import LIGHT, NEON, ROOT, SNAKEMAKE, call, jobs, make_project, write

from virialflow.errors import InputError, VirialflowWarning
from virialflow.files.folders import default_gases
from virialflow.pipeline.project import load_module

MODULE = f"""
configfile: "config/config.yaml"
module virialflow:
    snakefile: {str(ROOT / "workflow/Snakefile")!r}
"""
PARENT = f"""{MODULE}
    config: config | {{"gases": ["NO"]}}
    prefix: "gas work"
use rule * from virialflow as vf_*
shell.prefix("set -eu; ")
rule mine:
    default_target: True
    input: rules.vf_all.input
    output: "copy.html"
    shell: "cp {{input[0]:q}} {{output}}"
"""


def test_a_module_takes_its_config_and_its_prefix(tmp_path):
    config = f"{LIGHT}samples: [a, b]\ngases: [Xe]\nper_gas: {{'NO': {{measurements: {{files: lab.csv}}}}}}"
    make_project(tmp_path, config)
    write(tmp_path / "gas work/lab.csv", NEON)
    write(tmp_path / "Snakefile", PARENT)
    assert "vf_fit NO" in jobs(call(SNAKEMAKE, tmp_path))
    assert "lab.csv" in (tmp_path / "gas work/results/NO/residuals.csv").read_text()
    assert "neon" in (tmp_path / "copy.html").read_text()
    assert not (tmp_path / "results").exists()
    assert jobs(call([*SNAKEMAKE, "--dry-run", "vf_predictions"], tmp_path)) == {"vf_predict NO", "vf_gather"}


def test_a_deployed_copy_takes_the_bundled_gases(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    write(tmp_path / "workflow/Snakefile", f"{MODULE}    config: config\nuse rule * from virialflow\n")
    planned = jobs(call([*SNAKEMAKE, "--dry-run"], tmp_path))
    assert {job.split()[1] for job in planned if job.startswith("figures")} == set(default_gases())
    assert len(default_gases()) == 24


def test_slips_in_a_config_that_snakemake_has_read_are_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(
        VirialflowWarning, match="gasses: virialflow does not read this key; did you mean 'gases'"
    ):
        load_module({"gasses": ["Ar"], "samples": None}, tmp_path)
    with pytest.raises(InputError, match="config, gases: was read as False; put a name such as NO in quotes"):
        load_module({"gases": [False]}, tmp_path)
    with pytest.raises(InputError, match="did you mean 'starts'"):
        load_module({"fit": {"strats": 3}}, tmp_path)
