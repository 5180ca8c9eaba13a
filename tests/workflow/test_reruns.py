"""What reruns after a change. Plain `snakemake` runs in a copy of the repository, whose source is edited."""

import csv
import re
import shutil
import sys
import zipfile
from contextlib import ExitStack

import pytest
from workflow.projects import (
    LIGHT,
    NEON,
    SNAKEMAKE,
    appended,
    call,
    contents,
    copy_repository,
    jobs,
    make_project,
    replaced,
    stages,
    write,
)

from virialflow.digests import with_imports

GASES = ["--config", "gases=[NO,Ne]"]


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = make_project(copy_repository(tmp_path_factory.mktemp("clone")))
    assert jobs(snakemake(folder)) == {"kernel", "resolved_config", "gather", *stages("NO"), *stages("Ne")}
    return folder


def snakemake(folder, *arguments):
    return call([*SNAKEMAKE, *arguments, *GASES], folder, PYTHONPATH=str(folder / "src"))


def test_the_results_hold_both_gases_and_no_path_of_the_machine(clone):
    rows = list(csv.DictReader((clone / "results/summary.csv").read_text().splitlines()))
    assert {("NO", "pressure"), ("Ne", "joint")} <= {(row["gas"], row["set"]) for row in rows}
    assert "gases: ['NO', Ne]" in (clone / "results/config.yaml").read_text()
    for path in (clone / "results").rglob("*.*"):
        assert str(clone).encode() not in path.read_bytes(), path


def test_a_newer_file_and_unrelated_source_rerun_nothing_and_a_template_only_the_page(clone):
    (clone / "molecules/NO/measurements.csv").touch()
    source = clone / "src/virialflow"
    with (
        appended(source / "isotherms/command.py", "#\n"),
        appended(source / "report/templates/page.css", "\n"),
    ):
        assert jobs(snakemake(clone, "--dry-run")) == {"gather"}


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        (
            {"molecules/NO/measurements.csv": "500,13.4,0.3\n", "molecules/sources.csv": "a,b\n"},
            {*stages("NO"), "figures Ne"},
        ),
        (
            {"molecules/Ne/molecule.yaml": "# corrected\n", "molecules/NO/measurements-more.csv": NEON},
            stages("NO") | stages("Ne"),
        ),
        (
            {"molecules/Ne/measurements.csv": None, "src/virialflow/report/effect_figure.py": "#\n"},
            {*stages("Ne"), "figures NO"},
        ),
        (
            {"config/config.yaml": "per_gas: {NO: {fit: {prune_on: [kerr]}}, Ne: {curves: {points: 5}}}"},
            {"resolved_config", *stages("NO", "prune"), *stages("Ne", "effect")},
        ),
        ({"src/virialflow/fitting/descent.py": "# edited\n"}, stages("NO") | stages("Ne")),
        ({"src/virialflow/integration/kernel.py": "# edited\n"}, {"kernel", *stages("NO"), *stages("Ne")}),
    ],
)
def test_an_older_file_with_other_content_reruns_what_depends_on_it(clone, edits, expected):
    with ExitStack() as changes:
        for file, text in edits.items():
            changes.enter_context(
                replaced(clone / file, None) if text is None else appended(clone / file, text)
            )
        assert jobs(snakemake(clone, "--dry-run")) == {*expected, "gather"}


def test_a_dry_run_sees_a_changed_result_and_changes_nothing(clone):
    with appended(clone / "results/NO/parameters.csv", "edited\n"):
        before = contents(clone / ".snakemake/virialflow"), contents(clone / "results")
        screen = snakemake(clone, "--dry-run")
        assert (contents(clone / ".snakemake/virialflow"), contents(clone / "results")) == before
    assert jobs(screen) == {*stages("NO", "prune"), "gather"}
    assert "results/NO/parameters.csv: changed or removed" in screen
    assert jobs(snakemake(clone, "--dry-run")) == set()


def test_the_list_of_changed_params_holds_only_those(clone):
    def listed():
        return set(re.findall(r"^results/\S+", snakemake(clone, "--list-params-changes"), re.MULTILINE))

    assert listed() == set()
    with appended(clone / "config/config.yaml", "per_gas: {Ne: {curves: {points: 5}}}"):
        assert listed() == {"results/config.yaml", "results/Ne/pressure.csv", "results/Ne/pressure.json"}


def test_the_target_thesis_reruns_no_gas(clone):
    wanted = jobs(snakemake(clone, "thesis", "--dry-run"))
    assert {job for job in wanted if not job.startswith("thesis_values")} == {"thesis_report", "gather"}


def test_an_overwritten_fit_is_kept_but_not_used_and_a_deleted_figure_is_drawn_again(clone):
    before = contents(clone / "results")
    shutil.copy(clone / "results/Ne/fit.json", clone / "results/NO")
    (clone / "results/Ne/figures/pressure.pdf").unlink()
    write(clone / "results/thesis/index.html", "an old page")  # which is linked, but not made again
    screen = snakemake(clone)
    assert jobs(screen) == {*stages("NO", "prune"), "figures Ne", "gather"}
    assert "warning: results/NO/fit.json: not made by this workflow" in screen
    after = contents(clone / "results")
    assert b'href="thesis/index.html"' in after.pop("report.html")
    del before["report.html"]
    assert after == before | {"NO/fit.kept.json": before["Ne/fit.json"], "thesis/index.html": b"an old page"}


def test_the_digests_miss_no_module_that_a_job_imports(tmp_path):
    modules = (
        "pipeline/config.py",
        "pipeline/gas_report.py",
        "pipeline/gather.py",
        "thesis/calculation.py",
    )
    names = [module.removesuffix(".py").replace("/", ".") for module in modules]
    code = f"import sys, {', '.join(f'virialflow.{name}' for name in names)}; virialflow.potentials.forms()"
    loaded = re.findall(
        r"virialflow\.(\S+)", call([sys.executable, "-c", f"{code}; print(*sys.modules)"], tmp_path)
    )
    hashed = {path.removesuffix(".py").removesuffix("/__init__") for path in with_imports(*modules)}
    assert {name.replace(".", "/") for name in loaded} - hashed == {"_released"}
    assert {"files/units.py", "files/molecules/building.py"} <= set(with_imports("thesis/calculation.py"))


def test_snakemakes_own_report(clone):
    snakemake(clone, "--report", "report.zip")
    with zipfile.ZipFile(clone / "report.zip") as archive:
        page = archive.read("report/report.html").decode()
        assert sum(name.endswith(".png") for name in archive.namelist()) >= 2
    for text in ('"Overview"', '"Parameters"', '"Figures"', "fitted sets", "term by term"):
        assert text in page


def test_a_bad_config_is_one_plain_line(clone):
    with appended(clone / "config/config.yaml", "efects: [kerr]"):
        screen = call(SNAKEMAKE, clone, status=2, PYTHONPATH=str(clone / "src"))
    line = LIGHT.count("\n") + 1
    assert screen.endswith(f"line {line}, efects: unknown key 'efects'; did you mean 'effects'?\n")
    assert "Traceback" not in screen
