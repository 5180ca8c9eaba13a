"""The third virial coefficient and the exact quantum B(T), in CPU time on one core."""

import time
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from benchmarks.timing import Line, within
from virialflow.effects.system import System
from virialflow.errors import held_warnings
from virialflow.files.gases import load_gas
from virialflow.fitting.stages import fit
from virialflow.integration.chunks import using_threads
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.integration.third.convergence import third_virials
from virialflow.pairs import integrate, resolve_pair, resolve_pairs
from virialflow.potentials.hohls import HohlsPotential

AIR = {"N2": 0.7808, "O2": 0.2095, "Ar": 0.0093, "CO2": 0.0004}


def _cpu_time(work: Callable[[], object], repeats: int) -> float:
    """Return the least of some runs, after one that compiles and imports."""
    times = []
    with using_threads(1), held_warnings():
        for _ in range(repeats + 1):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
    return min(times[1:])


def _third(name: str, temperatures_K: list[float], target_s: float, repeats: int) -> Line:
    gas, request = load_gas(name), Request("third_pressure", temperatures_K)
    results = []
    seconds = _cpu_time(
        lambda: results.extend(integrate(System(gas.molecule), gas.parameter_sets["reference"], [request])),
        repeats,
    )
    error = (results[0].error / np.abs(results[0].value)).max()
    where = f"{temperatures_K[0]:g} K" if len(temperatures_K) == 1 else f"{len(temperatures_K)} temperatures"
    return within(f"C of {name} at {where}", seconds, target_s, f"estimated error {error:.1e}")


def third_virial() -> Iterator[Line]:
    """Time C of an atom, of molecules and of air."""
    yield _third("Ar", [273.15], 0.02, 10)
    yield _third("Ar", np.linspace(150, 700, 100).tolist(), 2.0, 3)
    yield _third("N2", [300.0], 2.0, 2)
    yield _third("CO2", [300.0], 2.0, 1)
    gases = [load_gas(name) for name in AIR]
    sets = [gas.parameter_sets.get("reference", HohlsPotential(0.345, 115, 0.1)) for gas in gases]
    molecules = [gas.molecule for gas in gases]
    seconds = _cpu_time(
        lambda: third_virials(resolve_pairs(molecules, sets), 320.0, fractions=list(AIR.values())), 2
    )
    yield within("All 20 C of air at 320 K", seconds, 3.0)


def exact_quantum() -> Iterator[Line]:
    """Time B(T) of new parameters for hydrogen, and the whole fits of helium and hydrogen."""
    request, steps = Request("pressure", np.geomspace(14, 450, 173)), count()
    system = System(load_gas("H2").molecule, quantum=True)

    def evaluate():
        pair = resolve_pair(system, HohlsPotential(0.296 + 1e-6 * next(steps), 36.7, 0.1))
        return engine_for(pair, [request]).totals(Grid(12, 24, 9))

    seconds = _cpu_time(evaluate, 100)
    yield within("Quantum B of H2 from 14 to 450 K, new parameters", seconds, 0.003)
    for gas in map(load_gas, ("He", "H2")):
        yield within(f"The whole fit of {gas.molecule.formula}", _cpu_time(lambda gas=gas: fit(gas), 1), 5.0)


if __name__ == "__main__":
    for line in (*third_virial(), *exact_quantum()):
        print(line.work, line.figure, line.detail, sep=" | ")
