"""What we use of Snakemake's internals is still where it was. A failure here names what has moved."""

import json
import re
import sys
import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement
from workflow.projects import ROOT, call, write

from virialflow.pipeline.snakemake_internals import parsed_options

INTERNALS = ROOT / "src/virialflow/pipeline/snakemake_internals.py"
ADVICE = f"has moved in Snakemake {version('snakemake')}; mend {INTERNALS.name}"
# Each attribute that the file reaches from `workflow`, and those that it reaches in two steps.
USED = {
    *re.findall(r"\b(?:self\._)?workflow\.((?:\w+\.)*\w+)", INTERNALS.read_text().partition("\nimport")[2]),
    *(f"modifier.{name}" for name in re.findall(r"self\._modifier\.(\w+)", INTERNALS.read_text())),
    "persistence.params_changed",
}
SNAKEFILE = """
import json, operator
from virialflow.pipeline.snakemake_internals import Invocation
invocation = Invocation(workflow)
invocation.before_planning(lambda: invocation.make_due(["kept", "of no rule"]))

def exists(name):
    try:
        operator.attrgetter(name)(workflow)
    except AttributeError:
        return False
    return True

onstart:
    found = {name: exists(name) for name in %r}
    facts = [invocation.runs_jobs, invocation.is_local, invocation.is_target("all")]
    json.dump([found, [*facts, invocation.database_locks()]], open("seen.json", "w"))

rule all:
    input: "kept"

rule job:
    output: "{name}"
    log: "{name}.log"
    shell: "echo again > {output}; exit 1"
"""
FOLLOW = """
import io, json
from virialflow.pipeline.launch import RunProgress
from virialflow.pipeline.snakemake_internals import followed_by, run_snakemake
with followed_by(seen := RunProgress(io.StringIO())):
    run_snakemake(["all", "--cores=1", "--persistence-backend=db"])
json.dump([seen.total, list(seen.logs.values()), seen.failures[:1]], open("followed.json", "w"))
"""


@pytest.fixture(scope="module")
def probed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("probe")
    write(folder / "Snakefile", SNAKEFILE % sorted(USED))
    write(folder / "kept", "up to date, so that only `make_due` has its job run")
    screen = call([sys.executable, "-c", FOLLOW], folder)
    assert (folder / "seen.json").exists(), f"something in this traceback {ADVICE}\n{screen}"
    return [json.loads((folder / name).read_text()) for name in ("seen.json", "followed.json")]


def test_each_attribute_exists(probed):
    (found, _), _ = probed
    assert len(found) > 15
    missing = [name for name, exists in found.items() if not exists]
    assert not missing, f"workflow.{', workflow.'.join(missing)} {ADVICE}"


def test_the_settings_and_the_locks_mean_what_they_did(probed):
    (_, facts), _ = probed
    assert facts == [True, True, True, ["input kept", "output kept"]], f"one of these {ADVICE}"


def test_the_log_tells_of_the_jobs(probed):
    assert probed[1] == [2, ["kept"], ["the job job failed; see kept.log"]], f"an event of the log {ADVICE}"


def test_the_options_are_understood(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plain, dry = parsed_options([]), parsed_options(["-n", "-c2", "-d", "there"])
    assert (plain.lacks_cores, plain.wants_log, plain.is_dry_run) == (True, False, False), ADVICE
    assert (dry.lacks_cores, dry.wants_log, dry.directory.name) == (False, True, "there"), ADVICE


def test_no_other_file_uses_them_and_the_version_is_bounded():
    sources = [*ROOT.glob("src/**/*.py"), *ROOT.glob("workflow/rules/*.smk"), ROOT / "workflow/Snakefile"]
    use = re.compile(r"^\s*(from|import) snakemake\b|(?<![\w/])workflow\.(?!md|rst)\w", re.MULTILINE)
    assert [path for path in sources if use.search(path.read_text())] == [INTERNALS]
    wanted = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    (bounds,) = [one.specifier for one in wanted if one.name == "snakemake"]
    assert version("snakemake") in bounds
    assert "99" not in bounds
