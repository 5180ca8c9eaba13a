"""Hohls's fast path against that of the first release, each in a process of its own, turn by turn."""

import json
import os
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.timing import Line, require_agreement, speedup

ROOT, RELEASE = Path(__file__).parents[1], "7f1ec42"
WORKS = ("B(T) of argon", "Five effects of CO₂", "Five effects of SO₂")
_PROGRAM = """
import itertools, json, sys, timeit
import numpy as np
from virialflow import Parameters, load_gas
try:
    from virialflow.pairs import Request, System, integrate
except ImportError:  # the release
    from virialflow.integration.control import Request, System, integrate

five, steps, results = ("pressure", "dielectric", "refractivity", "kerr", "scattering"), itertools.count(), []
for gas, (r0, epsilon, *shape), effects, repeats in (
    ("Ar", (0.34, 120), five[:1], 300),
    ("CO2", (0.42, 186, 0.215), five, 100),
    ("SO2", (0.388, 210, 0.12, 0.1386), five, 8),
):
    system = System(load_gas(f"{sys.argv[1]}/molecules/{gas}", measurements=False).molecule)
    requests = [Request(effect, np.linspace(250, 500, 10)) for effect in effects]
    def run():
        return integrate(system, Parameters(r0, epsilon + 1e-9 * next(steps), *shape), requests)
    values = [result.value[0] for result in run()]
    results.append((min(timeit.repeat(run, number=1, repeat=repeats)), values))
print(json.dumps(results))
"""


def fast_path_against_the_release() -> list[Line]:
    """Ten temperatures of a new set with error control, on one core, for the release's molecules."""
    with TemporaryDirectory() as release:
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True
        ).stdout
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(release, filter="data")

        def run(root: str | Path) -> list[tuple[float, list[float]]]:
            environment = os.environ | {"PYTHONPATH": f"{root}/src", "NUMBA_NUM_THREADS": "1"}
            command = [sys.executable, "-c", _PROGRAM, release]
            return json.loads(
                subprocess.run(command, env=environment, check=True, capture_output=True).stdout
            )

        rounds = [(run(ROOT), run(release)) for _ in range(3)]
    lines = []
    for index, work in enumerate(WORKS):
        require_agreement(np.divide(*(side[index][1] for side in rounds[0])), 1.0, 1e-4)
        ours, theirs = (min(sides[side][index][0] for sides in rounds) for side in (0, 1))
        lines.append(speedup(f"{work} against the first release", ours, theirs, 1))
    return lines
