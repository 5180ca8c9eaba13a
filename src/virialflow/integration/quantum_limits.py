"""Where a classical or a first-order coefficient fails. The measure is the first correction to B(T)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.constants import hbar

from virialflow.effects.entries import EFFECTS
from virialflow.effects.integrands import ROTATION, TRANSLATION, pressure_terms, principal_axes
from virialflow.errors import listed
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.pair import ResolvedPair
from virialflow.integration.schedule import Request
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule
from virialflow.potentials.base import OrientedPair
from virialflow.potentials.probing import energies_of, size_of

# The largest share of B(T) that the first correction may have, before a coefficient is in doubt
CLASSICAL_B = 0.05
CLASSICAL_OTHERS = 0.15  # no model knows C or an electromagnetic coefficient better
FIRST_ORDER = 0.3  # the second order is then some per cent
CLASSICAL_ROTATION = 0.15  # of ħ²/2IkT, which is about the error of the Kerr effect's orientational terms
EXCHANGE_WAVELENGTH = 2.5  # in σ, of the reduced mass: exchange is then about 0.1 % of helium's B
ROUND_ENOUGH = 1.5  # the scatter of U at σ over the orientations, in ε; 0.8 for hydrogen
_GRID = Grid(4, 16)  # enough to compare with a limit


def quantum_caveat(pair: ResolvedPair, requests: Sequence[Request]) -> str | None:
    """Return a sentence on the gravest neglect of quantum effects in some requests, if there is any."""
    from virialflow.integration.quantum import all_orders  # which loads Numba

    coldest: dict[str, float] = {}
    for request in requests:
        coldest[request.effect] = min(coldest.get(request.effect, math.inf), request.temperatures().min())
    pressure = {e: t for e, t in coldest.items() if EFFECTS[e].terms is pressure_terms}
    system = pair.system
    is_exact = all_orders.is_nearly_spherical(pair)

    def exceeds(temperature_K: float, limit: float) -> bool:
        return _first_order_share(pair, temperature_K, limit) > limit

    if pressure:
        at = min(pressure.values())
        if not system.quantum and exceeds(at, CLASSICAL_B):
            return (
                f"at {at:g} K the classical B(T) is off by more than {CLASSICAL_B:.0%}, unless a fit has "
                "absorbed that; include quantum effects (--quantum)"
            )
        if system.quantum and not is_exact and exceeds(at, FIRST_ORDER):
            return f"at {at:g} K the quantum correction is too large for its first order to suffice"
        if system.quantum and is_exact and _anisotropy(pair) > ROUND_ENOUGH:
            return "the quantum B(T) assumes that hydrogen is nearly round, but this potential is far from it"
        if system.quantum and _needs_spin(pair, at):
            return f"at {at:g} K exchange matters, but is included only for an atom with a nuclear_spin"

    failing, rotational_K = {}, max(map(_rotational_temperature, pair.molecules))
    for effect, at in coldest.items():
        is_corrected = system.quantum and is_exact and EFFECTS[effect].molecules == 3
        limit = 2 * FIRST_ORDER if is_corrected else CLASSICAL_OTHERS
        if effect not in pressure and (
            (effect == "kerr" and rotational_K > CLASSICAL_ROTATION * at) or exceeds(at, limit)
        ):
            failing[EFFECTS[effect].symbol] = at
    if not failing:
        return None
    symbols = listed(failing)
    advice = "take them as rough values" if len(failing) > 1 else "take it as a rough value"
    return f"at {min(failing.values()):g} K quantum effects matter, and are not fully in {symbols}; {advice}"


def _first_order_share(pair: ResolvedPair, temperature_K: float, limit: float) -> float:
    """Return the correction over B or the covolume; or, without integrating, a bound below the limit."""
    from virialflow.integration.quantum import all_orders  # which loads Numba

    sigma, epsilon = size_of(pair.potential, pair.molecules)
    quantum_K = all_orders.kinetic_constant(pair.molecules) / sigma**2
    if not pair.is_spherical:
        quantum_K += sum(map(_rotational_temperature, pair.molecules)) / 2
    if (bound := quantum_K / temperature_K * (4 + 6 * epsilon / temperature_K)) < limit:
        return bound
    quantum = replace(pair, system=replace(pair.system, quantum=True, composition=()))
    (values,) = engine_for(quantum, [Request("pressure", temperature_K)], by_term=True).evaluate(_GRID)
    terms = dict(zip(values.names, values.values[0].tolist(), strict=True))
    first = terms.get(TRANSLATION, 0.0) + terms.get(ROTATION, 0.0)
    return float(abs(first) / max(abs(terms["classical"]), units.covolume(sigma)))


@lru_cache(maxsize=64)
def _rotational_temperature(molecule: Molecule) -> float:
    """Return the mean of ħ²/2Ik over the axes about which a molecule turns."""
    moments = np.array([moment for moment, _, _ in principal_axes(molecule)])
    return float(np.mean(hbar**2 / (2 * units.ENERGY * moments))) if moments.size else 0.0


def _anisotropy(pair: ResolvedPair) -> float:
    if pair.is_spherical:
        return 0.0
    sigma, epsilon = size_of(pair.potential, pair.molecules)
    sample = OrientedPair.at_random(pair.molecules, 200)
    scatter = energies_of(pair.potential, sample, np.full((1, sample.count), sigma)).std()
    return float(scatter) / max(epsilon, 1.0)


def _needs_spin(pair: ResolvedPair, temperature_K: float) -> bool:
    from virialflow.integration.quantum import all_orders  # which loads Numba

    first, second = pair.molecules
    wavelength = math.sqrt(4 * math.pi * all_orders.kinetic_constant(pair.molecules) / temperature_K)
    return first == second and first.nuclear_spin is None and wavelength > EXCHANGE_WAVELENGTH * pair.sigma_nm
