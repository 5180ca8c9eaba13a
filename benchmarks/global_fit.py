"""How the time of a global fit grows with the number of gases."""

import time

import numpy as np

import virialflow as vf
from benchmarks.timing import Line, duration
from virialflow.files.gases import load_molecule
from virialflow.gas_data import Gas, Measurement

COUNTS = (4, 40)
TEMPERATURES_K = np.geomspace(150, 700, 12)
EXPONENT, UNCERTAINTY = 15.0, 0.1


def _gases(count: int) -> list[vf.Species]:
    """Return spheres with noisy B(T). Each has a σ and an ε of its own, and all have one exponent."""
    generator, argon, species = np.random.default_rng(count), load_molecule("Ar"), []
    start = vf.ParameterSet(vf.Mie(0.35, 150.0, 13.0), fit=["sigma", "epsilon_K"])
    for index in range(count):
        truth = vf.Mie(generator.uniform(0.33, 0.38), generator.uniform(120, 200), EXPONENT)
        exact = vf.compute(vf.Species(Gas("bare", argon), truth), TEMPERATURES_K, "pressure")[
            "pressure"
        ].value
        noisy = zip(TEMPERATURES_K.tolist(), generator.normal(exact, UNCERTAINTY).tolist(), strict=True)
        rows = tuple(Measurement("pressure", kelvin, value, UNCERTAINTY) for kelvin, value in noisy)
        species.append(vf.Species(Gas(f"gas{index}", argon, rows), start))
    return species


def _cpu_time(species: list[vf.Species]) -> float:
    started = time.process_time()
    exponent = vf.fit_global(species, ["repulsion_exponent"]).estimates[0]
    seconds = time.process_time() - started
    assert abs(exponent.value - EXPONENT) < 4 * (exponent.standard_error or 0), "the fit went astray"
    return seconds


def global_fit_scaling() -> list[Line]:
    """The whole fit, with its starts and its profile, for ten times the gases."""
    few, many = map(_gases, COUNTS)
    small, large = (min(_cpu_time(species) for _ in range(2)) for species in (few, many))
    detail = f"{duration(small)} for {COUNTS[0]} gases and {duration(large)} for {COUNTS[1]}, of CPU time"
    # The number of steps differs a little from one set of gases to another. Quadratic growth would give 100.
    return [
        Line(
            "Ten times the gases in a global fit",
            f"{large / small:.1f} ×",
            "≤ 13 ×",
            large <= 13 * small,
            detail,
        )
    ]
