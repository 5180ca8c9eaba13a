"""The package as a user installs it: outside the checkout, read-only, in paths with spaces and accents."""

import csv
import os
import re
import shutil
import sys
import sysconfig
import venv

import pytest
from workflow.projects import AS_A_USER, ROOT, call, contents, copy_repository, jobs, stages, write


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    return copy_repository(tmp_path_factory.mktemp("source") / "le dépôt")


@pytest.fixture(scope="module")
def from_wheel(repository):
    call([sys.executable, "-m", "build", "--no-isolation", "--outdir", "../dist"], repository)
    (wheel,) = repository.parent.glob("dist/*.whl")
    return install(str(wheel), repository.parent / "mon répertoire")


def install(requirement, folder):
    """Install into a new environment, which borrows its dependencies from this one."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    write(packages / "borrowed.pth", sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", "--no-cache-dir"]
    call([str(folder / "bin/python"), "-m", "pip", "install", *options, requirement], folder)
    return folder


def shell(script, environment, folder):
    path = f"{environment / 'bin'}{os.pathsep}{os.defpath}"
    settings = {"PATH": path, "PYTHONPATH": "", "XDG_CACHE_HOME": str(folder / "cache")}
    return call([*AS_A_USER, "bash", "-euo", "pipefail", "-c", script], folder, **settings)


def installed_files(environment):
    (package,) = environment.glob("lib/*/site-packages/virialflow")
    return {name: content for name, content in contents(package).items() if "__pycache__" not in name}


def test_the_tutorial_on_a_read_only_wheel(from_wheel, tmp_path):
    if AS_A_USER and not shutil.which("setpriv"):
        pytest.skip("nothing is read-only to root")
    blocks = re.findall(r"```bash\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    folder = tmp_path / "données d'été"
    folder.mkdir()
    before = contents(from_wheel / "lib")
    call(["chmod", "-R", "a-w", str(from_wheel)], folder)
    try:
        screen = shell("".join(blocks), from_wheel, folder)
    finally:
        call(["chmod", "-R", "u+w", str(from_wheel)], folder)
    assert contents(from_wheel / "lib") == before
    assert len(list(folder.glob("cache/numba/**/kernel.integrate*.nbc"))) == 1  # compiled once, for all jobs
    assert str(ROOT) not in screen
    assert [
        line for line in screen.splitlines() if "warning" in line.lower() and "determined" not in line
    ] == []

    results = folder / "my-gases/results"
    fitted, *_ = csv.DictReader((results / "CO/parameters.csv").read_text().splitlines())
    assert float(fitted["r0_nm"]) == pytest.approx(0.376, rel=0.04)  # the textbook Lennard-Jones values
    assert float(fitted["epsilon_K"]) == pytest.approx(100.2, rel=0.06)
    assert "carbon monoxide" in (results / "report.html").read_text()
    assert not [name for name, content in contents(results).items() if b"/site-packages" in content]


def test_pip_installs_the_same_from_git(repository, from_wheel, tmp_path):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        call([*git, *arguments], repository)
    environment = install(f"git+{repository.as_uri()}", tmp_path / "très bien")
    assert installed_files(environment) == installed_files(from_wheel)
    script = "virialflow init new; cd new; virialflow check; virialflow run -n --config 'gases=[O2,Ar]'"
    planned = jobs(shell(script, environment, tmp_path))
    each = {job for gas in ("O2", "Ar") for job in (*stages(gas), f"predict {gas}")}
    assert planned == {"kernel", "further_kernels", "resolved_config", *each, "gather"}
