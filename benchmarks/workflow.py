"""The time and the memory of the default workflow."""

import compileall
import shutil
import tempfile
from pathlib import Path

import virialflow
from benchmarks.processes import run_command
from benchmarks.timing import Line, duration, within
from virialflow.files.folders import bundled


def default_run() -> list[Line]:
    """The default gases with every set and prediction, from clean, on two cores, with no kernel compiled."""
    compileall.compile_dir(Path(virialflow.__file__).parent, quiet=1)  # as an installation does
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder)
        shutil.copytree(bundled("molecules"), project / "molecules")
        (project / "config").mkdir()
        (project / "config/config.yaml").touch()
        caches = {"NUMBA_CACHE_DIR": str(project / "kernels"), "VIRIALFLOW_CACHE": str(project / "cache")}
        cost = run_command("run", "--cores", "2", folder=project, **caches)
    return [
        within("The default workflow", cost.seconds, 200, f"{duration(cost.cpu_seconds)} of CPU time"),
        Line("Its largest job", f"{cost.most_bytes / 1e6:.0f} MB", "≤ 1000 MB", cost.most_bytes <= 1e9),
    ]
