"""Small projects, and the real workflow run on them."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from virialflow.files.folders import bundled

ROOT = Path(__file__).resolve().parents[2]
QUICK = "effects: [pressure]\nfit: {starts: 2, tolerance: 1e-3}\ncurves: {points: 4}\n"
LIGHT = f"extra_sets: []\n{QUICK}"
RUN = [sys.executable, "-m", "virialflow", "run", "--cores", "2"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]
# Root writes anywhere, unless it gives that right up.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] * (os.geteuid() == 0)
NEON = "T,B,u(B)\n100,-5.0,0.5\n150,4.0,0.4\n200,8.0,0.3\n300,11.4,0.3\n400,12.8,0.3\n"


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def make_project(folder: Path, config: str = LIGHT, gases: tuple[str, ...] = ("NO",)) -> Path:
    """Write a project whose own gases are all neon, by other names."""
    write(folder / "config/config.yaml", config)
    for gas in gases:
        write(folder / "molecules" / gas / "measurements.csv", NEON)
        shutil.copy(bundled("molecules") / "Ne/molecule.yaml", folder / "molecules" / gas)
    return folder


def copy_repository(folder: Path) -> Path:
    """Copy what a package is built from. Numba's cache comes along, and stays valid."""
    for name in ("src", "config", "molecules", "workflow"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", "Snakefile", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def call(command: list[str], folder: Path, status: int = 0, **environment: str) -> str:
    """Run a command, check its exit status, and return all that it put on the screen."""
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=540,
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def wait_until(condition, seconds: float = 300) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


@contextmanager
def replaced(path: Path, text: str | None):
    """Put an old file with some text in a path's place, or none. Afterwards the path is as it was."""
    aside = path.with_name(f".{path.name}.aside")
    if path.exists():
        path.rename(aside)
    try:
        if text is not None:
            os.utime(write(path, text), (1e9, 1e9))
        yield
    finally:
        path.unlink(missing_ok=True)
        if aside.exists():
            aside.rename(path)


def appended(path: Path, text: str):
    return replaced(path, (path.read_text() if path.exists() else "") + text)


def jobs(screen: str) -> set[str]:
    """Return the jobs that Snakemake listed, as `rule` or `rule gas`, without the targets."""
    listed = set()
    for rule, details in re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", screen, re.MULTILINE):
        if "    output: " in details:
            gas = re.search(r"wildcards: gas=([^,\n]+)", details)
            listed.add(f"{rule} {gas[1]}" if gas else rule)
    return listed


def stages(gas: str, first: str = "fit") -> set[str]:
    """Return the jobs of a gas from one stage on."""
    order = ["fit", "prune", "effect", "figures"]
    return {f"{rule} {gas}" for rule in order[order.index(first) :]}


def contents(folder: Path) -> dict[str, bytes]:
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
