"""The workflow beside that of the first release, in one run: its time, its memory and its results.

    python -m benchmarks.workflow [GAS ...]

It needs a clone with its history. Every run starts from clean, on two cores, with no kernel compiled.
"""

import compileall
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from benchmarks.processes import Cost, run_command
from benchmarks.timing import Line, duration
from virialflow import load_gas
from virialflow.potentials.hohls import LABORATORY_TOLERANCE

RELEASE = "7f1ec42"
ROOT = Path(__file__).resolve().parents[1]
EFFECTS = ("pressure", "dielectric", "refractivity", "kerr", "scattering")
TOLERANCE = 1e-4  # of each run
NEGLIGIBLE = 0.05  # of a fitted value's uncertainty
GIGABYTE = 1e9


def against_the_release(gases: Sequence[str] = ()) -> list[Line]:
    """The released work by the release and by this code, and then the default work of this code."""
    with tempfile.TemporaryDirectory() as folder:
        scratch, release = Path(folder), Path(folder, "release")
        release.mkdir()
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x"], cwd=release, input=archive.stdout, check=True)
        config = f"gases: [{', '.join(gases)}]\n" if gases else ""
        old = _run(release, release, config, scratch / "old")
        same = _run(ROOT, release, f"{config}extra_sets: []", scratch / "same")
        whole = _run(ROOT, ROOT, config, scratch / "whole")
        agreement = compare(scratch / "old/results", scratch / "same/results")
    most = max(same.most_bytes, whole.most_bytes)
    memory = f"{old.most_bytes / 1e6:.0f} MB in the release"
    return [
        _ratio("The released work, as a share of the release's time", same, old, 0.5),
        _ratio("Every gas, set and prediction, as a share of the same", whole, old, 1.0),
        Line("The largest job", f"{most / 1e6:.0f} MB", "≤ 1 GB", most <= GIGABYTE, memory),
        *agreement,
    ]


def _run(code: Path, data: Path, config: str, project: Path) -> Cost:
    """Run the code of one checkout on the gases of another."""
    compileall.compile_dir(code / "src", quiet=1)
    shutil.copytree(data / "molecules", project / "molecules")
    (project / "config").mkdir()
    (project / "config/config.yaml").write_text(config, encoding="utf-8")
    environment = {"PYTHONPATH": str(code / "src"), "NUMBA_CACHE_DIR": str(project / "kernels")}
    return run_command("run", "--cores", "2", folder=project, **environment)


def _ratio(work: str, ours: Cost, released: Cost, target: float) -> Line:
    ratio = ours.seconds / released.seconds
    times = f"{duration(ours.seconds)} against {duration(released.seconds)}"
    cpu = f"CPU {duration(ours.cpu_seconds)} against {duration(released.cpu_seconds)}"
    return Line(work, f"{ratio:.2f}", f"≤ {target:g}", ratio <= target, f"{times}; {cpu}")


def compare(old: Path, new: Path) -> list[Line]:
    """Compare the files, the verdicts and the coefficients of two folders of results."""
    files = [path.relative_to(old) for path in old.rglob("[!.]*.*")]
    missing = [str(file) for file in files if not (new / file).exists()]
    verdicts = _joined(old, new, ["summary.csv"], ["gas", "set", "effect"])
    changed = verdicts[(verdicts.verdict == "explained") != (verdicts.verdict_new == "explained")]
    tables = [str(file) for file in files if file.suffix == ".csv" and file.stem in EFFECTS]
    rows = _joined(old, new, tables, ["gas", "set", "effect", "term", "temperature_K", "wavelength_nm"])
    rows = rows[rows.value.notna()]
    size = rows.value.abs().groupby([rows.gas, rows.set, rows.effect]).transform("max")
    rows["difference"] = (rows.value_new - rows.value).abs().fillna(float("inf"))
    rows["relative"] = rows.difference / size
    laboratory = [
        (gas, name)
        for gas in set(rows.gas)
        for name, one in load_gas(old.parent / "molecules" / gas, measurements=False).parameter_sets.items()
        if one.shape_frame == "laboratory"
    ]
    in_laboratory = pd.MultiIndex.from_frame(rows[["gas", "set"]]).isin(laboratory)
    is_fitted = rows.set.isin(["pressure", "joint"])
    fitted = rows[is_fitted & (rows.term == "total")].copy()
    fitted["share"] = (fitted.difference / fitted.uncertainty.fillna(0)).where(
        fitted.relative > 2 * TOLERANCE, 0
    )
    return [
        Line(
            "Files that are missing",
            f"{len(missing)} of {len(files)}",
            "0",
            not missing,
            ", ".join(missing[:5]),
        ),
        Line(
            "Effects that became or ceased to be explained",
            f"{len(changed)} of {len(verdicts)}",
            "0",
            changed.empty,
            _names(changed),
        ),
        _worst(
            "Published sets: the largest change of a term, over the curve's size",
            rows[~is_fitted & ~in_laboratory],
            "relative",
            2 * TOLERANCE,
        ),
        _worst(
            "The same, in the laboratory frame", rows[in_laboratory], "relative", 2 * LABORATORY_TOLERANCE
        ),
        _worst(
            "Fitted sets: the largest change beyond that, over the uncertainty", fitted, "share", NEGLIGIBLE
        ),
    ]


def _joined(old: Path, new: Path, files: Sequence[str], keys: list[str]) -> pd.DataFrame:
    before, after = (pd.concat(pd.read_csv(folder / file) for file in files) for folder in (old, new))
    return before.merge(after, "left", keys, suffixes=("", "_new"))


def _worst(work: str, rows: pd.DataFrame, column: str, limit: float) -> Line:
    worst, beyond = rows[column].max(), rows[rows[column] > limit].sort_values(column, ascending=False)
    return Line(work, f"{worst:.1e}", f"≤ {limit:g}", beyond.empty, _names(beyond) or f"{len(rows):,} values")


def _names(rows: pd.DataFrame) -> str:
    return ", ".join(list(dict.fromkeys(rows.gas + " " + rows.set + " " + rows.effect))[:5])


if __name__ == "__main__":
    for line in against_the_release(sys.argv[1:]):
        print(*line, sep=" | ")
