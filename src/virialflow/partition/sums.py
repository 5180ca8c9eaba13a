"""The Boltzmann sums Q, Q′ and Q″ (eqs. 1 to 3), and how much they lack because a list of levels ends."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import constants

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError, warn
from virialflow.partition.levels import Levels

C2_CM_K = 100 * constants.h * constants.c / constants.k

_BINS_PER_E_FOLD = 128
_NODES = np.polynomial.chebyshev.chebpts1(8)
_LAGRANGE = np.linalg.inv(np.vander(_NODES, increasing=True))  # [power, node]
_BLOCK = 200_000  # elements of a temperatures × levels array that stay in the processor's cache

TOLERANCE = 1e-3
_TAIL_STEPS = 2000
_TAIL_REACH = 100  # in kT above the last level
_MOST_COPIES = 2_000_000  # levels in the continuation to higher J


def checked_temperatures(temperatures_K: ArrayLike) -> Array:
    """Return temperatures as a flat array, or refuse them."""
    temperatures = np.asarray(temperatures_K, dtype=float).ravel()
    limits.require_at_most(temperatures.size, limits.TEMPERATURES, "temperatures")
    low, high = limits.TEMPERATURE_RANGE_K
    if not temperatures.size:
        raise InputError("at least one temperature is needed")
    if (outside := temperatures[~((temperatures >= low) & (temperatures <= high))]).size:
        raise InputError(f"the temperature {outside[0]:g} K is not between {low:g} and {high:g} K")
    return temperatures


def condensed(energy_cm: Array, weights: Array) -> tuple[Array, Array]:
    """Return a short list of energies and weights with the same Σ w f(E) for every smooth f.

    ln E is divided into narrow bins. Within each, f is its polynomial through eight Chebyshev
    nodes, so a level's weight can be shared among the nodes by their Lagrange polynomials. For
    f = exp(−x), x = c₂E/T, a term changes by about 2(x/512)⁸/8! of itself: 10⁻¹³ at x = 40, where
    the term is 10⁻¹⁷. A list that would not become shorter is returned as it is.
    """
    excited = energy_cm > 0
    position = _BINS_PER_E_FOLD * np.log(energy_cm[excited])
    if not position.size:
        return energy_cm, weights
    first = np.floor(position.min())
    bins = (position - first).astype(np.intp)
    filled = np.flatnonzero(np.bincount(bins))
    if filled.size * _NODES.size >= position.size:
        return energy_cm, weights
    offset = 2 * (position - first - bins) - 1
    term = weights[excited]
    moments = np.empty((filled.size, _NODES.size))
    for power in range(_NODES.size):
        moments[:, power] = np.bincount(bins, term)[filled]
        term *= offset
    nodes = np.exp((first + filled[:, None] + (_NODES + 1) / 2) / _BINS_PER_E_FOLD)
    return np.append(0.0, nodes), np.append(weights[~excited].sum(), moments @ _LAGRANGE)


def reduced_energies(energy_cm: Array, temperatures_K: Array) -> Iterator[tuple[slice, Array]]:
    """Yield x = c₂E/T, as temperatures × levels, for a few of the temperatures at a time."""
    step = max(1, _BLOCK // max(1, energy_cm.size))
    for start in range(0, temperatures_K.size, step):
        block = slice(start, start + step)
        yield block, np.outer(C2_CM_K / temperatures_K[block], energy_cm)


def boltzmann_sums(energy_cm: Array, degeneracy: Array, temperatures_K: Array) -> Array:
    """Return the rows Q, Q′ and Q″: Σ g xⁿ exp(−x) for n = 0, 1 and 2, with x = c₂E/T.

    >>> boltzmann_sums(np.array([0.0, 1.0]), np.array([1.0, 3.0]), np.array([C2_CM_K])).ravel().round(4)
    array([2.1036, 1.1036, 1.1036])
    """
    energies, weights = condensed(energy_cm, degeneracy)  # only a level of no weight lies below zero
    sums = np.empty((3, temperatures_K.size))
    for block, x in reduced_energies(np.maximum(energies, 0), temperatures_K):
        term = np.exp(-x)
        for power in range(3):
            sums[power, block] = term @ weights
            term *= x
    return sums


def mean_and_variance(sums: Array) -> tuple[Array, Array]:
    """Return the mean Q′/Q and the variance Q″/Q − (Q′/Q)² of c₂E/T: the internal U/RT and C/R."""
    mean = sums[1] / sums[0]
    return mean, sums[2] / sums[0] - mean**2


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The estimated fractions of the true Q and Cp that the sums lack, at each temperature."""

    Q: Array
    Cp: Array

    @property
    def matters(self) -> NDArray[np.bool_]:
        """Whether either is over 0.1 %."""
        return np.maximum(self.Q, abs(self.Cp)) > TOLERANCE


