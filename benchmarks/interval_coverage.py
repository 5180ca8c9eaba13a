"""How often the 68 % and 95 % intervals hold the truth, on synthetic data, and how well their widths match.

    python -m benchmarks.interval_coverage [TRIALS]

The file is not called coverage.py, which Numba would import in place of the package of that name.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from virialflow.effects.system import System
from virialflow.errors import held_warnings
from virialflow.files.gases import load_molecule
from virialflow.files.writing import table_text
from virialflow.fitting.bands import coefficient_bands
from virialflow.fitting.options import FitOptions, Scan
from virialflow.fitting.propagation import ONE_SIGMA
from virialflow.fitting.results import FittedSet
from virialflow.fitting.set_table import EXTENDED, SET_TABLE
from virialflow.fitting.stages import fit
from virialflow.gas_data import Gas, Measurement
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule
from virialflow.pairs import integrate
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import ParameterSet

TRUTH = {"Ar": HohlsPotential(0.3405, 119.8), "N2": HohlsPotential(0.372, 85.0, 0.33)}
LEVELS = np.array([ONE_SIGMA, 0.95])
B_T, B_EPSILON = (
    Request("pressure", np.geomspace(80, 800, 20)),
    Request("dielectric", np.linspace(200, 400, 8)),
)
PRECISE = ((B_T, 0.02, 5e-4), (B_EPSILON, 0.0, 5e-3))  # with the uncertainty: a constant and a share
ORDINARY = ((B_T, 0.3, 5e-3), (B_EPSILON, 0.15, 0.05))  # for `extended`, whose allowances hide finer data
PREDICTED = Request("refractivity", [300.0])


class Coverage(NamedTuple):
    """Of one kind of interval, at each level."""

    share: np.ndarray  # of the trials in which it held the truth
    width_needed: np.ndarray  # the root-mean-square miss over the one that it implies: 1 if it is right


def measure(molecule: Molecule, truth: ParameterSet, generator: np.random.Generator) -> Gas:
    """Return a gas with noisy measurements. The noise includes what the set allows for its model."""
    allowances, rows = {one.effect: one for one in ParameterSet.of(truth).allowances}, []
    for request, constant, share in ORDINARY if allowances else PRECISE:
        (exact,) = integrate(System(molecule), truth, [request], 1e-5)
        for temperature, value in zip(exact.temperatures_K.tolist(), exact.value.tolist(), strict=True):
            stated, allowed = constant + share * abs(value), allowances.get(request.effect)
            noise = np.hypot(stated, allowed.absolute + allowed.relative * abs(value) if allowed else 0)
            rows.append(Measurement(request.effect, temperature, generator.normal(value, noise), stated))
    return Gas(molecule.formula, molecule, tuple(rows))


def misses(gas: Gas, fitted: FittedSet, truth: ParameterSet) -> Iterator[tuple[str, np.ndarray]]:
    """Yield, for each kind of interval and each level, the miss as a share of the reach on that side."""
    factors = np.array([fitted.covariance.coverage_factor(level) for level in LEVELS])
    for estimate in fitted.estimates:
        miss = truth.values[estimate.name] - estimate.value
        ends = np.array([estimate.interval_68, estimate.interval_95])[:, int(miss > 0)]
        yield f"{estimate.name}, standard error", abs(miss) / (factors * (estimate.standard_error or np.inf))
        yield f"{estimate.name}, profile", abs(miss) / (np.abs(ends - estimate.value) + 1e-12)
    (band,) = coefficient_bands(fitted, gas, [PREDICTED])
    miss = integrate(System(gas.molecule), truth, [PREDICTED], 1e-5)[0].value[0] - band.value[0]
    reaches = abs((band.high if miss > 0 else band.low)[0] - band.value[0]), factors[1] * band.uncertainty[0]
    yield "B_R at 300 K, band", abs(miss) / np.array(reaches)


def coverage(name: str, trials: int, sets: Sequence[str]) -> dict[tuple[str, str], Coverage]:
    """Fit noisy data sets. For `extended`, each has a truth of its own, drawn from the priors."""
    molecule, generator, truth = (
        load_molecule(name),
        np.random.default_rng(1997),
        ParameterSet.of(TRUTH[name]),
    )
    one_candidate = {
        key: Scan(value, value, 1) for key, value in truth.values.items() if value not in (0, 12)
    }
    options, shares = (
        FitOptions(starts=3, scan={} if "extended" in sets else one_candidate),
        defaultdict(list),
    )
    for _ in range(trials):
        if "extended" in sets:
            model = SET_TABLE[EXTENDED].model(Gas(name, molecule))
            drawn = {
                key: generator.normal(prior.mean, prior.deviation) for key, prior in model.priors.items()
            }
            drawn["repulsion_exponent"] = max(drawn["repulsion_exponent"], 9.0)
            truth = replace(model.start, potential=TRUTH[name]).with_values(drawn)
        with held_warnings():
            gas = measure(molecule, truth, generator)
            for fitted in fit(gas, options, sets).sets.values():
                for interval, share in misses(gas, fitted, truth):
                    shares[fitted.name, interval].append(share)
    return {
        key: Coverage(
            np.mean(np.less_equal(own, 1), 0), np.sqrt(np.mean(np.square(own), 0)) * ndtri((1 + LEVELS) / 2)
        )
        for key, own in shares.items()
    }


def main(trials: int = 150) -> None:
    """Print the coverage of every interval, for an atom and for a linear molecule."""
    errors = 100 * np.sqrt(LEVELS * (1 - LEVELS) / trials)
    print(f"{trials} trials; the sampling errors are {errors[0]:.1f} and {errors[1]:.1f} points")
    for name, sets in (("Ar", ["joint"]), ("Ar", ["extended"]), ("N2", ["joint"])):
        rows = [
            {
                "gas": name,
                "set": fitted,
                "interval": interval,
                "68.3 %": 100 * shares[0],
                "95 %": 100 * shares[1],
            }
            | {"width needed": widths[1]}
            for (fitted, interval), (shares, widths) in coverage(name, trials, sets).items()
        ]
        print(table_text(rows), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
