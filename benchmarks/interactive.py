"""The waits that a user of the library meets, and how they grow with the work."""

import itertools
import re
import tempfile
import tracemalloc
import warnings
from collections.abc import Callable
from dataclasses import replace

import numba
import numpy as np

from benchmarks import partition
from benchmarks.baselines import CO2, CO2_SET, SO2, SO2_SET, TEMPERATURES
from benchmarks.processes import run_command
from benchmarks.timing import (
    Line,
    best_time,
    best_times,
    duration,
    growth,
    require_agreement,
    speedup,
    within,
)
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.files.gases import load_gas
from virialflow.fitting import pruning
from virialflow.fitting.options import FitOptions, Scan
from virialflow.fitting.problems import problem_of
from virialflow.fitting.pruning import on_grid
from virialflow.fitting.rows import select_rows
from virialflow.fitting.stages import fit
from virialflow.integration import chunks, kernel
from virialflow.integration.chunks import using_threads
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate


def vectorisation() -> list[Line]:
    """Count the exponentials that the compiler made for whole vectors; only they shift lanes by 52 bits."""
    integrate(CO2, CO2_SET, [Request("pressure", 300)])
    (signature,) = kernel.integrate.signatures
    options = {name: value for name, value in kernel.integrate.targetoptions.items() if name != "nopython"}
    uncached = numba.njit(signature, **options)(kernel.integrate.py_func)
    widths = [
        int(n) for n in re.findall(r"shl (?:\w+ )*<(\d+) x i64>.*i64 52", uncached.inspect_llvm(signature))
    ]
    figure = f"{max(widths, default=1)} lanes"
    return [
        Line("Width of the kernel's exponential", figure, "≥ 2 lanes", bool(widths), "from its LLVM code")
    ]


def new_parameters() -> list[Line]:
    """SO₂'s five effects with error control, on two threads and on one."""
    requests, steps = [Request(effect, TEMPERATURES) for effect in FIVE_EFFECTS], itertools.count()

    def run(threads: int, epsilon_K: float = 0) -> list[np.ndarray]:
        parameters = replace(SO2_SET, epsilon_K=epsilon_K or SO2_SET.epsilon_K + 0.01 * next(steps))
        with using_threads(threads):
            return [result.value for result in integrate(SO2, parameters, requests)]

    require_agreement(run(2, 210), run(1, 210), 0)
    one, two = best_times(lambda: run(1), lambda: run(2), rounds=30)
    return [
        within("SO₂, five effects at 10 temperatures, new parameters", two, 0.05, "two threads"),
        speedup("Two threads against one, the same work", two, one, 1.7),
    ]


def _scan(epsilon_K: Scan) -> Callable[[], object]:
    gas = load_gas("CO2")
    ranges = {"d1": Scan(0.18, 0.23, 0.001), "r0_nm": Scan(0.39, 0.41, 0.005), "epsilon_K": epsilon_K}
    options = FitOptions(candidates="scan", scan=ranges)
    _, objective, space = problem_of(gas, "joint", select_rows(gas, options), options)

    def run() -> object:
        candidates = pruning.evaluated(objective, on_grid("CO2", space, options.scan))
        return pruning.Pruning(objective, ["dielectric"], weighted=False)(candidates)

    return run


def fits() -> list[Line]:
    """The scan of the thesis's Appendix C.1, and the whole fit of the slowest gas, with its intervals."""
    scan = best_time(_scan(Scan(186, 196, 1)), 3)
    chunks.forget()
    with warnings.catch_warnings(action="ignore"):
        slowest = best_time(lambda: fit(load_gas("SO2")), 1)
    return [
        within("The 2,805-candidate scan of CO₂, with pruning", scan, 2),
        within("Fit and prune for SO₂, the slowest gas", slowest, 20, "two threads"),
    ]


def _cost(work: Callable[[], object], repeats: int) -> tuple[float, float]:
    """Return the time and the peak of memory."""
    seconds = best_time(work, repeats)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def scaling() -> list[Line]:
    """Time and memory for ten times the temperatures and the candidates."""
    draws = itertools.count()

    def curve(count: int) -> Callable[[], object]:
        def run() -> object:  # new temperatures each time, so that their layout is not kept
            temperatures = np.linspace(250, 500 + 1e-3 * next(draws), count)
            return integrate(SO2, SO2_SET, [Request("pressure", temperatures)])

        return run

    few, some, many = (_cost(curve(count), 10) for count in (20, 200, 2000))
    ratio, times = many[0] / few[0], f"{duration(many[0])} against {duration(few[0])}"
    return [
        Line("B(T) of SO₂ at 2,000 temperatures against 20", f"{ratio:.2f} ×", "≤ 2 ×", ratio <= 2, times),
        growth("temperatures", some, many),
        growth("candidates", _cost(_scan(Scan(186, 196, 10)), 5), _cost(_scan(Scan(186, 195.5, 0.5)), 3)),
    ]


def partition_sums() -> list[Line]:
    """A million levels at 100 temperatures."""
    measured = partition.measure()
    detail = f"{measured['speedup']:.0f} × plain NumPy"
    return [within("Partition sums of a million levels at 100 temperatures", measured["seconds"], 1, detail)]


def repeated_calls() -> list[Line]:
    """The CPU time of whole commands: with an empty cache, and then again."""
    lines = []
    for command in (
        "state air --set best -T 20C -p 1atm",
        "compute SO2 --set best -T 300",
        "state CH4=0.9,C2H6=0.06,N2=0.04 --set best -T 300 -p 5MPa",
    ):
        with tempfile.TemporaryDirectory() as cache:
            first, *again = (
                run_command(*command.split(), VIRIALFLOW_CACHE=cache).cpu_seconds for _ in range(3)
            )
        lines.append(
            within(f"virialflow {command}, repeated", min(again), 1.5, f"at first {duration(first)}")
        )
    return lines
