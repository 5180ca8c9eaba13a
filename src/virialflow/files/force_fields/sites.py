"""What the readers of force fields do alike to their sites. Lengths are in Å."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from virialflow.errors import InputError
from virialflow.files.molecules.axes import vector
from virialflow.potentials.sites import SIGMA_RANGE_NM, Site

VANISHING_K = 1e-3  # the least ε/k that a site may have


def core(sigma: float, epsilon_K: float) -> tuple[float, float]:
    """Return a site's σ and ε/k, or zeros if they only stand in for none.

    A format that wants the two of every site gets such numbers as 10⁻¹⁰ for one with only a mass or a charge.
    """
    low, high = (10 * bound for bound in SIGMA_RANGE_NM)
    if min(sigma, epsilon_K) < 0:
        raise InputError("σ and ε cannot be negative")
    if epsilon_K < VANISHING_K or (sigma < low and epsilon_K <= 10 * VANISHING_K):
        return 0.0, 0.0
    if not low <= sigma <= high:
        raise InputError(f"σ is {sigma:g} Å, which no atom has; a site without a core has ε = 0 too")
    return sigma, epsilon_K


def centred(sites: Sequence[Site]) -> tuple[Site, ...]:
    """Return sites with their positions counted from the centre of mass, if they have masses."""
    positions = np.array([site.position for site in sites]).reshape(-1, 3)
    if sum(masses := [site.mass for site in sites]) > 0:
        positions -= np.average(positions, axis=0, weights=masses)
    return tuple(
        replace(site, position=vector(position.round(12)), axis=vector(np.round(site.axis, 12)))
        for site, position in zip(sites, positions, strict=True)
    )
