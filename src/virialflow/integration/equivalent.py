"""The stand-in for a potential that has no combining rule with another: Hohls's, with the same B(T)."""

from functools import lru_cache

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.system import System
from virialflow.integration.integrator import Grid, Integrator, Request
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule
from virialflow.potentials.base import Potential
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.probing import size_of

MATCHED_K = np.geomspace(250.0, 600.0, 6)
_GRID = Grid(10, 68)


@lru_cache(maxsize=64)
def equivalent_potential(molecule: Molecule, potential: Potential) -> HohlsPotential:
    """Return the 12–6 potential, with the molecule's multipoles, that best matches a potential's B(T)."""
    if isinstance(potential, HohlsPotential):
        return potential
    from scipy.optimize import least_squares

    integrator = Integrator(System(molecule), [Request("pressure", MATCHED_K)], _GRID)
    target, (sigma, epsilon) = integrator.totals(potential)[0], size_of(potential, (molecule, molecule))
    scale = np.abs(target) + units.covolume(sigma)
    ends = np.log([[0.7 * sigma, 0.2], [1.5 * sigma, 5000.0]])

    def residuals(logarithms: Array) -> Array:
        return np.asarray((integrator.totals(HohlsPotential(*np.exp(logarithms)))[0] - target) / scale)

    def jacobian(logarithms: Array) -> Array:
        slopes = integrator.totals(HohlsPotential(*np.exp(logarithms)), ["r0_nm", "epsilon_K"])[1]
        return np.asarray(slopes * np.exp(logarithms) / scale[:, None])

    start = np.log([sigma, min(max(epsilon, 1.0), 1000.0)])
    best = least_squares(
        residuals, start, jacobian, tuple(ends), ftol=1e-14, xtol=1e-14, gtol=1e-14, max_nfev=60
    )
    return HohlsPotential(*np.exp(best.x).tolist())
