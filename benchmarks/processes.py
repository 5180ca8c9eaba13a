"""Whole processes: one command, and the workflow's growth."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import Line, growth, within
from virialflow.files.folders import bundled


class Cost(NamedTuple):
    """Of a process and all its children."""

    seconds: float
    cpu_seconds: float
    most_bytes: float  # of any one process


# A child's peak of memory starts at its parent's, so a small process stands between this one and the command.
METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, "-m", "virialflow", *sys.argv[1:]], stdout=sys.stderr, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)
"""


def run_command(*arguments: str, folder: Path | None = None, **environment: str) -> Cost:
    """Run `virialflow` in a new process."""
    command = [sys.executable, "-c", METER, *arguments]
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"virialflow {' '.join(arguments)} failed:\n{done.stderr}")
    return Cost(*map(float, done.stdout.split()))


def _workflow(gases: dict[str, Path]) -> Cost:
    """Run a new project that holds copies of some gases."""
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch, "project")
        run_command("init", str(project))
        shutil.rmtree(project / "molecules")
        for name, folder in gases.items():
            shutil.copytree(folder, project / "molecules" / name)
        return run_command("run", "--cores", "2", folder=project)


def one_command() -> list[Line]:
    """From the interpreter's start to its exit."""
    command = "compute CO2 --set hohls-1 -T 300"
    return [
        within(f"virialflow {command}", min(run_command(*command.split()).seconds for _ in range(8)), 1.5)
    ]


def many_gases() -> list[Line]:
    """The CPU time and the largest process of the workflow, for one copy of neon and for ten."""
    one, ten = (_workflow({f"Ne{i}": bundled("molecules") / "Ne" for i in range(count)}) for count in (1, 10))
    return [growth("gases", one[1:], ten[1:])]