def power_law(energy_cm: Array, weights: Array) -> tuple[float, float, float]:
    """Return E₁, N₁ and s of the count of states N(E) = N₁ (E/E₁)ˢ, through the top energy E₁ and E₁/2."""
    top, count = float(energy_cm.max()), float(weights.sum())
    return top, count, float(np.log2(count / max(weights[energy_cm <= top / 2].sum(), weights.max())))


def shortfall(levels: Levels, temperatures_K: ArrayLike) -> Shortfall:
    """Estimate what lies beyond the list's last energy and its last J, by continuing it in both.

    Gaps below those cannot be seen, so this is a guide and not a bound.
    """
    temperatures = checked_temperatures(temperatures_K)
    listed = boltzmann_sums(levels.energy_cm, levels.degeneracy, temperatures)
    beyond = boltzmann_sums(*_higher_energies(levels, temperatures.max()), temperatures)
    beyond += boltzmann_sums(*_higher_rotations(levels), temperatures)
    cp_listed, cp_whole = (mean_and_variance(sums)[1] + 2.5 for sums in (listed, listed + beyond))
    return Shortfall(beyond[0] / (listed[0] + beyond[0]), 1 - cp_listed / cp_whole)


def warn_if_short(levels: Levels, temperatures_K: ArrayLike) -> Shortfall:
    """Return the `shortfall`, and warn if it is over 0.1 % of Q or of Cp."""
    temperatures = checked_temperatures(temperatures_K)
    lacking = shortfall(levels, temperatures)
    if (short := np.flatnonzero(lacking.matters)).size:
        hottest = short[np.argmax(temperatures[short])]
        last_J = "" if levels.J is None else f" and J = {levels.J.max():g}"
        top = levels.energy_cm.max() + levels.ground_cm
        warn(
            f"the list of levels is too short at {temperatures[short].min():g} K and above: it ends at "
            f"{top:.6g} cm⁻¹{last_J}; if the molecule has more, then at "
            f"{temperatures[hottest]:g} K they hold about {100 * lacking.Q[hottest]:.2g} % of Q "
            f"and {100 * lacking.Cp[hottest]:.2g} % of Cp",
            "not converged",
        )
    return lacking


def _higher_energies(levels: Levels, temperature_K: float) -> tuple[Array, Array]:
    """Return energies and weights that continue the count of states by its power law to dissociation."""
    top, count, exponent = power_law(levels.energy_cm, levels.degeneracy)
    end = min(levels.dissociation_cm, top + _TAIL_REACH * temperature_K / C2_CM_K)
    if not 0 < top < end:
        return np.empty(0), np.empty(0)
    edges = top + (end - top) * np.linspace(0, 1, _TAIL_STEPS + 1) ** 3  # finest where a cold gas looks
    return (edges[1:] + edges[:-1]) / 2, np.diff(count * (edges / top) ** exponent)


def _higher_rotations(levels: Levels) -> tuple[Array, Array]:
    """Return copies of the levels of the last two J, each two J higher, up to the list's last energy.

    Two values of J are copied because alternate ones may differ in weight.
    """
    if levels.J is None:
        return np.empty(0), np.empty(0)
    last_J, top = levels.J.max(), levels.energy_cm.max()
    below_last = last_J - levels.J
    last = below_last <= 1
    lowest = levels.energy_cm[below_last == 0].min()
    step = lowest - levels.energy_cm[below_last == 2].min(initial=np.inf)
    if step <= 0:
        return np.empty(0), np.empty(0)
    copies = np.arange(1, min((top - lowest) / step + 2, _MOST_COPIES / last.sum()))[:, None]
    widening = 1 + (2 * copies + 2) / (2 * last_J - 1)  # of the steps, since E ∝ J(J + 1)
    energy = levels.energy_cm[last] + step * copies * widening
    degeneracy = levels.degeneracy[last] * (1 + 4 * copies / (2 * levels.J[last] + 1))
    return energy[energy <= top], degeneracy[energy <= top]
