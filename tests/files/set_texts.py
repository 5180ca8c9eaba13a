"""What the tests of sets, and of the files that they name, share."""

import numpy as np

from virialflow.effects.system import System
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate
from virialflow.potentials.analytic import LennardJones
from virialflow.sets import ParameterSet

MIE = "potential: {form: mie, sigma: 0.34, epsilon_K: 120}\n"
LJ = LennardJones(0.34, 120)
R_NM = np.linspace(0.25, 2.0, 176)


def rows(*columns, separator=","):
    return "".join(separator.join(f"{x:.12g}" for x in row) + "\n" for row in zip(*columns, strict=True))


def values(molecule, parameters, effects, tolerance=1e-4):
    results = integrate(
        System(molecule),
        ParameterSet.of(parameters),
        [Request(effect, [300]) for effect in effects],
        tolerance,
    )
    return np.concatenate([one.value for one in results])
